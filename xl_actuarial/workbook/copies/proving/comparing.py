"""Where the values of a copy are not those of its original."""

import re
from collections.abc import Iterator
from math import isclose
from typing import NamedTuple

from xl_actuarial.common.errors import CellError
from xl_actuarial.spreadsheet.calculation import Calculation
from xl_actuarial.spreadsheet.formula.values import Plain, Scalar
from xl_actuarial.spreadsheet.results import calculated_cells
from xl_actuarial.spreadsheet.rounding import Rounding
from xl_actuarial.spreadsheet.xlsx.book import Formula
from xl_actuarial.workbook.copies.calls.made import as_block

TOLERANCE = 1e-9  # of the library: relative, above 1
_FIGURE = re.compile(r"(\d+(?:\.\d+)?(?:[eE][+-]?\d+)?)")


class Difference(NamedTuple):
    expected: Scalar
    found: Scalar

    def __str__(self) -> str:
        return f"gives {shown(self.found)} where the add-in gives {shown(self.expected)}"


def differing_cells(
    expected: Calculation, copy: Calculation, floor: float
) -> Iterator[tuple[Formula, Difference]]:
    """By more than rounding, and than `floor`."""
    sheets = {sheet.name: sheet for sheet in copy.book.sheets}
    rounding = Rounding(expected, lambda sheet, row, column: copy.value(sheets[sheet.name], row, column))
    for formula, position, value in calculated_cells(expected):
        sheet = sheets[formula.sheet.name]
        found = copy.value(sheet, *position)
        if not (_agree(value, found, floor) or rounding.agree(formula, position)):
            yield formula, Difference(value, found)
        elif position == (formula.row, formula.column) and (twin := sheet.formulas.get(position)):
            sizes = expected.extent(formula), copy.extent(twin)
            if sizes[0] != sizes[1]:
                yield formula, Difference(*(f"the cells {box}" for box in sizes))


def first_difference(expected: Plain, found: Plain, allows_errors: bool = False) -> Difference | None:
    """Between two results of a call."""
    first, second = as_block(expected), as_block(found)
    if allows_errors and {*map(type, second.head)} == {CellError}:
        return None
    if (first.height, first.width) == (second.height, second.width):
        pairs = zip(first.cells(), second.cells(), strict=True)
    elif isinstance(found, CellError):
        return Difference(first.cell(0, 0), found)
    else:
        return Difference(*(f"{each.height} by {each.width} cells" for each in (first, second)))
    wrong = (Difference(*pair) for pair in pairs if not _agree(*pair))
    return next((each for each in wrong if not (allows_errors and isinstance(each.found, CellError))), None)


def _agree(expected: Scalar, found: Scalar, floor: float = TOLERANCE) -> bool:
    if isinstance(expected, float) and isinstance(found, float):
        return isclose(expected, found, rel_tol=TOLERANCE, abs_tol=floor)
    if isinstance(expected, str) and isinstance(found, str) and expected != found:
        # A curve's text has 17 digits from the add-in, and 15 from Excel.
        first, second = _FIGURE.split(expected), _FIGURE.split(found)
        figures = zip(map(float, first[1::2]), map(float, second[1::2]), strict=False)
        return first[::2] == second[::2] and all(_agree(*pair, floor) for pair in figures)
    if isinstance(expected, CellError):  # with two faults in one call, either may be met first
        return isinstance(found, CellError)
    return (type(expected) is type(found) and expected == found) or {expected, found} == {None, ""}


def shown(value: Scalar) -> str:
    if isinstance(value, float):
        return f"{value:.12g}"
    return f'"{value[:60]}"' if isinstance(value, str) else str(value)
