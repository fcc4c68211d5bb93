"""The headings under which the library reads a block of cells: a table's, or a schedule's.

A heading can say that a column holds survivors, or rates per mille. The library cannot judge words, so it
takes only those that the add-in is seen here to read in one fixed way, whatever the numbers below them.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.common.words import bare
from xl_actuarial.core.basis.exits import UNHEADED
from xl_actuarial.core.basis.schedules import Key, Schedule
from xl_actuarial.core.rows import Floats
from xl_actuarial.functions import names_tables
from xl_actuarial.functions.declaration import Parameter
from xl_actuarial.functions.inputs.caller import NOBODY
from xl_actuarial.functions.inputs.kinds import TableKind
from xl_actuarial.functions.inputs.schedules import Amounts, ExitRates
from xl_actuarial.mortality import load_table
from xl_actuarial.spreadsheet.formula.values import Array, Scalar
from xl_actuarial.workbook.lambdas.definitions import CLOSED_HEADER, MOST_TABLE_ROWS


class BlockHeader(NamedTuple):
    argument: str  # "table" stands for every table
    rows: tuple[tuple[Scalar, ...], ...]
    width: int

    @property
    def heading(self) -> str:
        """As XA.OwnTable and XA.Keyed join it."""
        cells = "".join(f"|{_shown(cell)}" for row in self.rows for cell in row)
        return f"{self.argument}, " * (self.argument != "table") + f"{self.width} columns{cells}"


class Reading(NamedTuple):
    """A row of XA.Headings."""

    heading: str
    column_or_key: int | str
    unit_or_causes: int | str


def _pairs(argument: str, firsts: Iterable[str], seconds: Sequence[str]) -> list[BlockHeader]:
    return [BlockHeader(argument, ((first, second),), 2) for first in firsts for second in seconds]


_KEYS = ("age", "year", "from year")
_USUAL = [
    BlockHeader("table", (), 2),
    *_pairs("table", ("age", "x"), ("qx", "q", "q(x)", "rate", "death rate")),
    *_pairs("table", (CLOSED_HEADER, "age; per=1", f"{CLOSED_HEADER}; per=1"), ("qx",)),
    *_pairs("table", ("age",), ("qx per 1000",)),
    *_pairs("exits", _KEYS, ("lapse", "lapse (end)")),
    *_pairs("amounts", _KEYS, ("amount",)),
]
_UNITS = (1, 100, 1000, 10_000, 100_000)
# Ages, the first rate and its yearly change. Ages from 1 may be taken for row numbers, and falling rates for
# chances of survival or for an improvement scale.
_TRIAL_TABLES = ((range(1, 9), 0.1, 0.0025), (range(60, 100), 0.25, 0.0025), (range(60, 100), 0.7, -0.0025))
_SCHEDULE_KINDS = {"exits": ExitRates(""), "amounts": Amounts("")}
# The first number, and the step to each next. Whole ones may be taken for a further key.
_TRIAL_NUMBERS = {
    "exits": ((0.001, 0.00001), (0.9, -0.01), (1, 0)),
    "amounts": ((0.001, 0.001), (0.9, -0.1), (10, 1), (100_000, -1000)),
}


def header_of(parameter: Parameter, cells: Array) -> BlockHeader | None:
    """The rows above the numbers, if the cells that an argument is passed are a block."""
    argument = "table" if isinstance(parameter.kind, TableKind) else parameter.name
    if cells.width == 1 or (argument != "table" and argument not in _SCHEDULE_KINDS):
        return None
    return cells.derived(f"header of {argument}", lambda: _header(argument, cells))


def _header(argument: str, cells: Array) -> BlockHeader | None:
    rows = cells.rows(min(cells.head_height, MOST_TABLE_ROWS))
    if argument == "table" and names_tables(rows):
        return None
    width = 1 if argument == "table" else cells.width  # a schedule's keys may be texts
    with_numbers = (number for number, row in enumerate(rows) if float in map(type, row[:width]))
    return BlockHeader(argument, tuple(map(tuple, rows[: next(with_numbers, 0)])), cells.width)


def readings(headers: Iterable[BlockHeader]) -> list[Reading]:
    found = map(_reading, dict.fromkeys([*_USUAL, *headers]))
    return list({each.heading.casefold(): each for each in found if each}.values())


def trimmed(text: str) -> str:
    """As by Excel's TRIM."""
    return " ".join(filter(None, text.split(" ")))


@lru_cache(maxsize=256)
def _reading(header: BlockHeader) -> Reading | None:
    if header.argument != "table":
        return _schedule_reading(header)
    for unit in _UNITS:
        column, *others = {_column_read(header, unit, *trial) for trial in _TRIAL_TABLES}
        if column and not others:
            return Reading(header.heading, column, unit)
    return None


def _column_read(header: BlockHeader, unit: int, ages: range, first: float, step: float) -> int | None:
    """Which column of made-up rates the add-in gives back."""
    rates = first + step * np.arange(len(ages))[:, None] + np.arange(header.width - 1) / (10 * header.width)
    try:
        table = load_table(_block(header, ages, rates * unit))
    except ActuarialError:
        return None
    closes = "close=yes" in header.heading.lower()
    if (table.first_age, len(table.rates), table.close) != (ages.start, len(ages), closes):
        return None
    # The first life's rates, and every life's first: both are the column's only in an ultimate table.
    is_read = np.isclose(rates.T, table.rates[0]) & np.isclose(rates.T, table.rates[:, 0])
    return next((int(column) + 2 for column in np.flatnonzero(is_read.all(axis=1))), None)


def _schedule_reading(header: BlockHeader) -> Reading | None:
    """For one key column, and columns that are read just as they stand: with no unit and no band."""
    steps = np.arange(3 * (header.width - 1), dtype=np.float64).reshape(3, -1)
    for first, step in _TRIAL_NUMBERS[header.argument]:
        numbers: Floats = first + step * steps
        schedule = _schedule_read(header, (1, 2, 3), numbers)
        if schedule is None or not _gives(schedule, (1, 2, 3), numbers):
            return None
    assert schedule
    if header.argument == "exits" and not _keeps_blank_columns(header, schedule):
        return None
    numbers = 0.1 + steps / 1000
    skipping = _schedule_read(header, (1, 3, 5), numbers)
    is_from = skipping is not None and _gives(skipping, (2, 4, 50), numbers)
    causes = [(bare(column.name), column.moment.value) for column in schedule.columns]
    if any(mark in name for name, _ in causes for mark in ";="):
        return None
    (key,) = schedule.keys
    return Reading(header.heading, "from " * is_from + key.value, "; ".join(map("=".join, causes)))


def _keeps_blank_columns(header: BlockHeader, filled: Schedule) -> bool:
    """One that is headed as notes, say, is no cause while it is blank."""
    blank = _schedule_read(header, (1, 2, 3), np.full((3, header.width - 1), None))
    kept = {column.name for column in blank.columns} if blank else set()
    return {column.name for column in filled.columns} - {UNHEADED} <= kept


def _schedule_read(header: BlockHeader, keys: Sequence[int], numbers: Floats) -> Schedule | None:
    kind = _SCHEDULE_KINDS[header.argument]
    try:
        read: Any = kind.read(_block(header, keys, numbers), header.argument, NOBODY)
    except ActuarialError:
        return None
    return read if isinstance(read, Schedule) else None


def _gives(schedule: Schedule, keys: Sequence[int], numbers: Floats) -> bool:
    if len(schedule.keys) != 1 or any(column.bands for column in schedule.columns):
        return False
    at = np.array(keys) - (Key.YEAR in schedule.keys)
    return np.array_equal(schedule.at(at, at, at).T, numbers)


def _block(header: BlockHeader, keys: Sequence[int], numbers: Floats) -> list[list[Any]]:
    return [*map(list, header.rows), *np.column_stack([keys, numbers]).tolist()]


def _shown(cell: Scalar) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else trimmed(str(cell or ""))
