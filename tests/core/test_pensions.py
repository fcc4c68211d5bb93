"""Pensions and active members on small random tables, against the plain sum and by their identities."""

import math
import random
from functools import cache
from unittest.mock import Mock

import numpy as np
import pytest

import xl_actuarial as xl
from tests.core import plain_pensions as plain
from tests.core.plain_sum import Life
from tests.core.strategies import as_argument
from xl_actuarial.core.basis.table import MortalityTable
from xl_actuarial.core.fast import yearly

FIRST, AGES = 56, 16
PARTS = [0, 0, 0.5, 0.25, 0.3, 0.7, 1 / 12, 0.999]
CURVES = [
    ("spot", [1, 2.25, 5], [0.03, 0.05, 0.02]),
    ("forward", [0.5, 3], [-0.01, 0.06]),
    ("segment", [0, 2, 5], [0.02, 0.04, 0.03]),
]
COLUMNS = ["year", "time", "members", "spouses", "lump_sums", "total", "present_value"]
SEEDS = [*range(6), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(6, 24))]


def random_table(draw, ages):
    """Ultimate, or with its own rates for each entry age."""
    ultimate = [draw.uniform(0, 0.2) for _ in range(ages - 1)]
    lighter = draw.choice([0, 0.03])
    square = np.full((ages, ages), np.nan)
    for row in range(ages):
        square[row, : ages - row] = [*(q * (1 - lighter * row) for q in ultimate[row:]), 1]
    return MortalityTable(FIRST, square)


def life(age, table, method):
    rates = table.rates[math.floor(age) - FIRST]
    found = Life(age, rates[~np.isnan(rates)].tolist(), method)
    found.alive = cache(found.alive)
    return found


def random_basis(draw, methods):
    return {
        "rate": draw.choice([0.05, 0, -0.02, *CURVES]),
        "table": random_table(draw, AGES),
        "timing": draw.choice(["due", "immediate"]),
        "frequency": draw.choice([1, 2, 3, 4, 12, 13]),
        "growth": draw.choice([0, 0.03, -0.02, *CURVES]),
        "revaluation": draw.choice([0, 0.04, *CURVES]),
        "table2": random_table(draw, AGES + 6),
        "method": draw.choice(methods),
    }


def random_terms(draw):
    age2 = draw.choice([None, *[draw.randint(56, 60) + draw.choice(PARTS)] * 3])
    return {
        "guarantee": draw.choice([0, 0, 5, 2.6, 19]),
        "fraction": draw.choice([0.5, 1, 0]),
        "age2": age2,
        "married": draw.choice([1, 0.8, 0] if age2 else [1, 0]),
    }


def plain_pension(row):
    member = life(row["age"], row["table"], row["method"])
    spouse = row["age2"] and life(row["age2"], row["table2"], row["method"])
    names = ["timing", "frequency", "growth", "revaluation", "guarantee", "fraction", "married"]
    return plain.Pension(member, spouse=spouse, **{name: row[name] for name in names})


class Book:
    """Rows on one basis."""

    def arguments(self, rows, **changes):
        columns = {name: [row[name] for row in rows] for name in rows[0]}
        return {name: as_argument(each) for name, each in {**self.basis, **columns, **changes}.items()}

    def values(self, rows=None, **changes):
        return self.value_function(**self.arguments(rows or self.rows, **changes))

    def cashflows(self, rows=None, **changes):
        return self.cashflow_function(**self.arguments(rows or self.rows, **changes))


class Pensioners(Book):
    value_function, cashflow_function = map(staticmethod, (xl.pension_value, xl.pension_cashflows))

    def __init__(self, seed):
        draw = random.Random(seed)
        self.basis = random_basis(draw, ["udd", "udd", "constant_force", "balducci"])
        self.rows = [
            {
                "age": draw.randint(56, 68) + draw.choice(PARTS),
                "pension": draw.uniform(100, 9000),
                "start_age": draw.choice([50, 60, 62.5, 63.3, 65]),
                "death_before": draw.choice([0, 0.4]),
                **random_terms(draw),
            }
            for _ in range(5)
        ]
        self.rows.append({**self.rows[0], "pension": 50})

    def payments(self, row):
        pension = plain_pension(self.basis | row)
        pension.death_before = row["death_before"]
        return pension.payments(row["age"], row["pension"], row["start_age"])


class Employees(Book):
    """Three of them share an age and a pension's terms, as most of a real plan do."""

    value_function, cashflow_function = map(staticmethod, (xl.active_value, xl.active_cashflows))

    def __init__(self, seed):
        draw = random.Random(seed)
        self.basis = random_basis(draw, ["udd", "udd", "constant_force"])
        self.retire = draw.choice(["retire (start)", "retire (end)", "retire"])
        self.scale = draw.choice([0.03, CURVES[0], "age", "service", "year"])
        rises = [[f"from {self.scale}", "rise"], [0, 0.06], [59 if self.scale == "age" else 3, 0.01]]
        self.basis |= {
            "exits": [
                ["age", self.retire, "ill (service 3+)", "from service", "leave", "leave (end)"],
                ["<59", 0, 0.02, 0, 0.2, 0.1],
                ["59-61", 0.3, 0.05, 4, 0.05, 0.02],
                ["62+", 1, 0, None, None, None],
            ],
            "benefits": [
                [
                    "age",
                    "retire (pension)",
                    "retire (lump sum)",
                    "ill (pension)",
                    "death (spouse)",
                    "from service",
                    "leave (deferred, age 58+)",
                    "leave (lump sum)",
                    "death (lump sum)",
                ],
                ["<60", 0.01, 0.03, 0.02, 0.005, 0, 0, 0.06, 0.1],
                ["60+", 0.015, None, 0.01, 0.007, 5, 0.012, 0.01, 0.2],
            ],
            "salary_growth": rises if isinstance(self.scale, str) else self.scale,
            "measure": draw.choice(["accrued", "cost", "total"]),
        }
        self.rows = [
            {
                "age": draw.randint(56, 63),
                "service": draw.randint(0, 6) + draw.choice(PARTS),
                "salary": draw.uniform(1e4, 9e4),
                "start_age": draw.choice([60, 61.25, 65]),
                **random_terms(draw),
            }
            for _ in range(2)
        ]
        for age2, service in ((57.3, 2.5), (58.55, 4.4)):
            self.rows.append(
                {**self.rows[0], "age2": age2, "service": service, "married": 0.9, "fraction": 0.6}
            )

    def exits(self, age, service):
        retire, ill = (0, 0.02) if age < 59 else (0.3, 0.05) if age < 62 else (1, 0)
        leave, at_end = (0.2, 0.1) if service < 4 else (0.05, 0.02)
        return [
            (self.retire, retire),
            ("ill", ill * (service >= 3)),
            ("leave", leave),
            ("leave (end)", at_end),
        ]

    @staticmethod
    def benefits(age, service):
        numbers = [0.01, 0.03, 0.02, 0.005] if age < 60 else [0.015, 0, 0.01, 0.007]
        numbers += [0, 0.06, 0.1] if service < 5 else [0.012 * (age >= 58), 0.01, 0.2]
        causes = ["retire", "retire", "ill", "death", "leave", "leave", "death"]
        forms = ["pension", "lump sum", "pension", "spouse", "deferred", "lump sum", "lump sum"]
        return zip(causes, forms, numbers, strict=True)

    def rise(self, age, service, year):
        if not isinstance(self.scale, str):
            return plain.index(self.scale, year + 1) / plain.index(self.scale, year) - 1
        return 0.06 if {"age": age < 59, "service": service < 3, "year": year < 3}[self.scale] else 0.01

    def payments(self, row, measure=None):
        pension = plain_pension(self.basis | row)
        active = plain.Active(pension, self.exits, self.benefits, self.rise, self.basis["method"])
        facts = row["age"], row["service"], row["salary"]
        return active.payments(*facts, measure or self.basis["measure"], row["start_age"])


@pytest.fixture(params=[Pensioners, Employees])
def kind(request):
    return request.param


def close(actual, expected):
    np.testing.assert_allclose(actual, expected, rtol=1e-9, atol=1e-9)


@pytest.mark.parametrize("seed", SEEDS)
def test_values_and_cash_flows_are_the_plain_sums(kind, seed):
    book = kind(seed)
    payments, rate = [book.payments(row) for row in book.rows], book.basis["rate"]
    values = [plain.value(each, rate) for each in payments]
    close(book.values(), values)
    close(book.values(book.rows[:1]), values[:1])
    flows = book.cashflows()
    assert list(flows.columns) == COLUMNS
    close(flows.to_numpy(), plain.by_year([payment for each in payments for payment in each], rate))
    close(flows.present_value.sum(), sum(values))


@pytest.mark.parametrize("seed", range(6))
def test_future_pay_is_the_plain_sum(seed):
    book = Employees(seed)
    expected = [plain.value(book.payments(row, "salaries"), book.basis["rate"]) for row in book.rows]
    close(book.values(measure="salaries"), expected)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_large_books_way_to_its_cash_flows_is_the_plain_sum_too(kind, seed, monkeypatch):
    book = kind(1000 + seed)
    book.basis["method"] = "udd"
    rate, rows = book.basis["rate"], book.rows
    if not isinstance(book.basis["growth"], tuple):
        rows = [*rows, *(row | {"growth": 0.01} for row in rows[-2:])]
        rows = [{"growth": book.basis["growth"]} | row for row in rows]
    monkeypatch.setattr(yearly, "FEWEST_ROWS", 1)
    monkeypatch.setattr(yearly, "by_year", quick := Mock(wraps=yearly.by_year))
    expected = plain.by_year([payment for row in rows for payment in book.payments(row)], rate)
    flows = book.cashflows(rows).to_numpy()
    close(flows, expected)
    assert np.array_equal(flows == 0, np.equal(expected, 0))
    assert quick.called


@pytest.mark.parametrize("seed", range(100, 104))
def test_a_book_is_the_sum_of_its_parts_in_any_order_and_at_any_rate(kind, seed):
    book = kind(seed)
    whole, amounts = book.cashflows(), COLUMNS[2:6]
    close(book.cashflows(book.rows[::-1]), whole)
    close(book.cashflows(rate=0.11)[amounts], whole[amounts])
    parts = book.cashflows(book.rows[::2]).add(book.cashflows(book.rows[1::2]), fill_value=0)
    close(parts[COLUMNS[2:]], whole[COLUMNS[2:]])


@pytest.mark.parametrize("bad", [{"age": 200}, {"age": None}, {"age": "x"}, {"age2": 90}, {"fraction": None}])
@pytest.mark.parametrize("place", [0, 3])
def test_a_bad_row_is_never_dropped(kind, bad, place):
    book = kind(place)
    book.rows[place] |= {"age2": 58, "married": 1, "fraction": 0.5} | bad
    with pytest.raises(ValueError, match=rf"row {place + 1}: .*{next(iter(bad))}"):
        book.cashflows()
