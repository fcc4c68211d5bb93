"""Writes the copy: the calls under their new names, the library, the tables' sheet and any frozen cells."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple
from xml.sax.saxutils import quoteattr

from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.spreadsheet.calculation import Calculation
from xl_actuarial.spreadsheet.formula.addresses import cell_name
from xl_actuarial.spreadsheet.formula.syntax import function_name, tokens
from xl_actuarial.spreadsheet.runtime.addin import Addin
from xl_actuarial.spreadsheet.runtime.areas import as_rows
from xl_actuarial.spreadsheet.xlsx.book import Book, Formula, Sheet
from xl_actuarial.spreadsheet.xlsx.editing import cell_marks
from xl_actuarial.spreadsheet.xlsx.sheet_xml import encoded
from xl_actuarial.workbook.addin import ADDIN
from xl_actuarial.workbook.copies.elsewhere import Replaced, Survivors
from xl_actuarial.workbook.copies.proving.table_choice import Carried
from xl_actuarial.workbook.copies.writing.replacing import replace_calls
from xl_actuarial.workbook.copies.writing.table_sheet import add_table_sheet
from xl_actuarial.workbook.lambdas.definitions import PUBLIC, Definition
from xl_actuarial.workbook.lambdas.library import live_functions, needed

LACKING = Addin({name: each for name, each in ADDIN.functions.items() if name not in live_functions()})

_NAMES_END = re.compile(r"</(\w+:|)definedNames\s*>")
_NO_NAMES = re.compile(r"<(\w+:|)definedNames\s*/>")
_BEFORE_NAMES = re.compile(
    r"</(\w+:|)(?:sheets|functionGroups|externalReferences)\s*>|<(\w+:|)functionGroups[^>]*/>"
)


class Copy(NamedTuple):
    content: bytes
    replaced: list[Replaced]  # the frozen cells, then the names that were dropped


class Copier:
    def __init__(self, calculation: Calculation, carried: Carried, whole_library: bool) -> None:
        self._calculation, self._book, self._carried = calculation, calculation.book, carried
        self._functions = set(live_functions() if whole_library else ())

    def respelled(self, text: str, sheet: Sheet | None) -> str:
        """A formula with the library's name for each of our functions that it has."""
        pieces = []
        for kind, piece in tokens(text):
            name = function_name(piece) if kind == "call" else ""
            is_own = piece.lower().startswith("_xlpm.") or self._book.defined(piece[:-1], sheet)
            if name in live_functions() and not is_own:
                self._functions.add(name)
                piece = f"{PUBLIC}{name}("
            pieces.append(piece)
        return "".join(pieces)

    def copy(self, frozen: Collection[Formula]) -> Copy:
        return self._written(frozen, Survivors(LACKING, self.respelled), is_final=True)

    def draft(self, frozen: Collection[Formula]) -> Copy:
        """The latest copy, but with its live cells still calling the add-in: what it is compared with."""
        return self._written(frozen, Survivors(LACKING, lambda text, _: text), is_final=False)

    def _written(self, frozen: Collection[Formula], survivors: Survivors, is_final: bool) -> Copy:
        calculation, book = self._calculation, self._book
        package, original = book.package, dict(book.package.parts)
        try:
            replaced = replace_calls(calculation, frozen, survivors)
            _add_names(book, needed(self._functions, add_table_sheet(book, self._carried, replaced)))
            if is_final:
                live = (
                    each for each in calculation.formulas if each not in frozen and self._may_be_dynamic(each)
                )
                cell_marks.make_dynamic(book, self._cells(live))
                cell_marks.shade(book, self._cells(frozen))
            return Copy(package.to_bytes(), replaced)
        finally:
            package.parts = original

    def _may_be_dynamic(self, formula: Formula) -> bool:
        """Not where a range stands for its cell in the formula's row, nor where nothing may spill."""
        calculation, sheet = self._calculation, formula.sheet
        if formula.kind != "plain" or not calculation.calls_addin(formula):
            return False
        if any(box.holds(formula.row, formula.column) for box in (*sheet.tables, *sheet.merged)):
            return False
        try:
            value = calculation.evaluate(replace(formula, kind="dynamic"), formula.text)
            found = calculation.attempt("", lambda: as_rows(value))
        except ActuarialError:
            return False
        return bool(found == calculation.value(sheet, formula.row, formula.column))

    def _cells(self, formulas: Iterable[Formula]) -> cell_marks.Cells:
        cells: dict[Sheet, set[str]] = {}
        for formula in formulas:
            names = (cell_name(*position) for position in self._calculation.extent(formula).cells())
            cells.setdefault(formula.sheet, set()).update(names)
        return cells


def _add_names(book: Book, definitions: Sequence[Definition]) -> None:
    taken = {name for _, name in book.names} | book.tables.keys()

    def added(xml: str) -> str:
        xml = _NO_NAMES.sub("", xml)
        end = _NAMES_END.search(xml)
        found = end or list(_BEFORE_NAMES.finditer(xml))[-1]
        prefix = next(filter(None, found.groups()), "")
        names = "".join(
            f'<{prefix}definedName name="{each.name}" comment={quoteattr(each.description)}>'
            f"{encoded(each.stored(taken))}</{prefix}definedName>"
            for each in definitions
        )
        if end:
            return xml[: end.start()] + names + xml[end.start() :]
        return f"{xml[: found.end()]}<{prefix}definedNames>{names}</{prefix}definedNames>{xml[found.end() :]}"

    if definitions:
        book.package.edit(book.part, added)
