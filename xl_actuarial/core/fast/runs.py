"""A year's payments, cut into runs within which no formula changes. Every year repeats the same runs.

Periods are numbered from the end of the deferral. A run is a stretch of them with no birthday, no term of
a curve, and no start or stop of the payments inside it. Under `continuous`, a period is a year.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from xl_actuarial.core.basis.survival import Life
from xl_actuarial.core.contract import Contract
from xl_actuarial.core.rows import INSTANT, POINTS, WEIGHTS, Floats, running_totals
from xl_actuarial.core.timing import Timing


class Runs(NamedTuple):
    """Matrices with a line for each run and a column for each row. Times are those of the first year."""

    first_year: Floats
    stop_year: Floats  # an empty run stops at once
    paid_at: Floats  # its first payment
    priced_at: Floats  # says which piece of a curve discounts it
    lives_at: Floats  # where survival is read for the first payment
    aged_at: Floats  # says in which year of age it lies
    # Σ tⁿ·vᵗ·payment for n = 0, 1, …, with t from `paid_at`: such a matrix for each piece of the curve.
    moments: Sequence[Floats]


def periods_a_year(contract: Contract) -> int:
    return 1 if contract.timing is Timing.CONTINUOUS else contract.frequency


def exact_runs(contract: Contract, first: Floats, stop: Floats, lives: Sequence[Life]) -> Runs:
    """Of the periods from `first` up to `stop`, with moments up to the number of `lives`."""
    start, per_year, lag = contract.deferral, periods_a_year(contract), contract.timing.lag
    birthdays = [(life.position + start) * -per_year for life in lives]
    terms = [part - start for part in parts_of_year(contract.interest.terms)]
    if contract.timing is Timing.CONTINUOUS:
        low, high, middle, years = _cut(contract, first, stop, birthdays + terms)
        begins, inside = start + low, start + middle
        return Runs(*years, begins, inside, begins, inside, _integrals(contract, high - low, len(lives)))

    cuts = [np.ceil((term - INSTANT) * per_year - lag) for term in terms]
    if not contract.on_move:
        low, high, middle, years = _cut(contract, first, stop, cuts + [np.ceil(b - lag) for b in birthdays])
        paid_at, inside = start + (low + lag) / per_year, start + (middle + (lag - 0.5)) / per_year
        moments = _sums(contract, high - low, len(lives))
        return Runs(*years, paid_at, inside + INSTANT, paid_at, inside, moments)

    # The period that holds a birthday is two runs, since the death rate changes within it.
    cuts += [cut for birthday in birthdays for cut in (np.floor(birthday), birthday, np.ceil(birthday))]
    low, high, middle, years = _cut(contract, first, stop, cuts)
    period = np.floor(low)
    count = np.maximum(np.ceil(high) - period, 1)
    share = (high - low) / count
    paid_at = start + (period + lag) / per_year
    priced_at = paid_at + ((count - 1) / (2 * per_year) + INSTANT)
    moments = [share * moment for moment in _sums(contract, count, len(lives) - 1)]
    lives_at, aged_at = start + (low + share / 2) / per_year, start + middle / per_year
    return Runs(*years, paid_at, priced_at, lives_at, aged_at, moments)


def woolhouse_runs(contract: Contract, first: Floats, stop: Floats) -> Runs:
    """A payment the part u into its year counts 1 - u at that year's start, and u at its end."""
    per_year, lag = periods_a_year(contract), contract.timing.lag
    # In arrears, a year's last payment falls at the start of the next.
    low, high, middle, years = _cut(contract, first, stop, [np.array([-lag])])
    part = middle if contract.timing is Timing.CONTINUOUS else (middle + (lag - 0.5)) / per_year
    year = np.floor((low + lag) / per_year)
    part, paid, before = part - year, (high - low) / per_year, contract.deferral + year
    times = np.concatenate([before, before + 1])
    priced_at = np.concatenate([before, before]) if contract.interest.kind == "segment" else times
    first_year, stop_year = (np.concatenate([each, each]) for each in years)
    weights = np.concatenate([paid * (1 - part), paid * part])
    return Runs(first_year, stop_year, times, priced_at + INSTANT, times, times, [weights[None]])


@lru_cache(maxsize=16)
def parts_of_year(terms: tuple[float, ...]) -> tuple[float, ...]:
    """Where in their years a curve's terms fall."""
    return tuple({round(term % 1, 13) for term in terms})


def _cut(
    contract: Contract, first: Floats, stop: Floats, cuts: list[Floats]
) -> tuple[Floats, Floats, Floats, tuple[Floats, Floats]]:
    """Each run's start, end and middle, in periods from the anniversary, and its first and stop years."""
    per_year = periods_a_year(contract)
    edges = np.zeros((len(cuts) + 4, max(map(len, (first, stop, *cuts)))))
    edges[-1] = per_year
    for line, cut in enumerate((first, stop, *cuts), 1):
        np.mod(cut, per_year, out=edges[line])
    if edges[1:-1].any():  # yearly payments have no cuts
        edges.sort(axis=0)
    needed = (edges[1:] > edges[:-1]).any(axis=1)
    low, high = edges[:-1][needed], edges[1:][needed]
    middle = (low + high) / 2
    first_year = np.ceil((first - middle) / per_year)
    stop_year = np.where(high > low, np.ceil((stop - middle) / per_year), first_year)
    return low, high, middle, (first_year, stop_year)


def _sums(contract: Contract, count: Floats, degree: int) -> list[Floats]:
    """The moments of `count` payments certain, a period apart."""
    forces, frequency = contract.interest.pieces.forces, contract.frequency
    times, weights = _period_weights(frequency, degree)
    sums = running_totals(weights * np.exp(times * -forces), axis=1)
    index = count.astype(np.intp)
    if contract.interest.terms:
        return list(sums.transpose(0, 2, 1).take(index, axis=2))
    if len(forces) > 1:
        index = index * len(forces) + np.arange(len(forces))
    return list(sums.reshape(degree + 1, 1, -1).take(index, axis=2))


@lru_cache
def _period_weights(frequency: int, degree: int) -> tuple[Floats, Floats]:
    """Each payment's time t, and tⁿ / frequency. A line of 0 comes first, for a run of no payments."""
    times = np.arange(-1, frequency)[:, None] / frequency
    return times, (times >= 0) * times ** np.arange(degree + 1)[:, None, None] / frequency


def _integrals(contract: Contract, length: Floats, degree: int) -> list[Floats]:
    """The moments of a continuous payment certain, by the Gauss-Legendre rule."""
    times = (POINTS[:, None, None] * length)[:, None]
    paid = [np.exp(times * -forces_by_piece(contract)) * (WEIGHTS[:, None, None] * length)[:, None]]
    for _ in range(degree):
        paid.append(paid[-1] * times)
    return [running_totals(each, axis=0)[-1] for each in paid]


def geometric_sum(log_ratio: Floats, count: Floats) -> Floats:
    """1 + r + r² + …, to `count` terms."""
    return np.where(log_ratio == 0, count, np.expm1(log_ratio * count) / np.expm1(log_ratio))


def forces_by_piece(contract: Contract) -> Floats:
    """Shaped to multiply a matrix of runs, and give one for each piece."""
    pieces = contract.interest.pieces
    return pieces.forces.reshape(len(pieces.starts), 1, -1)
