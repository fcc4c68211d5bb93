"""A table text or a block of cells, to one finished table."""

from dataclasses import dataclass
from functools import lru_cache, reduce

import numpy as np

from xl_actuarial.common.cache import BoundedCache
from xl_actuarial.common.errors import NUM, ActuarialError
from xl_actuarial.common.files import MEGABYTE
from xl_actuarial.core.basis.table import MortalityTable
from xl_actuarial.mortality.adjusting import adjustments
from xl_actuarial.mortality.kept_refusals import attempt, result_of
from xl_actuarial.mortality.locate import TableFile, fingerprint
from xl_actuarial.mortality.rates import Grid, Scale, misplaced_valuation
from xl_actuarial.mortality.showing.describe import info_rows
from xl_actuarial.mortality.sources.fetching import (
    Source,
    grid_source,
    refuse_source_options,
    scale_source,
    table_source,
)
from xl_actuarial.mortality.sources.resolving import Folder, Origin, reserved, resolve
from xl_actuarial.mortality.surface import LoadedTable, Surface, surface_behind
from xl_actuarial.mortality.text.parsing import parse
from xl_actuarial.mortality.text.recipe import Recipe
from xl_actuarial.mortality.text.steps import adjust_scale

_OVERHEAD_BYTES = 10_000
_MAX_NAME = 120

Origins = dict[str, Origin]  # by the text that names each


def _bytes_held(table: LoadedTable | ActuarialError) -> int:
    if isinstance(table, ActuarialError):
        return _OVERHEAD_BYTES + len(str(table))
    return _OVERHEAD_BYTES + table.rates.nbytes + table.surface.rates.nbytes + table.surface.ultimate.nbytes


_tables = BoundedCache(64 * MEGABYTE, _bytes_held)


def load_table(
    source: str | Grid | MortalityTable,
    options: str = "",
    folder: Folder = None,
) -> MortalityTable:
    """The table that a text or a block of cells gives, after `options`. `folder` is the workbook's."""
    recipe, origins, file_names = _plan(source if isinstance(source, str) else None, options)
    found = {name: resolve(name, folder) for name in file_names}
    origins = origins | found if found else origins
    if isinstance(source, MortalityTable):
        return _readjusted(source, recipe, origins, bool(found)) if recipe.options else source
    given = source.tolist() if isinstance(source, np.ndarray) else source

    def build() -> LoadedTable:
        start = (
            table_source(recipe, origins[recipe.source])
            if isinstance(given, str)
            else grid_source(given, recipe)
        )
        # Another workbook may have a file that goes by the same name as a table.
        return _finished(start, recipe, origins, from_files=bool(found))

    key = (given if isinstance(given, str) else fingerprint(given), options, *found.values())
    # A file's refusal may be a passing lock, so those are kept only where the file is read.
    return result_of(_tables.get(key, build if _files(found) else lambda: attempt(build)))


@lru_cache(maxsize=1024)
def _plan(text: str | None, options: str) -> tuple[Recipe, Origins, tuple[str, ...]]:
    """With the sources that its text alone settles, and the names for which a file must be looked for."""
    recipe = parse(text, options)
    origins = {part.source: reserved(part.source) for part in recipe.parts() if part.source}
    settled = {name: origin for name, origin in origins.items() if origin}
    return recipe, settled, tuple(name for name in origins if name not in settled)


def _files(origins: Origins) -> dict[str, TableFile]:
    return {name: origin for name, origin in origins.items() if isinstance(origin, TableFile)}


def _readjusted(table: MortalityTable, recipe: Recipe, origins: Origins, from_files: bool) -> LoadedTable:
    refuse_source_options(recipe, "a table that is already loaded")
    if recipe.selection.valuation is not None:
        raise misplaced_valuation("the table is already loaded")
    info = {field: str(value) for field, value in table.info}
    earlier = (("earlier options", info.get("options", "none")),)
    name, origin = info.get("name", table.name), info.get("source", "")
    source = Source(name, origin, surface_behind(table), table.close, earlier)
    return _finished(source, recipe, origins, from_files=table.from_files or from_files)


def _finished(source: Source, recipe: Recipe, origins: Origins, from_files: bool) -> LoadedTable:
    surface = _adjusted(source, recipe, origins)
    first_age, rates = surface.square()
    text = recipe.text if len(recipe.text) <= _MAX_NAME else f"{recipe.text[:_MAX_NAME]}..."
    bare = MortalityTable(first_age, rates, close=_closes(source, recipe))
    return LoadedTable(
        first_age,
        rates,
        name=f'"{text}"' if recipe.source else "the table",
        close=bare.close,
        info=info_rows(bare, surface, source, recipe, _files(origins)),
        from_files=from_files,
        surface=surface,
    )


def _closes(source: Source, recipe: Recipe) -> bool:
    """A source's own close=yes says nothing of where a table merged with it ends."""
    return source.close and not _is_merged(recipe) if recipe.close is None else recipe.close


def _is_merged(recipe: Recipe) -> bool:
    return any(step.adjustment.merges and step.other for step in recipe.steps)


def _adjusted(source: Source, recipe: Recipe, origins: Origins) -> Surface:
    if recipe.selection.valuation is not None and not source.surface.generational:
        raise misplaced_valuation(f"{recipe.source} has no rates by year")
    if recipe.selection.is_force:
        raise ActuarialError("form= applies only to a scale: write, say, improve=[trend.csv; form=exp]")
    surface = source.surface if recipe.selection.select else adjustments.drop_selection(source.surface)
    if not surface.ages:
        raise ActuarialError(f"{source.name} has no rate for the first year at any age: check its columns")
    for step in recipe.steps:
        surface = step.adjustment.apply(surface, step, _Nested(origins))
        if not surface.ages:
            raise ActuarialError(
                f"{step.name}= leaves the table with no rates: check the ages it covers", NUM
            )
    return surface


@dataclass(frozen=True)
class _Nested:
    origins: Origins

    def table(self, recipe: Recipe) -> Surface:
        source = table_source(recipe, self.origins[recipe.source])
        surface = _adjusted(source, recipe, self.origins)
        return adjustments.close(surface) if _closes(source, recipe) else surface

    def scale(self, recipe: Recipe) -> Scale:
        if recipe.selection.valuation is not None:
            raise ActuarialError(
                "valuation= does not apply to an improvement scale: put it outside the brackets"
            )
        return reduce(adjust_scale, recipe.steps, scale_source(recipe, self.origins[recipe.source]))
