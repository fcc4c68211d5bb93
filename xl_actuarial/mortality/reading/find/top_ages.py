"""Columns with no ages beside them, whose first number is the age at which they start."""

from dataclasses import replace

from xl_actuarial.core.basis.table import MAX_AGE
from xl_actuarial.mortality.reading.cells.axes import Age, age_in
from xl_actuarial.mortality.reading.cells.numerals import is_missing, rough_number
from xl_actuarial.mortality.reading.find.series import Series

_COLUMNS_COMPARED = 30
_SMOOTH = 1.5  # neighbouring rates lie within this factor of each other
_WELL_ROUNDED = 15  # from here on, rounding to a whole number cannot make them jump


def aged_from_top(series: Series) -> Series:
    """Without its first number, and with ages from that on. Unchanged where that is no age."""
    part = series.parts[0]
    cells = series.sheet.columns[part.column]
    filled = [place for place, row in enumerate(part.rows) if not is_missing(cells[row])]
    first = _age_in_header(series)
    if first is None and filled and (age := age_in(cells[part.rows[filled.pop(0)]])):
        first = age.years
    if first is None or not filled:
        return series
    rows = part.rows[filled[0] : filled[-1] + 1]
    ages = [Age(first + place) for place in range(len(rows))]
    return replace(series, parts=(part._replace(rows=rows, ages=ages),), is_aged_from_top=True)


def apparent_top_age(series: Series, first_age: int | None, may_start_at_zero: bool = False) -> int | None:
    """The column's first number, if that looks like an age and not like its first value."""
    if (headed := _age_in_header(series)) is not None:
        return headed if len(series.headers) > 1 and first_age is not None and headed != first_age else None
    sheet, rows = series.sheet, series.parts[0].rows
    by_column = {
        column: [number for row in rows if (number := rough_number(sheet.columns[column][row])) is not None]
        for column in (*series.block.columns[:_COLUMNS_COMPARED], series.parts[0].column)
    }
    own = by_column[series.parts[0].column]
    columns = [numbers for numbers in by_column.values() if len(numbers) > 2]
    aged = [numbers for numbers in columns if _is_age(numbers[0])]
    if own not in aged or len(aged) * 2 < len(columns):
        return None
    telling = [numbers for numbers in aged if numbers[0] or not may_start_at_zero]
    is_shared = len({numbers[0] for numbers in aged}) == 1 < len({numbers[1] for numbers in aged})
    is_apart = any(_stands_apart(numbers, first_age, is_shared) for numbers in telling)
    return int(own[0]) if is_apart else None


def _age_in_header(series: Series) -> int | None:
    """A row of ages that happens to count up, as 0 and 1 do, has been taken for a header."""
    first = next(iter(series.rough.values()), 0.0)
    is_age = bool(series.headers) and series.headers[-1].isdecimal() and not _is_age(first)
    return age.years if is_age and (age := age_in(series.headers[-1])) else None


def _is_age(number: float) -> bool:
    return number.is_integer() and 0 <= number <= MAX_AGE


def _stands_apart(numbers: list[float], first_age: int | None, is_shared: bool) -> bool:
    """`is_shared`: columns that differ afterwards all begin with this number."""
    first, second, *_ = numbers
    if first == 0:
        return second > 0  # several zeros are padding
    if first in (1, 10, 100) and first / 5 < second <= first and numbers[-1] < second:
        return False  # survivors, which from so few may halve in a year
    if second > _SMOOTH * first and second >= _WELL_ROUNDED:
        return True
    is_lone_whole = sum(number.is_integer() for number in numbers[1:] if number > 1) * 20 < len(numbers)
    if first / _SMOOTH < second < first * _SMOOTH:
        return is_shared and (is_lone_whole or first == first_age)
    return is_shared or is_lone_whole or first == first_age
