"""Writes a frozen copy: values for the cells that call the add-in, and a sheet that says what they were."""

from collections.abc import Sequence

from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.spreadsheet.calculation import Calculation
from xl_actuarial.spreadsheet.formula.addresses import LAST_ROW
from xl_actuarial.spreadsheet.xlsx.book import Formula
from xl_actuarial.spreadsheet.xlsx.editing.added_sheet import Heading, add_sheet
from xl_actuarial.spreadsheet.xlsx.editing.formula_texts import Holder
from xl_actuarial.version import __version__
from xl_actuarial.workbook.copies.writing.listing import Listed, as_shown, by_range
from xl_actuarial.workbook.copies.writing.replacing import calls_addin, replace_calls
from xl_actuarial.workbook.copies.writing.tables_used import tables_used

TITLE = "Frozen formulas"

_WIDTHS = (28, 100, 28, 40)


def write_values(calculation: Calculation, calling: Sequence[Formula]) -> int:
    """Changes the workbook's package. Gives the number of formulas that went, with those of names."""
    book, names = calculation.book, list[Listed]()
    tables = tables_used(calculation, [each for each in calling if each not in calculation.refused])

    def unless_calling(text: str, holder: Holder) -> str | None:
        """Excel would put a table column's formula back into each new row. Its cells are listed already."""
        if not calls_addin(book, text, holder):
            return text
        names.extend([Listed(str(holder), text)] * (holder.kind == "name"))
        return None

    replace_calls(calculation, calling, lambda formula: formula.text, unless_calling)
    listed = [[place, as_shown(text)] for place, text in by_range(calculation, calling) + names]
    rows: list[Sequence[str]] = [
        Heading([TITLE]),
        ["These formulas called the add-in. Their cells are now values, and no longer follow the inputs."],
        [],
        ["Frozen with", f"xl-actuarial {__version__}"],
        [],
        *([Heading(["Checksum", "Table", "First used in", "Source"]), *tables, []] if tables else []),
        Heading(["Cells", "Formula of the first"]),
        *(listed or [["None", "No formula called the add-in."]]),
    ]
    if len(rows) > LAST_ROW:
        raise ActuarialError(
            f"{len(listed):,} different formulas call the add-in, too many to list on one sheet: "
            "pass whole columns to one call"
        )
    add_sheet(book, TITLE, rows, _WIDTHS)
    return len(calling) + len(names)
