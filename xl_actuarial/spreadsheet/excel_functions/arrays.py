"""Functions that build, reshape, sort and filter arrays."""

from collections import Counter
from collections.abc import Sequence
from functools import partial
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xl_actuarial.common.errors import CellError
from xl_actuarial.spreadsheet.excel_functions.aggregates import filled, numbers_in
from xl_actuarial.spreadsheet.excel_functions.parameters import (
    ANYTHING,
    ARRAY,
    BOOLEAN,
    INTEGER,
    NUMBER,
    RANGE_OR_ARRAY,
    defaulted,
)
from xl_actuarial.spreadsheet.excel_functions.registry import excel
from xl_actuarial.spreadsheet.formula.coercion import match_key, number, sort_key, truth, whole
from xl_actuarial.spreadsheet.formula.operators import storable
from xl_actuarial.spreadsheet.formula.values import (
    BAD_CALCULATION,
    BAD_NUMBER,
    BAD_VALUE,
    NOT_FOUND,
    Array,
    FormulaError,
    Scalar,
    UnsupportedError,
    check_size,
)
from xl_actuarial.spreadsheet.runtime.areas import Area, Lambda, Value, array, block, plain

Lines = list[list[Any]]


def _lines(cells: Value, by_column: bool) -> Lines:
    return (array(cells).transposed() if by_column else array(cells)).rows()


def _joined(lines: Lines, by_column: bool) -> Array:
    return Array.of_rows(lines).transposed() if by_column else Array.of_rows(lines)


def checked_size(rows: float, columns: float) -> tuple[int, int]:
    if rows < 0 or columns < 0:
        raise FormulaError(BAD_VALUE)
    check_size(int(rows), int(columns))
    return int(rows), int(columns)


@excel("SEQUENCE", defaulted(INTEGER), optional=[defaulted(INTEGER), defaulted(NUMBER), defaulted(NUMBER)])
def sequence(rows: float = 1, columns: float = 1, start: float = 1, step: float = 1) -> Array:
    height, width = checked_size(rows, columns)
    return Array([storable(float(start + step * index)) for index in range(height * width)], width)


excel("TRANSPOSE", RANGE_OR_ARRAY)(lambda cells: array(cells).transposed())


def matrix(cells: Value, is_square: bool = False) -> NDArray[np.float64]:
    found = array(cells)
    values = numbers_in(found.cells())
    if len(values) < found.height * found.width or (is_square and found.height != found.width):
        raise FormulaError(BAD_VALUE)
    return np.array(values).reshape(found.height, found.width)


def from_matrix(values: NDArray[Any]) -> Array:
    return Array([storable(value) for value in values.ravel().tolist()], values.shape[1])


@excel("MMULT", ARRAY, ARRAY)
def matrix_product(first: Value, second: Value) -> Array:
    left, right = matrix(first), matrix(second)
    if left.shape[1] != right.shape[0]:
        raise FormulaError(BAD_VALUE)
    check_size(left.shape[0], right.shape[1])
    product = left @ right
    if not np.isfinite(product).all():
        raise FormulaError(BAD_NUMBER)
    return from_matrix(product)


@excel("MINVERSE", ARRAY)
def matrix_inverse(cells: Value) -> Array:
    square = matrix(cells, is_square=True)
    try:
        inverse = np.linalg.inv(square)
    except np.linalg.LinAlgError:
        raise FormulaError(BAD_NUMBER) from None
    if np.linalg.cond(square) > 1e12:
        raise UnsupportedError(
            "MINVERSE is given a matrix so nearly singular that rounding decides the result"
        )
    return from_matrix(inverse)


excel("MDETERM", ARRAY)(lambda cells: float(np.linalg.det(matrix(cells, is_square=True))))
excel("MUNIT", NUMBER)(lambda size: from_matrix(np.eye(*checked_size(size, size))))


@excel("FREQUENCY", ARRAY, ARRAY)
def frequency(data: Value, bins: Value) -> Array:
    values, limits = numbers_in(filled(array(data))), numbers_in(filled(array(bins)))
    if not limits:
        raise UnsupportedError("FREQUENCY is given no bins")
    ordered = sorted(set(limits))
    counts = np.bincount(np.searchsorted(ordered, values), minlength=len(ordered) + 1).astype(float).tolist()
    by_limit = dict(zip(ordered, counts, strict=False))
    return Array([*(by_limit.pop(limit, 0.0) for limit in limits), counts[-1]])


@excel("FILTER", ARRAY, ARRAY, optional=[RANGE_OR_ARRAY])
def filtered(cells: Value, include: Value, otherwise: Value = None) -> Value:
    found, keep = array(cells), array(include)
    by_column = (keep.height, keep.width) != (found.height, 1)
    if by_column and (keep.height, keep.width) != (1, found.width):
        raise FormulaError(BAD_VALUE)
    # Where the blank rows that end whole columns are not wanted, they need not be walked.
    height = 0 if by_column or truth(keep.head[-1]) else max(found.head_height, keep.head_height)
    lines = _lines(found, True) if by_column else found.rows(height)
    kept = [line for line, wanted in zip(lines, keep.cells(height), strict=True) if truth(wanted)]
    return _joined(kept, by_column) if kept or otherwise is None else plain(otherwise)


def _ordered(lines: Lines, keys: Sequence[tuple[list[Any], float]]) -> Lines:
    order = list(range(len(lines)))
    for cells, direction in reversed(keys):
        if direction not in (1, -1) or len(cells) != len(lines):
            raise FormulaError(BAD_VALUE)
        ranks: list[Any] = [sort_key(cell) for cell in cells]
        order.sort(key=ranks.__getitem__, reverse=direction < 0)
        order.sort(key=[cell is None for cell in cells].__getitem__)  # blanks go last either way
    return [lines[index] for index in order]


def _numbers(cells: Value, default: float) -> list[float]:
    return [default] if cells is None else [number(cell, False) for cell in array(cells).cells()]


@excel("SORT", ARRAY, optional=[ARRAY, ARRAY, defaulted(BOOLEAN)])
def sort(cells: Value, indexes: Value = None, directions: Value = None, by_column: bool = False) -> Array:
    lines, places, signs = _lines(cells, by_column), _numbers(indexes, 1), _numbers(directions, 1)
    signs *= len(places) if len(signs) == 1 else 1
    if len(signs) != len(places) or not all(1 <= place < len(lines[0]) + 1 for place in places):
        raise FormulaError(BAD_VALUE)
    keys = [
        ([line[int(place) - 1] for line in lines], sign) for place, sign in zip(places, signs, strict=True)
    ]
    return _joined(_ordered(lines, keys), by_column)


@excel("SORTBY", ARRAY, ARRAY, repeated=[ARRAY])
def sort_by(cells: Value, *pairs: Value) -> Array:
    by_column = array(pairs[0]).width > 1
    keys = [
        (array(key).cells(), _numbers(direction, 1)[0])
        for key, direction in zip(pairs[::2], [*pairs[1::2], None], strict=False)
    ]
    return _joined(_ordered(_lines(cells, by_column), keys), by_column)


@excel("UNIQUE", ARRAY, optional=[defaulted(BOOLEAN), defaulted(BOOLEAN)])
def unique(cells: Value, by_column: bool = False, exactly_once: bool = False) -> Array:
    lines = _lines(cells, by_column)
    keys = [tuple(map(match_key, line)) for line in lines]
    counts = Counter(keys)
    kept = [
        line
        for line, key in zip(lines, keys, strict=True)
        if (seen := counts.pop(key, 0)) == 1 or (seen and not exactly_once)
    ]
    return _joined(kept, by_column)


def _trimmed(is_kept: bool, cells: Value, rows: float | None = None, columns: float | None = None) -> Value:
    found, spans = block(cells), []
    for size, count in ((found.height, rows), (found.width, columns)):
        places, cut = range(size), int(count or 0)
        if count is not None:
            places = places[:cut] if (cut >= 0) == is_kept else places[cut:]
        if not places:
            raise FormulaError(BAD_CALCULATION)
        spans.append(places)
    return found.part(spans[0].start, spans[1].start, len(spans[0]), len(spans[1]))


excel("TAKE", ARRAY, defaulted(INTEGER), optional=[defaulted(INTEGER)])(partial(_trimmed, True))
excel("DROP", ARRAY, defaulted(INTEGER), optional=[defaulted(INTEGER)])(partial(_trimmed, False))


def _chosen(by_column: bool, cells: Value, *choices: Value) -> Array:
    lines = _lines(cells, by_column)
    places = [whole(place) for choice in choices for place in _numbers(choice, 0)]
    if not all(0 < abs(place) <= len(lines) for place in places):
        raise FormulaError(BAD_VALUE)
    check_size(len(places), len(lines[0]))
    return _joined([lines[place - (place > 0)] for place in places], by_column)


def _stacked(by_column: bool, *parts: Value) -> Array:
    arrays = [Array([plain(part)]) if isinstance(part, CellError | Lambda) else array(part) for part in parts]
    width = max(each.height if by_column else each.width for each in arrays)
    check_size(sum(each.width if by_column else each.height for each in arrays), width)
    if not by_column and all(each.width == width for each in arrays):
        return Array([*chain.from_iterable(each.cells() for each in arrays)], width)
    if by_column and all((each.width, each.height) == (1, width) for each in arrays):
        return Array(
            [*chain.from_iterable(zip(*(each.cells() for each in arrays), strict=True))], len(arrays)
        )
    lines = [line for each in arrays for line in _lines(each, by_column)]
    return _joined([line + [NOT_FOUND] * (width - len(line)) for line in lines], by_column)


def _flattened(is_row: bool, cells: Value, ignore: float = 0, by_column: bool = False) -> Array:
    if ignore not in (0, 1, 2, 3):
        raise FormulaError(BAD_VALUE)
    dropped = (type(None),) * (int(ignore) & 1) + (CellError,) * (int(ignore) >> 1)
    kept = [cell for line in _lines(cells, by_column) for cell in line if not isinstance(cell, dropped)]
    return Array(kept, len(kept) if is_row else 1)


excel("CHOOSEROWS", ARRAY, ARRAY, repeated=[ARRAY])(partial(_chosen, False))
excel("CHOOSECOLS", ARRAY, ARRAY, repeated=[ARRAY])(partial(_chosen, True))
excel("VSTACK", ARRAY, repeated=[ARRAY])(partial(_stacked, False))
excel("HSTACK", ARRAY, repeated=[ARRAY])(partial(_stacked, True))
excel("TOCOL", ARRAY, optional=[defaulted(NUMBER), defaulted(BOOLEAN)])(partial(_flattened, False))
excel("TOROW", ARRAY, optional=[defaulted(NUMBER), defaulted(BOOLEAN)])(partial(_flattened, True))


def _wrapped(by_column: bool, cells: Value, length: float, padding: Scalar = NOT_FOUND) -> Array:
    line, size = array(cells), int(length)
    if 1 not in (line.height, line.width) or size < 1:
        raise FormulaError(BAD_NUMBER if 1 in (line.height, line.width) else BAD_VALUE)
    if not isinstance(cells, Array | Area):
        return line
    check_size(size, 1)
    found = Array(line.cells() + [padding] * (-len(line.cells()) % size), size)
    return found.transposed() if by_column else found


excel("WRAPROWS", ARRAY, INTEGER, optional=[defaulted(ANYTHING)])(partial(_wrapped, False))
excel("WRAPCOLS", ARRAY, INTEGER, optional=[defaulted(ANYTHING)])(partial(_wrapped, True))


@excel("EXPAND", ARRAY, defaulted(INTEGER), optional=[defaulted(INTEGER), defaulted(ANYTHING)])
def expand(
    cells: Value, rows: float | None = None, columns: float | None = None, padding: Scalar = NOT_FOUND
) -> Array:
    found = array(cells)
    height, width = checked_size(
        found.height if rows is None else rows, found.width if columns is None else columns
    )
    if height < found.height or width < found.width:
        raise FormulaError(BAD_VALUE)
    widened = [cell for row in found.rows() for cell in row + [padding] * (width - found.width)]
    return Array(widened + [padding] * (height * width - len(widened)), width)
