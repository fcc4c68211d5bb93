"""The sheet that an export adds, and the names through which the library reads it."""

from collections.abc import Sequence

from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.common.excel_limits import column_letters
from xl_actuarial.mortality import table_block
from xl_actuarial.spreadsheet.formula.addresses import LAST_ROW, qualified
from xl_actuarial.spreadsheet.xlsx.book import Book
from xl_actuarial.spreadsheet.xlsx.editing.added_sheet import Heading, Row, add_sheet
from xl_actuarial.version import __version__
from xl_actuarial.workbook.copies.elsewhere import Replaced
from xl_actuarial.workbook.copies.proving.table_choice import Carried
from xl_actuarial.workbook.copies.writing.listing import as_shown
from xl_actuarial.workbook.lambdas.definitions import Definition

TITLE = "Exported tables"

_WIDTHS = (36, *[20] * 3)
_NOTES = (
    "The functions whose names begin XA_ are this workbook's own: see Formulas > Name Manager. They need "
    "Excel 365 or 2024, and no add-in.",
    "A table that is not listed here gives #VALUE!. So does a block of cells, unless it has a row for each "
    "whole age, rising, under a listed heading.",
    "An option that these functions lack gives #N/A. This sheet is locked against slips, with no password.",
)


def add_table_sheet(book: Book, carried: Carried, frozen: Sequence[Replaced]) -> list[Definition]:
    rows: list[Row] = [Heading([TITLE]), *([note] for note in _NOTES), []]
    rows += [["Exported with", f"xl-actuarial {__version__}"], []]
    if frozen:
        rows += [Heading(["Not live: these shaded cells are values, and do not follow the inputs"])]
        rows += [*([place, as_shown(text)] for place, text in frozen), []]
    ranges: list[tuple[str, str, str]] = []

    def add(name: str, description: str, block: Sequence[Row], width: int) -> None:
        cells = f"$A${len(rows) + 1}:${column_letters(width)}${len(rows) + len(block)}"
        ranges.append((name, description, cells))
        rows.extend([*block, []])

    rows.append(Heading(["Table", "Checksum", "Source"]))
    listed = [
        [text, table.checksum, dict(table.info).get("source")] for text, table in carried.tables.items()
    ]
    add("XA.TableTexts", "The texts that name the exported tables.", [*listed, [], []], 1)
    rows.append(Heading(["Heading of a block of cells", "Column of rates, or key", "Rates per, or causes"]))
    add("XA.Headings", "The headings under which a block of cells is read.", carried.readings, 3)
    for number, (text, table) in enumerate(carried.tables.items(), 1):
        rows.append(Heading([text]))
        add(f"XA.About_{number}", f"What table {number} is.", [("field", "value"), *table.info], 2)
        block = table_block(table)
        add(f"XA.Rates_{number}", f"The death rates of table {number}.", block, len(block[0]))
    if len(rows) > LAST_ROW:
        raise ActuarialError(
            f"{len(frozen):,} formulas cannot stay live, too many to list on one sheet: "
            "pass whole columns to one call, in place of filling it down"
        )
    title = add_sheet(book, TITLE, rows, _WIDTHS, is_locked=True)
    return [
        *(Definition(name, about, qualified(title, cells), is_range=True) for name, about, cells in ranges),
        _by_number("XA.Rates", "The death rates of an exported table, by its number.", len(listed)),
        _by_number("XA.About", "What an exported table is, by its number.", len(listed)),
    ]


def _by_number(name: str, description: str, count: int) -> Definition:
    choices = "".join(f"{name}_{number}, " for number in range(1, count + 1))
    return Definition(name, description, f"LAMBDA(number, CHOOSE(number, {choices}#VALUE!))")
