"""Ways to leave besides death, as independent yearly rates."""

import hashlib
from dataclasses import dataclass, field
from enum import Enum
from functools import cached_property

import numpy as np

from xl_actuarial.core.rows import Floats, Indices

# With death, as many as one Gauss-Legendre rule shares out exactly.
MAX_COLUMNS = 23


class Moment(Enum):
    """When in its year a cause takes its lives."""

    START = "start"
    SPREAD = "spread"
    END = "end"


@dataclass(frozen=True)
class Column:
    header: str  # as written
    cause: str  # the header without its (start) or (end)
    moment: Moment = Moment.SPREAD


DEATH, UNHEADED = Column("death", "death"), Column("exit", "exit")


@dataclass(frozen=True)
class Exits:
    """Rates for the first years, then rates by age. With none by age, those of the last year run on.

    NaN is a rate that is absent. Each axis of ages starts at 0, and its last entry stands for all older ages.
    Two are equal where they give the same values, so that one can be a cache's key.
    """

    columns: tuple[Column, ...]
    by_year: Floats = field(compare=False)  # [column, age at entry, years since entry]
    by_age: Floats | None = field(default=None, compare=False)  # [column, attained age]
    name: str = field(default="exits", compare=False)
    source: str = field(default="", compare=False)
    from_files: bool = field(default=False, compare=False)  # a user's file gave it, and may change
    key: bytes = field(init=False, repr=False)

    def __post_init__(self) -> None:
        parts = [self.by_year] if self.by_age is None else [self.by_year, self.by_age]
        content = b"".join(
            str(part.shape).encode() + np.nan_to_num(part + 0.0, nan=-1).tobytes() for part in parts
        )
        object.__setattr__(self, "key", hashlib.sha256(content).digest())

    @classmethod
    def level(cls, rate: float) -> "Exits":
        return cls((UNHEADED,), np.full((1, 1, 1), rate))

    @cached_property
    def checksum(self) -> str:
        return hashlib.sha256(
            " ".join(column.header for column in self.columns).encode() + self.key
        ).hexdigest()[:16]

    @property
    def nbytes(self) -> int:
        return self.by_year.nbytes + (0 if self.by_age is None else self.by_age.nbytes)

    def rates(self, ages: Indices, years: int) -> Floats:
        """By [column, year, age], for lives who enter at `ages`."""
        year = np.arange(years)[:, None]
        _, entries, first_years = self.by_year.shape
        select = year[:first_years] if self.by_age is not None else np.minimum(year, first_years - 1)
        first = self.by_year[:, np.minimum(ages, entries - 1), select]
        if self.by_age is None:
            return first
        return np.concatenate(
            [first, self.by_age.take(ages + year[first_years:], axis=1, mode="clip")], axis=1
        )
