"""Runs a payment-by-payment calculation over many rows, in blocks that fit the processor's cache."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import numpy as np

from xl_actuarial.core.contract import Contract
from xl_actuarial.core.flows import lines_needed
from xl_actuarial.core.rows import Floats, pick

BLOCK_CELLS = 30_000
_payment_limit: ContextVar[float] = ContextVar("payment_limit", default=np.inf)


class TooManyPaymentsError(Exception):
    """Raised only inside `limited_to`."""


@contextmanager
def limited_to(payments: int) -> Iterator[None]:
    """For work done ahead of need: give up at once on a sum of more payments than this."""
    token = _payment_limit.set(payments)
    try:
        yield
    finally:
        _payment_limit.reset(token)


def in_blocks(calculate: Callable[..., Floats], contract: Contract, *others: Floats) -> Floats:
    """`calculate(contract, *others)`, once for each distinct row, with rows of like length together."""
    varying = [values for values in (*contract.arrays(), *others) if len(values) > 1]
    if not varying:
        return calculate(contract, *others)
    lines = np.broadcast_to(lines_needed(contract), varying[0].shape)
    order = np.lexsort([*varying, -lines])
    keys = np.array(varying)[:, order]
    is_new = np.append(True, (keys[:, 1:] != keys[:, :-1]).any(axis=0))
    distinct = order[is_new]
    if lines[distinct].sum() > _payment_limit.get():
        raise TooManyPaymentsError

    values = np.empty(len(distinct))
    done = 0
    while done < len(distinct):
        rows = distinct[done : done + max(int(BLOCK_CELLS / lines[distinct[done]]), 1)]
        values[done : done + len(rows)] = calculate(contract.take(rows), *(pick(x, rows) for x in others))
        done += len(rows)
    result = np.empty(len(order))
    result[order] = values[np.cumsum(is_new) - 1]
    return result
