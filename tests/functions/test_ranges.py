"""Ranges, arrays and Series: broadcasting, and rows that fail or are empty."""

from random import Random

import numpy as np
import pandas as pd
import pytest

import xl_actuarial as xl
from xl_actuarial.common.errors import CellError
from xl_actuarial.functions import DECLARATIONS, call

NUM, VALUE, NA = CellError("#NUM!"), CellError("#VALUE!"), CellError("#N/A")
DEFERRED_10, DEFERRED_25 = 6.01913438515, 1.16965001047  # at 40 and 5% on "example", by direct summation

AGES = [30, 41.5, 65, "70", 119, 300]
SPANS = [None, 0, 1, 3, 10, 12.25]
TABLES = ["example", "sult", "ssm", "SULT; multiply=1.1"]
# The first of each is its usual value.
CELLS = {
    **dict.fromkeys(["age", "age2", "normal_age"], AGES),
    **dict.fromkeys(["table", "table2"], TABLES),
    **dict.fromkeys(["term", "deferral", "pay_years"], SPANS),
    "n": [10, *SPANS[1:]],
    "elapsed": [2, *SPANS],
    "birth": [22355, 46387.5, "1990-02-28"],
    "valuation": [46387.5, 22355, "1990-02-28"],
    **dict.fromkeys(["benefit", "price", "initial_expense", "annual_expense"], (5, 12.5)),
    "rate": [0.05, 0, -0.01, "3%", "spot; 1=0.02; 10=0.04", 0.04, 5, NA],
    "timing": [None, "continuous", "due", "mid"],
    "frequency": [None, 1, 12, "4"],
    "growth": [None, 0.02, -0.1],
    "increase": [None, 0, 1],
    "guarantee": [None, 0, 5],
    "method": [None, "balducci", "woolhouse"],
    "status": [None, "last", "reversionary", "before", "after"],
    "product": [None, "endowment", "term"],
    "kind": [None, "complete"],
    "basis": [None, "nearest", "months"],
    "trigger": [None, "death"],
    **dict.fromkeys(["premium_load", "initial_load", "fraction"], (None, 0.1, 0.95)),
    **dict.fromkeys(["claim_expense", "premium"], (None, 2)),
    "deferral_deaths": [None, "no", False],
    "modification": [None, "fpt", 0.03, "crvm"],
    "form": ["life", "survivor", "last", "popup"],
    "refund": [None, "instalment", "deferral"],
    "chance": [0.5, 0.01, 0.95, 50],
    "exits": [0.05, [["year", "exit", "exit (end)", "ill (start)"], [1, 0.1, 0.2, 0], [2, 0.05, 0, 0.3]]],
    "cause": ["any", "death", "exit"],
    "transitions": ["sickness_death"],
    "given": ["force", "chance"],
    **dict.fromkeys(["start", "state"], ("sick", "healthy", "dead", "fit")),
    "times": [[[1, 2.5, 7]]],
    "amounts": [None, [["from year", "amount"], [1, 4], [3, 2.5]]],
}
LISTS = {"amounts": [[[1, 2.5, 7]], [[4], [5], [6]]]}
POLICY_CELLS = {
    "schedule": [None, [["from year", "benefit", "surrender"], [1, 1, 0], [3, 0.5, 0.1]]],
    "exits": [None, 0.05],
    "premium": [2, None],
}
PENSION_CELLS = {
    **dict.fromkeys(["pension", "salary"], (1000, 12.5)),
    **dict.fromkeys(["revaluation", "salary_growth"], (0.02, "spot; 1=0.02; 10=0.04", None)),
    **dict.fromkeys(["fraction", "married", "death_before"], (0.5, None, 0)),
    "start_age": [65, 60.5, None],
    "timing": ["due", "immediate", "continuous"],
    "frequency": [12, 1, None],
    "age2": [62.3, 41.5, None, 119],
    "service": [10, 0.5],
    "measure": [None, "cost", "salaries"],
    "exits": [[["from age", "retire (start)", "leave"], [0, 0, 0.1], [65, 1, 0]]],
    "benefits": [[["retire (pension)", "leave (deferred)", "death (spouse)"], [0.02, 0.01, 0.005]]],
}
OWN_CELLS = dict.fromkeys(["PENSION_VALUE", "ACTIVE_VALUE"], PENSION_CELLS)
OWN_CELLS |= dict.fromkeys(["EXPECTED_PV", "DECREMENT_INSURANCE"], LISTS)
OWN_CELLS |= dict.fromkeys(["GROSS_PREMIUM", "GROSS_RESERVE"], POLICY_CELLS)
BY_ROW = [name for name, declared in DECLARATIONS.items() if not declared.spills and name != "YIELD_CURVE"]


def column(*cells):
    return [[cell] for cell in cells]


def random_rows(name, random, count=12):
    """The first argument and a few others differ from row to row. The rest hold a usual value."""
    arguments = []
    for parameter in DECLARATIONS[name].parameters:
        options = (CELLS | OWN_CELLS.get(name, {})).get(parameter.name, [None])
        if parameter.kind.whole and parameter.name not in ("table", "table2"):
            arguments.append([random.choice(options)] * count)
        elif not arguments or random.random() < 0.25:
            arguments.append([random.choice(options) for _ in range(count)])
        else:
            arguments.append([options[0]] * count)
    return arguments


@pytest.mark.parametrize("name", BY_ROW)
def test_a_range_equals_its_rows_one_by_one(name):
    random, values = Random(name), set()
    for _ in range(15):
        arguments = random_rows(name, random)
        ranges = [
            cells[0] if i and all(cell == cells[0] for cell in cells) else column(*cells)
            for i, cells in enumerate(arguments)
        ]
        singly = [call(name, row) for row in zip(*arguments, strict=True)]
        assert call(name, ranges) == column(
            *(pytest.approx(v, rel=1e-13, abs=1e-15) if isinstance(v, float) else v for v in singly)
        )
        values |= {value for value in singly if isinstance(value, float)}
    assert len(values) >= 5, "rows that are all errors or zeros would agree whatever the function did"


def test_a_column_with_a_row_gives_a_grid():
    grid = call("DEFERRED_ANNUITY", [column(40, 200), [[10, 25]], 0.05, "example"])
    assert grid == [pytest.approx([DEFERRED_10, DEFERRED_25]), [NUM, NUM]]
    assert grid[1][1].message.startswith("row 2, column 2: age 200")


def test_only_bad_rows_fail_and_empty_rows_stay_empty():
    ages = column(40, None, None, "old", CellError("#DIV/0!"), True, 40, 40)
    deferrals = column(25, None, 5, 5, "junk", 5, -1, " 10 ")
    cells = [cell for (cell,) in call("DEFERRED_ANNUITY", [ages, deferrals, 0.05, "example"])]
    first, last = pytest.approx(DEFERRED_25), pytest.approx(DEFERRED_10)
    assert cells == [first, "", VALUE, VALUE, CellError("#DIV/0!"), VALUE, NUM, last]
    assert cells[6].message == "row 7: n -1 is out of range: pass 0 or more years"


def test_a_blank_optional_range_takes_the_default_and_is_not_empty():
    cells = call("IMMEDIATE_ANNUITY", [65, 0.05, "example", column(5, None)])
    assert cells == column(pytest.approx(3.67434567583), pytest.approx(6.92283743368))


def test_cells_beyond_a_short_range_are_not_available():
    cells = call("DEFERRED_ANNUITY", [column(40, 40, 40), column(10, 25), 0.05, "example"])
    assert cells == column(pytest.approx(DEFERRED_10), pytest.approx(DEFERRED_25), NA)
    with pytest.raises(ValueError, match="row 3: n has too few cells"):
        xl.deferred_annuity([40, 40, 40], [10, 25], 0.05, "example")


def test_a_blank_second_age_means_no_second_life_only_where_the_status_allows():
    statuses = column("survivor", "reversionary", "joint")
    cells = call("JOINT_ANNUITY", [65, None, 0.05, "example", "example", statuses, column(0.5, None, None)])
    assert cells == column(pytest.approx(6.92283743368), 0, VALUE)


def test_a_column_of_table_names_with_bad_ones():
    cells = call("ANNUITY_DUE", [65, 0.05, column("example", "sult", 7, "nope", None, NA)])
    assert cells == column(pytest.approx(7.92283743368), pytest.approx(13.5497900377), VALUE, VALUE, "", NA)


def test_many_bad_rows_all_fail_across_chunks():
    ages = np.tile([40.0, 200.0], 20_000)[:, None]
    cells = [cell for (cell,) in call("DEFERRED_ANNUITY", [ages, 25, 0.05, "example"])]
    assert set(cells[1::2]) == {NUM}
    assert list(set(cells[::2])) == [pytest.approx(DEFERRED_25)]


def test_python_containers():
    assert type(xl.deferred_annuity(np.int32(40), np.float32(25), 0.05, "example")) is float
    for deferrals in (
        [10, 25],
        (10, 25),
        np.array([10, 25], np.uint8),
        range(10, 26, 15),
        np.array(["10", "25"]),
    ):
        assert xl.deferred_annuity(40, deferrals, 0.05, "example") == pytest.approx(
            [DEFERRED_10, DEFERRED_25]
        )
    assert xl.deferred_annuity([], 10, 0.05, "example").shape == (0,)
    assert xl.deferred_annuity([[40], [50]], [10, 20, 30], 0.05, "example").shape == (2, 3)


@pytest.mark.parametrize("dtype", [float, "Int64", object])
def test_a_series_keeps_its_index_and_its_gaps_are_blanks(dtype):
    terms = pd.Series([5, None], index=["a", "b"], dtype=dtype)
    values = xl.immediate_annuity(65, 0.05, pd.Series(["example"] * 2, index=terms.index), terms)
    assert values.to_dict() == pytest.approx({"a": 3.67434567583, "b": 6.92283743368})
    assert np.isnan(xl.term_annuity(65, terms, 0.05, "example")["b"])


def test_series_that_pandas_would_realign_are_refused():
    with pytest.raises(ValueError, match="different indexes"):
        xl.deferred_annuity(pd.Series([40, 50]), pd.Series([10, 20], index=[1, 0]), 0.05, "example")


def test_python_raises_for_the_first_bad_row():
    with pytest.raises(ValueError, match=r"^row 2: age 200 is outside"):
        xl.deferred_annuity([40, 200, 40], [1, 1, -1], 0.05, "example")


@pytest.mark.parametrize("ages", [[40, [50]], np.array([40, 50], "timedelta64[ns]")])
def test_ragged_lists_and_time_spans_are_refused(ages):
    with pytest.raises(ValueError, match=r"^age h"):
        xl.annuity_due(ages, 0.05, "example")


def test_inputs_are_left_as_they_were():
    ages, terms = np.array([40.0, np.nan]), np.array([np.nan, None], dtype=object)
    xl.annuity_due(ages, 0.05, "example", terms)
    assert np.isnan(ages[1])
    assert np.isnan(terms[0])


@pytest.mark.parametrize(
    "table",
    [
        [[60, 0.1], [61, 0.5], [62, 1]],
        [["A title"], [], ["age", "qx"], [60, 0.1], [61, 0.5], [62, 1]],
        [["60 years", "0,1"], ["61 years", "0,5"], ["62 years", "1,0"]],
        [["60", "0.1"], ["61", "0.5"], ["62", "1"]],
        np.array([[60, 0.1], [61, 0.5], [62, 1], [np.nan, np.nan]]),
        pd.DataFrame({"age": [60, 61, 62], "lx": [1000, 900, 450]}, index=[7, 8, 9]),
        pd.DataFrame({"age": [60, 61, 62], "qx": [0.1, 0.5, 1]}).set_index("age"),
        pd.DataFrame([[60, 0.1], [61, 0.5], [62, 1]]),
        pd.Series([0.1, 0.5, 1], index=pd.Index([60, 61, 62], name="age"), name="qx"),
    ],
)
def test_a_table_as_python_holds_it(table):
    assert xl.annuity_due(60, 0, table, term=3) == pytest.approx(1 + 0.9 + 0.45)


def test_an_index_with_no_name_is_not_taken_for_ages():
    with pytest.raises(ValueError, match="ages"):
        xl.annuity_due(60, 0, pd.Series([0.1, 0.5, 1], index=[60, 61, 62], name="qx"))


def test_a_fault_in_a_single_argument_is_not_put_on_a_row():
    with pytest.raises(ValueError, match=r"^table"):
        xl.annuity_due([40, 50], 0.05, "no_such_table")
    with pytest.raises(ValueError, match=r"^row 2: table"):
        xl.annuity_due([40, 50], 0.05, ["sult", "no_such_table"])
    cells = call("ANNUITY_DUE", [[[40]] * 200, 0.05, "no_such_table"])
    assert len({cell.message for (cell,) in cells}) == 1
