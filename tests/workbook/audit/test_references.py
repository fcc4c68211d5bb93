"""Which other cells an audit rebuilds, and how it names the calls that it only pastes."""

import openpyxl
import pytest

from tests.spreadsheet.books import Spill
from tests.workbook.audit import halves
from xl_actuarial.functions import DECLARATIONS
from xl_actuarial.workbook import recalculate

CELLS = halves.CELLS | {f"D{row}": f"=ANNUITY_DUE(B{row},0,halves)" for row in (1, 2, 3)}
CELLS["D4"] = '=IF(B4="","",ANNUITY_DUE(B4,0,halves))'
CELLS |= {f"E{row}": f"=C{row}*D{row}" for row in (1, 2, 3)}
CELLS |= {"F1": Spill("=ANNUITY_DUE(B1:B3,0,halves)"), "G1": "=ANNUITY_DURATION(1,0,halves)", "G2": "=G1*0"}
NAMES = halves.NAMES | {"values": "=S!$E$1:$E$3"}


@pytest.fixture
def cells_and_names():
    return CELLS, NAMES


def not_rebuilt(path):
    labels = [row[0] for row in openpyxl.load_workbook(path)["Audit"].values]
    listed = labels[labels.index("Not rebuilt") + 2 :] if "Not rebuilt" in labels else [None]
    return listed[: listed.index(None)]


@pytest.mark.parametrize(
    ("formula", "cell", "value", "sheets"),
    [
        ("=SUM(D1:D3)", "S!A1", 4.25, 3),
        ("=SUM(D:D)", "S!A1", 4.25, 3),
        ("=SUM(D1:D20000,E1:E20000)", "S!A1", 779.25, 3),
        ("=SUM(D1,D3)+D2", "S!A1", 4.25, 3),
        ("=SUM(values)/2", "S!A1", 387.5, 3),
        ("=SUM(C2:D3)", "S!A1", 502.5, 2),
        ("=SUM(F2:F3)", "S!A1", 2.5, 2),
        ("=SUM(_xlfn.ANCHORARRAY(F1))", "S!A1", 4.25, 3),
        ("=SUMPRODUCT(C1:C3,D1:D3)", "S!A1", 775, 3),
        ('=SUMIF(B1:B3,">0",D1:D3)', "S!A1", 2.5, 3),
        ("=2*D1:D3", "S!A1", 3.5, 1),
        (Spill("=C1:C3*D1:D3"), "S!A2", 300, 1),
    ],
)
def test_a_sum_over_a_few_cells_is_rebuilt_whole(audit, recalculated, tmp_path, formula, cell, value, sheets):
    status, out, errors = audit(formula, cell)
    assert (status, errors, "is rebuilt as" in out, "Not rebuilt" in out) == (0, "", True, False)
    path = tmp_path / "audit.xlsx"
    assert recalculated(path)["result"] == pytest.approx(value)
    assert (len(openpyxl.load_workbook(path).sheetnames), not_rebuilt(path)) == (1 + sheets, [])


def test_a_sum_follows_a_rate_on_one_of_its_sheets(audit, tmp_path):
    audit("=SUM(E1:E3)")
    changed = recalculate(tmp_path / "audit.xlsx", inputs={"'2 ANNUITY_DUE'!rate": 0.25})
    assert changed["result"] == pytest.approx(175 + 200 * (1 + 0.5 / 1.25) + 300)


@pytest.mark.parametrize(
    ("formula", "pasted"),
    [
        ("=ANNUITY_DUE(0,0,halves)+D2", ["ANNUITY_DUE in S!D2"]),
        ("=ANNUITY_DUE(0,0,halves)+SUM(values)", ["ANNUITY_DUE in S!D1:D3"]),
        ("=ANNUITY_DUE(0,0,halves)+F2", ["ANNUITY_DUE in S!F2"]),
        ("=D1+G1", ["ANNUITY_DURATION in S!G1"]),
        ("=SUM(F1:G1)", ["ANNUITY_DURATION in S!G1"]),
        ("=ANNUITY_DUE(0,G2,halves)", ["ANNUITY_DURATION in S!G1"]),
        ("=ANNUITY_CERTAIN(D3,0)", ["ANNUITY_DUE in S!D3"]),
        ("=ANNUITY_CERTAIN(value_at(2),0)", ["ANNUITY_DUE in S!A1"]),
        ("=ANNUITY_DUE(0,ANNUITY_RATE(0.7,0,halves),halves)", ["ANNUITY_RATE in S!A1"]),
        (
            "=ANNUITY_DUE(0,ANNUITY_RATE(D1-1,0,halves),halves)",
            ["ANNUITY_RATE in S!A1", "ANNUITY_DUE in S!D1"],
        ),
        ("=ANNUITY_DUE(AGE_AT(100,500),0,halves)", ["AGE_AT in S!A1"]),
    ],
)
def test_a_call_that_is_only_pasted_is_named(audit, tmp_path, formula, pasted):
    status, out, _ = audit(formula)
    assert (status, "is rebuilt" in out, not_rebuilt(tmp_path / "audit.xlsx")) == (0, False, pasted)
    assert f"Not rebuilt, but pasted as values: {', '.join(pasted)}." in out


def test_a_flag_is_an_input_and_scattered_calls_are_counted(audit, tmp_path):
    scattered = {f"K{row}": "=ANNUITY_CERTAIN(1,0)" for row in (1, 3, 5, 7)}
    assert audit("=IF(L1,E1,0)", L1="=SUM(K1:K9)>0", **scattered)[0] == 0
    assert not_rebuilt(tmp_path / "audit.xlsx") == ["ANNUITY_CERTAIN in 4 cells of S!K1:K7"]


def test_a_range_of_too_many_calls_is_pasted_or_refused(audit, tmp_path):
    many = {"K1": [f"=ANNUITY_CERTAIN({years},0)" for years in range(60)]}
    assert audit("=D1+SUM(K1:K60)", **many)[0] == 0
    assert not_rebuilt(tmp_path / "audit.xlsx") == ["ANNUITY_CERTAIN in S!K1:K60"]
    status, _, errors = audit("=SUM(K1:K60)", **many)
    assert (status, "over 50 values of ANNUITY_CERTAIN" in errors) == (2, True)


@pytest.mark.parametrize(
    ("function", "reason"),
    [
        ("STATE_ANNUITY", "several states"),
        ("PENSION_CASHFLOWS", "a whole book"),
        ("POLICY_CASHFLOWS", "a whole book"),
    ],
)
@pytest.mark.parametrize("formula", ["=INDEX({},1,1)&1", "=SUM(K1:K3)", "=2*N(K1)"])
def test_states_and_whole_books_are_refused_by_name(audit, formula, function, reason):
    example = DECLARATIONS[function].example
    status, _, errors = audit(formula.format(example[1:]), K1=Spill(example))
    assert (status, f"{function} is not one of" in errors, reason in errors) == (2, True, True)
