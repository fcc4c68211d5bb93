"""Lets a formula that cannot be calculated keep its stored value, provided that this is not stale."""

from bisect import bisect_left
from collections import defaultdict
from contextlib import suppress
from functools import cache, partial

from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.spreadsheet.calculation import Calculation, StandIn
from xl_actuarial.spreadsheet.formula.addresses import Box, Position
from xl_actuarial.spreadsheet.formula.values import Array, Plain
from xl_actuarial.spreadsheet.precedents import Precedents, UnknownPrecedentsError
from xl_actuarial.spreadsheet.results import calculated_cells
from xl_actuarial.spreadsheet.rounding import Rounding
from xl_actuarial.spreadsheet.runtime.frame import Cell, Turn
from xl_actuarial.spreadsheet.xlsx.book import Book, Formula, Sheet

Changes = dict[Sheet, dict[int, list[int]]]  # each column's rows, in order


def stored_values(book: Book) -> StandIn:
    def stored(formula: Formula, reason: str) -> Plain:
        cells = [formula.sheet.stored(*position) for position in formula.extent.cells()]
        if None in cells or book.is_placeholder(cells[0]):
            raise ActuarialError(
                f"{formula.address} has no stored value to keep, so calculate and save the workbook in Excel "
                f"first. It cannot be calculated here: {reason}"
            )
        return cells[0] if formula.kind == "plain" else Array(cells, formula.extent.width)

    return stored


def refuse_stale(calculation: Calculation) -> None:
    """Each kept formula is checked, so a change cannot reach one through another."""
    changes = calculation.attempt("", lambda: _changes(calculation)) if calculation.refused else {}
    precedents = Precedents(calculation)
    first_change = cache(partial(_first_change, changes))
    for formula, reason in calculation.refused.items():
        cause = ""
        if unsteady := precedents.unsteady_call(formula):
            cause = f"it calls {unsteady}, whose value changes"
        elif changes:
            try:
                found = (first_change(area.grid.sheet, area.box) for area in precedents.of(formula))
                if cell := next(filter(None, found), None):
                    cause = f"it reads {cell}, whose value has changed"
            except UnknownPrecedentsError:
                sheet, columns = next(iter(changes.items()))
                column, rows = next(iter(columns.items()))
                cause = f"it may read any cell, and the value of {sheet.address(rows[0], column)} has changed"
        if cause:
            raise ActuarialError(
                f"{formula.address} cannot keep its stored value, because {cause}: recalculate in Excel. "
                f"It cannot be calculated here: {reason}. With --set, it can be given a value"
            )


def _changes(calculation: Calculation) -> Changes:
    """The cells whose value is not the one in the file."""
    cells = [
        cell for cell, value in calculation.inputs.items() if not _same(cell[0].stored(*cell[1:]), value)
    ]
    close, rounding = [], Rounding(calculation)
    for formula, position, fresh in calculated_cells(calculation):
        stored = formula.sheet.stored(*position)
        # A spill that has shrunk may leave the cells that A1# still refers to as they were.
        is_resized = calculation.extent(formula) != formula.extent
        is_random = calculation.volatile.get(formula) is Turn.RANDOM
        if is_resized or is_random or not rounding.agree(formula, position):
            cells.append((formula.sheet, *position))
        elif stored != fresh:
            close.append((formula, position))
    if calculation.inputs and close:
        cells += _moved_by_inputs(calculation, close)
    changes: Changes = defaultdict(lambda: defaultdict(list))
    for sheet, row, column in sorted(cells, key=lambda cell: cell[1]):
        changes[sheet][column].append(row)
    return changes


def _moved_by_inputs(calculation: Calculation, close: list[tuple[Formula, Position]]) -> list[Cell]:
    """Tells a slight change, such as 1 in ten billion, from Excel's own rounding of the last digits."""
    stored, before = stored_values(calculation.book), Calculation(calculation.book, {}, calculation.addin)

    def stand_in(formula: Formula, reason: str) -> Plain:
        with suppress(ActuarialError):
            return stored(formula, reason)
        return None

    before.run([formula for formula, _ in close], stand_in=stand_in)
    return [
        (formula.sheet, *position)
        for formula, position in close
        if formula in before.refused
        or before.value(formula.sheet, *position) != calculation.value(formula.sheet, *position)
    ]


def _same(stored: object, given: object) -> bool:
    return type(stored) is type(given) and stored == given


def _first_change(changes: Changes, sheet: Sheet, box: Box) -> str | None:
    for column, rows in changes.get(sheet, {}).items():
        if box.left <= column <= box.right:
            index = bisect_left(rows, box.top)
            if index < len(rows) and rows[index] <= box.bottom:
                return sheet.address(rows[index], column)
    return None
