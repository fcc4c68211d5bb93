"""One sheet of an audit, written from the top down: headings, notes, labelled cells and tables."""

import math
import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import Enum
from typing import Any

from xlsxwriter.utility import quote_sheetname, xl_col_to_name, xl_range_abs, xl_rowcol_to_cell

from xl_actuarial.common.errors import CellError
from xl_actuarial.spreadsheet.xlsx.sheet_xml import stored_form

GENERAL = "General"
YEARS = "0.0000"
FACTOR = "0.0000000000"
TOTAL = "#,##0.000000000"
MONEY = "#,##0.000000"
PERCENT = "0.0000%"

_LABEL_WIDTH = 34
_WIDTH = 16
_VALUE_WIDTH = 22
_NOTE_COLUMNS = 8  # how far across prose runs
_LINE_HEIGHT = 14.5
_LONGEST_LITERAL = 255  # Excel's limit, in a formula


class Style(Enum):
    PLAIN = (("bold", False),)  # not empty: early Python 3.11 gives an empty tuple another value
    TITLE = (("bold", True), ("font_size", 15), ("font_color", "#1F3864"))
    HEADING = (("bold", True), ("font_size", 12), ("font_color", "#1F3864"))
    NOTE = (("font_color", "#595959"), ("text_wrap", True), ("align", "left"), ("indent", 1))
    LINK = (("font_color", "#0563C1"), ("underline", 1), ("align", "left"), ("indent", 1))
    PROSE = (("text_wrap", True),)
    HEADER = (("bold", True), ("bottom", 1), ("align", "right"), ("text_wrap", True), ("valign", "bottom"))
    LIVE = (("font_color", "#0000FF"), ("bg_color", "#FFF9E5"), ("align", "right"))
    FIXED = (("bg_color", "#EDEDED"), ("align", "right"))
    FIGURE = (("align", "right"),)
    RESULT = (("bold", True), ("align", "right"))


class Native(str):
    """A formula of ours. Any other string is written as text, whatever it starts with."""


class OfArrays(Native):
    """One that takes ranges whole, as if entered with Ctrl+Shift+Enter."""


Content = Native | str | float | bool | CellError | None
Row = dict[str, Content]


@dataclass(frozen=True)
class PageColumn:
    """A table's column. In `formula`, {key} is that column's cell in the same row, {key[2]} two rows up."""

    key: str
    title: str
    formula: str = ""
    number_format: str = FACTOR
    style: Style = Style.FIGURE


@dataclass(frozen=True)
class PageBlock:
    """Where a table's rows were written."""

    keys: Sequence[str]
    first_row: int
    last_row: int

    def cell(self, key: str, row: int) -> str:
        """By the number of its row from 0, or back from the end."""
        place = range(self.first_row, self.last_row + 1)[row]
        return str(xl_rowcol_to_cell(place, self.keys.index(key), True, True))

    def cells(self, first_key: str, last_key: str = "") -> str:
        first, last = self.keys.index(first_key), self.keys.index(last_key or first_key)
        return str(xl_range_abs(self.first_row, first, self.last_row, last))


@dataclass(slots=True)
class _Reference:
    letter: str
    row: int = 0

    def __format__(self, _: str) -> str:
        return self[0]

    def __getitem__(self, rows_up: int | str) -> str:
        return f"{self.letter}{self.row + 1 - int(rows_up)}"


def still(cell: str, content: Content) -> str:
    """A condition that a cell holds what it was given."""
    if isinstance(content, str):
        return f'{cell}="' + content.replace('"', '""') + '"' if len(content) < _LONGEST_LITERAL else "TRUE"
    assert isinstance(content, int | float)
    text = f"{content:.15G}"
    return (
        f"{cell}={text}"
        if len(text) < 10 and "SUM" not in cell
        else f"ABS({cell}-{text})<={abs(content) * 1e-12:.0E}"
    )


def position(columns: Sequence[PageColumn], key: str) -> int:
    """Of a column, as VLOOKUP counts."""
    return [column.key for column in columns].index(key) + 1


class Page:
    """Writes below what is already there. Names are the sheet's own unless `shares_names`."""

    def __init__(self, book: Any, title: str, shares_names: bool) -> None:
        self.book = book
        self.sheet = book.add_worksheet(title)
        self.prefix = f"{quote_sheetname(title)}!"
        self.row = 0
        self._scope = "" if shares_names else self.prefix
        self.names: set[str] = set()
        self.conditions: list[str] = []  # all hold for as long as the rows fit the inputs
        self._formats: dict[tuple[Style, str, bool], Any] = {}
        self.sheet.set_column(0, 0, _LABEL_WIDTH)
        self.sheet.set_column(1, 1, _VALUE_WIDTH)
        self.sheet.set_column(2, 80, _WIDTH)
        self.sheet.hide_gridlines(2)
        self.sheet.set_landscape()
        self.sheet.fit_to_pages(1, 0)
        self.sheet.set_footer("&L&A&RPage &P of &N")

    def title(self, text: str) -> None:
        self.write(self.row, 0, text, Style.TITLE)
        self.sheet.set_row(self.row, 24)
        self.row += 1

    def heading(self, text: str, note: str = "") -> None:
        self.write(self.row + 1, 0, text, Style.HEADING)
        self.row += 2
        if note:
            self.prose(note)

    def prose(self, text: str) -> None:
        self._wrap(0, text, Style.PROSE)
        self.row += 1

    def fact(self, label: str, text: str) -> None:
        self.write(self.row, 0, label)
        self._wrap(1, text, Style.PROSE)
        self.row += 1

    def field(
        self,
        label: str,
        content: Content,
        note: str = "",
        name: str = "",
        style: Style = Style.FIGURE,
        number_format: str = GENERAL,
    ) -> str:
        """A labelled cell, whose address is returned."""
        address = str(xl_rowcol_to_cell(self.row, 1, True, True))
        self.write(self.row, 0, label)
        self.write(self.row, 1, content, style, number_format)
        if note:
            self._wrap(2, note, Style.NOTE)
        if name:
            self.name(name, address)
        if style is Style.FIXED:
            self.forbid_edits(address)
            self.conditions.append(still(address, content))
        self.row += 1
        return address

    def comparison(self, rebuilt: str, original: Content, origin: str, tolerance: float) -> None:
        """The add-in's value beside the rebuilt one at address `rebuilt`, and whether they agree."""
        theirs = self.field("Add-in's value", original, origin, number_format=TOTAL)
        if not isinstance(original, float):
            self.field("Check", Native(f'=IF(EXACT({rebuilt},{theirs}),"OK","DIFFERS")'))
            return
        gap = self.field("Difference", Native(f"={rebuilt}-{theirs}"), number_format="0.0E+00")
        self.field(
            "Check",
            Native(f'=IF(ABS({gap})<={tolerance:.3E},"OK","DIFFERS")'),
            f"OK within {tolerance:.1E}. It shows DIFFERS once you change a live cell.",
        )

    def table(self, columns: Sequence[PageColumn], rows: Sequence[Mapping[str, Content]]) -> PageBlock:
        """Each row gives its constants by key, and may replace a column's formula or blank it."""
        for index, column in enumerate(columns):
            self.write(self.row, index, column.title, Style.HEADER)
        if (lines := max(len(textwrap.wrap(column.title, _WIDTH - 1)) for column in columns)) > 1:
            self.sheet.set_row(self.row, min(409, lines * _LINE_HEIGHT + 2))
        references = {column.key: _Reference(xl_col_to_name(index)) for index, column in enumerate(columns)}
        usual = {column.key: Native(column.formula) for column in columns if column.formula}
        for given in rows:
            self.row += 1
            for reference in references.values():
                reference.row = self.row
            for index, column in enumerate(columns):
                content = given.get(column.key, usual.get(column.key))
                if isinstance(content, Native):
                    content = Native(content.format_map(references))
                if content is not None:
                    self.write(self.row, index, content, column.style, column.number_format)
        self.row += 1
        return PageBlock(list(references), self.row - len(rows), self.row - 1)

    def block(self, rows: Sequence[Sequence[Content]], style: Style, number_format: str) -> str:
        """Cells with no header, whose address is returned."""
        for row in rows:
            for column, content in enumerate(row, 1):
                self.write(self.row, column, content, style, number_format)
            self.row += 1
        return str(xl_range_abs(self.row - len(rows), 1, self.row - 1, len(rows[0])))

    def link(self, row: int, target_row: int, title: str) -> None:
        """In place of a field's note: a jump to a row of this sheet."""
        target = f"internal:{self.prefix}A{target_row + 1}"
        self.sheet.write_url(row, 2, target, self.format(Style.LINK), "")
        self.write(row, 2, f"{title}: from row {target_row + 1:,}", Style.LINK)

    def name(self, name: str, cells: str) -> None:
        self.names.add(name)
        self.book.define_name(self._scope + name, f"={self.prefix}{cells}")

    def fix_at_one(self, block: PageBlock, key: str, row: int) -> None:
        """Makes a rate of 1 grey, in a column that is live."""
        self.write(block.first_row + row, block.keys.index(key), 1, Style.FIXED)
        self.forbid_edits(block.cell(key, row))

    def fix_column(self, block: PageBlock, key: str, numbers: Sequence[float]) -> None:
        self.forbid_edits(block.cells(key))
        self.conditions.append(still(f"SUM({block.cells(key)})", math.fsum(numbers)))

    def forbid_edits(self, cells: str) -> None:
        message = "The rows were laid out for this value. Change it in your workbook and audit again."
        rule = {"validate": "custom", "value": "=1=0", "error_title": "Fixed", "error_message": message}
        self.sheet.data_validation(cells.replace("$", ""), rule | {"ignore_blank": False})

    def write(
        self,
        row: int,
        column: int,
        content: Content,
        style: Style = Style.PLAIN,
        number_format: str = GENERAL,
    ) -> None:
        is_text = isinstance(content, str) and not isinstance(content, Native)
        look = self.format(style, number_format, quoted=is_text)
        if isinstance(content, OfArrays):
            self.sheet.write_array_formula(row, column, row, column, str(content), look)
        elif isinstance(content, Native | CellError):
            self.sheet.write_formula(row, column, str(stored_form(content)), look)
        elif isinstance(content, str) and content.startswith("<r>"):
            # XlsxWriter would take this for ready-made XML.
            self.sheet.write_rich_string(row, column, content[:1], self.format(style), content[1:], look)
        elif isinstance(content, str):
            self.sheet.write_string(row, column, content, look)
        else:
            self.sheet.write(row, column, content, look)

    def format(self, style: Style, number_format: str = GENERAL, quoted: bool = False) -> Any:
        key = (style, number_format, quoted)
        if key not in self._formats:
            settings = {"valign": "vcenter", "num_format": number_format, "quote_prefix": quoted}
            self._formats[key] = self.book.add_format(settings | dict(style.value))
        return self._formats[key]

    def _wrap(self, first_column: int, text: str, style: Style) -> None:
        """Merged cells do not grow to fit their text, so the height is estimated."""
        self.sheet.merge_range(self.row, first_column, self.row, _NOTE_COLUMNS, "", self.format(style))
        self.write(self.row, first_column, text, style)
        room = sum([_LABEL_WIDTH, _VALUE_WIDTH, *[_WIDTH] * (_NOTE_COLUMNS - 1)][first_column:])
        lines = sum(max(1, math.ceil(len(line) / room)) for line in text.splitlines())
        if lines > 1:
            self.sheet.set_row(self.row, min(409, lines * _LINE_HEIGHT + 2))
