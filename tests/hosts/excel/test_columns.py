"""Columns as COM delivers them become arrays, and must give what the same cells give as lists."""

import random

import pytest

from tests.functions.test_ranges import BY_ROW, CELLS, OWN_CELLS
from xl_actuarial.common.errors import CellError
from xl_actuarial.functions import DECLARATIONS, call
from xl_actuarial.hosts.excel.bridge import answer
from xl_actuarial.hosts.xlwings_arguments import COM_ERRORS

ODD_CELLS = [[], [None], [None, "", " ", "old", "61", True, CellError("#DIV/0!"), CellError("#CALC!")]]


def as_com(cell):
    if isinstance(cell, list):
        return tuple(map(as_com, cell))
    return (
        COM_ERRORS[cell.code] if isinstance(cell, CellError) else float(cell) if type(cell) is int else cell
    )


def through_bridge(name, arguments, sizes=""):
    [[result]] = answer(name, as_com(arguments), sizes, "", "", False)
    return as_com(result)


@pytest.mark.parametrize("name", BY_ROW)
def test_columns_of_numbers_blanks_or_anything_give_the_same_as_lists(name):
    chance = random.Random(name)
    for odd in ODD_CELLS:
        arguments = []
        for parameter in DECLARATIONS[name].parameters:
            cells = list((CELLS | OWN_CELLS.get(name, {})).get(parameter.name, [None]))
            numbers = [cell for cell in cells if type(cell) in (int, float)]
            is_block = any(isinstance(cell, list) for cell in cells)
            if not arguments or (chance.random() < 0.4 and not is_block):
                arguments.append([[chance.choice((numbers or cells) * 4 + odd)] for _ in range(10)])
            else:
                arguments.append(cells[0])
        assert through_bridge(name, arguments) == as_com(call(name, arguments))


def test_an_open_ended_column_ends_at_its_last_value_however_long_the_blanks_after_it():
    ages = [[65], [None], [66]] + [[None], [""]] * 12_000
    rows = through_bridge("ANNUITY_DUE", [ages, 0.05, "sult"], "0 1048576 1;")
    # Dickson, Hardy and Waters, table D.3.
    assert [cell for (cell,) in rows] == [
        pytest.approx(13.5498, abs=5e-5),
        "",
        pytest.approx(13.2557, abs=5e-5),
    ]


def test_a_curves_block_with_a_blank_row_is_still_refused_as_a_rate():
    block = [[1, 0.02], [None, None], [5, 0.03], [10, 0.04]]
    assert set(sum(through_bridge("ANNUITY_DUE", [[[65], [66]], block, "sult"]), ())) == {COM_ERRORS["#NUM!"]}
