"""Beside a whole column SUMPRODUCT gets every row, and no other formula's result grows."""

import pytest
from pyopenvba.interpreter import VBARuntimeError

from xl_actuarial.hosts.excel import bridge
from xl_actuarial.hosts.excel.calls.whole_columns import is_beside_whole_column

TABLE = [["age", "qx"], [60, 0.1], [61, 0.2], [62, 0.5], [63, 1]]
CALL = "SURVIVAL_PROB(A:A,1,T)"
SUM = f"SUMPRODUCT(B:B,{CALL})"


def test_sumproduct_gets_empty_rows_to_the_end_of_the_column(excel):
    excel.range("Z1").vba_set("Formula", f"={SUM}")
    excel.call("SURVIVAL_PROB", excel.range("D1:D6000"), 1, TABLE)
    formula = excel.dll.requests[0][6]
    values = ([[60.0], [61.0]], 1.0, TABLE)
    [[rows]] = bridge.answer("SURVIVAL_PROB", values, "0 1048576 1;", "", "", False, formula)
    assert (len(rows), rows[:3]) == (1_048_576, [[pytest.approx(0.9)], [pytest.approx(0.8)], [""]])


@pytest.mark.parametrize(
    "formula",
    [
        "=SUMPRODUCT(SURVIVAL_PROB(A2:A1048576,1,T), 'My data'!$B$2:$B$1048576)",
        f"=SUMPRODUCT(--(C:C=\"M\"),'C:\\a (b)\\xl_actuarial.xlam'!{CALL})",
        f"=SUMPRODUCT(--ISNUMBER(B:B),{CALL})",
        f"={SUM}/SUMPRODUCT(C:C,{CALL})",
        f"={SUM}/SURVIVAL_PROB(60,1,Rates!A:B)",
    ],
)
def test_a_whole_column_beside_the_call_is_seen(formula):
    assert is_beside_whole_column(formula, "SURVIVAL_PROB")


@pytest.mark.parametrize(
    "other",
    [
        "B1:B2",
        "amounts",
        "Policies[amount]",
        "B1#",
        "B1:INDEX(B:B,COUNT(A:A))",
        "B1:.B1048576",
        "TRIMRANGE(B:B)",
        "FILTER(B:B,A:A>0)",
        "OFFSET(B1,0,0,COUNT(B:B))",
        "2*DEATH_PROB(A:A,1,T)",
    ],
)
def test_what_may_be_as_long_as_the_rows_in_use_still_matches_them(other):
    assert not is_beside_whole_column(f"=SUMPRODUCT({other},{CALL})", "SURVIVAL_PROB")


@pytest.mark.parametrize(
    "formula", [f"={CALL}/SUMPRODUCT(B:B,C:C)", f"={SUM}/ROWS({CALL})", f"=IF(D1,{CALL},{SUM})"]
)
def test_a_call_that_is_spilled_or_counted_never_grows(formula):
    assert not is_beside_whole_column(formula, "SURVIVAL_PROB")


def test_a_formula_that_its_sheet_hides_is_still_answered(excel, monkeypatch):
    def refuse(_):
        raise VBARuntimeError(1004, "Unable to get the Formula property of the Range class")

    excel.write("C1:D5", TABLE)
    monkeypatch.setattr(excel.range("A1").vba_member("Formula"), "getter", refuse)
    assert excel.call("SURVIVAL_PROB", 60, 1, excel.range("C:D")) == pytest.approx(0.9)
