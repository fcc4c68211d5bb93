"""The order of calculation: each formula when it is first needed, and again if a spill came too late."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TypeVar

import numpy as np

from xl_actuarial.common.cache import BoundedCache
from xl_actuarial.common.errors import ActuarialError, CellError
from xl_actuarial.common.interpreter import deep_stack, on_one_piece_of_stack, rare_collections
from xl_actuarial.spreadsheet.compiler.context import Context
from xl_actuarial.spreadsheet.compiler.expressions import FormulaCompiler
from xl_actuarial.spreadsheet.formula.addresses import Box
from xl_actuarial.spreadsheet.formula.syntax import parse
from xl_actuarial.spreadsheet.formula.values import (
    BAD_REFERENCE,
    Array,
    Plain,
    Scalar,
    UnsupportedError,
    fitted,
)
from xl_actuarial.spreadsheet.runtime.addin import NO_ADDIN, Addin
from xl_actuarial.spreadsheet.runtime.areas import Area, Value
from xl_actuarial.spreadsheet.runtime.frame import Cell, Frame, Mode, TooEarlyError, Turn
from xl_actuarial.spreadsheet.runtime.grid import Grid, array_size
from xl_actuarial.spreadsheet.xlsx.book import Book, CellCount, Formula, Shape, Sheet

MAX_PASSES = 20
_NESTED_CELLS = 25  # deeper chains of formulas go on a list, not on Python's stack
_CACHED_CELLS = 8_000_000
_PROGRESS_STEP = 256
BLOCKED = CellError("#SPILL!", "the cells that it would spill into are not empty")
MISPLACED_TABLE = "a what-if table must come from Data > What-If Analysis, and feed no other"

Progress = Callable[[int, int], None]
# From a formula and the reason why it is refused, to the value that it takes instead, or None.
StandIn = Callable[[Formula, str], Plain]
Result = TypeVar("Result")


class RefusedFormulaError(ActuarialError):
    """A formula cannot be calculated."""


class _TooDeepError(Exception):
    """Unwinds Python's stack; the chain of waiting formulas stays."""


def _reason(error: Exception) -> str:
    return "formulas are nested too deeply" if isinstance(error, RecursionError) else str(error)


def _calculating(work: Callable[[], Result]) -> Result:
    with deep_stack(), rare_collections(), np.errstate(all="ignore"):  # an overflow is #NUM! in its cell
        return on_one_piece_of_stack(work)


class Scheduler:
    is_looking_ahead = False

    def __init__(
        self,
        book: Book,
        inputs: Mapping[Cell, Scalar],
        addin: Addin = NO_ADDIN,
        *,
        steady: bool = False,
        spills: Mapping[Formula, Box] | None = None,
    ) -> None:
        """`inputs` are typed into their cells. With `steady`, RAND, NOW and their kin are refused."""
        self.book, self.inputs, self.addin = book, inputs, addin
        self.steady = steady
        self.formulas = [formula for sheet in book.sheets for formula in sheet.formulas.values()]
        if replaced := {sheet.formulas.get((row, column)) for sheet, row, column in inputs} - {None}:
            self.formulas = [formula for formula in self.formulas if formula not in replaced]
        self.array_formulas = [formula for formula in self.formulas if formula.kind != "plain"]
        self.spills = dict(spills or {})  # those whose size is no longer the stored one
        self._stand_in: StandIn | None = None
        self._start()

    def _new_array_cache(self) -> BoundedCache[Array]:
        return BoundedCache(_CACHED_CELLS, array_size)

    def _start(self) -> None:
        cell_count, arrays = CellCount(), self._new_array_cache()
        self.grids = {sheet: Grid(sheet, cell_count, arrays, self._need) for sheet in self.book.sheets}
        self.compiler = FormulaCompiler(self.book, self.grids, self.addin, self.steady)
        self.turn = Turn.STEADY
        self.volatile: dict[Formula, Turn] = {}  # those that wait for a later turn, and what depends on them
        self.refused: dict[Formula, str] = {}  # with the reason, where `run` was given a stand-in
        self.unspilled: list[Formula] = []  # plain formulas that show only the first value of an array
        self._spilling = [formula for formula in self.array_formulas if formula.kind == "dynamic"]
        self._plain_steps: dict[Shape, Callable[[Frame], Plain]] = {}
        self._array_steps: dict[Shape, Callable[[Frame], Plain]] = {}
        self._keeps_all_steps = False
        self._waiting: dict[Formula, None] = {}  # each needs the next
        self._most_waiting, self._done = _NESTED_CELLS, 0
        self._progress: Progress | None = None
        self._was_late = self._was_blocked = self._was_resized = False
        for formula in self.array_formulas:
            self.grids[formula.sheet].fill(formula.extent, None)
        for formula in self.array_formulas:
            self.grids[formula.sheet].fill(self.extent(formula), formula)
        for formula in reversed(self.formulas):  # from the bottom, so that a column is lengthened once
            try:
                self.grids[formula.sheet].columns[formula.column][formula.row] = formula
            except LookupError:
                self.grids[formula.sheet].put(formula.row, formula.column, formula)
        for (sheet, row, column), value in self.inputs.items():
            self.grids[sheet].put(row, column, value)

    def run(
        self,
        wanted: Sequence[Formula] | None = None,
        progress: Progress | None = None,
        stand_in: StandIn | None = None,
    ) -> None:
        """By default every formula. `progress` gets (done, total).

        A refusal ends the run, unless there is a `stand_in`. Where that gives None, the formula is left out,
        and so are those that read it.
        """
        self._stand_in = stand_in
        for _ in range(MAX_PASSES):
            self._progress, sizes = progress, dict(self.spills)
            self._was_late = self._was_blocked = self._was_resized = False
            _calculating(lambda: self._pass(self.formulas if wanted is None else wanted))
            if not (self._was_late or (self._was_blocked and self._was_resized)):
                return
            self._start()
        unsettled = next(formula for formula, box in self.spills.items() if sizes.get(formula) != box)
        raise ActuarialError(f"{unsettled.address}: the size of its spill never settles: fix the size")

    def _pass(self, wanted: Sequence[Formula]) -> None:
        self._finish(self._spilling)  # first, since their sizes are not known until then
        self._finish(wanted)
        for self.turn in (Turn.RANDOM, Turn.REPORTS):
            self._finish(list(self.volatile))

    def _finish(self, formulas: Iterable[Formula]) -> None:
        grids, waiting = self.grids, self._waiting
        waiting.clear()
        for formula in formulas:
            if grids[formula.sheet].columns[formula.column][formula.row] is not formula:
                continue
            waiting[formula] = None
            while waiting:
                self._most_waiting = len(waiting) + _NESTED_CELLS
                try:
                    self._calculate(formula if len(waiting) == 1 else next(reversed(waiting)))
                    waiting.popitem()
                except _TooDeepError:
                    continue
                except TooEarlyError as early:
                    self.volatile |= dict.fromkeys(waiting, early.turn)
                    waiting.clear()
                except (UnsupportedError, RecursionError) as error:
                    if not self._stand_in:
                        address = next(reversed(waiting)).address
                        raise RefusedFormulaError(f"{address}: {_reason(error)}") from None
                    self.refused |= dict.fromkeys(waiting, _reason(error))
                    waiting.clear()

    def _need(self, formula: Formula) -> None:
        waiting = self._waiting
        if formula in self.refused:
            raise UnsupportedError(self.refused[formula])
        if formula in self.volatile:
            self.wait_for(self.volatile[formula])
        if formula in waiting:
            loop = list(waiting)[list(waiting).index(formula) :]
            shown = [*(each.address for each in loop[:5]), *["..."] * (len(loop) > 5), formula.address]
            reason = f"circular reference ({' > '.join(shown)}); iterative calculation is not supported"
            self.refused |= dict.fromkeys(loop, reason)
            raise UnsupportedError(reason)
        waiting[formula] = None
        if len(waiting) > self._most_waiting:
            raise _TooDeepError
        self._calculate(formula)
        waiting.popitem()

    def _context(self, formula: Formula) -> Context:
        mode = Mode.INTERSECT if formula.kind == "plain" else Mode.ARRAY
        return Context(formula.sheet, formula.sheet, mode, formula.shape.uses > 1)

    def _step(self, formula: Formula) -> Callable[[Frame], Plain]:
        steps = self._plain_steps if formula.kind == "plain" else self._array_steps
        step = steps.get(formula.shape) or self.compiler.formula(formula.shape.tree, self._context(formula))
        if formula.shape.uses > 1 or self._keeps_all_steps:
            steps[formula.shape] = step
        return step

    def _calculate(self, formula: Formula) -> None:
        is_plain = formula.kind == "plain"
        try:
            step = (is_plain and self._plain_steps.get(formula.shape)) or self._step(formula)
            value = step(Frame(self, formula))
            if formula in self.refused:  # it has turned out to be part of a circular reference
                raise UnsupportedError(self.refused[formula])
        except (UnsupportedError, RecursionError) as error:
            is_own = next(reversed(self._waiting)) is formula
            value = self._stand_in(formula, _reason(error)) if self._stand_in and is_own else None
            if value is None:
                raise
            self.refused[formula] = _reason(error)
        grid = self.grids[formula.sheet]
        if is_plain:
            if type(value) is Array:
                self._about_to_fill(formula, value)
                value = value.cell(0, 0)
                self.unspilled.append(formula)
            grid.columns[formula.column][formula.row] = 0.0 if value is None else value
        else:
            self._about_to_fill(formula, value)
            if formula.kind == "dynamic":
                value = self._resize(formula, value, grid)
            box = self.extent(formula)
            grid.put_all(
                box, [0.0 if cell is None else cell for cell in fitted(value, box.height, box.width)]
            )
        if self._progress:
            self._done += 1
            if not self._done % _PROGRESS_STEP:
                self._progress(min(self._done, len(self.formulas)), len(self.formulas))

    def _about_to_fill(self, formula: Formula, value: Plain) -> None:
        """The last chance to put off an array, or an array formula."""

    def _resize(self, formula: Formula, value: Plain, grid: Grid) -> Plain:
        row, column, before = formula.row, formula.column, self.extent(formula)
        box = anchor = Box(row, column, row, column)
        if isinstance(value, Array) and value.height * value.width > 1:
            box = Box(row, column, row + value.height - 1, column + value.width - 1)
            if not grid.is_free(box, formula):
                box, value, self._was_blocked = anchor, BLOCKED, True
        if box != before:
            for index in range(before.left, before.right + 1):
                cells = grid.columns[index]
                kept = cells[before.top : before.bottom + 1]
                cells[before.top : before.bottom + 1] = [None if cell is formula else cell for cell in kept]
            self._was_late |= grid.may_have_read(box, before)
            self._was_resized = True
            self.spills[formula] = box
        return value

    def spill(self, anchor: Area) -> Value:
        """What `A1#` refers to."""
        formula = anchor.grid.sheet.formulas.get((anchor.top, anchor.left))
        value = anchor.cell(0, 0)
        if formula is None or (formula.sheet, formula.row, formula.column) in self.inputs or value is BLOCKED:
            return BAD_REFERENCE
        if formula.kind == "plain":
            raise UnsupportedError(
                f"{formula.address}# refers to a formula that is not stored as one that spills: "
                "enter that formula again in Excel 365"
            )
        return Area(anchor.grid, *self.extent(formula))

    def what_if(self, formula: Formula, row_input: Value, column_input: Value) -> Value:
        raise UnsupportedError(MISPLACED_TABLE)

    def gathered(self, frame: Frame, name: str, arguments: list[Value]) -> Scalar:
        """The value of a call of the add-in, if it was found together with others."""
        return None

    def wait_for(self, turn: Turn) -> None:
        """Puts off the formula at hand, and those that read it, until those of earlier turns are done."""
        if turn > self.turn:
            raise TooEarlyError(turn)

    def value(self, sheet: Sheet, row: int, column: int) -> Scalar:
        return self.grids[sheet].cell(row, column)

    def extent(self, formula: Formula) -> Box:
        """The cells that a formula fills now."""
        return self.spills.get(formula) or formula.extent

    def evaluate(self, formula: Formula, text: str) -> Value:
        """An expression as if it stood in this formula's place. A reference stays one."""

        def value() -> Value:
            step = self.compiler.step(parse(text, formula.row, formula.column), self._context(formula))
            return step(Frame(self, formula))

        return self.attempt(formula.address, value)

    @staticmethod
    def attempt(subject: str, work: Callable[[], Result]) -> Result:
        """Work outside the run itself, with what is unsupported refused in the subject's name."""
        try:
            return _calculating(work)
        except UnsupportedError as error:
            is_named = str(error).startswith(subject)
            raise ActuarialError(str(error) if is_named else f"{subject}: {error}") from None
