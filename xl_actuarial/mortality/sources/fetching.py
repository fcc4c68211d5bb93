"""From the source that a recipe names to its rates, before any adjustment."""

from dataclasses import dataclass, replace

from xl_actuarial.common.cache import BoundedCache
from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.mortality import reading, xtbml
from xl_actuarial.mortality.locate import TableFile
from xl_actuarial.mortality.names.short import BUNDLED, bundled_rates
from xl_actuarial.mortality.names.written import ANY_BLOCK, Name, fits
from xl_actuarial.mortality.rates import Grid, Rates, Scale, Selection
from xl_actuarial.mortality.sources import laws
from xl_actuarial.mortality.sources.advice import several
from xl_actuarial.mortality.sources.built import built_surface, built_tables
from xl_actuarial.mortality.sources.resolving import (
    BuiltTable,
    BundledTable,
    Law,
    LibraryTable,
    Origin,
    document_of,
    read_once,
)
from xl_actuarial.mortality.surface import Surface, surface_of
from xl_actuarial.mortality.text.recipe import SELECTION_OPTIONS, Recipe


@dataclass(frozen=True)
class Source:
    name: str
    origin: str
    surface: Surface
    close: bool = False
    read_from: tuple[tuple[str, str], ...] = ()


_tables: BoundedCache[Source | ActuarialError] = BoundedCache(64)
_scales: BoundedCache[Scale | ActuarialError] = BoundedCache(32)


def table_source(recipe: Recipe, origin: Origin) -> Source:
    if isinstance(origin, Law):
        _refuse_selection(recipe, "a law")
        title = "Makeham's law: the force a + b·c^x, integrated"
        return _source(laws.MAKEHAM, title, laws.makeham(recipe.law))
    _refuse_law(recipe)
    if isinstance(origin, BundledTable):
        name = origin.name
        _refuse_selection(recipe, f"the bundled table {name}")
        return _source(f"{name}: {BUNDLED[name].title}", BUNDLED[name].source, bundled_rates(name))
    return read_once(_tables, origin, recipe.selection, lambda: _read_table(recipe, origin))


def grid_source(grid: Grid, recipe: Recipe) -> Source:
    _refuse_law(recipe)
    return _source(
        "a block of cells", "the cells passed as the table", reading.read_grid(grid, recipe.selection)
    )


def scale_source(recipe: Recipe, origin: Origin) -> Scale:
    if not isinstance(origin, LibraryTable | TableFile):
        raise ActuarialError(
            f"improve={recipe.source.lower()} names a mortality table: name a scale such as g2_male, "
            "or a rate"
        )
    _refuse_law(recipe)
    if recipe.close is not None:
        raise ActuarialError("close= does not apply to an improvement scale: put it outside the brackets")
    return read_once(_scales, origin, recipe.selection, lambda: _read_scale(origin, recipe.selection))


def refuse_source_options(recipe: Recipe, source: str) -> None:
    _refuse_law(recipe)
    _refuse_selection(recipe, source)


def narrowed(selection: Selection, name: Name) -> Selection:
    """With what the name itself picks."""
    if name.block == ANY_BLOCK:
        if selection.block is None and selection.column is None:
            within = [other for other in fits(name.text).partly if other.table == name.table]
            raise ActuarialError(several(name.text, within))
    elif name.block:
        if selection.block not in (None, int(name.block)):
            raise ActuarialError(f"{name.text} is block {name.block} of soa:{name.table}: leave out block=")
        selection = replace(selection, block=int(name.block))
    return replace(selection, select=selection.select and name.select)


def _read_table(recipe: Recipe, origin: BuiltTable | LibraryTable | TableFile) -> Source:
    if isinstance(origin, BuiltTable):
        text, built = origin.name.text, built_tables()[origin.name.table]
        _refuse_selection(recipe, text, apart_from="year")
        surface = built_surface(text, built, recipe.selection)
        return Source(text, f"built from the SOA's library: {built.description}", surface)
    document = document_of(origin)
    if isinstance(origin, LibraryTable):
        assert document
        return _source(
            f"{origin.name.text}: {document.name}".removesuffix(": "),
            f"table {document.identity} of the SOA's library; provider: {document.provider}",
            xtbml.read_rates(document, narrowed(recipe.selection, origin.name)),
        )
    path = origin.path
    if document:
        name = f"{path.name}: {document.name}".removesuffix(": ")
        return _source(name, str(path), xtbml.read_rates(document, recipe.selection))
    return _source(path.name, str(path), reading.read_file(path, recipe.selection))


def _read_scale(origin: LibraryTable | TableFile, selection: Selection) -> Scale:
    if document := document_of(origin):
        return xtbml.read_scale(document, selection)
    assert isinstance(origin, TableFile)
    return reading.read_scale_file(origin.path, selection)


def _source(name: str, origin: str, rates: Rates) -> Source:
    return Source(name, origin, surface_of(rates), rates.close, rates.read_from)


def _refuse_selection(recipe: Recipe, source: str, apart_from: str = "") -> None:
    for option in SELECTION_OPTIONS:
        if option != apart_from and getattr(recipe.selection, option) is not None:
            raise ActuarialError(f"{option}= does not apply to {source}: leave it out")


def _refuse_law(recipe: Recipe) -> None:
    if recipe.law:
        raise ActuarialError(f"{next(iter(recipe.law))}= applies only to the source makeham: leave it out")
