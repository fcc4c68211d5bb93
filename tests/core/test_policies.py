"""Policies that vary, their books, and the US reserves: against the plain sum, and by identities."""

import math
import random

import numpy as np
import pytest

import xl_actuarial as xl
from tests.core.plain_policies import COLUMNS, PlainPolicy
from xl_actuarial.core import valuation

DEATHS = [0.002 * 1.25**year for year in range(24)] + [1.0]
TABLE = [["age", "qx"], *enumerate(DEATHS, 40)]
CURVES = [("spot", [0.5, 2, 5], [0.02, 0.035, 0.04]), ("segment", [0, 2, 5], [0.03, 0.05, 0.04])]
SEEDS = range(24)
_CHOICES = {
    "benefit": (1, 0.8, 2, 0),
    "premium": (1, 1.2, 3),
    "premium_load": (0.05, 0, 0.6),
    "annual_expense": (1, 1.5, 0),
    "surrender": (0, 0.1, 0.7),
}


def close(value):
    return pytest.approx(value, rel=1e-10, abs=1e-8)


def random_basis(draw):
    """What all the rows of a book share: for the plain sum, and as arguments."""
    names = [name for name in _CHOICES if draw.random() < 0.5]
    by_year = {name: draw.choices(_CHOICES[name], k=4) for name in names}
    shared = {"frequency": draw.choice([1, 4, 12]), "timing": draw.choice(["end", "mid"])}
    shared |= {"initial_expense": 90, "annual_expense": 12, "claim_expense": 30, "initial_load": 0.2}
    shared |= {} if "premium_load" in by_year else {"premium_load": 0.04}
    plain, arguments = {**shared, "by_year": by_year}, {**shared, "table": TABLE}
    if by_year:
        arguments["schedule"] = [["from year", *by_year], *zip(range(1, 5), *by_year.values(), strict=True)]
    if "surrender" in by_year:
        plain["lapses"] = [draw.choices([0, 0.03, 0.2], k=3) for _ in range(3)]
        rows = ([year, *rates] for year, rates in enumerate(plain["lapses"], 1))
        arguments["exits"] = [["year", "paid up (start)", "lapse", "lapse (end)"], *rows]
    return plain, arguments


def random_row(draw):
    product = draw.choice(["whole_life", "term", "endowment", "pure_endowment"])
    term = None if product == "whole_life" else draw.choice([1, 6, 9])
    row = {"benefit": draw.choice([1000, 2500]), "product": product, "term": term}
    row["pay_years"] = draw.choice([None, min(term or 5, 5)])
    row["maturity"] = draw.choice([None, 1700]) if product.endswith("endowment") else None
    return draw.choice([40, 43]), row


def random_elapsed(draw):
    return draw.choice([0, 0, 1, 3, 6, 9]) + draw.choice([0, 0, 0.25, 0.5, 0.7, 1 / 12])


def random_book(seed, rows=12):
    """Each row's plain policy, and the arguments of them all."""
    draw = random.Random(seed)
    plain, shared = random_basis(draw)
    ages, each = zip(*(random_row(draw) for _ in range(rows)), strict=True)
    policies = [PlainPolicy(DEATHS[age - 40 :], **row, **plain) for age, row in zip(ages, each, strict=True)]
    columns = {name: [row[name] for row in each] for name in each[0]}
    columns |= {"age": list(ages), "elapsed": [random_elapsed(draw) for _ in each]}
    columns["premium"] = [draw.uniform(50, 300) for _ in each]
    return policies, columns, shared


def rate_of(seed, origin):
    curve = [0.05, *CURVES, -0.01][seed % 4]
    return curve, xl.yield_curve(*curve[1:], curve[0], origin) if isinstance(curve, tuple) else curve


@pytest.mark.parametrize("seed", SEEDS)
def test_premiums_and_reserves(seed, monkeypatch):
    policies, columns, shared = random_book(seed)
    from_now = seed % 3 == 0
    curve, rate = rate_of(seed, "now" if from_now else "issue")
    rows = zip(policies, columns["elapsed"], columns["premium"], strict=True)
    expected = [policy.reserve(now, premium, curve, from_now) for policy, now, premium in rows]
    reserves = xl.gross_reserve(rate=rate, **columns, **shared)
    assert reserves == close(expected)
    assert (
        xl.gross_reserve(rate=rate, **{name: each[0] for name, each in columns.items()}, **shared)
        == reserves[0]
    )
    monkeypatch.setattr(valuation, "_FAST_PATHS", ())
    assert xl.gross_reserve(rate=rate, **columns, **shared) == close(expected)

    del columns["elapsed"], columns["premium"]
    premiums = xl.gross_premium(rate=rate, **columns, **shared)
    assert [
        policy.reserve(0, premium, curve) for policy, premium in zip(policies, premiums, strict=True)
    ] == close([0] * 12)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_book_has_the_cash_flows_of_its_policies(seed):
    policies, columns, shared = random_book(seed)
    curve, rate = rate_of(seed, "now")
    book = xl.policy_cashflows(rate=rate, **columns, **shared)
    rows = zip(policies, columns["elapsed"], columns["premium"], strict=True)
    each = [policy.cash_flows(now, premium, curve, from_now=True) for policy, now, premium in rows]
    paying = [year for one in each for name in COLUMNS for year, amount in one[name].items() if amount]
    assert book.year.tolist() == list(range(1, max(paying) + 2))
    for name in each[0]:
        assert book[name].tolist() == close(
            [sum(one[name].get(year, 0) for one in each) for year in book.index]
        )
    assert book.net.tolist() == close((book[list(COLUMNS[1:])].sum(axis=1) - book.premiums).tolist())


@pytest.mark.parametrize("seed", range(8))
def test_what_holds_for_any_book(seed):
    _, columns, shared = random_book(seed, rows=30)
    if "exits" not in shared:
        draw = random.Random(seed)
        columns["age"] = [age + draw.random() for age in columns["age"]]
        columns["term"] = [term and term + draw.choice([0, 0.3]) for term in columns["term"]]

    def book(rows=slice(None), rate=0.05):
        found = xl.policy_cashflows(
            rate=rate, **{name: each[rows] for name, each in columns.items()}, **shared
        )
        return found.set_index("year")

    whole = book()
    assert whole.present_value.sum() == close(xl.gross_reserve(rate=0.05, **columns, **shared).sum())
    assert book(slice(None, None, -1)).to_numpy() == close(whole.to_numpy())
    assert book(rate=0.01).to_numpy()[:, :-1] == close(whole.to_numpy()[:, :-1])
    assert book(slice(11)).add(book(slice(11, None)), fill_value=0).to_numpy()[:, 1:] == close(
        whole.to_numpy()[:, 1:]
    )


def test_rows_that_are_alike_are_each_counted_and_empty_ones_are_not():
    policy = {"rate": 0.05, "table": "sult", "benefit": 1000, "initial_expense": 50, "premium": 9}
    one, three = xl.policy_cashflows(40, 0, **policy), xl.policy_cashflows([40, None, 40, 40], 0, **policy)
    assert three.to_numpy()[:, 1:] == close(3 * one.to_numpy()[:, 1:])
    assert xl.policy_cashflows([None, None], 0, **policy).to_numpy().tolist() == [[1] + [0] * 8]


def test_the_reserve_follows_its_yearly_recursion():
    benefits, loads, surrenders = (
        [1, 0.9, 0.8, 0.6, 0.5],
        [0.5, 0.1, 0.1, 0.05, 0.05],
        [0, 0.1, 0.2, 0.3, 0.4],
    )
    rows = zip(range(1, 6), benefits, loads, surrenders, strict=True)
    policy = {"product": "endowment", "term": 5, "annual_expense": 7, "claim_expense": 20, "maturity": 900}
    policy |= {"schedule": [["year", "benefit", "premium_load", "surrender"], *rows], "premium": 160}
    reserve = xl.gross_reserve(
        40, range(7), 0.04, TABLE, 1000, exits=[["year", "lapse (end)"], [1, 0.1]], **policy
    )
    assert reserve[5:].tolist() == close([920, 0])
    for year, death in enumerate(DEATHS[:5]):
        lapse = 0.1 * (year < 4)
        alive = lapse * 1000 * surrenders[year] + (1 - lapse) * reserve[year + 1]
        needed = death * (1000 * benefits[year] + 20) + (1 - death) * alive
        assert (reserve[year] + 160 * (1 - loads[year]) - 7) * 1.04 == close(needed)


def test_a_blank_expense_is_1_beside_a_column_of_money_and_a_0_is_0():
    schedule = [["from year", "annual_expense"], [1, 25]]
    level = xl.gross_premium(40, 0.05, "sult", 1000, annual_expense=[25, 0, 50])
    assert xl.gross_premium(40, 0.05, "sult", 1000, schedule=schedule) == close(level[0])
    assert xl.gross_premium(40, 0.05, "sult", 1000, annual_expense=0.0, schedule=schedule) == close(level[1])
    assert xl.gross_premium(40, 0.05, "sult", 1000, annual_expense=[None, 0, 2], schedule=schedule) == close(
        level
    )


@pytest.mark.parametrize(
    ("product", "term", "pay_years"),
    [
        ("whole_life", None, None),
        ("whole_life", None, 1),
        ("whole_life", None, 5),
        ("term", 9, 9),
        ("endowment", 9, 6),
        ("pure_endowment", 9, 9),
    ],
)
def test_the_us_reserves(product, term, pay_years):
    def values(now=0, deaths=DEATHS, **policy):
        plain = PlainPolicy(deaths, 1, **{"product": product, "term": term, "pay_years": pay_years, **policy})
        return plain.reserve(now, 0, 0.04), plain.reserve(now, 0, 0.04) - plain.reserve(now, 1, 0.04)

    (cover, annuity), cost = values(), DEATHS[0] / 1.04 * (product != "pure_endowment")
    older = np.divide(*values(deaths=DEATHS[1:], product="whole_life", term=None, pay_years=19))
    allowances = {
        "crvm": 0 if pay_years == 1 else max(0, min((cover - cost) / (annuity - 1), older) - cost),
        "nonforfeiture": 0.01 + 1.25 * min(cover / annuity, 0.04),
    }
    times = [0, 1, 2, 3.5, 8]
    for word, allowance in allowances.items():
        expected = [
            max(later - (cover + allowance) / annuity * to_pay, 0) for later, to_pay in map(values, times)
        ]
        found = xl.net_reserve(40, times, 0.04, TABLE, pay_years, product, term, modification=word)
        assert found == pytest.approx(expected, abs=1e-12)


def test_a_single_premium_needs_no_older_life_for_crvm():
    short = [[40, 0.1], [41, 0.2], [42, 1]]
    found = xl.net_reserve([42, 40], 0, 0.04, short, [1, 2], modification="crvm")
    assert found.tolist() == [0, 0]
    assert math.isclose(
        xl.net_reserve(40, 1, 0.04, short, 1, modification="crvm"), 0.2 / 1.04 + 0.8 / 1.04**2
    )
