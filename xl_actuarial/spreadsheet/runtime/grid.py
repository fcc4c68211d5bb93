"""One sheet's values during a calculation."""

from collections.abc import Callable
from typing import Any

from xl_actuarial.common.cache import BoundedCache
from xl_actuarial.spreadsheet.formula.addresses import Box
from xl_actuarial.spreadsheet.formula.values import Array, Scalar, check_size
from xl_actuarial.spreadsheet.runtime.vectors import Strips
from xl_actuarial.spreadsheet.xlsx.book import CellCount, Formula, Sheet

_TALL = 300
LONGEST_STRETCH = 600  # cells of a row; more are quicker as a vector
_MOST_STRETCHES = 2_000


def array_size(array: Array) -> int:
    """What it counts for in the cache of ranges, in cells."""
    return len(array.head) + 50


class Grid:
    """A cell holds its Formula until that is calculated, which reading the cell brings about."""

    def __init__(
        self,
        sheet: Sheet,
        cell_count: CellCount,
        arrays: BoundedCache[Array],
        need: Callable[[Formula], None],
    ) -> None:
        self.sheet = sheet
        self.columns = {column: list(cells) for column, cells in sheet.columns.items()}
        self._cell_count, self._arrays, self.need = cell_count, arrays, need
        # The lowest row read in each column, to tell whether a spill has come too late for some reader.
        self._reach: dict[int, int] = {}
        self._read_once: set[tuple[int, ...]] = set()
        self._stretches: dict[int, tuple[int, list[Any]]] = {}  # by row: a first column, and values from it
        self.strips = Strips(self.cell)

    def cell(self, row: int, column: int) -> Scalar:
        cells = self.columns.get(column, ())
        value: Any = cells[row] if row < len(cells) else None
        if type(value) is Formula:
            self.need(value)
            value = cells[row]
        if value is None and row > self._reach.get(column, 0):
            self._reach[column] = row
        found: Scalar = value
        return found

    def array(self, top: int, left: int, bottom: int, right: int) -> Array:
        box = top, left, bottom, right
        if bottom - top > _TALL and box not in self._read_once:
            self._read_once.add(box)  # a range that grows down a column would only crowd the cache
            return self._read(*box)
        return self._arrays.get((self, *box), lambda: self._read(*box))

    def row(self, row: int, left: int, right: int) -> list[Any]:
        """Cells are held by column, so a stretch of the row is kept for ranges that grow or shrink."""
        start, known = self._stretches.get(row) or (left, [])
        stop = start + len(known)
        if left < start or right >= stop:
            if right + 1 < start or left > stop:
                start, stop, known = left, left, []
            read = self.cell
            if left < start:
                start, known = left, [read(row, column) for column in range(left, start)] + known
            if right == stop:
                known = [*known, read(row, stop)]
            else:
                known = known + [read(row, column) for column in range(stop, right + 1)]
            if len(self._stretches) > _MOST_STRETCHES:
                self._stretches.clear()
            if len(known) <= LONGEST_STRETCH:
                self._stretches[row] = start, known
        return known[left - start : right + 1 - start]

    def _read(self, top: int, left: int, bottom: int, right: int) -> Array:
        if top == bottom:
            return Array(self.row(top, left, right), right - left + 1)
        slices = [self._column(column, top, bottom) for column in range(left, right + 1)]
        height, width = bottom - top + 1, len(slices)
        if width == 1 and len(slices[0]) == height:
            return Array(slices[0])
        head_height = min(height, max(map(len, slices)) + 1)  # one blank row stands for the rest
        check_size(head_height, width)
        head: list[Any] = [None] * (head_height * width)
        for index, cells in enumerate(slices):
            head[index : index + len(cells) * width : width] = cells
        return Array(head, width, height)

    def _column(self, column: int, top: int, bottom: int) -> list[Any]:
        cells = self.columns.get(column, [])
        found = cells[top : bottom + 1]
        if Formula in set(map(type, found)):
            for row in range(top, top + len(found)):
                if type(cells[row]) is Formula:
                    self.need(cells[row])
            found = cells[top : bottom + 1]
        self.last_row(column, bottom)
        return found

    def forget(self, column: int) -> None:
        """For when cells that were calculated are to be calculated again."""
        self.strips.forget(column)
        self._stretches.clear()

    def last_row(self, column: int, bottom: int) -> int:
        """Where a walk down a column to `bottom` may stop, the rest being blank."""
        if bottom > self._reach.get(column, 0):
            self._reach[column] = bottom
        return min(bottom, len(self.columns.get(column, ())) - 1)

    def put(self, row: int, column: int, value: object) -> None:
        self._cell_count.column(self.columns, column, row)[row] = value

    def fill(self, box: Box, value: object) -> None:
        check_size(box.height, box.width)
        self.put_all(box, [value] * (box.height * box.width))

    def put_all(self, box: Box, cells: list[Any]) -> None:
        for index in range(box.width):
            column = self._cell_count.column(self.columns, box.left + index, box.bottom)
            column[box.top : box.bottom + 1] = cells[index :: box.width]

    def is_free(self, box: Box, formula: Formula) -> bool:
        """Whether a formula may spill over these cells."""
        if not box.is_on_sheet() or any(map(box.overlap, self.sheet.merged + self.sheet.tables)):
            return False
        return all(
            value is None or value is formula
            for column in range(box.left, box.right + 1)
            for value in self.columns.get(column, ())[box.top : box.bottom + 1]
        )

    def may_have_read(self, box: Box, apart_from: Box) -> bool:
        """Whether a formula may have read one of these cells before it was filled."""
        for column in range(box.left, box.right + 1):
            first_new = apart_from.bottom + 1 if column <= apart_from.right else box.top
            if first_new <= min(box.bottom, self._reach.get(column, 0)):
                return True
        return False
