"""From the columns that a source holds to a schedule: those that are meant, read strictly."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from xl_actuarial.common.errors import NUM, ActuarialError
from xl_actuarial.core.basis.exits import UNHEADED
from xl_actuarial.core.basis.schedules import Band, Key, Moment, ScheduleColumn
from xl_actuarial.core.rows import Floats
from xl_actuarial.mortality.rates import Selection
from xl_actuarial.mortality.reading.cells.measures import unit_named
from xl_actuarial.mortality.reading.cells.numerals import is_missing, rough_number, text_of
from xl_actuarial.mortality.reading.choose.ambiguity import ambiguity
from xl_actuarial.mortality.reading.choose.column_words import any_column
from xl_actuarial.mortality.reading.choose.listing import by_block, source_of
from xl_actuarial.mortality.reading.choose.matching import narrow
from xl_actuarial.mortality.reading.convert.column import Figures, unreadable
from xl_actuarial.mortality.reading.convert.units import divided
from xl_actuarial.mortality.reading.find.series import Series
from xl_actuarial.mortality.schedules.causes import check_yearly, names_cause
from xl_actuarial.mortality.schedules.finding import MAX_COLUMNS, on_its_own
from xl_actuarial.mortality.schedules.headings import (
    AT_ENTRY,
    ColumnHeading,
    has_strange_unit,
    read_heading,
    spans_in,
    unit_in,
)
from xl_actuarial.mortality.schedules.rows import ABSENT, KeyedRows, read_rows, refuse_key
from xl_actuarial.mortality.schedules.uses import Use

_DASHES = "-–—"  # accounts write one for 0
_GRID = 'head each with its name and its band, as in "retire (service 5-19)" and "retire (service 20+)"'


def read_columns(found: list[Series], selection: Selection, use: Use) -> Sequence[ScheduleColumn]:
    chosen = _chosen(found, selection)
    if len(chosen) > MAX_COLUMNS:
        raise ActuarialError(f"{source_of(chosen)} has over {MAX_COLUMNS} columns: pass {use.layout}")
    is_picked = selection.column is not None
    chosen = [on_its_own(series) for series in chosen] if is_picked else chosen
    by_keys = {series.block: series for series in chosen}
    rows = {block: read_rows(series, use, is_picked) for block, series in by_keys.items()}
    largest_in = cache(_largest_bare)  # each column may ask about all its neighbours
    columns = []
    for series in chosen:
        heading = read_heading(series.headers, use.has_form, use.is_move)
        _check_heading(series, heading, use)
        check_yearly(series)
        keyed = rows[series.block]
        numbers = _numbers(series, _unit(series, found, chosen, selection.per, use, largest_in), use)
        values = np.where(keyed.places == ABSENT, np.nan, numbers[keyed.places])
        if heading.is_of_grid:
            is_alone = len(chosen) == 1 and _is_only_labelled(series, heading, use)
            if not (is_picked or is_alone or _spans_its_rates(heading, keyed, values)):
                raise _of_grid(series, use)
            names = (*heading.other_names, *series.titles[-1:], UNHEADED)
            name = heading.name if names_cause(heading.name) else ""
            heading = replace(heading, name=name, other_names=names, bands=[])
        columns.append(_column(series, heading, keyed, values, use))
    return use.finish(columns, chosen)


def _chosen(found: list[Series], selection: Selection) -> list[Series]:
    fitting = [series for series in found if _has_bands_of(selection.column or "", series)]
    if not fitting:
        raise ActuarialError(
            f"column={selection.column} is no band of {source_of(found)}: {any_column(found)}"
        )
    chosen = narrow(fitting, selection)
    several = chosen if selection.column is not None else [members[0] for members in by_block(chosen)]
    if len(several) == 1 and len({series.keys for series in chosen}) > 1:  # a row for each sex, say
        several = chosen
    if len(several) > 1:
        raise ambiguity(several, found, selection, lambda _: True, by_years=False)
    for series in chosen:
        if series.block.run and series.parts[0].column < series.block.run.column and len(chosen) > 1:
            raise ActuarialError(f"{series} stands before its keys: move it to their right, or leave it out")
    return chosen


def _has_bands_of(column: str, series: Series) -> bool:
    """By their words alone, <5 and 5-9 would both pass for 5+, and <5 for 5."""
    own = spans_in(*series.context, *series.labels)
    left_out = {span.high + 1 for span in own if span.is_up_to} - {span.low for span in own}
    return all(span in own if span.low < span.high else span.low not in left_out for span in spans_in(column))


def _of_grid(series: Series, use: Use) -> ActuarialError:
    remedies = [_GRID if use.has_bands else "give it a name with no band"]
    remedies += ["pick one with column="] * bool(series.sheet.file)
    return ActuarialError(
        f"{series} is headed by a number or a band, where the name of a "
        f"{'cause' if use.has_bands else 'column'} should be: {', or '.join(remedies)}"
    )


def _is_only_labelled(series: Series, heading: ColumnHeading, use: Use) -> bool:
    """Its figures stand above its name, or are the entry ages that the whole schedule is for."""
    last = read_heading(series.headers[-1:], use.has_form, use.is_move)
    return not heading.bands and (not last.is_of_grid or bool(AT_ENTRY.search(last.name)))


def _spans_its_rates(heading: ColumnHeading, rows: KeyedRows, values: Floats) -> bool:
    """As "early retirement 55-64" does where it has rates from 55 to 64, and so its band adds nothing."""
    bands = spans_in(heading.name)
    keys = np.flatnonzero(values > 0) + rows.first_year * (rows.key is Key.YEAR)
    if heading.bands or len(bands) != 1 or not (keys.size and 0 in values and names_cause(heading.name)):
        return False
    return bool((bands[0].is_up_to or bands[0].low == keys[0]) and bands[0].high in (keys[-1], math.inf))


def _check_heading(series: Series, heading: ColumnHeading, use: Use) -> None:
    if heading.strange or (heading.moments and not use.is_exits):
        words = f'"{heading.strange}"' if heading.strange else "the timing"
        raise ActuarialError(
            f"{series} seems to speak of a timing or a unit that is not understood: give yearly values "
            f"per 1, and take {words} out of the header. Only "
            f"{'(start), (mid), (end), ' * use.is_exits}(%) and (per 1000) are read"
        )
    if heading.bands and not (use.has_bands or heading.is_of_grid):
        raise ActuarialError(f"{series} has a band in its header: put the bands in the column of keys")
    keys = [band.key for band in heading.bands]
    if len({*heading.moments}) > 1 or len({*heading.forms}) > 1 or len({*keys}) < len(keys):
        raise ActuarialError(
            f"{series} has two timings, forms or bands of one kind: give each its own column"
        )


def _column(
    series: Series, heading: ColumnHeading, rows: KeyedRows, values: Floats, use: Use
) -> ScheduleColumn:
    first_year = rows.first_year if rows.key is Key.YEAR else 1
    figures, unheaded = Figures.of(series), UNHEADED if use.is_exits else use.name
    return ScheduleColumn(
        header=" ".join(series.headers) or unheaded,
        name=heading.name or unheaded,
        moment=heading.moments[0] if heading.moments else Moment.SPREAD,
        form=heading.forms[0] if heading.forms else None,
        key=rows.key,
        values=values,
        bands=tuple(_band(band, series, first_year, use) for band in heading.bands),
        other_names=heading.other_names,
        cells=tuple("" if place == ABSENT else figures.locate(place) for place in rows.places.tolist()),
        first_year=first_year,
    )


def _band(band: Band, series: Series, first_year: int, use: Use) -> Band:
    refuse_key(band.key, str(series), use)
    first = first_year if band.key is Key.YEAR else 0
    if band.high < first or 0 <= band.low < first:
        raise ActuarialError(f"{series} has a band before the first year: count years from {first}")
    return Band(band.key, max(band.low - first, 0), band.high - first)


def _stated_unit(series: Series) -> tuple[float, str, bool] | None:
    """The unit, the text that gives it, and whether that is the column's own."""
    for text in reversed(series.titles + series.labels):
        if unit := unit_in(text):
            return unit, text, text in series.labels
    return None


def _largest_bare(series: Series) -> float:
    """Of the numbers that have no sign of their own."""
    figures = Figures.of(series)
    readings = [np.abs(numbers[~figures.have_units]) for numbers in figures.readings()]
    return min(float(np.nanmax(numbers, initial=0)) for numbers in readings)


def _is_formatted_as_percent(series: Series) -> bool:
    sheet = series.sheet
    return all(
        (sheet.row_numbers[row], sheet.column_numbers[part.column]) in sheet.percents
        for part in series.parts
        for row in part.rows
        if rough_number(sheet.columns[part.column][row])
    )


def _unit(
    series: Series,
    found: list[Series],
    chosen: list[Series],
    per: float | None,
    use: Use,
    largest_in: Callable[[Series], float],
) -> float:
    """As for a table: what per= or the labels say, if the numbers bear the labels out."""
    stated = _stated_unit(series)
    if stated is None:
        notes = filter(unit_named, series.remarks if use.plausible == 1 and largest_in(series) else ())
        for text in (*filter(has_strange_unit, series.titles), *notes) if per is None else ():
            raise ActuarialError(
                f'{series.sheet} says "{text[:80]}", a unit that is not understood: give numbers per 1, '
                "without those words, or for a file say per="
            )
        return per or 1.0
    unit, text, is_own = stated
    largest = largest_in(series)
    if per is not None:
        if is_own and per not in (unit, 1) and largest > use.plausible:
            raise ActuarialError(f"per={per:g} contradicts {series}, which is per {unit:g}: leave it out")
        return per
    if unit == 100 and _is_formatted_as_percent(series):
        return 1.0
    is_bounded = use.plausible == 1
    # A rare cause's rates are in the unit that its neighbours show, unless the words are about one of them.
    alike = [s for s in found if s.sheet is series.sheet and s.block_number == series.block_number]
    is_about_one = not is_own and names_cause(text) and any(names_cause(" ".join(s.headers)) for s in alike)
    if is_bounded and 0 < largest <= 1 and not is_about_one:
        largest = max(largest_in(s) for s in alike if (_stated_unit(s) or ())[::2] == (unit, is_own))
    is_for_this = is_own or is_bounded or (len(chosen) == 1 and largest <= 10 * unit)
    if not largest or (is_for_this and (largest > use.plausible or (is_own and unit != 100))):
        return unit
    remedy = f"say per={unit:g}, or per=1 to take them as they are"
    if not series.sheet.file:
        remedy = "give its numbers per 1, or as text such as 0.4%, under no title or header that names a unit"
    raise ActuarialError(
        f'{series} is under "{text[:80]}", but its numbers may be per {unit:g} or per 1: {remedy}'
    )


def _numbers(series: Series, unit: float, use: Use) -> Floats:
    figures = Figures.of(series)
    for place, cell in enumerate(figures.cells):
        is_blank = cell is None or (is_missing(cell) and text_of(cell) in _DASHES)
        if not (type(cell) is float or figures.numerals[place] or (is_blank and use.blank_is_zero)):
            raise unreadable(cell, figures.locate(place), use.value)
    readings = [
        np.where(figures.have_units, numbers, divided(numbers, unit))
        for numbers in (np.where(np.isnan(numbers), 0.0, numbers) for numbers in figures.readings())
    ]
    if len(readings) > 1 and readings[1].max() <= use.high:
        is_point = all(found.digits[-4] == "." for found in figures.numerals if found and found.is_ambiguous)
        if not is_point or series.sheet.points_may_group:
            raise figures.ambiguous_numeral()
    numbers, signed = readings[0], figures.have_units
    # Reports put the sign on the first row alone.
    bare = np.flatnonzero(~signed & (numbers > 0) & (numbers != 1))
    if unit == 1 and bare.size and 0 < 10 * numbers[signed].max(initial=0) <= numbers[bare].max() <= use.high:
        raise ActuarialError(
            f"{figures.locate(int(bare[0]))} lacks the % or ‰ of other cells in its column: add it"
        )
    for place in np.flatnonzero(~((numbers >= use.low) & (numbers <= use.high) & np.isfinite(numbers)))[:1]:
        may_be_percent = series.sheet.file and unit == 1 and math.isfinite(use.high) and numbers[place] > 1
        raise ActuarialError(
            f"{figures.locate(place)} holds {text_of(figures.cells[place])}: write {use.allowed}"
            + ", or add per=100 for percentages" * bool(may_be_percent and numbers.max() <= 100 * use.high),
            NUM,
        )
    return numbers
