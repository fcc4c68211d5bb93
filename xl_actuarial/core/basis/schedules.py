"""A schedule: headed columns of numbers, each by age, by year or by service."""

import hashlib
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from xl_actuarial.common.words import bare
from xl_actuarial.core.rows import INSTANT, Floats, Indices, Mask

_BEYOND_ANY_KEY = 1e6
_ARROW = re.compile(r"\s*(?:-+>|→)\s*")
_TO = re.compile(r"[\s_-]+to[\s_-]+", re.IGNORECASE)


class Key(Enum):
    AGE = "age"  # attained
    YEAR = "year"  # whole years since the start, from 0, however the rows were numbered
    SERVICE = "service"  # completed years


class Moment(Enum):
    """When in its year a cause takes its lives."""

    START = "start"
    SPREAD = "spread"
    END = "end"


class Form(Enum):
    """How a member's benefit is paid."""

    LUMP_SUM = "lump sum"
    PENSION = "pension"
    DEFERRED = "deferred"
    SPOUSE = "spouse"


@dataclass(frozen=True)
class Band:
    """The keys, both ends included, outside which a column is 0."""

    key: Key
    low: int
    high: float = math.inf


@dataclass(frozen=True, eq=False)
class ScheduleColumn:
    header: str  # as written
    name: str  # without its timing, form, band or unit
    moment: Moment = Moment.SPREAD
    form: Form | None = None
    key: Key | None = None  # None: one number for all
    # By key, from 0. NaN is absent, and the last entry stands for all later keys.
    values: Floats = field(default_factory=lambda: np.zeros(1))
    bands: tuple[Band, ...] = ()
    # [age at the start, year], for the first years. With no `values` to follow, its last year runs on.
    select: Floats | None = None
    other_names: tuple[str, ...] = ()  # the same header read more or less fully
    cells: tuple[str, ...] = ()  # where each of `values` was written
    first_year: int = 1  # what the user calls year 0
    owner: str = "the schedule"  # for messages

    @property
    def keys(self) -> frozenset[Key]:
        of_select = () if self.select is None else (Key.AGE, Key.YEAR)
        return frozenset(filter(None, (self.key, *of_select, *(band.key for band in self.bands))))

    def at(self, age: ArrayLike, year: ArrayLike, service: ArrayLike | None = None) -> Floats:
        """By the whole parts of arrays that broadcast. Service is by default the years since the start."""
        given = _by_key(age, year, service)
        wholes = {key: _whole(given[key]) for key in self.keys}
        found = self._look_up(wholes)
        for band in self.bands:
            found = np.where((wholes[band.key] >= band.low) & (wholes[band.key] <= band.high), found, 0.0)
        return np.broadcast_to(found, np.broadcast_shapes(*map(np.shape, given.values())))

    def _look_up(self, wholes: dict[Key, Indices]) -> Floats:
        if self.select is None:
            return np.asarray(self.values.take(wholes[self.key] if self.key else 0, mode="clip"))
        age, year, (ages, years) = wholes[Key.AGE], wholes[Key.YEAR], self.select.shape
        first: Floats = self.select[np.clip(age - year, 0, ages - 1), np.minimum(year, years - 1)]
        return (
            np.where(year < years, first, self.values.take(age, mode="clip")) if self.values.size else first
        )

    def cell(self, key: int) -> str:
        """Where the value for a key was written."""
        return (self.cells and self.cells[min(key, len(self.cells) - 1)]) or f'"{self.header}"'

    def lacks(self, age: float, year: float, service: float | None = None) -> str:
        """The message for a key that is needed and absent."""
        key = self.key or Key.AGE
        number = int(_whole(_by_key(age, year, service)[key])) + (self.first_year if key is Key.YEAR else 0)
        return (
            f'{self.owner} has no "{self.header}" for {key.value} {number}, which is needed: add rows, or '
            f'head the keys "from {key.value}" so that each row holds until the next and the last runs on'
        )

    @property
    def content(self) -> bytes:
        """All that can change a value."""
        arrays = (self.values,) if self.select is None else (self.values, self.select)
        labels = (self.header, self.name, self.other_names, self.moment, self.form, self.key, self.bands)
        numbers = (np.where(np.isnan(array), np.nan, array + 0.0).tobytes() for array in arrays)
        return ascii((labels, [array.shape for array in arrays])).encode() + b"".join(numbers)


@dataclass(frozen=True)
class Schedule:
    """Two are equal where they give the same values, so that one can be a cache's key."""

    columns: tuple[ScheduleColumn, ...] = field(compare=False)
    name: str = field(default="the schedule", compare=False)
    source: str = field(default="", compare=False)
    from_files: bool = field(default=False, compare=False)  # its text may name a file, here or elsewhere
    key: bytes = field(init=False, repr=False)

    def __post_init__(self) -> None:
        digest = hashlib.sha256(b"".join(column.content for column in self.columns)).digest()
        object.__setattr__(self, "key", digest)

    @classmethod
    def by_year(cls, values: Sequence[float] | Floats, name: str = "amounts") -> "Schedule":
        column = ScheduleColumn(name, name, key=Key.YEAR, values=np.append(values, np.nan), owner=name)
        return cls((column,), name)

    @cached_property
    def keys(self) -> frozenset[Key]:
        """All that its values depend on."""
        return frozenset().union(*(column.keys for column in self.columns))

    @property
    def checksum(self) -> str:
        return self.key.hex()[:16]

    @property
    def nbytes(self) -> int:
        return sum(len(column.content) + 100 * len(column.cells) for column in self.columns)

    def named(self, name: str) -> Mask:
        """Which columns go by that name, as words match."""
        wanted = bare(name)
        exact = np.array([bare(column.name) == wanted for column in self.columns])
        return exact if exact.any() else np.array([wanted in map(bare, c.other_names) for c in self.columns])

    def column(self, name: str) -> ScheduleColumn | None:
        return next(
            (column for column, fits in zip(self.columns, self.named(name), strict=True) if fits), None
        )

    def at(self, age: ArrayLike, year: ArrayLike, service: ArrayLike | None = None) -> Floats:
        """`ScheduleColumn.at`, with the columns on a first axis."""
        return np.array([column.at(age, year, service) for column in self.columns])


def move_in(text: str) -> tuple[str, str] | None:
    """The two states of "healthy to sick" or "healthy -> sick"."""
    states = [state.strip() for state in (_ARROW if _ARROW.search(text) else _TO).split(text)]
    return (states[0], states[1]) if len(states) == 2 and all(map(bare, states)) else None


def moves(transitions: Schedule) -> list[tuple[str, str]]:
    """For each column, the state left and the state reached."""
    return [move for column in transitions.columns if (move := move_in(column.name))]


def _by_key(age: ArrayLike, year: ArrayLike, service: ArrayLike | None) -> dict[Key, ArrayLike]:
    return {Key.AGE: age, Key.YEAR: year, Key.SERVICE: year if service is None else service}


def _whole(years: ArrayLike) -> Indices:
    given = np.asarray(years)
    if given.dtype.kind == "i":
        return given
    return np.asarray(np.fmin(np.fmax(given + INSTANT, 0), _BEYOND_ANY_KEY)).astype(np.intp)
