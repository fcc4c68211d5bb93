"""An argument as passed becomes its meaning: one value, or one for each cell of a range."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xl_actuarial.common.errors import NOT_AVAILABLE, ActuarialError, CellError
from xl_actuarial.core.rows import Indices, Mask
from xl_actuarial.functions.declaration import Declaration, Parameter
from xl_actuarial.functions.inputs.caller import NOBODY, Caller
from xl_actuarial.functions.inputs.cell_values import (
    SINGLE_CELLS,
    MissingError,
    are_floats,
    as_array,
    as_number,
    frame_rows,
    is_blank,
    pandas_type,
    passed_through,
)
from xl_actuarial.functions.inputs.kinds import Choice, Date, Number, TableKind

# The meaning of cells whose value is in `Range.numbers`.
NUMBER = object()
_INTEGERS = frozenset({int, np.int64})
_KEYS = frozenset({int, float, str, type(None)})  # not bool: True equals 1, but is not a number
_HUGE = 1e300


@dataclass(frozen=True)
class Range:
    """Cell i means `meanings[codes[i]]`: a value, an ActuarialError, or NUMBER. Arrays have its shape."""

    shape: tuple[int, ...]
    meanings: list[object]
    codes: Indices | None = None  # None where every cell is a number
    numbers: NDArray[Any] | None = None
    blank: Mask | None = None  # None where no cell is

    def stretched(self, shape: tuple[int, ...], name: str) -> "Range":
        """Flattened over the rows of the result. As in Excel, cells beyond a short range are #N/A."""
        if self.shape == shape and len(shape) == 1:
            return self
        grown = self
        own = (1,) * (len(shape) - len(self.shape)) + self.shape
        padding = [(0, 0 if have == 1 else need - have) for have, need in zip(own, shape, strict=True)]
        if any(after for _, after in padding):
            short = ActuarialError(f"{name} has too few cells: pass ranges of one length", NOT_AVAILABLE)
            codes = np.zeros(own, np.intp) if self.codes is None else self.codes.reshape(own)
            grown = Range(
                shape,
                [*self.meanings, short],
                np.pad(codes, padding, constant_values=len(self.meanings)),
                *(c if c is None else np.pad(c.reshape(own), padding) for c in (self.numbers, self.blank)),
            )
        flat: dict[str, Any] = {
            field: np.broadcast_to(cells, shape).reshape(-1)
            for field in ("codes", "numbers", "blank")
            if (cells := getattr(grown, field)) is not None
        }
        return replace(grown, shape=shape, **flat)


def read_all(declaration: Declaration, args: Sequence[Any], caller: Caller) -> list[Any]:
    """`read_argument` of each. Plain numbers, blanks and the usual words need no reading."""
    meanings: list[Any] = []
    for (parameter, takes_numbers, usual), value in zip(_readers(declaration), args, strict=True):
        given = type(value)
        if takes_numbers and (given is float or given is int) and -_HUGE < value < _HUGE:
            meanings.append(float(value))
        elif given in _KEYS and value in usual:
            meanings.append(usual[value])
        else:
            meanings.append(read_argument(parameter, value, caller))
    return meanings


@cache
def _readers(declaration: Declaration) -> list[tuple[Parameter, bool, dict[object, object]]]:
    """Each parameter, whether it takes numbers as they stand, and the meanings of its usual cells."""
    readers = []
    for parameter in declaration.parameters:
        kind = parameter.kind
        cells: list[object] = [] if parameter.required else [None]
        if isinstance(kind, Choice):
            cells += (*kind.options, *kind.spellings)
        takes_numbers = isinstance(kind, Number) and type(kind).convert is Number.convert
        readers.append(
            (parameter, takes_numbers, {cell: _read_cell(parameter, cell, NOBODY) for cell in cells})
        )
    return readers


def read_argument(parameter: Parameter, value: Any, caller: Caller) -> object:
    """A `Range`, or else the one meaning, which may be an ActuarialError."""
    if type(value) in SINGLE_CELLS:
        return _read_cell(parameter, value, caller)
    try:
        if (
            isinstance(parameter.kind, TableKind)
            and (block := _table_block(value, parameter.name)) is not None
        ):
            return _read_cell(parameter, block, caller)
        if parameter.kind.is_headed(value):
            return _read_cell(parameter, value, caller)
        cells = as_array(value, parameter.name)
        if cells is not None:
            parameter.kind.check_range(cells, parameter.name)
    except ActuarialError as error:
        return error
    if cells is None or (not isinstance(parameter.kind, TableKind) and parameter.kind.is_block(cells)):
        return _read_cell(parameter, value, caller)
    if cells.ndim == 0:
        return _read_cell(parameter, cells[()], caller)
    return read_range(parameter, cells, caller)


def _read_cell(parameter: Parameter, cell: object, caller: Caller) -> object:
    name, kind = parameter.name, parameter.kind
    if isinstance(cell, CellError):
        return passed_through(name, cell)
    if is_blank(cell):
        if parameter.required and not kind.blank_allowed:
            return MissingError(f"{name} is blank, but is required. {kind.help}")
        return parameter.default
    try:
        return kind.read(os.fspath(cell) if isinstance(cell, os.PathLike) else cell, name, caller)
    except ActuarialError as error:
        return error


def is_by_row(parameter: Parameter, rows: Any) -> bool:
    """Whether a range holds a value for each row of the result, rather than being one block."""
    if not parameter.whole:
        return True
    if isinstance(parameter.kind, TableKind):
        return names_tables(rows)
    cells = as_array(rows, parameter.name)
    return cells is not None and not (parameter.kind.is_block(cells) or parameter.kind.is_headed(rows))


def names_tables(rows: Any) -> bool:
    """Whether a range passed as a table lists table texts, one for each row, rather than being a block."""
    cells = as_array(rows, "table")
    if cells is None or cells.dtype != object:
        return False
    if sum(length > 1 for length in cells.shape) > 1:
        return not any(map(_is_figure, cells.flat)) and not all(map(is_blank, cells.flat))
    # One stray number among names is a bad row, and a title above rates is still a block.
    codes, distinct = _distinct(cells.ravel().tolist())
    counts = np.bincount(codes, minlength=len(distinct))
    numbers = np.array([_is_figure(cell) for cell in distinct], dtype=bool)
    texts = np.array([isinstance(cell, str) and not is_blank(cell) for cell in distinct], dtype=bool)
    return bool(counts[numbers].sum() <= counts[texts & ~numbers].sum())


def _is_figure(cell: object) -> bool:
    """A number in any spelling, such as 0,5 or 0–1. No table's text is without a letter."""
    if isinstance(cell, str) and not is_blank(cell) and not any(map(str.isalpha, cell)):
        return True
    return as_number(cell) is not None and cell == cell


def _table_block(value: Any, name: str) -> list[list[object]] | None:
    """The rows of a table given as cells, else None."""
    in_rows = isinstance(value, list | tuple) and set(map(type, value)) <= {list, tuple}
    if in_rows and len(set(map(len, value))) > 1:  # ragged, as under a title
        return list(map(list, value))
    kind = pandas_type(value)
    cells = as_array(value, name)
    if cells is None or names_tables(cells):
        return None
    if kind in ("Series", "DataFrame"):
        return frame_rows(value.to_frame() if kind == "Series" else value)
    if cells.ndim > 2:
        raise ActuarialError(f"{name} has {cells.ndim} dimensions: pass rows of ages and rates")
    rows: list[list[object]] = (cells if cells.ndim == 2 else cells.reshape(-1, 1)).tolist()
    if cells.dtype == object or np.isnan(cells).any():
        return [[None if isinstance(c, float) and c != c else c for c in row] for row in rows]
    return rows


def _distinct(cells: list[Any]) -> tuple[Indices, list[Any]]:
    """Each cell's number among the distinct cells. The loops over all cells run in C."""
    has_booleans = not {bool, np.bool_}.isdisjoint(map(type, cells))  # True equals 1, but is not a number
    keys = list(zip(map(type, cells), cells, strict=True)) if has_booleans else cells
    try:
        numbering = dict(zip(dict.fromkeys(keys), count()))
    except TypeError:  # cells that hold lists, say: each is refused by itself
        return np.arange(len(cells)), cells
    codes = np.fromiter(map(numbering.__getitem__, keys), np.intp, len(keys))
    return codes, [key[1] for key in numbering] if has_booleans else list(numbering)


def read_range(parameter: Parameter, cells: NDArray[Any], caller: Caller) -> Range:
    """Each cell as an argument by itself."""
    kind, shape, flat = parameter.kind, cells.shape, cells.reshape(-1)
    numbers = None
    other: Mask | slice | None = slice(None)
    if isinstance(kind, Number):
        numbers, other = _plain_numbers(flat, kind, caller)
        if other is None:
            return Range(shape, [NUMBER], numbers=numbers.reshape(shape))
    rest = flat[other].copy()
    if rest.dtype == object:
        floats = are_floats(rest)
        rest[np.flatnonzero(floats)[np.isnan(rest[floats].astype(float))]] = None
        inner, distinct = _distinct(rest.tolist())
    else:
        unique, inner = np.unique(rest, return_inverse=True)
        distinct = [None if cell != cell else cell for cell in unique]  # NaN and NaT are pandas' blanks

    # Texts that spell numbers, and blanks that default to one, join the numbers.
    meanings: list[object] = [NUMBER]
    code_of, number_of = np.zeros(len(distinct), np.intp), np.zeros(len(distinct))
    for index, cell in enumerate(distinct):
        meaning = _read_cell(parameter, cell, caller)
        if numbers is not None and isinstance(meaning, float):
            number_of[index] = meaning
        else:
            code_of[index] = len(meanings)
            meanings.append(meaning)
    codes, blank = np.zeros(flat.size, np.intp), np.zeros(flat.size, dtype=bool)
    codes[other] = code_of[inner]
    blank[other] = np.array([is_blank(cell) for cell in distinct], dtype=bool)[inner]
    if numbers is not None:
        numbers = np.array(numbers, dtype=np.float64)
        numbers[other] = number_of[inner]
        numbers = numbers.reshape(shape)
    return Range(
        shape,
        meanings,
        codes.reshape(shape) if len(meanings) > 1 else None,
        numbers,
        blank.reshape(shape) if blank.any() else None,
    )


def _plain_numbers(flat: NDArray[Any], kind: Number, caller: Caller) -> tuple[NDArray[Any], Mask | None]:
    """The cells that are numbers as they stand, and which cells are not (None if all are)."""
    if flat.dtype.kind == "M" and isinstance(kind, Date):
        return flat.astype("datetime64[D]").astype(np.int64), np.isnat(flat)
    if flat.dtype.kind in "fiu":
        numbers = kind.widen(flat)
    else:
        numbers = np.full(flat.size, np.nan)
        plain = are_floats(flat)
        plain[~plain] = np.fromiter(map(_INTEGERS.__contains__, map(type, flat[~plain])), bool)
        try:
            numbers[plain] = flat[plain]
        except OverflowError:  # an integer too large for a float: read the cells one by one
            numbers[:] = np.nan
    numbers = kind.convert(numbers, caller)
    has_gaps = numbers.dtype.kind == "f" and numbers.size and np.isnan(numbers.min())
    return numbers, np.isnan(numbers) if has_gaps else None
