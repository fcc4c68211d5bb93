"""Formulas that stand in no cell: names, conditional formats, validation, table columns and charts."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from html import unescape
from typing import NamedTuple

from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.spreadsheet.formula.addresses import Box, qualified
from xl_actuarial.spreadsheet.formula.syntax import parse
from xl_actuarial.spreadsheet.formula.values import UnsupportedError
from xl_actuarial.spreadsheet.runtime.addin import Addin
from xl_actuarial.spreadsheet.xlsx.book import Book, Formula, Sheet
from xl_actuarial.spreadsheet.xlsx.sheet_xml import attributes, decoded, encoded
from xl_actuarial.workbook.addin import ADDIN
from xl_actuarial.workbook.copies.spills import Spills

RULE_TAGS = "formula|formula1|formula2|f"
TABLE_TAGS = "calculatedColumnFormula|totalsRowFormula"

RULE = re.compile(r"<(\w+:|)(conditionalFormatting|dataValidation)(\s[^>]*[^/>]|)>.*?</\1\2\s*>", re.DOTALL)
_THRESHOLD = re.compile(r"<(?:\w+:)?cfvo\s([^>]*)>")
CELLS_OF_RULE = re.compile(r"""sqref\s*=\s*["']([^"']*)|sqref>([^<]*)""")
_TABLE_COLUMN = re.compile(r"<(\w+:|)tableColumn(\s[^>]*[^/>])>(.*?)</\1tableColumn\s*>", re.DOTALL)

# From a formula and its element's attributes to the new formula, or None to drop the element.
Change = Callable[[str, str], str | None]


class Replaced(NamedTuple):
    place: str
    text: str


class Survivors(NamedTuple):
    """The calls that stay, as they do in an export."""

    lost: Addin  # the functions whose calls cannot
    respelled: Callable[[str, Sheet | None], str]  # a formula of this sheet, with the others' new names


NONE_STAY = Survivors(ADDIN, lambda text, _: text)


def with_formulas_changed(xml: str, tags: str, change: Change) -> str:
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


class Elsewhere:
    """Drops or respells the names and table columns' formulas that call the add-in, and refuses the rest."""

    def __init__(self, book: Book, spills: Spills, survivors: Survivors) -> None:
        self.book, self.spills, self.survivors = book, spills, survivors
        self.replaced: list[Replaced] = []

    def freeze(self) -> list[Replaced]:
        package = self.book.package
        for sheet in self.book.sheets:
            self._sheet(sheet)
        for part in package.charts():
            with_formulas_changed(package.text(part), "f", self._series)
        package.edit(self.book.part, self._names)
        return self.replaced

    def _sheet(self, sheet: Sheet) -> None:
        package = self.book.package
        package.edit(sheet.part, lambda xml: RULE.sub(lambda rule: self._rule(sheet, rule), xml))
        for part in package.related(sheet.part, "table"):
            name = package.root(part).get("displayName", "")
            package.edit(part, partial(self._table, sheet, name))

    def _rule(self, sheet: Sheet, rule: "re.Match[str]") -> str:
        found = CELLS_OF_RULE.search(rule[0])
        cells = (found[1] or found[2] or "" if found else "").strip()
        kind = "conditional format" if rule[2] == "conditionalFormatting" else "data validation"
        subject = f"the {kind} of {qualified(sheet.name, cells)}"
        is_one_cell = bool(re.fullmatch(r"[A-Z]+\d+", cells))
        box = Box.parse(cells if is_one_cell else "A1")
        place = replace(Formula.loose(sheet), row=box.top, column=box.left)

        def change(text: str, _: str) -> str:
            self._refuse_calls(text, sheet, subject)
            return self.spills.as_ranges(text, place, subject, is_copied=not is_one_cell)

        for threshold in _THRESHOLD.findall(rule[0]):
            self._refuse_calls(attributes(threshold).get("val", "0"), sheet, subject)
        return with_formulas_changed(rule[0], RULE_TAGS, change)

    def _table(self, sheet: Sheet, name: str, xml: str) -> str:
        """Excel would put a column's formula back into each new row. Its cells are listed already."""

        def change(text: str, _: str) -> str | None:
            if self._calls(text, sheet, self.survivors.lost):
                return None
            text = self._respelled(text, sheet)
            return self.spills.as_ranges(text, Formula.loose(sheet), f"the table {name}", is_copied=True)

        def column(element: "re.Match[str]") -> str:
            new = with_formulas_changed(element[0], TABLE_TAGS, change)
            if "totalsRowFormula" in element[0] and "totalsRowFormula" not in new:
                return re.sub(r"""\stotalsRowFunction\s*=\s*["']custom["']""", "", new, count=1)
            return new

        return _TABLE_COLUMN.sub(column, xml)

    def _series(self, text: str, _: str) -> str:
        self._refuse_calls(text, None, f"the chart series {text}")
        return text

    def _names(self, xml: str) -> str:
        tabs = self.book.package.root(self.book.part).findall("{*}sheets/{*}sheet")

        def change(text: str, others: str) -> str | None:
            name, tab = decoded(attributes(others).get("name", "")), attributes(others).get("localSheetId")
            sheet = self.book.sheet(decoded(tabs[int(tab)].get("name", ""))) if tab else None
            if self._calls(text, sheet, self.survivors.lost):
                self.replaced.append(
                    Replaced(f"the name {qualified(sheet.name, name) if sheet else name}", text)
                )
                return None
            text, place = self._respelled(text, sheet), Formula.loose(sheet or self.book.sheets[0])
            return self.spills.as_ranges(text, place, f"the name {name}", is_copied=True)

        return without_empty(with_formulas_changed(xml, "definedName", change), "definedNames")

    def _refuse_calls(self, text: str, sheet: Sheet | None, subject: str) -> None:
        if self._calls(text, sheet):
            raise ActuarialError(
                f"{subject} calls the add-in, and cannot be frozen: put the call in a cell, and refer to that"
            )

    def _respelled(self, text: str, sheet: Sheet | None) -> str:
        return self.survivors.respelled(text, sheet) if self._calls(text, sheet) else text

    def _calls(self, text: str, sheet: Sheet | None, addin: Addin = ADDIN) -> bool:
        try:
            return addin.is_called_by(self.book, parse(text.removeprefix("=")), sheet)
        except UnsupportedError:  # old workbooks carry broken names that nothing uses
            return False
