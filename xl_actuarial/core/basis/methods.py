"""How deaths fall within a year of age. Each assumption is a type, with its formula."""

from abc import ABC, abstractmethod

import numpy as np

from xl_actuarial.core.rows import INSTANT, ONE, Floats, Mask, spare


class Method(ABC):
    word: str

    @abstractmethod
    def surviving(self, part: Floats, rate: Floats) -> Floats:
        """ₛpₓ, for the part s of a year whose death rate is q. `part` may be overwritten."""

    @abstractmethod
    def dying_first(self, own: Floats, other: Floats) -> Floats:
        """The chance of dying in a stretch with no birthday, and before another life.

        `own` and `other`, of one shape, are their chances of surviving the stretch.
        """

    def parts_at(self, falls: Floats, rate: Floats) -> Floats | None:
        """The s at which -log ₛpₓ reaches `falls`. None where ₛpₓ is a line, which is never too steep."""
        return None


class UniformDeaths(Method):
    word = "udd"

    def surviving(self, part: Floats, rate: Floats) -> Floats:
        """1 - s·q"""
        out = spare(part)
        return np.subtract(ONE, np.multiply(part, rate, out), out)

    def dying_first(self, own: Floats, other: Floats) -> Floats:
        """qₓ·(1 - q_y / 2)"""
        return (1 - own) * (1 + other) / 2


class Woolhouse(UniformDeaths):
    """For annuities: vᵗ·ₜpₓ is a line between anniversaries. At those, deaths are uniform."""

    word = "woolhouse"

    @staticmethod
    def between(first: Floats, second: Floats, part: Floats) -> Floats:
        return first + part * (second - first)


class ConstantForce(Method):
    word = "constant_force"

    def surviving(self, part: Floats, rate: Floats) -> Floats:
        """(1 - q)ˢ"""
        return np.where(_is_before_jump(part, rate), 1.0, (1 - rate) ** part)

    def dying_first(self, own: Floats, other: Floats) -> Floats:
        """qₓᵧ·μₓ / (μₓ + μ_y)"""
        share = np.log(own) / (np.log(own) + np.log(other))
        return _unless_at_once(own, other, np.where(own < 1, (1 - own * other) * share, 0.0))

    def parts_at(self, falls: Floats, rate: Floats) -> Floats:
        return falls / -np.log1p(-rate)


class Balducci(Method):
    word = "balducci"

    def surviving(self, part: Floats, rate: Floats) -> Floats:
        """(1 - q) / (1 - (1 - s)·q)"""
        return np.where(_is_before_jump(part, rate), 1.0, (1 - rate) / (1 - rate + part * rate))

    def dying_first(self, own: Floats, other: Floats) -> Floats:
        """qₓ·(1 - q_y·r·∫ s / (1 - z·s) ds), over 0 to 1, with r = pₓ / p_y and z = 1 - r"""
        ratio = own / other
        z = 1 - ratio
        integral = np.where(np.abs(z) < 1e-4, 1 / 2 + z * (1 / 3 + z / 4), (np.log(ratio) + z) / -(z * z))
        return _unless_at_once(own, other, (1 - own) * (1 - (1 - other) * ratio * integral))

    def parts_at(self, falls: Floats, rate: Floats) -> Floats:
        return np.expm1(falls) * (1 - rate) / rate


def _unless_at_once(own: Floats, other: Floats, chance: Floats) -> Floats:
    """A life that cannot survive the stretch dies as it begins. If both do, each is first half the time."""
    at_once, other_at_once = own == 0, other == 0
    chance[other_at_once] = 0
    chance[at_once] = np.where(other_at_once[at_once], 0.5, 1.0)
    return chance


def _is_before_jump(part: Floats, rate: Floats) -> Mask:
    """A rate of 1 takes everyone just after the birthday, so noise must not carry a date across it."""
    is_before: Mask = (rate == 1) & (part <= INSTANT)
    return is_before


UDD, WOOLHOUSE, CONSTANT_FORCE, BALDUCCI = UniformDeaths(), Woolhouse(), ConstantForce(), Balducci()
