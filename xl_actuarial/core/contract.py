"""A contract in each row: its lives, its interest, and when and how much it pays."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from xl_actuarial.core.basis.interest import Flat, Interest
from xl_actuarial.core.basis.methods import UDD, WOOLHOUSE, Method
from xl_actuarial.core.basis.survival import Life
from xl_actuarial.core.rows import FOR_LIFE, INSTANT, ONE, ZERO, Floats, pick, snap
from xl_actuarial.core.states.statuses import JOINT, Status
from xl_actuarial.core.timing import Timing

_BY_ROW = ("term", "deferral", "growth", "increase", "guarantee", "elapsed", "fraction")


@dataclass(frozen=True, eq=False)
class Contract:
    """Times are years from issue. With no lives, every payment is certain."""

    lives: tuple[Life, ...]
    interest: Interest
    on_death: bool = False
    timing: Timing = Timing.IMMEDIATE
    frequency: int = 1
    method: Method = UDD
    status: Status = JOINT
    deferral_deaths: bool = True
    term: Floats = field(default_factory=lambda: FOR_LIFE)
    deferral: Floats = field(default_factory=lambda: ZERO)
    growth: Floats = field(default_factory=lambda: ZERO)
    increase: Floats = field(default_factory=lambda: ZERO)
    guarantee: Floats = field(default_factory=lambda: ZERO)
    elapsed: Floats = field(default_factory=lambda: ZERO)
    fraction: Floats = field(default_factory=lambda: ONE)

    def arrays(self) -> list[Floats]:
        """Everything that can differ from row to row."""
        rates = [self.interest.rate] if isinstance(self.interest, Flat) else []
        return [*(life.position for life in self.lives), *rates, *(getattr(self, name) for name in _BY_ROW)]

    @property
    def row_count(self) -> int:
        return max(map(len, self.arrays()))

    def take(self, rows: Any) -> "Contract":
        changes: dict[str, Any] = {name: pick(getattr(self, name), rows) for name in _BY_ROW}
        lives = tuple(life.take(rows) for life in self.lives)
        return replace(self, lives=lives, interest=self.interest.take(rows), **changes)

    # Matrices of times have a column for each row of the contract, so that its arrays broadcast.

    def amount(self, year: Floats) -> Floats:
        """The yearly amount in each year from the end of the deferral."""
        grown = np.exp(year * np.log1p(self.growth)) if self.growth.any() else ONE
        return grown + self.increase * year if self.increase.any() else grown

    def discount(self, times: Floats, anchors: Floats | None = None) -> Floats:
        return np.exp(self.interest.log_growth(self.elapsed) - self.interest.log_growth(times, anchors))

    @property
    def starts(self) -> Floats:
        """When what is left of the cover or the payments begins."""
        return np.maximum(self.deferral, self.elapsed)

    @property
    def alive_at(self) -> Floats:
        """The time that every life is taken to reach."""
        return self.elapsed if self.deferral_deaths else self.starts

    @cached_property
    def survivors_now(self) -> list[Floats]:
        return [life.survivors(self.alive_at, self.method) for life in self.lives]

    def alive(self, times: Floats) -> list[Floats]:
        """Each life's chance, from now, of being alive at `times`."""
        lives = zip(self.lives, self.survivors_now, strict=True)
        return [life.survivors(times, self.method) / now for life, now in lives]

    def in_force(self, times: Floats) -> Floats:
        """The expected share of the amount that the status pays at `times`."""
        if not self.lives:
            return np.ones_like(times)
        return self.status.in_force(self.alive(times), self)

    def claims_after(self, times: Floats) -> Floats:
        """Its fall from one time to another within the cover is the chance of a claim between them."""
        return self.status.claims_after(times, self)

    @cached_property
    def vested(self) -> Floats:
        """The chance that payments start at all, on which guaranteed ones depend."""
        return self.status.vested(self.alive(self.starts), self) if self.lives else ONE

    @cached_property
    def status_ends(self) -> Floats:
        return self.status.ends([life.years_left for life in self.lives]) if self.lives else FOR_LIFE

    @cached_property
    def years_paid(self) -> Floats:
        """From the end of the deferral until nothing more can be paid."""
        alive = np.maximum(self.status_ends - self.deferral, 0)
        return np.minimum(self.term, np.ceil(np.maximum(alive, self.guarantee)))

    @property
    def stops(self) -> Floats:
        return self.deferral + self.years_paid

    def periods(self, years: Floats) -> Floats:
        return snap(years * self.frequency, INSTANT * self.frequency)

    def require_cover(self, horizon: Floats | None = None) -> None:
        """Refuse rows that their tables do not cover, up to `horizon` or else the last payment."""
        for life, survivors in zip(self.lives, self.survivors_now, strict=True):
            life.require_alive(self.alive_at, survivors, self._reason_alive)
            if not life.survival.complete:
                needed = self.last_time_that_matters() if horizon is None else horizon
                life.require_rates(self.alive_at, survivors, np.minimum(needed, self.status_ends))

    def _reason_alive(self, row: int) -> str:
        return "elapsed" if pick(self.alive_at == self.elapsed, [row])[0] else "deferral"

    def last_time_that_matters(self) -> Floats:
        last = self.term
        if self.timing is Timing.DUE:
            last = (np.ceil(self.periods(self.term)) - 1) / self.frequency
        guaranteed = self.guarantee >= self.term - INSTANT
        if self.timing is not Timing.CONTINUOUS:
            guaranteed = np.ceil(self.periods(self.guarantee)) >= np.ceil(self.periods(self.term))
        if self.method is WOOLHOUSE:
            last = np.ceil(last - INSTANT)
        return np.where(self.term > 0, self.deferral + np.where(guaranteed, 0, last), 0)
