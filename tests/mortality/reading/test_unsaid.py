"""What a file leaves unsaid: the age at which a column starts, and its unit."""

import pytest

from tests.mortality.lives import info
from tests.mortality.reading.samples import FEMALE, MALE, MALE_LX, across, assert_reads, assert_refused, rows
from xl_actuarial.mortality import load_table
from xl_actuarial.mortality.showing.spilled_table import table_block


def topped(*starts, scale=1, headers=("A1", "B1")):
    columns = [[start, *(round(q * scale, 9) for q in FEMALE[start:]), *[None] * start] for start in starts]
    return [*([list(headers[: len(starts)])] if headers else []), *rows(*columns)]


@pytest.mark.parametrize("starts", [(0, 15), (15, 0), (0, 0), (20, 20), (0, 1), (1, 2), (0,), (1,), (18,)])
@pytest.mark.parametrize("per", [None, 1000])
@pytest.mark.parametrize("turned", [list, across])
def test_a_first_number_that_is_the_first_age(starts, per, turned):
    grid = turned(topped(*starts, scale=per or 1))
    for name, start in zip(("A1", "B1"), starts, strict=False):
        assert_reads(grid, FEMALE[start:], from_age=start, first_age="top", column=name, per=per)
        for given in {0, start}:
            if starts in ((0, 1), (1, 2), (0,), (1,)) and given == start:
                continue
            assert_refused(grid, "first_age=top", first_age=given, column=name, per=per)


def test_first_ages_over_survivors_and_with_no_header():
    assert load_table([["lx"], [20], *rows(MALE_LX[20:])], "first_age=top").first_age == 20
    assert_refused([["lx"], [0], *rows(MALE_LX)], "first_age=top", first_age=0)
    assert_refused(topped(0, headers=()), "first_age=top", first_age=0)
    assert_refused(topped(0, 15), "first_age=top")
    whole = [["A1", "B1"], [40, 40], [46, 31], [52, 34], [59, 38]]
    assert_refused(whole, "first_age=top", first_age=40, column="A1", per=100_000)
    assert info(topped(0, 15), "first_age=TOP; column=B1")["ages from"] == "the column's first number"


def test_first_age_top_needs_such_a_number():
    assert_refused(rows(MALE), "does not begin with a whole age", first_age="top")
    assert_refused([["age", "qx"], *enumerate(MALE)], "first_age=top does not apply", first_age="top")


def test_whole_first_values_that_are_no_ages():
    assert_reads(rows([0, 0, 0.1, 0.2]), [0, 0, 0.1, 0.2], first_age=0)
    assert_reads(rows([2, 2.15, 2.31]), [0.002, 0.00215, 0.00231], from_age=50, first_age=50, per=1000)
    assert_reads(rows(["lx", 100, 49.5, 9.9, 0]), [0.505, 0.8, 1], from_age=100, first_age=100)
    assert_reads(rows([45, 4, 3, 2]), [0.045, 0.004, 0.003, 0.002], first_age=0, per=1000)


def modern(ages, per, digits=4):
    return [round(per * 0.6 * (0.00022 + 2.7e-6 * 1.124**age), digits) for age in ages]


@pytest.mark.parametrize(
    ("ages", "per", "digits"),
    [
        (range(20, 46), 1000, 4),
        (range(20, 46), 1000, 2),
        (range(1, 41), 1000, 3),
        (range(30, 36), 1000, 3),
        (range(20, 66), 100, 4),
        (range(40, 61), 100, 2),
        (range(60, 71), 100, 3),
    ],
)
def test_a_short_table_in_another_unit_is_refused_until_the_unit_is_said(ages, per, digits):
    numbers = modern(ages, per, digits)
    grid = [["age", "qx"], *rows(ages, numbers)]
    assert_refused(grid, "per=1000", "per=100 ", "per=1 ")
    assert_refused(across(grid), "per=1000")
    assert_reads(grid, [number / per for number in numbers], from_age=ages[0], per=per)
    insisted = load_table(grid, "per=1")
    assert load_table(table_block(insisted)).checksum == insisted.checksum


EXERCISES = {
    "three years": (60, [0.1, 0.2, 0.3]),
    "round steps": (40, [0.1, 0.12, 0.15, 0.2, 0.24, 0.3]),
    "even steps": (30, [0.025 * step for step in range(1, 16)]),
    "constant": (25, [0.2] * 30),
    "de Moivre": (20, [1 / (50 - age) for age in range(20, 50)]),
    "de Moivre, in part": (20, [1 / (100 - age) for age in range(20, 46)]),
    "from survivors": (50, [1 / 10, 1 / 9, 1 / 8, 1 / 7, 1 / 6, 1 / 5]),
    "an animal": (0, [0.05 * 1.17**age for age in range(19)] + [1]),
    "the oldest ages": (90, [0.213, 0.231, 0.252, 0.274, 0.297, 0.322]),
    "withdrawals": (20, [0.04 + 0.15 * 0.7**year for year in range(25)]),
    "the eighteenth century": (20, [0.014 * 1.022**year for year in range(40)]),
}


@pytest.mark.parametrize("name", EXERCISES)
def test_short_heavy_tables_are_taken_as_they_are(name):
    first, rates = EXERCISES[name]
    assert_reads([["age", "qx"], *enumerate(rates, first)], rates, from_age=first)
