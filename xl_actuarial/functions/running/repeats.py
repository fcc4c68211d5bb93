"""Calls on a basis that has been read before, found by their arguments exactly as passed.

They go straight to the basis's factor table, which holds only values that passed every check.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache
from typing import Any

import numpy as np

from xl_actuarial.core.basis.exits import Exits
from xl_actuarial.core.basis.table import MortalityTable
from xl_actuarial.core.rows import Floats
from xl_actuarial.functions.declaration import Declaration
from xl_actuarial.functions.running.evaluation import CHUNK_ROWS
from xl_actuarial.functions.running.factors import Factors, factors_for
from xl_actuarial.functions.running.meanings import NUMBER, Range

# Exactly these: True equals 1 as a key, but is refused as a number.
KEY_TYPES = frozenset({int, float, type(None)})
_COLUMN = object()  # in a key, stands for any column of numbers
_PLAIN_TYPES = KEY_TYPES | {str, np.float64, type(_COLUMN)}


@lru_cache(maxsize=64, typed=True)
def ready_values(*basis: object) -> dict[object, dict[Any, float]]:
    """By a function's name and its arguments but the axes. Filled by age, then by years, as calls come."""
    return {}


def single_from_factors(declaration: Declaration, args: Sequence[Any], meanings: list[Any]) -> float | None:
    """The value of a call that has been read, if it is in a factor table; its age is then made ready."""
    age, years = (*(meanings[axis] for axis in declaration.axes), None, None)[:2]
    if age is None or not age.is_integer() or not (years is None or years.is_integer()):
        return None
    table = factors_for(declaration, meanings)
    if table is None or not table.ready_for(1):
        return None
    line = table.at_age(age)
    if line and not _may_change(args, meanings) and len(args) == len(meanings):
        basis = [value for position, value in enumerate(args) if position not in declaration.axes]
        with suppress(TypeError):  # a table given as a block cannot be a key
            ready_values(declaration.name, *basis).setdefault(age, {}).update(line)
    return line.get(years)


def ready_value(declaration: Declaration, args: Sequence[Any]) -> float | None:
    """For an argument to each parameter. api.py has this written out in each function, to save the call."""
    axes = declaration.axes
    if not axes or not all(type(args[axis]) in KEY_TYPES for axis in axes):
        return None
    basis = [value for position, value in enumerate(args) if position not in axes]
    try:
        return ready_values(declaration.name, *basis)[args[axes[0]]][args[axes[1]] if axes[1:] else None]
    except (KeyError, TypeError):
        return None


class ReadyColumns:
    """A call whose only ranges are equal columns of numbers on the axes."""

    def __init__(self) -> None:
        self._read: tuple[Factors, list[Any]] | None = None

    def remember(self, declaration: Declaration, args: Sequence[object], meanings: list[Any]) -> None:
        if self._read is None and not _may_change(args, meanings):
            basis = [NUMBER if isinstance(meaning, Range) else meaning for meaning in meanings]
            if (table := factors_for(declaration, basis)) and table.is_filled:
                self._read = table, basis

    def look_up(self, args: Sequence[Any]) -> Floats | None:
        """None as soon as one row is not in the table."""
        if self._read is None:
            return None
        table, basis = self._read
        columns = [position for position, meaning in enumerate(basis) if meaning is NUMBER]
        values, found = basis.copy(), np.empty(len(args[columns[0]]))
        for start in range(0, len(found), CHUNK_ROWS):
            rows = slice(start, start + CHUNK_ROWS)
            for position in columns:
                values[position] = args[position][rows]
            if not table.look_up(values, found[rows]) or math.isnan(found[rows].min()):
                return None
        return found


@lru_cache(maxsize=64, typed=True)
def ready_columns(*call: object) -> ReadyColumns:
    return ReadyColumns()


def columns_for(declaration: Declaration, args: Sequence[Any]) -> ReadyColumns | None:
    call, shapes = list(args), set()
    for axis in declaration.axes:
        if axis < len(args) and type(column := args[axis]) is np.ndarray and column.dtype.kind in "if":
            call[axis] = _COLUMN
            shapes.add(column.shape)
    if len(shapes) != 1 or len(shapes.pop()) != 1 or not _PLAIN_TYPES.issuperset(map(type, call)):
        return None
    return ready_columns(declaration.name, *call)


def _may_change(args: Sequence[object], meanings: Sequence[object]) -> bool:
    """The text of a file must be looked at on every call, since the file may have been edited."""
    return any(
        isinstance(meaning, MortalityTable | Exits) and meaning.from_files and meaning is not given
        for given, meaning in zip(args, meanings, strict=False)
    )
