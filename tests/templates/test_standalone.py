"""The shipped standalone templates: current, live in outside engines, and honest where they are not."""

import openpyxl
import pytest

from templates.build import build
from templates.parts.forms import SELF_TEST, STANDALONE
from tests.libreoffice import Calc
from tests.templates.reading import calculated, with_members
from tests.workbook.export.judges import Formulon, IronCalc, agrees
from xl_actuarial.common.errors import CellError
from xl_actuarial.spreadsheet.results import calculated_cells
from xl_actuarial.spreadsheet.xlsx.opening import open_book, read_book
from xl_actuarial.workbook import recalculate
from xl_actuarial.workbook.addin import calculate
from xl_actuarial.workbook.copies.proving.proof import Proof
from xl_actuarial.workbook.template_copies import NOT_LIVE, TEMPLATES, template_path

OWN_RATE = {"'Own table'!C95": 0.5}
CHANGES = {
    "retirement_planning": {"purchase_age": 47.5, "payment_timing": "advance", "mortality": "am92"},
    "limited_payment": {"issue_age": 85, "mortality": "own table", **OWN_RATE},
    "annuity_explorer": {"age": 72, "mortality": "iam2012_male"},
    "deferred_benefits": {"deferral": 7.5, "mortality": "ssm"},
    "pension_options": {"member_age": 62.25, "mortality": "own table", "spouse_mortality": "iam2012_female"}
    | OWN_RATE,
    "profit_test": {"reserve_loading": 0.0025, "Lapses!C7": 0.1, "mortality": "am92", "term_years": 15},
}


def standalone(template):
    return template_path(template, standalone=True)


def contents(book):
    found = {f"name {each.name}": each.text for each in book.names.values()}
    for sheet in book.sheets:
        found |= {formula.address + " formula": formula.text for formula in sheet.formulas.values()}
        for column, cells in sheet.columns.items():
            found |= {sheet.address(row, column): cell for row, cell in enumerate(cells) if cell is not None}
    return found


@pytest.mark.slow
@pytest.mark.parametrize("template", TEMPLATES)
def test_it_is_current(template, monkeypatch):
    # The proof is slow. It changes only policy_valuation, whose reserves it freezes at the stored inputs.
    monkeypatch.setattr("templates.build.TOO_SLOW", TEMPLATES)
    if template != "policy_valuation":
        monkeypatch.setattr(Proof, "failures", lambda *_: {})
    built = contents(read_book(build(template, STANDALONE), template))
    shipped = contents(open_book(standalone(template)))
    stale = [key for key in {*built, *shipped} if not agrees(shipped.get(key), built.get(key))]
    assert not stale, f"run python -m templates {template}"
    assert not [
        text for text in shipped.values() if "add-in is not" in str(text) or "ACTUARIAL_ERR" in str(text)
    ]


def test_every_template_is_wholly_live_or_says_what_is_not():
    assert CHANGES.keys() == TEMPLATES.keys() - NOT_LIVE.keys()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("template", "kind"), [*((name, IronCalc) for name in CHANGES), ("pension_options", Formulon)]
)
def test_every_cell_follows_the_inputs_and_the_own_table(template, kind, tmp_path):
    judge = kind(standalone(template).read_bytes(), tmp_path)
    changes = CHANGES[template] | {"interest": 0.035}
    for name, value in changes.items():
        judge[name] = value
    judge.calculate()
    expected = calculate(open_book(template_path(template)), changes)
    assert judge["all_checks"] == "OK"
    for formula, position, value in calculated_cells(expected):
        found = judge.get(expected.book.sheets.index(formula.sheet), *position)
        assert agrees(found, value), formula.address


def assert_not_available(result, template, *names):
    assert [result[name].code for name in names if isinstance(result[name], CellError)] == ["#N/A"] * len(
        names
    )
    assert NOT_LIVE[template] in result["notice"]
    assert result["all_checks"] == "Not all run"


@pytest.mark.slow
@pytest.mark.parametrize(
    "inputs",
    [
        {"interest": 0.03, "indexation": 0.01, "Members!E7": 50_000},
        {"mortality": "own table", "men_improvement": 0.01, "women_improvement": 0, "base_year": 2020},
    ],
)
def test_pensioners_and_deferred_members_are_live_and_the_rest_is_never_stale(inputs, tmp_path):
    found = recalculate(with_members(6, tmp_path, standalone=True), inputs=inputs)
    expected = recalculate(with_members(6, tmp_path), inputs=inputs)
    for name in ("pensioner_liability", "deferred_liability", "liability_heavier_mortality"):
        assert found[name] == pytest.approx(expected[name], rel=1e-9)
        assert found[name] > 0
    stale = "active_liability", "normal_cost", "cost_share", "plan_liability", "cashflow_value"
    assert_not_available(found, "pension_valuation", *stale)
    assert [
        found[name] for name in ("duration", "single_rate") if not isinstance(found[name], CellError)
    ] == []


@pytest.mark.slow
@pytest.mark.parametrize("inputs", [{"interest": 0.03}, {"Assumptions!C7": 0.2}, {"Policies!H6": 1000}])
def test_frozen_reserves_are_never_stale(inputs):
    result = recalculate(standalone("policy_valuation"), inputs=inputs)
    assert result["policy_count"] == calculated("policy_valuation", **inputs)["policy_count"]
    assert_not_available(result, "policy_valuation", "total_reserve", "cashflow_value", "reserve_lapse_shock")


@pytest.mark.slow
def test_calc_is_told_what_is_needed_and_no_check_says_ok(tmp_path):
    path = tmp_path / "copy.xlsx"
    path.write_bytes(standalone("profit_test").read_bytes())
    with Calc() as calc:
        calc.open(path)
        book = calc.read()
    assert "needs Excel 365 or 2024" in book["notice"]
    assert book["all_checks"] == "Not run"
    assert not [cell for row in book.sheets["Summary"] for cell in row if cell == "OK"]


def test_only_the_banner_and_the_verdicts_read_the_self_test():
    """It is volatile: anything else that read it would be recalculated at every edit."""
    book = openpyxl.load_workbook(standalone("profit_test"))
    assert book.defined_names[SELF_TEST].value != "TRUE"
    cells = (cell for sheet in book for row in sheet.iter_rows() for cell in row)
    readers = [cell for cell in cells if SELF_TEST in str(getattr(cell.value, "text", cell.value))]
    assert [(cell.parent.title, cell.column_letter) for cell in readers] == [("Summary", c) for c in "BEEEE"]
