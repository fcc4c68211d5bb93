"""What a call's legs share: lives and their rates, interest, schedules and tables of decrements."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from xl_actuarial.core.basis.exits import Exits
from xl_actuarial.core.basis.interest import Curve, Interest
from xl_actuarial.core.basis.schedules import Schedule, ScheduleColumn
from xl_actuarial.core.basis.survival import Life
from xl_actuarial.core.rows import ZERO
from xl_actuarial.workbook.audit.call.arguments import Arguments
from xl_actuarial.workbook.audit.page import Page
from xl_actuarial.workbook.audit.schedule.decrements import Decrements
from xl_actuarial.workbook.audit.schedule.interest import Compounding, write_curve
from xl_actuarial.workbook.audit.schedule.lives import INSTANT, AuditedLife, Mortality, numbered
from xl_actuarial.workbook.audit.schedule.lookups import Lookup

_NUMBERS = {"age": 1, "age2": 2, "age3": 3}


class Basis:
    def __init__(self, arguments: Arguments) -> None:
        self.arguments = arguments
        self._lives: dict[str, AuditedLife] = {}
        self._lookups: dict[str, Lookup] = {}
        self._tables: dict[tuple[float, float], Decrements] = {}
        self._last_ages: dict[Mortality, float] = {}
        self._last_times: dict[Decrements, float] = {}

    def compounding(self, interest: Interest, elapsed: float = 0, runs_back: bool = False) -> Compounding:
        if not isinstance(interest, Curve) and interest.rate is ZERO:
            return Compounding()
        argument = self.arguments.argument_of(interest if isinstance(interest, Curve) else interest.rate)
        if not argument:
            raise self.arguments.not_covered("a rate that is not one of its arguments")
        name = self.arguments.cell(argument)
        if not isinstance(interest, Curve):
            return Compounding(name, interest.rate.item())
        origin = elapsed if interest.from_now else 0
        return Compounding(name, interest, origin, runs_back or bool(origin))

    def life(
        self, life: Life, counts_from: float, age_name: str = "", looks_back_to: float = 0
    ) -> AuditedLife:
        """Its deaths count from that time. `age_name` is for an age that is worked out from arguments."""
        if life.label in self._lives:
            return self._lives[life.label]
        number = _NUMBERS.get(life.label, len(self._lives) + 1)
        age = life.age.item() if age_name else self.arguments.meanings[life.label]
        entry = math.floor(age + INSTANT)
        given = self.arguments.meanings.get(life.label.replace("age", "table"), life.table)
        mortality = Mortality(
            numbered("life_table", number),
            "Mortality" if number == 1 else f"Mortality of life {number}",
            replace(life.table, info=given.info),
            entry,
            math.floor(age + counts_from + INSTANT),
            _rate_before(life, entry) if age + looks_back_to + INSTANT < entry else None,
        )
        if (
            life.label not in _NUMBERS
        ):  # the same life at another age shares its rates, unless they are select
            first = self._lives["age"].mortality
            mortality = first if first.rates[entry - first.first_age :] == mortality.rates else mortality
        audited = AuditedLife(age, age_name or self.arguments.cell(life.label), number, mortality)
        return self._lives.setdefault(life.label, audited)

    def lookup(self, column: ScheduleColumn, age: float, service: float = 0) -> Lookup:
        """Of the argument that has this column. A plain list of amounts is made into one by its function."""
        argument = self.arguments.argument_of(column) or column.owner
        if argument not in self._lookups:
            given = self.arguments.meanings.get(argument)
            columns = given.columns if isinstance(given, Schedule) else (column,)
            self._lookups[argument] = Lookup(argument, columns, age, service)
        return self._lookups[argument]

    def decrements(
        self,
        life: AuditedLife,
        exits: Exits,
        method: str,
        elapsed: float = 0,
        matures: float = math.inf,
        service: float | None = None,
    ) -> Decrements:
        name, lookup = (
            numbered("decrements", len(self._tables) + 1),
            self.lookup(exits.columns[0], life.age, service or 0),
        )
        table = Decrements(name, life, lookup, method, elapsed, matures, service is not None)
        return self._tables.setdefault((elapsed, matures), table)

    def need(self, time: float, lives: Sequence[AuditedLife], table: Decrements | None = None) -> None:
        """Rows read these up to that time."""
        if table:
            time = max(time, table.first_year + 1)
            self._last_times[table] = max(time, self._last_times.get(table, 0))
        for life in lives:
            self._last_ages[life.mortality] = max(life.age + time, self._last_ages.get(life.mortality, 0))

    def write(self, page: Page) -> None:
        for curve, name, argument in self.arguments.curves:
            write_curve(page, curve, name, argument)
        for lookup in self._lookups.values():
            lookup.write(page)
        for mortality, last_age in self._last_ages.items():
            mortality.write(page, last_age)
        for table, until in self._last_times.items():
            table.write(page, until)


def _rate_before(life: Life, entry_age: int) -> float:
    """Nobody dies before entering a select or generational table, or before any table's first age."""
    row = entry_age - 1 - life.table.first_age
    return float(np.nan_to_num(life.table.rates[row, 0])) if life.survival.ultimate and row >= 0 else 0.0
