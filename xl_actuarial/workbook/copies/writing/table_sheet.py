"""The sheet that an export adds, and the names through which the library reads it."""

from collections.abc import Sequence

from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.common.excel_limits import column_letters
from xl_actuarial.mortality import table_block
from xl_actuarial.spreadsheet.formula.addresses import LAST_ROW, qualified
from xl_actuarial.spreadsheet.xlsx.book import Book
from xl_actuarial.spreadsheet.xlsx.editing.added_sheet import Heading, Row, add_sheet
from xl_actuarial.version import __version__
from xl_actuarial.workbook.copies.calls.made import MadeCall
from xl_actuarial.workbook.copies.surveying.table_choice import Carried
from xl_actuarial.workbook.copies.writing import frozen_calls, self_test
from xl_actuarial.workbook.copies.writing.listing import Listed, as_shown
from xl_actuarial.workbook.copies.writing.stored_values import StoredValues
from xl_actuarial.workbook.lambdas.definitions import Definition

TITLE = "Exported tables"

_WIDTHS = (36, *[20] * 3)
_NOTES = (
    "The functions whose names begin XA_ are this workbook's own: see Formulas > Name Manager. They need "
    "Excel 365 or 2024, and no add-in. Click Enable Editing first.",
    "A table that is not listed here gives #VALUE!. So does a block of cells, unless it has a row for each "
    "whole age, rising, under a listed heading.",
    "An option that these functions lack gives #N/A. This sheet is locked against slips, with no password.",
)


class TableSheet:
    """Its parts are added from the top down."""

    def __init__(self, self_tests: Sequence[MadeCall]) -> None:
        self._rows: list[Row] = [Heading([TITLE]), *([note] for note in _NOTES), []]
        self._rows += [["Exported with", f"xl-actuarial {__version__}"], []]
        self._stored, top = StoredValues(), len(self._rows) + 1
        self._ranges = [(self_test.VERDICT, "Whether this program gives the add-in's values.", f"$B${top}")]
        self._rows += [*self_test.self_test_rows(self_tests, self._stored, top), []]
        self.uses = ["XA.Stored"] * bool(self._stored.rows)
        self._table_count = 0

    def list_frozen(self, listed: Sequence[Listed]) -> None:
        if listed:
            self._rows += [
                Heading(["Not live: a call in these shaded cells gives #N/A once its arguments change"])
            ]
            self._rows += [*([place, as_shown(text)] for place, text in listed), []]

    def add_tables(self, carried: Carried) -> None:
        rows, tables = self._rows, carried.tables
        rows.append(Heading(["Table", "Checksum", "Source"]))
        listed = [[text, table.checksum, dict(table.info).get("source")] for text, table in tables.items()]
        self._add("XA.TableTexts", "The texts that name the exported tables.", [*listed, [], []], 1)
        rows.append(
            Heading(["Heading of a block of cells", "Column of rates, or key", "Rates per, or causes"])
        )
        self._add("XA.Headings", "The headings under which a block of cells is read.", carried.readings, 3)
        for number, (text, table) in enumerate(tables.items(), 1):
            rows.append(Heading([text]))
            self._add(f"XA.About_{number}", f"What table {number} is.", [("field", "value"), *table.info], 2)
            block = table_block(table)
            self._add(f"XA.Rates_{number}", f"The death rates of table {number}.", block, len(block[0]))
        self._table_count = len(tables)

    def add_frozen(self, calls: Sequence[MadeCall]) -> None:
        block = frozen_calls.frozen_rows(calls, self._stored)
        self._rows.append(Heading(["Frozen calls: digest", "Function", "Stored value", "Stored arguments"]))
        digests = f"$A${len(self._rows) + 1}:$A${len(self._rows) + len(block) + 1}"
        self._ranges.append(("XA.FrozenDigests", "The digests of the frozen calls, rising.", digests))
        self._add("XA.FrozenCalls", "The frozen calls.", block, max(3, *map(len, block)))

    def write(self, book: Book, has_frozen: bool) -> list[Definition]:
        if self._stored.rows or has_frozen:
            block = self._stored.rows or [[]]
            self._rows.append(
                Heading(["Stored values, each under its rows, its columns and its full height"])
            )
            self._add("XA.StoredCells", "The stored values.", block, max(3, *map(len, block)))
        if len(self._rows) > LAST_ROW:
            raise ActuarialError(
                "too many calls cannot stay live to list them on one sheet: pass whole columns to one call, "
                "in place of filling it down"
            )
        title, count = add_sheet(book, TITLE, self._rows, _WIDTHS, is_locked=True), self._table_count
        return [
            *(Definition(name, about, qualified(title, cells), True) for name, about, cells in self._ranges),
            _by_number("XA.Rates", "The death rates of an exported table, by its number.", count),
            _by_number("XA.About", "What an exported table is, by its number.", count),
        ]

    def _add(self, name: str, description: str, block: Sequence[Row], width: int) -> None:
        cells = f"$A${len(self._rows) + 1}:${column_letters(width)}${len(self._rows) + len(block)}"
        self._ranges.append((name, description, cells))
        self._rows += [*block, []]


def _by_number(name: str, description: str, count: int) -> Definition:
    choices = "".join(f"{name}_{number}, " for number in range(1, count + 1))
    return Definition(name, description, f"LAMBDA(number, CHOOSE(number, {choices}#VALUE!))")
