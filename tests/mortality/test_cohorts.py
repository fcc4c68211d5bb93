"""Tables by age and year, read along the cohort."""

import pandas as pd
import pytest
from openpyxl import Workbook

from tests.mortality.lives import info, published, rates_met, refusal
from tests.mortality.reading.samples import across
from xl_actuarial import death_prob, mortality_table
from xl_actuarial.common.errors import NUM
from xl_actuarial.mortality import load_table
from xl_actuarial.mortality.showing.spilled_table import table_block

AGES, YEARS, BIRTHS = range(60, 81), range(2025, 2036), range(1945, 1968)


def q(age, year, level=1):
    return 1 if age == 80 else round(level * 0.005 * 1.1 ** (age - 60) * 0.98 ** (year - 2025), 7)


def wide(corner="age", label=int, years=YEARS, rate=q):
    return [[corner, *map(label, years)], *([age, *(rate(age, year) for year in years)] for age in AGES)]


def born(age, year):
    return q(age, year + age)


def long(header, years=YEARS, rate=q):
    return [[header, "age", "qx"], *([year, age, rate(age, year)] for year in years for age in AGES)]


def survivors(age, year):
    return 100_000 if age == 60 else survivors(age - 1, year) * (1 - born(age - 1, year))


BY_CALENDAR_YEAR = {
    "side by side": wide(),
    "across": across(wide("Year")),
    "in names": wide(label="qx{}".format),
    "latest first": wide(years=YEARS[::-1]),
    "with another column": [[*row, "Base" if row[0] == "age" else q(row[0], 2020)] for row in wide()],
    "stacked": long("Year"),
    "with the year of birth beside it": [
        ["cohort", "year", "age", "qx"],
        *([year - age, year, age, q(age, year)] for year in YEARS for age in AGES),
    ],
    "in blocks": [
        row for y in YEARS for row in ([f"Year {y}"], ["age", "qx"], *([x, q(x, y)] for x in AGES))
    ],
    "called generational": [["Generational mortality"], *wide()],
    "called a cohort table": [["Cohort table, by calendar year"], *wide()],
    "per mille": [["Per 1000"], *wide(rate=lambda age, year: round(1000 * q(age, year), 4))],
}
BY_BIRTH = {
    "in the corner": wide("Age / year of birth", years=BIRTHS, rate=born),
    "above": [[None, "Geburtsjahr"], *wide("Alter", years=BIRTHS, rate=born)],
    "in a title": [["Table par génération"], *wide("âge", years=BIRTHS, rate=born)],
    "in names": wide(label="born {}".format, years=BIRTHS, rate=born),
    "across": across(wide("Year of birth", years=BIRTHS, rate=born)),
    "stacked": long("BirthYear", BIRTHS, born),
    "stacked under a title": [["Life tables (cohort 1x1)"], *long("Year", BIRTHS, born)],
    "survivors": [["Année de naissance"], *wide(years=BIRTHS, rate=survivors)],
    "by its blanks": wide(
        years=BIRTHS, rate=lambda age, year: born(age, year) if age + year > 2024 else None
    ),
}


@pytest.mark.parametrize("layout", BY_CALENDAR_YEAR)
def test_calendar_years(layout):
    grid = BY_CALENDAR_YEAR[layout]
    table = load_table(grid, "valuation=2030")
    for age in (60, 72):
        assert rates_met(table, age) == [q(x, min(2030 + x - age, 2035)) for x in range(age, 81)]
    assert "calendar years" in info(table)["years"]
    assert all(option in refusal(grid) for option in ("valuation=2026", "year=2026"))


@pytest.mark.parametrize("layout", BY_BIRTH)
def test_years_of_birth(layout):
    table = load_table(BY_BIRTH[layout], "valuation=2030")
    for age, year in ((60, 1967), (65, 1965), (72, 1958)):
        assert rates_met(table, age)[: 80 - age] == pytest.approx([born(x, year) for x in range(age, 80)])
    assert "years of birth" in info(table)["years"]
    assert "year of birth" in refusal(BY_BIRTH[layout])


def test_a_frame_names_its_years():
    frame = pd.DataFrame({year: [born(age, year) for age in AGES] for year in range(1945, 2060)}, AGES)
    table = mortality_table(frame.rename_axis(index="age", columns="birth_year"), "valuation=2030")
    assert death_prob(65, 1, table) == pytest.approx(born(65, 1965))


def test_a_cohort_before_the_first_has_no_rates():
    table = load_table(BY_BIRTH["stacked"], "valuation=2015")
    assert rates_met(table, 70)[0] == born(70, 1945)
    assert info(table)["ages with no rate"].startswith("71")


@pytest.mark.parametrize(
    ("source", "options"),
    [(wide(), "valuation=2030"), (BY_BIRTH["stacked"], "valuation=2015"), ("soa:1577", "valuation=2026")],
    ids=["calendar", "birth", "library"],
)
def test_the_block_reads_back(source, options):
    table = load_table(source, options)
    assert load_table(table_block(table)).checksum == table.checksum


def test_one_grid_of_several_is_picked_and_adjusted():
    both = [[s, y, x, q(x, y, k)] for s, k in (("M", 1), ("F", 0.6)) for y in YEARS for x in AGES]
    grid = [["sex", "year", "age", "qx"], *both]
    assert "column=M" in refusal(grid, "valuation=2030")
    table = load_table(grid, "column=female; multiply=2; valuation=2030")
    assert rates_met(table, 60)[:2] == [2 * q(60, 2030, 0.6), 2 * q(61, 2031, 0.6)]


def test_a_sheet_for_each_year(tmp_path):
    book = Workbook()
    for year in YEARS[:3]:
        sheet = book.create_sheet(str(year))
        for row in [("age", "qx"), *((age, q(age, year)) for age in AGES)]:
            sheet.append(row)
    book.save(tmp_path / "years.xlsx")
    assert all(
        option in refusal("years.xlsx", folder=tmp_path) for option in ("sheet=2025", "valuation=2025")
    )
    table = load_table("years.xlsx; valuation=2026", folder=tmp_path)
    assert rates_met(table, 60)[:3] == [q(60, 2026), q(61, 2027), q(62, 2027)]


def test_the_library():
    assert rates_met("soa:1501; valuation=2005", 65)[:4] == [
        published(1501)[65 + k, year] for k, year in enumerate((2005, 2006, 2007, 2007))
    ]
    lives = published(1578)
    assert rates_met("soa:1578; valuation=2026", 65)[5] == pytest.approx(
        1 - lives[71, 1961] / lives[70, 1961]
    )


def test_refusals():
    assert "2025 or later" in refusal(wide(), "valuation=2020", code=NUM)
    assert "no rates for 2031" in refusal(wide(years=(2030, 2035)), "valuation=2030")
    assert "no rates for 2031" in refusal(wide(years=(2030, 2035)), "valuation=2031")
    assert "years of birth" in refusal(wide(years=BIRTHS, rate=born), "valuation=2030")
    assert "years of birth" in refusal(wide(years=range(1945, 2031), rate=born), "valuation=2030")
    assert "keep one" in refusal(wide(), "year=2030; valuation=2030")
    assert "years of birth" in refusal([["Cohort table"], *wide()], "valuation=2030")
    assert "must follow improve=" in refusal(wide(years=[2030]), "valuation=2030")
    assert "must follow improve=" in refusal("soa:2585; valuation=2030")
    assert "must follow improve=" in refusal(load_table(wide(), "valuation=2030"), "valuation=2031")
