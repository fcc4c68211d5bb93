"""The tables and charts of the retirement plan."""

from templates.parts.book import TemplateBook
from templates.parts.calls import lives
from templates.parts.charts import Axis
from templates.parts.style import FACTOR, GENERAL, MONEY, RATE, SHARE, WHOLE
from templates.parts.tables import GridColumn, keys, write_table

YEARS_SHOWN = 60
VALUE_AXIS = Axis("Value of 1 a year")


def annuity_at_retirement(years: str) -> str:
    return _income_later(years, years)


def _income_later(deferral: str, elapsed: str) -> str:
    options = f'"deferral=",{deferral},"timing=",payment_timing,"elapsed=",{elapsed}'
    return f"LIFE_ANNUITY(purchase_age,interest,life_table,{options})"


def write_comparisons(book: TemplateBook) -> None:
    sheet = book.sheet(
        "Comparisons",
        "The value of 1 a year as one input changes and the others stay as on the Summary. The immediate "
        "annuity is bought at the same age and has no deferral. Ages that the table lacks are left empty.",
        [80, *[92] * 8],
    )
    sheet.heading("By deferral")
    by_deferral = write_table(
        sheet,
        [
            GridColumn("years", "Years deferred", GENERAL),
            *_beside_immediate("purchase_age", "{years}", "interest"),
            GridColumn(
                "term",
                "Term annuity",
                FACTOR,
                "TERM_ANNUITY(purchase_age,{years},interest,life_table,payment_timing)",
            ),
            GridColumn("discount", "Discount", FACTOR, "(1+interest)^-{years}"),
            GridColumn("survival", "Survival", FACTOR, "SURVIVAL_PROB(purchase_age,{years},life_table)"),
            GridColumn("later", "Later annuity", FACTOR, annuity_at_retirement("{years}")),
        ],
        keys(range(10, 31, 5), lives("purchase_age", "{0}")),
    )
    sheet.heading("By age at purchase, retiring at the same age")
    by_age = write_table(
        sheet,
        [
            GridColumn("age", "Age at purchase", GENERAL),
            *_beside_immediate("{age}", "retirement_age-{age}", "interest"),
        ],
        keys(range(30, 56, 5), "{0}<=retirement_age," + lives("{0}")),
    )
    sheet.heading("By interest rate")
    by_rate = write_table(
        sheet,
        [GridColumn("rate", "Interest", SHARE), *_beside_immediate("purchase_age", "deferral", "{rate}")],
        keys(percent / 100 for percent in range(2, 9)),
    )

    charts, summary = book.charts, book.summary
    both = ["deferred", "immediate"]
    years = Axis("Years deferred", span=(10, 30, 5))
    charts.lines(summary, "Value by deferral", by_deferral, both, years, VALUE_AXIS)
    parts = ["discount", "survival"]
    later = ("later", Axis("Later annuity (dotted)"))
    charts.lines(
        summary,
        "The three parts of the deferred annuity",
        by_deferral,
        parts,
        years,
        Axis("Discount and survival"),
        later,
    )
    charts.columns(
        summary,
        "Term and deferred make up the whole",
        by_deferral,
        ["deferred", "term"],
        Axis("Years deferred"),
        VALUE_AXIS,
        stacked=True,
    )
    charts.lines(
        summary,
        "Value by age at purchase",
        by_age,
        both,
        Axis("Age at purchase", span=(30, 55, 5)),
        VALUE_AXIS,
    )
    charts.lines(
        summary,
        "Value by interest rate",
        by_rate,
        both,
        Axis("Interest", "0%", (0.02, 0.08, 0.01)),
        VALUE_AXIS,
    )
    share = Axis("Share of immediate", SHARE)
    charts.lines(summary, "Deferred as a share of immediate", by_deferral, ["share"], years, share)


def _beside_immediate(age: str, years: str, rate: str) -> list[GridColumn]:
    deferred = f"DEFERRED_ANNUITY({age},{years},{rate},life_table,payment_timing)"
    return [
        GridColumn("deferred", "Deferred annuity", FACTOR, deferred),
        GridColumn(
            "immediate",
            "Immediate annuity",
            FACTOR,
            f'LIFE_ANNUITY({age},{rate},life_table,"timing=",payment_timing)',
        ),
        GridColumn("share", "Deferred ÷ immediate", SHARE, "{deferred}/{immediate}"),
        GridColumn("price", "Lump sum", WHOLE, "income*{deferred}"),
    ]


def write_by_year(book: TemplateBook) -> None:
    sheet = book.sheet(
        "By year",
        "The level contribution paid into a savings account at the credited rate, beside the annuity that "
        "it would buy. Values are at the end of each year, for a buyer still alive. The annuity has no "
        f"surrender value, and gains from the deaths of other buyers. At most {YEARS_SHOWN} years are "
        "shown.",
        [50, 60, *[130] * 6],
    )
    part = "MIN(1,deferral-{year}+1)"
    income = _income_later("deferral", "{age}-purchase_age")
    still_due = "ANNUITY_DUE(purchase_age,interest,life_table,deferral-{year},{year})"
    still_due = (
        f"IF({{year}}<deferral,{still_due}/PURE_ENDOWMENT(purchase_age,{{year}},interest,life_table),0)"
    )
    write_table(
        sheet,
        [
            GridColumn("year", "Year", GENERAL),
            GridColumn("age", "Age", GENERAL, "MIN(purchase_age+{year},retirement_age)"),
            GridColumn("paid", "Contribution at the start", MONEY, f"yearly_contribution*{part}"),
            GridColumn(
                "account",
                "Account",
                MONEY,
                f"({{account_above}}+{{paid}})*(1+credited_rate)^{part}",
                first=f"{{paid}}*(1+credited_rate)^{part}",
            ),
            GridColumn(
                "charge", "Surrender charge", RATE, "surrender_charge*MAX(0,1-({year}-1)/surrender_years)"
            ),
            GridColumn("cash", "Account less the charge", MONEY, "{account}*(1-{charge})"),
            GridColumn("value", "Value of the annuity", MONEY, f"income*{income}"),
            GridColumn(
                "net",
                "Value less contributions still to pay",
                MONEY,
                f"{{value}}-yearly_contribution*{still_due}",
            ),
        ],
        keys(range(1, YEARS_SHOWN + 1), "{0}-1<deferral"),
    )
