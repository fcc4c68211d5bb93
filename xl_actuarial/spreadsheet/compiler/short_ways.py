"""Short ways through the functions that LAMBDAs call most, for arguments that need no converting.

Each gives None where it does not apply.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any

from xl_actuarial.spreadsheet.formula.values import Array
from xl_actuarial.spreadsheet.runtime.areas import Area

ShortWay = Callable[[Sequence[Any]], Any]

_NUMBERS, _TRUTHS = {float}, {bool}


def _size(side: str) -> ShortWay:
    def size(values: Sequence[Any]) -> float | None:
        kind = type(values[0])
        if kind is Array or kind is Area:
            return float(getattr(values[0], side))
        return 1.0 if kind is float or kind is str else None

    return size


def _of_all(kinds: set[Any], function: Callable[[Any], Any]) -> ShortWay:
    def of_all(values: Sequence[Any]) -> Any:
        cells = values[0].head if len(values) == 1 and type(values[0]) is Array else values
        return function(cells) if {*map(type, cells)} == kinds else None

    return of_all


def _index(values: Sequence[Any]) -> Any:
    if len(values) != 3 or type(values[0]) is not Array or not type(values[1]) is type(values[2]) is float:
        return None
    cells, row, column = values
    is_inside = 1 <= row <= cells.height and 1 <= column <= cells.width
    is_whole = row.is_integer() and column.is_integer()
    return cells.cell(int(row) - 1, int(column) - 1) if is_inside and is_whole else None


def _whole_part(values: Sequence[Any]) -> float | None:
    """Not just below a whole number, where Excel's rounding counts."""
    if type(values[0]) is not float or not 0 <= values[0] < 1e6:
        return None
    whole = math.floor(values[0])
    return float(whole) if values[0] - whole < 0.999 else None


SHORT_WAYS: dict[str, ShortWay] = {
    "AND": _of_all(_TRUTHS, all),
    "COLUMNS": _size("width"),
    "INDEX": _index,
    "INT": _whole_part,
    "MAX": _of_all(_NUMBERS, max),
    "MIN": _of_all(_NUMBERS, min),
    "OR": _of_all(_TRUTHS, any),
    "ROWS": _size("height"),
}
