"""The calls of a filled formula are valued together, and give what they give one by one."""

import random
import warnings
from dataclasses import replace

import pytest

from tests.spreadsheet.books import Spill, make_book
from xl_actuarial import functions, recalculate
from xl_actuarial.common.errors import ActuarialError, CellError
from xl_actuarial.workbook import addin

ROWS = 24
NAMES = {
    "rates": "=T!$A$1:$B$112",
    "interest": "=T!$D$1",
    "pension": '=_xlfn.LAMBDA(_xlpm.x,LIFE_ANNUITY(_xlpm.x,interest,"sult","monthly"))',
}
TABLE = {
    "A1": ["age", *range(111)],
    "B1": ["qx", *(min(0.0005 * 1.075**age, 1) for age in range(110)), 1],
    "D1": [0.04, "=D1+0.01"],
}
# A holds ages, B years and C words. D and E are formulas, and {above} is the formula's own column.
GATHERED = [
    'ANNUITY_DUE(A{row},0.05,"sult")',
    "1+LIFE_ANNUITY(A{row}+B{row}/12,T!$D$2,rates,,B{row},C{row})",
    'IF(B{row}>3,GROSS_RESERVE(40,B{row},interest,"sult",A{row}*1000,20),-NET_PREMIUM(A{row},0.03,"sult"))',
    'LIFE_ANNUITY(A{row},0.05,"sult","growth="&B{row}/1000,"timing=",C{row})',
    'LIFE_ANNUITY(INDEX(A:A,ROW()),0.05,T!A:B,"deferral=",B{row},C{row})',
    'JOINT_ANNUITY(A{row},A{row}-B{row},0.04,"sult",rates,"last")/ANNUITY_DUE($A$2,0.04,"sult")',
    'DECREMENT_INSURANCE(INT(A{row}),B{row}/100,"sult",{{"year","lapse";1,0.1;2,0.05}},"lapse",10)',
    'ANNUITY_CERTAIN(LIFE_EXPECTANCY(A{row},"sult"),0.05,,"continuous")',
    "_xlfn.LET(_xlpm.x,A{row}+1,pension(_xlpm.x)*2)",
    'IF(ROW()=2,1,N({above})*SURVIVAL_PROB(A{row},B{row},"sult"))',
    'EXPECTED_PV(A{row},0.05,"sult",{{5,10}},{{100,200}})',
    'LIFE_ANNUITY(A{row},0.05,MORTALITY_TABLE("sult","multiply=0.9"))',
]
OTHERS = [
    'ANNUITY_DUE(40+MOD(N({above}),9),0.05,"sult")',
    'N({below})/2+ANNUITY_DUE(A{row},0.05,"sult")',
    'IFERROR(ANNUITY_DUE(D{row},0.05,"sult"),PURE_ENDOWMENT(E{row},B{row},0.05,"sult"))',
    'TERM_ANNUITY(A{row},1*(B{row}>2),0.05,"sult")+IFERROR(TERM_ANNUITY(A{row},B{row}>2,0.05,"sult"),9)',
    'IF(B{row}>8,ANNUITY_DUE(A{row}:A{next},0.05,"sult"),ANNUITY_DUE(A{row},0.05,"sult"))',
    'ANNUITY_DUE(A{row},0.05,"sult")+SUM(ANNUITY_CASHFLOWS(A{row},0.05,"sult",2))',
    'ANNUITY_DUE(A{row},0.05,"sult")+IF(B{row}>9.7,"1/2/2026"+0,0)',
    'ANNUITY_DUE(A{row},0.05,"sult")+IF(B{row}>9.7,INDIRECT("A1 A1"),0)',
    'ANNUITY_DUE(A{row},0.05,"sult")+IF(B{row}>8,RAND()*0,0)',
    'ANNUITY_DUE(A{row},0.05,"sult")+IF(B{row}>9.7,F{row},0)',
    'ANNUITY_DUE(A{row},0.05,IF(B{row}>7,"no such table.csv","sult"))+SUM(D$1:D{row})',
    'EXPECTED_PV(40,0.05,"sult",B{row}:B{next},A{row}:A{next})',
    'ANNUITY_DUE(65,YIELD_CURVE({{1,5}},{{0.03,0.04}}),"sult",B{row})+AGE_AT(A{row},20000)',
    'ANNUITY_DUE(A{row},0.05,"sult")*IF(B{row}>7,{{1,2}},1)',
    "A{row}+E{next}",
]
BAD = [None, "", "40.5", "old", True, -1, 500, 1, "=NA()", "=1/0", "=nothing"]


def members(chance, share_bad=0.0):
    def column(good):
        return [chance.choice(BAD) if chance.random() < share_bad else good() for _ in range(ROWS)]

    words = ["due", "immediate", *["term=5", "monthly", "dew"] * bool(share_bad)]
    return {
        "A2": column(lambda: chance.choice([65, chance.uniform(30, 80), chance.uniform(30, 80)])),
        "B2": column(lambda: chance.uniform(0, 10)),
        "C2": column(lambda: chance.choice(words)),
    }


def filled(letter, formula, kind=str):
    places = ({"above": f"{letter}{row - 1}", "below": f"{letter}{row + 1}"} for row in range(2, ROWS + 2))
    return {
        f"{letter}{row}": kind("=" + formula.format(row=row, next=row + 1, **place))
        for row, place in enumerate(places, 2)
    }


def outcome(path, keep_unsupported):
    """All that a user can see of a calculation: its numbers, and everything else."""
    try:
        with warnings.catch_warnings(record=True, action="always") as notes:
            result = recalculate(path, keep_unsupported=keep_unsupported)
    except ActuarialError as error:
        return [], str(error)
    cells = [cell for row in result["S!D1:J110"] for cell in row]
    errors = [(cell.code, cell.message) for cell in cells if isinstance(cell, CellError)]
    others = [float if type(cell) is float else cell for cell in cells]
    said = errors, list(result.kept.items()), [str(each.message) for each in notes]
    return [cell for cell in cells if type(cell) is float], (others, *said)


@pytest.mark.parametrize(
    "seed", [*range(12), *(pytest.param(n, marks=pytest.mark.slow) for n in range(12, 90))]
)
def test_they_give_what_they_give_one_by_one(tmp_path, monkeypatch, seed):
    chance = random.Random(seed)
    cells = members(chance, chance.choice([0, 0.05, 0.2])) | {"H1": Spill("=ACTUARIAL_ERRORS()")}
    for letter in "DEF":
        cells |= filled(letter, chance.choice(GATHERED + OTHERS), chance.choice([str, str, Spill]))
    if chance.random() < 0.3:
        cells["G1"] = Spill("=F2:F20")
    path, keeps = make_book(tmp_path / "book.xlsx", cells, NAMES, T=TABLE), chance.random() < 0.5
    numbers, rest = outcome(path, keeps)
    monkeypatch.setattr(addin, "ADDIN", replace(addin.ADDIN, gatherable=frozenset()))
    expected_numbers, expected_rest = outcome(path, keeps)
    assert rest == expected_rest
    assert numbers == pytest.approx(expected_numbers, rel=1e-12, abs=1e-9)


@pytest.fixture
def alone(monkeypatch):
    """The functions that were called for one cell."""
    names, call = [], functions.call
    monkeypatch.setattr(functions, "call", lambda name, *rest: names.append(name) or call(name, *rest))
    return names


@pytest.mark.parametrize("kind", [str, Spill])
@pytest.mark.parametrize("formula", GATHERED)
def test_few_calls_are_made_alone(tmp_path, alone, formula, kind):
    cells = members(random.Random(1)) | {"A9": "old"} | filled("D", formula, kind)
    make_book(tmp_path / "book.xlsx", cells, NAMES, T=TABLE)
    assert next(iter(recalculate(tmp_path / "book.xlsx").errors)) == "S!D9"
    assert len(alone) <= 3


def test_arguments_may_be_formulas_that_call_the_add_in(tmp_path, alone):
    cells = members(random.Random(1)) | filled("D", 'ANNUITY_CERTAIN(E{row},0.05,,"continuous")')
    make_book(tmp_path / "book.xlsx", cells | filled("E", 'LIFE_EXPECTANCY(A{row},"sult")'))
    assert (recalculate(tmp_path / "book.xlsx").errors, alone) == ({}, [])


def test_arrays_are_noted_in_the_order_of_their_cells(tmp_path):
    formula = 'ANNUITY_DUE(A{row},0.05,"sult")*{{1,2}}'
    make_book(tmp_path / "book.xlsx", members(random.Random(1)) | filled("D", formula) | filled("E", formula))
    with pytest.warns(UserWarning, match=f"^S!D2, S!E2, S!D3, S!E3, S!D4 and {2 * ROWS - 5} more"):
        recalculate(tmp_path / "book.xlsx")


def test_a_branch_that_is_not_taken_is_not_valued(tmp_path, monkeypatch):
    ages, call_each = [], functions.call_each
    monkeypatch.setattr(functions, "call_each", lambda *args: ages.extend(args[2][0]) or call_each(*args))
    cells = members(random.Random(1))
    make_book(tmp_path / "book.xlsx", cells | filled("D", 'IF(A{row}<60,ANNUITY_DUE(A{row},0.05,"sult"))'))
    recalculate(tmp_path / "book.xlsx")
    assert ages == pytest.approx([age for age in cells["A2"] if age < 60])
