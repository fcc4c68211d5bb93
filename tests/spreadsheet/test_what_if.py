"""A what-if table reuses one calculation for all its trials, and must give what separate ones give."""

import random

import pytest

from tests.spreadsheet.books import SHEET, Cse, Spill, make_book, rewrite
from xl_actuarial.spreadsheet.calculation import Calculation
from xl_actuarial.spreadsheet.runtime.addin import Addin
from xl_actuarial.spreadsheet.xlsx.opening import open_book
from xl_actuarial.workbook import recalculate

TRIES = [3, 1, 4, 1, 5, 2, 6]


def with_table(path, cells, result, names=None, **sheets):
    """The table tries values in A1, and shows `result` for each in Z2 and below."""
    cells = {"A1": 2, "Y2": TRIES, "Z1": result, "Z2": 0} | cells
    formula = f'<c r="Z2"><f t="dataTable" ref="Z2:Z{len(TRIES) + 1}" r1="A1"/>'
    make_book(path, cells, names, **sheets)
    return rewrite(path, {SHEET: lambda xml: xml.replace('<c r="Z2">', formula)})


def tried(path):
    return [row[0] for row in recalculate(path)[f"S!Z2:Z{len(TRIES) + 1}"]]


@pytest.mark.parametrize(
    ("cells", "result", "expected"),
    [
        ({"B1": ["=SUM($A$1:$A$2)*A3", "=SUM($A$1:$A$2)*A4"], "A2": [10, 1, 2]},
         "=B1+B2", lambda x: 3 * x + 30),
        ({"B1": [1, 2], "C1": ["=A1", 7], "D1": ["=VLOOKUP(B1,$B$1:$C$2,2)", "=VLOOKUP(B2,$B$1:$C$2,2)"]},
         "=D1+D2", lambda x: x + 7),
        ({"B1": "=A1*2", "B2": "=B1+1", "B3": "=5*2"},
         "=IF(A1>3,B2,B3)", lambda x: 2 * x + 1 if x > 3 else 10),
        ({"B1": ["=A1", *[1] * 300]}, "=SUM(B1:B301)", lambda x: x + 300),
        ({"B20": "=A1"}, "=SUM(A20:EZ20)+COUNTIF(B1:B400,1)", lambda x: x + (x == 1)),
        ({"B20": "=A1", "C20": 1}, "=PRODUCT(A20:D20)+COUNTA(A20:Y20)", lambda x: x + 2),
        ({"B1": ["=A1", *range(1, 200)]}, "=MATCH(1,B1:B200,0)", lambda x: 1 if x == 1 else 2),
        ({"B1": Spill("=SEQUENCE(A1)"), "C1": "=SUM(B4:B9)"}, "=C1", lambda x: sum(range(4, x + 1))),
        ({"B1": Spill("=SEQUENCE(A1)"), "B5": 1}, "=IFERROR(SUM(B1:B4),-1)",
         lambda x: -1 if x > 4 else x * (x + 1) / 2),
        ({"B1:B2": Cse("=A1*{1;2}"), "C1": Spill("={1;2}")}, "=SUM(B1:C2)", lambda x: 3 * x + 3),
        ({"B1": '=INDIRECT("A1")', "B2": "=OFFSET(B1,0,-1)"}, "=B1*B2+twice", lambda x: x * x + 2 * x),
    ],
)  # fmt: skip
def test_nothing_of_one_trial_is_left_in_the_next(tmp_path, cells, result, expected):
    path = with_table(tmp_path / "b.xlsx", cells, result, {"twice": "=SUM(S!$A$1:$A$1)*2"})
    assert tried(path) == list(map(expected, TRIES))


def test_a_spill_may_read_the_table_but_the_table_may_not_read_itself(tmp_path):
    cells = {"B1": Spill("=Z2:Z3*10")}
    assert recalculate(with_table(tmp_path / "b.xlsx", cells, "=A1*2"))["S!B1#"] == [[60], [20]]
    with pytest.raises(ValueError, match="feed no other"):
        recalculate(with_table(tmp_path / "b.xlsx", cells, "=IF(A1=5,B1,0)"))


def test_each_trial_draws_its_own_random_numbers(tmp_path):
    values = tried(with_table(tmp_path / "b.xlsx", {"B1": "=RAND()", "B2": "=B1+1"}, "=B2"))
    assert len(set(values)) == len(TRIES)


def test_what_does_not_depend_on_the_input_is_not_calculated_for_each_trial(tmp_path):
    calls = []
    addin = Addin({"NOTED": lambda frame, values: calls.append(frame.formula.address) or values[0]})
    cells = {"B1": "=NOTED(5)", "B2": "=NOTED(A1)"}
    path = with_table(tmp_path / "b.xlsx", cells, "=B2+B1", Other={"A1": "=NOTED(S!A1)"})
    Calculation(open_book(path), {}, addin).run()
    # Once for the workbook itself, and B1 twice more to learn that it reads no input.
    assert [calls.count(cell) for cell in ("S!B1", "S!B2", "Other!A1")] == [3, len(TRIES) + 1, 1]


@pytest.mark.parametrize("seed", range(6))
def test_a_random_model_gives_what_typing_each_input_gives(tmp_path, seed):
    pick = random.Random(seed)
    kinds = ["={a}+{b}", "=IF({a}>3,{b},2)", "=SUM($A$1:{a})/4", "=MAX(A2:{a})-1", "=MOD({a},3)", "=7/2"]
    kinds += ["=INDEX($A$1:$A$4,1+MOD(INT({a}),4))", "=COUNT($C$3:$C$9)+{a}", "=MATCH({a},$A$1:$A$4,0)"]
    column = [2, 1, 3, "=A2+A3"]
    for row in range(5, 25):
        kind = pick.choice(kinds).format(a=f"A{pick.randrange(2, row)}", b=f"A{pick.randrange(1, row)}")
        column.append(f"=IFERROR({kind[1:]},0)")
    cells = {"A1": column, "C1": Spill("=SEQUENCE(A1)")}
    path = with_table(tmp_path / "b.xlsx", cells, "=SUM(A15:A24)")
    alone = make_book(tmp_path / "alone.xlsx", cells | {"Z1": "=SUM(A15:A24)"})
    assert tried(path) == [recalculate(alone, inputs={"S!A1": value})["S!Z1"] for value in TRIES]
