"""The headings under which the library reads a block of cells as ages and death rates.

A heading can say that a column holds survivors, or rates per mille. The library cannot judge words, so it
takes only those that the add-in is seen here to read in one fixed way, whatever the numbers below them.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.mortality import load_table
from xl_actuarial.spreadsheet.formula.values import Scalar
from xl_actuarial.workbook.copies.proving.watching import Header
from xl_actuarial.workbook.lambdas.definitions import CLOSED_HEADER

_USUAL: list[Header] = [
    ((), 2),
    *((((age, rate),), 2) for age in ("age", "x") for rate in ("qx", "q", "q(x)", "rate", "death rate")),
    (((CLOSED_HEADER, "qx"),), 2),
    ((("age", "qx per 1000"),), 2),
]
_UNITS = (1, 100, 1000, 10_000, 100_000)
_TRIAL_AGES = (range(1, 9), range(60, 100))  # those from 1 may be taken for row numbers


class Reading(NamedTuple):
    heading: str  # as XA.OwnTable joins it
    column: int
    unit: int


def readings(headers: Iterable[Header]) -> list[Reading]:
    found = (_reading(header) for header in dict.fromkeys([*_USUAL, *headers]))
    return list({each.heading.casefold(): each for each in found if each}.values())


def trimmed(text: str) -> str:
    """As by Excel's TRIM."""
    return " ".join(filter(None, text.split(" ")))


def _reading(header: Header) -> Reading | None:
    rows, width = header
    heading = f"{width} columns" + "".join(f"|{_shown(cell)}" for row in rows for cell in row)
    for unit in _UNITS:
        first, second = (
            _column_read(header, unit, ages, "close=yes" in heading.lower()) for ages in _TRIAL_AGES
        )
        if first and first == second:
            return Reading(heading, first, unit)
    return None


def _column_read(header: Header, unit: int, ages: range, closes: bool) -> int | None:
    """Which column of made-up rates the add-in gives back."""
    rows, width = header
    rates = 0.1 + np.array(ages)[:, None] / 400 + np.arange(width - 1) / (10 * width)
    try:
        table = load_table([*map(list, rows), *np.column_stack([ages, rates * unit]).tolist()])
    except ActuarialError:
        return None
    if (table.first_age, len(table.rates), table.close) != (ages.start, len(ages), closes):
        return None
    # The first life's rates, and every life's first: both are the column's only in an ultimate table.
    is_read = np.isclose(rates.T, table.rates[0]) & np.isclose(rates.T, table.rates[:, 0])
    return next((int(column) + 2 for column in np.flatnonzero(is_read.all(axis=1))), None)


def _shown(cell: Scalar) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else trimmed(str(cell or ""))
