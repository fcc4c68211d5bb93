"""A pension scheme's liability, on generational mortality and a yield curve."""

from templates.parts import sexes, style
from templates.parts.book import TemplateBook
from templates.parts.calls import as_text, is_static
from templates.parts.charts import Axis
from templates.parts.forms import Form
from templates.parts.inputs import Inputs
from templates.parts.records import VALUATION_DATE, first_bad_row, row_problem
from templates.parts.results import Results, when_ready
from templates.parts.style import CHANGE, FACTOR, GENERAL, RATE, SHARE, WHOLE
from templates.parts.tables import FormulaGrid, GridColumn, write_table
from templates.parts.whole_columns import WholeColumns
from templates.pension_valuation import cash_flows, employees, members
from templates.pension_valuation.members import PENSION, SEX, Scenario, bases

UNISEX = ["sult", "ilt", "example"]
MEN = ["iam2012_male", "annuity2000_male", "gam1983_male", *UNISEX]
WOMEN = ["iam2012_female", "annuity2000_female", "gam1983_female", *UNISEX]
SCALE_HINT = "Pick a scale, or type another's name or a flat yearly rate such as 1%"
CURVE_SHAPE = {1: -0.010, 5: -0.006, 10: -0.003, 20: 0.0, 30: 0.001}
CURVES = {"curve": "spot_rates", "curve_down": "spot_rates_down", "curve_up": "spot_rates_up"}
BAND_STARTS = (0, 40, 50, 60, 70, 80, 90)


def build(form: Form) -> TemplateBook:
    book = TemplateBook(
        form,
        "Pension valuation",
        "What are the pensions promised to a scheme's members and employees worth today? They are paid "
        "monthly in advance, revalued until retirement and indexed after it, and a share passes to a "
        "surviving spouse.",
    )
    columns = members.write(book)
    employees.write(book)
    _inputs(book)
    employees.write_inputs(book)
    curve = _yield_curve(book)
    _require_valued_members(book)
    bands = _age_bands(book)
    cash_flows.write(book)
    book.charts.lines(
        book.summary, "The yield curve", curve, ["spot"], Axis("Term in years"), Axis("Spot rate", RATE)
    )
    results = Results(book)
    _totals(results)
    employees.write_results(results)
    cash_flows.write_results(book, results)
    _sensitivities(book, results, columns)
    _checks(results, bands)
    book.summary.notes(
        "Mortality is generational from the year of the valuation date. A table that is generational already "
        "is not improved again.",
        "A spouse is taken to be of the other sex, and has a pension only if the member reaches retirement "
        "or dies in service. The Members sheet gives each spouse's age, while an employee's spouse is "
        "assumed.",
        "A member past retirement age is in payment, with the next payment due today and the next increase "
        "in a year. The curve, the people and the employees' basis are made up for illustration.",
    )
    return book


def _inputs(book: TemplateBook) -> None:
    inputs = Inputs(book)
    inputs.day("valuation_date", "Valuation date", VALUATION_DATE)
    inputs.rate("interest", "Interest", 0.05, "the level of the Yield curve sheet")
    inputs.rate("revaluation", "Revaluation", 0.025, "a year, until retirement")
    inputs.rate("indexation", "Indexation", 0.02, "a year, in payment")
    inputs.number("spouse_share", "Spouse's pension", 0.5, (0, 1), RATE, "of the member's")
    tables, scales = (MEN, WOMEN), ["g2", "mp2020"]
    if book.form.standalone:  # it carries 15,000 rates for each pair of a table and a scale
        tables, scales = (MEN[:1], WOMEN[:1]), scales[:1]
    sexes.write_tables(book, inputs, *tables)
    for sex, word in (("men", "male"), ("women", "female")):
        choices = [*(f"{scale}_{word}" for scale in scales), "0"]
        hint = "Pick the scale, or type a flat yearly rate such as 1%" if book.form.standalone else SCALE_HINT
        inputs.text(f"{sex}_improvement", f"{sex.capitalize()}'s improvement scale", choices, hint)
    inputs.number(
        "base_year",
        "Base year of the tables",
        2012,
        (1950, 2099),
        remark="improvement runs from here",
        whole=True,
    )

    sexes.define_tables(book)
    book.require(
        "base_year<=YEAR(valuation_date)",
        "The base year of the tables comes after the valuation date.",
        flag="tables_ready",
    )
    remedy = "Pick one from the list, or type a rate."
    if book.form.standalone:
        remedy = "This copy has it only for the listed table, from 2012 to a date in 2026. Type a flat rate."
    for sex in ("men", "women"):
        scale = as_text(f"{sex}_improvement")
        improve = f'"improve="&{scale}&"; base="&base_year&"; valuation="&YEAR(valuation_date)'
        static = is_static(f"{sex}_table")
        options = f'=IF(tables_ready,IF({static},{improve},"multiply=1"),"")'
        book.working(f"{sex}_options", f"Options for the {sex}'s table", options)
        for name, factor in members.MULTIPLIERS.items():
            book.working(f"{sex}_{name}", f"The same, {name}", f'={sex}_options&"; multiply={factor}"')
        book.require(
            f"NOT(ISERROR(INDEX(MORTALITY_TABLE({sex}_table,{sex}_options),1,1)))",
            f"The {sex}'s improvement scale cannot be applied to the table. {remedy}",
        )


def _require_valued_members(book: TemplateBook) -> None:
    book.working(
        "first_bad_member", "Row of the first member who cannot be valued", first_bad_row("statuses")
    )
    problem = row_problem("Member", "members", "statuses", "first_bad_member", "no totals are shown")
    book.require_with_detail("first_bad_member=0", problem)


def _yield_curve(book: TemplateBook) -> FormulaGrid:
    sheet = book.sheet(
        "Yield curve",
        "Each spot rate is the interest on the Summary plus the margin for its term. Set every margin to 0 "
        "for a flat rate, or the interest to 0 to enter spot rates directly.",
        [150] * 5,
    )
    sheet.heading("Term in years", "Margin", "Spot rate", "1 point lower", "1 point higher")
    top = sheet.row
    for term, margin in CURVE_SHAPE.items():
        sheet.put(1, term, style.INPUT | style.LEFT)
        sheet.put(2, margin, style.INPUT | {"num_format": RATE})
        margin_cell = f"C{sheet.row + 1}"
        for column, shift in enumerate(("", "-1%", "+1%"), start=3):
            spot = f'=IF(COUNT(interest,{margin_cell})=2,ROUND(interest+{margin_cell}{shift},10),"")'
            sheet.put(column, spot, style.RULED | style.FIGURE | {"num_format": RATE})
        sheet.end_row()
    bottom = sheet.row - 1
    for column, name in enumerate(("curve_terms", "curve_margins", *CURVES.values()), start=1):
        sheet.define(name, top, column, bottom, column)
    for column, low, high, message in (
        (1, 0, 150, "Enter a term in years."),
        (2, -0.2, 0.2, "Enter a percentage."),
    ):
        validation = {"validate": "decimal", "criteria": "between", "minimum": low, "maximum": high}
        sheet.worksheet.data_validation(top, column, bottom, column, validation | {"error_message": message})
    book.require(
        "ISTEXT(YIELD_CURVE(curve_terms,spot_rates))",
        "The Yield curve sheet needs rising terms, each with a margin.",
        flag="basis_ready",
    )
    for name, rates in CURVES.items():
        book.working(
            name, f"The curve through {rates}", f'=IF(basis_ready,YIELD_CURVE(curve_terms,{rates}),"")'
        )
    columns = [GridColumn("term", "", GENERAL), GridColumn("margin", "", RATE), GridColumn("spot", "", RATE)]
    return FormulaGrid(sheet, top, len(CURVE_SHAPE), columns)


def _totals(results: Results) -> None:
    results.heading("Pensioners and deferred members")
    results.headline("total_liability", "Liability", "SUM(liabilities)", WHOLE)
    for name, label, formula, remark in (
        ("pensioner_liability", "    Members in payment", "SUMPRODUCT(--(deferrals=0),liabilities)", ""),
        ("deferred_liability", "    Members not yet retired", "SUMPRODUCT(--(deferrals>0),liabilities)", ""),
        (
            "spouse_liability",
            "Of the total, spouses' pensions",
            "total_liability-SUMPRODUCT(revalued_pensions,own_annuities)",
            "",
        ),
        ("member_count", "Members", "ROWS(members[Id])", ""),
        ("total_pension", "Their pensions", f"SUM({PENSION})", "a year, at the valuation date"),
    ):
        results.figure(name, label, formula, WHOLE, remark)
    results.figure("women_table_used", "Women's table in use", "women_table_text", GENERAL)


def _sensitivities(book: TemplateBook, results: Results, columns: WholeColumns) -> None:
    scenarios = [
        Scenario("rates_down", "Interest 1 point lower", curve="curve_down"),
        Scenario("rates_up", "Interest 1 point higher", curve="curve_up"),
        Scenario("lighter_mortality", "Death rates 10% lower", options="lighter"),
        Scenario("heavier_mortality", "Death rates 10% higher", options="heavier"),
    ]
    members.write_scenarios(book, columns, scenarios)
    results.heading("Sensitivities, without employees", "Liability", "Difference", "Change")
    for scenario, label, *_ in scenarios:
        name = f"liability_{scenario}"
        results.side_by_side(
            label,
            (name, when_ready(f"SUM(by_member_{scenario})"), WHOLE),
            ("", when_ready(f"{name}-total_liability"), "+#,##0;-#,##0;0"),
            ("", when_ready(f'IF(total_liability>0,{name}/total_liability-1,"n/a")'), CHANGE),
        )


def _checks(results: Results, bands: FormulaGrid) -> None:
    results.heading("Checks", "One way", "The other", "Agree?")
    results.check("Members valued = members listed", "COUNT(liabilities)", "member_count", WHOLE)
    results.check(
        "The age bands sum to the total", f"SUM({bands.cells('liability')})", "total_liability", WHOLE
    )
    flows = (
        'SUM(INDEX(ANNUITY_CASHFLOWS(INDEX(ages,1),curve,{own},"deferral=",INDEX(deferrals,1),'
        '"due; monthly; growth=",indexation),0,6))'
    )
    first_member = (
        f'IF(INDEX({SEX},1)="M",{flows.format_map(bases("men"))},{flows.format_map(bases("women"))})'
    )
    results.check(
        "First member's annuity = its payments, summed", "INDEX(own_annuities,1)", first_member, FACTOR
    )
    by_annuities = "SUMPRODUCT(revalued_pensions,annuities)"
    results.check("Members' liability = pensions × annuities", "total_liability", by_annuities, WHOLE)
    results.check(
        "The cash flows are worth the two liabilities",
        "cashflow_value",
        "plan_liability",
        WHOLE,
        only_if="employees_ready",
    )
    results.all_checks()


def _age_bands(book: TemplateBook) -> FormulaGrid:
    sheet = book.sheet(
        "Age bands",
        "The members and their liability, by age at the valuation date.",
        [90, 60, 60, *[110] * 4],
    )
    sheet.end_row(8)
    within = "(ages>={start})*(ages<{end})"
    ends = (*BAND_STARTS[1:], 200)
    labels = [
        f"Under {ends[0]}",
        *(f"{start}–{start + 9}" for start in BAND_STARTS[1:-1]),
        f"{BAND_STARTS[-1]}+",
    ]
    table = write_table(
        sheet,
        [
            GridColumn("band", "Age band", GENERAL),
            GridColumn("start", "From", GENERAL, "{end_above}", first="0"),
            GridColumn(
                "end",
                "Below",
                GENERAL,
                f"IF({{start}}<{BAND_STARTS[-1]},{{start}}+10,200)",
                first=str(ends[0]),
            ),
            GridColumn("count", "Members", WHOLE, f"SUMPRODUCT({within})"),
            GridColumn("pension", "Pensions", WHOLE, f"SUMPRODUCT({within},{PENSION})"),
            GridColumn("liability", "Liability", WHOLE, f"SUMPRODUCT({within},liabilities)"),
            GridColumn("share", "Share", SHARE, 'IF(total_liability>0,{liability}/total_liability,"")'),
        ],
        [when_ready(f'"{label}"') for label in labels],
    )
    book.charts.columns(
        book.summary,
        "Members' liability by age band",
        table,
        ["liability"],
        Axis("Age"),
        Axis("Liability", WHOLE),
    )
    return table
