"""What a contract asks of its state model, and the usual one: independent lives under a status."""

from abc import ABC, abstractmethod
from typing import Any, Protocol

import numpy as np

from xl_actuarial.core.basis.schedules import Moment
from xl_actuarial.core.rows import FOR_LIFE, ONE, Floats
from xl_actuarial.core.states import death_order
from xl_actuarial.core.states.statuses import Shares, Status
from xl_actuarial.core.timing import Timing


class Cover(death_order.Cover, Shares, Protocol):
    """What a state model may read of its contract."""

    @property
    def status(self) -> Status: ...
    @property
    def timing(self) -> Timing: ...
    @property
    def frequency(self) -> int: ...
    @property
    def term(self) -> Floats: ...
    @property
    def deferral(self) -> Floats: ...
    @property
    def elapsed(self) -> Floats: ...
    @property
    def status_ends(self) -> Floats: ...
    @property
    def in_force_now(self) -> Floats: ...
    def last_time_that_matters(self) -> Floats: ...
    def require_lives(self, horizon: Floats | None) -> None: ...


class StateModel(ABC):
    """The chances behind a leg: of being in its state, or of making its move.

    Times are years from issue, with a column for each row. Chances are seen from `elapsed`.
    """

    @abstractmethod
    def in_force(self, cover: Cover, times: Floats) -> Floats:
        """The chance of being, at `times`, in the state that is paid."""

    @abstractmethod
    def ends(self, cover: Cover) -> Floats:
        """When nothing more can be paid."""

    def claims_after(self, cover: Cover, times: Floats) -> Floats:
        """Its fall from one time to another is the expected number of paid moves between them."""
        return self.in_force(cover, times)

    def moves(self, cover: Cover, dates: Floats) -> list[tuple[Moment, Floats]]:
        """The chances of a paid move between each line of `dates` and the next, by when it is made."""
        to_come = self.claims_after(cover, dates)
        return [(Moment.SPREAD, to_come[:-1] - to_come[1:])]

    def reached(self, cover: Cover, times: Floats) -> Floats:
        """The chance that anything can still be paid at `times`."""
        return self.in_force(cover, times)

    def vested(self, cover: Cover) -> Floats:
        """The chance that payments start at all, on which guaranteed ones depend."""
        return self.in_force(cover, cover.starts)

    def in_force_now(self, cover: Cover) -> Floats:
        """For a model that works from issue: what it divides by. The contract keeps it."""
        return ONE

    def kinks(self, cover: Cover) -> list[Floats]:
        """Matrices of the times between which the chances are smooth enough to integrate."""
        return [life.survival.smooth_between(cover.method)[:, None] - life.position for life in cover.lives]

    def require_cover(self, cover: Cover, horizon: Floats | None) -> None:
        """Refuse rows that lack a rate up to `horizon`, or else up to the last payment."""
        cover.require_lives(horizon)

    def arrays(self) -> list[Floats]:
        """What differs from row to row, besides the contract's own fields."""
        return []

    def take(self, rows: Any) -> "StateModel":
        return self


class Lives(StateModel):
    """The contract's `lives` under its `status`. With no lives, every payment is certain."""

    def in_force(self, cover: Cover, times: Floats) -> Floats:
        return cover.status.in_force(cover.alive(times), cover) if cover.lives else np.ones_like(times)

    def ends(self, cover: Cover) -> Floats:
        return cover.status.ends([life.years_left for life in cover.lives]) if cover.lives else FOR_LIFE

    def claims_after(self, cover: Cover, times: Floats) -> Floats:
        return cover.status.claims_after(times, cover)

    def reached(self, cover: Cover, times: Floats) -> Floats:
        return cover.status.reached(cover.alive(times), cover) if cover.lives else np.ones_like(times)

    def vested(self, cover: Cover) -> Floats:
        return cover.status.vested(cover.alive(cover.starts), cover) if cover.lives else ONE


LIVES = Lives()
