"""Probabilities and the expectation of life."""

from typing import Annotated

from xl_actuarial.core.basis.interest import NO_INTEREST
from xl_actuarial.core.basis.methods import UDD
from xl_actuarial.core.legs import Figure, Leg, annuity
from xl_actuarial.core.measures import percentiles
from xl_actuarial.core.rows import ZERO, Floats
from xl_actuarial.core.states.statuses import JOINT
from xl_actuarial.core.timing import Timing
from xl_actuarial.functions.catalogue.contracts import lives_of, on_life, on_lives
from xl_actuarial.functions.declaration import declare
from xl_actuarial.functions.inputs import arguments as a
from xl_actuarial.functions.inputs.cell_values import MissingError
from xl_actuarial.functions.inputs.kinds import Choice

Years = Annotated[Floats, a.years("Years. May be fractional.")]


@declare('40, 25, "example"')
def survival_prob(age: a.Age, n: Years, table: a.Table, method: a.DeathMethod = UDD) -> Figure:
    """Probability of surviving n years.

    npₓ.
    """
    contract = on_life(age, NO_INTEREST, table, term=n, method=method).at_maturity()
    return Leg("surviving", "Chance of surviving", contract)


@declare('40, 10, "example", 15')
def death_prob(
    age: a.Age,
    n: Years,
    table: a.Table,
    deferral: Annotated[Floats, a.years("Years to survive first. Default 0.")] = ZERO,
    method: a.DeathMethod = UDD,
) -> Figure:
    """Probability of dying within the n years that follow the deferral.

    deferral|nqₓ.
    """
    options = {"term": n, "deferral": deferral, "timing": Timing.MATURITY, "method": method}
    return Leg("dying", "Chance of dying", on_life(age, NO_INTEREST, table, on_move=True, **options))


@declare('65, "example"')
def life_expectancy(
    age: a.Age,
    table: a.Table,
    kind: Annotated[
        str, Choice('"curtate" (default) counts whole years; "complete" all time.', ("curtate", "complete"))
    ] = "curtate",
) -> Figure:
    """Expected years of life remaining.

    eₓ, or e̊ₓ with deaths spread evenly over each year of age.
    """
    timing = Timing.IMMEDIATE if kind == "curtate" else Timing.CONTINUOUS
    return annuity(on_life(age, NO_INTEREST, table, timing=timing))


@declare('65, 90%, "sult", 62, "sult", "last"')
def lifetime_percentile(
    age: a.Age,
    chance: Annotated[Floats, a.chance("The chance of having died by then, such as 50% for the median.")],
    table: a.Table,
    age2: a.OptionalAge2 = None,
    table2: a.OptionalTable2 = None,
    status: a.AllOrAny = JOINT,
) -> Floats:
    """The years within which a life, or the first or the last of two, dies with this chance.

    Deaths are spread evenly over each year of age.
    """
    if age2 is None and (table2 is not None or status is not JOINT):
        given = "table2" if table2 is not None else f'status "{status.word}"'
        raise MissingError(f"{given} is given but age2 is blank: pass the second life's age, or neither")
    lives = lives_of((age, table), (age2, table2))
    return percentiles.lifetime(on_lives(lives, NO_INTEREST, status=status), chance)
