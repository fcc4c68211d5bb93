"""The columns that a range or a file holds. A file is parsed once for as long as its bytes stay the same."""

import hashlib
import threading
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path

from xl_actuarial.common.cache import BoundedCache
from xl_actuarial.common.errors import ActuarialError, CellError
from xl_actuarial.common.files import MEGABYTE, read_whole
from xl_actuarial.mortality.locate import MAX_FILE_BYTES
from xl_actuarial.mortality.rates import TOP, Grid, Selection
from xl_actuarial.mortality.reading.cells.sheet import CellGrid, Uncalculated
from xl_actuarial.mortality.reading.cells.words import fold
from xl_actuarial.mortality.reading.choose.listing import listed
from xl_actuarial.mortality.reading.convert.column import unreadable
from xl_actuarial.mortality.reading.find.series import Series, find_series, find_series_without_ages
from xl_actuarial.mortality.reading.find.top_ages import aged_from_top, apparent_top_age
from xl_actuarial.mortality.reading.formats.decoding import decode
from xl_actuarial.mortality.reading.formats.delimited import text_sheet
from xl_actuarial.mortality.reading.formats.workbooks import open_book

Parsed = tuple[CellGrid, list[Series]]
Finder = Callable[[CellGrid], list[Series]]  # of tables, or of schedules


class _File:
    """Parses each sheet when it is first wanted."""

    def __init__(self, content: bytes, name: str) -> None:
        self.name, self.size = name, len(content)
        self._lock = threading.Lock()
        self._book = open_book(content, name)
        self._sheets = {} if self._book else {"": text_sheet(decode(content, name), name)}
        self._found: dict[tuple[str, Finder], list[Series]] = {}

    def parsed(self, selection: Selection, find: Finder) -> list[Parsed]:
        if self._book is None:
            _refuse_sheet(selection, f"{self.name} is text")
            return [self._sheet("", find)]
        sheets = self._book.sheets
        if selection.sheet is not None:
            return [self._sheet(self._named(selection.sheet, list(sheets)), find)]
        visible = [self._sheet(name, find) for name in sheets if sheets[name]]
        if not any(found for _, found in visible):
            visible += [self._sheet(name, find) for name in sheets if not sheets[name]]
        if not visible:
            raise ActuarialError(f"{self.name} has no sheet of cells: name a workbook that holds a table")
        return visible

    def _named(self, wanted: str, names: list[str]) -> str:
        matches = [name for name in names if name == wanted] or [n for n in names if fold(n) == fold(wanted)]
        if len(matches) != 1:
            raise ActuarialError(
                f"sheet={wanted} is not in {self.name}: pick one of its sheets ({listed(names)})"
            )
        return matches[0]

    def _sheet(self, name: str, find: Finder) -> Parsed:
        with self._lock:
            if self._book and name not in self._sheets:
                self._sheets[name] = CellGrid.of(self._book.grid(name), self.name, name)
            if (name, find) not in self._found:
                self._found[name, find] = find(self._sheets[name])
            return self._sheets[name], self._found[name, find]


_files: BoundedCache[_File] = BoundedCache(MAX_FILE_BYTES + 2 * MEGABYTE, lambda file: file.size + MEGABYTE)


def sheets_in_file(path: Path, selection: Selection, find: Finder) -> list[Parsed]:
    """The sheet that is asked for, or else all that are visible, each with what `find` finds on it."""
    content = read_whole(path, MAX_FILE_BYTES)
    key = path.name, hashlib.sha256(content).digest()
    return _files.get(key, lambda: _File(content, path.name)).parsed(selection, find)


def series_in_file(path: Path, selection: Selection) -> list[Series]:
    return _series_among(sheets_in_file(path, selection, find_series), selection)


def series_in_grid(grid: Grid, selection: Selection) -> list[Series]:
    _refuse_sheet(selection, "the table is a range")
    sheet = CellGrid.of(grid)
    return _series_among([(sheet, find_series(sheet))], selection)


def _refuse_sheet(selection: Selection, reason: str) -> None:
    if selection.sheet is not None:
        raise ActuarialError(f"sheet={selection.sheet} does not apply, as {reason}: leave it out")


def _series_among(sheets: list[Parsed], selection: Selection) -> list[Series]:
    """The columns of these sheets that could be a table. Where there is none, the refusal says why."""
    with_ages = [series for _, found in sheets for series in found]
    if selection.first_age is not None:
        with_ages = [series for series in with_ages if not _may_be_first_ages(series, selection)]
    if with_ages:
        return with_ages
    without_ages = [series for sheet, _ in sheets for series in find_series_without_ages(sheet)]
    if without_ages and selection.first_age is not None:
        return [aged_from_top(s) for s in without_ages] if selection.first_age == TOP else without_ages
    for sheet, _ in sheets:
        _refuse_errors(sheet)
    source = sheets[0][0] if len(sheets) == 1 else sheets[0][0].file
    if without_ages and apparent_top_age(without_ages[0], None) is not None:
        raise ActuarialError(
            f"{source} has no column of whole ages with rates beside it: add one, or say first_age=top "
            "if each column's first number is the age at which it starts"
        )
    if without_ages:
        raise ActuarialError(
            f"{source} has no column of whole ages with rates beside it: add one, or if the rates go by "
            "single years say first_age=0 or whatever age the first is for"
        )
    raise ActuarialError(f"{source} holds no table: it needs a column of ages and a column of rates")


def _may_be_first_ages(series: Series, selection: Selection) -> bool:
    """A short row of first ages passes for the ages of a great many tables, laid the other way."""
    block = series.block
    are_in_turn = all(after.years == before.years + 1 for before, after in pairwise(block.ages))
    is_named = block.run is not None and block.run.is_certain and are_in_turn and selection.first_age != TOP
    return len(block.columns) > 3 * len(block.rows) and not is_named and series.period is None


def _refuse_errors(sheet: CellGrid) -> None:
    for column, cells in enumerate(sheet.columns):
        for row, cell in enumerate(cells):
            if isinstance(cell, Uncalculated | CellError):
                raise unreadable(cell, sheet.locate(row, column), "a number")
