"""Rates while options work on them: by attained age and years since entry, over every possible age.

Unlike a finished table, a surface has rates for lives that entered before its first age, which is what lets
`then` hand a life over to a table that starts late.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from xl_actuarial.core.basis.table import MAX_AGE, MortalityTable, by_entry_age
from xl_actuarial.core.rows import Floats
from xl_actuarial.mortality.rates import Rates

SIZE = MAX_AGE + 1
STEPS = np.arange(SIZE)


@dataclass(frozen=True, eq=False)
class Surface:
    """Each layer is `[attained age, years since entry]`, with one column where the years do not matter.

    A missing rate is NaN. After a life's first rate of 1 all its rates are 1.
    """

    rates: Floats
    ultimate: Floats  # the layer that select=no keeps
    select_years: int = 0
    generational: bool = False

    @cached_property
    def ages(self) -> range:
        """From the first age with a rate to the last that is reached; empty where there are no rates."""
        given = np.flatnonzero(~np.isnan(self.rates[:, 0]))
        if not given.size:
            return range(0)
        survivable = np.flatnonzero((self.rates < 1).any(axis=1))
        first = int(given[0])
        last = int(survivable.max(initial=first - 1))
        if last < first or last == MAX_AGE:
            return range(first, max(first, last) + 1)
        next_rates = self.rates[last + 1, np.minimum(STEPS + 1, self.rates.shape[1] - 1)]
        closes = bool(((self.rates[last] < 1) & (next_rates >= 1)).any())
        return range(first, last + 1 + closes)

    @property
    def lacks_ultimate(self) -> bool:
        return bool(np.isnan(self.ultimate).all())

    def changed(self, change: Callable[[Floats], Floats]) -> "Surface":
        rates = _run_on(change(self.rates))
        same = self.ultimate is self.rates
        return replace(self, rates=rates, ultimate=rates if same else _run_on(change(self.ultimate)))

    def merged(self, other: "Surface", merge: Callable[[Floats, Floats], Floats]) -> "Surface":
        rates = _run_on(merge(self.rates, other.rates))
        years = max(self.select_years, other.select_years)
        ultimate = _run_on(merge(self.ultimate, other.ultimate)) if years else rates
        return Surface(rates, ultimate, years, self.generational or other.generational)

    def without_selection(self) -> "Surface":
        return Surface(self.ultimate, self.ultimate, 0, self.generational)

    def square(self) -> tuple[int, Floats]:
        """The first age and the rates of a `MortalityTable`."""
        ages = self.ages
        steps = STEPS[: len(ages)]
        padded = np.full((2 * len(ages), len(ages)), np.nan)
        padded[: len(ages)] = self.rates[ages.start : ages.stop, : len(ages)]
        square = padded[steps[:, None] + steps, steps]
        # An age can be entered at only if some younger entrant can reach it.
        certain = square >= 1
        oldest = np.where(certain.any(axis=1), steps + certain.argmax(axis=1), len(ages) - 1)
        reach = np.maximum.accumulate(np.where(np.isnan(square[:, 0]), -1, oldest))
        unreached = np.flatnonzero(steps[1:] > reach[:-1])
        size = int(unreached[0]) + 1 if unreached.size else len(ages)
        return ages.start, square[:size, :size]


@dataclass(frozen=True, eq=False)
class LoadedTable(MortalityTable):
    """Keeps the ultimate rates beside the select ones, for MORTALITY_TABLE and for further options."""

    surface: Surface = field(kw_only=True, repr=False)


def surface_behind(table: MortalityTable) -> Surface:
    if isinstance(table, LoadedTable):
        return table.surface
    if np.array_equal(by_entry_age(table.rates[:, 0]), table.rates, equal_nan=True):
        return surface_of(Rates(table.first_age, table.rates[:, 0]))
    return surface_of(Rates(table.first_age, np.empty(0), table.first_age, table.rates))


def surface_of(rates: Rates) -> Surface:
    """Entry ages with no select row get the ultimate rates."""
    if rates.generational is not None:
        layer = np.full((SIZE, SIZE), np.nan)
        columns = STEPS.clip(max=rates.generational.shape[1] - 1)
        layer[rates.first_age : rates.first_age + len(rates.generational)] = rates.generational[:, columns]
        layer = _run_on(layer)
        return Surface(layer, layer, generational=True)
    ultimate = np.full((SIZE, 1), np.nan)
    ultimate[rates.first_age : rates.first_age + len(rates.ultimate), 0] = rates.ultimate
    ultimate = _run_on(ultimate)
    if rates.select is None:
        return Surface(ultimate, ultimate)
    layer = np.repeat(ultimate, SIZE, axis=1)
    rows, years = positions(rates.select)
    ages = rates.select_first_age + rows + years
    inside = (ages >= 0) & (ages < SIZE) & (years < SIZE) & ~np.isnan(rates.select).all(axis=1, keepdims=True)
    layer[ages[inside], years[inside]] = rates.select[inside]
    return Surface(_run_on(layer), ultimate, rates.select.shape[1])


def positions(array: Floats) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The row and the column of every cell."""
    both = np.indices(array.shape, dtype=np.intp)
    return both[0], both[1]


def _run_on(layer: Floats) -> Floats:
    """Cap at 1, and carry each life's first rate of 1 on to the end, and to the ages that nobody reaches."""
    dead = layer >= 1
    if layer.shape[1] == 1:
        dead = np.logical_or.accumulate(dead, axis=0)
    else:
        for age in range(1, SIZE):
            dead[age, 1:] |= dead[age - 1, :-1]
            dead[age, 0] |= dead[age - 1].all()
    return np.where(dead, 1.0, layer)
