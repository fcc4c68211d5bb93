"""Annuities on one life, or on none."""

from typing import Annotated

import numpy as np

from xl_actuarial.core.basis.interest import Flat
from xl_actuarial.core.basis.methods import UDD
from xl_actuarial.core.legs import Figure, annuity
from xl_actuarial.core.products import refunds
from xl_actuarial.core.rows import ZERO, Floats, require, shown
from xl_actuarial.core.timing import Timing
from xl_actuarial.functions.catalogue.contracts import on_lives, scheduled
from xl_actuarial.functions.declaration import declare
from xl_actuarial.functions.inputs import arguments as a
from xl_actuarial.functions.inputs.cell_values import quoted
from xl_actuarial.functions.inputs.kinds import Choice


@declare('40, 25, 5%, "example"')
def deferred_annuity(
    age: a.Age,
    n: Annotated[Floats, a.years("Years of deferral.")],
    rate: a.Rate,
    table: a.Table,
    timing: a.AnnuityTiming = Timing.IMMEDIATE,
    frequency: a.Frequency = 1,
    growth: a.Growth = ZERO,
    method: a.AnnuityMethod = UDD,
    deferral_deaths: a.DeferralDeaths = "yes",
) -> Figure:
    """Value of 1 a year for life, deferred n years. By default the first payment falls at age + n + 1.

    n|aₓ = N(x+n+1) / D(x).
    """
    options = {"method": method, "deferral_deaths": deferral_deaths == "yes"}
    return annuity(scheduled(age, rate, table, None, n, timing, frequency, growth, **options))


@declare('65, 10, 5%, "example"')
def term_annuity(
    age: a.Age,
    n: Annotated[Floats, a.required_term("Years of payments. May run past the table's end.")],
    rate: a.Rate,
    table: a.Table,
    timing: a.AnnuityTiming = Timing.IMMEDIATE,
    frequency: a.Frequency = 1,
    growth: a.GrowthFromIssue = ZERO,
) -> Figure:
    """Value of 1 a year for n years or until death, by default in arrears.

    aₓ:n.
    """
    return annuity(scheduled(age, rate, table, n, ZERO, timing, frequency, growth))


@declare('65, 5%, "example"')
def immediate_annuity(
    age: a.Age,
    rate: a.Rate,
    table: a.Table,
    term: a.Term = None,
    deferral: a.Deferral = ZERO,
    frequency: a.Frequency = 1,
    growth: a.Growth = ZERO,
) -> Figure:
    """Value of 1 a year for life, paid at the end of each period.

    aₓ.
    """
    return annuity(scheduled(age, rate, table, term, deferral, Timing.IMMEDIATE, frequency, growth))


@declare('65, 5%, "example"')
def annuity_due(
    age: a.Age,
    rate: a.Rate,
    table: a.Table,
    term: a.Term = None,
    deferral: a.Deferral = ZERO,
    frequency: a.Frequency = 1,
    growth: a.Growth = ZERO,
) -> Figure:
    """Value of 1 a year for life, paid at the start of each period.

    äₓ.
    """
    return annuity(scheduled(age, rate, table, term, deferral, Timing.DUE, frequency, growth))


@declare('55, 4%, "sult", "deferral=10", "due", "monthly", "guarantee=10"')
def life_annuity(
    age: a.Age,
    rate: a.Rate,
    table: a.Table,
    term: a.Term = None,
    deferral: a.Deferral = ZERO,
    timing: a.AnnuityTiming = Timing.IMMEDIATE,
    frequency: a.Frequency = 1,
    growth: a.Growth = ZERO,
    elapsed: a.Elapsed = ZERO,
    method: a.AnnuityMethod = UDD,
    increase: a.Increase = ZERO,
    guarantee: a.Guarantee = ZERO,
    deferral_deaths: a.DeferralDeaths = "yes",
    amounts: a.Amounts = None,
) -> Figure:
    """Value of 1 a year while a life survives, with every option.

    The general form of the four annuities above. `increase` = 1 gives (Ia)ₓ.
    """
    options = {"elapsed": elapsed, "method": method, "increase": increase, "guarantee": guarantee}
    options |= {"deferral_deaths": deferral_deaths == "yes", "amounts": amounts}
    return annuity(scheduled(age, rate, table, term, deferral, timing, frequency, growth, **options))


@declare("20, 5%")
def annuity_certain(
    n: Annotated[Floats, a.certain_years("Years of payments.")],
    rate: a.Rate,
    deferral: Annotated[Floats, a.certain_years("Years until the first period begins. Default 0.")] = ZERO,
    timing: a.AnnuityTiming = Timing.IMMEDIATE,
    frequency: a.Frequency = 1,
    growth: a.Growth = ZERO,
    increase: a.Increase = ZERO,
) -> Figure:
    """Value of 1 a year for n years, with no mortality."""
    schedule = {"term": n, "deferral": deferral, "timing": timing, "frequency": frequency}
    return annuity(on_lives((), rate, growth=growth, increase=increase, **schedule))


@declare('65, 5%, "sult", "cash", "due", "monthly"')
def refund_annuity(
    age: a.Age,
    rate: a.Rate,
    table: a.Table,
    refund: Annotated[
        str,
        Choice(
            '"cash" (default): on death, the price less the payments made. "instalment": payments are '
            'certain until they total the price. "deferral": the price, only on death in the deferral.',
            tuple(refunds.PRICES),
        ),
    ] = "cash",
    deferral: a.Deferral = ZERO,
    timing: a.PeriodicTiming = Timing.IMMEDIATE,
    frequency: a.Frequency = 1,
) -> Floats:
    """The price of 1 a year for life, with a refund of that price on an early death.

    Under `cash` and `deferral` the refund is paid at the end of the period of death. `cash` and `instalment`
    need every discount factor to be below 1.
    """
    price = refunds.PRICES[refund](scheduled(age, rate, table, None, deferral, timing, frequency, ZERO))
    require(
        ~np.isnan(price),
        lambda row: (
            f"rate {shown(rate.rate, row) if isinstance(rate, Flat) else quoted(rate.text)} gives a discount "
            f'factor of 1 or more, so refund "{refund}" has no single price: pass a rate above 0'
        ),
    )
    require(
        price > 0,
        lambda row: (
            f"age {shown(age, row)} with deferral {shown(deferral, row)} has no positive price: pass an "
            "earlier age, a shorter deferral or a higher rate"
        ),
    )
    return price
