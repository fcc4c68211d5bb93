"""The process behind the extension: it answers calls and clicks until Calc closes the pipe."""

import os
import pickle
import struct
import sys
from collections.abc import Callable, Sequence
from datetime import date
from typing import Any

from xl_actuarial.common.errors import NOT_AVAILABLE, NUM, VALUE, CellError
from xl_actuarial.functions import DECLARATIONS, Caller, as_written, bind, call, record_error
from xl_actuarial.functions.inputs.kinds import Date
from xl_actuarial.hosts.calc.documents import NULL_DATE_1904, Day, folder_of, trouble_with_dates
from xl_actuarial.hosts.calc.extension.child import PICKLE_PROTOCOL

# Calc holds an error as a NaN with the error's number in its low bits.
QUIET_NAN = 0x7FF8_0000_0000_0000
ERROR_NUMBERS = {
    NUM: 503,
    VALUE: 519,
    "#NULL!": 521,
    "#REF!": 524,
    "#NAME?": 525,
    "#DIV/0!": 532,
    NOT_AVAILABLE: 32767,
}
ERROR_VALUES = {
    code: struct.unpack("<d", struct.pack("<Q", QUIET_NAN | n))[0] for code, n in ERROR_NUMBERS.items()
}
_INSTALL = "close LibreOffice and run xl-actuarial install"
_AS_A_RANGE = "refer to the cell as a range (B2:B2 for B2)"


def answer(
    function: str,
    arguments: Sequence[object],
    readings: list[tuple[int, ...]],
    url: str,
    null_date: Day,
    has_looked: bool | None = None,
) -> tuple[object, bool] | None:
    """The result's rows, and whether they hold errors. Each reading lists the zeros that are blank cells.

    An extension looks for blank cells only where the place of a 0 makes them matter. Names change the places,
    and None then asks it to look. One from before names does not say `has_looked`, and cannot be asked.
    """
    first_day = date(*null_date)
    caller = Caller(folder_of(url), "", first_day == NULL_DATE_1904)
    arguments = as_written(arguments)
    result: object
    if function not in DECLARATIONS:
        result = _refuse(function, f"the extension is out of date: {_INSTALL}")
    elif (trouble := trouble_with_dates(first_day)) and _takes_dates(function):
        result = _refuse(function, trouble)
    elif not ((bound := bind(function, arguments, caller)).moves or bound.refusal or any(readings)):
        result = call(function, bound, caller)
    else:
        zeros, remedy = tuple(at for at, value in enumerate(arguments) if value == 0), _AS_A_RANGE
        if zeros and not has_looked and (bound.moves or bound.refusal):
            if has_looked is False:
                return None
            # Where else it looks depends on its release.
            if not (any(readings) or zeros[0] < bound.declaration.required_count):
                readings, remedy = [(), *((at,) for at in zeros), zeros], _INSTALL
        result = _agreed(function, arguments, readings, caller, remedy)
    if type(result) is float:
        return ((result,),), False
    rows = result if isinstance(result, list) else [[result]]
    has_errors = any(isinstance(cell, CellError) for row in rows for cell in row)
    return tuple(tuple(map(_for_calc, row)) for row in rows), has_errors


def _takes_dates(function: str) -> bool:
    return any(isinstance(parameter.kind, Date) for parameter in DECLARATIONS[function].parameters)


def _agreed(
    function: str, arguments: Sequence[object], readings: list[tuple[int, ...]], caller: Caller, remedy: str
) -> object:
    """The result, if it is the same under every reading."""
    first, *others = (
        call(function, [None if at in blanks else value for at, value in enumerate(arguments)], caller)
        for blanks in readings
    )
    for blanks, other in zip(readings[1:], others, strict=True):
        if other != first:
            position = min(set(blanks) ^ set(readings[0]))
            parameter = bind(function, arguments, caller).parameter_at(position)
            name = parameter.name if parameter else f"argument {position + 1}"
            return _refuse(
                function,
                f"{name} is blank in one formula and may be 0 in another, and Calc passes both as 0: "
                + remedy,
            )
    return first


def _refuse(function: str, message: str) -> CellError:
    record_error(function, message)
    return CellError(VALUE, message)


def _for_calc(cell: object) -> object:
    if isinstance(cell, CellError):
        return ERROR_VALUES.get(cell.code, ERROR_VALUES[VALUE])
    # Plain types only: LibreOffice's Python has no numpy.
    return float(cell) if isinstance(cell, int | float) else str(cell)


def _reply_to(request: Any, send: Callable[[object], None]) -> object:
    """A cell's call is a tuple, as every installed extension sends it. A click in the menu is a dict."""
    if not isinstance(request, dict):
        return answer(*request)
    from xl_actuarial.hosts.calc.clicks import click  # it loads the workbook engine, which cells do not need

    def report(done: int, total: int) -> None:
        send(100 * done // total)

    # An older extension would take a percentage for the reply.
    progress = report if request.pop("wants_progress", False) else None
    return click(**request, progress=progress)


def serve() -> None:
    # Whatever a library prints must not mix with the replies.
    with os.fdopen(os.dup(sys.stdout.fileno()), "wb") as replies:
        os.dup2(sys.stderr.fileno(), sys.stdout.fileno())

        def send(reply: object) -> None:
            pickle.dump(reply, replies, PICKLE_PROTOCOL)
            replies.flush()

        while True:
            try:
                request = pickle.load(sys.stdin.buffer)
            except EOFError:
                return
            send(_reply_to(request, send))


if __name__ == "__main__":
    serve()
