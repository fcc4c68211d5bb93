"""Commutation columns for one or two lives on a curve, by whole years k since the birthday before issue.

Between its terms a curve is a flat rate. So each piece has its own stretch of the column, discounted at its
own rate, and the sum over some years of a piece is the difference of two tails: N(k) - N(k + n).
"""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from xl_actuarial.core.basis.survival import Life
from xl_actuarial.core.basis.table import MAX_AGE
from xl_actuarial.core.contract import Contract
from xl_actuarial.core.rows import Floats, Indices, Mask, pick, running_totals

# Nobody is alive this long after issue.
HORIZON = MAX_AGE + 10
# A payment can depend on survival a year before or after it, in a year that began up to a year earlier.
_YEARS_BEFORE, _YEARS_AFTER = 2, 3
# The second life has had one birthday fewer than the first since issue, or as many, or one more.
_LEADS = np.array([-1, 0, 1])[:, None]
_SERIES_A_SLOT = {1: 2, 2: 8 * len(_LEADS)}


class Layout(NamedTuple):
    """A column has a slot for each piece and each year of that piece."""

    pieces: Indices  # of each slot
    years: Indices  # of each slot
    year_zero: Indices  # the slot that each piece's year 0 would have
    bounds: Floats  # [piece, 1, 1]: when each starts, and lastly when the last ends


@lru_cache(maxsize=16)
def layout_of(starts: tuple[float, ...]) -> Layout:
    terms = np.array([start for start in starts[1:] if start < HORIZON])
    whole = terms.astype(np.intp)
    firsts = np.append(0, np.maximum(whole - _YEARS_BEFORE, 0))
    lengths = np.append(whole + _YEARS_AFTER, HORIZON) + 1 - firsts
    pieces = np.repeat(np.arange(len(lengths)), lengths)
    year_zero = np.cumsum(lengths) - lengths - firsts
    bounds = np.concatenate([[-np.inf], terms, [np.inf]])[:, None, None]
    return Layout(pieces, np.arange(len(pieces)) - year_zero[pieces], year_zero, bounds)


def cells_a_cohort(contract: Contract, layout: Layout) -> int:
    return len(layout.years) * _SERIES_A_SLOT[len(contract.lives)]


def cohort_keys(contract: Contract) -> list[NDArray[Any]]:
    """Rows that agree in these are a cohort, and share their columns."""
    rates = [] if contract.interest.terms else [contract.interest.pieces.forces]
    ages = [life.position.astype(np.uint8) for life in contract.lives]  # narrow keys sort quickly
    keys: list[NDArray[Any]] = [*rates, contract.growth, *ages]
    return [key for key in keys if len(key) > 1]


def starts_cohort(keys: list[NDArray[Any]]) -> Mask:
    """Of rows that are sorted by cohort."""
    is_new = np.ones(len(keys[0]) if keys else 1, dtype=bool)
    if keys:
        is_new[1:] = np.logical_or.reduce([key[1:] != key[:-1] for key in keys])
    return is_new


def tail_sums(
    contract: Contract, layout: Layout, slots: Indices, lead: Indices | None, growth: Floats, power: int
) -> Floats:
    """Σ kᵖᵒʷᵉʳ·e^(growth·k)·v(k)·series(k), from each of `slots` on, for each of the lives' `_series`."""
    is_new = starts_cohort(cohort_keys(contract))
    heads = is_new.nonzero()[0]
    lowest = max(int(slots.min()), 0)  # an empty run may point anywhere
    # The slots before the lowest are in no tail, and those after the last survivor add nothing.
    last_year = max(life.survival.end - int(life.position.min()) for life in contract.lives) + 1
    last_piece = layout.bounds[1:, 0, 0].searchsorted(last_year + _YEARS_BEFORE + 1)
    used = slice(lowest, max(layout.year_zero[last_piece] + last_year, lowest) + 1)
    pieces, years = layout.pieces[used], layout.years[used, None, None]

    _, forces, intercepts = contract.interest.pieces
    if contract.interest.terms:
        exponent = (pick(growth, heads) - forces[pieces, None, None]) * years - intercepts[pieces, None, None]
    else:
        exponent = (pick(growth, heads) - pick(forces, heads)) * years
    worth = np.exp(exponent)
    if power:
        worth *= years**power
    columns = _series(contract.lives, heads, years, worth)
    running_totals(columns[:, ::-1], axis=1)

    _, _, leads, cohorts = columns.shape
    place = np.cumsum(is_new) - 1 if cohorts > 1 else 0
    if lead is not None:
        place = place + (lead + 1) * cohorts
    index = slots * (leads * cohorts) + (place - lowest * leads * cohorts)
    tails: Floats = columns.reshape(len(columns), -1).take(index, axis=1, mode="clip")
    return tails


def _series(lives: tuple[Life, ...], heads: Indices, years: Indices, worth: Floats) -> Floats:
    """[series, slot, lead, cohort], times `worth`: lₓ, dₓ; then l_y, d_y, lₓ·l_y, dₓ·l_y, lₓ·d_y, dₓ·d_y."""
    first = _survivors_and_deaths(lives[0], heads, years) * worth
    if len(lives) == 1:
        return first
    second = _survivors_and_deaths(lives[1], heads, years + _LEADS)
    series = np.empty((8, len(years), len(_LEADS), max(first.shape[-1], second.shape[-1])))
    series[:2] = first
    np.multiply(second, worth, out=series[2:4])
    np.multiply(first, second[0], out=series[4:6])
    np.multiply(first, second[1], out=series[6:])
    return series


def _survivors_and_deaths(life: Life, heads: Indices, years: Indices) -> Floats:
    survival = life.survival
    index = np.minimum(pick(life.position, heads).astype(np.intp) + years, survival.end)
    index += pick(life.line, heads)
    return np.array([survival.survivors.take(index), survival.deaths.take(index)])
