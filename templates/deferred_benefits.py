"""Deferred annuities and insurances on one, two and three lives."""

from templates.parts.book import TemplateBook
from templates.parts.calls import lives, named
from templates.parts.charts import Axis
from templates.parts.forms import Form
from templates.parts.inputs import Inputs
from templates.parts.results import Results
from templates.parts.style import FACTOR, FINE_FACTOR, GENERAL
from templates.parts.tables import GridColumn, first_keys, write_table

YEARS_SHOWN = 60
BASIS = "age,interest,life_table"
DUE, TEMPORARY, GROWING = '"due"', named(term="term_years"), named(growth="growth_rate")


def build(form: Form) -> TemplateBook:
    book = TemplateBook(
        form,
        "Deferred benefits",
        "What is a benefit of 1 worth when it starts only after a waiting period? Each single-life value is "
        "shown beside nE(x) times the same contract's value when the wait is over, and the two must agree.",
    )
    inputs = Inputs(book)
    inputs.age("age", "Age", 55)
    inputs.number("deferral", "Deferral, n", 10, (0, 80), remark="years of waiting")
    inputs.number("term_years", "Term", 20, (1, 100), remark="years after the wait, if temporary")
    inputs.rate("growth_rate", "Growth", 0.02, "a year, once in payment")
    inputs.age("second_age", "Age of the second life", 53, "all lives are on the same table")
    inputs.age("third_age", "Age of the third life", 50)
    inputs.basis()
    book.require(
        f"AND({lives('age')},{lives('age', 'deferral')})",
        "The table does not cover the first life through the deferral and until death. "
        + book.form.short_table,
    )
    for life in ("second", "third"):
        book.require(
            lives(f"{life}_age"), f"The table does not cover the {life} life. {book.form.short_table}"
        )

    results = Results(book)
    _one_life(results)
    _several_lives(results)
    _certain(results)
    results.all_checks()
    book.summary.notes(
        "Due payments are at the start of each period, and immediate ones at its end. Nothing grows during "
        "the deferral. Insurances pay at the end of the year of death, and not on a death during the "
        "deferral.",
        "The check values the same contract with elapsed = n, not a new one at age x + n, so it also holds "
        "on select and generational tables.",
    )
    _over_time(book)
    return book


def _contract(function: str, deferral: str, *options: str) -> str:
    """A call of LIFE_ANNUITY or LIFE_INSURANCE. `options` are named arguments."""
    return f"{function}({','.join([BASIS, named(deferral=deferral), *options])})"


def _one_life(results: Results) -> None:
    def row(name: str, label: str, function: str, *options: str, wait: str = "deferral") -> None:
        endowment = (
            "endowment_factor" if wait == "deferral" else f"PURE_ENDOWMENT(age,{wait},interest,life_table)"
        )
        now, later = (
            _contract(function, wait, *options),
            _contract(function, wait, *options, named(elapsed=wait)),
        )
        results.check(label, now, f"{endowment}*{later}", FINE_FACTOR, name=name)

    headings = ("Value", "nE(x) × later", "Agree?")
    annuity = "LIFE_ANNUITY"
    results.heading("One life", *headings)
    endowment = "PURE_ENDOWMENT(age,deferral,interest,life_table)"
    results.figure("endowment_factor", "1 on surviving the deferral, nE(x)", endowment, FINE_FACTOR)
    row("whole_life_due", "Whole life annuity, due", annuity, DUE)
    row("whole_life_immediate", "Whole life annuity, immediate", annuity)
    row("temporary_due", "Temporary annuity, due", annuity, TEMPORARY, DUE)
    row("temporary_immediate", "Temporary annuity, immediate", annuity, TEMPORARY)
    row("half_year_due", "Temporary, due, deferred only half a year", annuity, TEMPORARY, DUE, wait="0.5")
    row("monthly_immediate", "Whole life, immediate, monthly", annuity, '"monthly"')
    row("growing_due", "Whole life, due, growing", annuity, DUE, GROWING)
    row("deferred_insurance", "Whole life insurance", "LIFE_INSURANCE")
    row("deferred_term_insurance", "Term insurance", "LIFE_INSURANCE", TEMPORARY)

    results.heading("Four ways to calculate whole life, due", *headings)
    for name, label, options in (
        ("monthly", "Monthly", '"due; monthly"'),
        ("continuous", "Continuous", '"continuous"'),
    ):
        row(f"{name}_exact", f"{label}, exact", annuity, options)
        row(f"{name}_woolhouse", f"{label}, by Woolhouse's rule", annuity, options, '"woolhouse"')


def _several_lives(results: Results) -> None:
    results.heading("Two and three lives")
    two = "age,second_age,interest,life_table,life_table"
    third = "," + named(age3="third_age", table3="life_table")
    for name, label, status, more in (
        ("two_joint", "Annuity-due while both live", "joint", ""),
        ("two_last", "Annuity-due while either lives", "last", ""),
        ("two_reversionary", "Annuity-due to the second, after the first dies", "reversionary", ""),
        ("three_joint", "Annuity-due while all three live", "joint", third),
        ("three_last", "Annuity-due while any of the three lives", "last", third),
    ):
        results.figure(
            name, label, f'JOINT_ANNUITY({two},"{status}","due; deferral=",deferral{more})', FINE_FACTOR
        )
    insurance = f'JOINT_INSURANCE({two},"joint","deferral=",deferral)'
    results.figure("first_death_insurance", "Insurance on the first of two deaths", insurance, FINE_FACTOR)
    singles = 'whole_life_due+DEFERRED_ANNUITY(second_age,deferral,interest,life_table,"due")'
    results.check("Both + either = the two single lives", "two_joint+two_last", singles, FINE_FACTOR)


def _certain(results: Results) -> None:
    results.heading("With no mortality, for the term", "Value", "vⁿ × later", "Agree?")
    for timing in ("due", "immediate"):
        results.check(
            f"Annuity-certain, {timing}",
            f'ANNUITY_CERTAIN(term_years,interest,deferral,"{timing}")',
            f'(1+interest)^-deferral*ANNUITY_CERTAIN(term_years,interest,0,"{timing}")',
            FINE_FACTOR,
            name=f"certain_{timing}",
        )


def _over_time(book: TemplateBook) -> None:
    sheet = book.sheet(
        "Over time",
        f"The value of each contract on its anniversaries, for up to {YEARS_SHOWN} years, given that the "
        "life is still alive. It grows with interest and survival during the deferral.",
        [110, 90, *[150] * 4],
    )

    def column(name: str, heading: str, function: str, *options: str) -> GridColumn:
        formula = _contract(function, "deferral", *options, named(elapsed="{year}"))
        return GridColumn(name, heading, FACTOR, formula)

    sheet.end_row(8)
    book.count_years_alive("years_shown", "age")
    table = write_table(
        sheet,
        [
            GridColumn("year", "Years elapsed", GENERAL),
            GridColumn("age", "Age", GENERAL, "age+{year}"),
            column("whole", "Whole life, due", "LIFE_ANNUITY", DUE),
            column("temporary", "Temporary, due", "LIFE_ANNUITY", TEMPORARY, DUE),
            column("growing", "Growing, due", "LIFE_ANNUITY", DUE, GROWING),
            column("insurance", "Whole life insurance", "LIFE_INSURANCE"),
        ],
        first_keys("years_shown", YEARS_SHOWN + 1),
    )
    years = Axis("Years elapsed")
    annuities = ["whole", "temporary", "growing"]
    book.charts.lines(
        book.summary, "Annuities as time elapses", table, annuities, years, Axis("Value of 1 a year")
    )
    book.charts.lines(
        book.summary,
        "Insurance as time elapses",
        table,
        ["insurance"],
        years,
        Axis("Value of 1 on death"),
    )
