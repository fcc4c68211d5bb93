"""A table by age and year, read along the cohort."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from xl_actuarial.common.errors import NUM, ActuarialError
from xl_actuarial.core.basis.table import MAX_AGE
from xl_actuarial.core.rows import Floats
from xl_actuarial.mortality.rates import Rates, Selection
from xl_actuarial.mortality.reading.cells.measures import Measure
from xl_actuarial.mortality.reading.choose.years import Years, is_by_birth
from xl_actuarial.mortality.reading.convert.column import read_column
from xl_actuarial.mortality.reading.convert.ultimate import describe, read_values, ultimate_rates, unit_for


def read_cohorts(grid: Years, kind: Measure, selection: Selection, valuation: int) -> Rates:
    sheet, by_birth = grid[0][1].sheet, is_by_birth(grid)
    if by_birth is None:
        raise ActuarialError(
            f"{sheet} does not say whether its years are calendar years or years of birth: head them "
            '"calendar year" or "year of birth", or pick one of them with year='
        )
    for (before, _), (after, series) in pairwise(grid):
        if after.first <= before.last:
            raise ActuarialError(f"{series} is for {after}, after {before}: give every year once")
    if by_birth:  # the first and last cohorts may have no rate to give
        least = 2 if kind is Measure.LX else 1
        needed = [item for item in grid if sum(map(bool, item[1].rough.values())) >= least] or grid
    else:
        needed = grid[max(0, sum(period.first <= valuation for period, _ in grid) - 1) :]
    columns = [read_column(series, selection.first_age) for _, series in needed]
    unit = unit_for(columns, kind, selection)
    by_year: dict[int, tuple[int, Floats]] = {}
    for (period, _), column in zip(needed, columns, strict=True):
        rates = ultimate_rates(column, kind, read_values(column, kind, unit), 0)
        by_year |= dict.fromkeys(range(period.first, period.last + 1), rates)
    read = along_cohort(by_year, valuation, by_birth, str(sheet))
    cells = f"{needed[0][1].cells} to {needed[-1][1].cells}"
    notes = [note for note in describe(columns[0], kind, unit, cells) if note[0] != "rows for"]
    return replace(read, read_from=(*notes, *read.read_from))


def along_cohort(by_year: dict[int, tuple[int, Floats]], valuation: int, by_birth: bool, name: str) -> Rates:
    """`by_year` has each year's first age and rates. Past the last year its rates run on."""
    first, last = min(by_year), max(by_year)
    if valuation < first:
        raise ActuarialError(f"valuation={valuation} is too early for {name}: use {first} or later", NUM)
    gaps = [] if by_birth else [year for year in range(valuation, last) if year not in by_year]
    if gaps:
        raise ActuarialError(
            f"{name} has no rates for {gaps[0]}, which valuation= needs: give every year, or use year="
        )
    grid = np.full((MAX_AGE + 1, last - first + 2), np.nan)  # the first column is for all earlier years
    for year, (first_age, rates) in by_year.items():
        grid[first_age : first_age + len(rates), year - first + 1] = rates
    grid[np.logical_or.accumulate(grid >= 1, axis=0)] = 1.0
    ages, since = np.indices((MAX_AGE + 1, MAX_AGE + 1))
    years = valuation + since - ages * by_birth
    met = grid[ages, (years - first + 1).clip(0, last - first + 1)]
    kind = "years of birth" if by_birth else "calendar years"
    notes = (
        ("years", f"{kind} {first} to {last}; the rates of {last} run on"),
        ("read along", f"the cohort of each life, from its age in {valuation}"),
    )
    return Rates(0, np.empty(0), read_from=notes, generational=met)
