"""Workbooks, the limits on files, and the cache."""

import math
import os
import re
import zipfile

import openpyxl
import pytest
import xlsxwriter
from openpyxl.workbook.defined_name import DefinedName

from tests.mortality.reading.samples import AGES, FEMALE, MALE, assert_reads, assert_refused, read, rows
from tests.shared import cases, table_file
from xl_actuarial.common import files
from xl_actuarial.mortality import load_table
from xl_actuarial.mortality.reading import parsed_files

pytestmark = pytest.mark.windows

HEADER = ["Age", "qx"]


def workbook(path, names=(), hidden=(), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, grid in sheets.items():
        sheet = book.create_sheet(title.replace("_", " "))
        sheet.sheet_state = "hidden" if title in hidden else "visible"
        for row in grid:
            sheet.append(row)
    for name, target in names:
        book.defined_names[name] = DefinedName(name, attr_text=target)
    book.save(path)
    return path


def edited(path, member, change):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, change(content) if name == member else content)
    return path


@pytest.fixture
def path(tmp_path):
    return tmp_path / "rates.xlsx"


def test_sheets(path):
    workbook(path, Notes=[[1, "a"], [2, "b"]], Men=[HEADER, *rows(AGES, MALE)], Women=rows(AGES, FEMALE))
    assert_reads(path, FEMALE, sheet="women")
    assert dict(read(path, sheet="Men").read_from)["sheet"] == "Men"
    assert_refused(path, "(Men, Women)", "sheet=Men")
    assert_refused(path, "Notes, Men, Women", sheet="Boys")
    assert_refused(path, "sheet Notes", "no column of whole ages", sheet="Notes")


def test_the_only_visible_table_needs_no_option(path):
    workbook(path, hidden=["Old"], Notes=[["Read me"]], New=rows(AGES, MALE), Old=rows(AGES, FEMALE))
    assert_reads(path, MALE)
    assert_reads(path, FEMALE, sheet="Old")


def test_a_file_is_known_by_its_content_and_not_by_its_declared_size(tmp_path):
    path = workbook(tmp_path / "rates.xls", Rates=rows(AGES, MALE))
    assert_reads(
        edited(path, "xl/worksheets/sheet1.xml", lambda xml: xml.replace(b"A1:B101", b"A1:B9")), MALE
    )


def test_ods(tmp_path):
    cell = '<table:table-cell office:value-type="float" office:value="{}"/>'
    body = "".join(
        f"<table:table-row>{(cell * 2).format(*row)}</table:table-row>" for row in rows(AGES, MALE)
    )
    table = f'<table:table table:name="T">{body}</table:table>'
    with zipfile.ZipFile(tmp_path / "rates.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content>{table}</office:document-content>",
        )
    assert_reads(tmp_path / "rates.ods", MALE)

    def repeated(xml):
        xml = xml.replace(b"<table:table-row>", b'<table:table-row table:number-rows-repeated="1000000">', 1)
        return xml.replace(b"office:value=", b'table:number-columns-repeated="90" office:value=', 1)

    assert_refused(edited(tmp_path / "rates.ods", "content.xml", repeated), "20,000,000 cells")


def law(formula):
    return [HEADER, *([f"=A{row - 1}+1" if row > 2 else 0, formula.format(row)] for row in range(2, 103))]


GOMPERTZ = [1 - math.exp(-0.00002 * 1.1**age) for age in AGES]


@pytest.mark.parametrize(
    "formula",
    [
        "=1-EXP(-0.00002*1.1^A{0})",
        "=MIN(1, IF(A{0}>=0, 1-exp(-level*POWER('My inputs'!$B$1,A{0})), 0))",
        "=1-EXP(-VLOOKUP(\"b\",'My inputs'!A1:B2,2,FALSE)*1.1^(ROW()-2))",
    ],
)
def test_plain_formulas_with_no_stored_value_are_calculated(path, formula):
    names = [("Level", "'My inputs'!$B$2")]
    workbook(path, names, Rates=law(formula), My_inputs=[["c", 1.1], ["b", "=2/100000"]])
    assert read(path).ultimate == pytest.approx(GOMPERTZ, rel=1e-10)


def test_zeros_that_a_library_stored_for_every_formula_are_not_trusted(path):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(law("=1-EXP(-0.00002*1.1^A{0})")):
            sheet.write_row(number, 0, row)
    assert read(path).ultimate == pytest.approx(GOMPERTZ, rel=1e-10)


@pytest.mark.parametrize(
    ("formula", "rate"),
    [
        ("=INT(0.29*100)/100", 0.29),
        ("=IF(0.1+0.2=0.3,0.2,0.4)", 0.2),
        ("=SUMPRODUCT(ROW(A1:A4))/100", 0.1),
        ("=IFERROR(0^0,0.25)", 0.25),
        ("=SUM(INDEX($A$2:$A$6,0,1))/100", 0.1),
    ],
)
def test_formulas_with_no_stored_value_give_what_recalc_gives(path, formula, rate):
    assert set(read(workbook(path, Rates=law(formula))).ultimate) == {rate}


@pytest.mark.parametrize(
    "formula",
    [
        "=IFERROR(MYSTERY(),0.5)",
        "=B{0}",
        "=[1]S!A1",
        "=(1",
        "=RAND()",
        "=IFERROR(RANDBETWEEN(1,2)/10,0.5)",
        "=1/YEAR(TODAY())",
        "=1/NOW()",
        '=DEATH_PROB(A{0},1,"example")',
    ],
)
def test_other_formulas_with_no_stored_value_are_refused(path, formula):
    assert_refused(workbook(path, Rates=law(formula)), "cell B2 ", "no stored value", "recalc")


def test_a_formula_that_gives_an_error_is_refused_by_it(path):
    assert_refused(workbook(path, Rates=law("=1/0")), "cell B2 ", "#DIV/0!")


def test_a_formula_that_rests_on_a_refused_one_is_refused(path):
    workbook(path, Rates=law("=MAX(0.1,Other!A1:A2)"), Other=[["=RAND()"]])
    assert_refused(path, "cell B2 ", "no stored value")


def test_refused_formulas_that_the_table_does_not_read_do_no_harm(path):
    rates = law("=1-EXP(-0.00002*1.1^A{0})")
    rates[0] = [*rates[0], None, None, "=NOW()"]
    workbook(path, Rates=rates, Other=[["=MYSTERY()", "=(1", "=C1"]])
    assert read(path).ultimate == pytest.approx(GOMPERTZ, rel=1e-10)


def test_damaged_files(path):
    whole = workbook(path, Rates=rows(AGES, MALE)).read_bytes()
    assert_refused(edited(path, "xl/worksheets/sheet1.xml", lambda xml: xml[:2000]), "damaged")
    for content, phrase in [
        (whole[:3000], "damaged"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "damaged"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password"),
    ]:
        path.write_bytes(content)
        assert_refused(path, phrase)


def test_limits(path, monkeypatch):
    entity = b'<!DOCTYPE a [<!ENTITY e "x">]>'
    assert_refused(
        edited(workbook(path, A=rows(AGES, MALE)), "xl/workbook.xml", lambda xml: entity + xml), "entities"
    )
    monkeypatch.setattr(files, "MAX_UNPACKED_BYTES", 10_000)
    assert_refused(workbook(path, B=rows(AGES, MALE)), "unpacks")
    os.truncate(path, 50_000_001)
    assert_refused(path, "50 MB")


def test_a_file_is_parsed_once_until_it_changes(tmp_path, monkeypatch):
    parsed = []
    monkeypatch.setattr(
        parsed_files,
        "find_series",
        lambda sheet, find=parsed_files.find_series: parsed.append(1) or find(sheet),
    )
    path = tmp_path / "cached.csv"
    path.write_text("age,m,f\n60,0.1,0.3\n61,0.2,0.4\n")
    assert_reads(path, [0.1, 0.2], 60, column="m")
    assert_reads(path, [0.3, 0.4], 60, column="f")
    assert len(parsed) == 1
    before = path.stat()
    path.write_text("age,m,f\n60,0.1,0.3\n61,0.5,0.4\n")
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert_reads(path, [0.1, 0.5], 60, column="m")


@pytest.mark.published
@pytest.mark.slow
def test_published_files():
    checked = 0
    for case in cases("files"):
        call = re.fullmatch(r'=(DEATH|SURVIVAL)_PROB\((\d+),(\d+),"(.*)"\)', case["formula"])
        if call and not case["expected"].startswith("#"):
            table = load_table(call[4])
            survival = math.prod(1 - table.rates[int(call[2]) - table.first_age, : int(call[3])])
            value = survival if call[1] == "SURVIVAL" else 1 - survival
            assert value == pytest.approx(float(case["expected"]), abs=float(case["tolerance"])), call[4]
            checked += 1
    assert checked > 20


@pytest.mark.published
def test_a_published_select_table_by_attained_age():
    found = read(table_file("cmi_92series.xls"), sheet="AM92")
    assert found.select[57 - found.select_first_age].tolist() == [0.004171, 0.00618]
