"""Steps for a row of operators of one precedence, such as a*b/c."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from xl_actuarial.spreadsheet.formula.operators import ARITHMETIC, CLOSE, COMPARISONS, binary, on_arrays
from xl_actuarial.spreadsheet.formula.values import Array, FormulaError
from xl_actuarial.spreadsheet.runtime.areas import Value
from xl_actuarial.spreadsheet.runtime.frame import Frame, Step, TooEarlyError

Operand = Callable[[Frame], Any]


def compile_operators(symbols: Sequence[str], operands: Sequence[Operand], date1904: bool) -> Step:
    first, *others = operands
    if symbols[0] in ARITHMETIC:
        return _arithmetic(symbols, first, others, date1904)
    if symbols[0] in COMPARISONS and len(others) == 1:
        return _comparison(symbols[0], first, others[0], date1904)
    links = [(symbol, binary(symbol, date1904), other) for symbol, other in zip(symbols, others, strict=True)]

    def operate(frame: Frame) -> Value:
        left: Value = first(frame)
        for symbol, apply, other in links:
            right = other(frame)
            if type(left) is Array or type(right) is Array:
                left = on_arrays(symbol, date1904, left, right)
            else:
                left = apply(left, right)
        return left

    return operate


def leading_to(later: Sequence[Operand], operand: Operand) -> Operand:
    """An operand before others that call the add-in. A look ahead reaches those even where this must wait."""

    def step(frame: Frame) -> Any:
        try:
            return operand(frame)
        except TooEarlyError:
            for each in later if frame.calculation.is_looking_ahead else ():
                with suppress(TooEarlyError):
                    each(frame)
            raise

    return step if later else operand


def _comparison(symbol: str, first: Operand, second: Operand, date1904: bool) -> Step:
    """With a short way for two numbers that are equal or clearly not."""
    test, apply = COMPARISONS[symbol], binary(symbol, date1904)

    def compare(frame: Frame) -> Value:
        left, right = first(frame), second(frame)
        if type(left) is float and type(right) is float:
            if left == right or abs(left - right) > abs(left) * CLOSE:
                result: bool = test(left, right)
                return result
        elif type(left) is Array or type(right) is Array:
            return on_arrays(symbol, date1904, left, right)
        return apply(left, right)

    return compare


def _arithmetic(symbols: Sequence[str], first: Operand, others: Sequence[Operand], date1904: bool) -> Step:
    """With a short way for two numbers whose result is an ordinary number."""
    links = [(symbol, ARITHMETIC[symbol], other) for symbol, other in zip(symbols, others, strict=True)]

    def operate(frame: Frame) -> Value:
        left: Value = first(frame)
        for symbol, calculate, other in links:
            right = other(frame)
            if type(left) is float and type(right) is float:
                try:
                    result = calculate(left, right)
                    if 1e-300 < result < 1e300 or -1e300 < result < -1e-300:
                        left = result
                        continue
                    if result == 0.0:
                        left = 0.0  # never negative zero
                        continue
                except (ArithmeticError, ValueError, FormulaError):
                    pass
            if type(left) is Array or type(right) is Array:
                left = on_arrays(symbol, date1904, left, right)
            else:
                left = binary(symbol, date1904)(left, right)
        return left

    return operate
