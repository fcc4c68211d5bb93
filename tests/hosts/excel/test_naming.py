"""Arguments given by name, through the add-in's VBA."""

import pytest

from tests.hosts.formulas import calculate, wrong_examples
from tests.hosts.simulated_excel import OMITTED
from xl_actuarial.common.errors import CellError
from xl_actuarial.hosts.excel import bridge

pytestmark = pytest.mark.windows

TABLE = [["age", "qx"], [60, 0.25], [61, 0.5], [62, 1]]
VALUE = CellError("#VALUE!")


def test_a_name_at_the_end_needs_a_value_which_may_be_a_blank_cell(excel):
    assert excel.call("LIFE_ANNUITY", 60, 0, TABLE, "due; term=", excel.range("B1")) == 2.125
    assert excel.call("LIFE_ANNUITY", 60, 0, TABLE, "due; term=") == VALUE


@pytest.mark.parametrize(
    ("cells", "before", "expected"),
    [
        ([1, 2, None, 0.5, -1], ["due; term="], [1, 1.75, 2.125, 0.5, CellError("#NUM!")]),
        ([1, "due", "deferral=1", "term=", "due; term=2"], [], [0.75, 2.125, 0.375, VALUE, 1.75]),
    ],
)
def test_rows_that_are_read_ahead_may_hold_named_values_or_the_names(excel, cells, before, expected):
    """The rate differs by too little to matter, so that no row is answered from an earlier one."""
    excel.write("A1:B20", [[row * 1e-15, cell] for row, cell in enumerate(cells * 4)])
    found = [
        excel.call(
            "LIFE_ANNUITY", 60, excel.range(f"A{row}"), TABLE, *before, excel.range(f"B{row}"), cell=f"C{row}"
        )
        for row in range(1, 21)
    ]
    assert found == [each if isinstance(each, CellError) else pytest.approx(each) for each in expected * 4]
    assert excel.trips <= 4


def test_whole_columns_are_trimmed_as_the_arguments_that_they_are_named_for(excel):
    excel.write("A1:B2", [[60, 2], [61, 1]])
    excel.write("D1:E4", TABLE)
    ages, terms, table = map(excel.range, ("A:A", "B:B", "D:E"))
    found = excel.call("JOINT_ANNUITY", ages, 60, 0, TABLE, TABLE, "due; term=", terms)
    assert found == [[1 + 0.75**2], [1]]
    assert excel.call("OPTION_FACTOR", ages, 0, TABLE, "last", "table2=", table, "age2=62; fraction=1") == [
        [1],
        [1],
    ]


def test_an_older_addin_sends_a_blank_for_every_argument_that_it_knew():
    values = (60.0, 0.0, TABLE, "due; term=", 2.0, *[None] * 5)
    assert bridge.answer("LIFE_ANNUITY", values, None, "", "", False) == [[1.75]]


def test_every_function_gives_the_value_of_its_example(excel):
    assert wrong_examples(lambda formula, *_: calculate(formula, excel.call, OMITTED)) == {}


def test_a_whole_book_adds_up_whole_columns_with_named_ones_among_them(excel):
    excel.write("A1:C4", [[60, 100, 0], [None] * 3, [61, 10, 2], [62, 1, 0]])
    ages, pensions, guarantees = map(excel.range, ("A:A", "B:B", "C:C"))
    arguments = ages, pensions, 0, TABLE, ages, "due", 1, "guarantee=", guarantees
    header, *years = excel.call("PENSION_CASHFLOWS", *arguments)
    assert [year[header.index("total")] for year in years] == pytest.approx([111, 75 + 10, 37.5])
