"""Cells that cannot be calculated keep their stored values on request, and never a stale one."""

import pytest

from tests.spreadsheet.books import SHEET, make_book, parts_of, raw_book, rewrite
from xl_actuarial import recalculate
from xl_actuarial.spreadsheet.xlsx.opening import open_book
from xl_actuarial.workbook.audit import audit
from xl_actuarial.workbook.copies import freeze

NAMES = {
    "rate": "=S!$A$1",
    "twice": "=rate*2",
    "linked": "='[1]Their sheet'!$A$1",
    "wrapped": "=_xlfn.LAMBDA(_xlpm.x,MACRO(_xlpm.x,rate))",
}


def stored_book(folder, formulas, names=NAMES):
    """A1:A3 hold 1, 2, 3, and A9 is unrelated. `formulas` gives each cell's (formula, stored value)."""

    def extend(book, sheet):
        for place, (formula, value) in formulas.items():
            sheet.write_formula(place, formula, None, value)
        sheet.add_table("H1:H3", {"name": "People", "columns": [{"header": "age"}], "data": [[40], [50]]})

    return make_book(folder / "book.xlsx", {"A1": [1, 2, 3], "A9": 9}, names, extend)


def kept(path, **inputs):
    return recalculate(path, None, {name.replace("_", "!"): each for name, each in inputs.items()}, True)


@pytest.mark.parametrize(
    ("formula", "cell"),
    [
        ("=MACRO(A1)", "A1"),
        ("=MACRO(twice)", "A1"),
        ("=wrapped(5)", "A1"),
        ("=MACRO(A1:A5)", "A5"),
        ("=MACRO(People[age])", "H3"),
        ("=MACRO(B1)", "A2"),
        ("=MACRO(B2)", "A3"),
        ("=MACRO(OFFSET(A1,2,0))", "A3"),
        ('=MACRO(INDIRECT("A"&3))', "A3"),
        ("=MACRO(A1:INDEX(A3:A4,1))", "A2"),
        ('=MACRO(SUMIF(A1:A3,">0",D1))', "D3"),
        ("=IF(A1>0,7,MACRO(A2))", "A2"),
        ("=[1]Sheet1!A9*A1", "A1"),
        ("=linked+[1]!theirs+A1", "A1"),
        ("=OFFSET(linked,1,0)+A1", "A1"),
        ("=SUM([1]Jan:Dec!A9)*A1", "A1"),
        ("=SUM(linked:INDEX([1]S!A:A,A2))", "A2"),
        ("=OFFSET(linked,A1,0)", "A1"),
        ('=INDIRECT("linked")+A1', None),
        ("=MACRO(A1", None),
        ("=_xlfn.LET(_xlpm.n,2,MACRO(OFFSET(A1,_xlpm.n,0)))", None),
    ],
)
def test_a_value_is_kept_until_what_it_reads_changes(tmp_path, formula, cell):
    """Where `cell` is None, what the formula reads cannot be told, and any change is refused."""
    path = stored_book(
        tmp_path, {"B1": ("=A2*2", 4), "B2": ("=OTHER(A3)", 6), "C1": (formula, 7), "C2": ("=C1+A9", 16)}
    )
    result = kept(path, S_A1=1)
    assert (list(result.kept), result["S!C2"], result.stale) == (["S!C1", "S!B2"], 16, {})
    if cell:
        assert kept(path, S_A9=10)["S!C2"] == 17
    with pytest.raises(ValueError, match=r"S!(C1|B2) cannot keep its stored value, because it .*has changed"):
        kept(path, **{f"S_{cell or 'A9'}": 10})


def test_the_plain_refusal_mentions_the_flag(tmp_path):
    with pytest.raises(ValueError, match=r"S!C1: the function MACRO .*--keep-unsupported"):
        recalculate(stored_book(tmp_path, {"C1": ("=MACRO(A1)", 7)}))


@pytest.mark.parametrize(
    ("formulas", "message"),
    [
        ({"C1": ("=IFERROR(MACRO(A1),1)", "")}, "S!C1 has no stored value"),
        ({"C1": ("=MACRO(A1)", 0)}, "S!C1 has no stored value"),
        ({"B1": ("=A1*2", 99), "C1": ("=MACRO(B1)", 7)}, "it reads S!B1"),
        ({"C1": ("=MACRO(TODAY())", 7)}, "it calls TODAY"),
        ({"B1": ("=RANDBETWEEN(1,1)", 1), "C1": ("=MACRO(B1)", 7)}, "it reads S!B1"),
    ],
)
def test_a_value_that_is_absent_or_was_already_stale_is_refused(tmp_path, formulas, message):
    with pytest.raises(ValueError, match=message):
        kept(stored_book(tmp_path, formulas))


def test_every_cell_of_a_circular_reference_is_kept(tmp_path):
    path = stored_book(tmp_path, {"C1": ("=A1+C2/2", 1.999), "C2": ("=C1", 1.998), "C3": ("=C2*A9", 1)})
    result = kept(path, S_A9=2)
    assert (list(result.kept), result["S!C1:C3"]) == (["S!C1", "S!C2"], [[1.999], [1.998], [3.996]])
    with pytest.raises(ValueError, match="it reads S!A1"):
        kept(path, S_A1=2)


def test_shared_and_array_formulas_are_kept_as_they_are_stored(tmp_path):
    rows = (
        '<row r="1"><c r="A1"><v>1</v></c><c r="B1"><f t="shared" ref="B1:B2" si="0">MACRO(A1)</f>'
        '<v>5</v></c><c r="C1" cm="1"><f t="array" ref="C1:C2">MACRO(A1)</f><v>7</v></c>'
        '<c r="D1"><f>SUM(B1:B2,_xlfn.ANCHORARRAY(C1))</f><v>26</v></c></row>'
        '<row r="2"><c r="A2"><v>2</v></c><c r="B2" vm="1"><f t="shared" si="0"/><v>6</v></c>'
        '<c r="C2"><v>8</v></c></row>'
    )
    path = raw_book(tmp_path / "book.xlsx", rows)
    assert recalculate(path, tmp_path / "out.xlsx", keep_unsupported=True)["S!D1"] == 26
    assert rows in parts_of(tmp_path / "out.xlsx")[SHEET].decode()
    with pytest.raises(ValueError, match=r"S!B2 cannot keep .* it reads S!A2"):
        kept(path, S_A2=3)


def test_a_spill_that_grows_into_what_is_read_is_a_change(tmp_path):
    rows = (
        '<row r="1"><c r="A1"><v>1</v></c><c r="B1" cm="1"><f t="array" ref="B1">_xlfn.SEQUENCE(A1)</f>'
        '<v>1</v></c><c r="C1"><f>MACRO(_xlfn.ANCHORARRAY(B1))</f><v>7</v></c></row>'
    )
    with pytest.raises(ValueError, match="it reads S!B1"):
        kept(raw_book(tmp_path / "book.xlsx", rows), S_A1=2)


def test_a_spill_that_shrinks_is_a_change(tmp_path):
    rows = (
        '<row r="1"><c r="A1"><v>2</v></c><c r="B1" cm="1"><f t="array" ref="B1:B2">_xlfn.SEQUENCE(A1)</f>'
        '<v>1</v></c><c r="C1"><f>MACRO(_xlfn.ANCHORARRAY(B1))</f><v>7</v></c></row>'
        '<row r="2"><c r="B2"><v>2</v></c></row>'
    )
    with pytest.raises(ValueError, match="it reads S!B1"):
        kept(raw_book(tmp_path / "book.xlsx", rows), S_A1=1)


def test_a_slight_change_counts_but_the_rounding_of_a_stored_value_does_not(tmp_path):
    path = stored_book(tmp_path, {"B1": ("=1E+10/3+A1", 3333333334.33333), "C1": ("=MACRO(B1)", 7)})
    assert kept(path, S_A9=1)["S!C1"] == 7
    with pytest.raises(ValueError, match="it reads S!B1"):
        kept(path, S_A1=2)


@pytest.mark.parametrize("source", ['ref="A1:A3" sheet="S"', 'name="rate"'])
def test_a_pivot_table_reads_its_source(tmp_path, source):
    def link(kind, target):
        return f'<Relationship Id="pivot" Type="x/{kind}" Target="/{target}.xml"/></Relationships>'

    parts = {
        "xl/worksheets/_rels/sheet1.xml.rels": lambda xml: xml.replace(
            "</Relationships>", link("pivotTable", "pivot")
        ),
        "pivot.xml": '<pivotTableDefinition><location ref="E1:F4"/></pivotTableDefinition>',
        "_rels/pivot.xml.rels": "<Relationships>" + link("pivotCacheDefinition", "cache"),
        "cache.xml": f"<cache><cacheSource><worksheetSource {source}/></cacheSource></cache>",
    }
    path = rewrite(stored_book(tmp_path, {"C5": ('=GETPIVOTDATA("x",$E$1)', 6)}), parts)
    assert kept(path, S_A9=1)["S!C5"] == 6
    with pytest.raises(ValueError, match="it reads S!A1"):
        kept(path, S_A1=5)


def test_a_what_if_table_never_uses_a_stored_value_for_other_inputs(tmp_path):
    rows = (
        '<row r="1"><c r="A1"><v>1</v></c><c r="C1"><f>MACRO(A1)</f><v>10</v></c></row><row r="2">'
        '<c r="B2"><v>2</v></c><c r="C2"><f t="dataTable" ref="C2" r1="A1"/><v>20</v></c></row>'
    )
    path = raw_book(tmp_path / "book.xlsx", rows)
    assert (list(kept(path).kept), kept(path)["S!C2"]) == (["S!C1", "S!C2"], 20)
    with pytest.raises(ValueError, match="S!C2 cannot keep"):
        kept(path, S_B2=3)


def test_audit_and_freeze_take_kept_cells_as_given(tmp_path):
    cells = {"C1": ("=MACRO(A1)", 65), "C2": ('=ANNUITY_DUE(C1,5%,"sult")', 0)}
    path = stored_book(tmp_path, cells | {"C3": ('=MACRO(ANNUITY_DUE(65,5%,"sult"))', 2)})
    assert audit(path, "S!C2", keep_unsupported=True).result == pytest.approx(13.5498, abs=1e-4)
    with pytest.raises(ValueError, match="only keeps its stored value"):
        audit(path, "S!C3", keep_unsupported=True)
    frozen = freeze(open_book(path), keep_unsupported=True)
    assert (frozen.summary, list(frozen.kept)) == ("values in place of 2 formulas", ["S!C1", "S!C3"])


def test_what_depends_on_rand_is_never_stale(tmp_path):
    cells = {"C1": ("=SUM(C2:C3)", 5), "C2": ("=RAND()", 5), "C3": ("=C2+1", 5), "C4": ("=A1", 5)}
    result = recalculate(stored_book(tmp_path, cells))
    assert (list(result.stale), result["S!C1"]) == (["S!C4"], pytest.approx(2 * result["S!C2"] + 1))
