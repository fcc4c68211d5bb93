"""Lapses, retirement and other ways to leave besides death."""

from typing import Annotated, Any

import numpy as np

from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.core import decrements
from xl_actuarial.core.basis.exits import DEATH, Exits
from xl_actuarial.core.basis.interest import Interest
from xl_actuarial.core.basis.methods import CONSTANT_FORCE, UDD, Method
from xl_actuarial.core.basis.survival import Life
from xl_actuarial.core.basis.table import MortalityTable
from xl_actuarial.core.rows import FOR_LIFE, ONE, ZERO, Floats, Mask, constant, require, shown, snap
from xl_actuarial.core.states.service_table import ServiceTable
from xl_actuarial.core.timing import Timing
from xl_actuarial.functions.catalogue.contracts import NO_INTEREST
from xl_actuarial.functions.declaration import Block, declare
from xl_actuarial.functions.inputs import arguments as a
from xl_actuarial.functions.inputs import kinds
from xl_actuarial.functions.inputs.cell_values import quoted
from xl_actuarial.functions.inputs.exits import ExitRates
from xl_actuarial.functions.inputs.points import Points
from xl_actuarial.functions.inputs.spellings import bare

ANY = "any"
_EVERYDAY_CAUSES = {"deaths": DEATH.name, "all": ANY, "total": ANY}

WholeAge = Annotated[Floats, a.age("Whole age at issue.")]
WholeTerm = Annotated[Floats | None, kinds.Term("Whole years from issue. Default: for life.")]
WholeElapsed = Annotated[
    Floats, a.years("Value this many whole years after issue, being in force then. Default 0.")
]
Leaving = Annotated[
    Exits,
    ExitRates('A yearly rate, a table such as "soa:750", or a block headed age or year and then each cause.'),
]
Cause = Annotated[str, kinds.Text('"death", "any", or a header in exits. A cause with no header is "exit".')]
Spreading = Annotated[
    Method,
    kinds.named(
        'How each cause is spread over a year: "udd" (default) or "constant_force".', UDD, CONSTANT_FORCE
    ),
]


def _whole(years: Floats, name: str) -> Floats:
    whole = snap(years)
    require(
        whole == np.floor(whole),
        lambda row: f"{name} {shown(years, row)} is not whole, as it must be with exits: pass whole years",
    )
    return whole


def _in_service(
    age: Floats,
    rate: Interest,
    table: MortalityTable,
    exits: Exits,
    term: Floats | None,
    method: Method,
    elapsed: Floats = ZERO,
    **options: Any,
) -> decrements.InService:
    life = Life.aged(_whole(age, "age"), table)
    options["term"] = FOR_LIFE if term is None else _whole(term, "term")
    options["elapsed"] = _whole(elapsed, "elapsed")
    service = ServiceTable(life, exits, method)
    return decrements.InService((life,), rate, service=service, method=method, **options)


def _columns_of(cause: str, exits: Exits) -> Mask:
    """Among death and the columns of `exits`."""
    columns = (DEATH, *exits.columns)
    names = [bare(column.name) for column in columns]
    wanted = bare(cause) if bare(cause) in names else _EVERYDAY_CAUSES.get(bare(cause), bare(cause))
    if wanted != ANY and wanted not in names:
        offered = ", ".join(columns[names.index(name)].name for name in dict.fromkeys(names))
        raise ActuarialError(f"cause {quoted(cause)} is not among the ways to leave: pass {offered} or {ANY}")
    return np.array([wanted in (name, ANY) for name in names])


def _yearly_amounts(amounts: Floats | None, term: Floats | None) -> tuple[Floats, Floats | None]:
    """Without the blanks that end a generous range; and the term, which they may set."""
    if amounts is None or np.isnan(amounts).all():
        return ONE, term
    given = np.flatnonzero(~np.isnan(amounts))
    years = int(given[-1]) + 1
    if len(given) < years:
        year = np.isnan(amounts).argmax() + 1
        raise ActuarialError(f"amounts is blank for year {year}: write 0 where nothing is paid")
    term = constant(years) if term is None else term
    require(
        snap(term) <= years,
        lambda row: (
            f"term {shown(term, row)} is longer than amounts, which ends at year {years}: pass an amount for "
            "each year, or for a level amount leave amounts blank and multiply the result"
        ),
    )
    return amounts[:years], term


@declare('40, 10, "sult", {"year","lapse";1,0.12;2,0.06}, "lapse"')
def decrement_prob(
    age: WholeAge,
    n: Annotated[Floats, a.required_term("Whole years.")],
    table: a.Table,
    exits: Leaving,
    cause: Cause,
    method: Spreading = UDD,
) -> Floats:
    """Probability of leaving by a cause within n years, when deaths and other exits compete.

    nqₓ for that cause. It counts the exits at the end of year n, and not those at the start of the next.
    """
    causes = _columns_of(cause, exits)
    contract = _in_service(age, NO_INTEREST, table, exits, _whole(n, "n"), method)
    return decrements.chance_of_leaving(contract, causes)


@declare('40, 5%, "sult", 6%, 20, "due"')
def decrement_annuity(
    age: WholeAge,
    rate: a.Rate,
    table: a.Table,
    exits: Leaving,
    term: WholeTerm = None,
    timing: a.AnnuityTiming = Timing.IMMEDIATE,
    frequency: a.Frequency = 1,
    growth: a.GrowthFromIssue = ZERO,
    method: Spreading = UDD,
    elapsed: WholeElapsed = ZERO,
) -> Floats:
    """Value of 1 a year while in force: until death, a lapse or any other exit.

    At an anniversary the order is: an immediate payment, the (end) exits, the moment `elapsed`, the (start)
    exits, a due payment.
    """
    options = {"timing": timing, "frequency": frequency, "growth": growth}
    return decrements.annuity_value(_in_service(age, rate, table, exits, term, method, elapsed, **options))


@declare('40, 5%, "sult", 6%, "death", 20')
def decrement_insurance(
    age: WholeAge,
    rate: a.Rate,
    table: a.Table,
    exits: Leaving,
    cause: Cause,
    term: Annotated[
        Floats | None, kinds.Term("Whole years from issue. Default: the length of amounts, or else for life.")
    ] = None,
    timing: Annotated[
        Timing, kinds.named('Paid at the "end" (default) or "mid" point of the year.', Timing.END, Timing.MID)
    ] = Timing.END,
    growth: a.GrowthFromIssue = ZERO,
    method: Spreading = UDD,
    amounts: Annotated[
        Floats | None, Points("One amount for each year from issue, in place of 1.", kinds.Number(""))
    ] = None,
    elapsed: WholeElapsed = ZERO,
) -> Floats:
    """Value of 1 paid on leaving by a cause, such as a death benefit or a surrender value.

    An exit at a year's (start) or (end) is paid at once, whatever the timing. `growth` multiplies `amounts`.
    """
    causes = _columns_of(cause, exits)
    amounts, term = _yearly_amounts(amounts, term)
    contract = _in_service(age, rate, table, exits, term, method, elapsed, timing=timing, growth=growth)
    return decrements.insurance_value(contract, causes, amounts)


@declare('62, "sult", {"age","leave","retire (start)";62,0.02,0;63,0.01,0.2;64,0,1}')
def decrement_table(
    age: WholeAge, table: a.Table, exits: Leaving, term: WholeTerm = None, method: Spreading = UDD
) -> Block:
    """For each year, the chance of being in force at its start and of leaving in it by each cause.

    All chances are seen from now. The rows stop when nobody is left.
    """
    contract = _in_service(age, NO_INTEREST, table, exits, term, method)
    headers, columns = zip(*decrements.by_year(contract), strict=True)
    return [list(headers), *np.column_stack(columns).tolist()]
