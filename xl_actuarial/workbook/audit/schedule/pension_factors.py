"""What a pension of 1 a year is worth now, from each time at which an employee's could start.

Pensions that start whole years apart share their payment dates, so one list of payments serves them all.
"""

import math
from collections.abc import Mapping
from dataclasses import replace

from xl_actuarial.workbook.audit.page import YEARS, Native, Page, PageColumn, Row, position
from xl_actuarial.workbook.audit.schedule.integration import write_rule
from xl_actuarial.workbook.audit.schedule.lives import INSTANT, life_columns, numbered
from xl_actuarial.workbook.audit.schedule.payments import FLOW_NOTE, Payments
from xl_actuarial.workbook.audit.schedule.streams import Stream

_NAME = "pension_factors"
_NOTE = (
    "The value now of 1 a year from each start, for lives who reach it. Each adds up the pension payments "
    "further down from that start on, and divides by lx and by the index then. The member's guaranteed "
    "payments count in full."
)
_SPOUSE_NOTE = (
    " A spouse is paid after the member, once any guarantee is over, or else has a pension of their own."
)
_TITLES = {"member": "to the member", "after": "to the spouse after the member", "own": "the spouse's own"}


class PensionFactors:
    """`unit` has the pension's terms, with an index at {anniversary} as its amount.

    `starts` has a formula for each time.
    """

    def __init__(self, unit: Stream, starts: Mapping[float, str]) -> None:
        self._unit, self._starts = unit, dict(sorted(starts.items()))
        groups: list[list[float]] = []
        for time in self._starts:
            fitting = (group for group in groups if abs(math.remainder(time - group[0], 1)) < INSTANT)
            if group := next(fitting, None):
                group.append(time)
            else:
                groups.append([time])
        self.payments = [self._payments(number, times) for number, times in enumerate(groups, 1)]
        self._rows = sorted(
            (time, each.name) for each, times in zip(self.payments, groups, strict=True) for time in times
        )
        self._keys = list(_TITLES)[: 3 if unit.lives[1:] else 1]
        self._columns = [
            PageColumn("time", "starts at", "", YEARS),
            *life_columns(unit.lives, unit.method, False, title="lx"),
            PageColumn("index", "index of rises", f"={unit.amount.replace('{anniversary}', '{time}') or 1}"),
            *(PageColumn(key, _TITLES[key]) for key in self._keys),
        ]

    def look_up(self, key: str, time: str) -> str:
        """member, after, own or alive1."""
        return f"VLOOKUP({time}+1E-9,{_NAME},{position(self._columns, key)})"

    def _payments(self, number: int, times: list[float]) -> "_SharedPayments":
        unit, first = self._unit, self._starts[times[0]]
        stream = replace(
            unit,
            name=numbered("payments", number),
            title=f"Pension payments, for starts at {times[0]:.10g}"
            + " and whole years later" * len(times[1:2]),
            deferral=times[0],
            guarantee=round(times[-1] - times[0]) + unit.guarantee,
            names=unit.names._replace(deferral=first),
            amount=unit.amount.replace("{anniversary}", f"({first}+{{year}})"),
        )
        return _SharedPayments(stream)

    def write(self, page: Page) -> None:
        page.heading("Pensions of 1 a year", _NOTE + _SPOUSE_NOTE * len(self._unit.lives[1:]))
        rows: list[Row] = [
            {"time": Native(f"={self._starts[time]}"), **_without_rates(self._unit, time), **self._sums(name)}
            for time, name in self._rows
        ]
        page.name(_NAME, page.table(self._columns, rows).cells("time", self._keys[-1]))
        for each in self.payments:
            each.write(page)

    def _sums(self, name: str) -> Row:
        started, free = f"{name}_from>{{time}}-1E-9", f"{name}_from>{{time}}+guarantee-1E-9"

        def total(since: str, key: str) -> str:
            return f"SUMPRODUCT(({since})*{name}_{key})"

        member = f"{total(free, 'member')}/{{alive1}}"
        if self._unit.guarantee:
            member = f"(SUMPRODUCT(({started})*(1-({free}))*{name}_certain)+{member})"
        after = f"({total(free, 'spouse')}-{total(free, 'both')}/{{alive1}})/{{alive2}}"
        sums = {
            "member": ("{alive1}>0", member),
            "after": ("AND({alive1}>0,{alive2}>0)", after),
            "own": ("{alive2}>0", f"{total(started, 'spouse')}/{{alive2}}"),
        }
        return {key: Native('=IF({},{}/{{index}},"nobody")'.format(*sums[key])) for key in self._keys}


class _SharedPayments(Payments):
    """With no total: its columns are named, and summed from each start."""

    def _base(self) -> str:
        return ""

    def write(self, page: Page) -> None:
        stream = self.stream
        if self.continuous:
            write_rule(page)
        values = [
            PageColumn("certain", "payment × discount", "={payment}*{discount}"),
            PageColumn("member", "× the member's lx", "={certain}*{alive1}"),
            PageColumn("spouse", "× the spouse's lx", "={certain}*{alive2}"),
            PageColumn("both", "× both", "={member}*{alive2}"),
        ][: 2 * len(stream.lives)]
        columns = [
            *self._times("={start}" if stream.timing == "due" else "={end}"),
            *life_columns(stream.lives, stream.method, self.whole_ages, title="lx"),
            self._discount(),
            self._instalment(),
            *values,
        ]
        note = FLOW_NOTE if self.continuous else "One row for each payment. Times are years from now."
        page.heading(self.title, note)
        nothing: Row = {"start": stream.deferral, "end": stream.deferral, "period": 1, "point": 1}
        rows = [row | _without_rates(stream, self._begins(row)) for row in self.rows] or [nothing]
        block = page.table(columns, rows)
        page.name(f"{self.name}_from", block.cells("start"))
        for column in values:
            page.name(f"{self.name}_{column.key}", block.cells(column.key))

    def _begins(self, row: Row) -> float:
        place = row["start" if self.continuous else "period"]
        assert isinstance(place, int | float)
        return place if self.continuous else self.stream.deferral + (place - 1) / self.stream.frequency


def _without_rates(stream: Stream, time: float) -> Row:
    """A spouse who is too young for their table cannot be paid yet."""
    is_young = any(life.age + time + INSTANT < life.mortality.first_age for life in stream.lives[1:])
    return {"q2": None, "alive2": 0} if is_young else {}
