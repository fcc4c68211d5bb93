"""The templates in real LibreOffice Calc, cell by cell against the headless engine."""

import re
import shutil
import subprocess

import pytest
from openpyxl.utils import get_column_letter

from tests.libreoffice import Calc
from tests.shared import require
from tests.templates.reading import calculated, same, with_members
from xl_actuarial.workbook import recalculate
from xl_actuarial.workbook.template_copies import TEMPLATES, template_path

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def calc():
    with Calc(extension=True) as running:
        yield running


@pytest.fixture(scope="module")
def plain_calc():
    with Calc() as running:
        yield running


def differences(book, headless, sheets):
    found = []
    for sheet in sheets:
        rows = book.sheets[sheet]
        block = headless[f"'{sheet}'!A1:{get_column_letter(len(rows[0]))}{len(rows)}"]
        for number, (row, expected) in enumerate(zip(rows, block, strict=True), start=1):
            pairs = zip(row, ("" if cell is None else cell for cell in expected), strict=True)
            found += [(sheet, number, *pair) for pair in pairs if not same(*pair)]
    return found


@pytest.mark.parametrize(
    ("template", "inputs"),
    [
        *((template, {}) for template in TEMPLATES),
        ("retirement_planning", {"mortality": "own table", "interest": 0.0}),
        ("retirement_planning", {"retirement_age": 35}),
        ("limited_payment", {"mortality": "am92", "issue_age": 75}),
        ("annuity_explorer", {"mortality": "pri2012_retiree_male"}),
        ("deferred_benefits", {"mortality": "ssm", "interest": 0.0}),
        ("pension_valuation", {"mortality": "own table", "interest": 0.0, "Employees!F7": 1e5}),
        ("pension_valuation", {"mortality": "pri2012_retiree_male", "'Employee basis'!E14": 0.5}),
        ("policy_valuation", {"mortality": "own table", "Policies!G6": 40, "Assumptions!C7": 0.2}),
        ("policy_valuation", {"Policies!D7": "X"}),
        ("pension_options", {"mortality": "own table", "method": "Woolhouse", "deferral_deaths": "no"}),
        ("profit_test", {"premium": 1000}),
        ("profit_test", {"policy_type": "endowment", "premium": 9500, "mortality": "ssm", "Lapses!C8": 0.1}),
    ],
)
def test_calc_agrees_in_every_cell(calc, template, inputs, tmp_path):
    book = calc.recalculate(
        shutil.copy(template_path(template), tmp_path), inputs
    )  # Calc locks what it opens
    assert differences(book, calculated(template, **inputs), book.sheets) == []


@pytest.mark.parametrize("template", TEMPLATES)
def test_without_the_add_in_calc_shows_the_stored_figures(plain_calc, template, tmp_path):
    plain_calc.open(shutil.copy(template_path(template), tmp_path))
    book = plain_calc.read()
    # Calc discards the stored values of the hidden array formulas, and of the booleans on Workings.
    lost = differences(
        book, calculated(template), [name for name in book.sheets if not name.endswith(" calls")]
    )
    assert not book.errors
    assert [each for each in lost if not (each[0] == "Workings" and each[3] is True)] == []


@pytest.mark.parametrize(
    ("template", "name", "value"),
    [
        *((template, "mortality", "sult") for template in TEMPLATES),
        ("limited_payment", "issue_age", 41),
        ("limited_payment", "'Own table'!C40", 0.5),
        ("pension_valuation", "Members!E6", 1000),
        ("pension_valuation", "'Yield curve'!C6", 0.01),
    ],
)
def test_without_the_add_in_a_change_says_that_it_is_missing(plain_calc, template, name, value):
    plain_calc.open(template_path(template))
    plain_calc.ask("set", name, value)
    assert "add-in is not loaded" in plain_calc.read()["notice"]


@pytest.mark.parametrize("count", [150, 203])
def test_calc_values_a_resized_table_that_recalc_has_saved(calc, count, tmp_path):
    first = calculated("pension_valuation")["Members!B6:G6"][0]
    added = {
        f"Members!{c}{row}": v for c, v in zip("BCDEFG", first, strict=True) for row in range(206, count + 6)
    }
    saved = recalculate(with_members(count, tmp_path), tmp_path / "saved.xlsx", added)
    book = calc.recalculate(tmp_path / "saved.xlsx")
    assert book["all_checks"] == "OK"
    assert differences(book, saved, book.sheets) == []


def test_calc_gives_no_total_for_members_that_its_arrays_do_not_reach(calc, tmp_path):
    first = calculated("pension_valuation")["Members!B6:G6"][0]
    added = {f"Members!{column}206": value for column, value in zip("BCDEFG", first, strict=True)}
    book = calc.recalculate(with_members(201, tmp_path), {k: v for k, v in added.items() if v is not None})
    assert book["total_liability"] == "Check inputs"


def test_a_column_s_name_is_whole_in_a_plain_formula(calc):
    calc.open(template_path("pension_valuation"))
    calc.ask("enter", "Members!R10", "=SUM(liabilities)")
    calc.ask("calculate")
    book = calc.read()
    assert book["Members!R10"] == pytest.approx(sum(value for (value,) in book["Members!N6:N205"]))


@pytest.mark.parametrize(
    ("template", "inputs"),
    [*((template, {}) for template in TEMPLATES), ("limited_payment", {"issue_age": 75})],
)
def test_no_printed_page_is_empty(plain_calc, template, inputs, tmp_path):
    require(shutil.which("pdftotext"), "pdftotext")
    if inputs:
        recalculate(template_path(template), tmp_path / "changed.xlsx", inputs)
    plain_calc.open(tmp_path / "changed.xlsx" if inputs else template_path(template))
    command = ["pdftotext", "-layout", plain_calc.export(tmp_path / "pages.pdf"), "-"]
    pages = subprocess.run(command, check=True, capture_output=True, encoding="utf-8").stdout.split("\f")[:-1]
    lines_with_figures = [len(re.findall(r"^.*\d", page, re.MULTILINE)) for page in pages]
    assert min(lines_with_figures) > 3  # the footer and repeated headings may have some
