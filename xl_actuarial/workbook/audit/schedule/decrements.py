"""A multiple-decrement table in native formulas: who is still in force each year, and how the others left."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from xl_actuarial.core.basis.schedules import Moment
from xl_actuarial.workbook.audit.page import GENERAL, Native, Page, PageColumn, Row, position
from xl_actuarial.workbook.audit.schedule.integration import write_rule
from xl_actuarial.workbook.audit.schedule.lives import INSTANT, WITHIN_YEAR, AuditedLife
from xl_actuarial.workbook.audit.schedule.lookups import Lookup

_NOTE = (
    "From 1 in force now. A year runs in this order: the exits at its start, then death and the exits that "
    "are spread over it, then the exits at its end. "
)
_SPREADING = {
    "udd": "Each spread cause is uniform in its own table, so it takes its rate times the mean share that "
    "the others leave over the year.",
    "constant_force": "Spread causes share the year's exits in the ratio of their forces.",
}
# A yearly rate `q`, for what is left of its year after a part `s`.
_REMAINING = {"udd": "{q}*(1-{s})/(1-{s}*{q})", "constant_force": "1-(1-{q})^(1-{s})"}


@dataclass(frozen=True, eq=False)
class Decrements:
    """Causes are numbered: 0 is death, and the columns of `exits` follow."""

    name: str
    life: AuditedLife
    exits: Lookup
    method: str
    elapsed: float = 0
    matures: float = math.inf  # there are no (end) exits in the year before
    has_service: bool = False  # besides the years since issue

    @property
    def first_year(self) -> int:
        return math.floor(self.elapsed + INSTANT)

    @property
    def is_begun(self) -> bool:
        """Whether part of the first year is past."""
        return self.elapsed - self.first_year > INSTANT

    @cached_property
    def headers(self) -> list[str]:
        return ["death", *(column.header for column in self.exits.columns)]

    def causes(self, moment: Moment) -> list[int]:
        moments = [Moment.SPREAD, *(column.moment for column in self.exits.columns)]
        return [cause for cause, each in enumerate(moments) if each is moment]

    def _spared(self, year: int) -> list[int]:
        """The causes that take nobody in that year, whatever their rates."""
        is_past, is_last = year == self.first_year and self.is_begun, year + 1 == self.matures
        return self.causes(Moment.START) * is_past + self.causes(Moment.END) * is_last

    def exit_rates(self, year: int) -> list[float]:
        columns, spared = enumerate(self.exits.columns, 1), self._spared(year)
        return [self.exits.number(column, year) for cause, column in columns if cause not in spared]

    @cached_property
    def empty_by(self) -> int:
        dead_by = round(self.life.dead_by)
        return next(
            (year + 1 for year in range(self.first_year, dead_by) if 1 in self.exit_rates(year)), dead_by
        )

    def look_up(self, key: str, year: str) -> str:
        """A column's key, or after_start or before_end."""
        if key == "after_start" and not self.causes(Moment.START):
            key = "opening"
        if key == "before_end" and not self.causes(Moment.END):
            key = "closing"
        return f"VLOOKUP({year},{self.name},{position(self._columns, key)})"

    def leaving(self, causes: Iterable[int], year: str) -> str:
        return "+".join(self.look_up(f"leave{cause}", year) for cause in causes)

    def within_year(self, time: str, year: str) -> list[PageColumn]:
        """Columns that end with the `chance` of being in force at `time`, between the start and end exits."""
        start = f"MAX({year},elapsed)" if self.is_begun else year
        part = f"({time}-{start})/({year}+1-{start})" if self.is_begun else f"{time}-{start}"
        causes = self.causes(Moment.SPREAD)
        kept = (WITHIN_YEAR[self.method].format(s="{part}", q=f"{{rate{cause}}}") for cause in causes)
        return [
            PageColumn("part", "part of year", f"=MAX(0,{part})"),
            *(
                PageColumn(f"rate{c}", f"rate: {self.headers[c]}", f"={self.look_up(f'rate{c}', year)}")
                for c in causes
            ),
            PageColumn("chance", "in force", f"={self.look_up('after_start', year)}*{'*'.join(kept)}"),
        ]

    def write(self, page: Page, until: float) -> None:
        """The years that begin before the time `until`."""
        if self.method == "udd" and self.causes(Moment.SPREAD)[3:]:
            write_rule(page)
        years = range(
            self.first_year, max(self.first_year + 1, min(self.empty_by, math.ceil(until - INSTANT)))
        )
        rows: list[Row] = [{"year": year} | {f"rate{c}": 0 for c in self._spared(year)} for year in years]
        rows[0]["opening"] = 1
        note = _NOTE + _SPREADING[self.method]
        if self.is_begun:
            note += " The first row's rates are for what is left of that year."
            for cause in self.causes(Moment.SPREAD):
                left = _REMAINING[self.method].format(q=self._rate(cause), s="(elapsed-{year})")
                rows[0][f"rate{cause}"] = Native(f"={left}")
        if self.causes(Moment.END) and self.matures - 1 in years:
            note += " A policy that matures has no exits at the end of its last year."
        page.heading("Table of decrements", note)
        block = page.table(self._columns, rows)
        page.name(self.name, block.cells("year", "closing"))
        if 1 in self.exit_rates(years[-1]):
            page.conditions.append(f"{block.cell('closing', -1)}=0")

    def _rate(self, cause: int) -> str:
        if cause == 0:
            return f"VLOOKUP({{age}},{self.life.mortality.name},2)"
        service = "{service}" if self.has_service else "{year}"
        return self.exits.formula(self.exits.columns[cause - 1], "{age}", "{year}", service)

    @cached_property
    def _columns(self) -> list[PageColumn]:
        columns = [
            PageColumn("year", "whole years gone", "", GENERAL),
            PageColumn("age", "age", f"=INT({self.life.age_name}+{{year}}+1E-9)", GENERAL),
            *[PageColumn("service", "service", "=INT(service+{year}+1E-9)", GENERAL)] * self.has_service,
            *(
                PageColumn(f"rate{cause}", f"rate: {header}", f"={self._rate(cause)}")
                for cause, header in enumerate(self.headers)
            ),
            PageColumn("opening", "in force at the start", "={closing[1]}"),
        ]
        stages = {
            Moment.START: ("after_start", "after the start's exits"),
            Moment.SPREAD: ("before_end", "before the end's exits"),
            Moment.END: ("closing", "in force at the end"),
        }
        for moment in Moment:
            causes, exposed = self.causes(moment), f"{{{columns[-1].key}}}"
            for at, cause in enumerate(causes):
                in_turn = _staying(causes[:at]) + f"*{{rate{cause}}}"
                share = f"*{self._share(cause, causes)}" if moment is Moment.SPREAD else in_turn
                columns.append(
                    PageColumn(f"leave{cause}", f"leaving: {self.headers[cause]}", f"={exposed}{share}")
                )
            if causes:
                is_last = moment is Moment.SPREAD and not self.causes(Moment.END)
                columns.append(
                    PageColumn(*stages[Moment.END if is_last else moment], f"={exposed}{_staying(causes)}")
                )
        return columns

    def _share(self, cause: int, causes: Sequence[int]) -> str:
        """The chance of leaving by one of the spread causes, when all compete."""
        own, others = f"{{rate{cause}}}", [f"{{rate{each}}}" for each in causes if each != cause]
        if not others:
            return own
        if self.method == "constant_force":
            kept, certain = _staying(causes)[1:], "+".join(f"({rate}=1)" for rate in (own, *others))
            by_force = f"IF({kept}=1,0,(1-{kept})*LN(1-{own})/LN({kept}))"
            return f"IF({certain}>0,IF({own}=1,1/({certain}),0),{by_force})"
        if not others[1:]:
            return f"{own}*(1-{others[0]}/2)"
        if not others[2:]:
            return "{0}*(1-({1}+{2})/2+{1}*{2}/3)".format(own, *others)
        return f"{own}*SUMPRODUCT(weights{''.join(f'*(1-places*{rate})' for rate in others)})"


def _staying(causes: Sequence[int]) -> str:
    return "".join(f"*(1-{{rate{cause}}})" for cause in causes)
