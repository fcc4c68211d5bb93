"""The values that a part of a formula can take: in any branch, from any row of a lookup, under any choice.

It errs towards too many. Typed cells count at today's values, and leave a mark that they may be changed.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from functools import cache, partial
from itertools import islice, product
from math import prod
from typing import Any, NamedTuple

from xl_actuarial.common.errors import ActuarialError, CellError
from xl_actuarial.functions import Bound
from xl_actuarial.spreadsheet.calculation import Calculation
from xl_actuarial.spreadsheet.compiler.context import Context
from xl_actuarial.spreadsheet.excel_functions import FUNCTIONS
from xl_actuarial.spreadsheet.formula.addresses import Box
from xl_actuarial.spreadsheet.formula.references import Cells
from xl_actuarial.spreadsheet.formula.syntax import (
    Application,
    Call,
    Constant,
    Gap,
    Name,
    Node,
    Operation,
    function_name,
    parse,
)
from xl_actuarial.spreadsheet.formula.values import Array, FormulaError, UnsupportedError
from xl_actuarial.spreadsheet.runtime.areas import Area, Value, plain
from xl_actuarial.spreadsheet.runtime.frame import Frame, Mode
from xl_actuarial.spreadsheet.xlsx import resolving
from xl_actuarial.spreadsheet.xlsx.book import DefinedName, Formula, Shape, Sheet
from xl_actuarial.workbook.reach.drop_downs import drop_downs
from xl_actuarial.workbook.reach.placing import Written, placing

MAX_COMBINATIONS = 300  # of the values that one function or operator joins
_MAX_CHAIN = 40  # of cells that are followed, one behind the other
_MAX_STEPS = 20_000  # for one formula, since LAMBDAs that call each other twice would double them each time

# The arguments that each of these may hand on, whole or in part.
_HANDED_ON = {
    **dict.fromkeys(("IF", "CHOOSE"), slice(1, None)),
    **dict.fromkeys(("IFERROR", "IFNA", "VSTACK", "HSTACK"), slice(None)),
    **dict.fromkeys(("INDEX", "FILTER", "SORT", "SORTBY", "UNIQUE", "TAKE", "DROP", "SINGLE"), slice(1)),
    **dict.fromkeys(("TRANSPOSE", "TOCOL", "TOROW", "CHOOSECOLS", "CHOOSEROWS"), slice(1)),
    "IFS": slice(1, None, 2),
    "LOOKUP": slice(-1, None),
    "XLOOKUP": slice(2, 4),
}


class Mark(Enum):
    ANY_TEXT = auto()  # a typed text, or one that is built from anything typed
    ANY_NUMBER = auto()


Values = frozenset[Any]  # scalars, marks, and as an Array each block that holds numbers


@dataclass(frozen=True, eq=False)
class Surroundings:
    """Where a part of a formula stands."""

    formula: Formula
    scope: Sheet | None  # whose defined names come first
    variables: Mapping[str, Sequence["Subformula"]] = field(default_factory=dict)
    inside: frozenset[DefinedName] = frozenset()


class Subformula(NamedTuple):
    node: Node
    around: Surroundings


class Reach:
    """For a calculation that has been run."""

    def __init__(self, calculation: Calculation) -> None:
        self._calculation, self._book = calculation, calculation.book
        self._drop_downs = cache(lambda sheet: list(drop_downs(calculation, sheet)))
        self._tree = cache(_tree)
        self._of_boxes: dict[tuple[Sheet, Box], Values] = {}
        self._of_formulas: dict[Formula, Values] = {}
        self._spilled = {
            (each.sheet, *position): each
            for each in calculation.array_formulas
            for position in calculation.extent(each).cells()
        }
        self._chain = self._steps = 0
        self._moves = False  # whether anything that was looked at would be another cell in another row

    def calls(self, formulas: Iterable[Formula]) -> Iterator[tuple[Formula, Bound]]:
        """The calls that each may make. An argument that may be a table or its options has its `Values`."""
        alike: dict[Shape, list[Bound]] = {}
        for formula in formulas:
            if (found := alike.get(formula.shape)) is None:
                self._moves, self._steps = False, 0
                whole = Subformula(formula.shape.tree, Surroundings(formula, formula.sheet))
                found = self._calculation.attempt("", partial(list, map(self._bound, self._calls_in(whole))))
                if not self._moves:
                    alike[formula.shape] = found
            yield from ((formula, each) for each in found)

    def _bound(self, part: Subformula) -> Bound:
        call, around = part
        assert isinstance(call, Call)
        placed = placing(call.name, call.arguments)

        def values(given: Any) -> Values:
            if isinstance(given, Written):
                return self._values(Subformula(call.arguments[given.position], around))
            return frozenset([given])

        return placed.replaced(
            values(given) if each.whole or each.name == "options" else None for each, given in placed.pairs()
        )

    def _calls_in(self, whole: Subformula) -> Iterator[Subformula]:
        waiting = [whole]
        while waiting:
            node, around = part = waiting.pop()
            if self._is_ours(part):
                yield part
            if not self._variable(part):
                waiting += self._meaning(part) or ()
            if not isinstance(node, Call | Application | Operation):
                continue
            name, parts = getattr(node, "name", ""), [Subformula(each, around) for each in node.arguments]
            if name == "LET":
                waiting += _assigned(part)
            elif name != "LAMBDA":  # whose body is reached where it is called
                waiting += parts + self._applied(parts)

    def _is_ours(self, part: Subformula) -> bool:
        node = part.node
        is_known = isinstance(node, Call) and node.name in self._calculation.addin.functions
        return is_known and not self._variable(part) and not self._defined(part)

    def _variable(self, part: Subformula) -> bool:
        return isinstance(part.node, Name) and function_name(part.node.text) in part.around.variables

    def _defined(self, part: Subformula) -> DefinedName | None:
        node = part.node
        if isinstance(node, Name) or (isinstance(node, Call) and node.name not in FUNCTIONS):
            with suppress(FormulaError, UnsupportedError):
                text = node.text if isinstance(node, Name) else node.spelling
                return resolving.defined_name(self._book, text, part.around.scope)
        return None

    def _meaning(self, part: Subformula) -> Sequence[Subformula] | None:
        """What a name, a LET or the call of a LAMBDA stands for. None for anything else."""
        node, around = part
        self._steps += 1
        if self._steps > _MAX_STEPS:
            return None
        if isinstance(node, Name):
            if self._variable(part):
                return around.variables[function_name(node.text)]
            if not (defined := self._defined(part)):
                return None
            inner = Surroundings(around.formula, defined.sheet, {}, around.inside | {defined})
            return [] if defined in around.inside else [Subformula(self._tree(defined.text), inner)]
        if isinstance(node, Call) and node.name == "LET" and node.arguments:
            return _assigned(part)[-1:]
        if isinstance(node, Application):
            target = node.target
        elif isinstance(node, Call) and (node.name in around.variables or self._defined(part)):
            target = Name(node.spelling)
        else:
            return None
        given = [[Subformula(each, around)] for each in node.arguments]
        return [_body(each, given) for each in self._lambdas(Subformula(target, around))]

    def _lambdas(self, part: Subformula) -> list[Subformula]:
        if isinstance(part.node, Call) and part.node.name == "LAMBDA":
            return [part] if part.node.arguments else []
        meaning = self._meaning(part) if isinstance(part.node, Name) else None
        return [found for each in meaning or () for found in self._lambdas(each)]

    def _applied(self, arguments: Sequence[Subformula]) -> list[Subformula]:
        """The body of the LAMBDA that MAP or its kin are given, where a variable may be any of the rest."""
        functions = self._lambdas(arguments[-1]) if arguments[1:] else []
        return [_body(each, [arguments[:-1]] * len(arguments)) for each in functions]

    def _values(self, part: Subformula) -> Values:
        node, around = part
        if isinstance(node, Cells):
            self._moves |= node.moves
        elif isinstance(node, Name):
            self._moves |= "[" in node.text
        if (meaning := self._meaning(part)) is not None:
            return self._of_any(meaning)
        if not isinstance(node, Call | Operation):
            return self._of_value(self._today(part))
        name = node.name if isinstance(node, Call) else node.symbols[0]
        parts = [Subformula(each, around) for each in node.arguments]
        if name == "INDEX" and parts[2:] and (column := self._line_of(parts[0], parts[2].node, is_row=False)):
            return self._of_value(column)
        if name == "()" or name in _HANDED_ON:
            return self._of_any(parts[_HANDED_ON.get(name, slice(None))])
        if name == "SWITCH":
            return self._of_any(parts[2::2] + parts[-1:])
        if name in ("VLOOKUP", "HLOOKUP") and parts[2:]:
            return self._looked_up(name, parts[1], parts[2].node)
        if self._is_ours(part):
            return frozenset() if name == "MORTALITY_TABLE" else self._of_value(self._today(part))
        return self._of_any(self._applied(parts)) or self._worked_out(node, parts, around)

    def _of_any(self, parts: Iterable[Subformula]) -> Values:
        found = list(map(self._values, parts))
        return found[0] if len(found) == 1 else frozenset().union(*found)

    def _looked_up(self, name: str, cells: Subformula, index: Node) -> Values:
        if line := self._line_of(cells, index, is_row=name == "HLOOKUP"):
            return self._of_value(line)
        found = self._values(cells)
        return found | {Mark.ANY_TEXT} if Mark.ANY_NUMBER in found else found

    def _line_of(self, cells: Subformula, index: Node, is_row: bool) -> Area | None:
        """The one column or row of a range that a lookup can give, where its number is written out."""
        if not (isinstance(index, Constant) and isinstance(index.value, float) and index.value >= 1):
            return None
        while len(meaning := self._meaning(cells) or ()) == 1:
            cells = meaning[0]
        if not (isinstance(cells.node, Cells | Name) and isinstance(area := self._today(cells), Area)):
            return None
        self._moves |= isinstance(cells.node, Cells) and cells.node.moves
        offset = int(index.value) - 1
        line = area.part(offset, 0, 1, area.width) if is_row else area.part(0, offset, area.height, 1)
        return line if area.box.overlap(line.box) else None

    def _worked_out(self, node: Call | Operation, parts: list[Subformula], around: Surroundings) -> Values:
        """The function or operator over each combination of its arguments' values, and as it stands."""
        given = list(map(self._values, parts))
        is_typed = any(mark in each for each in given for mark in Mark)
        self._moves |= isinstance(node, Call) and node.name in ("ROW", "COLUMN", "INDIRECT")
        options = [
            self._options(node, place, *each) for place, each in enumerate(zip(parts, given, strict=True))
        ]
        is_typed |= prod(map(len, options)) > MAX_COMBINATIONS
        combinations = [node.arguments, *islice(product(*options), MAX_COMBINATIONS)]
        results = [self._today(Subformula(replace(node, arguments=each), around)) for each in combinations]
        found = frozenset().union(*map(self._of_value, results))
        if not is_typed:
            return found
        is_text = any(type(each) is str or (type(each) is Area and each.is_cell) for each in results)
        is_text |= isinstance(node, Operation) and "&" in node.symbols
        return found | {Mark.ANY_TEXT if is_text else Mark.ANY_NUMBER}

    def _options(self, node: Call | Operation, place: int, part: Subformula, values: Values) -> list[Node]:
        """A range that is taken whole stays as it is."""
        is_whole = isinstance(node, Operation) and node.symbols[0] in ":, "
        if isinstance(node, Call):
            is_whole = node.name not in ("CONCAT", "TEXTJOIN") or isinstance(_cells(self._today(part)), Array)
            with suppress(KeyError, UnsupportedError):
                is_whole &= FUNCTIONS[node.name].parameters(len(node.arguments))[place].is_whole
        cells = sorted((each for each in values if not isinstance(each, Mark | Array)), key=repr)
        return [part.node] if is_whole or isinstance(part.node, Gap) or not cells else [*map(Constant, cells)]

    def _today(self, part: Subformula) -> Value:
        node, around = part
        if isinstance(node, Constant):
            return node.value
        calculation, context = (
            self._calculation,
            Context(around.formula.sheet, around.scope, Mode.ARRAY, False),
        )
        try:
            return calculation.compiler.step(node, context)(Frame(calculation, around.formula))
        except (UnsupportedError, ActuarialError):
            return CellError("#VALUE!")

    def _of_value(self, value: Value) -> Values:
        if isinstance(value, Area):
            key = value.grid.sheet, value.box
            if key not in self._of_boxes:
                self._of_boxes[key] = self._of_cells(value)
            return self._of_boxes[key]
        cells = value.head if isinstance(value, Array) else [value]
        return frozenset(cell for cell in cells if isinstance(cell, str | float | bool | None))

    def _of_cells(self, area: Area) -> Values:
        sheet, cells = area.grid.sheet, area.array()
        lists = [each for each in self._drop_downs(sheet) if any(map(area.box.overlap, each.boxes))]
        found = {*self._of_value(cells), *(choice for each in lists for choice in each.choices)}
        is_block = min(area.height, area.width) > 1 and float in map(type, cells.head)
        found.update([cells] * is_block)
        for place, cell in enumerate(cells.head):
            position = area.top + place // area.width, area.left + place % area.width
            if formula := sheet.formulas.get(position) or self._spilled.get((sheet, *position)):
                is_figure = type(cell) is float and not area.is_cell
                found |= {Mark.ANY_NUMBER} if is_figure else self._of_formula(formula)
            elif not any(box.holds(*position) for each in lists for box in each.boxes):
                is_text = area.is_cell or (type(cell) is str and not is_block)
                found.add(Mark.ANY_TEXT if is_text else Mark.ANY_NUMBER)
        return frozenset(found)

    def _of_formula(self, formula: Formula) -> Values:
        if formula not in self._of_formulas:
            self._of_formulas[formula] = frozenset([Mark.ANY_TEXT])  # in a loop, or too far back
            if self._chain < _MAX_CHAIN:
                outer, self._steps = (self._moves, self._steps), 0
                self._chain += 1
                whole = Subformula(formula.shape.tree, Surroundings(formula, formula.sheet))
                self._of_formulas[formula] = self._values(whole)
                self._chain -= 1
                self._moves, self._steps = outer
        return self._of_formulas[formula]


def _tree(text: str) -> Node:
    try:
        return parse(text)
    except UnsupportedError:
        return Gap()


def _cells(value: Value) -> Value:
    return plain(value) if isinstance(value, Area | Array) else value


def _with(around: Surroundings, variable: Node, meaning: Sequence[Subformula]) -> Surroundings:
    name = function_name(variable.text.strip("[]")) if isinstance(variable, Name) else ""
    return replace(around, variables={**around.variables, name: meaning})


def _assigned(let: Subformula) -> list[Subformula]:
    """Each value that a LET names, and last its result."""
    node, around = let
    assert isinstance(node, Call)
    parts = []
    for variable, value in zip(node.arguments[:-1:2], node.arguments[1::2], strict=False):
        parts.append(Subformula(value, around))
        around = _with(around, variable, parts[-1:])
    return parts + [Subformula(each, around) for each in node.arguments[-1:]]


def _body(function: Subformula, given: Sequence[Sequence[Subformula]]) -> Subformula:
    node, around = function
    assert isinstance(node, Call)
    for place, variable in enumerate(node.arguments[:-1]):
        around = _with(around, variable, given[place] if place < len(given) else ())
    return Subformula(node.arguments[-1], around)
