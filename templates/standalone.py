"""The templates as exports, for people who have only Excel."""

import re
from functools import partial

from templates.parts.book import ADDIN_MISSING, TOO_SHORT
from templates.parts.inputs import TABLE_HINT
from xl_actuarial.spreadsheet.calculation import Progress
from xl_actuarial.spreadsheet.formula.addresses import cell_name
from xl_actuarial.spreadsheet.formula.syntax import tokens
from xl_actuarial.spreadsheet.xlsx.book import Book
from xl_actuarial.spreadsheet.xlsx.editing.cell_marks import make_dynamic
from xl_actuarial.spreadsheet.xlsx.editing.formula_texts import with_formulas_changed
from xl_actuarial.spreadsheet.xlsx.opening import open_book, read_book
from xl_actuarial.workbook.copies import Copy, export
from xl_actuarial.workbook.template_copies import NOT_LIVE, template_path

_COUNT_OF_NUMBERS = re.compile(r"SUMPRODUCT\(--ISNUMBER\((LIFE_ANNUITY\([^;]*?steps\))\)\)")
_REWORDED = {
    ADDIN_MISSING: "This workbook needs Excel 365 or 2024. Close it without saving.",
    "does not find the add-in": "finds that this Excel is too old",
    "Type =ACTUARIAL_ERRORS() in an empty cell for the reason.": (
        "It needs a row for each whole age, rising, with a rate from 0 to 1, under the heading as it was."
    ),
    TOO_SHORT: "Choose another table or age. If your own table stops early, end it with a rate of 1.",
    TABLE_HINT: "Pick a table. For any other, pick own table and paste its rates on the Own table sheet.",
}
# In the band at the top of every sheet, since a frozen cell's shade does not show on what follows from it.
_PARTLY_LIVE = {
    "IF(ready,table_warning,": (
        'IF(ready,"Cells shaded orange, and figures built on them, do not follow the inputs. "'
        "&amp;table_warning,"
    )
}


def build_standalone(name: str, progress: Progress | None = None) -> Copy:
    path = template_path(name)
    book = open_book(path)
    _respell_for_ironcalc(book)
    is_partial = path.stem in NOT_LIVE
    for part in [*book.package.related(book.part, "sharedStrings"), *(sheet.part for sheet in book.sheets)]:
        book.package.edit(part, partial(_reworded, _REWORDED | _PARTLY_LIVE if is_partial else _REWORDED))
    book = read_book(book.package.to_bytes(), path.name)
    return export(book, freeze_rest=path.stem in NOT_LIVE, progress=progress)


def _reworded(wording: dict[str, str], xml: str) -> str:
    return re.sub("|".join(map(re.escape, wording)), lambda found: wording[found[0]], xml)


def _respell_for_ironcalc(book: Book) -> None:
    """So that it can check these very files. It has no named formula but a LAMBDA, so life_table becomes
    life_table(); and its ISNUMBER takes no array."""
    chosen = {each.name: each.text for each in book.names.values() if each.text.startswith("IF(")}

    def change(text: str, _: str) -> str:
        called = "".join(f"{piece}()" if piece in chosen else piece for _, piece in tokens(text))
        called = _COUNT_OF_NUMBERS.sub(r"SUM(IFERROR(1+0*\1,0))", called)
        return f"_xlfn.LAMBDA({called})" if text in chosen.values() else called

    for part in (book.part, *(sheet.part for sheet in book.sheets)):
        book.package.edit(part, lambda xml: with_formulas_changed(xml, "f|definedName", change))
    counts = {
        sheet: {
            cell_name(*place) for place, each in sheet.formulas.items() if _COUNT_OF_NUMBERS.search(each.text)
        }
        for sheet in book.sheets
    }
    make_dynamic(book, counts)
