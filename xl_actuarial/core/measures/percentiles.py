"""How long a status lasts, and what an annuity pays, with a given chance."""

from dataclasses import replace

import numpy as np

from xl_actuarial.core.contract import Contract
from xl_actuarial.core.rows import INSTANT, Floats, snap
from xl_actuarial.core.timing import Timing
from xl_actuarial.core.valuation import present_value

# From more years than any table has, down to rounding error.
_STEPS = 0.5 ** np.arange(-7, 48)
# A chance that is met exactly, just before a year with no deaths, must not be missed by rounding.
_ROUNDING = 1e-15


def lifetime(contract: Contract, chance: Floats) -> Floats:
    """The least t with ₜq ≥ `chance`."""
    years = _lifetime(contract, chance)
    contract.require_cover(horizon=years)
    return years


def fund(contract: Contract, chance: Floats) -> Floats:
    """The value of the annuity's payments that fall before that time, all being certain."""
    years = _lifetime(contract, chance)
    contract.require_cover(horizon=np.minimum(years, contract.last_time_that_matters()))
    lived = np.maximum(years, 2 * INSTANT) - contract.deferral  # a payment at issue is always made
    begun = np.ceil(contract.periods(lived)) / contract.frequency
    if contract.timing is Timing.CONTINUOUS:
        term = lived
    elif contract.timing is Timing.DUE:
        term = begun
    else:
        term = np.where(contract.term < lived - INSTANT, contract.term, begun - 1 / contract.frequency)
    return present_value(replace(contract, lives=(), term=np.clip(term, 0, contract.term)))


def _lifetime(contract: Contract, chance: Floats) -> Floats:
    """By bisection, which serves any status."""
    left = (1 - chance) * (1 + _ROUNDING)
    years = np.zeros(max(contract.row_count, len(chance)))
    for step in _STEPS:
        years += step * (contract.in_force(years + step) > left)
    return snap(years, 1e-12)
