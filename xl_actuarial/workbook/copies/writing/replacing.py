"""Takes the add-in's calls out of a workbook: some cells become values, and other calls may be respelled."""

import re
from collections.abc import Collection

from xl_actuarial.functions import DECLARATIONS
from xl_actuarial.spreadsheet.calculation import Calculation
from xl_actuarial.spreadsheet.formula.addresses import qualified
from xl_actuarial.spreadsheet.saving import Edits, fresh_edits, store
from xl_actuarial.spreadsheet.xlsx.book import Formula
from xl_actuarial.spreadsheet.xlsx.editing.links import remove_addin_links
from xl_actuarial.spreadsheet.xlsx.sheet_xml import Edit
from xl_actuarial.workbook.copies.elsewhere import NONE_STAY, Elsewhere, Replaced, Survivors
from xl_actuarial.workbook.copies.spills import Spills

_OUR_FILE = re.compile(r"xl.?actuarial[^/\\]*\.xlam$", re.IGNORECASE)


def replace_calls(
    calculation: Calculation, frozen: Collection[Formula], survivors: Survivors = NONE_STAY
) -> list[Replaced]:
    """Changes the workbook's package. Gives the cells that became values, then the dropped names."""
    book, spills = calculation.book, Spills(calculation, frozenset(frozen))
    replaced = [
        Replaced(qualified(formula.sheet.name, str(calculation.extent(formula))), formula.text)
        for formula in frozen
    ]
    store(calculation, calculation.attempt("", lambda: _edits(calculation, spills, survivors)))
    replaced += calculation.attempt("", Elsewhere(book, spills, survivors).freeze)
    calling = (formula.text for formula in calculation.formulas if calculation.calls_addin(formula))
    remove_addin_links(book, {*calling, *(each.text for each in replaced)}, DECLARATIONS, _OUR_FILE)
    return replaced


def _edits(calculation: Calculation, spills: Spills, survivors: Survivors) -> Edits:
    edits = fresh_edits(calculation)
    for formula in calculation.formulas:
        changes, anchor = edits[formula.sheet], (formula.row, formula.column)
        if formula in spills.frozen:
            for position in calculation.extent(formula).cells():
                changes[position] = Edit(calculation.value(formula.sheet, *position), formula="")
        elif (calls := calculation.calls_addin(formula)) or spills.any_frozen:
            text = spills.as_ranges(formula.text, formula, formula.address)
            text = survivors.respelled(text, formula.sheet) if calls else text
            if calls or text != formula.text:  # so that no surviving call stays a shared formula
                edit = changes.get(anchor) or Edit(calculation.value(formula.sheet, *anchor))
                changes[anchor] = edit._replace(formula=text)
    return edits
