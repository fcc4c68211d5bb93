"""What `exits`, `cause` and `amounts` take and refuse, and that no cache serves the wrong exits."""

import numpy as np
import openpyxl
import pandas as pd
import pytest

import xl_actuarial as xl
from xl_actuarial.common.errors import NUM, VALUE, CellError
from xl_actuarial.functions import DECLARATIONS, Caller, call
from xl_actuarial.hosts.xlwings_arguments import arguments_from

LAPSES = [["year", "lapse"], [1, 0.1], [2, 0.05]]
SERVICE = [["age", "leave", "retire (start)"], [62, 0.1, None], [63, 0.1, 0.2], [64, None, 1]]
# Nobody dies before 70, so that a chance can be read off the exits.
IMMORTAL = [["age", "qx"], *([age, 0] for age in range(40, 70)), [70, 1]]


def chance(exits, years=3, cause="any", age=40):
    return call("DECREMENT_PROB", [age, years, IMMORTAL, exits, cause])


def assert_refused(result, code, words):
    assert result == CellError(code)
    assert words in result.message


@pytest.mark.parametrize(
    "exits",
    [
        LAPSES,
        [["Policy_Year", "Lapse"], ["0", "10%"], [1, "0,05"]],
        [["Lapse basis", None], [None, None], ["Duration", "lapse"], [1, 0.1], ["2+", 0.05], ["A note", ""]],
        [["year", None, ""], [1, 0.1, ""], [2, 0.05, ""], ["", "", ""]],
        [["age", "lapse"], [42, 0.05], [41, 0.05], [40, 0.1]],
        [["age", "lapse (END)"], [40, 0.1], ["41+", 0.05]],
        np.array(LAPSES, dtype=object),
        np.array(LAPSES),
        tuple(map(tuple, LAPSES)),
        pd.DataFrame({"year": [1, 2], "lapse": [0.1, 0.05], "ill": [np.nan, None]}),
        pd.Series([0.1, 0.05], pd.Index([1, 2], name="year")),
    ],
)
def test_the_ways_of_writing_a_block(exits):
    assert xl.decrement_prob(40, 3, IMMORTAL, exits, "any") == pytest.approx(1 - 0.9 * 0.95**2)


@pytest.mark.parametrize("exits", [0.1, "10%", [[0.1]], np.float64(0.1)])
def test_one_rate_holds_every_year_and_is_called_exit(exits):
    assert xl.decrement_prob(40, 3, IMMORTAL, exits, "Exit") == pytest.approx(1 - 0.9**3)


@pytest.mark.parametrize(
    ("exits", "code", "words"),
    [
        (5, NUM, "write 5% or 0.05"),
        (-0.1, NUM, "from 0 to 1"),
        (True, VALUE, "not a rate or a table"),
        (None, VALUE, "exits is blank"),
        ([[0.1], [0.2]], VALUE, "no header of age, year or service"),
        ([[1, 0.1], [2, 0.2]], VALUE, "no header of age, year or service"),
        ([["year", "lapse"]], VALUE, "nothing under its headers"),
        ([["year"], [1]], VALUE, "to the right of its keys"),
        ([["year", "lapse"], [1, 0.1], [3, 0.1]], VALUE, "year 3 after 1"),
        ([["year", "lapse"], [1, 0.1], [None, 0.1]], VALUE, "row 3, column A"),
        ([["year", "lapse"], [1, 12]], NUM, "row 2, column B"),
        ([["year", "lapse"], [1, "low"]], VALUE, 'holds "low"'),
        ([["year", "lapse"], [1, True]], VALUE, "where a rate should be"),
        ([["year", "lapse"], [1, CellError("#N/A")]], "#N/A", "exits holds #N/A"),
        ([["age", "lapse"], [40.5, 0.1]], NUM, "a whole age"),
        ([["age", "lapse"], ["44-40", 0.1]], VALUE, "a whole age"),
        ([["age", "lapse"], [40, 0.1], [40, 0.2]], VALUE, "age 40 a second time"),
        ([["age", "lapse"], [40, 0.1], [42, 0.2]], NUM, "needs rates for age 41"),
        ([["age", "Deaths", "lapse"], [40, 0.1, 0.1]], VALUE, "deaths come from the argument table"),
        ([["age", "qx"], [40, 0.1]], VALUE, "deaths come from the argument table"),
        ([["age", "male", "female"], [40, 0.1, 0.1]], VALUE, "would leave by both"),
        ([["age", 1, 2], [40, 0.1, 0.1]], VALUE, "the name of a cause"),
        ([["year", "age", "lapse"], [1, 40, 0.1]], VALUE, "second column of ages or years"),
        ([["year", *["a"] * 24], [1, *[0] * 24]], VALUE, "from 1 to 23"),
        ("sult", VALUE, "is a mortality table"),
        ("am92", VALUE, "not lapse or turnover rates"),
        ("soa:750; shift=1", VALUE, "shift= applies only to a mortality table"),
    ],
)
def test_exits_that_are_refused(exits, code, words):
    assert_refused(chance(exits), code, words)


def test_a_cause_matches_as_words_do_and_columns_of_one_name_are_added():
    exits = [["year", "Ill-health (start)", "lapse", "ill health （end）"], [1, 0.5, 0.2, 0.25]]
    assert chance(exits, 1, "ILL_HEALTH") == pytest.approx(0.5 + 0.5 * 0.8 * 0.25)
    assert_refused(chance(exits, 1, "retire"), VALUE, "pass death, Ill-health, lapse or any")


@pytest.mark.parametrize("cause", ["lapse", "lapse rate", "Lapse rate (%)"])
def test_a_cause_may_be_its_whole_header_or_just_its_name(cause):
    assert chance([["year", "Lapse rate (%) (end)", "ill"], [1, 10, 0]], 1, cause) == pytest.approx(0.1)


def test_only_the_ages_that_are_needed_must_be_there():
    assert chance(SERVICE, "life", "retire", 62) == pytest.approx(0.9 * 0.2 + 0.9 * 0.8 * 0.9)
    assert xl.decrement_annuity(55, 0, IMMORTAL, SERVICE, elapsed=8) == pytest.approx(0.8 * 0.9)
    assert xl.decrement_annuity(40, 0, IMMORTAL, [["age", "a"], [40, 0.1]], 2, "due") == pytest.approx(1.9)
    assert len(xl.decrement_table(62, IMMORTAL, SERVICE, 10)) == 3
    assert_refused(chance(SERVICE, 2, age=61), NUM, "needs rates for age 61")
    unfinished = [["age", "qx"], [62, 0.5], [63, 0.5]]
    assert xl.decrement_annuity(62, 0, unfinished, SERVICE) == pytest.approx(0.45 + 0.45 * 0.8 * 0.45)
    assert_refused(call("DECREMENT_ANNUITY", [62, 0, unfinished, 0.1]), NUM, "outliving")


@pytest.mark.parametrize(
    ("options", "code", "words"),
    [
        ({"age": 62.5}, NUM, "age 62.5 is not whole"),
        ({"term": 1.5}, NUM, "term 1.5 is not whole"),
        ({"elapsed": 3}, NUM, "after everyone aged 62 has left"),
        ({"method": "balducci"}, VALUE, "udd or constant_force"),
        ({"timing": "continuous"}, VALUE, "end or mid"),
        ({"amounts": [1, 2], "term": 3}, NUM, "longer than amounts, which ends at year 2"),
        ({"amounts": [1, None, 2]}, VALUE, "blank for year 2"),
    ],
)
def test_other_arguments_that_are_refused(options, code, words):
    with pytest.raises(xl.ActuarialError, match=words) as raised:
        xl.decrement_insurance(
            **{"age": 62, **options}, rate=0.05, table="sult", exits=SERVICE, cause="leave"
        )
    assert raised.value.code == code


def test_blanks_after_the_last_amount_do_not_count():
    assert xl.decrement_insurance(40, 0, IMMORTAL, LAPSES, "lapse", amounts=[10, 100, None]) == pytest.approx(
        5.5
    )


def test_only_the_bad_rows_of_a_range_fail():
    ages, causes = [[62], [61], [62.5], [63], [62]], [["retire"], ["retire"], ["leave"], ["leave"], ["lapse"]]
    found = [cell for (cell,) in call("DECREMENT_PROB", [ages, 2, IMMORTAL, SERVICE, causes])]
    assert found == [
        pytest.approx(0.18),
        CellError(NUM),
        CellError(NUM),
        pytest.approx(0.08),
        CellError(VALUE),
    ]


def test_ready_factors_tell_exits_apart():
    rivals = [
        (LAPSES, 0.1),
        ([["year", "lapse"], [1, 0.2], [2, 0.05]], 0.2),
        ([["year", "other", "lapse"], [1, 0.1, 0], [2, 0.05, 0]], 0),
        ([["year", "lapse", "other"], [1, 0.1, 0], [2, 0.05, 0]], 0.1),
    ]
    for exits, expected in rivals:
        assert [chance(exits, 1, "lapse") for _ in range(25)] == [pytest.approx(expected)] * 25


@pytest.mark.windows
def test_an_edited_file_is_read_again(tmp_path):
    path, ages = tmp_path / "lapses.csv", np.full(30_000, 40)
    for rate in (0.1, 0.2):
        path.write_text(f"year,lapse (start)\n1,{rate}\n", encoding="utf-8")
        for _ in range(3):
            assert xl.decrement_prob(ages, 1, "sult", str(path), "lapse")[0] == pytest.approx(rate)
            assert xl.decrement_prob(40, 1, "sult", str(path), "lapse") == pytest.approx(rate)
            assert xl.decrement_prob(40, 1, "sult", path, "lapse") == pytest.approx(rate)


def test_freeze_lists_the_exits_and_the_cells_keep_their_values(run, tmp_path):
    book = openpyxl.Workbook()
    for row in LAPSES:
        book.active.append(row)
    book.active["D1"] = '=DECREMENT_ANNUITY(40,0.05,"sult",A:B,10)'
    book.active["D2"] = '=DECREMENT_PROB(40,1,"sult","soa:750","exit")+DECREMENT_PROB(40,1,"sult",0.1,"exit")'
    book.save(tmp_path / "in.xlsx")
    assert run("freeze", tmp_path / "in.xlsx", "-o", tmp_path / "out.xlsx")[0] == 0
    frozen = openpyxl.load_workbook(tmp_path / "out.xlsx")
    assert frozen.active["D1"].value == pytest.approx(xl.decrement_annuity(40, 0.05, "sult", LAPSES, 10))
    listed = {row[1]: row[3] for row in frozen.worksheets[-1].values if row[3]}
    assert set(listed) == {"Table", "sult", "a block of cells", "soa:750"}
    assert "Linton" in listed["soa:750"]


def test_whole_columns_from_excel_give_the_block_and_the_amounts():
    exits, amounts = [*LAPSES, [None, None]], [[10], [100], [None]]
    given = [40, 0, IMMORTAL, exits, "lapse", None, None, None, None, amounts]
    sizes = {3: (1_048_576, 2), 9: (1_048_576, 1)}
    arguments = arguments_from("DECREMENT_INSURANCE", given, Caller(), sizes)
    assert call("DECREMENT_INSURANCE", arguments) == pytest.approx(5.5)


@pytest.mark.parametrize("name", ["DECREMENT_ANNUITY", "DECREMENT_INSURANCE"])
@pytest.mark.parametrize("exits", [SERVICE, "soa:754"])
def test_a_range_equals_its_rows_one_by_one(name, exits):
    random, rows = np.random.default_rng(1), 60
    columns = {
        "age": random.choice([30, 61, 62, 62, 63, 64, 85], rows),
        "rate": random.uniform(0, 0.1, rows),
        "term": random.integers(0, 30, rows),
        "growth": random.uniform(0, 0.03, rows),
        "elapsed": random.integers(0, 3, rows),
    }

    def value(**cells):
        given = {"table": "am92", "exits": exits, "cause": "any", "frequency": 4, **cells}
        return call(name, [given.get(parameter.name) for parameter in DECLARATIONS[name].parameters])

    singly = [value(**{key: float(cells[row]) for key, cells in columns.items()}) for row in range(rows)]
    assert {type(cell) for cell in singly} == {float, CellError}
    assert value(**{key: cells[:, None] for key, cells in columns.items()}) == [[cell] for cell in singly]


def test_a_plain_number_under_a_header_in_percent_is_not_guessed():
    with pytest.raises(ValueError, match=r"may be per 100 or per 1"):
        xl.decrement_prob(60, 1, [[60, 0], [61, 1]], [["year", "lapse (%)"], [1, 0.5]], "any")
    with_sign = [["year", "lapse (%)"], [1, "0.5%"]]
    assert xl.decrement_prob(60, 1, [[60, 0], [61, 1]], with_sign, "any") == pytest.approx(0.005)
