"""From a cell of the user's workbook to the finished audit, with its stored values current."""

import io
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import xlsxwriter

from xl_actuarial.common.errors import ActuarialError, CellError
from xl_actuarial.spreadsheet.calculation import Calculation
from xl_actuarial.spreadsheet.formula.values import Scalar
from xl_actuarial.spreadsheet.results import Recalculation
from xl_actuarial.spreadsheet.runtime.areas import Area
from xl_actuarial.spreadsheet.saving import fresh_edits, store
from xl_actuarial.spreadsheet.xlsx.opening import open_book, read_book
from xl_actuarial.workbook.addin import calculate
from xl_actuarial.workbook.audit.call.call_sheet import write_call
from xl_actuarial.workbook.audit.call.restatement import restate
from xl_actuarial.workbook.audit.cell.outline import Outline
from xl_actuarial.workbook.audit.cell.scope import Scope
from xl_actuarial.workbook.audit.page import TOLERANCE, Page
from xl_actuarial.workbook.audit.schedule import timeline
from xl_actuarial.workbook.audit.summary import write_summary


class Audit(NamedTuple):
    content: bytes
    cell: str
    value: Scalar  # the add-in's
    result: Scalar  # rebuilt
    disagreements: list[str]  # one line for each call whose rebuilt value is not the add-in's
    stale: dict[str, tuple[Scalar, Scalar]]  # the cell's (stored, fresh), if they differ
    kept: dict[str, str]  # why each cell that kept its stored value cannot be calculated


def audit(path: Path, name: str, folder: Path | None = None, keep_unsupported: bool = False) -> Audit:
    """The audit of the cell that `name` gives, as a defined name or as `Sheet!A1`."""
    calculation = calculate(open_book(path, folder), keep_unsupported=keep_unsupported)
    area = calculation.locate(name)
    if not area.is_cell:
        raise ActuarialError(f"{name} is a range: name one cell of it, as in {_address(area)}")
    cell, value = _address(area), area.cell(0, 0)
    try:
        outline = calculation.attempt("", lambda: _outline(calculation, area))
        results = Recalculation(calculation)
        stale = {each: values for each, values in results.stale.items() if each == cell}
        return _finished(outline, cell, value, path.name)._replace(stale=stale, kept=results.kept)
    except ActuarialError as error:
        raise ActuarialError(f"cannot audit {cell}: {error}") from None


def _address(area: Area) -> str:
    return area.grid.sheet.address(area.top, area.left)


def _outline(calculation: Calculation, area: Area) -> Outline:
    value, scope = area.cell(0, 0), Scope.of_cell(calculation, area)
    if scope is None:
        held = "is empty" if value is None else "holds a value, not a formula"
        raise ActuarialError(f"it {held}: name a cell that calls one of the add-in's functions")
    if reason := calculation.refused.get(scope.formula):
        raise ActuarialError(f"it only keeps its stored value: {reason}")
    if value == "":
        raise ActuarialError("it is an empty row: name a cell that shows a value")
    if isinstance(value, CellError):
        cause = f" ({value.message})" if value.message else ""
        raise ActuarialError(f"it holds {value.code}{cause}: mend that first")
    scope = scope.looked_up() or scope
    # A headline figure is often just an amount times a factor that another cell calls for.
    outline = Outline(replace(scope, follows_references=not calculation.calls_addin(scope.formula)))
    contracts = (restate(call.function, call.arguments) for call in outline.audited)
    if sum(map(timeline.row_count, contracts)) > timeline.MAX_ROWS:
        raise ActuarialError(timeline.TOO_MANY_ROWS)
    return outline


def _finished(outline: Outline, cell: str, value: Scalar, source: str) -> Audit:
    calls, stream = outline.audited, io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        summary = Page(book, "Audit", shares_names=True)
        titles = [f"{n} {call.function}" if calls[1:] else call.function for n, call in enumerate(calls, 1)]
        pages = [Page(book, title, shares_names=not calls[1:]) for title in titles]
        addresses = list(map(write_call, pages, calls))
        write_summary(summary, outline, cell, value, source, addresses)
    calculation = calculate(read_book(stream.getvalue(), "the audit"))
    store(calculation, fresh_edits(calculation))
    result = calculation.locate("result").cell(0, 0)
    disagreements = [
        f"{title}: the add-in gives {call.value!r}, but the sheet gives {rebuilt}"
        for title, call, address in zip(titles, calls, addresses, strict=True)
        if not _agree(rebuilt := calculation.locate(address).cell(0, 0), call.value)
    ]
    if not disagreements and not _agree(result, value):
        raise ActuarialError(
            f"its calls can be rebuilt, but on a sheet of its own the formula around them gives {result}, "
            f"not {value}: put each call in a cell of its own"
        )
    return Audit(calculation.book.package.to_bytes(), cell, value, result, disagreements, {}, {})


def _agree(rebuilt: Scalar, value: Scalar) -> bool:
    if isinstance(rebuilt, float) and isinstance(value, float):
        return abs(rebuilt - value) <= TOLERANCE * max(1, abs(value))
    return type(rebuilt) is type(value) and rebuilt == value
