"""Functions that make or measure references."""

import re

from xl_actuarial.spreadsheet.excel_functions.parameters import (
    ARRAY,
    BOOLEAN,
    INTEGER,
    NO_ERROR,
    NUMBER,
    RANGE_OR_ARRAY,
    TEXT,
    defaulted,
)
from xl_actuarial.spreadsheet.excel_functions.registry import excel
from xl_actuarial.spreadsheet.formula.addresses import Box
from xl_actuarial.spreadsheet.formula.coercion import whole
from xl_actuarial.spreadsheet.formula.references import closed_up, parse_cells, parse_r1c1
from xl_actuarial.spreadsheet.formula.values import (
    BAD_REFERENCE,
    BAD_VALUE,
    Array,
    FormulaError,
    UnsupportedError,
)
from xl_actuarial.spreadsheet.runtime.areas import Area, Areas, Value, block
from xl_actuarial.spreadsheet.runtime.frame import Frame
from xl_actuarial.spreadsheet.xlsx import resolving


def reference(value: Value) -> Area:
    found = block(value)
    if not isinstance(found, Area):
        raise FormulaError(BAD_VALUE)
    return found


@excel("INDEX", ARRAY, INTEGER, optional=[INTEGER, defaulted(INTEGER)])
def index(cells: Value, row: float, column: float | None = None, area: float = 1) -> Value:
    if (type(cells) is Area or type(cells) is Array) and area == 1:  # usually one cell is asked for
        width = cells.width
        down, right = int(row) - 1, (0 if width == 1 else -1) if column is None else int(column) - 1
        if 0 <= down < cells.height and 0 <= right < width:
            if type(cells) is Area:
                return cells.part(down, right, 1, 1)
            if type(found := cells.cell(down, right)) is float:
                return found
    choices = cells.areas if isinstance(cells, Areas) else (block(cells),)
    if min(row, column or 0, area - 1) <= -1:
        raise FormulaError(BAD_VALUE)
    if int(area) > len(choices):
        raise FormulaError(BAD_REFERENCE)
    chosen = choices[int(area) - 1]
    if column is None and chosen.height == 1:
        row, column = 1, row
    if column is None and chosen.width > 1 and isinstance(chosen, Area) and row:
        raise UnsupportedError(f"INDEX is given a row but no column of {chosen.box}: add the column, or 0")
    top, left = int(row), int(column or 0)
    if top > chosen.height or left > chosen.width:
        raise FormulaError(BAD_REFERENCE)
    return chosen.part(
        max(top - 1, 0), max(left - 1, 0), 1 if top else chosen.height, 1 if left else chosen.width
    )


@excel("OFFSET", RANGE_OR_ARRAY, INTEGER, INTEGER, optional=[defaulted(NUMBER), defaulted(NUMBER)])
def offset(
    cells: Value, rows: float, columns: float, height: float | None = None, width: float | None = None
) -> Area:
    start = reference(cells)
    top, bottom = _span(start.top + int(rows), start.height if height is None else height)
    left, right = _span(start.left + int(columns), start.width if width is None else width)
    if not Box(top, left, bottom, right).is_on_sheet():
        raise FormulaError(BAD_REFERENCE)
    return Area(start.grid, top, left, bottom, right)


def _span(first: int, size: float) -> tuple[int, int]:
    """A negative size runs up or left."""
    if 0 < abs(size) < 1:
        raise UnsupportedError("OFFSET is given a height or width of less than one cell")
    return (first + whole(size) + 1, first) if size < 0 else (first, first + whole(size) - 1)


@excel("INDIRECT", TEXT, optional=[BOOLEAN], frame=True)
def indirect(frame: Frame, text: str, is_a1: bool = True) -> Value:
    frame.variations += 1
    calculation, sheet, text = frame.calculation, frame.formula.sheet, closed_up(text.strip())
    book = calculation.book
    if cells := parse_cells(text, frame.row, frame.column) if is_a1 else parse_r1c1(text):
        sheets = resolving.sheets_of(book, cells.prefix, sheet)
        box = cells.box(frame.row, frame.column)
        is_well_quoted = cells.prefix.startswith("'") or " " not in cells.prefix
        if len(sheets) == 1 and box.is_on_sheet() and is_well_quoted:
            return Area(calculation.grids[sheets[0]], *box)
    elif defined := resolving.defined_name(book, text, sheet):
        if linked := parse_cells(closed_up(defined.text), 1, 1):
            resolving.sheets_of(book, linked.prefix, sheet)  # refuses another workbook's
        if linked or resolving.is_structured(book, defined.text):
            return calculation.evaluate(frame.formula, text)
        raise UnsupportedError(f"INDIRECT is given {defined.name}, a name that is defined by a formula")
    elif text.partition("[")[0].casefold() in book.tables:
        return calculation.evaluate(frame.formula, text)
    elif text.endswith("#") or (":" in text and all(map(_may_be_reference, text.split(":")))) or _joins(text):
        raise UnsupportedError(f"INDIRECT is given {text[:40]!r}, which is not one range or name")
    return BAD_REFERENCE


def _joins(text: str) -> bool:
    """Whether it is a union or an intersection of cells, or cells in brackets."""
    parts = re.findall(r"(?:'[^']*'|[^\s,()'])+", text)
    return parts not in ([], [text]) and all(parse_cells(part, 1, 1) for part in parts)


def _may_be_reference(text: str) -> bool:
    return any(map(str.isalpha, text))


excel("ROWS", ARRAY)(lambda cells: block(cells).height)
excel("COLUMNS", ARRAY)(lambda cells: block(cells).width)
excel("AREAS", RANGE_OR_ARRAY)(
    lambda cells: len(cells.areas if isinstance(cells, Areas) else [reference(cells)])
)
excel("HYPERLINK", TEXT, optional=[NO_ERROR])(lambda *parts: parts[-1])
