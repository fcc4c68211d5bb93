"""A few calls beside the add-in's values, which are compared again wherever the copy is opened."""

from collections.abc import Iterable

from xl_actuarial.spreadsheet.formula.values import Array, Plain
from xl_actuarial.spreadsheet.xlsx.editing.added_sheet import Calculated, Heading, Row
from xl_actuarial.workbook.copies.calls.made import MadeCall, as_block
from xl_actuarial.workbook.copies.writing.stored_values import StoredValues
from xl_actuarial.workbook.lambdas.definitions import PUBLIC, literal

VERDICT = "XA.SelfTest"
# A workbook that defines this name as TRUE has it pointed at the verdict.
OWN_VERDICT = "self_test_passed"

_MOST_CALLS = 4
_MOST_CELLS = 1000  # in a call's arguments, since it is calculated again at every edit
_LONGEST_TEXT = 255  # in a formula
# TODAY has them calculated at each opening, whatever the program's settings. It comes first, since
# LibreOffice reads a formula only as far as the first name that it does not know.
_VOLATILE = "0*TODAY()+"
_OF_EXCEL = "_xlfn.LAMBDA(_xlpm.x,SUM(_xlfn.VSTACK(_xlpm.x,2)))(1)"


def chosen(calls: Iterable[MadeCall]) -> list[MadeCall]:
    """One for each of the first few functions that give a figure, on one row of any ranges."""
    by_function: dict[str, MadeCall] = {}
    for call in calls:
        if len(by_function) < _MOST_CALLS and call.site.function not in by_function:
            cells = as_block(call.result)
            if (place := _figure_in(cells)) is not None:
                row = place // cells.width
                one = call.of_rows(slice(row, row + 1))
                if sum(len(each.head) for each in one.arguments if isinstance(each, Array)) <= _MOST_CELLS:
                    by_function[call.site.function] = one
    return list(by_function.values())


def self_test_rows(calls: Iterable[MadeCall], stored: StoredValues, top: int) -> list[Row]:
    """For the sheet's rows from `top`. The verdict is in column B of the first."""
    tests = [("LAMBDA", _OF_EXCEL, 3.0), *(_test(call, stored) for call in calls)]
    first, last = top + 2, top + 1 + len(tests)
    verdict = (
        f"IFERROR(SUM(--(ABS(B{first}:B{last}-C{first}:C{last})>1E-9*(1+ABS(C{first}:C{last}))))=0,FALSE)"
    )
    return [
        ["This program passes the self-test", Calculated(verdict, True)],
        Heading(["Self-test", "Calculated here", "Expected"]),
        *((label, Calculated(_VOLATILE + formula, value), value) for label, formula, value in tests),
    ]


def _figure_in(cells: Array) -> int | None:
    """The last one that is not 0."""
    return next((at for at, cell in reversed([*enumerate(cells.head)]) if type(cell) is float and cell), None)


def _test(call: MadeCall, stored: StoredValues) -> tuple[str, str, float]:
    name, result = PUBLIC + call.site.function, call.result
    formula = f"{name}({','.join(_argument(each, stored) for each in call.site.in_place(call.arguments))})"
    if isinstance(result, Array):
        row, column = divmod(_figure_in(result) or 0, result.width)
        formula, result = f"INDEX({formula},{row + 1},{column + 1})", result.cell(row, column)
    assert isinstance(result, float)
    return name, formula, result


def _argument(value: Plain, stored: StoredValues) -> str:
    is_short = isinstance(value, str) and len(value) <= _LONGEST_TEXT
    if value is None or is_short or (type(value) is float and float(literal(value)) == value):
        return literal(value)
    return f"XA.Stored({stored.place_of(value)})"
