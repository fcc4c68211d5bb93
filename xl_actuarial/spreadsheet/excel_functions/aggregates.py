"""Sums and their kin. In a range or array they count only numbers; given directly, also text and booleans."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial, reduce
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from xl_actuarial.common.errors import CellError
from xl_actuarial.spreadsheet.excel_functions.parameters import (
    ARRAY,
    NUMBER,
    RANGE,
    RANGE_OR_ARRAY,
)
from xl_actuarial.spreadsheet.excel_functions.registry import FUNCTIONS, excel
from xl_actuarial.spreadsheet.formula.coercion import number, text_as_number, truth
from xl_actuarial.spreadsheet.formula.operators import last_sum
from xl_actuarial.spreadsheet.formula.syntax import Call, walk
from xl_actuarial.spreadsheet.formula.values import BAD_VALUE, Array, FormulaError, UnsupportedError
from xl_actuarial.spreadsheet.runtime.addin import FULL_HEIGHT
from xl_actuarial.spreadsheet.runtime.areas import Area, Areas, Lambda, Value, array, block
from xl_actuarial.spreadsheet.runtime.frame import Frame
from xl_actuarial.spreadsheet.runtime.grid import LONGEST_STRETCH, Grid
from xl_actuarial.spreadsheet.runtime.long_ranges import LONG, is_long, vector, vectors
from xl_actuarial.spreadsheet.runtime.vectors import BLANK, BOOLEAN, ERROR, Numbers, Vector
from xl_actuarial.spreadsheet.runtime.vectors import NUMBER as A_NUMBER

_FEW_CELLS = 16  # these are read again more quickly than they are kept
_BY_CODE = "AVERAGE COUNT COUNTA MAX MIN PRODUCT STDEV STDEVP SUM VAR VARP MEDIAN MODE".split()  # noqa: SIM905
_RANKED_BY_CODE = "LARGE SMALL PERCENTILE QUARTILE PERCENTILE.EXC QUARTILE.EXC".split()  # noqa: SIM905


def pieces(arguments: Iterable[Value]) -> Iterator[Any]:
    """An Array for each range or array, and other arguments as they are."""
    for argument in arguments:
        if isinstance(argument, Areas):
            yield from (area.array() for area in argument.areas)
        elif isinstance(argument, Area):
            yield Array([argument.cell(0, 0)]) if argument.is_cell else argument.array()
        else:
            yield BAD_VALUE if isinstance(argument, Lambda) else argument


def filled(cells: Array) -> list[Any]:
    """The cells, without the blank rows that end a whole column."""
    is_blank_below = (
        cells.head_height == cells.height or cells.head[-cells.width :].count(None) == cells.width
    )
    return cells.head if is_blank_below else cells.cells()


def raise_first_error(cells: list[Any]) -> None:
    if CellError in set(map(type, cells)):
        raise FormulaError(next(cell for cell in cells if type(cell) is CellError))


def numbers_in(cells: list[Any]) -> list[float]:
    if set(map(type, cells)) == {float}:
        return cells
    raise_first_error(cells)
    return [cell for cell in cells if type(cell) is float]


def numbers(frame: Frame, arguments: Iterable[Value]) -> list[float]:
    found: list[float] = []
    for argument in arguments:
        if type(argument) is float:
            found.append(argument)
            continue
        if type(argument) is Area and argument.height * argument.width <= _FEW_CELLS:
            found += numbers_in(argument.cells())
            continue
        for piece in pieces([argument]):
            if isinstance(piece, Array):
                found += numbers_in(filled(piece))
            elif piece is not None:
                found.append(number(piece, frame.date1904))
    return found


def all_numbers(frame: Frame, arguments: Iterable[Value]) -> Numbers:
    """The same as `numbers`, and quicker where a range is long."""
    parts = [
        vector(each).only_numbers() if is_long(each) else np.array(numbers(frame, [each]))
        for each in arguments
    ]
    return parts[0] if len(parts) == 1 else np.concatenate(parts)


def added(values: Numbers, last: Callable[[float, float], float] = float.__add__) -> float:
    if len(values) >= LONG:
        found = float(values.sum())
        if abs(found) > 1e-6 * max(values.max(), -values.min()):
            return found
    # Where the total may be only rounding, the order of adding matters.
    if len(values) > 1:
        return last(float(values[:-1].cumsum()[-1]), float(values[-1]))
    return float(values.sum())


def mean(values: Numbers) -> float:
    return added(values) / len(values)


class Reduction(NamedTuple):
    of_few: Callable[[Sequence[float]], float]
    of_many: Callable[[Numbers], float]

    def of(self, frame: Frame, *arguments: Any) -> float:
        for argument in arguments:
            if type(argument) is not float:
                break
        else:
            return self.of_few(arguments)
        is_one_row = len(arguments) == 1 and type(argument) is Area and argument.top == argument.bottom
        if is_one_row and argument.right - argument.left < LONGEST_STRETCH:
            return self.of_few(numbers_in(argument.grid.row(argument.top, argument.left, argument.right)))
        if any(map(is_long, arguments)):
            return self.of_many(all_numbers(frame, arguments))
        return self.of_few(numbers(frame, arguments))


SIMPLE = {
    "SUM": Reduction(
        lambda values: last_sum(sum(values[:-1], 0.0), values[-1]) if values else 0.0,
        lambda values: added(values, last_sum),
    ),
    "AVERAGE": Reduction(lambda values: sum(values) / len(values), mean),
    "MAX": Reduction(
        lambda values: max(values) if values else 0.0,
        lambda values: float(values.max()) if len(values) else 0.0,
    ),
    "MIN": Reduction(
        lambda values: min(values) if values else 0.0,
        lambda values: float(values.min()) if len(values) else 0.0,
    ),
    "PRODUCT": Reduction(
        lambda values: math.prod(values) if values else 0.0,
        lambda values: float(values.prod()) if len(values) else 0.0,
    ),
    "SUMSQ": Reduction(
        lambda values: sum(each * each for each in values), lambda values: added(values * values)
    ),
}
for _name, _reduction in SIMPLE.items():
    excel(_name, RANGE, repeated=[RANGE], frame=True)(_reduction.of)


def _of_all_values(reduction: Reduction, frame: Frame, *arguments: Value) -> float:
    """In a range, text counts as 0 and a boolean as 0 or 1."""
    if len(arguments) == 1 and is_long(arguments[0]):
        long = vector(arguments[0])
        long.raise_first_error()
        return reduction.of_many(np.where(long.kinds, long.equal_to(True), long.numbers)[long.kinds != BLANK])
    found: list[float] = []
    for argument in arguments:
        if isinstance(argument, Array) and len(numbers_in(argument.head)) < len(argument.head):
            raise UnsupportedError("AVERAGEA, MAXA or MINA is given an array that holds more than numbers")
        for piece in pieces([argument]):
            cells = filled(piece) if isinstance(piece, Array) else [number(piece, frame.date1904)]
            raise_first_error(cells)
            found += [0.0 if isinstance(cell, str) else float(cell) for cell in cells if cell is not None]
    return reduction.of_few(found)


for _name in ("AVERAGE", "MAX", "MIN"):
    excel(_name + "A", RANGE, repeated=[RANGE], frame=True)(partial(_of_all_values, SIMPLE[_name]))


def _by_length(arguments: Sequence[Value]) -> tuple[list[Vector], list[Value]]:
    return [vector(each) for each in arguments if is_long(each)], [
        each for each in arguments if not is_long(each)
    ]


@excel("COUNT", RANGE, repeated=[RANGE], frame=True)
def count(frame: Frame, *arguments: Value) -> int:
    long, others = _by_length(arguments)
    found = sum(len(each.kinds) - int(np.count_nonzero(each.kinds)) for each in long)
    for piece in pieces(others):
        if isinstance(piece, Array):
            found += list(map(type, filled(piece))).count(float)
        elif isinstance(piece, str):
            found += text_as_number(piece, frame.date1904) is not None
        else:
            found += isinstance(piece, float | bool)
    return found


@excel("COUNTA", RANGE, repeated=[RANGE], frame=True)
def count_filled(_: Frame, *arguments: Value) -> int:
    long, others = _by_length(arguments)
    lists = (filled(piece) if isinstance(piece, Array) else [piece] for piece in pieces(others))
    found = sum(int(np.count_nonzero(each.kinds != BLANK)) for each in long)
    return found + sum(len(cells) - cells.count(None) for cells in lists)


@excel("COUNTBLANK", RANGE_OR_ARRAY)
def count_blank(cells: Value) -> int:
    if is_long(cells):
        long = vector(cells)
        return long.height * long.width - int(np.count_nonzero((long.kinds != BLANK) & ~long.equal_to("")))
    found = array(cells)
    return found.height * found.width - sum(cell not in (None, "") for cell in filled(found))


def _at_full_height(value: Value, heights: set[int]) -> Value:
    if type(value) is Array and value.height < (full := value.derived(FULL_HEIGHT, int)) and full in heights:
        return Array(value.cells() + [None] * value.width, value.width, full)
    return value


@excel("SUMPRODUCT", ARRAY, repeated=[ARRAY])
def sum_product(*given: Value) -> float:
    heights = {each.height for each in given if isinstance(each, Area | Array)}
    arguments = [_at_full_height(each, heights) for each in given] if len(heights) > 1 else given
    arrays: list[Any] = vectors(arguments) if any(map(is_long, arguments)) else [*map(array, arguments)]
    height, width = int(arrays[0].height), int(arrays[0].width)
    if any((each.height, each.width) != (height, width) for each in arrays):
        sizes = " and ".join(f"{each.height:,} by {each.width:,}" for each in arrays[:4])
        raise FormulaError(
            CellError(
                "#VALUE!",
                f"SUMPRODUCT needs arrays of one size, not {sizes}: give each the same rows, as in A2:A100",
            )
        )
    if height == width == 1 and len(numbers_in([each.cell(0, 0) for each in arrays])) < len(arrays):
        raise UnsupportedError("SUMPRODUCT of single cells that are not numbers may be 0 or an error: use N")
    if isinstance(arrays[0], Vector):
        for each in arrays:
            each.raise_first_error()
        terms: Numbers = reduce(np.multiply, (each.or_zeros() for each in arrays))
        return added(terms) + added(terms[-width:]) * (height - len(terms) // width)
    head_height: int = max(each.head_height for each in arrays)
    factors = []
    for each in arrays:
        cells = each.cells(head_height)
        is_numeric = len(numbers_in(cells)) == len(cells)
        factors.append(cells if is_numeric else [cell if type(cell) is float else 0.0 for cell in cells])
    products: list[float] = list(map(math.prod, zip(*factors, strict=True)))
    return sum(products) + sum(products[-width:]) * (height - head_height)


def _shortened(cells: Vector) -> Array:
    """At most three booleans, of which AND, OR and XOR make the same as of all the cells."""
    cells.raise_first_error()
    zeros = int(np.count_nonzero(cells.equal_to(0.0) | cells.equal_to(False)))
    others = int(np.count_nonzero((cells.kinds == A_NUMBER) | (cells.kinds == BOOLEAN))) - zeros
    return Array([None, *[False] * min(zeros, 1), *[True] * min(others, 2 - others % 2)])


def _truths(arguments: Sequence[Any]) -> Sequence[bool]:
    if {*map(type, arguments)} == {bool}:
        return arguments
    found = []
    for piece in pieces(_shortened(vector(each)) if is_long(each) else each for each in arguments):
        if isinstance(piece, Array):
            cells = filled(piece)
            raise_first_error(cells)
            found += [bool(cell) for cell in cells if isinstance(cell, float | bool)]
        elif isinstance(piece, str) and piece.upper() not in ("TRUE", "FALSE"):
            raise UnsupportedError(f"AND, OR or XOR is given the text {piece[:40]!r}: give it a comparison")
        elif piece is not None:
            found.append(truth(piece))
    if not found:
        raise FormulaError(BAD_VALUE)
    return found


excel("AND", RANGE, repeated=[RANGE])(lambda *arguments: all(_truths(arguments)))
excel("OR", RANGE, repeated=[RANGE])(lambda *arguments: any(_truths(arguments)))
excel("XOR", RANGE, repeated=[RANGE])(lambda *arguments: sum(_truths(arguments)) % 2 == 1)


def _visible(area: Area, skip_hidden: bool, skips_totals: bool) -> list[Area | Array]:
    """An area's cells, but for hidden rows and other subtotals, which are not even calculated."""
    parts: list[Area | Array] = []
    for column in range(area.left, area.right + 1):
        skipped, top = _skipped_rows(area.grid, column, skip_hidden, skips_totals), area.top
        for row in [
            *skipped[bisect_left(skipped, top) : bisect_left(skipped, area.bottom + 1)],
            area.bottom + 1,
        ]:
            if top < row:
                parts.append(Area(area.grid, top, column, row - 1, column))
            top = row + 1
    return parts


def _skipped_rows(grid: Grid, column: int, skip_hidden: bool, skips_totals: bool) -> list[int]:
    notes, formulas = grid.strips.notes, grid.sheet.formulas
    if "totals" not in notes:
        shapes = {formula.shape for formula in formulas.values()}
        totals = {
            shape
            for shape in shapes
            if any(
                isinstance(node, Call) and node.name in ("SUBTOTAL", "AGGREGATE") for node in walk(shape.tree)
            )
        }
        notes["totals"] = [place for place, formula in formulas.items() if formula.shape in totals]
    if (key := (column, skip_hidden, skips_totals)) not in notes:
        rows = {row for row, own in notes["totals"] if own == column and skips_totals}
        notes[key] = sorted(rows.union(grid.sheet.hidden_rows if skip_hidden else ()))
    found: list[int] = notes[key]
    return found


def _without_errors(cells: Area | Array) -> Area | Array:
    if isinstance(cells, Area) and vector(cells).kinds.max() < ERROR:
        return cells
    return Array([None, *(cell for cell in filled(array(cells)) if not isinstance(cell, CellError))])


def _areas(arguments: Iterable[Value]) -> Iterator[Area | Array]:
    for argument in arguments:
        yield from argument.areas if isinstance(argument, Areas) else [block(argument)]


@excel("SUBTOTAL", NUMBER, RANGE_OR_ARRAY, repeated=[RANGE_OR_ARRAY], frame=True)
def subtotal(frame: Frame, code: float, *arguments: Value) -> Any:
    if int(code) not in chain(range(1, 12), range(101, 112)):
        raise FormulaError(BAD_VALUE)
    cells: list[Area | Array] = [Array([None])]
    for area in _areas(arguments):
        if not isinstance(area, Area):
            raise FormulaError(BAD_VALUE)
        # While a filter is on, Excel takes every hidden row of the sheet as filtered out.
        cells += _visible(area, code > 100 or area.grid.sheet.is_filtered, True)
    return FUNCTIONS[_BY_CODE[int(code) % 100 - 1]].calculate(frame, *cells)


@excel("AGGREGATE", NUMBER, NUMBER, ARRAY, repeated=[RANGE_OR_ARRAY], frame=True)
def aggregate(frame: Frame, code: float, option: float, *arguments: Value) -> Any:
    is_ranked = code >= 14
    if not (1 <= code < 20 and 0 <= option < 8) or (is_ranked and len(arguments) != 2):
        raise FormulaError(BAD_VALUE)
    cells: list[Area | Array] = []
    for area in _areas(arguments[:1] if is_ranked else arguments):
        if isinstance(area, Area):
            cells += _visible(area, int(option) % 2 == 1, option < 4)
        elif is_ranked:
            cells.append(area)
        else:
            raise UnsupportedError("AGGREGATE takes a calculated array only with the functions 14 to 19")
    kept = [*map(_without_errors, cells)] if int(option) & 2 else cells
    if not is_ranked:
        return FUNCTIONS[_BY_CODE[int(code) - 1]].calculate(frame, Array([None]), *kept)
    rank = array(arguments[1])
    if rank.height * rank.width > 1:
        raise UnsupportedError("AGGREGATE is given an array of ranks")
    calculate = FUNCTIONS[_RANKED_BY_CODE[int(code) - 14]].calculate
    joined = (
        kept[0] if len(kept) == 1 else Array([None, *(cell for each in kept for cell in filled(array(each)))])
    )
    return calculate(frame, joined, number(rank.cell(0, 0), frame.date1904))
