"""Improvement scales: one column by age, or a column for each calendar year."""

import re
from collections.abc import Hashable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from xl_actuarial.common.errors import NUM, ActuarialError
from xl_actuarial.core.rows import Floats
from xl_actuarial.mortality.rates import Scale, Selection
from xl_actuarial.mortality.reading.cells.axes import period_in
from xl_actuarial.mortality.reading.cells.measures import Measure
from xl_actuarial.mortality.reading.cells.words import fold
from xl_actuarial.mortality.reading.choose.ambiguity import ambiguity
from xl_actuarial.mortality.reading.choose.contents import looks_like_mortality
from xl_actuarial.mortality.reading.choose.exports import (
    check_scale_export,
    export_properties,
    has_open_first_row,
)
from xl_actuarial.mortality.reading.choose.listing import grouped
from xl_actuarial.mortality.reading.choose.matching import is_by_position, narrow
from xl_actuarial.mortality.reading.convert.column import AgedColumn, read_column
from xl_actuarial.mortality.reading.convert.units import (
    divided,
    doubtful_unit,
    have_own_units,
    plain_numbers,
    stated_unit,
)
from xl_actuarial.mortality.reading.find.series import Series

_NOT_SCALES = (Measure.QX, Measure.PX, Measure.LX, Measure.CENTRAL, Measure.OTHER)
_MAX_USUAL = 0.15  # a year's improvement; a scale that is mostly above it is in percent
_OLDEST_AGES = 5
_FORCE = re.compile(r"λ|lambda|trend")


def choose_scale(found: list[Series], selection: Selection) -> Scale:
    if selection.rows is not None:
        raise ActuarialError("rows= does not apply to an improvement scale: leave it out")
    scales = grouped(_usable(found, selection), _all_but_year)
    if len(scales) > 1:
        choices = [_without_years(members[0]) for members in scales]
        raise ambiguity(choices, choices, Selection(), _looks_like_scale)
    members = sorted(scales[0], key=lambda series: series.period or (0, 0))
    check_scale_export(members[0], selection.is_force)
    _check_form(members[0], selection)
    columns = [read_column(series, selection.first_age, is_scale=True) for series in members]
    first_year, repeats = _years(members)
    for column in columns:
        if (column.first_age, len(column.cells)) != (columns[0].first_age, len(columns[0].cells)):
            raise ActuarialError(
                f"{column.series} has other ages than the years before: give them all the same"
            )
    unit = _unit(columns, selection.per)
    rates = np.repeat(np.column_stack([_improvements(column, unit) for column in columns]), repeats, axis=1)
    if export_properties(members[0]) and (rates < 0).any() and not (rates > 0).any():
        raise ActuarialError(
            f"{members[0].sheet} has no positive rate, so it seems to give the change in mortality: "
            "save the rates with their signs reversed"
        )
    return _without_padding(columns, rates, first_year)


def _usable(found: list[Series], selection: Selection) -> list[Series]:
    """The words that pick a qx also pick the scale beside it."""
    matched = narrow(found, selection)
    scales = dict.fromkeys(series for series in found if series.named_measure not in _NOT_SCALES)
    if usable := [series for series in matched if series in scales or is_by_position(series, selection)]:
        return usable
    if scales:
        with suppress(ActuarialError):
            return narrow([*scales], selection)
    raise ActuarialError(f"{matched[0]} holds {matched[0].named_measure.value}: name an improvement scale")


def _check_form(series: Series, selection: Selection) -> None:
    is_insisted = (selection.column or "").upper() == series.letter
    labels = fold(" ".join(series.labels))
    if not (selection.is_force or is_insisted) and _FORCE.search(labels) and "improvement" not in labels:
        raise ActuarialError(
            f"{series} is headed as a trend, which is usually a force: add form=exp for a factor of "
            'exp(-rate) a year, or head it "improvement" if the factor is 1 - rate'
        )


def _looks_like_scale(series: Series) -> bool:
    return not looks_like_mortality(series) and not all(n.is_integer() for n in series.rough.values())


def _without_years(series: Series) -> Series:
    def others(labels: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(label for label in labels if not period_in(label))

    return replace(series, headers=others(series.headers), keys=others(series.keys))


def _all_but_year(series: Series) -> Hashable:
    labels = _without_years(series).labels
    return series if labels == series.labels else (series.sheet, series.titles, labels)


def _years(members: list[Series]) -> tuple[int | None, list[int]]:
    """The first year, and how many years each column holds for."""
    periods = [series.period for series in members if series.period]
    if len(periods) < 2:
        return None, [1]
    for series, before, after in zip(members[1:], periods, periods[1:], strict=False):
        if after.first != before.last + 1:
            raise ActuarialError(f"{series} is for {after}, after {before}: give every year once")
    return periods[0].first, [period.last - period.first + 1 for period in periods]


def _unit(columns: list[AgedColumn], per: float | None) -> float:
    series, is_signed = columns[0].series, have_own_units(columns, per)
    if per is not None:
        return per
    stated = None if is_signed else stated_unit(series)
    sizes = np.abs(np.concatenate([plain_numbers(column, 1) for column in columns]))
    is_large = bool((sizes > 0).any() and np.median(sizes[sizes > 0]) > _MAX_USUAL)
    if is_large and not stated:
        factors = ", or if these are factors such as 0.98, give 1 minus each" if sizes.max() < 1.1 else ""
        raise ActuarialError(
            f"{series} is too large for yearly improvements: say per=100 for percentages{factors}"
        )
    if stated and not is_large:
        raise doubtful_unit(series, stated)
    return stated or 1.0


def _improvements(column: AgedColumn, unit: float) -> Floats:
    column.check_cells(len(column.cells))
    rates = divided(plain_numbers(column, 1), unit)
    if (rates[-_OLDEST_AGES:] > _MAX_USUAL).any() and looks_like_mortality(column.series):
        raise ActuarialError(f"{column.series} rises with age like mortality: name an improvement scale")
    for place in np.flatnonzero(np.abs(rates) >= 1).tolist():
        raise ActuarialError(
            f"{column.locate(place)} holds an improvement of {rates[place]:.0%} a year: correct that cell",
            NUM,
        )
    return rates


def _without_padding(columns: list[AgedColumn], rates: Floats, first_year: int | None) -> Scale:
    """Zeros are rates here, and a blank between rates is refused."""
    given = np.flatnonzero(~np.isnan(rates).all(axis=1))
    if not given.size:
        raise ActuarialError(f"{columns[0].series} holds no rates: fill it in, or pick another column")
    start, end = int(given[0]), int(given[-1]) + 1
    for column in columns:
        for place in np.flatnonzero(np.isnan(plain_numbers(column, 1)[start:end])).tolist():
            raise ActuarialError(f"{column.locate(start + place)} has no rate: write 0 for no improvement")
    scale = Scale(columns[0].first_age + start, rates[start:end], first_year)
    is_open = columns[0].entries[start][0].top is not None or has_open_first_row(columns[0].series)
    return scale.from_birth() if is_open else scale
