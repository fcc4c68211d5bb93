"""The template pension_valuation, against plain sums."""

import math
from collections import Counter
from datetime import date
from functools import cache

import pytest
from pymort import MortXML

from tests.templates import plain
from tests.templates.plain import TODAY, annuity, exact_age, life
from tests.templates.reading import assert_figures, calculated, records, table

# From each age: withdrawal, ill health, retirement.
EXITS = {
    16: (0.12, 0.0005, 0), 30: (0.08, 0.001, 0), 35: (0.05, 0.001, 0), 40: (0.04, 0.002, 0),
    45: (0.03, 0.003, 0), 50: (0.02, 0.005, 0), 55: (0.01, 0.008, 0), 60: (0, 0.012, 0.25),
    61: (0, 0.012, 0.1), 65: (0, 0, 1),
}  # fmt: skip
RISES = {16: 0.06, 30: 0.045, 40: 0.035, 50: 0.03}
NO_MEMBERS = {f"Members!E{row}": 0 for row in range(6, 206)}
FLAT = {f"'Yield curve'!C{row}": 0 for row in range(5, 10)}
SULT = {"mortality": "sult", "men_improvement": 0, "women_improvement": 0}


def published_rates(table_id):
    rates = MortXML.from_id(table_id).Tables[0].Values["vals"]
    return rates.to_dict()


def generational(table_id, scale_id, multiplier=1):
    rates, scale = published_rates(table_id), published_rates(scale_id)

    def base(age, years):
        return 1.0 if age + years > 120 else rates[age + years]

    return plain.adjusted(
        base, lambda age, years: multiplier * (1 - scale.get(age, 0)) ** (2026 + years - 2012)
    )


def curve(level):
    terms = [0, 1, 5, 10, 20, 30]
    logs = [
        t * math.log1p(level + m) for t, m in zip(terms, [0, -0.01, -0.006, -0.003, 0, 0.001], strict=True)
    ]

    def discount(t):
        k = min(sum(term <= t for term in terms), 5)
        return math.exp(
            -logs[k - 1] - (logs[k] - logs[k - 1]) * (t - terms[k - 1]) / (terms[k] - terms[k - 1])
        )

    return discount


def member_liability(member, laws, level, spouse_share):
    _, sex, birth, pension, retirement_age, spouse_age = member
    age = exact_age(birth, TODAY)
    wait = max(0, retirement_age - age)
    own = life(laws[sex], age)
    spouse = life(laws["F" if sex == "M" else "M"], spouse_age) if spouse_age else lambda t: 0
    retiring = own(wait)

    def paid(t):
        return own(t) + spouse_share * (retiring - own(t)) * spouse(t)

    return pension * 1.025**wait * annuity(paid, curve(level), wait, 100, True, 12, 0.02)


def members():
    return records("pension_valuation", "Members")


@pytest.mark.filterwarnings("ignore:::pymort", "ignore::DeprecationWarning")
@pytest.mark.slow
def test_members_on_the_default_basis():
    result = calculated("pension_valuation")
    laws = {"M": generational(2585, 2583), "F": generational(2586, 2584)}
    expected = [member_liability(member, laws, 0.05, 0.5) for member in members()]
    assert [value for (value,) in result["liabilities"]] == pytest.approx(expected, rel=1e-9)
    assert_figures(result, total_liability=sum(expected), member_count=200)


@pytest.mark.slow
def test_members_on_another_basis_with_its_sensitivities():
    # All but the first dozen pensions are cleared, to keep the plain sums short.
    cleared = {f"Members!E{5 + number}": 0 for number in range(13, 201)}
    basis = {"mortality": "sult", "interest": 0.03, "men_improvement": 0.01, "women_improvement": 0}
    result = calculated("pension_valuation", **basis, spouse_share=0.6, **cleared)

    def total(level=0.03, multiplier=1, share=0.6):
        men = plain.adjusted(plain.sult, lambda _, years: multiplier * 0.99 ** (14 + years))
        laws = {"M": men, "F": plain.adjusted(plain.sult, lambda *_: multiplier)}
        return sum(member_liability(member, laws, level, share) for member in members()[:12])

    assert_figures(
        result,
        total_liability=total(),
        spouse_liability=total() - total(share=0),
        liability_rates_down=total(level=0.02),
        liability_rates_up=total(level=0.04),
        liability_lighter_mortality=total(multiplier=0.9),
        liability_heavier_mortality=total(multiplier=1.1),
    )


def employees():
    return records("pension_valuation", "Employees")


def only_employees(count):
    return {f"Employees!{column}{row}": None for column in "BCDEF" for row in range(6 + count, 106)}


def employee_payments(employee, laws, *, exits=EXITS, accrual=0.016, married=0.8, gap=3, deferred_age=65):
    """(time, expected amount for each year of service, time of leaving) for every payment."""
    _, sex, birth, _, pay = employee
    age = math.floor(exact_age(birth, TODAY) + 0.5)
    own = cache(life(laws[sex], age))
    spouse = cache(life(laws["F" if sex == "M" else "M"], age - gap if sex == "M" else age + gap))

    def monthly(start, left, amount, chance):
        for month in range(12 * 105):
            t = start + month / 12
            yield t, amount * 1.02 ** (month // 12) * chance(t) / 12, left

    def pension(left, start, amount):
        def chance(t):
            return (own(t) + 0.5 * married * (own(start) - own(t)) * spouse(t) / spouse(start)) / own(left)

        return monthly(start, left, amount * 1.025 ** (start - left), chance) if amount else ()

    def widowed(left, amount):
        return monthly(left, left, amount, lambda t: married * spouse(t) / spouse(left))

    staying, last_pay = 1, pay
    for year in range(100):
        withdrawal, illness, retirement = exits[max(key for key in exits if key <= age + year)]
        yield from pension(year, year, staying * retirement * last_pay * accrual)
        staying *= 1 - retirement
        if not staying:
            return
        death, mid = laws[sex](age, year), year + 0.5
        dying, withdrawing, ill = (
            pay * staying * rate * (1 - (one + other) / 2 + one * other / 3)
            for rate, one, other in (
                (death, withdrawal, illness),
                (withdrawal, death, illness),
                (illness, death, withdrawal),
            )
        )
        yield mid, dying * 0.1, mid
        yield from widowed(mid, dying * 0.008)
        yield from pension(mid, mid, ill * 0.016)
        yield from pension(mid, max(mid, deferred_age - age), withdrawing * 0.016)
        staying *= (1 - death) * (1 - withdrawal) * (1 - illness)
        last_pay, pay = pay, pay * (1 + RISES[max(key for key in RISES if key <= age + year)])


def assert_employees(result, count, laws, discount, **basis):
    liabilities, cost, by_year, timed = [], 0, Counter(), 0
    for employee in employees()[:count]:
        service, value = exact_age(employee[3], TODAY), 0
        for t, amount, left in employee_payments(employee, laws, **basis):
            worth = amount * discount(t)
            value += service * worth
            cost += min(1, left) * worth
            timed += t * service * worth
            by_year[1 + int(t + 1e-9)] += service * amount
        liabilities.append(value)
    total, pay = sum(liabilities), sum(employee[4] for employee in employees()[:count])
    assert [value for (value,) in result["active_liabilities"][:count]] == pytest.approx(
        liabilities, rel=1e-9
    )
    assert_figures(
        result,
        active_liability=total,
        normal_cost=cost,
        cost_share=cost / pay,
        employee_count=count,
        cashflow_value=total,
        duration=timed / total,
    )
    for year, row in table(result, "pension_valuation", "Cash flows", "Year").items():
        assert row["Employees"] == pytest.approx(by_year[year], rel=1e-9, abs=1e-9), year


@pytest.mark.filterwarnings("ignore:::pymort", "ignore::DeprecationWarning")
@pytest.mark.parametrize("count", [3, pytest.param(20, marks=pytest.mark.slow)])
def test_employees_on_the_default_basis(count):
    result = calculated("pension_valuation", **NO_MEMBERS, **only_employees(count))
    laws = {"M": generational(2585, 2583), "F": generational(2586, 2584)}
    assert_employees(result, count, laws, cache(curve(0.05)))


@pytest.mark.slow
def test_employees_on_an_edited_basis():
    edits = {"'Employee basis'!C7": 0.2, "'Employee basis'!E14": 0.5, "'Employee basis'!B20": 0.02}
    basis = SULT | {"interest": 0.03, "married_share": 0.6, "age_gap": -1, "deferred_age": 60}
    result = calculated("pension_valuation", **basis | edits | FLAT | NO_MEMBERS | only_employees(8))
    exits = EXITS | {16: (0.2, 0.0005, 0), 60: (0, 0.012, 0.5)}
    laws, changed = dict.fromkeys("MF", plain.sult), {"married": 0.6, "gap": -1, "deferred_age": 60}
    assert_employees(result, 8, laws, lambda t: 1.03**-t, exits=exits, accrual=0.02, **changed)
    assert result["single_rate"] == pytest.approx(0.03)


def test_the_first_year_s_payments_to_members():
    result = calculated("pension_valuation", **SULT, spouse_share=0, **only_employees(0))
    paid = Counter()
    for _, _, birth, pension, retirement_age, _ in members():
        age = exact_age(birth, TODAY)
        wait, alive = max(0, retirement_age - age), life(plain.sult, age)
        times = [t for month in range(12) if (t := wait + month / 12) < 1]
        paid[wait > 0] += pension * 1.025**wait * sum(map(alive, times)) / 12
    row = table(result, "pension_valuation", "Cash flows", "Year")[1]
    assert [row["Pensioners"], row["Deferred members"]] == pytest.approx([paid[False], paid[True]], rel=1e-9)
    assert_figures(result, active_liability=0, cashflow_value=result["total_liability"])


def test_the_members_keep_their_published_value():
    assert calculated("pension_valuation")["total_liability"] == pytest.approx(32_285_080.30, abs=0.005)


@pytest.mark.slow
def test_the_single_rate_gives_the_same_value():
    on_curve = calculated("pension_valuation")
    flat = calculated("pension_valuation", interest=on_curve["single_rate"], **FLAT)
    assert flat["plan_liability"] == pytest.approx(on_curve["plan_liability"], rel=1e-5)


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"Employees!F7": "lots"}, "Employee 1002 cannot be valued"),
        ({"Employees!D7": None}, "Check the birth date"),
        (
            {"Employees!D7": date(2008, 1, 1), "Employees!E7": date(2025, 1, 1)} | SULT,
            "The table lacks an age",
        ),
        ({"'Employee basis'!E16": 0.9}, "The Employee basis sheet cannot be used"),
    ],
)
@pytest.mark.slow
def test_a_bad_employee_empties_only_what_needs_the_employees(inputs, message):
    result = calculated("pension_valuation", **inputs)
    assert message in result["notice"]
    assert result["total_liability"] > 0
    assert [result[name] for name in ("active_liability", "plan_liability")] == ["Check inputs"] * 2
    assert [result[name] for name in ("normal_cost", "cashflow_value", "duration")] == ["n/a"] * 3
    assert result["all_checks"] == "FAILS"


@pytest.mark.slow
def test_employees_who_join_later_are_left_out_with_a_warning():
    day = date(2020, 1, 1)
    result = calculated("pension_valuation", valuation_date=day)
    later = sum(employee[3].date() > day for employee in employees())
    assert f"left out: {later}." in result["notice"]
    assert_figures(result, employee_count=100 - later)
