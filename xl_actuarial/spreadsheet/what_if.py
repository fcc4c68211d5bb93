"""What-if data tables. A trial calculates again only the formulas that depend on the table's inputs."""

from collections.abc import Callable, Hashable, Mapping
from typing import Any

from xl_actuarial.common.cache import BoundedCache
from xl_actuarial.spreadsheet.formula.addresses import Box, Position
from xl_actuarial.spreadsheet.formula.values import BAD_REFERENCE, Array, Scalar, UnsupportedError
from xl_actuarial.spreadsheet.runtime.areas import Area, Value
from xl_actuarial.spreadsheet.runtime.frame import Cell, Turn
from xl_actuarial.spreadsheet.runtime.grid import array_size
from xl_actuarial.spreadsheet.scheduling import BLOCKED, MISPLACED_TABLE, RefusedFormulaError, Scheduler
from xl_actuarial.spreadsheet.xlsx.book import Formula, Sheet


def what_if_table(outer: Scheduler, formula: Formula, row_input: Value, column_input: Value) -> Value:
    """Each cell is a formula from the table's edge, calculated with other inputs."""
    box, sheet, grid = formula.extent, formula.sheet, outer.grids[formula.sheet]
    if formula.kind != "what-if" or 1 in (box.top, box.left):
        raise UnsupportedError(MISPLACED_TABLE)
    if BAD_REFERENCE in (row_input, column_input):
        return BAD_REFERENCE
    above, beside = box.top - 1, box.left - 1
    # The edges are read first, since a formula there may put this one off and have it begun again.
    plans: list[tuple[dict[Cell, Scalar], Position]] = []
    for row, column in box.cells():
        sources = (row_input, (above, column)), (column_input, (row, beside))
        inputs = {(sheet, area.top, area.left): grid.cell(*at) for area, at in sources if type(area) is Area}
        target = (row if column_input is None else above), (column if row_input is None else beside)
        plans.append((inputs, target))
    trials, cells = _Trials(outer, plans[0][0]), []
    for inputs, target in plans:
        try:
            value, turn = trials.outcome(inputs, sheet, target)
        except RefusedFormulaError as error:
            raise UnsupportedError(f"its what-if table needs {error}") from None
        outer.wait_for(turn)
        cells.append(value)
    return Array(cells, box.width)


class _Trials(Scheduler):
    """One calculation, which is taken back after each trial as far as it may have depended on the inputs.

    To find how far, the input cells are made to wait for a later turn, as RAND does, and the formulas of the
    last trial are tried again. One that then comes to an end has read no input, and keeps its value for good.
    """

    def __init__(self, outer: Scheduler, inputs: Mapping[Cell, Scalar]) -> None:
        self._input_cells = list(inputs)
        self._unknown = Formula.loose(outer.book.sheets[0])
        self._dependent = {self._unknown: Turn.RANDOM}
        self._wanted: dict[Position, list[Formula]] = {}
        self._own_inputs = {**outer.inputs, **inputs}
        super().__init__(outer.book, self._own_inputs, outer.addin, steady=outer.steady, spills=outer.spills)

    def _start(self) -> None:
        super()._start()
        self._calculated: list[Formula] = []
        self._keeps_all_steps = True

    def _new_array_cache(self) -> BoundedCache[Array]:
        self._arrays = _NotingCache(super()._new_array_cache().limit)
        return self._arrays

    def _calculate(self, formula: Formula) -> None:
        super()._calculate(formula)
        self._calculated.append(formula)

    def outcome(self, inputs: Mapping[Cell, Scalar], sheet: Sheet, target: Position) -> tuple[Scalar, Turn]:
        """A cell's value with these inputs, and the turn that it had to wait for."""
        self._take_back()
        self._own_inputs.update(inputs)
        for (_, row, column), value in inputs.items():
            self.grids[sheet].put(row, column, value)
        if target not in self._wanted:
            formulas = [sheet.formulas.get(target), *self.array_formulas]
            filling = [
                each for each in formulas if each and each.sheet is sheet and each.extent.holds(*target)
            ]
            self._wanted[target] = [] if (sheet, *target) in self.inputs else filling
        self.run(self._wanted[target], stand_in=_leave_out_tables)
        if reasons := [self.refused[each] for each in self._wanted[target] if each in self.refused]:
            raise UnsupportedError(reasons[0])
        turns = [self.volatile.get(each, Turn.STEADY) for each in self._wanted[target]]
        return self.value(sheet, *target), max(turns, default=Turn.STEADY)

    def _take_back(self) -> None:
        calculated, self._calculated = self._calculated, []
        self._dependent |= dict.fromkeys(filter(self._touches_others, calculated), Turn.RANDOM)
        changed: dict[tuple[Sheet, int], list[int]] = {}  # rows, by column
        for formula in calculated:
            grid = self.grids[formula.sheet]
            if formula.kind == "plain":
                grid.columns[formula.column][formula.row] = formula
                changed.setdefault((formula.sheet, formula.column), []).append(formula.row)
            else:
                grid.fill(box := self.extent(formula), formula)
                for column in range(box.left, box.right + 1):
                    changed.setdefault((formula.sheet, column), []).extend((box.top, box.bottom))
        for sheet, row, column in self._input_cells:
            self.grids[sheet].put(row, column, self._unknown)
            changed.setdefault((sheet, column), []).append(row)
        self._forget({place: (min(rows), max(rows)) for place, rows in changed.items()})
        self.turn, self.volatile = Turn.STEADY, self._dependent
        if new := [formula for formula in calculated if formula not in self._dependent]:
            self.attempt("", lambda: self._finish(new))
            self._spilling = [formula for formula in self._spilling if formula in self._dependent]
        self.volatile, self._calculated, self.unspilled = {}, [], []

    def _touches_others(self, formula: Formula) -> bool:
        """Whether an array depends on the inputs without reading them, by what lies in its way."""
        if formula.kind == "plain":
            return False
        box, sheet = self.extent(formula), formula.sheet
        holds_input = any(own is sheet and box.holds(row, column) for own, row, column in self._input_cells)
        return holds_input or self.value(sheet, formula.row, formula.column) is BLOCKED

    def _forget(self, changed: Mapping[tuple[Sheet, int], tuple[int, int]]) -> None:
        """Drops whatever was worked out from these columns, between their first and last changed rows."""
        self.compiler.memory.forget()
        for sheet, column in changed:
            self.grids[sheet].forget(column)
        for key in self._arrays.noted:
            grid, box = key[0], Box(*key[1:])
            spans = (changed.get((grid.sheet, column)) for column in range(box.left, box.right + 1))
            if any(span and span[0] <= box.bottom and box.top <= span[1] for span in spans):
                self._arrays.discard(key)
        self._arrays.noted.clear()


def _leave_out_tables(formula: Formula, reason: str) -> None:
    """Every spill is calculated, even one that reads a what-if table, which matters only if it is read.

    Any other refusal stands: a stored value is not one for these inputs.
    """
    if reason != MISPLACED_TABLE:
        raise RefusedFormulaError(f"{formula.address}: {reason}")


class _NotingCache(BoundedCache[Array]):
    """Notes the ranges that are newly read. One that outlasts its trial has no cell that can change."""

    def __init__(self, limit: int) -> None:
        super().__init__(limit, array_size)
        self.noted: list[Any] = []

    def get(self, key: Hashable, build: Callable[[], Array]) -> Array:
        def read() -> Array:
            self.noted.append(key)
            return build()

        return super().get(key, read)
