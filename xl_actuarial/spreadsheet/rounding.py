"""Tells whether two values of a cell differ only by rounding.

Most numbers keep nine digits on any machine. What is left after a subtraction may keep none: a loan's last
balance can be 6e-8 in Excel and -1e-8 here. No fixed margin will do, since 1e-8 may also be a probability. So
such a cell's formula is followed, to find how far the rounding of the numbers that it came from can move it.
"""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from typing import Any, NamedTuple

import numpy as np

from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.spreadsheet.calculation import Calculation
from xl_actuarial.spreadsheet.compiler.context import Context
from xl_actuarial.spreadsheet.compiler.lazy_functions import LAZY_FUNCTIONS
from xl_actuarial.spreadsheet.excel_functions import FUNCTIONS
from xl_actuarial.spreadsheet.formula.addresses import Position
from xl_actuarial.spreadsheet.formula.syntax import (
    Call,
    Name,
    Node,
    Operation,
    function_name,
    parse_definition,
)
from xl_actuarial.spreadsheet.formula.values import Array, FormulaError, Scalar, UnsupportedError
from xl_actuarial.spreadsheet.runtime.areas import Area, Areas, Value
from xl_actuarial.spreadsheet.runtime.frame import Frame, Mode, Step
from xl_actuarial.spreadsheet.runtime.long_ranges import vector
from xl_actuarial.spreadsheet.xlsx import resolving
from xl_actuarial.spreadsheet.xlsx.book import Formula, Shape, Sheet
from xl_actuarial.spreadsheet.xlsx.sheet_xml import stored_form

# Shares of a number's own size.
_ALWAYS_ALLOWED = 1e-9
_OF_A_FUNCTION = 1e-12  # programs differ in how they work out a power or a long sum
_OF_A_NUMBER = 1e-14  # LibreOffice stores only 15 digits

_SUMS = {"SUM", "SUBTOTAL", "AGGREGATE", "AVERAGE", "NPV", "XNPV"}
_PRODUCTS = {"PRODUCT", "SUMPRODUCT"}
_EXTREMES = {"MAX", "MIN", "MAXA", "MINA", "MAXIFS", "MINIFS", "LARGE", "SMALL", "MEDIAN"}
_ADDED_ARGUMENT = {"SUMIFS": 0, "AVERAGEIFS": 0, "SUMIF": 2, "AVERAGEIF": 2}
# These subtract out of sight, so their result is only as sure as their largest argument.
_SUBTRACTING = {
    *("PV", "FV", "PMT", "IPMT", "PPMT", "CUMIPMT", "CUMPRINC", "MOD", "LN", "LOG", "LOG10", "SIN", "COS"),
    *("TAN", "STDEV", "STDEV.S", "STDEV.P", "STDEVP", "AVEDEV", "SLOPE", "INTERCEPT", "LINEST", "TREND"),
    *("FORECAST", "FORECAST.LINEAR", "MMULT", "MINVERSE", "MDETERM", "SERIESSUM", "SCAN", "REDUCE", "MAP"),
    *("BYROW", "BYCOL"),
}
# These give a rate or a ratio that is as sure as 1 plus itself.
_AROUND_ONE = {"IRR", "XIRR", "MIRR", "RATE", "RRI", "YIELD", "CORREL", "PEARSON", "SKEW", "KURT"}

OtherValues = Callable[[Sheet, int, int], Scalar]


class _Doubted(NamedTuple):
    """Numbers without their signs, and how far rounding can move each. Both are 0 for text and errors."""

    sizes: Any
    doubts: Any


@dataclass(frozen=True)
class _Surroundings:
    """Where in a formula a part stands."""

    frame: Frame
    context: Context
    variables: Mapping[str, _Doubted]


class Rounding:
    """Compares a calculation with `other`, which by default gives the values stored in its file."""

    def __init__(self, calculation: Calculation, other: OtherValues = Sheet.stored) -> None:
        self._calculation, self._other = calculation, other
        self._allowed: dict[Formula, Any] = {}  # a number, or one for each cell of an array
        self._missing: list[Formula] = []  # read by the formula at hand, and not yet in `_allowed`
        self._columns: dict[tuple[Sheet, int], Any] = {}  # each cell's rounding, or NaN until it is known
        self._steps: dict[tuple[int, Context], tuple[Node, Step]] = {}

    def agree(self, formula: Formula, position: Position) -> bool:
        """For one of the cells that a formula fills."""
        fresh, other = (
            self._calculation.value(formula.sheet, *position),
            self._other(formula.sheet, *position),
        )
        if other is None:
            return fresh in (None, "")
        if not (isinstance(fresh, float) and isinstance(other, float)):
            return type(other) is type(fresh) and other in (fresh, stored_form(fresh))
        if (gap := abs(other - fresh)) <= _ALWAYS_ALLOWED * abs(fresh):
            return True
        if gap > self._widest:
            return False
        self._calculation.attempt("", lambda: self._follow(formula))
        return gap <= self._allowed_at(formula, *position)

    @cached_property
    def _widest(self) -> float:
        """No greater difference is rounding, which spares following the formulas of a stale workbook."""
        columns = (cells for grid in self._calculation.grids.values() for cells in grid.columns.values())
        largest = max((abs(cell) for cells in columns for cell in cells if type(cell) is float), default=0.0)
        return max(1e-10 * largest, 1e-4)

    @cached_property
    def _largest(self) -> dict[Shape, float]:
        """Among the cells of each filled formula."""
        largest: dict[Shape, float] = defaultdict(float)
        for formula in self._calculation.formulas:
            value = self._calculation.grids[formula.sheet].columns[formula.column][formula.row]
            if type(value) is float and formula.shape.uses > 1:
                largest[formula.shape] = max(largest[formula.shape], abs(value))
        return largest

    @cached_property
    def _spilled(self) -> dict[tuple[Sheet, int, int], Formula]:
        calculation = self._calculation
        arrays = calculation.array_formulas
        return {
            (each.sheet, *position): each for each in arrays for position in calculation.extent(each).cells()
        }

    def _allowed_at(self, formula: Formula, row: int, column: int) -> float:
        allowed = np.atleast_2d(self._allowed[formula])
        height, width = allowed.shape
        return float(allowed[min(row - formula.row, height - 1), min(column - formula.column, width - 1)])

    def _follow(self, first: Formula) -> None:
        """Finds what is allowed to a formula, and before that to those that it reads."""
        waiting, begun = [first], set()
        while waiting:
            formula, self._missing = waiting[-1], []
            if formula not in self._allowed:
                allowed = self._of_formula(formula)
                if self._missing and formula not in begun:  # met twice, it is in a range that it reads
                    begun.add(formula)
                    waiting += reversed(self._missing)
                    continue
                self._allowed[formula] = allowed
            waiting.pop()

    def _of_formula(self, formula: Formula) -> Any:
        mode = Mode.INTERSECT if formula.kind == "plain" else Mode.ARRAY
        place = _Surroundings(
            Frame(self._calculation, formula), Context(formula.sheet, formula.sheet, mode, False), {}
        )
        doubts = self._operand(formula.shape.tree, place).doubts
        return np.nan_to_num(doubts, posinf=0.0)

    def _operand(self, node: Node, place: _Surroundings) -> _Doubted:
        return self._of(node, place, is_operand=True)

    def _of(self, node: Node, place: _Surroundings, is_operand: bool = False) -> _Doubted:
        if isinstance(node, Operation) and node.symbols[0] == "()":
            return self._of(node.arguments[0], place, is_operand)
        if isinstance(node, Name) and (variable := place.variables.get(function_name(node.text))):
            return variable
        try:
            value = self._value(node, place)
            is_intersected = is_operand and place.context.mode is Mode.INTERSECT
            if isinstance(value, Area) and is_intersected and (cell := place.frame.in_line(value)):
                value = Area(value.grid, *cell, *cell)
            if isinstance(value, Area):
                return self._of_cells(value)
            if isinstance(value, Areas):
                return _joined([self._of_cells(area) for area in value.areas])
            sizes = _sizes(value)
            doubts = self._worked_out(node, place, sizes) if np.ndim(sizes) or type(value) is float else 0.0
            return _Doubted(sizes, doubts + _OF_A_NUMBER * sizes)
        except (UnsupportedError, FormulaError, RecursionError, ActuarialError, ValueError):
            return _Doubted(0.0, 0.0)  # a branch that cannot be calculated, or arrays of different sizes

    def _value(self, node: Node, place: _Surroundings) -> Value:
        key = id(node), place.context
        if key not in self._steps:
            self._steps[key] = node, self._calculation.compiler.step(node, place.context)
        return self._steps[key][1](place.frame)

    def _worked_out(self, node: Node, place: _Surroundings, sizes: Any) -> Any:
        """The doubt of a part whose value is no reference."""
        if isinstance(node, Operation):
            return self._of_operators(node, place)
        if isinstance(node, Name):
            defined = resolving.defined_name(self._calculation.book, node.text, place.context.scope)
            if defined:
                context = Context(place.context.sheet, defined.sheet, Mode.ARRAY, False)
                within = _Surroundings(place.frame, context, {})
                return self._of(parse_definition(defined.text), within).doubts
        if not isinstance(node, Call):
            return 0.0
        if node.name == "LET":
            return self._of_let(node.arguments, place)
        return self._of_call(node, place, sizes)

    def _of_operators(self, node: Operation, place: _Surroundings) -> Any:
        (sizes, doubts), *others = (self._operand(each, place) for each in node.arguments)
        if not others:
            return doubts / 100 if node.symbols[0] == "%" else doubts
        for symbol, other in zip(node.symbols, others, strict=True):
            if symbol in ("+", "-"):
                doubts = doubts + other.doubts
            elif symbol == "*":
                sizes, doubts = _product(_Doubted(sizes, doubts), other)
            elif symbol == "/":
                sizes, doubts = np.divide(sizes, other.sizes), np.divide(doubts, other.sizes)
            elif symbol == "^":
                share = other.sizes * np.nan_to_num(np.divide(doubts, sizes), posinf=0.0)
                return _sizes(self._value(node, place)) * share
            else:
                return 0.0
        return doubts

    def _of_let(self, nodes: Sequence[Node], place: _Surroundings) -> Any:
        frame, outer = place.frame, place.frame.variables
        try:
            for name, node in zip(nodes[:-1:2], nodes[1::2], strict=True):
                assert isinstance(name, Name)
                variable, found = function_name(name.text), self._of(node, place)
                frame.variables = {**frame.variables, variable: self._value(node, place)}
                place = _Surroundings(
                    frame, place.context.with_variable(variable), {**place.variables, variable: found}
                )
            return self._operand(nodes[-1], place).doubts
        finally:
            frame.variables = outer

    def _of_call(self, call: Call, place: _Surroundings, sizes: Any) -> Any:
        name, own = call.name, _OF_A_FUNCTION * sizes
        if name in _AROUND_ONE:
            return own + _OF_A_FUNCTION
        if name in _PRODUCTS:
            place = replace(place, context=place.context.in_mode(Mode.FORCED))
        parts = [self._of(node, place) for node in call.arguments]
        if not parts:
            return own
        if name in _ADDED_ARGUMENT:
            return np.sum(parts[_ADDED_ARGUMENT[name] if parts[2:] else 0].doubts)
        if name == "SUMPRODUCT":
            return np.sum(reduce(_product, parts).doubts)
        given = _joined(parts)
        if name in _SUMS:
            return given.doubts.sum()
        if name == "PRODUCT":
            return own + sizes * np.sum(given.doubts[given.sizes > 0] / given.sizes[given.sizes > 0])
        if self._subtracts(name):
            return own + _OF_A_FUNCTION * given.sizes.max() + given.doubts.max()
        if name not in _EXTREMES and not np.ndim(sizes) and sizes and (is_same := given.sizes == sizes).any():
            return given.doubts[is_same].max()
        return np.maximum(own, _picked(sizes, parts, given))

    def _subtracts(self, name: str) -> bool:
        """A workbook's own LAMBDA may, unless it stands in for a function of the add-in that does not."""
        if name in FUNCTIONS or name in LAZY_FUNCTIONS:
            return name in _SUBTRACTING
        addin = self._calculation.addin
        known = [each for each in addin.functions if name.endswith(each)]
        return not known or not addin.subtracting.isdisjoint(known)

    def _of_cells(self, area: Area) -> _Doubted:
        sheet, cells = area.grid.sheet, vector(area)
        sizes = abs(cells.or_zeros()).reshape(-1, area.width)
        doubts = _OF_A_NUMBER * sizes
        for index, column in enumerate(range(area.left, area.right + 1)):
            if (sheet, column) not in self._columns:
                self._columns[sheet, column] = np.full(len(area.grid.columns.get(column, ())), np.nan)
            known = self._columns[sheet, column][area.top : area.top + len(sizes)]
            for offset in np.flatnonzero(np.isnan(known)).tolist():
                known[offset] = self._rounding_of(sheet, area.top + offset, column)
            doubts[: len(known), index] += np.fmax(known, 0.0)
        return _Doubted(sizes.item(), doubts.item()) if area.is_cell else _Doubted(sizes, doubts)

    def _rounding_of(self, sheet: Sheet, row: int, column: int) -> float:
        """How far rounding has moved a calculated cell. A real change to it excuses none in its readers."""
        formula = sheet.formulas.get((row, column)) or self._spilled.get((sheet, row, column))
        fresh, other = self._calculation.value(sheet, row, column), self._other(sheet, row, column)
        if formula is None or type(fresh) is not float or (sheet, row, column) in self._calculation.inputs:
            return 0.0
        # A balance that runs down a column keeps the rounding of its largest days.
        carried = min(_OF_A_FUNCTION * self._largest[formula.shape], _ALWAYS_ALLOWED * abs(fresh))
        gap = abs(other - fresh) if type(other) is float else 0.0
        if not max(carried, _OF_A_NUMBER * abs(fresh)) < gap <= self._widest:
            return carried
        if formula not in self._allowed:
            self._missing.append(formula)
            return np.nan
        return 2 * gap if gap <= self._allowed_at(formula, row, column) else carried


def _sizes(value: Value) -> Any:
    if isinstance(value, Array):
        sizes = [abs(cell) if type(cell) in (float, bool) else 0 for cell in value.head]
        return np.array(sizes, float).reshape(-1, value.width)
    return abs(float(value)) if isinstance(value, float | bool) else 0.0


def _product(first: _Doubted, second: _Doubted) -> _Doubted:
    doubts = first.doubts * (second.sizes + second.doubts) + second.doubts * first.sizes
    return _Doubted(first.sizes * second.sizes, doubts)


def _joined(parts: Sequence[_Doubted]) -> _Doubted:
    pairs = [np.broadcast_arrays(*part) for part in parts]
    return _Doubted(*(np.concatenate([pair[index].ravel() for pair in pairs]) for index in (0, 1)))


def _picked(sizes: Any, parts: Sequence[_Doubted], given: _Doubted) -> Any:
    """IF, MAX, ABS and lookups hand on a number. So a result has the doubt of any argument that it may be."""
    if not np.ndim(sizes):
        return given.doubts[abs(given.sizes - sizes) <= given.doubts].max(initial=0.0)
    alike = (part for part in parts if np.shape(part.sizes) in ((), sizes.shape))
    picks = [np.where(abs(own - sizes) <= doubts, doubts, 0.0) for own, doubts in alike]
    return np.max(picks, axis=0, initial=0.0)
