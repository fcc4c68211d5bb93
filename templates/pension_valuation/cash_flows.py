"""The whole plan's payments by year, their duration, and the single rate that gives their value."""

from dataclasses import replace

from templates.parts.book import TemplateBook
from templates.parts.charts import Axis
from templates.parts.results import Results
from templates.parts.sexes import SEXES
from templates.parts.style import FINE_FACTOR, GENERAL, TWO_PLACES, WHOLE
from templates.parts.tables import GridColumn, first_keys, write_table
from templates.parts.yearly_flows import MOST_YEARS, YearlyFlows
from templates.pension_valuation import employees, members
from templates.pension_valuation.members import bases

HEADERS = ("year", "time", "members", "spouses", "lump_sums", "total", "present_value")
GROUPS = {"pensioner": "Pensioners", "deferred": "Deferred members", "employee": "Employees"}
YEARS_PRINTED = 80
NEWTON_STEPS = 5


def write(book: TemplateBook) -> None:
    sheet = book.sheet(
        "Cash flows",
        "The expected payments in each year from the valuation date, spouses' included, for service to that "
        f"date. The mean time is weighted by present value. Years after {YEARS_PRINTED} are not printed.",
        [50, *[112] * 4, 100, 100, 112, 112],
    )
    flows = _calls(book)
    names = {group: [f"{sex}_{group}_flows" for sex in SEXES] for group in GROUPS}
    everyone = [name for pair in names.values() for name in pair]
    timed = "+".join(
        f"{flows.of_year(name, 'time')}*{flows.of_year(name, 'present_value')}" for name in everyone
    )
    book.working("flow_years", "Rows of the cash flows", f"=IF(employees_ready,{MOST_YEARS},0)")
    sheet.end_row(8)
    table = write_table(
        sheet,
        [
            GridColumn("year", "Year", GENERAL),
            *(
                GridColumn(group, title, WHOLE, flows.summed(names[group], "total"))
                for group, title in GROUPS.items()
            ),
            GridColumn("total", "Total", WHOLE, "{pensioner}+{deferred}+{employee}"),
            GridColumn("time", "Mean time", TWO_PLACES, f"IF({{value}}>0,({timed})/{{value}},{{year}}-0.5)"),
            GridColumn(
                "discount", "Discount factor then", FINE_FACTOR, 'ANNUITY_CERTAIN(1,curve,{time},"due")'
            ),
            GridColumn("value", "Present value", WHOLE, flows.summed(everyone, "present_value")),
            GridColumn("equivalent", "Worth as much at the mean time", WHOLE, "{value}/{discount}"),
        ],
        first_keys("flow_years", MOST_YEARS, 1),
    )
    for name in ("total", "time", "value", "equivalent"):
        book.workbook.define_name(f"flow_{name}s", f"={table.cells(name)}")
    sheet.worksheet.freeze_panes(table.top, 0)
    sheet.worksheet.print_area(0, 0, table.top + YEARS_PRINTED - 1, len(table.columns))
    shown, years, paid = replace(table, length=YEARS_PRINTED), Axis("Year"), Axis("Expected payments", WHOLE)
    book.charts.columns(book.summary, "Cash flows by group", shown, list(GROUPS), years, paid, stacked=True)


def write_results(book: TemplateBook, results: Results) -> None:
    results.heading("The whole plan")
    valued, paying = "employees_ready", "N(cashflow_value)>0"
    results.headline("plan_liability", "Liability", "total_liability+active_liability", WHOLE, only_if=valued)
    results.figure("cashflow_value", "Value of the cash flows", "SUM(flow_values)", WHOLE, only_if=valued)
    duration = "SUMPRODUCT(flow_times,flow_values)/cashflow_value"
    results.figure("duration", "Duration", duration, TWO_PLACES, "years; Macaulay's", only_if=paying)
    rate = "interest"
    for step in range(1, NEWTON_STEPS + 1):  # Newton's method, on the logarithms of the value and of 1 + rate
        discounted = f"flow_equivalents,(1+{rate})^-flow_times"
        value, timed = f"SUMPRODUCT({discounted})", f"SUMPRODUCT(flow_times,{discounted})"
        better = f"(1+{rate})*({value}/cashflow_value)^({value}/{timed})-1"
        rate = f"single_rate_{step}"
        book.working(rate, f"Step {step} to the single rate", f'=IF({paying},{better},"")')
    results.figure(
        "single_rate", "Single rate", rate, "0.000%", "gives the same value as the curve", only_if=paying
    )


def _calls(book: TemplateBook) -> YearlyFlows:
    flows = YearlyFlows(book, HEADERS, ("time", "total", "present_value"), "employees_ready")
    for sex in SEXES:
        basis = bases(sex)
        for group, pensions in (("pensioner", "paid"), ("deferred", "unpaid")):
            call = members.call("PENSION_CASHFLOWS", f"{pensions}_{{s}}")
            flows.add(f"{sex}_{group}_flows", call.format_map(basis), f"ages_{basis['s']}")
        flows.add(
            f"{sex}_employee_flows", employees.call("ACTIVE_CASHFLOWS", sex), f"staff_ages_{basis['s']}"
        )
    return flows
