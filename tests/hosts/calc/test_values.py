"""Formulas in real Calc, against published values and against the headless engine."""

import time

import openpyxl
import pytest

from tests.hosts.formulas import wrong_examples
from tests.shared import cases
from xl_actuarial import recalculate
from xl_actuarial.common.errors import CellError
from xl_actuarial.functions import DECLARATIONS
from xl_actuarial.hosts.calc.installing.build import REBIND_URL

NUM, VALUE, NOT_AVAILABLE = CellError("#NUM!"), CellError("#VALUE!"), CellError("#N/A")
DEFERRED = pytest.approx(1.16965001047, abs=1e-10)


@pytest.mark.published
def test_every_case_has_its_published_and_its_headless_value(calc, workbook):
    rows = cases()
    path = workbook({f"A{number}": case["formula"] for number, case in enumerate(rows, 1)})
    book, headless = calc.recalculate(path), recalculate(path)
    wrong = {}
    for number, case in enumerate(rows, 1):
        value = book[f"S!A{number}"]
        if case["expected"].startswith("#"):
            right = value == CellError(case["expected"]) == headless[f"S!A{number}"]
        else:
            published = pytest.approx(float(case["expected"]), abs=float(case["tolerance"]))
            right = value == published and value == pytest.approx(headless[f"S!A{number}"], rel=1e-15, abs=0)
        if not right:
            wrong[case["formula"]] = value
    assert rows and not wrong


def test_only_the_bad_rows_of_an_array_are_errors(calc, workbook):
    cells = {"A1": 40, "A2": -1, "A3": "forty", "A5": 40, "B1:B5": '=DEFERRED_ANNUITY(A1:A5,25,5%,"example")'}
    book = calc.recalculate(
        workbook({**cells, "C1:C5": '=IFERROR(DEFERRED_ANNUITY(A1:A5,25,5%,"example"),-1)'})
    )
    assert book["S!B1:B5"] == [[DEFERRED], [NUM], [VALUE], [""], [DEFERRED]]
    assert book["S!C1:C5"] == [[DEFERRED], [-1], [-1], [""], [DEFERRED]]


def test_an_error_in_an_input_passes_through(calc, workbook):
    cells = {
        "A1": "=NA()",
        "A2": "=1/0",
        "B1": '=ANNUITY_DUE(A1,5%,"sult")',
        "B2": '=ANNUITY_DUE(60,5%,"sult",A2)',
        "C1:C2": '=ANNUITY_DUE(A1:A2,5%,"sult")',
    }
    book = calc.recalculate(workbook(cells))
    assert book["S!B1:B2"] == [[NOT_AVAILABLE], [CellError("#DIV/0!")]]
    # Calc refuses a range that holds an error before it calls us.
    assert book["S!C1:C2"] == [[CellError("Err:504")]] * 2


def test_a_table_may_be_a_range_or_whole_columns(calc, workbook):
    table = {"A1": "age", "B1": "qx", "A2": 60, "B2": 0.25, "A3": 61, "B3": 0.5, "A4": 62, "B4": 1}
    book = calc.recalculate(
        workbook({**table, "D1": "=ANNUITY_DUE(60,0,A1:B4)", "D2": "=ANNUITY_DUE(60,0,A:B)"})
    )
    assert book["S!D1:D2"] == [[pytest.approx(1 + 0.75 + 0.375)]] * 2


def test_a_table_file_is_found_beside_the_workbook(calc, workbook, tmp_path):
    for name, rate in (("Tarif 100% é", 0.25), ("other #2", 0.5)):
        folder = tmp_path / name
        folder.mkdir()
        (folder / "own.csv").write_text(f"age,qx\n60,{rate}\n61,0.75\n62,1\n", encoding="utf-8")
        book = calc.recalculate(workbook({"A1": '=DEATH_PROB(60,1,"own.csv")'}, folder=folder))
        assert book["S!A1"] == pytest.approx(rate)


def test_a_table_file_is_found_by_the_formulas_that_calc_calculates_on_opening(calc, workbook, tmp_path):
    (tmp_path / "own.csv").write_text("age,qx\n60,0.25\n61,0.75\n62,1\n", encoding="utf-8")
    calc.open(workbook({"A1:A2": '=DEATH_PROB({60;61},1,"own.csv")'}))
    assert calc.read()["S!A1:A2"] == [[0.25], [0.75]]
    calc.open(calc.export(tmp_path / "saved.ods"))
    assert calc.read()["S!A1:A2"] == [[0.25], [0.75]]


@pytest.mark.parametrize("date_1904", [False, True])
def test_dates_follow_the_workbooks_date_system(calc, workbook, date_1904):
    path = workbook({"A1": "=AGE_AT(DATE(1961,3,15),DATE(2026,3,15))"}, date_1904=date_1904)
    assert calc.recalculate(path)["S!A1"] == 65


def test_the_wizard_has_help_for_every_function_and_argument(calc, workbook):
    calc.recalculate(workbook({"A1": "=ANNUITY_CERTAIN(1,0)"}))
    wizard = calc.ask("wizard")
    for name, declared in DECLARATIONS.items():
        assert wizard[name]["help"] == declared.summary
        shown = [
            (shown_name, text.removeprefix("Required. ")) for shown_name, text, _ in wizard[name]["arguments"]
        ]
        assert shown == [(parameter.name, parameter.wizard_help) for parameter in declared.parameters]


def test_a_workbook_saved_from_calc_still_works(calc, workbook, tmp_path):
    formula = '=DEFERRED_ANNUITY(40,25,0.05,"example",,1)'
    calc.recalculate(workbook({"A1": formula}))
    xlsx, ods = calc.export(tmp_path / "saved.xlsx"), calc.export(tmp_path / "saved.ods")
    assert openpyxl.load_workbook(xlsx).active["A1"].value == formula
    assert recalculate(xlsx)["S!A1"] == DEFERRED
    assert calc.recalculate(ods)["S!A1"] == DEFERRED


def test_calls_as_excel_stores_them_are_bound_by_the_menu_command(calc, workbook):
    spellings = [
        "[1]!",
        "_xludf.",
        "_xll.",
        "'C:\\Users\\Ann O''Neil\\xl_actuarial.xlam'!",
        "xl_actuarial.xlam!",
        "_xldudf_",
    ]
    cells = {
        f"B{row}": f'={mark}DEFERRED_ANNUITY($A$1,25,0.05,"example")' for row, mark in enumerate(spellings, 1)
    }
    cells |= {
        "A1": 40,
        "C1:C2": '=2*[1]!DEFERRED_ANNUITY({40;40},25,5%,"example",,[1]!ANNUITY_CERTAIN(S!A1,0)/40)/2',
        "D1": '="[1]!annuity_due("',
        "D2": "=[1]!OTHER_ADDIN(1)",
        "B7": "=named",
    }
    calc.open(workbook(cells, names={"named": cells["B2"].replace("$A$1", "40")}))
    calc.ask("dispatch", REBIND_URL)
    calc.ask("calculate")
    book = calc.read()
    assert book["S!B1:B7"] == [[DEFERRED]] * 7
    assert book["S!C1:C2"] == [[DEFERRED]] * 2
    assert book["S!D1"] == "[1]!annuity_due("
    assert calc.ask("formula", "S!D2").upper() == "=[1]!OTHER_ADDIN(1)"


def test_the_error_log_follows_new_errors_unasked(calc, workbook):
    calc.recalculate(
        workbook({"A1": 0.05, "A2": '=ANNUITY_DUE(60,A1,"sult")', "C1:F30": "=ACTUARIAL_ERRORS()"})
    )
    calc.ask("set", "S!A1", 7)
    deadline = time.monotonic() + 30
    while "700%" not in str(calc.read()["S!C1:F30"]):
        assert time.monotonic() < deadline
        time.sleep(0.05)


def test_the_documented_ways_round_calcs_trouble_with_text_in_arrays(calc, workbook):
    cells = {
        "A1": '=VLOOKUP("ages",TABLE_INFO("sult")&"",2,FALSE)',
        "B1": 60,
        "C1:C2": '=ANNUITY_DUE(B1:B2,5%,"sult")',
        "A2": '=IF(C2&""="","empty")',
        "A3": "=COUNT(C1:C2)",
    }
    assert calc.recalculate(workbook(cells))["S!A1:A3"] == [["20 to 130"], ["empty"], [1]]


@pytest.mark.slow
def test_every_function_gives_the_value_of_its_example(calc, workbook):
    def value_of(formula, height, width):
        cells = f"A1:{openpyxl.utils.get_column_letter(width)}{height}"
        return calc.recalculate(workbook({cells: formula}))[f"S!{cells}"]

    assert wrong_examples(value_of) == {}
