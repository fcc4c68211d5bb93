"""A mortality table from XTbML."""

import re
from dataclasses import replace

import numpy as np

from xl_actuarial.core.rows import Floats
from xl_actuarial.mortality.rates import PASS_AS_EXITS, Rates, Selection, both_readings, misplaced_valuation
from xl_actuarial.mortality.reading.convert.cohorts import along_cohort
from xl_actuarial.mortality.reading.convert.select import by_issue_age
from xl_actuarial.mortality.reading.convert.survivors import rates_from_survivors
from xl_actuarial.mortality.reading.convert.ultimate import unpadded
from xl_actuarial.mortality.soa.corrections import NOT_MORTALITY, OMITTED, ULTIMATE_BY_ISSUE_AGE
from xl_actuarial.mortality.xtbml import arrays
from xl_actuarial.mortality.xtbml.document import Document, XtbmlTable
from xl_actuarial.mortality.xtbml.grouping import tables_in
from xl_actuarial.mortality.xtbml.indexing import settle_rows
from xl_actuarial.mortality.xtbml.scales import is_scale

_MORTALITY = re.compile(r"mortality|\bcso\b|life table|group life|^other$|^unknown$|^$", re.IGNORECASE)
_SPIKE = 4


def is_mortality(document: Document) -> bool:
    return bool(_MORTALITY.search(document.content_type)) and not is_scale(document)


def read_rates(document: Document, selection: Selection) -> Rates:
    if is_scale(document):
        raise document.refusal("is an improvement scale, not a mortality table: name it in improve=")
    held = NOT_MORTALITY.get(document.library_id, "" if is_mortality(document) else document.content_type)
    if held:
        is_exit = re.search("termination voluntary|persistency", held, re.IGNORECASE)
        remedy = PASS_AS_EXITS if is_exit else "LIST_TABLES(search) finds mortality tables"
        raise document.refusal(f"holds {held}, not mortality: {remedy}")
    groups = tables_in(document)
    chosen = arrays.choose(document, [group[0] for group in groups], selection)
    group = next(group for group in groups if any(block is chosen for block in group))
    last = None if arrays.is_by_duration(group[-1]) else group[-1]
    select = [block for block in group if block is not last]
    if selection.year is not None and not (last and arrays.is_by_year(last)):
        raise arrays.inapplicable(document, "year", "has no calendar years")
    if selection.valuation is not None and (select or not (last and arrays.is_by_year(last))):
        raise misplaced_valuation(f"{document.label} has no rates by age and year")
    if selection.rows is not None and not select:
        raise arrays.inapplicable(document, "rows", "has no select rates")
    rates = _ultimate(document, last, selection) if last else Rates(0, np.empty(0))
    if select and document.library_id in ULTIMATE_BY_ISSUE_AGE:
        years = len(select[0].points(1))
        note = ("ultimate rows", f"listed by issue age, so read as the rates {years} years older")
        rates = replace(rates, first_age=rates.first_age + years, read_from=(*rates.read_from, note))
    if select and selection.select and chosen is not last:
        rates = _with_select(document, select, rates, selection)
    unit = [("unit", f"per {selection.per:g}")] if selection.per else []
    where = ("block", f"{chosen.number} of {len(document.blocks)}: {chosen.description[:200]}")
    return replace(rates, read_from=(where, *rates.read_from, *unit, *_cautions(rates)))


def _ultimate(document: Document, block: XtbmlTable, selection: Selection) -> Rates:
    first_age, years, values = arrays.as_array(document, block, selection.per)
    by_year = arrays.is_by_year(block)
    columns = [arrays.without_blank_ends(first_age, column) for column in values.T]
    said = f"{block.description} {' '.join(block.axes)}".lower()
    has_survivors = any(_are_survivors(column) for _, column in columns[-1:])
    by_birth = bool(re.search(r"birth ?year|year of birth|cohort", said)) or (
        has_survivors and "generation" in said
    )
    if selection.valuation is not None:
        read = {
            year: _column(document, *column, selection) for year, column in zip(years, columns, strict=True)
        }
        by_age = {year: (rates.first_age, rates.ultimate) for year, rates in read.items()}
        cohorts = along_cohort(by_age, selection.valuation, by_birth, document.label)
        return replace(cohorts, read_from=(*read[years[-1]].read_from, *cohorts.read_from))
    if by_year and (selection.year not in years if selection.year else len(years) > 1):
        raise document.refusal(both_readings(years[0], years[-1], by_birth))
    index = years.index(selection.year) if selection.year else 0
    rates = _column(document, *columns[index], selection)
    year = [("year of birth" if by_birth else "year", str(years[index]))] if by_year else []
    return replace(rates, read_from=(*year, *rates.read_from))


def _column(document: Document, first_age: int, column: Floats, selection: Selection) -> Rates:
    survivors = selection.per is None and _are_survivors(column)
    rates = _from_survivors(document, first_age, column) if survivors else column
    _check_range(document, first_age, rates)
    rates = _padding_blanked(rates)
    given = np.flatnonzero(~np.isnan(rates))
    if not given.size:
        raise document.refusal("has no rate above 0: choose another table")
    if np.count_nonzero(np.diff(rates[rates > 0.5]) < 0) > given.size / 4:
        raise document.refusal("seems to hold chances of survival, not of death: save it with q = 1 - p")
    return Rates(first_age, rates[: given[-1] + 1], read_from=(("read as", "lx" if survivors else "qx"),))


def _are_survivors(values: Floats) -> bool:
    """No table of death rates starts with certain death and never again comes as high."""
    return len(values) > 2 and bool(values[0] >= max(1, np.nanmax(values)) and values[0] / 2 < values[1])


def _from_survivors(document: Document, first_age: int, survivors: Floats) -> Floats:
    wrong = np.flatnonzero(~(np.diff(survivors) <= 0) | (survivors[1:] < 0))
    if wrong.size:
        raise document.refusal(
            f"holds survivors (lx), but they rise or are missing at age {first_age + wrong[0] + 1}: "
            "correct a copy of the table"
        )
    return rates_from_survivors(survivors, first_age + len(survivors) - 1)


def _check_range(document: Document, first_age: int, rates: Floats) -> None:
    wrong = np.argwhere((rates < 0) | (rates > 1))
    if wrong.size:
        raise document.refusal(
            f"has the rate {rates[tuple(wrong[0])]:g} at age {first_age + wrong[0][0]}, outside 0 to 1: "
            "correct it, or add per=1000 if the rates are per mille"
        )


def _padding_blanked(rates: Floats) -> Floats:
    return np.where(np.arange(len(rates)) < len(unpadded(rates)), rates, np.nan)


def _with_select(document: Document, parts: list[XtbmlTable], ultimate: Rates, selection: Selection) -> Rates:
    cells = {key: rate for part in parts for key, rate in part.cells.items()}
    notes = list(ultimate.read_from)
    omitted, source = OMITTED.get(document.library_id, ({}, ""))
    if omitted.keys() - cells.keys() and selection.rows != "issue":
        cells |= omitted
        notes.append(("added", source))
    block = replace(parts[0], cells=cells)
    if arrays.is_banded(document, block):
        remedy = "add select=no for its ultimate rates" if ultimate.ultimate.size else "use another table"
        raise document.refusal(f"has select rates only for bands of issue ages: {remedy}")
    first_age, durations, select = arrays.as_array(document, block, selection.per)
    arrays.require_unbroken(document, durations, "duration")
    if durations[0] > 1:
        raise document.refusal(f"has no select rates before duration {durations[0]}: add select=no")
    first_age, select = arrays.without_blank_ends(first_age, select)
    _check_range(document, first_age, select)
    rows, reason = (
        (selection.rows, "as rows= says")
        if selection.rows
        else settle_rows(document, block, first_age, select, ultimate)
    )
    if rows == "attained":
        earlier = 0 if ultimate.ultimate.size else select.shape[1] - 1  # kept for then=last
        select, first_age = by_issue_age(select, earlier), first_age - earlier
    select = np.array([_padding_blanked(row) for row in select])
    notes.append(("select rows", f"by {rows} age: {reason}"))
    return replace(ultimate, select_first_age=first_age, select=select, read_from=tuple(notes))


def _cautions(rates: Rates) -> list[tuple[str, str]]:
    """The library has a few slips of transcription. They are used as given, and pointed out."""
    rate = rates.ultimate
    before, after = np.append(np.nan, rate[:-1]), np.append(rate[1:], np.nan)
    spike = (rate > _SPIKE * np.maximum(before, after)) | (_SPIKE * rate < np.fmin(before, after))
    ages = [
        age for age in (rates.first_age + np.flatnonzero(spike[: len(rate)] & (rate < 1))).tolist() if age > 1
    ]
    text = (
        f"the rate at age {', '.join(map(str, ages))} is far from its neighbours: check it against the source"
    )
    return [("caution", text)] if ages else []
