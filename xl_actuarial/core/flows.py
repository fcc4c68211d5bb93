"""A contract laid out payment by payment: the plain sum that defines every value."""

from dataclasses import dataclass

import numpy as np

from xl_actuarial.core.basis.methods import WOOLHOUSE
from xl_actuarial.core.contract import Contract
from xl_actuarial.core.rows import INSTANT, POINTS, WEIGHTS, Floats, Mask
from xl_actuarial.core.timing import Timing


@dataclass(frozen=True, eq=False)
class Flows:
    """Matrices with a line for each payment and a column for each row. Padding has an amount of 0."""

    time: Floats
    amount: Floats
    chance: Floats
    discount: Floats

    @property
    def present_value(self) -> Floats:
        expected = self.amount * self.chance
        return np.where(expected == 0, 0.0, expected * self.discount)  # even where the discount overflows


def lines_needed(contract: Contract) -> Floats:
    """About how many lines `flows` gives each row."""
    if contract.timing is Timing.CONTINUOUS:
        return (contract.years_paid * (1 + len(contract.lives)) + len(contract.interest.terms) + 2) * 12
    return contract.years_paid * contract.frequency + 1


def flows(contract: Contract) -> Flows:
    if contract.timing is Timing.CONTINUOUS:
        return _continuous(contract)
    periods = contract.periods(contract.years_paid)
    return period_flows(contract, np.arange(max(np.ceil(periods.max()), 1.0) + 1)[:, None])


def period_flows(contract: Contract, counts: Floats) -> Flows:
    """A line for each period between the consecutive period numbers `counts`."""
    edges = np.minimum(counts, contract.periods(contract.years_paid))
    number, share = counts[:-1], edges[1:] - edges[:-1]
    dates = contract.deferral + edges / contract.frequency
    start, end = dates[:-1], dates[1:]
    amount = contract.amount(number // contract.frequency)
    if contract.on_death:
        dates = np.maximum(dates, contract.elapsed)
        to_come = contract.claims_after(dates)
        time = end if contract.timing is Timing.END else (dates[:-1] + end) / 2
        amount = np.where((share > 0) & (end > contract.elapsed + INSTANT), amount, 0.0)
        return Flows(time, amount, to_come[:-1] - to_come[1:], contract.discount(time))
    time = start if contract.timing is Timing.DUE else end
    is_ahead = time > contract.elapsed + (-INSTANT if contract.timing is Timing.DUE else INSTANT)
    amount = np.where(is_ahead & (share > 0), amount * share / contract.frequency, 0.0)
    return _annuity(contract, time, amount, number < contract.periods(contract.guarantee))


def _annuity(contract: Contract, time: Floats, amount: Floats, guaranteed: Mask) -> Flows:
    discount = contract.discount(time)
    if contract.method is WOOLHOUSE:
        slack = 0.0 if contract.timing is Timing.CONTINUOUS else INSTANT
        before = contract.deferral + np.floor(time - contract.deferral + slack)
        ends = [contract.in_force(t) * contract.discount(t, before) for t in (before, before + 1)]
        chance = WOOLHOUSE.between(ends[0], ends[1], time - before) / discount
        chance = np.where(discount > 0, chance, 0.0)
    else:
        chance = contract.in_force(time)
    if guaranteed.any():
        chance = np.where(guaranteed, contract.vested, chance)
    return Flows(time, amount, chance, discount)


def _cuts(contract: Contract) -> Floats:
    """The times, in order, at which the amount, the survival or the discount changes its formula."""
    last = contract.stops
    first = np.minimum(contract.starts, last)
    cuts = [
        contract.deferral + np.arange(np.ceil(contract.years_paid.max()) + 2)[:, None],
        (contract.deferral + contract.guarantee)[None],
        np.array(contract.interest.terms, dtype=np.float64)[:, None],
        *(life.survival.smooth_between(contract.method)[:, None] - life.position for life in contract.lives),
    ]
    rows = contract.row_count
    stacked = np.concatenate([np.broadcast_to(cut, (len(cut), rows)) for cut in cuts])
    ordered = np.sort(np.clip(stacked, first, last), axis=0)
    # Move repeats to the end, where they are padding that can be dropped.
    ordered[1:] = np.where(ordered[1:] > ordered[:-1], ordered[1:], last)
    ordered.sort(axis=0)
    return ordered[: max(int((ordered < last).sum(axis=0).max()), 1) + 1]


def _continuous(contract: Contract) -> Flows:
    """The integral as a Gauss-Legendre sum: `len(POINTS)` lines for each piece between two cuts."""
    cuts = _cuts(contract)
    start, end = cuts[:-1, None], cuts[1:, None]
    middle = (start + end) / 2
    time = start + (end - start) * POINTS[:, None]
    length = (end - start) * WEIGHTS[:, None]
    amount = np.where(end > start, contract.amount(np.floor(middle - contract.deferral)), 0.0)
    if contract.on_death:
        # By parts, with F the deaths since the piece began: ∫ v dF = v(end)·F(end) + ∫ force·v·F dt.
        # That needs no density, so it serves every status and a rate of 1 that takes everyone at once.
        time = np.concatenate([time, end], axis=1)
        weight = np.concatenate([length * contract.interest.force_at(middle), np.ones_like(end)], axis=1)
        dead = contract.claims_after(start) - contract.claims_after(time)
        pieces = Flows(time, amount, weight * dead, contract.discount(time, middle))
    else:
        pieces = _annuity(contract, time, amount * length, middle < contract.deferral + contract.guarantee)
    parts = np.broadcast_arrays(pieces.time, pieces.amount, pieces.chance, pieces.discount)
    return Flows(*(part.reshape(-1, part.shape[-1]) for part in parts))
