"""Working days, counted by numpy."""

import re

import numpy as np

from xl_actuarial.spreadsheet.excel_functions.aggregates import filled
from xl_actuarial.spreadsheet.excel_functions.parameters import (
    NO_ERROR,
    RANGE_OR_ARRAY,
    TOOLPAK_NUMBER,
    defaulted,
)
from xl_actuarial.spreadsheet.excel_functions.registry import excel
from xl_actuarial.spreadsheet.formula.coercion import number
from xl_actuarial.spreadsheet.formula.days import counted_date, in_calendar
from xl_actuarial.spreadsheet.formula.values import BAD_NUMBER, BAD_VALUE, FormulaError, Scalar
from xl_actuarial.spreadsheet.runtime.areas import Value, array
from xl_actuarial.spreadsheet.runtime.frame import Frame

_LONGER_THAN_THE_CALENDAR = 3_000_000


def _working_week(weekend: Scalar) -> list[bool]:
    """From Monday on. The codes 1 to 7 are two days off from Saturday on, and 11 to 17 one from Sunday on."""
    if isinstance(weekend, str):
        if not re.fullmatch("[01]{7}", weekend):
            raise FormulaError(BAD_VALUE)
        return [mark == "0" for mark in weekend]
    code = int(number(weekend, False))
    if not (1 <= code <= 7 or 11 <= code <= 17):
        raise FormulaError(BAD_NUMBER)
    days_off = {(code + 4) % 7, (code + 5) % 7} if code <= 7 else {(code + 2) % 7}
    return [day not in days_off for day in range(7)]


def _holidays(frame: Frame, cells: Value) -> list[np.datetime64]:
    given = [cell for cell in filled(array(cells)) if cell is not None]
    if bool in map(type, given):
        raise FormulaError(BAD_VALUE)
    return [_day(frame, number(cell, frame.date1904)) for cell in given]


def _day(frame: Frame, value: float) -> np.datetime64:
    return np.datetime64(counted_date(value, frame.date1904))


@excel(
    "NETWORKDAYS.INTL",
    TOOLPAK_NUMBER,
    TOOLPAK_NUMBER,
    optional=[defaulted(NO_ERROR), RANGE_OR_ARRAY],
    frame=True,
)
def working_days(
    frame: Frame, first: float, last: float, weekend: Scalar = 1.0, holidays: Value = None
) -> int:
    start, end = sorted(_day(frame, each) for each in (first, last))
    week, days_off = _working_week(weekend), _holidays(frame, holidays)
    count = int(np.busday_count(start, end + np.timedelta64(1, "D"), week, days_off)) if any(week) else 0
    return count if int(first) <= int(last) else -count


@excel(
    "WORKDAY.INTL", TOOLPAK_NUMBER, TOOLPAK_NUMBER, optional=[defaulted(NO_ERROR), RANGE_OR_ARRAY], frame=True
)
def working_day(
    frame: Frame, first: float, days: float, weekend: Scalar = 1.0, holidays: Value = None
) -> int:
    start, count = _day(frame, first), int(days // 1)
    week, days_off = _working_week(weekend), _holidays(frame, holidays)
    if not any(week):
        raise FormulaError(BAD_VALUE)
    if abs(count) > _LONGER_THAN_THE_CALENDAR:
        raise FormulaError(BAD_NUMBER)
    end = np.busday_offset(start, count, "backward" if count > 0 else "forward", week, days_off)
    return in_calendar(int(first) + (int((end - start).astype(int)) if count else 0), frame.date1904)


excel("NETWORKDAYS", TOOLPAK_NUMBER, TOOLPAK_NUMBER, optional=[RANGE_OR_ARRAY], frame=True)(
    lambda frame, first, last, holidays=None: working_days(frame, first, last, 1.0, holidays)
)
excel("WORKDAY", TOOLPAK_NUMBER, TOOLPAK_NUMBER, optional=[RANGE_OR_ARRAY], frame=True)(
    lambda frame, first, days, holidays=None: working_day(frame, first, days, 1.0, holidays)
)
