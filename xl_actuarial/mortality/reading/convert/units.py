"""Turns a column of qx or px, in whatever unit, into death probabilities."""

import re
from decimal import Decimal

import numpy as np

from xl_actuarial.common.errors import NUM, ActuarialError
from xl_actuarial.core.rows import Floats
from xl_actuarial.mortality.reading.cells.measures import Measure, unit_named
from xl_actuarial.mortality.reading.choose.contents import unit_of
from xl_actuarial.mortality.reading.convert.column import AgedColumn
from xl_actuarial.mortality.reading.convert.heavy_rates import looks_unscaled
from xl_actuarial.mortality.reading.find.series import Series

# From this age every human table has rates between 1% and 100%, which tells units apart.
_OLD_AGE = 85
_LONGEST_END = 40
_AS_THEY_ARE = re.compile(r"\bper ?= ?1\b", re.IGNORECASE)  # in the corner of a MORTALITY_TABLE block


def read_probabilities(column: AgedColumn, kind: Measure, unit: float) -> Floats:
    numbers = divided(plain_numbers(column, unit), unit)
    rates = _complement(numbers) if kind is Measure.PX else numbers
    ones = np.flatnonzero(rates == 1)
    column.check_cells(int(ones[0]) if ones.size else len(rates))
    outside = np.flatnonzero((numbers < 0) | (numbers > 1))
    if outside.size:
        raise _out_of_range(column, numbers * unit, outside.tolist(), unit)
    column.check_no_stray_rate(unit, is_closed=bool(ones.size))
    _check_shape(column, kind, rates)
    _check_first_rate(column, rates)
    return rates


def settle_unit(columns: list[AgedColumn], per: float | None) -> float:
    """What the numbers are out of: as per= or the labels say, if the numbers bear the labels out."""
    series = columns[0].series
    if have_own_units(columns, per):
        return 1.0
    labelled, stated = unit_of(series), stated_unit(series)
    if stated is None:
        return per or 1.0
    numbers = np.concatenate([plain_numbers(column, stated) for column in columns])
    ages = np.concatenate([column.first_age + np.arange(len(column.cells)) for column in columns])
    largest = float(np.nanmax(numbers, initial=0))
    is_old = bool((numbers[ages >= _OLD_AGE] > 0).any())
    fits = largest > stated / 100 if is_old else largest > 1 or (bool(labelled) and stated != 100)
    if per is not None:
        if fits and labelled and per != stated and largest > 1:
            raise ActuarialError(f"per={per:g} contradicts {series}, which is per {stated:g}: leave it out")
        return per
    if fits:
        return stated
    if is_old and largest <= 1:  # as under a header "%" in cells that are only formatted so
        return 1.0
    raise doubtful_unit(series, stated)


def check_not_unscaled(columns: list[AgedColumn]) -> None:
    """A table in percent or per mille that stops before its numbers pass 1."""
    if have_own_units(columns, None) or _AS_THEY_ARE.search(columns[0].series.age_header):
        return
    # The column that goes furthest, as a select table's ultimate rates do, is the one to judge by.
    read = [(column, plain_numbers(column, 1)) for column in columns]
    column, numbers = max(read, key=lambda item: np.count_nonzero(item[1] > 0))
    if not (numbers > 1).any() and looks_unscaled(column.first_age, numbers):
        place = int(np.flatnonzero((numbers > 0) & (numbers < 1))[-1])
        raise ActuarialError(
            f"{column.locate(place)} holds {numbers[place]:.10g}, which would mean that {numbers[place]:.0%} "
            "die in that year: say per=1000 for rates per mille, per=100 for percentages, or per=1 to take "
            "them as they are"
        )


def stated_unit(series: Series) -> float | None:
    return unit_of(series) or next(
        (unit for title in reversed(series.titles) if (unit := unit_named(title))), None
    )


def doubtful_unit(series: Series, stated: float) -> ActuarialError:
    return ActuarialError(
        f"{series} is said to be per {stated:g}, but its numbers do not look so: "
        f"say per={stated:g}, or per=1 to take them as they are"
    )


def have_own_units(columns: list[AgedColumn], per: float | None) -> bool:
    """Whether the cells are text such as 1.2%."""
    is_signed = any(column.have_units.any() for column in columns)
    if is_signed and per not in (None, 1):
        raise ActuarialError(
            f"per={per:g} does not apply, as {columns[0].series} has its own signs: leave it out"
        )
    return is_signed


def plain_numbers(column: AgedColumn, unit: float) -> Floats:
    """1,234 is a decimal in a column of rates, unless the unit is large enough for a thousand."""
    readings = column.readings()
    possible = [numbers for numbers in readings if np.nanmax(numbers, initial=0) <= unit]
    if len(possible) < 2:
        return readings[0]
    if ((readings[0] == readings[1]) & (readings[0] > 0) & (readings[0] % 1 == 0)).any():
        return readings[1]  # beside 876, 1,234 is a whole number
    raise column.ambiguous_numeral()


def divided(numbers: Floats, unit: float) -> Floats:
    """In decimal, so that 7.9 per mille is the very float that 0.0079 is."""
    if unit == 1:
        return numbers
    return np.array([float(Decimal(repr(number)) / Decimal(repr(unit))) for number in numbers.tolist()])


def _complement(numbers: Floats) -> Floats:
    return np.array([float(1 - Decimal(repr(number))) for number in numbers.tolist()])


def _out_of_range(column: AgedColumn, numbers: Floats, places: list[int], unit: float) -> ActuarialError:
    above = [place for place in places if numbers[place] > 0]
    trouble = f"{column.locate(places[0])} holds {numbers[places[0]]:.10g}, which is outside 0 to {unit:g}"
    if unit == 1 and len(above) > 1:
        largest = numbers[above].max()
        units = "per=100000 for rates per 100,000" if largest > 1000 else "per=1000 for rates per mille"
        percent = " or per=100 for percentages" if largest <= 100 else ""
        return ActuarialError(f"{trouble}: say {units}{percent}, or head survivors lx")
    if unit != 1 or not above:
        return ActuarialError(f"{trouble}: correct that cell" + (", or the unit" if above else ""), NUM)
    return ActuarialError(f"{trouble}: correct that cell, or give the unit as in per=1000", NUM)


def _check_first_rate(column: AgedColumn, rates: Floats) -> None:
    given = np.flatnonzero(rates > 0)
    if len(given) > 1 and rates[given[0]] == 1 and rates[given[1]] < 1:
        raise ActuarialError(
            f"{column.locate(int(given[0]))} gives a rate of 1, which would end the table before its other "
            "rates: clear that cell"
        )


def _check_shape(column: AgedColumn, kind: Measure, rates: Floats) -> None:
    given = rates[rates > 0]
    if kind not in (Measure.QX, Measure.PX):
        is_high = len(given) > 2 and np.median(given[:10]) > 0.8
        # Rates that rise to 1, or begin at a great age, may be the end of a table.
        is_end = is_high and given[-1] >= given[0] and (given[-1] == 1 or column.first_age >= _OLD_AGE)
        if is_high and not (is_end and len(given) < _LONGEST_END):
            raise ActuarialError(
                f"{column.series} starts high, as chances of survival do: "
                "head it px, lx or qx to say what it holds"
            )
    elif kind is Measure.PX and column.first_age < 60:
        middle = rates[: _OLD_AGE - column.first_age]
        if len(rates) > len(middle) and np.nanmax(middle, initial=0) > 0.5 and (middle < 1).all():
            raise ActuarialError(
                f"{column.series} is too low to be the chance of surviving one year: "
                "head it lx if it is survival from the first age"
            )
