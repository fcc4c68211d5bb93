"""Every function as an `@xw.func`, for xlwings' Import Functions: set UDF Modules to `xl_actuarial.udfs`.

xlwings' own wrappers cannot return an error value, so here a cell shows the error and its message as text.
"""

from collections.abc import Sequence
from functools import partial
from typing import Any

from xl_actuarial.common.errors import CellError
from xl_actuarial.functions import DECLARATIONS, Caller, Declaration, as_written, call
from xl_actuarial.hosts.decorated import decorated
from xl_actuarial.hosts.excel import CATEGORY, shortened
from xl_actuarial.hosts.excel.calls.folders import folder_of
from xl_actuarial.hosts.xlwings_arguments import arguments_from

_WORKBOOK = "Application.ThisCell.Worksheet.Parent"
_FROM_VBA = {"workbook_path": f"{_WORKBOOK}.FullName", "workbook_uses_1904": f"{_WORKBOOK}.Date1904"}


def _answer(declaration: Declaration, values: Sequence[Any]) -> Any:
    *given, path, uses_1904 = values
    caller = Caller(folder=partial(folder_of, path or ""), date1904=bool(uses_1904))
    result = call(declaration.name, arguments_from(declaration.name, as_written(given), caller), caller)
    if not isinstance(result, list):
        return _as_text(result)
    return [[shortened(_as_text(cell)) for cell in row] for row in result]


def _with_later_arguments(declaration: Declaration, values: Sequence[Any]) -> Sequence[Any]:
    """A wrapper that was imported before the function gained arguments has the workbook in their places."""
    lacking = len(declaration.parameters) + len(_FROM_VBA) - len(values)
    match values:
        # xlwings has made rows of what stands in the place of one of the user's arguments.
        case [*given, [[str(path)]], bool(uses_1904) | [[bool(uses_1904)]]] if lacking:
            return [*given, *[None] * lacking, path, uses_1904]
    return values


def _as_text(cell: object) -> object:
    return f"{cell.code} {cell.message}".strip() if isinstance(cell, CellError) else cell


globals().update(
    {
        name: decorated(
            each, __name__, _answer, _FROM_VBA, partial(_with_later_arguments, each), category=CATEGORY
        )
        for name, each in DECLARATIONS.items()
    }
)
