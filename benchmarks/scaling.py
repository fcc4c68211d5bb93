"""Harder bases, and how time and memory grow up to a full sheet."""

import multiprocessing
import time
from concurrent.futures import ProcessPoolExecutor

import numpy as np

import xl_actuarial as xl
from benchmarks.memory import peak_megabytes
from benchmarks.timing import Line, compared, policies, race, random, readable
from xl_actuarial.core.basis.interest import Flat
from xl_actuarial.core.basis.survival import Life
from xl_actuarial.core.contract import Contract
from xl_actuarial.core.fast.commutation import columns
from xl_actuarial.core.flows import flows
from xl_actuarial.core.rows import total
from xl_actuarial.core.summation import in_blocks
from xl_actuarial.core.timing import Timing
from xl_actuarial.functions import DECLARATIONS
from xl_actuarial.mortality import load_table

FULL_SHEET = 1_048_576
GENERATIONAL = "iam2012_male; improve=g2_male; base=2012; valuation=2026"
CURVE = "spot; 1=0.03; 5=0.035; 10=0.04; 30=0.042"
EXITS = [["year", "lapse", "retire (end)"], [1, 0.1, 0], [2, 0.05, 0.02]]
APART = ("YIELD_CURVE", "ACTIVE_VALUE")  # one gives text, and the part `plans` has the other's own targets
BY_ROW = [name for name, declared in DECLARATIONS.items() if not declared.spills and name not in APART]
SPOUSE = {"age2": 60.4, "table2": "sult"}
ENDOWMENT = {"product": "endowment", "term": 40.5, "pay_years": 30.5}
HARDER_OPTIONS = [
    ("DEFERRED_ANNUITY", {"method": "woolhouse", "deferral_deaths": "no"}),
    ("JOINT_ANNUITY", {"status": "last", "fraction": 0.5, "guarantee": 5}),
    ("JOINT_INSURANCE", {"status": "after"}),
    ("JOINT_INSURANCE", {"status": "before", "timing": "continuous"}),
    ("JOINT_INSURANCE", {"status": "after", "method": "balducci"}),
    ("OPTION_FACTOR", {"form": "popup", "fraction": 0.5, "method": "woolhouse", **SPOUSE}),
    ("OPTION_FACTOR", {"form": "last", "fraction": 0.5, "guarantee": 5, **SPOUSE}),
    ("REFUND_ANNUITY", {"refund": "cash", "deferral": 10.5, "frequency": 12}),
    ("REFUND_ANNUITY", {"refund": "instalment"}),
    ("NET_RESERVE", {"modification": "fpt", **ENDOWMENT}),
    ("GROSS_RESERVE", {"initial_load": 0.4, **ENDOWMENT}),
    ("LIFETIME_PERCENTILE", {"status": "last", **SPOUSE}),
    ("INSURANCE_STDEV", {"timing": "continuous"}),
    ("ANNUITY_RATE", {"fraction": 0.5, **SPOUSE}),
    ("DECREMENT_ANNUITY", {"frequency": 12}),
]


def harder_bases(rows=100_000):
    """Fractional ages, so that no two rows are alike."""
    names = random.choice(np.array(["example", "sult", "ssm", "ilt"], dtype=object), rows)
    works = {
        "a select table": lambda x, n: xl.deferred_annuity(x, n, 0.05, "ssm"),
        "a generational table": lambda x, n: xl.deferred_annuity(x, n, 0.05, GENERATIONAL),
        "its own growth": lambda x, n: xl.deferred_annuity(x, n, 0.05, "example", growth=x / 2000),
        "a column of table names": lambda x, n: xl.deferred_annuity(x, n, 0.05, names),
        "a yield curve": lambda x, n: xl.deferred_annuity(x, n, CURVE, "example"),
        "two lives": lambda x, n: xl.joint_annuity(x, x + 2.5, 0.05, "example", "sult", "last", deferral=n),
        "two lives, monthly, generational, on a curve": lambda x, n: xl.joint_annuity(
            x, x + 2.5, CURVE, GENERATIONAL, GENERATIONAL, "survivor", 0.5, deferral=n, frequency=12
        ),
    }
    for name, work in works.items():
        (seconds,) = race(lambda: (random.uniform(20, 70, rows), policies(rows)[1]), work, rounds=2)
        yield Line(f"{rows:,} policies at fractional ages: {name}", readable(seconds))


def _arguments(name, rows):
    """No two rows are alike, since each has its own rate and, where it may, a fractional age."""
    age, n = random.uniform(20, 70, rows), policies(rows)[1]
    known = {"age": np.floor(age) if "DECREMENT" in name else age, "age2": age + 2.3, "normal_age": 65}
    known |= {"n": n, "elapsed": n, "rate": random.uniform(0.01, 0.08, rows), "chance": age / 75}
    known |= {"table": "example", "table2": "sult", "exits": EXITS, "cause": "lapse", "form": "life"}
    known |= {"benefit": 1000, "price": 5, "times": [1, 5], "amounts": [1, 2]}
    known |= {"transitions": "sickness_death", "given": "force", "start": "healthy", "state": "sick"}
    known |= {"birth": age * 365, "valuation": 46000}
    known |= {"pension": age * 100, "start_age": 20, "timing": "due", "frequency": 1}
    return {each.name: known[each.name] for each in DECLARATIONS[name].parameters if each.required}


def _plain_sum(age, rate, timing="immediate", frequency=1):
    """LIFE_ANNUITY with no fast path."""
    paid = Timing.CONTINUOUS if timing == "continuous" else Timing.IMMEDIATE
    life = Life.aged(age, load_table("example"))
    contract = Contract((life,), Flat(rate), timing=paid, frequency=frequency)
    return in_blocks(lambda block: total(flows(block).present_value), contract)


def _cpu_seconds(work, *args, **options):
    start = time.process_time()
    work(*args, **options)
    return time.process_time() - start


def times_beside_the_plain_sum(rows):
    """For every function and its harder options: its seconds, and the plain sum's on the same schedule."""
    for name, options in [*((name, {}) for name in BY_ROW), *HARDER_OPTIONS]:
        function, given = getattr(xl, name.lower()), _arguments(name, rows) | options
        function(**_arguments(name, 2) | options)  # reads the tables
        same_rows = _arguments("LIFE_ANNUITY", rows) | given
        schedule = {key: options[key] for key in ("timing", "frequency") if key in options}
        ours = _cpu_seconds(function, **given)
        plain = _cpu_seconds(_plain_sum, same_rows["age"], same_rows["rate"], **schedule)
        yield " ".join([name, *(value for value in options.values() if isinstance(value, str))]), ours, plain


def beside_the_plain_sum(rows=100_000):
    name, ours, plain = max(times_beside_the_plain_sum(rows), key=lambda timed: timed[1] / timed[2])
    work = f"{rows:,} distinct rows, slowest function and options ({name})"
    yield compared(work, ours, "LIFE_ANNUITY's plain sum", plain, 20)


def _full_sheet(name):
    """Seconds for a full sheet and for a tenth of one, and this process's peak memory."""
    function = getattr(xl, name.lower())
    tenths, wholes = [], []
    while sum(wholes) < 2 and len(wholes) < 5:
        # Ten tenths in a row, so that both timings see as much of the machine's noise.
        for times, batches in ((tenths, 10), (wholes, 1)):
            arguments = [_arguments(name, FULL_SHEET // batches) for _ in range(batches)]
            start = time.perf_counter()
            for batch in arguments:
                function(**batch)
            times.append((time.perf_counter() - start) / batches)
    return min(wholes), min(tenths), peak_megabytes()


def full_sheets():
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as pool:
        results = dict(zip(BY_ROW, pool.map(_full_sheet, BY_ROW), strict=True))
    slowest = max(BY_ROW, key=lambda name: results[name][0])
    steepest = max(BY_ROW, key=lambda name: results[name][0] / results[name][1])
    largest = max(BY_ROW, key=lambda name: results[name][2])
    yield Line(f"A full sheet of distinct rows, slowest function ({slowest})", readable(results[slowest][0]))
    whole, tenth, _ = results[steepest]
    yield compared(f"The same, steepest growth ({steepest})", whole, "a tenth of the rows", tenth, 12)
    megabytes = results[largest][2]
    yield Line(f"The same, most memory ({largest})", f"{megabytes:.0f} MB", "1 GB", megabytes / 1000, 1)


def cache_bound():
    xl.deferred_annuity(*policies(1_000_000), random.uniform(0, 0.1, 1_000_000), "ssm")
    for rate in random.uniform(0, 0.1, 30_000).tolist():
        xl.deferred_annuity(40, 25, rate, "ssm")
    work = "Column cache after 1,000,000 rates in one call and 30,000 singly"
    yield Line(work, f"{columns.size / 1e6:.1f} MB", "its bound", columns.size / columns.limit, 1)
