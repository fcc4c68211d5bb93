"""The arguments that functions share: each one's type in a function's body, its kind and its help."""

import math
from typing import Annotated

from xl_actuarial.core.basis.interest import Interest
from xl_actuarial.core.basis.methods import BALDUCCI, CONSTANT_FORCE, UDD, WOOLHOUSE, Method
from xl_actuarial.core.basis.schedules import Schedule
from xl_actuarial.core.basis.table import MortalityTable
from xl_actuarial.core.rows import Floats
from xl_actuarial.core.states.statuses import JOINT, LAST, Status
from xl_actuarial.core.timing import Timing
from xl_actuarial.functions.inputs import kinds, schedules
from xl_actuarial.functions.inputs.kinds import Choice, Number, Percentage, named
from xl_actuarial.functions.inputs.points import Rate as RateKind

LONGEST_CERTAIN = 1000
ABOVE_ZERO = math.ulp(0)


def years(help: str) -> Number:
    return Number(help, "0 or more years", low=0, years=True)


def certain_years(help: str) -> Number:
    return Number(help, f"0 to {LONGEST_CERTAIN} years", low=0, high=LONGEST_CERTAIN)


def required_term(help: str) -> Number:
    """Where it may not be blank, "life" is a term that outlasts every table."""
    return kinds.Term(help, for_life=float(LONGEST_CERTAIN))


def age(help: str, blank_allowed: bool = False) -> Number:
    return kinds.Age(help, blank_allowed=blank_allowed)


def money(help: str) -> Number:
    return Number(help, "an amount of 0 or more", low=0)


def share(help: str) -> Number:
    return Percentage(help, "a share from 0 to 1", low=0, high=1)


def chance(help: str) -> Number:
    return Percentage(help, "a chance above 0 and below 1", low=ABOVE_ZERO)


def yes_or_no(help: str) -> Choice:
    return Choice(help, ("yes", "no"), {1: "yes", 0: "no"})


_METHODS = (UDD, CONSTANT_FORCE, BALDUCCI)

Age = Annotated[Floats, age("Exact age at issue. May be fractional, and is never rounded.")]
Rate = Annotated[Interest, RateKind("Effective annual interest rate, such as 5%, or a YIELD_CURVE.")]
Table = Annotated[
    MortalityTable,
    kinds.TableKind(
        'A name such as "sult" or "soa:2585", a file, or a block of ages and rates. See LIST_TABLES.'
    ),
]
Term = Annotated[Floats | None, kinds.Term("Years from the end of the deferral. Default: for life.")]
Deferral = Annotated[Floats, years("Years until the first period begins. Default 0.")]
Elapsed = Annotated[
    Floats, years("Value this many years after issue, all lives being alive then. Default 0.")
]
Maturity = Annotated[Floats, years("Years from issue to maturity.")]
AnnuityTiming = Annotated[
    Timing,
    named(
        '"immediate" (default; also "arrears" or 0), "due" (also "advance" or 1) or "continuous".',
        *(Timing.IMMEDIATE, Timing.DUE, Timing.CONTINUOUS),
        aliases={0: "immediate", "end": "immediate", 1: "due"},
    ),
]
PeriodicTiming = Annotated[
    Timing,
    named(
        '"immediate" (default; also "arrears" or 0) or "due" (also "advance" or 1).',
        *(Timing.IMMEDIATE, Timing.DUE),
        aliases={0: "immediate", "end": "immediate", 1: "due"},
    ),
]
DeathTiming = Annotated[
    Timing,
    named(
        'Paid at the "end" (default) or "mid" point of the period of death, or at its moment: "continuous".',
        *(Timing.END, Timing.MID, Timing.CONTINUOUS),
    ),
]
Frequency = Annotated[
    int,
    Choice(
        "Periods a year: 1 (default), 2, 3, 4, 6, 12, 13, 24, 26, 52 or 365.",
        (1, 2, 3, 4, 6, 12, 13, 24, 26, 52, 365),
    ),
]
Growth = Annotated[
    Floats, Percentage("Compound yearly growth of the amount, from the end of the deferral. Default 0.")
]
GrowthFromIssue = Annotated[
    Floats, Percentage("Compound yearly growth of the amount, from the second year. Default 0.")
]
Increase = Annotated[
    Floats, Number("Added to the yearly amount each year, from the end of the deferral. Default 0.")
]
Amounts = Annotated[
    Schedule | None,
    schedules.Amounts('A multiplier for each year: a block or file headed "year" or "age", and one column.'),
]
Guarantee = Annotated[
    Floats, certain_years("First years that are paid alive or not, once the deferral is survived. Default 0.")
]
DeferralDeaths = Annotated[
    str,
    yes_or_no(
        '"yes" (default), or "no": every life reaches the end of the deferral, which is discounted at '
        "interest alone. Also TRUE or FALSE."
    ),
]
OptionalAge2 = Annotated[Floats | None, age("Exact age of a second life. Needs table2.")]
OptionalTable2 = Annotated[MortalityTable | None, kinds.TableKind("The second life's table.")]
AllOrAny = Annotated[
    Status, named('"joint" (default): while all live. "last": while any lives.', JOINT, LAST)
]
DeathMethod = Annotated[
    Method, named('Within a year of age: "udd" (default), "constant_force" or "balducci".', *_METHODS)
]
AnnuityMethod = Annotated[
    Method,
    named(
        'Within a year of age: "udd" (default), "constant_force", "balducci" or "woolhouse".',
        *_METHODS,
        WOOLHOUSE,
    ),
]
