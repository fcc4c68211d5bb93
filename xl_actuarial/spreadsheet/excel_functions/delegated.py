"""The functions that formualizer calculates, on arguments that are already plain numbers and text.

A function is listed only if the tests compare it with LibreOffice or with a value from Excel's rules.
Those that formualizer gets wrong (IPMT in advance, PRICE, RATE, REPLACE and others) are in the other modules.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from xl_actuarial.spreadsheet.excel_functions.parameters import (
    BOOLEAN,
    INTEGER,
    NUMBER,
    TEXT,
    TOOLPAK_NUMBER,
    ExcelParameter,
    defaulted,
)
from xl_actuarial.spreadsheet.excel_functions.registry import excel
from xl_actuarial.spreadsheet.formula.formualizer_calls import call_formualizer
from xl_actuarial.spreadsheet.formula.values import (
    Scalar,
    UnsupportedError,
)
from xl_actuarial.spreadsheet.runtime.frame import Frame

# These count up to an argument, and could not be interrupted.
_COUNTING = {"COMBIN", "PERMUT", "NEGBINOM.DIST", "BINOM.INV", "CRITBINOM"}
_MAX_COUNT = 10_000_000


def _is_far_out(chance: float, *_: float) -> bool:
    return 0 <= min(chance, 1 - chance) < 1e-7


# Arguments at which formualizer is known to differ from Excel, or Excel from itself on another system.
_DOUBTFUL: dict[str, Callable[..., bool]] = {
    **dict.fromkeys(("PV", "FV", "PMT"), lambda rate, *_: rate <= -1),
    "ISPMT": lambda rate, period, periods, _: periods == 0,
    **dict.fromkeys(("BINOM.INV", "CRITBINOM"), lambda _, *chances: 0 in chances or 1 in chances),
    **dict.fromkeys(("F.INV.RT", "FINV", "F.INV", "BETA.INV", "BETAINV"), _is_far_out),
    "T.INV": lambda chance, _: _is_far_out(chance) or 0 < abs(chance - 0.5) < 0.005,
    **dict.fromkeys(("T.INV.2T", "TINV"), lambda chance, _: _is_far_out(chance) or 0.99 < chance < 1),
    "CONFIDENCE.T": lambda chance, _, size: _is_far_out(chance) or 0.99 < chance < 1 or size == 1,
    "F.DIST": lambda value, *rest: value == 0 and not rest[-1],
    **dict.fromkeys(("LEN", "LEFT", "RIGHT", "MID"), lambda text, *_: max(text, default="") > "\uffff"),
    "FIND": lambda _, text, *rest: max(text, default="") > "\uffff",
}


def _calculate(name: str, frame: Frame, *arguments: Any) -> Scalar:
    given = list(arguments)
    is_huge = name in _COUNTING and any(isinstance(each, float) and abs(each) > _MAX_COUNT for each in given)
    if is_huge or (name in _DOUBTFUL and _DOUBTFUL[name](*given)):
        raise UnsupportedError(f"{name} is not supported for {str(given)[1:-1][:60]}: recalculate in Excel")
    return call_formualizer(name, tuple(given), frame.date1904)


def _delegate(names: str, *required: ExcelParameter, optional: Sequence[ExcelParameter] = ()) -> None:
    for name in names.split():
        excel(name, *required, optional=optional, frame=True)(partial(_calculate, name))


# Calendar
_delegate("HOUR MINUTE SECOND", NUMBER)
_delegate("WEEKDAY", NUMBER, optional=[NUMBER])
_delegate("WEEKNUM", TOOLPAK_NUMBER, optional=[TOOLPAK_NUMBER])

# Finance
_delegate("PV FV PMT NPER", NUMBER, NUMBER, NUMBER, optional=[NUMBER, NUMBER])
_delegate("EFFECT NOMINAL", TOOLPAK_NUMBER, TOOLPAK_NUMBER)
_delegate("SLN RRI PDURATION", NUMBER, NUMBER, NUMBER)
_delegate("SYD ISPMT", *[NUMBER] * 4)

# Mathematics
_delegate("FACT", INTEGER)
_delegate("GAMMALN GAMMALN.PRECISE DEGREES RADIANS ASINH ACOSH ATANH", NUMBER)
_delegate("ERFC", TOOLPAK_NUMBER)
_delegate("ATAN2", NUMBER, NUMBER)
_delegate("COMBIN PERMUT", INTEGER, INTEGER)

# Statistics
_delegate("NORMSDIST NORMSINV NORM.S.INV FISHER PHI GAUSS", NUMBER)
_delegate("NORM.S.DIST", NUMBER, BOOLEAN)
_delegate("T.INV T.INV.2T TINV T.DIST.RT T.DIST.2T", NUMBER, INTEGER)
_delegate("T.DIST", NUMBER, INTEGER, BOOLEAN)
_delegate("F.INV F.INV.RT FINV F.DIST.RT FDIST TDIST", NUMBER, INTEGER, INTEGER)
_delegate("F.DIST", NUMBER, INTEGER, INTEGER, BOOLEAN)
_delegate("CONFIDENCE CONFIDENCE.NORM CONFIDENCE.T", NUMBER, NUMBER, INTEGER)
_delegate("EXPONDIST EXPON.DIST", NUMBER, NUMBER, BOOLEAN)
_delegate(
    "STANDARDIZE NORMINV NORM.INV LOGINV LOGNORM.INV LOGNORMDIST BINOM.INV CRITBINOM", NUMBER, NUMBER, NUMBER
)
_delegate("BETA.INV BETAINV BETADIST", NUMBER, NUMBER, NUMBER, optional=[NUMBER, NUMBER])
_delegate(
    "NORMDIST NORM.DIST LOGNORM.DIST NEGBINOM.DIST WEIBULL WEIBULL.DIST", NUMBER, NUMBER, NUMBER, BOOLEAN
)
_delegate("BETA.DIST", NUMBER, NUMBER, NUMBER, BOOLEAN, optional=[NUMBER, NUMBER])

# Text
_delegate("LEN CLEAN UNICODE", TEXT)
_delegate("UNICHAR", NUMBER)
_delegate("LEFT RIGHT", TEXT, optional=[INTEGER])
_delegate("MID", TEXT, INTEGER, INTEGER)
_delegate("FIND", TEXT, TEXT, optional=[NUMBER])
_delegate("ADDRESS", INTEGER, INTEGER, optional=[defaulted(NUMBER), defaulted(BOOLEAN), TEXT])
