"""The sheets of xlsx, xlsm, xls and ods files, as rows of cells."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cached_property
from typing import TYPE_CHECKING, Any, Protocol

from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.common.files import check_unpacked_size, is_compound_file, is_encrypted
from xl_actuarial.mortality.rates import Grid
from xl_actuarial.mortality.reading.cells.sheet import (
    Percent,
    Uncalculated,
    are_placeholders,
    check_cell_count,
)

if TYPE_CHECKING:
    from openpyxl import Workbook

    from xl_actuarial.mortality.reading.formats.uncalculated import MissingValues

Cells = dict[tuple[int, int], object]  # by row and column, from 1

_ZIP = b"PK"
_ENTITY = [b"<!ENTITY", "<!ENTITY".encode("utf-16-le")[:-1]]
_PERCENT_FORMAT = re.compile(r"[0#?] ?%")
_ODS_TAG = re.compile(rb"<table:(table|table-row|(?:covered-)?table-cell)(\s[^<>]*)?/?>")
_ODS_REPEATS = re.compile(rb"number-(?:rows|columns)-repeated\s*=\s*[\"']\+?0*(\d{1,12})")


class TableBook(Protocol):
    sheets: dict[str, bool]  # whether each is visible, by name

    def grid(self, sheet: str) -> Grid: ...


def open_book(content: bytes, name: str) -> TableBook | None:
    """By what the file is, whatever it is called. None for anything but a workbook."""
    with _reading(name):
        if is_encrypted(content):
            raise ActuarialError(f"{name} is protected by a password: save a copy without one")
        if is_compound_file(content):
            return _OtherBook(content, name)
        if content[:2] != _ZIP or content[2:3] > b"\x08":
            return None
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            check_unpacked_size(archive, name)
            _check_entities(archive, name)
            members = archive.namelist()
            if "content.xml" in members:
                _check_ods_extent(archive.read("content.xml"), name)
                return _OtherBook(content, name)
        if "[Content_Types].xml" not in members:
            raise ActuarialError(
                f"{name} is an archive, not a workbook: unpack it, and name the table's file"
            )
        return _ExcelBook(content, name)


class _ExcelBook:
    def __init__(self, content: bytes, name: str) -> None:
        self._content, self._name = content, name
        self._written = self._load(values_only=False)
        self.sheets = {sheet.title: sheet.sheet_state == "visible" for sheet in self._written.worksheets}

    def grid(self, sheet: str) -> Grid:
        with _reading(self._name):
            cells = self._cells_of(sheet)
        rows: dict[int, list[object]] = {}
        size = 0
        for (row, column), cell in sorted(cells.items(), key=lambda item: item[0]):
            line = rows.setdefault(row, [])
            size += column - len(line)
            check_cell_count(size, self._name)
            line += [*[None] * (column - len(line) - 1), cell]
        return [rows.get(row, ()) for row in range(1, max(rows, default=0) + 1)]

    @cached_property
    def _stored(self) -> "Workbook":
        return self._load(values_only=True)

    @cached_property
    def _missing(self) -> "MissingValues":
        # The engine is slow to import, and few files need it.
        from xl_actuarial.mortality.reading.formats.uncalculated import MissingValues

        return MissingValues(self._content, self._name)

    def _load(self, values_only: bool) -> "Workbook":
        import openpyxl

        stream = io.BytesIO(self._content)
        return openpyxl.load_workbook(stream, read_only=True, data_only=values_only, keep_links=False)

    def _cells_of(self, sheet: str) -> Cells:
        cells: Cells = {}
        formulas: Cells = {}
        for place, value, kind in self._filled(self._written, sheet):
            if kind == "f":
                formulas[place] = Uncalculated(value if isinstance(value, str) else "{array}")
            else:
                cells[place] = value
        stored = {p: v for p, v, _ in self._filled(self._stored, sheet) if p in formulas} if formulas else {}
        if are_placeholders(stored.values()):
            stored = {}
        if len(stored) < len(formulas) or list(stored.values()) == [0]:  # a lone 0 may be a placeholder too
            stored |= self._missing.on(sheet)
        return cells | formulas | stored

    def _filled(self, book: "Workbook", name: str) -> Iterator[tuple[tuple[int, int], object, str]]:
        sheet = book[name]
        sheet.reset_dimensions()  # the size that a file declares may be wrong
        count = 0
        for row in sheet.iter_rows():
            count += len(row) + 1
            check_cell_count(count, self._name)
            for cell in row:
                value: object = cell.value
                if isinstance(value, int | float) and cell.data_type == "n" and _is_percent(cell):
                    value = Percent(value)
                if value is not None or cell.data_type == "str":  # "str": a formula that gave ""
                    yield (cell.row or 0, cell.column or 0), "" if value is None else value, cell.data_type


class _OtherBook:
    def __init__(self, content: bytes, name: str) -> None:
        try:
            from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum
        except ImportError:
            raise ActuarialError(f"{name} needs python-calamine, which is absent: save it as xlsx") from None
        self._name = name
        self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        self.sheets = {
            sheet.name: sheet.visible == SheetVisibleEnum.Visible
            for sheet in self._book.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet
        }

    def grid(self, sheet: str) -> Grid:
        with _reading(self._name):
            return self._book.get_sheet_by_name(sheet).to_python(skip_empty_area=False)


def _is_percent(cell: Any) -> bool:
    with suppress(IndexError):  # the file lacks the style that the cell names
        return _PERCENT_FORMAT.search(cell.number_format) is not None
    return False


def _check_ods_extent(xml: bytes, name: str) -> None:
    """One repeated cell can fill a sheet, and calamine lays all sheets out in memory as it opens the file."""
    earlier = rows = columns = height = width = 0
    for tag in _ODS_TAG.finditer(xml):
        attributes = tag[2] or b""
        repeats = int(found[1]) if (found := _ODS_REPEATS.search(attributes)) else 1
        if tag[1] == b"table":
            earlier += height * width
            rows = height = width = 0
        elif tag[1] == b"table-row":
            rows, columns = rows + repeats, 0
        else:
            columns += repeats
            if b"value" in attributes or b"formula" in attributes:
                height, width = rows, max(width, columns)
                check_cell_count(earlier + height * width, name)


def _check_entities(archive: zipfile.ZipFile, name: str) -> None:
    for member in archive.infolist():
        if member.filename.endswith((".xml", ".rels")):
            with archive.open(member) as stream:
                start = stream.read(65_536)
            if any(entity in start for entity in _ENTITY):
                raise ActuarialError(
                    f"{name} declares XML entities, which are refused: save it again from Excel"
                )


@contextmanager
def _reading(name: str) -> Iterator[None]:
    """The libraries raise all manner of things at a damaged file, and warn of features we do not read."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except (ActuarialError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in a Rust library is no Exception
        cause = " ".join(str(error).split())[:100] or type(error).__name__
        raise ActuarialError(
            f"{name} is damaged or is no workbook ({cause}): open it in Excel and save it again"
        ) from None
