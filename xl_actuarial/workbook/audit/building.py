"""From a cell of the user's workbook to the finished audit, with its stored values current."""

import io
from contextlib import suppress
from dataclasses import replace
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple

import xlsxwriter

from xl_actuarial.common.errors import ActuarialError, CellError, first_few
from xl_actuarial.spreadsheet.calculation import Calculation
from xl_actuarial.spreadsheet.formula.values import Scalar
from xl_actuarial.spreadsheet.results import Recalculation
from xl_actuarial.spreadsheet.runtime.areas import Area
from xl_actuarial.spreadsheet.saving import fresh_edits, store
from xl_actuarial.spreadsheet.xlsx.opening import open_book, read_book
from xl_actuarial.workbook.addin import calculate
from xl_actuarial.workbook.audit import tolerance
from xl_actuarial.workbook.audit.call.call_sheet import AuditedCall
from xl_actuarial.workbook.audit.cell.outline import Outline
from xl_actuarial.workbook.audit.cell.scope import Reach, Scope
from xl_actuarial.workbook.audit.page import Page
from xl_actuarial.workbook.audit.schedule import timeline
from xl_actuarial.workbook.audit.summary import Summary

_FARTHEST = 4  # references, from the audited cell to a call


class Audit(NamedTuple):
    content: bytes
    cell: str
    value: Scalar  # the add-in's
    result: Scalar  # rebuilt
    disagreements: list[str]  # one line for each call whose rebuilt value is not the add-in's
    not_rebuilt: list[str]  # the calls that came in as pasted values
    stale: dict[str, tuple[Scalar, Scalar]]  # the cell's (stored, fresh), if they differ
    kept: dict[str, str]  # why each cell that kept its stored value cannot be calculated

    @property
    def caveat(self) -> str:
        """A sentence for a message, or nothing."""
        return f"Not rebuilt, but pasted as values: {first_few(self.not_rebuilt, 10)}." * bool(
            self.not_rebuilt
        )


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
        summary = Summary(outline, cell, value, path.name, outline.not_rebuilt())
        return _finished(summary)._replace(stale=stale, kept=results.kept)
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
    # A headline figure is often a sum of other cells, or an amount times a factor that another calls for.
    try:
        return _within_limits(Outline(scope.reaching(Reach(_FARTHEST, takes_ranges=True))))
    except ActuarialError as refusal:
        with suppress(ActuarialError):
            return _within_limits(Outline(scope.reaching(Reach(1))))
        raise refusal from None


def _within_limits(outline: Outline) -> Outline:
    if any(rows > timeline.MAX_ROWS for rows in accumulate(call.row_count for call in outline.audited)):
        raise ActuarialError(timeline.TOO_MANY_ROWS)
    return outline


def _finished(summary: Summary) -> Audit:
    calls, value, stream = summary.outline.audited, summary.value, io.BytesIO()
    of_cell, of_calls = _tolerance(summary), list(map(tolerance.of_call, calls))
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        first = Page(book, "Audit", shares_names=True)
        titles = [f"{n} {call.function}" if calls[1:] else call.function for n, call in enumerate(calls, 1)]
        pages = [Page(book, title, shares_names=not calls[1:]) for title in titles]
        addresses = list(map(AuditedCall.write, calls, pages, of_calls))
        summary.write(first, addresses, of_cell)
    calculation = calculate(read_book(stream.getvalue(), "the audit"))
    store(calculation, fresh_edits(calculation))
    result = calculation.locate("result").cell(0, 0)
    disagreements = [
        f"{title}: the add-in gives {call.value!r}, but the sheet gives {rebuilt}"
        for title, call, address, allowed in zip(titles, calls, addresses, of_calls, strict=True)
        if not tolerance.agree(rebuilt := calculation.locate(address).cell(0, 0), call.value, allowed)
    ]
    if not disagreements and not tolerance.agree(result, value, of_cell):
        raise ActuarialError(
            f"its calls can be rebuilt, but on a sheet of its own the formula around them gives {result}, "
            f"not {value}: put each call in a cell of its own"
        )
    content = calculation.book.package.to_bytes()
    return Audit(content, summary.cell, value, result, disagreements, summary.not_rebuilt, {}, {})


def _tolerance(summary: Summary) -> float:
    """Found by moving each call's value on a copy of the first sheet."""
    calls, stream = summary.outline.audited, io.BytesIO()
    addresses = [f"Calls!A{row}" for row, _ in enumerate(calls, 1)]
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        replace(summary, not_rebuilt=[]).write(Page(book, "Audit", shares_names=True), addresses, 0)
        book.add_worksheet("Calls").write_column(0, 0, [call.value for call in calls])
    copy = read_book(stream.getvalue(), "the audit")

    def result_with(number: int, value: float) -> Scalar:
        return calculate(copy, {addresses[number]: value}).locate("result").cell(0, 0)

    return tolerance.of_cell(summary.value, calls, result_with)
