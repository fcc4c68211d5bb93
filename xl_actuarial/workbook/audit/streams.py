"""What an audit makes of a call: lives, interest, and the streams of payments that make up its value."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import takewhile
from typing import Literal, NamedTuple

from xl_actuarial.core.basis.interest import Curve
from xl_actuarial.core.basis.table import MortalityTable

# Times this close count as equal. The formulas spell it out, so that a reviewer sees it.
INSTANT = 1e-9

Kind = Literal["annuity", "insurance", "endowment"]
TITLES = {"annuity": "Annuity", "insurance": "Death benefit", "endowment": "Survival benefit"}


@dataclass(frozen=True)
class Life:
    age: float
    table: MortalityTable
    number: int  # 1, 2 or 3
    elapsed: float  # the earliest time from which deaths count
    age_name: str

    def named(self, word: str) -> str:
        """This life's `word` as a defined name; age2 would be a cell's address."""
        return word if self.number == 1 else f"{word}_{self.number}"

    @property
    def entry_age(self) -> int:
        return math.floor(self.age + INSTANT)

    @cached_property
    def _row(self) -> list[float]:
        row = self.entry_age - self.table.first_age
        return self.table.rates[row].tolist() if 0 <= row < len(self.table.rates) else []

    @cached_property
    def first_age(self) -> int:
        """The entry age, unless a rate is missing before deaths count, where it does not matter."""
        past = self._row[: math.floor(self.age + self.elapsed + INSTANT) - self.entry_age]
        return self.entry_age + max(
            (year + 1 for year, rate in enumerate(past) if math.isnan(rate)), default=0
        )

    def given_rates(self) -> list[float]:
        """The table's rates for this life, from `first_age` up to the next that is missing."""
        return list(takewhile(math.isfinite, self._row[self.first_age - self.entry_age :]))

    def rates(self) -> list[float]:
        """The given rates, closed with a 1. The add-in has refused any value for which that would matter."""
        rates = self.given_rates()
        return rates if rates[-1:] == [1] else [*rates, 1.0]

    @property
    def dead_by(self) -> float:
        return self.first_age + len(self.rates()) - self.age


@dataclass(frozen=True)
class Stream:
    """One schedule of payments, whose total gets the defined name `name`."""

    kind: Kind
    name: str
    title: str
    term: float = math.inf
    term_name: str = "term"
    deferral: float = 0
    deferral_name: str = "deferral"
    deferral_deaths: bool = True
    status: str = "joint"  # or "first", for that life alone, or "reducing", for "last" with a fraction
    timing: str = "end"
    frequency: int = 1
    elapsed: float = 0
    guarantee: float = 0
    amount: str = ""  # a formula of {year}; empty for a level 1
    pro_rata: bool = True

    def named(self, word: str) -> str:
        """This stream's `word` as a defined name."""
        return word if self.name == self.kind else f"{self.name}_{word}"

    @property
    def end(self) -> float:
        return self.deferral + self.term

    @property
    def opening(self) -> float:
        return max(self.deferral, self.elapsed)

    @property
    def deaths_from(self) -> float:
        return self.elapsed if self.deferral_deaths else self.opening

    @property
    def is_ordered(self) -> bool:
        """Whether a claim depends on which life dies first."""
        return self.status in ("before", "after")

    @property
    def is_integrated(self) -> bool:
        return self.kind != "endowment" and (self.timing == "continuous" or self.is_ordered)


class Step(NamedTuple):
    """A named figure on the way to the value."""

    name: str
    formula: str


class Restated(NamedTuple):
    streams: Sequence[Stream]
    value: str
    steps: Sequence[Step] = ()


@dataclass(frozen=True)
class Contract:
    lives: tuple[Life, ...]
    method: str
    rate: float | Curve
    streams: Sequence[Stream]
    steps: Sequence[Step]
    value: str  # a formula of the streams' totals and the steps

    def fails_by(self, stream: Stream) -> float:
        """When nothing more of the stream can depend on anyone's being alive."""
        deaths = [life.dead_by for life in self.lives]
        if stream.status == "reversionary":
            return deaths[1] if deaths[1:] else 0
        if stream.status in ("first", "after"):
            return deaths[0]
        return (min if stream.status in ("joint", "before") else max)(deaths, default=math.inf)
