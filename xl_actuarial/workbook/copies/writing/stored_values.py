"""Values and blocks that an export keeps on its added sheet, for XA.Stored to give back."""

from xl_actuarial.spreadsheet.formula.values import Plain
from xl_actuarial.spreadsheet.xlsx.editing.added_sheet import Row
from xl_actuarial.workbook.copies.calls.made import as_block


class StoredValues:
    """Each is kept once, under a row of its sizes: the rows that are kept, its columns, and all its rows."""

    def __init__(self) -> None:
        self.rows: list[Row] = []
        self._places: dict[object, int] = {}

    def place_of(self, value: Plain) -> int:
        """The row of its sizes, from 1."""
        cells = as_block(value)
        key = cells.derived("content", lambda: repr((cells.height, cells.width, cells.head)))
        if key not in self._places:
            self._places[key] = len(self.rows) + 1
            self.rows += [(cells.head_height, cells.width, cells.height), *cells.rows(cells.head_height)]
        return self._places[key]
