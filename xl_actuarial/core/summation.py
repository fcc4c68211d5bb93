"""Runs a payment-by-payment calculation over many rows, in blocks that fit the processor's cache."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import numpy as np

from xl_actuarial.core.contract import Contract
from xl_actuarial.core.flows import lines_needed
from xl_actuarial.core.rows import ZERO, Floats, pick

BLOCK_CELLS = 30_000
_FEWEST_LINES_TO_SORT = 8  # shorter rows are summed sooner than they are compared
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


class Distinct:
    """The rows of a contract that differ, in it or in `others`, from the longest to the shortest."""

    def __init__(self, contract: Contract, *others: Floats) -> None:
        self._contract = contract
        varying = [values for values in (*contract.arrays(), *others) if len(values) > 1] or [ZERO]
        lines = np.broadcast_to(lines_needed(contract), varying[0].shape)
        self.rows, self.places = np.arange(len(lines)), np.arange(len(lines))  # each row's place among `rows`
        if len(lines) > 1 and lines.max() > _FEWEST_LINES_TO_SORT:
            order = np.lexsort([*varying, -lines])
            keys = np.array(varying)[:, order]
            is_new = np.append(True, (keys[:, 1:] != keys[:, :-1]).any(axis=0))
            self.rows, self.places[order] = order[is_new], np.cumsum(is_new) - 1
            self._lines = lines[self.rows]
        else:
            self._lines = np.broadcast_to(lines.max(), lines.shape)
        if self._lines.sum() > _payment_limit.get():
            raise TooManyPaymentsError

    def blocks(self) -> Iterator[tuple[slice, Contract]]:
        """Some places at a time, and their contract."""
        done = 0
        while done < len(self.rows):
            places = slice(done, min(done + max(int(BLOCK_CELLS / self._lines[done]), 1), len(self.rows)))
            yield places, self._contract.take(self.rows[places])
            done = places.stop

    def pooled(self, weights: Floats) -> Floats:
        """Their sum in each place."""
        return np.bincount(np.broadcast_to(self.places, weights.shape), weights).astype(np.float64)


def in_blocks(calculate: Callable[..., Floats], contract: Contract, *others: Floats) -> Floats:
    """`calculate(contract, *others)`, once for each distinct row, with rows of like length together."""
    if max(map(len, (*contract.arrays(), *others))) == 1:
        return calculate(contract, *others)
    distinct = Distinct(contract, *others)
    values = np.empty(len(distinct.rows))
    for places, block in distinct.blocks():
        values[places] = calculate(block, *(pick(each, distinct.rows[places]) for each in others))
    return values[distinct.places]
