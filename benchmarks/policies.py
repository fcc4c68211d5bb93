"""A book of policies and its cash flows, beside JOINT_ANNUITY on as many rows."""

import numpy as np

from benchmarks.pensions import CURVE, FEMALE, MALE
from benchmarks.plans import beside_joint_annuity
from benchmarks.timing import random

BASIS = {"rate": 0.05, "frequency": 12, "initial_expense": 300, "annual_expense": 40, "claim_expense": 100}
BASIS |= {"premium_load": 0.03, "initial_load": 0.4}
BASIS["schedule"] = [["from year", "surrender"], [1, 0], [3, 0.05], [8, 0.3], [16, 0.7]]
BASIS["exits"] = [["from year", "lapse", "lapse (end)"], [1, 0.1, 0.02], [2, 0.07, 0.02], [5, 0.04, 0.01]]


def policies(rows):
    """Of three products and both sexes, on select tables."""
    product, term = random.choice(["term", "endowment", "whole_life"], rows), random.integers(2, 7, rows) * 5
    benefit, table = random.uniform(1e4, 5e5, rows), random.choice(["ssm", "ssm; shift=-3"], rows)
    columns = {"age": random.integers(25, 66, rows), "elapsed": random.random(rows) * term, "table": table}
    columns |= {"product": product, "term": np.where(product == "whole_life", np.nan, term)}
    return {**columns, "benefit": benefit, "premium": benefit * random.uniform(0.002, 0.04, rows), **BASIS}


def on_todays_curve(rows):
    return policies(rows) | {"rate": CURVE.replace("spot", "spot from now")}


def by_year_of_issue(rows):
    book = policies(rows)
    tables = [table.replace("2026", str(2026 - years)) for table in (MALE, FEMALE) for years in range(14)]
    book["elapsed"] %= 14
    return book | {"table": np.array(tables)[book["elapsed"].astype(int) + 14 * random.integers(0, 2, rows)]}


# Each with its rows, and the most that it may take in units of JOINT_ANNUITY's time.
WORKS = [
    ("GROSS_RESERVE", policies, "", 15),
    ("POLICY_CASHFLOWS", policies, "", 25),
    ("POLICY_CASHFLOWS", on_todays_curve, ", on a 6-point curve from `now`", None),
    ("POLICY_CASHFLOWS", by_year_of_issue, ", on 28 generational tables", None),
]


def whole_books():
    for name, make_rows, basis, at_most in WORKS:
        rows = f"policies, monthly, with lapses and fractional `elapsed`{basis}"
        yield from beside_joint_annuity(name, make_rows, rows, at_most)
