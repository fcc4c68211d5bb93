"""Reads one chosen column strictly: whatever is wrong with it is named by its cell."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from xl_actuarial.common.errors import ActuarialError, CellError
from xl_actuarial.core.basis.table import MAX_AGE
from xl_actuarial.core.rows import Floats, Mask
from xl_actuarial.mortality.rates import TOP, FirstAge
from xl_actuarial.mortality.reading.cells.axes import Age, age_in, span_in
from xl_actuarial.mortality.reading.cells.numerals import (
    Numeral,
    holds_value,
    is_missing,
    numeral,
    rough_number,
    text_of,
)
from xl_actuarial.mortality.reading.cells.sheet import CellGrid, Uncalculated
from xl_actuarial.mortality.reading.cells.words import names_counter, names_total
from xl_actuarial.mortality.reading.choose.durations import duration_of
from xl_actuarial.mortality.reading.find.blocks import check_evenly_spaced, is_headed_by_numbers_alone
from xl_actuarial.mortality.reading.find.series import Part, Series
from xl_actuarial.mortality.reading.find.top_ages import apparent_top_age

Entry = tuple[Age, int, Part]  # an age, and its row in a part


@dataclass(frozen=True, eq=False)
class Figures:
    """The cells of a series, whose numbers are judged together."""

    series: Series
    cells: list[object]

    @staticmethod
    def of(series: Series) -> "Figures":
        return Figures(series, [series.sheet.columns[p.column][row] for p in series.parts for row in p.rows])

    @cached_property
    def numerals(self) -> list[Numeral | None]:
        """Of the cells that are numbers stored as text."""
        return [numeral(cell) if isinstance(cell, str) else None for cell in self.cells]

    @property
    def have_units(self) -> Mask:
        return np.array([bool(found and found.has_unit) for found in self.numerals], dtype=bool)

    def readings(self) -> list[Floats]:
        """Its numbers, NaN where there is none. Where 1,234 may be either: as decimals, then as thousands."""
        marks = {found.decimal for found in self.numerals if found and found.decimal}
        if any(type(cell) is float and not cell.is_integer() for cell in self.cells):
            marks.add(".")
        doubtful = {found.digits[-4] for found in self.numerals if found and found.is_ambiguous}
        if len(doubtful) > 1 and len(marks) != 1:
            raise self.ambiguous_numeral()
        if doubtful and len(marks) != 1:
            return [self._numbers(mark) for mark in (".," if "." in doubtful else ",.")]
        return [self._numbers(next(iter(marks), "."))]

    def ambiguous_numeral(self) -> ActuarialError:
        place = next(n for n, found in enumerate(self.numerals) if found and found.is_ambiguous)
        return ActuarialError(
            f"{self.locate(place)} holds {self.cells[place]}, where the mark may be a decimal one or may "
            "group thousands: save the numbers without thousands separators"
        )

    def locate(self, place: int) -> str:
        for part in self.series.parts:
            if place < len(part.rows):
                break
            place -= len(part.rows)
        return self.series.sheet.locate(part.rows[place], part.column)

    def _numbers(self, decimal: str) -> Floats:
        return np.array(
            [
                cell if type(cell) is float else found.value(decimal) if found else math.nan
                for cell, found in zip(self.cells, self.numerals, strict=True)
            ]
        )


@dataclass(frozen=True, eq=False)
class AgedColumn(Figures):
    """A series in order of age, with no age left out."""

    first_age: int
    entries: list[Entry]

    @property
    def ends_open(self) -> bool:
        return self.entries[-1][0].is_open

    def check_cells(self, count: int) -> None:
        """Refuses any of the first `count` cells that is neither a number nor empty."""
        for place, cell in enumerate(self.cells[:count]):
            if not (type(cell) is float or self.numerals[place] or is_missing(cell)):
                raise unreadable(cell, self.locate(place), "a number")

    def check_no_stray_rate(self, unit: float, is_closed: bool) -> None:
        """A rate just outside the rows that have ages means that an age is missing or mistyped."""
        sheet, block = self.series.sheet, self.series.block
        if block.run is None or self.entries[0][1] > self.entries[-1][1]:
            return
        (_, first, part), (_, last, last_part) = self.entries[0], self.entries[-1]
        strays = []
        # Above age 0 may stand the first weeks of life, or the ages -2 and -1 for a column of qx+2.
        is_negative = first > 0 and (rough_number(sheet.columns[block.run.column][first - 1]) or 0) < 0
        is_later = (duration := duration_of(self.series.labels)) and duration.lead
        is_inside = self.first_age > 0 and block.header_rows and first - 1 > block.header_rows[-1]
        if is_inside or (is_negative and not is_later):
            strays.append((first - 1, part, 0.0))
        if not is_closed and last + 1 < len(sheet.row_numbers) and not sheet.follows_gap(last + 1):
            strays.append((last + 1, last_part, (rough_number(self.cells[-1]) or unit) / 2))
        for row, part, least in strays:
            ages = (part.block.run or block.run).column
            age, rate = sheet.columns[ages][row], rough_number(sheet.columns[part.column][row])
            if rate and least < rate <= unit and not age_in(age) and not names_total(text_of(age)):
                raise unreadable(age, sheet.locate(row, ages), "a whole age")

    def locate(self, place: int) -> str:
        _, row, part = self.entries[place]
        return f"{self.series.sheet.locate(row, part.column)} (age {self.first_age + place})"


def read_column(series: Series, first_age: FirstAge, is_scale: bool = False) -> AgedColumn:
    sheet = series.sheet
    entries = [
        (age, row, part) for part in series.parts for row, age in zip(part.rows, part.ages, strict=True)
    ]
    if series.block.run is None:
        check_evenly_spaced(
            replace(series.block, rows=series.parts[0].rows) if series.is_aged_from_top else series.block
        )
        _check_top(series, first_age, is_scale)
    else:
        _check_ends(series)
    entries.sort(key=lambda entry: entry[0].years)
    entries = _without_spare_groups(sheet, _without_summaries(sheet, entries))
    if is_scale and len(entries) > 1:
        entries[0] = (_top_of_open_group(entries[0][0], entries[1][0]), *entries[0][1:])
    _check_ages(sheet, entries)
    start = _first_age(series, entries[0][0].years, first_age)
    if start + len(entries) - 1 > MAX_AGE:
        raise ActuarialError(f"{series} runs past age {MAX_AGE}: pass one table, from its first age")
    cells = [sheet.columns[part.column][row] for _, row, part in entries]
    return AgedColumn(series, cells, start, entries)


def _check_top(series: Series, first_age: FirstAge, is_scale: bool) -> None:
    if first_age == TOP:
        if not series.is_aged_from_top:
            raise ActuarialError(
                f"first_age=top does not apply, as {series} does not begin with a whole age: "
                "say first_age=0 or whatever age its first rate is for"
            )
    elif (age := apparent_top_age(series, first_age, may_start_at_zero=is_scale)) is not None:
        raise ActuarialError(
            f"{series} begins with {age}, which looks like its first age and not like a rate: say "
            "first_age=top if it is, and otherwise add a column of ages"
        )


def _top_of_open_group(first: Age, second: Age) -> Age:
    """Whether "under 20" or "0-20" takes in 20 is shown by the next age."""
    is_open = first.top is not None and second.years - first.top in (0, 1)
    return Age(second.years - 1, top=first.top) if is_open else first._replace(top=None)


def _without_summaries(sheet: CellGrid, entries: list[Entry]) -> list[Entry]:
    """Without the bands, such as 5-9, whose every age has a row of its own."""
    singles = {age.years for age, _, _ in entries if not (age.is_band or age.is_open)}

    def is_summary(age: Age, row: int, part: Part) -> bool:
        if age.is_open:
            later = (entry for entry in entries if entry[0].years == age.years + 1)
            return age.years in singles and any(holds_value(sheet.columns[p.column][r]) for _, r, p in later)
        span = span_in(sheet.columns[part.block.run.column][row]) if age.is_band and part.block.run else None
        return span is not None and singles.issuperset(range(span.low, int(min(span.high, MAX_AGE)) + 1))

    return [entry for entry in entries if not is_summary(*entry)]


def _without_spare_groups(sheet: CellGrid, entries: list[Entry]) -> list[Entry]:
    """A file whose years end at different ages has rows for 85+, 85, 86 and 95+, and each year fills some."""
    if not any(age.is_open for age, _, _ in entries[:-1]):
        return entries
    filled = [entry for entry in entries if not is_missing(sheet.columns[entry[2].column][entry[1]])]
    if not filled:
        return entries
    last = filled[-1]
    spare = {entry[1] for entry in entries if entry[0].is_open or entry[0].years >= last[0].years}
    spare -= {entry[1] for entry in filled}
    return [entry for entry in entries if entry[1] not in spare]


def _first_age(series: Series, written: int, given: FirstAge) -> int:
    run, sheet = series.block.run, series.sheet
    if run is None:
        if given is None:
            raise ActuarialError(f"{sheet} has no column of ages: add one, or say first_age=0 or the like")
        return written if given == TOP else given
    ages = f"{'row' if sheet.across else 'column'} {sheet.position(run.column)}"
    if run.rival is not None:
        raise ActuarialError(
            f"{ages} and {sheet.position(run.rival)} of {sheet} may each be the ages: "
            "head only one of them age"
        )
    may_be_count = not run.is_certain and written <= 1
    if given == TOP or (given is not None and given != written and not may_be_count):
        raise ActuarialError(
            f"first_age={given} does not apply, as {ages} of {sheet} gives ages from {written}: leave it out"
        )
    if given is None and may_be_count and _may_be_row_numbers(series, written):
        raise ActuarialError(
            f"{ages} of {sheet} may be ages or row numbers: head it age, or say first_age={written} "
            "or whatever age the first rate is for"
        )
    return written if given is None else given


def _may_be_row_numbers(series: Series, first: int) -> bool:
    """R numbers its rows from 1 and pandas from 0, under an empty header."""
    is_numbered = bool(series.block.header_rows) and is_headed_by_numbers_alone(series.block)
    if not series.headers or series.sheet.across or is_numbered:
        return False
    numbers = series.rough
    if first == 1:
        return max(numbers, default=0) != 120
    if series.age_header and names_counter(series.age_header) and "unnamed" not in series.age_header.lower():
        return True
    infant, child = numbers.get(0, 0.0), numbers.get(1, 0.0)
    if infant >= 1 and child > infant / 2:  # survivors
        infant, child = infant - child, child - numbers.get(2, 0.0)
    return not (infant > 2 * child > 0 or max(numbers, default=0) >= 120)


def _check_ends(series: Series) -> None:
    """An error just before or after the ages is one of them."""
    for part in series.parts:
        assert part.block.run
        ages = part.block.run.column
        for row in (part.rows[0] - 1, part.rows[-1] + 1):
            if 0 <= row < len(series.sheet.row_numbers):
                cell = series.sheet.columns[ages][row]
                if isinstance(cell, CellError | Uncalculated) and series.sheet.columns[part.column][row]:
                    raise unreadable(cell, series.sheet.locate(row, ages), "a whole age")


def _check_ages(sheet: CellGrid, entries: list[Entry]) -> None:
    def locate(entry: Entry) -> str:
        _, row, part = entry
        return sheet.locate(row, part.block.run.column if part.block.run else part.column)

    bands = "give a rate for each single year of age"
    for entry in entries:
        if entry[0].is_band:
            raise ActuarialError(f"{locate(entry)} is a band of several ages: {bands}")
    for before, after in pairwise(entries):
        earlier, later = before[0].years, after[0].years
        if later == earlier:
            raise ActuarialError(f"age {later} is repeated in {locate(after)}: give each age once")
        if later > earlier + 1:
            _check_between(sheet, before, after)
            is_abridged = entries[-1][0].years - entries[0][0].years > 3 * len(entries) > 6
            remedy = f"these are age bands; {bands}" if is_abridged else "give a row for every age"
            raise ActuarialError(f"the ages jump from {earlier} to {later} in {locate(after)}: {remedy}")


def _check_between(sheet: CellGrid, before: Entry, after: Entry) -> None:
    run = before[2].block.run
    if run and after[1] == before[1] + 2:
        cell = sheet.columns[run.column][before[1] + 1]
        if not age_in(cell):
            raise unreadable(cell, sheet.locate(before[1] + 1, run.column), f"age {before[0].years + 1}")


def unreadable(cell: object, where: str, wanted: str) -> ActuarialError:
    if isinstance(cell, CellError):
        return ActuarialError(f"{where} holds {cell.code}: correct that cell", cell.code)
    if isinstance(cell, Uncalculated):
        return ActuarialError(
            f"{where} holds the formula {cell.formula[:60]} with no stored value: "
            "recalculate and save the file in Excel or LibreOffice, or with xl-actuarial recalc"
        )
    held = "is empty" if cell is None else f'holds "{text_of(cell)[:60]}"'
    return ActuarialError(f"{where} {held} where {wanted} should be: correct that cell")
