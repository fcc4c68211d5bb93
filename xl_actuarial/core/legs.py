"""What a function is worth, said once: named legs, and how their values combine.

A function's body builds a `Figure` with ordinary arithmetic, as in `(insurance + endowment) / premiums`.
`value` works it out, an audit writes the same tree as formulas, and a projection adds up its legs by year.
"""

import operator
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from xl_actuarial.core.contract import Contract
from xl_actuarial.core.rows import ONE, ZERO, Floats, fixed, snap
from xl_actuarial.core.valuation import present_value

# By their spelling in a spreadsheet.
OPERATIONS: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "<": operator.lt,
    "MIN": np.minimum,
    "MAX": np.maximum,
    "IF": np.where,
    "CEILING": lambda number, step: np.ceil(snap(number / step)) * step,
}


class Figure:
    """A number for each row. It is worked out when first needed, and only once."""

    parts: tuple["Figure", ...] = ()
    _value: Floats | None = None
    __array_ufunc__ = None  # an array must be `Given`, and not spread over a figure

    def value(self) -> Floats:
        if self._value is None:
            self._value = self._work_out()
        return self._value

    def _work_out(self) -> Floats:
        return self.parts[0].value()

    def __add__(self, other: "Figure | float") -> "Figure":
        return self if other is NOTHING else Operation("+", self, other)

    def __sub__(self, other: "Figure | float") -> "Figure":
        return self if other is NOTHING else Operation("-", self, other)

    def __rsub__(self, other: float) -> "Figure":
        return Operation("-", other, self)

    def __mul__(self, other: "Figure | float") -> "Figure":
        return Operation("*", self, other)

    def __truediv__(self, other: "Figure | float") -> "Figure":
        return Operation("/", self, other)

    def __lt__(self, other: "Figure | float") -> "Figure":
        return Operation("<", self, other)

    def named(self, name: str, *beside: "Figure") -> "Figure":
        return Step(name, self, beside)

    def checked(self, check: Callable[[Floats], object]) -> "Figure":
        return Checked(self, check)

    def walk(self) -> Iterator["Figure"]:
        """Every figure in it, each once and after its parts."""
        seen: set[int] = set()

        def visit(figure: Figure) -> Iterator[Figure]:
            if id(figure) not in seen:
                seen.add(id(figure))
                for part in figure.parts:
                    yield from visit(part)
                yield figure

        return visit(self)

    def terms(self, times: Floats = ONE) -> Iterator[tuple[Floats, "Leg | None"]]:
        """A sum of legs, as each leg and what multiplies it. An amount with no leg is paid now."""
        yield from self.parts[0].terms(times)


class Leg(Figure):
    """The expected present value of one contract. An audit calls it `name`, and heads its rows `title`.

    `derived` sets the fields that are worked out from arguments, so that an audit can show how.
    """

    def __init__(self, name: str, title: str, contract: Contract, **derived: Figure) -> None:
        if derived:
            contract = contract.but(**{field: figure.value() for field, figure in derived.items()})
        self.name, self.title, self.contract, self.derived = name, title, contract, derived

    def _work_out(self) -> Floats:
        return present_value(self.contract)

    def terms(self, times: Floats = ONE) -> Iterator[tuple[Floats, "Leg | None"]]:
        yield times, self


class Given(Figure):
    """The argument of that name; or, with no name, a plain number."""

    def __init__(self, name: str, values: Floats) -> None:
        self.name, self._value = name, values

    def terms(self, times: Floats = ONE) -> Iterator[tuple[Floats, Leg | None]]:
        yield times * self.value(), None


class Operation(Figure):
    """One of `OPERATIONS`."""

    def __init__(self, sign: str, *parts: Figure | float) -> None:
        self.sign = sign
        self.parts = tuple([part if isinstance(part, Figure) else Given("", fixed(part)) for part in parts])

    def _work_out(self) -> Floats:
        result: Floats = OPERATIONS[self.sign](*[part.value() for part in self.parts])
        return result

    def terms(self, times: Floats = ONE) -> Iterator[tuple[Floats, Leg | None]]:
        first, last = self.parts[0], self.parts[-1]
        if not _has_leg(self):
            yield times * self.value(), None
        elif self.sign in ("+", "-"):
            yield from first.terms(times)
            yield from last.terms(times if self.sign == "+" else -times)
        elif self.sign == "*" and not (_has_leg(first) and _has_leg(last)):
            factor, legs = (last, first) if _has_leg(first) else (first, last)
            yield from legs.terms(times * factor.value())
        else:
            raise TypeError(f"legs joined by {self.sign} have no cash flows")


class Step(Figure):
    """A figure with a name of its own. Those `beside` it are for a reader: the value does without them."""

    def __init__(self, name: str, figure: Figure, beside: tuple[Figure, ...] = ()) -> None:
        self.name, self.parts = name, (figure, *beside)


class Checked(Figure):
    """A figure whose values are put to `check`, which may refuse rows."""

    def __init__(self, figure: Figure, check: Callable[[Floats], object]) -> None:
        self.parts, self._check = (figure,), check

    def _work_out(self) -> Floats:
        values = self.parts[0].value()
        self._check(values)
        return values


NOTHING: Figure = Given("", ZERO)


def added(*figures: Figure) -> Figure:
    """Their sum, which may be of none."""
    whole: Figure = NOTHING
    for figure in figures:
        whole = figure if whole is NOTHING else whole + figure
    return whole


def annuity(contract: Contract) -> Leg:
    return Leg("annuity", "Annuity", contract)


def insurance(contract: Contract) -> Leg:
    return Leg("insurance", "Death benefit", contract)


def endowment(contract: Contract) -> Leg:
    return Leg("endowment", "Survival benefit", contract.at_maturity())


def _has_leg(figure: Figure) -> bool:
    return isinstance(figure, Leg) or any(map(_has_leg, figure.parts))
