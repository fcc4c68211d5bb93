"""Random tables and options, each in two forms: for the package, and for the plain sum."""

import math
from dataclasses import dataclass

import numpy as np
from hypothesis import strategies as st

from tests.core import plain_sum
from xl_actuarial import yield_curve
from xl_actuarial.core.basis.table import MortalityTable

METHODS = ["udd", "constant_force", "balducci"]

death_rates = st.one_of(st.floats(0.0001, 0.5), st.sampled_from([0.0, 0.01, 0.9, 0.999]))
flat_rates = st.one_of(st.floats(-0.02, 0.15), st.sampled_from([0.0, 1e-9, -1e-12, 0.05, -0.5, 0.9]))
growths = st.sampled_from([0, 0, 0.02, -0.3, 0.05, 0.8])
frequencies = st.sampled_from([1, 1, 2, 3, 4, 6, 12, 13, 24, 26, 52])


def years(most):
    parts = st.sampled_from([0, 0, 0, 0.5, 0.25, 0.1, 0.7, 1 / 12, 1 / 3, 0.999])
    return st.builds(lambda whole, part: whole + part, st.integers(0, most), parts)


@st.composite
def curves(draw):
    kind = draw(st.sampled_from(["spot", "forward", "segment"]))
    terms = sorted(draw(st.sets(st.sampled_from([0.5, 1, 2, 2.25, 3, 5, 8]), min_size=1, max_size=3)))
    terms = [0, *terms] if kind == "segment" else terms
    return kind, terms, [draw(st.floats(-0.02, 0.12)) for _ in terms]


rates = st.one_of(flat_rates, flat_rates, curves())


def as_argument(rate):
    return yield_curve(rate[1], rate[2], rate[0]) if isinstance(rate, tuple) else rate


@dataclass
class Person:
    age: float
    table: object
    rates: list  # from the year of age at issue

    def life(self, method="udd"):
        return plain_sum.Life(self.age, self.rates, method)


@st.composite
def people(draw):
    """On an ultimate block or a table with its own rates for each entry age, closed by a 1 or by the rule."""
    size = draw(st.integers(2, 10))
    closed_by_one = draw(st.booleans())
    first = draw(st.integers(0, 90)) if closed_by_one else 111 - size
    ultimate = [
        *draw(st.lists(death_rates, min_size=size - 1, max_size=size - 1)),
        1.0 if closed_by_one else 0.6,
    ]
    offset = draw(years(size - 1))
    entry = math.floor(offset)
    if draw(st.booleans()):
        return Person(first + offset, [["age", "qx"], *enumerate(ultimate, first)], ultimate[entry:])
    square = np.full((size, size), np.nan)
    for row in range(size):
        square[row, : size - row] = [q if q == 1 else q * (0.9 - 0.05 * row) for q in ultimate[row:]]
    return Person(first + offset, MortalityTable(first, square), square[entry, : size - entry].tolist())


schedules = st.fixed_dictionaries(
    {
        "term": st.none() | years(8),
        "deferral": st.just(0) | years(3),
        "frequency": frequencies,
        "growth": growths,
    }
)
annuity_timings = st.sampled_from(["immediate", "due", "continuous"])
death_timings = st.sampled_from(["end", "mid", "continuous"])
elapsed_years = st.just(0) | years(4)
increases = st.sampled_from([0, 0, 1, 0.05])
