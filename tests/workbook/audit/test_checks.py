"""That an audit can fail: its tolerance, what it refuses to lay out, and what follows a changed cell."""

import random
from dataclasses import dataclass, replace

import numpy as np
import openpyxl
import pytest

from tests.spreadsheet.books import make_book
from tests.workbook.audit.contracts import random_arguments, spelled
from xl_actuarial import functions
from xl_actuarial.common.errors import ActuarialError, CellError
from xl_actuarial.core.contract import Contract
from xl_actuarial.core.legs import Figure, Given, Leg, Operation
from xl_actuarial.core.states.model import Lives
from xl_actuarial.core.states.statuses import Joint
from xl_actuarial.workbook import recalculate
from xl_actuarial.workbook.audit import audit
from xl_actuarial.workbook.audit.call.arguments import Arguments
from xl_actuarial.workbook.audit.call.call_sheet import AUDITED
from xl_actuarial.workbook.recalculating import evaluate

HALVES = "{0,0.5;1,0.5;2,1}"
LIVE, FIXED = "FFFFF9E5", "FFEDEDED"


def audited(folder, formula, **cells):
    done = audit(make_book(folder / "book.xlsx", {"A1": formula, **cells}), "S!A1")
    (folder / "audit.xlsx").write_bytes(done.content)
    return done


def checks(path):
    rows = (row for sheet in openpyxl.load_workbook(path, data_only=True) for row in sheet.values)
    return [row[1] for row in rows if row[0] == "Check"]


def coloured(path, colour):
    """By the label or key that begins its row."""
    sheet = openpyxl.load_workbook(path).worksheets[1]
    cells = ((row[0].value, cell) for row in sheet.iter_rows() for cell in row[1:] if cell.value is not None)
    return [
        (label, f"{sheet.title}!{cell.coordinate}")
        for label, cell in cells
        if cell.fill.fgColor.rgb == colour
    ]


@pytest.mark.parametrize(("error", "verdict"), [(3e-9, "DIFFERS"), (-3e-9, "DIFFERS"), (3e-10, "OK")])
@pytest.mark.parametrize(
    ("formula", "value"),
    [(f"=ANNUITY_DUE(0,0,{HALVES})", 1.75), (f'=PENSION_VALUE(0,1E6,0,{HALVES},0,"due",1)', 1.75e6)],
)
def test_three_parts_in_a_billion_are_caught(tmp_path, monkeypatch, formula, value, error, verdict):
    monkeypatch.setattr(functions, "call", lambda *_: value * (1 + error))
    done = audited(tmp_path, formula)
    assert (done.result, bool(done.disagreements)) == (value, verdict == "DIFFERS")
    assert checks(tmp_path / "audit.xlsx") == [verdict] * 2


POLICY = '40.25,{}5%,"sult",1E12,"frequency=12"'
DUE, IMMEDIATE = (f'=1E9*{name}(42.25,5%,"sult")' for name in ("ANNUITY_DUE", "IMMEDIATE_ANNUITY"))


@pytest.mark.parametrize(
    "formula",
    [
        f"=(B1-{IMMEDIATE[1:]}-1E9)*2",
        "=B1-B2-1E9",
        f'=GROSS_RESERVE({POLICY.format("0,")},"premium=",B3)',
        "=SUM(B4:B5)",
    ],
)
def test_what_is_left_of_large_numbers_is_judged_by_their_size(tmp_path, formula):
    reserve = f'=GROSS_RESERVE({POLICY.format("0,")},"premium=",B3)'
    done = audited(tmp_path, formula, B1=[DUE, IMMEDIATE, f"=GROSS_PREMIUM({POLICY.format('')})", reserve])
    assert (done.disagreements, done.result) == ([], pytest.approx(0, abs=0.01))
    assert set(checks(tmp_path / "audit.xlsx")) == {"OK"}


def test_a_step_in_the_formula_excuses_no_difference(tmp_path, monkeypatch):
    monkeypatch.setattr(functions, "call", lambda *_: 1.5 - 1e-12)
    with pytest.raises(ActuarialError, match="the formula around them gives 3"):
        audited(tmp_path, f"=1E12*INT(2*ANNUITY_DUE(1,0,{HALVES}))")


@dataclass(frozen=True, eq=False)
class WithBonus(Contract):
    bonus: float = 0.1


def with_bonus(contract):
    return WithBonus(**vars(contract.but()))


@pytest.mark.parametrize(
    ("change", "named"),
    [
        (lambda leg: Leg("a", "A", with_bonus(leg.contract)), "bonus"),
        (lambda leg: Leg("a", "A", replace(leg.contract, states=Lives())), "several states"),
        (lambda leg: Leg("a", "A", replace(leg.contract, status=Joint())), 'status "joint"'),
        (lambda leg: Leg("a", "A", replace(leg.contract, increase=np.ones(1))), "a value of increase that"),
        (lambda leg: Leg("a", "A", leg.contract, growth=Given("", np.ones(1))), "a derived growth"),
        (lambda leg: Operation("POWER", leg, 2), "the operation POWER"),
        (lambda leg: leg + Figure(), "a figure of the kind"),
    ],
)
def test_what_audit_cannot_lay_out_is_refused(tmp_path, monkeypatch, change, named):
    figure = Arguments.figure
    monkeypatch.setattr(Arguments, "figure", lambda self: change(figure(self)))
    with pytest.raises(ActuarialError, match=f"does not rebuild ANNUITY_DUE with {named}"):
        audited(tmp_path, f"=ANNUITY_DUE(0,0,{HALVES})")


EACH_FUNCTION, MOST_OPTIONS = range(1, 2 * len(AUDITED), 2), range(2, 20, 2)
SEEDS = [
    pytest.param(seed, marks=[pytest.mark.slow] * (seed > 7)) for seed in (*EACH_FUNCTION, *MOST_OPTIONS)
]


@pytest.mark.parametrize("seed", SEEDS)
def test_live_arguments_give_the_add_ins_value_and_fixed_ones_give_none(tmp_path, seed):
    (name, values), chance, path = random_arguments(seed), random.Random(seed), tmp_path / "audit.xlsx"
    audited(tmp_path, spelled(name, values))
    live = {label: cell for label, cell in coloured(path, LIVE) if label in values}
    moved = {label: round(chance.uniform(0.01, 0.09), 4) for label in live}
    changed = recalculate(path, inputs={live[label]: number for label, number in moved.items()})
    assert changed["result"] == pytest.approx(evaluate(spelled(name, values | moved)), rel=1e-10, abs=1e-12)
    label, cell = chance.choice([each for each in coloured(path, FIXED) if each[0] in values])
    assert recalculate(path, inputs={cell: 0.375})["result"] == CellError("#N/A"), label


@pytest.mark.parametrize(
    "formula",
    [
        '=DECREMENT_INSURANCE(60,5%,"sult",{"from year","lapse (end)";1,0.1;3,X},"lapse",5,"elapsed=1.5")',
        '=LIFE_ANNUITY(95,5%,"sult","amounts=",{"from age","amount";90,1;97,X})',
        '=GROSS_PREMIUM(60,5%,"sult",1000,"product=term; term=5",'
        '"schedule=",{"from year","premium";1,1;3,X})',
        '=ACTIVE_VALUE(93,9,100,5%,"sult",{"from age","retire (start)";90,0.1;94,X;96,1},'
        '{"retire (pension)";0.02},3%,"due","annual")',
        '=ACTIVE_VALUE(93,9,100,5%,"sult",{"from age","retire";90,0.1;96,1},'
        '{"from service","retire (pension)";0,0.02;11,X},3%,"due","annual")',
    ],
)
def test_the_result_follows_a_schedules_number_that_was_nil(tmp_path, formula):
    audited(tmp_path, formula.replace(",X", ",0"))
    book = recalculate(tmp_path / "audit.xlsx")
    cells = coloured(tmp_path / "audit.xlsx", LIVE)
    (cell,) = (cell for key, cell in cells if not isinstance(key, str) and book[cell] == 0)
    changed = recalculate(tmp_path / "audit.xlsx", inputs={cell: 0.3})
    assert changed["result"] == pytest.approx(evaluate(formula.replace(",X", ",0.3")), rel=1e-10)


@pytest.mark.parametrize(
    "formula",
    [
        f"=ANNUITY_DUE(0,0,{HALVES})",
        '=DECREMENT_ANNUITY(60,0,"sult",{"from age","retire (start)";60,0.1;63,1})',
        "=ANNUITY_CERTAIN(5,YIELD_CURVE({1,2},{0.03,0.04}))",
    ],
)
def test_a_changed_rate_of_one_or_term_of_a_curve_leaves_no_result(tmp_path, formula):
    audited(tmp_path, formula)
    cell = coloured(tmp_path / "audit.xlsx", FIXED)[-1][1]
    assert recalculate(tmp_path / "audit.xlsx", inputs={cell: 0.9})["result"] == CellError("#N/A")


def test_a_spouse_who_has_no_rates_cannot_be_married_in(tmp_path):
    audited(
        tmp_path, '=PENSION_VALUE(99,1,5%,"sult",65,"due",1,"fraction=0.5; age2=0; table2=sult; married=0")'
    )
    assert recalculate(tmp_path / "audit.xlsx", inputs={"married": 1})["result"] == CellError("#N/A")
