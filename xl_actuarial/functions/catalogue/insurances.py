"""Insurances and endowments on one life."""

from typing import Annotated

from xl_actuarial.core.basis.methods import UDD
from xl_actuarial.core.legs import Figure, endowment, insurance
from xl_actuarial.core.rows import ZERO, Floats
from xl_actuarial.core.timing import Timing
from xl_actuarial.functions.catalogue.contracts import on_life, scheduled
from xl_actuarial.functions.declaration import declare
from xl_actuarial.functions.inputs import arguments as a


@declare('40, 5%, "example"')
def life_insurance(
    age: a.Age,
    rate: a.Rate,
    table: a.Table,
    term: a.Term = None,
    deferral: a.Deferral = ZERO,
    timing: a.DeathTiming = Timing.END,
    frequency: a.Frequency = 1,
    growth: a.Growth = ZERO,
    elapsed: a.Elapsed = ZERO,
    method: a.DeathMethod = UDD,
    increase: a.Increase = ZERO,
    amounts: a.Amounts = None,
) -> Figure:
    """Value of 1 paid on death within the term, by default at the end of the year of death.

    Aₓ. `increase` = 1 gives (IA)ₓ.
    """
    options = {
        "on_move": True,
        "elapsed": elapsed,
        "method": method,
        "increase": increase,
        "amounts": amounts,
    }
    return insurance(scheduled(age, rate, table, term, deferral, timing, frequency, growth, **options))


@declare('40, 20, 5%, "sult"')
def term_insurance(
    age: a.Age,
    n: Annotated[Floats, a.required_term("Years of cover. May run past the table's end.")],
    rate: a.Rate,
    table: a.Table,
    timing: a.DeathTiming = Timing.END,
    frequency: a.Frequency = 1,
    growth: a.GrowthFromIssue = ZERO,
) -> Figure:
    """Value of 1 paid on death within n years, by default at the end of the year of death.

    A¹ₓ:n.
    """
    return insurance(scheduled(age, rate, table, n, ZERO, timing, frequency, growth, on_move=True))


@declare('40, 25, 5%, "example"')
def pure_endowment(
    age: a.Age,
    n: a.Maturity,
    rate: a.Rate,
    table: a.Table,
    elapsed: a.Elapsed = ZERO,
    method: a.DeathMethod = UDD,
) -> Figure:
    """Value of 1 paid after n years if the life is then alive.

    nEₓ.
    """
    return endowment(on_life(age, rate, table, term=n, elapsed=elapsed, method=method))


@declare('45, 20, 4%, "sult", "mid"')
def endowment_insurance(
    age: a.Age,
    n: a.Maturity,
    rate: a.Rate,
    table: a.Table,
    timing: a.DeathTiming = Timing.END,
    frequency: a.Frequency = 1,
    elapsed: a.Elapsed = ZERO,
    method: a.DeathMethod = UDD,
) -> Figure:
    """Value of 1 paid on death within n years, or on survival to their end.

    Aₓ:n, the term insurance plus the pure endowment.
    """
    options = {"timing": timing, "frequency": frequency, "elapsed": elapsed, "method": method}
    contract = on_life(age, rate, table, on_move=True, term=n, **options)
    return insurance(contract) + endowment(contract)
