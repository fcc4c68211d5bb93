"""Formulas as tokens (from formualizer) and as trees."""

import re
from collections.abc import Iterator, Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from xl_actuarial.common.errors import CellError
from xl_actuarial.common.interpreter import deep_stack
from xl_actuarial.spreadsheet.formula.formualizer_calls import formualizer
from xl_actuarial.spreadsheet.formula.references import Cells, closed_up, parse_cells, split_prefix
from xl_actuarial.spreadsheet.formula.values import Array, Scalar, UnsupportedError

MAX_FORMULA_LENGTH = 20_000  # Excel's 8,192, and room for the prefixes that files add
MAX_NESTING = 128  # Excel's is 64

_KINDS = {
    ("Operand", "Range"): "reference",
    ("Operand", "Number"): "number",
    ("Operand", "Text"): "text",
    ("Operand", "Logical"): "logical",
    ("Operand", "Error"): "error",
    ("Func", "Open"): "call",
    ("Func", "Close"): "close",
    ("Paren", "Open"): "open",
    ("Paren", "Close"): "close",
    ("Array", "Open"): "open array",
    ("Array", "Close"): "close array",
    ("Sep", "Arg"): "comma",
    ("Sep", "Row"): "semicolon",
    ("OpPrefix", "None"): "prefix",
    ("OpInfix", "None"): "infix",
    ("OpPostfix", "None"): "postfix",
    ("Whitespace", "None"): "space",
}
_PRECEDENCE = {":": 11, " ": 10, ",": 9, "%": 6, "^": 5, "*": 4, "/": 4, "+": 3, "-": 3, "&": 2, "#": 12}
_PRECEDENCE |= dict.fromkeys(("=", "<>", "<", "<=", ">", ">="), 1)
_PREFIX_PRECEDENCE = 7  # above ^, so -2^2 is 4
_LINKED_SHEET = re.compile(r"\[\d+\][\w.]+")
_STORED_PREFIXES = ("_XLFN.", "_XLWS.", "_XLUDF.", "_XLL.", "_XLPM.", "_XLOP.", "_XLETA.")
# Of an Office.js add-in, such as xlwings Lite. SPACE.NAME follows as SPACE_NAME, and so is never ours.
WEB_ADDIN_PREFIX = "_xldudf_"


class Token(NamedTuple):
    kind: str
    text: str


@dataclass(frozen=True, slots=True)
class Constant:
    value: Scalar | Array


@dataclass(frozen=True, slots=True)
class Gap:
    """An omitted argument."""


@dataclass(frozen=True, slots=True)
class Name:
    """A defined name, a LET or LAMBDA variable, or a structured reference."""

    text: str


@dataclass(frozen=True, slots=True)
class Call:
    spelling: str
    arguments: tuple["Node", ...]

    @property
    def name(self) -> str:
        return function_name(self.spelling)


@dataclass(frozen=True, slots=True)
class Application:
    """A call of what another call returns, as in LAMBDA(x, x + 1)(2)."""

    target: "Node"
    arguments: tuple["Node", ...]


@dataclass(frozen=True, slots=True)
class Operation:
    """Operands joined by operators of one precedence, or one operand with `-`, `+`, `%` or `()`."""

    symbols: tuple[str, ...]
    arguments: tuple["Node", ...]


@dataclass(frozen=True, slots=True)
class Unreadable:
    """A whole formula that cannot be parsed. It is refused when its value is needed."""

    reason: str


Node: TypeAlias = Constant | Gap | Cells | Name | Call | Application | Operation | Unreadable


def tokens(text: str) -> list[Token]:
    """The tokens of a formula that is given without its `=`."""
    if len(text) > MAX_FORMULA_LENGTH:
        raise UnsupportedError(f"the formula is over the limit of {MAX_FORMULA_LENGTH:,} characters")
    library = formualizer()
    try:
        found = library.tokenize("=" + closed_up(text)).tokens()
    except library.TokenizerError as error:
        raise _unreadable(str(error).rpartition(": ")[2].lower()) from None
    named = [Token(_KINDS.get((str(each.token_type), str(each.subtype)), ""), each.value) for each in found]
    return _with_linked_sheets_joined(named) if "[" in text else named


def _with_linked_sheets_joined(found: list[Token]) -> list[Token]:
    """The tokenizer splits `[1]Jan:Dec!A1` at its colon."""
    joined: list[Token] = []
    for token in found:
        joined.append(token)
        if joined[2:] and joined[-2].text == ":" and _LINKED_SHEET.fullmatch(joined[-3].text):
            joined[-3:] = [Token(token.kind, f"{joined[-3].text}:{token.text}")]
    return joined


@lru_cache(maxsize=4096)
def function_name(spelling: str) -> str:
    """The bare upper-case name in `[1]!name(`, `'path\\addin.xlam'!NAME(`, `_xlfn._xlws.SORT(` and so on."""
    name = split_prefix(spelling)[1].removesuffix("(").upper()
    while name.startswith(_STORED_PREFIXES):
        name = name.partition(".")[2]
    return name.removeprefix(WEB_ADDIN_PREFIX.upper())


def parse(text: str, row: int = 1, column: int = 1) -> Node:
    """The tree of a formula at this row and column. Its references are held relative to that cell."""
    return parse_tokens(tokens(text), row, column)


@lru_cache(maxsize=512)
def parse_definition(text: str) -> Node:
    """A defined name's tree. It is kept, since an exported library is compiled for each trial."""
    return parse(text)


def parse_tokens(found: Sequence[Token], row: int, column: int) -> Node:
    parser = _Parser(found, row, column)
    with deep_stack() if len(found) > MAX_NESTING else nullcontext():
        tree = parser.expression()
    parser.expect("end")
    return tree


def walk(node: Node) -> Iterator[Node]:
    waiting = [node]
    while waiting:
        node = waiting.pop()
        yield node
        if isinstance(node, Application):
            waiting.append(node.target)
        if isinstance(node, Call | Application | Operation):
            waiting.extend(node.arguments)


def _unreadable(reason: str) -> UnsupportedError:
    return UnsupportedError(
        f"the formula cannot be read ({reason}): write it as Excel does in English, "
        "with commas between arguments"
    )


class _Parser:
    """formualizer's own tree drops parentheses and escapes that decide values, so its tokens are used."""

    def __init__(self, found: Sequence[Token], row: int, column: int) -> None:
        self.waiting = [Token("end", "its end")]
        for before, token in reversed(list(pairwise([Token("", ""), *found]))):
            if token.kind != "space":
                self.waiting.append(token)
            elif before.kind == "reference" == self.waiting[-1].kind:  # the tokenizer misses it between names
                self.waiting.append(Token("infix", " "))
        self.row, self.column = row, column
        self.depth = 0

    def accept(self, kind: str) -> bool:
        if self.waiting[-1].kind != kind:
            return False
        self.waiting.pop()
        return True

    def expect(self, kind: str) -> None:
        if not self.accept(kind):
            raise _unreadable(f"at {self.waiting[-1].text[:40]}")

    def next_symbol(self) -> tuple[str, int]:
        token = self.waiting[-1]
        symbol = token.text.strip() or " "
        return symbol, _PRECEDENCE.get(symbol, 0) if token.kind in ("infix", "postfix") else 0

    def nest(self) -> None:
        """A level is a pair of brackets, or a sign that is applied to another sign."""
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise UnsupportedError(f"the formula is nested over the limit of {MAX_NESTING} levels")

    def expression(self, above: int = 0) -> Node:
        depth, postfixes = self.depth, 0
        node = self.operand()
        self.depth = depth
        while (level := self.next_symbol()[1]) > above:
            if self.waiting[-1].kind == "postfix":
                if (postfixes := postfixes + 1) > 1:
                    self.nest()
                is_spill = self.waiting.pop().text == "#"
                node = Call("ANCHORARRAY", (node,)) if is_spill else Operation(("%",), (node,))
                continue
            symbols, operands = [], [node]
            while self.next_symbol()[1] == level:
                symbols.append(self.next_symbol()[0])
                self.waiting.pop()
                operands.append(self.expression(level))
            node = Operation(tuple(symbols), tuple(operands))
        self.depth = depth
        return node

    def operand(self) -> Node:
        kind, text = self.waiting[-1]
        node: Node
        if self.accept("prefix"):
            if self.waiting[-1].kind == "prefix":
                self.nest()
            node = self.expression(_PREFIX_PRECEDENCE)
            return Call("SINGLE", (node,)) if text == "@" else Operation((text,), (node,))
        if self.accept("reference"):
            return self.reference(text)
        if self.accept("open array"):
            return Constant(self.array())
        if self.accept("open"):
            self.nest()
            node = Operation(("()",), (self.expression(),))
            self.expect("close")
        elif self.accept("call"):
            self.nest()
            node = Call(text[:-1], self.arguments())
        else:
            node = Constant(self.constant())
            if kind == "error":
                self.accept("reference")  # #REF!A1 is a cell on a deleted sheet
            return node
        while self.accept("open"):
            self.nest()
            self.mark_commas()
            node = Application(node, self.arguments())
        return node

    def mark_commas(self) -> None:
        """In brackets that follow no function's name, as in LAMBDA(...)(1,2), commas come as unions."""
        depth = 0
        for index in range(len(self.waiting) - 1, 0, -1):
            kind, text = self.waiting[index]
            depth += (kind in ("open", "call")) - (kind == "close")
            if depth < 0:
                return
            if depth == 0 and (kind, text) == ("infix", ","):
                self.waiting[index] = Token("comma", text)

    def reference(self, text: str) -> Node:
        if cells := parse_cells(text, self.row, self.column):
            return cells
        prefix, body = split_prefix(text)
        if ":" in body and "[" not in body:
            first, _, second = body.partition(":")
            if not (first and second) or first.endswith(".") or second.startswith("."):
                raise _unreadable(f"at {text[:40]}")
            return Operation((":",), (self.reference(prefix + first), self.reference(second)))
        return Name(text)

    def arguments(self) -> tuple[Node, ...]:
        if self.accept("close"):
            return ()
        found: list[Node] = []
        while True:
            found.append(Gap() if self.waiting[-1].kind in ("comma", "close") else self.expression())
            if not self.accept("comma"):
                self.expect("close")
                return tuple(found)

    def constant(self) -> Scalar:
        kind, text = self.waiting[-1]
        if self.accept("text"):
            return text[1:-1].replace('""', '"')
        if self.accept("logical"):
            return text.upper() == "TRUE"
        if self.accept("error"):
            return CellError(text.upper())
        if kind == "number" and not (text[0] in "0123456789." and float(text) < 1.8e308):
            raise _unreadable(f"at {text[:40]}")
        self.expect("number")
        return float(text)

    def array(self) -> Array:
        rows: list[list[Scalar]] = [[]]
        while True:
            sign = self.waiting[-1].text if self.waiting[-1].kind == "prefix" else ""
            self.accept("prefix")
            value = self.constant()
            rows[-1].append(0 - value if sign == "-" and isinstance(value, float) else value)
            if self.accept("semicolon"):
                rows.append([])
            elif not self.accept("comma"):
                break
        self.expect("close array")
        if len({len(row) for row in rows}) > 1:
            raise _unreadable("the rows of an array differ in length")
        return Array.of_rows(rows)
