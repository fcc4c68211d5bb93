"""The tables at hand, for LIST_TABLES and `xl-actuarial tables`."""

import os
from collections import Counter
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

from xl_actuarial.common.excel_limits import MAX_TEXT_IN_ARRAY
from xl_actuarial.mortality.locate import search_folders
from xl_actuarial.mortality.names.short import BUNDLED, short_names
from xl_actuarial.mortality.names.words import tokens
from xl_actuarial.mortality.names.written import ANY_BLOCK, Name, all_names, fits, one_each
from xl_actuarial.mortality.soa import library
from xl_actuarial.mortality.sources.built import built_tables
from xl_actuarial.mortality.sources.laws import MAKEHAM

_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods", ".csv", ".tsv", ".txt", ".xml", ".xtbml")
_ALSO_CALLED = dict.fromkeys(
    ("Termination Voluntary", "Premium Persistency"), "lapses withdrawals turnover exits decrements"
)


class _Listed(NamedTuple):
    name: str
    description: str
    words: str  # each between spaces
    identity: str = ""  # in the SOA's library


def list_tables(search: str = "", folder: Path | None = None) -> list[tuple[str, str]]:
    """Named tables and files; with a search, those of them and of the SOA's library that have all its words.

    A word matches from its start, so that `male` is not `female`, and a number matches whole. Before those
    come the tables that the search names, wholly or in part.
    """
    wanted = search.strip().lower()
    listed = [*_named(), *_files(folder), *((*_written(), *_library()) if wanted else ())]
    starts = {f" {word} " if word.isdigit() else f" {word}" for word in tokens(search)}
    meant = (
        [name for name in (*fits(search).whole, *fits(search).partly) if _is_listed(name)] if wanted else []
    )
    identities = {name.table for name in meant}
    rows = [(name.text, _description(name)) for name in meant]
    rows += [
        (table.name, table.description)
        for table in listed
        if table.identity in identities or all(start in table.words for start in starts)
    ]
    return sorted(dict.fromkeys(rows), key=lambda row: row[0].lower() != wanted)


def library_tables() -> list[tuple[str, str]]:
    """All of the SOA's library."""
    return [(table.name, table.description) for table in _library()]


def _words(text: str) -> str:
    return f" {' '.join(tokens(text))} "


def _listed(name: str, description: str, also: str = "", identity: int | str = "") -> _Listed:
    return _Listed(
        name, description[:MAX_TEXT_IN_ARRAY], _words(f"{name} {description} {also}"), str(identity)
    )


def _is_listed(name: Name) -> bool:
    """Not one that stands for several tables, or that is listed already as a short name."""
    return name.block != ANY_BLOCK and name.text.lower() not in (*BUNDLED, *short_names())


def _description(name: Name) -> str:
    if name.table in BUNDLED:
        return BUNDLED[name.table].title
    if built := built_tables().get(name.table):
        return built.description + ("" if built.to_year else "; add valuation=")
    entry = _entries()[int(name.table)]
    options = f"; block={name.block}" * bool(name.block) + "; select=no" * (not name.select)
    title = entry.name if name.block or _has_own_name(entry) else entry.first_block
    return f"{title[:200]} (soa:{name.table}{options})"


@cache
def _entries() -> dict[int, library.Entry]:
    return {entry.identity: entry for entry in library.entries()}


@cache
def _name_counts() -> Counter[str]:
    return Counter(entry.name for entry in library.entries())


def _has_own_name(entry: library.Entry) -> bool:
    return _name_counts()[entry.name] == 1


@cache
def _written() -> tuple[_Listed, ...]:
    names = (name for name in one_each(all_names()) if name.select and name.table not in BUNDLED)
    return tuple(
        _Listed(name.text, _description(name), _words(name.text)) for name in names if _is_listed(name)
    )


@cache
def _named() -> tuple[_Listed, ...]:
    return (
        *(_listed(name, table.title) for name, table in BUNDLED.items()),
        *(
            _listed(name, f"{short.description} (soa:{short.identity})", identity=short.identity)
            for name, short in short_names().items()
        ),
        _listed(MAKEHAM, "Makeham's law, as in: makeham; a=0.00022; b=2.7e-6; c=1.124"),
    )


@cache
def _library() -> tuple[_Listed, ...]:
    return tuple(
        _listed(
            f"soa:{entry.identity}",
            f"{(entry.name if _has_own_name(entry) else entry.first_block)[:220]} ({entry.content_type})",
            f"{entry.name} {entry.nation} {entry.description[:150]} "
            + _ALSO_CALLED.get(entry.content_type, ""),
            entry.identity,
        )
        for entry in library.entries()
    )


def _files(folder: Path | None) -> Iterator[_Listed]:
    seen = set()
    for place in search_folders(folder):
        for name in _file_names(place):
            if name not in seen:
                seen.add(name)
                yield _Listed(
                    name, f"a file in {place.absolute()}"[:MAX_TEXT_IN_ARRAY], _words(f"{name} file")
                )


def _file_names(folder: Path) -> list[str]:
    try:
        with os.scandir(folder) as entries:
            names = [
                entry.name for entry in entries if entry.name.lower().endswith(_SUFFIXES) and entry.is_file()
            ]
    except (OSError, ValueError):
        return []
    return sorted((name for name in names if not name.startswith(("~$", "."))), key=str.casefold)
