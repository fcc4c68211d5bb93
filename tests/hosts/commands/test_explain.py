"""Explain this error."""

import pytest

from tests.spreadsheet.books import Cse, Spill, make_book, rewrite
from xl_actuarial.workbook import recalculate

BAD_AGE = '=ANNUITY_DUE(-7,5%,"sult")'


@pytest.fixture
def explained(click, tmp_path):
    def explained(cells, cell="A1", names=None, extend=None, calculate=True, **sheets):
        path = make_book(tmp_path / "book.xlsx", cells, names, extend, **sheets)
        if calculate:
            recalculate(path, path)
        return click("explain", path, cell).message

    return explained


def stored(**cells):
    """Formulas with the values that a spreadsheet stored for them."""
    return lambda _, sheet: [
        sheet.write_formula(cell, text, None, value) for cell, (text, value) in cells.items()
    ]


def test_the_cause_is_that_of_the_very_cell(explained):
    message = explained({"A1": BAD_AGE, "A2": '=ANNUITY_DUE(60,5%,"nonesuch")'})
    assert message.startswith("S!A1 shows #NUM!\n\nCause: ANNUITY_DUE: age")
    assert "-7" in message and "nonesuch" not in message


def test_it_is_followed_through_sheets_names_and_our_own_functions(explained):
    cells = {"A1": "=SUM(B1:B3)", "B2": '=2*ANNUITY_DUE(60,rate,"sult")'}
    message = explained(cells, names={"rate": "=Basis!$C$4"}, Basis={"C4": "=5%+1/C5"})
    assert message.startswith("S!A1 shows #DIV/0!, which arises in Basis!C4.\nIt comes by way of S!B2.")
    assert "1/C5 gives #DIV/0! because it divides by zero" in message


@pytest.mark.parametrize(
    "formula",
    [
        "=IF(C1=1,B1,B2)",
        "=CHOOSE(2,B1,B2)",
        "=IFERROR(B1,0)+B2",
        "=INDEX(B1:B2,2)",
        "=VLOOKUP(2,C1:D2,2,FALSE)",
        '=INDIRECT("B2")',
        "=SUMPRODUCT(B2:B3*2)",
        "=SUM(B2:B3)",
        "=ROUND(-B2,2)&C1",
        "=PMT(B2,10,1)",
        "=_xlfn.LET(_xlpm.x,B2,_xlpm.x+1)",
        "=ANNUITY_DUE(60,5%,F1:G3)",
    ],
)
def test_only_the_error_that_the_formula_takes_up_is_followed(explained, formula):
    cells = {"A1": formula, "B1": BAD_AGE, "B2": BAD_AGE.replace("-7", "-8"), "C2": 2, "D2": "=B2"}
    message = explained(cells | {"F1": [60, 61, 62], "G1": [0.1, "=B2", 1]})
    assert "arises in S!B2." in message and "-8" in message


def test_a_failed_lookup_is_not_blamed_on_another_error_in_its_range(explained):
    message = explained({"A1": "=1+VLOOKUP(9,B1:C2,2,FALSE)", "B1": [1, 2], "C1": "=NA()"})
    assert "Cause: VLOOKUP(9,B1:C2,2,FALSE) gives #N/A" in message


def test_a_row_far_down_a_spill_has_its_own_cause(explained):
    cells = {"B1": [-age for age in range(1, 301)]}
    message = explained(cells | {"A1:A300": Spill('=100*ANNUITY_DUE(B1:B300,5%,"sult")')}, "A250")
    assert "-250" in message and "row" not in message


def test_a_row_of_a_spill_is_followed_to_its_own_input(explained):
    cells = {"B1": ["=1/0", 60, "=2/0"]}
    message = explained(cells | {"A1:A3": Spill('=ANNUITY_DUE(B1:B3,5%,"sult")')}, "A3")
    assert "arises in S!B3." in message


def test_a_total_over_a_range_names_the_row(explained):
    message = explained({"A1": '=SUMPRODUCT(ANNUITY_DUE(B1:B3,5%,"sult"))', "B1": [60, 61, -3]})
    assert "row 3 of its ranges" in message and "-3" in message


def test_a_blocked_spill(explained):
    message = explained({"A1": Spill("=_xlfn.SEQUENCE(3)"), "A2": "in the way"})
    assert message.startswith("S!A1 shows #SPILL!") and "3 by 1 cells has no room to spill" in message


def test_an_array_formula_in_too_many_cells(explained):
    assert "fills more than its result of 2 by 1" in explained({"A1:A3": Cse("=B1:B2+1")}, "A3")


def test_an_error_that_was_pasted_as_a_value(click, tmp_path):
    path = make_book(tmp_path / "a.xlsx", {}, extend=stored(A1=("=B1", "#N/A"), B1=("=NA()", "#N/A")))
    rewrite(path, {"xl/worksheets/sheet1.xml": lambda text: text.replace("<f>NA()</f>", "")})
    assert "arises in S!B1.\n\nCause there: it was typed or pasted" in click("explain", path).message


def test_a_long_chain_is_followed_and_told_briefly(explained):
    message = explained({"A1": [f"=A{row + 1}" for row in range(1, 3000)] + [BAD_AGE]})
    assert "arises in S!A3000." in message and len(message) < 400


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ({"A1": (BAD_AGE, "#NUM!"), "B1": ("=CUBEVALUE(1)", 3)}, "-7"),
        ({"A1": ('=ANNUITY_DUE(B1,5%,"sult")', "#NUM!"), "B1": ("=CUBEVALUE(1)", -9)}, "-9"),
        ({"A1": ("=ANUITY_DUE(1)", "#NAME?")}, "ANUITY_DUE"),
        ({"A1": ('=ANNUITY_DUE(60,5%,"sult")', "#VALUE!")}, "gives no error: recalculate"),
        ({"A1": ("=B1", "#N/A"), "B1": ("=A1", "#N/A")}, "depends on itself"),
        (
            {"A1": ("=1+#REF!", "#REF!")},
            "its formula holds #REF! because it refers to cells that were deleted",
        ),
        ({"A1": ("=1+1", 2)}, "S!A1 shows no error"),
    ],
)
def test_it_goes_by_the_values_on_the_screen(explained, cells, expected):
    assert expected in explained({}, extend=stored(**cells), calculate=False)


@pytest.mark.parametrize(
    "formula",
    [
        "=ANNUITY_DUE(B1:B300,5%,C1:C300)",
        '=OPTION_FACTOR(60,5%,"sult","last",1,"table2=",C1:C300,"age2=",B1:B300)',
    ],
)
def test_past_100_errors_a_row_has_its_own_cause_where_the_tables_are_a_column(explained, formula):
    cells = {"B1": [-age for age in range(1, 301)], "C1": ["sult", "ilt"] * 150}
    message = explained(cells | {"A1:A300": Spill(formula)}, "A250")
    assert "-250" in message and "row" not in message


@pytest.mark.parametrize(
    ("optional", "expected"),
    [
        ('"due","deferral=",B1', "arises in S!B1."),
        ('"due",B1', "arises in S!B1."),
        ("B2", "did you mean guarantee="),
        ('"due; deferral=",B3:B4', "deferral -2"),
    ],
)
def test_named_arguments_are_followed(explained, optional, expected):
    cells = {
        "A1": f'=SUMPRODUCT(LIFE_ANNUITY(60,5%,"sult",{optional}))',
        "B1": ["=1/0", "guarentee=5", 1, -2],
    }
    assert expected in explained(cells)


def test_a_whole_book_names_its_bad_row(explained):
    total = '=SUM(PENSION_CASHFLOWS(B1:B3,1,5%,"sult",60,"due",1,"guarantee=",C1:C3))'
    assert "row 2: guarantee -1" in explained({"A1": total, "B1": [60, 61, 62], "C1": [0, -1, 0]})
    assert "arises in S!C3." in explained({"A1": total, "B1": [60, 61, 62], "C1": [0, 0, "=1/0"]})
