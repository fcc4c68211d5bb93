"""The first sheet of an audit: the cell, its value rebuilt in `result`, and what that is made of."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from xl_actuarial.spreadsheet.formula.values import Scalar
from xl_actuarial.version import __version__
from xl_actuarial.workbook.audit.call.call_sheet import AuditedCall
from xl_actuarial.workbook.audit.cell.outline import Outline, Part
from xl_actuarial.workbook.audit.page import GENERAL, TOTAL, Content, Native, OfArrays, Page, Style


@dataclass(frozen=True)
class Summary:
    outline: Outline
    cell: str
    value: Scalar
    source: str
    not_rebuilt: list[str]

    def write(self, page: Page, rebuilt: Sequence[str], tolerance: float) -> None:
        """`rebuilt` holds the address of each audited call's value, in order."""
        outline = self.outline
        page.title(f"Audit of {self.cell}")
        page.prose("This workbook uses only Excel's own functions, and needs no add-in.")
        page.fact("Workbook", self.source)
        page.fact("Formula", outline.text)
        if self.cell != outline.formula.address:
            page.fact(
                "Position", f"One cell of the range that the formula in {outline.formula.address} fills."
            )
        page.fact("Made by", f"xl-actuarial {__version__}")
        page.heading(
            "Result",
            "The cell is the call alone."
            if outline.native == outline.calls[-1].name
            else "The cell is more than a bare call, so the result is its whole formula, with the parts "
            "below in place of its calls and references.",
        )
        native = (OfArrays if outline.uses_arrays else Native)(f"={outline.native}")
        result = page.field("result", native, f"= {outline.native}", "result", Style.RESULT, TOTAL)
        page.comparison(
            result, self.value, "The cell's value, calculated afresh when the audit was made.", tolerance
        )
        self._write_not_rebuilt(page)
        addresses = iter(rebuilt)
        if outline.ranges:
            page.heading(
                "Ranges", "Cell by cell: a formula of the parts below, or else the workbook's value."
            )
        for part in outline.ranges:
            _write_part(page, part, addresses, Style.FIGURE, TOTAL)
        several = " Each sheet has its own copy of the rate and the table." * (len(rebuilt) > 1)
        page.heading("Calls", f"Each of these values is worked out on a sheet of its own.{several}")
        for part in outline.calls:
            _write_part(page, part, addresses, Style.FIGURE, TOTAL)
        if outline.inputs:
            page.heading(
                "Inputs",
                "Taken from the workbook as values, and not audited. Changing one changes the result, but "
                "not the arguments on the other sheets.",
            )
        for part in outline.inputs:
            _write_part(page, part, addresses, Style.LIVE, GENERAL)

    def _write_not_rebuilt(self, page: Page) -> None:
        if self.not_rebuilt:
            page.heading(
                "Not rebuilt",
                "The inputs or arguments here may rest on these calls. Their values are pasted, and this "
                "audit does not check them.",
            )
        for call in self.not_rebuilt:
            page.prose(call)


def _write_part(page: Page, part: Part, addresses: Iterator[str], style: Style, number_format: str) -> None:
    rows: list[list[Content]] = [
        [Native(f"={next(addresses)}") if isinstance(cell, AuditedCall) else cell for cell in row]
        for row in part.cells
    ]
    if part.size > 1:
        page.fact(part.name, part.text)
        page.name(part.name, page.block(rows, style, number_format))
    else:
        page.field(part.name, rows[0][0], part.text, part.name, style, number_format)
