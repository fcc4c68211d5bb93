"""The fast path for policies in force, with any exits and amounts.

Rows that differ only in `elapsed` have the same payments from issue. So `flows` lays those out once, and a
row's value, or its cash flow in a year, is the difference of two tail sums, over its chance of reaching now.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from xl_actuarial.core.basis.methods import UDD
from xl_actuarial.core.contract import Contract
from xl_actuarial.core.fast.admission import is_known
from xl_actuarial.core.fast.periods import first_to_come
from xl_actuarial.core.flows import Flows, period_flows
from xl_actuarial.core.rows import INSTANT, ZERO, Floats, Indices, Mask, has_any, sums_from, total
from xl_actuarial.core.states.in_service import InService
from xl_actuarial.core.states.model import LIVES
from xl_actuarial.core.states.statuses import JOINT
from xl_actuarial.core.summation import Distinct
from xl_actuarial.core.timing import Timing

# Within these forces of interest nothing overflows, and later payments cannot swamp a year's.
_LOWEST_FORCE, _HIGHEST_FORCE = -0.03, 0.7
_FEWEST_IN_FORCE = 1e-100
_MOST_ROWS = 1500  # at a time, so that their years fit the processor's cache


def applies(contract: Contract) -> Mask:
    """The rows after issue whose terms are whole periods."""
    if not (
        has_any(contract.elapsed)
        and (contract.states is LIVES or type(contract.states) is InService)
        and contract.method is UDD
        and contract.timing is not Timing.CONTINUOUS
        and is_known(contract.but(states=LIVES, amounts=(), elapsed=ZERO), 3, [JOINT])
    ):
        return np.array([False])
    forces, periods = contract.interest.pieces.forces, contract.periods(contract.term)
    is_gentle = (forces >= _LOWEST_FORCE) & (forces <= _HIGHEST_FORCE)
    if contract.interest.terms:
        is_gentle = np.array([is_gentle.all()])
    fits: Mask = is_gentle & (contract.elapsed > 0) & (periods == np.floor(periods))
    fits = (
        fits & (contract.deferral == 0) & (contract.guarantee == 0) & (_reaching(contract) > _FEWEST_IN_FORCE)
    )
    if contract.interest.from_now:  # each piece of it needs its own tails, which only shared rows repay
        for life in contract.lives:
            fits = fits & (life.position == life.entry)
    return np.asarray(fits)


def present_value(contract: Contract) -> Floats:
    values = np.zeros(contract.row_count)
    for paid, rows in _shared(contract):
        periods = np.array([rows.first, np.full(len(rows.first), len(paid.time))])
        for piece in _pieces(contract, paid, rows):
            lines = paid.amount * paid.chance * piece.discount
            values[rows.numbers] += _between(lines, piece.within(periods, rows))[0] * piece.scale
    for paid in begun(contract):
        values += total(paid.present_value)
    return values


def by_year(contract: Contract, weights: list[Floats]) -> Floats:
    """`Yearly.sums` for each of `weights`, without the period that has `begun`."""
    frequency, by_row = contract.frequency, np.array(weights).T
    sums = np.zeros((3, max(int((contract.stops - contract.elapsed).max()), 0) + 3, len(weights)))
    for paid, rows in _shared(contract):
        # A payment on the boundary of two years belongs to the one that it is for.
        second_year = _first_paid(contract, paid, rows, 1 - INSTANT if paid.opens.all() else 1 + INSTANT)
        years = min(max((len(paid.time) - second_year.min()) // frequency + 2, 1), sums.shape[1])
        periods = np.minimum(second_year + frequency * np.arange(-1, years)[:, None], len(paid.time))
        periods[0] = rows.first
        expected, weight = paid.amount * paid.chance, by_row[rows.numbers]
        index = periods * rows.shared + rows.place
        sums[0, :years] += _between(expected, index) @ (weight / rows.reaching[:, None])
        for piece in _pieces(contract, paid, rows):
            low, high = (int(np.clip(year, 0, years)) for year in (piece.start - 1, piece.end + 1))
            within = index if piece.periods is None else piece.within(periods[low : high + 1], rows)
            lines, scaled = expected * piece.discount, weight * piece.scale[:, None]
            values = _between(lines, within)
            sums[1, low:high] += values @ scaled
            sums[2, low:high] += _between(lines * paid.time, within) @ scaled
            sums[2, low:high] -= values @ (scaled * rows.elapsed[:, None])
    return sums.transpose(2, 0, 1)


def begun(contract: Contract) -> list[Flows]:
    """The claims in what is left of a period, if any row is within one."""
    gone, first = first_to_come(contract)
    if not contract.on_move or not has_any(is_begun := gone < first):
        return []
    paid = period_flows(contract, np.array([np.maximum(first - 1, 0), first]))
    return [paid._replace(time=np.maximum(paid.time, contract.elapsed), amount=paid.amount * is_begun)]


def _reaching(contract: Contract) -> Floats:
    if isinstance(contract.states, InService):
        return contract.in_force_now
    return contract.but(elapsed=ZERO).in_force(contract.elapsed)


class _Rows(NamedTuple):
    """Those that have some lines in common, which go by [period from issue, shared row]."""

    shared: int
    numbers: Indices  # in the contract
    place: Indices  # among the shared rows
    first: Indices  # the first period that is still to come in full
    elapsed: Floats
    reaching: Floats


def _shared(contract: Contract) -> Iterator[tuple[Flows, _Rows]]:
    """Some rows at a time; and again for each moment of the year at which they are paid."""
    distinct = Distinct(contract.but(elapsed=ZERO))
    by_row = first_to_come(contract)[1], contract.elapsed, _reaching(contract)
    first, elapsed, reaching = (np.broadcast_to(each, contract.row_count) for each in by_row)
    places = np.broadcast_to(distinct.places, contract.row_count)
    order = np.argsort(places, kind="stable")
    ordered = places[order]
    for span, block in distinct.blocks():
        count = max(int(np.ceil(block.periods(block.years_paid).max())), 1)
        paid, width = period_flows(block, np.arange(count + 1.0)[:, None]), span.stop - span.start
        if paid.chance.shape[1] < width:
            paid = paid._replace(chance=np.broadcast_to(paid.chance, (len(paid.chance), width)))
        kinds, in_block = (
            len(paid.time) // count,
            order[slice(*ordered.searchsorted([span.start, span.stop]))],
        )
        for start in range(0, len(in_block), _MOST_ROWS):
            own = in_block[start : start + _MOST_ROWS]
            to_come = np.minimum(first[own], count).astype(np.intp)
            rows = _Rows(width, own, places[own] - span.start, to_come, elapsed[own], reaching[own])
            for kind in range(kinds):
                yield Flows._make(part[kind::kinds] if len(part) > 1 else part for part in paid), rows


def _first_paid(contract: Contract, paid: Flows, rows: _Rows, ahead: float) -> Indices:
    """The first period to come that is paid at least so many years from now."""
    number = np.ceil((rows.elapsed + (ahead - paid.time[0].max())) * contract.frequency)
    first: Indices = np.minimum(np.maximum(number, rows.first), len(paid.time)).astype(np.intp)
    return first


class _Piece(NamedTuple):
    """From `start` to `end` years from now, 1 is worth its line's `discount` times its row's `scale`."""

    start: float
    end: float
    periods: tuple[Indices, Indices] | None  # the same in periods, unless it has them all
    discount: Floats
    scale: Floats

    def within(self, periods: Indices, rows: _Rows) -> Indices:
        own = periods if self.periods is None else np.clip(periods, *self.periods)
        return own * rows.shared + rows.place


def _pieces(contract: Contract, paid: Flows, rows: _Rows) -> Iterator[_Piece]:
    interest = contract.interest.take(rows.numbers)
    if not interest.from_now:
        yield _Piece(
            0, np.inf, None, paid.discount, np.exp(interest.log_growth(rows.elapsed)) / rows.reaching
        )
        return
    starts, forces, intercepts = interest.pieces
    bounds = [-1.0, *starts[1:], np.inf]
    firsts = [_first_paid(contract, paid, rows, bound - INSTANT) for bound in bounds]
    for span, periods, force, intercept in zip(
        pairwise(bounds), pairwise(firsts), forces, intercepts, strict=True
    ):
        if (periods[0] < periods[1]).any():
            scale = np.exp(force * rows.elapsed - intercept) / rows.reaching
            yield _Piece(*span, periods, np.exp(-force * paid.time), scale)


def _between(lines: Floats, index: Indices) -> Floats:
    """The sum of the lines from each period to the next, which `index` gives for each row."""
    ends = sums_from(lines).take(index)
    return ends[:-1] - ends[1:]
