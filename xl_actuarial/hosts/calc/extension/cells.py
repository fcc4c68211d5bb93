"""A workbook's formulas and constants, read in the middle of a calculation.

Asking for the value of a formula cell would calculate it, so nothing here ever does.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from enum import Enum
from typing import Any

from .formulas import QUOTED_NAME

# com.sun.star.sheet.CellFlags
CONSTANT_CELLS = 1 | 2 | 4
FORMULA_CELLS = 16

_CELL = re.compile(rf"(?:\$?({QUOTED_NAME}|\w+)\.)?\$?([A-Z]{{1,3}})\$?(\d+)")
_FIXED_CELL = re.compile(rf"\$(?:{QUOTED_NAME}|\w+)\.\$[A-Z]+\$\d+")
_AREA = re.compile(rf"(?:[\w.$]|{QUOTED_NAME})+:(?:[\w.$]|{QUOTED_NAME})+")
_THIS_ROW = re.compile(r"([\w.]+)\[\[#This Row\];\[((?:'.|[^\[\]'])*)\]\]")


class Content(Enum):
    """What an argument holds, where that is not a known number or text."""

    BLANK = 1
    RANGE = 2
    UNKNOWN = 3


def formula_cells(sheet: Any) -> Iterator[tuple[int, int, str]]:
    """Row, column and formula."""
    for area, cells in _areas(sheet, FORMULA_CELLS):
        for row, formulas in enumerate(cells.getFormulaArray(), area.StartRow):
            for column, formula in enumerate(formulas, area.StartColumn):
                yield row, column, formula


def _areas(cells: Any, kind: int) -> Iterator[tuple[Any, Any]]:
    found = cells.queryContentCells(kind)
    for index, area in enumerate(found.getRangeAddresses()):
        yield area, found.getByIndex(index)


class CellReader:
    def __init__(self, book: Any) -> None:
        self.book = book
        self.sheets = list(book.Sheets)
        self.sheet_numbers = {name: number for number, name in enumerate(book.Sheets.ElementNames)}
        self.columns: dict[tuple[int, int], dict[int, object]] = {}
        self.names: dict[tuple[int, str], object] = {}
        self.table_columns: dict[tuple[str, str], tuple[int, int] | None] = {}

    def content(self, operand: str, sheet: int, row: int) -> object:
        """The number, text or `Content` behind a reference or name in a formula at that place."""
        cell = _CELL.fullmatch(operand)
        if cell:
            name, letters, digits = cell.groups()
            if name:
                name = name[1:-1].replace("''", "'") if name.startswith("'") else name
                if name not in self.sheet_numbers:
                    return Content.UNKNOWN
                sheet = self.sheet_numbers[name]
            column = sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters)))
            return self._column(sheet, column - 1).get(int(digits) - 1, Content.BLANK)
        this_row = _THIS_ROW.fullmatch(operand)
        if this_row:
            place = self._table_column(*this_row.groups())
            return self._column(*place).get(row, Content.BLANK) if place else Content.UNKNOWN
        return Content.RANGE if _AREA.fullmatch(operand) else self._named(operand, sheet)

    def _column(self, sheet: int, column: int) -> dict[int, object]:
        if (sheet, column) not in self.columns:
            filled: dict[int, object] = {}
            columns = self.sheets[sheet].Columns
            if column < columns.Count:
                whole = columns.getByIndex(column)
                for area, cells in _areas(whole, CONSTANT_CELLS):
                    filled.update(enumerate((value for (value,) in cells.getDataArray()), area.StartRow))
                for area in whole.queryContentCells(FORMULA_CELLS).getRangeAddresses():
                    filled.update(dict.fromkeys(range(area.StartRow, area.EndRow + 1), Content.UNKNOWN))
            self.columns[sheet, column] = filled
        return self.columns[sheet, column]

    def _named(self, name: str, sheet: int) -> object:
        if (sheet, name) not in self.names:
            scopes = (self.sheets[sheet].NamedRanges, self.book.NamedRanges)
            target = next((scope.getByName(name).Content for scope in scopes if scope.hasByName(name)), "")
            fixed = _FIXED_CELL.fullmatch(target) or _AREA.fullmatch(target)
            self.names[sheet, name] = self.content(target, sheet, 0) if fixed else Content.UNKNOWN
        return self.names[sheet, name]

    def _table_column(self, table: str, header: str) -> tuple[int, int] | None:
        if (table, header) not in self.table_columns:
            self.table_columns[table, header] = None
            if self.book.DatabaseRanges.hasByName(table):
                area = self.book.DatabaseRanges.getByName(table).DataArea
                for column in range(area.StartColumn, area.EndColumn + 1):
                    cell = self.sheets[area.Sheet].getCellByPosition(column, area.StartRow)
                    if cell.Formula.lstrip("'") == re.sub("'(.)", r"\1", header):
                        self.table_columns[table, header] = area.Sheet, column
        return self.table_columns[table, header]
