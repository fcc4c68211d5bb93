"""Which lives must be alive for a payment. Each status is a type, with its formula."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import reduce
from typing import Protocol

import numpy as np

from xl_actuarial.core.rows import ZERO, Floats
from xl_actuarial.core.states.death_order import Cover, first_dies_first_after


class Shares(Protocol):
    """What a status needs to know of its contract."""

    @property
    def fraction(self) -> Floats: ...
    @property
    def vested(self) -> Floats: ...


class Status(ABC):
    word: str

    @abstractmethod
    def in_force(self, alive: Sequence[Floats], shares: Shares) -> Floats:
        """The expected share of the amount that is paid, from each life's chance of being alive."""

    def claims_after(self, times: Floats, cover: Cover) -> Floats:
        """The chance of a claim after `times`. Most statuses claim whenever they fail."""
        return cover.in_force(times)

    def vested(self, alive: Sequence[Floats], shares: Shares) -> Floats:
        """The chance that payments start at all, from the chances of reaching the end of the deferral."""
        return self.in_force(alive, shares)

    def reached(self, alive: Sequence[Floats], shares: Shares) -> Floats:
        """The chance that anything can still be paid."""
        return self.in_force(alive, shares)

    def ends(self, years_left: Sequence[Floats]) -> Floats:
        """When nothing more can be paid, from when each life is certainly dead."""
        return reduce(np.maximum, years_left)


class Joint(Status):
    """While all live: ₜpₓ·ₜp_y. It is also the status of one life."""

    word = "joint"

    def in_force(self, alive: Sequence[Floats], shares: Shares) -> Floats:
        return reduce(np.multiply, alive)

    def ends(self, years_left: Sequence[Floats]) -> Floats:
        return reduce(np.minimum, years_left)


class LastSurvivor(Status):
    """While any lives: ₜpₓ + ₜp_y - ₜpₓ·ₜp_y."""

    word = "last"

    def in_force(self, alive: Sequence[Floats], shares: Shares) -> Floats:
        return reduce(lambda any_alive, next_alive: any_alive + next_alive * (1 - any_alive), alive)


class Reducing(Status):
    """1 while both of two live, and f while just one does: ₜpₓ·ₜp_y + f·(ₜpₓ + ₜp_y - 2·ₜpₓ·ₜp_y)."""

    word = "last"

    def in_force(self, alive: Sequence[Floats], shares: Shares) -> Floats:
        first, second = alive
        return first * second + shares.fraction * (first * (1 - second) + second * (1 - first))

    def vested(self, alive: Sequence[Floats], shares: Shares) -> Floats:
        return LAST.in_force(alive, shares)

    reached = vested


class Reversionary(Status):
    """To the second life, if there is one, after the first has died: f·ₜp_y·(1 - ₜpₓ)."""

    word = "reversionary"

    def in_force(self, alive: Sequence[Floats], shares: Shares) -> Floats:
        return _to_second(alive, shares.fraction) * (1 - alive[0])

    def reached(self, alive: Sequence[Floats], shares: Shares) -> Floats:
        return _to_second(alive, np.sign(shares.fraction))

    def ends(self, years_left: Sequence[Floats]) -> Floats:
        return years_left[-1]


class JointAndSurvivor(Status):
    """1 to the first life, who must reach the start n, then f to any second: ₜpₓ + f·ₜp_y·(ₙpₓ - ₜpₓ)."""

    word = "survivor"

    def in_force(self, alive: Sequence[Floats], shares: Shares) -> Floats:
        return alive[0] + _to_second(alive, shares.fraction) * (shares.vested - alive[0])

    def reached(self, alive: Sequence[Floats], shares: Shares) -> Floats:
        return alive[0] + _to_second(alive, np.sign(shares.fraction)) * (shares.vested - alive[0])

    def vested(self, alive: Sequence[Floats], shares: Shares) -> Floats:
        return alive[0]


class Before(Status):
    """A claim on the first life's death, while the second lives: ∫ ₜp_y·ₜpₓ·μₓ₊ₜ dt."""

    word = "before"

    def in_force(self, alive: Sequence[Floats], shares: Shares) -> Floats:
        return JOINT.in_force(alive, shares)

    def claims_after(self, times: Floats, cover: Cover) -> Floats:
        return first_dies_first_after(times, cover)

    def ends(self, years_left: Sequence[Floats]) -> Floats:
        return JOINT.ends(years_left)


class After(Status):
    """A claim on the first life's death, once the second has died: ∫ (1 - ₜp_y)·ₜpₓ·μₓ₊ₜ dt."""

    word = "after"

    def in_force(self, alive: Sequence[Floats], shares: Shares) -> Floats:
        return alive[0]

    def claims_after(self, times: Floats, cover: Cover) -> Floats:
        return cover.in_force(times) - first_dies_first_after(times, cover)

    def ends(self, years_left: Sequence[Floats]) -> Floats:
        return years_left[0]


def _to_second(alive: Sequence[Floats], fraction: Floats) -> Floats:
    return fraction * alive[1] if len(alive) > 1 else ZERO


JOINT, LAST, REVERSIONARY, SURVIVOR = Joint(), LastSurvivor(), Reversionary(), JointAndSurvivor()
REDUCING, BEFORE, AFTER = Reducing(), Before(), After()
