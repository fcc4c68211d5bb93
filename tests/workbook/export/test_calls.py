"""Frozen calls, named arguments, the tables that can be reached, the proof's reach, and the self-test."""

import openpyxl
import pytest

from tests.spreadsheet.books import SHEET, Cse, Spill, make_book, parts_of
from tests.workbook.export.judges import JUDGES, Recalc, agrees
from xl_actuarial import recalculate
from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.spreadsheet.xlsx.opening import open_book
from xl_actuarial.workbook.copies import export

SPREAD = 'ANNUITY_STDEV({},5%,"sult")'


class Exported:
    """A workbook and its export, to be given the same inputs."""

    def __init__(self, folder, cells, names=None, extend=None, **options):
        self.source, self.path = make_book(folder / "a.xlsx", cells, names, extend), folder / "copy.xlsx"
        self.done = export(open_book(self.source), **options)
        self.path.write_bytes(self.done.content)

    def errors_among(self, cells, kind=Recalc, **changes):
        """The cells that are #N/A in the copy. The others must have the add-in's value."""
        judge, inputs = kind(self.done.content, self.path.parent), {f"S!{at}": v for at, v in changes.items()}
        for name, value in inputs.items():
            judge[name] = float(value) if type(value) is int else value
        judge.calculate()
        expected = recalculate(self.source, inputs=inputs)
        wrong = [cell for cell in cells.split() if not agrees(judge[f"S!{cell}"], expected[f"S!{cell}"])]
        assert {judge[f"S!{cell}"] for cell in wrong} <= {"#N/A"}
        return " ".join(wrong)


def test_a_spouse_aged_0_is_treated_as_by_the_add_in(tmp_path):
    formula = '=PENSION_VALUE(60,1,5%,"sult",65,"due",1,0,0,0,0.5,A1,"sult",A2,0.3)'
    exported = Exported(tmp_path, {"A1": [58, 0.8], "B1": [formula, formula.replace("sult", "example")]})
    for married in (0, 0.8):
        assert exported.errors_among("B1 B2", A1=0, A2=married) == ""


def listed(cell, *choices):
    return lambda _, sheet: sheet.data_validation(cell, {"validate": "list", "source": list(choices)})


@pytest.fixture(scope="module")
def frozen(tmp_path_factory):
    cells = {
        "A1": [90, 91, 0.03, 1000, 0.5],
        "B1": [
            f'=A4*{SPREAD.format("A1")}+ANNUITY_DUE(A2,5%,"sult")',
            "=B1+1",
            '=ANNUITY_STDEV(90,YIELD_CURVE(G1:G2,H1:H2),"sult")',
            "=ANNUITY_STDEV(90,A3,I1:J4)",
            f"=IF(A4>0,0,{SPREAD.format('A2')})",
            "=mine(A1)+mine(A2)",
        ],
        "C1": Spill("=" + SPREAD.format("A1:A2")),
        "D1:D2": Cse("=" + SPREAD.format("A1:A2")),
        "G1": [1, 5],
        "H1": [0.1 / 3, 0.05],
        "I1": ["age", 90, 91, 92],
        "J1": ["qx", 0.2, 0.5, 1],
    }
    names = {"mine": f"=_xlfn.LAMBDA(_xlpm.x,{SPREAD.format('_xlpm.x')})"}
    return Exported(tmp_path_factory.mktemp("frozen"), cells, names, freeze_rest=True)


@pytest.mark.parametrize("kind", JUDGES)
def test_a_frozen_call_holds_only_while_its_arguments_do(frozen, kind):
    cells = "B1 B2 B3 B4 B5 B6 C1 C2 D1 D2"
    assert frozen.errors_among(cells, kind, A4=-7) == ""
    assert frozen.errors_among(cells, kind, A2=91.001) == "B6 C1 C2 D1 D2"
    assert frozen.errors_among(cells, kind, A1=80, H2=0.0501, J3=0.4) == "B1 B2 B3 B4 B6 C1 C2 D1 D2"


def test_frozen_calls_are_reported_by_range_and_store_their_values(frozen):
    assert list(frozen.done.frozen)[:3] == ["S!B1", "S!C1:C2", "S!D1:D2"]
    assert "the name mine" in frozen.done.frozen
    assert not recalculate(frozen.path).stale


@pytest.mark.parametrize("kind", JUDGES)
def test_frozen_calls_that_differ_only_in_a_texts_figures_are_found_by_halving(tmp_path, kind):
    tables = ["sult; multiply=0.9", "sult; multiply = 95%", "sult; shift=-2", "sult; add=1e-3", "sult"]
    cells = {
        "A1": tables,
        "B1": [f"=ANNUITY_STDEV(90,5%,A{row})" for row in range(1, 6)],
        "C1": [0.01, 0.1 / 3],
        "D1": [f'=ANNUITY_STDEV(90,YIELD_CURVE(1,C{row}),"sult")' for row in (1, 2)],
        "E1": '=LIFE_ANNUITY(90,5%,"sult",F1)',
        "F1": "growth=0,03",
    }
    copy = Exported(tmp_path, cells, freeze_rest=True)
    assert copy.errors_among("B1 B2 B3 B4 B5 D1 D2 E1", kind, A1=tables[2], A2="sult; multiply=0.8") == "B2"
    digests = [each for (each,) in recalculate(copy.path)["XA.FrozenDigests"] if each and each > 0]
    assert len(set(digests)) == len(digests) == 8


def test_a_filled_call_is_frozen_only_where_it_must_be(tmp_path):
    call = '=LIFE_ANNUITY(95,5%,"sult","continuous","method=",A{})+LIFE_ANNUITY(B1,5%,"sult")'
    cells = {
        "A1": ["udd", "balducci"],
        "B1": 95,
        "C1": [call.format(row).replace("B1", "$B$1") for row in (1, 2)],
    }
    copy = Exported(tmp_path, cells, freeze_rest=True)
    assert list(copy.done.frozen) == ["S!C2"]
    assert copy.errors_among("C1 C2", A1="constant_force", B1=99) == ""


def test_a_frozen_call_on_a_whole_column_sees_a_new_row(tmp_path):
    copy = Exported(tmp_path, {"A1": [90, 91], "C1": f"=SUM({SPREAD.format('A:A')})"}, freeze_rest=True)
    assert [copy.errors_among("C1", **changes) for changes in ({}, {"A3": 92}, {"A900": 92})] == [
        "",
        "C1",
        "C1",
    ]


@pytest.mark.slow
def test_a_frozen_call_on_a_whole_column_still_fits_sumproduct(tmp_path):
    cells = {"A1": [90, 91], "B1": [1, 2], "C1": f"=SUMPRODUCT(B:B,{SPREAD.format('A:A')})"}
    assert Exported(tmp_path, cells, freeze_rest=True).errors_among("C1", B2=7) == ""


def test_a_cell_that_hides_a_frozen_calls_error_is_named(tmp_path, frozen):
    cells = {"A1": 90, "B1": ["=" + SPREAD.format("A1"), "=IFERROR(B1,0)"]}
    assert (Exported(tmp_path, cells, freeze_rest=True).done.hiding, frozen.done.hiding) == ("S!B2", "")


def test_named_arguments_are_put_in_their_places(tmp_path):
    cells = {
        "A1": [90, 2],
        "B1": '=LIFE_ANNUITY(A1,5%,"sult","monthly; guarantee=5","deferral=",A2,"growth=1,5%")',
        "B2": '=LIFE_ANNUITY(A1,5%,"sult","guarante=5")',
    }
    copy = Exported(tmp_path, cells)
    assert b'XA_LIFE_ANNUITY(A1,5%,"sult",,A2,,"monthly",0.015,,,,5)' in parts_of(copy.path)[SHEET]
    assert copy.errors_among("B1 B2", A1=85.5, A2=0) == ""


@pytest.mark.parametrize("arguments", ['"term="&A1', "A2", '"term=5",A3'])
def test_a_call_whose_names_are_calculated_is_not_live(tmp_path, arguments):
    cells = {"A1": [5, "guarantee=5", "due"], "B1": f'=LIFE_ANNUITY(95,5%,"sult",{arguments})'}
    with pytest.raises(
        ActuarialError, match="S!B1 cannot stay live: the names of its arguments are calculated"
    ):
        Exported(tmp_path, cells)


@pytest.mark.parametrize(
    ("table", "is_changeable"),
    [
        ('IF(A1="M","sult","ilt")', False),
        ('IF(A1="M","s","i")&IF(A1="M","u","")&"lt"', False),
        ("basis", False),
        ('_xlfn.LET(_xlpm.t,_xlfn.SWITCH(A1,"M","sult","ilt"),_xlpm.t)', False),
        ('VLOOKUP(A1,{"M","sult";"F","ilt"},2,FALSE)', False),
        ("VLOOKUP(A1,C1:E2,2,FALSE)", True),
        ("LOWER(INDEX(D1:D2,MATCH(A1,C1:C2,0)))", True),
        ("F1", True),
    ],
)
def test_every_table_that_can_reach_a_call_is_carried(tmp_path, table, is_changeable):
    cells = {
        "A1": "M",
        "B1": Spill(f"=IFERROR(ANNUITY_DUE(95,4%,{table}),0)"),
        "C1": ["M", "F"],
        "D1": ["sult", "ilt"],
        "E1": ["ssm", "example"],
        "F1": "=_xlfn.XLOOKUP(A1,C1:C2,D1:D2)",
    }
    copy = Exported(tmp_path, cells, {"basis": '=CHOOSE(1+(S!$A$1="F"),"sult","ilt")'})
    assert (sorted(copy.done.tables), copy.done.changeable) == (["ilt", "sult"], ["S!B1"] * is_changeable)
    assert copy.errors_among("B1", A1="F") == ""


def test_a_block_in_a_branch_that_is_not_taken_is_live_under_its_own_heading(tmp_path):
    cells = {"A1": ["Age", 90, 91, 92], "B1": ["Male qx", 0.2, 0.5, 1], "C1": "no"}
    copy = Exported(tmp_path, cells | {"D1": '=ANNUITY_DUE(90,4%,IF($C$1="yes",A1:B4,"sult"))'})
    assert (copy.errors_among("D1", C1="yes"), copy.done.changeable) == ("", [])


def test_a_built_text_is_named_in_a_name_and_in_a_branch_that_is_not_taken(tmp_path):
    cells = {
        "A1": [0, "sult"],
        "B1": [
            "=ANNUITY_DUE(95,4%,loaded)",
            '=IF(A1>5,ANNUITY_DUE(95,4%,"ilt; shift="&A1),0)',
            '=ANNUITY_DUE(95,4%,MORTALITY_TABLE(A2,"add="&A1))',
        ],
    }
    names = {"loaded": '=S!$A$2&"; add="&S!$A$1'}
    assert Exported(tmp_path, cells, names, listed("A2", "sult", "ilt")).done.changeable == ["S!B1", "S!B2"]


def test_a_column_that_is_read_in_the_formulas_own_row_still_is(tmp_path):
    cells = {"A1": [10, 20, 30], "E1": "no", "B2": '=IF($E$1="yes",benefit,1)*ANNUITY_DUE(95,4%,"sult")'}
    copy = Exported(tmp_path, cells, {"benefit": "=S!$A$1:$A$3"})
    assert copy.errors_among("B2 B3", E1="yes") == ""


def test_numbers_are_moved_under_every_choice(tmp_path):
    failing = 'LIFE_ANNUITY(95,5%,"sult","continuous; method=balducci")'
    cells = {"A1": ["a", 60], "B1": f'=IF(AND(A1="d",A2<>60),{failing},0)'}
    with pytest.raises(ActuarialError, match=r"S!B1 cannot stay live: it gives #N/A .* under a drop-down"):
        Exported(tmp_path, cells, None, listed("A1", *"abcdefgh"))


def test_random_numbers_and_the_clock_stay_live_and_excuse_nothing(tmp_path):
    cells = {"A1": ['=ANNUITY_DUE(95,RAND()/10,"sult")+NOW()', "=A1*RAND()"]}
    assert Exported(tmp_path, cells).done.summary == "1 live formula and 1 table"
    with pytest.raises(ActuarialError, match="S!B1 would change"):
        Exported(tmp_path, cells | {"B1": "=LEN(_xlfn.FORMULATEXT(A1))+RAND()"})


def test_progress_only_goes_forward(tmp_path):
    shares = []
    cells = {"A1": [95, 0.05], "B1": '=ANNUITY_DUE(A1,A2,"sult")'}
    Exported(tmp_path, cells, progress=lambda done, total: shares.append(done / total))
    assert (shares == sorted(shares), shares[0], shares[-1], len(shares) > 4) == (True, 0, 1, True)


@pytest.fixture(scope="module")
def with_banner(tmp_path_factory):
    cells = {
        "A1": ["age", 90, 91, 92],
        "B1": ["qx", 0.2, 0.5, 1],
        "C1": ['=IF(self_test_passed,"OK","Too old")', "=ANNUITY_DUE(90+1/3,4%,A1:B4)"],
        "D1": Spill('=LIFE_INSURANCE(A2:A4,4%,"sult")'),
    }
    return Exported(tmp_path_factory.mktemp("banner"), cells, {"self_test_passed": "=TRUE"})


@pytest.mark.parametrize("kind", JUDGES)
def test_the_self_test_passes_whatever_the_inputs_and_fails_on_a_wrong_value(with_banner, kind, tmp_path):
    rows = openpyxl.load_workbook(with_banner.path)["Exported tables"].iter_rows()
    tested = {row[0].value: row[2].coordinate for row in rows if str(row[0].value).startswith("XA_")}
    assert sorted(tested) == ["XA_ANNUITY_DUE", "XA_LIFE_INSURANCE"]
    judge = kind(with_banner.done.content, tmp_path)
    judge["S!B2"] = 0.3
    judge.calculate()
    assert (judge["XA.SelfTest"], judge["S!C1"]) == (True, "OK")
    judge[f"'Exported tables'!{tested['XA_ANNUITY_DUE']}"] = 1.5
    judge.calculate()
    assert judge["S!C1"] == "Too old"


@pytest.mark.slow
def test_the_self_test_fails_as_libreoffice_opens_the_file(with_banner, calc):
    calc.open(with_banner.path)
    assert calc.read()["S!C1"] == "Too old"
