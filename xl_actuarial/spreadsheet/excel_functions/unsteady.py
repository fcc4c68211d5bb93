"""The clock and the random numbers, which can be held so that two calculations come out alike."""

import random
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from datetime import datetime
from itertools import islice

from xl_actuarial.spreadsheet.runtime.frame import Frame


@dataclass
class _Held:
    moment: datetime = field(default_factory=datetime.now)
    seed: float = field(default_factory=random.random)
    draws: dict[str, tuple[Frame, random.Random]] = field(default_factory=dict)  # by the cell's address


_held: ContextVar[_Held | None] = ContextVar("held", default=None)


@contextmanager
def held_steady() -> Iterator[None]:
    """Within this the clock stands still, and a cell draws the same numbers each time it is calculated."""
    token = _held.set(_Held())
    try:
        yield
    finally:
        _held.reset(token)


def now() -> datetime:
    return held.moment if (held := _held.get()) else datetime.now()


def draw(frame: Frame) -> float:
    if not (held := _held.get()):
        return random.random()
    address = frame.formula.address
    if address not in held.draws or held.draws[address][0] is not frame:
        # The last inputs are those of a what-if table, each of whose trials has draws of its own.
        trial = [*islice(reversed(frame.calculation.inputs.values()), 2)]  # type: ignore[call-overload]
        held.draws[address] = frame, random.Random(f"{held.seed} {address} {trial}")
    return held.draws[address][1].random()
