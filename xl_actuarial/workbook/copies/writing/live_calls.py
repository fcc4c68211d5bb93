"""Writes an export: the calls under their new names, the library, and the added sheet."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from xl_actuarial.spreadsheet.calculation import Calculation
from xl_actuarial.spreadsheet.formula.addresses import cell_name
from xl_actuarial.spreadsheet.formula.values import Array, Plain
from xl_actuarial.spreadsheet.runtime.addin import FULL_HEIGHT, Addin
from xl_actuarial.spreadsheet.xlsx.book import DefinedName, Formula, Sheet
from xl_actuarial.spreadsheet.xlsx.editing import cell_marks
from xl_actuarial.spreadsheet.xlsx.editing.formula_texts import Holder, add_names
from xl_actuarial.workbook.addin import ADDIN
from xl_actuarial.workbook.copies.calls.made import MadeCall
from xl_actuarial.workbook.copies.calls.one_value import OneValue
from xl_actuarial.workbook.copies.calls.sites import CallPlace, Reasons, Site
from xl_actuarial.workbook.copies.surveying.survey import Survey
from xl_actuarial.workbook.copies.writing import frozen_calls, self_test
from xl_actuarial.workbook.copies.writing.listing import Listed, by_range
from xl_actuarial.workbook.copies.writing.replacing import replace_calls
from xl_actuarial.workbook.copies.writing.table_sheet import TableSheet
from xl_actuarial.workbook.lambdas.definitions import PUBLIC, literal
from xl_actuarial.workbook.lambdas.library import live_functions, needed


class Fitting(NamedTuple):
    """The LAMBDA that fits a frozen block to its formula, and the size that it is passed."""

    name: str
    height: int
    width: int


class LiveCalls:
    def __init__(self, calculation: Calculation, survey: Survey, whole_library: bool) -> None:
        self._calculation, self._book, self.survey = calculation, calculation.book, survey
        self._whole_library, self._sites = whole_library, survey.sites
        self.frozen: Reasons = {}
        self.hiding = ""  # a cell that shows a wrong number where a call gives an error
        self.self_tests: list[MadeCall] = []
        self._fittings: dict[CallPlace, Fitting] = {}
        self._names: set[str] = set()  # of the library, that the formulas use
        self._guards: set[int] = set()
        own = self._book.defined(self_test.OWN_VERDICT, None)
        self._verdicts = [own] if own and own.text.strip("= ()").upper() == "TRUE" else []

    def frozen_value(self, call: MadeCall, value_of: Callable[[str, list[Plain]], Plain]) -> Plain:
        """As the copy's formula gives it. `value_of` calls one of the copy's LAMBDAs."""
        value = value_of(frozen_calls.guard_name(len(call.arguments)), [call.site.function, *call.arguments])
        fitting = self._fittings.get(call.place)
        return (
            value_of(fitting.name, [value, float(fitting.height), float(fitting.width)]) if fitting else value
        )

    def frozen_cells(self) -> dict[Formula, str]:
        """With the reason. A call in a name counts for the cells that use the name."""
        cells = {cell: reason for (_, cell), reason in reversed(self.frozen.items()) if cell}
        book = self._sites.tagged_book
        for (site, _), reason in self.frozen.items():
            if site.name:
                addin = Addin({site.tag: ADDIN.functions[site.function]})
                uses = cache(lambda shape, sheet, addin=addin: addin.is_called_by(book, shape.tree, sheet))
                users = (cell for each, cell in self._sites.original.items() if uses(each.shape, each.sheet))
                cells = dict.fromkeys(users, reason) | cells
        return {each: cells[each] for each in self._calculation.formulas if each in cells}

    def frozen_names(self) -> dict[DefinedName, str]:
        return {site.name: reason for (site, _), reason in self.frozen.items() if site.name}

    def write(self) -> None:
        """Changes the workbook's package."""
        book, survey, cells = self._book, self.survey, self.frozen_cells()
        for place in self.frozen:
            survey.try_today(place)
        calls = [each for each in survey.today if each.place in self.frozen]
        self._fittings = dict(self._fitted(calls, cells))
        live = (each for each in survey.today if each.place not in self.frozen)
        self.self_tests = self_test.chosen(each for each in live if not survey.tables.lacks(each))
        self._names = {PUBLIC + name for name in live_functions() if self._whole_library}
        replace_calls(self._calculation, (), self._in_cell, self._outside_cells)

        sheet = TableSheet(self.self_tests)
        names = [
            Listed(str(Holder("name", each.sheet, each.name)), each.text) for each in self.frozen_names()
        ]
        sheet.list_frozen(by_range(self._calculation, cells) + names)
        sheet.add_tables(survey.tables.carried())
        if self._guards:
            sheet.add_frozen(calls)
        own = [*sheet.write(book, bool(self._guards)), *map(frozen_calls.guard, self._guards)]
        taken = {name for _, name in book.names} | book.tables.keys()
        definitions = needed([*self._names, *sheet.uses, self_test.VERDICT], own)
        verdict = next(each for each in own if each.name == self_test.VERDICT)
        definitions += [replace(verdict, name=each.name) for each in self._verdicts]
        add_names(book, [(each.name, each.description, each.stored(taken)) for each in definitions])
        cell_marks.make_dynamic(book, self._cells(self._dynamic()))
        cell_marks.shade(book, self._cells(cells))

    def _fitted(
        self, calls: Iterable[MadeCall], cells: Iterable[Formula]
    ) -> Iterator[tuple[CallPlace, Fitting]]:
        boxes = {each: self._calculation.extent(each) for each in cells if each.kind == "dynamic"}
        spilling = {each for each, box in boxes.items() if box.height * box.width > 1}
        for (site, cell), _, block in calls:
            if not isinstance(block, Array):
                continue
            full_height = block.derived(FULL_HEIGHT, int)
            if cell in spilling if cell else spilling:
                yield (site, cell), Fitting("XA.Sized", block.height, block.width)
            elif cell and full_height > block.height and "SUMPRODUCT(" in cell.text.upper():
                yield (site, cell), Fitting("XA.Padded", full_height, block.width)

    def _in_cell(self, formula: Formula) -> str:
        return self._respelled(formula.shape, formula.text, formula.sheet, formula)

    def _outside_cells(self, text: str, holder: Holder) -> str | None:
        if holder.kind != "name":
            return self._respelled((holder, text), text, holder.sheet, None)
        name = self._book.defined(holder.label, holder.sheet)
        return None if name in self._verdicts else self._respelled(name, text, holder.sheet, None)

    def _respelled(self, owner: Hashable, text: str, scope: Sheet | None, cell: Formula | None) -> str:
        def rewrite(site: Site, arguments: list[str]) -> str:
            if site.is_refused:
                return "#VALUE!"
            if site.obstacle or (site, cell) in self.frozen:
                return self._guarded((site, cell), arguments)
            self._names.add(PUBLIC + site.function)
            placed = site.in_place(arguments, lambda value: "" if value is None else literal(value))
            return f"{PUBLIC}{site.function}({','.join(placed)})"

        return self._sites.rewritten(owner, text, scope, rewrite)

    def _guarded(self, place: CallPlace, arguments: list[str]) -> str:
        name = frozen_calls.guard_name(len(arguments))
        self._names.add(name)
        self._guards.add(len(arguments))
        text = (
            f"{name}({','.join([literal(place[0].function), *(each or literal('') for each in arguments)])})"
        )
        if not (fitting := self._fittings.get(place)):
            return text
        self._names.add(fitting.name)
        return f"{fitting.name}({text},{fitting.height},{fitting.width})"

    def _dynamic(self) -> Iterable[Formula]:
        """Excel stores the call of a LAMBDA so. Nothing may spill in a table or a merged cell."""
        calculation, one_value, verdicts = self._calculation, OneValue(self._book), {}
        for formula in calculation.formulas:
            if formula.kind == "plain" and calculation.calls_addin(formula):
                if formula.shape not in verdicts:
                    verdicts[formula.shape] = one_value.is_given_by(formula)
                boxes = (*formula.sheet.tables, *formula.sheet.merged)
                if verdicts[formula.shape] and not any(
                    box.holds(formula.row, formula.column) for box in boxes
                ):
                    yield formula

    def _cells(self, formulas: Iterable[Formula]) -> cell_marks.Cells:
        cells: dict[Sheet, set[str]] = {}
        for formula in formulas:
            names = (cell_name(*position) for position in self._calculation.extent(formula).cells())
            cells.setdefault(formula.sheet, set()).update(names)
        return cells
