"""Our own functions in a recalculated workbook. Expected values are plain sums over the table below."""

import pytest

from tests.spreadsheet.books import Spill, calculated, make_book
from xl_actuarial.common.errors import ActuarialError, CellError
from xl_actuarial.functions import call
from xl_actuarial.spreadsheet.xlsx.opening import open_book
from xl_actuarial.workbook import recalculate
from xl_actuarial.workbook.addin import calculate
from xl_actuarial.workbook.recalculating import evaluate

RATES = [0.1, 0.2, 0.3, 0.5, 1]
TABLE = {"A1": ["age", 60, 61, 62, 63, 64], "B1": ["qx", *RATES]}


def annuity(age, rates=RATES):
    total, alive = 0, 1
    for years, rate in enumerate(rates[age - 60 :], 1):
        alive *= 1 - rate
        total += alive / 1.05**years
    return pytest.approx(total, rel=1e-12)


@pytest.mark.parametrize(
    "spelling",
    [
        "immediate_annuity",
        "[1]!IMMEDIATE_ANNUITY",
        "'C:\\Users\\a b\\AppData\\xl_actuarial.xlam'!IMMEDIATE_ANNUITY",
        "xl_actuarial.xlam!Immediate_Annuity",
        "_xludf.IMMEDIATE_ANNUITY",
        "_xll.IMMEDIATE_ANNUITY",
        "_xldudf_IMMEDIATE_ANNUITY",
    ],
)
def test_every_stored_spelling(tmp_path, spelling):
    cells = {"A1": [f"={spelling}(61,5%,T!A1:B6)", f'="{spelling}("']}
    result = calculated(tmp_path, cells, T=TABLE)
    assert (result["S!A1"], result["S!A2"]) == (annuity(61), spelling + "(")


def test_blank_and_omitted_arguments_take_their_defaults(tmp_path):
    cells = {"A1": ["=IMMEDIATE_ANNUITY(60,5%,T!A:B,,0)", "=IMMEDIATE_ANNUITY(60,5%,T!A:B,Z1,INDEX(Z:Z,2))"]}
    result = calculated(tmp_path, cells | {"A3": "=IMMEDIATE_ANNUITY(Z1,5%,T!A:B)"}, T=TABLE)
    assert result["S!A1:A3"] == [[annuity(60)], [annuity(60)], [CellError("#VALUE!")]]


def test_a_whole_column_call_spills_over_the_rows_in_use(tmp_path):
    cells = {"A1": [60, 62, "=NA()", 61], "C1": Spill("=IMMEDIATE_ANNUITY(A:A,5%,T!A:B)")}
    result = calculated(tmp_path, cells, T=TABLE)
    assert result["S!C1#"] == [[annuity(60)], [annuity(62)], [CellError("#N/A")], [annuity(61)]]


LIVES = {"A1": [60, 61, 62], "B1": [1, 0, 0]}


@pytest.mark.parametrize(
    ("formula", "age"),
    [
        ("=MIN(IMMEDIATE_ANNUITY(A1:A3,5%,T!A:B))", 62),
        ("=INDEX(IMMEDIATE_ANNUITY(A1:A3,5%,T!A:B),2)", 61),
        ("=SUMPRODUCT(IMMEDIATE_ANNUITY(A1:A3+1,5%,T!A:B)*B1:B3)", 61),
        ("=MAX(IMMEDIATE_ANNUITY(A2,5%,T!A:B)*1,0)", 61),
    ],
)
def test_a_plain_formula_passes_ranges_whole(tmp_path, formula, age):
    assert calculated(tmp_path, LIVES | {"D2": formula}, T=TABLE)["S!D2"] == annuity(age)


def test_a_plain_formula_shows_the_first_value_and_says_so(tmp_path, run):
    cells = LIVES | {"D2": "=IMMEDIATE_ANNUITY(A1:A3,5%,T!A:B)", "E2": '=COMMUTATION_TABLE(5%,"sult")'}
    with pytest.warns(UserWarning, match="^S!D2, S!E2: only the first"):
        result = calculated(tmp_path, cells, T=TABLE)
    assert result["S!D2:E3"] == [[annuity(60), "age"], [None, None]]
    status, _, notes = run("recalc", tmp_path / "book.xlsx")
    assert (status, notes.startswith("S!D2, S!E2: only the first")) == (0, True)


@pytest.mark.parametrize(
    "formula", ["=SUM(IMMEDIATE_ANNUITY(A1:A3+1,5%,T!A:B))", "=SUM(IMMEDIATE_ANNUITY(A1:A3,5%,T!A:B)*B1:B3)"]
)
def test_arithmetic_that_excel_would_cut_to_one_life_is_refused(tmp_path, formula):
    with pytest.raises(ActuarialError, match=r"^S!D2: implicit intersection"):
        calculated(tmp_path, LIVES | {"D2": formula}, T=TABLE)


def test_a_table_of_formulas_follows_its_inputs(tmp_path):
    table = TABLE | {"B1": ["qx", *(f"={rate}*S!$B$1" for rate in RATES[:-1]), 1]}
    cells = {"A1": ["=IMMEDIATE_ANNUITY(60,5%,T!$A$1:$B$6)"] * 2, "B1": 1}
    result = recalculate(make_book(tmp_path / "book.xlsx", cells, T=table), inputs={"S!B1": 0.5})
    assert result["S!A2"] == annuity(60, [0.05, 0.1, 0.15, 0.25, 1])


def test_a_table_file_is_found_beside_the_workbook(tmp_path):
    lines = [f"{age},{rate}" for age, rate in enumerate(RATES, 60)]
    (tmp_path / "own.csv").write_text("\n".join(["age,qx", *lines]), encoding="utf-8")
    assert calculated(tmp_path, {"A1": '=IMMEDIATE_ANNUITY(60,5%,"own.csv")'})["S!A1"] == annuity(60)


def test_the_error_log_is_calculated_last_and_is_never_stale(tmp_path):
    cells = {"A1": Spill("=ACTUARIAL_ERRORS()"), "H1": '=ANNUITY_DUE(60,5,"sult")'}
    result = calculated(tmp_path, cells)
    assert "500%" in result.errors["S!H1"].message
    assert "S!H1" in result["S!A1#"][1]
    assert list(result.stale) == ["S!H1"]


def test_a_cells_calls_are_seen_through_names(tmp_path):
    names = {"price": '=ANNUITY_DUE(S!$A$1,5%,"sult")'}
    cells = {"A1": 60, "B1": ["=price+price", '=IF(A1>99,ANNUITY_DUE(1,1,"x"),0)', "=A1"]}
    calculation = calculate(open_book(make_book(tmp_path / "book.xlsx", cells, names)))
    assert [calculation.calls_addin(formula) for formula in calculation.formulas] == [True, True, False]
    calls = [[call.args for call in calculation.addin_calls(formula)] for formula in calculation.formulas]
    assert calls == [[[60, 0.05, "sult", *[None] * 4]] * 2, [], []]


def test_an_inputs_error_keeps_its_own_message():
    assert "text needs quotes" in evaluate("=ANNUITY_DUE(60,5%,sult)").message


def test_one_formula_on_its_own():
    block = '{"age","qx";60,0.1;61,0.2;62,0.3;63,0.5;64,1}'
    assert evaluate(f"=IMMEDIATE_ANNUITY({{60;61}},5%,{block})") == [[annuity(60)], [annuity(61)]]


def test_a_whole_column_call_matches_another_whole_column_in_sumproduct(tmp_path):
    formula = {"D1": "=SUMPRODUCT(B:B,IMMEDIATE_ANNUITY(A:A,5%,T!A:B))"}
    result = calculated(tmp_path, {"A1": [60, None, 61], "B1": [0, 5, 1, 7]} | formula, T=TABLE)
    assert result["S!D1"] == annuity(61)
    result = calculated(tmp_path, {"A1": ["age", 61], "B1": ["pension", 1]} | formula, T=TABLE)
    assert "if that is a header, start the range below it" in result["S!D1"].message


def test_a_workbook_and_the_process_each_keep_their_own_errors(tmp_path):
    call("ANNUITY_DUE", [-41, 0.05, "sult"])
    cells = {"A1": '=ANNUITY_DUE(-42,5%,"sult")', "A2": "=ROWS(ACTUARIAL_ERRORS())"}
    assert recalculate(make_book(tmp_path / "a.xlsx", cells))["S!A2"] == 2
    assert "age -41" in call("ACTUARIAL_ERRORS", [])[1][0]
