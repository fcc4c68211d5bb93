"""Which cells `audit` takes, what it makes of the formula around the calls, and what it refuses."""

import openpyxl
import pytest

from tests.spreadsheet.books import Cse, Spill, make_book
from tests.workbook.audit import halves
from xl_actuarial import functions
from xl_actuarial.workbook import recalculate

pytestmark = pytest.mark.windows

NAMES = halves.NAMES | {"amount": "=S!$C$1", "factor": "=ANNUITY_DUE(1,0,halves)"}
CELLS = halves.CELLS | {"D1": "=ANNUITY_DUE(0,0,halves)"}


@pytest.fixture
def cells_and_names():
    return CELLS, NAMES


def texts(path):
    book = openpyxl.load_workbook(path)
    return [
        cell.value for sheet in book for row in sheet.iter_rows() for cell in row if cell.data_type == "s"
    ]


@pytest.mark.parametrize(
    ("formula", "cell", "value", "sheets"),
    [
        ("=_xludf.annuity_due(B1,0,H:I)", "S!A1", 1.75, 1),
        ("=[1]!ANNUITY_DUE(0,0,halves)+'C:\\a.xlam'!ANNUITY_DUE(1,0,halves)", "S!A1", 3.25, 2),
        ("=-amount*ANNUITY_DUE(0,0,halves)%", "S!A1", -1.75, 1),
        (
            "=ANNUITY_DUE(0,0,halves)/ANNUITY_DUE(1,0,halves)+ANNUITY_DUE(0,0,halves)",
            "S!A1",
            1.75 / 1.5 + 1.75,
            2,
        ),
        ("=ROUND(VLOOKUP(1,B1:C3,2)*ANNUITY_DUE(0,0,halves)/3,1)", "S!A1", 116.7, 1),
        ("=IFERROR(ANNUITY_DUE(99,0,halves),ANNUITY_DUE(1,0,halves))", "S!A1", 1.5, 1),
        ('="Price (net): "&ANNUITY_DUE(1,0,halves)', "S!A1", "Price (net): 1.5", 1),
        ("=C1:C3*ANNUITY_DUE(0,0,halves)", "S!A1", 175, 1),
        ("=ANNUITY_CERTAIN(ANNUITY_DUE(1,0,halves),0)", "S!A1", 1.5, 2),
        ("=amount*factor", "S!A1", 150, 1),
        ("=amount*D1", "S!A1", 175, 1),
        ('=IF(amount>0,INDEX(D1:D9,1),"")', "S!A1", 1.75, 1),
        ("=_xlfn.LET(_xlpm.x,1,_xlpm.a,ANNUITY_DUE(_xlpm.x,0,halves),_xlpm.a^2+_xlpm.x)", "S!A1", 3.25, 1),
        ("=SUMPRODUCT(C1:C3,ANNUITY_DUE(B1:B3,0,halves))", "S!A1", 775, 3),
        (Spill("=C1:C3*ANNUITY_DUE(B1:B3,0,halves)"), "S!A2", 300, 1),
        (Spill('=PURE_ENDOWMENT({20;30},0,0,{"sult";"example"})*C1:C2'), "S!A2", 200, 1),
        (Spill("=ANNUITY_DUE(B1:B3,0,halves)/SUM(ANNUITY_DUE(B1:B3,0,halves))"), "S!A3", 1 / 4.25, 4),
        (Spill("=_xlfn._xlws.SORT(ANNUITY_DUE(B1:B3,0,halves))"), "S!A3", 1.75, 3),
    ],
)
def test_the_result_is_the_whole_cell(audit, tmp_path, recalculated, formula, cell, value, sheets):
    status, _, errors = audit(formula, cell)
    assert (status, errors) == (0, "")
    path = tmp_path / "audit.xlsx"
    book = recalculated(path)
    assert book["result"] == pytest.approx(value)
    assert len(openpyxl.load_workbook(path).sheetnames) == 1 + sheets
    labels = [row[0] for row in openpyxl.load_workbook(path)["Audit"].values]
    assert book[f"Audit!B{labels.index('Check') + 1}"] == "OK"


def test_a_cell_of_a_grid_takes_its_row_and_its_column(audit, tmp_path):
    assert audit(None, "S!L2", **{"K1:L3": Cse("=ANNUITY_DUE(B1:B3,{0,0.25},halves)")})[0] == 0
    result = recalculate(tmp_path / "audit.xlsx")
    assert (result["age"], result["rate"], result["result"]) == (1, 0.25, pytest.approx(1.4))


def test_a_cell_that_is_more_than_the_call_says_so(audit, tmp_path):
    for formula, is_more in [("=ANNUITY_DUE(0,0,halves)", False), ("=amount*ANNUITY_DUE(0,0,halves)", True)]:
        audit(formula)
        assert any("more than a bare call" in text for text in texts(tmp_path / "audit.xlsx")) == is_more
    assert recalculate(tmp_path / "audit.xlsx", inputs={"input_amount": 2})["result"] == 3.5


def test_the_table_is_identified(audit, tmp_path):
    audit('=ANNUITY_DUE(100,0,"sult; multiply=0.9")')
    facts = dict(functions.call("TABLE_INFO", ["sult; multiply=0.9"]))
    assert {facts["checksum"], facts["source"], facts["options"]} <= set(texts(tmp_path / "audit.xlsx"))


@pytest.mark.parametrize("text", ["=1+1", "<r>a & b</r>", "https://example.com", "{=A1}", "@SUM(1)"])
def test_a_users_text_stays_text(audit, tmp_path, text):
    parts = text[:1], text[1:]
    assert audit("=E1&ANNUITY_DUE(1,0,halves)", E1='="{}"&"{}"'.format(*parts))[0] == 0
    assert text in texts(tmp_path / "audit.xlsx")
    assert recalculate(tmp_path / "audit.xlsx")["result"] == f"{text}1.5"


@pytest.mark.parametrize(
    ("formula", "cell", "reason"),
    [
        (5, "S!A1", "S!A1: it holds a value"),
        (None, "S!A1", "S!A1: it is empty"),
        ("=SUM(C1:C3)", "S!A1", "calls none of the add-in's functions"),
        ("=ANNUITY_STDEV(0,0,halves)", "S!A1", "ANNUITY_STDEV is not one of"),
        ("=ANNUITY_STDEV(0,0,halves)*ANNUITY_DUE(1,0,halves)", "S!A1", "ANNUITY_STDEV is not one of"),
        ("=AGE_AT(1,999)", "S!A1", "AGE_AT is not one of"),
        ("=ANNUITY_DUE(0,5,halves)", "S!A1", "#NUM! (rate 5 means 500%"),
        ("=IFERROR(ANNUITY_DUE(0,5,halves),0)", "S!A1", "gives no number here (#NUM! rate 5"),
        (Spill("=ANNUITY_DUE(B1:B4,0,halves)"), "S!A4", "an empty row"),
        ("=value_at(1)", "S!A1", "ANNUITY_DUE is called through a LAMBDA"),
        ("=OFFSET(B1,ANNUITY_DUE(2,0,halves),1)", "S!A1", "the formula around them"),
        (Cse('=SUM(ANNUITY_DUE(20+ROW(B1:B60),0,"sult"))'), "S!A1", "over 50 values of ANNUITY_DUE"),
        ("=ANNUITY_CERTAIN(1000,0.05,,,365)", "S!A1", "over 100,000 rows"),
        (1, "S!B1:B3", "is a range"),
        (1, "Other!A1", "there is no sheet Other"),
    ],
)
def test_refusals_name_the_cause_and_write_nothing(audit, tmp_path, formula, cell, reason):
    status, out, errors = audit(formula, cell)
    assert (status, out, errors.count("\n")) == (2, "", 1)
    assert reason in errors
    assert not (tmp_path / "audit.xlsx").exists()


def test_a_wrong_value_from_the_add_in_is_shown_up(audit, tmp_path, monkeypatch):
    monkeypatch.setattr(functions, "call", lambda *_: 1.76)
    status, _, errors = audit("=ANNUITY_DUE(0,0,halves)")
    assert (status, errors) == (1, "ANNUITY_DUE: the add-in gives 1.76, but the sheet gives 1.75\n")
    assert recalculate(tmp_path / "audit.xlsx")["result"] == 1.75


@pytest.mark.parametrize("command", [("audit", "S!D1"), ("freeze",)])
@pytest.mark.parametrize(("output", "reason"), [("book.xlsx", "the workbook itself"), ("b.csv", "in .xlsx")])
def test_an_output_that_would_do_harm_is_refused(run, tmp_path, command, output, reason):
    source = make_book(tmp_path / "book.xlsx", CELLS, NAMES)
    before = source.read_bytes()
    status, _, errors = run(command[0], source, *command[1:], "-o", tmp_path / output)
    assert (status, reason in errors) == (2, True)
    assert (list(tmp_path.iterdir()), source.read_bytes()) == ([source], before)
