"""The text or the block that is passed as a schedule, to its finished columns."""

from collections.abc import Sequence
from dataclasses import fields, replace
from functools import lru_cache

import numpy as np

from xl_actuarial.common.cache import BoundedCache
from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.common.files import MEGABYTE
from xl_actuarial.common.words import bare
from xl_actuarial.core.basis.exits import Exits
from xl_actuarial.core.basis.schedules import Schedule, ScheduleColumn
from xl_actuarial.core.rows import Floats
from xl_actuarial.mortality.kept_refusals import attempt, result_of
from xl_actuarial.mortality.locate import TableFile, fingerprint
from xl_actuarial.mortality.rates import Grid, Selection
from xl_actuarial.mortality.reading.cells.sheet import CellGrid
from xl_actuarial.mortality.reading.parsed_files import Parsed, sheets_in_file
from xl_actuarial.mortality.schedules.bundled import SICKNESS_DEATH, sickness_death
from xl_actuarial.mortality.schedules.columns import read_columns
from xl_actuarial.mortality.schedules.finding import find_row_of_numbers, find_schedules, why_none
from xl_actuarial.mortality.schedules.published import exits_in_document
from xl_actuarial.mortality.schedules.rows import refuse_key
from xl_actuarial.mortality.schedules.uses import Use
from xl_actuarial.mortality.sources.fetching import narrowed
from xl_actuarial.mortality.sources.resolving import (
    Folder,
    LibraryTable,
    Origin,
    document_of,
    read_once,
    reserved,
    resolve,
)
from xl_actuarial.mortality.text.parsing import parse
from xl_actuarial.mortality.text.recipe import Recipe, Step

_OPTIONS = ("sheet", "block", "column", "per")
_OPTIONS_OF_EXITS = (*_OPTIONS, "select", "multiply", "add")
_OVERHEAD_BYTES = 10_000
_MAX_NAME = 120

_schedules: BoundedCache[Schedule | ActuarialError] = BoundedCache(
    16 * MEGABYTE, lambda held: _OVERHEAD_BYTES + (held.nbytes if isinstance(held, Schedule) else 0)
)


def load_schedule(source: str | Grid, use: Use, folder: Folder = None) -> Schedule:
    """`folder` is the workbook's."""
    if not isinstance(source, str):
        key = fingerprint(source), use
        return result_of(_schedules.get(key, lambda: attempt(lambda: _from_grid(source, use))))
    recipe = _plan(source, use)
    if use.is_move and bare(recipe.source) == bare(SICKNESS_DEATH):
        if recipe.options:
            raise ActuarialError(f"{SICKNESS_DEATH} takes no options: leave them out")
        return _bundled(use)
    origin = resolve(recipe.source, folder, None if use.is_exits else use.layout)
    return read_once(_schedules, origin, (source, use), lambda: _from_text(recipe, origin, use))


@lru_cache(maxsize=256)
def _plan(text: str, use: Use) -> Recipe:
    recipe, offered = parse(text), _OPTIONS_OF_EXITS if use.is_exits else _OPTIONS
    chosen = [f.name for f in fields(Selection) if getattr(recipe.selection, f.name) != f.default]
    closes = ["close"] * (recipe.close is not None)
    for option in (*(step.name for step in recipe.steps), *chosen, *recipe.law, *closes):
        if option not in offered:
            raise ActuarialError(
                f"{option}= applies only to a mortality table: leave it out, or use {', '.join(offered)}"
            )
    return recipe


@lru_cache(maxsize=1)
def _bundled(use: Use) -> Schedule:
    columns = _columns_in(CellGrid.of(sickness_death(), SICKNESS_DEATH), use)
    return _finished(
        columns, use, f'{use.name} "{SICKNESS_DEATH}"', f"{SICKNESS_DEATH}, built from its formulas"
    )


def _from_grid(grid: Grid, use: Use) -> Schedule:
    columns = _columns_in(CellGrid.of(grid), use)
    return _finished(columns, use, use.name, _described(columns))


def _columns_in(sheet: CellGrid, use: Use) -> Sequence[ScheduleColumn]:
    return _columns_among([(sheet, find_schedules(sheet))], Selection(), use)


def _from_text(recipe: Recipe, origin: Origin, use: Use) -> Schedule:
    selection, document = recipe.selection, document_of(origin)
    columns: Sequence[ScheduleColumn]
    if document and use.is_exits:
        selection = narrowed(selection, origin.name) if isinstance(origin, LibraryTable) else selection
        column, source = exits_in_document(document, selection)
        for key in column.keys:
            refuse_key(key, f'"{recipe.source}"', use)
        columns = [column]
    elif isinstance(origin, TableFile) and not document:
        if not selection.select:
            raise ActuarialError(f"select= does not apply to {origin.path.name}: leave it out")
        columns = _columns_among(sheets_in_file(origin.path, selection, find_schedules), selection, use)
        source = _described(columns)
    elif use.is_exits:
        raise ActuarialError(
            f'"{recipe.source}" is a mortality table, and deaths come from the argument table: pass a rate, '
            'a block, or one of LIST_TABLES("lapse")'
        )
    else:
        raise ActuarialError(f'"{recipe.source}" is a table of rates, not a schedule: pass {use.layout}')
    for step in recipe.steps:
        columns = [_adjusted_column(column, step) for column in columns]
    source = f"{origin.path}: {source}" if isinstance(origin, TableFile) else source
    # Another workbook may have a file that goes by the same name as a table.
    may_be_file = reserved(recipe.source) is None
    return _finished(columns, use, f'{use.name} "{recipe.text[:_MAX_NAME]}"', source, may_be_file)


def _columns_among(sheets: list[Parsed], selection: Selection, use: Use) -> Sequence[ScheduleColumn]:
    found = [series for _, members in sheets for series in members]
    if not found and use.has_form:
        found = [series for sheet, _ in sheets for series in find_row_of_numbers(sheet)]
    if not found:
        raise why_none(
            max((sheet for sheet, _ in sheets), key=lambda sheet: len(sheet.row_numbers)), use.layout
        )
    return read_columns(found, selection, use)


def _described(columns: Sequence[ScheduleColumn]) -> str:
    keys = dict.fromkeys(f"by {column.key.value}" for column in columns if column.key)
    return "; ".join(filter(None, (" and ".join(keys), ", ".join(column.header for column in columns))))


def _finished(
    columns: Sequence[ScheduleColumn], use: Use, name: str, source: str, from_files: bool = False
) -> Schedule:
    owned = tuple(replace(column, owner=name) for column in columns)
    return (Exits if use.is_exits else Schedule)(owned, name, source, from_files)


def _adjusted_column(column: ScheduleColumn, step: Step) -> ScheduleColumn:
    def adjusted(rates: Floats) -> Floats:
        """As for a mortality table, a rate of 1 stays 1: everyone still retires at the last age."""
        changed = step.adjustment.on_rates(rates, step.amount) if step.adjustment.on_rates else rates
        return np.where(rates == 1, 1.0, np.clip(changed, 0, 1))

    select = None if column.select is None else adjusted(column.select)
    return replace(column, values=adjusted(column.values), select=select)
