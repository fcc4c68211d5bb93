"""Expected present values."""

from collections.abc import Sequence
from typing import Protocol

import numpy as np

from xl_actuarial.core.contract import Contract
from xl_actuarial.core.fast import commutation, piecewise
from xl_actuarial.core.flows import flows
from xl_actuarial.core.rows import INSTANT, Floats, Mask, has_all, has_any, total
from xl_actuarial.core.summation import BLOCK_CELLS, in_blocks


class FastPath(Protocol):
    def applies(self, contract: Contract) -> Mask: ...
    def present_value(self, contract: Contract) -> Floats: ...


_FAST_PATHS: tuple[FastPath, ...] = (commutation, piecewise)


def present_value(contract: Contract) -> Floats:
    """Of an annuity or an insurance. Each row takes the first way that admits it and keeps its digits."""
    contract.require_cover()
    return _by_first_of(_FAST_PATHS, contract)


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


def maturity_value(contract: Contract) -> Floats:
    """Of 1 at the end of the term, if the status is still in force."""
    contract.require_cover(horizon=contract.term)
    chance = contract.in_force(contract.term)
    payable = (chance > 0) & (contract.term >= contract.elapsed - INSTANT)
    return np.where(payable, chance * contract.discount(contract.term), 0.0)


def schedule_value(contract: Contract, times: Floats, amounts: Floats) -> Floats:
    """Of each amount at its time: on survival, or on death since the time before."""
    contract.require_cover(horizon=times.max(keepdims=True))
    rows = contract.row_count
    step = max(BLOCK_CELLS // len(times), 1)
    values = np.empty(rows)
    for first in range(0, rows, step):
        block = contract.take(slice(first, first + step))
        chance = block.in_force(times[:, None])
        if contract.on_death:
            chance = -np.diff(chance, axis=0, prepend=1.0)
        worth = np.where(chance == 0, 0.0, amounts[:, None] * chance * block.discount(times[:, None]))
        values[first : first + step] = total(worth)
    return values
