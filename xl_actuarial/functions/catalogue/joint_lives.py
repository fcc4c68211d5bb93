"""Annuities, insurances and endowments on two or three independent lives."""

from typing import Annotated

from xl_actuarial.common.errors import VALUE, ActuarialError
from xl_actuarial.core.basis.methods import UDD
from xl_actuarial.core.basis.table import MortalityTable
from xl_actuarial.core.legs import Figure, annuity, endowment, insurance
from xl_actuarial.core.rows import ZERO, Floats, require, shown
from xl_actuarial.core.states.statuses import (
    AFTER,
    BEFORE,
    JOINT,
    LAST,
    REDUCING,
    REVERSIONARY,
    SURVIVOR,
    Status,
)
from xl_actuarial.core.timing import Timing
from xl_actuarial.functions.catalogue.contracts import lives_of, on_lives
from xl_actuarial.functions.declaration import declare
from xl_actuarial.functions.inputs import arguments as a
from xl_actuarial.functions.inputs import kinds
from xl_actuarial.functions.inputs.cell_values import MissingError

_TWO_LIFE_STATUSES = (REVERSIONARY, SURVIVOR)

Age2 = Annotated[Floats, a.age("Exact age of the second life at issue.")]
Table2 = Annotated[MortalityTable, kinds.TableKind("The second life's table.")]
Age3 = Annotated[Floats | None, a.age("Exact age of a third life at issue. Needs table3.")]
Table3 = Annotated[MortalityTable | None, kinds.TableKind("The third life's table.")]
SpouseAge = Annotated[
    Floats | None,
    a.age('Exact age of the second life. Under "reversionary" and "survivor", blank means none.', True),
]
SpouseTable = Annotated[
    MortalityTable | None, kinds.TableKind("The second life's table.", blank_allowed=True)
]
InsuranceStatus = Annotated[
    Status,
    kinds.named(
        'Paid on the first death ("joint", the default) or the "last". On two lives, also on the death of '
        'the life aged age, if it comes "before" or "after" the other\'s.',
        *(JOINT, LAST, BEFORE, AFTER),
    ),
]
AnnuityStatus = Annotated[
    Status,
    kinds.named(
        '"joint" (default): while all live. "last": while any lives. "reversionary": to the second after '
        'the first has died. "survivor": 1 to the first, then fraction to the second.',
        *(JOINT, LAST, *_TWO_LIFE_STATUSES),
    ),
]
Fraction = Annotated[
    Floats | None,
    a.share(
        'The share, 0 to 1, for the second life or, under "last", for whichever is left. "survivor" needs '
        'it; for "reversionary" and "last" the default is 1.'
    ),
]


def _require_two_lives(age3: Floats | None, reason: str) -> None:
    if age3 is not None:
        raise ActuarialError(f"age3 is given, but {reason} is for two lives: leave it blank")


@declare('60, 57.5, 4%, "sult", "sult", "survivor", 0.5, "deferral=5", "due", "monthly"')
def joint_annuity(
    age: a.Age,
    age2: SpouseAge,
    rate: a.Rate,
    table: a.Table,
    table2: SpouseTable,
    status: AnnuityStatus = JOINT,
    fraction: Fraction = None,
    term: a.Term = None,
    deferral: a.Deferral = ZERO,
    timing: a.AnnuityTiming = Timing.IMMEDIATE,
    frequency: a.Frequency = 1,
    growth: a.Growth = ZERO,
    elapsed: a.Elapsed = ZERO,
    method: a.AnnuityMethod = UDD,
    increase: a.Increase = ZERO,
    guarantee: a.Guarantee = ZERO,
    age3: Age3 = None,
    table3: Table3 = None,
    deferral_deaths: a.DeferralDeaths = "yes",
    amounts: a.Amounts = None,
) -> Figure:
    """Value of 1 a year on two or three independent lives: joint, last survivor, reversionary, or joint
    and survivor.

    Under `survivor` the first life must reach the end of the deferral for anything to be paid. A
    guarantee pays the full 1, whatever the `fraction`. `reversionary` takes no guarantee.
    """
    if status in _TWO_LIFE_STATUSES:
        _require_two_lives(age3, f'status "{status.word}"')
    elif age2 is None:
        raise MissingError(f'age2 is blank, but status "{status.word}" needs it: pass the second life\'s age')
    if status is JOINT and fraction is not None:
        raise ActuarialError(
            'fraction has no meaning under status "joint": leave it blank, or pass "survivor", '
            '"reversionary" or "last"'
        )
    if status is LAST and fraction is not None:
        _require_two_lives(age3, "fraction")
        status = REDUCING
    elif status is SURVIVOR and fraction is None:
        raise MissingError('fraction is blank, but status "survivor" needs it: pass a share such as 0.5')
    elif status is REVERSIONARY:
        require(
            guarantee == 0,
            lambda row: f"guarantee {shown(guarantee, row)} cannot apply to a reversion: leave it blank",
            VALUE,
        )
    deaths = deferral_deaths == "yes"
    lives = lives_of((age, table), (age2, table2), (age3, table3), deferral_deaths=deaths)
    schedule = {"term": term, "deferral": deferral, "timing": timing, "frequency": frequency}
    shares = {"fraction": fraction, "growth": growth, "increase": increase, "guarantee": guarantee}
    survival = {"status": status, "elapsed": elapsed, "method": method, "deferral_deaths": deaths}
    return annuity(on_lives(lives, rate, amounts=amounts, **survival, **schedule, **shares))


@declare('60, 57, 4%, "sult", "sult", "last"')
def joint_insurance(
    age: a.Age,
    age2: Age2,
    rate: a.Rate,
    table: a.Table,
    table2: Table2,
    status: InsuranceStatus = JOINT,
    term: a.Term = None,
    deferral: a.Deferral = ZERO,
    timing: a.DeathTiming = Timing.END,
    frequency: a.Frequency = 1,
    growth: a.Growth = ZERO,
    elapsed: a.Elapsed = ZERO,
    method: a.DeathMethod = UDD,
    increase: a.Increase = ZERO,
    age3: Age3 = None,
    table3: Table3 = None,
    amounts: a.Amounts = None,
) -> Figure:
    """Value of 1 paid on the first ("joint") or the "last" death of two or three independent lives, or on one
    life's death "before" or "after" another's.

    Deaths at the same instant count half. At a rate of 0, `before` and `after` are the chances of that order.
    """
    if status in (BEFORE, AFTER):
        _require_two_lives(age3, f'status "{status.word}"')
    lives = lives_of((age, table), (age2, table2), (age3, table3))
    schedule = {"term": term, "deferral": deferral, "timing": timing, "frequency": frequency}
    options = {"growth": growth, "increase": increase, "elapsed": elapsed, "method": method}
    return insurance(
        on_lives(lives, rate, amounts=amounts, on_move=True, status=status, **schedule, **options)
    )


@declare('60, 57, 10, 4%, "sult", "sult", "age3=55", "table3=sult"')
def joint_pure_endowment(
    age: a.Age,
    age2: Age2,
    n: a.Maturity,
    rate: a.Rate,
    table: a.Table,
    table2: Table2,
    status: a.AllOrAny = JOINT,
    age3: Age3 = None,
    table3: Table3 = None,
) -> Figure:
    """Value of 1 paid after n years if all ("joint") or any ("last") of the lives are then alive."""
    lives = lives_of((age, table), (age2, table2), (age3, table3))
    return endowment(on_lives(lives, rate, status=status, term=n))
