"""The general fast path: one or two lives, at a flat rate or on a curve, a run of payments at a time.

`runs` cuts a year's payments where a formula changes, `curve_columns` sums survivors and deaths over the
years in which each run recurs, and `polynomials` turns those sums into the run's value.
"""

from collections.abc import Iterator

import numpy as np

from xl_actuarial.core.basis.interest import Curve, Flat
from xl_actuarial.core.basis.methods import WOOLHOUSE
from xl_actuarial.core.contract import Contract
from xl_actuarial.core.fast import curve_columns
from xl_actuarial.core.fast.admission import LEAST_SHARE_OF_TAILS, is_known
from xl_actuarial.core.fast.curve_columns import HORIZON, Layout
from xl_actuarial.core.fast.periods import periods_to_come
from xl_actuarial.core.fast.polynomials import STATUSES, run_values, status_shares, tail_size
from xl_actuarial.core.fast.runs import (
    Runs,
    exact_runs,
    forces_by_piece,
    geometric_sum,
    parts_of_year,
    periods_a_year,
    woolhouse_runs,
)
from xl_actuarial.core.flows import period_flows
from xl_actuarial.core.rows import INSTANT, ZERO, Floats, Indices, Mask, has_all, has_any, running_totals
from xl_actuarial.core.timing import Timing

# Within these no column can overflow or underflow. The force is that of a rate of 100%, or of -50%.
_LARGEST_FORCE, _FEWEST_SURVIVORS = 0.7, 1e-50
# With more runs than this for each payment of a year, up to 12, a curve is left to the plain sum.
_MOST_RUNS_A_PAYMENT = 60
# Measured: each piece of an index is a pass that costs 17, and 1 more for each term of the interest.
_COST_A_PASS, _MOST_COST_A_PAYMENT = 17, 70
_BLOCK_CELLS = 1_500_000


def applies(contract: Contract) -> Mask:
    """The rows that runs can value."""
    interest = contract.interest
    if (index := contract.index) is not None:
        cost = len(index.terms) * (_COST_A_PASS + len(interest.terms))
        is_quick = cost <= _MOST_COST_A_PAYMENT * _payments(contract)
        is_gentle = np.abs(index.pieces.forces).max() <= _LARGEST_FORCE
        is_alone = (contract.growth == 0) & (contract.increase == 0)
        return np.asarray(is_alone & (is_quick and is_gentle) & applies(contract.but(index=None)))
    if not is_known(contract, 2, STATUSES) or type(interest) not in (Flat, Curve):
        return np.array([False])
    steepest = np.abs(interest.pieces.forces)
    if interest.terms:
        if _most_runs(contract) * len(interest.terms) > _MOST_RUNS_A_PAYMENT * _payments(contract):
            return np.array([False])
        steepest = steepest.max()
    fits: Mask = np.maximum(steepest, np.abs(np.log1p(contract.growth))) <= _LARGEST_FORCE
    for survivors in contract.survivors_now:
        fits = fits & (survivors > _FEWEST_SURVIVORS)
    if contract.began_before_issue:
        fits = fits & (contract.deferral >= (0 if contract.method is WOOLHOUSE else -1))
    if has_any(contract.guarantee):
        is_short = contract.deferral + contract.guarantee < HORIZON
        fits = fits & ((contract.guarantee == 0) | (is_short & (contract.increase == 0)))
    return fits


def _payments(contract: Contract) -> int:
    return 12 if contract.timing is Timing.CONTINUOUS else min(contract.frequency, 12)


def _most_runs(contract: Contract) -> int:
    runs = 1 + len(contract.lives) + len(parts_of_year(contract.interest.terms))
    return runs if contract.timing is Timing.CONTINUOUS else min(runs, contract.frequency)


def present_value(contract: Contract) -> Floats:
    """NaN in the rows where too many digits cancel."""
    layout = curve_columns.layout_of(tuple(contract.interest.pieces.starts.tolist()))
    if (count := contract.row_count) == 1:
        return _block_value(contract, layout)
    values = np.empty(count)
    for rows in _blocks(contract, layout):
        values[rows] = _block_value(contract.take(rows), layout)
    return values


def _blocks(contract: Contract, layout: Layout) -> list[Indices]:
    """The rows by cohort, as many at a time as fit the processor's cache."""
    keys = curve_columns.cohort_keys(contract)
    order = np.lexsort(keys) if keys else np.arange(contract.row_count)
    runs = _most_runs(contract) * len(layout.year_zero) * (1 + contract.on_move)
    sums = 12 * runs if contract.timing is Timing.CONTINUOUS else 0
    if not contract.interest.terms and len(contract.interest.pieces.forces) > 1:
        sums += 3 * contract.frequency
    cells = np.full(len(order), 4 * (2 + len(contract.lives)) * (runs + 1) + sums)
    is_new = curve_columns.starts_cohort([key[order] for key in keys])
    cells[is_new.nonzero()[0]] += curve_columns.cells_a_cohort(contract, layout) // 2
    block = np.cumsum(cells) // _BLOCK_CELLS
    return np.split(order, np.flatnonzero(np.diff(block)) + 1)


def _block_value(contract: Contract, layout: Layout) -> Floats:
    first, risked, stop, odd = periods_to_come(contract)
    value, tails = (_value if contract.index is None else _indexed_value)(
        contract, layout, first, risked, stop
    )
    if has_any(contract.elapsed):
        to_now = np.exp(contract.interest.log_growth(contract.elapsed))
        value, tails = value * to_now, tails * to_now
    for rows, number in odd:
        if has_any(rows):
            paid = period_flows(contract, np.array([number, number + 1])).present_value[0]
            value = value + np.where(rows, paid, 0.0)
    # Strictly more: a total of 0 may hide a payment that rounding has put just past the table's end.
    is_sound = np.abs(value) > LEAST_SHARE_OF_TAILS * tails
    if has_all(is_sound):
        return value
    pays_nothing = (first == stop) | (sum(map(np.abs, status_shares(contract))) == 0)
    return np.where(is_sound | pays_nothing, value, np.nan)


def _value(
    contract: Contract, layout: Layout, first: Floats, risked: Floats, stop: Floats
) -> tuple[Floats, Floats]:
    """Of whole periods, at issue; and the size of the tails from which it comes."""
    value, tails = ZERO, ZERO
    if risked is first or has_any(risked < stop):
        value, tails = _contingent_value(contract, layout, risked, stop)
    if risked is not first and has_any(contract.vested) and has_any(first < risked):
        certain, size = _certain_value(contract, layout, first, risked)
        value, tails = value + contract.vested * certain, tails + contract.vested * size
    return value, tails


def _indexed_value(contract: Contract, layout: Layout, *periods: Floats) -> tuple[Floats, Floats]:
    """The years that begin between two terms of the index grow at a flat rate."""
    assert contract.index is not None
    starts, forces, intercepts = contract.index.pieces
    years = np.ceil(np.array([-np.inf, *starts[1:], np.inf])[:, None] - contract.deferral - INSTANT)
    edges = np.minimum(np.maximum(years * periods_a_year(contract), periods[0]), periods[-1])
    at_start = contract.index.log_growth(contract.deferral)
    value, tails = ZERO, ZERO
    for first, stop, force, intercept in zip(edges, edges[1:], forces, intercepts, strict=False):
        if has_any(first < stop):
            grown = contract.but(index=None, growth=np.expm1([force]))
            part, size = _value(grown, layout, first, np.clip(periods[1], first, stop), stop)
            level = np.exp(intercept + force * contract.deferral - at_start)
            value, tails = value + level * part, tails + level * size
    return value, tails


def _years_by_piece(runs: Runs, layout: Layout) -> Floats:
    """[piece, run, row]: the year in which each run enters each piece, and lastly that in which it stops."""
    entering = np.ceil(layout.bounds - runs.priced_at)
    return np.minimum(np.maximum(entering, runs.first_year), runs.stop_year)


def _certain_value(contract: Contract, layout: Layout, first: Floats, stop: Floats) -> tuple[Floats, Floats]:
    """At issue, and its size. In each piece a run's years are a geometric series."""
    runs = exact_runs(contract, first, stop, ())
    years, count = _years_by_piece(runs, layout), len(layout.year_zero)
    begins, length = years[:-1], years[1:] - years[:-1]
    forces, intercepts = forces_by_piece(contract)[:count], contract.interest.pieces.intercepts[:count]
    log_ratio = np.log1p(contract.growth) - forces
    worth = np.exp(log_ratio * begins - forces * runs.paid_at - intercepts[:, None, None])
    worth *= geometric_sum(log_ratio, length)
    return _total(runs.moments[0][:count] * worth), _total(worth)


def _contingent_value(
    contract: Contract, layout: Layout, first: Floats, stop: Floats
) -> tuple[Floats, Floats]:
    """At issue; and the size of the tails from which it comes."""
    lives = contract.lives
    if contract.method is WOOLHOUSE:
        runs = woolhouse_runs(contract, first, stop)
    else:
        runs = exact_runs(contract, first, stop, lives)

    # Each life's birthdays since issue, and the part of a year since the last.
    entries = [life.entry for life in lives]
    since = [life.position - entry for life, entry in zip(lives, entries, strict=True)]
    birthdays = [np.floor(part + runs.aged_at) for part in since]
    parts = [part + runs.lives_at - whole for part, whole in zip(since, birthdays, strict=True)]
    lead, last_year = None, lives[0].survival.end + 1 - entries[0]
    if len(lives) == 2:
        lead = (birthdays[1] - birthdays[0]).astype(np.intp)
        last_year = np.maximum(last_year, lives[1].survival.end + 1 - entries[1])

    years = np.minimum(_years_by_piece(runs, layout) + birthdays[0], last_year).astype(np.intp)
    is_paid = years[1:] > years[:-1]
    pieces = slice(0, 1)
    if len(is_paid) > 1 and len(paying := np.flatnonzero(is_paid.any(axis=(1, 2)))):
        pieces = slice(paying[0], paying[-1] + 1)
    slots = np.array([years[:-1][pieces], years[1:][pieces]])
    slots += layout.year_zero[pieces, None, None]
    moments = [moment[pieces] if len(moment) > 1 else moment for moment in runs.moments]
    discount = np.exp(forces_by_piece(contract)[pieces] * (birthdays[0] - runs.paid_at)) * is_paid[pieces]

    shares = status_shares(contract)
    value, tails = ZERO, ZERO
    for scale, growth, power in _amounts(contract, birthdays[0]):
        found = curve_columns.tail_sums(contract, layout, slots, lead, growth, power)
        ahead, beyond = found[:, 0], found[:, 1]
        worth = discount * scale
        value = value + _total(worth * run_values(contract, list(ahead - beyond), shares, parts, moments))
        tails = tails + _total(np.abs(worth) * tail_size(contract, list(ahead), shares))
    return value, tails


def _amounts(contract: Contract, birthdays: Floats) -> Iterator[tuple[Floats, Floats, int]]:
    """The amount (1 + g)ⁿ + increase·n in year n = k - birthdays, as terms scale·e^(growth·k)·kᵖᵒʷᵉʳ."""
    growth = np.log1p(contract.growth)
    yield np.exp(-growth * birthdays), growth, 0
    if has_any(contract.increase):
        yield contract.increase, ZERO, 1
        yield -contract.increase * birthdays, ZERO, 0


def _total(values: Floats) -> Floats:
    """Over the pieces and the runs."""
    sums: Floats = running_totals(values.reshape(-1, values.shape[-1]), axis=0)[-1]
    return sums
