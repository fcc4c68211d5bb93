"""An employee's value: for each benefit, every way of leaving with its chance, its amount and its worth."""

from dataclasses import dataclass, fields

import numpy as np

from xl_actuarial.core.basis.schedules import Form, Moment, Schedule, ScheduleColumn
from xl_actuarial.core.products.members import Members
from xl_actuarial.workbook.audit.call.basis import Basis
from xl_actuarial.workbook.audit.page import (
    GENERAL,
    MONEY,
    PERCENT,
    YEARS,
    Native,
    Page,
    PageColumn,
    Row,
)
from xl_actuarial.workbook.audit.schedule.in_force import MOMENTS
from xl_actuarial.workbook.audit.schedule.lives import INSTANT, AuditedLife
from xl_actuarial.workbook.audit.schedule.payments import Layout, write_total
from xl_actuarial.workbook.audit.schedule.pension_factors import PensionFactors
from xl_actuarial.workbook.audit.schedule.streams import Names, Stream

# All that is laid out, of the employee and of the pension. Anything else is refused.
_FIELDS = {"pension", "service", "salary", "salary_growth", "exits", "benefits", "measure", "start"}
_FIELDS |= {"member", "spouse", "interest", "timing", "frequency", "method", "growth", "revaluation"}
_FIELDS |= {"guarantee", "fraction", "married"}

_COUNTED = {"accrued": "service", "cost": "MIN({time},1)", "total": "service+{time}", "salaries": ""}
_PART_OF_YEAR = {Moment.START: 0.0, Moment.SPREAD: 0.5, Moment.END: 1.0}
_START = "years_to_start"
_NOTE = (
    "One row for each moment of leaving. Deaths and spread exits leave at mid-year, and an exit at a year's "
    "start has the pay of the year before. The benefit is pay × years counted × share. "
)
_FORMS = {
    Form.LUMP_SUM: "It is paid at once.",
    Form.PENSION: "It is a yearly pension from then.",
    Form.DEFERRED: "It is a yearly pension, revalued until it starts, for those who live until then.",
    Form.SPOUSE: "It is the spouse's own yearly pension from then.",
}
_YEAR = PageColumn("year", "whole years gone", "", GENERAL)


@dataclass(frozen=True)
class _Total:
    name: str
    title: str
    layout: Layout
    rows: list[Row]

    def write(self, page: Page) -> None:
        if self.rows:
            write_total(page, self.name, self.title, self.layout, self.rows)
        else:
            page.heading(self.title)
            page.field("Total", 0, "Nobody could be paid it.", self.name)


class Employee:
    """`value` is the sum of the `sections`."""

    def __init__(self, basis: Basis, members: Members) -> None:
        self._basis, self._members, self._cell = basis, members, basis.arguments.cell
        terms = members.pension
        unknown = [each.name for each in (*fields(members), *fields(terms)) if each.name not in _FIELDS]
        unknown += [f'measure "{members.measure}"'] * (members.measure not in _COUNTED)
        unknown += [f'"{column.header}"' for column, _ in members.benefits if column.form not in _FORMS]
        if unknown:
            raise basis.arguments.not_covered(", ".join(unknown))
        self._life, self._service = basis.life(terms.member, 0), members.service.item()
        self._interest = basis.compounding(terms.interest)
        self._table = basis.decrements(self._life, members.exits, terms.method.word, service=self._service)
        basis.need(self._table.empty_by, [self._life], self._table)
        self._pay = self._pay_columns()
        self.steps: dict[str, str] = {}
        self._factors: PensionFactors | None = None
        if members.measure == "salaries":
            self.sections = [self._salaries()]
        else:
            paid = [(column, np.flatnonzero(causes).tolist()) for column, causes in members.benefits]
            self._factors = self._pension_factors(paid)
            self.sections = [self._benefit(number, *each) for number, each in enumerate(paid, 1)]
        self.value = "+".join(section.name for section in self.sections)

    @property
    def row_count(self) -> int:
        return sum(len(each.rows) for each in self._factors.payments) if self._factors else 0

    def write_pay(self, page: Page) -> None:
        page.heading("Pay", "Each year's pay, and its rise at that year's end.")
        rows: list[Row] = [{"year": year} for year in range(self._table.empty_by)]
        rows[0]["pay"] = Native("=salary")
        page.name("pay", page.table(self._pay, rows).cells("year", "pay"))

    def write_pensions(self, page: Page) -> None:
        if self._factors:
            self._factors.write(page)

    def _read(self, column: ScheduleColumn, time: str) -> str:
        lookup = self._basis.lookup(column, self._life.age, self._service)
        return lookup.formula(column, f"INT(age+{time}+1E-9)", "{year}", f"INT(service+{time}+1E-9)")

    def _pay_columns(self) -> list[PageColumn]:
        self._cell("salary")
        if isinstance(growth := self._members.salary_growth, Schedule):
            rise = self._read(growth.columns[0], "{year}")
        else:
            rises = self._basis.compounding(growth)
            rise = rises.name if isinstance(rises.rate, float) else rises.rise("{year}", "{year}+1") + "-1"
        pay = PageColumn("pay", "pay", "={pay[1]}*(1+{rise[1]})", MONEY)
        return [_YEAR, PageColumn("rise", "rise", f"={rise}", PERCENT), pay]

    def _salaries(self) -> _Total:
        columns = [
            _YEAR,
            PageColumn("pay", "pay", "=VLOOKUP({year},pay,3)", MONEY),
            PageColumn("chance", "in force", f"={self._table.look_up('after_start', '{year}')}"),
            PageColumn("discount", "discount", f"={self._interest.discount('{year}')}"),
            PageColumn("value", "present value", "={pay}*{chance}*{discount}", MONEY),
        ]
        note = "Each year's pay counts at its start, after the exits then."
        return _Total(
            "salaries",
            "Future pay",
            (note, columns),
            [{"year": year} for year in range(self._table.empty_by)],
        )

    def _exits(self, causes: list[int]) -> list[tuple[int, Moment, list[int]]]:
        """Each year and moment at which any of the causes can take someone, with those that can."""
        table, last = self._table, self._table.empty_by - 1
        rates = [0, *table.exit_rates(last)]
        ends_at_start = any(rates[cause] == 1 for cause in table.causes(Moment.START))
        return [
            (year, moment, leaving)
            for year in range(last + 1)
            for moment in Moment
            if (leaving := [cause for cause in table.causes(moment) if cause in causes])
            and not (year == last and ends_at_start and moment is not Moment.START)
        ]

    def _pension_factors(self, paid: list[tuple[ScheduleColumn, list[int]]]) -> PensionFactors | None:
        terms = self._members.pension
        starts: dict[float, str] = {}
        for column, causes in paid:
            if column.form is Form.LUMP_SUM or (column.form is Form.SPOUSE and terms.spouse is None):
                continue
            times = [year + _PART_OF_YEAR[moment] for year, moment, _ in self._exits(causes)]
            starts |= {time: f"{time:g}" for time in times}
            if column.form is Form.DEFERRED:
                self.steps[_START] = f"{self._cell('start_age')}-age"
                if (start := self._members.start.item()) > 0:
                    starts.setdefault(start, _START)
        if not starts:
            return None
        growth = self._basis.compounding(terms.growth)
        unit = Stream(
            *("annuity", "", "", (self._life, *self._spouse()), terms.method.word, self._interest),
            *(terms.timing.word, terms.frequency, Names(frequency="frequency")),
            status="last",
            guarantee=terms.guarantee.item(),
            amount=growth.index("{anniversary}"),
        )
        factors = PensionFactors(unit, starts)
        self._basis.need(max(each.last_time for each in factors.payments), unit.lives)
        return factors

    def _spouse(self) -> list[AuditedLife]:
        """Whose deaths count from each pension's start, so that the table may begin at a later age."""
        if (spouse := self._members.pension.spouse) is None:
            return []
        rates = spouse.table.rates[min(int(spouse.position.item() + INSTANT), len(spouse.table.rates) - 1)]
        return [self._basis.life(spouse, float(np.isfinite(rates).argmax()))]

    def _benefit(self, number: int, column: ScheduleColumn, causes: list[int]) -> _Total:
        assert column.form
        name, title = f"benefit_{number}", f"Benefit {number}: {column.header}"
        rows: list[Row] = [
            {
                "year": year,
                "moment": MOMENTS[moment],
                "time": Native(f"={{year}}+{_PART_OF_YEAR[moment]:g}".removesuffix("+0")),
                "chance": Native(f"={self._table.leaving(leaving, '{year}')}"),
                "pay": Native(f"=VLOOKUP({'MAX({year}-1,0)' if moment is Moment.START else '{year}'},pay,3)"),
            }
            for year, moment, leaving in self._exits(causes)
        ]
        if not rows or (column.form is Form.SPOUSE and self._members.pension.spouse is None):
            return _Total(name, title, ("", []), [])
        columns = [
            _YEAR,
            PageColumn("moment", "leaving"),
            PageColumn("time", "time", "", YEARS),
            PageColumn("chance", "chance"),
            PageColumn("pay", "pay", "", MONEY),
            PageColumn("counted", "years counted", f"={_COUNTED[self._members.measure]}", YEARS),
            PageColumn("share", "share", f"={self._read(column, '{time}')}"),
            PageColumn("expected", "chance × benefit", "={chance}*{pay}*{counted}*{share}", MONEY),
            *self._worth(column.form),
        ]
        return _Total(name, title, (_NOTE + _FORMS[column.form], columns), rows)

    def _worth(self, form: Form) -> list[PageColumn]:
        """From the column `expected` to the column `value`."""
        if form is Form.LUMP_SUM:
            discount = PageColumn("discount", "discount", f"={self._interest.discount('{time}')}")
            return [discount, PageColumn("value", "present value", "={expected}*{discount}", MONEY)]
        assert self._factors
        factor, columns, start, expected = self._factors.look_up, [], "{time}", "{expected}"
        if form is Form.DEFERRED:
            start, expected = "{start}", "{expected}*{revalued}*{kept}"
            revalued = self._basis.compounding(self._members.pension.revaluation).rise("{time}", start)
            kept = f"=IF({{chance}}=0,0,{factor('alive1', start)}/{factor('alive1', '{time}')})"
            columns = [
                PageColumn("start", "starts at", f"=MAX({{time}},{_START})", YEARS),
                PageColumn("revalued", "revaluation", f"={revalued}"),
                PageColumn("kept", "survival until then", kept),
            ]
        payees = [("member", "to the member", expected)]
        if form is Form.SPOUSE:
            payees = [("own", "to the spouse", f"{expected}*{self._cell('married')}")]
        elif self._members.pension.spouse:
            payees.append(
                ("after", "to the spouse", f"{expected}*{self._cell('married')}*{self._cell('fraction')}")
            )
        columns += [
            PageColumn(key, f"1 a year {title}", f"={factor(key, start)}") for key, title, _ in payees
        ]
        value = "+".join(f"IF({amount}=0,0,{amount}*{{{key}}})" for key, _, amount in payees)
        return [*columns, PageColumn("value", "present value", f"={value}", MONEY)]
