"""The parameters of Excel's functions: how each converts a value, and what it makes of a range."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Any

from xl_actuarial.common.errors import CellError
from xl_actuarial.spreadsheet.formula.coercion import number, text, truth, whole
from xl_actuarial.spreadsheet.formula.values import BAD_VALUE, FormulaError, Scalar, UnsupportedError


class Ranges(Enum):
    SPREAD = auto()  # the parameter is one value, so the function spreads over an array
    REFUSED = auto()  # the same, but it takes no range of several cells
    # The others take a range whole, still a reference. They differ in what A1:A9*2 means in a plain formula.
    INTERSECTED = auto()  # the cell in the formula's own row
    AS_ARRAY = auto()
    DOUBTFUL = auto()  # not known for sure, so refused


@dataclass(frozen=True, slots=True)
class ExcelParameter:
    convert: Callable[[Any, bool], Any] | None = None  # of a value, and whether dates count from 1904
    ranges: Ranges = Ranges.SPREAD
    is_toolpak: bool = False  # of a function from the Analysis ToolPak, where skipping it gives #N/A
    defaults_if_skipped: bool = False  # otherwise a skipped argument, as in F(1,,3), counts as a blank

    @property
    def is_whole(self) -> bool:
        return self.ranges not in (Ranges.SPREAD, Ranges.REFUSED)


def defaulted(parameter: ExcelParameter) -> ExcelParameter:
    return replace(parameter, defaults_if_skipped=True)


def _no_error(value: Scalar, _: bool) -> Scalar:
    if isinstance(value, CellError):
        raise FormulaError(value)
    return value


def _no_boolean(value: Scalar, date1904: bool) -> float:
    if isinstance(value, bool):
        raise FormulaError(BAD_VALUE)
    return number(value, date1904)


def _periods(value: Scalar, date1904: bool) -> float:
    found = _no_boolean(value, date1904)
    if found % 1:
        raise UnsupportedError(f"{found} is given as a number of periods: round it to a whole number")
    return found + 0.0


ANYTHING = ExcelParameter()
NO_ERROR = ExcelParameter(_no_error)
NUMBER = ExcelParameter(number)
INTEGER = ExcelParameter(lambda value, date1904: float(whole(number(value, date1904))))
TEXT = ExcelParameter(lambda value, _: text(value))
BOOLEAN = ExcelParameter(lambda value, _: truth(value))
PERIODS = ExcelParameter(_periods, is_toolpak=True)
TOOLPAK_NUMBER = ExcelParameter(_no_boolean, Ranges.REFUSED, is_toolpak=True)
TOOLPAK_INTEGER = ExcelParameter(
    lambda value, date1904: float(whole(_no_boolean(value, date1904))), Ranges.REFUSED, is_toolpak=True
)
RANGE = ExcelParameter(ranges=Ranges.INTERSECTED)
ARRAY = ExcelParameter(ranges=Ranges.AS_ARRAY)
RANGE_OR_ARRAY = ExcelParameter(ranges=Ranges.DOUBTFUL)
