"""A grid of cleaned cells that remembers where each came from."""

import re
from collections.abc import Collection
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import zip_longest
from numbers import Real

from xl_actuarial.common.errors import ActuarialError, CellError
from xl_actuarial.common.excel_limits import column_letters
from xl_actuarial.mortality.rates import Grid

MAX_CELLS = 20_000_000
_ERROR_VALUE = re.compile(r"#(N/A|NAME\?|(DIV/0|NULL|NUM|REF|VALUE|SPILL|CALC)!)")
_PADDING = " \t\r\n\x00\x1a\xa0\u2007\u2009\u200b\u200e\u200f\u202f\u3000\ufeff"


@dataclass(frozen=True)
class Uncalculated:
    """A formula whose value is neither stored in the file nor safe to work out here."""

    formula: str


class Percent(float):
    """A number that its cell's format shows as a percentage."""


@dataclass(frozen=True, eq=False)
class CellGrid:
    """Cells by column, without the empty rows and columns. Numbers are floats, and blanks None."""

    columns: list[tuple[object, ...]]
    row_numbers: list[int]  # of each row in the source, from 1
    column_numbers: list[int]
    file: str | None = None  # None for a range
    name: str | None = None
    percents: Collection[tuple[int, int]] = ()  # the row and column numbers of each `Percent`
    across: bool = False  # rows and columns are swapped
    points_may_group: bool = False  # as in a text file from where 1.250 is over a thousand

    @classmethod
    def of(cls, grid: Grid, file: str | None = None, name: str | None = None) -> "CellGrid":
        rows, row_numbers, width, percents = [], [], 0, set[tuple[int, int]]()
        for number, row in enumerate(grid, 1):
            # Spares the million empty rows of a whole-column range.
            if type(row) in (list, tuple) and len(row) in (row.count(None), row.count("")):
                continue
            cells = [cell if type(cell) is float and cell == cell else _clean(cell) for cell in row]
            while cells and cells[-1] is None:
                cells.pop()
            if name:
                percents.update((number, n) for n, cell in enumerate(row, 1) if type(cell) is Percent)
            if cells:
                rows.append(cells)
                row_numbers.append(number)
                width = max(width, len(cells))
                check_cell_count(len(rows) * width, file or "the range")
        filled = {n: cells for n, cells in enumerate(zip_longest(*rows), 1) if cells.count(None) < len(rows)}
        return cls(list(filled.values()), row_numbers, list(filled), file, name, percents)

    def transposed(self) -> "CellGrid":
        return replace(
            self,
            columns=list(zip(*self.columns, strict=True)),
            row_numbers=self.column_numbers,
            column_numbers=self.row_numbers,
            across=not self.across,
        )

    def follows_gap(self, row: int) -> bool:
        return row > 0 and self.row_numbers[row] - self.row_numbers[row - 1] > 1

    def position(self, column: int) -> str:
        """What `column=` calls a column: its letter, or its row's number where ages run across."""
        number = self.column_numbers[column]
        return str(number) if self.across else column_letters(number)

    def address(self, row: int, column: int) -> str:
        down, along = self._coordinates(row, column)
        return f"{along}{down}"

    def locate(self, row: int, column: int) -> str:
        """A cell, for a message. A range does not know where on its sheet it lies."""
        down, along = self._coordinates(row, column)
        if self.file is None:
            return f"row {down}, column {along} of the range"
        return f"cell {along}{down} of {self}"

    def _coordinates(self, row: int, column: int) -> tuple[int, str]:
        down, along = self.row_numbers[row], self.column_numbers[column]
        return (along, column_letters(down)) if self.across else (down, column_letters(along))

    def __str__(self) -> str:
        return f"{self.file} (sheet {self.name})" if self.name else self.file or "the range"


def are_placeholders(stored_results: Collection[object]) -> bool:
    """Of one sheet's formulas. Some libraries write 0 for every one."""
    return len(stored_results) > 1 and all(value == 0 for value in stored_results)


def check_cell_count(count: int, name: str) -> None:
    if count > MAX_CELLS:
        raise ActuarialError(
            f"{name} spreads over more than {MAX_CELLS:,} cells: copy the table to a sheet of its own"
        )


def _clean(cell: object) -> object:
    if isinstance(cell, str):
        text = cell.strip(_PADDING)
        if text[:1] == "#" and _ERROR_VALUE.fullmatch(text):
            return CellError(text)
        return text or None
    if cell is None or isinstance(cell, bool) or not isinstance(cell, int | Real | Decimal):
        return cell
    try:
        number = float(cell)
    except (OverflowError, ValueError):
        return "an unreadable number"
    return number if number == number else None
