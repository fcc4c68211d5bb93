"""Calls on a basis that has been read before, found by their arguments exactly as passed.

They go straight to the basis's factor table, which holds only values that passed every check.
"""

from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache
from typing import Any

from xl_actuarial.core.basis.schedules import Schedule
from xl_actuarial.core.basis.table import MortalityTable
from xl_actuarial.functions.declaration import Declaration
from xl_actuarial.functions.running.factors import factors_for

# Exactly these: True equals 1 as a key, but is refused as a number.
KEY_TYPES = frozenset({int, float, type(None)})


@lru_cache(maxsize=64, typed=True)
def ready_values(*basis: object) -> dict[object, dict[Any, float]]:
    """By a function's name and its arguments but the axes. Filled by age, then by years, as calls come."""
    return {}


def single_from_factors(declaration: Declaration, args: Sequence[Any], meanings: list[Any]) -> float | None:
    """The value of a call that has been read, if it is in a factor table; its age is then made ready."""
    axes = declaration.axes
    if not axes or (age := meanings[0]) is None or not age.is_integer():
        return None
    years = meanings[axes[1]] if axes[1:] else None
    if not (years is None or years.is_integer()):
        return None
    table = factors_for(declaration, meanings)
    if table is None or not table.ready_for(1):
        return None
    line = table.at_age(age)
    if line and not _may_change(args, meanings):
        basis = [value for position, value in enumerate(args) if position not in declaration.axes]
        with suppress(TypeError):  # a table given as a block cannot be a key
            ready_values(declaration.name, *basis).setdefault(age, {}).update(line)
    return line.get(years)


def ready_value(declaration: Declaration, args: Sequence[Any]) -> float | None:
    """For an argument to each parameter. api.py has this written out in each function, to save the call."""
    axes = declaration.axes
    if not axes:
        return None
    age, *basis = args
    years = basis.pop(axes[1] - 1) if axes[1:] else None
    if type(age) not in KEY_TYPES or type(years) not in KEY_TYPES:
        return None
    try:
        line = ready_values(declaration.name, *basis).get(age)
    except TypeError:  # a range cannot be a key
        return None
    return None if line is None else line.get(years)


def _may_change(args: Sequence[object], meanings: Sequence[object]) -> bool:
    """The text of a file must be looked at on every call, since the file may have been edited."""
    return any(
        isinstance(meaning, MortalityTable | Schedule) and meaning.from_files and meaning is not given
        for given, meaning in zip(args, meanings, strict=False)
    )
