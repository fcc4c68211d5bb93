"""Reads a schedule's keys strictly, and tells which row holds for each age, year or length of service."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from xl_actuarial.common.errors import NUM, ActuarialError
from xl_actuarial.core.basis.schedules import Key
from xl_actuarial.core.basis.table import MAX_AGE
from xl_actuarial.core.rows import Indices
from xl_actuarial.mortality.reading.cells.axes import Span, span_in
from xl_actuarial.mortality.reading.cells.keys import KeyHeader, key_named
from xl_actuarial.mortality.reading.cells.numerals import rough_number, text_of
from xl_actuarial.mortality.reading.cells.words import all_words_of
from xl_actuarial.mortality.reading.convert.column import unreadable
from xl_actuarial.mortality.reading.find.series import Series
from xl_actuarial.mortality.schedules.finding import MAX_ROWS
from xl_actuarial.mortality.schedules.uses import Use

ABSENT = -1


class KeyedRows(NamedTuple):
    key: Key | None
    places: Indices  # for each key from 0, its row or ABSENT; the last is for all later keys
    first_year: int = 1


class _Row(NamedTuple):
    span: Span
    place: int
    where: str


def refuse_key(key: Key, where: str, use: Use) -> None:
    if key not in use.keys:
        reason = ", which could mean service" if key is Key.YEAR and Key.SERVICE in use.keys else ""
        raise ActuarialError(
            f"{where} goes by {key.value}{reason}: give it by {' or by '.join(k.value for k in use.keys)}"
        )


def read_rows(series: Series, use: Use, is_picked: bool) -> KeyedRows:
    run, sheet = series.block.run, series.sheet
    if run is None:
        return KeyedRows(None, np.zeros(1, np.intp))
    header, where = key_named(run.header), f"column {sheet.position(run.column)} ({run.header}) of {sheet}"
    assert header
    if run.rival is not None and not (is_picked and run.rival > run.column):
        raise ActuarialError(
            f"{sheet} has a second column of ages or years, with no values between columns "
            f"{' and '.join(map(sheet.position, sorted((run.rival, run.column))))} or after them: keep one. "
            'Write a range as one band, 20-24, and a grid by service as "retire (service 20+)"'
        )
    if header.fault:
        raise ActuarialError(
            f'column {sheet.position(run.column)} of {sheet} is headed "{run.header}", {header.fault}'
        )
    refuse_key(header.key, where, use)
    rows = _rows(series, header.key)
    if header.key is Key.AGE:
        rows.sort()
    first = _first_year(rows[0], run.header, use) if header.key is Key.YEAR else 0
    _check_order(rows, header)
    runs_on = header.holds_until_next or (use.is_exits and header.key is not Key.AGE)
    return KeyedRows(header.key, _places(rows, header, first, runs_on), first)


def _rows(series: Series, key: Key) -> list[_Row]:
    sheet, rows = series.sheet, list[_Row]()
    if sum(len(part.rows) for part in series.parts) > MAX_ROWS:
        raise ActuarialError(f"{sheet} has over {MAX_ROWS:,} rows: pass one for each {key.value}")
    for part in series.parts:
        assert part.block.run
        for row in part.rows:
            cell, where = sheet.columns[part.block.run.column][row], sheet.locate(row, part.block.run.column)
            span = span_in(cell)
            if span is None:
                refusal = unreadable(cell, where, f"a whole {key.value}, or a band such as 20-24 or 65+,")
                raise ActuarialError(str(refusal), refusal.code if rough_number(cell) is None else NUM)
            if key is not Key.YEAR and span.low > MAX_AGE:
                raise ActuarialError(
                    f"{where} holds the {key.value} {text_of(cell)}: pass up to {MAX_AGE}", NUM
                )
            rows.append(_Row(span, len(rows), where))
    return rows


def _first_year(row: _Row, header: str, use: Use) -> int:
    if row.span.low == 0 and {"end", "ending"} & all_words_of(header):
        raise ActuarialError(f"{row.where} is for the end of year 0, which is no year: leave that row out")
    if row.span.is_up_to:
        raise ActuarialError(
            f"{row.where} does not say whether years count from 0 or 1: write a band such as 1-5"
        )
    if row.span.low > 1 and not use.is_exits:
        raise ActuarialError(
            f"{row.where} has year {row.span.low}, but the first row is the first year: number it 0 or 1"
        )
    return row.span.low


def _check_order(rows: list[_Row], header: KeyHeader) -> None:
    name = header.key.value
    for before, (span, _, where) in pairwise(rows):
        if before.span.low <= span.low <= before.span.high:
            raise ActuarialError(f"{where} gives {name} {span.low} a second time: keep one row for each")
        may_skip = header.holds_until_next or header.key is Key.AGE
        if span.low < before.span.low or (span.low > before.span.high + 1 and not may_skip):
            last = before.span.low if math.isinf(before.span.high) else int(before.span.high)
            raise ActuarialError(
                f"{where} has {name} {span.low} after {last}: give a row for each, in order, or head the "
                f'keys "from {name}" so that each row holds until the next'
            )


def _places(rows: list[_Row], header: KeyHeader, first: int, runs_on: bool) -> Indices:
    last = rows[-1].span
    runs_on = runs_on or math.isinf(last.high)
    places = np.full((last.low if runs_on else int(last.high) + 1) - first + 1, ABSENT)
    for span, place, _ in rows:
        is_open = header.holds_until_next or (runs_on and span is last)
        places[span.low - first : None if is_open else int(span.high) - first + 1] = place
    return places
