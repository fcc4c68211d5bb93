"""The rows of TABLE_INFO."""

import numpy as np

from xl_actuarial.common.excel_limits import MAX_TEXT_IN_ARRAY
from xl_actuarial.core.basis.table import CLOSING_AGE, CLOSING_CHANCE, MortalityTable
from xl_actuarial.mortality.locate import TableFile
from xl_actuarial.mortality.sources.fetching import Source
from xl_actuarial.mortality.surface import Surface
from xl_actuarial.mortality.text.recipe import Recipe


def info_rows(
    table: MortalityTable, surface: Surface, source: Source, recipe: Recipe, files: dict[str, TableFile]
) -> tuple[tuple[str, str | float], ...]:
    rows: tuple[tuple[str, str | float], ...] = (
        ("name", source.name),
        ("source", source.origin),
        ("ages", f"{table.first_age} to {table.last_age}"),
        *_missing(table),
        ("select period", float(surface.select_years)),
        ("generational", "yes" if surface.generational else "no"),
        *source.read_from,
        *_supplied(surface, recipe),
        ("options", recipe.options or "none"),
        *(("also read", str(file.path)) for name, file in files.items() if name != recipe.source),
        ("how it ends", _ending(table)),
        ("checksum", table.checksum),
    )
    return tuple(part for field, value in rows for part in _within_cells(field, value))


def _supplied(surface: Surface, recipe: Recipe) -> list[tuple[str, str]]:
    """Where ultimate rates came from, or that there are none, and what form=exp made of a scale."""
    rows = []
    if surface.lacks_ultimate:
        rows.append(("ultimate rates", "none: then= supplies them from another table, or then=last"))
    return rows + [note for step in recipe.steps for note in step.adjustment.notes(step)]


def _within_cells(field: str, value: str | float) -> list[tuple[str, str | float]]:
    if not isinstance(value, str) or len(value) <= MAX_TEXT_IN_ARRAY:
        return [(field, value)]
    starts = range(0, len(value), MAX_TEXT_IN_ARRAY)
    return [(f"{field}, continued" if at else field, value[at : at + MAX_TEXT_IN_ARRAY]) for at in starts]


def _missing(table: MortalityTable) -> list[tuple[str, str]]:
    """Entry ages at which there is no first-year rate, as runs."""
    edges = np.flatnonzero(np.diff(np.isnan(table.rates[:, 0]), prepend=False, append=False))
    runs = (edges + table.first_age).reshape(-1, 2).tolist()
    text = ", ".join(f"{start} to {stop - 1}" if stop - start > 1 else str(start) for start, stop in runs)
    return [("ages with no rate", text)] if runs else []


def _ending(table: MortalityTable) -> str:
    last_rates = np.fliplr(table.rates).diagonal()
    survivable = last_rates[last_rates < 1]
    if not survivable.size:
        return f"a rate of 1 at age {table.last_age}"
    ending = f"the last rate, at age {table.last_age}, is {survivable[0]:.12g}"
    if table.close or table.last_age >= CLOSING_AGE:
        return f"{ending}; whoever survives it dies in the next year" + " (close=yes)" * table.close
    return (
        f"{ending}; survivors die in the next year if the life has at most a {CLOSING_CHANCE:.0%} chance "
        "of being one, and otherwise a value that needs later ages is #NUM! unless close=yes"
    )
