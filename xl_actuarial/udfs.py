"""Every function as an `@xw.func`, for xlwings' Import Functions: set UDF Modules to `xl_actuarial.udfs`.

xlwings' own wrappers cannot return an error value, so here a cell shows the error and its message as text.
"""

from collections.abc import Sequence
from functools import partial
from typing import Any

from xl_actuarial.common.errors import CellError
from xl_actuarial.functions import DECLARATIONS, Caller, Declaration, call
from xl_actuarial.hosts.decorated import decorated
from xl_actuarial.hosts.excel import CATEGORY, shortened
from xl_actuarial.hosts.excel.calls.folders import folder_of
from xl_actuarial.hosts.xlwings_arguments import arguments_from

_WORKBOOK = "Application.ThisCell.Worksheet.Parent"
_FROM_VBA = {"workbook_path": f"{_WORKBOOK}.FullName", "workbook_uses_1904": f"{_WORKBOOK}.Date1904"}


def _answer(declaration: Declaration, values: Sequence[Any]) -> Any:
    *given, path, uses_1904 = values
    caller = Caller(folder=partial(folder_of, path or ""), date1904=bool(uses_1904))
    result = call(declaration.name, arguments_from(declaration, given), caller)
    if not isinstance(result, list):
        return _as_text(result)
    return [[shortened(_as_text(cell)) for cell in row] for row in result]


def _as_text(cell: object) -> object:
    return f"{cell.code} {cell.message}".strip() if isinstance(cell, CellError) else cell


globals().update(
    {
        name: decorated(declaration, __name__, _answer, _FROM_VBA, category=CATEGORY)
        for name, declaration in DECLARATIONS.items()
    }
)
