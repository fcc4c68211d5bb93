"""Elementary functions. These are called too often, over whole arrays, to go to formualizer one by one."""

import math
from collections.abc import Callable
from decimal import ROUND_CEILING, ROUND_DOWN, ROUND_FLOOR, ROUND_HALF_UP, ROUND_UP, Context, Decimal
from functools import partial

from xl_actuarial.spreadsheet.excel_functions.aggregates import numbers_in
from xl_actuarial.spreadsheet.excel_functions.parameters import (
    NUMBER,
    RANGE_OR_ARRAY,
    TOOLPAK_NUMBER,
    defaulted,
)
from xl_actuarial.spreadsheet.excel_functions.registry import excel
from xl_actuarial.spreadsheet.excel_functions.unsteady import draw
from xl_actuarial.spreadsheet.formula.coercion import number
from xl_actuarial.spreadsheet.formula.operators import power
from xl_actuarial.spreadsheet.formula.values import BAD_NUMBER, BAD_VALUE, FormulaError, UnsupportedError
from xl_actuarial.spreadsheet.runtime.areas import Value, array
from xl_actuarial.spreadsheet.runtime.frame import Frame, Turn

WIDE = Context(prec=700)  # room for every digit of any float


def _in_domain(calculate: Callable[..., float], *arguments: float) -> float:
    try:
        return calculate(*arguments)
    except ValueError:
        raise FormulaError(BAD_NUMBER) from None


for _name in ("EXP", "SQRT", "LOG10", "SIN", "COS", "TAN", "ASIN", "ACOS", "ATAN", "SINH", "COSH", "TANH"):
    excel(_name, NUMBER)(partial(_in_domain, getattr(math, _name.lower())))
excel("LN", NUMBER)(partial(_in_domain, math.log))
excel("GAMMA", NUMBER)(partial(_in_domain, math.gamma))
excel("POWER", NUMBER, NUMBER)(partial(_in_domain, power))
excel("ABS", NUMBER)(abs)
excel("SIGN", NUMBER)(lambda value: (value > 0) - (value < 0))
excel("PI")(lambda: math.pi)
excel("FISHERINV", NUMBER)(math.tanh)
excel("ERF", TOOLPAK_NUMBER, optional=[defaulted(TOOLPAK_NUMBER)])(
    lambda low, high=None: math.erf(low) if high is None else math.erf(high) - math.erf(low)
)
excel("SQRTPI", TOOLPAK_NUMBER)(lambda value: _in_domain(math.sqrt, value * math.pi))
excel("DELTA", TOOLPAK_NUMBER, optional=[TOOLPAK_NUMBER])(lambda value, other=0: float(value == other))
excel("GESTEP", TOOLPAK_NUMBER, optional=[TOOLPAK_NUMBER])(lambda value, step=0: float(value >= step))
excel("MOD", NUMBER, NUMBER)(lambda value, divisor: value % divisor)
excel("QUOTIENT", TOOLPAK_NUMBER, TOOLPAK_NUMBER)(lambda value, divisor: math.trunc(value / divisor))


def _of_whole_numbers(calculate: Callable[..., int], frame: Frame, *arguments: Value) -> int:
    cells = [cell for argument in arguments for cell in array(argument).cells()]
    if None in cells:
        raise UnsupportedError("GCD or LCM is given a blank, which Excel may skip or take for 0: fill it in")
    if bool in map(type, cells):
        raise FormulaError(BAD_VALUE)
    values = [number(cell, frame.date1904) for cell in cells]
    if not all(0 <= value < 2**53 for value in values) or (result := calculate(*map(int, values))) >= 2**53:
        raise FormulaError(BAD_NUMBER)
    return result


excel("GCD", RANGE_OR_ARRAY, repeated=[RANGE_OR_ARRAY], frame=True)(partial(_of_whole_numbers, math.gcd))
excel("LCM", RANGE_OR_ARRAY, repeated=[RANGE_OR_ARRAY], frame=True)(partial(_of_whole_numbers, math.lcm))


@excel("SERIESSUM", *[TOOLPAK_NUMBER] * 3, RANGE_OR_ARRAY)
def power_series(value: float, first_power: float, step: float, coefficients: Value) -> float:
    cells = array(coefficients).cells()
    if len(numbers_in(cells)) < len(cells):
        raise UnsupportedError("SERIESSUM is given blank or text cells: give it just the cells in use")
    return sum(
        cell * _in_domain(power, value, first_power + index * step) for index, cell in enumerate(cells)
    )


@excel("LOG", NUMBER, optional=[NUMBER])
def logarithm(value: float, base: float = 10) -> float:
    return _in_domain(math.log10, value) if base == 10 else _in_domain(math.log, value, base)


def as_shown(value: float) -> Decimal:
    """Excel rounds the 15 digits that it shows, so 2.675 goes to 2.68 though its float lies below."""
    return Decimal(f"{value:.15g}")


_CLEAR_CASES: dict[str, Callable[[float], int]] = {
    ROUND_HALF_UP: round,
    ROUND_DOWN: math.trunc,
    ROUND_FLOOR: math.floor,
    ROUND_CEILING: math.ceil,
    ROUND_UP: lambda value: math.ceil(value) if value > 0 else math.floor(value),
}


def rounded(rule: str, value: float, digits: float = 0) -> float:
    if 0 <= digits < 15:
        scale: int = 10 ** int(digits)
        scaled = value * scale
        # Well away from a whole or half unit, the 15th digit cannot matter, and floats are much quicker.
        if -1e9 < scaled < 1e9 and 1e-4 < scaled % 0.5 < 0.4999:
            return _CLEAR_CASES[rule](scaled) / scale
    unit = Decimal(1).scaleb(-max(-330, min(int(digits), 330)))
    return float(as_shown(value).quantize(unit, rule, WIDE))


@excel("INT", NUMBER)
def rounded_down(value: float) -> float:
    is_clear = value.is_integer() or (-1e9 < value < 1e9 and value % 1.0 < 0.9999)
    return value // 1.0 if is_clear else rounded(ROUND_FLOOR, value)


excel("ROUND", NUMBER, NUMBER)(partial(rounded, ROUND_HALF_UP))
excel("ROUNDUP", NUMBER, NUMBER)(partial(rounded, ROUND_UP))
excel("ROUNDDOWN", NUMBER, NUMBER)(partial(rounded, ROUND_DOWN))
excel("TRUNC", NUMBER, optional=[NUMBER])(partial(rounded, ROUND_DOWN))
excel("EVEN", NUMBER)(lambda value: 2 * rounded(ROUND_UP, value / 2))
excel("ODD", NUMBER)(
    lambda value: (2 * rounded(ROUND_UP, (abs(value) + 1) / 2) - 1) * (-1 if value < 0 else 1)
)


def _multiple(rule: str, value: float, unit: float) -> float:
    if not math.isfinite(value / unit):
        raise FormulaError(BAD_NUMBER)
    return rounded(rule, value / unit) * unit


@excel("CEILING", NUMBER, NUMBER)
def ceiling(value: float, unit: float) -> float:
    if value > 0 > unit:
        raise FormulaError(BAD_NUMBER)
    return _multiple(ROUND_CEILING, value, unit) if unit else 0.0


@excel("FLOOR", NUMBER, NUMBER)
def floor(value: float, unit: float) -> float:
    if value > 0 > unit:
        raise FormulaError(BAD_NUMBER)
    return _multiple(ROUND_FLOOR, value, unit) if value else 0.0


def _toward(rules: tuple[str, str], value: float, unit: float = 1, mode: float = 0) -> float:
    return _multiple(rules[bool(mode)], value, abs(unit)) if unit else 0.0


excel("CEILING.MATH", NUMBER, optional=[defaulted(NUMBER), defaulted(NUMBER)])(
    partial(_toward, (ROUND_CEILING, ROUND_UP))
)
excel("FLOOR.MATH", NUMBER, optional=[defaulted(NUMBER), defaulted(NUMBER)])(
    partial(_toward, (ROUND_FLOOR, ROUND_DOWN))
)
excel("CEILING.PRECISE ISO.CEILING", NUMBER, optional=[defaulted(NUMBER)])(
    partial(_toward, (ROUND_CEILING, ROUND_UP))
)
excel("FLOOR.PRECISE", NUMBER, optional=[defaulted(NUMBER)])(partial(_toward, (ROUND_FLOOR, ROUND_DOWN)))


@excel("MROUND", TOOLPAK_NUMBER, TOOLPAK_NUMBER)
def nearest_multiple(value: float, unit: float) -> float:
    if value * unit < 0:
        raise FormulaError(BAD_NUMBER)
    # Unlike ROUND, it takes the quotient as it is: MROUND(6.05, 0.1) is 6.
    return math.floor(value / unit + 0.5) * unit if unit else 0.0


@excel("RAND", frame=True)
def uniform(frame: Frame) -> float:
    frame.calculation.wait_for(Turn.RANDOM)
    frame.variations += 1
    return draw(frame)


@excel("RANDBETWEEN", TOOLPAK_NUMBER, TOOLPAK_NUMBER, frame=True)
def uniform_integer(frame: Frame, low: float, high: float) -> float:
    if low > high:
        raise FormulaError(BAD_NUMBER)
    return math.ceil(low) + int(uniform(frame) * max(1, math.floor(high) - math.ceil(low) + 1))
