"""Durations, spreads, percentiles and implied rates, and the value of any schedule."""

from typing import Annotated

import numpy as np

from xl_actuarial.common.errors import NUM, ActuarialError
from xl_actuarial.core.basis.interest import NO_INTEREST
from xl_actuarial.core.contract import Dates
from xl_actuarial.core.legs import Figure, annuity, insurance
from xl_actuarial.core.measures import percentiles, statistics
from xl_actuarial.core.rows import ZERO, Floats, require, shown
from xl_actuarial.core.states.statuses import JOINT, SURVIVOR
from xl_actuarial.core.timing import Timing
from xl_actuarial.functions.catalogue.contracts import lives_of, on_life, on_lives, scheduled
from xl_actuarial.functions.declaration import declare
from xl_actuarial.functions.inputs import arguments as a
from xl_actuarial.functions.inputs.cell_values import MissingError
from xl_actuarial.functions.inputs.kinds import Choice, Number
from xl_actuarial.functions.inputs.points import Points, paired, require_rising


@declare('65, 5%, "example"')
def annuity_duration(
    age: a.Age,
    rate: a.Rate,
    table: a.Table,
    term: a.Term = None,
    deferral: a.Deferral = ZERO,
    timing: a.AnnuityTiming = Timing.IMMEDIATE,
    frequency: a.Frequency = 1,
    growth: a.Growth = ZERO,
) -> Floats:
    """Macaulay duration of a life annuity, in years from issue."""
    years = statistics.duration(scheduled(age, rate, table, term, deferral, timing, frequency, growth))
    require(
        ~np.isnan(years),
        lambda row: (
            f"age {shown(age, row)} with deferral {shown(deferral, row)} is paid nothing, so has no "
            "duration: pass an earlier age, a shorter deferral or a longer term"
        ),
    )
    return years


@declare('65, 5%, "example"')
def annuity_stdev(
    age: a.Age,
    rate: a.Rate,
    table: a.Table,
    term: a.Term = None,
    deferral: a.Deferral = ZERO,
    timing: a.AnnuityTiming = Timing.IMMEDIATE,
    frequency: a.Frequency = 1,
    growth: a.Growth = ZERO,
) -> Floats:
    """Standard deviation of a life annuity's present value."""
    contract = scheduled(age, rate, table, term, deferral, timing, frequency, growth)
    return statistics.annuity_deviation(contract)


@declare('65, 95%, 5%, "sult", "due", "monthly", "growth=2%"')
def annuity_percentile(
    age: a.Age,
    chance: Annotated[Floats, a.chance("The chance that the fund is enough, such as 95%.")],
    rate: a.Rate,
    table: a.Table,
    term: a.Term = None,
    deferral: a.Deferral = ZERO,
    timing: a.AnnuityTiming = Timing.IMMEDIATE,
    frequency: a.Frequency = 1,
    growth: a.Growth = ZERO,
) -> Floats:
    """The least fund that is enough, with this chance, to pay one life 1 a year.

    It is the value of the payments that fall before LIFETIME_PERCENTILE.
    """
    return percentiles.fund(scheduled(age, rate, table, term, deferral, timing, frequency, growth), chance)


@declare('50, 5%, "sult"')
def insurance_stdev(
    age: a.Age,
    rate: a.Rate,
    table: a.Table,
    term: a.Term = None,
    deferral: a.Deferral = ZERO,
    timing: a.DeathTiming = Timing.END,
    frequency: a.Frequency = 1,
    growth: a.Growth = ZERO,
) -> Floats:
    """Standard deviation of a life insurance's present value."""
    contract = scheduled(age, rate, table, term, deferral, timing, frequency, growth, on_move=True)
    return statistics.insurance_deviation(contract)


@declare('6.92283743368, 65, "example"')
def annuity_rate(
    price: Annotated[Floats, Number("The price of 1 a year.", "a price above 0", low=a.ABOVE_ZERO)],
    age: a.Age,
    table: a.Table,
    term: a.Term = None,
    deferral: a.Deferral = ZERO,
    timing: a.AnnuityTiming = Timing.IMMEDIATE,
    frequency: a.Frequency = 1,
    growth: a.Growth = ZERO,
    guarantee: a.Guarantee = ZERO,
    age2: a.OptionalAge2 = None,
    table2: a.OptionalTable2 = None,
    fraction: Annotated[Floats | None, a.share("The second life's share, 0 to 1. age2 needs it.")] = None,
) -> Floats:
    """The effective annual rate at which a life annuity of 1 a year is worth the price.

    With `age2` it is a joint and survivor annuity, as under JOINT_ANNUITY's status `survivor`. With a blank
    `age2` there is no second life, whatever `table2` and `fraction` are.
    """
    if age2 is not None and fraction is None:
        raise MissingError("age2 is given but fraction is blank: pass the second life's share, such as 0.5")
    lives = lives_of((age, table), (age2, table2))
    schedule = {"term": term, "deferral": deferral, "timing": timing, "frequency": frequency}
    amounts = {"growth": growth, "guarantee": guarantee, "fraction": fraction}
    contract = on_lives(lives, NO_INTEREST, status=JOINT if age2 is None else SURVIVOR, **schedule, **amounts)
    rate = statistics.implied_rate(contract, price)
    require(
        ~np.isnan(rate),
        lambda row: (
            f"price {shown(price, row)} is the value at no single rate between -100% and 100%: "
            "pass the price of 1 a year, for an annuity that pays something after issue"
        ),
    )
    return rate


@declare('40, 5%, "example", {5,10}, {100,200}')
def expected_pv(
    age: a.Age,
    rate: a.Rate,
    table: a.Table,
    times: Annotated[Floats, Points("A row or column of years from issue.", a.years(""))],
    amounts: Annotated[Floats, Points("The amount paid at each time.", Number(""))],
    trigger: Annotated[
        str,
        Choice(
            'Pay on "survival" (default) to the time, or on "death" since the time before.',
            ("survival", "death"),
        ),
    ] = "survival",
) -> Figure:
    """Expected present value of any schedule of payments on one life.

    Under `death` the times must rise, and the first amount covers deaths from issue.
    """
    times, amounts = paired(times, amounts, ("times", "amounts"))
    if trigger == "death":
        require_rising(times, "times")
        if times[0] == 0 and amounts[0] != 0:
            raise ActuarialError(
                f'amounts has {amounts[0]:.12g} at time 0, which "death" would never pay: each time is the '
                "end of the period that its amount covers, so start times at 1 for the first year",
                NUM,
            )
    listed = on_life(age, rate, table, timing=Timing.LISTED, dates=Dates(times, amounts))
    return insurance(listed.but(on_move=True)) if trigger == "death" else annuity(listed)
