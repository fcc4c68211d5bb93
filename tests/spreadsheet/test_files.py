"""Reading files as different programs write them, and writing them back with nothing lost."""

import os
import re
import shutil
import zipfile
from contextlib import closing
from datetime import date

import numpy as np
import openpyxl
import pytest

from tests.shared import table_file
from tests.spreadsheet.books import SHEET, Spill, calculated, make_book, parts_of, raw_book, rewrite
from xl_actuarial.common import files
from xl_actuarial.common.errors import ActuarialError, CellError
from xl_actuarial.spreadsheet.xlsx import book
from xl_actuarial.workbook import recalculate

pytestmark = pytest.mark.windows


def stored(path, sheet="S"):
    cells = openpyxl.load_workbook(path, data_only=True)[sheet].iter_rows()
    return {cell.coordinate: cell.value for row in cells for cell in row if cell.value is not None}


@pytest.mark.published
def test_a_workbook_saved_by_excel_comes_back_with_excels_values(tmp_path):
    original = table_file("wb_CommutationFuncs.xlsx")
    wiped = shutil.copyfile(original, tmp_path / "wiped.xlsx")
    sheets = [name for name in parts_of(wiped) if re.fullmatch(r"xl/worksheets/sheet\d.xml", name)]
    rewrite(wiped, dict.fromkeys(sheets, lambda xml: re.sub(r"(</f>|<f [^>]*/>)<v>[^<]*</v>", r"\1", xml)))
    assert len(recalculate(wiped, wiped).stale) == 5217
    for name in openpyxl.load_workbook(original).sheetnames:
        assert stored(wiped, name) == {
            place: value if isinstance(value, str) else pytest.approx(value, rel=1e-13, abs=0)
            for place, value in stored(original, name).items()
        }


def test_only_stored_values_change(tmp_path):
    def decorate(workbook, sheet):
        sheet.write("B1", "=A1*2", workbook.add_format({"bold": True}))
        sheet.write_comment("A1", "checked")
        sheet.data_validation("A1", {"validate": "integer", "criteria": ">", "value": 0})
        sheet.conditional_format("B1", {"type": "data_bar"})
        sheet.insert_textbox("D2", "a note")

    path = make_book(tmp_path / "book.xlsm", {"A1": 21}, extend=decorate)
    rewrite(path, {"xl/vbaProject.bin": bytes(range(256)), "xl/media/image1.png": b"\x89PNG"})
    recalculate(path, tmp_path / "out.xlsm")
    before = parts_of(path)
    assert parts_of(tmp_path / "out.xlsm") == before | {SHEET: before[SHEET].replace(b"<v>0<", b"<v>42<")}


def test_every_kind_of_value_is_stored(tmp_path):
    formulas = ["=1/3", '=" <a> & _x0041_"&CHAR(13)', "=1>0", "=1/0", "=1E+300", '=""']
    path = make_book(tmp_path / "book.xlsx", {"A1": formulas})
    assert len(recalculate(path, path).stale) == 6
    assert recalculate(path).stale == {}
    values = stored(path)
    assert [values[f"A{row}"] for row in (1, 3, 4, 5)] == [1 / 3, True, "#DIV/0!", 1e300]


def test_a_spill_is_stored_at_its_new_size(tmp_path):
    cells = {"A1": 0, "B1:B3": Spill("=_xlfn.SEQUENCE(A1,1,10)"), "C3": "beside", "A9": "below"}
    path = make_book(tmp_path / "book.xlsx", cells)
    for size in (12, 2):
        recalculate(path, path, {"S!A1": size})
        spilled = {f"B{row + 1}": 10 + row for row in range(size)}
        assert stored(path) == {"A1": size, "C3": "beside", "A9": "below"} | spilled
        assert openpyxl.load_workbook(path)["S"]["B1"].value.ref == f"B1:B{size}"
        with closing(openpyxl.load_workbook(path, read_only=True)) as streamed:
            assert streamed["S"].max_row == 12


def test_charts_get_fresh_values(tmp_path):
    def add_chart(workbook, sheet):
        chart = workbook.add_chart({"type": "line"})
        chart.add_series({"name": "=S!$D$1", "categories": "=S!$A$1:$A$3", "values": "=S!$B$1:$B$3"})
        chart.add_series({"values": "=(S!$B$1:$B$1,S!$B$3:$B$3)"})
        sheet.insert_chart("F1", chart)

    cells = {"A1": ["x", "y", "z"], "B1": ["=C1", '=""', "=C1*2"], "D1": '="a<"&C1'}
    path = make_book(tmp_path / "book.xlsx", cells, extend=add_chart)
    recalculate(path, path, {"S!C1": 1.5})
    points = re.findall(r'<c:pt idx="(\d)"><c:v>([^<]*)', parts_of(path)["xl/charts/chart1.xml"].decode())
    assert " ".join(map("=".join, points)) == "0=a&lt;1.5 0=x 1=y 2=z 0=1.5 2=3 0=1.5 1=3"


def test_an_input_may_replace_the_cell_that_holds_a_shared_formula(tmp_path):
    rows = (
        '<row r="1"><c r="A1"><f t="shared" ref="A1:A2" si="0">B1+1</f></c></row>'
        '<row r="2"><c r="A2"><f t="shared" si="0"/></c><c r="B2"><v>5</v></c></row>'
    )
    chain = '<Relationship Id="rId9" Type="x/calcChain" Target="calcChain.xml"/></Relationships>'
    path = rewrite(
        raw_book(tmp_path / "book.xlsx", rows),
        {
            "xl/calcChain.xml": b"<a/>",
            "xl/_rels/workbook.xml.rels": lambda xml: xml.replace("</Relationships>", chain),
        },
    )
    recalculate(path, path, {"S!A1": "=1+1"})
    sheet = openpyxl.load_workbook(path)["S"]
    assert [(cell.value, cell.data_type) for cell in sheet["A"]] == [("=1+1", "s"), ("=B2+1", "f")]
    assert not any(b"calcChain" in name.encode() + content for name, content in parts_of(path).items())


def test_inputs_from_python(tmp_path):
    path = make_book(tmp_path / "b.xlsx", {"A1": [1, 2], "C1": "=SUM(A:A)"}, {"pair": "=S!$A$1:$A$2"})
    inputs = {"pair": np.array([10, 20]), "S!A3": np.float32(0.5), "S!B1": np.datetime64("1900-03-01")}
    assert recalculate(path, inputs=inputs)["S!B1:C1"] == [[61, 30.5]]


@pytest.mark.parametrize(
    ("inputs", "reason"),
    [
        ({"pair": 1}, "2 by 1 cells"),
        ({"S!A1": float("nan")}, "finite number"),
        ({"S!A1": date(1850, 1, 1)}, "from 1900"),
        ({"S!C2": 1}, "array formula in S!C1"),
        ({"S!E1": "x"}, "header of the table"),
        ({"pairs": 1}, "did you mean pair"),
        ({"Z!A1": 1}, "no sheet Z"),
        ({"fixed": 1}, "does not refer to cells"),
    ],
)
def test_inputs_that_are_refused(tmp_path, inputs, reason):
    names = {"pair": "=S!$A$1:$A$2", "fixed": "=5"}
    cells = {"C1:C2": Spill("={1;2}")}
    path = make_book(tmp_path / "b.xlsx", cells, names, extend=lambda _, sheet: sheet.add_table("E1:E2"))
    with pytest.raises(ActuarialError, match=reason):
        recalculate(path, inputs=inputs)


def with_prefix(xml):
    return re.sub(r"<(/?)(?=\w+[ />])", r"<\1x:", xml).replace("xmlns=", "xmlns:x=")


@pytest.mark.parametrize(
    "change",
    [
        with_prefix,
        lambda xml: xml.replace('"', "'"),
        lambda xml: re.sub(r' r="\w+"', "", xml),
        lambda xml: re.sub(r'<c (r="\w+")([^>]*)', r"<c\2 \1", xml),
        lambda xml: xml.replace("><", ">\r\n  <").replace("<row", "<!-- <row r='9'/> --><row"),
        lambda xml: xml.replace("A1&amp;B1", "<![CDATA[A1&B1]]>"),
        lambda xml: xml.replace("UTF-8", "UTF-16").encode("utf-16"),
        lambda xml: xml.replace(
            't="s"><v>0</v>', 't="inlineStr"><is><r><t>&#233;</t></r><rPh sb="0" eb="1"><t>x</t></rPh></is>'
        ),
        lambda xml: xml.replace('"A1"><v>61</v>', '"A1" t="d"><v>1900-03-01T00:00:00Z</v>'),
    ],
)
def test_other_writers_xml(tmp_path, change):
    path = rewrite(make_book(tmp_path / "b.xlsx", {"A1": 61, "B1": "é", "A2": "=A1&B1"}), {SHEET: change})
    assert recalculate(path, path, {"S!C1": 1})["S!A2"] == "61é"
    assert (stored(path)["A2"], stored(path)["C1"]) == ("61é", 1)


def test_rows_that_only_their_cells_number(tmp_path):
    rows = '<row><c r="A3"><v>1</v></c></row><row><c><f>A3+1</f></c></row>'
    assert recalculate(raw_book(tmp_path / "book.xlsx", rows))["S!A4"] == 2


def test_a_workbook_written_by_openpyxl(tmp_path):
    workbook = openpyxl.Workbook()
    workbook.active.title = "Bob's rates"
    workbook.active.append([date(2026, 1, 2), "=DAY('Bob''s rates'!A1)", "=sum(b1, #N/A)"])
    workbook.create_chartsheet("Chart", 0)
    workbook.save(tmp_path / "book.xlsx")
    assert recalculate(tmp_path / "book.xlsx")["Bob's rates!B1:C1"] == [[2, CellError("#N/A")]]


ENTITY = '<!DOCTYPE a [<!ENTITY x "y">]><worksheet'
OLD_FORMAT = b"\xd0\xcf\x11\xe0" + bytes(100)


@pytest.mark.parametrize(
    ("spoil", "reason"),
    [
        (lambda path: path.unlink(), "does not exist"),
        (lambda path: path.write_bytes(b""), "not an xlsx"),
        (lambda path: path.write_text("age,qx"), "not an xlsx"),
        (lambda path: rewrite(path, {"_rels/.rels": None}), "not an xlsx"),
        (lambda path: path.write_bytes(path.read_bytes()[:3000]), "truncated"),
        (lambda path: path.write_bytes(OLD_FORMAT), "old .xls format"),
        (lambda path: path.write_bytes(OLD_FORMAT + "EncryptedPackage".encode("utf-16-le")), "encrypted"),
        (lambda path: rewrite(path, {SHEET: None}), "sheet1.xml is missing"),
        (lambda path: rewrite(path, {SHEET: lambda xml: xml[:-30]}), "damaged"),
        (lambda path: rewrite(path, {SHEET: lambda xml: xml.replace("<v>1<", "<v>one<")}), "damaged"),
        (lambda path: rewrite(path, {SHEET: lambda xml: xml.replace("<worksheet", ENTITY)}), "entities"),
    ],
)
def test_a_bad_file_gets_a_reason(tmp_path, spoil, reason):
    path = make_book(tmp_path / "book.xlsx", {"A1": 1})
    spoil(path)
    with pytest.raises(ActuarialError, match=reason):
        recalculate(path)


def test_size_limits(tmp_path, monkeypatch):
    monkeypatch.setattr(book, "MAX_HELD_CELLS", 2_000_000)
    with pytest.raises(ActuarialError, match="limit of 2,000,000 cells"):
        calculated(tmp_path, {f"{column}1000000": 1 for column in "ABC"})
    monkeypatch.setattr(files, "MAX_UNPACKED_BYTES", 1_000_000)
    with zipfile.ZipFile(tmp_path / "book.xlsx", "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("filler", bytes(2_000_000))
    with pytest.raises(ActuarialError, match="unpacks to over"):
        recalculate(tmp_path / "book.xlsx")


def test_a_full_disk_leaves_the_old_file(tmp_path, monkeypatch):
    def fail(_):
        raise OSError(28, "No space left on device")

    path = make_book(tmp_path / "book.xlsx", {"A1": "=1+1"})
    before = path.read_bytes()
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(ActuarialError, match="No space left"):
        recalculate(path, path)
    assert (list(tmp_path.iterdir()), path.read_bytes()) == ([path], before)


def test_the_output_keeps_the_kind_of_file(tmp_path):
    with pytest.raises(ActuarialError, match=r"end its name in \.xlsm"):
        recalculate(make_book(tmp_path / "book.xlsm", {}), tmp_path / "out.xlsx")
