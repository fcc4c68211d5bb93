"""All the named LAMBDAs, and those among them that a workbook needs."""

from collections.abc import Iterable, Mapping
from functools import cache

from xl_actuarial.functions import DECLARATIONS
from xl_actuarial.workbook.lambdas.definitions import HELPER, PUBLIC, Definition, written
from xl_actuarial.workbook.lambdas.wrappers import Wrappers


@cache
def library() -> Mapping[str, Definition]:
    definitions = {each.name: each for each in written()}
    wrappers = Wrappers()
    for name, declaration in DECLARATIONS.items():
        if row := definitions.get(HELPER + name):
            wrappers.add(declaration, row)
    return definitions | {each.name: each for each in wrappers.definitions}


@cache
def live_functions() -> frozenset[str]:
    """Those of our functions that the library has."""
    return frozenset(name for name in DECLARATIONS if PUBLIC + name in library())


def needed(names: Iterable[str], of_tables: Iterable[Definition]) -> list[Definition]:
    """These definitions and all that those use, in the order of their names."""
    known = {**library(), **{each.name: each for each in of_tables}}
    found: dict[str, Definition] = {}
    waiting = list(names)
    while waiting:
        if (name := waiting.pop()) not in found:
            found[name] = known[name]
            waiting += known[name].uses
    return sorted(found.values(), key=lambda each: each.name.casefold())
