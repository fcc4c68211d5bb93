"""Excel's operators on scalars."""

import math
import operator
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from xl_actuarial.common.errors import CellError
from xl_actuarial.common.excel_limits import MAX_TEXT_LENGTH
from xl_actuarial.spreadsheet.formula.coercion import match_key, number, sort_key, text
from xl_actuarial.spreadsheet.formula.values import (
    BAD_NUMBER,
    BAD_VALUE,
    DIVISION_BY_ZERO,
    Array,
    FormulaError,
    Scalar,
    aligned,
)

SMALLEST_NUMBER = 2.2250738585072014e-308
CLOSE = 2e-14  # numbers further apart than this share differ within the 15 digits that Excel compares
_MANY_CELLS = 50
_SOME_CELLS = 12
_ON_ALL_AT_ONCE = ("+", "-", "*", "/")

Operator = Callable[[Any, Any], Scalar]

UNARY = {"-": ("*", -1.0), "%": ("/", 100.0)}  # each as a binary operator and its second operand
COMPARISONS: dict[str, Callable[[Any, Any], Any]] = {
    "=": operator.eq,
    "<>": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


def storable(value: float) -> float | CellError:
    """Excel has no infinity, NaN, negative zero or subnormal numbers."""
    if not math.isfinite(value):
        return BAD_NUMBER
    return value if abs(value) >= SMALLEST_NUMBER else 0.0


def all_storable(numbers: Any) -> list[float] | None:
    """The same for a list or numpy array; None if there is an error among them."""
    values = np.array(numbers, float)
    values[abs(values) < SMALLEST_NUMBER] = 0.0
    return values.tolist() if np.isfinite(values).all() else None


def power(base: float, exponent: float) -> float:
    if base == 0.0 and exponent <= 0:
        raise FormulaError(DIVISION_BY_ZERO if exponent else BAD_NUMBER)
    if base < 0.0 and 0 < abs(exponent) < 1:
        root = 1 / exponent
        if root == round(root) and root % 2:  # Excel takes odd roots of negative numbers
            return -math.pow(-base, exponent)
    return math.pow(base, exponent)


def last_sum(left: float, right: float) -> float:
    """A formula's last addition or subtraction, where Excel turns what is left of rounding into 0."""
    total = left + right
    return 0.0 if abs(total) < 8.0 * math.ulp(left) else total


ARITHMETIC: dict[str, Callable[[float, float], float]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": power,
    "last +": last_sum,
    "last -": lambda left, right: last_sum(left, -right),
}


@cache
def binary(symbol: str, date1904: bool) -> Operator:
    if symbol == "&":
        return _join
    if symbol in COMPARISONS:
        return _comparison(symbol)
    calculate = ARITHMETIC[symbol]

    def apply(left: Any, right: Any) -> Scalar:
        try:
            if type(left) is not float or type(right) is not float:
                left, right = number(left, date1904), number(right, date1904)
            result = calculate(left, right)
        except FormulaError as failure:
            return failure.error
        except ZeroDivisionError:
            return DIVISION_BY_ZERO
        except (OverflowError, ValueError):
            return BAD_NUMBER
        return result if 1e-300 < abs(result) < 1e300 else storable(result)

    return apply


def on_arrays(symbol: str, date1904: bool, left: Any, right: Any) -> Array:
    """An operator applied cell by cell."""
    if symbol in _ON_ALL_AT_ONCE and (quick := _on_alike_numbers(symbol, left, right)):
        return quick
    (lefts, rights), width, height = aligned((left, right))
    cells = _on_numbers(symbol, lefts, rights) if len(lefts) >= _MANY_CELLS else None
    return Array(cells or list(map(binary(symbol, date1904), lefts, rights)), width, height)


def _on_alike_numbers(symbol: str, left: Any, right: Any) -> Array | None:
    """For whole arrays of one size, or one and a number. The result keeps its numbers for the next step."""
    cells, other = (left, right) if type(left) is Array else (right, left)
    if cells.height * cells.width != len(cells.head) or len(cells.head) < _SOME_CELLS:
        return None
    if type(other) is Array and (other.width, other.height, len(other.head)) != (
        cells.width,
        cells.height,
        len(cells.head),
    ):
        return None
    first, second = _numbers(left), _numbers(right)
    if first is None or second is None:
        return None
    numbers: Any = ARITHMETIC[symbol](first, second)
    numbers[abs(numbers) < SMALLEST_NUMBER] = 0.0
    if not math.isfinite(numbers.sum()):
        return None
    result = Array(numbers.tolist(), cells.width)
    result.derived(_numbers, lambda: numbers)
    return result


def _numbers(value: Any) -> Any:
    """A number, or an array's as numpy holds them. None for anything else."""
    if type(value) is not Array:
        return value if type(value) is float else None
    head = value.head
    return value.derived(
        _numbers, lambda: np.array(head, float) if {*map(type, head)} <= {float, bool} else None
    )


def _on_numbers(symbol: str, lefts: list[Any], rights: list[Any]) -> list[Any] | None:
    """The same all at once, provided that there are only numbers, and no case needs care."""
    kinds = {*map(type, lefts), *map(type, rights)}
    if symbol == "&" or not kinds <= ({float} if symbol in COMPARISONS else {float, bool}):
        return None
    if symbol not in ("+", "-", "*", "/", *COMPARISONS):
        try:
            return all_storable(list(map(ARITHMETIC[symbol], lefts, rights)))
        except (ArithmeticError, ValueError, FormulaError):
            return None
    first: Any = np.fromiter(lefts, float)
    second: Any = np.fromiter(rights, float)
    if symbol in ARITHMETIC:
        return all_storable(ARITHMETIC[symbol](first, second))
    is_close = (first != second) & (abs(first - second) <= abs(first) * CLOSE)
    return None if is_close.any() else COMPARISONS[symbol](first, second).tolist()


def _join(left: Scalar, right: Scalar) -> Scalar:
    try:
        joined = text(left) + text(right)
    except FormulaError as failure:
        return failure.error
    return joined if len(joined) <= MAX_TEXT_LENGTH else BAD_VALUE


def _comparison(symbol: str) -> Operator:
    test = COMPARISONS[symbol]
    key = match_key if symbol in ("=", "<>") else sort_key

    def apply(left: Any, right: Any) -> Any:
        if type(left) is float and type(right) is float:
            if left != right and abs(left - right) < abs(left) * CLOSE:
                return test(float(f"{left:.15g}"), float(f"{right:.15g}"))
            return test(left, right)
        if type(left) is str and type(right) is str:
            return test(key(left), key(right))
        for side in (left, right):
            if type(side) is CellError:
                return side
        # A blank is 0, "" or FALSE, to suit the other side.
        if left is None:
            left = 0.0 if right is None else type(right)()
        if right is None:
            right = type(left)()
        return test(key(left), key(right))

    return apply
