"""Takes the add-in's calls out of a workbook: cells become values, or their calls are respelled."""

import re
from collections.abc import Callable, Collection
from dataclasses import replace

from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.functions import DECLARATIONS
from xl_actuarial.spreadsheet.calculation import Calculation
from xl_actuarial.spreadsheet.formula.addresses import Box
from xl_actuarial.spreadsheet.formula.syntax import parse
from xl_actuarial.spreadsheet.formula.values import UnsupportedError
from xl_actuarial.spreadsheet.saving import Edits, fresh_edits, store
from xl_actuarial.spreadsheet.xlsx.book import Book, Formula
from xl_actuarial.spreadsheet.xlsx.editing.formula_texts import Change, Holder, change_outside_cells
from xl_actuarial.spreadsheet.xlsx.editing.links import remove_addin_links
from xl_actuarial.spreadsheet.xlsx.sheet_xml import Edit
from xl_actuarial.workbook.addin import ADDIN
from xl_actuarial.workbook.copies.writing.spills import Spills

_OUR_FILE = re.compile(r"xl.?actuarial[^/\\]*\.xlam$", re.IGNORECASE)


def replace_calls(
    calculation: Calculation,
    to_values: Collection[Formula],
    in_cell: Callable[[Formula], str],
    outside: Change,
) -> None:
    """Changes the workbook's package.

    `in_cell` gives the new text of each other formula that calls the add-in, and `outside` that of every name
    and table's column.
    """
    book, spills = calculation.book, Spills(calculation, frozenset(to_values))
    texts = {formula.text for formula in calculation.formulas if calculation.calls_addin(formula)}

    def change(text: str, holder: Holder) -> str | None:
        is_calling = calls_addin(book, text, holder)
        texts.update([text] * is_calling)
        if holder.kind in ("name", "table"):
            if (new := outside(text, holder)) is None:
                return None
            text = new
        elif is_calling:
            raise ActuarialError(
                f"{holder} calls the add-in, which no copy can keep: put the call in a cell, and refer to it"
            )
        is_one_cell = holder.is_rule and bool(re.fullmatch(r"[A-Z]+\d+", holder.label))
        box = Box.parse(holder.label if is_one_cell else "A1")
        place = replace(Formula.loose(holder.sheet or book.sheets[0]), row=box.top, column=box.left)
        return spills.as_ranges(text, place, str(holder), is_copied=not is_one_cell)

    store(calculation, calculation.attempt("", lambda: _edits(calculation, spills, in_cell)))
    calculation.attempt("", lambda: change_outside_cells(book, change))
    remove_addin_links(book, texts, DECLARATIONS, _OUR_FILE)


def calls_addin(book: Book, text: str, holder: Holder) -> bool:
    try:
        return ADDIN.is_called_by(book, parse(text.removeprefix("=")), holder.sheet)
    except UnsupportedError:  # old workbooks carry broken names that nothing uses
        return False


def _edits(calculation: Calculation, spills: Spills, in_cell: Callable[[Formula], str]) -> Edits:
    edits = fresh_edits(calculation)
    for formula in calculation.formulas:
        changes, anchor = edits[formula.sheet], (formula.row, formula.column)
        if formula in spills.frozen:
            for position in calculation.extent(formula).cells():
                changes[position] = Edit(calculation.value(formula.sheet, *position), formula="")
        elif (calls := calculation.calls_addin(formula)) or spills.any_frozen:
            text = in_cell(formula) if calls else spills.as_ranges(formula.text, formula, formula.address)
            if calls or text != formula.text:  # so that no surviving call stays a shared formula
                edit = changes.get(anchor) or Edit(calculation.value(formula.sheet, *anchor))
                changes[anchor] = edit._replace(formula=text)
    return edits
