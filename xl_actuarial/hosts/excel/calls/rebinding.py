"""Which formulas of an opened workbook to enter again, so that they call this machine's add-in."""

from collections.abc import Sequence
from pathlib import PureWindowsPath

from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.functions import DECLARATIONS
from xl_actuarial.hosts.excel import ADDIN_NAME
from xl_actuarial.hosts.xlwings_arguments import COM_ERRORS, Rows
from xl_actuarial.spreadsheet.formula.syntax import function_name, tokens
from xl_actuarial.spreadsheet.formula.values import UnsupportedError

_ADDIN_SUFFIXES = (".xlam", ".xla")


def changes_in(
    formulas: Rows, values: Rows, links: Sequence[str], has_macros: bool, addin_name: str
) -> list[list[object]]:
    """Row, column (both from 1) and new text of each formula to write.

    A bare call reads the same whether a program wrote it, or Excel has bound it to us, to another loaded
    add-in or to the workbook's own macros. So it is left wherever it could be someone else's, and where
    the workbook links to us it is entered again only if its spelling changes or it shows #NAME?.
    """
    addins = {name for name in map(_file_name, links) if name.endswith(_ADDIN_SUFFIXES)}
    may_be_anothers = has_macros or bool(addins - {ADDIN_NAME, addin_name.lower()})
    changes: list[list[object]] = []
    for row, line in enumerate(formulas):
        for column, formula in enumerate(line):
            text = rebound(formula, addin_name)
            if not text or (may_be_anothers and text.upper() == formula.upper()):
                continue
            if text != formula or not addins or values[row][column] == COM_ERRORS["#NAME?"]:
                changes.append([row + 1, column + 1, text])
    return changes


def rebound(formula: str, addin_name: str = ADDIN_NAME) -> str | None:
    """The formula with our functions under their bare names; None if it calls none of them."""
    if not formula.startswith("=") or "_" not in formula:
        return None
    try:
        found = tokens(formula[1:])
    except (ActuarialError, UnsupportedError):
        return None
    ours = {i for i, token in enumerate(found) if token.kind == "call" and _is_ours(token.text, addin_name)}
    if not ours or "".join(token.text for token in found) != formula[1:]:
        return None
    return "=" + "".join(
        f"{function_name(token.text)}(" if i in ours else token.text for i, token in enumerate(found)
    )


def _is_ours(spelling: str, addin_name: str) -> bool:
    """A function of the same name in another add-in, workbook or XLL may mean something else."""
    source, _, name = spelling.rpartition("!")
    return (
        function_name(spelling) in DECLARATIONS
        and not name.lower().startswith("_xll.")
        and _file_name(source.strip("'").replace("''", "'")) in ("", ADDIN_NAME, addin_name.lower())
    )


def _file_name(path: str) -> str:
    return PureWindowsPath(path).name.strip("[]").lower()
