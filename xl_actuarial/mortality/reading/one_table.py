"""From the columns that a source holds to the one table that is meant."""

import re
from dataclasses import replace

from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.mortality.rates import PASS_AS_EXITS, Rates, Selection, misplaced_valuation
from xl_actuarial.mortality.reading.cells.measures import Measure, names_lapses
from xl_actuarial.mortality.reading.choose.ambiguity import ambiguity
from xl_actuarial.mortality.reading.choose.column_words import any_column
from xl_actuarial.mortality.reading.choose.contents import (
    READABLE,
    check_not_among_exits,
    check_own_survivors,
    is_never_mortality,
    kind_of,
    looks_like_mortality,
    preferred,
)
from xl_actuarial.mortality.reading.choose.durations import (
    TableColumns,
    duration_of,
    gather,
    is_first_select_year,
    is_one_select_year,
    select_family,
)
from xl_actuarial.mortality.reading.choose.exports import check_mortality_export
from xl_actuarial.mortality.reading.choose.listing import by_block, distinct, grouped, listed, source_of
from xl_actuarial.mortality.reading.choose.matching import is_by_position, narrow
from xl_actuarial.mortality.reading.choose.rivals import with_rivals
from xl_actuarial.mortality.reading.choose.years import grids_among
from xl_actuarial.mortality.reading.convert.cohorts import read_cohorts
from xl_actuarial.mortality.reading.convert.select import lead_of_lone_column, read_select
from xl_actuarial.mortality.reading.convert.ultimate import read_ultimate
from xl_actuarial.mortality.reading.find.series import Series

_CLOSES = re.compile(r"\bclose ?= ?yes\b", re.IGNORECASE)


def choose_rates(found: list[Series], selection: Selection) -> Rates:
    try:
        return _chosen_rates(found, selection)
    except ActuarialError as error:
        texts = {text for series in found for text in series.context + series.labels}
        if any(map(names_lapses, texts)) and not any(map(looks_like_mortality, found)):
            raise ActuarialError(f"{error}. If it holds lapses, {PASS_AS_EXITS}", error.code) from None
        raise


def _chosen_rates(found: list[Series], selection: Selection) -> Rates:
    matched = narrow(found, selection, _whole_tables)
    sheets = {series.sheet for series in matched}
    select_tables: dict[Series, TableColumns] = {}
    for members in grouped(
        (series for series in found if series.sheet in sheets), lambda series: series.sheet
    ):
        select_tables |= gather(members, is_said_select=selection.rows is not None)
    tables = _tables_among(matched, select_tables, selection)
    if selection.valuation is not None:
        return _along_cohort(tables, found, selection, selection.valuation)
    if len(tables) > 1:
        raise _ambiguity([table.first for table in tables], found, selection, select_tables)
    table = tables[0]
    if selection.awaits_ultimate and not table.select and is_first_select_year(table.first):
        table = TableColumns(select=(table.first,))
    check_mortality_export(table.first)
    kind = _kind_to_read(table.first, selection)
    check_not_among_exits(table.first, found)
    if kind is Measure.LX:
        check_own_survivors(table.first, found)
    if table.select:
        if not {*table.select} & {*matched}:  # the ultimate column was asked for
            selection = replace(selection, select=False)
        rates = read_select(table, kind, selection)
        if not selection.select and table.ultimate:
            rates = replace(rates, select=None, select_first_age=0)
    elif selection.rows is not None:
        raise _not_select(table.first)
    else:
        rates = read_ultimate(table.first, kind, selection, lead_of_lone_column(table.first))
    return replace(rates, close=True) if _CLOSES.search(table.first.age_header) else rates


def _whole_tables(found: list[Series]) -> str:
    """Not another quantity, nor one year of a select table, which its letter would make a whole table."""
    tables = gather(found)
    if any(is_one_select_year(series) or series in tables for series in found):
        names = listed(label for series in found for label in series.labels if not duration_of((label,)))
        return "leave it out" + f", or give the words that head a whole table ({names})" * bool(names)
    readable = [series for series in found if kind_of(series) in READABLE]
    return any_column(readable) if readable else "give a column of qx, px or lx"


def _along_cohort(
    tables: list[TableColumns], found: list[Series], selection: Selection, valuation: int
) -> Rates:
    grids = grids_among([table.first for table in tables if not table.select])
    if not grids:
        raise misplaced_valuation(f"{source_of([t.first for t in tables])} has no rates by age and year")
    if len(grids) > 1:
        raise _ambiguity([grid[0][1] for grid in grids], found, selection)
    for alike in grouped(grids[0], lambda item: item[0]):
        if len(alike) > 1:
            raise _ambiguity([series for _, series in alike], found, selection)
    fullest = max(
        (series for _, series in grids[0]), key=lambda series: sum(map(bool, series.rough.values()))
    )
    if selection.rows is not None:
        raise _not_select(fullest)
    check_mortality_export(fullest)
    return read_cohorts(grids[0], _kind_to_read(fullest, selection), selection, valuation)


def _ambiguity(
    choices: list[Series],
    found: list[Series],
    selection: Selection,
    tables: dict[Series, TableColumns] | None = None,
) -> ActuarialError:
    tables = tables or {}
    loose = [series for series in choices if series not in tables]
    for members in grouped(filter(is_one_select_year, loose), select_family):
        if len(members) > 1:
            return ActuarialError(
                f"{members[0].sheet} has select rates ({listed(' '.join(s.labels) for s in members)}) that "
                "do not make one table: give each duration once, from 0 or 1 with no gap, and at most one "
                "ultimate column"
            )
    select = {series: tables[series].select for series in choices if series in tables}
    return ambiguity(choices, found, selection, lambda s: looks_like_mortality(s, selection.per), select)


def _not_select(series: Series) -> ActuarialError:
    return ActuarialError(f"rows= does not apply to {series}, which is not select: leave it out")


def _tables_among(
    matched: list[Series], select_tables: dict[Series, TableColumns], selection: Selection
) -> list[TableColumns]:
    """At least one: where no column holds rates, the first, to be refused for what it does hold."""
    wanted = {*matched}
    whole = {
        series: table
        for series in matched
        if (table := select_tables.get(series)) and (series is table.ultimate or wanted >= {*table.select})
    }
    leading = distinct(whole[series].first if series in whole else series for series in matched)
    blocks = [(block, preferred(block, selection.per)) for block in by_block(leading)]
    kept = [series for _, best in blocks for series in best]
    if len(kept) > 1 or selection.column is not None:  # a lone qx is the table, unless words fit others too
        kept = [series for block, best in blocks for series in with_rivals(block, best, selection.per)]
    by_first = {table.first: table for table in whole.values()}
    return [by_first.get(series) or TableColumns(ultimate=series) for series in kept or leading[:1]]


def _kind_to_read(series: Series, selection: Selection) -> Measure:
    kind = kind_of(series, selection.per)
    if kind in READABLE:
        return kind
    is_certain = is_never_mortality(series, selection.per)
    is_asked_for = is_by_position(series, selection) or (selection.column and kind is Measure.LIKELY_OTHER)
    if is_asked_for and not is_certain:
        return Measure.UNKNOWN
    otherwise = "" if is_certain else ", or head it qx if it does hold death probabilities"
    raise ActuarialError(f"{series} holds {kind.value}: give a column of qx, px or lx{otherwise}")
