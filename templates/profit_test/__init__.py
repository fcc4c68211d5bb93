"""The profit that a term or endowment policy makes, year by year and in all."""

from templates.parts import own_table
from templates.parts.book import TemplateBook
from templates.parts.charts import Axis
from templates.parts.forms import Form
from templates.parts.inputs import MAX_AGE, Inputs
from templates.parts.results import Results
from templates.parts.style import FACTOR, GENERAL, MONEY, RATE, WHOLE
from templates.parts.tables import FormulaGrid
from templates.profit_test import years

TEXTBOOK_RATES = own_table.Start(
    "the ten rates of a textbook example",
    "The Own table sheet holds the ten death rates of a textbook example. They are not for pricing.",
    {60 + year: round(0.010 + 0.001 * year, 3) for year in range(10)},
)
NOTHING = "benefit*1E-11"  # a profit or loss that is only rounding


def build(form: Form) -> TemplateBook:
    book = TemplateBook(
        form,
        "Profit test",
        "What does a term or endowment policy earn the insurer, year by year, after expenses, claims, "
        "lapses and reserves? And what premium would just break even?",
        TEXTBOOK_RATES,
    )
    _inputs(book)
    years.lapses(book)
    years.reserve_basis(book)
    projection = years.projection(book)
    signature = years.signature(book, projection)
    by_lapse_rate = years.by_lapse_rate(book, signature)
    results = Results(book)
    _results(book, results, signature)
    _checks(results, signature)
    book.summary.notes(
        "The workbook opens on the term insurance example of Dickson, Hardy and Waters, whose profit is "
        "worth 74.13 at 10%. Lapse rates and surrender values are on the Lapses sheet.",
        "Premiums, expenses and commission fall at the start of a year, and claims and lapses at its end. "
        "Reserves are net premium reserves, with no allowance for lapses. There is no tax or capital.",
    )

    charts, summary, year = book.charts, book.summary, Axis("Years since issue")
    profit, value = Axis("Profit per policy sold", WHOLE), Axis("Present value", WHOLE)
    charts.lines(summary, "Profit signature", signature, ["signature"], year, profit)
    charts.lines(summary, "Running value of the profit", signature, ["running"], year, value)
    level = Axis("Lapses each year", "0%", (0, years.LEVEL_LAPSE_RATES[-1], 0.05))
    charts.lines(summary, "Value of the profit by lapse rate", by_lapse_rate, ["value"], level, value)
    return book


def _inputs(book: TemplateBook) -> None:
    inputs = Inputs(book, "The policy: change the shaded cells")
    inputs.choice("policy_type", "Type of policy", ["term", "endowment"], [])
    inputs.number("issue_age", "Age at issue", 60, (0, MAX_AGE), whole=True)
    inputs.number("term_years", "Term", 10, (1, years.LONGEST_TERM), remark="years", whole=True)
    inputs.money("benefit", "Benefit", 100_000, "on death, or an endowment's maturity")
    inputs.number("premium", "Premium", 1500, (1, 1_000_000_000), MONEY, "each year, in advance")

    inputs = Inputs(book, "What is expected to happen")
    inputs.basis(0.055, own_table.CHOICE)
    costs = (0, 1_000_000_000)
    inputs.number("initial_expense", "Initial expense", 400, costs, WHOLE, "at time 0")
    inputs.number("initial_commission", "Initial commission", 0.2, (0, 3), RATE, "of one premium, at time 0")
    inputs.number("annual_expense", "Yearly expense", 0, costs, WHOLE, "with every premium")
    inputs.number(
        "yearly_commission", "Yearly commission", 0.035, (0, 0.9), RATE, "of every premium, the first too"
    )
    inputs.rate("risk_discount", "Risk discount rate", 0.1, "the return that profits must earn")

    inputs = Inputs(book, "Reserves")
    inputs.rate("reserve_interest", "Interest for reserves", 0.04, "effective, a year")
    inputs.number(
        "reserve_loading", "Addition to q for reserves", 0.001, (0, 0.1), FACTOR, "to every death rate"
    )
    uncovered = "The table does not cover this life for the whole term. Choose another table, age or term."
    whole_term = "TERM_INSURANCE(issue_age,term_years,0,life_table)"
    book.require(f"ISNUMBER({whole_term}+{years.death_rate('term_years')})", uncovered, flag="term_covered")
    book.require(f"ISNUMBER({years.reserve(0)}+{years.reserve('term_years')})", uncovered)


def _results(book: TemplateBook, results: Results, signature: FormulaGrid) -> None:
    results.heading("Results, for each policy sold")
    value = "INDEX(profit_signature,1)+NPV(risk_discount,later_signature)"
    results.headline("profit_value", "Value of the profit", value, MONEY, "at the risk discount rate")
    premiums = f"premium*{_while_in_force('risk_discount')}"
    results.figure("premiums_value", "Value of the premiums", premiums, MONEY, "at the risk discount rate")
    results.figure(
        "profit_margin", "Profit margin", "profit_value/premiums_value", RATE, "the one over the other"
    )

    running = signature.cells("running")
    short = f"SUMPRODUCT(MAX(({running}<-{NOTHING})*{_row_number(signature)}))"
    payback = f'IF(profit_value<-{NOTHING},"Never",{short})'
    results.figure("payback_year", "Payback year", payback, GENERAL, "the running value stays at 0 or more")
    _rate_of_return(book, results, signature)

    # Reserves and surrender values do not depend on the premium, so the value is a straight line in it.
    gain = "(1-yearly_commission)*(1+interest)/(1+risk_discount)*premiums_value/premium-initial_commission"
    book.working("value_per_premium", "Value of 1 more of premium", f'=IF(ready,{gain},"")')
    root = "premium-profit_value/value_per_premium"
    even = f'IF(value_per_premium>0,IF({root}>0,{root},"None"),"None")'
    results.figure("break_even_premium", "Break-even premium", even, MONEY, "makes the value of the profit 0")


def _row_number(signature: FormulaGrid) -> str:
    """An array: 1 for year 0, 2 for year 1, and so on."""
    return f"(ROW(profit_signature)-ROW({signature.header('signature')}))"


def _rate_of_return(book: TemplateBook, results: Results, signature: FormulaGrid) -> None:
    """Only losses followed by profits are sure to have one rate of return, and just one."""
    number, year = _row_number(signature), signature.cells("year")
    losses, gains = (
        f"(profit_signature<-{NOTHING})",
        f"ISNUMBER(profit_signature)*(profit_signature>{NOTHING})",
    )
    book.working(
        "last_loss",
        "Rows of the signature up to its last loss",
        f"=IF(ready,SUMPRODUCT(MAX({losses}*{number})),0)",
    )
    reason = (
        f'IF(last_loss=0,"no year makes a loss",IF(SUMPRODUCT({gains})=0,"no year makes a profit",'
        f'IF(SUMPRODUCT({gains}*({number}<last_loss))>0,"a loss follows a profit","")))'
    )
    book.working("no_return_because", "Why there is no rate of return", f'=IF(ready,{reason},"")')

    # From its own start of 10%, IRR can miss a rate that is very high or far below 0.
    gained, lost = (f"SUMPRODUCT(1*{side},profit_signature)" for side in (gains, losses))
    gain_time, loss_time = (f"SUMPRODUCT(1*{side},profit_signature,{year})" for side in (gains, losses))
    guess = f"(-{gained}/{lost})^(1/({gain_time}/{gained}-{loss_time}/{lost}))-1"
    book.working(
        "return_guess", "A first guess at that rate", f'=IF(AND(ready,no_return_because=""),{guess},"")'
    )
    found = "IRR(profit_signature,return_guess)"
    results.figure(
        "internal_return",
        "Internal rate of return",
        f'IF(no_return_because="",IF(ISNUMBER({found}),{found},"Not found"),'
        'IF(no_return_because="a loss follows a profit","No single rate","None"))',
        RATE,
        '=IF(no_return_because="","the discount rate that gives a value of 0",no_return_because)',
    )


def _while_in_force(rate: str) -> str:
    return f'DECREMENT_ANNUITY(issue_age,{rate},life_table,lapse_table,term_years,"due")'


def _checks(results: Results, signature: FormulaGrid) -> None:
    results.heading("Checks", "One way", "The other", "Agree?")
    # Discounted at the rate that they earn, reserves cancel out, which leaves values that need no projection.
    on_leaving = "DECREMENT_INSURANCE(issue_age,interest,life_table,lapse_table"
    staying = '(1-DECREMENT_PROB(issue_age,term_years,life_table,lapse_table,"any"))'
    results.check(
        "At interest: profit + benefits = premiums − costs",
        "INDEX(profit_signature,1)+NPV(interest,later_signature)"
        f'+benefit*{on_leaving},"death",term_years)+{on_leaving},"lapse",term_years,"amounts=",leaving_values)'
        f"+INDEX(leaving_values,term_years)*{staying}/(1+interest)^term_years",
        f"(premium*(1-yearly_commission)-annual_expense)*{_while_in_force('interest')}"
        "-initial_expense-initial_commission*premium",
        MONEY,
    )
    by_year = f"premium*(1+risk_discount)*NPV(risk_discount,{signature.cells('in_force')})"
    results.check("Premiums, valued whole and year by year", "premiums_value", by_year, MONEY)
    last = f"INDEX({signature.cells('running')},term_years+1)"
    results.check("The running value ends at the value of the profit", "profit_value", last, MONEY)
    results.all_checks()
