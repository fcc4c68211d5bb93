"""The cells that a recipient may change and that reach our functions, and ways to change them."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from html import unescape
from itertools import islice
from typing import NamedTuple

from xl_actuarial.common.errors import CellError
from xl_actuarial.functions.inputs.cell_values import as_number
from xl_actuarial.spreadsheet.calculation import Calculation
from xl_actuarial.spreadsheet.formula.addresses import LAST_COLUMN, LAST_ROW, Box
from xl_actuarial.spreadsheet.formula.values import Array, Scalar
from xl_actuarial.spreadsheet.precedents import Precedents, UnknownPrecedentsError
from xl_actuarial.spreadsheet.runtime.areas import plain
from xl_actuarial.spreadsheet.xlsx.book import Formula, Sheet
from xl_actuarial.spreadsheet.xlsx.sheet_xml import decoded
from xl_actuarial.workbook.copies.elsewhere import CELLS_OF_RULE, RULE

MAX_CHOICES = 300  # of one drop-down
_SHRINK = 0.93

Place = tuple[str, int, int]  # by the sheet's name, so that it serves a copy too
Changes = dict[Place, Scalar]

_IS_LIST = re.compile(r"""\stype\s*=\s*["']list["']""")
_SOURCE = re.compile(r"formula1\s*>\s*(?:<\w+:f\s*>)?([^<]+)")


class DropDown(NamedTuple):
    places: list[Place]
    choices: list[Scalar]

    def choosing(self, choice: Scalar) -> Changes:
        return dict.fromkeys(self.places, choice)


class Inputs:
    def __init__(self, calculation: Calculation, calling: Iterable[Formula]) -> None:
        self._calculation = calculation
        self._values: Changes = {}
        self._in_blocks: set[Place] = set()
        self._areas: dict[Sheet, set[Box]] = {sheet: set() for sheet in calculation.book.sheets}
        self._trace(list(calling))
        self.drop_downs = [each for sheet in calculation.book.sheets for each in self._drop_downs(sheet)]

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

    def _drop_downs(self, sheet: Sheet) -> Iterator[DropDown]:
        for rule in RULE.finditer(self._calculation.book.package.text(sheet.part)):
            cells, source = CELLS_OF_RULE.search(rule[0]), _SOURCE.search(rule[0])
            if not (cells and source and _IS_LIST.search(rule[3])):
                continue
            with suppress(ValueError):  # cells or a list that cannot be read
                boxes = [Box.parse(text) for text in (cells[1] or cells[2] or "").split()]
                if places := self._inputs_in(sheet, boxes):
                    yield DropDown(places, self._choices(sheet, boxes[0], decoded(unescape(source[1]))))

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

    def _choices(self, sheet: Sheet, box: Box, source: str) -> list[Scalar]:
        cells: list[Scalar]
        if source.startswith('"'):
            texts = [text.strip() for text in source[1:-1].replace('""', '"').split(",")]
            cells = [text if (number := as_number(text)) is None else number for text in texts]
        else:
            place = replace(Formula.loose(sheet), row=box.top, column=box.left)
            value = self._calculation.evaluate(place, source.removeprefix("="))
            found = self._calculation.attempt("", lambda: plain(value))
            cells = list(found.head) if isinstance(found, Array) else [found]
        distinct = dict.fromkeys(
            cell for cell in cells if cell not in (None, "") and not isinstance(cell, CellError)
        )
        return list(islice(distinct, MAX_CHOICES))
