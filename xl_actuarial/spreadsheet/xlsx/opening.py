"""Reads a workbook's sheets, formulas, names and tables."""

import math
import re
from datetime import datetime, time
from html import unescape
from pathlib import Path
from xml.etree.ElementTree import Element

from xl_actuarial.common.errors import ActuarialError, CellError
from xl_actuarial.common.files import MEGABYTE, read_whole
from xl_actuarial.common.interpreter import rare_collections
from xl_actuarial.spreadsheet.formula.addresses import Box, Position
from xl_actuarial.spreadsheet.formula.days import serial
from xl_actuarial.spreadsheet.formula.values import Scalar
from xl_actuarial.spreadsheet.xlsx.book import (
    Book,
    CellCount,
    DefinedName,
    ExcelTable,
    Formula,
    Shape,
    Shapes,
    Sheet,
)
from xl_actuarial.spreadsheet.xlsx.package import CONTENT_TYPES, Package
from xl_actuarial.spreadsheet.xlsx.sheet_xml import SheetXml, attributes, column_of, decoded, element_pattern

MAX_FILE_BYTES = 200 * MEGABYTE

_TRUE = ("1", "true")
_CHARACTER_REFERENCE = re.compile(r"&#(x?)(\w+);|&\w+;")
_is_bare = re.compile(r"[^\s=&_][^&_\r]*+").fullmatch  # a formula's text that needs no decoding or trimming
_MERGED = re.compile(r"""<(?:\w+:)?mergeCell\s+ref=["']([^"']*)""")
_FILTER = re.compile(r"""<(?:\w+:)?filterColumn\b[^>]*[^/]>|filterMode=["'](?:1|true)""")


def open_book(path: Path, folder: Path | None = None) -> Book:
    """For a copy, `folder` is the original's, where its table files are."""
    return read_book(read_whole(path, MAX_FILE_BYTES), str(path), folder or path.absolute().parent)


def read_book(content: bytes, name: str, folder: Path | None = None) -> Book:
    """From the bytes of a file. `name` is for messages; table files are looked for in `folder`."""
    package = Package(name, content)
    parts = package.related("", "officeDocument") if CONTENT_TYPES in package.parts else []
    is_xml = bool(parts) and not parts[0].endswith(".bin")
    root = package.root(parts[0]) if is_xml else None
    if root is None or root.find("{*}sheets") is None:
        raise ActuarialError(f"{name} is not an xlsx workbook: save it as .xlsx or .xlsm")
    book = Book(package, parts[0], folder)
    try:
        with rare_collections():
            _read_workbook(book, root)
    except ActuarialError:
        raise
    except (ValueError, LookupError) as error:
        raise package.damaged(str(error)[:100]) from None
    return book


def _read_workbook(book: Book, root: Element) -> None:
    package = book.package
    book.date1904 = any(each.get("date1904") in _TRUE for each in root.iterfind("{*}workbookPr"))
    settings = root.findall("{*}calcPr")
    book.calculates_on_opening = any(each.get("fullCalcOnLoad") in _TRUE for each in settings)
    if any(each.get("fullPrecision", "1") not in _TRUE for each in settings):
        raise ActuarialError(
            f"{package.name} is set to precision as displayed, which is not supported: turn that off under "
            "File > Options > Advanced, and use ROUND"
        )
    strings = [
        _shared_text(item)
        for part in package.related(book.part, "sharedStrings")
        for item in package.root(part)
    ]
    links, cell_count = package.relationships(book.part), CellCount()
    tabs: list[Sheet | None] = []
    for element in root.iterfind("{*}sheets/{*}sheet"):
        link = links.get(next((value for key, value in element.items() if key.endswith("}id")), ""))
        name = decoded(element.get("name", ""))
        if link is None:
            raise ValueError(f"the sheet {name} is missing")
        tabs.append(Sheet(name, link.target) if link.kind == "worksheet" else None)
    book.sheets = [sheet for sheet in tabs if sheet]
    if not book.sheets or len({sheet.part for sheet in book.sheets}) < len(book.sheets):
        raise ValueError("its list of worksheets is wrong")
    for sheet in book.sheets:
        _SheetReader(book, sheet, strings, cell_count).read()
        for part in package.related(sheet.part, "table"):
            _read_table(book, sheet, package.root(part))
    for element in root.iterfind("{*}definedNames/{*}definedName"):
        tab = element.get("localSheetId")
        owner = tabs[int(tab)] if tab else None
        if owner or not tab:
            name, text = decoded(element.get("name", "")), decoded(element.text or "").removeprefix("=")
            key = owner.name.casefold() if owner else "", name.casefold()
            book.names[key] = DefinedName(name, text, owner, element.get("hidden") in _TRUE)


def _shared_text(item: Element) -> str:
    runs = item.findall("{*}t") + item.findall("{*}r/{*}t")
    return decoded("".join(run.text or "" for run in runs))


def _read_table(book: Book, sheet: Sheet, root: Element) -> None:
    name, box = root.get("displayName") or root.get("name", ""), Box.parse(root.get("ref", ""))
    columns = tuple(decoded(each.get("name", "")) for each in root.iterfind("{*}tableColumns/{*}tableColumn"))
    headers, totals = int(root.get("headerRowCount", 1)), int(root.get("totalsRowCount", 0))
    book.tables[name.casefold()] = ExcelTable(name, sheet, box, columns, headers, totals)
    sheet.tables.append(box)
    sheet.is_filtered |= root.find("{*}autoFilter/{*}filterColumn/*") is not None


def _content(text: str) -> str:
    """The text of an XML element."""
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    if "&" in text:  # formulas are full of the first two
        text = _CHARACTER_REFERENCE.sub(_character, text.replace("&lt;", "<").replace("&gt;", ">"))
    return decoded(text)


def _character(match: "re.Match[str]") -> str:
    if match[2]:
        return chr(int(match[2], 16 if match[1] else 10))
    return unescape(match[0])


class _SheetReader:
    def __init__(self, book: Book, sheet: Sheet, strings: list[str], cell_count: CellCount) -> None:
        self.book, self.sheet, self.strings, self.cell_count = book, sheet, strings, cell_count
        self.xml = SheetXml(book.package.text(sheet.part))
        self.run = element_pattern(self.xml.prefix, "t")
        self.pronunciation = element_pattern(self.xml.prefix, "rPh")
        self.shapes = Shapes()
        self.column_numbers: dict[str, int] = {}
        self.shared: dict[str, Shape] = {}
        self.followed: dict[str, Shape] = {}  # the same, by the attributes that their other cells have
        self.followers: list[tuple[Position, str]] = []  # cells that come before the formula they share

    def read(self) -> None:
        xml, sheet = self.xml, self.sheet
        self.read_cells()
        for (row, column), index in self.followers:
            if index not in self.shared:
                raise ValueError(f"the shared formula of {sheet.address(row, column)} is missing")
            self.add(Formula(sheet, row, column, self.shared[index], shared=True))
        if self.followers:
            sheet.formulas = dict(sorted(sheet.formulas.items()))
        sheet.merged = [Box.parse(text) for text in _MERGED.findall(xml.text, xml.end)]
        sheet.is_filtered = bool(_FILTER.search(xml.text, xml.end) or _FILTER.search(xml.text, 0, xml.start))

    def read_cells(self) -> None:
        """Most of the time of opening goes here, so numbers and ordinary formulas take the shortest way."""
        sheet, followed, shape_of = self.sheet, self.followed, self.shapes.of
        columns, formulas, numbers = sheet.columns, sheet.formulas, self.column_numbers
        for element in self.xml.rows():
            row, column, appended = element.number, 0, 0
            if "hidden" in element.others and attributes(element.others).get("hidden") in _TRUE:
                sheet.hidden_rows.add(row)
            for letters, others, settings, text, stored, rest in self.xml.cells(element):
                column = numbers.get(letters) or self.column(letters, others, column)
                value: Scalar
                if stored and not rest and "t" not in others and not stored.isspace():
                    value = float(stored)
                    if value - value:  # only infinity and NaN
                        raise ValueError(f"a cell of {sheet.name} holds {stored}")
                elif stored or rest:
                    value = self.value(attributes(others).get("t", "n"), stored, rest)
                    if rest and not (settings or text) and (found := self.xml.formula.search(rest)):
                        settings, text = found.groups("")
                else:
                    value = None
                if value is not None:
                    cells = columns.get(column)
                    if cells is not None and len(cells) == row:
                        cells.append(value)
                        appended += 1
                    else:
                        self.cell_count.column(columns, column, row)[row] = value
                if not text and (shape := followed.get(settings)):
                    shape.uses += 1
                    formulas[row, column] = Formula(sheet, row, column, shape, "plain", None, True)
                elif not settings and _is_bare(text):
                    shape = shape_of(text, row, column)
                    shape.uses += 1
                    formulas[row, column] = Formula(sheet, row, column, shape)
                elif text or settings:
                    self.formula(row, column, others, settings, text)
            self.cell_count.add(appended)

    def column(self, letters: str, others: str, previous: int) -> int:
        number = column_of(letters, others, previous)
        if letters:
            self.column_numbers[letters] = number
        return number

    def value(self, kind: str, text: str, rest: str) -> Scalar:
        if kind == "inlineStr" and (runs := self.run.findall(self.pronunciation.sub("", rest))):
            return _content("".join(text for _, text in runs))
        if not text:
            found = self.xml.value.search(rest)
            if not found:
                return None
            text = found[2] or ""
        if kind in ("str", "inlineStr"):
            return _content(text)
        if not text or text.isspace():
            return None
        if kind == "s":
            return self.strings[int(text)]
        if kind == "b":
            return text.strip().lower() in _TRUE
        if kind == "e":
            return CellError(_content(text).strip())
        if kind == "d":
            return self.iso_date(text.strip())
        number = float(text)
        if not math.isfinite(number):
            raise ValueError(f"a cell of {self.sheet.name} holds {text}")
        return number

    def iso_date(self, text: str) -> float:
        if "-" in text[:5]:
            return serial(datetime.fromisoformat(text), self.book.date1904)
        return serial(datetime.combine(datetime(1904, 1, 1), time.fromisoformat(text)), True)

    def formula(self, row: int, column: int, cell_attributes: str, own_attributes: str, text: str) -> None:
        settings, text = attributes(own_attributes), _content(text).removeprefix("=")
        kind = settings.get("t")
        if kind == "dataTable":
            text = self.what_if_text(settings.get("r1", ""), settings.get("r2", ""), own_attributes)
        if not text.strip():  # a cell of a shared formula, or one inside a volatile array
            index = settings.get("si", "")
            if kind == "shared" and index in self.shared:
                shape = self.followed[own_attributes] = self.shared[index]
                self.add(Formula(self.sheet, row, column, shape, shared=True))
            elif kind == "shared":
                self.followers.append(((row, column), index))
            return
        formula = Formula(self.sheet, row, column, self.shapes.of(text, row, column))
        if kind == "shared":
            formula.shared = True
            if self.shared.setdefault(settings.get("si", ""), formula.shape) is not formula.shape:
                raise ValueError(f"the shared formula of {formula.address} has the number of another")
        elif kind in ("array", "dataTable"):
            box = Box.parse(settings["ref"]) if "ref" in settings else formula.extent
            if (box.top, box.left) != (row, column):
                raise ValueError(f"the array formula of {formula.address} is stored for {box}")
            is_dynamic = attributes(cell_attributes).get("cm", "0") != "0"
            formula.kind = "what-if" if kind == "dataTable" else "dynamic" if is_dynamic else "array"
            formula.stored_extent = box
        self.add(formula)

    @staticmethod
    def what_if_text(first: str, second: str, others: str) -> str:
        """As Excel shows it: TABLE(row input, column input)."""
        settings = attributes(others)
        if settings.get("del1") in _TRUE or settings.get("del2") in _TRUE:
            first = "#REF!"
        if settings.get("dt2D") in _TRUE:
            return f"TABLE({first},{second})"
        return f"TABLE({first},)" if settings.get("dtr") in _TRUE else f"TABLE(,{first})"

    def add(self, formula: Formula) -> None:
        formula.shape.uses += 1
        self.sheet.formulas[formula.row, formula.column] = formula
