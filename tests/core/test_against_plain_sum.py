"""Every combination of options agrees with the payment-by-payment definition."""

import math

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import xl_actuarial as xl
from tests.core import strategies as s
from tests.core.plain_sum import Life, Policy, exact, integral

many = settings(max_examples=300)


def close(value):
    return pytest.approx(value, rel=1e-10, abs=1e-12)


def living(people, method, elapsed):
    lives = [person.life(method) for person in people]
    assume(all(life.alive(exact(elapsed)) > 0 for life in lives))
    return lives


def joint_arguments(people, rate):
    third = {"age3": people[2].age, "table3": people[2].table} if len(people) > 2 else {}
    first, second = people[:2]
    both = {"age": first.age, "age2": second.age, "table": first.table, "table2": second.table}
    return {**both, "rate": s.as_argument(rate), **third}


annuity_options = st.fixed_dictionaries(
    {
        "timing": s.annuity_timings,
        "elapsed": s.elapsed_years,
        "method": st.sampled_from(["udd", *s.METHODS, "woolhouse"]),
        "increase": s.increases,
        "guarantee": st.just(0) | s.years(12),
    }
)
insurance_options = st.fixed_dictionaries(
    {
        "timing": s.death_timings,
        "elapsed": s.elapsed_years,
        "method": st.sampled_from(["udd", *s.METHODS]),
        "increase": s.increases,
    }
)


@many
@given(s.people(), s.rates, s.schedules, annuity_options)
def test_life_annuity_and_its_cashflows(person, rate, schedule, options):
    lives = living([person], options["method"], options["elapsed"])
    expected = close(Policy(lives, rate, **schedule, **options).annuity())
    arguments = (person.age, s.as_argument(rate), person.table)
    assert xl.life_annuity(*arguments, **schedule, **options) == expected
    rows = xl.annuity_cashflows(*arguments, **schedule, **options)
    assert (rows.payment * rows.survival * rows.discount).sum() == expected
    assert [0, *rows.cumulative][-1] == expected


@many
@given(s.people(), s.rates, s.schedules, insurance_options)
def test_life_insurance(person, rate, schedule, options):
    lives = living([person], options["method"], options["elapsed"])
    value = xl.life_insurance(person.age, s.as_argument(rate), person.table, **schedule, **options)
    assert value == close(Policy(lives, rate, **schedule, **options).insurance())


@many
@given(s.people(), s.flat_rates, s.schedules, st.none() | st.integers(0, 9), st.integers(0, 4), st.data())
def test_contracts_that_commutation_columns_value(person, rate, schedule, term, done, data):
    schedule = {
        **schedule,
        "term": term,
        "elapsed": data.draw(st.sampled_from([0, schedule["deferral"] + done])),
    }
    lives = living([person], "udd", schedule["elapsed"])
    paid, on_death = data.draw(s.annuity_timings), data.draw(s.death_timings)
    for rates in ([rate], [rate, 0.03]):  # a cached column, and a recursion for each row
        annuity = xl.life_annuity(person.age, rates, person.table, timing=paid, **schedule)[0]
        insurance = xl.life_insurance(person.age, rates, person.table, timing=on_death, **schedule)[0]
        assert annuity == close(Policy(lives, rate, timing=paid, **schedule).annuity())
        assert insurance == close(Policy(lives, rate, timing=on_death, **schedule).insurance())


@many
@given(st.lists(s.people(), min_size=2, max_size=3), s.rates, s.schedules, annuity_options, st.data())
def test_joint_annuity(people, rate, schedule, options, data):
    statuses = ["joint", "last"] + ["reversionary", "survivor"] * (len(people) == 2)
    options["status"] = status = data.draw(st.sampled_from(statuses))
    if status in ("reversionary", "survivor"):
        options["fraction"] = data.draw(st.sampled_from([0, 0.6, 1]))
    if status == "reversionary":
        options["guarantee"] = 0
    lives = living(people, options["method"], options["elapsed"])
    value = xl.joint_annuity(**joint_arguments(people, rate), **schedule, **options)
    assert value == close(Policy(lives, rate, **schedule, **options).annuity())


@given(st.lists(s.people(), min_size=2, max_size=3), s.rates, s.schedules, insurance_options, st.booleans())
def test_joint_insurance(people, rate, schedule, options, last):
    options["status"] = "last" if last else "joint"
    lives = living(people, options["method"], options["elapsed"])
    value = xl.joint_insurance(**joint_arguments(people, rate), **schedule, **options)
    assert value == close(Policy(lives, rate, **schedule, **options).insurance())


@given(st.lists(s.people(), min_size=2, max_size=3), s.rates, s.years(6), st.sampled_from(["joint", "last"]))
def test_joint_pure_endowment(people, rate, n, status):
    value = xl.joint_pure_endowment(**joint_arguments(people, rate), n=n, status=status)
    assert value == close(Policy(living(people, "udd", 0), rate, n, status=status).endowment())


@given(s.people(), s.rates, s.years(8), s.frequencies, insurance_options)
def test_endowments(person, rate, n, frequency, options):
    del options["increase"]
    policy = Policy(
        living([person], options["method"], options["elapsed"]), rate, n, 0, frequency=frequency, **options
    )
    arguments = (person.age, n, s.as_argument(rate), person.table)
    assert xl.pure_endowment(*arguments, options["elapsed"], options["method"]) == close(policy.endowment())
    whole = xl.endowment_insurance(*arguments, frequency=frequency, **options)
    assert whole == close(policy.endowment() + policy.insurance())


@given(s.rates, s.years(20), s.schedules, s.annuity_timings)
def test_annuity_certain(rate, n, schedule, timing):
    del schedule["term"]
    value = xl.annuity_certain(n, s.as_argument(rate), timing=timing, **schedule)
    assert value == close(Policy([], rate, n, timing=timing, **schedule).annuity())


@given(s.people(), s.years(8), s.years(3), st.sampled_from(s.METHODS))
def test_probabilities(person, n, deferral, method):
    (life,) = living([person], method, 0)
    p = [life.alive(time) / life.alive(0) for time in (exact(n), exact(deferral), exact(deferral + n))]
    assert xl.survival_prob(person.age, n, person.table, method) == close(p[0])
    assert xl.death_prob(person.age, n, person.table, deferral, method) == close(p[1] - p[2])


@given(s.people())
def test_life_expectancy(person):
    life = person.life()
    whole_years = sum(life.alive(k) for k in range(1, 15)) / life.alive(0)
    assert xl.life_expectancy(person.age, person.table) == close(whole_years)
    complete = Policy([life], 0, timing="continuous").annuity()
    assert xl.life_expectancy(person.age, person.table, "complete") == close(complete)


@given(s.people(), s.rates, s.schedules, s.annuity_timings)
def test_duration_and_implied_rate(person, rate, schedule, timing):
    policy = Policy([person.life()], rate, timing=timing, **schedule)
    price, timed = policy.annuity(), policy.annuity(weight=float)
    assume(timed > 1e-3 * price > 0)
    arguments = {"age": person.age, "table": person.table, "timing": timing, **schedule}
    assert xl.annuity_duration(rate=s.as_argument(rate), **arguments) == close(timed / price)
    if not isinstance(rate, tuple):
        assert xl.annuity_rate(price, **arguments) == pytest.approx(rate, abs=1e-9)


@given(s.people(), s.rates, s.schedules, st.sampled_from(["due", "immediate"]))
def test_standard_deviation(person, rate, schedule, timing):
    expected = Policy([person.life()], rate, timing=timing, **schedule).standard_deviation()
    value = xl.annuity_stdev(person.age, s.as_argument(rate), person.table, timing=timing, **schedule)
    assert value == pytest.approx(expected, rel=1e-9, abs=1e-9)


@given(s.people(), s.flat_rates)
def test_continuous_standard_deviation(person, rate):
    policy, force = Policy([person.life()], rate), math.log1p(rate)

    def expectation(function):  # of a function of the annuity-certain for the time lived
        def certain(t):
            return -math.expm1(-force * t) / force if abs(force) > 1e-30 else t

        return sum(
            (policy.paying(a) - policy.paying(b)) / (b - a) * integral(lambda t: function(certain(t)), a, b)
            for a, b in policy.pieces()
        )

    mean = expectation(float)
    value = xl.annuity_stdev(person.age, rate, person.table, timing="continuous")
    assert value == close(math.sqrt(expectation(lambda paid: (paid - mean) ** 2)))


@given(
    s.people(),
    s.rates,
    st.sampled_from(["whole_life", "term", "endowment", "pure_endowment"]),
    st.tuples(s.years(8), s.years(8)).map(sorted),
    s.frequencies,
    s.years(5),
)
def test_premiums_and_reserve(person, rate, product, spans, frequency, elapsed):
    pay_years, term = spans[0] + 0.5, None if product == "whole_life" else spans[1] + 0.5
    lives = living([person], "udd", elapsed)

    def benefits(time):
        cover = Policy(lives, rate, term, timing="end", elapsed=time)
        return cover.insurance() * (product != "pure_endowment") + cover.endowment() * ("endow" in product)

    def premiums(time):
        return Policy(lives, rate, pay_years, timing="due", frequency=frequency, elapsed=time).annuity()

    basis, plan = (s.as_argument(rate), person.table), (pay_years, product, term, frequency)
    premium = benefits(0) / premiums(0)
    assert xl.net_premium(person.age, *basis, *plan) == close(premium)
    reserve = xl.net_reserve(person.age, elapsed, *basis, *plan)
    assert reserve == pytest.approx(benefits(elapsed) - premium * premiums(elapsed), rel=1e-9, abs=1e-10)
    years_begun = Policy(lives, rate, term and math.ceil(term), timing="due").annuity()
    gross = (1000 * benefits(0) + 50 + 4 * years_begun) / (0.9 * premiums(0))
    assert xl.gross_premium(person.age, *basis, 1000, *plan, 50, 4, 0.1) == close(gross)


@given(s.people(), s.rates, st.lists(s.years(9), min_size=1, max_size=5, unique=True).map(sorted))
def test_any_schedule(person, rate, times):
    policy = Policy([person.life()], rate)
    amounts = [100 - 45 * k for k in range(len(times))]
    alive = [1, *(policy.paying(exact(time)) for time in times)]
    worth = [amount * policy.v(exact(time)) for amount, time in zip(amounts, times, strict=True)]
    arguments = (person.age, s.as_argument(rate), person.table, times, amounts)
    assert xl.expected_pv(*arguments) == close(sum(w * alive[k + 1] for k, w in enumerate(worth)))
    on_death = sum(w * (alive[k] - alive[k + 1]) for k, w in enumerate(worth))
    if times[0] == 0:
        with pytest.raises(xl.ActuarialError, match="at time 0"):
            xl.expected_pv(*arguments, "death")
    else:
        assert xl.expected_pv(*arguments, "death") == close(on_death)


@pytest.mark.parametrize("method", s.METHODS)
@pytest.mark.parametrize("age", [20, 64.3, 118.5])
@pytest.mark.parametrize("rate", [0.05, -0.2])
def test_whole_lifetimes_daily_and_continuous(method, age, rate):
    rates = [
        1 - math.exp(-0.00022 - 2.7e-6 * 1.124**x * 0.124 / math.log(1.124)) for x in range(int(age), 130)
    ]
    lives = [Life(age, rates, method)]
    annuity = xl.life_annuity(age, rate, "sult", timing="continuous", method=method)
    assert annuity == close(Policy(lives, rate, timing="continuous", method=method).annuity())
    insurance = xl.life_insurance(age, rate, "sult", timing="continuous", method=method)
    assert insurance == close(Policy(lives, rate, timing="continuous", method=method).insurance())
    daily = xl.life_annuity(age, rate, "sult", 2, 0.3, frequency=365, method=method)
    assert daily == close(Policy(lives, rate, 2, 0.3, frequency=365, method=method).annuity())


@pytest.mark.parametrize("method", ["constant_force", "balducci"])
def test_a_third_typed_to_ten_digits_meets_the_last_birthday_exactly(method):
    table, lives = [[0, 0.2], [1, 0.5], [2, 1]], [Life(2 / 3, [0.2, 0.5, 1], method)]
    annuity = xl.life_annuity(0.6666666667, 0, table, frequency=12, method=method)
    assert annuity == pytest.approx(Policy(lives, 0, frequency=12).annuity(), rel=1e-9)
    options = {"deferral": 0.3333333334, "timing": "continuous", "increase": 1}
    insurance = xl.life_insurance(2 / 3, 0, table, method=method, **options)
    assert insurance == pytest.approx(Policy(lives, 0, **options).insurance(), rel=1e-9)
