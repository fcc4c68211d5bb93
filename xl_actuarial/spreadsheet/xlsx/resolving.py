"""What a reference points at: sheets, table columns, defined names."""

import re

from xl_actuarial.common.errors import CellError
from xl_actuarial.spreadsheet.formula.addresses import Box
from xl_actuarial.spreadsheet.formula.references import split_prefix, unquoted
from xl_actuarial.spreadsheet.formula.values import BAD_VALUE, FormulaError, UnsupportedError
from xl_actuarial.spreadsheet.xlsx.book import Book, DefinedName, ExcelTable, Formula, Sheet

# In brackets, or bare as XlsxWriter leaves the column in [[#This Row],age].
_SELECTOR = re.compile(r"\[((?:'.|[^\[\]'])*)\]|([^\[\],:\s][^\[\]]*)", re.DOTALL)
_OWN_WORKBOOK = "[0]"


def is_own_sheet(prefix: str) -> bool:
    return not unquoted(prefix).removeprefix(_OWN_WORKBOOK)


def sheets_of(book: Book, prefix: str, own: Sheet) -> list[Sheet]:
    """The sheet that a prefix names, or the run of sheets of a 3-D reference."""
    if is_own_sheet(prefix):
        return [own]
    name = unquoted(prefix).removeprefix(_OWN_WORKBOOK)
    if found := book.sheet(name):
        return [found]
    if "[" in name or re.search(r"\.xl\w+$", name, re.IGNORECASE):
        raise UnsupportedError(
            f"{prefix} is a link to another workbook, which is not supported: copy the values in, "
            "or break the link under Data > Edit Links"
        )
    ends = [book.sheet(end) for end in name.split(":")]
    if None in ends:
        raise FormulaError(CellError("#REF!", f"there is no sheet {name}"))
    places = [index for index, sheet in enumerate(book.sheets) if sheet in ends]
    return book.sheets[places[0] : places[-1] + 1]


def defined_name(book: Book, text: str, scope: Sheet | None) -> DefinedName | None:
    """`rate` or `Sheet!rate`, as seen from a sheet, or from a name of the whole workbook."""
    prefix, name = split_prefix(text)
    if prefix:
        is_own_workbook = unquoted(prefix) == _OWN_WORKBOOK
        scope = None if is_own_workbook else sheets_of(book, prefix, scope or book.sheets[0])[0]
    return book.defined(name, scope)


def is_structured(book: Book, text: str) -> bool:
    body = split_prefix(text)[1]
    return "[" in body or body.casefold() in book.tables


def table_cells(book: Book, text: str, formula: Formula) -> tuple[ExcelTable, Box, bool]:
    """A structured reference's table and cells, and whether only the formula's own row of them is meant."""
    prefix, body = split_prefix(text)
    if prefix:
        sheets_of(book, prefix, formula.sheet)
    name, _, inside = body.removesuffix("]").partition("[")
    table = book.tables.get(name.casefold()) if name else _table_around(book, formula)
    if table is None:
        raise UnsupportedError(f"{text} names no table of this workbook")
    inside = inside.strip()
    items = {"#this row"} if inside.startswith("@") else set()
    inside = inside.removeprefix("@").strip()
    columns = []
    selectors = map("".join, _SELECTOR.findall(inside)) if inside.startswith("[") else [inside]
    for selector in filter(None, selectors):
        if selector.startswith("#"):
            items.add(selector.strip().lower())
        else:
            columns.append(_column(table, re.sub(r"'(.)", r"\1", selector)))
    top, bottom = _rows(table, items or {"#data"}, text)
    left, right = (min(columns), max(columns)) if columns else (table.box.left, table.box.right)
    return table, Box(top, left, bottom, right), "#this row" in items


def own_row(box: Box, row: int) -> Box:
    if not box.top <= row <= box.bottom:
        raise FormulaError(BAD_VALUE)
    return box._replace(top=row, bottom=row)


def _table_around(book: Book, formula: Formula) -> ExcelTable | None:
    tables = (table for table in book.tables.values() if table.sheet is formula.sheet)
    return next((table for table in tables if table.box.holds(formula.row, formula.column)), None)


def _column(table: ExcelTable, name: str) -> int:
    for tidy in (str.casefold, lambda text: text.strip().casefold()):
        names = [tidy(column) for column in table.columns]
        if tidy(name) in names:
            return table.box.left + names.index(tidy(name))
    raise FormulaError(CellError("#REF!", f"the table {table.name} has no column {name}"))


def _rows(table: ExcelTable, items: set[str], text: str) -> tuple[int, int]:
    top, _, bottom, _ = table.box
    first, last = top + table.header_rows, bottom - table.total_rows
    spans = {
        "#all": (top, bottom),
        "#data": (first, last),
        "#this row": (first, last),
        "#headers": (top, first - 1),
        "#totals": (last + 1, bottom),
    }
    if not items <= spans.keys():
        raise UnsupportedError(f"the table reference {text} cannot be read")
    top, bottom = min(spans[item][0] for item in items), max(spans[item][1] for item in items)
    if top > bottom:
        raise FormulaError(CellError("#REF!", f"the table {table.name} has no such row as {text}"))
    return top, bottom
