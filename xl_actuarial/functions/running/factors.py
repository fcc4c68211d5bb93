"""Tables of ready factors: a function's values at all whole ages and terms, the rest being fixed.

The function's own body fills them, once a basis has been asked for often enough to repay that. A cell
that the body refuses holds NaN, so the call goes on to the body and gets its message.
"""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xl_actuarial.common.cache import BoundedCache
from xl_actuarial.core.basis.table import MortalityTable
from xl_actuarial.core.rows import Floats
from xl_actuarial.core.summation import TooManyPaymentsError, limited_to
from xl_actuarial.functions.declaration import Declaration
from xl_actuarial.functions.inputs.caller import NOBODY
from xl_actuarial.functions.running.evaluation import Evaluation, Shortcut
from xl_actuarial.functions.running.meanings import NUMBER, Range

SIDE = 128  # whole years 0 to 127
_ROWS_TO_REPAY = 20_000
_ROWS_A_CALL_COSTS = 1000
_PAYMENT_LIMIT = 1_000_000


class Factors:
    """One function on one basis. Its axes are those of `Declaration.axes` that are not blank."""

    def __init__(self, declaration: Declaration, meanings: Sequence[Any], axes: tuple[int, ...]) -> None:
        self._declaration, self._meanings, self._axes = declaration, list(meanings), axes
        self._demand: float = 0
        self._values: Floats | None = None

    @property
    def is_filled(self) -> bool:
        return self._values is not None

    def ready_for(self, rows: int) -> bool:
        if self._values is None:
            self._demand += rows + _ROWS_A_CALL_COSTS
            if self._demand >= _ROWS_TO_REPAY:
                self._fill()
        return self.is_filled

    def _fill(self) -> None:
        arguments = self._meanings.copy()
        for axis, years in zip(self._axes, np.indices((SIDE,) * len(self._axes), sparse=True), strict=True):
            arguments[axis] = Range(years.shape, [NUMBER], numbers=years)
        try:
            with limited_to(_PAYMENT_LIMIT):
                self._values = Evaluation(self._declaration, arguments, NOBODY).run(lambda *_: None).values
        except TooManyPaymentsError:
            self._demand = -np.inf

    def at_age(self, age: float) -> dict[int | None, float]:
        """The values by whole years on the second axis, or under None where there is none."""
        if self._values is None or not (0 <= age < SIDE and age == int(age)):
            return {}
        line = self._values.reshape(SIDE, -1)[int(age)].tolist()
        years = range(SIDE) if len(self._axes) > 1 else [None]
        return {year: value for year, value in zip(years, line, strict=True) if value == value}

    def look_up(self, values: list[Any], found: Floats) -> bool:
        """Fill `found` for a chunk of rows, with NaN where a row is not in the table.

        False, with nothing done, where few rows seem to be, or the table is not yet worth filling.
        New arrays cost more than the arithmetic here.
        """
        given = [np.array(values[axis], ndmin=1, copy=None) for axis in self._axes]
        if any(years.dtype.kind == "f" and (years[:16] != np.floor(years[:16])).all() for years in given):
            return False
        if not self.ready_for(len(found)):
            return False
        assert self._values is not None
        whole = [years if years.dtype == np.int64 else _truncated(years) for years in given]
        index = np.empty(len(found), np.intp)
        np.multiply(whole[0], SIDE ** (len(whole) - 1), out=index, casting="unsafe")
        for later in whole[1:]:
            np.add(index, later, out=index, casting="unsafe")
        self._values.take(index, out=found, mode="clip")
        for years, rounded in zip(given, whole, strict=True):
            unsigned = rounded.view(np.uint64)  # a negative number becomes huge
            if unsigned.max() >= SIDE or (years.dtype.kind == "f" and (years != rounded).any()):
                np.copyto(found, np.nan, where=(unsigned >= SIDE) | (years != rounded))
        return True


def _truncated(years: Floats) -> NDArray[np.int64]:
    with np.errstate(invalid="ignore"):  # what does not fit will not equal its original
        return years.astype(np.int64)


cache: BoundedCache[Factors] = BoundedCache(128)


def factors_for(declaration: Declaration, meanings: Sequence[Any]) -> Factors | None:
    """None where more than the axes differ from row to row, or an argument is a list of points."""
    axes = tuple(axis for axis in declaration.axes if meanings[axis] is not None)
    if not axes:
        return None
    key: list[Hashable] = [declaration.name, axes]
    for position, meaning in enumerate(meanings):
        if position not in axes:
            if meaning is NUMBER or isinstance(meaning, np.ndarray):
                return None
            key.append(meaning.key if isinstance(meaning, MortalityTable) else meaning)
    return cache.get(tuple(key), lambda: Factors(declaration, meanings, axes))


def shortcut_for(declaration: Declaration, meanings: list[Any]) -> Shortcut | None:
    factors = factors_for(declaration, meanings)
    return None if factors is None else factors.look_up
