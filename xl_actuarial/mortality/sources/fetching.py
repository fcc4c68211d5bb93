"""From the source that a recipe names to its rates, before any adjustment."""

import re
from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TypeVar

from xl_actuarial.common.cache import BoundedCache
from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.common.files import read_whole
from xl_actuarial.mortality import reading, xtbml
from xl_actuarial.mortality.kept_refusals import attempt, result_of
from xl_actuarial.mortality.locate import MAX_FILE_BYTES, TableFile, digest_of, locate, search_folders
from xl_actuarial.mortality.names.short import BUNDLED, bundled_rates, short_names
from xl_actuarial.mortality.names.written import ANY_BLOCK, Name, fits, named
from xl_actuarial.mortality.rates import Grid, Rates, Scale, Selection
from xl_actuarial.mortality.soa import library
from xl_actuarial.mortality.sources import laws
from xl_actuarial.mortality.sources.advice import advice, several
from xl_actuarial.mortality.sources.built import built_surface, built_tables
from xl_actuarial.mortality.surface import Surface, surface_of
from xl_actuarial.mortality.text.recipe import SELECTION_OPTIONS, Recipe

Files = dict[str, TableFile]  # by the name that the table text gives
Read = TypeVar("Read")

_SOA = re.compile(r"soa\s*:\s*(.*)", re.DOTALL)
_EXTENSION = re.compile(r"\.[a-z][a-z0-9]{1,7}$", re.IGNORECASE)


@dataclass(frozen=True)
class Source:
    name: str
    origin: str
    surface: Surface
    close: bool = False
    read_from: tuple[tuple[str, str], ...] = ()


_tables: BoundedCache[Source | ActuarialError] = BoundedCache(64)
_scales: BoundedCache[Scale | ActuarialError] = BoundedCache(32)


def names_a_file(source: str) -> bool:
    """Whether to look for a file. None can stand in for a short name; any other name gives way to one."""
    name = source.lower()
    return not (name in ("", laws.MAKEHAM) or name in BUNDLED or name in short_names() or _SOA.match(name))


def find_file(name: str, folder: Path | None) -> TableFile | None:
    """None where there is no such file, but a table goes by that name."""
    file = locate(name, folder)
    if file or named(name):
        return file
    if _EXTENSION.search(name) and "=" not in name:
        places = ", ".join(str(place.absolute()) for place in search_folders(folder))
        where = "" if Path(name).is_absolute() else f" in {places}"
        raise ActuarialError(f'the table file "{name}" was not found{where}: check its name and its folder')
    raise ActuarialError(advice(name))


def table_source(recipe: Recipe, files: Files) -> Source:
    name = recipe.source.lower()
    if name == laws.MAKEHAM:
        _refuse_selection(recipe, "a law")
        return _source(name, "Makeham's law: the force a + b·c^x, integrated", laws.makeham(recipe.law))
    _refuse_law(recipe)
    if name in BUNDLED:
        return _bundled(name, recipe)
    file = files.get(recipe.source)
    return _read_once(_tables, (file or name, recipe.selection), file, lambda: _read_table(recipe, file))


def _bundled(name: str, recipe: Recipe) -> Source:
    _refuse_selection(recipe, f"the bundled table {name}")
    return _source(f"{name}: {BUNDLED[name].title}", BUNDLED[name].source, bundled_rates(name))


def grid_source(grid: Grid, recipe: Recipe) -> Source:
    _refuse_law(recipe)
    return _source(
        "a block of cells", "the cells passed as the table", reading.read_grid(grid, recipe.selection)
    )


def scale_source(recipe: Recipe, files: Files) -> Scale:
    name, file = recipe.source.lower(), files.get(recipe.source)
    if file is None and not _in_library(_name_of(name)):
        raise ActuarialError(
            f"improve={name} names a mortality table: name a scale such as g2_male, or a rate"
        )
    _refuse_law(recipe)
    if recipe.close is not None:
        raise ActuarialError("close= does not apply to an improvement scale: put it outside the brackets")
    return _read_once(_scales, (file or name, recipe.selection), file, lambda: _read_scale(recipe, file))


def refuse_source_options(recipe: Recipe, source: str) -> None:
    _refuse_law(recipe)
    _refuse_selection(recipe, source)


def _read_once(
    cache: BoundedCache[Read | ActuarialError],
    key: Hashable,
    file: TableFile | None,
    read: Callable[[], Read],
) -> Read:
    def outcome() -> Read | ActuarialError:
        result = attempt(read)
        # What came from a file that is locked, or halfway through a save, must not be kept.
        if file and digest_of(file.path) != file.digest:
            raise ActuarialError(f"{file.path} changed while it was being read: calculate again")
        return result

    return result_of(cache.get(key, outcome))


def _read_table(recipe: Recipe, file: TableFile | None) -> Source:
    if file is None:
        return _named_table(_name_of(recipe.source), recipe)
    if document := file_document(file.path):
        name = f"{file.path.name}: {document.name}".removesuffix(": ")
        return _source(name, str(file.path), xtbml.read_rates(document, recipe.selection))
    return _source(file.path.name, str(file.path), reading.read_file(file.path, recipe.selection))


def _named_table(name: Name, recipe: Recipe) -> Source:
    if name.table in BUNDLED:
        return _bundled(name.table, recipe)
    if built := built_tables().get(name.table):
        _refuse_selection(recipe, name.text, apart_from="year")
        surface = built_surface(name.text, built, recipe.selection)
        return Source(name.text, f"built from the SOA's library: {built.description}", surface)
    document = _document_of(name)
    return _source(
        f"{name.text}: {document.name}".removesuffix(": "),
        f"table {document.identity} of the SOA's library; provider: {document.provider}",
        xtbml.read_rates(document, _narrowed(recipe.selection, name)),
    )


def _narrowed(selection: Selection, name: Name) -> Selection:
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


def _read_scale(recipe: Recipe, file: TableFile | None) -> Scale:
    if file is None:
        return xtbml.read_scale(_document_of(_name_of(recipe.source)), recipe.selection)
    if document := file_document(file.path):
        return xtbml.read_scale(document, recipe.selection)
    return reading.read_scale_file(file.path, recipe.selection)


def _name_of(source: str) -> Name:
    """For a source that is no file."""
    text = source.lower()
    if text == laws.MAKEHAM or text in BUNDLED:
        return Name(text, text)
    if match := _SOA.match(text):
        library.require(match[1])
        return Name(text, match[1])
    if short := short_names().get(text):
        return Name(text, str(short.identity))
    if name := named(source):
        return name
    raise ActuarialError(advice(source))


def _in_library(name: Name) -> bool:
    return name.table.isdigit()


def library_document(source: str) -> xtbml.Document | None:
    """For a source that is no file. None where it is a law, or a bundled or built table."""
    name = _name_of(source)
    return _document_of(name) if _in_library(name) else None


def _document_of(name: Name) -> xtbml.Document:
    title = library.require(name.table).name
    return xtbml.parse_document(library.content(name.table), f"{name.text} ({title[:80]})")


def file_document(path: Path) -> xtbml.Document | None:
    content = read_whole(path, MAX_FILE_BYTES)
    return xtbml.parse_document(content, path.name) if xtbml.is_xtbml(content) else None


def _source(name: str, origin: str, rates: Rates) -> Source:
    return Source(name, origin, surface_of(rates), rates.close, rates.read_from)


def _refuse_selection(recipe: Recipe, source: str, apart_from: str = "") -> None:
    for option in SELECTION_OPTIONS:
        if option != apart_from and getattr(recipe.selection, option) is not None:
            raise ActuarialError(f"{option}= does not apply to {source}: leave it out")


def _refuse_law(recipe: Recipe) -> None:
    if recipe.law:
        raise ActuarialError(f"{next(iter(recipe.law))}= applies only to the source makeham: leave it out")
