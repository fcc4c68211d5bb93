"""Calls of Excel's functions: converting the arguments, and spreading a function over arrays."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from xl_actuarial.common.excel_limits import MAX_TEXT_LENGTH
from xl_actuarial.spreadsheet.compiler.context import Compiler, Context, constant, constant_value
from xl_actuarial.spreadsheet.compiler.range_arithmetic import quickened
from xl_actuarial.spreadsheet.compiler.short_ways import SHORT_WAYS, ShortWay
from xl_actuarial.spreadsheet.excel_functions import FUNCTIONS
from xl_actuarial.spreadsheet.excel_functions.parameters import RANGE, RANGE_OR_ARRAY, ExcelParameter, Ranges
from xl_actuarial.spreadsheet.excel_functions.registry import ExcelFunction
from xl_actuarial.spreadsheet.formula.coercion import number
from xl_actuarial.spreadsheet.formula.operators import all_storable, storable
from xl_actuarial.spreadsheet.formula.references import Cells
from xl_actuarial.spreadsheet.formula.syntax import Call, Gap
from xl_actuarial.spreadsheet.formula.values import (
    BAD_NUMBER,
    BAD_VALUE,
    DIVISION_BY_ZERO,
    NOT_FOUND,
    Array,
    FormulaError,
    Scalar,
    UnsupportedError,
    aligned,
    elementwise,
)
from xl_actuarial.spreadsheet.runtime.areas import Area, Value, plain
from xl_actuarial.spreadsheet.runtime.frame import Frame, Mode, Step

Converter = Callable[[Any, bool], Any] | None

# In a plain formula these take only the first of an array of these arguments, in ways that vary by version.
_SPREAD_ONLY_IN_ARRAY_FORMULAS = {"INDEX": (1, 2), "VLOOKUP": (0,), "HLOOKUP": (0,)}
# Given arrays, the first make an array of references, and the second spread over one.
_MAKE_REFERENCES = ("OFFSET", "INDIRECT")
_TAKE_REFERENCES = ("N", "T", "SUBTOTAL", "SUMIF", "SUMIFS", "COUNTIF", "COUNTIFS")
# To these a cell that holds a number is the same as that number, which is quicker to pass.
_TAKE_NUMBERS = ("SUM", "MIN", "MAX", "AVERAGE", "PRODUCT")


def compile_excel_function(
    compiler: Compiler, call: Call, context: Context, keeps_references: bool = False
) -> Step:
    function = FUNCTIONS[call.name]
    parameters = function.parameters(len(call.arguments))
    steps: list[Step] = []
    converters: list[Converter] = []
    single = [index for index, parameter in enumerate(parameters) if not parameter.is_whole]
    takes_references = function.name in _TAKE_REFERENCES and context.mode.takes_ranges_whole
    for index, (parameter, node) in enumerate(zip(parameters, call.arguments, strict=True)):
        if isinstance(node, Gap) and parameter.is_toolpak and index < len(function.required):
            raise FormulaError(NOT_FOUND)
        if isinstance(node, Gap) and (parameter.defaults_if_skipped or parameter is RANGE):
            steps.append(constant(0.0 if parameter is RANGE else function.default(index)))
            converters.append(None)
        elif (
            takes_references
            and parameter is RANGE_OR_ARRAY
            and isinstance(node, Call)
            and node.name in _MAKE_REFERENCES
        ):
            steps.append(compile_excel_function(compiler, node, context, keeps_references=True))
            converters.append(None)
            single.append(index)
        else:
            steps.append(_argument(compiler, call, index, parameter, context))
            converters.append(parameter.convert)
    unspreadable = () if context.mode is Mode.ARRAY else _SPREAD_ONLY_IN_ARRAY_FORMULAS.get(function.name, ())
    prepared = _PreparedCall(function, compiler.book.date1904, unspreadable, keeps_references)
    for index, (step, convert) in enumerate(zip(steps, converters, strict=True)):
        prepared.add(step, convert, index in single)
    varying, call_with = prepared.steps, prepared.call
    if context.is_reused and prepared.has_only_fixed_ranges:
        return compiler.memory.by_arguments(varying, call_with)
    if context.variables and (short_way := SHORT_WAYS.get(function.name)):
        return _by_short_way(short_way, steps, prepared)
    if len(varying) == 1:
        only = varying[0]
        return lambda frame: call_with(frame, (only(frame),))
    return lambda frame: call_with(frame, [each(frame) for each in varying])


def _by_short_way(short_way: ShortWay, steps: Sequence[Step], prepared: "_PreparedCall") -> Step:
    def step(frame: Frame) -> Value:
        values = [each(frame) for each in steps] if len(steps) > 1 else (steps[0](frame),)
        result: Value = short_way(values)
        return prepared.call(frame, [values[at] for at in prepared.places]) if result is None else result

    return step


class _PreparedCall:
    """A call whose constant arguments are converted and put in their places beforehand."""

    def __init__(
        self, function: ExcelFunction, date1904: bool, unspreadable: Sequence[int], keeps_references: bool
    ) -> None:
        self._function, self._date1904 = function, date1904
        self._unspreadable, self._keeps_references = unspreadable, keeps_references
        self._arguments: list[Any] = []
        self.places: list[int] = []  # of the arguments that `steps` give
        self._single: list[int] = []  # those of them that are one value, so that an array is spread
        self._conversions: list[tuple[int, Callable[[Any, bool], Any]]] = []
        self.steps: list[Step] = []

    @property
    def _has_range(self) -> bool:
        return any(isinstance(each, Area | Array) for each in self._arguments)

    @property
    def has_only_fixed_ranges(self) -> bool:
        return self._has_range and bool(self.places) and self.places == self._single

    def add(self, step: Step, convert: Converter, is_single: bool) -> None:
        index = len(self._arguments)
        for value in constant_value(step):
            if not (is_single and isinstance(value, Array)):
                with suppress(FormulaError, UnsupportedError):  # these wait until the call is made
                    self._arguments.append(convert(value, self._date1904) if convert else value)
                    return
        self._arguments.append(None)
        self.places.append(index)
        self.steps.append(step)
        if is_single:
            self._single.append(index)
        if convert:
            self._conversions.append((index, convert))

    def call(self, frame: Frame, values: Sequence[Value]) -> Value:
        """With the values of `steps`."""
        arguments, given = self._arguments.copy(), 0
        for index in self.places:
            arguments[index] = values[given]
            given += 1  # noqa: SIM113 (zip would take a third of the call's time)
        for index in self._single:
            if type(arguments[index]) is Array:
                return self._spread(frame, arguments)
        return self._apply(frame, arguments)

    def _spread(self, frame: Frame, arguments: list[Any]) -> Array:
        name = self._function.name
        spread = [index for index in self._single if type(arguments[index]) is Array]
        if any(index in self._unspreadable for index in spread):
            raise UnsupportedError(
                f"{name} is given an array of positions or keys outside an array formula: "
                "enter it again in Excel 365, or with Ctrl+Shift+Enter"
            )

        def one(*cells: Scalar) -> Any:
            own = arguments.copy()
            for index, cell in zip(spread, cells):  # noqa: B905
                own[index] = cell
            result = self._apply(frame, own)
            return result if type(result) is float or self._keeps_references else _first(name, result)

        return self._of_numbers(arguments) or elementwise(one, [arguments[index] for index in spread])

    def _of_numbers(self, arguments: list[Any]) -> Array | None:
        """A function of numbers, such as EXP, over arrays of nothing else, provided that it never fails."""
        conversions = [convert for _, convert in self._conversions]
        if self._function.takes_frame or self._has_range or conversions != [number] * len(self.places):
            return None
        columns, width, height = aligned(arguments)
        if any({*map(type, columns[index])} != {float} for index in self.places):
            return None
        with suppress(FormulaError, ArithmeticError):
            results = list(map(self._function.calculate, *columns))
            if {*map(type, results)} <= {float, int} and (cells := all_storable(results)):
                return Array(cells, width, height)
        return None

    def _apply(self, frame: Frame, arguments: list[Any]) -> Value:
        function = self._function
        try:
            for index, convert in self._conversions:
                arguments[index] = convert(arguments[index], self._date1904)
            if function.takes_frame:
                arguments.insert(0, frame)
            result: Value | int = function.calculate(*arguments)
        except FormulaError as failure:
            return failure.error
        except ZeroDivisionError:
            return DIVISION_BY_ZERO
        except OverflowError:
            return BAD_NUMBER
        if type(result) is float:
            return result if 1e-300 < result < 1e300 else storable(result)
        if type(result) is int:
            return storable(float(result))
        return BAD_VALUE if isinstance(result, str) and len(result) > MAX_TEXT_LENGTH else result


def _argument(
    compiler: Compiler, call: Call, index: int, parameter: ExcelParameter, context: Context
) -> Step:
    name, node = call.name, call.arguments[index]
    if parameter.ranges is Ranges.AS_ARRAY:
        context = context.in_mode(Mode.FORCED)
        return quickened(compiler, call, index, context, compiler.step(node, context))
    if parameter.ranges is Ranges.DOUBTFUL and context.mode is Mode.INTERSECT:
        return compiler.step(node, context.in_mode(Mode.DOUBTFUL))
    if parameter.is_whole:
        step = compiler.step(node, replace(context, is_gathered=True))
        if name in _TAKE_NUMBERS and isinstance(node, Cells) and len(node.corners) == 1:
            content = compiler.step(node, context, is_read=True)
            return lambda frame: value if type(value := content(frame)) is float else step(frame)
        return quickened(compiler, call, index, context, step)
    if parameter.ranges is Ranges.SPREAD:
        return compiler.operand(node, context)
    step = compiler.step(node, context)

    def one_cell(frame: Frame) -> Value:
        value = step(frame)
        if isinstance(value, Area) and not value.is_cell:
            raise UnsupportedError(f"{name} takes no range in Excel: put a + before {value.box}")
        return plain(value)

    return one_cell


def _first(name: str, result: Value) -> Scalar:
    """One cell of a spread function's result. Arrays do not nest."""
    if isinstance(result, Area) and name in _MAKE_REFERENCES:
        raise UnsupportedError(
            f"{name} is given an array, which makes an array of references: put it straight inside "
            "N, SUBTOTAL or SUMIF"
        )
    found = result.cell(0, 0) if type(result) is Area or type(result) is Array else plain(result)
    assert not isinstance(found, Array)
    return 0.0 if found is None else found
