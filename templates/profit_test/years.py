"""The profit test's sheets: lapses, the projection and the signature by year, and the value by lapse rate."""

from templates.parts.book import TemplateBook
from templates.parts.schedules import Assumption, are_within, write_schedule
from templates.parts.style import FINE_FACTOR, GENERAL, MONEY, RATE, SHARE
from templates.parts.tables import FormulaGrid, GridColumn, first_keys, keys, write_table

LONGEST_TERM = 50
# The share of the reserve that a lapse is paid, by year.
SURRENDER_SHARES = (0, 0, 0.5, 0.6, 0.7, 0.8, 0.9, 0.9, 0.9, 0.9)
LEVEL_LAPSE_RATES = [step / 40 for step in range(9)]
EMPTY = '""'


def death_rate(year: str) -> str:
    """In that year from issue, so that select and generational tables run on."""
    return f'LIFE_INSURANCE(issue_age,0,life_table,{year},"elapsed=",{year}-1)'


def reserve(year: object) -> str:
    return f"NET_RESERVE(issue_age,{year},reserve_interest,reserve_table,term_years,policy_type,term_years)"


def lapses(book: TemplateBook) -> None:
    sheet = book.sheet(
        "Lapses",
        "Change the shaded cells. Lapses fall at the end of a year, among those who have survived it, and "
        "are paid a share of the reserve. The last row holds for all later years. A blank is 0.",
        [120, 160, 200, 160],
    )
    sheet.end_row(8)
    years = range(1, len(SURRENDER_SHARES) + 1)
    top = sheet.row
    write_schedule(
        sheet,
        [
            Assumption("Year", years),
            Assumption("Lapse (end)", [0] * len(years), (0, 1), name="lapse_rates"),
            Assumption("Surrender value, of the reserve", SURRENDER_SHARES, (0, 1), name="surrender_shares"),
        ],
    )
    sheet.define("lapse_table", top, 1, sheet.row - 1, 2)
    message = "The Lapses sheet needs percentages from 0% to 100%."
    book.require(are_within("lapse_rates,surrender_shares", 1), message)


def reserve_basis(book: TemplateBook) -> None:
    """The loaded rates stand in cells: an option's text would depend on the decimal mark."""
    sheet = book.sheet(
        "Reserve basis",
        "The death rates for reserves: those that this life meets during the term, plus the addition on "
        "the Summary. A rate of 1 closes the table after the term.",
        [160] * 4,
    )
    book.working("reserve_ages", "Rows of the reserve basis", "=IF(term_covered,term_years+1,0)")
    loaded = f"MIN(1,{death_rate('({age}-issue_age+1)')}+reserve_loading)"
    columns = [
        GridColumn("age", "Age", GENERAL),
        GridColumn("q", "qx", FINE_FACTOR, f"IF({{age}}<issue_age+term_years,{loaded},1)"),
    ]
    sheet.end_row(8)
    table = write_table(sheet, columns, first_keys("reserve_ages", LONGEST_TERM + 1, "issue_age"))
    sheet.define("reserve_table", table.top - 1, 1, sheet.row - 1, 2)


def _of_year(name: str) -> str:
    return f"N(INDEX({name},MIN({{year}},ROWS({name}))))"


def _define_later(table: FormulaGrid, name: str, column_id: str) -> None:
    """A name for the column from year 1 on."""
    column = table.position(column_id)
    table.sheet.define(name, table.top + 1, column, table.top + table.length - 1, column)


def projection(book: TemplateBook) -> FormulaGrid:
    sheet = book.sheet(
        "Projection",
        "Expected amounts for one policy that is in force at the start of the year. The profit is the "
        "opening reserve, the premium and interest, less the rest. Year 0 is the moment of sale.",
        [38, 38, 66, 56, *[86] * 10, 70, 86],
    )
    book.working("years_shown", "Rows in the tables by year", "=IF(ready,term_years+1,0)")
    is_last, staying = "{year}=term_years", "(1-{q})*(1-{lapse})"
    funds = "{opening}+{premium}-{expenses}-{commission}"
    leaving = f"MAX({{reserve}},0)*IF({is_last},1,{_of_year('surrender_shares')})"
    sheet.end_row(8)
    table = write_table(
        sheet,
        [
            GridColumn("year", "Year", GENERAL),
            GridColumn("age", "Age", GENERAL, "issue_age+{year}-1", EMPTY),
            GridColumn("q", "Death rate", FINE_FACTOR, death_rate("{year}"), EMPTY),
            GridColumn("lapse", "Lapse rate", SHARE, f"IF({is_last},0,{_of_year('lapse_rates')})", EMPTY),
            GridColumn(
                "reserve", "Reserve per policy, at the end", MONEY, f"benefit*{reserve('{year}')}", "0"
            ),
            GridColumn("leaving", "Surrender or maturity value", MONEY, leaving, EMPTY),
            GridColumn("opening", "Opening reserve", MONEY, "{reserve_above}", EMPTY),
            GridColumn("premium", "Premium", MONEY, "premium", EMPTY),
            GridColumn("expenses", "Expenses", MONEY, "annual_expense", "initial_expense"),
            GridColumn(
                "commission", "Commission", MONEY, "yearly_commission*{premium}", "initial_commission*premium"
            ),
            GridColumn("interest", "Interest", MONEY, f"interest*({funds})", EMPTY),
            GridColumn("deaths", "Death claims", MONEY, "{q}*benefit", EMPTY),
            GridColumn("surrenders", "Surrenders", MONEY, "(1-{q})*{lapse}*{leaving}", EMPTY),
            GridColumn("maturities", "Maturities", MONEY, f"IF({is_last},{staying}*{{leaving}},0)", EMPTY),
            GridColumn("closing", "Closing reserve", MONEY, f"IF({is_last},0,{staying}*{{reserve}})", EMPTY),
            GridColumn(
                "profit",
                "Profit vector",
                MONEY,
                f"{funds}+{{interest}}-SUM({{deaths}}:{{closing}})",
                "-{expenses}-{commission}",
            ),
        ],
        first_keys("years_shown", LONGEST_TERM + 1),
    )
    book.workbook.define_name("profit_vector", f"={table.cells('profit')}")
    _define_later(table, "leaving_values", "leaving")
    sheet.worksheet.freeze_panes(table.top, 0)
    return table


def signature(book: TemplateBook, projection: FormulaGrid) -> FormulaGrid:
    sheet = book.sheet(
        "Signature",
        "The signature is the profit for each policy sold: the profit vector times the chance of being in "
        "force at the start of the year. The last two columns give the value at other lapse rates.",
        [46, *[100] * 7],
    )

    def projected(column_id: str) -> str:
        return f"INDEX({projection.cells(column_id)},{{year}}+1)"

    in_force = '1-DECREMENT_PROB(issue_age,{year}-1,life_table,lapse_table,"any")'
    alive = "SURVIVAL_PROB(issue_age,{year}-1,life_table)"
    released = f"{alive}*(1-{projected('q')})*({projected('reserve')}-{projected('leaving')})"
    sheet.end_row(8)
    table = write_table(
        sheet,
        [
            GridColumn("year", "Year", GENERAL),
            GridColumn("in_force", "In force at the start", FINE_FACTOR, in_force, EMPTY),
            GridColumn("profit", "Profit vector", MONEY, projected("profit")),
            GridColumn("signature", "Profit signature", MONEY, "{in_force}*{profit}", "{profit}"),
            GridColumn("discounted", "Present value", MONEY, "{signature}/(1+risk_discount)^{year}"),
            GridColumn("running", "Running value", MONEY, "{running_above}+{discounted}", "{discounted}"),
            GridColumn(
                "no_lapses",
                "Signature with no lapses",
                MONEY,
                f"{alive}*{{profit}}-{projected('lapse')}*{{released}}",
                EMPTY,
            ),
            GridColumn("released", "Gain if all lapsed that year", MONEY, released, EMPTY),
        ],
        first_keys("years_shown", LONGEST_TERM + 1),
    )
    book.workbook.define_name("profit_signature", f"={table.cells('signature')}")
    _define_later(table, "later_signature", "signature")
    sheet.worksheet.freeze_panes(table.top, 0)
    return table


def by_lapse_rate(book: TemplateBook, signature: FormulaGrid) -> FormulaGrid:
    sheet = book.sheet(
        "By lapse rate",
        "The value of the profit if the same share lapsed every year, in place of the rates on the Lapses "
        "sheet. Each year's lapses thin all later profits, just as a higher discount rate would.",
        [160] * 4,
    )
    no_lapses, released = (f"NPV({{thinned}},{signature.cells(each)})" for each in ("no_lapses", "released"))
    value = f"INDEX(profit_signature,1)+({no_lapses}+{{lapse}}*{released})/(1-{{lapse}})"
    sheet.end_row(8)
    columns = [
        GridColumn("lapse", "Lapses each year", SHARE),
        GridColumn("thinned", "Discount rate with lapses", RATE, "(1+risk_discount)/(1-{lapse})-1"),
        GridColumn("value", "Value of the profit", MONEY, value),
    ]
    return write_table(sheet, columns, keys(LEVEL_LAPSE_RATES))
