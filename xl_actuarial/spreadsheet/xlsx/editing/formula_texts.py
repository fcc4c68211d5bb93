"""Formulas that stand in no cell: names, conditional formats, validation, table columns and charts."""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from html import escape, unescape
from typing import Literal, NamedTuple

from xl_actuarial.spreadsheet.formula.addresses import qualified
from xl_actuarial.spreadsheet.xlsx.book import Book, Sheet
from xl_actuarial.spreadsheet.xlsx.sheet_xml import attributes, decoded, encoded

RULE_TAGS = "formula|formula1|formula2|f"
TABLE_TAGS = "calculatedColumnFormula|totalsRowFormula"

_RULE = re.compile(r"<(\w+:|)(conditionalFormatting|dataValidation)(\s[^>]*[^/>]|)>.*?</\1\2\s*>", re.DOTALL)
_THRESHOLD = re.compile(r"<(?:\w+:)?cfvo\s([^>]*)>")
_CELLS_OF_RULE = re.compile(r"""sqref\s*=\s*["']([^"']*)|sqref>([^<]*)""")
_IS_LIST = re.compile(r"""\stype\s*=\s*["']list["']""")
_SOURCE = re.compile(r"formula1\s*>\s*(?:<\w+:f\s*>)?([^<]+)")
_TABLE_COLUMN = re.compile(r"<(\w+:|)tableColumn(\s[^>]*[^/>])>(.*?)</\1tableColumn\s*>", re.DOTALL)
_NAMES_END = re.compile(r"</(\w+:|)definedNames\s*>")
_NO_NAMES = re.compile(r"<(\w+:|)definedNames\s*/>")
_BEFORE_NAMES = re.compile(
    r"</(\w+:|)(?:sheets|functionGroups|externalReferences)\s*>|<(\w+:|)functionGroups[^>]*/>"
)


class Holder(NamedTuple):
    """What a formula belongs to."""

    kind: Literal["name", "table", "conditional format", "data validation", "chart series"]
    sheet: Sheet | None
    label: str  # its name, or its cells

    def __str__(self) -> str:
        label = qualified(self.sheet.name, self.label) if self.sheet and self.kind != "table" else self.label
        return f"the {self.kind} {'of ' * self.is_rule}{label}"

    @property
    def is_rule(self) -> bool:
        return self.kind in ("conditional format", "data validation")


# From a formula to the new one. None drops a name, or the formula of a table's column.
Change = Callable[[str, Holder], str | None]


def change_outside_cells(book: Book, change: Change) -> None:
    """Charts and the thresholds of colour scales are only shown to `change`, which may refuse them."""
    package = book.package
    for sheet in book.sheets:
        package.edit(sheet.part, partial(_RULE.sub, partial(_rule, change, sheet)))
        for part in package.related(sheet.part, "table"):
            holder = Holder("table", sheet, package.root(part).get("displayName", ""))
            package.edit(part, partial(_TABLE_COLUMN.sub, partial(_table_column, change, holder)))
    for part in package.charts():
        with_formulas_changed(
            package.text(part), "f", lambda text, _: change(text, Holder("chart series", None, text))
        )
    tabs = package.root(book.part).findall("{*}sheets/{*}sheet")

    def name(text: str, others: str) -> str | None:
        tab = attributes(others).get("localSheetId")
        sheet = book.sheet(decoded(tabs[int(tab)].get("name", ""))) if tab else None
        return change(text, Holder("name", sheet, decoded(attributes(others).get("name", ""))))

    package.edit(
        book.part, lambda xml: without_empty(with_formulas_changed(xml, "definedName", name), "definedNames")
    )


def _rule(change: Change, sheet: Sheet, rule: "re.Match[str]") -> str:
    is_format = rule[2] == "conditionalFormatting"
    holder = Holder("conditional format" if is_format else "data validation", sheet, _cells_of(rule))
    for threshold in _THRESHOLD.findall(rule[0]):
        change(attributes(threshold).get("val", "0"), holder)
    return with_formulas_changed(rule[0], RULE_TAGS, lambda text, _: change(text, holder))


def _cells_of(rule: "re.Match[str]") -> str:
    found = _CELLS_OF_RULE.search(rule[0])
    return (found[1] or found[2] or "" if found else "").strip()


def _table_column(change: Change, holder: Holder, column: "re.Match[str]") -> str:
    new = with_formulas_changed(column[0], TABLE_TAGS, lambda text, _: change(text, holder))
    if "totalsRowFormula" in column[0] and "totalsRowFormula" not in new:
        return re.sub(r"""\stotalsRowFunction\s*=\s*["']custom["']""", "", new, count=1)
    return new


def list_validations(book: Book, sheet: Sheet) -> Iterator[tuple[str, str]]:
    """The cells of each drop-down, and the formula of its list."""
    for rule in _RULE.finditer(book.package.text(sheet.part)):
        if _IS_LIST.search(rule[3]) and (source := _SOURCE.search(rule[0])):
            yield _cells_of(rule), decoded(unescape(source[1]))


def add_names(book: Book, names: Iterable[tuple[str, str, str]]) -> None:
    """Each is a name, its comment and its formula."""

    def added(xml: str) -> str:
        xml = _NO_NAMES.sub("", xml)
        end = _NAMES_END.search(xml)
        found = end or list(_BEFORE_NAMES.finditer(xml))[-1]
        prefix = next(filter(None, found.groups()), "")
        new = "".join(
            f'<{prefix}definedName name="{name}" comment="{escape(comment)}">'
            f"{encoded(formula)}</{prefix}definedName>"
            for name, comment, formula in names
        )
        if end or not new:
            return xml[: found.start()] + new + xml[found.start() :]
        return f"{xml[: found.end()]}<{prefix}definedNames>{new}</{prefix}definedNames>{xml[found.end() :]}"

    book.package.edit(book.part, added)


def with_formulas_changed(xml: str, tags: str, change: Callable[[str, str], str | None]) -> str:
    """`change` gets a formula and its element's attributes. None drops the element."""

    def changed(element: "re.Match[str]") -> str:
        old = decoded(unescape(element[4]))
        new = change(old, element[3])
        if new is None or new == old:
            return "" if new is None else element[0]
        return f"<{element[1]}{element[2]}{element[3]}>{encoded(new)}</{element[1]}{element[2]}>"

    return re.sub(
        rf"""<(\w+:|)({tags})((?:\s+[\w:]+\s*=\s*(?:"[^"]*"|'[^']*'))*)\s*>([^<]+)</\1\2\s*>""", changed, xml
    )


def without_empty(xml: str, tag: str) -> str:
    """Excel reports a file as damaged if a list has no items."""
    return re.sub(rf"<(\w+:|){tag}\s*>\s*</\1{tag}\s*>", "", xml)
