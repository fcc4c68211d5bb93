"""The template policy_valuation, against a plain projection of each policy."""

import math
from collections import Counter, defaultdict
from datetime import date

import openpyxl
import pytest

from tests.templates import plain
from tests.templates.plain import TODAY, exact_age
from tests.templates.reading import assert_figures, calculated, formulas, records, table
from xl_actuarial.workbook import recalculate
from xl_actuarial.workbook.template_copies import template_path

POLICIES = "policy_valuation", "Policies"


def assumptions():
    rows = formulas("policy_valuation")["Assumptions"]["C6:G30"]
    return [[cell.value for cell in row] for row in rows]


def payments(policy, laws, by_year, *, day=TODAY, frequency=12, expenses=(60, 200), lapses=1):
    """(kind, time from now, year from now, expected amount). Deaths and lapses are each even over a year."""
    _, product, sex, birth, issue, term, sum_insured, premium = policy
    age, now = math.floor(exact_age(birth, issue.date()) + 0.5), exact_age(issue, day)
    if not 0 <= now <= term:
        return
    in_force = 1

    def paid(kind, t, amount, opens=False):
        return kind, t - now, 1 + int(t - now + 1e-9) if opens else max(1, math.ceil(t - now - 1e-9)), amount

    for year in range(int(now), term):
        lapse, load, surrender = [*by_year[year][:2], 0] if product == "term" else by_year[year][2:]
        q, w, begun = laws[sex](age, year), min(1, lapse * lapses), max(0, now - year)
        in_force /= (1 - begun * q) * (1 - begun * w)
        if not begun:
            yield paid("Expenses", year, in_force * expenses[0], True)
        for part in (period / frequency for period in range(frequency) if period / frequency >= begun):
            received = in_force * (1 - part * q) * (1 - part * w) * premium / frequency
            yield paid("Premiums", year + part, received, True)
            yield paid("Expenses", year + part, received * load, True)
        middle = (1 + begun) / 2
        deaths, leavers = (
            in_force * one * (1 - begun) * (1 - other * middle) for one, other in ((q, w), (w, q))
        )
        yield paid("Claims", year + middle, deaths * sum_insured)
        yield paid("Expenses", year + middle, deaths * expenses[1])
        yield paid("Surrenders", year + middle, leavers * surrender * sum_insured)
        in_force *= (1 - q) * (1 - w)
    if product == "endowment":
        yield paid("Maturities", term, in_force * sum_insured)
        yield paid("Expenses", term, in_force * expenses[1])


def reserves(laws, by_year, rate=0.05, **basis):
    discount = rate if callable(rate) else lambda t: (1 + rate) ** -t
    return [
        sum(
            (-amount if kind == "Premiums" else amount) * discount(t)
            for kind, t, _, amount in payments(policy, laws, by_year, **basis)
        )
        for policy in records(*POLICIES)
    ]


def select(age, years):
    """The standard select model: for two years, the force is 0.9^(2 − s) times the ultimate one."""
    if years >= 2:
        return plain.sult(age, years)
    terms = ((0.00022, 1 / 0.9), (2.7e-6 * 1.124**age, 1.124 / 0.9))
    return 1 - math.exp(-0.81 * sum(size * base**years * (base - 1) / math.log(base) for size, base in terms))


def test_the_reserves_cash_flows_and_shocks_on_a_select_table():
    result = calculated("policy_valuation", mortality="ssm", women_mortality="example")
    laws, by_year = {"M": select, "F": plain.example}, assumptions()
    expected = reserves(laws, by_year)
    assert [value for (value,) in result["reserves"]] == pytest.approx(expected, rel=1e-8, abs=1e-6)
    heavier = {sex: plain.adjusted(law, lambda *_: 1.15) for sex, law in laws.items()}
    assert_figures(
        result,
        total_reserve=sum(expected),
        cashflow_value=sum(expected),
        policy_count=200,
        reserve_mortality_shock=sum(reserves(heavier, by_year)),
        reserve_lapse_shock=sum(reserves(laws, by_year, lapses=1.5)),
        reserve_expense_shock=sum(reserves(laws, by_year, expenses=(66, 220))),
        reserve_interest_shock=sum(reserves(laws, by_year, 0.04)),
    )
    flows = defaultdict(Counter)
    for policy in records(*POLICIES):
        for kind, _, year, amount in payments(policy, laws, by_year):
            flows[year][kind] += amount
    shown = table(result, "policy_valuation", "Cash flows", "Year")
    assert shown.keys() == flows.keys()
    for year, amounts in flows.items():
        assert {kind: shown[year][kind] for kind in amounts} == pytest.approx(dict(amounts), rel=1e-8)


@pytest.mark.slow
@pytest.mark.parametrize("day", [date(2022, 6, 30), date(2030, 12, 31)])
def test_another_date_and_basis(day):
    edits = {"Assumptions!C8": 0.3, "Assumptions!F7": 1.2, "Assumptions!G15": None}
    basis = {"mortality": "sult", "interest": 0.02, "premium_frequency": "annually", "annual_expense": 12.5}
    result, by_year = calculated("policy_valuation", valuation_date=day, **basis | edits), assumptions()
    by_year[2][0], by_year[1][3], by_year[9][4] = 0.3, 1.2, 0
    laws = dict.fromkeys("MF", plain.sult)
    expected = reserves(laws, by_year, 0.02, day=day, frequency=1, expenses=(12.5, 200))
    assert_figures(result, total_reserve=sum(expected), policy_count=200 - expected.count(0))
    assert f"left out: {expected.count(0)}." in result["notice"]


@pytest.mark.slow
def test_today_s_curve_can_be_passed_as_the_note_says(tmp_path):
    book = openpyxl.load_workbook(template_path("policy_valuation"))
    ((sheet, cell),) = book.defined_names["valuation_rate"].destinations
    book[sheet][cell] = '=YIELD_CURVE({5;10},{0.02;0.04},"spot","now")'
    book.save(tmp_path / "curve.xlsx")

    def discount(t):
        return 1.02**-t if t <= 5 else 1.02**-5 * (1.04**-10 / 1.02**-5) ** (t / 5 - 1)

    expected = reserves(dict.fromkeys("MF", plain.sult), assumptions(), discount)
    result = recalculate(tmp_path / "curve.xlsx", inputs={"mortality": "sult"})
    assert_figures(result, total_reserve=sum(expected))
    assert result["reserve_interest_shock"] == "n/a"  # and not the flat rate's


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"Policies!C8": "annuity"}, "Policy 3 cannot be valued, so no totals are shown. Check the product"),
        ({"Policies!G6": 12.5}, "Check the term"),
        ({"Policies!I6": None}, "Check the premium"),
        ({"mortality": "pri2012_retiree_male"}, "The table lacks an age"),
        ({"mortality": "sult; improve=0.01; base=2020; valuation=2026"}, "one year of issue"),
        ({"Assumptions!C6": "many"}, "The Assumptions sheet needs percentages"),
    ],
)
def test_impossible_inputs_get_a_plain_message_and_no_figure(inputs, message):
    result = calculated("policy_valuation", **inputs)
    assert message in result["notice"]
    assert (result["total_reserve"], result["all_checks"]) == ("Check inputs", "")
