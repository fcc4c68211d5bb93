"""What `--check` takes for rounding, and what for a change."""

import pytest
import xlsxwriter

from tests.spreadsheet.books import Spill
from xl_actuarial import recalculate


def stale(folder, cells, names=None):
    """A formula is given with its stored value."""
    with xlsxwriter.Workbook(folder / "book.xlsx", {"use_future_functions": True}) as book:
        sheet = book.add_worksheet("S")
        for place, cell in cells.items():
            if not isinstance(cell, tuple):
                sheet.write(place, cell)
            elif isinstance(cell[0], Spill):
                sheet.write_dynamic_array_formula(place, cell[0], None, cell[1])
            else:
                sheet.write_formula(place, cell[0], None, cell[1])
        for name, text in (names or {}).items():
            book.define_name(name, text)
    return [cell.removeprefix("S!") for cell in recalculate(folder / "book.xlsx").stale]


# A4 is 1.2e-10 here, and was -3e-10 where the file was saved.
REMAINDER = {"A1": 1_000_000.3, "A2": -1_000_000.1, "A3": -0.2, "A4": ("=A1+A2+A3", -3e-10), "A5": 1e9}
NAMES = {"left": "=S!$A$1+S!$A$2+S!$A$3", "less": "=_xlfn.LAMBDA(_xlpm.a,_xlpm.b,_xlpm.a+_xlpm.b-0.2)"}


@pytest.mark.parametrize(
    "formula",
    [
        *("A4", "-A4", "(A4*3)/2", "ABS(A4)", "MAX(0,A4)", "MIN(0,A4)", "IF(A1>0,A4,1)", "ROUND(A4,12)"),
        *("SUM(A1:A3)", "SUM(A1,A2)+A3", "SUMPRODUCT(A1:A3*2)", "SUMPRODUCT(A1:A3,{1;1;1})", "NPV(0,A1:A3)"),
        *('SUMIF(A1:A3,"<>0")', "INDEX(A:A,4)", "VLOOKUP(A4,A1:A5,1,FALSE)", "left", "less(A1,A2)"),
        *("LET(_xlpm.x,A1+A2,_xlpm.x+A3)", "FV(0.01,360,PMT(0.01,360,A1),A1)", "PRODUCT(A4,2)"),
        'GROSS_RESERVE(40,0,0.05,"sult",A1)',
        'A1*NET_RESERVE(40,0,0.05,"sult")',
    ],
)
def test_a_remainder_is_judged_by_what_it_came_from(tmp_path, formula):
    cells = {"B1": ("=" + formula, 4e-10), "B2": ("=" + formula, 0), "B3": ("=" + formula, 9e-5)}
    assert stale(tmp_path, REMAINDER | cells, NAMES) == ["B3"]


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("B1", 1e-15),
        ("B1*B1", 1e-30),
        ("B1*A5/A5", 1e-15),
        ("B1+B1", 2e-15),
        ("IF(A5>A4,B1,A4*0+A5)", 1e-15),
        ("MIN(A5,B1)", 1e-15),
        ("VLOOKUP(A1,A1:B5,2,FALSE)", 1e-15),
        ("SUMIF(A1:A5,A1,B1:B5)", 1e-15),
        ("SUMPRODUCT((A1:A5=A1)*B1:B5)", 1e-15),
        ("EXP(-40)", 4.248354255291589e-18),
        ("0.5^60", 2.0**-60),
        ("1-(1-2^-36)", 2.0**-36),
        ('DEATH_PROB(0,1,"makeham; a=1e-13; b=1e-30; c=1.1")*1', None),
        ('SURVIVAL_PROB(20,105,"sult")', None),
    ],
)
def test_a_change_to_a_small_probability_is_caught_beside_large_amounts(tmp_path, formula, value):
    if value is None:
        stale(tmp_path, {"C1": ("=" + formula, 0)})
        value = recalculate(tmp_path / "book.xlsx")["S!C1"]
        assert 0 < value < 1e-11
    cells = {"B1": 1e-15, "C1": ("=" + formula, value), "C2": ("=" + formula, value * 1.01)}
    assert stale(tmp_path, REMAINDER | cells) == ["C2"]


def test_a_slight_change_in_one_cell_excuses_none_in_the_next(tmp_path):
    cells = {"A1": 2e-10, "A2": ("=1-A1", 1 - 1e-10), "A3": ("=1-A2", 1e-10)}
    assert stale(tmp_path, cells) == ["A3"]


def test_each_cell_of_a_spill_has_its_own_margin(tmp_path):
    cells = {"A1": 1e-15, "A2": 1e9, "B1:B2": (Spill("=A1:A2*2"), 3e-15), "B2": 2e9 + 1e-6}
    assert stale(tmp_path, cells) == ["B1"]


@pytest.mark.parametrize(("extra", "is_stale"), [(0, False), (1e-7, True)])
def test_a_loan_that_another_program_has_rounded_otherwise(tmp_path, extra, is_stale):
    balance, rate, months = 2_500_000.0, 0.004, 1500
    payment = balance * rate / (1 - (1 + rate) ** -months) * (1 + 3e-15) + extra
    cells = {"A1": balance, "D1": rate, "D2": (f"=-PMT(D1,{months},A1)", payment)}
    for row in range(2, months + 2):
        cells[f"B{row}"] = f"=A{row - 1}*$D$1", balance * rate
        balance = balance * (1 + rate) - payment
        cells[f"A{row}"] = f"=A{row - 1}+B{row}-$D$2", balance
    assert abs(balance) > 1e-8
    assert (f"A{months + 1}" in stale(tmp_path, cells)) == is_stale


def test_a_last_balance_is_judged_by_the_whole_loan(tmp_path):
    cells = {"A1": 360_000} | {f"A{row}": (f"=A{row - 1}-1000", 1000 * (361 - row)) for row in range(2, 362)}
    assert stale(tmp_path, cells | {"A361": ("=A360-1000", 6e-8)}) == []
    assert stale(tmp_path, cells | {"A361": ("=A360-1000", 2e-5)}) == ["A361"]


def test_a_range_that_holds_its_own_reader(tmp_path):
    cells = {"A1": ("=ROWS(A1:A2)*1e-9", 1e-9), "A2": ("=ROWS(A1:A2)*1e-9", 1e-9)}
    assert stale(tmp_path, cells) == ["A1", "A2"]
