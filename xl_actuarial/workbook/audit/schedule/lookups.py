"""The user's schedules, such as exits and amounts: their rows on the sheet, and formulas that read them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xl_actuarial.core.basis.schedules import Key, ScheduleColumn
from xl_actuarial.core.basis.table import MAX_AGE
from xl_actuarial.workbook.audit.page import GENERAL, Page, PageColumn, Row, Style
from xl_actuarial.workbook.audit.schedule.lives import INSTANT, numbered


@dataclass(frozen=True)
class _Listed:
    """A column's numbers by one key from 0. NaN is absent, and the last runs on."""

    column: ScheduleColumn
    key: Key | None
    numbers: Sequence[float]

    def at(self, key: float) -> float:
        return self.numbers[min(math.floor(key + INSTANT), len(self.numbers) - 1)]

    @property
    def first_number(self) -> int:
        """What the sheet calls key 0."""
        return self.column.first_year if self.key in (Key.YEAR, None) else 0


class Lookup:
    """The columns of one argument, for a life who starts at that age and service."""

    def __init__(
        self, argument: str, columns: Sequence[ScheduleColumn], age: float = 0, service: float = 0
    ) -> None:
        self.argument, self.columns = argument, columns
        self._firsts = {Key.AGE: age, Key.YEAR: 0, Key.SERVICE: service, None: 0}
        self._listed = {column: self._list(column, age) for column in columns}
        groups: dict[tuple[Key | None, int], list[_Listed]] = {}
        for each in self._listed.values():
            groups.setdefault((each.key, each.first_number), []).append(each)
        self._tables = {numbered(f"{argument}_given", n): each for n, each in enumerate(groups.values(), 1)}

    @staticmethod
    def _list(column: ScheduleColumn, age: float) -> _Listed:
        if column.select is None:
            return _Listed(column, column.key, column.values.tolist())
        years = np.arange(MAX_AGE + 2)
        return _Listed(column, Key.YEAR, column.at(age + years, years).tolist())

    def number(self, column: ScheduleColumn, year: int) -> float:
        """As it stands now, that many years after the start. It only decides which rows are needed."""
        keys, listed = (
            {key: first + year + INSTANT for key, first in self._firsts.items()},
            self._listed[column],
        )
        is_in_bands = all(band.low <= math.floor(keys[band.key]) <= band.high for band in column.bands)
        found = listed.at(keys[listed.key])
        return found if is_in_bands and not math.isnan(found) else 0.0

    def formula(self, column: ScheduleColumn, age: str, year: str, service: str) -> str:
        """From formulas for the age, the years since the start and the years of service, all whole."""
        listed = self._listed[column]
        keys = {Key.AGE: age, Key.YEAR: year, Key.SERVICE: service}
        name, table = next(
            (name, each) for name, each in self._tables.items() if any(listed is e for e in each)
        )
        place = next(at for at, each in enumerate(table, 2) if each is listed)
        key = keys[listed.key or Key.YEAR] + f"+{listed.first_number}" * bool(listed.first_number)
        found = f"VLOOKUP({key},{name},{place})"
        for band in column.bands:
            is_inside = f"{keys[band.key]}>={band.low}"
            if band.high < math.inf:
                is_inside = f"AND({is_inside},{keys[band.key]}<={band.high:g})"
            found = f"IF({is_inside},{found},0)"
        return found

    def write(self, page: Page) -> None:
        is_exits = self.argument == "exits"
        note = "Each row holds until the next, and the last runs on."
        note += " These are independent yearly rates." * is_exits
        note += " A column is 0 outside the band in its header." * any(each.bands for each in self.columns)
        if any(each.select is not None for each in self.columns):
            note += " Select rates are those for this age at issue."
        tables = {name: self._rows(table) for name, table in self._tables.items()}
        if any(None in row.values() for rows in tables.values() for row in rows):
            note += " A blank was not given, and is not needed."
        page.heading(f"{self.argument.replace('_', ' ').capitalize()}, as read", note)
        for number, (name, table) in enumerate(self._tables.items()):
            page.row += number > 0
            key, rows = table[0].key, tables[name]
            columns = [PageColumn("key", f"from {(key or Key.YEAR).value}", "", GENERAL)]
            columns += [
                PageColumn(f"c{at}", each.column.header, "", GENERAL, Style.LIVE)
                for at, each in enumerate(table)
            ]
            block = page.table(columns, rows)
            page.name(name, block.cells("key", columns[-1].key))
            for at, row in enumerate(rows if is_exits else ()):
                for column in columns[1:]:
                    if row[column.key] == 1:
                        page.fix_at_one(block, column.key, at)

    def _rows(self, table: list[_Listed]) -> list[Row]:
        """One for each key at which anything changes."""
        first, rows, last = math.floor(self._firsts[table[0].key] + INSTANT), [], None
        for key in range(first, max(first + 1, *(len(each.numbers) for each in table))):
            row: Row = {
                f"c{at}": None if math.isnan(n := each.at(key)) else n for at, each in enumerate(table)
            }
            if row != last:
                rows.append({"key": key + table[0].first_number, **row})
            last = row
        return rows
