"""Expected present values."""

import math
from collections.abc import Sequence
from typing import Protocol

import numpy as np

from xl_actuarial.core.amounts import require_amounts
from xl_actuarial.core.contract import Contract
from xl_actuarial.core.fast import commutation, from_issue, piecewise
from xl_actuarial.core.flows import flows
from xl_actuarial.core.rows import ZERO, Floats, Mask, has_all, has_any, total
from xl_actuarial.core.summation import in_blocks
from xl_actuarial.core.timing import MATURITY


class FastPath(Protocol):
    def applies(self, contract: Contract) -> Mask: ...
    def present_value(self, contract: Contract) -> Floats: ...


_FAST_PATHS: tuple[FastPath, ...] = (commutation, piecewise, from_issue)


def present_value(contract: Contract) -> Floats:
    """Each row takes the first way that admits it and keeps its digits."""
    require_payable(contract)
    if contract.timing is MATURITY:  # one line a row is quicker than any way round it
        return total(flows(contract).present_value)
    return _by_first_of(_FAST_PATHS, contract)


def require_payable(contract: Contract) -> None:
    """Refuse the rows that lack a rate or an amount."""
    contract.states.require_cover(contract, None)
    if contract.amounts or contract.increase is not ZERO:
        require_amounts(contract)


def _by_first_of(paths: Sequence[FastPath], contract: Contract) -> Floats:
    if not paths:
        return plain_sum(contract)
    admitted = paths[0].applies(contract)
    if has_all(admitted):
        values = paths[0].present_value(contract)
    elif has_any(admitted):
        values = np.full(len(admitted), np.nan)
        values[admitted] = paths[0].present_value(contract.take(admitted))
    else:
        return _by_first_of(paths[1:], contract)
    if values.size == 1 and math.isfinite(values.item()):
        return values
    is_found = np.isfinite(values)
    if has_all(is_found):
        return values
    if not has_any(is_found):
        return _by_first_of(paths[1:], contract)
    values[~is_found] = _by_first_of(paths[1:], contract.take(~is_found))
    return values


def plain_sum(contract: Contract) -> Floats:
    """Payment by payment: the definition of the value."""
    return in_blocks(lambda block: total(flows(block).present_value), contract)
