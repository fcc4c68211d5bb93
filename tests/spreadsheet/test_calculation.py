"""What depends on how a formula is stored and where it stands: arrays, spills, names, tables, order."""

from datetime import date

import pytest

from tests.spreadsheet.books import SHEET, Cse, Spill, calculated, make_book, raw_book, rewrite
from xl_actuarial.common.errors import ActuarialError, CellError
from xl_actuarial.workbook import recalculate
from xl_actuarial.workbook.recalculating import evaluate

FIVE = {"A1": [1, 2, 3, 4, 5]}


def column(result, name):
    return [row[0] for row in result[name]]


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("=A1:A5*10", 30),
        ("=A1:A5", 3),
        ("=SUM(A1:A5*10)", 30),
        ("=MAX(0,figures-1)", 2),
        ("=IF(figures>2,figures,0)", 3),
        ("=ROW(A2:A5)", 2),
        ("=A4:A5+1", CellError("#VALUE!")),
        ("=LINEST({2,4,6})", pytest.approx(2)),
        ("=SUM({1,2}*2)", 6),
        ("=SUM(doubled)", 30),
    ],
)
def test_a_plain_formula_takes_the_cell_in_its_own_row(tmp_path, formula, expected):
    names = {"figures": "=S!$A$1:$A$5", "doubled": "=figures*2"}
    result = calculated(tmp_path, FIVE | {"C3": formula}, names)
    assert (result["S!C3"], result["S!C4"]) == (expected, None)


def test_a_filled_formula_intersects_row_by_row(tmp_path):
    result = calculated(tmp_path, FIVE | {"B1": ["=ABS($A$1:$A$5)+SUM($A$1:$A$5)+ROW()"] * 3})
    assert column(result, "S!B1:B3") == [17, 19, 21]


def test_an_array_formula_repeats_and_runs_out_as_in_excel(tmp_path):
    result = calculated(tmp_path, FIVE | {"C1:D3": Cse("=A1:A2*2"), "F1:F2": Cse("=ROW()+A1:A5")})
    missing = CellError("#N/A")
    assert result["S!C1:D3"] == [[2, 2], [4, 4], [missing, missing]]
    assert column(result, "S!F1:F3") == [2, 4, None]


@pytest.mark.parametrize(("size", "cells"), [(1, [1]), (3, [1, 2, 3]), (6, [1, 2, 3, 4, 5, 6])])
def test_a_spill_grows_and_shrinks_for_everything_that_reads_it(tmp_path, size, cells):
    formulas = {
        "A1": Spill("=SUM(D:D)+D6"),  # calculated before the spill's size is known
        "A2": "=SUM(_xlfn.ANCHORARRAY(D1))",
        "B1": Spill("=_xlfn.ANCHORARRAY(D1)*2"),
        "D1:D3": Spill("=_xlfn.SEQUENCE(F1)"),
        "F1": size,
    }
    result = calculated(tmp_path, formulas)
    assert column(result, "S!D1:D7") == cells + [None] * (7 - size)
    assert result["S!A1"] == sum(cells) + (6 if size == 6 else 0)
    assert result["S!A2"] == sum(cells)
    assert result["S!B1#"] == ([[2 * cell] for cell in cells] if size > 1 else 2)


@pytest.mark.parametrize(
    "obstacle",
    [
        lambda _, sheet: sheet.write("A3", "mine"),
        lambda _, sheet: sheet.write("A3", '=""'),
        lambda _, sheet: sheet.merge_range("A3:B3", ""),
        lambda _, sheet: sheet.add_table("A3:B5", {"header_row": False}),
    ],
)
def test_a_spill_never_overwrites(tmp_path, obstacle):
    result = calculated(tmp_path, {"A1": Spill("=_xlfn.SEQUENCE(4)")}, extend=obstacle)
    assert column(result, "S!A1:A2") == [CellError("#SPILL!"), None]


def test_a_spill_may_take_cells_that_another_gives_up(tmp_path):
    cells = {"B1:B3": Spill("=_xlfn.SEQUENCE(ROWS(_xlfn.ANCHORARRAY(D1)))"), "A2": Spill("={7,8}")}
    result = calculated(tmp_path, cells | {"D1": Spill("=5")})
    assert result["S!A1:B3"] == [[None, 1], [7, 8], [None, None]]


def test_a_spill_into_its_own_input_is_circular(tmp_path):
    with pytest.raises(ActuarialError, match="circular"):
        calculated(tmp_path, {"A1": Spill("={1;2}+B1"), "B1": "=A2"})


def test_long_chains_run_in_either_direction(tmp_path):
    rows = range(1, 5001)
    result = calculated(
        tmp_path,
        {
            "A1": [f"=A{row + 1}+1" for row in rows],
            "B1": [f"=SUM(B{row + 1}:B{row + 2})/2+1" for row in rows],
        },
    )
    assert (result["S!A1"], result["S!B4999"]) == (5000, 1.5)


def test_totals_and_statistics_of_tall_ranges(tmp_path):
    rows = range(1, 3001)
    cells = {"A1": ["=ROW()"] * 3000, "B1": [f"=SUM(A{row}:A$3005)" for row in rows], "A3002": "text"}
    cells |= {"C1": ["=MEDIAN(A:A)", "=SLOPE(A1:A2500,A2:A2501)", "=SUM(D:D)"], "D900": [1, "=1/0"]}
    result = calculated(tmp_path, cells)
    assert column(result, "S!B1:B3000") == [sum(range(row, 3001)) for row in rows]
    assert column(result, "S!C1:C3") == [1500.5, pytest.approx(1), CellError("#DIV/0!")]


def test_offset_and_indirect_wait_for_the_cells_they_reach(tmp_path):
    cells = {"A1": '=SUM(OFFSET(C1,0,0,B1))+INDIRECT("C"&B1)', "B1": "=1+2", "C1": ["=C2+1", "=C3+1", "=B1"]}
    assert calculated(tmp_path, cells)["S!A1"] == 5 + 4 + 3 + 3


def test_naming_ones_own_cell_without_reading_it_is_not_circular(tmp_path):
    cells = {"A1": [10, "=INDEX(A:A,ROW()-1)+ROWS(A$1:A2)", "=OFFSET(A3,-1,0)+1", "=IF(A1>0,1,A4)"]}
    assert column(calculated(tmp_path, cells), "S!A2:A4") == [12, 13, 1]


def test_names_have_scopes_and_may_be_relative(tmp_path):
    names = {"rate": "=S!$A$1", "T!rate": "=T!$A$1", "twice": "=2*rate", "above": "=S!A1048576"}
    cells = {"A1": 1, "B1": ["=rate+T!rate", "=above+1", "=above+1"]}
    result = calculated(tmp_path, cells, names, T={"A1": 50, "B1": "=RATE+twice"})
    assert column(result, "S!B1:B3") == [51, 52, 53]
    assert (result["T!B1"], result["T!rate"], result["twice"]) == (52, 50, 2)


def test_structured_references(tmp_path):
    def add_table(_, sheet):
        columns = [
            {"header": "sum assured", "total_function": "sum"},
            {"header": "rate [%]"},
            {"header": "premium", "formula": "=[@[sum assured]]*Policies[@[rate '[%']]]"},
        ]
        data = [[100, 2], [200, 3]]
        sheet.add_table("A1:C4", {"name": "Policies", "columns": columns, "data": data, "total_row": True})

    cells = {
        "E2": ["=Policies[[#This Row],[premium]]", "=SUM(Policies[@[sum assured]:[premium]])"],
        "E4": ["=Policies[@premium]", "=Policies[[#Totals],[sum assured]]", "=VLOOKUP(200,policies,3,0)"],
        "E7": '=SUM(INDIRECT("Policies[premium]"))',
    }
    result = calculated(tmp_path, cells, extend=add_table)
    assert column(result, "S!E2:E7") == [200, 803, CellError("#VALUE!"), 300, 600, 800]
    assert result["Policies[premium]"] == [[200], [600]]


def test_a_column_without_its_own_brackets_is_not_the_whole_row(tmp_path):
    def add_table(_, sheet):
        columns = [{"header": "age"}, {"header": "n"}, {"header": "end", "formula": "=[@age]+SUM([@n])"}]
        sheet.add_table("A1:C2", {"name": "Lives", "columns": columns, "data": [[60, 5]]})

    result = calculated(tmp_path, {"E2": "=SUM(Lives[[#This Row],n])"}, extend=add_table)
    assert (result["S!C2"], result["S!E2"]) == (65, 5)


def test_a_title_may_name_its_own_sheet_and_file(tmp_path):
    assert calculated(tmp_path, {"A1": '=CELL("filename",A1)'})["S!A1"] == str(tmp_path / "[book.xlsx]S")


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ('YEAR(0)&"-"&MONTH(0)&"-"&DAY(0)', "1900-1-0"),
        ("DAY(DATE(1900,2,29))", 29),
        ("DATE(1900,3,1)", 61),
        ("DAYS360(10,0)", -10),
        ("YEARFRAC(0,730,3)", 2),
        ('TEXT(1,"ddd")', "Sun"),
        ("ISOWEEKNUM(1)", 52),
    ],
)
def test_the_first_days_of_1900_which_blank_dates_reach(formula, expected):
    assert evaluate(formula) == expected


def test_shared_formulas_move_but_their_text_does_not(tmp_path):
    rows = (
        '<row r="1"><c r="A1"><v>1</v></c>'
        '<c r="B1"><f t="shared" ref="B1:C2" si="0">A1&amp;"A1"&amp;$A$1</f></c>'
        '<c r="C1"><f t="shared" si="0"/></c></row>'
        '<row r="2"><c r="A2"><v>2</v></c><c r="B2"><f t="shared" si="0"/><v>0</v></c></row>'
    )
    result = recalculate(raw_book(tmp_path / "book.xlsx", rows))
    assert result["S!B1:C2"] == [["1A11", "1A11A11"], ["2A11", None]]


@pytest.mark.parametrize(("filtered", "sums"), [(False, [15, 13, 15]), (True, [13, 13, 13])])
def test_subtotal_minds_hidden_rows_and_other_subtotals(tmp_path, filtered, sums):
    def hide(_, sheet):
        sheet.set_row(1, options={"hidden": True})
        sheet.autofilter("A1:A5")
        if filtered:
            sheet.filter_column("A", "x != 2")

    cells = FIVE | {"A6": ["=SUBTOTAL(9,A1:A5)", "=SUBTOTAL(109,A1:A5)", "=SUBTOTAL(9,A:A)"]}
    assert column(calculated(tmp_path, cells, extend=hide), "S!A6:A8") == sums


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ('dt2D="1" dtr="1" r1="F1" r2="F2"', [[110, 120], [210, 220]]),
        ('dt2D="0" dtr="0" r1="F1"', [[10, 20], [10, 20]]),
    ],
)
def test_what_if_tables(tmp_path, settings, expected):
    cells = {"A1": "=F1+F2", "B1": 10, "C1": 20, "A2": [100, 200], "B2": 0, "F1": [1, 2], "F3": "=SUM(B2:C3)"}
    formula = f'<c r="B2"><f t="dataTable" ref="B2:C3" {settings}/>'
    path = rewrite(
        make_book(tmp_path / "b.xlsx", cells), {SHEET: lambda xml: xml.replace('<c r="B2">', formula)}
    )
    result = recalculate(path)
    assert (result["S!B2:C3"], result["S!A1"], result["S!F3"]) == (expected, 3, sum(map(sum, expected)))


def test_a_one_way_what_if_table_tries_each_value_of_its_edge(tmp_path):
    cells = {"B1": "=F1*2", "A2": [100, 200], "B2": 0, "F1": 1}
    formula = '<c r="B2"><f t="dataTable" ref="B2:B3" dt2D="0" dtr="0" r1="F1"/>'
    path = rewrite(
        make_book(tmp_path / "b.xlsx", cells), {SHEET: lambda xml: xml.replace('<c r="B2">', formula)}
    )
    assert column(recalculate(path), "S!B1:B3") == [2, 200, 400]


@pytest.mark.parametrize(("date1904", "serial"), [(False, 46_022), (True, 44_560)])
def test_both_date_systems(tmp_path, date1904, serial):
    path = make_book(
        tmp_path / "b.xlsx", {"B1": ["=DATE(2025,12,31)", "=YEAR(A1)"]}, options={"date_1904": date1904}
    )
    result = recalculate(path, inputs={"S!A1": date(2025, 12, 31)})
    assert (result["S!A1"], result["S!B1"], result["S!B2"]) == (serial, serial, 2025)


@pytest.mark.parametrize(
    ("formula", "feature"),
    [
        ("=IFERROR(NO_SUCH(1),0)", "function NO_SUCH"),
        ('=IF(TRUE,1,WEBSERVICE("x"))', "function WEBSERVICE"),
        ("=IFERROR(hidden_call,0)", "name hidden_call, the function CUBEVALUE"),
        ("=IFERROR([1]Sheet1!A1,0)", "another workbook"),
        ("=IFERROR('C:\\models\\[old.xlsx]Rates'!A1,0)", "another workbook"),
        ("=IFERROR([1]!rate,0)", "another workbook"),
        ('=IFERROR(INDIRECT("B1 B1"),0)', "not one range"),
        ('=IFERROR(INDIRECT("(B1, B2)"),0)', "not one range"),
        ('=IFERROR(INDIRECT("[old.xlsx]S!A1"),0)', "another workbook"),
        ("=IFERROR(C2+1,0)", r"circular reference \(S!C2 > S!C2\)"),
        ("=SUM(C:C)", "circular reference"),
        ("=endless", "call each other"),
        ("=SUMPRODUCT(IF(A1:A5>2,1,0))", "implicit intersection"),
        ("=SUM(TRANSPOSE(A1:A5*2))", "implicit intersection"),
        ("=SUMPRODUCT(INDEX(A1:A5,{1,2}))", "outside an array formula"),
        ("=SUMPRODUCT(OFFSET(A1,{1,2},0))", "array of references"),
        ("=S:T!A1+1", "3-D reference"),
        ('=IFERROR("1/2/2026"+0,0)', "regional"),
        ('=VALUE("1,234")', "regional"),
        ('="é"<"f"', "regional"),
        ("=VLOOKUP(2,{3;1;5;0},1)", "not in order"),
        ('=TEXT(1,"[h]:mm")', "TEXT with the format"),
        ("=IRR({-100,230,-132},0.15)", "several solutions"),
        ("=RATE(10,-1200,2000)", "may not find 59.43%"),
        ('=COUNTIF(A1:A5,"20~29")', "the ~"),
        ('=CELL("filename")', "needs a reference"),
        ("=INDEX(A1:A5,0.3/0.1)", "position or count"),
        ("=MATCH(Z1,{0,1},0)", "blank cell is looked up"),
        ("=IRR({-1,1000})", "no clear solution"),
        ("=IRR({-1,2.4201,-1.464221})", "no clear solution"),
        ('=_xlfn.NUMBERVALUE("1,234")', "regional"),
        ("=_xlfn.LET(_xlpm.age2,1,_xlpm.age2)", "age2 of LET is a cell's address"),
        ("=_xlfn.LAMBDA(_xlop.r1c1,1)()", "is a cell's address"),
        ("=_xlfn.LAMBDA(_xlpm.a.b,1)(2)", "has a period"),
        ("=_xlfn.LET(_xlpm.a,1,_xlpm.A,2,3)", "declared twice"),
        ("=_xlfn.LET(_xlpm.2a,1,3)", "not a valid name"),
        ("=DEFERED_ANNUITY(1)", "did you mean DEFERRED_ANNUITY"),
        ("=DUE_ANNUITY(1)", "did you mean ANNUITY_DUE"),
        ("=ROUND(1)", "does not take 1"),
        ("=1+", "cannot be read"),
        ("=ROWS(_xlfn.SEQUENCE(1000000,1000))", "over the limit"),
        ("=" + "(" * 129 + "1" + ")" * 129, "nested over the limit of 128"),
        ("=" + "-" * 500 + "1", "nested over the limit"),
        ("=1" + "%" * 500, "nested over the limit"),
    ],
)
def test_what_cannot_be_matched_is_refused_by_cell_and_feature(tmp_path, formula, feature):
    names = {"hidden_call": "=CUBEVALUE(1)", "endless": "=endless+1"}
    path = make_book(tmp_path / "book.xlsx", FIVE | {"C2": formula}, names, T={})
    with pytest.raises(ActuarialError, match=f"^S!C2: .*{feature}"):
        recalculate(path, tmp_path / "out.xlsx")
    assert not (tmp_path / "out.xlsx").exists()


def test_precision_as_displayed_is_refused(tmp_path):
    change = {"xl/workbook.xml": lambda xml: xml.replace("<calcPr ", '<calcPr fullPrecision="0" ')}
    with pytest.raises(ActuarialError, match="precision as displayed"):
        recalculate(rewrite(make_book(tmp_path / "book.xlsx", FIVE), change))


def test_excels_longest_formulas_are_within_the_limits():
    assert evaluate("+".join(["1"] * 4000)) == 4000
    assert evaluate("ABS(1+-" * 64 + "0" + ")" * 64) == 0


def test_the_stated_limits_on_nesting_are_the_real_ones(tmp_path):
    deepest = "=" + "N(1=1&1+1*1^-" * 128 + "0" + ")" * 128
    names = {
        "down": "=_xlfn.LAMBDA(_xlpm.n,_xlfn.LET(_xlpm.m,_xlpm.n-1,IF(_xlpm.m=0,1,1+ABS(down(_xlpm.m)))))"
    }
    assert calculated(tmp_path, {"A1": [deepest, "=down(500)"]}, names)["S!A1:A2"] == [[0], [500]]
    with pytest.raises(ActuarialError, match="limit of 500 deep"):
        calculated(tmp_path, {"A1": "=down(501)"}, names)


def test_many_wildcards_do_not_hang():
    assert evaluate(f'MATCH("{"*a" * 60}b",{{"{"a" * 200}"}},0)') == CellError("#N/A")
