"""A cell's formula taken apart: its calls, the values around them, and a native formula that joins them."""

import re
from dataclasses import dataclass, replace

from xl_actuarial.common.errors import ActuarialError, CellError
from xl_actuarial.functions import DECLARATIONS, resolve_arguments
from xl_actuarial.spreadsheet.formula import syntax
from xl_actuarial.spreadsheet.formula.syntax import Node
from xl_actuarial.spreadsheet.formula.values import NOT_FOUND, Array, Scalar
from xl_actuarial.spreadsheet.xlsx.book import Formula
from xl_actuarial.workbook.addin import AddinCall
from xl_actuarial.workbook.audit.call.call_sheet import AUDITED, AuditedCall
from xl_actuarial.workbook.audit.cell.pasted import Filled, calls_behind
from xl_actuarial.workbook.audit.cell.scope import (
    DESCRIPTIVE,
    MAX_INPUT_CELLS,
    TABLES_AND_CURVES,
    Followed,
    Reach,
    Scope,
)
from xl_actuarial.workbook.audit.cell.spelling import joined
from xl_actuarial.workbook.audit.page import OfArrays

MAX_CALLS = 50
MAX_FORMULA_LENGTH = 8_192  # Excel's

# Each cell of their result depends only on the same cell of their arguments.
_CELL_BY_CELL = frozenset(
    {"IF", "IFS", "IFERROR", "IFNA", "CHOOSE", "SWITCH", "NOT", "ISNUMBER", "ISERROR", "ISNA", "TEXT"}
    | {"ABS", "INT", "TRUNC", "ROUND", "ROUNDUP", "ROUNDDOWN", "SQRT", "POWER", "EXP", "LN"}
)
_RANGE_OPERATORS = frozenset(":, ")
_WORD = re.compile(r"[A-Za-z]\w{0,40}", re.ASCII)
_PHRASE = re.compile(r"[\w .,:%/-]{0,60}")


@dataclass(frozen=True)
class Part:
    """Something that the native formula refers to by `name`."""

    name: str
    text: str
    cells: list[list[AuditedCall | Scalar]]

    @property
    def size(self) -> int:
        return len(self.cells) * len(self.cells[0])


class Outline:
    def __init__(self, scope: Scope) -> None:
        self.formula = scope.formula
        self.inputs: list[Part] = []
        self.calls: list[Part] = []
        self.ranges: list[Part] = []  # whose cells are formulas of the other parts
        self._calculation = scope.calculation
        self._cells: set[Filled] = {(scope.formula, scope.position)}  # whose formulas are rebuilt
        self._pasted: list[Formula] = []
        self._pasted_calls: list[str] = []  # in those formulas themselves
        self._made: dict[tuple[Formula, int, bool], tuple[Node, AddinCall]] = {}  # once for all of a spill
        self._rebuilt: dict[tuple[Scope, str, bool], str] = {}
        self.text = "=" + scope.shown(self.formula.shape.tree)
        self.native = self._rebuild(self.formula.shape.tree, scope, whole=False)
        if not self.audited:
            raise ActuarialError(self._why_empty(scope))

    @property
    def audited(self) -> list[AuditedCall]:
        return [
            cell for part in self.calls for row in part.cells for cell in row if isinstance(cell, AuditedCall)
        ]

    @property
    def uses_arrays(self) -> bool:
        return any(part.size > 1 for part in self.inputs + self.calls + self.ranges)

    def not_rebuilt(self) -> list[str]:
        """The calls whose values, or what was made of them, come in as inputs or arguments."""
        return [
            *dict.fromkeys(self._pasted_calls),
            *calls_behind(self._calculation, self._pasted, self._cells),
        ]

    def _paste(self, node: Node, scope: Scope) -> None:
        self._pasted.append(scope.alone(node, whole=True))
        functions = scope.functions(node) - TABLES_AND_CURVES
        self._pasted_calls += [f"{function} in {scope.formula.address}" for function in sorted(functions)]

    def _why_empty(self, scope: Scope) -> str:
        if self.calls:
            outcome = self.calls[0].cells[0][0]
            cause = f"{outcome.code} {outcome.message}" if isinstance(outcome, CellError) else "an empty row"
            return (
                f"{self.calls[0].text[:80]} gives no number here ({cause.strip()}): name a cell where it does"
            )
        if functions := scope.functions(self.formula.shape.tree):
            return _not_audited(min(functions))
        if behind := [each for each in self.not_rebuilt() if each.split()[0] not in DESCRIPTIVE]:
            function = behind[0].split()[0]
            is_refused = function in DECLARATIONS.keys() - AUDITED
            reason = _not_audited(function) if is_refused else "audit a cell that is nearer to the call"
            return f"its formula only reads other cells, which rest on {behind[0]}: {reason}"
        return (
            f"its formula, {self.text[:80]}, calls none of the add-in's functions: name a cell that calls an "
            "annuity, insurance, premium, reserve, pension or probability, or that adds up a few such cells"
        )

    def _rebuild(self, node: Node, scope: Scope, whole: bool) -> str:
        """A native formula for the audited cell's element of `node`, or for all of it if `whole`."""
        key = scope, scope.shown(node), whole
        if key not in self._rebuilt:
            self._rebuilt[key] = self._translate(node, scope, whole)
            if len(self._rebuilt[key]) >= MAX_FORMULA_LENGTH:
                raise ActuarialError("its formula is too long once names are written out: split it")
        return self._rebuilt[key]

    def _translate(self, node: Node, scope: Scope, whole: bool) -> str:
        if isinstance(node, syntax.Gap) or (isinstance(node, syntax.Constant) and _is_plain(node.value)):
            return scope.shown(node)
        if isinstance(node, syntax.Operation) and _RANGE_OPERATORS.isdisjoint(node.symbols):
            return joined(node.symbols, [self._rebuild(each, scope, whole) for each in node.arguments])
        functions, meaning = scope.functions(node) - DESCRIPTIVE, scope.meaning(node)
        if not functions:
            return self._input(node, scope, whole)
        if meaning and meaning.cells:
            return self._range(node, scope, meaning.cells, whole)
        if meaning and (not isinstance(node, syntax.Call) or node.name == "ANCHORARRAY"):
            is_own_cell = meaning.scope.formula is scope.formula
            self._cells.add((meaning.scope.formula, meaning.scope.position))
            return _bracketed(self._rebuild(meaning.tree, meaning.scope, whole and is_own_cell))
        if meaning or not isinstance(node, syntax.Call) or node.name == "LAMBDA":
            raise ActuarialError(
                f"{min(functions)} is called through a LAMBDA or a range operator, which audit does not "
                "follow: put the call in a cell of its own"
            )
        return self._function(node, scope, whole)

    def _function(self, node: syntax.Call, scope: Scope, whole: bool) -> str:
        if node.name in AUDITED:
            return self._call(node, scope, whole)
        if node.name in DECLARATIONS:
            raise ActuarialError(_not_audited(node.name))
        if node.name == "LET":
            for name, tree in zip(node.arguments[:-1:2], node.arguments[1::2], strict=False):
                scope = scope.with_variable(name, tree) if isinstance(name, syntax.Name) else scope
            return _bracketed(self._rebuild(node.arguments[-1], scope, whole))
        by_cell = node.name in _CELL_BY_CELL
        arguments = [
            self._added_up(each, scope)
            if node.name == "SUM"
            else self._rebuild(each, scope, whole or not by_cell)
            for each in node.arguments
        ]
        if node.name == "SINGLE":
            return f"INDEX({arguments[0]},1,1)" if self.uses_arrays else _bracketed(arguments[0])
        text = f"{node.spelling}({','.join(arguments)})"
        value = None if whole or by_cell else scope.value(node, whole)
        if isinstance(value, Array):
            down, across = scope.place(value.height, value.width)
            return f"INDEX({text},{down + 1},{across + 1})"
        return text

    def _added_up(self, node: Node, scope: Scope) -> str:
        """A range that is generous for the sake of later rows stops at its last number."""
        if not ((meaning := scope.meaning(node)) and meaning.cells):
            return self._rebuild(node, scope, whole=True)
        area = meaning.cells.area
        last = max(at for at, cell in enumerate(area.cells()) if isinstance(cell, float | CellError))
        trimmed = area.part(0, 0, last // area.width + 1, area.width)
        return self._range(node, scope, meaning.cells._replace(area=trimmed), whole=True)

    def _range(self, node: Node, scope: Scope, followed: Followed, whole: bool) -> str:
        area, unfollowed = followed.area, replace(scope, reach=Reach(), _meanings={})

        def native(down: int, across: int) -> str:
            meaning = followed.meanings.get((down, across))
            if meaning:
                self._cells.add((meaning.scope.formula, meaning.scope.position))
            return self._rebuild(meaning.tree, meaning.scope, whole=False) if meaning else ""

        if whole:
            self._require_room(node, scope, area.height * area.width)
            self._paste(node, unfollowed)
            cells: list[list[AuditedCall | Scalar]] = [
                [OfArrays(f"={text}") if (text := native(*at)) else area.cell(*at) for at in row]
                for row in ([(down, across) for across in range(area.width)] for down in range(area.height))
            ]
            return _added(self.ranges, f"range_{len(self.ranges) + 1}", self._text(node, scope), cells)
        down, across = scope.place(area.height, area.width)
        if scope.formula.kind == "plain":  # it takes the cell in its own row or column
            down = scope.formula.row - area.top if area.height > 1 else 0
            across = scope.formula.column - area.left if area.width > 1 else 0
        return _bracketed(native(down, across) or self._input(node, unfollowed, whole))

    def _require_room(self, node: Node, scope: Scope, cells: int) -> None:
        if cells + sum(part.size for part in self.inputs + self.ranges) > MAX_INPUT_CELLS:
            raise ActuarialError(
                f"{scope.shown(node)[:60]} takes it over the limit of {MAX_INPUT_CELLS:,} input cells: "
                "put the call in a cell of its own"
            )

    def _input(self, node: Node, scope: Scope, whole: bool) -> str:
        self._paste(node, scope)
        value = scope.value(node, whole)
        cells: list[list[AuditedCall | Scalar]]
        if not isinstance(value, Array):
            cells = [[value]]
        elif not whole:
            down, across = scope.place(value.height, value.width)
            cells = [
                [value.cell(down, across) if down < value.height and across < value.width else NOT_FOUND]
            ]
        else:
            self._require_room(node, scope, value.height * value.width)
            cells = value.rows()
        if isinstance(node, syntax.Name) and _WORD.fullmatch(node.text):
            return _added(self.inputs, f"input_{node.text.lower()}", node.text, cells)
        return _added(self.inputs, f"input_{len(self.inputs) + 1}", self._text(node, scope), cells)

    def _call(self, node: syntax.Call, scope: Scope, whole: bool) -> str:
        for argument in node.arguments:
            self._calls_within(argument, scope, whole)
        if (key := (scope.formula, id(node), whole)) not in self._made:
            self._made[key] = node, scope.call_made(node, whole)
        made = self._made[key][1]
        height, width = (len(made.result), len(made.result[0])) if isinstance(made.result, list) else (1, 1)
        down, across = scope.place(height, width)
        rows, columns = (range(height), range(width)) if whole else ([down], [across])
        if len(rows) * len(columns) + sum(part.size for part in self.calls) > MAX_CALLS:
            raise ActuarialError(
                f"it takes in over {MAX_CALLS} values of {node.name}, each of which would need a sheet: "
                "audit a cell that shows one of them, or that adds up a few"
            )
        cells = [[self._element(node, scope, made, row, column) for column in columns] for row in rows]
        return _added(self.calls, f"call_{len(self.calls) + 1}", self._text(node, scope), cells)

    def _calls_within(self, argument: Node, scope: Scope, whole: bool) -> None:
        """A call inside an argument gets its sheet too, though the argument stands as its resolved value."""
        name, meaning = argument.name if isinstance(argument, syntax.Call) else "", scope.meaning(argument)
        has_calls = not scope.functions(argument).isdisjoint(AUDITED)
        if name in AUDITED:
            self._rebuild(argument, scope, whole)
        elif has_calls and meaning and not name:
            self._calls_within(meaning.tree, meaning.scope, whole)
        elif (
            has_calls
            and not meaning
            and isinstance(argument, syntax.Operation | syntax.Call)
            and name not in ("LET", "LAMBDA")
        ):
            if name in DECLARATIONS.keys() - TABLES_AND_CURVES:
                self._pasted_calls.append(f"{name} in {scope.formula.address}")
            by_cell = not name or name in _CELL_BY_CELL or name in DECLARATIONS
            for each in argument.arguments:
                self._calls_within(each, scope, whole or not by_cell)
        else:
            self._paste(argument, scope)

    def _element(
        self, node: syntax.Call, scope: Scope, made: AddinCall, row: int, column: int
    ) -> AuditedCall | Scalar:
        results = made.result if isinstance(made.result, list) else [[made.result]]
        value = results[row][column] if row < len(results) and column < len(results[0]) else NOT_FOUND
        if not isinstance(value, float):
            return value
        arguments = made.args.at(row, column)
        written = {
            parameter.name: "by name"
            if place in arguments.in_texts
            else f"as {scope.shown(node.arguments[position])}"
            for place, (parameter, argument) in enumerate(arguments.pairs())
            if (position := arguments.position_of(place)) is not None and argument != ""
        }
        text = self._text(node, scope)
        if isinstance(made.result, list):
            text += f": the value in row {row + 1:,}, column {column + 1:,} of its result"
        return AuditedCall(
            node.name, resolve_arguments(node.name, arguments, made.caller), value, text, written
        )

    def _text(self, node: Node, scope: Scope) -> str:
        return scope.shown(node) + ("" if scope.formula is self.formula else f", in {scope.formula.address}")


def _not_audited(function: str) -> str:
    declaration = DECLARATIONS[function]
    if declaration.total:
        remedy = "it adds up a whole book, so audit the value of one of its rows"
    elif function.startswith("STATE_"):
        remedy = "it does not lay out several states"
    else:
        remedy = f"name a cell that calls only {', '.join(sorted(AUDITED))}"
    return f"{function} is not one of the functions that audit rebuilds: {remedy}"


def _is_plain(value: Scalar | Array) -> bool:
    """Whether a constant can stay in the formula. Other text goes in a cell, where it is only text."""
    return isinstance(value, float | bool) or (isinstance(value, str) and bool(_PHRASE.fullmatch(value)))


def _bracketed(text: str) -> str:
    return text if text.isidentifier() else f"({text})"


def _added(parts: list[Part], name: str, text: str, cells: list[list[AuditedCall | Scalar]]) -> str:
    """The name of the part. One that the formula has twice is listed once."""
    for part in parts:
        if (part.text, part.cells) == (text, cells):
            return part.name
    while any(part.name == name for part in parts):
        name += "_"
    parts.append(Part(name, text, cells))
    return name
