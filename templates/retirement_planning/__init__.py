"""What an income for life from retirement costs today."""

from templates.parts.book import TemplateBook
from templates.parts.calls import as_text, lives
from templates.parts.forms import Form
from templates.parts.inputs import Inputs
from templates.parts.results import Results, when_ready
from templates.parts.style import FACTOR, FINE_FACTOR, GENERAL, MONEY, RATE, TIMES
from templates.retirement_planning.comparisons import annuity_at_retirement, write_by_year, write_comparisons

# A flat yearly improvement depends only on the years since the base year, so any year will do.
IMPROVED_TABLE = "MORTALITY_TABLE(life_table,improvement_options)"


def build(form: Form) -> TemplateBook:
    book = TemplateBook(
        form,
        "Retirement planning",
        "What must be paid today for an income that starts at retirement and lasts for life? "
        "And how much less is that than saving for it alone?",
    )
    _inputs(book)
    results = Results(book)
    _price(book, results)
    _ages_reached(results)
    _variations(book, results)
    _longevity(book, results)
    _account_inputs(book)
    _checks(results)
    book.summary.notes(
        "Some write-ups of this example (50,000 a year from 65, bought at 40, on the example table at 5%) "
        "give a lump sum of 58.48, and a fund of income ÷ a(65). The lump sum is 58,482.50, and the fund "
        "is income × a(65).",
        "Leaving out survival makes a deferred annuity too dear: buyers who die before retirement help to "
        "pay for those who do not. That is the mortality credit.",
        "The annuity at retirement is that of the same life, years on, so a select or generational table "
        "runs on from the purchase. All prices are before expenses and tax.",
    )
    write_comparisons(book)
    write_by_year(book)
    return book


def _inputs(book: TemplateBook) -> None:
    inputs = Inputs(book)
    inputs.age("purchase_age", "Age at purchase", 40)
    inputs.age("retirement_age", "Age at retirement", 65)
    inputs.money("income", "Income", 50_000, "a year, for life")
    synonyms = ["immediate", "due", "0", "1"]
    inputs.choice(
        "payment_timing", "Payment timing", ["arrears", "advance"], synonyms, "end or start of each year"
    )
    inputs.basis()
    book.require(
        "retirement_age>=purchase_age",
        "Retirement comes before the purchase. Raise the age at retirement, or lower the age at purchase.",
    )
    book.require(
        lives("purchase_age", "retirement_age-purchase_age+1"),
        f"The table does not cover this life from purchase to death. {book.form.short_table}",
    )


def _price(book: TemplateBook, results: Results) -> None:
    results.heading("The price")
    deferred = "DEFERRED_ANNUITY(purchase_age,deferral,interest,life_table,payment_timing)"
    results.headline("lump_sum", "Lump sum today", f"income*{deferred}", MONEY, "income × deferred annuity")
    results.figure("deferral", "Years to retirement, n", "retirement_age-purchase_age", GENERAL)
    first_payment = 'retirement_age+IF(OR(TRIM(payment_timing)={"advance","due","1"}),0,1)'
    results.figure("first_payment_age", "Age at the first payment", first_payment, GENERAL)
    results.figure(
        "annuity_factor", "Deferred annuity of 1, n|a(x)", deferred, FINE_FACTOR, "the product of:"
    )
    results.figure("discount_factor", "    Discount to today, vⁿ", "(1+interest)^-deferral", FACTOR)
    survival = "SURVIVAL_PROB(purchase_age,deferral,life_table)"
    results.figure("survival_chance", "    Chance of reaching retirement, np(x)", survival, FACTOR)
    at_retirement = annuity_at_retirement("deferral")
    # Scripts read this cell by its older name, which is now a function's too and so stays out of formulas.
    book.summary.define("retirement_factor", book.summary.row, 2, book.summary.row, 2)
    results.figure("retirement_annuity", "    Annuity of 1 at retirement, a(x+n)", at_retirement, FINE_FACTOR)
    for name, label, formula, remark in (
        ("fund_at_retirement", "Fund needed at retirement", "income*retirement_annuity", "income × a(x+n)"),
        (
            "savings_today",
            "Savings needed today",
            "fund_at_retirement*discount_factor",
            "that fund, with no mortality",
        ),
        ("mortality_credit", "Mortality credit", "savings_today-lump_sum", "savings less the lump sum"),
    ):
        results.figure(name, label, formula, MONEY, remark)


def _ages_reached(results: Results) -> None:
    results.heading("How long the income may last", "Half", "A quarter", "A tenth")
    # Counted from the purchase, so that a select or generational table runs on from there.
    age = "purchase_age+LIFETIME_PERCENTILE(purchase_age,1-{}*survival_chance,life_table)"
    results.side_by_side(
        "Age reached by this share of those who retire",
        *(
            (f"age_{name}_reach", when_ready(f'IF(survival_chance>1E-9,{age.format(share)},"n/a")'), "0.0")
            for name, share in (("half", 0.5), ("quarter", 0.25), ("tenth", 0.1))
        ),
    )


def _variations(book: TemplateBook, results: Results) -> None:
    refund = "LIFE_INSURANCE(purchase_age,interest,life_table,deferral)"
    book.working("refund_factor", "Value of 1 paid on death before retirement", f'=IF(ready,{refund},"")')
    options = f'"improve="&{as_text("improvement")}&"; base=2026; valuation=2026"'
    book.working("improvement_options", "Options that improve the table from today", f"={options}")
    book.working(
        "improved_covered",
        "1 if the improved table runs long enough",
        f"=IF(ready,--ISNUMBER(LIFE_EXPECTANCY(purchase_age,{IMPROVED_TABLE})),0)",
    )

    inputs = Inputs(book, "Other ways to buy it")
    inputs.rate("indexation", "Indexation", 0.02, "a year")
    inputs.number("improvement", "Mortality improvement", 0.01, (0, 0.1), RATE, "a year, from today")
    results.figure(
        "yearly_contribution",
        "Level contribution in place of the lump sum",
        "lump_sum/ANNUITY_DUE(purchase_age,interest,life_table,deferral)",
        MONEY,
        "yearly in advance, until retirement",
        only_if="deferral>0",
    )
    results.figure(
        "refund_price",
        "Lump sum, returned on death before retirement",
        "lump_sum/(1-refund_factor)",
        MONEY,
        "at the year's end, without interest",
        only_if="refund_factor<1",
    )
    indexed = "DEFERRED_ANNUITY(purchase_age,deferral,interest,life_table,payment_timing,1,indexation)"
    results.figure(
        "indexed_price",
        "Lump sum, income indexed from today",
        f"income*(1+indexation)^deferral*{indexed}",
        MONEY,
        "until retirement, and yearly after it",
    )
    results.figure(
        "improved_price",
        "Lump sum, with mortality improving",
        f"income*DEFERRED_ANNUITY(purchase_age,deferral,interest,{IMPROVED_TABLE},payment_timing)",
        MONEY,
        "on top of any in the table",
        only_if="improved_covered",
    )


def _longevity(book: TemplateBook, results: Results) -> None:
    inputs = Inputs(book, "Longevity annuity (QLAC)")
    inputs.money("qlac_premium", "Premium", 100_000)
    inputs.age("qlac_age", "Age at its purchase", 60)
    inputs.number("qlac_deferral", "Deferral", 20, (0, 60), remark="years")
    covered = lives("qlac_age", "qlac_deferral+1")
    book.working("qlac_covered", "1 if the table covers the longevity annuity", f"=IF(ready,--{covered},0)")
    bought = "qlac_premium/DEFERRED_ANNUITY(qlac_age,{},interest,life_table,payment_timing)"
    for name, label, formula, number_format in (
        ("qlac_income_now", "Yearly income, starting at once", bought.format(0), MONEY),
        ("qlac_income_deferred", "Yearly income, after the deferral", bought.format("qlac_deferral"), MONEY),
        ("qlac_multiple", "Ratio of the two", "qlac_income_deferred/qlac_income_now", TIMES),
    ):
        results.figure(name, label, formula, number_format, only_if="qlac_covered")
    results.figure(
        "qlac_cash_refund",
        "Yearly income, deferred, with a cash refund",
        'qlac_premium/REFUND_ANNUITY(qlac_age,interest,life_table,"cash",qlac_deferral,payment_timing)',
        MONEY,
        "of the premium less income paid",
        only_if="AND(qlac_covered,interest>0)",
    )


def _account_inputs(book: TemplateBook) -> None:
    inputs = Inputs(book, "A savings account to compare with: see the By year sheet")
    inputs.rate("credited_rate", "Credited rate", 0.04, "a year")
    inputs.number("surrender_charge", "Surrender charge", 0.07, (0, 1), RATE, "in the first year")
    inputs.number(
        "surrender_years", "Years of surrender charge", 7, (1, 60), remark="it falls evenly to nothing"
    )


def _checks(results: Results) -> None:
    results.heading("Checks", "One way", "The other", "Agree?")
    # Split at a part year, the two would not share the whole annuity's payment dates.
    split = "(purchase_age,INT(deferral),interest,life_table,payment_timing)"
    results.figure("term_part", "Term annuity, a(x:n)", f"TERM_ANNUITY{split}", FACTOR)
    results.figure("deferred_part", "Deferred annuity, n|a(x)", f"DEFERRED_ANNUITY{split}", FACTOR)
    whole = 'LIFE_ANNUITY(purchase_age,interest,life_table,"timing=",payment_timing)'
    results.check("Their sum = a(x), splitting at a whole year", "term_part+deferred_part", whole)
    results.check(
        "Savings × chance of reaching retirement = lump sum",
        "savings_today*survival_chance",
        "lump_sum",
        MONEY,
    )
    results.all_checks()
