"""The fast path for cash flows: many life annuities, added up by year without laying out each year.

A row's mth payment of a year falls at the same part of every year, and as far past each life's birthday. So
under uniform deaths it is the same mix, each year, of the survivors and deaths at whole ages. The mixes of
a cohort's rows are added first, and only their sum meets the table.
"""

from itertools import product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from xl_actuarial.core.basis.interest import Flat, Interest
from xl_actuarial.core.basis.methods import UDD
from xl_actuarial.core.basis.survival import Life
from xl_actuarial.core.contract import Contract
from xl_actuarial.core.fast.admission import is_known
from xl_actuarial.core.fast.curve_columns import HORIZON, cohort_keys, starts_cohort
from xl_actuarial.core.fast.periods import periods_to_come
from xl_actuarial.core.fast.polynomials import STATUSES, status_shares
from xl_actuarial.core.flows import Flows, period_flows
from xl_actuarial.core.rows import INSTANT, ONE, Floats, Indices, Mask, has_any, net, pick
from xl_actuarial.core.timing import Timing

# With fewer rows for each rate and growth, or more terms on the curves, the plain sum is as quick.
FEWEST_ROWS = 200
_MOST_TERMS = 30
# Within these, the payments that stop leave no trace beside those that go on.
_LARGEST_FORCE, _FEWEST_SURVIVORS = 0.15, 1e-50
_BLOCK_CELLS, _CELLS_A_COHORT = 100_000, 200


def applies(contract: Contract) -> bool:
    """To all of its rows."""
    interest, rises = contract.interest, _rises(contract)
    return (
        contract.row_count >= FEWEST_ROWS
        and is_known(contract.but(index=None), 2, STATUSES)
        and contract.method is UDD
        and contract.timing in (Timing.DUE, Timing.IMMEDIATE)
        and not (contract.on_move or has_any(contract.elapsed) or has_any(contract.increase))
        and not (contract.index is not None and has_any(contract.growth))
        and len(interest.terms) + len(rises.terms) <= _MOST_TERMS
        and all(np.abs(each.pieces.forces).max() <= _LARGEST_FORCE for each in (interest, rises))
        and all(survivors.min() > _FEWEST_SURVIVORS for survivors in contract.survivors_now)
        and contract.deferral.min() >= -1
        and contract.stops.max() < HORIZON
        and len(np.unique(_basis(contract))) * FEWEST_ROWS <= contract.row_count
    )


def _rises(contract: Contract) -> Interest:
    return contract.index or Flat(contract.growth)


def _basis(contract: Contract) -> NDArray[Any]:
    """Each row's growth and flat rate, as one number that can be sorted."""
    rate = contract.interest.rate if isinstance(contract.interest, Flat) else 0
    return contract.growth + 1j * rate


def by_year(contract: Contract, weight: Floats) -> tuple[Floats, list[Flows]]:
    """As `Yearly.sums`; and the odd periods, which are left out of those."""
    sums = np.zeros((3, int(contract.stops.max()) + 2))
    for rows in _blocks(contract):
        block, its_weight = contract.take(rows), pick(weight, rows)
        first, risked, stop, _ = periods_to_come(block)
        years = int(block.stops.max()) + 2
        payments = _Payments(block, len(rows), years)
        shares = zip(status_shares(block), [*((life,) for life in block.lives), block.lives], strict=False)
        sums[:, :years] += net(
            [payments.add(its_weight * share, lives, risked, stop) for share, lives in shares]
        )
        sums[:, :years] += payments.add(its_weight * block.vested, (), first, risked)
    odd = []
    for is_odd, number in periods_to_come(contract).odd:
        if has_any(is_odd):
            paid = period_flows(contract, np.array([number, number + 1]))
            odd.append(paid._replace(time=np.where(is_odd, paid.time, 0), amount=paid.amount * is_odd))
    return sums, odd


def _blocks(contract: Contract) -> list[Indices]:
    """Rows of one rate and growth, by cohort."""
    basis = np.broadcast_to(_basis(contract), contract.row_count)
    keys = [*cohort_keys(contract), basis.real, basis.imag]
    order = np.lexsort(keys)
    cells = contract.frequency + _CELLS_A_COHORT * starts_cohort([key[order] for key in keys])
    is_cut = (np.diff(np.cumsum(cells) // _BLOCK_CELLS) > 0) | (np.diff(basis[order]) != 0)
    return np.split(order, np.flatnonzero(is_cut) + 1)


class _Piece(NamedTuple):
    """From the year `enters` until the year `leaves`, a curve's log growth is level + force·year."""

    enters: Floats
    leaves: Floats
    level: Floats
    force: float


def _pieces(curve: Interest, part: Floats) -> list[_Piece]:
    """For times that are `part` past the start of each year."""
    starts, forces, intercepts = curve.pieces
    years = [np.ceil(start - part - INSTANT) for start in (-np.inf, *starts[1:], np.inf)]
    return [
        _Piece(years[number], years[number + 1], intercept + forces[number] * part, forces[number])
        for number, intercept in enumerate(intercepts)
    ]


class _Payments:
    """Matrices have a line for each payment of the contract's year, and a column for each row."""

    def __init__(self, contract: Contract, rows: int, years: int) -> None:
        self._contract, self._years = contract, years
        self._number = np.arange(contract.frequency)[:, None]
        deferral = np.broadcast_to(contract.deferral, rows)
        time = deferral + (self._number + contract.timing.lag) / contract.frequency
        self._first_year = np.floor(time + (INSTANT if contract.timing is Timing.DUE else -INSTANT))
        self._part = time - self._first_year
        self._discounts = _pieces(contract.interest, self._part)
        self._rises = _pieces(_rises(contract), deferral - self._first_year)
        self._prices_at_start = _rises(contract).log_growth(deferral)
        is_new = starts_cohort(
            [np.broadcast_to(life.position, rows).astype(np.intp) for life in contract.lives]
        )
        self._heads, self._cohort = np.flatnonzero(is_new), np.cumsum(is_new) - 1

    def add(self, weight: Floats, lives: tuple[Life, ...], first: Floats, stop: Floats) -> Floats:
        """The periods from `first` up to `stop`, each times `weight` and the survivors of all `lives`."""
        sums, frequency = np.zeros((3, self._years)), self._contract.frequency
        if not has_any(weight * (stop - first)):
            return sums
        begins, ends = (self._first_year + np.ceil((n - self._number) / frequency) for n in (first, stop))
        kind, mixes, series = self._survivors(lives)
        for discount, rise in product(self._discounts, self._rises):
            if discount.enters.min() >= rise.leaves.max() or rise.enters.min() >= discount.leaves.max():
                continue
            enters = np.maximum(begins, np.maximum(discount.enters, rise.enters))
            leaves = np.minimum(np.minimum(ends, self._years), np.minimum(discount.leaves, rise.leaves))
            if not (is_paid := leaves > enters).any():
                continue
            paid = slice(None) if is_paid.all() else is_paid
            enters, leaves = (years[paid].ravel().astype(np.intp) for years in (enters, leaves))
            span = slice(enters.min(), leaves.max())
            running = _Running(kind[paid].ravel(), series.shape[1], enters, leaves)
            amount = (np.exp(rise.level - self._prices_at_start) * (weight / frequency))[paid]
            worth, found = amount * np.exp(-discount.level[paid]), np.zeros((3, span.stop - span.start))
            measures = amount, worth, worth * self._part[paid]
            for mix, line in zip(mixes, series, strict=True):
                for place, measure in enumerate(measures):
                    by_kind = running.total((measure if mix is ONE else measure * mix[paid]).ravel())
                    found[place] += np.einsum("ky,ky->y", by_kind, line[:, span])
            expected, value, late = found
            year = np.arange(span.start, span.stop)
            grown, discounted = np.exp(rise.force * year), np.exp((rise.force - discount.force) * year)
            sums[:, span] += [expected * grown, value * discounted, (value * year + late) * discounted]
        return sums

    def _survivors(self, lives: tuple[Life, ...]) -> tuple[Indices, list[Floats], Floats]:
        """Their product in a year is Σ mixes[i]·series[i, kind, year], as l(x + s) = lₓ - s·dₓ for each.

        A payment's kind is its cohort, and whether each life has had a birthday in the year before it.
        """
        shape, years = self._part.shape, np.arange(self._years)
        kind, mixes = np.broadcast_to(self._cohort, shape), [ONE]
        series = np.ones((1, len(self._heads), 1, len(years)))
        for life in lives:
            since = life.position % 1 + self._part
            birthday = since > 1 - INSTANT
            kind, mixes = 2 * kind + birthday, mixes + [mix * (birthday - since) for mix in mixes]
            ages = pick(life.position, self._heads).astype(np.intp)[:, None, None] + [[0], [1]] + years
            index = np.minimum(ages, life.survival.end) + pick(life.line, self._heads)[:, None, None]
            own = np.array([life.survival.survivors.take(index), life.survival.deaths.take(index)])
            series = own[:, None, :, None] * series[:, :, :, None]
            series = series.reshape(len(mixes), len(self._heads), -1, len(years))
        return kind, mixes, series.reshape(len(mixes), -1, len(years))


class _Running:
    """Sums by kind and year, of numbers that each count from one year until another."""

    def __init__(self, kind: Indices, kinds: int, enters: Indices, leaves: Indices) -> None:
        lowest, highest = enters.min(), leaves.max()
        self._shape = kinds, highest - lowest + 1
        self._enters = kind * self._shape[1] + (enters - lowest)
        self._leaves = self._enters + (leaves - enters) if leaves.min() < highest else None
        self._is_running: Mask = np.array(True)
        if self._leaves is not None:  # so that rounding leaves nothing behind
            self._is_running = self.total(np.ones(len(kind))) > 0

    def total(self, numbers: Floats) -> Floats:
        size = self._shape[0] * self._shape[1]
        steps = np.bincount(self._enters, numbers, size)
        if self._leaves is None:
            return np.cumsum(steps.reshape(self._shape)[:, :-1], axis=1)
        steps -= np.bincount(self._leaves, numbers, size)
        return np.where(self._is_running, np.cumsum(steps.reshape(self._shape)[:, :-1], axis=1), 0.0)
