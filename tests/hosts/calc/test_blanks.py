"""Calc passes a blank cell as 0. Annuities-certain at 0% and a three-age table keep the sums plain."""

import pytest
import xlsxwriter

from xl_actuarial.common.errors import CellError

VALUE = CellError("#VALUE!")
TABLE = "{0,0.5;1,0.5;2,1}"
WHOLE_LIFE_AT_0, WHOLE_LIFE_AT_1 = 1.75, 1.5


def column(book, address):
    return [value for (value,) in book[f"S!{address}"]]


def test_a_blank_required_argument_is_an_error_and_0_is_0(calc, workbook):
    cells = {"A2": 0, "B1": f"=ANNUITY_DUE(A1,0,{TABLE})", "B2": f"=LIFE_ANNUITY(A2,0,{TABLE},,,1)"}
    assert column(calc.recalculate(workbook(cells)), "B1:B2") == [VALUE, WHOLE_LIFE_AT_0]


def test_filled_down_rows_are_told_apart_by_their_other_cells(calc, workbook):
    cells = {"A1": 0, "A2": 1, "B2": 0, "A3": 1, "B3": 1}
    cells |= {f"C{row}": f"=ANNUITY_DUE(A{row},0%,{TABLE},B{row})" for row in (1, 2, 3)}
    assert column(calc.recalculate(workbook(cells)), "C1:C3") == [WHOLE_LIFE_AT_0, 0, 1]


def test_rows_that_differ_only_in_blank_or_0_are_refused_and_the_remedy_works(calc, workbook):
    cells = {"A2": 0}
    twins = {f"B{row}": f"=ANNUITY_DUE(1,0,{TABLE},A{row})" for row in (1, 2)}
    assert column(calc.recalculate(workbook(cells | twins)), "B1:B2") == [VALUE, VALUE]
    ranges = {f"B{row}": f"=ANNUITY_DUE(1,0,{TABLE},A{row}:A{row})" for row in (1, 2)}
    assert column(calc.recalculate(workbook(cells | ranges)), "B1:B2") == [WHOLE_LIFE_AT_1, 0]


def test_a_calculated_0_is_never_taken_for_a_blank(calc, workbook):
    cells = {"A2": "=1-1"} | {f"B{row}": f"=ANNUITY_DUE(1,0,{TABLE},A{row})" for row in (1, 2)}
    assert calc.recalculate(workbook(cells))["S!B2"] == VALUE
    named = workbook({"B1": cells["B1"], "B2": "=nothing"}, names={"nothing": f"=ANNUITY_DUE(1,0,{TABLE},0)"})
    assert calc.recalculate(named)["S!B2"] == VALUE


def test_blank_and_0_may_mix_where_they_mean_the_same(calc, workbook):
    cells = {"A2": 0} | {f"B{row}": f"=ANNUITY_DUE(1,0,{TABLE},,A{row})" for row in (1, 2)}
    assert column(calc.recalculate(workbook(cells)), "B1:B2") == [WHOLE_LIFE_AT_1] * 2


@pytest.mark.parametrize(
    "guarded",
    [
        '=IF({cell}="","",{call})',
        '=IF({cell}<>"",{call},"")',
        '=IF(OR(1>2,ISBLANK({cell})),"",2*{call}/2)',
        '=IF(AND(ISNUMBER({cell}),1<2),{call},"")',
    ],
)
def test_a_call_that_an_if_keeps_from_blanks_does_not_spoil_a_0(calc, workbook, guarded):
    cells = {
        f"B{row}": guarded.format(cell=f"A{row}", call=f"ANNUITY_DUE(A{row},0,{TABLE})") for row in (1, 2)
    }
    assert column(calc.recalculate(workbook({"A1": 0, **cells})), "B1:B2") == [WHOLE_LIFE_AT_0, ""]


def test_blanks_are_seen_through_names_other_sheets_and_tables(calc, tmp_path):
    path = tmp_path / "references.xlsx"
    with xlsxwriter.Workbook(path) as book:
        sheet, other = book.add_worksheet("S"), book.add_worksheet("Ann's (in; puts)")
        other.write("AB2", 0)
        book.define_name("years", "='Ann''s (in; puts)'!$AB$2")
        book.define_name("S!years", "='Ann''s (in; puts)'!$AB$1")
        sheet.write("A1", f"=IMMEDIATE_ANNUITY(0,0,{TABLE},years)")
        sheet.write("A2", f"=IMMEDIATE_ANNUITY(1,0,{TABLE},'Ann''s (in; puts)'!AB1)")
        formula = f"=ANNUITY_DUE(Table1[@[age]],0,{TABLE},Table1[@[term (years)]])"
        headers = [{"header": "age"}, {"header": "term (years)"}, {"header": "value", "formula": formula}]
        sheet.add_table("C1:E3", {"columns": headers, "data": [[0], [1, 0]]})
    book = calc.recalculate(path)
    assert column(book, "A1:A2") == [0.75, 0.5]
    assert column(book, "E2:E3") == [WHOLE_LIFE_AT_0, 0]


def test_an_edit_between_blank_and_0_is_followed(calc, workbook):
    formula = "=ANNUITY_DUE(1;0;{0;0.5|1;0.5|2;1};A1)"
    calc.recalculate(workbook({}))
    calc.ask("enter", "S!B1", formula)
    for term, expected in [("", WHOLE_LIFE_AT_1), (0, 0), ("", WHOLE_LIFE_AT_1), (0, 0)]:
        calc.ask("set", "S!A1", term)
        assert calc.read()["S!B1"] == expected


def test_quick_edits_are_followed_where_calc_calculates_before_announcing_them(calc, tmp_path):
    """Wrapped text makes Calc calculate the row, for its height, inside the edit."""
    path = tmp_path / "wrapped.xlsx"
    with xlsxwriter.Workbook(path) as book:
        book.add_worksheet("S").write(
            "B1", f"=ANNUITY_DUE(1,0,{TABLE},A1)", book.add_format({"text_wrap": True})
        )
    calc.recalculate(path)
    for term, expected in [(0, 0), ("", WHOLE_LIFE_AT_1)] * 2:
        calc.ask("set", "S!A1", term)
        assert calc.read()["S!B1"] == expected


def test_a_blank_that_a_function_hands_on_is_0(calc, workbook):
    """The limit that the documentation states, and its remedy."""
    terms = {"B1": "INDEX(A1:A2,1)", "B2": 'IF(INDEX(A1:A2,1)="","",INDEX(A1:A2,1))'}
    book = calc.recalculate(workbook({at: f"=ANNUITY_DUE(1,0,{TABLE},{term})" for at, term in terms.items()}))
    assert column(book, "B1:B2") == [0, WHOLE_LIFE_AT_1]


def test_blank_exits_are_missing_and_blanks_in_their_block_are_0(calc, workbook):
    cells = {"A1": "year", "B1": "lapse (end)", "A2": 1, "A3": 2, "B3": 0.5, "D1": 10, "D2": 100}
    cells |= {
        "F1": f'=DECREMENT_PROB(0,1,{TABLE},E1,"exit")',
        "F2": f'=DECREMENT_INSURANCE(0,0,{TABLE},A1:C9,"lapse",,,,,D1:D9)',
        "F3": f'=DECREMENT_INSURANCE(0,0,{TABLE},A:B,"lapse",,,,,E1)',
    }
    assert column(calc.recalculate(workbook(cells)), "F1:F3") == [VALUE, 12.5, 0.125]


def test_a_blank_cell_after_a_name_gives_the_default_and_0_is_0(calc, workbook):
    """The cell stands in the place of `deferral`, where a blank and 0 are the same."""
    cells = {"A1": 0, "A2": 1, "B2": 0, "A3": 0, "B3": 2, "D1": "growth=0"}
    cells |= {f"C{row}": f'=ANNUITY_DUE(A{row},0,{TABLE},"term=",B{row})' for row in (1, 2, 3)}
    cells |= {
        "C4": f'=LIFE_ANNUITY(1,0,{TABLE},"due",E1,D1,E2,"deferral=1")',
        "C5": f'=LIFE_ANNUITY(1,0,{TABLE},"due","term=")',
        "C6": f'=LIFE_ANNUITY(0,0,{TABLE},"due",0)',
        "C7:C8": f'=LIFE_ANNUITY(0,0,{TABLE},"due; term=",B2:B3)',
    }
    expected = [WHOLE_LIFE_AT_0, 0, 1.5, 0.5, VALUE, VALUE, 0, 1.5]
    assert column(calc.recalculate(workbook(cells)), "C1:C8") == expected


def test_a_whole_book_skips_its_empty_rows(calc, workbook):
    cells = {"A1": 0, "B1": 100, "A3": 1, "B3": 10, "C3": 2}
    cells["E1:K4"] = f'=PENSION_CASHFLOWS(A1:A9,B1:B9,0,{TABLE},A1:A9,"due",1,"guarantee=",C1:C9)'
    assert column(calc.recalculate(workbook(cells)), "J2:J4") == pytest.approx([110, 50 + 10, 25])
