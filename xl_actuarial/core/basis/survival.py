"""Survivors at any age, from a table's yearly rates, and the checks that a table covers a life."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from xl_actuarial.common.cache import BoundedCache
from xl_actuarial.core.basis.methods import Method
from xl_actuarial.core.basis.table import CLOSING_AGE, CLOSING_CHANCE, MortalityTable
from xl_actuarial.core.rows import (
    INSTANT,
    ZERO,
    Floats,
    Indices,
    capped,
    extremes,
    fixed,
    has_all,
    once,
    pick,
    require,
    shown,
    spare,
)

# The most that survival may fall within one piece of a numerical integral.
_FALL_PER_PIECE = 3.0
_ONLY_LINE = np.zeros(1, np.intp)
_JUST_ABOVE_0 = fixed(1e-300)


class Survival:
    """A table's survivors, in flat arrays of one line for each entry age (one in all, if it is ultimate).

    A position is an age less the table's first. Every line runs past the closing year, so nobody is left
    at position `end`. A missing rate counts as 0 here; `Life.require_rates` refuses what would need it.
    """

    def __init__(self, table: MortalityTable) -> None:
        self.key = table.key
        self.first_age = table.first_age
        self.size = size = len(table.rates)
        self.end = size + 1
        self.width = size + 4
        positions = np.arange(self.width)

        given = np.full((size + 1, self.width), np.nan)
        entry, year = np.nonzero(~np.isnan(table.rates))
        given[entry, entry + year] = table.rates[entry, year]
        self.enters = np.append(~np.isnan(given[:size]).all(axis=1), given[size - 1, size - 1] < 1)
        before_entry = positions < np.arange(size + 1)[:, None]
        self.ultimate = np.array_equal(np.where(before_entry, np.nan, given[0]), given, equal_nan=True)
        if self.ultimate:
            given = given[:1]
        elif self.enters[size] and (table.close or table.last_age >= CLOSING_AGE):
            given[size, size] = 1
        else:
            self.enters[size] = False

        self.all_enter_until = int(np.append(self.enters, False).argmin())

        # Each line closes where its own rates stop.
        closes_at = np.where(np.isnan(given), 0, positions + 1).max(axis=1, keepdims=True)
        self.closes_at = np.repeat(closes_at, self.width)
        rates = np.where(positions >= closes_at, 1.0, np.nan_to_num(given))
        survivors = np.ones_like(rates)
        survivors[:, 1:] = np.cumprod(1 - rates[:, :-1], axis=1)
        self.rates = rates.ravel()
        self.survivors = survivors.ravel()
        self.deaths = self.survivors * self.rates
        self.extinct_at = np.repeat(np.argmax(survivors == 0, axis=1), self.width).astype(np.float64)

        closed = table.close | (table.first_age + closes_at > CLOSING_AGE)
        unknown = np.isnan(given) & (survivors > 0) & ~(closed & (positions >= closes_at))
        next_unknown = np.minimum.accumulate(np.where(unknown, positions, np.inf)[:, ::-1], axis=1)
        self.known_until = next_unknown[:, ::-1].ravel()
        self.complete = not (unknown & ~before_entry[: len(given)]).any()

    @property
    def nbytes(self) -> int:
        return 6 * self.rates.nbytes

    def smooth_between(self, method: Method) -> Floats:
        """Positions between which survival is gentle enough for one Gauss-Legendre rule."""
        birthdays = np.arange(self.end + 1.0)
        rates = self.rates.reshape(-1, self.width)
        worst = np.where(rates < 1, rates, 0).max(axis=0)[:, None]
        step = np.log(_FALL_PER_PIECE)
        parts = method.parts_at(step * np.arange(1, -np.log1p(-worst.max()) / step + 1), worst)
        if parts is None:
            return birthdays
        extra = (np.arange(self.width)[:, None] + parts)[parts < 1]
        return np.sort(np.concatenate([birthdays, extra]))


_survivals: BoundedCache[Survival] = BoundedCache(32_000_000, lambda survival: survival.nbytes)


def survival_of(table: MortalityTable) -> Survival:
    return _survivals.get(table.key, lambda: Survival(table))


@dataclass(eq=False)
class Life:
    """One life in each row. `label` is the argument that gave its age."""

    table: MortalityTable
    survival: Survival
    label: str
    position: Floats
    line: Indices  # where its line starts in the survival arrays
    # The legs of a product share their life and their moments. Holding a moment keeps its id its own.
    _reached: dict[tuple[int, Method], tuple[Floats, Floats]] = field(default_factory=dict, init=False)

    @classmethod
    def aged(cls, age: Floats, table: MortalityTable, label: str = "age") -> "Life":
        survival = survival_of(table)
        position = age - fixed(table.first_age)
        entry = np.floor(position + fixed(INSTANT))

        youngest, oldest = extremes(entry)
        if youngest < 0 or oldest >= survival.all_enter_until:
            outside = partial(_outside, age, table, label)
            require((entry >= 0) & (entry <= survival.size), outside)
            require(survival.enters[entry.astype(np.intp)], outside)
        line = _ONLY_LINE if survival.ultimate else entry.astype(np.intp) * survival.width
        life = cls(table, survival, label, np.maximum(position, entry), line)
        life.entry = entry
        return life

    @once
    def entry(self) -> Floats:
        return np.floor(self.position)

    @once
    def age(self) -> Floats:
        return self.position + self.table.first_age

    @once
    def years_left(self) -> Floats:
        """From issue until the life is certainly dead."""
        return self.survival.extinct_at[self.line] - self.position

    def take(self, rows: Any) -> "Life":
        return Life(self.table, self.survival, self.label, pick(self.position, rows), pick(self.line, rows))

    def birthday_and_part(self, positions: Floats) -> tuple[Floats, Floats]:
        """The whole position, and the part of a year since."""
        if positions is self.position:
            return self.entry, positions - self.entry
        positions = capped(positions, self.survival.end)
        birthday = np.floor(positions)
        return birthday, positions - birthday

    def locate(self, positions: Floats) -> tuple[Indices, Floats]:
        """The index into the survival arrays, and the part of that year of age gone by."""
        birthday, part = self.birthday_and_part(positions)
        index = birthday.astype(np.intp)
        return (index if self.survival.ultimate else index + self.line), part

    def survivors(self, times: Floats, method: Method) -> Floats:
        """l at `times` after issue."""
        index, part = self.locate(self.position if times is ZERO else self.position + times)
        kept = method.surviving(part, self.survival.rates[index])
        return np.multiply(kept, self.survival.survivors[index], spare(kept))

    def survivors_at(self, elapsed: Floats, method: Method) -> Floats:
        """`survivors`, at no cost where `reaching` has found them."""
        known = self._reached.get((id(elapsed), method))
        return known[1] if known else self.survivors(elapsed, method)

    def reaching(self, elapsed: Floats, method: Method, reason: Callable[[int], str]) -> Floats:
        """`survivors`, refused where there are none. `reason` names the argument that gave `elapsed`."""
        key = id(elapsed), method
        if key not in self._reached:
            survivors = self.survivors(elapsed, method)
            is_reached = survivors > ZERO
            if elapsed is not ZERO:
                is_reached = is_reached & (
                    elapsed < np.maximum(self.years_left - fixed(INSTANT), _JUST_ABOVE_0)
                )
            if not has_all(is_reached):
                require(is_reached, partial(self._unreached, elapsed, reason))
            self._reached[key] = elapsed, survivors
        return self._reached[key][1]

    def _unreached(self, elapsed: Floats, reason: Callable[[int], str], row: int) -> str:
        later = f" plus {reason(row)} {shown(elapsed, row)}" if shown(elapsed, row) != "0" else ""
        return (
            f"{self.label} {shown(self.age, row)}{later} is an age that nobody reaches on "
            f"{self.table.name}: pass an earlier one"
        )

    def require_rates(self, elapsed: Floats, survivors: Floats, horizon: Floats, term: Floats) -> None:
        """Refuse rows whose value needs a rate between `elapsed` and `horizon` that the table lacks."""
        survival, table = self.survival, self.table

        def or_shorter(row: int) -> str:
            """A pension has no term to shorten."""
            return ", or pass a shorter term" if 0 < pick(term, [row])[0] < np.inf else ""

        known_until = survival.known_until[self.locate(self.position + elapsed + INSTANT)[0]]
        covered = (self.position + horizon <= known_until + INSTANT) | (horizon <= elapsed + INSTANT)
        closes_at = survival.closes_at[self.line]
        require(
            covered | (known_until >= closes_at),
            lambda row: (
                f"{self.label} {shown(self.age, row)} needs the rate at age "
                f"{shown(known_until + table.first_age, row)}, which {table.name} lacks: "
                f"supply that rate, or pass another age{or_shorter(row)}"
            ),
        )
        outliving = np.minimum(survival.survivors[self.line + closes_at] / survivors, 1)

        def remedy(row: int) -> str:
            # Closing a life whose rates stop before the table's would kill it at the end of its select years.
            if float(shown(closes_at, row)) < len(table.rates):
                return "give the later rates with then=TABLE, or with then=last after a select table"
            return "extend it with then=, or add close=yes to let survivors die in the next year"

        require(
            covered | (outliving <= CLOSING_CHANCE + 1e-12),
            lambda row: (
                f"{self.label} {shown(self.age, row)} has a {shown(np.round(100 * outliving, 2), row)}% "
                f"chance of outliving {table.name}, which ends at age "
                f"{shown(closes_at + (table.first_age - 1.0), row)}: {remedy(row)}{or_shorter(row)}"
            ),
        )


def _outside(age: Floats, table: MortalityTable, label: str, row: int) -> str:
    survival = survival_of(table)
    ages = np.flatnonzero(survival.enters[: survival.size]) + table.first_age
    span = f"from {ages[0]} to {ages[-1]}" if ages.size else "that it has rates for"
    return f"{label} {shown(age, row)} is outside {table.name}: pass an age {span}"
