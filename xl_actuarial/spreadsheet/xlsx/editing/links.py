"""The link to an add-in's file, which Excel stores with the calls and would ask to update."""

import re
from collections.abc import Callable, Collection, Iterable

from xl_actuarial.spreadsheet.formula.syntax import function_name, tokens
from xl_actuarial.spreadsheet.formula.values import UnsupportedError
from xl_actuarial.spreadsheet.xlsx.book import Book
from xl_actuarial.spreadsheet.xlsx.editing.formula_texts import (
    RULE_TAGS,
    TABLE_TAGS,
    with_formulas_changed,
    without_empty,
)
from xl_actuarial.spreadsheet.xlsx.package import Package
from xl_actuarial.spreadsheet.xlsx.sheet_xml import attributes

# Formulas know a link by its place in the workbook's list: [1]!NAME, '[2]My sheet'!A1.
_NUMBER = re.compile(r"('?\[)(\d{1,5})(?=\][^\[]*!)")
_LISTED = re.compile(r"<(\w+:|)externalReference\s[^>]*?(?:/>|>\s*</\1externalReference\s*>)")
_IN_DRAWING = re.compile(r"""(\s(?:macro|textlink)=["'])([^"<]*?\])""")

Renumber = Callable[[int], int]


def remove_addin_links(
    book: Book, removed_formulas: Iterable[str], functions: Collection[str], file: "re.Pattern[str]"
) -> None:
    """Drops each link that served these functions or names this file, if no formula that is left uses it."""
    package = book.package
    links = package.relationships(book.part)
    keys = [
        next((value for name, value in attributes(element[0]).items() if name.endswith(":id")), "")
        for element in _LISTED.finditer(package.text(book.part))
    ]
    parts = {number: links[key].target for number, key in enumerate(keys, 1) if key in links}
    if not parts:
        return
    ours = {number for number, part in parts.items() if _is_addin(package, part, functions, file)}
    ours.update(number for text in removed_formulas for number in _called_links(text, functions))
    in_use: set[int] = set()

    def note(number: int) -> int:
        in_use.add(number)
        return number

    _renumber_everywhere(book, note)
    dropped = ours & parts.keys() - in_use
    if not dropped:
        return
    _renumber_everywhere(book, lambda number: number - sum(each < number for each in dropped))
    places = iter(range(1, len(keys) + 1))
    kept = _LISTED.sub(lambda element: "" if next(places) in dropped else element[0], package.text(book.part))
    package.parts[book.part] = without_empty(kept, "externalReferences").encode()
    for number in dropped:
        package.remove(parts[number])


def _is_addin(package: Package, part: str, functions: Collection[str], own_file: "re.Pattern[str]") -> bool:
    if part not in package.parts:
        return False
    files = [link.target for link in package.relationships(part).values()]
    names = [each.get("name", "") for each in package.root(part).iterfind(".//{*}definedName")]
    is_addin_file = any(file.lower().endswith((".xlam", ".xla")) for file in files)
    return any(map(own_file.search, files)) or (
        is_addin_file and any(name.upper() in functions for name in names)
    )


def _called_links(text: str, functions: Collection[str]) -> list[int]:
    calls = [token.text for token in tokens(text) if token.kind == "call"] if "[" in text else []
    return [
        int(found[2]) for call in calls if function_name(call) in functions and (found := _NUMBER.match(call))
    ]


def _renumber_everywhere(book: Book, renumber: Renumber) -> None:
    package = book.package
    tables = [part for sheet in book.sheets for part in package.related(sheet.part, "table")]

    def in_formulas(xml: str) -> str:
        tags = f"definedName|{RULE_TAGS}|{TABLE_TAGS}"
        return with_formulas_changed(xml, tags, lambda text, _: _renumbered(text, renumber))

    def in_buttons(xml: str) -> str:
        return _IN_DRAWING.sub(lambda found: found[1] + _moved(found[2] + "!", renumber)[:-1], xml)

    sheets = [sheet.part for sheet in book.sheets]
    for part in [book.part, *sheets, *tables, *package.charts()]:
        package.edit(part, in_formulas)
    for part in [*sheets, *(drawing for sheet in sheets for drawing in package.related(sheet, "drawing"))]:
        package.edit(part, in_buttons)


def _renumbered(text: str, renumber: Renumber) -> str:
    if not _NUMBER.search(text):
        return text
    try:
        found = tokens(text)
    except UnsupportedError:
        return _moved(text, renumber)
    return "".join(token.text if token.kind == "text" else _moved(token.text, renumber) for token in found)


def _moved(reference: str, renumber: Renumber) -> str:
    found = _NUMBER.match(reference)
    return f"{found[1]}{renumber(int(found[2]))}{reference[found.end() :]}" if found else reference
