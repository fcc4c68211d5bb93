"""A workbook's calculation, and what can be asked of it."""

from collections.abc import Sequence
from typing import Any

from xl_actuarial.common.errors import ActuarialError, CellError
from xl_actuarial.spreadsheet.compiler.context import Context
from xl_actuarial.spreadsheet.formula.syntax import Name
from xl_actuarial.spreadsheet.gathering import GatheringScheduler
from xl_actuarial.spreadsheet.runtime.areas import Area, Value
from xl_actuarial.spreadsheet.runtime.frame import Frame, Mode
from xl_actuarial.spreadsheet.scheduling import Progress, RefusedFormulaError, StandIn
from xl_actuarial.spreadsheet.user_names import UnknownNameError, meaning_of
from xl_actuarial.spreadsheet.what_if import what_if_table
from xl_actuarial.spreadsheet.xlsx.book import Formula, Shape

__all__ = ["Calculation", "Progress", "RefusedFormulaError", "StandIn"]


class Calculation(GatheringScheduler):
    def _start(self) -> None:
        super()._start()
        self._mentions: dict[Shape, bool] = {}

    def _pass(self, wanted: Sequence[Formula]) -> None:
        with self.addin.around_pass():  # a what-if table's own calculations are part of this pass
            super()._pass(wanted)

    def what_if(self, formula: Formula, row_input: Value, column_input: Value) -> Value:
        self._not_ahead()
        return what_if_table(self, formula, row_input, column_input)

    def calls_addin(self, formula: Formula) -> bool:
        if formula.shape not in self._mentions:
            self._mentions[formula.shape] = self.addin.is_called_by(
                self.book, formula.shape.tree, formula.sheet
            )
        return self._mentions[formula.shape]

    def addin_calls(self, formula: Formula) -> list[Any]:
        """What the add-in notes of the calls that a cell makes, innermost first."""
        frame = Frame(self, formula)
        calls: list[Any] = []
        frame.addin_calls = calls
        self.attempt(formula.address, lambda: self._step(formula)(frame))
        return calls

    def named(self, name: str) -> Value:
        """A reference, or the value of a name that is defined by a formula."""
        sheet, tree = meaning_of(self.book, name)

        def value() -> Value:
            step = self.compiler.step(tree, Context(sheet, sheet, Mode.ARRAY, False))
            return step(Frame(self, Formula.loose(sheet)))

        found = self.attempt(name, value)
        if isinstance(tree, Name) and "[" in tree.text and isinstance(found, CellError):
            raise UnknownNameError(found.message or f"{name} does not refer to cells")
        return found

    def locate(self, name: str) -> Area:
        """The cells of a defined name or `Sheet!A1`."""
        area = self.named(name)
        if not isinstance(area, Area):
            raise ActuarialError(f"{name} does not refer to cells: name a cell, as in Sheet1!A1")
        return area
