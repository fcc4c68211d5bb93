"""What a template does when its inputs change: sensibly, impossibly, or to its own table."""

from datetime import date

import openpyxl
import pytest

from tests.templates import plain
from tests.templates.reading import calculated, charts, formulas, plotted, table, with_members
from xl_actuarial.workbook import recalculate
from xl_actuarial.workbook.template_copies import TEMPLATES, template_path

HEADLINES = {
    "retirement_planning": "lump_sum",
    "limited_payment": "limited_premium",
    "annuity_explorer": "annuity_value",
    "deferred_benefits": "whole_life_due",
    "pension_valuation": "total_liability",
    "pension_options": "survivor_pension",
    "profit_test": "break_even_premium",
    "policy_valuation": "total_reserve",
}
GENERATIONAL = "iam2012_male; improve=g2_male; base=2012; valuation=2026"
STARTS_AT_50 = "pri2012_retiree_male"
SENSIBLE = [
    *((template, {"mortality": "am92", "interest": 0}) for template in TEMPLATES),
    ("retirement_planning", {"purchase_age": 75, "retirement_age": 75, "mortality": GENERATIONAL}),
    ("retirement_planning", {"purchase_age": 40.25, "retirement_age": 67, "interest": -0.01}),
    ("retirement_planning", {"purchase_age": 95, "retirement_age": 100, "qlac_age": 105}),
    ("limited_payment", {"issue_age": 75, "pay_years": 60, "mortality": GENERATIONAL}),
    ("limited_payment", {"mortality": "ilt"}),
    ("limited_payment", {"issue_age": 55.5, "pay_years": 1, "mortality": STARTS_AT_50}),
    ("annuity_explorer", {"age": 100.5, "mortality": GENERATIONAL, "interest": -0.01}),
    ("deferred_benefits", {"age": 75, "deferral": 0, "mortality": GENERATIONAL}),
    ("deferred_benefits", {"age": 60.3, "deferral": 7.25, "term_years": 2.5, "mortality": "ssm"}),
    ("pension_valuation", {"valuation_date": date(2030, 6, 30), "men_improvement": "mp2020_male"}),
    (
        "pension_options",
        {"member_age": 68.3, "state_age": 70, "mortality": GENERATIONAL, "method": "woolhouse"},
    ),
    ("pension_options", {"member_age": 52.25, "normal_age": 55, "mortality": STARTS_AT_50}),
    ("pension_options", {"spouse_mortality": None, "deferral_deaths": False, "mortality": "ssm"}),
]


@pytest.mark.parametrize(("template", "inputs"), SENSIBLE)
def test_sensible_changes_leave_no_error_and_pass_the_checks(template, inputs):
    result = calculated(template, **inputs)
    assert (result["notice"] if "mortality" in inputs else result["input_problem"]) == ""
    assert result["all_checks"] == "OK"
    assert result[HEADLINES[template]] > 0


@pytest.mark.parametrize(
    ("template", "inputs", "message"),
    [
        ("retirement_planning", {"retirement_age": 35}, "Retirement comes before the purchase"),
        ("retirement_planning", {"purchase_age": "forty"}, "Age at purchase must be a number from 0 to 110"),
        ("retirement_planning", {"payment_timing": "soon"}, "must be arrears or advance"),
        ("retirement_planning", {"mortality": STARTS_AT_50}, "does not cover this life"),
        ("limited_payment", {"interest": 5}, "Interest must be a percentage"),
        ("limited_payment", {"pay_years": 0}, "Paying period must be a whole number"),
        ("limited_payment", {"initial_load": 0.95}, "take the whole of the first premium"),
        ("pension_options", {"spouse_age": 45, "mortality": STARTS_AT_50}, "does not cover the spouse"),
        ("pension_options", {"normal_age": 45, "mortality": STARTS_AT_50}, "does not cover the member"),
        ("annuity_explorer", {"age": 10, "mortality": "sult"}, "does not cover a life of this age"),
        ("deferred_benefits", {"deferral": 70}, "does not cover the first life"),
        ("deferred_benefits", {"third_age": 5, "mortality": "sult"}, "does not cover the third life"),
        (
            "pension_valuation",
            {"Members!C8": "X"},
            "Member 3 cannot be valued, so no totals are shown. Sex must",
        ),
        ("pension_valuation", {"Members!D6": "soon"}, "Check the birth date"),
        ("pension_valuation", {"mortality": STARTS_AT_50}, "The table lacks an age"),
        ("pension_valuation", {"men_improvement": "none such"}, "improvement scale cannot be applied"),
        ("pension_valuation", {"'Yield curve'!B6": 50}, "needs rising terms"),
    ],
)
def test_impossible_inputs_get_a_plain_message_and_no_figure(template, inputs, message):
    result = calculated(template, **inputs)
    assert message in result["notice"]
    assert isinstance(result[HEADLINES[template]], str)
    assert result["all_checks"] != "OK"


def test_an_unreadable_table_is_also_one_true_error_with_the_reason():
    result = recalculate(template_path("limited_payment"), inputs={"mortality": "sutl"})
    (error,) = result.errors.values()
    assert "sutl" in error.message
    assert "cannot be read" in result["notice"]
    assert result["limited_premium"] == "Check inputs"


@pytest.mark.parametrize("mortality", [" Example ", "example; multiply=0.9", "own table"])
def test_the_example_table_carries_a_warning(mortality):
    assert "not for pricing" in calculated("limited_payment", mortality=mortality)["notice"]


@pytest.mark.parametrize("template", TEMPLATES)
def test_rates_pasted_on_the_own_table_sheet_give_the_figures_of_the_named_table(template, tmp_path):
    book = openpyxl.load_workbook(template_path(template))
    for name in {"own_table", "own_table_women"} & set(book.defined_names):
        ((sheet, cells),) = book.defined_names[name].destinations
        for age, (age_cell, rate_cell) in enumerate(book[sheet][cells][1:], start=20):
            age_cell.value, rate_cell.value = (age, plain.sult(age)) if age <= 130 else (None, None)
    book.save(tmp_path / "own.xlsx")
    own = recalculate(tmp_path / "own.xlsx", inputs={"mortality": "own table"})
    named = calculated(template, mortality="sult")
    assert not own.errors
    assert (own["notice"], own["all_checks"]) == ("", "OK")
    assert own[HEADLINES[template]] == pytest.approx(named[HEADLINES[template]], rel=1e-9)


@pytest.mark.slow
def test_a_generational_table_is_not_improved_twice():
    result = calculated("pension_valuation", mortality=GENERATIONAL)
    assert result["women_table_used"] == GENERATIONAL.replace("_male", "_female")
    assert result["total_liability"] == pytest.approx(calculated("pension_valuation")["total_liability"])


@pytest.mark.slow
def test_members_added_to_the_table_are_valued_and_shown(tmp_path):
    before = calculated("pension_valuation")
    twin = {f"Members!{c}{200 + row}": before[f"Members!{c}{row}"] for c in "BCDEFG" for row in (6, 7)}
    after = recalculate(with_members(202, tmp_path), inputs=twin)
    (first,), (second,), *_ = before["liabilities"]
    assert (after["member_count"], after["all_checks"]) == (202, "OK")
    assert after["total_liability"] == pytest.approx(before["total_liability"] + first + second)
    assert after["liability_rates_up"] > before["liability_rates_up"]
    for sheet, left, right in (("Members", "I", "P"), ("Sensitivities", "B", "G")):
        assert after[f"{sheet}!{left}206:{right}207"] == before[f"{sheet}!{left}6:{right}7"]


@pytest.mark.slow
def test_members_removed_from_the_table_are_neither_valued_nor_shown(tmp_path):
    after = recalculate(with_members(2, tmp_path))
    (first,), (second,), *_ = calculated("pension_valuation")["liabilities"]
    assert (after.errors, after["all_checks"]) == ({}, "OK")
    assert after["total_liability"] == pytest.approx(first + second)
    assert after["Members!I8:P8"] == [[""] * 8]


@pytest.mark.parametrize("cell", ["Members!L7", "Sensitivities!D6"])
@pytest.mark.slow
def test_a_member_s_annuity_can_be_audited_where_it_is_shown(run, tmp_path, cell):
    assert run("audit", template_path("pension_valuation"), cell, "-o", tmp_path / "audit.xlsx")[0] == 0
    assert recalculate(tmp_path / "audit.xlsx")["result"] == pytest.approx(
        calculated("pension_valuation")[cell]
    )


def test_ages_that_the_table_lacks_stay_empty_and_are_not_drawn_as_zero(tmp_path):
    output = tmp_path / "out.xlsx"
    result = recalculate(template_path("annuity_explorer"), output, {"mortality": STARTS_AT_50})
    assert not result.errors
    assert list(table(result, "annuity_explorer", "Whole life", "Age")) == list(range(50, 86, 5))
    assert list(table(result, "annuity_explorer", "Commutation", "Age")) == list(range(50, 121))
    series = [values for chart in charts(output) for values in plotted(chart)]
    assert min(min(values) for values in series) > 0
    before = [values for chart in charts(template_path("annuity_explorer")) for values in plotted(chart)]
    unchanged = [old for old, new in zip(before, series, strict=True) if old == new]
    assert len(unchanged) == 1  # the annuity-certain, whose every point is the same


@pytest.mark.parametrize(
    ("template", "name"),
    [
        ("retirement_planning", "lump_sum"),
        ("retirement_planning", "term_part"),
        ("limited_payment", "level_premium"),
        ("limited_payment", "gross_limited_premium"),
        ("pension_options", "early_factor"),
        ("pension_options", "popup_pension"),
        ("annuity_explorer", "due_value"),
        ("annuity_explorer", "term_value"),
        ("deferred_benefits", "growing_due"),
        ("deferred_benefits", "two_last"),
        ("pension_valuation", "total_liability"),
        ("pension_valuation", "active_liability"),
        ("policy_valuation", "total_reserve"),
    ],
)
def test_a_figure_that_is_slightly_wrong_fails_a_check(template, name, tmp_path):
    ((sheet, cell),) = formulas(template).defined_names[name].destinations
    book = openpyxl.load_workbook(template_path(template))
    book[sheet][cell].value += "*1.000001"
    book.save(tmp_path / "wrong.xlsx")
    assert recalculate(tmp_path / "wrong.xlsx")["all_checks"] == "FAILS"


def test_a_wrong_reserve_fails_the_recursion(tmp_path):
    book = openpyxl.load_workbook(template_path("limited_payment"))
    book["Reserves"]["G15"].value += "+0.01"
    book.save(tmp_path / "wrong.xlsx")
    assert recalculate(tmp_path / "wrong.xlsx")["all_checks"] == "FAILS"
