"""The error for several readings: it lists them, and gives an option that has been tried and picks one."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import pairwise

from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.mortality.rates import Selection, both_readings
from xl_actuarial.mortality.reading.cells.axes import Period
from xl_actuarial.mortality.reading.cells.words import fold
from xl_actuarial.mortality.reading.choose.durations import duration_of
from xl_actuarial.mortality.reading.choose.listing import (
    describe_block,
    describe_columns,
    distinct,
    grouped,
    listed,
    telling_names,
)
from xl_actuarial.mortality.reading.choose.matching import narrow, period_of
from xl_actuarial.mortality.reading.choose.years import Years, grids_among, is_by_birth
from xl_actuarial.mortality.reading.find.series import Series

Select = dict[Series, tuple[Series, ...]]  # by its first column, the select columns of a table

_TRIED_CHOICES = 4
_FORECAST_YEARS = 10  # so many years are a forecast, even with other columns beside them


def ambiguity(
    choices: list[Series],
    found: list[Series],
    selection: Selection,
    is_likely: Callable[[Series], bool],
    select: Select | None = None,
    by_years: bool = True,
) -> ActuarialError:
    """By the first thing in which the choices differ. They are what `selection` leaves of `found`.

    The example is a likely choice, and the unlikely ones are listed only where they alone are in its way.
    `by_years` is false where year= and valuation= are not offered.
    """
    likely = [series for series in choices if is_likely(series)]
    choices = likely if len(likely) > 1 else distinct(likely + choices)
    first, select = choices[0], select or {}
    if len(sheets := distinct(series.sheet.name or "" for series in choices)) > 1:
        name = f"[{sheets[0]}]" if ";" in sheets[0] else sheets[0]
        if by_years and (grid := _unbroken_grid(choices)) and len({s.sheet for _, s in grid}) == len(grid):
            name += f", or read their years along the cohort with valuation={grid[0][0].first}"
        return _choose(f"{first.sheet.file} has tables on several sheets", sheets, f"sheet={name}")
    blocks = grouped(choices, lambda series: series.block_number)

    def example() -> str:
        if len(blocks) > 1 and selection.valuation is None:
            return f"block={first.block_number}"
        name = _working_column(choices, found, selection, select)
        return f"column={name}" if name else ""

    periods = distinct(period_of(series) if by_years else None for series in choices)
    grid = (
        _unbroken_grid(choices) if by_years and selection.year is None and selection.valuation is None else []
    )
    if grid and (None not in periods or len(grid) >= _FORECAST_YEARS):
        readings = both_readings(grid[0][0].first, grid[-1][0].last, bool(is_by_birth(grid)))
        return ActuarialError(f"{first.sheet} {readings}")
    if len(periods) > 1 and None not in periods and selection.valuation is None:
        year = _telling_year([period for period in periods if period]) if selection.year is None else None
        trouble = f"{first.sheet} has tables for several years"
        return _choose(trouble, periods, f"year={year}" if year else example())
    if len(blocks) > 1:
        names = [describe_block(block[0]) for block in blocks]
        return _choose(f"{first.sheet} has several tables", names, example())
    # A letter would pick only one year of a select table.
    names = _table_names(choices) if select else describe_columns(choices)
    return _choose(f"{first.sheet} has several columns of rates", names, example())


def _unbroken_grid(choices: list[Series]) -> Years:
    """Where the years run on without a gap, one of them alone is seldom what is wanted."""
    grid = next(iter(grids_among(choices)), [])
    return grid if all(a.last + 1 == b.first for (a, _), (b, _) in pairwise(grid)) else []


def _telling_year(periods: list[Period]) -> int | None:
    """One that only one period has, as those of several years may overlap."""
    ends = (year for period in periods for year in period)
    return next((year for year in ends if sum(p.first <= year <= p.last for p in periods) == 1), None)


def _choose(trouble: str, names: Iterable[object], example: str) -> ActuarialError:
    remedy = f"pick one, as in {example}" if example else "give each a name of its own, or a sheet of its own"
    return ActuarialError(f"{trouble} ({listed(names)}): {remedy}")


def _table_names(choices: list[Series]) -> list[str]:
    durations = [duration_of(series.labels) for series in choices]
    return [
        " ".join(word for word in re.findall(r"[^\W_]+", name) if not duration or fold(word) in duration.rest)
        or series.cells
        for series, name, duration in zip(choices, telling_names(choices), durations, strict=True)
    ]


def _working_column(
    choices: list[Series], found: list[Series], selection: Selection, select: Select
) -> str | None:
    """To stand in place of any column= that was given."""
    matched, rivals = {*narrow(found, selection)}, {*choices}
    for series, name in _names(choices, selection.column):
        try:
            picked = {*narrow(found, replace(selection, column=name))}
        except ActuarialError:
            continue
        if picked <= matched and picked & rivals == {series} and picked >= {*select.get(series, ())}:
            return name
    return None if choices[0] in select else choices[0].letter


def _names(choices: list[Series], given: str | None) -> Iterator[tuple[Series, str]]:
    for series, telling, own in zip(
        choices[:_TRIED_CHOICES], telling_names(choices), _table_names(choices), strict=False
    ):
        more = " ".join(word for word in telling.split() if word not in (given or "").split())
        for name in (
            telling,
            f"{given or ''} {more}",
            own,
            f"{given or ''} {own}",
            series.position,
            series.letter,
            " ".join(series.labels),
        ):
            if plain := " ".join(re.sub(r'[;\[\]"]', " ", name).split()):
                yield series, plain
