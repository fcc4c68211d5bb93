"""A contract laid out payment by payment: the plain sum that defines every value."""

from typing import NamedTuple

import numpy as np

from xl_actuarial.core.basis.methods import WOOLHOUSE
from xl_actuarial.core.basis.schedules import Moment
from xl_actuarial.core.contract import Contract, Dates
from xl_actuarial.core.rows import (
    INSTANT,
    ONE,
    POINTS,
    WEIGHTS,
    ZERO,
    Floats,
    Mask,
    fixed,
    has_all,
    has_any,
    snap,
    total,
)
from xl_actuarial.core.timing import Timing

_OPENS, _CLOSES = np.array([True]), np.array([False])


class Flows(NamedTuple):
    """Matrices with a line for each payment and a column for each row. Padding has an amount of 0.

    `chance` never depends on the interest, so amount × chance is an expected payment. What a numerical
    method adds to its value is in `weight`.
    """

    time: Floats
    amount: Floats
    chance: Floats
    discount: Floats
    weight: Floats = ONE
    opens: Mask = _CLOSES  # it is for the period that begins at its time, not the one that ends

    @property
    def present_value(self) -> Floats:
        expected = self.chance if self.amount is ONE else self.amount * self.chance
        if self.discount is self.weight is ONE:
            return expected
        worth = self.discount if self.weight is ONE else self.discount * self.weight
        return np.where(expected == ZERO, ZERO, expected * worth)  # even where the discount overflows


def lines_needed(contract: Contract) -> Floats:
    """About how many lines `flows` works on for each row."""
    if contract.dates is not None:
        return np.array([float(len(contract.dates.times))])
    if contract.timing is Timing.MATURITY:
        return ONE
    if contract.timing is Timing.CONTINUOUS:
        kinds = 1 + max(len(contract.lives), 1)
        return (contract.years_paid * kinds + len(contract.interest.terms) + 2) * 12
    return contract.years_paid * contract.frequency - _periods_gone(contract) + 1


def flows(contract: Contract) -> Flows:
    if contract.dates is not None:
        return _listed(contract, contract.dates)
    if contract.timing is Timing.MATURITY:
        return _at_maturity(contract)
    if contract.timing is Timing.CONTINUOUS:
        return _continuous_claims(contract) if contract.on_move else _continuous_annuity(contract)
    gone = _periods_gone(contract)
    count = max(np.ceil((contract.periods(contract.years_paid) - gone).max()), 1.0)
    return period_flows(contract, gone + np.arange(count + 1)[:, None])


def _periods_gone(contract: Contract) -> Floats:
    """How many need no line."""
    if not has_any(contract.elapsed):
        return ZERO
    years = np.minimum(contract.elapsed - contract.deferral - 2 * INSTANT, contract.years_paid)
    gone: Floats = np.floor(np.maximum(years, 0) * contract.frequency)
    return gone


def period_flows(contract: Contract, counts: Floats) -> Flows:
    """The periods between the consecutive period numbers `counts`."""
    edges = np.minimum(counts, contract.periods(contract.years_paid))
    number, share = counts[:-1], edges[1:] - edges[:-1]
    dates = contract.deferral + edges / contract.frequency
    start, end = dates[:-1], dates[1:]
    amount = contract.amount(np.floor(number / contract.frequency))
    if contract.on_move:
        amount = np.where((share > 0) & (end > contract.elapsed + INSTANT), amount, 0.0)
        return _claims(contract, np.maximum(dates, contract.elapsed), amount)
    is_due = contract.timing is Timing.DUE
    time = start if is_due else end
    is_ahead = time > contract.elapsed + (-INSTANT if is_due else INSTANT)
    amount = np.where(is_ahead & (share > 0), amount * share / contract.frequency, 0.0)
    guaranteed = number < contract.periods(contract.guarantee) if has_any(contract.guarantee) else None
    return _annuity(contract, time, amount, guaranteed)


def _claims(contract: Contract, dates: Floats, amount: Floats) -> Flows:
    """A move at the start or the end of its period is paid at once, and others by the timing."""
    start, end = dates[:-1], dates[1:]
    kinds = []
    for moment, chance in contract.states.moves(contract, dates):
        time = start if moment is Moment.START else end
        if moment is Moment.SPREAD and contract.timing is Timing.MID:
            time = (start + end) / 2
        opens = _OPENS if moment is Moment.START else _CLOSES
        kinds.append(Flows(time, amount, chance, contract.discount(time), ONE, opens))
    if len(kinds) == 1:
        return kinds[0]
    # Period by period, so that padding comes last and cannot change a row's sum.
    parts = zip(*(np.broadcast_arrays(*kind) for kind in kinds), strict=True)
    time, amount, chance, discount, _, opens = (
        np.stack(np.broadcast_arrays(*part), axis=1).reshape(-1, part[0].shape[-1]) for part in parts
    )
    return Flows(time, amount, chance, discount, ONE, opens)


def _at_maturity(contract: Contract) -> Flows:
    end = (contract.term if contract.deferral is ZERO else contract.deferral + contract.term)[None]
    amount = contract.amount(np.maximum(np.ceil(snap(contract.term)) - 1, 0)) if contract.amounts else ONE
    if has_any(contract.elapsed) and not has_all(is_ahead := end >= contract.elapsed - fixed(INSTANT)):
        amount = np.where(is_ahead, amount, ZERO)
    if contract.on_move:
        return _claims(contract, np.array(np.broadcast_arrays(contract.starts, end[0])), amount)
    return Flows(end, amount, contract.in_force(end), contract.discount(end))


def _listed(contract: Contract, dates: Dates) -> Flows:
    time, amount = dates.times[:, None], dates.amounts[:, None]
    if contract.on_move:
        return _claims(contract, np.append(0.0, time)[:, None], amount)
    return Flows(time, amount, contract.in_force(time), contract.discount(time))


def _annuity(contract: Contract, time: Floats, amount: Floats, guaranteed: Mask | None) -> Flows:
    chance, discount, weight = contract.in_force(time), contract.discount(time), ONE
    if contract.method is WOOLHOUSE:
        slack = 0.0 if contract.timing is Timing.CONTINUOUS else INSTANT
        before = contract.deferral + np.floor(time - contract.deferral + slack)
        first, second, part = contract.in_force(before), contract.in_force(before + 1), time - before
        ends = first * contract.discount(before, before), second * contract.discount(before + 1, before)
        # The rule also pays where the chance is 0 between two anniversaries, as in a life's last year.
        chance = np.where(chance > 0, chance, WOOLHOUSE.between(first, second, part))
        weight = np.where(chance * discount != 0, WOOLHOUSE.between(*ends, part) / discount / chance, 1.0)
    if guaranteed is not None:
        chance = np.where(guaranteed, contract.vested, chance)
        weight = weight if weight is ONE else np.where(guaranteed, 1.0, weight)
    return Flows(time, amount, chance, discount, weight, _OPENS if contract.timing is Timing.DUE else _CLOSES)


def _cuts(contract: Contract) -> Floats:
    """The times, in order, at which the amount, the chance or the discount changes its formula."""
    last = contract.stops
    first = np.minimum(contract.starts, last)
    cuts = [
        contract.deferral + np.arange(np.ceil(contract.years_paid.max()) + 2)[:, None],
        (contract.deferral + contract.guarantee)[None],
        contract.curve_starts + np.array(contract.interest.terms, dtype=np.float64)[:, None],
        *contract.states.kinks(contract),
    ]
    rows = contract.row_count
    stacked = np.concatenate([np.broadcast_to(cut, (len(cut), rows)) for cut in cuts])
    ordered = np.sort(np.clip(stacked, first, last), axis=0)
    # Move repeats to the end, where they are padding that can be dropped.
    ordered[1:] = np.where(ordered[1:] > ordered[:-1], ordered[1:], last)
    ordered.sort(axis=0)
    return ordered[: max(int((ordered < last).sum(axis=0).max()), 1) + 1]


class Pieces(NamedTuple):
    """The stretches between cuts, each with the points of a Gauss-Legendre rule: by [point, piece, row]."""

    start: Floats
    middle: Floats
    end: Floats
    amount: Floats
    time: Floats
    length: Floats


def pieces_of(contract: Contract) -> Pieces:
    cuts = _cuts(contract)
    start, end = cuts[:-1], cuts[1:]
    middle, span = (start + end) / 2, end - start
    amount = np.where(span > 0, contract.amount(np.floor(middle - contract.deferral)), 0.0)
    time, length = start + span * POINTS[:, None, None], span * WEIGHTS[:, None, None]
    return Pieces(start, middle, end, amount, time, length)


def _continuous_annuity(contract: Contract) -> Flows:
    """The integral as a sum: `len(POINTS)` lines for each piece."""
    pieces = pieces_of(contract)
    time = _in_order(pieces.time)
    guaranteed = time < contract.deferral + contract.guarantee if has_any(contract.guarantee) else None
    return _annuity(contract, time, _in_order(pieces.amount * pieces.length), guaranteed)


def _in_order(by_point: Floats) -> Floats:
    return by_point.swapaxes(0, 1).reshape(-1, by_point.shape[-1])


def claims_by_parts(contract: Contract, pieces: Pieces) -> tuple[Floats, Floats]:
    """F(end) and force·F·dt, where F is the moves since the piece began.

    ∫ v dF = v(end)·F(end) + ∫ force·F·v dt. That needs no density, so it serves every state model, and a
    rate of 1 that takes everyone at once.
    """
    to_come = contract.states.claims_after(contract, pieces.start)
    moved = to_come - contract.states.claims_after(contract, pieces.time)
    force = contract.interest.force_at(pieces.middle - contract.curve_starts)
    return to_come - contract.states.claims_after(contract, pieces.end), pieces.length * force * moved


def _continuous_claims(contract: Contract) -> Flows:
    """A line for each piece, dated at its end. The weight is the gain from paying each claim at once."""
    pieces = pieces_of(contract)
    chance, interest = claims_by_parts(contract, pieces)
    to_end = contract.log_growth(pieces.end, pieces.middle)
    gain = total(interest * np.exp(to_end - contract.log_growth(pieces.time, pieces.middle)))
    weight = np.where(chance != 0, 1 + gain / chance, 1.0)
    return Flows(pieces.end, pieces.amount, chance, np.exp(-to_end), weight)
