"""Survival as native formulas: each life's rates on the sheet, and the columns that look them up."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import takewhile

from xl_actuarial.core.basis.table import MortalityTable
from xl_actuarial.workbook.audit.page import GENERAL, YEARS, Page, PageColumn, Row, Style

# Times this close count as equal. The formulas spell it out, so that a reviewer sees it.
INSTANT = 1e-9

# The share of those alive on a birthday who are still alive a part `s` of the year later.
_AT_ONCE = "IF({q}=1,IF({s}>1E-9,0,1),"
WITHIN_YEAR = {
    "udd": "(1-{s}*{q})",
    "woolhouse": "(1-{s}*{q})",
    "constant_force": _AT_ONCE + "(1-{q})^{s})",
    "balducci": _AT_ONCE + "(1-{q})/(1-(1-{s})*{q}))",
}
# The force of mortality then. Under the last two, a rate of 1 has taken everyone at the start of its year.
FORCES = {
    "udd": "{q}/(1-{s}*{q})",
    "constant_force": "IF({q}=1,0,-LN(1-{q}))",
    "balducci": "IF({q}=1,0,{q}/(1-(1-{s})*{q}))",
}


@dataclass(frozen=True, eq=False)
class Mortality:
    """The rates that a life entering at `entry_age` meets, which the sheet calls `name`."""

    name: str
    title: str
    table: MortalityTable
    entry_age: int
    counts_from: int  # the age before which a missing rate does not matter
    year_before: float | None = None  # the rate for the age before entry, where Woolhouse looks back to it

    @cached_property
    def _row(self) -> list[float]:
        row = self.entry_age - self.table.first_age
        return self.table.rates[row].tolist() if 0 <= row < len(self.table.rates) else []

    @cached_property
    def _years_skipped(self) -> int:
        past = self._row[: self.counts_from - self.entry_age]
        return max((year + 1 for year, rate in enumerate(past) if math.isnan(rate)), default=0)

    @property
    def first_age(self) -> int:
        return self.entry_age + self._years_skipped - (self.year_before is not None)

    @cached_property
    def given_rates(self) -> list[float]:
        """From `first_age` up to the next that is missing."""
        before = [] if self.year_before is None else [self.year_before]
        return [*before, *takewhile(math.isfinite, self._row[self._years_skipped :])]

    @cached_property
    def rates(self) -> list[float]:
        """The given rates, closed with a 1. The add-in has refused any value for which that would matter."""
        return self.given_rates if self.given_rates[-1:] == [1] else [*self.given_rates, 1.0]

    def write(self, page: Page, last_age: float) -> None:
        """The table's source, and its rates up to `last_age`."""
        page.heading(self.title)
        for label, fact in {"name": self.table.name, **dict(self.table.info)}.items():
            page.fact(label, fact if isinstance(fact, str) else f"{fact:.15g}")
        page.prose(
            f"The rates that a life entering at age {self.entry_age} meets year by year, after any "
            "selection, improvement and adjustment. lx is the share still alive."
        )
        rates = self.rates[: max(1, math.ceil(last_age - INSTANT) - self.first_age)]
        rows: list[Row] = [{"age": self.first_age + year, "q": q} for year, q in enumerate(rates)]
        rows.append({"age": self.first_age + len(rates)})
        rows[0]["alive"] = 1
        columns = [
            PageColumn("age", "age", "", GENERAL),
            PageColumn("q", "qx", style=Style.LIVE),
            PageColumn("alive", "lx", "={alive[1]}*(1-{q[1]})"),
        ]
        block = page.table(columns, rows)
        page.name(self.name, block.cells("age", "alive"))
        if rates[-1] == 1:
            page.fix_at_one(block, "q", len(rates) - 1)
            page.conditions.append(f"{block.cell('alive', -1)}=0")
            if len(rates) > len(self.given_rates):
                page.prose(
                    f"The table has no rate for age {self.first_age + len(rates) - 1}. It is closed there: "
                    "whoever survives its last rate dies in that year."
                )


@dataclass(frozen=True)
class AuditedLife:
    age: float
    age_name: str
    number: int  # from 1
    mortality: Mortality

    def named(self, word: str) -> str:
        return numbered(word, self.number)

    @property
    def dead_by(self) -> float:
        return self.mortality.first_age + len(self.mortality.rates) - self.age


def numbered(word: str, number: int) -> str:
    """As a defined name; age2 would be a cell's address."""
    return word if number == 1 else f"{word}_{number}"


def life_columns(
    lives: Sequence[AuditedLife], method: str, whole_ages: bool, base: str = "", title: str = "survival"
) -> list[PageColumn]:
    """Each life's age and lx at {time}; with a `base`, divided by the lx of that name."""
    columns = []
    for life in lives:
        label = f" {life.number}" if lives[1:] or life.number > 1 else ""
        age, part, q = (f"{key}{life.number}" for key in ("age", "part", "q"))
        exact_age, table = life.age_name + "+{time}", life.mortality.name
        alive = f"=VLOOKUP({{{age}}},{table},3)"
        if whole_ages:
            columns.append(PageColumn(age, f"age{label}", f"=INT({exact_age}+1E-9)", GENERAL))
        else:
            columns += [
                PageColumn(age, f"whole age{label}", f"=INT({exact_age}+1E-9)", GENERAL),
                PageColumn(part, f"part of year{label}", f"=MAX(0,{exact_age}-{{{age}}})", YEARS),
                PageColumn(q, f"qx{label}", f"=VLOOKUP({{{age}}},{table},2)"),
            ]
            alive += "*" + WITHIN_YEAR[method].format(s=f"{{{part}}}", q=f"{{{q}}}")
        alive += f"/{life.named(base)}" if base else ""
        columns.append(PageColumn(f"alive{life.number}", title + label, alive))
    return columns


def status_formula(lives: Sequence[AuditedLife], status: str, fraction: str, in_payment: str) -> str:
    """The share of a payment that is expected to be made, from the lives' survival columns."""
    alive, share = [f"{{alive{life.number}}}" for life in lives], f"{fraction}*" if fraction else ""
    if status == "reversionary":
        return f"{share}{alive[1]}*(1-{alive[0]})" if alive[1:] else "0"
    if len(alive) < 2:
        return alive[0] if alive else "1"
    if status == "survivor":
        return f"{alive[0]}+{share}{alive[1]}*({in_payment}-{alive[0]})"
    if status == "reducing":
        return "{0}*{1}+{2}({0}*(1-{1})+{1}*(1-{0}))".format(*alive, share)
    if status == "last":
        return "1-" + "*".join(f"(1-{life})" for life in alive)
    return "*".join(alive)
