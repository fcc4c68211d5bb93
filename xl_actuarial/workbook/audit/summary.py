"""The first sheet of an audit: the cell, its value rebuilt in `result`, and what that is made of."""

from collections.abc import Iterator

from xl_actuarial.spreadsheet.formula.values import Scalar
from xl_actuarial.version import __version__
from xl_actuarial.workbook.audit.call.call_sheet import Call
from xl_actuarial.workbook.audit.cell.outline import Outline, Part
from xl_actuarial.workbook.audit.page import GENERAL, TOTAL, Content, Formula, Page, Style


def write_summary(
    page: Page, outline: Outline, cell: str, value: Scalar, source: str, rebuilt: list[str]
) -> None:
    """`rebuilt` holds the address of each audited call's value, in order."""
    page.title(f"Audit of {cell}")
    page.prose("This workbook uses only Excel's own functions, and needs no add-in.")
    page.fact("Workbook", source)
    page.fact("Formula", outline.text)
    if cell != outline.formula.address:
        page.fact("Position", f"One cell of the range that the formula in {outline.formula.address} fills.")
    page.fact("Made by", f"xl-actuarial {__version__}")
    is_bare = outline.native == outline.calls[-1].name
    page.heading(
        "Result",
        "The cell is the call alone."
        if is_bare
        else "The cell is more than a bare call, so the result is its whole formula, with the parts below in "
        "place of its calls and references.",
    )
    row, native = page.row, Formula(f"={outline.native}")
    result = page.field(
        "result",
        None if outline.uses_arrays else native,
        f"= {outline.native}",
        "result",
        Style.RESULT,
        TOTAL,
    )
    if outline.uses_arrays:
        page.sheet.write_array_formula(row, 1, row, 1, native, page.format(Style.RESULT, TOTAL))
    page.comparison(result, value, "The cell's value, calculated afresh when the audit was made.")
    several = " Each sheet has its own copy of the rate and the table." * (len(rebuilt) > 1)
    page.heading("Calls", f"Each value is rebuilt on a sheet of its own.{several}")
    addresses = iter(rebuilt)
    for part in outline.calls:
        _write_part(page, part, addresses, Style.FIGURE, TOTAL)
    if outline.inputs:
        page.heading(
            "Inputs",
            "Taken from the workbook as values, and not audited. Changing one changes the result, but not "
            "the arguments on the other sheets.",
        )
    for part in outline.inputs:
        _write_part(page, part, addresses, Style.LIVE, GENERAL)


def _write_part(page: Page, part: Part, addresses: Iterator[str], style: Style, number_format: str) -> None:
    rows: list[list[Content]] = [
        [Formula(f"={next(addresses)}") if isinstance(cell, Call) else cell for cell in row]
        for row in part.cells
    ]
    if part.size > 1:
        page.fact(part.name, part.text)
        page.name(part.name, page.block(rows, style, number_format))
    else:
        page.field(part.name, rows[0][0], part.text, part.name, style, number_format)
