"""The one table type: ultimate, select and generational rates by entry age and years since entry."""

import hashlib
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xl_actuarial.core.rows import Floats

MAX_AGE = 200
# Survivors of a last rate below 1 die in the next year, where one of these makes that hardly matter.
CLOSING_AGE = 110
CLOSING_CHANCE = 0.05


@dataclass(frozen=True, eq=False)
class MortalityTable:
    """Immutable one-year death rates.

    `rates` is square: `rates[i, k]` is the rate in year k (from 0) of a life that entered at age
    `first_age + i`. It is NaN where no rate is given, and so past the last age. An entry age that nobody
    reaches has a row of NaN. Whatever follows a row's first rate of 1 is ignored.
    """

    first_age: int
    rates: Floats
    name: str = "the table"
    close: bool = False
    info: tuple[tuple[str, str | float], ...] = ()  # the rows of TABLE_INFO
    from_files: bool = False  # True where a user's file, which may change, went into it

    def __post_init__(self) -> None:
        rates = np.array(self.rates, dtype=np.float64) + 0.0  # -0.0 would change the checksum
        certain_death = rates >= 1
        rates[(np.cumsum(certain_death, axis=1) > certain_death) | np.isnan(rates)] = np.nan
        rates.flags.writeable = False
        object.__setattr__(self, "rates", rates)

    @property
    def last_age(self) -> int:
        return self.first_age + len(self.rates) - 1

    @cached_property
    def checksum(self) -> str:
        """Identifies the rates. Twelve digits, so that a law gives the same checksum on every machine."""
        distinct, places = np.unique(self.rates[~np.isnan(self.rates)], return_inverse=True)
        text = " ".join(np.array([f"{rate:.12g}" for rate in distinct.tolist()], dtype=object)[places])
        layout = np.packbits(np.isnan(self.rates)).tobytes()
        return hashlib.sha256(f"{self.first_age} {text}".encode() + layout).hexdigest()[:16]

    @cached_property
    def key(self) -> bytes:
        """The exact content, hashed: what caches are keyed by."""
        heading = f"{self.first_age} {self.close}".encode()
        return hashlib.sha256(heading + self.rates.tobytes()).digest()


def by_entry_age(ultimate: Floats) -> Floats:
    """Spread rates by attained age, up to their first 1, into the square that `MortalityTable` holds."""
    ones = np.flatnonzero(ultimate >= 1)
    size = int(ones[0]) + 1 if ones.size else len(ultimate)
    padded = np.concatenate([ultimate[:size], np.full(size, np.nan)])
    steps = np.arange(size)
    return padded.take(steps[:, None] + steps)
