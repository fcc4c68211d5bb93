"""Arguments that come as a list of points: a schedule's times and amounts, and yield curves."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from xl_actuarial.common.errors import NUM, ActuarialError, CellError
from xl_actuarial.common.excel_limits import MAX_TEXT_LENGTH
from xl_actuarial.core.basis.interest import Curve, Flat
from xl_actuarial.core.rows import Floats
from xl_actuarial.functions.inputs.caller import NOBODY, Caller
from xl_actuarial.functions.inputs.cell_values import as_array, as_number, is_blank, passed_through, quoted
from xl_actuarial.functions.inputs.kinds import Kind, Number, Percentage

CURVE_KINDS = ("spot", "forward", "segment")
_HEADINGS = {kind + " from now" * now: (kind, now) for kind in CURVE_KINDS for now in (False, True)}
CURVE_TERM = Number("", "years from 0 to 1000", low=0, high=1000)
CURVE_RATE = Percentage("")


@dataclass(frozen=True)
class Points(Kind):
    """One row or column of numbers, each of the kind `each`. The body gets an array, with NaN for blanks."""

    each: Number = CURVE_TERM
    whole: ClassVar[bool] = True

    def read(self, cell: Any, name: str, caller: Caller) -> object:
        cells = as_array(cell, name)
        if cells is not None and sum(length > 1 for length in cells.shape) > 1:
            raise ActuarialError(f"{name} has several rows and columns: pass one row or one column")
        values = [cell] if cells is None else self.each.widen(cells).ravel().tolist()
        return np.array([self._point(value, name, row) for row, value in enumerate(values, 1)], dtype=float)

    def _point(self, cell: object, name: str, row: int) -> float:
        if is_blank(cell) or (isinstance(cell, float) and math.isnan(cell)):
            return math.nan
        if isinstance(cell, CellError):
            raise passed_through(f"point {row} of {name}", cell)
        label = f"point {row}: {name}"
        number: Any = self.each.read(cell, label, NOBODY)
        if not self.each.low <= number <= self.each.high:
            raise ActuarialError(self.each.refusal(number, label), NUM)
        return float(number)


def paired(first: Floats, second: Floats, names: tuple[str, str]) -> tuple[Floats, Floats]:
    """Two lists of points without the rows that are blank in both."""
    both = " and ".join(names)
    if len(first) != len(second):
        raise ActuarialError(f"{both} have {len(first)} and {len(second)} cells: pass as many of each")
    if (lonely := np.flatnonzero(np.isnan(first) != np.isnan(second))).size:
        raise ActuarialError(f"point {lonely[0] + 1} is blank in only one of {both}: fill it, or clear both")
    given = ~np.isnan(first)
    if not given.any():
        raise ActuarialError(f"{both} are blank: pass at least one point")
    return first[given], second[given]


def require_rising(values: Floats, name: str) -> None:
    if (falls := np.flatnonzero(np.diff(values) <= 0)).size:
        before, after = values[falls[0] : falls[0] + 2].tolist()
        raise ActuarialError(
            f"{name} has {quoted(after)} after {quoted(before)}: list them rising, each once", NUM
        )


def make_curve(terms: Floats, rates: Floats, kind: str, from_now: bool = False) -> Curve:
    terms, rates = paired(terms, rates, ("terms", "rates"))
    require_rising(terms, "terms")
    if kind == "segment" and terms[0] != 0:
        raise ActuarialError(
            f"terms start at {quoted(terms[0])}: a segment curve's terms are starts, so pass 0 first", NUM
        )
    if kind != "segment" and terms[0] == 0:
        raise ActuarialError(
            f'terms start at 0, where a {kind} rate has no effect: leave it out, or pass the kind "segment"',
            NUM,
        )
    curve = Curve(kind, tuple(terms.tolist()), tuple(rates.tolist()), from_now)
    if len(curve.text) > MAX_TEXT_LENGTH:
        raise ActuarialError(f"a curve of {len(terms)} terms does not fit in a cell: pass fewer terms", NUM)
    return curve


@lru_cache(maxsize=64)
def _curve_from(text: str) -> Curve:
    kind, *points = (part.strip() for part in text.casefold().split(";") if part.strip())
    pairs = [point.partition("=")[::2] for point in points]
    terms: Any = Points("", CURVE_TERM).read([term for term, _ in pairs], "terms", NOBODY)
    rates: Any = Points("", CURVE_RATE).read([rate for _, rate in pairs], "rates", NOBODY)
    return make_curve(terms, rates, *_HEADINGS[kind])


def is_curve_text(cell: object) -> bool:
    if not isinstance(cell, str) or len(cell) > MAX_TEXT_LENGTH:
        return False
    return cell.partition(";")[0].strip().casefold() in _HEADINGS


def _are_terms(cells: NDArray[Any]) -> bool:
    numbers = np.array([number for number in map(as_number, cells) if number is not None])
    return bool((numbers >= 1).sum() >= max(2, len(numbers) / 2) and (np.diff(numbers) > 0).all())


@dataclass(frozen=True)
class Rate(Percentage):
    """A flat rate or a curve's text. The body gets `Interest`."""

    allowed: str = "a rate above -100% and below 100%, such as 5% or 0.05, or a YIELD_CURVE"

    def read(self, cell: Any, name: str, caller: Caller) -> object:
        if is_curve_text(cell):
            try:
                return _curve_from(cell)
            except ActuarialError as error:
                raise ActuarialError(f"{name} {quoted(cell)}: {error}", error.code) from None
        return super().read(cell, name, caller)

    def check_range(self, cells: NDArray[Any], name: str) -> None:
        """As a grid of rates, a curve's block would give a plausible value beside each term's error."""
        for lines in (cells, cells.T) if cells.ndim == 2 and cells.size <= MAX_TEXT_LENGTH else ():
            if len(lines) == 2 and any(map(_are_terms, lines)):
                raise ActuarialError(
                    f"{name} is a block of terms and rates: pass YIELD_CURVE(terms, rates), or one rate", NUM
                )

    def finish(self, value: Any) -> object:
        return value if isinstance(value, Curve) else Flat(value)
