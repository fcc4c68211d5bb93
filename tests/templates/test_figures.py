"""Each template's figures: as published for its defaults, and by plain sums for other inputs."""

import math

import pytest

from tests.templates import plain
from tests.templates.plain import annuity, insurance, later, life
from tests.templates.reading import assert_figures, calculated, table

PUBLISHED = {
    "retirement_planning": {
        "lump_sum": "58482.50",
        "annuity_factor": "1.169650",
        "first_payment_age": "66",
        "discount_factor": "0.2953",
        "survival_chance": "0.5721",
        "retirement_factor": "6.922837",
        "fund_at_retirement": "346141.87",
        "savings_today": "102216.65",
        "term_part": "12.2010",
        "deferred_part": "1.1697",
        "qlac_income_now": "12088.76",
        "qlac_income_deferred": "398135.51",
        "qlac_multiple": "32.93",
        "qlac_cash_refund": "194908.94",
    },
    "limited_payment": {
        "insurance_factor": "0.3157",
        "limited_premium": "2651.01",
        "level_premium": "2196.71",
        "Reserves!M16": "53986.38",
    },
    "pension_options": {
        "early_pension": "8339.22",
        "certain_pension": "8242.89",
        "survivor_pension": "7805.48",
        "popup_pension": "7758.12",
        "level_income": "11903.91",
    },
    "annuity_explorer": {
        "annuity_value": "6.922837",
        "expected_years": "9.730391",
        "macaulay_duration": "6.35",
        "term_value": "6.8368",
    },
}


@pytest.mark.parametrize("template", PUBLISHED)
def test_defaults_give_the_published_figures(template):
    result = calculated(template)
    shown = {
        name: f"{result[name]:.{len(text.partition('.')[2])}f}" for name, text in PUBLISHED[template].items()
    }
    assert shown == PUBLISHED[template]


@pytest.mark.parametrize(
    ("mortality", "rate", "age", "years", "timing"),
    [("example", 0.05, 40, 25, "arrears"), ("sult", 0.03, 52, 15, "advance"), ("sult", 0, 75, 5, "due")],
)
def test_retirement_planning(mortality, rate, age, years, timing):
    inputs = {"mortality": mortality, "interest": rate, "payment_timing": timing, "income": 1000}
    result = calculated("retirement_planning", purchase_age=age, retirement_age=age + years, **inputs)
    law, due = getattr(plain, mortality), timing != "arrears"
    alive = life(law, age)
    price = 1000 * annuity(alive, rate, years, due=due)
    fund = 1000 * annuity(life(law, age + years), rate, due=due)
    contribution = price / annuity(alive, rate, term=years, due=True)
    improved = life(plain.adjusted(law, lambda _, year: 0.99**year), age)
    assert_figures(
        result,
        lump_sum=price,
        first_payment_age=age + years + (not due),
        fund_at_retirement=fund,
        mortality_credit=fund / (1 + rate) ** years - price,
        yearly_contribution=contribution,
        refund_price=price / (1 - insurance(alive, rate, term=years)),
        indexed_price=1000 * 1.02**years * annuity(alive, rate, years, due=due, growth=0.02),
        improved_price=1000 * annuity(improved, rate, years, due=due),
        qlac_income_deferred=100_000 / annuity(life(law, 60), rate, 20, due=due),
    )

    for name, share in (("half", 0.5), ("quarter", 0.25), ("tenth", 0.1)):
        assert alive(result[f"age_{name}_reach"] - age) / alive(years) == pytest.approx(share)
    if rate:
        buyer, bought = life(law, 60), result["qlac_cash_refund"]
        refunds = sum(
            max(0, 100_000 - bought * max(0, year - 20 + due))
            * (buyer(year) - buyer(year + 1))
            / (1 + rate) ** (year + 1)
            for year in range(72)
        )
        assert bought * annuity(buyer, rate, 20, due=due) + refunds == pytest.approx(100_000)
    else:
        assert result["qlac_cash_refund"] == "n/a"

    def deferred(key_heading):
        rows = table(result, "retirement_planning", "Comparisons", key_heading)
        return {key: row["Deferred annuity"] for key, row in rows.items()}

    by_deferral = {n: annuity(alive, rate, n, due=due) for n in range(10, 31, 5)}
    by_age = {x: annuity(life(law, x), rate, age + years - x, due=due) for x in range(30, 56, 5)}
    by_rate = {percent / 100: annuity(alive, percent / 100, years, due=due) for percent in range(2, 9)}
    assert deferred("Years deferred") == pytest.approx(by_deferral)
    assert deferred("Age at purchase") == pytest.approx(by_age)
    assert deferred("Interest") == pytest.approx(by_rate)

    by_year = table(result, "retirement_planning", "By year", "Year")
    assert list(by_year) == list(range(1, years + 1))
    account = contribution * (1.04 + 1.04**2 + 1.04**3)
    assert by_year[3]["Account less the charge"] == pytest.approx(account * 0.95)
    with_survivorship = sum(contribution * (1 + rate) ** (3 - t) * alive(t) / alive(3) for t in range(3))
    assert by_year[3]["Value less contributions still to pay"] == pytest.approx(with_survivorship)
    assert by_year[years]["Value of the annuity"] == pytest.approx(fund)


@pytest.mark.parametrize(
    ("mortality", "rate", "age", "years"), [("example", 0.05, 40, 20), ("sult", 0.02, 75, 10)]
)
def test_limited_payment(mortality, rate, age, years):
    inputs = {"mortality": mortality, "interest": rate, "issue_age": age, "pay_years": years, "benefit": 5000}
    result = calculated("limited_payment", **inputs)
    law = getattr(plain, mortality)

    def premium(x, n):
        return 5000 * insurance(life(law, x), rate) / annuity(life(law, x), rate, term=n, due=True)

    def gross(n):
        alive = life(law, age)
        outgo = 5200 * insurance(alive, rate) + 500 + 50 * annuity(alive, rate, due=True)
        return outgo / (0.5 + 0.95 * annuity(alive, rate, term=n - 1))

    limited, level = premium(age, years), premium(age, 131)
    assert_figures(
        result,
        limited_premium=limited,
        level_premium=level,
        premium_ratio=limited / level,
        total_paid=limited * years,
        gross_limited_premium=gross(years),
        gross_level_premium=gross(131),
        expected_level_total=level * annuity(life(law, age), 0, due=True),
    )
    by_period = table(result, "limited_payment", "Premiums", "Years of premiums")
    assert by_period[15]["Age 60"] == pytest.approx(premium(60, 15))
    by_year = table(result, "limited_payment", "Reserves", "Year")
    for year in (1, years - 1, years, years + 10):
        alive = life(law, age + year)
        cover = 5000 * insurance(alive, rate)
        to_pay = limited * annuity(alive, rate, term=max(0, years - year), due=True)
        assert by_year[year]["Limited: reserve"] == pytest.approx(cover - to_pay)
        assert by_year[year]["Limited: paid-up sum"] == pytest.approx(5000 * (1 - to_pay / cover))
        assert by_year[year]["For life: reserve"] == pytest.approx(
            cover - level * annuity(alive, rate, due=True)
        )
        assert by_year[year]["Limited: paid so far"] == pytest.approx(limited * min(year, years))


@pytest.mark.parametrize(("mortality", "rate", "age"), [("example", 0.05, 65), ("sult", 0.025, 75)])
def test_annuity_explorer(mortality, rate, age):
    result = calculated("annuity_explorer", mortality=mortality, interest=rate, age=age, term_years=12)
    law = getattr(plain, mortality)
    alive = life(law, age)
    whole = annuity(alive, rate)
    assert_figures(
        result,
        annuity_value=whole,
        expected_years=annuity(alive, 0),
        macaulay_duration=annuity(lambda t: t * alive(t), rate) / whole,
        term_value=annuity(alive, rate, term=12),
        certain_value=(1 - (1 + rate) ** -12) / rate,
        monthly_exact=annuity(alive, rate, frequency=12),
        monthly_due_woolhouse=whole + 13 / 24,
        continuous_woolhouse=whole + 1 / 2,
        continuous_exact=(1 - rate / math.log1p(rate) * insurance(alive, rate)) / math.log1p(rate),
    )

    def column(sheet, key_heading, heading):
        return {
            key: row[heading] for key, row in table(result, "annuity_explorer", sheet, key_heading).items()
        }

    ages = range(25, 86, 5)
    assert column("Whole life", "Age", "Life annuity") == pytest.approx(
        {x: annuity(life(law, x), rate) for x in ages}
    )
    assert column("Whole life", "Interest", "Life annuity")[0.08] == pytest.approx(annuity(alive, 0.08))
    by_term = {n: annuity(alive, rate, term=n) for n in range(5, 31, 5)}
    assert column("Term", "Years", "Term annuity") == pytest.approx(by_term)
    assert column("Term", "Age", "Term annuity")[85] == pytest.approx(annuity(life(law, 85), rate, term=12))
    assert column("Payments", "Year", "Running total")[9] == pytest.approx(
        annuity(life(law, 70), rate, term=9)
    )
    assert column("Commutation", "Age", "qx")[80] == pytest.approx(law(80))
    assert column("Commutation", "Age", "Nx")[age + 1] / column("Commutation", "Age", "Dx")[
        age
    ] == pytest.approx(whole)


@pytest.mark.parametrize(
    ("mortality", "rate", "age", "wait"), [("example", 0.05, 55, 10), ("sult", 0.03, 75, 2.5)]
)
def test_deferred_benefits(mortality, rate, age, wait):
    result = calculated("deferred_benefits", mortality=mortality, interest=rate, age=age, deferral=wait)
    first, second, third = (life(getattr(plain, mortality), x) for x in (age, 53, 50))

    def due(alive, **options):
        return annuity(alive, rate, wait, due=True, **options)

    assert_figures(
        result,
        whole_life_due=due(first),
        temporary_immediate=annuity(first, rate, wait, 20),
        half_year_due=annuity(first, rate, 0.5, 20, due=True),
        monthly_exact=due(first, frequency=12),
        monthly_immediate=annuity(first, rate, wait, frequency=12),
        monthly_woolhouse=due(first) - 11 / 24 * first(wait) / (1 + rate) ** wait,
        growing_due=due(first, growth=0.02),
        deferred_term_insurance=insurance(first, rate, wait, 20),
        two_joint=due(lambda t: first(t) * second(t)),
        two_reversionary=due(lambda t: (1 - first(t)) * second(t)),
        three_joint=due(lambda t: first(t) * second(t) * third(t)),
        three_last=due(lambda t: 1 - (1 - first(t)) * (1 - second(t)) * (1 - third(t))),
        first_death_insurance=insurance(lambda t: first(t) * second(t), rate, wait),
        certain_due=due(lambda t: 1, term=20),
    )
    over_time = table(result, "deferred_benefits", "Over time", "Years elapsed")
    assert over_time[2]["Whole life, due"] == pytest.approx(
        annuity(later(first, 2), rate, wait - 2, due=True)
    )
