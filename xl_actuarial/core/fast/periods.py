"""Which of a contract's periods are still to come, numbered from the end of the deferral."""

from typing import NamedTuple

import numpy as np

from xl_actuarial.core.contract import Contract
from xl_actuarial.core.fast.admission import ROUNDING
from xl_actuarial.core.fast.curve_columns import HORIZON
from xl_actuarial.core.rows import INSTANT, ZERO, Floats, Mask, has_any, snap
from xl_actuarial.core.timing import Timing


class Periods(NamedTuple):
    """Whole periods from `first` up to `stop` are certain until `risked`. The odd ones are valued singly."""

    first: Floats
    risked: Floats
    stop: Floats
    odd: list[tuple[Mask, Floats]]  # the rows that have such a period, and its number


def periods_to_come(contract: Contract) -> Periods:
    """By the same rules as `flows`."""
    timing, frequency = contract.timing, contract.frequency
    years = np.minimum(contract.term, HORIZON)
    first, stop, odd = ZERO, years, []
    if timing is not Timing.CONTINUOUS:
        periods = contract.periods(years)
        stop = np.floor(periods)
        odd.append((stop < periods, stop))  # a short last period
    if has_any(contract.elapsed) or contract.began_before_issue:
        gone = np.maximum(contract.elapsed - contract.deferral, -1)
        if timing is Timing.CONTINUOUS:
            first = gone
        elif contract.on_move:
            gone = snap(gone * frequency, ROUNDING * frequency)
            first = np.ceil(gone)
            odd.append(((gone < first) & (gone > 0) & (first <= stop), np.maximum(first - 1, 0)))  # one begun
        elif timing is Timing.DUE:
            first = np.floor((gone - INSTANT) * frequency) + 1
        else:
            first = np.floor((gone + INSTANT) * frequency)
        first = np.minimum(np.maximum(first, 0), stop)
    if not has_any(contract.guarantee):
        return Periods(first, first, stop, odd)
    guaranteed = contract.guarantee
    if timing is not Timing.CONTINUOUS:
        guaranteed = np.ceil(contract.periods(guaranteed))
    return Periods(first, np.minimum(np.maximum(first, guaranteed), stop), stop, odd)
