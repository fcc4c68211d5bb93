"""What the add-in's VBA calls, through xlwings' `CallUDF`."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import xlwings as xw

from xl_actuarial.common.errors import VALUE, CellError
from xl_actuarial.functions import DECLARATIONS, Caller, Cell, call_each, call_showing, record_error
from xl_actuarial.hosts.excel import shortened
from xl_actuarial.hosts.excel.calls.folders import folder_of
from xl_actuarial.hosts.excel.calls.rebinding import changes_in
from xl_actuarial.hosts.excel.calls.whole_columns import is_beside_whole_column
from xl_actuarial.hosts.xlwings_arguments import (
    COM_ERRORS,
    Rows,
    Size,
    arguments_from,
    cell_from,
    whole_among,
)


def _task(function: Callable[..., Any]) -> Callable[..., Any]:
    """Values go both ways untouched by xlwings' converters, which lose errors and are slow on a column."""

    def task(*values):  # type: ignore[no-untyped-def]
        # CallUDF takes two levels of list off a result, and flattens a single row unless it is so wrapped.
        return [[function(*values)]]

    return xw.ret("raw")(xw.arg("*values", "raw")(task))


@_task
def answer(
    name: str,
    values: Sequence[Any],
    full_sizes: str | None,
    workbook: str | None,
    cell: str | None,
    uses_1904: bool,
    formula: str | None = None,
    failures: Rows | None = None,
) -> object:
    """A function's value, or its rows. Numbers are floats, and errors are COM's integer codes.

    `formula` is the cell's, where it has SUMPRODUCT and a range was trimmed.
    `failures` has the function, message and cell of each error that a cell has taken from `answer_rows`.
    """
    _log(failures)
    declaration = DECLARATIONS[name]
    # A VBA string that was never assigned is a null pointer, which pywin32 reads as None.
    sizes = _sizes(full_sizes or "")
    caller = Caller(partial(folder_of, workbook or ""), cell or "", uses_1904)
    arguments = arguments_from(name, values or (), caller, sizes)
    result = call_showing(name, arguments, caller, partial(_in_array, declaration.spills))
    if not isinstance(result, list):
        return _for_vba(result)
    if formula and not declaration.spills and is_beside_whole_column(formula, name):
        heights = [sizes[at][0] for at in sizes.keys() - whole_among(sizes, name, arguments, caller)]
        result += [[""] * len(result[0])] * (max(heights, default=0) - len(result))
    return result


@_task
def answer_rows(
    name: str,
    values: Sequence[Any],
    full_sizes: str | None,
    workbook: str | None,
    uses_1904: bool,
    failures: Rows | None,
    positions: Sequence[int],
    columns: Rows,
) -> object:
    """Rows of (value, message to log) for calls whose arguments at `positions` come from `columns`.

    False where they cannot be answered together. No cell may ever make these calls, so none is logged.
    """
    _log(failures)
    caller = Caller(partial(folder_of, workbook or ""), "", uses_1904)
    arguments = arguments_from(name, values, caller, _sizes(full_sizes or ""))
    cells = {at: list(map(cell_from, column)) for at, column in zip(positions, columns, strict=True)}
    try:
        results = call_each(name, arguments, cells, caller)
    except Exception:  # a guess must not fail the cell that made it: `answer` tells of any fault of its own
        return False
    return [[_for_vba(each), getattr(each, "message", "")] for each in results or ()] or False


@_task
def rebind(
    formulas: Any, values: Any, links: Sequence[str] | None, has_macros: bool, addin_name: str
) -> object:
    """Rows of (row, column, formula) to write into one area of a sheet, or False for none."""
    if isinstance(formulas, str):
        formulas, values = [[formulas]], [[values]]
    return changes_in(formulas, values, links or (), has_macros, addin_name) or False


@_task
def command(*values: Any) -> object:
    """A click on the ribbon."""
    from xl_actuarial.hosts.excel.calls.ribbon import click

    return click(*values)


@_task
def echo(value: object) -> object:
    """Shows that the server is alive."""
    return value


def _sizes(text: str) -> dict[int, Size]:
    """`position rows columns;` for each range that was trimmed."""
    entries = (map(int, entry.split()) for entry in text.split(";") if entry)
    return {position: (rows, columns) for position, rows, columns in entries}


def _log(failures: Rows | None) -> None:
    for name, message, cell in failures or ():
        record_error(name, message, cell)


def _in_array(may_be_cut: bool, cell: Cell) -> object:
    """Outside a block of workings a text is a curve, which would be another curve if it were cut short."""
    short = shortened(cell)
    return _for_vba(short if may_be_cut or short is cell else CellError(VALUE))


def _for_vba(cell: Any) -> object:
    if isinstance(cell, CellError):
        return COM_ERRORS.get(cell.code, COM_ERRORS[VALUE])
    return cell if isinstance(cell, str) else float(cell)
