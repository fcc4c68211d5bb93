"""Factors that turn a pension into another of the same value: from another age, or in another form."""

from dataclasses import replace
from functools import partial
from typing import Annotated

from xl_actuarial.common.errors import VALUE, ActuarialError
from xl_actuarial.core.basis.methods import UDD
from xl_actuarial.core.basis.survival import Life
from xl_actuarial.core.basis.table import MortalityTable
from xl_actuarial.core.legs import Figure, Given, Leg, Operation
from xl_actuarial.core.rows import INSTANT, ZERO, Floats, require, shown
from xl_actuarial.core.states.statuses import REDUCING, REVERSIONARY, SURVIVOR
from xl_actuarial.core.timing import Timing
from xl_actuarial.functions.catalogue.contracts import lives_of, on_life, on_lives
from xl_actuarial.functions.declaration import declare
from xl_actuarial.functions.inputs import arguments as a
from xl_actuarial.functions.inputs.cell_values import MissingError
from xl_actuarial.functions.inputs.kinds import Choice, Percentage

Form = Annotated[
    str,
    Choice(
        '"life": with a guarantee, certain and life. "survivor": then fraction to the second life. "last": '
        'fraction to whichever is left. "popup": as "survivor", but back to 1 if the second dies first.',
        ("life", "survivor", "last", "popup"),
    ),
]


def _too_young(name: str, age: Floats, table: MortalityTable, row: int) -> str:
    return f"{name} {shown(age, row)} is outside {table.name}: pass an age of {table.first_age} or more"


def _require_paid(value: Figure, name: str, age: Floats) -> Figure:
    def nobody(row: int) -> str:
        return f"{name} {shown(age, row)} leaves nobody alive to be paid: pass an earlier age"

    return value.checked(lambda values: require(values > 0, nobody))


@declare('55, 65, 5%, "sult", "due", 12')
def retirement_factor(
    age: Annotated[Floats, a.age("Exact age at which the pension starts, early or late.")],
    normal_age: Annotated[Floats, a.age("Exact age from which 1 a year would be paid.")],
    rate: a.Rate,
    table: a.Table,
    timing: a.AnnuityTiming = Timing.IMMEDIATE,
    frequency: a.Frequency = 1,
    growth: Annotated[Floats, Percentage("Compound yearly growth in payment, not before. Default 0.")] = ZERO,
    method: a.AnnuityMethod = UDD,
    guarantee: Annotated[
        Floats, a.certain_years("First years of either pension that are paid alive or not. Default 0.")
    ] = ZERO,
    deferral_deaths: Annotated[
        str, a.yes_or_no('"yes" (default), or "no": nobody dies between the two ages. Also TRUE or FALSE.')
    ] = "yes",
) -> Figure:
    """The pension from an early or late age that is worth the same as 1 a year from the normal age.

    Both are valued at the earlier age, by LIFE_ANNUITY with a deferral. So a table's `valuation=` is the
    year at that age, and nothing is revalued before it is in payment.
    """
    earlier = Operation("MIN", Given("age", age), Given("normal_age", normal_age)).named("earlier_age")
    for name, start in (("age", age), ("normal_age", normal_age)):
        require(start >= table.first_age - INSTANT, partial(_too_young, name, start, table))
    life = Life.aged(earlier.value(), table)
    schedule = {"timing": timing, "frequency": frequency, "growth": growth, "guarantee": guarantee}
    pension = on_lives((life,), rate, method=method, deferral_deaths=deferral_deaths == "yes", **schedule)

    def starting_at(start: Floats, name: str) -> Figure:
        years = (Given(name, start) - earlier).named(f"years_to_{name}")
        require(
            years.value() < life.years_left - INSTANT,
            lambda row: (
                f"{name} {shown(start, row)} is an age that nobody reaches on {table.name}: "
                "pass an earlier one"
            ),
        )
        leg = Leg(f"from_{name}", f"1 a year from {name}, valued at the earlier age", pension, deferral=years)
        leg.derived["age"] = earlier
        return leg

    return starting_at(normal_age, "normal_age") / _require_paid(starting_at(age, "age"), "age", age)


@declare('65, 5%, "sult", "survivor", 50%, 62, "sult", "due", 12')
def option_factor(
    age: Annotated[Floats, a.age("Exact age at which the pension starts.")],
    rate: a.Rate,
    table: a.Table,
    form: Form,
    fraction: Annotated[
        Floats | None, a.share('The survivor\'s share, 0 to 1. Every form but "life" needs it.')
    ] = None,
    age2: a.OptionalAge2 = None,
    table2: a.OptionalTable2 = None,
    timing: a.AnnuityTiming = Timing.IMMEDIATE,
    frequency: a.Frequency = 1,
    growth: a.GrowthFromIssue = ZERO,
    method: a.AnnuityMethod = UDD,
    guarantee: Annotated[
        Floats, a.certain_years("First years of the new form that are paid alive or not. Default 0.")
    ] = ZERO,
) -> Figure:
    """The pension in another form that is worth the same as 1 a year for life.

    It is aₓ over the value of 1 a year in that form. For `popup`, which takes no guarantee, it is
    aₓᵧ / (aₓᵧ + fraction·aₓ|ᵧ).
    """
    schedule = {"timing": timing, "frequency": frequency, "growth": growth, "method": method}
    given_up = on_life(age, rate, table, **schedule)
    for_life = Leg("for_life", "1 a year for life", given_up)
    new_form = partial(Leg, "new_form", "1 a year in the new form")
    if form == "life":
        if fraction is not None:
            raise ActuarialError(
                'fraction has no meaning for form "life": leave it blank, or pass "survivor", "last" or '
                '"popup"'
            )
        taken = replace(given_up, guarantee=guarantee)
        return for_life / _require_paid(new_form(taken), "age", age)
    if fraction is None:
        raise MissingError(f'fraction is blank, but form "{form}" needs it: pass a share such as 0.5')
    if age2 is None:
        raise MissingError(f'age2 is blank, but form "{form}" needs it: pass the second life\'s age')
    both = replace(given_up, lives=lives_of((age, table), (age2, table2)))
    if form == "popup":
        require(
            guarantee == 0,
            lambda row: f'guarantee {shown(guarantee, row)} cannot apply to form "popup": leave it blank',
            VALUE,
        )
        # Once the second life has died, the old and the new form pay the same.
        joint = Leg("while_both", "1 a year while both live", both)
        title = "The fraction to the second life, once the first has died"
        reversion = Leg("reversion", title, replace(both, status=REVERSIONARY, fraction=fraction))
        return joint / _require_paid(joint + reversion, "age2", age2)
    status = SURVIVOR if form == "survivor" else REDUCING
    taken = replace(both, status=status, fraction=fraction, guarantee=guarantee)
    return for_life / _require_paid(new_form(taken), "age", age)
