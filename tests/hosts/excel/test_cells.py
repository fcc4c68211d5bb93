"""The add-in's VBA, from a cell's arguments to the value that the cell gets."""

import math

import pytest

from tests.hosts.formulas import wrong_cases
from tests.hosts.simulated_excel import OMITTED
from tests.shared import cases
from xl_actuarial.common.errors import CellError

NUM, VALUE = CellError("#NUM!"), CellError("#VALUE!")
TABLE = [["age", "qx"], [60, 0.1], [61, 0.2], [62, 0.5], [63, 1]]
approx = pytest.approx
pytestmark = pytest.mark.windows


@pytest.mark.published
@pytest.mark.slow
def test_every_case_gives_its_value_or_its_true_error(excel):
    assert wrong_cases(cases(), excel.call, OMITTED, lambda value: getattr(value, "code", None)) == {}


def test_a_column_of_10000_policies_on_a_table_range_is_one_trip(excel):
    rates = {age: min(1, 0.0004 * 1.09 ** (age - 20)) for age in range(20, 112)}
    policies = [(20 + row % 51, row % 31) for row in range(10_000)]
    excel.write("A2:B10001", policies)
    excel.write("D1:E93", [("age", "qx"), *rates.items()])

    def plain_sum(age, deferral):
        alive, total = 1, 0
        for year in range(1, 112 - age):
            alive *= 1 - rates[age + year - 1]
            total += alive / 1.05**year if year > deferral else 0
        return total

    ages, deferrals, table = map(excel.range, ("A2:A10001", "B2:B10001", "D1:E93"))
    values = [value for (value,) in excel.call("DEFERRED_ANNUITY", ages, deferrals, 0.05, table)]
    assert values == approx([plain_sum(*policy) for policy in policies], rel=1e-9)
    assert excel.trips == 1


def test_cells_go_as_values_and_a_blank_one_takes_the_default(excel):
    excel.write("A1:B1", [[40, 25]])
    age, years, blank = map(excel.range, ("A1", "B1", "C1"))
    assert excel.call("DEFERRED_ANNUITY", age, years, 0.05, "example", blank) == approx(1.16965001047)
    assert excel.dll.requests[0][1][:5] == (40.0, 25.0, 0.05, "example", None)


def test_the_main_job(excel):
    assert excel.call("DEFERRED_ANNUITY", 40, 25, 0.05, "example") == approx(1.16965001047)


def test_a_blank_required_cell_is_an_error_and_not_zero(excel):
    assert excel.call("ANNUITY_DUE", excel.range("A1"), 0.05, "example") == VALUE


def test_only_the_bad_rows_of_a_column_fail_and_input_errors_pass_through(excel):
    excel.write("D1:E5", TABLE)
    ages = [[60], [-1], [CellError("#DIV/0!")], [None], ["sixty"], [CellError("#SPILL!")], [61]]
    assert excel.call("SURVIVAL_PROB", ages, 1, excel.range("D1:E5")) == [
        [approx(0.9)], [NUM], [CellError("#DIV/0!")], [""], [VALUE], [CellError("#SPILL!")], [approx(0.8)]
    ]  # fmt: skip


def test_a_row_stays_a_row_and_makes_a_grid_with_a_column(excel):
    assert excel.call("SURVIVAL_PROB", [60, 0], 1, TABLE) == [[approx(0.9), NUM]]
    assert excel.call("SURVIVAL_PROB", [[60], [61]], [1, 2], TABLE) == [
        approx([0.9, 0.72]),
        approx([0.8, 0.4]),
    ]


def test_whole_columns_of_different_sheets_stay_aligned(excel):
    excel.book.vba_get("Worksheets").vba_get("Add", named={"After": excel.book.sheets_[0]})
    excel.write("A3:A4", [[60], [61]])
    excel.write("B4:B6", [[2], [1], [1]], sheet=2)
    result = excel.call("SURVIVAL_PROB", excel.range("A:A"), excel.range("B:B", sheet=2), TABLE)
    assert result == [[""], [""], [VALUE], [approx(0.4)], [VALUE], [VALUE]]
    assert [len(column) for column in excel.dll.requests[0][1][:2]] == [4, 6]


def test_a_whole_column_result_does_not_grow_with_other_cells_in_use(excel):
    excel.write("A2:A4", [[60], [61], [62]])
    excel.write("F40", "a note")
    excel.write("C9:D13", TABLE)
    result = excel.call("SURVIVAL_PROB", excel.range("A2:A1048576"), 1, excel.range("C2:D1048576"))
    assert result == [[approx(0.9)], [approx(0.8)], [approx(0.5)]]


def test_a_long_range_is_sent_trimmed_and_answered_in_full(excel):
    excel.write("A1:A3", [[60], [61], [62]])
    result = excel.call("SURVIVAL_PROB", excel.range("A1:A6000"), 1, TABLE)
    assert len(excel.dll.requests[0][1][0]) == 3
    assert result == [[approx(0.9)], [approx(0.8)], [approx(0.5)]] + [[""]] * 5997


def test_long_ranges_of_unequal_length_are_not_trimmed_into_agreement(excel):
    excel.write("A1:B2", [[60, 1], [61, 1]])
    result = excel.call("SURVIVAL_PROB", excel.range("A1:A6000"), excel.range("B1:B7000"), TABLE)
    assert (len(result), result[0], result[-1]) == (7000, [approx(0.9)], [CellError("#N/A")])


@pytest.mark.parametrize("address", ["C:D", "A1:Z50000", "1:1048576"])
def test_a_table_is_found_in_a_generous_range(excel, address):
    excel.write("C3:D7", TABLE)
    assert excel.call("SURVIVAL_PROB", 60, 2, excel.range(address)) == approx(0.72)


def test_a_range_of_several_areas_is_refused(excel):
    excel.write("A1:A3", [[60], [61], [62]])
    assert excel.call("SURVIVAL_PROB", excel.range("A1,A3"), 1, TABLE) == VALUE


def test_a_precedent_not_yet_calculated_costs_no_trip(excel, monkeypatch):
    term = excel.range("A1")
    term.vba_set("Formula", "=5+5")
    monkeypatch.setattr(term.vba_member("Value2"), "getter", lambda _: excel.range("B1").vba_value())
    assert excel.call("ANNUITY_DUE", 60, 0.05, "sult", term) == VALUE
    assert excel.trips == 0


def test_a_table_file_is_found_beside_the_calling_workbook_and_not_the_active_one(excel, tmp_path):
    for name, rate in (("calling", 0.25), ("active", 0.75)):
        (tmp_path / name).mkdir()
        (tmp_path / name / "own.csv").write_text(f"age,qx\n60,{rate}\n61,0.8\n62,1\n", encoding="utf-8")
    excel.book.path = str(tmp_path / "calling")
    excel.add_workbook().path = str(tmp_path / "active")
    assert excel.call("DEATH_PROB", 60, 1, "own.csv") == approx(0.25)
    assert excel.call("DEATH_PROB", 60, 1, "own.csv", cell=None) == approx(0.75)


def test_any_letters_go_to_python_and_come_back(excel, tmp_path):
    folder = tmp_path / "Büro 王"
    folder.mkdir()
    (folder / "décès 𠮷.csv").write_text("age,qx\n60,0.25\n61,0.8\n62,1\n", encoding="utf-8")
    excel.book.path = str(folder)
    assert excel.call("DEATH_PROB", 60, 1, "décès 𠮷.csv") == approx(0.25)
    assert excel.call("DEATH_PROB", 60, 1, "Šťastný 𠮷.csv") == VALUE
    assert any("Šťastný 𠮷.csv" in " ".join(row) for row in excel.call("ACTUARIAL_ERRORS"))


def test_the_workbooks_date_system_is_used(excel):
    # 28 February of 1997 and 2000 in one system; 1 March 2001 and 29 February 2004 in the other.
    assert excel.call("AGE_AT", 35489, 36584, "last") == 3
    excel.book.uses_1904 = True
    assert excel.call("AGE_AT", 35489, 36584, "last") == 2


def test_errors_are_listed_with_their_cell_in_texts_that_an_array_can_hold(excel):
    excel.call("ANNUITY_DUE", 60, 7, "sult", cell="C7")
    excel.call("ANNUITY_DUE", 60, 0.05, "sult; " + "x" * 400 + "=1")
    listed = excel.call("ACTUARIAL_ERRORS")
    assert any("Sheet1!C7" in row and "700%" in " ".join(row) for row in listed)
    assert max(len(cell) for row in listed for cell in row) <= 255


def test_a_long_curve_is_whole_in_a_cell_and_never_cut_short_in_an_array(excel):
    terms, rates = list(range(1, 61)), [0.03 + math.log(term) / 1000 for term in range(1, 61)]
    curve = excel.call("YIELD_CURVE", terms, rates)
    assert len(curve) > 255
    assert excel.call("ANNUITY_CERTAIN", 1, curve, 59) == approx((1 + rates[-1]) ** -60)
    assert excel.call("YIELD_CURVE", terms, rates, ["spot", "forward"]) == [[VALUE, VALUE]]
