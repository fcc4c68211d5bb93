"""The reserve and cash flows of a book of term and endowment policies."""

from templates.parts import sexes
from templates.parts.book import TemplateBook
from templates.parts.calls import as_text, is_static, naming_text
from templates.parts.charts import Axis
from templates.parts.forms import Form
from templates.parts.inputs import Inputs
from templates.parts.records import VALUATION_DATE
from templates.parts.results import Results, when_ready
from templates.parts.style import CHANGE, GENERAL, MONEY, TWO_PLACES, WHOLE
from templates.parts.tables import FormulaGrid, GridColumn, first_keys, write_table
from templates.parts.whole_columns import WholeColumns
from templates.parts.yearly_flows import YearlyFlows
from templates.policy_valuation import assumptions, policies
from templates.policy_valuation.policies import GROUPS, LONGEST_TERM, Basis

UNISEX = ("ssm", "sult", "example")
MEN, WOMEN = ("am92", "cso2017_male", *UNISEX), ("af92", "cso2017_female", *UNISEX)
OUTGO = ("expenses", "claims", "surrenders", "maturities")
HEADERS = ("year", "in_force", "premiums", *OUTGO, "net", "present_value")
SHOCKS = {
    "mortality": (
        "Death rates",
        0.15,
        (-0.9, 2),
        Basis(table="MORTALITY_TABLE({sex}_table,shocked_options)"),
    ),
    "lapse": ("Lapse rates", 0.5, (-1, 2), Basis(lapses="{product}_shocked_lapses")),
    "expense": ("Expenses", 0.1, (-1, 2), Basis(terms="shocked_terms")),
    "interest": ("Interest", -0.01, (-0.05, 0.05), Basis(rate="shocked_rate")),
}


def build(form: Form) -> TemplateBook:
    book = TemplateBook(
        form,
        "Policy valuation",
        "What must be held today for a book of term and endowment policies? When does the money come in and "
        "go out, and how does the reserve move if the assumptions are wrong?",
    )
    _inputs(book)
    columns = policies.write(book)
    assumptions.write(book)
    policies.require_valued(book)
    flows = _cash_flows(book)
    results = Results(book)
    _totals(results, flows)
    _shocks(book, results, columns)
    _checks(results, flows)
    book.summary.notes(
        "The reserve is the value of future claims, surrenders, maturities and expenses less premiums, just "
        "before any that are due on the valuation date. A negative reserve is not set to 0. Each life is "
        "select from issue, at the age nearest then. Deaths and lapses are spread over the policy year, and "
        "paid in the middle of what remains of it.",
        "Interest is a flat rate. To use today's yield curve, type its terms and spot rates in spare cells, "
        'and enter =YIELD_CURVE(terms, rates, "spot", "now") in the cell valuation_rate on the Workings '
        "sheet. For the shock to interest, enter a shocked curve in the cell shocked_rate.",
        "The policies and the assumptions are made up for illustration.",
    )
    return book


def _inputs(book: TemplateBook) -> None:
    inputs = Inputs(book)
    inputs.day("valuation_date", "Valuation date", VALUATION_DATE)
    inputs.rate("interest", "Interest", 0.05, "effective, a year")
    listed = 1 if book.form.standalone else None  # there, no other table gives a reserve
    sexes.write_tables(book, inputs, MEN[:listed], WOMEN[:listed])
    inputs.choice(
        "premium_frequency",
        "Premiums are paid",
        ["monthly", "quarterly", "annually"],
        ["annual"],
        "in advance",
    )
    costs = (0, 1_000_000)
    inputs.number("annual_expense", "Yearly expense", 60, costs, MONEY, "for each policy, on its anniversary")
    inputs.number("claim_expense", "Expense of a claim", 200, costs, MONEY, "on death or maturity")
    sexes.define_tables(book)
    book.require(
        f"AND({is_static('men_table')},{is_static('women_table')})",
        "A generational table has one year of issue, and these policies have many. Choose another, or "
        "project it to one year with to= in place of valuation=.",
        flag="basis_ready",
    )
    for name, label, factor in (
        ("policy_terms", "The terms", ""),
        ("shocked_terms", "The same, shocked", "*(1+expense_shock)"),
    ):
        costs_now = {cost: f"{cost}{factor}" for cost in ("annual_expense", "claim_expense")}
        book.working(name, label, when_ready(f"premium_frequency&{naming_text('; timing=mid', **costs_now)}"))
    book.working("valuation_rate", "What the calls take as the rate", when_ready("interest"))
    shocked = 'IF(ISNUMBER(valuation_rate),valuation_rate+interest_shock,"")'
    book.working("shocked_rate", "The same, shocked; empty beside a curve", when_ready(shocked))
    heavier = f'"multiply="&{as_text("1+mortality_shock")}'
    book.working("shocked_options", "Options for the shocked tables", when_ready(heavier))


def _totals(results: Results, flows: FormulaGrid) -> None:
    results.heading("Results")
    results.headline("total_reserve", "Reserve", "SUM(reserves)", WHOLE)
    for product in assumptions.PRODUCTS:
        parts = ",".join(f"reserves_{number}" for number, group in GROUPS.items() if group.product == product)
        results.figure(f"{product}_reserve", f"    {product.capitalize()} policies", f"SUM({parts})", WHOLE)
    in_force = '--(statuses="OK")'
    for name, label, formula, remark in (
        (
            "cashflow_value",
            "Value of the cash flows",
            f"SUM({flows.cells('present_value')})",
            "outgo less premiums",
        ),
        ("policy_count", "Policies in force", f"SUMPRODUCT({in_force})", ""),
        ("total_sum_insured", "Their sums insured", f"SUMPRODUCT({in_force},{policies.SUM_INSURED})", ""),
        ("total_premium", "Their premiums", f"SUMPRODUCT({in_force},{policies.PREMIUM})", "a year"),
    ):
        results.figure(name, label, formula, WHOLE, remark)


def _shocks(book: TemplateBook, results: Results, columns: WholeColumns) -> None:
    inputs = Inputs(book, "Shocks")
    for name, (label, size, bounds, _) in SHOCKS.items():
        remark = "added to the rate" if name == "interest" else "in proportion"
        inputs.number(f"{name}_shock", f"Change in {label.lower()}", size, bounds, CHANGE, remark)
    results.heading("Under each shock alone", "Reserve", "Difference", "Change")
    top = book.summary.row
    for name, (label, _, _, basis) in SHOCKS.items():
        parts, total = policies.add_reserves(columns, f"{name}_reserves", basis), f"reserve_{name}_shock"
        change = f'IF(total_reserve=0,"n/a",({total}-total_reserve)/ABS(total_reserve))'
        figures = f"SUM({','.join(parts)})", f"{total}-total_reserve", change
        reserve, rise, share = (when_ready(f'IF({basis.rate}="","n/a",{each})') for each in figures)
        results.side_by_side(
            label, (total, reserve, WHOLE), ("", rise, "+#,##0;-#,##0;0"), ("", share, CHANGE)
        )
    shown = FormulaGrid(
        book.summary,
        top,
        len(SHOCKS),
        [GridColumn(each, "", GENERAL) for each in ("shock", "reserve", "rise")],
    )
    axes = Axis("Shock"), Axis("Rise in the reserve", WHOLE)
    book.charts.columns(book.summary, "The shocks", shown, ["rise"], *axes, from_zero=False)


def _checks(results: Results, flows: FormulaGrid) -> None:
    results.heading("Checks", "One way", "The other", "Agree?")
    results.check("The cash flows are worth the reserve", "cashflow_value", "total_reserve", WHOLE)
    results.check(
        "Policies valued = policies in force", 'SUMPRODUCT(--(reserves<>""))', "policy_count", WHOLE
    )
    running = 'SUMPRODUCT((statuses="OK")*(elapsed<terms))'
    results.check(
        "Policies projected = those with cover left", f"INDEX({flows.cells('in_force')},1)", running, WHOLE
    )
    results.all_checks()


def _cash_flows(book: TemplateBook) -> FormulaGrid:
    sheet = book.sheet(
        "Cash flows",
        "The expected amounts in each year from the valuation date. Expenses include commission.",
        [46, *[92] * 9],
    )
    calls, names = YearlyFlows(book, HEADERS, HEADERS, "ready"), [f"flows_{number}" for number in GROUPS]
    for name, number in zip(names, GROUPS, strict=True):
        calls.add(name, policies.call("POLICY_CASHFLOWS", number), f"ages_{number}")
    years = ",".join(f"INDEX({name},0,1)" for name in names)
    book.working("flow_years", "Years with cash flows", f"=IF(ready,MAX(1,{years}),0)")

    def column(header: str, heading: str, number_format: str = WHOLE) -> GridColumn:
        return GridColumn(header, heading, number_format, calls.summed(names, header))

    sheet.end_row(8)
    table = write_table(
        sheet,
        [
            GridColumn("year", "Year", GENERAL),
            column("in_force", "In force at the start", TWO_PLACES),
            *(column(header, header.capitalize()) for header in ("premiums", *OUTGO)),
            GridColumn("outgo", "Outgo", WHOLE, "SUM({expenses}:{maturities})"),
            column("net", "Outgo less premiums"),
            column("present_value", "Present value"),
        ],
        first_keys("flow_years", LONGEST_TERM, 1),
    )
    sheet.worksheet.freeze_panes(table.top, 0)
    charts, year = book.charts, Axis("Year")
    charts.lines(
        book.summary, "Premiums and outgo", table, ["premiums", "outgo"], year, Axis("Expected amount", WHOLE)
    )
    charts.lines(
        book.summary, "Policies in force", table, ["in_force"], year, Axis("At the start of the year")
    )
    return table
