"""A select table, with rows by issue age or by attained age."""

import numpy as np

from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.core.rows import Floats
from xl_actuarial.mortality.rates import Rates, Selection
from xl_actuarial.mortality.reading.cells.measures import Measure
from xl_actuarial.mortality.reading.cells.words import all_words_of
from xl_actuarial.mortality.reading.choose.durations import (
    ATTAINED,
    ISSUE,
    TableColumns,
    duration_of,
    rows_named,
)
from xl_actuarial.mortality.reading.choose.exports import is_by_issue_age_as_usual, rows_on_record
from xl_actuarial.mortality.reading.convert.column import AgedColumn, read_column
from xl_actuarial.mortality.reading.convert.ultimate import (
    describe,
    read_ultimate,
    read_values,
    ultimate_rates,
    unit_for,
    unpadded,
)
from xl_actuarial.mortality.reading.find.series import Series

_ISSUE_WORDS = {"issue", "iss", "issueage", "entry", "selection", "select", "eintrittsalter", "entree"}
_ATTAINED_WORDS = {"attained", "att", "attage", "attainedage", "atteint", "erreichtes"}
_LONG_PERIOD = 10  # years, over which mortality more than doubles
_ADULT_AGES = range(40, 86)  # where mortality rises steadily with age


def read_select(table: TableColumns, kind: Measure, selection: Selection) -> Rates:
    ultimate, period = table.ultimate, len(table.select)
    lead = _stated_lead(table)
    if not selection.select and ultimate and lead is not None:
        return read_ultimate(ultimate, kind, selection, lead)
    columns = [read_column(series, selection.first_age) for series in table.members]
    unit = unit_for(columns, kind, selection)
    values = [read_values(column, kind, unit, n < period) for n, column in enumerate(columns)]
    start = min(column.first_age for column in columns)
    size = max(column.first_age + len(column.cells) for column in columns) - start
    by_row = np.full((size + 2 * period + 1, len(columns)), np.nan)  # with room to look ahead
    for n, (column, numbers) in enumerate(zip(columns, values, strict=True)):
        by_row[column.first_age - start :, n][: len(numbers)] = numbers

    rows = _indexing(table, by_row, start, selection, kind)
    if lead is None:
        is_beside = rows == ATTAINED or (kind is not Measure.LX and _exceeds_ultimate(by_row, start))
        lead = 0 if is_beside or not ultimate else period
    select = by_row[:size, :period].copy()
    if rows == ATTAINED:
        # Lives that entered before the first row matter only where the last column may serve as ultimate.
        earlier = 0 if ultimate or kind is Measure.LX else period - 1
        select, start = by_issue_age(select, earlier), start - earlier
    if kind is Measure.LX:
        follows_on = ultimate and lead <= period  # else the survivors of a year between are not given
        ends = by_row[period - lead :, -1][:size] if follows_on else np.full(size, np.nan)
        select = _from_survivors(np.column_stack([select, ends]), columns[0], start)

    first_age, rates = ultimate_rates(columns[-1], kind, values[-1], lead) if ultimate else (0, np.empty(0))
    select_first_age, select = _unpadded_rows(select, start, table, first_age + len(rates))
    cells = f"{table.first.cells.partition(':')[0]}:{table.select[-1].cells.rpartition(':')[2]}"
    notes = [("select rows", f"by {rows} age")]
    if ultimate:
        notes.append(("ultimate cells", ultimate.cells + (f", for the row's age + {lead}" if lead else "")))
    return Rates(
        first_age if ultimate else max(select_first_age, 0),
        rates,
        select_first_age,
        select,
        read_from=(*describe(columns[0], kind, unit, cells), *notes),
    )


def by_issue_age(select: Floats, earlier: int = 0) -> Floats:
    """Rows by attained age, re-indexed, from the life that entered `earlier` years before the first row."""
    padded = np.pad(select, ((earlier, select.shape[1]), (0, 0)), constant_values=np.nan)
    rows, years = np.indices((earlier + len(select), select.shape[1]))
    return np.asarray(padded[rows + years, years])


def lead_of_lone_column(series: Series) -> int:
    """A column headed qx+2 is for two years past its row's age, also with no select rates beside it."""
    duration = duration_of(series.labels)
    has_own_ages = "+" in series.age_header or ATTAINED in _rows_in_age_header(series.age_header)
    return 0 if has_own_ages or duration is None else duration.lead or 0


def _is_apart(table: TableColumns) -> bool:
    """Whether the ultimate rates have their own ages."""
    return table.ultimate is not None and table.ultimate.block.run is not table.first.block.run


def _stated_lead(table: TableColumns) -> int | None:
    """How far past its row's age an ultimate rate lies, where that is plain without the indexing."""
    if table.ultimate is None:
        return None
    duration = duration_of(table.ultimate.labels)
    if duration is None:
        return 0
    if not _is_apart(table):
        return duration.lead
    named = _rows_in_age_header(table.ultimate.age_header)
    if named == {ISSUE}:
        return duration.lead
    # On just the select rows' ages, it may be one more column of them, set apart.
    is_alike = table.ultimate.parts[0].ages == table.first.parts[0].ages and len(table.select) >= _LONG_PERIOD
    return None if is_alike and not named else 0


def _rows_in_age_header(header: str) -> set[str]:
    words = all_words_of(header)
    named = {ISSUE: words & _ISSUE_WORDS or "[x]" in header, ATTAINED: words & _ATTAINED_WORDS}
    return {rows for rows, is_named in named.items() if is_named}


def _indexing(table: TableColumns, by_row: Floats, start: int, selection: Selection, kind: Measure) -> str:
    """As the headers say, or rows=, or the titles, or else as the rates themselves prove."""
    first = table.first
    headed = {d.rows for series in table.members if (d := duration_of(series.labels)) and d.rows}
    headed = headed or _rows_in_age_header(first.age_header)
    if selection.rows and headed and selection.rows not in headed:
        raise ActuarialError(
            f"rows={selection.rows} contradicts the headers of {first.sheet}, which go by "
            f"{min(headed)} age: leave it out"
        )
    titled = {rows for text in (*first.titles, *first.headers) for rows in rows_named(text)}
    for named in ({selection.rows} if selection.rows else set(), headed, titled):
        if len(named) == 1:
            return named.pop()
    if len(table.select) == 1:
        return ATTAINED  # the two are the same for the first year, and an ultimate rate is for its row's age
    if rows := rows_on_record(first) or _staircase(by_row[:, : len(table.select)]):
        return rows
    if _is_apart(table) and kind is not Measure.LX and _exceeds_ultimate(by_row, start):
        return ISSUE
    if len(table.select) < _LONG_PERIOD and is_by_issue_age_as_usual(first):
        return ISSUE
    is_bare = table.ultimate is None and any(label.isdigit() for label in first.headers)
    raise ActuarialError(
        f"{first.sheet} has select rates from {first.cells.partition(':')[0]} but does not say how the rows "
        "go: add rows=issue if a row is one entry age, q[x]+t, or rows=attained if it is q[x-t]+t"
        + ("; if each column is a table of its own, pick one with column=" * is_bare)
    )


def _staircase(select: Floats) -> str | None:
    """Blanks step down through rows by attained age (a last entry age), and up through the others."""
    given = select > 0
    if select.shape[1] < 2 or not given.any(axis=0).all():
        return None
    edges = (given.argmax(axis=0), len(given) - given[::-1].argmax(axis=0))
    if any((np.diff(edge) == 1).all() for edge in edges):
        return ATTAINED
    last_steps = np.diff(edges[1])
    return ISSUE if last_steps[-1] == -1 and np.isin(last_steps, (0, -1)).all() else None


def _exceeds_ultimate(by_row: Floats, start: int) -> bool:
    """Whether the last select rate is above the ultimate rate in its row, as only an older life's can be."""
    adult = by_row[max(_ADULT_AGES.start - start, 0) : max(_ADULT_AGES.stop - start, 0), -2:]
    both = adult[(adult > 0).all(axis=1)]
    return len(both) > 0 and bool((both[:, 0] > both[:, 1]).mean() > 0.8)


def _from_survivors(lives: Floats, column: AgedColumn, start: int) -> Floats:
    alive = np.where(lives[:, :-1] > 0, lives[:, :-1], np.nan)
    rates: Floats = (alive - lives[:, 1:]) / alive
    for row in np.flatnonzero((rates < 0).any(axis=1)).tolist():
        raise ActuarialError(
            f"lx rises for the lives that enter in {column.locate(row + start - column.first_age)}: "
            "survivors can only fall, so correct that row"
        )
    return rates


def _unpadded_rows(select: Floats, start: int, table: TableColumns, ultimate_end: int) -> tuple[int, Floats]:
    """Zeros after a rate, and before ultimate rates, are rates themselves."""
    for age, row in enumerate(select if (select > 0).any() else (), start):
        length = len(unpadded(row))
        runs_on = length and row[length - 1] < 1 and age + len(row) < ultimate_end
        if not runs_on:
            row[length:] = np.nan
    given = np.flatnonzero(~np.isnan(select).all(axis=1))
    if not given.size:
        raise ActuarialError(f"{table.first} holds no select rates: fill it in, or pick another column")
    return start + int(given[0]), select[given[0] : given[-1] + 1]
