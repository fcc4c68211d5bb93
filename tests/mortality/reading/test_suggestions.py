"""Columns that pass for death rates, and that an error's advice never leads to one of them."""

import csv
import math
import random
import re

import pytest

from tests.mortality.reading.samples import (
    AGES,
    EXPECTANCY,
    FEMALE,
    MALE,
    across,
    assert_reads,
    assert_refused,
    central,
    read,
    rows,
    same,
)
from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.mortality import load_table

FORCES = [round(-math.log(1 - rate), 6) for rate in MALE]
LAPSES = [round(0.02 + age / 1000, 3) for age in AGES]
SELECTION = (0.5, 0.7, 0.9)
ENTRY_AGES = range(30, 71)


@pytest.mark.parametrize(
    ("header", "numbers"),
    [
        *(
            (text, FORCES)
            for text in ("MortalityForce(age+1/2)", "Force", "mu male", "Hazard rate", "Intensity")
        ),
        *((text, LAPSES) for text in ("Surrender rate", "Lapses", "Annual withdrawal rate", "qx lapse")),
        *((text, LAPSES) for text in ("q(w)x", "Discontinuance", "Cancellation rate")),
        *((text, LAPSES) for text in ("Terminations", "Termination rate", "RetirementRate", "Exit rate")),
        *((text, LAPSES) for text in ("Probability of retirement", "Rates of disability", "Resignations")),
    ],
)
def test_forces_and_lapses_are_never_death_rates(header, numbers):
    for column in (None, "B", "B:B", header):
        assert_refused([["age", header], *rows(AGES, numbers)], "give a column of qx", column=column)
    assert_reads([["age", header, "Rate"], *rows(AGES, numbers, MALE)], MALE)


@pytest.mark.parametrize(
    "title", ["Lapse rates", "Surrenders by age", "Retirement rates", "Force of mortality"]
)
def test_nor_where_only_a_title_says_so(title):
    assert_refused([[title], ["age", "Male"], *rows(AGES, LAPSES)], "give a column of qx", column="B")


@pytest.mark.parametrize("first", ["Withdrawal", "Termination rate"])
@pytest.mark.parametrize("second", ["Retirement", "Retire", "Disability", "Ill health", "Early retirements"])
def test_nor_is_what_remains_of_a_block_of_exits(first, second):
    for column in (None, "C", second):
        assert_refused([["age", first, second], *rows(AGES, LAPSES, MALE)], "a way to leave", column=column)
    assert_reads([["age", first, f"{second} qx"], *rows(AGES, LAPSES, MALE)], MALE)
    assert_reads([["age", first, "Healthy", second], *rows(AGES, LAPSES, MALE, MALE)], MALE, column=second)


@pytest.mark.parametrize(
    "text",
    [
        *("Air Force", "In force", "Mortality of lapses", "qx without lapse", "Ill-health retirement"),
        *("Pre-retirement rate", "Post-retirement rates", "Claim termination rate", "Terminated vested"),
    ],
)
def test_those_words_may_also_name_a_table(text):
    assert_reads([["Surrender value basis"], ["age", text], *rows(AGES, MALE)], MALE)


def test_chances_of_survival_that_rise_are_not_death_rates():
    young = [["x", 2011, 2012], *rows(range(10), *[[0.98 + age / 500 for age in range(10)]] * 2)]
    assert_refused(young, "head it px", year=2011)
    assert_refused(young, "head it px", valuation=2011)
    assert_reads([["Probability of surviving"], *young], [(10 - age) / 500 for age in range(10)], year=2011)
    assert_reads([[108, 0.85], [109, 0.9], [110, 1]], [0.85, 0.9, 1], from_age=108)


def test_m_is_not_taken_for_the_women_beside_h():
    grid = [["edad", "qx H", "qx M"], *rows(AGES, MALE, FEMALE)]
    assert_refused(grid, "write male or female", column="M")
    assert_reads(grid, FEMALE, column="qx M")
    assert_reads(grid, MALE, column="H")


def test_a_stray_one_above_the_first_rate_is_named():
    grid = [["age", "qx"], *rows(AGES, [None] * 54 + [1] + MALE[55:])]
    assert_refused(grid, "row 56, column B of the range (age 54)", "clear that cell")


@pytest.mark.parametrize("place", [0, 5])
def test_bands_that_sum_up_single_ages_are_passed_over(place):
    grid = [["age", "qx"], ["85+", 0.2]]
    for start in range(0, 100, 5):
        five = rows(AGES, MALE)[start : start + 5]
        grid += [*five[:place], [f"{start}-{start + 4}", 0.5], *five[place:]]
    assert_reads(grid, MALE[:100])
    assert_refused([row for row in grid if row[0] != 7], "a band of several ages")


def select_rate(rates, age, year):
    return round(rates[age + year] * SELECTION[year], 8)


def long_select(order):
    lines = [
        {"issue": x, "attained": x + t, "duration": t + 1, "sex": sex, "q": select_rate(rates, x, t)}
        for sex, rates in (("Male", MALE), ("Female", FEMALE))
        for x in ENTRY_AGES
        for t in range(3)
    ]
    headers = {"issue": "Issue age", "attained": "Age", "duration": "Duration", "sex": "Sex", "q": "value"}
    return [[line[key] for key in order.split()] for line in (headers, *lines)]


LONG_ORDERS = [
    "issue attained duration sex q",
    "sex issue duration attained q",
    "attained issue duration sex q",
    "sex duration issue attained q",
    "issue attained sex q",
    "sex issue duration q",
]


@pytest.mark.parametrize("order", LONG_ORDERS)
def test_a_select_table_with_a_row_for_each_duration(order):
    found = read(long_select(order), column="female")
    assert found.select_first_age == 30
    assert found.select.tolist() == [[select_rate(FEMALE, x, t) for t in range(3)] for x in ENTRY_AGES]


def first_years(rates, is_select):
    return [select_rate(rates, 60, t) if is_select else rates[60 + t] for t in range(3)]


def random_layout(draw):
    """Rows of cells, and the first three rates from age 60 of every whole table among them."""
    shape = draw.choice(["beside", "beside", "stacked", "long", "across", "select", "gaps", "long select"])
    sexes = draw.choice([("Male", "Female"), ("H", "M"), ("M", "F"), ("Basis A", "Basis B"), ("", "")])
    groups = draw.sample(list(zip(sexes, (MALE, FEMALE), strict=True)), 2)
    truths = [first_years(rates, "select" in shape or shape == "gaps") for _, rates in groups]
    if shape == "long select":
        return long_select(draw.choice(LONG_ORDERS)), truths
    if shape in ("select", "gaps"):
        form = draw.choice(
            ["Duration {}", "q[x]+{}", "{}"] if shape == "select" else ["Duration {}", "q[x]+{}"]
        )
        years = (0, 1, 2) if shape == "select" else (0, 2)
        columns = [(name, form.format(t), rates, t) for name, rates in groups for t in years]
        body = [[x, *(select_rate(rates, x, t) for *_, rates, t in columns)] for x in ENTRY_AGES]
        return [[None, *(c[0] for c in columns)], ["Issue age", *(c[1] for c in columns)], *body], truths

    decoys = [
        (draw.choice(["MortalityForce(age+1/2)", "mu", "Force of mortality"]), FORCES),
        (draw.choice(["Central death rate", "mx"]), central(MALE)),
        (draw.choice(["Surrender rate", "Lapse"]), LAPSES),
        ("ex", EXPECTANCY),
        ("Improvement", same(0.015)),
    ]
    chosen = draw.sample(decoys, draw.randint(1, 3))
    header, place = draw.choice(["qx", "Rate", "MortalityRate(age)", None]), draw.randint(0, len(chosen))
    tables = [
        (name, [*chosen[:place], *[(header, rates)] * bool(header), *chosen[place:]])
        for name, rates in groups
    ]
    if shape == "stacked":
        blocks = ([[name], ["age", *dict(own)], *rows(AGES, *dict(own).values()), []] for name, own in tables)
        return [row for block in blocks for row in block], truths
    if shape == "long":
        body = [row for name, own in tables for row in rows(same(name), AGES, *dict(own).values())]
        return [["Basis", "age", *dict(tables[0][1])], *body], truths
    columns = [(f"{name} {text}", numbers) for name, own in tables for text, numbers in own]
    grid = [["age", *(text for text, _ in columns)], *rows(AGES, *(numbers for _, numbers in columns))]
    return across(grid) if shape == "across" else grid, truths


def suggestions(message):
    """Every option that the remedy writes out, and every column that the message lists by its letter."""
    remedy = message.rpartition("): " if "): " in message else ": ")[2]
    written = re.findall(r"\b(column|block|sheet|year)=(.+?)(?= if | for |, or |$)", remedy)
    letters = re.findall(r"[(,] ?([A-Z]|\d+)(?::\1|:) ", message) if "tables (" not in message else []
    return [*written, *(("column", f"{letter}:{letter}") for letter in letters)]


def test_following_any_suggestion_gives_a_right_table_or_another_error(tmp_path):
    draw, reached = random.Random(4), 0
    for number in range(25):
        grid, truths = random_layout(draw)
        path = tmp_path / f"{number}.csv"
        with path.open("w", newline="", encoding="utf-8") as stream:
            csv.writer(stream).writerows(grid)
        waiting, tried = [{}, {"column": "nothing"}, {"column": "M"}], []
        while waiting:
            tried.append(options := waiting.pop())
            try:
                table = load_table(str(path), "; ".join(map("=".join, options.items())))
            except ActuarialError as error:
                further = (options | dict([option]) for option in suggestions(str(error)))
                waiting += [each for each in further if each not in tried + waiting]
                continue
            met = table.rates[60 - table.first_age, :3].tolist()
            assert met in [pytest.approx(truth) for truth in truths], (grid[:3], options)
            reached += 1
    assert reached > 25
