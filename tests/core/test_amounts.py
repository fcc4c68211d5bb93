"""Amounts that vary by year or age, and exits after a part of a year, against the plain sums."""

import math
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import xl_actuarial as xl
from tests.core import strategies as s
from tests.core.plain_policies import PlainPolicy
from tests.core.plain_sum import Policy, exact
from tests.core.test_against_plain_sum import annuity_options, close, insurance_options, living

STEPS = [3, 0, 1.5, -1, 2]


class Stepped(Policy):
    key_at_start = 0

    def amount(self, time):
        key = math.floor(self.key_at_start + math.floor(time - self.deferral))
        return super().amount(time) * STEPS[key % len(STEPS)]


def stepped(by_age, people, rate, schedule, options):
    """The plain policy, and the argument `amounts`."""
    policy = Stepped(living(people, options["method"], options["elapsed"]), rate, **schedule, **options)
    policy.key_at_start = exact(people[0].age) + policy.deferral if by_age else 0
    return policy, [
        ["age" if by_age else "year", "amount"],
        *([k, STEPS[k % len(STEPS)]] for k in range(140)),
    ]


@settings(max_examples=30)
@given(st.booleans(), s.people(), s.people(), s.rates, s.schedules, annuity_options)
def test_annuities(by_age, first, second, rate, schedule, options):
    policy, amounts = stepped(by_age, [first], rate, schedule, options)
    given = {"rate": s.as_argument(rate), "amounts": amounts, "table": first.table, **schedule, **options}
    assert xl.life_annuity(first.age, **given) == close(policy.annuity())
    rows = xl.annuity_cashflows(first.age, **given)
    assert (rows.payment * rows.survival * rows.discount).sum() == close(policy.annuity())
    assert rows.survival.between(0, 1).all()
    both = stepped(by_age, [first, second], rate, schedule, options)[0]
    assert xl.joint_annuity(first.age, second.age, table2=second.table, **given) == close(both.annuity())


@settings(max_examples=30)
@given(st.booleans(), s.people(), s.people(), s.rates, s.schedules, insurance_options)
def test_insurances(by_age, first, second, rate, schedule, options):
    policy, amounts = stepped(by_age, [first], rate, schedule, options)
    given = {"rate": s.as_argument(rate), "amounts": amounts, "table": first.table, **schedule, **options}
    assert xl.life_insurance(first.age, **given) == close(policy.insurance())
    both = stepped(by_age, [first, second], rate, schedule, options)[0]
    assert xl.joint_insurance(first.age, second.age, table2=second.table, **given) == close(both.insurance())


@settings(max_examples=30)
@given(s.people(), s.curves(), s.schedules, annuity_options, insurance_options)
def test_a_curve_from_now(person, curve, schedule, paid, on_death):
    class FromNow(Policy):
        def v(self, time, segment_at=None):
            return Policy([], curve).v(time - self.elapsed, segment_at and segment_at - self.elapsed)

        def pieces(self):
            cuts = {self.elapsed + exact(term) for term in curve[1]}
            cuts = sorted(
                {
                    *(t for piece in super().pieces() for t in piece),
                    *(t for t in cuts if self.starts <= t <= self.end),
                }
            )
            return list(pairwise(cuts))

    arguments = person.age, xl.yield_curve(curve[1], curve[2], curve[0], "now"), person.table
    for function, kind, options in (
        (xl.life_annuity, "annuity", paid),
        (xl.life_insurance, "insurance", on_death),
    ):
        if options["method"] != "woolhouse":
            policy = FromNow(
                living([person], options["method"], options["elapsed"]), curve, **schedule, **options
            )
            assert function(*arguments, **schedule, **options) == close(getattr(policy, kind)())


@pytest.mark.parametrize("timing", ["end", "mid"])
@pytest.mark.parametrize("elapsed", [0.25, 1, 2.5, 3.999])
def test_exits_after_a_part_of_a_year(elapsed, timing):
    deaths, lapses, amounts = [0.1, 0.2, 0.3, 0.2, 1], [(0.1, 0.3, 0.05), (0.02, 0.15, 0.2)], [5, 4, 2, 1]
    exits = [
        ["year", "lapse (start)", "lapse", "lapse (end)"],
        *([k, *rates] for k, rates in enumerate(lapses)),
    ]
    basis = 60, 0.05, list(enumerate(deaths, 60)), exits
    given = {"term": 4, "elapsed": elapsed, "amounts": [["year", "amount"], *enumerate(amounts)]}

    def plain(column, premium):
        policy = PlainPolicy(deaths, 1, "term", 4, None, 4, timing=timing, lapses=lapses)
        policy.by_year = {"benefit": [0], column: amounts}
        return close(abs(policy.reserve(elapsed, premium, 0.05)))

    assert xl.decrement_insurance(*basis, "death", timing=timing, **given) == plain("benefit", 0)
    assert xl.decrement_insurance(*basis, "lapse", timing=timing, **given) == plain("surrender", 0)
    assert xl.decrement_annuity(*basis, timing="due", frequency=4, **given) == plain("premium", 1)


def test_what_is_left_of_a_year_under_constant_forces():
    basis, kept = (60, 0, [[60, 0.2], [61, 1]], 0.5), math.sqrt(0.8 * 0.5)
    found = xl.decrement_insurance(*basis, "death", 1, method="constant_force", elapsed=0.5)
    assert found == close((1 - kept) * math.log(0.8) / math.log(0.4))


def test_only_the_years_that_are_paid_need_an_amount():
    amounts = [["age", "amount"], [62, 2], [63, 3]]
    basis = 60, 0, [[60, 0], [61, 0], [62, 0.5], [63, 1]]
    assert xl.life_annuity(*basis, timing="due", elapsed=1.5, amounts=amounts) == close(2 + 0.5 * 3)
    with pytest.raises(xl.ActuarialError, match="age 61") as raised:
        xl.life_annuity(*basis, timing="due", elapsed=1, amounts=amounts)
    assert raised.value.code == "#NUM!"


def test_an_amount_may_fall_to_0_but_not_past_it():
    assert xl.annuity_certain(11, 0, increase=-0.1) == close(5.5)
    with pytest.raises(xl.ActuarialError, match="negative in year 12"):
        xl.annuity_certain(11.5, 0, increase=-0.1)
    table = [[60, 0.9], [61, 0.9], [62, 0.95], [63, 1]]
    assert xl.life_annuity(60, 0, table, timing="due", increase=-0.5) == close(1 + 0.1 * 0.5 - 0.0005 * 0.5)
    with pytest.raises(xl.ActuarialError, match="negative in year 3"):
        xl.life_annuity(60, 0, table, timing="due", increase=-0.6)


@pytest.mark.parametrize("options", [{"method": "woolhouse", "frequency": 12}, {"timing": "continuous"}])
def test_survival_is_a_chance_whatever_the_rate(options):
    low, high = (xl.annuity_cashflows(40, rate, "sult", 5, **options) for rate in (0, 0.2))
    assert high.survival.to_numpy() == pytest.approx(low.survival.to_numpy(), rel=1e-4)
    assert high.survival.max() <= 1
    assert (high.payment * high.survival * high.discount).sum() == close(
        xl.life_annuity(40, 0.2, "sult", 5, **options)
    )
