"""Whole life insurance paid for in a limited number of years, beside the same paid for throughout life."""

from templates.parts.book import TemplateBook
from templates.parts.calls import lives
from templates.parts.charts import Axis
from templates.parts.forms import Form
from templates.parts.inputs import Inputs
from templates.parts.results import Results
from templates.parts.style import FACTOR, FINE_FACTOR, GENERAL, MONEY, RATE, TIMES, WHOLE
from templates.parts.tables import (
    FormulaGrid,
    GridColumn,
    first_keys,
    keys,
    write_table,
)

ISSUE_AGES = (30, 40, 50, 60)
LAST_YEAR_PRINTED = 90


def build(form: Form) -> TemplateBook:
    book = TemplateBook(
        form,
        "Limited-payment life insurance",
        "What does whole life insurance cost each year if the premiums stop after a set period? "
        "And how do its reserves compare with paying for life?",
    )
    inputs = Inputs(book)
    inputs.money("benefit", "Benefit", 100_000, "at the end of the year of death")
    inputs.age("issue_age", "Age at issue", 40)
    inputs.number(
        "pay_years", "Paying period", 20, (1, 100), remark="years; premiums are in advance", whole=True
    )
    inputs.basis()
    book.require(
        lives("issue_age"), f"The table does not cover this life from issue to death. {book.form.short_table}"
    )

    by_period = _premiums(book)
    by_year = _reserves(book)
    results = Results(book)
    _results(results)
    _gross(book, results)
    _checks(results, by_year)
    book.summary.notes(
        "Some write-ups of this example (100,000 at age 40, on the example table at 5%) give premiums of "
        "2,690.72 for 20 years and 2,248.57 for life. They take ä = (1 + i)·a, which holds for "
        "annuities-certain only. For lives, ä = 1 + a and ä(x:n) = 1 + a(x:n−1).",
        "Only the gross premiums allow for expenses, and nothing allows for lapses or profit. The paid-up "
        "sum on the Reserves sheet is the cover that the net reserve buys if the premiums stop.",
    )

    charts, summary, years = book.charts, book.summary, Axis("Years since issue")
    ages = [f"at{age}" for age in ISSUE_AGES]
    premium = Axis("Yearly premium", WHOLE)
    charts.columns(summary, "Premium by paying period", by_period, ages, Axis("Years of premiums"), premium)
    reserves = ["limited_reserve", "level_reserve"]
    charts.lines(summary, "The two reserves", by_year, reserves, years, Axis("Reserve", WHOLE))
    paid = ["limited_paid", "level_paid"]
    charts.lines(summary, "Cumulative premiums", by_year, paid, years, Axis("Paid by a survivor", WHOLE))
    return book


def _results(results: Results) -> None:
    results.heading("Yearly premiums")
    limited = "benefit*NET_PREMIUM(issue_age,interest,life_table,pay_years)"
    results.headline(
        "limited_premium", "Paid for the limited period", limited, MONEY, "benefit × A(x) ÷ ä(x:n)"
    )
    level = "benefit*NET_PREMIUM(issue_age,interest,life_table)"
    results.headline("level_premium", "Paid for life", level, MONEY, "benefit × A(x) ÷ ä(x)")
    results.figure("premium_ratio", "Ratio of the two", "limited_premium/level_premium", TIMES)

    results.heading("Total paid")
    for name, label, formula, remark in (
        (
            "total_paid",
            "Limited, all premiums",
            "limited_premium*pay_years",
            "by a life who survives the period",
        ),
        (
            "expected_limited_total",
            "Limited, expected",
            "limited_premium*ANNUITY_DUE(issue_age,0,life_table,pay_years)",
            "allowing for death, not discounted",
        ),
        (
            "expected_level_total",
            "For life, expected",
            "level_premium*ANNUITY_DUE(issue_age,0,life_table)",
            "allowing for death, not discounted",
        ),
        (
            "single_premium",
            "Single premium at issue",
            "benefit*insurance_factor",
            "the present value of either",
        ),
    ):
        results.figure(name, label, formula, MONEY, remark)

    results.heading("Factors")
    for name, label, formula in (
        ("insurance_factor", "Whole life insurance, A(x)", "LIFE_INSURANCE(issue_age,interest,life_table)"),
        (
            "limited_factor",
            "Annuity-due for the period, ä(x:n)",
            "ANNUITY_DUE(issue_age,interest,life_table,pay_years)",
        ),
        ("level_factor", "Annuity-due for life, ä(x)", "ANNUITY_DUE(issue_age,interest,life_table)"),
    ):
        results.figure(name, label, formula, FACTOR)


def _gross(book: TemplateBook, results: Results) -> None:
    inputs = Inputs(book, "Gross premiums, with expenses")
    money = (0, 1_000_000)
    inputs.number("initial_expense", "Expense at issue", 500, money, WHOLE)
    inputs.number("annual_expense", "Yearly expense", 50, money, WHOLE, "at the start of each year of cover")
    inputs.number("claim_expense", "Expense of a claim", 200, money, WHOLE)
    inputs.number("premium_load", "Share of every premium", 0.05, (0, 1), RATE)
    inputs.number("initial_load", "Further share of the first premium", 0.45, (0, 1), RATE, "commission, say")
    book.require(
        "premium_load+initial_load<1",
        "The two shares take the whole of the first premium. Lower them, to less than 100% together.",
    )
    form = '"whole life","life","annual"'
    expenses = "initial_expense,annual_expense,premium_load,initial_load,claim_expense"
    for name, label, years in (
        ("gross_limited_premium", "Paid for the limited period", "pay_years"),
        ("gross_level_premium", "Paid for life", '"life"'),
    ):
        premium = f"GROSS_PREMIUM(issue_age,interest,life_table,benefit,{years},{form},{expenses})"
        results.figure(name, label, premium, MONEY, "a year")


def _checks(results: Results, by_year: FormulaGrid) -> None:
    results.heading("Checks", "One way", "The other", "Agree?")
    results.check(
        "Limited premiums are worth the benefit", "limited_premium*limited_factor", "single_premium", MONEY
    )
    results.check(
        "Premiums for life are worth the benefit", "level_premium*level_factor", "single_premium", MONEY
    )
    results.check(
        "Gross premiums pay for the benefit and expenses",
        "gross_limited_premium*((1-premium_load)*limited_factor-initial_load)",
        "(benefit+claim_expense)*insurance_factor+initial_expense+annual_expense*level_factor",
        MONEY,
    )
    results.check(
        "Years that pass the reserve recursion = all years",
        f'COUNTIF({by_year.cells("verdict")},"OK")',
        f"COUNT({by_year.cells('year')})-1",
        GENERAL,
    )
    results.all_checks()


def _premiums(book: TemplateBook) -> FormulaGrid:
    sheet = book.sheet(
        "Premiums",
        "The yearly premium for the same benefit, by paying period and age at issue. Ages that the table "
        "lacks are left empty.",
        [150] * 5,
    )
    columns = [GridColumn("years", "Years of premiums", GENERAL)]
    for age in ISSUE_AGES:
        book.working(f"covers_{age}", f"1 if the table covers a life aged {age}", f"=--{lives(age)}")
        premium = f'IF(covers_{age},benefit*NET_PREMIUM({age},interest,life_table,{{years}}),"")'
        columns.append(GridColumn(f"at{age}", f"Age {age}", MONEY, premium))
    sheet.end_row(8)
    return write_table(sheet, columns, keys(range(10, 31, 5)))


def _reserves(book: TemplateBook) -> FormulaGrid:
    sheet = book.sheet(
        "Reserves",
        "Each reserve is for a life still alive, just before any premium due then. Beside it is the one-year "
        "recursion from the row below: (q × benefit + (1 − q) × next reserve) ÷ (1 + i) − premium. "
        f"Years after {LAST_YEAR_PRINTED} are not printed.",
        [46, 50, 84, 80, *[108] * 6, 60, 108],
    )
    book.count_years_alive("reserve_years", "issue_age")
    gaps = "ABS({limited_reserve}-{limited_rolled})+ABS({level_reserve}-{level_rolled})"
    cover = 'LIFE_INSURANCE(issue_age,interest,life_table,"elapsed=",{year})'
    sheet.end_row(8)
    table = write_table(
        sheet,
        [
            GridColumn("year", "Year", GENERAL),
            GridColumn("age", "Age", GENERAL, "issue_age+{year}"),
            GridColumn(
                "alive", "Chance of being alive", FINE_FACTOR, "SURVIVAL_PROB(issue_age,{year},life_table)"
            ),
            GridColumn("q", "q in the next year", FINE_FACTOR, _if_followed("1-{alive_below}/{alive}")),
            *_plan("limited", "Limited", ",pay_years", "MIN({year},pay_years)"),
            *_plan("level", "For life", "", "{year}"),
            GridColumn("verdict", "Agree?", GENERAL, _if_followed(f'IF({gaps}<=benefit*1E-9,"OK","FAILS")')),
            GridColumn("paid_up", "Limited: paid-up sum", MONEY, f"{{limited_reserve}}/{cover}"),
        ],
        first_keys("reserve_years"),
    )
    sheet.worksheet.freeze_panes(table.top, 0)
    # One page, since a second would print empty for all but the youngest lives.
    sheet.worksheet.print_area(0, 0, table.top + LAST_YEAR_PRINTED, len(table.columns))
    return table


def _if_followed(formula: str) -> str:
    return f'IF({{year_below}}="","",{formula})'


def _plan(plan: str, title: str, pay_years: str, premiums_paid: str) -> list[GridColumn]:
    reserve = f"benefit*NET_RESERVE(issue_age,{{year}},interest,life_table{pay_years})"
    premium = f"({{{plan}_paid_below}}-{{{plan}_paid}})"
    # Backwards, since the forward form divides by 1 − q, which is next to nothing at a table's end.
    rolled = _if_followed(f"({{q}}*benefit+(1-{{q}})*{{{plan}_reserve_below}})/(1+interest)-{premium}")
    return [
        GridColumn(f"{plan}_paid", f"{title}: paid so far", MONEY, f"{plan}_premium*{premiums_paid}"),
        GridColumn(f"{plan}_reserve", f"{title}: reserve", MONEY, reserve),
        GridColumn(f"{plan}_rolled", f"{title}: recursion", MONEY, rolled),
    ]
