"""Whether a plain formula means the same as a dynamic array, whatever its inputs.

It does not where a range stands for its cell in the formula's own row, or only the first of several values
is shown. Any doubt counts against it: a formula that stays plain only shows an @ in Excel.
"""

from contextlib import suppress
from enum import Enum, auto
from functools import cache

from xl_actuarial.functions import DECLARATIONS, Parameter
from xl_actuarial.functions.inputs.points import Points
from xl_actuarial.spreadsheet.formula.references import Cells
from xl_actuarial.spreadsheet.formula.syntax import (
    Call,
    Constant,
    Gap,
    Name,
    Node,
    Operation,
    parse_definition,
)
from xl_actuarial.spreadsheet.formula.values import Array, FormulaError, UnsupportedError
from xl_actuarial.spreadsheet.xlsx import resolving
from xl_actuarial.spreadsheet.xlsx.book import Book, Formula, Sheet
from xl_actuarial.workbook.reach.placing import Written, placing

# These give one value for single values. The second lot do so for ranges too.
_OF_VALUES = frozenset(
    """IF IFS IFERROR IFNA CHOOSE SWITCH NOT ISNUMBER ISERROR ISTEXT ISBLANK ISNA ABS INT ROUND ROUNDUP
    ROUNDDOWN EXP LN SQRT POWER MOD TEXT TRIM LOWER UPPER LEFT RIGHT CONCATENATE SUBSTITUTE YEAR MONTH DAY
    DATE TRUE FALSE""".split()  # noqa: SIM905
)
_OF_RANGES = frozenset({"AND", "OR", "SUM", "MIN", "MAX", "AVERAGE", "COUNT", "COUNTA"})


class _Allowed(Enum):
    """The ranges that may stand in place of one value, since they are taken whole."""

    NONE = auto()
    BLOCK = auto()  # a single line may hold a table or a rate for each row
    ANY = auto()


def _allowed_for(parameter: Parameter) -> _Allowed:
    if isinstance(parameter.kind, Points):
        return _Allowed.ANY
    return _Allowed.BLOCK if parameter.whole else _Allowed.NONE


class OneValue:
    def __init__(self, book: Book) -> None:
        self._book = book
        self._of_name = cache(self._name_holds)

    def is_given_by(self, formula: Formula) -> bool:
        with suppress(FormulaError, UnsupportedError, RecursionError):
            return self._holds(formula.shape.tree, formula.sheet)
        return False

    def _holds(self, node: Node, scope: Sheet | None, allowed: _Allowed = _Allowed.NONE) -> bool:
        if isinstance(node, Gap | Constant):
            return not isinstance(getattr(node, "value", None), Array)
        if isinstance(node, Cells):
            first, last = node.corners[0], node.corners[-1]
            is_block = first.column != last.column and (first.row != last.row or not first.row)
            return (
                len(node.corners) == 1 or allowed is _Allowed.ANY or (allowed is _Allowed.BLOCK and is_block)
            )
        if isinstance(node, Name):
            return self._of_name(node.text, scope, allowed)
        if isinstance(node, Operation):
            return node.symbols[0] not in ":, " and all(self._holds(each, scope) for each in node.arguments)
        if not isinstance(node, Call) or self._book.defined(node.spelling, scope):
            return False
        if node.name in DECLARATIONS:
            return self._call_holds(node, scope, allowed)
        if node.name in ("IF", "CHOOSE") and node.arguments:
            branches = (self._holds(each, scope, allowed) for each in node.arguments[1:])
            return self._holds(node.arguments[0], scope) and all(branches)
        if node.name in _OF_RANGES:
            return all(self._holds(each, scope, _Allowed.ANY) for each in node.arguments)
        return node.name in _OF_VALUES and all(self._holds(each, scope) for each in node.arguments)

    def _name_holds(self, text: str, scope: Sheet | None, allowed: _Allowed) -> bool:
        defined = resolving.defined_name(self._book, text, scope)
        return bool(defined and self._holds(parse_definition(defined.text), defined.sheet, allowed))

    def _call_holds(self, call: Call, scope: Sheet | None, allowed: _Allowed) -> bool:
        placed = placing(call.name, call.arguments)
        if placed.refusal or (placed.declaration.spills and allowed is _Allowed.NONE):
            return False
        return all(
            self._holds(call.arguments[given.position], scope, _allowed_for(each))
            for each, given in placed.pairs()
            if isinstance(given, Written)
        )
