"""A result for whole columns stops at the last row in use, but beside B:B SUMPRODUCT needs every row.

Anywhere else more rows would break a formula, so they are given only where its text leaves no doubt.
"""

from typing import TypeGuard

from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.hosts.xlwings_arguments import OPEN_ENDED
from xl_actuarial.spreadsheet.formula.references import Cells
from xl_actuarial.spreadsheet.formula.syntax import Call, Node, Operation, parse, walk
from xl_actuarial.spreadsheet.formula.values import UnsupportedError

_ROW_BY_ROW = frozenset(
    {"ABS", "EXACT", "IF", "IFERROR", "INT", "ISBLANK", "ISERROR", "ISNUMBER", "ISTEXT", "LEFT", "LEN", "NOT"}
    | {"RIGHT", "ROUND", "ROW", "SEARCH", "YEAR"}
)
_ON_REFERENCES = frozenset(": ,")


def is_beside_whole_column(formula: str, name: str) -> bool:
    """Whether the function's calls on whole columns are all arguments of SUMPRODUCT, beside another.

    Excel does not say which of a formula's calls it is making.
    """
    try:
        nodes = list(walk(parse(formula.removeprefix("="))))
    except (ActuarialError, UnsupportedError):
        return False
    beside = {
        id(argument)
        for node in nodes
        if _calls(node, "SUMPRODUCT") and _takes_whole_column(node)
        for argument in node.arguments
        if _calls(argument, name)
    }
    return bool(beside) and not any(
        _calls(node, name) and id(node) not in beside and _takes_whole_column(node) for node in nodes
    )


def _calls(node: Node, name: str) -> TypeGuard[Call]:
    return isinstance(node, Call) and node.name == name


def _takes_whole_column(call: Call) -> bool:
    """A name, a table's column, a spill, INDEX or FILTER may be just as long as the rows in use."""
    waiting = list(call.arguments)
    while waiting:
        node = waiting.pop()
        if isinstance(node, Cells):
            top, left, bottom, right = node.box(1, 1)
            if left == right and bottom - top >= OPEN_ENDED[0]:
                return True
        elif (isinstance(node, Call) and node.name in _ROW_BY_ROW) or (
            isinstance(node, Operation) and _ON_REFERENCES.isdisjoint(node.symbols)
        ):
            waiting += node.arguments
    return False
