"""Rows: arrays with one number a policy, or a single number that holds for all of them."""

import sys
from collections.abc import Callable
from functools import lru_cache
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.polynomial.legendre import leggauss
from numpy.typing import NDArray

from xl_actuarial.common.errors import NUM

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Indices = NDArray[np.intp]
Value = TypeVar("Value")
Array = TypeVar("Array", bound=NDArray[Any])

# np.cumsum is slow for each number, and a loop of additions for each line. Both give the same digits.
_WIDE = 400

# Times this close, in years, are one instant: 0.1 + 0.2 years is a payment date at 0.3.
INSTANT = 1e-9

# Twelve points integrate a piece, on which nothing jumps or bends sharply, to rounding error.
_points, _weights = leggauss(12)
POINTS, WEIGHTS = (_points + 1) / 2, _weights / 2

# glibc keeps freed memory only up to twice the largest array yet freed, and takes a third of a large call's
# time to fetch the rest again for each block of rows. This array is never written to, so it costs nothing.
if sys.platform == "linux":
    np.empty(30_000_000, np.uint8)


def constant(value: float) -> Floats:
    values = np.array([value], dtype=np.float64)
    values.flags.writeable = False
    return values


@lru_cache(maxsize=256)
def fixed(value: float) -> Floats:
    """A constant that is kept: numpy takes longer to convert a Python number than to add two short arrays."""
    return constant(value)


ZERO = constant(0)
ONE = constant(1)
FOR_LIFE = constant(np.inf)


class RefusedRowsError(Exception):
    """Some rows cannot be valued. The caller sets them aside and values the others."""

    def __init__(self, refused: Mask, describe: Callable[[int], str], code: str) -> None:
        self.refused = refused
        self.describe = describe
        self.code = code


class once(Generic[Value]):  # noqa: N801
    """`functools.cached_property` without its lock, which costs more than one row's arithmetic."""

    def __init__(self, work_out: Callable[[Any], Value]) -> None:
        self._work_out, self._name, self.__doc__ = work_out, work_out.__name__, work_out.__doc__

    def __get__(self, owner: object, kind: object = None) -> Value:
        if owner is None:
            return self  # type: ignore[return-value]
        value = owner.__dict__[self._name] = self._work_out(owner)
        return value


def has_any(values: NDArray[Any]) -> bool:
    """`values.any()`, which for a single row would cost more than its arithmetic."""
    return values is not ZERO and bool(values.item() if values.size == 1 else values.any())


def has_all(values: NDArray[Any]) -> bool:
    return bool(values.item() if values.size == 1 else values.all())


def require(fine: Mask, describe: Callable[[int], str], code: str = NUM) -> None:
    """Refuse the rows that are not `fine`; `describe` words the message for one of them."""
    if not has_all(fine):
        raise RefusedRowsError(~fine, describe, code)


def pick(values: Array, rows: Any) -> Array:
    """Some rows of `values`, which may be one value for all."""
    return values if len(values) == 1 else values[rows]


def capped(values: Array, most: float) -> Array:
    """np.minimum, but only where it is needed: looking costs a quarter as much."""
    largest = values.item() if values.size == 1 else values.max()
    return values if largest <= most else np.minimum(values, most)


def spare(values: Floats) -> Floats | None:
    """For `out=`: an array to overwrite, unless it is so short that a new one is quicker."""
    return values if values.size > 1 else None


def extremes(values: Floats) -> tuple[float, float]:
    return (values.item(),) * 2 if values.size == 1 else (values.min(), values.max())


def shown(values: Floats, row: int) -> str:
    """One row's number, for a message."""
    return f"{values[row if len(values) > 1 else 0]:.12g}"


def snap(values: Floats, within: float = INSTANT) -> Floats:
    """Remove the rounding noise from numbers that are meant to be whole."""
    whole = np.rint(values)
    return np.where(np.abs(values - whole) <= within, whole, values)


def total(values: Floats) -> Floats:
    """Sum each column strictly in order, so that padding cannot change a row's last digit."""
    sums: Floats = values[0] if len(values) == 1 else np.add.accumulate(values, axis=0)[-1]
    return sums


def running_totals(values: Floats, axis: int) -> Floats:
    """Sums strictly in order, so that other rows cannot change a row's last digit. Overwrites `values`."""
    if values.size < _WIDE * values.shape[axis]:
        return np.add.accumulate(values, axis=axis, out=values)
    lines = values.swapaxes(0, axis)
    for line in range(1, len(lines)):
        lines[line] += lines[line - 1]
    return values


def onwards(values: Floats) -> Floats:
    """Each line plus all those after it."""
    return np.cumsum(values[::-1], axis=0)[::-1]


def sums_from(values: Floats) -> Floats:
    """Line j is the sum of lines j onwards; a last line of 0 is added."""
    sums = np.zeros((len(values) + 1, values.shape[1]))
    sums[:-1] = values
    running_totals(sums[-2::-1], axis=0)
    return sums


def net(terms: list[Floats]) -> Floats:
    """Their sum, but 0 where they cancel to within their rounding."""
    summed, size = np.sum(terms, axis=0), np.abs(terms).sum(axis=0)
    return np.where(np.abs(summed) < 1e-12 * size, 0.0, summed)
