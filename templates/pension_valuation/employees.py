"""The employees: made-up people, the basis that they are valued on, and the whole-column calls."""

import random
from datetime import timedelta

from templates.parts import style
from templates.parts.book import TemplateBook
from templates.parts.calls import naming_text
from templates.parts.inputs import Inputs
from templates.parts.records import (
    BLANK,
    NOT_CALCULATED,
    UNCOVERED,
    VALUATION_DATE,
    Field,
    Records,
    amount,
    dated,
    first_bad_row,
    is_date,
    row_problem,
    status,
)
from templates.parts.results import Results
from templates.parts.schedules import Assumption, write_schedule
from templates.parts.sexes import SEX_FIELD, SEXES, either_sex, sex_test
from templates.parts.whole_columns import WholeColumns
from templates.pension_valuation.members import bases

EMPLOYEE_COUNT = 100
CALLS_SHEET = "Employee calls"
FIELDS = (
    Field("Id"),
    SEX_FIELD,
    dated("Birth date"),
    dated("Date of joining"),
    amount("Salary"),
)
SEX, BIRTH, JOINING, SALARY = (f"employees[{field.heading}]" for field in FIELDS[1:])
NOT_JOINED = "Not yet joined"
YOUNGEST = 16
MEASURES = {"accrued": ("active_liabilities", "Liability"), "cost": ("normal_costs", "Normal cost")}
EXITS = (  # from age, withdrawal, ill health, retirement
    (YOUNGEST, 0.12, 0.0005, 0),
    (30, 0.08, 0.001, 0),
    (35, 0.05, 0.001, 0),
    (40, 0.04, 0.002, 0),
    (45, 0.03, 0.003, 0),
    (50, 0.02, 0.005, 0),
    (55, 0.01, 0.008, 0),
    (60, 0, 0.012, 0.25),
    (61, 0, 0.012, 0.1),
    (65, 0, 0, 1),
)
BENEFITS = {
    "Retire (pension)": 0.016,
    "Ill health (pension)": 0.016,
    "Withdrawal (deferred)": 0.016,
    "Death (spouse)": 0.008,
    "Death (lump sum)": 0.1,
}
SALARY_RISES = {YOUNGEST: 0.06, 30: 0.045, 40: 0.035, 50: 0.03}


def call(function: str, sex: str, measure: str = "") -> str:
    """ACTIVE_VALUE or ACTIVE_CASHFLOWS, for the employees of one sex."""
    options = f'"{measure}",staff_terms' if measure else "staff_terms"
    return (
        f"{function}(staff_ages_{{s}},service_{{s}},salaries_{{s}},curve,{{own}},exits,benefits,salary_scale,"
        f'{options},"age2=",partners_{{s}},"table2=",{{other}})'
    ).format_map(bases(sex))


def write(book: TemplateBook) -> None:
    sheet = book.sheet(
        "Employees",
        "These employees are made up: replace them with your own, or clear the rows. Give this year's "
        "salary. The liability is for service to date and the normal cost for the coming year's, both on "
        f"pay at leaving. The calls are on a hidden sheet, {CALLS_SHEET}.",
        [48, 52, 100, 116, 80, 14, 90, 70, 90, 90, 170],
    )
    records = Records(book, sheet, "employees", FIELDS, _made_up_employees(), CALLS_SHEET)
    _add_particulars(records)
    _add_values(book, records.columns)
    values = {name: either_sex(SEX, name) for name, _ in MEASURES.values()}
    records.show(["staff_ages", "service", *values, "staff_statuses"], values)
    _write_basis(book)
    _find_problems(book)


def write_inputs(book: TemplateBook) -> None:
    inputs = Inputs(book, "For employees, with the Employee basis sheet")
    inputs.number("deferred_age", "Age from which leavers' pensions are paid", 65, (50, 75), whole=True)
    inputs.number(
        "married_share", "Share who have a spouse", 0.8, (0, 1), style.SHARE, "when a pension starts"
    )
    inputs.number("age_gap", "Years by which husbands are older", 3, (-10, 10), whole=True)
    terms = naming_text(
        "due; monthly",
        start_age="deferred_age",
        growth="indexation",
        revaluation="revaluation",
        fraction="spouse_share",
        married="married_share",
    )
    book.working("staff_terms", "The terms of employees' pensions", f'=IF(ready,{terms},"")')


def write_results(results: Results) -> None:
    results.heading("Employees")
    valued = "employees_ready"
    results.headline(
        "active_liability",
        "Liability",
        "SUM(active_liabilities)",
        style.WHOLE,
        "projected unit credit",
        only_if=valued,
    )
    for name, label, formula, remark in (
        ("normal_cost", "Normal cost", "SUM(normal_costs)", "the coming year's service, valued now"),
        ("employee_count", "Employees", 'SUMPRODUCT(--(staff_statuses="OK"))', ""),
        ("total_salary", "Their salaries", "SUM(salaries_m,salaries_f)", "this year"),
    ):
        results.figure(name, label, formula, style.WHOLE, remark, only_if=valued)
    share = "normal_cost/total_salary"
    results.figure(
        "cost_share", "Normal cost as a share of pay", share, style.SHARE, only_if="N(total_salary)>0"
    )


def _made_up_employees() -> list[list[object]]:
    draw = random.Random(2).random
    employees: list[list[object]] = []
    for number in range(1, EMPLOYEE_COUNT + 1):
        sex, age = "M" if draw() < 0.5 else "F", 25 + 39 * draw()
        service = 0.2 + (age - 22) * draw() ** 1.3
        birth, joining = (VALUATION_DATE - timedelta(days=int(years * 365.25)) for years in (age, service))
        salary = round((26_000 + 700 * (age - 22)) * (0.7 + 0.9 * draw() ** 2), -2)
        employees.append([1000 + number, sex, birth, joining, salary])
    return employees


def _add_particulars(records: Records) -> None:
    columns, joined = records.columns, 'staff_data="OK"'
    data = status(
        (records.is_filled, BLANK),
        (f"ready*basis_ready*ISTEXT({SEX}&0)", NOT_CALCULATED),
        sex_test(SEX),
        (is_date(JOINING), "Check the date of joining"),
        (f"IF({is_date(BIRTH)},{JOINING}-{BIRTH}>={YOUNGEST}*365)", "Check the birth date"),
        (f"ISNUMBER({SALARY})*({SALARY}>=0)", "Check the salary"),
        (f"{JOINING}<=valuation_date", NOT_JOINED),
    )
    columns.add("staff_data", "Status of the data", style.GENERAL, data)
    for name, heading, number_format, formula in (
        ("staff_ages", "Age, nearest", style.GENERAL, f'AGE_AT({BIRTH},valuation_date,"nearest")'),
        ("service", "Years of service", style.TWO_PLACES, f"AGE_AT({JOINING},valuation_date)"),
        ("salaries", "Salary", style.WHOLE, SALARY),
        ("partners", "Spouse's age", style.GENERAL, f'staff_ages+IF({SEX}="M",-age_gap,age_gap)'),
        ("staff_sex", "Sex, if the data are good", style.GENERAL, SEX),
    ):
        columns.add(name, heading, number_format, f'IF({joined},{formula},"")')
    for letter in SEXES.values():
        columns.add_subset(
            letter.lower(), f'staff_sex="{letter}"', ("staff_ages", "service", "salaries", "partners")
        )


def _add_values(book: TemplateBook, columns: WholeColumns) -> None:
    statuses = "staff_data"
    if not book.form.standalone:  # where a frozen call's #N/A would pass for a fault in the row
        for sex in SEXES:
            can_value = f"--ISNUMBER({call('ACTIVE_VALUE', sex)})"
            columns.add(
                f"{sex}_valued",
                f"1 if in the tables: {sex}",
                style.GENERAL,
                f'IF(staff_sex="","",{can_value})',
            )
        covered = 'IF(staff_sex="M",men_valued,women_valued)=1'
        statuses = f'IF(staff_data="OK",{status((covered, UNCOVERED))},staff_data)'
    columns.add("staff_statuses", "Status", style.GENERAL, statuses)
    columns.add("ok_sex", "Sex, if the status is OK", style.GENERAL, 'IF(staff_statuses="OK",staff_sex,"")')
    for measure, (name, heading) in MEASURES.items():
        for sex, letter in SEXES.items():
            value = f'IF(ok_sex="{letter}",{call("ACTIVE_VALUE", sex, measure)},"")'
            columns.add(f"{sex}_{name}", f"{heading}: {sex}", style.WHOLE, value)
        columns.add(name, heading, style.WHOLE, f'IF(ok_sex="M",men_{name},women_{name})')


def _write_basis(book: TemplateBook) -> None:
    sheet = book.sheet(
        "Employee basis",
        "Change the shaded cells: the rates are made up. A row holds from its age until the next row's, and "
        "the last runs on. For more ages, insert rows above a block's last.",
        [150] * 5,
    )
    ages, *rates = zip(*EXITS, strict=True)
    sheet.heading("Exits")
    sheet.paragraph(
        "Independent yearly rates. Retirements fall at the start of the year of age, and one rate must be "
        "100%. The other exits and deaths are spread over the year."
    )
    causes = zip(("Withdrawal", "Ill health", "Retire (start)"), rates, strict=True)
    exits = [Assumption(cause, values, (0, 1), style.RATE) for cause, values in causes]
    write_schedule(sheet, [Assumption("From age", ages), *exits], "exits")
    sheet.heading("Benefits")
    sheet.paragraph("The share of pay at leaving that each year of service earns.")
    benefits = [Assumption(heading, [share], (0, 0.5), "0.000%") for heading, share in BENEFITS.items()]
    write_schedule(sheet, benefits, "benefits")
    sheet.heading("Salary scale")
    sheet.paragraph("The rise at the end of each year, with inflation, by the age at its start.")
    rises = Assumption("Rise", list(SALARY_RISES.values()), (-0.1, 0.4))
    write_schedule(sheet, [Assumption("From age", list(SALARY_RISES)), rises], "salary_scale")


def _find_problems(book: TemplateBook) -> None:
    """They empty only the figures that need the employees. Calc without the add-in is still `ready`."""
    first_bad = first_bad_row("staff_statuses", BLANK, NOT_JOINED)
    book.working("first_bad_employee", "Row of the first employee who cannot be valued", first_bad)
    lacking = "the employees' totals and the cash flows are not shown"
    message = row_problem("Employee", "employees", "staff_statuses", "first_bad_employee", lacking)
    problem = f'IF(first_bad_employee=0,"",{message}&" ")'
    if not book.form.standalone:
        options = 'staff_terms,"age2=30; table2=example"'
        trial = f'ACTIVE_VALUE({YOUNGEST},1,1,0,"example",exits,benefits,salary_scale,{options})'
        unusable = f"The Employee basis sheet cannot be used, so {lacking}. {book.form.unreadable_table} "
        problem = f'IF(ISNUMBER({trial}),{problem},"{unusable}")'
    book.working(
        "employee_problem", "What is wrong with the employees", f'=IF(AND(ready,basis_ready),{problem},"")'
    )
    book.working("employees_ready", "The employees can be valued", '=AND(ready,employee_problem="")')
    later = f'SUMPRODUCT(--(staff_statuses="{NOT_JOINED}"))'
    book.warn("employee_problem")
    book.warn(f'IF({later}>0,"Employees who join after the valuation date are left out: "&{later}&". ","")')
