"""How the value of a life annuity depends on age, interest, term and the form of payment."""

from templates.parts.book import TemplateBook
from templates.parts.calls import lives
from templates.parts.charts import Axis
from templates.parts.forms import Form
from templates.parts.inputs import Inputs
from templates.parts.results import Results, when_ready
from templates.parts.sheet import TemplateSheet
from templates.parts.style import FACTOR, FINE_FACTOR, GENERAL, MONEY, SHARE, TWO_PLACES, WHOLE
from templates.parts.tables import FormulaGrid, GridColumn, first_keys, keys, write_table

PAYMENTS_SHOWN = 60
AGES_SHOWN = 151
VALUE_AXIS = Axis("Value of 1 a year")
AGE_AXIS = Axis("Age", span=(25, 85, 10))
AGES = keys(range(25, 86, 5), lives("{0}"))
RATES = keys(percent / 100 for percent in range(2, 9))


def build(form: Form) -> TemplateBook:
    book = TemplateBook(
        form,
        "Annuity explorer",
        "What is 1 a year for life worth, and how does that change with age, interest, the term and the way "
        "it is paid? Payments are at the end of each year unless stated.",
    )
    inputs = Inputs(book)
    inputs.age("age", "Age", 65)
    inputs.number("term_years", "Term", 20, (1, 100), remark="years, for the term annuity", whole=True)
    inputs.age("payments_age", "Age for the Payments sheet", 70)
    inputs.basis()
    book.require(
        lives("age"), f"The table does not cover a life of this age until death. {book.form.short_table}"
    )
    book.require(
        lives("payments_age"),
        f"The table does not cover the age for the Payments sheet. {book.form.short_table}",
    )

    whole_life = _whole_life(book)
    _term(book)
    payments = _payments(book)
    commutation = _commutation(book)
    deaths = Axis("Death rate, qx", logarithmic=True)
    book.charts.lines(whole_life, "Death rates, on a log scale", commutation, ["q"], Axis("Age"), deaths)
    results = Results(book)
    _results(results)
    _forms(results)
    _checks(results, payments, commutation)
    book.summary.notes(
        "An annuity-certain for the expected lifetime is not the life annuity. At a positive rate it is "
        "worth more, because an extra year of life adds less value than an early death takes away.",
        "Exact values sum every payment, with deaths spread evenly over each year of age. Woolhouse's rule "
        "adjusts the yearly value: by 11/24 when monthly, and by 1/2 when continuous.",
    )
    return book


def _results(results: Results) -> None:
    results.heading("For life")
    results.headline(
        "annuity_value", "Immediate annuity, a(x)", "IMMEDIATE_ANNUITY(age,interest,life_table)", FINE_FACTOR
    )
    results.figure(
        "expected_years",
        "Life expectancy, e(x)",
        "LIFE_EXPECTANCY(age,life_table)",
        FINE_FACTOR,
        "whole years still to live",
    )
    certain = "ANNUITY_CERTAIN(expected_years,interest)"
    results.figure("certain_for_expected_years", "Annuity-certain for that long", certain, FACTOR)
    duration = "ANNUITY_DURATION(age,interest,life_table)"
    results.figure("macaulay_duration", "Macaulay duration", duration, TWO_PLACES, "years")

    results.heading("For the term")
    term = "TERM_ANNUITY(age,term_years,interest,life_table)"
    results.figure("term_value", "Term annuity, a(x:n)", term, FACTOR, "until the term ends, or death")
    results.figure("certain_value", "Annuity-certain, a(n)", "ANNUITY_CERTAIN(term_years,interest)", FACTOR)
    results.figure("term_share", "Term as a share of whole life", "term_value/annuity_value", SHARE)


def _forms(results: Results) -> None:
    results.heading("Other ways to pay it", "Exact", "Woolhouse")
    results.side_by_side(
        "Yearly in advance, ä(x)", ("due_value", when_ready("ANNUITY_DUE(age,interest,life_table)"), FACTOR)
    )
    for name, label, form in (
        ("monthly_due", "Monthly in advance", "due; monthly"),
        ("continuous", "Continuous", "continuous"),
        ("monthly", "Monthly in arrears", "immediate; monthly"),
    ):
        call = f'LIFE_ANNUITY(age,interest,life_table,"{form}"'
        results.side_by_side(
            label,
            (f"{name}_exact", when_ready(f"{call})"), FACTOR),
            (f"{name}_woolhouse", when_ready(f'{call},"woolhouse")'), FACTOR),
        )


def _checks(results: Results, payments: FormulaGrid, commutation: FormulaGrid) -> None:
    results.heading("Checks", "One way", "The other", "Agree?")
    from_insurance = "(1-LIFE_INSURANCE(age,interest,life_table))/(interest/(1+interest))"
    results.check(
        "ä = (1 − A)/d, which is 1 + e at 0%",
        "due_value",
        f"IF(interest=0,1+expected_years,{from_insurance})",
    )
    deferred = "DEFERRED_ANNUITY(age,term_years,interest,life_table)"
    results.check("Term + deferred = whole life", f"term_value+{deferred}", "annuity_value")
    first_row = f"INDEX({commutation.cells('N')},1)/INDEX({commutation.cells('D')},1)"
    results.check(
        "Nx/Dx = ä(x), at the table's first age", first_row, "ANNUITY_DUE(first_age,interest,life_table)"
    )
    results.check(
        "The Payments sheet sums to its annuity",
        f"SUM({payments.cells('value')})",
        f"TERM_ANNUITY(payments_age,{PAYMENTS_SHOWN},interest,life_table)",
    )
    results.all_checks()


def _whole_life(book: TemplateBook) -> TemplateSheet:
    sheet = book.sheet(
        "Whole life",
        "Annuities of 1 a year for life, by age and by interest rate. Ages that the table lacks are left "
        "empty.",
        [60, 84, 80, 100, 80, 84, 80, 88, 88, 88],
        charts=True,
    )
    sheet.heading("By age")
    by_age = write_table(
        sheet, [GridColumn("age", "Age", GENERAL), *_life_columns("{age}", "interest")], AGES
    )
    sheet.heading("By interest rate, at the age on the Summary")
    by_rate = write_table(
        sheet, [GridColumn("rate", "Interest", SHARE), *_life_columns("age", "{rate}")], RATES
    )
    rates = Axis("Interest", "0%", (0.02, 0.08, 0.01))
    book.charts.lines(book.summary, "Value by age", by_age, ["annuity"], AGE_AXIS, VALUE_AXIS)
    book.charts.lines(book.summary, "Value by interest rate", by_rate, ["annuity"], rates, VALUE_AXIS)
    book.charts.lines(sheet, "Life against certain", by_age, ["annuity", "certain"], AGE_AXIS, VALUE_AXIS)
    return sheet


def _life_columns(age: str, rate: str) -> list[GridColumn]:
    basis = f"{age},{rate},life_table"
    return [
        GridColumn("annuity", "Life annuity", FACTOR, f"IMMEDIATE_ANNUITY({basis})"),
        GridColumn("expectancy", "Life expectancy", FACTOR, f"LIFE_EXPECTANCY({age},life_table)"),
        GridColumn(
            "certain", "Certain for the expected lifetime", FACTOR, f"ANNUITY_CERTAIN({{expectancy}},{rate})"
        ),
        GridColumn("duration", "Macaulay duration", TWO_PLACES, f"ANNUITY_DURATION({basis})"),
        GridColumn("due", "In advance", FACTOR, f"ANNUITY_DUE({basis})"),
        GridColumn("monthly", "Monthly, exact", FACTOR, f'IMMEDIATE_ANNUITY({basis},"monthly")'),
        GridColumn("monthly_rule", "Monthly, Woolhouse", FACTOR, "{annuity}+11/24"),
        GridColumn("continuous", "Continuous, exact", FACTOR, f'LIFE_ANNUITY({basis},"continuous")'),
        GridColumn("continuous_rule", "Continuous, Woolhouse", FACTOR, "{annuity}+1/2"),
    ]


def _term(book: TemplateBook) -> None:
    sheet = book.sheet(
        "Term",
        "Annuities of 1 a year that stop after a term or at death, as one input changes and the others "
        "stay as on the Summary. The discount for mortality is how far the term annuity falls short of the "
        "annuity-certain.",
        [60, *[90] * 6],
        charts=True,
    )
    sheet.heading("By term")
    columns = [GridColumn("years", "Years", GENERAL), *_term_columns("age", "{years}", "interest")]
    by_term = write_table(sheet, columns, keys(range(5, 31, 5)))
    sheet.heading("By age")
    by_age = write_table(
        sheet, [GridColumn("age", "Age", GENERAL), *_term_columns("{age}", "term_years", "interest")], AGES
    )
    sheet.heading("By interest rate")
    write_table(
        sheet, [GridColumn("rate", "Interest", SHARE), *_term_columns("age", "term_years", "{rate}")], RATES
    )

    charts, term = book.charts, Axis("Term in years", span=(5, 30, 5))
    charts.lines(
        book.summary, "Term value converges to whole life", by_term, ["term", "whole"], term, VALUE_AXIS
    )
    charts.lines(
        sheet,
        "The discount for mortality",
        by_term,
        ["discount"],
        term,
        Axis("Share of annuity-certain", SHARE),
    )
    charts.lines(
        sheet,
        "Term as a share of whole life",
        by_term,
        ["share"],
        term,
        Axis("Share of whole life", "0%", (0, 1, 0.2)),
    )
    charts.lines(sheet, "Term value by age", by_age, ["term", "certain"], AGE_AXIS, VALUE_AXIS)
    title = "Term and deferred make up the whole"
    charts.columns(sheet, title, by_term, ["term", "deferred"], Axis(term.title), VALUE_AXIS, stacked=True)


def _term_columns(age: str, years: str, rate: str) -> list[GridColumn]:
    return [
        GridColumn("term", "Term annuity", FACTOR, f"TERM_ANNUITY({age},{years},{rate},life_table)"),
        GridColumn("certain", "Annuity-certain", FACTOR, f"ANNUITY_CERTAIN({years},{rate})"),
        GridColumn("whole", "Whole life", FACTOR, f"IMMEDIATE_ANNUITY({age},{rate},life_table)"),
        GridColumn(
            "deferred", "Deferred for the term", FACTOR, f"DEFERRED_ANNUITY({age},{years},{rate},life_table)"
        ),
        GridColumn("discount", "Discount for mortality", SHARE, "1-{term}/{certain}"),
        GridColumn("share", "Term ÷ whole life", SHARE, "{term}/{whole}"),
    ]


def _payments(book: TemplateBook) -> FormulaGrid:
    sheet = book.sheet(
        "Payments",
        f"An immediate annuity, payment by payment, for up to {PAYMENTS_SHOWN} years. Each payment of 1 is "
        "multiplied by the chance of being alive to take it, and discounted.",
        [60, 60, *[120] * 4],
        charts=True,
    )
    sheet.end_row(8)
    count = "SUMPRODUCT(--(SURVIVAL_PROB(payments_age,steps,life_table)>0))-1"
    book.working("payment_count", "Payments that the life can reach", f"=IF(ready,{count},0)")
    table = write_table(
        sheet,
        [
            GridColumn("year", "Year", GENERAL),
            GridColumn("age", "Age", GENERAL, "payments_age+{year}"),
            GridColumn(
                "survival",
                "Chance of being alive",
                FINE_FACTOR,
                "SURVIVAL_PROB(payments_age,{year},life_table)",
            ),
            GridColumn("discount", "Discount", FINE_FACTOR, "(1+interest)^-{year}"),
            GridColumn("value", "Present value", FINE_FACTOR, "{survival}*{discount}"),
            GridColumn("total", "Running total", FINE_FACTOR, "{total_above}+{value}", first="{value}"),
        ],
        first_keys("payment_count", PAYMENTS_SHOWN, 1),
    )
    years = Axis("Years from purchase")
    book.charts.lines(sheet, "Present value of each payment", table, ["value"], years, Axis("Present value"))
    book.charts.lines(sheet, "Running total", table, ["total"], years, VALUE_AXIS)
    return table


def _commutation(book: TemplateBook) -> FormulaGrid:
    sheet = book.sheet(
        "Commutation",
        "The commutation columns for 100,000 lives at the table's first age, with Dx = vˣ·lx. On a select "
        "or generational table they follow those lives only. COMMUTATION_TABLE gives the same block in one "
        "formula.",
        [44, 80, 92, 86, 104, 116, 116, 100, 110, 110],
    )
    block = "COMMUTATION_TABLE(interest,life_table)"
    book.working("first_age", "First age of the commutation columns", when_ready(f"INDEX({block},2,1)"))
    book.working("age_count", "Number of ages in them", f"=IF(ready,ROWS({block})-1,0)")
    sheet.end_row(8)
    # Built up by row, since the block's length follows the table and Calc cannot spill. N() reads "" as 0.
    columns = [
        GridColumn("age", "Age", GENERAL),
        GridColumn("q", "qx", FINE_FACTOR, "{d}/{l}"),
        GridColumn("l", "lx", MONEY, "100000*SURVIVAL_PROB(first_age,{age}-first_age,life_table)"),
        GridColumn("d", "dx", MONEY, "{l}-N({l_below})"),
        GridColumn("D", "Dx", MONEY, "{l}/(1+interest)^{age}"),
        GridColumn("N", "Nx", MONEY, "{D}+N({N_below})"),
        GridColumn("S", "Sx", WHOLE, "{N}+N({S_below})"),
        GridColumn("C", "Cx", MONEY, "{d}/(1+interest)^({age}+1)"),
        GridColumn("M", "Mx", MONEY, "{C}+N({M_below})"),
        GridColumn("R", "Rx", WHOLE, "{M}+N({R_below})"),
    ]
    table = write_table(sheet, columns, first_keys("age_count", AGES_SHOWN, "first_age"))
    sheet.worksheet.freeze_panes(table.top, 0)
    sheet.runs_over_pages(table.top - 1)
    return table
