"""The DECREMENT functions against an event-by-event sum, and the identities that they must keep."""

import math
from dataclasses import dataclass
from functools import partial

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import xl_actuarial as xl
from tests.core import plain_sum
from tests.core import strategies as s
from tests.core.plain_decrements import Member

CAUSES = ["lapse", "retire", "ill"]
headers = st.builds(
    "".join, st.tuples(st.sampled_from(CAUSES), st.sampled_from(["", "", " (start)", " (end)"]))
)
exit_rates = st.one_of(st.floats(0.001, 0.6), st.sampled_from([0.0, None, 0.05, 0.1, 0.3, 1.0]))
methods = st.sampled_from(["udd", "constant_force"])
terms = st.none() | st.integers(0, 12)
close = partial(pytest.approx, rel=1e-10, abs=1e-13)


@dataclass
class Basis:
    age: int
    table: object
    deaths: list
    block: list
    method: str

    @property
    def causes(self):
        return sorted({"death", *(header.split()[0] for header in self.block[0][1:])})

    def member(self, elapsed=0):
        (_, *names), *rows = self.block

        def exits(year):  # by age, the block starts at the life's own
            return [
                (name, rate or 0)
                for name, rate in zip(names, rows[min(year, len(rows) - 1)][1:], strict=True)
            ]

        return Member(self.deaths, exits, self.method, elapsed)

    def reaches(self, elapsed):
        return elapsed <= len(self.deaths) and self.member().chance("any", elapsed) < 1 - 1e-12


@st.composite
def bases(draw):
    person = draw(s.people())
    age, names = int(person.age), draw(st.lists(headers, min_size=1, max_size=4))
    key, first, count = draw(st.sampled_from([("age", age, 12), ("year", 1, 3), ("duration", 0, 1)]))
    rows = [[first + row, *(draw(exit_rates) for _ in names)] for row in range(count)]
    return Basis(age, person.table, person.rates, [[key, *names], *rows], draw(methods))


@settings(max_examples=120)
@given(
    bases(),
    s.rates,
    terms,
    st.sampled_from(["immediate", "due"]),
    s.frequencies,
    s.growths,
    st.integers(0, 3),
)
def test_an_annuity_is_the_plain_sum(basis, rate, term, timing, frequency, growth, elapsed):
    elapsed = elapsed if basis.reaches(elapsed) else 0
    options = term, timing, frequency, growth, basis.method, elapsed
    found = xl.decrement_annuity(basis.age, s.as_argument(rate), basis.table, basis.block, *options)

    def discount(time):
        return plain_sum.discount(rate, plain_sum.exact(time))

    years = math.inf if term is None else term
    assert found == close(basis.member(elapsed).annuity(discount, years, timing, frequency, growth))


@settings(max_examples=25)
@given(bases(), st.floats(-0.02, 0.15), st.integers(1, 4), s.growths)
def test_a_continuous_annuity_is_the_integral(basis, rate, term, growth):
    member = basis.member()
    assume(
        basis.method == "udd"
        or all(max(rates) < 1 for year, (_, rates) in member.exposed.items() if year < term)
    )
    found = xl.decrement_annuity(
        basis.age, rate, basis.table, basis.block, term, "continuous", 1, growth, basis.method
    )
    expected = member.annuity(partial(plain_sum.discount, rate), term, "continuous", growth=growth)
    assert found == pytest.approx(expected, rel=1e-7)


@settings(max_examples=120)
@given(bases(), s.rates, terms, st.sampled_from(["end", "mid"]), s.growths, st.integers(0, 3), st.data())
def test_an_insurance_is_the_plain_sum(basis, rate, term, timing, growth, elapsed, data):
    elapsed = elapsed if basis.reaches(elapsed) else 0
    cause = data.draw(st.sampled_from([*basis.causes, "any"]))
    amounts = data.draw(st.none() | st.lists(st.integers(0, 500), min_size=term or 2, max_size=13))
    options = term, timing, growth, basis.method, amounts, elapsed
    found = xl.decrement_insurance(basis.age, s.as_argument(rate), basis.table, basis.block, cause, *options)
    assert found == close(
        basis.member(elapsed).insurance(
            cause,
            partial(plain_sum.discount, rate),
            term if term is not None else len(amounts) if amounts else math.inf,
            {"end": 1, "mid": 0.5}[timing],
            lambda year: (amounts[year] if amounts else 1) * (1 + growth) ** year,
        )
    )


@settings(max_examples=80)
@given(bases(), st.integers(0, 12))
def test_the_causes_sum_to_any_and_to_the_table(basis, years):
    causes = [*basis.causes, "any"]
    chances = xl.decrement_prob(basis.age, years, basis.table, basis.block, causes, basis.method).tolist()
    assert chances == [close(basis.member().chance(cause, years)) for cause in causes]
    assert sum(chances[:-1]) == close(chances[-1])

    table = xl.decrement_table(basis.age, basis.table, basis.block, method=basis.method)
    assert list(table.columns) == ["year", "age", "in_force", "death", *basis.block[0][1:]]
    leaving = table.iloc[:, 3:].sum(axis=1)
    assert (table["in_force"] - leaving).tolist() == close([*table["in_force"][1:], 0])
    assert (table["in_force"][0], leaving[:years].sum()) == close((1, chances[-1]))


@pytest.mark.parametrize("method", ["udd", "constant_force"])
@pytest.mark.parametrize("table", ["am92", "iam2012_male; improve=g2_male; base=2012; valuation=2026"])
def test_with_no_exits_the_values_are_those_of_a_single_life(table, method):
    ages, curve = [25, 60, 99], xl.yield_curve([0, 5, 20], [0.03, 0.04, 0.05], "segment")
    for timing in ("due", "immediate", "continuous"):
        options = {"timing": timing, "frequency": 4, "growth": 0.02, "elapsed": 1, "method": method}
        expected = xl.life_annuity(ages, curve, table, **options)
        assert xl.decrement_annuity(ages, curve, table, 0, **options) == close(expected)
    options = {"timing": "mid", "elapsed": 5, "method": method}
    expected = xl.life_insurance(ages, curve, table, **options)
    assert xl.decrement_insurance(ages, curve, table, 0, "death", **options) == close(expected)


def test_the_order_of_events_at_an_anniversary():
    immortal = [["age", "qx"], [40, 0], [41, 0], [42, 0], [43, 1]]
    exits = [["year", "go (start)", "go (end)"], [1, 0.5, 0.2]]
    assert xl.decrement_annuity(40, 0, immortal, exits, 2, "due") == close(0.5 + 0.5 * 0.8 * 0.5)
    assert xl.decrement_annuity(40, 0, immortal, exits, 1) == close(0.5)
    assert xl.decrement_annuity(40, 0, immortal, exits, 2, "due", elapsed=1) == close(0.5)
    assert xl.decrement_prob(40, 1, immortal, exits, "go") == close(0.5 + 0.5 * 0.2)
    assert xl.decrement_insurance(40, 0.25, immortal, exits, "go", 2, "mid", elapsed=1) == close(
        0.5 + 0.1 / 1.25
    )


def test_a_lapse_is_not_paid_as_a_death():
    assert xl.decrement_insurance(40, 0.05, "sult", [["year", "lapse (start)"], [1, 1]], "death") == 0
