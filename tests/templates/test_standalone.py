"""The shipped standalone templates: current, valid, and live in an outside engine."""

import pytest

from templates.build import build
from templates.parts.forms import STANDALONE
from tests.workbook.export.judges import Formulon, IronCalc, agrees
from xl_actuarial.spreadsheet.results import calculated_cells
from xl_actuarial.spreadsheet.xlsx.opening import open_book, read_book
from xl_actuarial.workbook.addin import calculate
from xl_actuarial.workbook.copies.proving.proof import Proof
from xl_actuarial.workbook.template_copies import template_path

CHANGES = {
    "retirement_planning": {"purchase_age": 47.5, "payment_timing": "advance", "mortality": "am92"},
    "limited_payment": {"issue_age": 85, "mortality": "own table"},
    "pension_options": {"member_age": 62.25, "mortality": "own table", "spouse_mortality": "iam2012_female"},
}


def contents(book):
    found = {f"name {each.name}": each.text for each in book.names.values()}
    for sheet in book.sheets:
        found |= {formula.address + " formula": formula.text for formula in sheet.formulas.values()}
        for column, cells in sheet.columns.items():
            found |= {sheet.address(row, column): cell for row, cell in enumerate(cells) if cell is not None}
    return found


@pytest.mark.parametrize("template", CHANGES)
def test_it_is_current(template, monkeypatch):
    monkeypatch.setattr(Proof, "failures", lambda *_: {})  # slow, and it changes nothing in the file
    built = contents(read_book(build(template, STANDALONE), template))
    shipped = contents(open_book(template_path(template, standalone=True)))
    stale = [key for key in {*built, *shipped} if not agrees(shipped.get(key), built.get(key))]
    assert not stale, f"run python -m templates {template}"
    assert not [
        text for text in shipped.values() if "add-in is not" in str(text) or "ACTUARIAL_ERR" in str(text)
    ]


@pytest.mark.parametrize(
    ("template", "kind"), [*((name, IronCalc) for name in CHANGES), ("pension_options", Formulon)]
)
def test_every_cell_follows_the_inputs_and_the_own_table(template, kind, tmp_path):
    judge = kind(template_path(template, standalone=True).read_bytes(), tmp_path)
    changes = CHANGES[template] | {"interest": 0.035, "'Own table'!C95": 0.5}
    for name, value in changes.items():
        judge[name] = value
    judge.calculate()
    expected = calculate(open_book(template_path(template)), changes)
    assert judge["all_checks"] == "OK"
    for formula, position, value in calculated_cells(expected):
        found = judge.get(expected.book.sheets.index(formula.sheet), *position)
        assert agrees(found, value), formula.address
