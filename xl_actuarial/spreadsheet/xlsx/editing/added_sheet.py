"""Adds a sheet to a workbook, and leaves its styles and strings as they are."""

import itertools
import posixpath
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple
from xml.sax.saxutils import quoteattr

from xl_actuarial.common.errors import CellError
from xl_actuarial.common.excel_limits import MAX_TEXT_LENGTH
from xl_actuarial.spreadsheet.formula.addresses import cell_name
from xl_actuarial.spreadsheet.formula.values import Scalar
from xl_actuarial.spreadsheet.xlsx.book import Book
from xl_actuarial.spreadsheet.xlsx.package import CONTENT_TYPES, Package, relationships_part
from xl_actuarial.spreadsheet.xlsx.sheet_xml import decoded, encoded, stored_form

XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'


class Calculated(NamedTuple):
    """A cell with an array formula, and the number or truth value that it gives."""

    formula: str
    value: float | bool


Row = Sequence[Scalar | Calculated]


class Heading(tuple[str, ...]):
    """A row in bold."""


def add_sheet(
    book: Book, title: str, rows: Sequence[Row], widths: Sequence[int], is_locked: bool = False
) -> str:
    """Gives the sheet's name, which has a number if `title` is taken. A lock has no password."""
    columns = "".join(
        f'<col min="{column}" max="{column}" width="{width}" customWidth="1"/>'
        for column, width in enumerate(widths, 1)
    )
    cells = "".join(f'<row r="{row}">{"".join(_cells(row, each))}</row>' for row, each in enumerate(rows, 1))
    lock = '<sheetProtection sheet="1" formatColumns="0"/>' * is_locked
    xml = (
        f"{XML_DECLARATION}<worksheet xmlns={quoteattr(main_namespace(book))}>"
        f'<sheetPr><pageSetUpPr fitToPage="1"/></sheetPr>'
        f'<dimension ref="A1:{cell_name(len(rows), max(map(len, rows)))}"/>'
        f"<cols>{columns}</cols><sheetData>{cells}</sheetData>{lock}"
        '<pageSetup orientation="landscape" fitToHeight="0"/></worksheet>'
    )
    return _attach(book, title, xml)


def main_namespace(book: Book) -> str:
    return book.package.root(book.part).tag[1:].partition("}")[0]


def add_part(book: Book, part: str, xml: str, kind: str, content_type: str) -> str:
    """A part that the workbook refers to. Gives the relationship's id."""
    package = book.package
    link = _unused((f"rId{number}" for number in itertools.count(1)), package.relationships(book.part))
    package.parts[part] = xml.encode()
    content_type = f"application/vnd.openxmlformats-officedocument.spreadsheetml.{content_type}+xml"
    _append(package, CONTENT_TYPES, "Types", "Override", PartName=f"/{part}", ContentType=content_type)
    _append(
        package,
        relationships_part(book.part),
        "Relationships",
        "Relationship",
        Id=link,
        Type=f"{_relationships_namespace(book)}/{kind}",
        Target=part.removeprefix(posixpath.dirname(book.part)).lstrip("/"),
    )
    return link


def _relationships_namespace(book: Book) -> str:
    """Strict and transitional files name it differently."""
    tab = book.package.root(book.part).findall("{*}sheets/{*}sheet")[0]
    return next(key for key in tab.attrib if key.endswith("}id"))[1:].partition("}")[0]


def _cells(row: int, values: Row) -> Iterator[str]:
    """Texts are inline strings, made bold in themselves."""
    for column, value in enumerate(values, 1):
        if isinstance(value, str):
            content = f'<t xml:space="preserve">{encoded(value[:MAX_TEXT_LENGTH])}</t>'
            if isinstance(values, Heading):
                content = f'<r><rPr><b/><sz val="11"/></rPr>{content}</r>'
            yield f'<c r="{cell_name(row, column)}" t="inlineStr"><is>{content}</is></c>'
        elif value is not None:
            name, formula = cell_name(row, column), ""
            if isinstance(value, Calculated):
                formula, value = f'<f t="array" ref="{name}">{encoded(value.formula)}</f>', value.value
            kind = ' t="b"' if isinstance(value, bool) else ' t="e"' * isinstance(value, CellError)
            text = str(int(value) if isinstance(value, bool) else stored_form(value)).removesuffix(".0")
            yield f'<c r="{name}"{kind}>{formula}<v>{text}</v></c>'


def _attach(book: Book, wanted: str, xml: str) -> str:
    """As the last sheet, since defined names and the active tab count sheets by position."""
    package = book.package
    folder = posixpath.dirname(book.part)
    tabs = package.root(book.part).findall("{*}sheets/{*}sheet")
    titles = (f"{wanted} {number}" for number in itertools.count(2))
    title = _unused(itertools.chain([wanted], titles), (decoded(tab.get("name", "")) for tab in tabs))
    parts = (posixpath.join(folder, "worksheets", f"sheet{number}.xml") for number in itertools.count(1))
    part = _unused(parts, package.parts)
    number = 1 + max(int(tab.get("sheetId", "")) if tab.get("sheetId", "").isdecimal() else 0 for tab in tabs)
    link = add_part(book, part, xml, "worksheet", "worksheet")
    tab = {"name": title, "sheetId": str(number), "xmlns:r": _relationships_namespace(book), "r:id": link}
    _append(package, book.part, "sheets", "sheet", **tab)
    return title


def _unused(candidates: Iterable[str], names: Iterable[str]) -> str:
    taken = {name.casefold() for name in names}
    return next(name for name in candidates if name.casefold() not in taken)


def _append(package: Package, part: str, parent: str, tag: str, /, **attributes: str) -> None:
    listed = "".join(f" {name}={quoteattr(value)}" for name, value in attributes.items())
    text = re.sub(
        rf"</(\w+:|){parent}\s*>",
        lambda end: f"<{end[1]}{tag}{listed}/>{end[0]}",
        package.text(part),
        count=1,
    )
    package.parts[part] = text.encode()
