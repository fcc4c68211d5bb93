"""Dates and day counts. formualizer's are a day out on blank cells, and run past the calendar's ends."""

import math
from calendar import isleap, leapdays, monthrange
from functools import partial

from xl_actuarial.spreadsheet.excel_functions.parameters import (
    BOOLEAN,
    INTEGER,
    NO_ERROR,
    NUMBER,
    TEXT,
    TOOLPAK_INTEGER,
    TOOLPAK_NUMBER,
)
from xl_actuarial.spreadsheet.excel_functions.registry import excel
from xl_actuarial.spreadsheet.excel_functions.unsteady import now
from xl_actuarial.spreadsheet.formula.coercion import read_number, text_as_number
from xl_actuarial.spreadsheet.formula.days import (
    SECONDS_A_DAY,
    Day,
    counted_date,
    day_of,
    in_calendar,
    number_of,
    serial,
    to_the_second,
)
from xl_actuarial.spreadsheet.formula.values import (
    BAD_NUMBER,
    BAD_VALUE,
    FormulaError,
    Scalar,
    UnsupportedError,
)
from xl_actuarial.spreadsheet.runtime.frame import Frame

_LARGEST_PART = 32_767  # of a date or a time

excel("TODAY", frame=True)(lambda frame: serial(now().date(), frame.date1904))
excel("NOW", frame=True)(lambda frame: serial(now(), frame.date1904))


def _part(index: int, frame: Frame, value: float) -> int:
    return day_of(to_the_second(value), frame.date1904)[index]


for _index, _name in enumerate(("YEAR", "MONTH", "DAY")):
    excel(_name, NUMBER, frame=True)(partial(_part, _index))


@excel("ISOWEEKNUM", NUMBER, frame=True)
def iso_week(frame: Frame, value: float) -> int:
    return counted_date(to_the_second(value), frame.date1904).isocalendar().week


@excel("DATE", INTEGER, INTEGER, INTEGER, frame=True)
def make_date(frame: Frame, year: float, month: float, day: float) -> int:
    if not 0 <= year <= 9999:
        raise FormulaError(BAD_NUMBER)
    if abs(day) > _LARGEST_PART:
        raise UnsupportedError(f"DATE is given the day {day:.0f}, which Excel cuts short: add the days after")
    return number_of(int(year) + 1900 * (year < 1900), int(month), int(day), frame.date1904)


@excel("TIME", INTEGER, INTEGER, INTEGER)
def make_time(hours: float, minutes: float, seconds: float) -> float:
    total = hours * 3600 + minutes * 60 + seconds
    if total < 0 or max(hours, minutes, seconds) > _LARGEST_PART:
        raise FormulaError(BAD_NUMBER)
    return total % SECONDS_A_DAY / SECONDS_A_DAY


def _written_moment(frame: Frame, text: Scalar) -> float:
    if not isinstance(text, str) or read_number(text.strip()) is not None:
        raise FormulaError(BAD_VALUE)
    found = text_as_number(text.strip(" "), frame.date1904)
    if found is None:
        raise FormulaError(BAD_VALUE)
    return found


excel("DATEVALUE", NO_ERROR, frame=True)(lambda frame, text: math.floor(_written_moment(frame, text)))
excel("TIMEVALUE", NO_ERROR, frame=True)(lambda frame, text: _written_moment(frame, text) % 1)


def _months_on(to_the_end: bool, frame: Frame, start: float, months: float) -> int:
    first = day_of(start, frame.date1904)
    year, month = divmod(first.year * 12 + first.month - 1 + int(months), 12)
    last_day = monthrange(year, month + 1)[1]
    return number_of(year, month + 1, last_day if to_the_end else min(first.day, last_day), frame.date1904)


excel("EDATE", TOOLPAK_NUMBER, TOOLPAK_INTEGER, frame=True)(partial(_months_on, False))
excel("EOMONTH", TOOLPAK_NUMBER, TOOLPAK_INTEGER, frame=True)(partial(_months_on, True))


@excel("DAYS", NUMBER, NUMBER, frame=True)
def days_between(frame: Frame, end: float, start: float) -> int:
    return in_calendar(end, frame.date1904) - in_calendar(start, frame.date1904)


def _ends_february(day: Day) -> bool:
    return day.month == 2 and day.day >= 28 + isleap(day.year)


def _thirties(start: Day, end: Day, first_day: int, last_day: int) -> int:
    return (end.year - start.year) * 360 + (end.month - start.month) * 30 + last_day - first_day


@excel("DAYS360", NUMBER, NUMBER, optional=[BOOLEAN], frame=True)
def days_360(frame: Frame, first: float, last: float, is_european: bool = False) -> int:
    start, end = (day_of(to_the_second(each), frame.date1904) for each in (first, last))
    first_day = 30 if _ends_february(start) and not is_european else min(start.day, 30)
    return _thirties(start, end, first_day, min(end.day, 30) if is_european or first_day == 30 else end.day)


@excel("YEARFRAC", TOOLPAK_NUMBER, TOOLPAK_NUMBER, optional=[TOOLPAK_NUMBER], frame=True)
def year_fraction(frame: Frame, first: float, last: float, basis: float = 0) -> float:
    first, last = sorted(in_calendar(each, frame.date1904) for each in (first, last))
    start, end = day_of(first, frame.date1904), day_of(last, frame.date1904)
    if not 0 <= basis < 5:
        raise FormulaError(BAD_NUMBER)
    if first == last:
        return 0.0
    match int(basis):
        case 0 if _ends_february(start):
            return _thirties(start, end, 30, 30 if _ends_february(end) else end.day) / 360
        case 0:
            last_day = min(end.day, 30) if start.day >= 30 else end.day
            return _thirties(start, end, min(start.day, 30), last_day) / 360
        case 1:
            return (last - first) / _actual_year(start, end)
        case 4:
            return _thirties(start, end, min(start.day, 30), min(end.day, 30)) / 360
    return (last - first) / (360 if int(basis) == 2 else 365)


def _actual_year(start: Day, end: Day) -> float:
    if start.year < end.year and end <= start._replace(year=start.year + 1):
        return 365 + any(isleap(year) and start <= (year, 2, 29) <= end for year in (start.year, end.year))
    return 365 + leapdays(start.year, end.year + 1) / (end.year - start.year + 1)


@excel("DATEDIF", NUMBER, NUMBER, TEXT, frame=True)
def date_difference(frame: Frame, first: float, last: float, unit: str) -> int:
    first, last = (in_calendar(each, frame.date1904) for each in (first, last))
    if last < first:
        raise FormulaError(BAD_NUMBER)
    start, end = day_of(first, frame.date1904), day_of(last, frame.date1904)
    is_short = end.day < start.day
    months = (end.year - start.year) * 12 + end.month - start.month - is_short
    match unit.upper():
        case "Y":
            return months // 12
        case "M":
            return months
        case "YM":
            return months % 12
        case "D":
            return last - first
        case "MD":
            return last - number_of(end.year, end.month - is_short, start.day, frame.date1904)
        case "YD":
            _refuse_leap_february(start, end)
            return last - number_of(start.year + months // 12, start.month, start.day, frame.date1904)
    raise FormulaError(BAD_NUMBER)


def _refuse_leap_february(start: Day, end: Day) -> None:
    """Excel's "yd" is erratic where it matters which year's February lies between the two days."""
    since, until = (((day.month - 3) % 12, day.day) for day in (start, end))  # in years from March
    years = {start.year, start.year + 1, end.year - 1, end.year}
    is_first_year = end < start._replace(year=start.year + 1)
    if (until < since or (11, 29) in (since, until)) and any(map(isleap, years)) and not is_first_year:
        raise UnsupportedError('DATEDIF with "yd" across a February near a leap year: use EDATE instead')
