"""The price P of an annuity that refunds P: each solves P = a + the value of its refund.

As the rate nears 0, both sides near each other whatever P is. So each equation is rearranged to hold the
interest 1 - v itself, and no digits cancel. A price is NaN where a discount factor that it needs is not
below 1, for then there may be none, or many.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from xl_actuarial.core.contract import Contract
from xl_actuarial.core.flows import Flows, flows
from xl_actuarial.core.rows import ZERO, Floats, onwards, total
from xl_actuarial.core.summation import in_blocks
from xl_actuarial.core.timing import Timing
from xl_actuarial.core.valuation import present_value


def in_deferral(annuity: Contract) -> Floats:
    """P = a + P·A¹ₓ:n, for the deferral n. So P = a / (ₙpₓ + Σ q·(1 - v))."""
    value, cover = present_value(annuity), _deferral_cover(annuity)
    kept = cover.in_force(cover.term) + in_blocks(lambda rows: _interest_on(flows(rows), rows), cover)
    return np.where(kept > 0, value / kept, 0.0)


def in_cash(annuity: Contract) -> Floats:
    """P = a + P·A¹ₓ:n + Σ v·q·max(P - paid, 0), over the periods of death."""

    def interest_in_deferral(cover: Contract) -> Floats:
        deaths = flows(cover)
        return _if_discounted(deaths, _interest_on(deaths, cover))

    annuity.require_cover()
    return in_blocks(_cash_price, annuity, in_blocks(interest_in_deferral, _deferral_cover(annuity)))


def in_instalments(annuity: Contract) -> Floats:
    """P = a + Σ v·(1 - p)·(the part of that payment that falls within the first P paid)."""
    annuity.require_cover()
    return in_blocks(_instalment_price, annuity)


PRICES: dict[str, Callable[[Contract], Floats]] = {
    "cash": in_cash,
    "instalment": in_instalments,
    "deferral": in_deferral,
}


def _deferral_cover(annuity: Contract) -> Contract:
    return replace(annuity, on_move=True, timing=Timing.END, term=annuity.deferral, deferral=ZERO)


def _cash_price(annuity: Contract, interest_in_deferral: Floats) -> Floats:
    """Refunding only the deaths before some period gives a line in P. The right side is the highest of these
    lines, so its solution is the highest of theirs:

    P = (Σ q·early + Σ′ v·q·paid) / (Σ q·(1 - v) + Σ′ v·q), where Σ′ is over the deaths that get no refund,
    and `early` is what the payments gain by being made before the end of the period of death.
    """
    deaths = flows(replace(annuity, on_move=True, timing=Timing.END))
    paid = (np.arange(len(deaths.time))[:, None] + (annuity.timing is Timing.DUE)) / annuity.frequency
    log_growth = annuity.interest.log_growth
    period_starts = np.maximum(deaths.time - 1 / annuity.frequency, 0)
    over_period = np.expm1(log_growth(deaths.time) - log_growth(period_starts))
    early = total(deaths.chance * np.cumsum(paid * deaths.discount * over_period, axis=0))
    interest = interest_in_deferral + _interest_on(deaths, annuity)
    worth = deaths.present_value
    prices = (early + onwards(worth * paid)) / (interest + onwards(worth))
    return _if_discounted(deaths, np.maximum(prices.max(axis=0), early / interest))


def _instalment_price(annuity: Contract) -> Floats:
    """Makes the payments certain in turn, each as far as the value of it and the later ones exceeds the
    interest on those that are already certain."""
    paid = flows(annuity)
    worth, interest = paid.present_value, paid.amount * _interest_to(paid.time, annuity)
    excess = onwards(worth) - (np.cumsum(interest, axis=0) - interest)
    certain = np.where(paid.amount > 0, paid.amount * np.clip(excess / (worth + interest), 0, 1), 0.0)
    return _if_discounted(paid, total(certain))


def _interest_to(times: Floats, contract: Contract) -> Floats:
    """1 - v"""
    return -np.expm1(-contract.interest.log_growth(times))


def _interest_on(deaths: Flows, contract: Contract) -> Floats:
    """Σ q·(1 - v)"""
    return total(np.where(deaths.chance == 0, 0.0, deaths.chance * _interest_to(deaths.time, contract)))


def _if_discounted(paid: Flows, values: Floats) -> Floats:
    undiscounted = (paid.amount > 0) & (paid.time > 0) & (paid.discount >= 1)
    return np.where(undiscounted.any(axis=0), np.nan, values)
