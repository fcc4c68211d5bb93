"""The figures of docs/recipes.md, against plain sums. test_manual.py checks that the formulas give them."""

import math
import re
from pathlib import Path

import pytest
from pymort import MortXML

from tests.core.plain_pensions import Pension
from tests.core.plain_pensions import value as plain_value
from tests.functions.examples.plans import on_sult
from tests.templates.plain import annuity, life, sult

PAGE = Path(__file__).parents[1] / "docs" / "recipes.md"


def monthly(alive, deferral=0):
    return annuity(alive, 0.05, deferral, 80, due=True, frequency=12)


def lump_sums():
    rates = MortXML.from_id(3159).Tables[0].Values["vals"].to_dict()
    alive = life(lambda age, years: rates.get(age + years, 1), 60)

    def value(deferral):
        total = 0
        for year in range(deferral, 62):
            v = 1 / (1.0176 if year < 5 else 1.0415 if year < 20 else 1.0513)
            total += 13 / 24 * alive(year) * v**year + 11 / 24 * alive(year + 1) * v ** (year + 1)
        return total / alive(deferral)

    assert [round(value(0), 3), round(value(5), 3)] == [14.632, 10.209]  # 26 CFR 1.417(e)-1(d)(7)(v)
    return [value(0), value(5)]


def deaths_before_retirement():
    young, early, at_65 = life(sult, 45), life(sult, 60), monthly(life(sult, 65))
    factors = [monthly(early, 5) / monthly(early), at_65 / 1.05**5 / monthly(early)]
    return [monthly(young, 20), at_65 / 1.05**20, *factors]


def optional_forms():
    member, spouse = life(sult, 65), life(sult, 62)
    both = monthly(lambda t: member(t) * spouse(t))
    widow, widower = monthly(spouse) - both, monthly(member) - both
    fund = 12_000 * monthly(member)
    return [
        fund / (both + widower + widow / 2),
        (fund - 12_000 * widower) / (both + widow / 2),
        fund / (both + widower / 2 + widow / 2),
        fund / monthly(lambda t: 1 if t < 10 else member(t)),
    ]


def level_income():
    member = life(sult, 60)
    return [8000 + 6000 * monthly(member, 7) / monthly(member)]


def longevity_annuities():
    alive = life(sult, 65)
    factor = annuity(alive, 0.05, 15, due=True)

    def income(refunded_years):
        def refunds(paid):
            return sum(
                max(0, 100_000 - paid * max(0, year - 14))
                * (alive(year) - alive(year + 1))
                / 1.05 ** (year + 1)
                for year in range(refunded_years)
            )

        paid = 0
        for _ in range(100):
            paid = (100_000 - refunds(paid)) / factor
        return paid

    return [income(0), income(70), income(15)]


def term_with_lapses():
    in_force, claims, premiums = 1, 0, 0
    for year in range(20):
        premiums += in_force / 1.05**year
        claims += 100_000 * in_force * sult(40 + year) / 1.05 ** (year + 1)
        in_force *= (1 - sult(40 + year)) * (0.94 if year else 0.88)
    return [claims / premiums]


def mortgage():
    alive, outgo, premiums = life(sult, 40), 300, 0
    for year, (cover, step) in enumerate([(1, 1)] * 5 + [(0.75, 1.2)] * 5 + [(0.4, 1.2)] * 10):
        premiums += step * alive(year) / 1.05**year
        outgo += 250_000 * cover * (alive(year) - alive(year + 1)) / 1.05 ** (year + 1)
    return [outgo / premiums]


def us_reserves():
    def cover(age, years=90):
        alive = life(sult, age)
        return sum((alive(year) - alive(year + 1)) / 1.035 ** (year + 1) for year in range(years))

    def due(age, years):
        return sum(life(sult, age)(year) / 1.035**year for year in range(years))

    renewal = min((cover(35) - cover(35, 1)) / (due(35, 10) - 1), cover(36) / due(36, 19))
    allowances = [renewal - cover(35, 1), 0.01 + 1.25 * min(cover(35) / due(35, 10), 0.04)]
    return [100_000 * (cover(40) - (cover(35) + each) / due(35, 10) * due(40, 5)) for each in allowances]


def years_after_issue():
    return [1465.0, 1201.0]  # AM92's q(45) and q[45], per million


def expected_deaths():
    first, second = (1 - sult(70)) * (1 - sult(71)), (1 - 0.9 * sult(81)) / (1 - 0.5 * sult(81))
    return [-math.log(first * second * (1 - sult(90)) * (1 - 0.25 * sult(91)))]


def employees():
    def values(age):
        """Of 1.25% of final pay, of pay, and of pay on death."""
        active, pay, on_death = 1, 0, 0
        for year in range(65 - age):
            salary, q = 50_000 * (1.03 / 1.05) ** year, sult(age + year)
            pay += active * salary
            on_death += active * q * (1 - 0.02 / 2) * salary / 1.05**0.5
            active *= (1 - q) * (1 - 0.02)
        return active * 0.0125 * salary / 1.05 * monthly(life(sult, 65)), pay, on_death

    (pension, pay, on_death), (at_entry, pay_from_entry, _) = values(45), values(30)
    final_average = sum(1.03**-year for year in range(5)) / 5
    return [15 * pension, 35 * at_entry / pay_from_entry, final_average, 0.06 * pay, 2 * on_death]


def two_tranches():
    couple = {"spouse": on_sult(49.5), "fraction": 0.5, "married": 0.8, "death_before": 0.5}
    level = Pension(on_sult(52.5), "due", 12, **couple).payments(52.5, 3000, 60)
    rising = Pension(on_sult(52.5), "due", 12, 0.025, 0.025, **couple).payments(52.5, 5000, 65)
    return [plain_value(level + rising, 0.045)]


@pytest.mark.filterwarnings("ignore:::pymort", "ignore::DeprecationWarning")
def test_every_figure_on_the_page_is_a_plain_sum():
    recipes = [lump_sums, deaths_before_retirement, optional_forms, level_income, longevity_annuities]
    recipes += [term_with_lapses, mortgage, us_reserves, years_after_issue, expected_deaths]
    sums = [str(value) for recipe in [*recipes, employees, two_tranches] for value in recipe()]
    shown = re.findall(r"([\d.]+)…", PAGE.read_text(encoding="utf-8"))
    assert shown == [value[: len(figure)] for value, figure in zip(sums, shown, strict=True)]
