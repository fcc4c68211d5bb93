"""Which cells of a sheet are ages, as against row numbers and small counts."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from xl_actuarial.common.errors import CellError
from xl_actuarial.mortality.reading.cells.axes import Age, age_in, is_part_of_year, period_in
from xl_actuarial.mortality.reading.cells.measures import Measure, measure_named
from xl_actuarial.mortality.reading.cells.numerals import holds_value, is_missing, rough_number
from xl_actuarial.mortality.reading.cells.sheet import CellGrid, Uncalculated
from xl_actuarial.mortality.reading.cells.words import names_age, names_counter, names_issue_age

_HEADER_DEPTH = 4


@dataclass(eq=False)
class AgeRun:
    """Ages down one column, as far as a cell that holds something else."""

    column: int
    rows: list[int]
    ages: list[Age]
    header: str = ""
    is_certain: bool = False  # the header, or the cells' own words, say that these are ages
    rival: int | None = None  # a column beside it that may as well be the ages

    def overlaps(self, other: "AgeRun") -> bool:
        return self.rows[0] <= other.rows[-1] and other.rows[0] <= self.rows[-1]


def find_age_runs(sheet: CellGrid) -> list[list[AgeRun]]:
    """The runs of each column that has any, from left to right."""
    found: list[list[AgeRun]] = []
    for column in range(len(sheet.columns)):
        runs = _accepted_runs(sheet, column, is_first=not found)
        if not runs:
            continue
        if found and _are_neighbours(sheet, found[-1][0], runs[0]):
            found[-1] = _likelier(found[-1], runs)
        else:
            found.append(runs)
    return found


def _accepted_runs(sheet: CellGrid, column: int, is_first: bool) -> list[AgeRun]:
    cells = sheet.columns[column]
    accepted: list[AgeRun] = []
    for run in _runs(cells, column):
        if column and str(sheet.columns[column - 1][run.rows[0]]).endswith(":") and len(run.rows) < 10:
            continue  # the values of a list of properties
        above = _texts_above(cells, run.rows[0])
        named = next((text for text in above if names_age(text)), None)
        run.header = named or (above[0] if above else "")
        if named and measure_named(named) is Measure.UNKNOWN and not _is_among_numbers(cells, run):
            run.is_certain = True
        elif accepted:
            if not (_counts(run) or _counts(accepted[-1], run)):
                continue
            run.header, run.is_certain = accepted[-1].header, accepted[-1].is_certain
        elif named and len(run.rows) > 1 and _counts(run):
            run.is_certain = True
        elif not _may_be_ages(sheet, run, is_first):
            continue
        accepted.append(run)
    return accepted


def _may_be_ages(sheet: CellGrid, run: AgeRun, is_first: bool) -> bool:
    if len(sheet.row_numbers) == 1:
        return run.column == 0 and len(sheet.columns) == 2 and not sheet.across
    if not _counts(run):
        return False
    if run.ages[0].is_worded or sum(age.is_worded for age in run.ages) * 2 > len(run.ages):
        run.is_certain = True
        return True
    if _is_among_numbers(sheet.columns[run.column], run):
        return False
    return is_first or (
        all(second.years - first.years == 1 for first, second in pairwise(run.ages))
        and not names_counter(run.header)
    )


def _runs(cells: tuple[object, ...], column: int) -> Iterator[AgeRun]:
    run = AgeRun(column, [], [])
    within_first_year = False
    for row, cell in enumerate(cells):
        if cell is None:
            continue
        age = age_in(cell)
        if age is None:
            if run.rows:
                yield run
                run = AgeRun(column, [], [])
            within_first_year = type(cell) is str and cell[0].isdigit() and is_part_of_year(cell)
        elif age.is_worded or not within_first_year:  # the 2 and 3 after "1 week" are weeks
            within_first_year = False
            run.rows.append(row)
            run.ages.append(age)
    if run.rows:
        yield run


def _texts_above(cells: tuple[object, ...], row: int) -> list[str]:
    """The texts that stand above a row in its column, the nearest first."""
    texts = []
    for cell in reversed(cells[max(0, row - 4 * _HEADER_DEPTH) : row]):
        if age_in(cell):
            break
        if isinstance(cell, str) and not holds_value(cell) and not is_part_of_year(cell):
            texts.append(cell)
    return texts[:_HEADER_DEPTH]


def _is_among_numbers(cells: tuple[object, ...], run: AgeRun) -> bool:
    """As are the last few of a column of survivors."""
    before = cells[run.rows[0] - 1] if run.rows[0] else None
    after = cells[run.rows[-1] + 1] if run.rows[-1] + 1 < len(cells) else None
    return any(rough_number(cell) is not None and not period_in(cell) for cell in (before, after))


def _counts(*runs: AgeRun) -> bool:
    """Mostly in steps of 1. Gaps and five-year bands pass, to be named when the table is read."""
    years = [age.years for run in runs for age in run.ages]
    distinct = sorted(set(years))
    if len(distinct) < min(3, max(2, len(years))):
        return False
    regular = sum(second - first in (1, 5) for first, second in pairwise(distinct))
    return regular * 2 >= len(distinct) - 1


def _are_neighbours(sheet: CellGrid, left: AgeRun, right: AgeRun) -> bool:
    """With no column of values between them."""
    return left.overlaps(right) and not any(
        _is_value(cells[row], cells, left)
        for cells in sheet.columns[left.column + 1 : right.column]
        for row in left.rows
    )


def _is_value(cell: object, cells: tuple[object, ...], run: AgeRun) -> bool:
    if isinstance(cell, CellError | Uncalculated):
        return True
    number = None if is_missing(cell) else rough_number(cell)
    if number is None or period_in(cell):
        return False
    # Whole numbers that start low are codes and durations.
    return not number.is_integer() or (cell == cells[run.rows[0]] and number > 9)


def _likelier(left: list[AgeRun], right: list[AgeRun]) -> list[AgeRun]:
    first, second = left[0], right[0]
    if first.is_certain != second.is_certain:
        return left if first.is_certain else right
    if _counts(first) != _counts(second):  # such as the width of each age group
        return left if _counts(first) else right
    steps = {b.years - a.years for a, b in zip(first.ages, second.ages, strict=False)}
    if first.is_certain:
        # The same ages twice, the two ends of each year of age, or issue and attained ages.
        if steps <= {0} or steps == {1} or names_issue_age(first.header):
            return left
        if names_issue_age(second.header) and len({*second.ages}) * 2 <= len(second.ages):
            return right  # a select table with a row for each duration
    elif steps == {0}:
        return left
    elif first.ages[0].years > 1:
        # Unless they are the unheaded row numbers of a part of a table.
        if first.header or not second.header or names_counter(second.header) or second.ages[0].years <= 1:
            return left
    elif steps != {1} or names_counter(first.header):  # row numbers, then ages
        return right
    for run in left:
        run.rival = second.column
    return left
