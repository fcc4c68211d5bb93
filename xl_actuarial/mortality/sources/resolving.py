"""What a source's text stands for. It is settled once, and all that follows goes by the type."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import TypeVar

from xl_actuarial.common.cache import BoundedCache
from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.common.files import read_whole
from xl_actuarial.mortality import xtbml
from xl_actuarial.mortality.kept_refusals import attempt, result_of
from xl_actuarial.mortality.locate import MAX_FILE_BYTES, TableFile, digest_of, locate, search_folders
from xl_actuarial.mortality.names.short import BUNDLED, short_names
from xl_actuarial.mortality.names.written import Name, named
from xl_actuarial.mortality.soa import library
from xl_actuarial.mortality.sources.advice import advice
from xl_actuarial.mortality.sources.built import built_tables
from xl_actuarial.mortality.sources.laws import MAKEHAM

Folder = Path | Callable[[], Path | None] | None  # the workbook's, or how to find it if a file is looked for
Read = TypeVar("Read")

_SOA = re.compile(r"soa\s*:\s*(.*)", re.DOTALL)
_EXTENSION = re.compile(r"\.[a-z][a-z0-9]{1,7}$", re.IGNORECASE)


@dataclass(frozen=True)
class Law:
    pass


@dataclass(frozen=True)
class BundledTable:
    name: str


@dataclass(frozen=True)
class BuiltTable:
    name: Name


@dataclass(frozen=True)
class LibraryTable:
    name: Name


Origin = Law | BundledTable | BuiltTable | LibraryTable | TableFile


@lru_cache(maxsize=1024)
def reserved(source: str) -> Origin | None:
    """What a short name stands for. No file can stand in for one; any other name gives way to a file."""
    text = source.lower()
    if text == MAKEHAM:
        return Law()
    if text in BUNDLED:
        return BundledTable(text)
    if match := _SOA.match(text):
        library.require(match[1])
        return LibraryTable(Name(text, match[1]))
    short = short_names().get(text)
    return LibraryTable(Name(text, str(short.identity))) if short else None


def resolve(source: str, folder: Folder, wanted: str | None = None) -> Origin:
    """Never cached where a file may be meant: each workbook has its own, and any may come, go or change.

    `wanted` is what to pass, where that is not a table.
    """
    if origin := reserved(source):
        return origin
    place = folder() if callable(folder) else folder
    if file := locate(source, place):
        return file
    if name := named(source):
        if name.table in BUNDLED:
            return BundledTable(name.table)
        return BuiltTable(name) if name.table in built_tables() else LibraryTable(name)
    if _EXTENSION.search(source) and "=" not in source:
        places = ", ".join(str(each.absolute()) for each in search_folders(place))
        where = "" if Path(source).is_absolute() else f" in {places}"
        raise ActuarialError(f'the table file "{source}" was not found{where}: check its name and its folder')
    raise ActuarialError(f'"{source[:80]}" is not a file: pass {wanted}' if wanted else advice(source))


def document_of(origin: Origin) -> xtbml.Document | None:
    """None for all but the library's tables and XTbML files."""
    if isinstance(origin, LibraryTable):
        name = origin.name
        title = library.require(name.table).name
        return xtbml.parse_document(library.content(name.table), f"{name.text} ({title[:80]})")
    if isinstance(origin, TableFile) and xtbml.is_xtbml(content := read_whole(origin.path, MAX_FILE_BYTES)):
        return xtbml.parse_document(content, origin.path.name)
    return None


def read_once(
    cache: BoundedCache[Read | ActuarialError], origin: Origin, how: object, read: Callable[[], Read]
) -> Read:
    """`how` is all else that the result depends on."""

    def outcome() -> Read | ActuarialError:
        result = attempt(read)
        # What came from a file that is locked, or halfway through a save, must not be kept.
        if isinstance(origin, TableFile) and digest_of(origin.path) != origin.digest:
            raise ActuarialError(f"{origin.path} changed while it was being read: calculate again")
        return result

    return result_of(cache.get((origin, how), outcome))
