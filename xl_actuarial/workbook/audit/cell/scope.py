"""Where a part of a formula stands: its cell and its LET variables, and so what it means and gives."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.functions import DECLARATIONS
from xl_actuarial.spreadsheet.calculation import Calculation
from xl_actuarial.spreadsheet.compiler.context import Context
from xl_actuarial.spreadsheet.formula import syntax
from xl_actuarial.spreadsheet.formula.addresses import LAST_ROW, Position
from xl_actuarial.spreadsheet.formula.references import Cells
from xl_actuarial.spreadsheet.formula.syntax import Node
from xl_actuarial.spreadsheet.formula.values import FormulaError, Plain, UnsupportedError
from xl_actuarial.spreadsheet.runtime.areas import Area
from xl_actuarial.spreadsheet.runtime.frame import Frame, Mode
from xl_actuarial.spreadsheet.xlsx import resolving
from xl_actuarial.spreadsheet.xlsx.book import Formula, Shape
from xl_actuarial.workbook.addin import AddinCall
from xl_actuarial.workbook.audit.call.call_sheet import AUDITED
from xl_actuarial.workbook.audit.cell.spelling import shown

# Ours, but they describe an input and value nothing, so their results are taken as given.
TABLES_AND_CURVES = frozenset({"YIELD_CURVE", "MORTALITY_TABLE", "TABLE_INFO", "LIST_TABLES"})
DESCRIPTIVE = TABLES_AND_CURVES | {"AGE_AT"}

MAX_INPUT_CELLS = 20_000
_MOST_FORMULAS = 200  # in a range that is followed


class Meaning(NamedTuple):
    """What a variable, a defined name or a followed reference stands for."""

    tree: Node
    scope: "Scope"
    functions: frozenset[str]  # ours, that it calls
    cells: "Followed | None" = None  # of a range


class Followed(NamedTuple):
    """A range, and the formulas of those of its cells that can be audited, by their offsets."""

    area: Area
    meanings: dict[Position, Meaning]


@dataclass(frozen=True)
class Reach:
    """How far references are followed from a cell that makes no call of its own."""

    cells: int = 0  # one after another
    takes_ranges: bool = False
    # What has been found already, by where it is and how much farther the search went from there.
    met: dict[tuple[Formula, Position, int], Meaning] = field(default_factory=dict)
    ranges: dict[object, dict[Position, Meaning]] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Scope:
    calculation: Calculation
    formula: Formula
    offset: tuple[int, int]  # of the cell, down and across the range that the formula fills
    reach: Reach = field(default_factory=Reach)
    variables: tuple[tuple[syntax.Name, Meaning], ...] = ()
    _meanings: dict[Node, Meaning | None] = field(default_factory=dict)

    @classmethod
    def of_cell(cls, calculation: Calculation, cell: Area) -> "Scope | None":
        """None for a cell that no formula fills."""
        formulas, row, column = cell.grid.sheet.formulas, cell.top, cell.left
        filling = (
            each
            for each in calculation.array_formulas
            if each.sheet is cell.grid.sheet and calculation.extent(each).holds(row, column)
        )
        formula = formulas.get((row, column)) or next(filling, None)
        return cls(calculation, formula, (row - formula.row, column - formula.column)) if formula else None

    def looked_up(self) -> "Scope | None":
        """The cell that this one merely shows, as by INDEX, if that cell calls us and this one does not."""
        calculation, tree = self.calculation, self.formula.shape.tree
        if self.formula.kind != "plain" or not isinstance(tree, syntax.Call) or self.functions(tree):
            return None
        cell = calculation.evaluate(self.formula, self.shown(tree))
        scope = Scope.of_cell(calculation, cell) if isinstance(cell, Area) and cell.is_cell else None
        return scope if scope and scope.is_calculated and calculation.calls_addin(scope.formula) else None

    @property
    def is_calculated(self) -> bool:
        """One that only keeps its stored value is taken as given."""
        return self.formula not in self.calculation.refused

    @property
    def position(self) -> Position:
        return self.formula.row + self.offset[0], self.formula.column + self.offset[1]

    @property
    def own_functions(self) -> frozenset[str]:
        return self.functions(self.formula.shape.tree)

    def reaching(self, reach: Reach) -> "Scope":
        makes_calls = bool(self.own_functions - DESCRIPTIVE)
        return self if makes_calls else Scope(self.calculation, self.formula, self.offset, reach)

    def with_variable(self, name: syntax.Name, tree: Node) -> "Scope":
        return replace(self, variables=(*self.variables, (name, self._bound(tree))))

    def shown(self, node: Node) -> str:
        return shown(node, self.formula.row, self.formula.column)

    def place(self, height: int, width: int) -> tuple[int, int]:
        """Where the cell falls in an array, whose single row or column repeats."""
        return self.offset[0] if height > 1 else 0, self.offset[1] if width > 1 else 0

    def value(self, node: Node, whole: bool) -> Plain:
        alone = self.alone(node, whole)
        mode = Mode.INTERSECT if alone.kind == "plain" else Mode.ARRAY
        step = self.calculation.compiler.operand(
            alone.shape.tree, Context(alone.sheet, alone.sheet, mode, False)
        )
        value: Plain = step(Frame(self.calculation, alone))
        return value

    def call_made(self, node: syntax.Call, whole: bool) -> AddinCall:
        calls: list[AddinCall] = self.calculation.addin_calls(self.alone(node, whole))
        return calls[-1]

    def functions(self, node: Node) -> frozenset[str]:
        """Our functions that `node` calls, itself or through what it refers to."""
        found: set[str] = set()
        for each in syntax.walk(node):
            if meaning := self.meaning(each):
                found |= meaning.functions
            elif isinstance(each, syntax.Call) and each.name in DECLARATIONS:
                found.add(each.name)
        return frozenset(found)

    def meaning(self, node: Node) -> Meaning | None:
        """For a call, that of the LAMBDA that it names."""
        if isinstance(node, syntax.Call) and node.name == "ANCHORARRAY":
            return self._precedent(node)
        if isinstance(node, syntax.Call):
            meaning = self.meaning(syntax.Name(node.spelling))
            is_lambda = meaning and isinstance(meaning.tree, syntax.Call) and meaning.tree.name == "LAMBDA"
            return meaning if is_lambda else None
        if not isinstance(node, syntax.Name | Cells):
            return None
        for name, variable in reversed(self.variables):
            if isinstance(node, syntax.Name) and syntax.function_name(node.text) == syntax.function_name(
                name.text
            ):
                return variable
        if node not in self._meanings:
            self._meanings[node] = None  # a LAMBDA may call itself
            self._meanings[node] = self._precedent(node) or self._definition(node)
        return self._meanings[node]

    def _definition(self, node: syntax.Name | Cells) -> Meaning | None:
        if isinstance(node, Cells):
            return None
        try:
            defined = resolving.defined_name(self.calculation.book, node.text, self.formula.sheet)
        except (FormulaError, UnsupportedError):  # as for the add-in's path before a call
            return None
        if not (defined and defined.text):
            return None
        return replace(self, variables=())._bound(syntax.parse(defined.text))

    def _precedent(self, node: Node) -> Meaning | None:
        """The formulas of the cells that `node` refers to, if any can be audited."""
        area = self.calculation.evaluate(self.formula, self.shown(node)) if self.reach.cells else None
        if not isinstance(area, Area):
            return None
        if area.is_cell:
            return self._followed(area)
        if area.bottom == LAST_ROW:
            used = max(map(len, area.grid.columns.values()), default=0)
            area = area.part(0, 0, max(used - area.top, 2), area.width)
        if not self.reach.takes_ranges or area.height * area.width > MAX_INPUT_CELLS:
            return None
        if (key := (area.key, self.reach.cells)) not in self.reach.ranges:
            self.reach.ranges[key] = self._followed_in(area, self.shown(node))
        meanings = self.reach.ranges[key]
        functions = frozenset[str]().union(*(each.functions for each in meanings.values()))
        return Meaning(node, self, functions, Followed(area, meanings)) if meanings else None

    def _followed_in(self, area: Area, text: str) -> dict[Position, Meaning]:
        calculation, sheet = self.calculation, area.grid.sheet
        arrays = (calculation.extent(each) for each in calculation.array_formulas if each.sheet is sheet)
        filled = {cell for extent in arrays if (box := extent.overlap(area.box)) for cell in box.cells()}
        filled.update(cell for cell in area.box.cells() if cell in sheet.formulas)
        meanings: dict[Position, Meaning] = {}
        for offsets in sorted((row - area.top, column - area.left) for row, column in filled):
            cell = area.part(*offsets, 1, 1)
            if isinstance(cell.cell(0, 0), float) and (meaning := self._followed(cell)):
                meanings[offsets] = meaning
            if len(meanings) > _MOST_FORMULAS:
                raise ActuarialError(
                    f"{text[:60]} holds over {_MOST_FORMULAS} values to rebuild: audit a few"
                )
        return meanings

    def _followed(self, cell: Area) -> Meaning | None:
        scope = Scope.of_cell(self.calculation, cell)
        if not (scope and scope.is_calculated):
            return None
        is_number = isinstance(cell.cell(0, 0), float)  # a flag or a status may rest on every call there is
        reach = replace(self.reach, cells=self.reach.cells - 1 if is_number else 0)
        if (key := (scope.formula, scope.offset, reach.cells)) not in reach.met:
            reach.met[key] = scope.reaching(reach)._bound(scope.formula.shape.tree)
        valuations = reach.met[key].functions - DESCRIPTIVE
        return reach.met[key] if valuations and valuations <= AUDITED else None

    def _bound(self, tree: Node) -> Meaning:
        return Meaning(tree, self, self.functions(tree))

    def alone(self, node: Node, whole: bool) -> Formula:
        """A formula of just this part, in the same cell."""
        pairs = [part for name, meaning in self.variables for part in (name, meaning.tree)]
        tree = syntax.Call("LET", (*pairs, node)) if pairs else node
        return replace(self.formula, shape=Shape((), tree), kind="array" if whole else self.formula.kind)
