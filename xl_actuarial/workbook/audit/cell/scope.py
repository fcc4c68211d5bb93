"""Where a part of a formula stands: its cell and its LET variables, and so what it means and gives."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

from xl_actuarial.functions import DECLARATIONS
from xl_actuarial.spreadsheet.calculation import Calculation
from xl_actuarial.spreadsheet.compiler.context import Context
from xl_actuarial.spreadsheet.formula import syntax
from xl_actuarial.spreadsheet.formula.references import Cells
from xl_actuarial.spreadsheet.formula.syntax import Node
from xl_actuarial.spreadsheet.formula.values import FormulaError, Plain, UnsupportedError
from xl_actuarial.spreadsheet.runtime.areas import Area
from xl_actuarial.spreadsheet.runtime.frame import Frame, Mode
from xl_actuarial.spreadsheet.xlsx import resolving
from xl_actuarial.spreadsheet.xlsx.book import Formula, Shape
from xl_actuarial.workbook.addin import AddinCall
from xl_actuarial.workbook.audit.call.restatement import AUDITED
from xl_actuarial.workbook.audit.cell.spelling import shown

# Ours, but they describe an input and value nothing, so their results are taken as given.
DESCRIPTIVE = frozenset({"AGE_AT", "YIELD_CURVE", "MORTALITY_TABLE", "TABLE_INFO", "LIST_TABLES"})


class Meaning(NamedTuple):
    """What a variable, a defined name or a followed reference stands for."""

    tree: Node
    scope: "Scope"
    functions: frozenset[str]  # ours, that it calls


@dataclass(frozen=True, eq=False)
class Scope:
    calculation: Calculation
    formula: Formula
    offset: tuple[int, int]  # of the cell, down and across the range that the formula fills
    follows_references: bool = False
    variables: tuple[tuple[syntax.Name, Meaning], ...] = ()
    _meanings: dict[Node, Meaning | None] = field(default_factory=dict)

    @classmethod
    def of_cell(cls, calculation: Calculation, cell: Area) -> "Scope | None":
        """None for a cell that no formula fills."""
        formulas, row, column = cell.grid.sheet.formulas, cell.top, cell.left
        filling = (each for each in formulas.values() if calculation.extent(each).holds(row, column))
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

    def with_variable(self, name: syntax.Name, tree: Node) -> "Scope":
        return replace(self, variables=(*self.variables, (name, self._bound(tree))))

    def shown(self, node: Node) -> str:
        return shown(node, self.formula.row, self.formula.column)

    def place(self, height: int, width: int) -> tuple[int, int]:
        """Where the cell falls in an array, whose single row or column repeats."""
        return self.offset[0] if height > 1 else 0, self.offset[1] if width > 1 else 0

    def value(self, node: Node, whole: bool) -> Plain:
        alone = self._alone(node, whole)
        mode = Mode.INTERSECT if alone.kind == "plain" else Mode.ARRAY
        step = self.calculation.compiler.operand(
            alone.shape.tree, Context(alone.sheet, alone.sheet, mode, False)
        )
        value: Plain = step(Frame(self.calculation, alone))
        return value

    def call_made(self, node: syntax.Call, whole: bool) -> AddinCall:
        calls: list[AddinCall] = self.calculation.addin_calls(self._alone(node, whole))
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

    def _precedent(self, node: syntax.Name | Cells) -> Meaning | None:
        """The formula of the one cell that `node` refers to, if that can be audited."""
        cell = self.calculation.evaluate(self.formula, self.shown(node)) if self.follows_references else None
        scope = Scope.of_cell(self.calculation, cell) if isinstance(cell, Area) and cell.is_cell else None
        meaning = scope._bound(scope.formula.shape.tree) if scope and scope.is_calculated else None
        valuations = meaning.functions - DESCRIPTIVE if meaning else None
        return meaning if valuations and valuations <= AUDITED else None

    def _bound(self, tree: Node) -> Meaning:
        return Meaning(tree, self, self.functions(tree))

    def _alone(self, node: Node, whole: bool) -> Formula:
        """A formula of just this part, in the same cell."""
        pairs = [part for name, meaning in self.variables for part in (name, meaning.tree)]
        tree = syntax.Call("LET", (*pairs, node)) if pairs else node
        return replace(self.formula, shape=Shape((), tree), kind="array" if whole else self.formula.kind)
