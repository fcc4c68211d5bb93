"""Employees, whose benefits depend on pay and service: what each way of leaving is expected to start."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any, TypeVar

import numpy as np

from xl_actuarial.common.errors import VALUE
from xl_actuarial.core.basis.exits import Exits
from xl_actuarial.core.basis.interest import Flat, Interest
from xl_actuarial.core.basis.schedules import Form, Moment, Schedule, ScheduleColumn
from xl_actuarial.core.basis.table import MAX_AGE
from xl_actuarial.core.contract import Contract
from xl_actuarial.core.legs import Figure
from xl_actuarial.core.measures.projection import Yearly
from xl_actuarial.core.products.awards import Awards
from xl_actuarial.core.products.pensions import LUMP_SUMS, MEMBERS, PAYEES, SPOUSES, Pension
from xl_actuarial.core.rows import (
    INSTANT,
    ONE,
    ZERO,
    Floats,
    Indices,
    Mask,
    RefusedRowsError,
    constant,
    pick,
    require,
    running_totals,
    shown,
    total,
)
from xl_actuarial.core.states.service_table import ServiceTable
from xl_actuarial.core.timing import Timing

Result = TypeVar("Result")

SALARIES = "salaries"
# The years of service that each measure counts, from those to date and the time of leaving.
COUNTED: dict[str, Callable[[Floats, Floats], Floats]] = {
    "accrued": lambda service, _: service,
    "cost": lambda _, time: np.minimum(time, 1),
    "total": lambda service, time: service + time,
}
PART_OF_YEAR = {Moment.START: 0.0, Moment.SPREAD: 0.5, Moment.END: 1.0}
# Matrices by year and row then fit the processor's cache.
_BLOCK_ROWS = 4000


@dataclass(frozen=True, eq=False)
class Members(Figure):
    """An employee in each row. Matrices go by [year from now, row]."""

    pension: Pension
    service: Floats
    salary: Floats
    salary_growth: Interest | Schedule
    exits: Exits
    benefits: tuple[tuple[ScheduleColumn, Mask], ...]  # each with its causes, among death and the exits
    measure: str
    start: Floats  # the years until a deferred pension starts

    @cached_property
    def rows(self) -> int:
        terms = self.pension
        rates = (self.salary_growth, terms.interest, terms.growth, terms.revaluation)
        arrays = [each.rate for each in rates if isinstance(each, Flat)]
        arrays += [life.position for life in (terms.member, terms.spouse) if life is not None]
        arrays += [terms.guarantee, terms.fraction, terms.married, self.service, self.salary, self.start]
        return max(map(len, arrays))

    def value(self) -> Floats:
        values = np.zeros(self.rows)
        for rows, parts in self._by_block(lambda block: [each.value() for _, each in block.awards()]):
            values[rows] = sum(parts)
        return values

    def by_year(self) -> dict[str, Yearly]:
        found = dict.fromkeys(PAYEES, Yearly())
        for _, parts in self._by_block(lambda block: [(who, each.by_year()) for who, each in block.awards()]):
            for payee, yearly in parts:
                found[payee] += yearly
        return found

    def _by_block(self, work: Callable[["Members"], Result]) -> list[tuple[Indices, Result]]:
        """Rows of like ages go together, since they share most of their pensions."""
        ages = np.broadcast_to(self.pension.member.position, self.rows)
        order = np.argsort(ages.astype(np.uint8), kind="stable")
        cuts = np.arange(_BLOCK_ROWS, self.rows, _BLOCK_ROWS)
        age_begins = ages[order].searchsorted(ages[order[cuts]])
        cuts = np.where(cuts - age_begins < _BLOCK_ROWS, age_begins, cuts)
        results, refusals = [], []
        for rows in np.split(order, cuts):
            try:
                results.append((rows, work(self._take(rows))))
            except RefusedRowsError as refusal:
                refusals.append((rows, refusal))
        if not refusals:
            return results
        code, block, place = refusals[0][1].code, np.full(self.rows, -1), np.zeros(self.rows, np.intp)
        for number, (rows, each) in enumerate(refusals):
            block[rows], place[rows] = (
                np.where(each.refused & (each.code == code), number, -1),
                range(len(rows)),
            )
        raise RefusedRowsError(block >= 0, lambda row: refusals[block[row]][1].describe(place[row]), code)

    def _take(self, rows: Indices) -> "Members":
        taken: dict[str, Any] = {
            name: pick(getattr(self, name), rows) for name in ("service", "salary", "start")
        }
        if not isinstance(self.salary_growth, Schedule):
            taken["salary_growth"] = self.salary_growth.take(rows)
        return replace(self, pension=self.pension.take(rows), **taken)

    @cached_property
    def table(self) -> ServiceTable:
        return ServiceTable(self.pension.member, self.exits, self.pension.method, self.service)

    @cached_property
    def _place(self) -> Indices:
        return np.broadcast_to(self.table.place(self.pension.member, self.service), self.rows)

    @cached_property
    def _year(self) -> Floats:
        return np.arange(self.table.years_in_force.max())[:, None]

    def _by_row(self, by_entrant: Floats) -> Floats:
        return by_entrant[: len(self._year)].take(self._place, axis=1)

    def _read(self, column: ScheduleColumn, time: Floats, needed: Mask) -> Floats:
        """At the age and service that are reached at `time`."""
        keys = self.pension.member.age + time, time, self.service + time
        found = column.at(*keys)
        is_absent = np.isnan(found) & needed

        def lacking(row: int) -> str:
            at = is_absent[:, row].argmax(), row
            return column.lacks(*(np.broadcast_to(key, is_absent.shape)[at] for key in keys))

        require(np.asarray(~is_absent.any(axis=0)), lacking)
        return np.where(needed, found, 0.0)

    def _require_exits(self) -> None:
        table, member = self.table, self.pension.member
        if table.absent.any():
            exposed = {
                Moment.START: table.in_force,
                Moment.SPREAD: table.after_start,
                Moment.END: table.before_end,
            }
            for column in self.exits.columns:
                self._read(column, self._year, self._by_row(exposed[column.moment]) > 0)
        if not (table.rates[1:] == 1).any(axis=(0, 1)).all():
            year = np.arange(MAX_AGE)[:, None]
            ever = [
                (c.at(member.age + year, year, self.service + year) == 1).any(axis=0)
                for c in self.exits.columns
            ]
            require(
                np.logical_or.reduce(ever),
                lambda row: (
                    f"age {shown(member.age, row)} with service {shown(self.service, row)} meets no rate "
                    'of 1 in exits, so would work until death: put 1 under "retire (start)" for "65+", say'
                ),
                VALUE,
            )
        self._require_mortality(table.years_exposed[self._place])

    def _require_mortality(self, until: Floats) -> None:
        Contract((self.pension.member,), self.pension.interest, method=self.pension.method).require_cover(
            until
        )

    def _pay(self) -> Floats:
        """In each year."""
        if not isinstance(self.salary_growth, Schedule):
            return self.salary * np.exp(self.salary_growth.log_growth(self._year))
        is_followed = self._year + 1 < self.table.years_exposed[self._place]
        rises = self._read(self.salary_growth.columns[0], self._year, is_followed)
        return np.cumprod(
            np.vstack([np.broadcast_to(self.salary, self.rows), 1 + rises[:-1]]), axis=0, dtype=np.float64
        )

    def _expected(self, moment: Moment, pay: Floats) -> dict[Form | None, Floats]:
        """By form: the benefit of those who leave at that moment of each year, times the chance of that."""
        time = self._year + PART_OF_YEAR[moment]
        if moment is Moment.START:
            pay = np.vstack([pay[:1], pay[:-1]])
        earned = pay * COUNTED[self.measure](self.service, time)
        found: dict[Form | None, Floats] = defaultdict(lambda: ZERO)
        for column, causes in self.benefits:
            if (leaving := causes & self.table.at(moment)).any():
                chance = self._by_row(total(self.table.leaving[leaving, : len(self._year)]))
                found[column.form] = (
                    found[column.form] + chance * self._read(column, time, chance > 0) * earned
                )
        return found

    def awards(self) -> Iterator[tuple[str, Awards]]:
        """All that is paid, each with its payee."""
        self._require_exits()
        terms, pay = self.pension, self._pay()
        in_advance = Contract((), terms.interest, timing=Timing.DUE, term=ONE)
        if self.measure == SALARIES:
            yield MEMBERS, Awards(in_advance, pay * self._by_row(self.table.after_start))
            return
        deferred = np.zeros((1, self.rows))
        for moment, part in PART_OF_YEAR.items():
            expected, first = self._expected(moment, pay), constant(part)
            if Form.LUMP_SUM in expected:
                at_exit = Contract((), terms.interest, deferral=first, term=ZERO).at_maturity()
                yield (
                    LUMP_SUMS,
                    Awards(in_advance if moment is Moment.START else at_exit, expected[Form.LUMP_SUM]),
                )
            if Form.DEFERRED in expected:
                is_early = self._year + part < self.start - INSTANT
                deferred += self._kept_until_start(np.where(is_early, expected[Form.DEFERRED], 0.0), part)
                expected[Form.PENSION] = expected[Form.PENSION] + np.where(
                    is_early, 0.0, expected[Form.DEFERRED]
                )
            if Form.PENSION in expected:
                yield from self._pensions(first, expected[Form.PENSION])
            if Form.SPOUSE in expected and terms.spouse is not None:
                yield SPOUSES, self._to_spouse(terms.to_spouse(first), expected[Form.SPOUSE])
        if deferred.any():
            yield from self._pensions(np.maximum(self.start, 0), deferred)

    def _kept_until_start(self, expected: Floats, part: float) -> Floats:
        """Revalued to the start, for those who live until then."""
        terms, time, start = self.pension, self._year + part, np.maximum(self.start, 0)
        self._require_mortality(np.where(expected.any(axis=0), start, 0))
        alive = partial(terms.member.survivors, method=terms.method)
        kept = np.exp(terms.revaluation.log_growth(start) - terms.revaluation.log_growth(time)) * alive(start)
        summed: Floats = running_totals(np.where(expected == 0, 0.0, expected * kept / alive(time)), 0)[-1]
        return summed

    def _pensions(self, first: Floats, expected: Floats) -> Iterator[tuple[str, Awards]]:
        terms = self.pension
        yield MEMBERS, Awards(terms.to_member(first), expected)
        if terms.spouse is not None:
            yield SPOUSES, self._to_spouse(terms.after_member(first), expected * terms.fraction)

    def _to_spouse(self, unit: Contract, expected: Floats) -> Awards:
        return Awards(unit, expected * self.pension.married, to_spouse=True)
