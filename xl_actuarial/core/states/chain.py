"""The state model of a life that moves among several states, and may come back."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from xl_actuarial.core.basis.transitions import Transitions
from xl_actuarial.core.rows import FOR_LIFE, INSTANT, Floats, Indices, Mask, onwards, pick, require, shown
from xl_actuarial.core.states.model import Cover, StateModel

# The chances settle after issue and after each birthday. Cuts there, in mean stays, leave smooth pieces.
_SETTLING = np.concatenate([[0.0, 4, 8, 12], 16 * 1.25 ** np.arange(82)])


@dataclass(frozen=True, eq=False)
class Chain(StateModel):
    """A life of `age` in the state `start`. It is paid while in a `paid` state, or on a counted move."""

    transitions: Transitions
    age: Floats
    start: int
    paid: Mask
    absent: Mask  # the ages that lack a rate; the last stands for all later ones
    lacks: Callable[[int], str]  # the message for one of them
    _walks: dict[bytes, Floats] = field(default_factory=dict, init=False)

    def arrays(self) -> list[Floats]:
        return [self.age]

    def take(self, rows: Any) -> "Chain":
        return replace(self, age=pick(self.age, rows))

    def ends(self, cover: Cover) -> Floats:
        return FOR_LIFE

    def in_force(self, cover: Cover, times: Floats) -> Floats:
        return self._at(cover, times, np.append(self.paid, 0.0))

    def claims_after(self, cover: Cover, times: Floats) -> Floats:
        return self._at(cover, times, np.append(0.0 * self.paid, -1.0))

    def kinks(self, cover: Cover) -> list[Floats]:
        ages = self._ages(cover)
        force = self.transitions.leaving.take(ages, mode="clip")
        stays = _SETTLING[: max(np.searchsorted(_SETTLING, force.max()), 1), None, None]
        cuts = np.maximum(ages - self.age, 0) + np.where(stays < force, stays / np.maximum(force, 1), 0)
        return [cuts.reshape(-1, ages.shape[1])]

    def require_cover(self, cover: Cover, horizon: Floats | None) -> None:
        """No rate is needed once every life is in a state that nobody leaves."""
        ages = np.arange(len(self.absent))
        gaps = np.minimum.accumulate(np.where(self.absent, ages, np.inf)[::-1])[::-1]
        first = np.floor(self.age)
        gap = np.maximum(gaps.take(first.astype(np.intp), mode="clip"), first)
        last = cover.last_time_that_matters() if horizon is None else horizon
        is_lacking = np.maximum(gap - self.age, 0) < last - INSTANT
        if is_lacking.any():
            can_move = np.append(self.transitions.rates.any(axis=(0, 2)), False)
            is_lacking &= self._at(cover, np.clip(gap - self.age, 0, last)[None], 1.0 * can_move)[0] > 0
        require(
            ~is_lacking,
            lambda row: (
                f"for age {shown(self.age, row)} and n {shown(cover.term, row)}, "
                f"{self.lacks(int(pick(gap, [row])[0]))}"
            ),
        )

    def _ages(self, cover: Cover) -> Indices:
        """Every year of age that the term touches, by [year, row]."""
        first = np.floor(self.age)
        years = np.ceil(self.age - first + cover.term)
        ages = np.broadcast_to(first, years.shape) + np.arange(years.max() + 1)[:, None]
        return np.asarray(ages, np.intp)

    def _walk(self, cover: Cover) -> Floats:
        """The life now and at each birthday, by [year, row]. Its count is minus the moves still to come."""
        ages, transitions = self._ages(cover), self.transitions
        lives = np.zeros((*ages.shape, len(self.paid) + 1))
        lives[0, :, self.start] = 1
        moves = np.zeros(ages.shape)
        for year, age in enumerate(ages[:-1]):
            if year == 0 and transitions.are_forces:
                later = transitions.carry(lives[0], age, age + 1 - self.age, np.eye(lives.shape[2]))
            else:
                later = np.einsum("ns,nst->nt", lives[year], transitions.yearly.take(age, 0, mode="clip"))
            lives[year + 1, :, :-1], moves[year] = later[:, :-1], later[:, -1]
        # Counted from the end, so that the few moves of a late year keep their digits.
        lives[:, :, -1] = -onwards(np.where(ages < self.age + cover.term, moves, 0))
        return lives

    def _at(self, cover: Cover, times: Floats, weights: Floats) -> Floats:
        """The life's chances and count at `times`, weighted and added up."""
        if (lives := self._walks.get(key := cover.term.tobytes())) is None:
            lives = self._walks[key] = self._walk(cover)
        first, part = np.divmod(self.age, 1)
        since_birthday = part + np.clip(times, 0, cover.term)
        year = np.floor(since_birthday).astype(np.intp)
        at_start = lives[year, np.arange(lives.shape[1])]
        if not self.transitions.are_forces:
            return np.asarray(at_start @ weights)
        spans = since_birthday - np.where(year > 0, year, part)
        ages = first.astype(np.intp) + year
        found = self.transitions.carry(
            at_start.reshape(-1, len(weights)), ages.ravel(), spans.ravel(), weights[:, None]
        )
        return found.reshape(year.shape)
