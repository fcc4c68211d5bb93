"""Turns a formula's tree into a Python function of the cell that it stands in."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from difflib import get_close_matches
from functools import lru_cache
from typing import Any

from xl_actuarial.common.errors import CellError
from xl_actuarial.spreadsheet.compiler import lambdas, lazy_functions
from xl_actuarial.spreadsheet.compiler.calls import compile_excel_function
from xl_actuarial.spreadsheet.compiler.cells import compile_content, compile_reference
from xl_actuarial.spreadsheet.compiler.context import Context, constant, constant_value
from xl_actuarial.spreadsheet.compiler.memory import Memory
from xl_actuarial.spreadsheet.compiler.operations import Operand, compile_operators, leading_to
from xl_actuarial.spreadsheet.excel_functions import FUNCTIONS, UNSTEADY
from xl_actuarial.spreadsheet.formula.addresses import Box
from xl_actuarial.spreadsheet.formula.operators import UNARY
from xl_actuarial.spreadsheet.formula.references import Cells, split_prefix
from xl_actuarial.spreadsheet.formula.syntax import (
    WEB_ADDIN_PREFIX,
    Application,
    Call,
    Constant,
    Gap,
    Name,
    Node,
    Operation,
    Unreadable,
    function_name,
    parse_definition,
)
from xl_actuarial.spreadsheet.formula.values import (
    BAD_VALUE,
    Array,
    FormulaError,
    Plain,
    UnsupportedError,
)
from xl_actuarial.spreadsheet.runtime.addin import Addin
from xl_actuarial.spreadsheet.runtime.areas import Area, Areas, Value, plain
from xl_actuarial.spreadsheet.runtime.frame import Frame, Mode, Step, doubtful_intersection
from xl_actuarial.spreadsheet.runtime.grid import Grid
from xl_actuarial.spreadsheet.xlsx import resolving
from xl_actuarial.spreadsheet.xlsx.book import Book, DefinedName, Formula, Sheet

_REFERENCE_OPERATORS = (":", " ", ",")
_READ = frozenset((float, bool, str))


class FormulaCompiler:
    def __init__(self, book: Book, grids: Mapping[Sheet, Grid], addin: Addin, steady: bool) -> None:
        """With `steady`, functions whose value changes from run to run are refused."""
        self.book, self._grids, self._addin, self._steady = book, grids, addin, steady
        self.memory = Memory()
        self._names: dict[tuple[DefinedName, bool, Sheet | None], tuple[Step, bool]] = {}
        self._local_parts = 0  # references without a sheet's name compiled so far
        self._moving_parts = 0  # relative references compiled so far
        self._addin_calls = 0  # compiled so far
        self._variables: list[str] = []  # those used in the part at hand, and bound outside it

    def formula(self, tree: Node, context: Context) -> Callable[[Frame], Plain]:
        if isinstance(tree, Operation) and tree.symbols[-1] in "+-" and len(tree.arguments) > 1:
            tree = replace(tree, symbols=(*tree.symbols[:-1], "last " + tree.symbols[-1]))
        return self.operand(tree, context)

    def operand(self, node: Node, context: Context) -> Callable[[Frame], Any]:
        """A step that gives a scalar or an array, never a reference."""
        step, mode = self.step(node, context, is_read=True), context.mode
        if isinstance(node, Cells) and len(node.corners) == 1 and ":" not in node.prefix:
            return step
        if isinstance(node, Constant) and not isinstance(node.value, Array):
            return step
        if (
            isinstance(inner := _unbracketed(node), Operation)
            and inner.symbols[0] not in _REFERENCE_OPERATORS
        ):
            return step
        takes_whole = mode.takes_ranges_whole
        # Excel may cut an add-in's array to its first value before an operator sees it.
        may_be_cut = (
            not takes_whole
            and context.is_gathered
            and isinstance(node, Call)
            and node.name in self._addin.functions
        )

        def operand(frame: Frame) -> Plain:
            value = step(frame)
            if type(value) is float or type(value) is bool or type(value) is str:
                return value
            if may_be_cut and type(plain(value)) is Array:
                raise doubtful_intersection("an add-in function's result")
            if takes_whole or type(value) is not Area or value.is_cell:
                return plain(value)
            if mode is Mode.DOUBTFUL:
                raise doubtful_intersection(value.box)
            return frame.intersect(value)

        if not (isinstance(node, Name) and (name := self._variable_in(node.text, context))):
            return operand
        return lambda frame: value if type(value := frame.variables[name]) in _READ else operand(frame)

    @staticmethod
    def _variable_in(text: str, context: Context) -> str:
        name = function_name(text)
        return name if name in context.variables and not split_prefix(text)[0] else ""

    def step(self, node: Node, context: Context, is_read: bool = False) -> Step:
        """With `is_read`, only the contents matter, so they may be given for a reference to one cell."""
        node = _unbracketed(node)
        try:
            if isinstance(node, Constant):
                return constant(node.value)
            if isinstance(node, Cells):
                return self._cells(node, context, is_read)
            if isinstance(node, Name):
                return self._name(node.text, context, is_read)
            if isinstance(node, Unreadable):
                raise UnsupportedError(node.reason)
            if isinstance(node, Gap):
                return constant(None)
            moving_parts, variables = self._moving_parts, len(self._variables)
            if isinstance(node, Operation):
                step = self._operation(node, context)
            else:
                step = self._call(node, context, is_read)
        except FormulaError as failure:
            return constant(failure.error)
        self._variables[variables:] = context.variables.intersection(self._variables[variables:])
        is_fixed = moving_parts == self._moving_parts and variables == len(self._variables)
        return self.memory.once(step) if context.is_reused and is_fixed and not constant_value(step) else step

    def _cells(self, node: Cells, context: Context, is_read: bool) -> Step:
        grids = [self._grids[sheet] for sheet in resolving.sheets_of(self.book, node.prefix, context.sheet)]
        self._moving_parts += node.moves
        self._local_parts += resolving.is_own_sheet(node.prefix)
        row, column = node.corners[0]
        if is_read and len(grids) == len(node.corners) == 1 and row and column:
            return compile_content(grids[0], row, column)
        return compile_reference(grids, node)

    def _name(self, text: str, context: Context, is_read: bool = False) -> Step:
        name = function_name(text)
        if self._variable_in(text, context):
            self._variables.append(name)
            return lambda frame: frame.variables[name]
        if resolving.is_structured(self.book, text):
            return self._table(text, context.sheet)
        if defined := resolving.defined_name(self.book, text, context.scope):
            return self._defined(defined, context.sheet, is_read)
        if text.lower().startswith("_xleta."):  # a function passed by name, as in BYROW(cells, SUM)
            return lambdas.compile_bare_function(self, name, context)
        return constant(CellError("#NAME?", f"{text} is not a defined name; text needs quotes"))

    def _table(self, text: str, sheet: Sheet) -> Step:
        found: list[Any] = []
        if not split_prefix(text)[1].startswith("["):
            with suppress(FormulaError, UnsupportedError):  # these wait until it is calculated
                table, box, is_own_row = resolving.table_cells(self.book, text, Formula.loose(sheet))
                if not is_own_row:
                    return constant(Area(self._grids[table.sheet], *box))

        def reference(frame: Frame) -> Value:
            try:
                if not found or text.startswith("["):
                    frame.variations += text.startswith("[")
                    found[:] = resolving.table_cells(self.book, text, frame.formula)
                table, box, is_own_row = found
                frame.variations += is_own_row
                box = resolving.own_row(box, frame.row) if is_own_row else box
            except FormulaError as failure:
                return failure.error
            return Area(self._grids[table.sheet], *box)

        return reference

    def _defined(self, defined: DefinedName, sheet: Sheet, is_read: bool = False) -> Step:
        """One step serves all the uses of a name, so that its formula is calculated once where it can be."""
        is_read = is_read and "(" not in defined.text
        anywhere, here = (defined, is_read, None), (defined, is_read, sheet)
        if anywhere not in self._names and here not in self._names:
            # A LAMBDA may call itself by name, so the name stands for something while it is compiled.
            step: Step
            known = len(self._names)
            self._names[here] = (lambda frame: lambdas.nested(frame, step, {})), True
            moving_parts, local_parts = self._moving_parts, self._local_parts
            try:
                context = Context(sheet, defined.sheet, Mode.ARRAY, True)
                step = self.step(tree := parse_definition(defined.text or "#REF!"), context, is_read)
                if isinstance(tree, Call) and tree.name == "LAMBDA" and moving_parts == self._moving_parts:
                    step = self.memory.calls_of(step)
            except UnsupportedError as error:
                while len(self._names) > known:  # those compiled since may refer to this one
                    self._names.popitem()
                raise UnsupportedError(f"in the name {defined.name}, {error}") from None
            del self._names[here]
            is_local = local_parts != self._local_parts
            self._names[here if is_local else anywhere] = step, moving_parts != self._moving_parts
        self._local_parts += here in self._names
        found, moves = self._names.get(here) or self._names[anywhere]
        self._moving_parts += moves
        return found

    def _call(self, node: Call | Application, context: Context, is_read: bool) -> Step:
        if isinstance(node, Application):
            return lambdas.compile_application(self, self.step(node.target, context), node.arguments, context)
        name, spelling = node.name, node.spelling
        is_web_addins = WEB_ADDIN_PREFIX in spelling.lower()
        is_excels = (name in FUNCTIONS or name in lazy_functions.LAZY_FUNCTIONS) and not is_web_addins
        is_marked_variable = spelling.lower().startswith("_xlpm.")
        if name in context.variables and (is_marked_variable or not is_excels):
            return lambdas.compile_application(self, self._name(name, context), node.arguments, context)
        if is_excels and not split_prefix(spelling)[0]:
            if name in lazy_functions.LAZY_FUNCTIONS:
                return lazy_functions.compile_lazy_function(self, node, context, is_read)
            if self._steady and name in UNSTEADY:
                raise UnsupportedError(f"{name} changes from run to run")
            return compile_excel_function(self, node, context)
        if name in self._addin.functions and not self.book.defined(spelling, context.scope):
            return self._addin_call(node, context)
        if defined := resolving.defined_name(self.book, spelling, context.scope):
            return lambdas.compile_application(
                self, self._defined(defined, context.sheet), node.arguments, context
            )
        similar = _similar(name, tuple(self._addin.functions))
        advice = f"did you mean {' or '.join(similar)}? Otherwise" if similar else "check its spelling, or"
        raise UnsupportedError(
            f"the function {name} is unknown or not supported: {advice} recalculate in Excel"
        )

    def _addin_call(self, call: Call, context: Context) -> Step:
        function, context = self._addin.functions[call.name], context.in_doubt()
        self._addin_calls += 1
        steps = [
            self.operand(node, context) if _is_one_cell(node) else self.step(node, context)
            for node in call.arguments
        ]
        constants = [next(iter(constant_value(step)), None) for step in steps]
        varying = [(index, step) for index, step in enumerate(steps) if not constant_value(step)]

        def addin_call(frame: Frame) -> Value:
            arguments = constants.copy()
            for index, step in varying:
                arguments[index] = step(frame)
            return function(frame, arguments)

        return addin_call

    def _operation(self, node: Operation, context: Context) -> Step:
        symbol = node.symbols[0]
        if symbol in _REFERENCE_OPERATORS:
            steps = [self.step(argument, context) for argument in node.arguments]
            return lambda frame: _combined(symbol, [step(frame) for step in steps])
        operands: list[Operand] = []
        calling: list[tuple[int, Operand]] = []
        for argument in node.arguments:
            before, operand = self._addin_calls, self.operand(argument, context)
            operands.append(operand)
            if self._addin_calls > before:
                calling.append((len(operands) - 1, operand))
        first, *others = (
            leading_to([later for at, later in calling if at > place], operand) if calling else operand
            for place, operand in enumerate(operands)
        )
        symbols = node.symbols
        if not others:
            if symbol == "+":
                return first
            symbols, others = (UNARY[symbol][0],), [constant(UNARY[symbol][1])]
        return compile_operators(symbols, [first, *others], self.book.date1904)


def _unbracketed(node: Node) -> Node:
    while isinstance(node, Operation) and node.symbols[0] == "()":
        node = node.arguments[0]
    return node


def _is_one_cell(node: Node) -> bool:
    return isinstance(node, Cells) and len(node.corners) == 1


@lru_cache(maxsize=256)
def _similar(name: str, known: tuple[str, ...]) -> list[str]:
    """Those with the same words in another order, or else with nearly the same letters."""
    reordered = [each for each in known if sorted(each.split("_")) == sorted(re.split("[._]", name))]
    return reordered or get_close_matches(name, known, cutoff=0.7)


def _combined(symbol: str, values: list[Value]) -> Value:
    """The range (`:`), intersection (space) and union (`,`) of references."""
    areas: list[Area] = []
    for value in values:
        if not isinstance(value, Area | Areas):
            return value if isinstance(value, CellError) else BAD_VALUE
        if isinstance(value, Areas) and symbol != ",":
            plain(value)
        areas += value.areas if isinstance(value, Areas) else [value]
    grid = areas[0].grid
    if any(area.grid is not grid for area in areas):
        return BAD_VALUE
    if symbol == ",":
        return Areas(tuple(areas))
    tops, lefts, bottoms, rights = zip(*(area.box for area in areas), strict=True)
    if symbol == ":":
        return Area(grid, min(tops), min(lefts), max(bottoms), max(rights))
    shared = Box(max(tops), max(lefts), min(bottoms), min(rights))
    return Area(grid, *shared) if shared.is_on_sheet() else CellError("#NULL!")
