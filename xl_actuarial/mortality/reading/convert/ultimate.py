"""A column of rates by attained age."""

import numpy as np

from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.core.rows import Floats
from xl_actuarial.mortality.rates import Rates, Selection
from xl_actuarial.mortality.reading.cells.measures import Measure
from xl_actuarial.mortality.reading.convert.column import AgedColumn, read_column
from xl_actuarial.mortality.reading.convert.survivors import rates_from_survivors, read_survivors
from xl_actuarial.mortality.reading.convert.units import check_not_unscaled, read_probabilities, settle_unit
from xl_actuarial.mortality.reading.find.series import Series

Notes = tuple[tuple[str, str], ...]


def read_ultimate(series: Series, kind: Measure, selection: Selection, lead: int = 0) -> Rates:
    """Each row's rate is for its age plus `lead`."""
    column = read_column(series, selection.first_age)
    unit = unit_for([column], kind, selection)
    values = read_values(column, kind, unit)
    first_age, rates = ultimate_rates(column, kind, values, lead)
    notes = (("rates for", f"the row's age + {lead}"),) if lead else ()
    return Rates(first_age, rates, read_from=(*describe(column, kind, unit), *notes))


def unit_for(columns: list[AgedColumn], kind: Measure, selection: Selection) -> float:
    if kind is not Measure.LX:
        unit = settle_unit(columns, selection.per)
        if selection.per is None and unit == 1 and kind is not Measure.PX:
            check_not_unscaled(columns)
        return unit
    if selection.per is not None:
        raise ActuarialError(f"per= does not apply to {columns[0].series}, which holds lx: leave it out")
    return 1.0


def read_values(column: AgedColumn, kind: Measure, unit: float, is_select: bool = False) -> Floats:
    """Survivors for lx, and death probabilities for all else."""
    return read_survivors(column, is_select) if kind is Measure.LX else read_probabilities(column, kind, unit)


def ultimate_rates(column: AgedColumn, kind: Measure, values: Floats, lead: int) -> tuple[int, Floats]:
    """The first age that has a rate, and the rates from it without padding."""
    first_age = column.first_age + lead
    given = np.flatnonzero(~np.isnan(values))
    if kind is Measure.LX and given.size:
        last = int(given[-1])
        is_open = column.ends_open and last == len(values) - 1
        values = rates_from_survivors(values[: last + 1], first_age + last, is_open)
    rates = unpadded(values)
    if not rates.size:
        raise ActuarialError(f"{column.series} holds no rates: fill it in, or pick another column")
    start = int(np.argmin(np.isnan(rates)))
    return first_age + start, rates[start:]


def unpadded(rates: Floats) -> Floats:
    """Up to the first 1, or else the last rate above 0."""
    ones, positive = np.flatnonzero(rates == 1), np.flatnonzero(rates > 0)
    return rates[: ones[0] + 1 if ones.size else positive[-1] + 1 if positive.size else 0]


def describe(column: AgedColumn, kind: Measure, unit: float, cells: str = "") -> Notes:
    series = column.series
    run, sheet = series.block.run, series.sheet
    line = "row" if sheet.across else "column"
    is_counted = run is None or column.first_age != column.entries[0][0].years
    counted = "the column's first number" if series.is_aged_from_top else "first_age"
    notes = {
        "sheet": sheet.name or "",
        "cells": (cells or series.cells) + ("" if sheet.file else ", counting from the range's corner"),
        "header": "" if cells else " / ".join(series.headers),
        "rows for": ", ".join(series.keys),
        "ages from": counted if is_counted or not run else f"{line} {sheet.position(run.column)}",
        "read as": {Measure.LX: "lx", Measure.PX: "px"}.get(kind, "qx"),
        "unit": "" if unit == 1 else f"per {unit:g}",
        "last row": "an open age group" if column.ends_open else "",
    }
    return tuple((field, text) for field, text in notes.items() if text)
