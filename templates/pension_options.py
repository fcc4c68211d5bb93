"""A member's retirement quote: the pension from now, in each form that is worth the same."""

from templates.parts.book import TemplateBook
from templates.parts.calls import lives, named
from templates.parts.charts import Axis
from templates.parts.forms import Form
from templates.parts.inputs import TABLES, Inputs
from templates.parts.results import Results, when_ready
from templates.parts.style import FACTOR, FINE_FACTOR, GENERAL, MONEY, SHARE, WHOLE
from templates.parts.tables import FormulaGrid, GridColumn, keys, write_table

SAME_TABLE = "same as the member"
MONTHLY = '"due; monthly; method=",method_used'
DEATHS = named(deferral_deaths="deferral_deaths")
SEGMENTS = (
    ("first", 0.045, "payments within 5 years"),
    ("second", 0.05, "from 5 to 20 years"),
    ("third", 0.055, "after 20 years"),
)


def build(form: Form) -> TemplateBook:
    book = TemplateBook(
        form,
        "Pension options",
        "What pension can a member take now, early or late? And how much is it with a guarantee, with a "
        "pension for the spouse, levelled with the state pension, or as a lump sum?",
    )
    _inputs(book)
    _annuities(book)
    results = Results(book)
    _pension_now(results)
    options = _options(book, results)
    _lump_sum(book, results)
    _checks(results, options)
    book.summary.notes(
        "Pensions are yearly amounts, paid monthly in advance, with no increases. With a pop-up, the member "
        "goes back to the full pension if the spouse dies first.",
        "Level income pays more until the state pension starts and less after it, so that the two together "
        "stay level. A pension too small for that is all paid before the state pension starts.",
        "The figures in the US regulations follow Woolhouse, the 11/24 rule. For a US minimum lump sum, "
        "choose it, with the year's prescribed table and segment rates. The rates above are made up.",
    )

    charts, summary = book.charts, book.summary
    factor = Axis("Share of the normal pension", "0%")
    charts.columns(summary, "Early and late factors", _factors(book), ["factor"], Axis("Age"), factor)
    yearly = Axis("Pension a year", WHOLE)
    charts.columns(summary, "The options side by side", options, ["member", "spouse"], Axis("Option"), yearly)
    alive, years = ["member", "spouse", "either"], Axis("Years from now", span=(0, 60, 10))
    chance = Axis("Chance", "0%", (0, 1, 0.25))
    charts.lines(summary, "The chance of being alive", _survival(book), alive, years, chance)
    return book


def _inputs(book: TemplateBook) -> None:
    inputs = Inputs(book)
    inputs.age("member_age", "Member's age", 60, "the pension starts now")
    inputs.age("spouse_age", "Spouse's age", 57)
    inputs.age("normal_age", "Normal retirement age", 65)
    inputs.money("pension", "Pension from the normal age", 12_000, "a year")
    inputs.number("state_pension", "State pension", 6_000, (0, 1_000_000), WHOLE, "a year")
    inputs.age("state_age", "State pension age", 67)
    inputs.basis(table="sult")
    inputs.text("spouse_mortality", "Spouse's mortality table", [SAME_TABLE, *TABLES], book.form.table_hint)
    shared = f'OR(TRIM(spouse_mortality)="",TRIM(spouse_mortality)="{SAME_TABLE}")'
    book.table("spouse_table", "spouse_mortality", "own_table_spouse", "Spouse's qx", (shared, "life_table"))
    inputs.choice("method", "Monthly payments", ["exact", "Woolhouse"], ["udd"], "exact, or the 11/24 rule")
    inputs.choice(
        "deferral_deaths",
        "Deaths before retirement",
        ["yes", "no"],
        ["true", "false"],
        "no: interest alone until then",
    )
    book.working("method_used", "The method", '=IF(TRIM(method)="Woolhouse","woolhouse","udd")')
    book.require(
        f"AND({lives('member_age')},{_reaches('member_age')})",
        f"The table does not cover the member, both now and at the normal age. {book.form.short_table}",
    )
    book.require(
        lives("spouse_age", table="spouse_table"),
        f"The table does not cover the spouse. {book.form.short_table}",
    )


def _reaches(age: str) -> str:
    """The condition that the table can value a pension both from this age and from the normal one."""
    return lives(f"MIN({age},normal_age)", f"ABS({age}-normal_age)+1")


def _annuity(
    *options: str, age: str = "member_age", rate: str = "interest", table: str = "life_table"
) -> str:
    return f"LIFE_ANNUITY({','.join([age, rate, table, MONTHLY, *options])})"


def _annuities(book: TemplateBook) -> None:
    joint = f"JOINT_ANNUITY(member_age,spouse_age,interest,life_table,spouse_table,{MONTHLY})"
    for name, label, formula in (
        ("member_annuity", "1 a year for the member's life", _annuity()),
        (
            "spouse_annuity",
            "1 a year for the spouse's life",
            _annuity(age="spouse_age", table="spouse_table"),
        ),
        ("joint_annuity_value", "1 a year while both live", joint),
        ("state_wait", "Years until the state pension", "MAX(0,state_age-member_age)"),
        ("before_state", "1 a year to the member until then", _annuity(named(term="state_wait"))),
        ("after_state", "1 a year to the member from then", _annuity(named(deferral="state_wait"))),
        ("earlier_age", "The age at which early and late are compared", "MIN(member_age,normal_age)"),
    ):
        book.working(name, label, when_ready(formula))


def _retirement_factor(age: str) -> str:
    return f"RETIREMENT_FACTOR({age},normal_age,interest,life_table,{MONTHLY},{DEATHS})"


def _pension_now(results: Results) -> None:
    results.heading("The pension from now")
    results.headline("early_pension", "For the member's life", "pension*early_factor", MONEY, "a year")
    results.figure("monthly_pension", "Each month's payment", "early_pension/12", MONEY)
    factor = _retirement_factor("member_age")
    results.figure("early_factor", "Early or late factor", factor, FINE_FACTOR, "× the normal pension")


def _option(form: str, share: float) -> str:
    basis = f"spouse_age,spouse_table,{MONTHLY}"
    return f'early_pension*OPTION_FACTOR(member_age,interest,life_table,"{form}",{share},{basis})'


def _options(book: TemplateBook, results: Results) -> FormulaGrid:
    """Each value is added up from annuities and not from OPTION_FACTOR, so that it checks the pension."""

    def row(label: str, name: str, pension: str, value: str, share: float = 0) -> None:
        results.side_by_side(
            label,
            (name, when_ready(pension), MONEY),
            ("", when_ready(f"{name}*{share}" if share else "0"), '#,##0.00;;"–"'),
            ("", when_ready(value), MONEY),
        )

    def with_spouse(label: str, name: str, share: float) -> None:
        row(label, name, _option("survivor", share), f"{name}*(member_annuity+{share}*{widowed})", share)

    widowed = "(spouse_annuity-joint_annuity_value)"
    results.heading("Options of the same value", "Member", "Widowed spouse", "Value today")
    top = book.summary.row
    row("For life", "life_pension", "early_pension", "life_pension*member_annuity")
    guarantee = '"guarantee=10"'
    certain = f'early_pension*OPTION_FACTOR(member_age,interest,life_table,"life",{MONTHLY},{guarantee})'
    row("10 years certain", "certain_pension", certain, f"certain_pension*{_annuity(guarantee)}")
    with_spouse("50% to spouse", "survivor_pension", 0.5)
    popped_up = "early_pension*(member_annuity-joint_annuity_value)"
    value = f"popup_pension*(joint_annuity_value+0.5*{widowed})+{popped_up}"
    row("50% with pop-up", "popup_pension", _option("popup", 0.5), value, 0.5)
    with_spouse("75% to spouse", "survivor_75_pension", 0.75)
    with_spouse("100% to spouse", "survivor_100_pension", 1)
    fund = "early_pension*member_annuity"
    level = f"MIN(({fund}+state_pension*after_state)/(before_state+after_state),{fund}/before_state)"
    value = "level_income*before_state+level_income_after*after_state"
    row("Level income", "level_income", f"IF(before_state>0,{level},early_pension)", value)
    columns = [GridColumn(name, "", GENERAL) for name in ("option", "member", "spouse", "value")]
    options = FormulaGrid(book.summary, top, book.summary.row - top, columns)
    after = "IF(before_state>0,MAX(0,level_income-state_pension),early_pension)"
    results.figure("level_income_after", "    and once the state pension starts", after, MONEY)
    return options


def _lump_sum(book: TemplateBook, results: Results) -> None:
    inputs = Inputs(book, "A lump sum in place of the pension")
    top = book.summary.row
    for segment, rate, remark in SEGMENTS:
        inputs.rate(f"{segment}_segment", f"{segment.capitalize()} segment rate", rate, remark)
    rates = book.summary.reference(top, 2, top + len(SEGMENTS) - 1, 2)
    book.working(
        "segment_curve", "The segment rates", when_ready(f'YIELD_CURVE({{0;5;20}},{rates},"segment")')
    )
    wait = "MAX(0,normal_age-member_age)"
    annuity = _annuity(named(deferral=wait), DEATHS, rate="segment_curve")
    value = f"IF(member_age>normal_age,early_pension,pension)*{annuity}"
    results.headline("lump_sum", "Lump sum today", value, MONEY, "for the normal or late pension")


def _checks(results: Results, options: FormulaGrid) -> None:
    def value_from(age: str) -> str:
        return _annuity(named(deferral=f"{age}-earlier_age"), DEATHS, age="earlier_age")

    results.heading("Checks", "One way", "The other", "Agree?")
    results.check(
        "The pension from now is worth the normal one",
        f"early_pension*{value_from('member_age')}",
        f"pension*{value_from('normal_age')}",
        MONEY,
    )
    values = options.cells("value")
    results.check("Every option has the same value: least, most", f"MIN({values})", f"MAX({values})", MONEY)
    results.all_checks()


def _factors(book: TemplateBook) -> FormulaGrid:
    sheet = book.sheet(
        "Factors",
        "The pension from each age that is worth the same as the pension from the normal age. The two are "
        "valued at the earlier of those ages. Ages that the table lacks are left empty.",
        [120, 170, 170, 170],
    )
    sheet.end_row(8)
    return write_table(
        sheet,
        [
            GridColumn("age", "Age at retirement", GENERAL),
            GridColumn("factor", "Factor", FACTOR, _retirement_factor("{age}")),
            GridColumn("pension", "Pension a year", MONEY, "pension*{factor}"),
            GridColumn("monthly", "Each month's payment", MONEY, "{pension}/12"),
        ],
        keys((f"normal_age{years:+}" for years in range(-10, 6)), _reaches("{0}")),
    )


def _survival(book: TemplateBook) -> FormulaGrid:
    sheet = book.sheet(
        "Survival",
        "The chance that the member, the spouse or at least one of them is alive. The two lives are taken "
        "to be independent.",
        [100, *[106] * 5],
    )
    sheet.end_row(8)
    return write_table(
        sheet,
        [
            GridColumn("years", "Years from now", GENERAL),
            GridColumn("age", "Member's age", GENERAL, "member_age+{years}"),
            GridColumn("other_age", "Spouse's age", GENERAL, "spouse_age+{years}"),
            GridColumn("member", "Member", SHARE, "SURVIVAL_PROB(member_age,{years},life_table)"),
            GridColumn("spouse", "Spouse", SHARE, "SURVIVAL_PROB(spouse_age,{years},spouse_table)"),
            GridColumn("either", "Either", SHARE, "{member}+{spouse}-{member}*{spouse}"),
        ],
        keys(range(0, 61, 2)),
    )
