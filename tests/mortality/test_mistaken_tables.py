"""Scales, lapses and select grids that could be taken for something else."""

import csv
import math

import pytest

from tests.mortality.lives import rates_met, refusal
from tests.mortality.reading.samples import AGES, FEMALE, MALE, rows, same
from xl_actuarial.mortality import load_table

BASE = [["age", "qx"], *rows(AGES, MALE)]


def scale_file(folder, **columns):
    with (folder / "scale.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([["age", *columns], *rows(AGES, *columns.values())])


def projection(options=""):
    return f"improve=[scale.csv; {options}]; base=2020; to=2030"


def factor(folder, options):
    return rates_met(load_table(BASE, projection(options), folder), 65)[0] / MALE[65]


@pytest.mark.parametrize("header", ["λ", "Lambda(x)", "Trendfunktion", "Trend", "TrendMale"])
def test_a_trend_needs_its_form(tmp_path, header):
    scale_file(tmp_path, **{header: same(0.02)})
    message = refusal(BASE, projection(), folder=tmp_path)
    assert "form=exp" in message
    assert factor(tmp_path, "form=exp") == pytest.approx(math.exp(-0.2))
    assert factor(tmp_path, "column=B:B") == pytest.approx(0.98**10)


def test_a_sex_picks_the_scale_beside_its_qx(tmp_path):
    scale_file(tmp_path, qx_male=MALE, qx_female=FEMALE, AA_male=same(0.02), AA_female=same(0.01))
    assert factor(tmp_path, "column=female") == pytest.approx(0.99**10)


@pytest.mark.parametrize(("rates", "words"), [(MALE, "like mortality"), (same(0.98), "1 minus each")])
def test_other_rates_are_no_scale(tmp_path, rates, words):
    scale_file(tmp_path, Male=rates)
    assert words in refusal(BASE, projection(), folder=tmp_path)


@pytest.mark.parametrize("headers", [["age", "Lapse rate"], ["policy year", "Surrenders"]])
def test_lapses_are_sent_to_exits(headers):
    assert "pass it as exits" in refusal([headers, *([year, 0.1 - year / 500] for year in range(1, 21))])


def test_mortality_beside_lapses_is_not():
    grid = [["age", "Male", "Female", "Lapse"], *rows(AGES, MALE, FEMALE, same(0.05))]
    assert "exits" not in refusal(grid)


@pytest.mark.parametrize("word", ["Jahr", "Année", "Año", "Durata"])
def test_select_years_in_other_languages(word):
    grid = [["Issue age", f"{word} 1", f"{word} 2"], *([x, FEMALE[x], MALE[x + 1]] for x in range(20, 70))]
    assert rates_met(load_table(grid, "then=last"), 60)[:3] == [FEMALE[60], MALE[61], MALE[62]]
