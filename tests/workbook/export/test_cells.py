"""What `export` does with a workbook's cells and names, what it refuses, and the file that it writes."""

import openpyxl
import pytest
from openxml_audit import OpenXmlValidator

from tests.spreadsheet.books import SHEET, Cse, Spill, make_book, parts_of, raw_book
from tests.workbook.export.judges import JUDGES, agrees
from xl_actuarial import recalculate
from xl_actuarial.common.errors import CellError
from xl_actuarial.spreadsheet.xlsx.editing.cell_marks import SHADE
from xl_actuarial.workbook.lambdas import library
from xl_actuarial.workbook.lambdas.definitions import Definition

CALL = '=ANNUITY_DUE(A1,5%,"sult")'


@pytest.fixture
def export(run, tmp_path):
    def export(source, *options):
        source = make_book(tmp_path / "in.xlsx", source) if isinstance(source, dict) else source
        before = source.read_bytes()
        status, output, errors = run("export", source, "-o", tmp_path / "out.xlsx", *options)
        assert source.read_bytes() == before
        assert (tmp_path / "out.xlsx").exists() == (status != 2)
        return status, output + errors, tmp_path / "out.xlsx"

    return export


def schema_errors(path):
    return [str(error) for error in OpenXmlValidator().validate(path).errors]


@pytest.mark.parametrize("kind", JUDGES)
def test_ranges_and_lists_follow_their_inputs(kind, export, tmp_path):
    cells = {
        "A1": [60, 61, 62, 63],
        "B1": ["sult", "ssm", "sult", "sult"],
        "C1": [1, 5, 10],
        "D1": [0.02, 0.03, 0.04],
        "F1": Spill("=ANNUITY_DUE(A1:A4,YIELD_CURVE(C1:C4,D1:D4),B1:B4)"),
        "G1": Spill('=SURVIVAL_PROB(A1:A2,{1,2},"sult")'),
        "I1": ['=EXPECTED_PV(A1,rate,"sult",C1:C4,D1:D4)', '=EXPECTED_PV(A1,rate,"ssm",C1:C3,D1:D3,"death")'],
        "K1": Spill("=COMMUTATION_TABLE(rate,B2,A1)"),
        "K200": Spill("=COMMUTATION_TABLE(YIELD_CURVE(C1:C4,D1:D4),B1)"),
        "I3": ['=AGE_AT("1960-02-29",46081)', "=INDEX(TABLE_INFO(B2),4,2)"],
    }
    source = make_book(tmp_path / "a.xlsx", cells, {"rate": "=S!$D$1"})
    judge = kind(export(source)[2].read_bytes(), tmp_path)
    changes = {
        "S!A1": 45.5,
        "S!A3": None,
        "S!B3": None,
        "S!A4": 200,
        "S!C4": 30,
        "S!D4": 0.05,
        "S!B2": "SULT",
    }
    for name, value in changes.items():
        judge[name] = value
    judge.calculate()
    expected = recalculate(source, inputs=changes)
    assert (expected["S!F3"], expected["S!F4"]) == ("", CellError("#NUM!"))
    blocks = [f"{column}{row}" for column in "KLMNOPQRST" for row in (1, 2, 40, 87, 88, 201, 250, 311)]
    for name in [*blocks, "F1", "F2", "F3", "F4", "G1", "H1", "G2", "H2", "I1", "I2", "I3", "I4"]:
        assert agrees(judge[f"S!{name}"], expected[f"S!{name}"]), name


@pytest.mark.windows
def test_calls_stay_live_wherever_they_stand(export, tmp_path):
    def members(_, sheet):
        columns = [{"header": "age"}, {"header": "value", "formula": '=ANNUITY_DUE([@age],5%,"sult")'}]
        sheet.add_table("H1:I3", {"data": [[50], [55]], "columns": columns, "name": "Members"})

    cells = {
        "A1": [60, 70],
        "B1": [CALL, '=A1:A2*ANNUITY_DUE(A1,5%,"sult")', "=factor", "=mine(A1)", '="ANNUITY_DUE("&A1'],
        "C1:C2": Cse('=ANNUITY_DUE(A1:A2,5%,"sult")'),
        "D1": "=SUM(Members[value])",
    }
    names = {
        "factor": CALL.replace("A1", "S!$A$1"),
        "mine": '=_xlfn.LAMBDA(_xlpm.x,LIFE_EXPECTANCY(_xlpm.x,"ilt"))',
    }
    source = make_book(tmp_path / "a.xlsx", cells, names, members)
    status, message, copy = export(source)
    assert (status, message) == (0, f"Wrote {copy}, with 7 live formulas and 2 tables.\n")
    changes = {"S!A1": 41, "S!A2": 82.5, "S!H2": 30}
    found, expected = (recalculate(path, inputs=changes) for path in (copy, source))
    for name in ["B1", "B2", "B3", "B4", "B5", "C1", "C2", "D1"]:
        assert agrees(found[f"S!{name}"], expected[f"S!{name}"]), name
    parts = parts_of(copy)
    assert b'cm="1"><f t="array" ref="B1">XA_ANNUITY_DUE(' in parts[SHEET]
    assert b"<f>A1:A2*XA_ANNUITY_DUE(" in parts[SHEET]  # which stands for the cell in its row
    assert b">XA_ANNUITY_DUE(" in parts["xl/tables/table1.xml"]
    assert b"XA_NET_PREMIUM" not in parts["xl/workbook.xml"]
    assert not recalculate(copy).stale
    assert schema_errors(copy) == schema_errors(source)


def test_a_shared_formula_with_the_addins_path(export, tmp_path):
    call = "'C:\\x\\xl_actuarial.xlam'!annuity_due(A1,0.05,\"sult\")"
    rows = (
        f'<row r="1"><c r="A1"><v>60</v></c><c r="B1"><f t="shared" ref="B1:B2" si="0">{call}</f></c></row>'
        '<row r="2"><c r="A2"><v>70</v></c><c r="B2"><f t="shared" si="0"/></c></row>'
    )
    copy = export(raw_book(tmp_path / "a.xlsx", rows, Notes={"A1": "text"}), "--all")[2]
    assert recalculate(copy, inputs={"S!A2": 65})["S!B2"] == pytest.approx(
        13.5498, abs=5e-5
    )  # the SULT's ä65
    assert b"XA_NET_PREMIUM" in parts_of(copy)["xl/workbook.xml"]
    assert not schema_errors(copy)


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ({"B1": '=ANNUITY_STDEV(A1,5%,"sult")'}, "the library lacks ANNUITY_STDEV"),
        ({"B1": '=LIFE_ANNUITY(A1,5%,"sult",,,"continuous",,,,"balducci")'}, "it gives #N/A where"),
        ({"B1": '=ANNUITY_DUE(A1,5%,{"age","lx";60,100;61,50;62,0})'}, "reads a block of cells strictly"),
        ({"B1": '=LIFE_ANNUITY(A1,5%,"sult","guarantee="&A1/10)'}, "names of its arguments are calculated"),
        ({"B1": '=IF(A1=60,1,LIFE_ANNUITY(A1,5%,"sult",,,"continuous",,,,"balducci"))'}, "once inputs move"),
    ],
)
def test_what_cannot_stay_live_is_refused_or_frozen_and_marked(export, cells, cause):
    cells = {"A1": 60, "C1": '=TERM_ANNUITY(A1,B1,5%,"sult")', "D1": "=RAND()", **cells}
    status, message, _ = export(cells)
    assert status == 2
    assert "S!B1 cannot stay live" in message and cause in message and "C1" not in message
    status, message, copy = export(cells, "--freeze-rest")
    assert status == 0
    assert "S!B1: not live" in message
    book = openpyxl.load_workbook(copy)
    assert book["S"]["B1"].fill.fgColor.rgb == SHADE
    assert not recalculate(copy).stale
    assert recalculate(copy, inputs={"S!A1": 61})["S!B1"] == CellError("#N/A")
    assert book["S"]["C1"].value.text.startswith("=XA_TERM_ANNUITY(")
    listed = [row[1] for row in book["Exported tables"].iter_rows() if row[0].value == "S!B1"]
    assert [(cell.value, cell.data_type) for cell in listed] == [(cells["B1"], "s")]


def test_a_call_on_a_whole_column_is_refused_with_its_cure(export):
    status, message, _ = export({"A1": [90, 91], "B1": '=SUM(ANNUITY_DUE(A:A,5%,"sult"))'})
    assert status == 2
    assert "at most 100,000 cells: pass only the rows in use" in message


def test_a_frozen_spill_keeps_its_readers_and_a_valid_file(export):
    cells = {
        "A1": 60,
        "B1": Spill('=ANNUITY_CASHFLOWS(60,5%,"sult",4)'),
        "A9": "=ROWS(_xlfn.ANCHORARRAY(B1))",
    }
    copy = export(cells | {"A10": CALL, "A11": "text"}, "--freeze-rest")[2]
    assert recalculate(copy)["S!A9"] == 5  # the header, and four payments
    assert not schema_errors(copy)


def test_a_frozen_cells_table_is_not_carried_nor_warned_of(export):
    cells = {"A1": 60, "B1": Spill('=ANNUITY_STDEV(A1,5%,"ilt; shift="&A1-59)'), "C1": CALL}
    status, message, _ = export(cells, "--freeze-rest")
    assert (status, "1 live formula and 1 table" in message, "text is built" in message) == (0, True, False)


def test_the_proof_catches_a_library_that_is_slightly_wrong(export, monkeypatch):
    wrong = Definition(
        "XA.Amount", "d", "LAMBDA(years, growth, increase, 1 + 1E-8 + 0 * years * growth * increase)"
    )
    monkeypatch.setitem(library.library(), wrong.name, wrong)
    status, message, _ = export({"A1": 60, "B1": CALL})
    assert (status, "S!B1 cannot stay live: it gives 14.90407444" in message) == (2, True)


def test_errors_are_kept_and_reported(export):
    status, message, copy = export({"A1": 60, "B1": '=ANNUITY_DUE(A1,5,"sult")'})
    assert (status, "rate 5 means 500%" in message) == (1, True)
    assert recalculate(copy, inputs={"S!A1": 61})["S!B1"] == CellError("#NUM!")


def test_an_unsupported_cell_may_keep_its_value(export, tmp_path):
    rows = '<row r="1"><c r="A1"><f>VENDOR.AGE()</f><v>65</v></c>' + f'<c r="B1"><f>{CALL[1:]}</f></c></row>'
    source = raw_book(tmp_path / "a.xlsx", rows)
    assert export(source)[0] == 2
    status, message, copy = export(source, "--keep-unsupported")
    assert (status, "S!A1" in message) == (0, True)
    assert recalculate(copy, inputs={"S!A1": 65})["S!B1"] == pytest.approx(13.5498, abs=5e-5)


def test_bad_calls_write_nothing(export, run, tmp_path):
    assert "no_such" in export({"A1": 60, "B1": CALL}, "--table", "no_such")[1]
    copy = export({"A1": 60, "B1": CALL})[2]
    before = copy.read_bytes()
    assert "is the workbook itself" in run("export", copy, "-o", copy)[2]
    assert "as an export does" in run("export", copy, "-o", tmp_path / "again.xlsx")[2]
    assert copy.read_bytes() == before
