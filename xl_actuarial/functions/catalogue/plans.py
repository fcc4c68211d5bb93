"""A pension plan's deferred and current pensioners, in money, and their cash flows."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated, Any, get_args

import numpy as np
from numpy.typing import NDArray

from xl_actuarial.common.errors import VALUE, ActuarialError
from xl_actuarial.core.basis.interest import NO_INTEREST, Interest
from xl_actuarial.core.basis.methods import UDD, WOOLHOUSE, Method
from xl_actuarial.core.basis.survival import Life
from xl_actuarial.core.basis.table import MortalityTable
from xl_actuarial.core.legs import Given
from xl_actuarial.core.measures.projection import Yearly, added_up
from xl_actuarial.core.products.pensions import PAYEES, Pension, Pensioners, pensioners
from xl_actuarial.core.rows import INSTANT, ONE, ZERO, Floats, require, shown
from xl_actuarial.core.timing import Timing
from xl_actuarial.functions.catalogue.contracts import lives_of
from xl_actuarial.functions.declaration import declare, declare_book
from xl_actuarial.functions.inputs import arguments as a
from xl_actuarial.functions.inputs import kinds
from xl_actuarial.functions.inputs.cell_values import MissingError
from xl_actuarial.functions.inputs.points import Rate

# As for an annuity, but with no default: a pension taken to be yearly in arrears would be some 4% too low.
TIMING = replace(
    get_args(a.AnnuityTiming)[1],
    help='How a pension is paid: "due" (in advance), "immediate" (in arrears) or "continuous".',
)
FREQUENCY = replace(
    get_args(a.Frequency)[1],
    help="A pension's payments a year: 12 for monthly, or 1, 2, 3, 4, 6, 13, 24, 26, 52 or 365.",
)

Growth = Annotated[
    Interest | None,
    Rate("The rise on each anniversary of a pension's start, or a YIELD_CURVE of inflation. Default 0."),
]
Revaluation = Annotated[
    Interest | None,
    Rate(
        "The yearly rise until a deferred pension starts, or a YIELD_CURVE of inflation. "
        "Such a pension needs it: 0 for none."
    ),
]
Guarantee = Annotated[
    Floats, a.certain_years("Years from a pension's start that are paid alive or not. Default 0.")
]
Fraction = Annotated[
    Floats | None, a.share("The spouse's share of a pension after the member's death, 0 to 1.")
]
SpouseAge = Annotated[Floats | None, a.age("The spouse's exact age today. Blank for none.")]
SpouseTable = Annotated[
    MortalityTable | None, kinds.TableKind("The spouse's table, from the pension's start.")
]
Married = Annotated[
    Floats, a.share("The chance of a spouse when the pension starts, or now if it has. Default 1.")
]


def member_of(age: Floats, table: MortalityTable) -> Life:
    """A table of pensioners is the natural one to pass, but often has no rates for those who are younger."""
    require(
        age >= table.first_age - INSTANT,
        lambda row: (
            f"age {shown(age, row)} is below {table.name}, and a member's deaths count from now: pass a "
            f'table for younger ages first, as in "YOUNGER; then=[THIS ONE]; at={table.first_age}"'
        ),
    )
    return Life.aged(age, table)


def spouse_of(age2: Floats | None, table2: MortalityTable | None, married: Floats) -> Life | None:
    if age2 is None:
        require(
            (married == 0) | (married == 1),
            lambda row: (
                f"married {shown(married, row)} needs age2, which is blank: pass an assumed age, such as the "
                "member's less 3, or leave married blank where there is no spouse"
            ),
            VALUE,
        )
        return None
    require(
        (age2 > 0) | (married == 0),
        lambda _: (
            "age2 0 is what a lookup gives for a blank cell, and no spouse's age: where there is none, "
            'pass "" for age2 or 0 for married'
        ),
    )
    return lives_of((None, None), (age2, table2), deferral_deaths=False)[0]


def pension_of(
    member: Life,
    spouse: Life | None,
    rate: Interest,
    timing: Timing,
    frequency: int,
    method: Method,
    growth: Interest | None,
    revaluation: Interest | None,
    guarantee: Floats,
    fraction: Floats | None,
    married: Floats,
) -> Pension:
    """What is blank counts as 0: the caller refuses a blank that would be used."""
    rises = growth or NO_INTEREST, revaluation or NO_INTEREST
    share = ZERO if fraction is None else fraction
    return Pension(member, spouse, rate, timing, frequency, method, *rises, guarantee, share, married)


def needed(value: object, name: str, why: str, what: str) -> None:
    if value is None:
        raise MissingError(f"{name} is blank, but {why} needs it: pass {what}")


def need_fraction(age2: Floats | None, fraction: Floats | None) -> None:
    if age2 is not None:
        needed(fraction, "fraction", "age2", "the spouse's share of the pension, such as 50%")


@declare('45.3, 10000, 5%, "sult", 65, "due", 12, 2.5%, 2%')
def pension_value(
    age: Annotated[Floats, kinds.Age("The member's exact age today.", years=False)],
    pension: Annotated[Floats, a.money("The yearly amount today.")],
    rate: a.Rate,
    table: a.Table,
    start_age: Annotated[Floats, a.age("The age at which the pension starts, or started.")],
    timing: Annotated[Timing, TIMING],
    frequency: Annotated[int, FREQUENCY],
    growth: Growth = None,
    revaluation: Revaluation = None,
    guarantee: Guarantee = ZERO,
    fraction: Fraction = None,
    age2: SpouseAge = None,
    table2: SpouseTable = None,
    married: Married = ONE,
    death_before: Annotated[
        Floats, a.share("The spouse's share if the member dies before the pension starts. Default 0.")
    ] = ZERO,
    method: a.AnnuityMethod = UDD,
) -> Pensioners:
    """Value in money of a deferred or current pension, with its spouse's share.

    Periods, rises and the guarantee run from `start_age`, and tables and curves from now. For an annuity
    that begins today, pass `age` as `start_age`.
    """
    member = member_of(age, table)
    need_fraction(age2, fraction)
    spouse = spouse_of(age2, table2, married)
    shape = growth, revaluation, guarantee, fraction, married
    terms = pension_of(member, spouse, rate, timing, frequency, method, *shape)
    start = terms.years_to(start_age)
    if revaluation is None:
        require(
            start.value() <= INSTANT,
            lambda row: (
                f"revaluation is blank, but a pension that starts at {shown(start_age, row)} for a member of "
                f"{shown(age, row)} needs it: pass its yearly rise until then, or 0 for none"
            ),
            VALUE,
        )
    return pensioners(terms, Given("pension", pension), start, Given("death_before", death_before))


def plan_by_year(parts: list[dict[str, Yearly]]) -> Mapping[str, NDArray[Any]]:
    payees = added_up(parts, PAYEES)
    whole = sum(payees.values(), Yearly())
    year = np.arange(1, len(whole.expected) + 1)
    time = np.where(whole.present_value > 0, whole.timed / whole.present_value, year - 0.5)
    amounts = {name: each.expected for name, each in payees.items()}
    return {
        "year": year,
        "time": time,
        **amounts,
        "total": whole.expected,
        "present_value": whole.present_value,
    }


def require_dates(timing: Timing | None, method: Method) -> None:
    if timing is Timing.CONTINUOUS:
        raise ActuarialError(
            'timing "continuous" has no cash flows: pass "due" or "immediate", with a frequency'
        )
    if method is WOOLHOUSE:
        raise ActuarialError(
            'method "woolhouse" has no cash flows: leave method blank, which sums every payment'
        )


@declare_book(pension_value, '{70;58.5}, {9000;4000}, 5%, "sult", 65, "due", 12, 2%, 2.5%', plan_by_year)
def pension_cashflows(**arguments: Any) -> dict[str, Yearly]:
    """The expected payments by year to all the members of PENSION_VALUE, and their present values.

    The duration is the mean of `time`, weighted by `present_value`. One bad row makes the whole an error.
    """
    require_dates(arguments["timing"], arguments["method"])
    return pension_value(**arguments).by_year(len(arguments["age"]))
