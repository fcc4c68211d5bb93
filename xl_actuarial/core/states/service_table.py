"""A multiple-decrement table: who is still in force each year, and how the others left.

A year runs in this order: the exits at its start, then death and the exits that are spread over it, then the
exits at its end. Exits at one instant go in the order of their columns.
"""

from functools import cached_property

import numpy as np

from xl_actuarial.core.basis.exits import DEATH, Exits, Moment
from xl_actuarial.core.basis.methods import CONSTANT_FORCE, UDD, Method
from xl_actuarial.core.basis.survival import Life
from xl_actuarial.core.rows import POINTS, WEIGHTS, Floats, Indices, Mask, total


def _uniform_shares(rates: Floats) -> Floats:
    """qʲ = q′ʲ·∫ ∏(1 - s·q′ⁱ) ds over the year, the product being over the other causes i."""
    kept = 1 - POINTS[:, None, None, None] * rates
    return rates * total(WEIGHTS[:, None, None, None] * kept.prod(axis=1, keepdims=True) / kept)


def _constant_force_shares(rates: Floats) -> Floats:
    """qʲ = q·μʲ/μ. Rates of 1, whose forces have no bound, share everyone equally."""
    forces, certain = -np.log1p(-rates), rates == 1
    weights = np.where(certain.any(axis=0), certain, forces)
    return np.where(weights > 0, -np.expm1(-total(forces)) * weights / total(weights), 0.0)


# From independent rates q′, by [cause, year, age], to the chances of leaving by each when all compete.
SHARES = {UDD: _uniform_shares, CONSTANT_FORCE: _constant_force_shares}


class ServiceTable:
    """From 1 in force at each of some lives' whole ages. Arrays go by [year from 0, age], after any column.

    The last year has nobody left. An absent rate counts as 0 here; `InService.require_cover` refuses what
    would need it.
    """

    def __init__(self, life: Life, exits: Exits, method: Method) -> None:
        self.exits, self.method, self.columns = exits, method, (DEATH, *exits.columns)
        self._positions, firsts = np.unique(life.position, return_index=True)
        entrants = life.take(firsts)
        years = int(entrants.years_left.max()) + 1
        deaths = life.survival.rates[entrants.locate(entrants.position + np.arange(years)[:, None])[0]]
        given = exits.rates(entrants.age.astype(np.intp), years)
        self.absent: Mask = np.asarray(np.isnan(given).any(axis=0))
        self.rates = np.concatenate([deaths[None], np.nan_to_num(given)])

        self._staying = {moment: (1 - self.rates[self.at(moment)]).prod(axis=0) for moment in Moment}
        self.in_force = np.ones_like(deaths)  # before the year's exits
        whole_year = self._staying[Moment.START] * self._staying[Moment.SPREAD] * self._staying[Moment.END]
        self.in_force[1:] = np.cumprod(whole_year[:-1], axis=0)
        self.after_start = self.in_force * self._staying[Moment.START]

    @property
    def years(self) -> int:
        return len(self.in_force)

    def at(self, moment: Moment) -> Mask:
        """Which columns leave at that moment."""
        return np.array([column.moment is moment for column in self.columns])

    def place(self, life: Life) -> Indices:
        """Where each row's age is, on the last axis."""
        return np.searchsorted(self._positions, life.position)

    def index(self, years: Floats, places: Indices) -> Indices:
        """Into an array by [year, age], taken as flat."""
        return np.clip(years, 0, self.years - 1).astype(np.intp) * len(self._positions) + places

    def in_force_within(self, index: Indices, part: Floats) -> Floats:
        """After the exits at a year's start, and that part of those that are spread over it."""
        kept: Floats = self.after_start.take(index)
        for rates in self.rates[self.at(Moment.SPREAD)]:
            kept *= self.method.surviving(np.broadcast_to(part, index.shape).copy(), rates.take(index))
        return kept

    @cached_property
    def leaving(self) -> Floats:
        """By [column, year, age]: the chance, seen from entry, of leaving so in that year."""
        leaving = np.empty_like(self.rates)
        spread = self.at(Moment.SPREAD)
        leaving[spread] = self.after_start * SHARES[self.method](self.rates[spread])
        before_end = self.after_start * self._staying[Moment.SPREAD]
        for moment, left in ((Moment.START, self.in_force), (Moment.END, before_end)):
            for column in np.flatnonzero(self.at(moment)):
                leaving[column], left = left * self.rates[column], left * (1 - self.rates[column])
        return leaving
