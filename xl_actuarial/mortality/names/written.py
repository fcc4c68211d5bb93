"""Which table is meant by a name as people write it. The names are in tables/names.csv."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache, lru_cache

from xl_actuarial.mortality.names import words as name_words
from xl_actuarial.mortality.names.words import NOISE, data_rows, listed_words

MAX_NAME_LENGTH = 150
ANY_BLOCK = "any"

_ULTIMATE = "ultimate"
_PATH = re.compile(r"^[./~]|\\|[^\W\d]/|/[^\W\d]")


@dataclass(frozen=True, eq=False)
class Name:
    text: str
    table: str  # an id in the SOA's library, a bundled table or a built one
    block: str = ""  # its number; ANY_BLOCK where the name leaves that to the options
    select: bool = True
    needed: frozenset[str] = frozenset()
    allowed: frozenset[str] = frozenset()
    family: str = ""  # the word without which a text is not even a part of this name

    @property
    def meaning(self) -> tuple[str, str, bool]:
        return self.table, self.block, self.select


@dataclass(frozen=True)
class Fits:
    whole: tuple[Name, ...] = ()  # one name for each table that the text names
    partly: tuple[Name, ...] = ()  # and for each whose name has the text's words and more, the nearest first


@cache
def all_names() -> tuple[Name, ...]:
    return tuple(name for row in data_rows("names.csv") for name in _names_in(row))


def _names_in(row: dict[str, str]) -> Iterator[Name]:
    words, optional = listed_words(row["name"]), {NOISE, *listed_words(row["optional_words"])}
    needed = [word for word in words if word not in optional]
    family = next((word for word in needed if word.isalpha()), needed[0])
    name = Name(row["name"], row["table"], row["block"], needed=frozenset(needed), family=family)
    allowed = frozenset({*words, *optional})
    if row["rates"] == "select":
        yield replace(name, allowed=allowed | {"select"})
        yield replace(
            name,
            text=f"{name.text} Ultimate",
            select=False,
            needed=name.needed | {_ULTIMATE},
            allowed=allowed | {_ULTIMATE},
        )
    else:
        yield replace(name, allowed=allowed if "select" in allowed else allowed | {_ULTIMATE})


@cache
def _families() -> dict[str, list[Name]]:
    families = defaultdict(list)
    for name in all_names():
        families[name.family].append(name)
    return dict(families)


@cache
def vocabulary() -> dict[str, set[str]]:
    return name_words.vocabulary({word for name in all_names() for word in name.allowed} - {NOISE})


@lru_cache(maxsize=1024)
def fits(text: str) -> Fits:
    if len(text) > MAX_NAME_LENGTH or _PATH.search(text):
        return Fits()
    words = name_words.readings(name_words.typed_tokens(text), vocabulary())
    present = {word for starting in words for _, word in starting}
    if not name_words.can_be_read(words):
        return Fits()
    lacking = {
        name: min(len(name.needed - way) for way in ways)
        for family, names in _families().items()
        if family in present
        for name in names
        if (ways := [way for way in name_words.sense(words, name.allowed) if family in way])
    }
    whole = one_each(name for name, count in lacking.items() if not count)
    # An ultimate table is not offered beside its select one.
    nearest = sorted(lacking, key=lacking.__getitem__)
    with_select = {name.table for name in nearest if name.select}
    taken = {name.meaning for name in whole}
    partly = one_each(
        name
        for name in nearest
        if name.meaning not in taken and name.block != ANY_BLOCK
        if name.select or name.table not in with_select
    )
    return Fits(whole, partly)


def one_each(names: Iterable[Name]) -> tuple[Name, ...]:
    """Each table under the first name that the list gives it."""
    return tuple(dict.fromkeys(_first_names()[name.meaning] for name in names))


@cache
def _first_names() -> dict[tuple[str, str, bool], Name]:
    return {name.meaning: name for name in reversed(all_names())}


def named(text: str) -> Name | None:
    """The table, where the text can mean just one."""
    whole = fits(text).whole
    return whole[0] if len(whole) == 1 else None
