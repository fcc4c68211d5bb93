"""A contract in each row: its state model, its interest, and when and how much it pays."""

from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple

import numpy as np

from xl_actuarial.core.basis.interest import NO_INTEREST, Curve, Flat, Interest
from xl_actuarial.core.basis.methods import UDD, WOOLHOUSE, Method
from xl_actuarial.core.basis.schedules import ScheduleColumn
from xl_actuarial.core.basis.survival import Life
from xl_actuarial.core.rows import FOR_LIFE, INSTANT, ONE, ZERO, Floats, extremes, has_any, once, pick, snap
from xl_actuarial.core.states.model import LIVES, StateModel
from xl_actuarial.core.states.statuses import JOINT, Status
from xl_actuarial.core.timing import Timing

_BY_ROW = ("term", "deferral", "growth", "increase", "guarantee", "elapsed", "fraction")


class Dates(NamedTuple):
    """Payments that are listed, the same for every row."""

    times: Floats
    amounts: Floats


@dataclass(frozen=True, eq=False)
class Contract:
    """One stream of payments, made while in a state or `on_move` out of or into one.

    Times are years from issue. A negative `deferral` means that the periods began before issue.
    """

    lives: tuple[Life, ...]
    interest: Interest
    states: StateModel = LIVES
    on_move: bool = False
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
    amounts: tuple[ScheduleColumn, ...] = ()  # each multiplies the year's amount
    index: Curve | None = None  # of prices, whose rise since the end of the deferral does too
    dates: Dates | None = None  # under Timing.LISTED

    def arrays(self) -> list[Floats]:
        """Everything that can differ from row to row."""
        rates = [self.interest.rate] if isinstance(self.interest, Flat) else []
        own = [getattr(self, name) for name in _BY_ROW]
        return [*(life.position for life in self.lives), *rates, *own, *self.states.arrays()]

    @property
    def row_count(self) -> int:
        return max(map(len, self.arrays()))

    def take(self, rows: Any) -> "Contract":
        changes: dict[str, Any] = {name: pick(getattr(self, name), rows) for name in _BY_ROW}
        changes["lives"] = tuple(life.take(rows) for life in self.lives)
        return self.but(interest=self.interest.take(rows), states=self.states.take(rows), **changes)

    def but(self, **changes: Any) -> "Contract":
        """`dataclasses.replace`, at a tenth of its cost."""
        values = self.__dict__.copy()
        if len(values) > len(_FIELDS):
            for name in _WORKED_OUT:
                values.pop(name, None)
        values.update(changes)
        if len(values) > len(_FIELDS):
            raise TypeError(f"a contract has no {values.keys() - _FIELDS}")
        changed = object.__new__(type(self))
        object.__setattr__(changed, "__dict__", values)
        return changed

    def at_maturity(self) -> "Contract":
        """The last year's amount, at the end of the term, if it is still in force."""
        return self.but(on_move=False, timing=Timing.MATURITY)

    # Matrices of times have a column for each row of the contract, so that its arrays broadcast.

    def amount(self, year: Floats) -> Floats:
        """The yearly amount in each year from the end of the deferral. One that `amounts` lack is 0."""
        amount = self.grown(year)
        for column in self.amounts:
            amount = amount * np.nan_to_num(column.at(*self.keys(year)))
        if self.index is not None:
            rise = self.index.log_growth(self.deferral + year) - self.index.log_growth(self.deferral)
            amount = amount * np.exp(rise)
        return amount

    def grown(self, year: Floats) -> Floats:
        """(1 + growth)ᵏ + increase·k"""
        grown = np.exp(year * np.log1p(self.growth)) if has_any(self.growth) else ONE
        return grown + self.increase * year if has_any(self.increase) else grown

    def keys(self, year: Floats) -> tuple[Floats, Floats, Floats]:
        """The age, year and service at which a schedule is read for that year."""
        since_issue = self.deferral + year
        return (self.lives[0].age + since_issue if self.lives else since_issue), year, since_issue

    def discount(self, times: Floats, anchors: Floats | None = None) -> Floats:
        return ONE if self.interest is NO_INTEREST else np.exp(-self.log_growth(times, anchors))

    def log_growth(self, times: Floats, anchors: Floats | None = None) -> Floats:
        """Of money, from now to `times`. Segment rates are those at `anchors`, if given."""
        if self.interest.from_now:
            anchors = None if anchors is None else anchors - self.elapsed
            return self.interest.log_growth(times - self.elapsed, anchors)
        from_issue = self.interest.log_growth(times, anchors)
        return from_issue if self.elapsed is ZERO else from_issue - self.interest.log_growth(self.elapsed)

    @property
    def curve_starts(self) -> Floats:
        """The time from which a curve's terms count."""
        return self.elapsed if self.interest.from_now else ZERO

    @once
    def starts(self) -> Floats:
        """When what is left of the cover or the payments begins."""
        return np.maximum(self.deferral, self.elapsed)

    @property
    def alive_at(self) -> Floats:
        """The time that every life is taken to reach."""
        return self.elapsed if self.deferral_deaths else self.starts

    @property
    def began_before_issue(self) -> bool:
        return self.deferral is not ZERO and extremes(self.deferral)[0] < 0

    @once
    def survivors_now(self) -> list[Floats]:
        return [life.survivors_at(self.alive_at, self.method) for life in self.lives]

    def alive(self, times: Floats) -> list[Floats]:
        """Each life's chance, from now, of being alive at `times`."""
        lives = zip(self.lives, self.survivors_now, strict=True)
        if self.began_before_issue:  # Woolhouse looks back to an anniversary, as far as the table goes
            return [
                life.survivors(np.maximum(times, -life.position), self.method) / now for life, now in lives
            ]
        return [life.survivors(times, self.method) / now for life, now in lives]

    def in_force(self, times: Floats) -> Floats:
        """The expected share of the amount that is paid at `times`."""
        return self.states.in_force(self, times)

    @once
    def in_force_now(self) -> Floats:
        return self.states.in_force_now(self)

    @once
    def vested(self) -> Floats:
        return self.states.vested(self)

    @once
    def status_ends(self) -> Floats:
        return self.states.ends(self)

    @once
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
        """Refuse rows that their rates do not cover, up to `horizon` or else the last payment."""
        self.states.require_cover(self, horizon)

    def require_lives(self, horizon: Floats | None) -> None:
        for life in self.lives:
            survivors = life.reaching(self.alive_at, self.method, self._reason_alive)
            if not life.survival.complete:
                needed = self.last_time_that_matters() if horizon is None else horizon
                life.require_rates(self.alive_at, survivors, np.minimum(needed, self.status_ends), self.term)

    def _reason_alive(self, row: int) -> str:
        return "elapsed" if pick(self.alive_at == self.elapsed, [row])[0] else "deferral"

    def last_time_that_matters(self) -> Floats:
        if self.dates is not None:
            return np.array([self.dates.times.max()])
        if self.timing is Timing.MATURITY:
            return self.deferral + self.term
        last = self.term
        if self.timing is Timing.DUE:
            last = (np.ceil(self.periods(self.term)) - 1) / self.frequency
        guaranteed = self.guarantee >= self.term - INSTANT
        if self.timing is not Timing.CONTINUOUS:
            guaranteed = np.ceil(self.periods(self.guarantee)) >= np.ceil(self.periods(self.term))
        if self.method is WOOLHOUSE:
            last = np.ceil(last - INSTANT)
        return np.where(self.term > 0, self.deferral + np.where(guaranteed, 0, last), 0)


_FIELDS = {each.name for each in fields(Contract)}
_WORKED_OUT = [name for name, value in vars(Contract).items() if isinstance(value, once)]
BLANK = Contract((), NO_INTEREST)
