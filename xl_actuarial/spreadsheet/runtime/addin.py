"""The functions that are not Excel's own, which whoever starts a calculation supplies."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass

from xl_actuarial.spreadsheet.formula.syntax import Call, Name, Node, parse_definition, walk
from xl_actuarial.spreadsheet.formula.values import FormulaError, Scalar, UnsupportedError
from xl_actuarial.spreadsheet.runtime.areas import Value
from xl_actuarial.spreadsheet.runtime.frame import Frame
from xl_actuarial.spreadsheet.xlsx import resolving
from xl_actuarial.spreadsheet.xlsx.book import Book, DefinedName, Sheet

# Ranges arrive as references, and an omitted argument as None.
AddinFunction = Callable[[Frame, list[Value]], Value]

# Under this key an array that was cut short at a whole column's last row in use notes that column's height.
FULL_HEIGHT = "full height"


@dataclass(frozen=True)
class Addin:
    functions: Mapping[str, AddinFunction]
    around_pass: Callable[[], AbstractContextManager[None]] = nullcontext  # each pass over the workbook
    subtracting: frozenset[str] = frozenset()  # the functions whose value may be what is left of larger ones
    gatherable: frozenset[str] = frozenset()  # those whose value follows from their arguments alone
    # What several calls of such a function give, with nothing logged. None for one that must be made alone.
    together: Callable[[Book, str, list[list[Value]]], Sequence[Scalar]] = lambda *_: ()

    def is_called_by(
        self, book: Book, tree: Node, scope: Sheet | None, seen: set[DefinedName] | None = None
    ) -> bool:
        """Whether a formula calls one of the functions, itself or through defined names."""
        seen = set() if seen is None else seen
        for node in walk(tree):
            if not isinstance(node, Call | Name):
                continue
            text = node.spelling if isinstance(node, Call) else node.text
            if isinstance(node, Call) and node.name in self.functions and not book.defined(text, scope):
                return True
            try:
                defined = resolving.defined_name(book, text, scope)
                if defined and defined not in seen:
                    seen.add(defined)
                    if self.is_called_by(book, parse_definition(defined.text), defined.sheet, seen):
                        return True
            except (FormulaError, UnsupportedError):
                continue
        return False


NO_ADDIN = Addin({})
