"""A pension plan's employees, in money, and their cash flows."""

from itertools import product
from typing import Annotated, Any

import numpy as np

from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.common.words import bare
from xl_actuarial.core.basis.exits import DEATH, Exits
from xl_actuarial.core.basis.interest import Interest
from xl_actuarial.core.basis.methods import CONSTANT_FORCE, UDD, Method
from xl_actuarial.core.basis.schedules import Form, Schedule, ScheduleColumn
from xl_actuarial.core.basis.table import MAX_AGE
from xl_actuarial.core.measures.projection import Yearly
from xl_actuarial.core.products.members import COUNTED, SALARIES, Members
from xl_actuarial.core.rows import ONE, ZERO, Floats, Mask, require, shown
from xl_actuarial.core.timing import Timing
from xl_actuarial.functions.catalogue.contracts import whole
from xl_actuarial.functions.catalogue.plans import (
    FREQUENCY,
    TIMING,
    Fraction,
    Growth,
    Guarantee,
    Married,
    Revaluation,
    SpouseAge,
    SpouseTable,
    member_of,
    need_fraction,
    needed,
    pension_of,
    plan_by_year,
    require_dates,
    spouse_of,
)
from xl_actuarial.functions.declaration import declare, declare_book
from xl_actuarial.functions.inputs import arguments as a
from xl_actuarial.functions.inputs import kinds
from xl_actuarial.functions.inputs.schedules import Benefits, ExitRates, SalaryGrowth

_TO_MEMBER = (Form.PENSION, Form.DEFERRED)


def _causes_of(benefit: ScheduleColumn, exits: Exits) -> Mask:
    """Among death and the columns of `exits`."""
    by_name = (
        np.append(bare(name) in ("death", "deaths"), exits.named(name))
        for name in (benefit.name, *benefit.other_names)
    )
    causes = next((each for each in by_name if each.any()), None)
    if causes is None:
        offered = ", ".join(dict.fromkeys(column.name for column in exits.columns))
        raise ActuarialError(
            f'benefits has "{benefit.header}", but "{benefit.name}" is not a way to leave: begin the header '
            f"with {offered} or {DEATH.name}, or add that cause to exits"
        )
    if causes[0] and benefit.form in _TO_MEMBER:
        raise ActuarialError(
            f'benefits has "{benefit.header}", a pension for a member who has died: head it "death (spouse)" '
            'or "death (lump sum)"'
        )
    return causes


def _paid(benefits: Schedule, exits: Exits) -> tuple[tuple[ScheduleColumn, Mask], ...]:
    """A cause such as accidental death may start a spouse's own pension, but not one that is survived."""
    paid = tuple((column, _causes_of(column, exits)) for column in benefits.columns)
    for (own, survived), (spouses, causes) in product(paid, paid):
        if own.form in _TO_MEMBER and spouses.form is Form.SPOUSE and (survived & causes).any():
            raise ActuarialError(
                f'benefits has "{spouses.header}", which would be paid beside "{own.header}": '
                "leave it out, and pass the spouse's share as fraction"
            )
    return paid


_EMPLOYEE = (
    '62, 30, 50000, 5%, "sult", {"age","retire (start)";"<65",0.1;65,1}, {"retire (pension)";0.0125}, 3%, '
    '"due", "monthly"'
)


@declare(_EMPLOYEE)
def active_value(
    age: Annotated[Floats, kinds.Age('The employee\'s whole age today: AGE_AT with "nearest".', years=False)],
    service: Annotated[
        Floats, kinds.Number("Years of service to date, whole or not.", f"0 to {MAX_AGE} years", 0, MAX_AGE)
    ],
    salary: Annotated[Floats, a.money("This year's pay.")],
    rate: a.Rate,
    table: a.Table,
    exits: Annotated[
        Exits,
        ExitRates(
            'A block headed age or service and then each cause. All must leave: 1 under "retire (start)".',
            for_members=True,
        ),
    ],
    benefits: Annotated[
        Schedule,
        Benefits(
            'The share of pay for each year of service, under headers such as "retire (pension)", '
            '"withdrawal (deferred)", "death (spouse)" and "death (lump sum)".'
        ),
    ],
    salary_growth: Annotated[
        Interest | Schedule,
        SalaryGrowth(
            "The rise in pay at each year's end: a rate, a YIELD_CURVE, or a block by age, service or year."
        ),
    ],
    measure: Annotated[
        str,
        kinds.Choice(
            'The service counted: "accrued" (default) to date, "cost" for the coming year, or "total". '
            '"salaries" is the value of future pay.',
            (*COUNTED, SALARIES),
        ),
    ] = "accrued",
    start_age: Annotated[Floats | None, a.age("The age at which a (deferred) pension starts.")] = None,
    timing: Annotated[Timing | None, TIMING] = None,
    frequency: Annotated[int | None, FREQUENCY] = None,
    growth: Growth = None,
    revaluation: Revaluation = None,
    guarantee: Guarantee = ZERO,
    fraction: Fraction = None,
    age2: SpouseAge = None,
    table2: SpouseTable = None,
    married: Married = ONE,
    method: Annotated[
        Method,
        kinds.named(
            'Within a year, for exits and pensions: "udd" (default) or "constant_force".', UDD, CONSTANT_FORCE
        ),
    ] = UDD,
) -> Members:
    """Value in money of an employee's benefits that depend on pay and service.

    By default it is the projected unit credit liability. A benefit is the pay at exit times the years of
    service times the number in `benefits`. Any pension needs `timing` and `frequency`.
    """
    member = member_of(whole(age, "age", ': pass AGE_AT(birth, valuation, "nearest"), or round it'), table)
    require(
        service <= age,
        lambda row: (
            f"service {shown(service, row)} is more than age {shown(age, row)}: "
            "pass the age first, then the years since joining"
        ),
    )
    paid = _paid(benefits, exits)
    for column in benefits.columns if measure != SALARIES else ():
        why = f'"{column.header}" in benefits'
        if column.form is not Form.LUMP_SUM:
            needed(timing, "timing", why, '"due" (in advance) or "immediate" (in arrears)')
            needed(frequency, "frequency", why, 'the payments a year, such as 12 or "monthly"')
        if column.form is Form.DEFERRED:
            needed(start_age, "start_age", why, "the age at which that pension starts, such as 65")
            needed(revaluation, "revaluation", why, "its yearly rise until it starts, or 0 for none")
        if column.form in _TO_MEMBER:
            need_fraction(age2, fraction)
    spouse = spouse_of(age2, table2, married)
    shape = growth, revaluation, guarantee, fraction, married
    terms = pension_of(member, spouse, rate, timing or Timing.DUE, frequency or 1, method, *shape)
    defers = measure != SALARIES and any(column.form is Form.DEFERRED for column in benefits.columns)
    start = ZERO if start_age is None or not defers else terms.years_to(start_age).value()
    return Members(terms, service, salary, salary_growth, exits, paid, measure, start)


@declare_book(active_value, _EMPLOYEE, plan_by_year)
def active_cashflows(**arguments: Any) -> dict[str, Yearly]:
    """The expected benefits by year of all the employees of ACTIVE_VALUE, and their present values.

    The columns are those of PENSION_CASHFLOWS. One bad row makes the whole an error.
    """
    require_dates(arguments["timing"], arguments["method"])
    if arguments["measure"] == SALARIES:
        raise ActuarialError('measure "salaries" is pay, not benefits: pass "accrued", "cost" or "total"')
    return active_value(**arguments).by_year()
