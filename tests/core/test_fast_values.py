"""The fast paths give the plain sum's value in every row, and real bases do take them."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

import xl_actuarial as xl
from xl_actuarial.core import valuation
from xl_actuarial.core.basis.interest import Curve, Flat
from xl_actuarial.core.basis.methods import UDD, WOOLHOUSE
from xl_actuarial.core.basis.survival import Life
from xl_actuarial.core.basis.table import MortalityTable
from xl_actuarial.core.contract import Contract
from xl_actuarial.core.fast import piecewise
from xl_actuarial.core.states.statuses import JOINT, LAST, REDUCING, REVERSIONARY, SURVIVOR
from xl_actuarial.core.timing import Timing
from xl_actuarial.mortality import load_table

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")

ROWS = 24
PARTS = [0, 0, 0, 0.5, 0.25, 0.1, 0.7, 1 / 12, 1 / 3, 0.999, 1e-7, 1 - 1e-7, 4e-10, 1 - 4e-10]
ANNUITIES = list(itertools.product([Timing.DUE, Timing.IMMEDIATE, Timing.CONTINUOUS], [UDD, WOOLHOUSE]))
INSURANCES = [(timing, None) for timing in (Timing.END, Timing.MID, Timing.CONTINUOUS)]


def one_of(random, *options):
    return options[random.integers(len(options))]


def years(random, most):
    """Many fall on or beside a birthday, a payment date or a curve's term."""
    parts = np.where(random.random(ROWS) < 0.25, random.random(ROWS), random.choice(PARTS, ROWS))
    return random.integers(0, most + 1, ROWS) + parts


def sometimes(random, default, values):
    """The default for all rows, or one value for all, or a value for some of the rows."""
    mixed = np.where(random.random(ROWS) < 0.3, default, values)
    return one_of(random, np.array([float(default)]), values[:1], mixed)


def random_life(random):
    if random.random() < 0.3:
        table = load_table(one_of(random, "example", "ssm"))
        return Life.aged(table.last_age - 2 - years(random, 60), table)
    size = random.integers(3, 16)
    rates = np.where(
        random.random((size, size)) < 0.2,
        random.choice([0, 1e-9, 0.9, 0.999], (size, size)),
        random.uniform(0, 0.3, (size, size)),
    )
    entry, year = np.indices(rates.shape)
    rates = one_of(random, rates, rates[0][np.minimum(entry + year, size - 1)])  # select, or ultimate
    rates[entry + year == size - 1], rates[entry + year >= size] = 1, np.nan
    return Life.aged(60 + np.minimum(years(random, size - 1), size - 1e-6), MortalityTable(60, rates))


def random_interest(random, timing):
    rates = np.append(random.uniform(-0.02, 0.12, 14), [0, 1e-9, -1e-12, -0.45, 0.95, -0.9])
    kind = one_of(random, "flat", "flat", "spot", "forward", "segment")
    if kind == "flat":
        return Flat(random.choice(rates, one_of(random, 1, ROWS)))
    terms = np.unique(random.choice([1 / 12, 0.5, 1, 2, 2.25, 3, 5, 7.3, 8, 20, 30, 300], 4)).tolist()
    if kind == "segment":
        # The plain integral gives the last INSTANT before a term the next rate, so no date may fall there.
        terms = [0.0, *(term + 0.01 * (timing is Timing.CONTINUOUS) for term in terms)]
    return Curve(kind, tuple(terms), tuple(random.choice(rates, len(terms)).tolist()))


def random_contract(random, timing, method):
    """Its rows that the tables cover. With no method, an insurance."""
    lives = tuple(
        random_life(random).take(one_of(random, [0], slice(None), slice(None)))
        for _ in range(random.integers(1, 3))
    )
    statuses = [JOINT] + [LAST] * (len(lives) == 2)
    options = {"on_move": True}
    if method:
        statuses += [SURVIVOR, REVERSIONARY] + [REDUCING] * (len(lives) == 2)
        options = {"method": method, "guarantee": sometimes(random, 0, years(random, 10))}
        options |= {"fraction": sometimes(random, 1, random.choice([0, 1e-6, 0.5], ROWS))}
        options |= {"deferral_deaths": random.random() < 0.7}
    deferral = one_of(random, years(random, 3), np.ceil(lives[0].position) + 1 - lives[0].position)
    contract = Contract(
        lives,
        random_interest(random, timing),
        timing=timing,
        frequency=one_of(random, 1, 1, 2, 3, 4, 12, 12, 13, 52),
        status=one_of(random, *statuses),
        term=sometimes(random, np.inf, years(random, 9)),
        deferral=sometimes(random, 0, deferral),
        growth=sometimes(random, 0, random.choice([0.02, 0.05, -0.3, 0.8], ROWS)),
        increase=one_of(random, *[np.zeros(1)] * 3, random.choice([0, 0, 1, 0.05], ROWS)),
        elapsed=sometimes(random, 0, years(random, 4)),
        **options,
    )
    is_covered = np.ones(contract.row_count, dtype=bool)
    for life in lives:
        is_covered &= contract.alive_at < life.years_left - 1e-8
    return contract.take(is_covered) if is_covered.any() else random_contract(random, timing, method)


@pytest.mark.parametrize(("timing", "method"), ANNUITIES)
def test_rises_by_an_index_have_the_value_of_the_plain_sum(timing, method):
    random, by_runs = np.random.default_rng(2), 0
    for _ in range(12):
        terms = np.unique(random.choice([0.5, 1, 2.25, 3, 7.3, 20], 3)).tolist()
        kind = one_of(random, "spot", "forward", "segment")
        index = Curve(
            kind, (0.0, *terms[1:]) if kind == "segment" else tuple(terms), (0.05, -0.01, 0.03)[: len(terms)]
        )
        contract = random_contract(random, timing, method).but(index=index, growth=np.zeros(1))
        assert valuation.present_value(contract) == pytest.approx(valuation.plain_sum(contract), 1e-9, 1e-12)
        by_runs += piecewise.applies(contract).any()
    assert by_runs >= 4


@pytest.mark.parametrize(("timing", "method"), ANNUITIES + INSURANCES)
def test_every_row_has_the_value_of_the_plain_sum(timing, method, contracts=50, seed=1):
    random, rows, by_runs = np.random.default_rng(seed), 0, 0
    for _ in range(contracts):
        contract = random_contract(random, timing, method)
        plain = valuation.plain_sum(contract)
        np.testing.assert_allclose(np.resize(valuation.present_value(contract), len(plain)), plain, rtol=1e-9)
        # Also where the yearly columns would come first.
        values = np.where(piecewise.applies(contract), piecewise.present_value(contract), np.nan)
        found = np.isfinite(values)
        np.testing.assert_allclose(values[found], plain[found], rtol=1e-9)
        rows, by_runs = rows + np.count_nonzero(plain), by_runs + np.count_nonzero(plain[found])
    assert by_runs > 0.6 * rows


@pytest.mark.parametrize(("timing", "method"), ANNUITIES + INSURANCES)
def test_a_row_does_not_depend_on_the_others(timing, method, monkeypatch, contracts=6, seed=2):
    random = np.random.default_rng(seed)
    for _ in range(contracts):
        contract = random_contract(random, timing, method)
        together = np.resize(valuation.present_value(contract), contract.row_count)
        rows = np.arange(len(together))
        alone = [valuation.present_value(contract.take([row]))[0] for row in rows[:8]]
        assert alone == together[:8].tolist()
        assert (valuation.present_value(contract.take(np.tile(rows, 30)))[: len(rows)] == together).all()
        with monkeypatch.context() as patch:
            patch.setattr(piecewise, "_BLOCK_CELLS", 5000)
            assert (valuation.present_value(contract) == together).all()


@pytest.mark.parametrize(("timing", "method"), ANNUITIES + INSURANCES)
def test_any_one_thing_may_vary_alone(timing, method):
    random = np.random.default_rng(4)
    for interest in (Flat(np.array([0.04])), Curve("spot", (1.5, 4.0), (0.03, 0.05))):
        ages, table = np.array([60.3, 62.9, 62.2]), load_table("ssm")
        many, one = Life.aged(ages, table), Life.aged(ages[:1], table)
        kind = {"method": method, "status": SURVIVOR} if method else {"on_move": True}
        base = Contract((one, one), interest, timing=timing, frequency=4, **kind)
        names = ["term", "deferral", "growth", "increase", "elapsed"] + ["guarantee", "fraction"] * bool(
            method
        )
        changes = [{name: random.random(3)} for name in names]
        changes += [{"lives": (one, many)}, {"lives": (many, one)}, {"interest": Flat(ages / 1000)}]
        for change in changes:
            contract = replace(base, **change)
            assert piecewise.present_value(contract) == pytest.approx(valuation.plain_sum(contract), rel=1e-9)


def test_a_tiny_value_beside_large_tails_keeps_its_digits():
    table = [[60, 1e-12], [61, 0.5], [62, 1]]
    assert xl.term_annuity(60, 1, -0.99, "example", "due") == pytest.approx(1, rel=1e-12)
    assert xl.term_annuity(20, 2, "forward; 1=-0.4", table="sult", timing="due", growth=0.9) == pytest.approx(
        1 + 1.9 / 0.6 * xl.survival_prob(20, 1, "sult"), rel=1e-12
    )
    assert xl.deferred_annuity(60, 3 - 2**-20, 0, table, "due", 12) == pytest.approx(2**-21 / 12, rel=1e-9)


TABLE = "iam2012_male; improve=g2_male; base=2012; valuation=2026"
AGES = np.random.default_rng(3).uniform(25, 95, 200)
TO_65 = np.maximum(65 - AGES, 0)
RATES = [
    0.05,
    0.0,
    AGES / 1000,
    "spot; 0.5=0.03; 2=0.032; 5=0.035; 10=0.04",
    "segment; 0=0.04; 5=0.05; 20=0.06",
]
PENSIONS = [
    {"guarantee": 5, "growth": 0.03},
    {"method": "woolhouse"},
    {"method": "woolhouse", "guarantee": 10, "deferral_deaths": "no"},
    {"term": 90 - AGES % 30, "increase": 0.1},
    {"elapsed": 2.3},
]


@pytest.mark.parametrize("rate", RATES, ids=range(len(RATES)))
def test_real_bases_never_reach_the_plain_sum(rate, monkeypatch):
    monkeypatch.delattr(valuation, "plain_sum")
    for timing, options in itertools.product(["due", "immediate", "continuous"], PENSIONS):
        options = {"deferral": TO_65, "timing": timing, "frequency": 12, **options}
        member = xl.life_annuity(AGES, rate, TABLE, **options)
        assert xl.joint_annuity(AGES, None, rate, TABLE, None, "survivor", 0.5, **options) == pytest.approx(
            member
        )
        for status in ("survivor", "last"):
            assert (xl.joint_annuity(AGES, AGES - 2.6, rate, TABLE, "ssm", status, 0.5, **options) > 0).all()
    for timing in ("end", "mid", "continuous"):
        first = xl.joint_insurance(AGES, AGES - 2.6, rate, TABLE, "ssm", timing=timing, frequency=4)
        last = xl.joint_insurance(AGES, AGES - 2.6, rate, TABLE, "ssm", "last", timing=timing, frequency=4)
        singly = [
            xl.life_insurance(*life, timing=timing, frequency=4)
            for life in ((AGES, rate, TABLE), (AGES - 2.6, rate, "ssm"))
        ]
        assert first + last == pytest.approx(sum(singly), rel=1e-12)
    assert np.isfinite(xl.net_reserve(AGES, 3.4, rate, TABLE, 20, frequency=12)).all()
    assert (xl.option_factor(AGES, rate, TABLE, "popup", 0.5, AGES - 2.6, "ssm", "due", 12) < 1).all()
    assert (xl.retirement_factor(55 + AGES / 10, 65, rate, TABLE, "due", 12, guarantee=5) < 1).all()
