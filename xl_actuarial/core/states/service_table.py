"""A multiple-decrement table: who is still in force each year, and how the others left.

A year runs in this order: the exits at its start, then death and the exits that are spread over it, then the
exits at its end. Exits at one instant go in the order of their columns.
"""

from functools import cached_property

import numpy as np

from xl_actuarial.core.basis.exits import DEATH, Exits
from xl_actuarial.core.basis.methods import CONSTANT_FORCE, UDD, Method
from xl_actuarial.core.basis.schedules import Moment
from xl_actuarial.core.basis.survival import Life
from xl_actuarial.core.basis.table import MAX_AGE
from xl_actuarial.core.rows import INSTANT, POINTS, WEIGHTS, ZERO, Floats, Indices, Mask, pick, total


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


def _entrant(life: Life, service: Floats) -> Floats:
    return life.position if service is ZERO else life.position + 2 * MAX_AGE * np.floor(service + INSTANT)


class ServiceTable:
    """From 1 in force for each entrant: a whole age, with whole years of past service.

    Arrays go by [year from 0, entrant], after any column. The last year has nobody left. An absent rate
    counts as 0 here; `InService.require_cover` refuses what would need it.
    """

    def __init__(self, life: Life, exits: Exits, method: Method, service: Floats = ZERO) -> None:
        self.exits, self.method, self.columns = exits, method, (DEATH, *exits.columns)
        self._entrants, firsts = np.unique(_entrant(life, service), return_index=True)
        entrants = life.take(firsts)
        years = int(entrants.years_left.max()) + 1
        deaths = life.survival.rates[entrants.locate(entrants.position + np.arange(years)[:, None])[0]]
        ages, served = (np.broadcast_to(each, firsts.shape) for each in (entrants.age, pick(service, firsts)))
        given = exits.rates(ages.astype(np.intp), years, served)
        self.absent: Mask = np.asarray(np.isnan(given).any(axis=0))
        self.rates = np.concatenate([np.broadcast_to(deaths, given.shape[1:])[None], np.nan_to_num(given)])

        self._at = {moment: np.array([each.moment is moment for each in self.columns]) for moment in Moment}
        self._staying = {moment: (1 - self.rates[self.at(moment)]).prod(axis=0) for moment in Moment}
        self.in_force = np.ones(self.rates.shape[1:])  # before the year's exits
        whole_year = self._staying[Moment.START] * self._staying[Moment.SPREAD] * self._staying[Moment.END]
        self.in_force[1:] = np.cumprod(whole_year[:-1], axis=0)
        self.after_start = self.in_force * self._staying[Moment.START]
        self.before_end = self.after_start * self._staying[Moment.SPREAD]
        self.years_in_force: Floats = (self.in_force > 0).sum(axis=0, dtype=np.float64)
        self.years_exposed: Floats = (self.after_start > 0).sum(axis=0, dtype=np.float64)

    @property
    def years(self) -> int:
        return len(self.in_force)

    def at(self, moment: Moment) -> Mask:
        """Which columns leave at that moment."""
        return self._at[moment]

    def place(self, life: Life, service: Floats = ZERO) -> Indices:
        """Where each row's entrant is, on the last axis."""
        return np.searchsorted(self._entrants, _entrant(life, service))

    def index(self, years: Floats, places: Indices) -> Indices:
        """Into an array by [year, entrant], taken as flat."""
        return np.minimum(np.maximum(years, 0), self.years - 1).astype(np.intp) * len(self._entrants) + places

    def in_force_within(self, index: Indices, part: Floats) -> Floats:
        """After the exits at a year's start, and that part of those that are spread over it."""
        kept: Floats = self.after_start.take(index)
        for rates in self.rates[self.at(Moment.SPREAD)]:
            kept *= self.method.surviving(np.broadcast_to(part, index.shape).copy(), rates.take(index))
        return kept

    @cached_property
    def leaving(self) -> Floats:
        """By [column, year, entrant]: the chance, seen from entry, of leaving so in that year."""
        leaving = np.zeros_like(self.rates)
        spread, years = self.at(Moment.SPREAD), slice(int(self.years_in_force.max()))
        leaving[spread, years] = self.after_start[years] * SHARES[self.method](self.rates[spread, years])
        for moment, left in ((Moment.START, self.in_force), (Moment.END, self.before_end)):
            for column in np.flatnonzero(self.at(moment)):
                leaving[column], left = left * self.rates[column], left * (1 - self.rates[column])
        return leaving

    def leaving_after(self, index: Indices, part: Floats, causes: Mask) -> Floats:
        """The chance, seen from entry, of leaving by the spread `causes` in what follows that part of a year.

        Given the part that has gone by, each cause is spread over the rest just as over a whole year.
        """
        spread = self.at(Moment.SPREAD)
        rates = self.rates[spread].reshape(spread.sum(), -1)[:, None, index]
        kept = self.method.surviving(np.broadcast_to(part, rates.shape).copy(), rates)
        shares = SHARES[self.method](np.where(kept > 0, np.clip(1 - (1 - rates) / kept, 0, 1), 1.0))
        return self.in_force_within(index, part) * total(shares[causes[spread], 0])
