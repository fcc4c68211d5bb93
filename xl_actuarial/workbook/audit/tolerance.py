"""How far a rebuilt value may be from the add-in's."""

from collections.abc import Callable, Sequence

from xl_actuarial.spreadsheet.formula.values import Scalar
from xl_actuarial.workbook.audit.call.call_sheet import AuditedCall

_OF_THE_VALUE = 1e-9  # or of 1, if that is more
_OF_ITS_PARTS = 1e-12  # which counts where a subtraction leaves little of them
_NUDGE = 1e-9


def of_call(call: AuditedCall) -> float:
    return max(_OF_THE_VALUE * max(1, abs(call.value)), _OF_ITS_PARTS * call.size)


def of_cell(
    value: Scalar, calls: Sequence[AuditedCall], result_with: Callable[[int, float], Scalar]
) -> float:
    """`result_with` gives the cell's value, had the call of that number given another.

    Its slope is taken a little way off the call's value, so that a step such as INT's excuses nothing.
    """
    if not isinstance(value, float):
        return 0.0
    parts = 0.0
    for number, call in enumerate(calls):
        near, far = (result_with(number, call.value + steps * _NUDGE * call.size) for steps in (1, 2))
        if isinstance(near, float) and isinstance(far, float):
            parts += abs(far - near) / _NUDGE
    return max(_OF_THE_VALUE * max(1, abs(value)), _OF_ITS_PARTS * parts)


def agree(rebuilt: Scalar, value: Scalar, tolerance: float) -> bool:
    if isinstance(rebuilt, float) and isinstance(value, float):
        return abs(rebuilt - value) <= tolerance
    return type(rebuilt) is type(value) and rebuilt == value
