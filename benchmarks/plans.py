"""A whole pension plan and its cash flows, beside JOINT_ANNUITY on as many rows."""

import multiprocessing
import time
from concurrent.futures import ProcessPoolExecutor

import numpy as np

import xl_actuarial as xl
from benchmarks.memory import peak_megabytes
from benchmarks.pensions import FEMALE, MALE, MEMBERS, members, pension
from benchmarks.timing import Line, compared, random

EXITS = [
    ["age", "retire (start)", "ill health", "from service", "withdrawal"],
    ["<55", 0, 0.003, 0, 0.12],
    ["55-59", 0.05, 0.006, 2, 0.08],
    ["60-64", 0.15, 0.01, 5, 0.05],
    ["65+", 1, 0, 10, 0.02],
]
BENEFITS = {
    "retire (pension)": 1 / 80,
    "retire (lump sum)": 3 / 80,
    "ill health (pension)": 1 / 80,
    "withdrawal (deferred, service 2+)": 1 / 80,
    "death (spouse)": 1 / 160,
}
IN_PAYMENT = {"start_age": 65, "timing": "due", "frequency": 12, "growth": 0.02, "revaluation": 0.025}
IN_PAYMENT |= {"guarantee": 5, "fraction": 0.5, "table2": FEMALE, "rate": 0.05, "table": MALE}


def spouses(age):
    """At exact ages. One member in five has none."""
    return np.where(random.random(len(age)) < 0.2, np.nan, age + random.uniform(-6, 6, len(age)))


def pensioners(rows):
    """Deferred and current, all of different ages."""
    age = random.uniform(30, 95, rows)
    pension = random.uniform(1e3, 4e4, rows)
    return {"age": age, "pension": pension, "age2": spouses(age), "death_before": 0.5, **IN_PAYMENT}


def employees(rows):
    age = random.integers(22, 65, rows)
    plan = {"exits": EXITS, "benefits": [list(BENEFITS), list(BENEFITS.values())], "salary_growth": 0.03}
    service, salary = random.random(rows) * (age - 20), random.uniform(2e4, 2e5, rows)
    return {"age": age, "service": service, "salary": salary, "age2": spouses(age), **plan, **IN_PAYMENT}


# Each with its rows, and the most that it may take in units of JOINT_ANNUITY's time.
WORKS = {
    "PENSION_VALUE": (pensioners, 4),
    "ACTIVE_VALUE": (employees, 25),
    "PENSION_CASHFLOWS": (pensioners, 40),
    "ACTIVE_CASHFLOWS": (employees, 40),
}


def seconds(function, *args, **keywords):
    start = time.process_time()
    function(*args, **keywords)
    return time.process_time() - start


def best(name, make_rows, rows, rounds):
    return min(seconds(getattr(xl, name.lower()), **make_rows(rows)) for _ in range(rounds))


def ten_times_the_rows(name, make_rows):
    """Beside the mean of ten smaller calls, which last as long, and so are as often interrupted."""
    best(name, make_rows, MEMBERS, 1)
    smaller = sum(best(name, make_rows, MEMBERS, 1) for _ in range(10)) / 10
    return smaller, best(name, make_rows, 10 * MEMBERS, 1), peak_megabytes()


def beside_joint_annuity(name, make_rows, described, at_most):
    beside = pension(0.05, spouse=True)
    in_turn = [(best(name, make_rows, MEMBERS, 1), seconds(beside, *members())) for _ in range(7)]
    ours, joint = map(min, zip(*in_turn, strict=True))
    yield compared(f"`{name}`: {MEMBERS:,} {described}", ours, "`JOINT_ANNUITY`", joint, at_most)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh:
        smaller, larger, megabytes = fresh.submit(ten_times_the_rows, name, make_rows).result()
    yield compared("Ten times the rows", larger, f"{MEMBERS:,} rows", smaller, 12)
    yield Line("The same, peak memory", f"{megabytes:.0f} MB", "600 MB", megabytes / 600, 1)


def whole_plans():
    for name, (make_rows, at_most) in WORKS.items():
        yield from beside_joint_annuity(
            name, make_rows, "members, monthly, generational, with spouses", at_most
        )
