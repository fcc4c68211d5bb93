"""`freeze`: what becomes a value, what stays, and that the copy is a sound package."""

import posixpath
import re
from xml.etree import ElementTree

import openpyxl
import pytest

from tests.spreadsheet.books import SHEET, Cse, Spill, make_book, parts_of, raw_book, rewrite
from xl_actuarial.common.files import shipped_folder
from xl_actuarial.mortality import load_table
from xl_actuarial.version import __version__
from xl_actuarial.workbook import recalculate

pytestmark = pytest.mark.windows

WORKBOOK, LINKS, TYPES = "xl/workbook.xml", "xl/_rels/workbook.xml.rels", "[Content_Types].xml"
OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
TEMPLATES = sorted(path.stem for path in shipped_folder("workbooks").glob("*.xlsx"))
# At 0%, an annuity-certain is worth its term.
SPILL = {"A1": [1, 2, 3], "B1": Spill("=ANNUITY_CERTAIN(A1:A3,0)")}


def assert_sound(path):
    """What Excel checks before it opens a file without repair, as far as the file format says."""
    parts = parts_of(path)
    roots = {
        name: ElementTree.fromstring(xml) for name, xml in parts.items() if name.endswith((".xml", ".rels"))
    }
    declared = [each.get("PartName")[1:] for each in roots[TYPES].iterfind("{*}Override")]
    assert len(set(declared)) == len(declared)
    assert set(declared) <= set(parts)
    for name in filter(lambda name: name.endswith(".rels"), parts):
        assert len({link.get("Id") for link in roots[name]}) == len(roots[name])
        for link in roots[name]:
            target = posixpath.normpath(
                posixpath.join("/", posixpath.dirname(name), "..", link.get("Target"))
            )
            assert link.get("TargetMode") == "External" or target[1:] in parts
    used = {value for each in roots[WORKBOOK].iter() for key, value in each.items() if key.endswith("}id")}
    assert used <= {link.get("Id") for link in roots[LINKS]}
    assert all(
        len(each) for each in roots[WORKBOOK] if each.tag.endswith(("definedNames", "externalReferences"))
    )
    tabs = roots[WORKBOOK].find("{*}sheets")
    assert (
        len({tab.get("sheetId") for tab in tabs})
        == len({tab.get("name").lower() for tab in tabs})
        == len(tabs)
    )
    for name in filter(lambda name: "worksheets/sheet" in name and name.endswith(".xml"), parts):
        assert name in declared
        assert all(cell.find("{*}f") is not None for cell in roots[name].iterfind(".//{*}c[@cm]"))
        shared = roots[name].findall(".//{*}f[@t='shared']")
        assert {each.get("si") for each in shared} == {each.get("si") for each in shared if each.text}


@pytest.fixture
def freeze(run, tmp_path):
    def freeze(source, status=0):
        copy = tmp_path / f"frozen-{source.stem}{source.suffix}"
        outcome = run("freeze", source, "-o", copy)
        assert outcome[0] == status, outcome
        assert_sound(copy)
        return copy

    return freeze


def contents(path, sheet="S"):
    cells = (cell for row in openpyxl.load_workbook(path)[sheet].iter_rows() for cell in row)
    return {
        cell.coordinate: getattr(cell.value, "text", cell.value) for cell in cells if cell.value is not None
    }


def listing(path, title="Frozen formulas"):
    rows = list(openpyxl.load_workbook(path)[title].iter_rows())
    assert all(cell.data_type != "f" for row in rows for cell in row)
    return {row[0].value: [cell.value for cell in row[1:] if cell.value] for row in rows}


def with_links(path, *files):
    """Links to other files, as Excel stores them: [1] is the first."""
    numbers = range(1, len(files) + 1)
    references = "".join(f'<externalReference r:id="link{n}"/>' for n in numbers)
    link = '<Relationship Id="link{0}" Type="{1}/externalLink" Target="externalLinks/externalLink{0}.xml"/>'
    override = '<Override PartName="/xl/externalLinks/externalLink{}.xml" ContentType="application/xml"/>'
    changes = {
        WORKBOOK: lambda xml: xml.replace(
            "</sheets>", f"</sheets><externalReferences>{references}</externalReferences>"
        ),
        LINKS: lambda xml: xml.replace("</Rel", "".join(link.format(n, OFFICE) for n in numbers) + "</Rel"),
        TYPES: lambda xml: xml.replace("</Types>", "".join(map(override.format, numbers)) + "</Types>"),
    }
    for n, file in zip(numbers, files, strict=True):
        changes[f"xl/externalLinks/externalLink{n}.xml"] = (
            f'<externalLink xmlns="{MAIN}"><externalBook xmlns:r="{OFFICE}" r:id="rId1"/></externalLink>'
        )
        changes[f"xl/externalLinks/_rels/externalLink{n}.xml.rels"] = (
            '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">'
            f'<Relationship Id="rId1" Type="{OFFICE}/externalLinkPath" Target="{file}" '
            'TargetMode="External"/></Relationships>'
        )
    return rewrite(path, changes)


def test_calls_in_any_spelling_become_fresh_values_and_other_formulas_stay(freeze, tmp_path):
    prefixes = ["", "_xludf.", "_xll.", "[1]!", "'C:\\Add-ins\\xl_actuarial.xlam'!"]
    calls = [f"=2*{prefix}annuity_certain(B1, 0)" for prefix in prefixes]
    others = {"C1": "=SUM(A1:A5)", "C2": '="ANNUITY_CERTAIN("&B1'}
    source = with_links(make_book(tmp_path / "a.xlsx", {"A1": calls, "B1": 3, **others}), "renamed.xlam")
    copy = freeze(source)
    assert contents(copy) == {**{f"A{row}": 6 for row in range(1, 6)}, "B1": 3, **others}
    assert (recalculate(copy)["S!C1"], recalculate(copy).stale) == (30, {})
    assert listing(copy)["S!A4"] == ["=2*ANNUITY_CERTAIN(B1, 0)"]
    assert not any(b"xternal" in name.encode() + xml for name, xml in parts_of(copy).items())


def test_other_links_keep_their_meaning(freeze, tmp_path):
    names = {"old": "='[2]Last year'!$A$1", "label": '="[2]Sheet!A1"'}
    source = make_book(tmp_path / "a.xlsx", {"A1": "=[1]!ANNUITY_CERTAIN(1,0)"}, names)
    copy = freeze(with_links(source, "xl_actuarial.xlam", "old.xlsx"))
    book = openpyxl.load_workbook(copy)
    assert [link.file_link.Target for link in book._external_links] == ["old.xlsx"]
    assert [book.defined_names[name].attr_text for name in names] == ["'[1]Last year'!$A$1", '"[2]Sheet!A1"']


def test_spills_become_values_and_references_to_them_ranges(freeze, tmp_path, calc):
    def validate(_, sheet):
        sheet.data_validation("G1", {"validate": "list", "source": "=_xlfn.ANCHORARRAY(B1)"})

    cells = {
        **SPILL,
        "C1": Spill("=_xlfn.ANCHORARRAY(B1)*2"),
        "D1": [
            "=SUM(_xlfn.ANCHORARRAY(C1))",
            "=SUM(S!B1#)",
            "=SUM(factors)",
            "=SUM(_xlfn.ANCHORARRAY(first))",
        ],
        "E1:E2": Cse("=ANNUITY_CERTAIN(A1:A2,0)"),
    }
    names = {"factors": "=_xlfn.ANCHORARRAY(S!$B$1)", "first": "=S!$B$1"}
    copy = freeze(make_book(tmp_path / "a.xlsx", cells, names, validate))
    found = contents(copy)
    assert [found[cell] for cell in ("B1", "B2", "B3", "E1", "E2")] == [1, 2, 3, 1, 2]
    assert [found[cell] for cell in ("C1", "D1", "D2")] == [
        "=$B$1:$B$3*2",
        cells["D1"][0],
        "=SUM(S!$B$1:$B$3)",
    ]
    assert recalculate(copy)["S!D1:D4"] == [[12], [6], [6], [6]]
    assert calc.recalculate(copy)["S!D2:D4"] == [[6], [6], [6]]
    assert b"<formula1>$B$1:$B$3</formula1>" in parts_of(copy)[SHEET]
    assert listing(copy)["S!B1:B3"] == [SPILL["B1"]]


def test_shared_formulas_and_the_calculation_chain(freeze, tmp_path):
    rows = (
        '<row r="1"><c r="A1"><f t="shared" si="0" ref="A1:A2">ANNUITY_CERTAIN(ROW(),0)</f></c>'
        '<c r="B1"><f t="shared" si="1" ref="B1:B2">A1*2</f></c></row>'
        '<row r="2"><c r="A2"><f t="shared" si="0"/></c><c r="B2"><f t="shared" si="1"/></c></row>'
    )
    chain = f'<Relationship Id="chain" Type="{OFFICE}/calcChain" Target="calcChain.xml"/></Rel'
    changes = {
        "xl/calcChain.xml": f'<calcChain xmlns="{MAIN}"><c r="A1" i="1"/><c r="B1"/></calcChain>',
        LINKS: lambda xml: xml.replace("</Rel", chain),
    }
    copy = freeze(rewrite(raw_book(tmp_path / "a.xlsx", rows), changes))
    assert (contents(copy)["A2"], contents(copy)["B1"], recalculate(copy)["S!B2"]) == (2, "=A1*2", 4)
    assert "xl/calcChain.xml" not in parts_of(copy)


def test_a_tables_calculated_column_no_longer_calls(freeze, tmp_path):
    def add_table(_, sheet):
        columns = [
            {"header": "n"},
            {
                "header": "a",
                "formula": "=ANNUITY_CERTAIN(Table1[@[n]],0)",
                "total_function": "=ANNUITY_CERTAIN(7,0)",
            },
            {"header": "twice", "formula": "=2*Table1[@[a]]"},
        ]
        sheet.add_table("A1:C4", {"columns": columns, "data": [[1], [2]], "total_row": True})

    copy = freeze(make_book(tmp_path / "a.xlsx", {}, extend=add_table))
    assert (contents(copy)["B3"], contents(copy)["B4"], recalculate(copy)["S!C3"]) == (2, 7, 4)
    table = parts_of(copy)["xl/tables/table1.xml"].decode()
    assert re.findall(r"Formula>([^<]+)<", table) == ["2*Table1[[#This Row],[a]]"]
    assert "custom" not in table


def test_names_that_call_go_with_the_cells_that_use_them(freeze, tmp_path):
    names = {"factor": "=ANNUITY_CERTAIN(4,0)", "S!twice": "=2*factor"}
    copy = freeze(make_book(tmp_path / "a.xlsx", {"A1": "=twice+1", "A2": "=A1"}, names))
    assert contents(copy) == {"A1": 9, "A2": "=A1"}
    assert b"definedName" not in parts_of(copy)[WORKBOOK]
    assert listing(copy)["the name factor"] == [names["factor"]]


def test_everything_else_keeps_its_bytes(freeze, tmp_path):
    def decorate(book, sheet):
        sheet.write("A2", "=ANNUITY_CERTAIN(2,0)", book.add_format({"num_format": "0.000"}))
        sheet.write_comment("A1", "A remark")
        sheet.insert_textbox("D1", "A box")
        sheet.conditional_format(
            "A1:A2", {"type": "formula", "criteria": "=A1>1", "format": book.add_format()}
        )

    source = make_book(tmp_path / "a.xlsx", {"A1": "text"}, extend=decorate, Other={"A1": 1})
    before, copy = parts_of(source), freeze(source)
    after = parts_of(copy)
    assert {name for name in before if after[name] != before[name]} == {SHEET, WORKBOOK, LINKS, TYPES}
    assert after[SHEET] == before[SHEET].replace(b"<f>ANNUITY_CERTAIN(2,0)</f><v>0</v>", b"<v>2</v>")


def test_the_added_sheet_gives_the_version_and_each_tables_checksum(freeze, tmp_path):
    cells = {
        "A1": ["sult", "ssm; shift=1"],
        "B1": Spill("=ANNUITY_DUE(60,0.05,A1:A2)"),
        "C1": '=JOINT_ANNUITY(60,0,0.05,"SULT",{0,0.5;1,1})',
    }
    copy = freeze(make_book(tmp_path / "a.xlsx", cells))
    rows = listing(copy)
    assert rows["Frozen with"] == [f"xl-actuarial {__version__}"]
    assert rows[load_table("sult").checksum][:2] == ["sult", "S!B1"]
    assert rows[load_table("ssm; shift=1").checksum][0] == "ssm; shift=1"
    assert rows[load_table([[0, 0.5], [1, 1]]).checksum][:2] == ["a block of cells", "S!C1"]
    assert "None" in listing(freeze(copy), "Frozen formulas 2")


def test_text_stays_text_and_errors_are_kept_and_listed(run, tmp_path):
    cells = {"A1": '="="&ANNUITY_CERTAIN(2,0)', "A2": "=ANNUITY_CERTAIN(2,5)"}
    status, _, errors = run("freeze", make_book(tmp_path / "a.xlsx", cells), "-o", tmp_path / "b.xlsx")
    assert (status, errors.startswith("S!A2: #NUM! rate 5")) == (1, True)
    sheet = openpyxl.load_workbook(tmp_path / "b.xlsx")["S"]
    assert [(cell.value, cell.data_type) for cell in sheet["A"]] == [("=2", "s"), ("#NUM!", "e")]


@pytest.mark.parametrize(
    ("ending", "others"),
    [
        ("", {"A3": "=TODAY()"}),
        ("+NOW()+RAND()", {}),
        ("+total", {}),
        ("*A3", {"A3": "=RANDBETWEEN(1,9)"}),
    ],
)
def test_nothing_volatile_excuses_a_value_that_would_change(run, tmp_path, ending, others):
    def status(factor):
        cells = {"A1": '=ANNUITY_DUE(65,5%,"sult")', "A2": f"={factor}*A1{ending}", **others}
        names, sheets = {"total": "='Grand total'!$A$1"}, {"Grand total": {"A1": 1}}
        return run(
            "freeze", make_book(tmp_path / "a.xlsx", cells, names, **sheets), "-o", tmp_path / "b.xlsx"
        )

    assert "S!A2 would change" in status("IF(_xlfn.ISFORMULA(A1),1000,0)")[2]
    assert status("1000")[0] == 0


def test_filled_formulas_are_listed_by_range(freeze, tmp_path):
    filled = [f"=ANNUITY_CERTAIN($A{row},0)" for row in range(1, 51)]
    cells = {"A1": list(range(50)), "B1": filled, "C1": filled, "E1": [*filled[:9], 7, *filled[10:]]}
    rows = listing(freeze(make_book(tmp_path / "a.xlsx", cells)))
    assert {place: texts for place, texts in rows.items() if str(place).startswith("S!")} == {
        "S!B1:C50": [filled[0]],
        "S!E1:E9": [filled[0]],
        "S!E11:E50": [filled[10]],
    }


def rule(kind, cells, **settings):
    return lambda _, sheet: getattr(sheet, kind)(cells, settings)


def charted(book, sheet):
    chart = book.add_chart({"type": "line"})
    chart.add_series({"values": "=S!factors"})
    sheet.insert_chart("D1", chart)


@pytest.mark.parametrize(
    ("formula", "extend", "reason"),
    [
        (
            1,
            rule("conditional_format", "D1:D2", type="formula", criteria="=SUM(factors)"),
            "format of S!D1:D2 calls",
        ),
        (
            1,
            rule("data_validation", "D1", validate="custom", value="=ANNUITY_CERTAIN(1,0)"),
            "validation of S!D1",
        ),
        (1, rule("data_validation", "D1:E1", validate="list", source="=B1#"), "the spill of B1"),
        (1, charted, "the chart series S!factors calls"),
        ("=SUM(_xlfn.ANCHORARRAY(INDEX(B1:C1,1)))", None, "S!D5 refers to the spill of INDEX"),
        ("=_xlfn.ISFORMULA(D6)", None, "S!D5 would change from True to False"),
    ],
)
def test_what_cannot_be_frozen_is_refused_by_name(run, tmp_path, formula, extend, reason):
    source = make_book(
        tmp_path / "a.xlsx",
        {**SPILL, "D5": [formula, "=ANNUITY_CERTAIN(1,0)"]},
        {"factors": "=ANNUITY_CERTAIN({1;2},0)"},
        extend,
    )
    status, _, errors = run("freeze", source, "-o", tmp_path / "b.xlsx")
    assert (status, reason in errors) == (2, True), errors
    assert list(tmp_path.iterdir()) == [source]


@pytest.mark.parametrize("template", TEMPLATES)
def test_a_frozen_template_recalculates_in_libreoffice_without_the_extension(freeze, calc, template):
    source = shipped_folder("workbooks") / f"{template}.xlsx"
    copy = freeze(source)
    book, original = calc.recalculate(copy), recalculate(source)
    assert not book.errors
    figures = {
        name: value for name, value in original.items() if isinstance(value, float) and name in book.names
    }
    assert figures
    assert {name: book[name] for name in figures} == pytest.approx(figures, rel=1e-9)
    assert book["all_checks"] == original["all_checks"]
    before, after = parts_of(source), parts_of(copy)
    assert all(after[name] == before[name] for name in before if re.search("drawing|styles|theme", name))
