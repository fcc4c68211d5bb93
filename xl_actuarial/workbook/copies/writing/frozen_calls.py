"""Calls that keep their value only while their arguments are what they were. See formulas/frozen.txt."""

import re
from collections.abc import Iterable
from math import sqrt

from xl_actuarial.spreadsheet.formula.values import Array, Plain
from xl_actuarial.spreadsheet.xlsx.editing.added_sheet import Row
from xl_actuarial.workbook.copies.calls.made import MadeCall
from xl_actuarial.workbook.copies.writing.stored_values import StoredValues
from xl_actuarial.workbook.lambdas.definitions import Definition

_LARGEST = 1e100  # as in XA.Size
_FIGURE = re.compile(r" *[-+]?((?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)(%?) *")  # as for XA.Parse


def guard_name(argument_count: int) -> str:
    return f"XA.Frozen_{argument_count}"


def guard(argument_count: int) -> Definition:
    places = range(1, argument_count + 1)
    digest = "".join(f" + SQRT({place + 1}) * XA.Size(given_{place})" for place in places)
    tests = "".join(f", XA.Same(given_{at}, INDEX(XA.FrozenCalls, line, {at + 3}))" for at in places)
    formula = f"""LAMBDA(function{"".join(f", given_{place}" for place in places)}, XA.Recall(
        function & "/{argument_count}", 0{digest}, LAMBDA(line, AND(line > 1{tests}))
    ))"""
    about = "The value that this call had when the workbook was exported, or #N/A for any other arguments."
    return Definition(guard_name(argument_count), about, formula)


def frozen_rows(calls: Iterable[MadeCall], stored: StoredValues) -> list[Row]:
    """XA.FrozenCalls. In the order of their digests, so that a call is found by halving."""
    rows = {
        (
            sum(sqrt(place) * _size(each) for place, each in enumerate(call.arguments, 2)),
            f"{call.site.function}/{len(call.arguments)}",
            *map(stored.place_of, (call.result, *call.arguments)),
        )
        for call in calls
    }
    return [(-1,), *sorted(rows)]


def _size(value: Plain) -> float:
    first = value.cell(0, 0) if isinstance(value, Array) else value
    if isinstance(first, str):
        figures = (_FIGURE.fullmatch(each.partition("=")[2]) for each in first.replace(",", ".").split(";"))
        first = sum((float(each[1]) / (100 if each[2] else 1) for each in figures if each), 0.0)
    return min(abs(first), _LARGEST) if type(first) is float else 0.0
