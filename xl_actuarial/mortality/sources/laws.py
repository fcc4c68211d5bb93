"""Mortality from a formula."""

import math

import numpy as np

from xl_actuarial.common.errors import NUM, ActuarialError
from xl_actuarial.core.rows import Floats
from xl_actuarial.mortality.rates import Rates

MAKEHAM = "makeham"
LAST_AGE = 130


def makeham_rates(a: float, b: float, c: float, ages: Floats) -> Floats:
    """One-year death rates under the force a + b·cˣ."""
    with np.errstate(over="ignore"):
        rising = b * c**ages * year_average(c) if b else np.zeros_like(ages)
        return np.asarray(-np.expm1(-(a + rising)))


def year_average(base: float) -> float:
    """The integral of baseᵗ from 0 to 1."""
    return 1.0 if base == 1 else (base - 1) / math.log(base)


def makeham(law: dict[str, float]) -> Rates:
    if len(law) < 3:
        raise ActuarialError(
            "makeham needs a=, b= and c= for the force a + b·c^x: write, say, "
            "makeham; a=0.00022; b=2.7e-6; c=1.124 (a=0 gives Gompertz's law)"
        )
    a, b, c = law["a"], law["b"], law["c"]
    if b < 0 or c <= 0:
        raise ActuarialError(f"makeham has b={b:g} and c={c:g}: b must be 0 or more, and c above 0", NUM)
    rates = makeham_rates(a, b, c, np.arange(LAST_AGE + 1.0))
    if not (rates >= 0).all():
        raise ActuarialError(f"a={a:g} makes the rate at age {np.argmin(rates)} negative: raise it", NUM)
    return Rates(0, rates)
