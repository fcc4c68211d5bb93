"""The engine's short ways, and what it remembers, must never change a value."""

import random
from decimal import ROUND_DOWN, ROUND_FLOOR, ROUND_HALF_UP, ROUND_UP, Decimal

import numpy as np
import pytest

from tests.spreadsheet.books import calculated, make_book, raw_book
from xl_actuarial.common.errors import CellError
from xl_actuarial.spreadsheet.calculation import Calculation
from xl_actuarial.spreadsheet.compiler.context import constant
from xl_actuarial.spreadsheet.compiler.operations import compile_operators
from xl_actuarial.spreadsheet.excel_functions.mathematics import rounded, rounded_down
from xl_actuarial.spreadsheet.formula.operators import ARITHMETIC, COMPARISONS, binary, on_arrays
from xl_actuarial.spreadsheet.formula.values import Array
from xl_actuarial.spreadsheet.runtime.addin import Addin
from xl_actuarial.spreadsheet.xlsx.opening import open_book
from xl_actuarial.workbook import recalculate
from xl_actuarial.workbook.recalculating import evaluate

AWKWARD = [
    0.0,
    1.0,
    -8.0,
    1 / 3,
    0.3,
    0.1 + 0.2,
    1e-160,
    -1e-300,
    1e300,
    True,
    False,
    None,
    "2",
    CellError("#N/A"),
]


@pytest.mark.parametrize("symbol", [*ARITHMETIC, *COMPARISONS, "&"])
def test_an_operator_gives_the_same_by_every_way(symbol):
    for left in AWKWARD:
        for right in AWKWARD:
            expected = repr(binary(symbol, False)(left, right))  # repr tells -0.0 from 0.0, and True from 1
            step = compile_operators([symbol], [constant(left), constant(right)], False)
            with np.errstate(all="ignore"):
                cells = on_arrays(symbol, False, Array([left] * 60), right).head
            assert {repr(step(None)), *map(repr, cells)} == {expected}, (left, right)


def test_rounding_is_that_of_the_15_digits_shown():
    pick = random.Random(1)
    for _ in range(3_000):
        digits = pick.randrange(7)
        near = pick.choice([0, 0.5, 1]) + pick.choice([-1, 1]) * 10 ** pick.uniform(-17, 0)
        value = (pick.choice([-1, 1]) * pick.randrange(10 ** pick.randrange(13)) + near) / 10**digits
        shown = Decimal(f"{value:.15g}")
        for rule in (ROUND_HALF_UP, ROUND_UP, ROUND_DOWN):
            assert rounded(rule, value, digits) == float(shown.quantize(Decimal(10) ** -digits, rule))
        assert rounded_down(value) == float(shown.quantize(Decimal(1), ROUND_FLOOR))


def test_a_remembered_lookup_tells_true_from_1(tmp_path):
    keys = [1, True, "1", 1, True, None]
    lookups = [f'=IFERROR(MATCH(A{row},$C$1:$C$3,0),"none")' for row in range(1, 7)]
    result = calculated(tmp_path, {"A1": keys, "B1": lookups, "C1": ["1", True, 1]})
    assert result["S!B1:B6"] == [[3], [2], [1], [3], [2], ["none"]]


@pytest.mark.parametrize(
    "text",
    ["=NOTED(5)+1", "=_xlfn.LET(x,NOTED(5),x+1)", "=_xlfn.REDUCE(1,5,_xlfn.LAMBDA(a,b,a+NOTED(b)))"],
)
def test_a_name_is_calculated_once_for_all_its_uses(tmp_path, text):
    calls = []
    addin = Addin({"NOTED": lambda _, values: calls.append(1) or values[0]})
    cells = {"A1": ["=six", "=SUM(six)", "=IF(TRUE,six)"]}
    book = open_book(make_book(tmp_path / "b.xlsx", cells, {"six": text}, Other=cells))
    calculation = Calculation(book, {}, addin)
    calculation.run()
    assert [calculation.value(sheet, row, 1) for sheet in book.sheets for row in (1, 2, 3)] == [6] * 6
    assert len(calls) == 1


def test_a_name_without_a_sheet_reads_each_users_own(tmp_path):
    names = {"own": "=!$B$1*2", "outer": "=own+1"}
    result = calculated(tmp_path, {"A1": "=outer", "B1": 1}, names, Other={"A1": "=outer", "B1": 10})
    assert (result["S!A1"], result["Other!A1"]) == (3, 21)


def test_what_uses_an_outer_variable_or_the_cell_is_not_remembered(tmp_path):
    formulas = [f"=_xlfn.LET(x,A{row},_xlfn.LET(y,2,x*y))+scaled(1)" for row in (1, 2)]
    result = calculated(tmp_path, {"A1": [3, 4], "B1": formulas}, {"scaled": "=_xlfn.LAMBDA(k,k*ROW())"})
    assert result["S!B1:B2"] == [[7], [10]]


def test_formulas_that_only_look_alike_keep_their_own_references(tmp_path):
    texts = ["A1+A1", "B1+B1", "C1+$A1", "D1+$A1", "A1+D1", "A1+10%", "B1+10%", 'C1&"%s"']
    cells = {"A1": 1, "B1": 2, "C1": 4, "D1": 8}
    cells |= {f"{column}2": f"={text}" for column, text in zip("ABCDEFGH", texts, strict=True)}
    assert calculated(tmp_path, cells)["S!A2:H2"] == [[2, 4, 5, 9, 9, 1.1, 2.1, "4%s"]]
    assert [
        formula.text for formula in open_book(tmp_path / "book.xlsx").sheets[0].formulas.values()
    ] == texts


def test_a_shared_formula_that_runs_off_the_top_does_not_read_the_columns_end(tmp_path):
    rows = (
        '<row r="1"><c r="B1"><f t="shared" si="0"/></c></row>'
        '<row r="3"><c r="A3"><v>7</v></c><c r="B3"><f t="shared" ref="B1:B3" si="0">A1</f></c></row>'
    )
    assert recalculate(raw_book(tmp_path / "b.xlsx", rows))["S!B1"] == 0


def test_two_shared_formulas_with_one_number_are_refused(tmp_path):
    rows = (
        '<row r="1"><c r="A1"><f t="shared" si="0">1</f></c><c r="B1"><f t="shared" si="0"/></c>'
        '<c r="C1"><f t="shared" si="0">2</f></c></row>'
    )
    with pytest.raises(ValueError, match="S!C1 has the number of another"):
        recalculate(raw_book(tmp_path / "b.xlsx", rows))


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("=SIGN({-2,0,3})", [-1, 0, 1]),
        ("=SQRT({4,-1})", [2, CellError("#NUM!")]),
        ("=EXP({0,-740,710})", [1, 0, CellError("#NUM!")]),
        ("=EXP({0,-740})", [1, 0]),
        ("=MOD({5,5,5},{3,4})", [2, 1, CellError("#N/A")]),
        ("=IF({1,0}>0,{1,2,3},9)", [1, 9, CellError("#N/A")]),
    ],
)
def test_a_function_over_an_array_fails_only_where_a_cell_does(formula, expected):
    assert evaluate(formula) == [expected]


def test_a_named_lambda_remembers_only_the_calls_that_come_out_alike(tmp_path):
    names = {
        "kind": "=_xlfn.LAMBDA(_xlpm.x,TYPE(_xlpm.x))",
        "own_row": "=_xlfn.LAMBDA(_xlpm.x,_xlpm.x+ROW())",
        "draw": "=_xlfn.LAMBDA(_xlpm.x,_xlpm.x+RAND())",
    }
    cells = {"A1": ["=kind(1)", "=kind(TRUE)", "=own_row(1)", "=own_row(1)", "=draw(1)=draw(1)"]}
    assert calculated(tmp_path, cells, names)["S!A1:A5"] == [[1], [4], [4], [5], [False]]


@pytest.mark.parametrize("name", ["AND", "OR", "MIN", "MAX", "ROWS", "COLUMNS", "INT", "INDEX"])
def test_a_function_gives_the_same_within_a_let(name):
    values = ["2.5", "-2.5", "3-1E-15", "TRUE", "#N/A", "{1,2;3,4}", "{TRUE,FALSE}", '{1,"a"}']
    others = {"INDEX": [",2,1", ",1.5,2", ",0,1", ",3,1", ",2"], "MIN": ["", ",1"], "OR": ["", ",FALSE"]}
    for value in values:
        for rest in others.get(name, [""]):
            call = f"{name}({value}{rest})"
            assert evaluate(f"=LET(unused,1,{call})") == evaluate(f"={call}"), call


def test_a_lambda_keeps_a_variable_that_is_hidden_later():
    assert evaluate("=LET(x,1,LET(f,LAMBDA(y,x+y),x,10,f(x)))") == 11
