"""Calculates a workbook, or a copy of it, with some inputs changed."""

from collections.abc import Sequence

from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.spreadsheet.calculation import Calculation, Progress
from xl_actuarial.spreadsheet.formula.values import Plain
from xl_actuarial.spreadsheet.keeping import stored_values
from xl_actuarial.spreadsheet.precedents import Precedents
from xl_actuarial.spreadsheet.runtime.addin import NO_ADDIN, Addin
from xl_actuarial.spreadsheet.xlsx.book import Book, Formula
from xl_actuarial.workbook.copies.proving.inputs import Changes


class Trials:
    """Cells that differ on every run, or cannot be calculated, hold the values that `original` gave them."""

    def __init__(self, original: Calculation, progress: Progress | None = None) -> None:
        self._progress, self._kept = progress, {formula.address for formula in original.refused}
        precedents = Precedents(original)
        calls = {formula: precedents.unsteady_call(formula) for formula in original.formulas}
        self.random = {formula for formula, call in calls.items() if call and call.startswith("RAND")}
        clocks = [each for each, call in calls.items() if call == "NOW" and not original.calls_addin(each)]
        self._held: Changes = {
            (formula.sheet.name, *position): original.value(formula.sheet, *position)
            for formula in (*self.random, *clocks)
            for position in original.extent(formula).cells()
        }

    def run(
        self, book: Book, changes: Changes, addin: Addin = NO_ADDIN, wanted: Sequence[Formula] | None = None
    ) -> Calculation:
        sheets = {sheet.name: sheet for sheet in book.sheets}
        cells = {
            (sheets[name], row, column): value
            for (name, row, column), value in (self._held | changes).items()
        }
        stored = stored_values(book)

        def stand_in(formula: Formula, reason: str) -> Plain:
            if formula.address not in self._kept:
                raise ActuarialError(f"{formula.address} cannot be checked in the copy: {reason}")
            return stored(formula, reason)

        calculation = Calculation(book, cells, addin)
        calculation.run(wanted, self._progress, stand_in)
        return calculation
