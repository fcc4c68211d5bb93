"""Calculates a workbook, or a copy of it, with some inputs changed."""

from collections.abc import Sequence

from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.spreadsheet.calculation import Calculation
from xl_actuarial.spreadsheet.formula.values import Plain
from xl_actuarial.spreadsheet.keeping import stored_values
from xl_actuarial.spreadsheet.runtime.addin import NO_ADDIN, Addin
from xl_actuarial.spreadsheet.xlsx.book import Book, Formula
from xl_actuarial.workbook.copies.stages import Stages
from xl_actuarial.workbook.copies.surveying.inputs import Changes


class Trials:
    """The cells that `original` could not calculate keep their stored values."""

    def __init__(self, original: Calculation, stages: Stages) -> None:
        self.original, self.stages = original, stages
        self._kept = {formula.address for formula in original.refused}

    def run(
        self, book: Book, changes: Changes, addin: Addin = NO_ADDIN, wanted: Sequence[Formula] | None = None
    ) -> Calculation:
        sheets = {sheet.name: sheet for sheet in book.sheets}
        cells = {(sheets[name], row, column): value for (name, row, column), value in changes.items()}
        stored = stored_values(book)

        def stand_in(formula: Formula, reason: str) -> Plain:
            if formula.address not in self._kept:
                raise ActuarialError(f"{formula.address} cannot be checked in the copy: {reason}")
            return stored(formula, reason)

        calculation = Calculation(book, cells, addin)
        calculation.run(wanted, self.stages.progress if addin is NO_ADDIN else None, stand_in)
        return calculation
