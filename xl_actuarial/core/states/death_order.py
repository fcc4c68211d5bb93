"""The order in which two independent lives die."""

from typing import Protocol

import numpy as np

from xl_actuarial.core.basis.methods import Method
from xl_actuarial.core.basis.survival import Life
from xl_actuarial.core.rows import Floats, sums_from


class Cover(Protocol):
    """What claims need to know of their contract."""

    @property
    def lives(self) -> tuple[Life, ...]: ...
    @property
    def method(self) -> Method: ...
    @property
    def starts(self) -> Floats: ...
    @property
    def stops(self) -> Floats: ...
    def alive(self, times: Floats) -> list[Floats]: ...
    def in_force(self, times: Floats) -> Floats: ...


def first_dies_first_after(times: Floats, cover: Cover) -> Floats:
    """The chance that the first life dies between `times` and the cover's end, while the second lives.

    Between one birthday of either life and the next, the method has a formula for it.
    """
    starts = np.minimum(cover.starts, cover.stops)
    birthdays = [np.floor(life.position + starts) - life.position for life in cover.lives]
    earlier, later = np.minimum(*birthdays), np.maximum(*birthdays)  # the last two before the start
    years = np.arange(np.ceil((cover.stops - earlier).max()) + 2)[:, None, None]
    knots = np.clip((years + np.stack([earlier, later])).reshape(-1, len(later)), starts, cover.stops)
    first, second = cover.alive(knots)
    tails = sums_from(_in_stretch(cover.method, first[:-1], second[:-1], first[1:], second[1:]))

    times = np.clip(times, starts, cover.stops)
    following = (np.floor(times - earlier) + np.floor(times - later) + 2).astype(np.intp)
    rows = tails.shape[1]
    index = following * rows + np.arange(rows)
    own, other = cover.alive(times)
    chance = _in_stretch(cover.method, own, other, first.take(index), second.take(index))
    chance += tails.take(index)
    return chance


def _in_stretch(method: Method, own: Floats, other: Floats, own_end: Floats, other_end: Floats) -> Floats:
    both = own * other
    return np.where(both > 0, both * method.dying_first(own_end / own, other_end / other), 0.0)
