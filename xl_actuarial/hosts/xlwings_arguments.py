"""Arguments as xlwings hands them over, turned into the cells that the functions take."""

from collections.abc import Collection, Mapping, Sequence
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xl_actuarial.common.errors import VALUE, CellError
from xl_actuarial.functions import Caller, bind
from xl_actuarial.functions.inputs.cell_values import SINGLE_CELLS, are_floats
from xl_actuarial.functions.running.open_ranges import OpenRange, kept_lengths

Rows = Sequence[Sequence[Any]]
Size = tuple[int, int]

# COM carries Excel's error 2042 as the 32-bit code 0x800A0000 + 2042.
_COM_ERROR_BASE = 0x800A0000 - 2**32
_OMITTED = 0x80020004 - 2**32
_ERROR_NUMBERS = {
    "#NULL!": 2000,
    "#DIV/0!": 2007,
    "#VALUE!": 2015,
    "#REF!": 2023,
    "#NAME?": 2029,
    "#NUM!": 2036,
    "#N/A": 2042,
    "#GETTING_DATA": 2043,
    "#SPILL!": 2045,
    "#CONNECT!": 2046,
    "#BLOCKED!": 2047,
    "#UNKNOWN!": 2048,
    "#FIELD!": 2049,
    "#CALC!": 2050,
    "#BUSY!": 2051,
}
COM_ERRORS = {code: _COM_ERROR_BASE + number for code, number in _ERROR_NUMBERS.items()}
_FROM_COM = {number: CellError(code) for code, number in COM_ERRORS.items()}
_ERROR_TYPES = frozenset({int, str})

# A range over this many rows or columns stands for "all there are", as A:A or A2:A1048576 does.
OPEN_ENDED = (1_000_000, 16_000)
_LINES_AT_ONCE = 10_000


def cell_from(value: Any) -> Any:
    """An error in any of xlwings' forms becomes a `CellError`; other values stay as they are."""
    if type(value) is int:
        if value == _OMITTED:
            return None
        if _COM_ERROR_BASE <= value < _COM_ERROR_BASE + 0x10000:
            return _FROM_COM.get(value, CellError(VALUE))
    elif type(value) is str and value in COM_ERRORS:
        return CellError(value)
    return value


def arguments_from(
    name: str, values: Sequence[Any], caller: Caller, full_sizes: Mapping[int, Size] | None = None
) -> list[Any]:
    """Scalars and arrays of cells, as written. `full_sizes` has the size of each range that came trimmed.

    A range gets its own size back, unless it is open-ended. So a result does not depend on formats.
    """
    arguments = list(map(cell_from, values))
    if SINGLE_CELLS.issuperset(map(type, values)):
        return arguments
    ranges = {i: _rows(value) for i, value in enumerate(values) if isinstance(value, list | tuple)}
    # Ragged rows come from Python and never from a sheet. They are left for the function to judge.
    blocks = {i: _as_array(rows) for i, rows in ranges.items() if len(set(map(len, rows))) == 1}
    sizes = {i: cells.shape for i, cells in blocks.items()} | dict(full_sizes or {})
    whole = whole_among([i for i in blocks if sizes[i] != (1, 1)], name, arguments, caller)
    # A table gains nothing from the empty cells of a generous range.
    tables = {i for i in whole if min(sizes[i]) > 1}
    kept = [
        kept_lengths(
            {
                i: OpenRange(sizes[i][axis], _last_used(cells, axis), i in tables)
                for i, cells in blocks.items()
                if sizes[i][axis] > OPEN_ENDED[axis] or (i in tables and i in (full_sizes or ()))
            }
        )
        for axis in (0, 1)
    ]
    for i, cells in blocks.items():
        size = [kept[axis].get(i, sizes[i][axis]) for axis in (0, 1)]
        arguments[i] = _typed(_resized(cells, *size), i in whole)
    return arguments


def whole_among(positions: Collection[int], name: str, args: Sequence[Any], caller: Caller) -> set[int]:
    """Those of a call's arguments that are for a parameter which takes a block."""
    if not positions:
        return set()
    bound = bind(name, args, caller)
    return {at for at in positions if (parameter := bound.parameter_at(at)) and parameter.whole}


def _rows(value: Sequence[Any]) -> Rows:
    return value if value and isinstance(value[0], list | tuple) else [value]


# A column can have a million cells, so from here on every loop over cells runs in C.


def _as_array(rows: Rows) -> NDArray[Any]:
    height, width = len(rows), len(rows[0])
    return np.fromiter(chain.from_iterable(rows), object, height * width).reshape(height, width)


def _last_used(cells: NDArray[Any], axis: int) -> int:
    lines = cells.T if axis else cells
    for end in range(len(lines), 0, -_LINES_AT_ONCE):
        start = max(end - _LINES_AT_ONCE, 0)
        is_filled = (lines[start:end] != np.array(None)) & (lines[start:end] != "")
        if is_filled.any():
            return start + int(np.flatnonzero(is_filled.any(axis=1))[-1]) + 1
    return 0


def _resized(cells: NDArray[Any], height: int, width: int) -> NDArray[Any]:
    kept = cells[:height, :width]
    if kept.shape == (height, width):
        return kept
    padded = np.full((height, width), None)
    padded[: kept.shape[0], : kept.shape[1]] = kept
    return padded


def _typed(cells: NDArray[Any], is_whole: bool) -> NDArray[Any]:
    """Floats where that loses nothing, and otherwise objects, with each error as a `CellError`."""
    flat = cells.ravel()
    others = np.flatnonzero(~are_floats(flat))
    types = set(map(type, flat[others]))
    # A blank becomes NaN, which is read as a blank in a line of values for each row.
    is_line = not is_whole and min(cells.shape) == 1 < cells.size
    if is_line and types <= {type(None)}:
        return cells.astype(float)
    if not types.isdisjoint(_ERROR_TYPES):
        places = others[np.fromiter(map(_ERROR_TYPES.__contains__, map(type, flat[others])), bool)]
        read = {cell: cell_from(cell) for cell in set(flat[places])}
        flat[places] = np.fromiter(map(read.__getitem__, flat[places]), object, places.size)
    return flat.reshape(cells.shape)
