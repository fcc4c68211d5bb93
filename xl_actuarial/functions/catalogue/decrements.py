"""Lapses, retirement and other ways to leave besides death."""

from dataclasses import replace
from typing import Annotated, Any

import numpy as np

from xl_actuarial.common.errors import VALUE, ActuarialError
from xl_actuarial.common.words import bare
from xl_actuarial.core.basis.exits import DEATH, Exits
from xl_actuarial.core.basis.interest import NO_INTEREST, Interest
from xl_actuarial.core.basis.methods import CONSTANT_FORCE, UDD, Method
from xl_actuarial.core.basis.schedules import Schedule
from xl_actuarial.core.basis.survival import Life
from xl_actuarial.core.basis.table import MortalityTable
from xl_actuarial.core.contract import Contract
from xl_actuarial.core.legs import Figure, Leg, Operation, annuity
from xl_actuarial.core.measures import tabulation
from xl_actuarial.core.rows import FOR_LIFE, ZERO, Floats, Mask, constant, require, shown, snap
from xl_actuarial.core.states.in_service import InService
from xl_actuarial.core.timing import Timing
from xl_actuarial.functions.catalogue.contracts import on_lives, whole
from xl_actuarial.functions.declaration import Block, declare
from xl_actuarial.functions.inputs import arguments as a
from xl_actuarial.functions.inputs import kinds
from xl_actuarial.functions.inputs.cell_values import quoted
from xl_actuarial.functions.inputs.schedules import Amounts, ExitRates

ANY = "any"
_EVERYDAY_CAUSES = {"deaths": DEATH.name, "all": ANY, "total": ANY}

WholeAge = Annotated[Floats, a.age("Whole age at issue.")]
WholeTerm = Annotated[Floats | None, kinds.Term("Whole years from issue. Default: for life.")]
Elapsed = Annotated[Floats, a.years("Value this many years after issue, being in force then. Default 0.")]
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


def _in_service(
    age: Floats,
    rate: Interest,
    table: MortalityTable,
    exits: Exits,
    term: Floats | None,
    method: Method,
    causes: Mask | None = None,
    **options: Any,
) -> Contract:
    life = Life.aged(whole(age, "age"), table)
    options["term"] = FOR_LIFE if term is None else whole(term, "term")
    states = InService.of(life, exits, method)
    if causes is not None:
        states, options["on_move"] = replace(states, causes=causes), True
    return on_lives((life,), rate, states=states, method=method, **options)


def _columns_of(cause: str, exits: Exits) -> Mask:
    """Among death and the columns of `exits`."""
    wanted = _EVERYDAY_CAUSES.get(bare(cause), bare(cause))
    if wanted in (ANY, DEATH.name):
        return np.array([True, *[wanted == ANY] * len(exits.columns)])
    if not (named := exits.named(cause)).any():
        names: dict[str, str] = {}
        for column in (DEATH, *exits.columns):
            names.setdefault(bare(column.name), column.name)
        offered = ", ".join(names.values())
        raise ActuarialError(f"cause {quoted(cause)} is not among the ways to leave: pass {offered} or {ANY}")
    return np.append(False, named)


def _yearly_amounts(
    amounts: Schedule | Floats | None, term: Floats | None
) -> tuple[Schedule | None, Floats | None]:
    """Without the blanks that end a generous range; and the term, which they may set."""
    if isinstance(amounts, Schedule):
        return amounts, term
    if amounts is None or np.isnan(amounts).all():
        return None, term
    if len(amounts) == 1:
        require(
            (ZERO if term is None else snap(term)) == 1,
            lambda _: (
                f"amounts {amounts[0]:.12g} is one number, which would cover just the first year: for a "
                "level amount leave amounts blank and multiply the result, or pass a term of 1"
            ),
            VALUE,
        )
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
    return Schedule.by_year(amounts[:years]), term


@declare('40, 10, "sult", {"year","lapse";1,0.12;2,0.06}, "lapse"')
def decrement_prob(
    age: WholeAge,
    n: Annotated[Floats, a.required_term("Whole years.")],
    table: a.Table,
    exits: Leaving,
    cause: Cause,
    method: Spreading = UDD,
) -> Figure:
    """Probability of leaving by a cause within n years, when deaths and other exits compete.

    nqₓ for that cause. It counts the exits at the end of year n, and not those at the start of the next.
    """
    causes = _columns_of(cause, exits)
    contract = _in_service(age, NO_INTEREST, table, exits, whole(n, "n"), method, causes, timing=Timing.END)
    return Operation("MIN", Leg("leaving", "Chance of leaving", contract), 1)  # rounding could pass 1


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
    elapsed: Elapsed = ZERO,
    amounts: a.Amounts = None,
) -> Figure:
    """Value of 1 a year while in force: until death, a lapse or any other exit.

    At an anniversary the order is: an immediate payment, the (end) exits, the moment `elapsed`, the (start)
    exits, a due payment.
    """
    options: dict[str, Any] = {"timing": timing, "frequency": frequency, "growth": growth, "amounts": amounts}
    return annuity(_in_service(age, rate, table, exits, term, method, elapsed=elapsed, **options))


@declare('40, 5%, "sult", 6%, "death", 20')
def decrement_insurance(
    age: WholeAge,
    rate: a.Rate,
    table: a.Table,
    exits: Leaving,
    cause: Cause,
    term: Annotated[
        Floats | None,
        kinds.Term("Whole years from issue. Default: the length of a list of amounts, or else for life."),
    ] = None,
    timing: Annotated[
        Timing, kinds.named('Paid at the "end" (default) or "mid" point of the year.', Timing.END, Timing.MID)
    ] = Timing.END,
    growth: a.GrowthFromIssue = ZERO,
    method: Spreading = UDD,
    amounts: Annotated[
        Schedule | Floats | None,
        Amounts(
            'In place of 1: a list of each year\'s amount, or a block headed "year" or "age".',
            plain_list=True,
        ),
    ] = None,
    elapsed: Elapsed = ZERO,
) -> Figure:
    """Value of 1 paid on leaving by a cause, such as a death benefit or a surrender value.

    An exit at a year's (start) or (end) is paid at once, whatever the timing. `growth` multiplies `amounts`.
    """
    causes = _columns_of(cause, exits)
    by_year, term = _yearly_amounts(amounts, term)
    options = {"timing": timing, "growth": growth, "elapsed": elapsed, "amounts": by_year}
    contract = _in_service(age, rate, table, exits, term, method, causes, **options)
    return Leg("insurance", "Benefit on leaving", contract)


@declare('62, "sult", {"age","leave","retire (start)";62,0.02,0;63,0.01,0.2;64,0,1}')
def decrement_table(
    age: WholeAge, table: a.Table, exits: Leaving, term: WholeTerm = None, method: Spreading = UDD
) -> Block:
    """For each year, the chance of being in force at its start and of leaving in it by each cause.

    All chances are seen from now. The rows stop when nobody is left.
    """
    contract = _in_service(age, NO_INTEREST, table, exits, term, method)
    headers, columns = zip(*tabulation.decrements(contract), strict=True)
    return [list(headers), *np.column_stack(columns).tolist()]
