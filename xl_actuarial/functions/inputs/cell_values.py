"""What a single cell can hold, and how Python's containers become arrays of cells."""

import datetime
import math
import re
import sys
from decimal import Decimal
from itertools import repeat
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xl_actuarial.common.errors import ActuarialError, CellError

_NUMBER = re.compile(
    r"([+-]?(?:\d+(?:\.\d*)?|\.\d+))(?:[eE]([+-]?\d{1,3}))?[\s\xa0\u2009\u202f]*(%?)", re.ASCII
)
_DATE = re.compile(r"\s*\d{1,4}([-/. ])\w{1,9}\1\d{1,4}")
_YEAR = re.compile(r"(1[89]|2[0-2])\d\d(\.0)?")
_PARTS_OF_A_YEAR = (1, 24, 52, 365, 3000)  # every frequency, and three decimals; the first that fits wins
_LONGEST_QUOTE = 60
SINGLE_CELLS = frozenset({int, float, str, bool, type(None)})


class _Omitted(float):
    """Python's default for an argument that is `usually` 0: a blank, which a 0 that is passed is not."""


OMITTED = _Omitted()


def is_blank(cell: object) -> bool:
    if isinstance(cell, str):
        return not cell.strip()
    pandas = sys.modules.get("pandas")
    return (
        cell is None or cell is OMITTED or (pandas is not None and (cell is pandas.NA or cell is pandas.NaT))
    )


def as_number(cell: object) -> float | None:
    """The number that a cell holds or spells ("40", "5%"), else None. TRUE and FALSE are not numbers."""
    if isinstance(cell, str):
        match = _NUMBER.fullmatch(cell.strip())
        # Moving the exponent gives the float nearest 4.1%, which dividing by 100 does not.
        return float(f"{match[1]}e{int(match[2] or 0) - 2 * bool(match[3])}") if match else None
    if isinstance(cell, bool | np.timedelta64) or not isinstance(cell, float | int | Real | Decimal):
        return None
    try:
        return float(cell)
    except OverflowError:
        return math.inf


def is_date(cell: object) -> bool:
    return isinstance(cell, datetime.date | np.datetime64) or (
        isinstance(cell, str) and bool(_DATE.match(cell))
    )


def widened(numbers: Any) -> Any:
    """Single precision as the fraction that it stands for. Its 61/12 is seconds after the payment date."""
    if not (
        isinstance(numbers, np.ndarray | np.floating) and numbers.dtype.kind == "f" and numbers.itemsize < 8
    ):
        return numbers
    exact = result = np.asarray(numbers, dtype=np.float64)
    with np.errstate(invalid="ignore", over="ignore"):
        noise = np.abs(np.spacing(numbers)) * 1.5
        for parts in reversed(_PARTS_OF_A_YEAR):
            fraction = np.rint(exact * parts) / parts
            result = np.where(np.abs(fraction - exact) <= noise, fraction, result)
    return result[()]


def quoted(cell: object) -> str:
    """A cell, for a message."""
    if isinstance(cell, bool | np.bool_):
        return str(cell).upper()
    if isinstance(cell, float):
        return f"{cell:.12g}"
    text = " ".join(str(cell).split())
    text = text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "…"
    return f'"{text}"' if isinstance(cell, str) else text


def pandas_type(value: object) -> str:
    """ "Series", "DataFrame" or "Index" if it is one, without importing pandas."""
    pandas = sys.modules.get("pandas")
    kinds = ("Series", "DataFrame", "Index") if pandas else ()
    return next((kind for kind in kinds if isinstance(value, getattr(pandas, kind))), "")


def as_array(value: Any, name: str) -> NDArray[Any] | None:
    """A range as an array of numbers, dates or objects; None for a single cell."""
    if type(value) is np.ndarray and value.dtype.kind in "fi":
        return value
    if isinstance(value, np.ndarray) and hasattr(value, "mask"):
        data: Any = as_array(np.asarray(value), name)
        if data.dtype.kind in "fM":  # as objects, dates can become counts of nanoseconds
            return np.where(
                value.mask, np.array(np.nan if data.dtype.kind == "f" else "NaT", data.dtype), data
            )
        return np.where(value.mask, np.array(None), data.astype(object))
    if isinstance(value, list | tuple | range):
        return _from_lists(value, name)
    if isinstance(value, np.generic) or not hasattr(value, "__array__"):
        return None
    cells = np.asarray(value)
    if cells.dtype.kind == "m":  # as objects, these can become counts of nanoseconds
        raise ActuarialError(f"{name} holds time spans: pass years as numbers, from age_at for instance")
    return cells if cells.dtype.kind in "fiuMO" else cells.astype(object)


def _from_lists(value: Any, name: str) -> NDArray[Any]:
    try:
        cells = np.array(value, dtype=object)
    except ValueError:
        cells = None
    if cells is None or not {list, tuple, np.ndarray}.isdisjoint(map(type, cells.flat)):
        raise ActuarialError(f"{name} has rows of different lengths: pass a rectangle, with None for a blank")
    return cells


def are_floats(cells: NDArray[Any]) -> NDArray[np.bool_]:
    """For a flat array of objects. The loop runs in C."""
    return np.frombuffer(bytearray(map(isinstance, cells, repeat(float))), bool)


def frame_rows(frame: Any) -> list[list[object]]:
    """With its headers. An index with no name may be row numbers left by a filter, so it is not read."""
    if any(name is not None for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    levels = [frame.columns.get_level_values(level).tolist() for level in range(frame.columns.nlevels)]
    headers = [] if levels == [list(range(frame.shape[1]))] else levels
    # Only the name of a level of years tells years of birth from calendar years.
    names: list[list[object]] = [
        [name if _YEAR.fullmatch(str(label)) else None for label in level]
        for name, level in zip(frame.columns.names, levels, strict=True)
        if isinstance(name, str)
    ]
    return [
        *filter(any, names),
        *headers,
        *frame.astype(object).where(frame.notna(), None).to_numpy().tolist(),
    ]


def passed_through(name: str, cell: CellError) -> ActuarialError:
    return InputError(f"{name} holds {cell.code}: correct the cell or call that it comes from", cell.code)


class InputError(ActuarialError):
    """An error value that arrived in an argument."""


class MissingError(ActuarialError):
    """A required argument is blank. Where its whole row is, the row is empty instead."""
