"""Rows that share their lines from issue have the values and the cash flows of the plain sum."""

import numpy as np
import pytest

from xl_actuarial.core import valuation
from xl_actuarial.core.basis.exits import Exits
from xl_actuarial.core.basis.interest import Curve, Flat
from xl_actuarial.core.basis.methods import UDD
from xl_actuarial.core.basis.schedules import Moment, Schedule, ScheduleColumn
from xl_actuarial.core.basis.survival import Life
from xl_actuarial.core.contract import Contract
from xl_actuarial.core.fast import from_issue
from xl_actuarial.core.measures import projection
from xl_actuarial.core.states.in_service import InService
from xl_actuarial.core.states.model import LIVES
from xl_actuarial.core.timing import Timing
from xl_actuarial.mortality import load_table

ROWS = 60
EXITS = Exits(tuple(ScheduleColumn(each.value, each.value, each, values=np.array([0.04])) for each in Moment))
CURVES = [("spot", (0.5, 2.25, 7.0)), ("segment", (0.0, 1.0, 5.0))]


def random_contract(random, timing):
    has_exits, on_move = random.random() < 0.5, timing in (Timing.END, Timing.MID)
    life = Life.aged(random.choice([60.0, 75.0, 90.0 if has_exits else 90.4], ROWS), load_table("ssm"))
    states = LIVES
    if has_exits:
        service = InService.of(life, EXITS, UDD)
        states = InService(service.service, service.place, np.array([True, *(random.random(3) < 0.6)]))
    interests = [Flat(np.array([0.05])), Flat(random.choice([-0.02, 0, 0.5], ROWS))]
    interests += [Curve(*curve, (0.02, 0.06, 0.04), now) for curve in CURVES for now in (False, True)]
    # Some are on a boundary, or within rounding of one.
    part = random.choice([0, 0.5, 1 / 12, 0.37, 1e-11, -1e-11, 1e-6], ROWS)
    return Contract(
        (life,),
        interests[random.integers(len(interests))],
        states,
        on_move,
        timing,
        frequency=1 if on_move and has_exits else int(random.choice([1, 2, 12])),
        term=random.choice([0, 3, 10, np.inf, 7 if has_exits else 7.5], ROWS),
        growth=random.choice([0, 0.03], ROWS),
        elapsed=np.maximum(random.integers(0, 12, ROWS) + part, 0),
        amounts=Schedule.by_year(random.choice([0, 1, 2.5], 80)).columns,
    )


@pytest.mark.parametrize("timing", [Timing.DUE, Timing.IMMEDIATE, Timing.END, Timing.MID])
@np.errstate(all="ignore")
def test_values_and_cash_flows(timing, monkeypatch):
    random = np.random.default_rng(len(timing.word))
    for _ in range(15):
        contract, weights = random_contract(random, timing), [random.random(ROWS)]
        assert from_issue.applies(contract).sum() > ROWS / 4
        np.testing.assert_allclose(
            valuation.present_value(contract), valuation.plain_sum(contract), 1e-10, 1e-14
        )
        (quick,) = projection.projected(contract, weights)
        with monkeypatch.context() as patched:
            patched.setattr(from_issue, "applies", lambda _: np.array([False]))
            (plain,) = projection.projected(contract, weights)
        assert quick.years == plain.years
        np.testing.assert_allclose(quick.over(plain.years).sums, plain.over(plain.years).sums, 1e-9, 1e-11)
