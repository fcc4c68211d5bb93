"""What cannot be read in just one way is refused, with the cell or the option."""

from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.mortality.reading.samples import (
    AGES,
    EXPECTANCY,
    FEMALE,
    FEMALE_LX,
    MALE,
    MALE_LX,
    MALE_PX,
    assert_refused,
    central,
    read,
    refusal,
    rows,
)
from xl_actuarial.common.errors import ActuarialError, CellError


def table(header="qx", values=MALE, **changes):
    """`B42=x` puts x in that cell: age 40 is in row 42."""
    grid = [["Age", header], *rows(AGES, values)]
    for address, cell in changes.items():
        grid[int(address[1:]) - 1]["AB".index(address[0])] = cell
    return grid


PER_MILLE = [rate * 1000 for rate in MALE]
FAULTS = {
    "gap": (table()[:41] + table()[42:], "from 39 to 41", "row 42, column A"),
    "gap without a header": ([[60, 0.3], [62, 0.5], [63, 1]], "from 60 to 62", "row 2"),
    "repeat": (table(A42=39), "age 39 is repeated", "row 42"),
    "repeated row": (table()[:42] + table()[41:], "age 40 is repeated", "row 43"),
    "mistyped age": (table(A42="4O"), '"4O"', "row 42, column A"),
    "mistyped last age": (table(A102="1OO"), '"1OO"', "row 102, column A"),
    "a word for the last age": (table(A102="omega"), '"omega"', "row 102, column A"),
    "a word for the first age": (table(A2="Birth"), '"Birth"', "row 2, column A"),
    "another unit midway": ([*table()[:51], ["Age", "1000 qx"], *table(values=PER_MILLE)[51:]], "block=1"),
    "no last age": (table(A102=None), "empty", "row 102, column A"),
    "fractional age": (table(A42=40.5), "40.5", "row 42"),
    "age turned into a date": (table(A3=date(2024, 1, 2)), "row 3, column A"),
    "bands": ([["Age", "qx"], ["0", 0.01], ["1-4", 0.02], ["5-9", 0.03], ["10+", 1]], "band", "row 3"),
    "every fifth age": ([table()[0], *table()[1::5]], "bands", "row 3"),
    "above 1": (table(B42=1.5), "1.5", "row 42, column B", "age 40"),
    "negative": (table(B42=-0.1), "-0.1", "row 42"),
    "infinite": (table(B42=float("inf")), "row 42"),
    "text": (table(B42="see note"), "see note", "row 42"),
    "boolean": (table(B42=True), "row 42"),
    "unit unsaid": (table(values=PER_MILLE), "per=1000"),
    "unit unsaid, and a rate of exactly 1": (table(values=PER_MILLE, B2=1), "per=1000"),
    "unit that does not fit": (table("qx per 100,000", PER_MILLE), "per=100000"),
    "percent or not": (table("qx %")[:60], "per=100", "per=1 "),
    "rising lx": (table("lx", MALE_LX, B42=99_999), "lx rises", "row 42"),
    "rising lx, unnamed": (table("Men", MALE_LX, B42=99_999), "lx rises", "row 42"),
    "only mx": (table("mx", central(MALE)), "central rates"),
    "mx in the title": ([["Central death rates"], *table("Total")], "central rates", "head it qx"),
    "only ex": (table("Life expectancy", EXPECTANCY), "another quantity"),
    "unnamed ex": (table("Men", EXPECTANCY), "outside 0 to 1"),
    "unnamed px": (table("Men", MALE_PX), "head it px"),
    "five-year probabilities": (table("5qx"), "another quantity"),
    "improvement": (table("Improvement", [0.02 - age / 6000 for age in AGES]), "improvement"),
    "no rates": (table(values=[0] * 101), "no rates"),
    "no ages": (rows(MALE), "first_age="),
    "row numbers from 1": ([["", "qx"], *rows(range(1, 102), MALE)], "row numbers", "first_age=1"),
    "row numbers from 0": ([["", "qx"], *rows(range(81), MALE[20:])], "row numbers", "first_age=0"),
    "two kinds of age": (
        [["Age", "Rated age", "qx"], *rows(AGES, range(3, 104), MALE)],
        "may each be the ages",
    ),
    "empty": ([[None, ""]], "no table"),
    "qx of one sex and lx of the other": (
        [["x", "Male qx", "Female lx"], *rows(AGES, MALE, FEMALE_LX)],
        "Female",
    ),
    "a name that sounds like a decoy": (
        [["x", "Insured", "Population"], *rows(AGES, MALE, FEMALE)],
        "Population",
    ),
    "a name beside a rate": (
        [["x", "Insured mortality", "Population"], *rows(AGES, MALE, FEMALE)],
        "Population",
    ),
    "a name beside a named qx": ([["x", "Smoker", "Aggregate qx"], *rows(AGES, MALE, FEMALE)], "B: Smoker"),
    "only lapses": (table("Lapse rate"), "another quantity"),
    "a faulty rival": ([["x", "A", "B"], *rows(AGES, MALE, [*FEMALE[:-1], 7])], "several columns"),
    "lives and amounts": ([["x", "Lives", "Amounts"], *rows(AGES, MALE, FEMALE)], "B: Lives, C: Amounts"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_faults(fault):
    assert_refused(*FAULTS[fault])


@pytest.mark.parametrize(
    ("option", "value"),
    [
        ("sheet", "a"),
        ("block", 2),
        ("column", "male"),
        ("column", "A"),
        ("year", 2020),
        ("first_age", 5),
        ("rows", "issue"),
    ],
)
def test_an_option_that_cannot_apply(option, value):
    assert_refused(table(), f"{option}=", **{option: value})


def test_a_unit_that_cannot_apply():
    assert_refused(table("lx", MALE_LX), "per= does not apply", per=1000)
    assert_refused(table("1000 qx", PER_MILLE), "contradicts", per=100)
    assert_refused(table(values=[f"{rate:%}" for rate in MALE]), "own signs", per=100)


def test_a_title_does_not_make_one_sex_the_other():
    assert_refused([["Male and female"], *table("Female")], "matches no column", column="male")


def test_mx_is_refused_even_when_asked_for():
    assert_refused([["x", "mx", "qx"], *rows(AGES, central(MALE), MALE)], "central", column="B")


def test_an_empty_row_among_rates_without_ages():
    assert_refused([*rows(MALE[:40]), [], *rows(MALE[41:])], "row 42", first_age=0)


def test_thousands_or_decimals():
    assert_refused([["x", "q per 100,000"], [60, "1,234"], [61, "1,456"]], "1,234", "thousands")


@pytest.mark.parametrize("address", ["A2", "A42", "A102", "B2", "B42", "B102"])
def test_an_error_in_the_table_passes_through(address):
    error = refusal(table(**{address: CellError("#REF!")}))
    assert error.code == "#REF!"
    assert f"row {address[1:]}, column {address[0]}" in str(error)


NUMBERS = (0, 1, 2, 3, 4, 60, 61, 0.1, 0.5, 100, -1, 1e308, 2020, 2021, "1,234", "5+", "0-4")
WORDS = ("Age", "x", "qx", "lx", "px", "Male", "%", "Ultimate", "q[x]", "q[x]+1", "l[x]", "Row\\Column", "a:")
CELLS = st.sampled_from([*NUMBERS, *WORDS, None, True, CellError("#N/A"), date(2020, 1, 1)])
OPTIONS = st.sampled_from(
    [
        {},
        {},
        {"first_age": 0},
        {"per": 100},
        {"rows": "issue"},
        {"column": "B"},
        {"select": False},
        {"first_age": "top"},
        {"valuation": 2020},
        {"column": "F"},
        {"column": "male"},
    ]
)


@given(st.lists(st.tuples(st.integers(0, 5), st.integers(0, 3), CELLS), max_size=14), OPTIONS)
def test_any_cells_give_probabilities_or_a_refusal(changes, options):
    grid = [["Age", "qx", None, None], *([age, 0.1 + age / 10, None, None] for age in range(5))]
    for row, column, cell in changes:
        grid[row][column] = cell
    try:
        found = read(grid, **options)
    except ActuarialError as error:
        assert "\n" not in str(error)
    else:
        assert not ((found.ultimate < 0) | (found.ultimate > 1)).any()
