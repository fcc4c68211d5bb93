"""The xlwings Lite plugin: every function, for Excel on Mac and on the web."""

from collections.abc import Sequence
from typing import Any

from xl_actuarial.common.errors import VALUE, CellError
from xl_actuarial.common.excel_limits import CLASSIC_ERRORS
from xl_actuarial.functions import DECLARATIONS, Caller, Declaration, as_written, call
from xl_actuarial.hosts.decorated import decorated
from xl_actuarial.hosts.xlwings_arguments import arguments_from


def _answer(declaration: Declaration, values: Sequence[Any]) -> Any:
    result = call(declaration.name, arguments_from(declaration.name, as_written(values), Caller()))
    return [[_cell(cell) for cell in row] for row in result] if isinstance(result, list) else _cell(result)


def _cell(cell: object) -> object:
    if isinstance(cell, CellError):
        # xlwings Lite turns these texts into error values. Any other would stay text, which SUM skips.
        return cell.code if cell.code in CLASSIC_ERRORS else VALUE
    return cell


globals().update({name: decorated(each, __name__, _answer, {}) for name, each in DECLARATIONS.items()})
