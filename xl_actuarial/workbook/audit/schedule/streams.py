"""One leg as an audit sees it: plain numbers to decide the rows, and the sheet's names for its formulas."""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

from xl_actuarial.workbook.audit.schedule.decrements import Decrements
from xl_actuarial.workbook.audit.schedule.interest import Compounding
from xl_actuarial.workbook.audit.schedule.lives import AuditedLife


class Names(NamedTuple):
    """How formulas refer to a stream's fields."""

    term: str = ""
    deferral: str = ""
    guarantee: str = ""
    elapsed: str = ""
    frequency: str = ""
    fraction: str = ""  # empty for all of it


@dataclass(frozen=True)
class Stream:
    """Payments whose total gets the defined name `name`. Times are years from issue."""

    kind: Literal["annuity", "insurance", "endowment"]
    name: str
    title: str
    lives: tuple[AuditedLife, ...]
    method: str
    interest: Compounding
    timing: str
    frequency: int
    names: Names
    term: float = math.inf
    deferral: float = 0  # negative if the periods began before issue
    deferral_deaths: bool = True
    status: str = "joint"  # or "reducing", for "last" with a fraction
    elapsed: float = 0
    guarantee: float = 0
    amount: str = ""  # a formula of {year}; empty for a level 1
    decrements: Decrements | None = None  # where there are other ways to leave than death
    causes: tuple[int, ...] = ()  # those of them that an insurance pays on
    listed: tuple[tuple[float, float], ...] = ()  # times and amounts, in place of periods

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
    def opening_name(self) -> str:
        return self.names.deferral if self.deferral > self.elapsed else self.names.elapsed or "0"

    @property
    def deaths_from(self) -> float:
        return self.elapsed if self.deferral_deaths else self.opening

    @property
    def is_ordered(self) -> bool:
        """Whether a claim depends on which life dies first."""
        return self.status in ("before", "after")

    @property
    def is_integrated(self) -> bool:
        return self.timing == "continuous" or self.is_ordered

    @property
    def fails_by(self) -> float:
        """When nothing more can depend on anyone's being alive."""
        if self.decrements:
            return self.decrements.empty_by
        deaths = [life.dead_by for life in self.lives]
        if self.status == "reversionary":
            return deaths[1] if deaths[1:] else 0
        if self.status == "after":
            return deaths[0]
        return (min if self.status in ("joint", "before") else max)(deaths, default=math.inf)
