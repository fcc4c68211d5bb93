"""Sickness, disability and care: lives that move among several states."""

from typing import Annotated, Any

import numpy as np

from xl_actuarial.common.errors import NUM, ActuarialError
from xl_actuarial.common.words import bare
from xl_actuarial.core import legs
from xl_actuarial.core.basis.interest import NO_INTEREST, Interest
from xl_actuarial.core.basis.schedules import Schedule, move_in, moves
from xl_actuarial.core.basis.transitions import Transitions
from xl_actuarial.core.contract import Contract
from xl_actuarial.core.legs import Figure
from xl_actuarial.core.rows import ZERO, Floats, Mask, snap
from xl_actuarial.core.states.chain import Chain
from xl_actuarial.core.timing import Timing
from xl_actuarial.functions.catalogue.contracts import whole
from xl_actuarial.functions.declaration import declare
from xl_actuarial.functions.inputs import arguments as a
from xl_actuarial.functions.inputs import kinds, schedules
from xl_actuarial.functions.inputs.cell_values import quoted

_GREATEST_FORCE = 1e9
_ROUNDING = 1e-12  # 0.7 + 0.2 + 0.1 may not be quite 1

Age = Annotated[Floats, a.age('Exact age now. Whole, if given is "chance".')]
Years = Annotated[
    Floats,
    kinds.Term(
        'Years from now. Whole, if given is "chance".',
        f"0 to {a.LONGEST_CERTAIN} years",
        high=a.LONGEST_CERTAIN,
        for_life=float(a.LONGEST_CERTAIN),
    ),
]
Moves = Annotated[
    Schedule,
    schedules.Transitions(
        '"sickness_death", a file, or a block headed age, then moves such as healthy to sick.'
    ),
]
Given = Annotated[
    str,
    kinds.Choice(
        'What the numbers are: a "force" through each year of age, or the "chance" of a move in one year.',
        ("force", "chance"),
        {
            **dict.fromkeys(("forces", "intensity", "intensities"), "force"),
            **dict.fromkeys(("chances", "probability", "probabilities"), "chance"),
        },
    ),
]
Start = Annotated[str, kinds.Text("The state that the life is in now.")]


@declare('50, 15, "sickness_death", "force", "healthy", "sick"')
def state_prob(
    age: Age,
    n: Years,
    transitions: Moves,
    given: Given,
    start: Start,
    state: Annotated[str, kinds.Text("The state after n years.")],
) -> Figure:
    """Probability that a life now in one state is in another, or the same, after n years.

    ₙpₓⁱʲ. The life may leave the state and come back.
    """
    return legs.endowment(_on_chain(age, n, NO_INTEREST, transitions, given, start, state))


@declare('50, 15, 5%, "sickness_death", "force", "healthy", "sick", "monthly"')
def state_annuity(
    age: Age,
    n: Years,
    rate: a.Rate,
    transitions: Moves,
    given: Given,
    start: Start,
    state: Annotated[str, kinds.Text("The state in which it is paid.")],
    timing: a.AnnuityTiming = Timing.IMMEDIATE,
    frequency: a.Frequency = 1,
    growth: a.GrowthFromIssue = ZERO,
) -> Figure:
    """Value of 1 a year while in a state, within n years, such as a disability income or its premiums.

    aₓ:nⁱʲ. Each payment is made if the life is in the state on its date.
    """
    options = {"timing": timing, "frequency": frequency, "growth": growth}
    return legs.annuity(_on_chain(age, n, rate, transitions, given, start, state, **options))


@declare('50, 15, 5%, "sickness_death", "force", "healthy", "sick to dead"')
def state_insurance(
    age: Age,
    n: Years,
    rate: a.Rate,
    transitions: Moves,
    given: Given,
    start: Start,
    state: Annotated[str, kinds.Text('The state whose entry is paid, or one move, such as "sick to dead".')],
    timing: a.DeathTiming = Timing.END,
    growth: a.GrowthFromIssue = ZERO,
) -> Figure:
    """Value of 1 paid on each move into a state within n years.

    Aₓ:nⁱʲ. A life that falls sick twice is paid twice. Years are counted from now.
    """
    options = {"on_move": True, "timing": timing, "growth": growth}
    return legs.insurance(_on_chain(age, n, rate, transitions, given, start, state, **options))


def _on_chain(
    age: Floats,
    n: Floats,
    rate: Interest,
    schedule: Schedule,
    given: str,
    start: str,
    state: str,
    **options: Any,
) -> Contract:
    states, age, n = _States(schedule), snap(age), snap(n)
    first = states.number(start, "start")
    paid, counted = np.zeros(len(states.names), bool), np.zeros((len(states.names),) * 2, bool)
    if options.get("on_move"):
        counted = states.moves_into(state)
    else:
        paid[states.number(state, "state")] = True
    rates = states.rates(are_forces=given == "force")
    absent = np.isnan(rates.sum(axis=(1, 2)))

    def lacks(age: int) -> str:
        return next(c for c in schedule.columns if np.isnan(c.at(age, 0))).lacks(age, 0)

    transitions = Transitions(np.where(absent[:, None, None], 0, rates), given == "force", counted)
    contract = Contract((), rate, Chain(transitions, age, first, paid, absent, lacks), term=n, **options)
    if given == "chance":
        _require_yearly(contract, age)
    return contract


def _require_yearly(contract: Contract, age: Floats) -> None:
    why = 'given "chance" says nothing of what happens within a year'
    if contract.timing is Timing.CONTINUOUS:
        raise ActuarialError(f'timing "continuous" needs forces, since {why}: pass another timing')
    if contract.frequency != 1:
        raise ActuarialError(f"frequency {contract.frequency} needs forces, since {why}: pass 1")
    for years, name in ((age, "age"), (contract.term, "n")):
        whole(years, name, f", and {why}: pass whole years")


class _States:
    """Those that a schedule's headers name, numbered in order."""

    def __init__(self, schedule: Schedule) -> None:
        self.schedule, written = schedule, moves(schedule)
        self.names = {bare(name): name for move in written for name in move}
        self.moves = [
            (self.number(left, "state"), self.number(reached, "state")) for left, reached in written
        ]

    def number(self, state: str, argument: str) -> int:
        if bare(state) not in self.names:
            offered = " or ".join(", ".join(self.names.values()).rsplit(", ", 1))
            raise ActuarialError(f"{argument} {quoted(state)} is in no header of transitions: pass {offered}")
        return list(self.names).index(bare(state))

    def moves_into(self, state: str) -> Mask:
        counted = np.zeros((len(self.names),) * 2, bool)
        if bare(state) in self.names or (move := move_in(state)) is None:
            counted[:, self.number(state, "state")] = True
        elif (pair := (self.number(move[0], "state"), self.number(move[1], "state"))) in self.moves:
            counted[pair] = True
        else:
            offered = ", ".join(column.name for column in self.schedule.columns)
            raise ActuarialError(f"state {quoted(state)} is not a move in transitions: pass one of {offered}")
        return counted

    def rates(self, are_forces: bool) -> Floats:
        """By [age, from, to], and NaN where absent. The last age stands for all later ones."""
        columns = self.schedule.columns
        ages = np.arange(max(len(column.values) for column in columns))
        rates = np.zeros((len(ages), len(self.names), len(self.names)))
        for column, (left, reached) in zip(columns, self.moves, strict=True):
            rates[:, left, reached] = column.at(ages, 0)
        totals = np.nansum(rates, axis=2)
        for age, left in np.argwhere(totals > (_GREATEST_FORCE if are_forces else 1 + _ROUNDING))[:1]:
            cells = "; ".join(
                c.cell(age) for c, move in zip(columns, self.moves, strict=True) if move[0] == left
            )
            remedy = (
                f"forces may total at most {_GREATEST_FORCE:,.0f}"
                if are_forces
                else 'chances may total at most 1, so correct them, or pass "force" if they are forces'
            )
            raise ActuarialError(
                f"transitions from {[*self.names.values()][left]} at age {age} total "
                f"{quoted(float(totals[age, left]))} ({cells}): {remedy}",
                NUM,
            )
        return rates
