"""The cells that a recipient may change and that reach our functions, and ways to change them."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from itertools import islice

from xl_actuarial.spreadsheet.calculation import Calculation
from xl_actuarial.spreadsheet.formula.addresses import LAST_COLUMN, LAST_ROW, Box
from xl_actuarial.spreadsheet.formula.values import Scalar
from xl_actuarial.spreadsheet.precedents import Precedents, UnknownPrecedentsError
from xl_actuarial.spreadsheet.xlsx.book import Formula, Sheet
from xl_actuarial.workbook.reach.drop_downs import drop_downs

_SHRINK = 0.93

Place = tuple[str, int, int]  # by the sheet's name, so that it serves a copy too
Changes = dict[Place, Scalar]


class Inputs:
    def __init__(self, calculation: Calculation, calling: Iterable[Formula]) -> None:
        self._calculation = calculation
        self._values: Changes = {}
        self._in_blocks: set[Place] = set()
        self._areas: dict[Sheet, set[Box]] = {sheet: set() for sheet in calculation.book.sheets}
        self._trace(list(calling))
        self.drop_downs = [  # the cells of each, and its choices
            (places, each.choices)
            for sheet in calculation.book.sheets
            for each in drop_downs(calculation, sheet)
            if (places := self._inputs_in(sheet, each.boxes))
        ]

    def with_fractions_moved(self) -> Changes:
        """Rates, tables of rates and exact ages. Shrunk, so that they stay in range."""
        return {place: value * _SHRINK for place, value in self._numbers() if not value.is_integer()}

    def with_whole_numbers_moved(self, options: set[float]) -> Changes:
        """Ages, terms and amounts: not a block's ages, nor the numbers that pick one of the `options`."""
        return {
            place: value + 1
            for place, value in self._numbers()
            if value.is_integer() and value > 1 and value not in options and place not in self._in_blocks
        }

    def _numbers(self) -> Iterator[tuple[Place, float]]:
        return ((place, value) for place, value in self._values.items() if isinstance(value, float))

    def _trace(self, waiting: list[Formula]) -> None:
        """Each cell is struck off when first reached, so overlapping ranges cost nothing more."""
        calculation, seen = self._calculation, set(waiting)
        precedents = Precedents(calculation)
        owners = {
            (formula.sheet, *position): formula
            for formula in calculation.formulas
            for box in {formula.extent, calculation.extent(formula)}
            for position in box.cells()
        }
        unseen: dict[Sheet, dict[int, set[int]]] = {
            sheet: {
                column: {row for row, value in enumerate(cells) if value is not None}
                for column, cells in sheet.columns.items()
            }
            for sheet in calculation.book.sheets
        }
        for sheet, row, column in owners:
            unseen[sheet].setdefault(column, set()).add(row)
        rows_left = {
            sheet: {column: sorted(rows) for column, rows in each.items()} for sheet, each in unseen.items()
        }
        while waiting:
            for sheet, box in self._read_by(precedents, waiting.pop()):
                for column, rows in rows_left[sheet].items():
                    if not box.left <= column <= box.right:
                        continue
                    span = slice(bisect_left(rows, box.top), bisect_right(rows, box.bottom))
                    for row in rows[span]:
                        if (owner := owners.get((sheet, row, column))) is None:
                            self._note(sheet, row, column, box)
                        elif owner not in seen:
                            seen.add(owner)
                            waiting.append(owner)
                    del rows[span]

    def _read_by(self, precedents: Precedents, formula: Formula) -> Iterator[tuple[Sheet, Box]]:
        try:
            areas = [(area.grid.sheet, area.box) for area in precedents.of(formula)]
        except UnknownPrecedentsError:
            areas = [(sheet, Box(1, 1, LAST_ROW, LAST_COLUMN)) for sheet in self._areas]
        for sheet, box in areas:
            if box not in self._areas[sheet]:
                self._areas[sheet].add(box)
                yield sheet, box

    def _note(self, sheet: Sheet, row: int, column: int, box: Box) -> None:
        self._values[sheet.name, row, column] = sheet.stored(row, column)
        if box.height > 1 and box.width > 1:
            self._in_blocks.add((sheet.name, row, column))

    def _inputs_in(self, sheet: Sheet, boxes: list[Box]) -> list[Place]:
        """The filled ones, or else a blank one that is read."""
        filled = [
            place
            for place in self._values
            if place[0] == sheet.name and any(box.holds(*place[1:]) for box in boxes)
        ]
        shared = (box.overlap(area) for box in boxes for area in sorted(self._areas[sheet]))
        corners = ((each.top, each.left) for each in shared if each)
        return filled or [(sheet.name, *each) for each in islice(corners, 1) if each not in sheet.formulas]
