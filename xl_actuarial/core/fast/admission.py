"""What a fast path takes. It admits only what it lists, so a new feature goes on to the plain sum."""

from collections.abc import Collection
from dataclasses import fields
from operator import attrgetter, is_

from xl_actuarial.core.basis.methods import UDD, WOOLHOUSE
from xl_actuarial.core.contract import BLANK, Contract
from xl_actuarial.core.rows import ZERO, has_any
from xl_actuarial.core.states.statuses import Status
from xl_actuarial.core.timing import Timing

# A fast path subtracts tail sums. A value below this share of them has lost too many digits, so the path
# gives NaN, and the row goes on to the next way.
LEAST_SHARE_OF_TAILS = 1e-4
# Years that differ by rounding alone. Unlike INSTANT, it is too short for deaths to matter.
ROUNDING = 1e-13

# All that the fast paths take account of, or that their `applies` looks at. The rest must be at its default.
_KNOWN_FIELDS = {"lives", "interest", "on_move", "timing", "frequency", "method", "status", "fraction"}
_KNOWN_FIELDS |= {"term", "deferral", "growth", "increase", "guarantee", "elapsed", "deferral_deaths"}
_KNOWN_TIMINGS = (Timing.DUE, Timing.IMMEDIATE, Timing.END, Timing.MID, Timing.CONTINUOUS)
_others = attrgetter(*(each.name for each in fields(Contract) if each.name not in _KNOWN_FIELDS))
_DEFAULTS = _others(BLANK)


def is_known(contract: Contract, most_lives: int, statuses: Collection[Status]) -> bool:
    return (
        type(contract) is Contract
        and 0 < len(contract.lives) <= most_lives
        and contract.status in statuses
        and (contract.method is UDD or (contract.method is WOOLHOUSE and not contract.on_move))
        and (contract.guarantee is ZERO or not contract.on_move)
        and contract.timing in _KNOWN_TIMINGS
        and not (contract.interest.from_now and has_any(contract.elapsed))
        and all(map(is_, _others(contract), _DEFAULTS))
    )
