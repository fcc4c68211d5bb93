"""No command writes over a table or schedule file that the workbook reads or names."""

import os

import pytest

from tests.spreadsheet.books import make_book
from xl_actuarial import recalculate

pytestmark = pytest.mark.windows

RATES = {"A1": ["age", *range(60, 64)], "B1": ["qx", 0.1, 0.2, 0.3, 1]}
SULT = '=ANNUITY_DUE(60,5%,"sult")'
COMMANDS = [["recalc"], ["freeze"], ["export"], ["audit", "S!Z1"]]


@pytest.fixture
def rates(tmp_path):
    return make_book(tmp_path / "rates.xlsx", RATES)


def is_spared(run, source, table, output, command=("recalc",), *options):
    before = table.read_bytes()
    status, _, errors = run(command[0], source, *command[1:], "-o", output, *options)
    return status == 2 and "is a table file" in errors and table.read_bytes() == before


@pytest.mark.parametrize("command", COMMANDS, ids=lambda each: each[0])
def test_by_any_spelling_warm_or_cold(run, tmp_path, rates, command):
    source = make_book(tmp_path / "u.xlsx", {"A1": '=ANNUITY_DUE(60,5%,"rates.xlsx")', "Z1": SULT})
    (tmp_path / "sub").mkdir()
    os.link(rates, tmp_path / "hard.xlsx")
    outputs = [rates, rates, tmp_path / "sub" / ".." / "rates.xlsx", tmp_path / "hard.xlsx"]
    if os.name == "posix":
        outputs.append(tmp_path / "soft.xlsx")
        outputs[-1].symlink_to(rates)
    assert all(is_spared(run, source, rates, output, command) for output in outputs)


@pytest.mark.parametrize(
    "formula",
    [
        '=IF(A1=1,0,ANNUITY_DUE(60,5%,"rates.xlsx; multiply=2"))',
        '=ANNUITY_DUE(60,5%,IF(A1=1,"sult","rates"&".xlsx"))',
        "=ANNUITY_DUE(60,5%,VLOOKUP(A1,A1:B2,2,FALSE))",
        "=ANNUITY_DUE(60,5%,C1)",
        "=IF(A1=1,0,mine(B2))",
        '=ANNUITY_DUE(60,5,"sult; blend=[rates.xlsx; shift=1]; weight=0.5")',
        '=ANNUITY_DUE(60,5%,"rates.xlsx; column=none")',
        '=IF(A1=1,0,DECREMENT_PROB(60,1,"sult","rates.xlsx","death"))',
        '=IF(A1=1,0,JOINT_ANNUITY(60,60,5%,"sult","sult","age3=60; table3=rates.xlsx"))',
    ],
)
def test_wherever_it_is_named(run, tmp_path, rates, formula):
    def drop_down(_, sheet):
        sheet.data_validation("C1", {"validate": "list", "source": ["sult", "rates.xlsx"]})

    cells = {"A1": [1, 2], "B1": ["sult", "rates.xlsx"], "C1": "sult", "D1": formula}
    names = {"mine": "=_xlfn.LAMBDA(_xlpm.t,ANNUITY_DUE(60,5%,_xlpm.t))"}
    assert is_spared(run, make_book(tmp_path / "u.xlsx", cells, names, drop_down), rates, rates)


def test_a_table_that_an_option_brings_and_from_python(run, tmp_path, rates):
    source = make_book(tmp_path / "u.xlsx", {"A1": "sult", "B1": "=ANNUITY_DUE(60,5%,A1)"})
    assert is_spared(run, source, rates, rates, ["export"], "--table", "rates.xlsx")
    with pytest.raises(ValueError, match="is a table file"):
        recalculate(source, rates, {"S!A1": "rates.xlsx"})
    assert recalculate(rates)["S!B2"] == 0.1


def test_a_file_that_is_only_mentioned_is_replaced(run, tmp_path, rates):
    source = make_book(tmp_path / "u.xlsx", {"A1": "rates.xlsx", "B1": SULT})
    assert run("recalc", source, "-o", rates)[0] == 0
    assert recalculate(rates)["S!A1"] == "rates.xlsx"
