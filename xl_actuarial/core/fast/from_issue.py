"""The fast path for policies in force, with any exits and amounts.

Rows that differ only in `elapsed` have the same payments from issue. So `flows` lays those out once, and a
row's value, or its cash flow in a year, is the difference of two tail sums, over its chance of reaching now.
"""

from collections.abc import Iterator

import numpy as np

from xl_actuarial.core.basis.methods import UDD
from xl_actuarial.core.contract import Contract
from xl_actuarial.core.fast.admission import is_known
from xl_actuarial.core.fast.periods import first_to_come
from xl_actuarial.core.flows import Flows, period_flows
from xl_actuarial.core.rows import INSTANT, ZERO, Floats, Indices, Mask, has_any, onwards, pick, total
from xl_actuarial.core.states.in_service import InService
from xl_actuarial.core.states.model import LIVES
from xl_actuarial.core.states.statuses import JOINT
from xl_actuarial.core.summation import Distinct
from xl_actuarial.core.timing import Timing

# Within these forces of interest nothing overflows, and later payments cannot swamp a year's.
_LOWEST_FORCE, _HIGHEST_FORCE = -0.03, 0.7
_FEWEST_IN_FORCE = 1e-100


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
    fits: Mask = is_gentle.all(keepdims=True) if contract.interest.terms else is_gentle
    fits = fits & (contract.elapsed > 0) & (periods == np.floor(periods))
    fits = (
        fits & (contract.deferral == 0) & (contract.guarantee == 0) & (_reaching(contract) > _FEWEST_IN_FORCE)
    )
    if contract.interest.from_now:  # each piece of it needs its own tails, which only shared rows repay
        for life in contract.lives:
            fits = fits & (life.position == np.floor(life.position))
    return fits


def present_value(contract: Contract) -> Floats:
    values = np.zeros(contract.row_count)
    for rows, tails in _shared(contract):
        values[rows] += tails.worth(np.array([-np.inf, np.inf]), timed=False)[0, 0]
    for paid in begun(contract):
        values += total(paid.present_value)
    return values


def by_year(contract: Contract, weights: list[Floats]) -> Floats:
    """`Yearly.sums` for each of `weights`, without the period that has `begun`."""
    sums = np.zeros((len(weights), 3, max(int((contract.stops - contract.elapsed).max()), 0) + 2))
    for rows, tails in _shared(contract):
        cuts = np.append(-np.inf, np.arange(1, min(tails.years_left, sums.shape[2]) + 1))
        found = np.concatenate([tails.expected(cuts)[None], tails.worth(cuts, timed=True)])
        for column, weight in zip(sums, weights, strict=True):
            column[:, : len(cuts) - 1] += found @ np.broadcast_to(pick(weight, rows), len(rows))
    return sums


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


class _Tails:
    """One payment in each period from issue, by [period, shared row]; and the rows that have each `place`."""

    def __init__(self, paid: Flows, rows: Contract, place: Indices) -> None:
        self._paid, self._rows, self._place = paid, rows, place
        self._first = np.minimum(first_to_come(rows)[1], len(paid.time))
        self._lag = paid.time[0].max() * rows.frequency
        self._slack = -INSTANT if paid.opens.all() else INSTANT  # says which year has a boundary's payment
        self._reaching = _reaching(rows)

    @property
    def years_left(self) -> int:
        return int((len(self._paid.time) - self._first.min()) / self._rows.frequency) + 2

    def _periods_from(self, ahead: Floats) -> Floats:
        """By [time, row]: the first period to come that is paid at least so far `ahead` of now."""
        number = np.ceil((self._rows.elapsed + ahead[:, None]) * self._rows.frequency - self._lag)
        return np.minimum(np.maximum(number, self._first), len(self._paid.time))

    def _between(self, lines: Floats, periods: Floats) -> Floats:
        tails = np.zeros((len(lines) + 1, lines.shape[1]))
        tails[:-1] = onwards(lines)
        ends = tails.take(periods.astype(np.intp) * lines.shape[1] + self._place)
        return ends[:-1] - ends[1:]

    def expected(self, cuts: Floats) -> Floats:
        """By [stretch, row], between `cuts`, which are in years from now."""
        lines = self._paid.amount * self._paid.chance
        return self._between(lines, self._periods_from(cuts + self._slack)) / self._reaching

    def worth(self, cuts: Floats, timed: bool) -> Floats:
        """The same for present values and, if `timed`, for those times their years from now."""
        paid, periods = self._paid, self._periods_from(cuts + self._slack)
        found = np.zeros((1 + timed, len(cuts) - 1, len(self._place)))
        for start, end, discount, to_now in self._pieces():
            # Only the stretches that the piece can touch.
            low, high = max(cuts.searchsorted(start - 0.5) - 1, 0), cuts.searchsorted(end + 0.5) + 1
            if len(within := periods[low:high]) < 2:
                continue
            within = np.clip(within, *self._periods_from(np.array([start, end]) - INSTANT))
            lines, scale = paid.amount * paid.chance * discount, to_now / self._reaching
            value = self._between(lines, within) * scale
            found[0, low : high - 1] += value
            if timed:
                late = self._between(lines * paid.time, within) * scale
                found[1, low : high - 1] += late - self._rows.elapsed * value
        return found

    def _pieces(self) -> Iterator[tuple[float, float, Floats, Floats]]:
        """Stretches from now in which the discount is one factor for the line times one for the row."""
        interest, elapsed = self._rows.interest, self._rows.elapsed
        if not interest.from_now:
            yield -np.inf, np.inf, self._paid.discount, np.exp(interest.log_growth(elapsed))
            return
        starts, forces, intercepts = interest.pieces
        bounds = [-np.inf, *starts[1:], np.inf]
        for start, end, force, intercept in zip(bounds, bounds[1:], forces, intercepts, strict=False):
            yield start, end, np.exp(-force * self._paid.time), np.exp(force * elapsed - intercept)


def _shared(contract: Contract) -> Iterator[tuple[Indices, _Tails]]:
    """Some rows at a time; and again for each moment of the year at which they are paid."""
    distinct = Distinct(contract.but(elapsed=ZERO))
    places = np.broadcast_to(distinct.places, contract.row_count)
    order = np.argsort(places, kind="stable")
    ordered = places[order]
    for span, block in distinct.blocks():
        rows = order[slice(*ordered.searchsorted([span.start, span.stop]))]
        count = max(int(np.ceil(block.periods(block.years_paid).max())), 1)
        parts = np.broadcast_arrays(*period_flows(block, np.arange(count + 1.0)[:, None]))
        own, kinds, width = contract.take(rows), len(parts[0]) // count, span.stop - span.start
        for kind in range(kinds):
            paid = Flows(*(np.broadcast_to(part[kind::kinds], (count, width)) for part in parts))
            yield rows, _Tails(paid, own, places[rows] - span.start)
