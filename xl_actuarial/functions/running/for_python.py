"""The functions as Python calls them: arrays and Series in and out, and errors as exceptions."""

import sys
from collections.abc import Sequence
from itertools import chain, combinations
from typing import Any

from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.functions.declaration import DECLARATIONS, Declaration
from xl_actuarial.functions.inputs.caller import NOBODY
from xl_actuarial.functions.inputs.cell_values import SINGLE_CELLS, pandas_type
from xl_actuarial.functions.inputs.points import Points
from xl_actuarial.functions.running.dispatch import evaluate
from xl_actuarial.functions.running.error_log import record_error
from xl_actuarial.functions.running.evaluation import Outcome
from xl_actuarial.functions.running.meanings import is_by_row


def call_from_python(name: str, *args: object) -> Any:
    try:
        return _result(DECLARATIONS[name], args)
    except ActuarialError as error:
        record_error(name, str(error))
        raise ActuarialError(str(error), error.code) from None


def _result(declaration: Declaration, args: Sequence[Any]) -> Any:
    index = None if SINGLE_CELLS.issuperset(map(type, args)) else _shared_index(declaration, args)
    result = evaluate(declaration, args, NOBODY)
    if declaration.spills:
        import pandas

        return pandas.DataFrame(result[1:], columns=result[0])
    if not isinstance(result, Outcome):
        return result
    result.require_no_failure()
    values = result.values.reshape(result.shape)
    if index is None or values.shape != (len(index),):
        return values
    return sys.modules["pandas"].Series(values, index=index, copy=False)


def _shared_index(declaration: Declaration, args: Sequence[Any]) -> Any:
    """That of the Series among the ranges. Rows match by position, so pandas must align them that way too."""
    ranges, points = [], []
    for parameter, value in zip(declaration.parameters, args, strict=True):
        if type(value) in SINGLE_CELLS or pandas_type(value) not in ("Series", "DataFrame"):
            continue
        if isinstance(parameter.kind, Points):
            points.append((parameter.name, value))
        elif is_by_row(parameter, value):
            ranges.append((parameter.name, value))
    for (first, one), (second, other) in chain(combinations(ranges, 2), combinations(points, 2)):
        if _are_side_by_side(one, other) and not one.index.equals(other.index):
            raise ActuarialError(
                f"{second} and {first} have different indexes: align them, or pass .to_numpy()"
            )
    return next((value.index for _, value in ranges if value.ndim == 1), None)


def _are_side_by_side(one: Any, other: Any) -> bool:
    """Not where a DataFrame is one row, which repeats, or makes a grid with a Series of another length."""
    if any(each.ndim == 2 and len(each) == 1 for each in (one, other)):
        return False
    return bool(one.ndim == other.ndim or len(one) == len(other))
