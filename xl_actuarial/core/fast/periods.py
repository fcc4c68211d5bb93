"""Which of a contract's periods are still to come, numbered from the end of the deferral."""

from typing import NamedTuple

import numpy as np

from xl_actuarial.core.contract import Contract
from xl_actuarial.core.fast.admission import ROUNDING
from xl_actuarial.core.fast.curve_columns import HORIZON
from xl_actuarial.core.rows import INSTANT, ZERO, Floats, Mask, fixed, has_any
from xl_actuarial.core.timing import CONTINUOUS, DUE


class Periods(NamedTuple):
    """Whole periods from `first` up to `stop` are certain until `risked`. The odd ones are valued singly."""

    first: Floats
    risked: Floats
    stop: Floats
    odd: list[tuple[Mask, Floats]]  # the rows that have such a period, and its number


def first_to_come(contract: Contract) -> tuple[Floats, Floats]:
    """How many periods have gone by, and the number of the first that is still to come in full."""
    gone, timing, frequency = contract.elapsed, contract.timing, contract.frequency
    if contract.deferral is not ZERO:
        gone = np.maximum(gone - contract.deferral, 0)
    if timing is CONTINUOUS:
        return gone, gone
    gone = gone * fixed(frequency)
    if contract.on_move:
        return gone + fixed(ROUNDING * frequency), np.ceil(gone - fixed(ROUNDING * frequency))
    if timing is DUE:
        return gone, np.floor(gone + fixed(1 - INSTANT * frequency))
    return gone, np.floor(gone + fixed(INSTANT * frequency))


def periods_to_come(contract: Contract) -> Periods:
    """By the same rules as `flows`."""
    timing = contract.timing
    years = np.minimum(contract.term, HORIZON)
    first, stop, odd = ZERO, years, []
    if timing is not CONTINUOUS:
        periods = contract.periods(years)
        stop = np.floor(periods)
        odd.append((stop < periods, stop))  # a short last period
    if has_any(contract.elapsed) or contract.began_before_issue:
        gone, first = first_to_come(contract)
        if contract.on_move and timing is not CONTINUOUS:
            odd.append(((gone < first) & (first <= stop), np.maximum(first - 1, 0)))  # one begun
        first = np.minimum(first, stop)
    if not has_any(contract.guarantee):
        return Periods(first, first, stop, odd)
    guaranteed = contract.guarantee
    if timing is not CONTINUOUS:
        guaranteed = np.ceil(contract.periods(guaranteed))
    return Periods(first, np.minimum(np.maximum(first, guaranteed), stop), stop, odd)
