"""A contract that the fast paths do not know goes to the plain sum."""

import pytest

from xl_actuarial.core.basis.interest import Curve, Flat
from xl_actuarial.core.basis.methods import UniformDeaths
from xl_actuarial.core.basis.schedules import Schedule
from xl_actuarial.core.basis.survival import Life
from xl_actuarial.core.contract import Contract
from xl_actuarial.core.fast import admission
from xl_actuarial.core.rows import constant
from xl_actuarial.core.states.statuses import Joint
from xl_actuarial.core.timing import Timing
from xl_actuarial.core.valuation import present_value
from xl_actuarial.mortality import load_table

LIVES = (Life.aged(constant(60), load_table([[60, 0.2], [61, 0.5], [62, 1]])),)
RATE = Flat(constant(0.25))


def value(kind=Contract, **options):
    return present_value(kind(LIVES, RATE, timing=Timing.DUE, **options))[0]


def stepped(contract, year):
    return 1 + (year >= 1)


def test_a_subclass_with_its_own_amounts():
    class Stepped(Contract):
        amount = stepped

    assert value() == pytest.approx(1 + 0.8 * 0.8 + 0.4 * 0.64)
    assert value(Stepped) == pytest.approx(1 + 2 * (0.8 * 0.8 + 0.4 * 0.64))


def test_amounts_by_year():
    assert value(amounts=Schedule.by_year([1, 2, 2]).columns) == pytest.approx(
        1 + 2 * (0.8 * 0.8 + 0.4 * 0.64)
    )


def test_a_new_status():
    class Halved(Joint):
        def in_force(self, alive, shares):
            return alive[0] / 2

    assert value(status=Halved()) == pytest.approx((1 + 0.8 * 0.8 + 0.4 * 0.64) / 2)


def test_a_new_method():
    class DeathsAtYearEnd(UniformDeaths):
        def surviving(self, part, rate):
            return 1 + 0 * part

    assert value(method=DeathsAtYearEnd(), frequency=2, term=constant(1)) == pytest.approx((1 + 0.8**0.5) / 2)


def test_a_new_kind_of_interest():
    class Undiscounted(Curve):
        def log_growth(self, times, anchors=None):
            return 0 * times

    contract = Contract(LIVES, Undiscounted("spot", (1.0,), (0.25,)), timing=Timing.DUE)
    assert present_value(contract)[0] == pytest.approx(1 + 0.8 + 0.4)


def test_a_field_that_they_do_not_list_is_admitted_only_at_its_default():
    plain, indexed = Contract(LIVES, RATE), Contract(LIVES, RATE, index=Curve("spot", (1.0,), (0.02,)))
    assert admission.is_known(plain, 1, [plain.status])
    assert not admission.is_known(indexed, 1, [plain.status])
