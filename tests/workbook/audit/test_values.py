"""Audits against the add-in's values, in our own recalculation and in LibreOffice without the extension."""

import re
from pathlib import Path

import openpyxl
import pytest

from tests.shared import cases, table_file
from tests.spreadsheet.books import make_book, parts_of
from tests.workbook.audit.contracts import random_call
from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.functions import DECLARATIONS
from xl_actuarial.workbook import recalculate
from xl_actuarial.workbook.audit import audit
from xl_actuarial.workbook.audit.call.call_sheet import AUDITED
from xl_actuarial.workbook.recalculating import evaluate

SHORT = "{0,0.2;1,0.5;2,0.6;3,1}"
STEEP = "{0,0;1,0.999999;2,0.3;3,1}"
SEGMENTS = 'YIELD_CURVE({0,0.5,2},{0.5,-0.3,0.1},"segment")'
EVERYDAY = [
    '=DEFERRED_ANNUITY(40,25,0.05,"example")',
    '=LIFE_ANNUITY(62.25,0.04,"ssm",,,"due",12,,,,,10)',
    '=JOINT_ANNUITY(60,57.5,0.04,"sult","iam2012_female","survivor",0.5,,5)',
    '=100000*NET_PREMIUM(40,0.05,"example",20)',
    '=RETIREMENT_FACTOR(88,92,0.05,"sult","in advance","quarterly",,"Woolhouse",5,FALSE)',
    '=OPTION_FACTOR(90,0.05,"example","pop-up",0.5,87,"sult",TRUE,"annual")',
    '=GROSS_RESERVE(40,10,0.05,"sult",100000,20,"endowment",30,,500,40,0.04,0.4,150,"mid")',
]
AT_THE_EDGES = [
    f'=LIFE_ANNUITY(3,0.05,{SHORT},,,"due",12,,,"balducci")',
    f'=LIFE_INSURANCE(2.5,0.05,{SHORT},,,"continuous",,,,"constant_force",1)',
    f'=LIFE_INSURANCE(0.5,-0.95,{STEEP},,,"continuous",,,,"balducci")',
    f'=LIFE_ANNUITY(0.5,0.99,{STEEP},,,"continuous",,,,"constant_force")',
    f"=LIFE_ANNUITY(1,0.05,{SHORT},,,,,,,,,9.5)",
    f'=LIFE_ANNUITY(0,{SEGMENTS},{SHORT},2.2,0.25,,4,,0.6,"woolhouse")',
    f"=ANNUITY_DUE(1-1E-12,0.05,{SHORT},,,12)",
    f'=LIFE_ANNUITY(0.6666666667,0,{SHORT},,,,12,,,"balducci")',
    f'=LIFE_INSURANCE(1/3,0,{SHORT},,0.6666666667,"continuous",,,,"constant_force",1)',
    f"=DEFERRED_ANNUITY(1,1E+300,0.05,{SHORT})",
    f"=TERM_ANNUITY(1,0,0.05,{SHORT})",
    f"=PURE_ENDOWMENT(0,2,0.05,{SHORT},2)",
    f'=NET_RESERVE(0,2,0.05,{SHORT},1,"endowment",2)',
    f'=NET_RESERVE(0,2.5,0.05,{SHORT},1,"term",2)',
    f'=JOINT_ANNUITY(0,,0.05,{SHORT},{SHORT},"reversionary")',
    f'=JOINT_ANNUITY(0,1,0.05,{SHORT},{SHORT},"reversionary")',
    "=ANNUITY_DUE(0,0,{0,0.8;1,0.9})",
    "=TERM_ANNUITY(60,2,0.05,{60,0.01;61,0.011;62,0.012})",
    '=ANNUITY_CERTAIN(2.5,0,1,"due",365,0.1,2)',
    f'=TERM_INSURANCE(0,"life",0.05,{SHORT})',
    f'=NET_RESERVE(0,0.5,0.05,{SHORT},"life","whole life",,"monthly","continuous","Full preliminary term")',
    f'=NET_RESERVE(0,1,0.05,{SHORT},,"pure endowment",2.5,,,"fpt")',
    f'=GROSS_RESERVE(0,0,0.05,{SHORT},100,0.5,"term",2,4,,5,0.1,0.4,3)',
    f'=GROSS_RESERVE(0,2,0.05,{SHORT},100,,"endowment",2,,7,5,,,3,,40)',
    f'=JOINT_ANNUITY(0,1,0.05,{SHORT},{SHORT},"last survivor",0.5,"life",0.5,,2,,,,,1)',
    f'=JOINT_INSURANCE(0,0,0.05,{SHORT},{SHORT},"before",,,,,,,"constant force")',
    f'=JOINT_INSURANCE(3,2.5,{SEGMENTS},{SHORT},{STEEP},"after",,,"mid",4,,,"balducci")',
    f'=JOINT_INSURANCE(0.5,0.25,0.05,{STEEP},{STEEP},"before",,,"continuous",,,,"balducci")',
    '=DEFERRED_ANNUITY(30,35,0.05,"pri2012_retiree_male; improve=0.01; base=2012; valuation=2026",,,,,"no")',
    f'=LIFE_ANNUITY(0,0.05,{SHORT},,1.5,,,,0.25,,,,"no")',
    f"=RETIREMENT_FACTOR(1,1,0.05,{SHORT})",
]
FOR_PLANS = '"timing=due; frequency=2; start_age=65.25; revaluation=2%; guarantee=2.6; fraction=50%'
WITH_NEWER_OPTIONS = [
    '=LIFE_ANNUITY(95,5%,"sult","due","quarterly","guarantee=5","growth=",0.02)',
    f"=DEATH_PROB(0.5,1E+300,{SHORT},0.25)",
    f"=DEATH_PROB(0,0,{SHORT})",
    f"=SURVIVAL_PROB(0,9,{SHORT})",
    f'=NET_RESERVE(0,1,0.05,{SHORT},1,"modification=crvm")',
    '=NET_RESERVE(60,3,0.04,"ssm",10,"crvm")',
    '=DECREMENT_ANNUITY(40,5%,"sult","soa:754",12,"elapsed=2.5")',
    f'=DECREMENT_PROB(0,3,{SHORT},{{"year","a","b";1,0.1,0;2,1,1}},"a","constant_force")',
    f'=DECREMENT_ANNUITY(0,5%,{SHORT},0.999,"continuous","constant_force","elapsed=0.3")',
    f'=DECREMENT_INSURANCE(1-1E-12,5%,{SHORT},{{"year","a (start)";1,0.1}},"a",2,"elapsed=1.5")',
    *(
        f'=GROSS_RESERVE(0,{elapsed},5%,{SHORT},100,"endowment","term=2; premium=30","schedule=",'
        '{"from year","surrender";1,0.5},"exits=",{"year","lapse (end)";1,0.2;2,1})'
        for elapsed in (1, 1.5, 2, 2.5)
    ),
    *(
        f'=PENSION_VALUE(90.2,1,{SEGMENTS},"{table}",87.5,"due",4,{SEGMENTS},"woolhouse",'
        f'"fraction=1; age2=88; table2={table}")'
        for table in ("sult", "ssm")
    ),
    f'=PENSION_VALUE(0.1,1,5%,{SHORT},0,"immediate",12,"woolhouse","guarantee=1.3")',
    '=PENSION_VALUE(45,1,5%,"sult",65,"due",1,0,0,0,50%,40,"pri2012_retiree_female","death_before=0.5")',
    '=PENSION_VALUE(45,1,5%,"sult",46,"due",1,0,0,2,50%,20,"pri2012_retiree_female",0,0.5)',
    '=PENSION_VALUE(90.5,1,5%,"sult",80,"due",2,0,0,0,50%,0,"pri2012_retiree_female",0,0,"woolhouse")',
    '=ACTIVE_VALUE(90,9,100,5%,"sult",{"from age","retire","ill";0,0.1,0.1;92,1,0},'
    '{"retire (pension)","ill (spouse)";0.02,0.01},0,"due","annual","fraction=1; age2=88; table2=sult")',
    '=ACTIVE_VALUE(62,9.5,100,5%,"sult",{"from age","retire (start)","leave";0,0,0.1;65,1,0},'
    f'{{"retire (pension)","leave (deferred)";0.02,0.01}},3%,{FOR_PLANS}; '
    'age2=47; table2=pri2012_retiree_female")',
    f'=ACTIVE_VALUE(3,1,100,5%,{SHORT},{{"from age","retire (end)";0,1}},'
    '{"retire (pension)","death (spouse)";0.1,0.1},0,"continuous","annual")',
    '=ACTIVE_VALUE(70,9,100,5%,"sult",{"from age","retire (start)";65,1},'
    '{"retire (lump sum)","death (lump sum)";0.1,0.2},0)',
]


def audited(folder, formula):
    done = audit(make_book(folder / "book.xlsx", {"A1": formula}), "S!A1")
    (folder / "audit.xlsx").write_bytes(done.content)
    return folder / "audit.xlsx"


def close_to(value):
    return pytest.approx(value, rel=1e-10, abs=1e-12)


@pytest.mark.slow
@pytest.mark.parametrize(
    "formula",
    [*EVERYDAY, *AT_THE_EDGES, *WITH_NEWER_OPTIONS, *map(random_call, range(1, 2 * len(AUDITED), 2))],
)
def test_libreoffice_rebuilds_the_value_without_the_extension(calc, tmp_path, formula):
    book = calc.recalculate(audited(tmp_path, formula))
    assert book["result"] == close_to(evaluate(formula))
    assert not book.errors


@pytest.mark.parametrize(
    "formula",
    [
        *AT_THE_EDGES,
        *WITH_NEWER_OPTIONS,
        *map(random_call, range(121, 141)),
        *(pytest.param(random_call(seed), marks=pytest.mark.slow) for seed in range(141, 201)),
    ],
)
def test_rebuilt_values_agree_with_the_core(tmp_path, formula):
    done = audit(make_book(tmp_path / "book.xlsx", {"A1": formula}), "S!A1")
    assert (done.result, done.disagreements) == (close_to(evaluate(formula)), []), formula


@pytest.mark.published
def test_published_values_are_rebuilt(tmp_path):
    table_file("pasem2020_rel_1o.csv")
    rows = [row for row in cases("functions") if "Lactuca" in row["source"]]
    assert rows
    for row in rows:
        result = audit(make_book(tmp_path / "book.xlsx", {"A1": row["formula"]}), "S!A1").result
        assert result == pytest.approx(float(row["expected"]), abs=float(row["tolerance"])), row["formula"]


@pytest.mark.parametrize("name", sorted(name for name, each in DECLARATIONS.items() if not each.spills))
def test_each_function_is_rebuilt_or_refused_by_name(tmp_path, name):
    book = make_book(tmp_path / "book.xlsx", {"A1": DECLARATIONS[name].example})
    if name in AUDITED:
        assert audit(book, "S!A1").disagreements == []
    else:
        with pytest.raises(ActuarialError, match=f"{name} is not one of"):
            audit(book, "S!A1")


def test_the_manual_lists_the_audited_functions():
    page = (Path(__file__).parents[3] / "docs" / "sharing.md").read_text(encoding="utf-8")
    listed = page.partition("| Kind | Functions |")[2].partition("\n\n")[0]
    assert set(re.findall(r"`(\w+)`", listed)) == AUDITED


@pytest.mark.parametrize("formula", EVERYDAY)
def test_stored_values_are_current_and_formulas_are_native(tmp_path, formula):
    path = audited(tmp_path, formula)
    fresh = recalculate(path)
    assert (fresh["result"], fresh.stale, fresh.errors) == (close_to(evaluate(formula)), {}, {})
    sheets = "".join(xml.decode() for name, xml in parts_of(path).items() if "worksheets/sheet" in name)
    used = set(re.findall(r"([A-Z_.]+)\(", "".join(re.findall(r"<f>([^<]*)", sheets))))
    assert "SUM" in used
    assert used <= {"SUM", "VLOOKUP", "INT", "MIN", "MAX", "IF", "ABS", "AND", "NA"}


def live_cells(path):
    sheet = openpyxl.load_workbook(path).worksheets[1]
    cells = (cell for row in sheet.iter_rows() for cell in row if cell.fill.fgColor.rgb == "FFFFF9E5")
    return {cell.offset(0, -1).value: f"{sheet.title}!{cell.coordinate}" for cell in cells}


def test_the_result_follows_a_q_the_rate_and_the_growth(recalculated, tmp_path):
    path = audited(tmp_path, f'=DEFERRED_ANNUITY(0,1,0.05,{SHORT},"due")')
    live = live_cells(path)
    assert list(live) == ["rate", "growth", 0, 1, 2]
    changes = {live["rate"]: 0.25, live["growth"]: 0.5, live[1]: 0.25}
    by_hand = 0.8 / 1.25 + 0.8 * 0.75 * 1.5 / 1.25**2 + 0.8 * 0.75 * 0.4 * 1.5**2 / 1.25**3
    book = recalculated(path, changes)
    assert (book["result"], book["DEFERRED_ANNUITY!B9"]) == (close_to(by_hand), "DIFFERS")


@pytest.mark.parametrize(
    ("formula", "name"),
    [
        (f"=GROSS_RESERVE(0,0.5,0.05,{SHORT},100,,,,4,7,5,0.1,VALUE,3)", "initial_load"),
        (f"=GROSS_RESERVE(0,1,0.05,{SHORT},100,,,,,,,,,VALUE,,40)", "claim_expense"),
        (f"=GROSS_RESERVE(0,1,0.05,{SHORT},100,,,,,,,,,,,VALUE)", "premium"),
        (f"=NET_RESERVE(0,1,0.05,{SHORT},,,,,,VALUE)", "modification"),
        (f'=OPTION_FACTOR(0,0.05,{SHORT},"last",VALUE,1,{SHORT})', "fraction"),
    ],
)
def test_the_result_follows_an_amount_that_was_nil(tmp_path, formula, name):
    path = audited(tmp_path, formula.replace("VALUE", "0"))
    changed = recalculate(path, inputs={live_cells(path)[name]: 0.3})
    assert changed["result"] == close_to(evaluate(formula.replace("VALUE", "0.3")))


@pytest.mark.parametrize("kind", ["spot", "forward", "segment"])
def test_the_result_follows_a_curves_rate(tmp_path, kind):
    terms = "{0,2.5}" if kind == "segment" else "{1,2.5}"
    formula = f'=LIFE_INSURANCE(0.5,YIELD_CURVE({terms},{{0.03,RATE}},"{kind}"),{SHORT},,,"continuous")'
    path = audited(tmp_path, formula.replace("RATE", "0.04"))
    changed = recalculate(path, inputs={live_cells(path)[2.5]: 0.09})
    assert changed["result"] == close_to(evaluate(formula.replace("RATE", "0.09")))


def test_the_cells_that_fix_the_rows_refuse_edits(tmp_path):
    sheet = openpyxl.load_workbook(audited(tmp_path, f"=DEFERRED_ANNUITY(0,1,0.05,{SHORT})")).worksheets[1]
    guarded = [sheet[str(rule.sqref)].offset(0, -1).value for rule in sheet.data_validations.dataValidation]
    assert guarded == ["age", "n", "timing", "frequency", "method", "deferral_deaths", 3]
