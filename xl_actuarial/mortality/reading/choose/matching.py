"""Applies block=, year= and column= to the columns that were found."""

from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.mortality.rates import Selection
from xl_actuarial.mortality.reading.cells.axes import Period, periods_named
from xl_actuarial.mortality.reading.choose.column_words import Offer, any_column, in_column, is_letter_of
from xl_actuarial.mortality.reading.choose.listing import by_block, describe_block, listed, source_of
from xl_actuarial.mortality.reading.choose.sexes import Sexes
from xl_actuarial.mortality.reading.find.series import Series


def narrow(found: list[Series], selection: Selection, offer: Offer = any_column) -> list[Series]:
    left = found
    if selection.block is not None:
        left = _in_block(left, selection.block)
    if selection.year is not None:
        left = _in_year(left, selection.year)
    if selection.column is not None:
        left = in_column(left, selection.column, Sexes.of(found), offer)
    return left


def is_by_position(series: Series, selection: Selection) -> bool:
    return is_letter_of(series, selection.column or "")


def period_of(series: Series) -> Period | None:
    """From its own labels, or else from the nearest title or the sheet's name."""
    if series.period:
        return series.period
    titled = (periods_named(title) for title in reversed(series.context))
    return next((periods[0] for periods in titled if periods), None)


def _in_block(found: list[Series], block: int) -> list[Series]:
    if chosen := [series for series in found if series.block_number == block]:
        return chosen
    names = listed(describe_block(members[0]) for members in by_block(found))
    raise ActuarialError(f"block={block} is not in {source_of(found)}: pick one of its blocks ({names})")


def _in_year(found: list[Series], year: int) -> list[Series]:
    """A period such as 2019-2021 serves for each of its years, where no table is for that year alone."""
    labelled = {(series.sheet, series.block_number) for series in found if series.period}
    periods = {
        series: series.period if (series.sheet, series.block_number) in labelled else period_of(series)
        for series in found
    }
    chosen = [series for series, period in periods.items() if period == (year, year)] or [
        series for series, period in periods.items() if period and period.first <= year <= period.last
    ]
    if chosen:
        return chosen
    if known := [period for period in periods.values() if period]:
        raise ActuarialError(
            f"year={year} is not in {source_of(found)}: pick one of its years ({listed(known)})"
        )
    raise ActuarialError(f"year={year} does not apply, as {source_of(found)} names no year: leave it out")
