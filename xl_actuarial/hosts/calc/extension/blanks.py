"""Telling a blank cell from 0.

Calc hands an add-in 0 for a reference to one blank cell, and does not say which cell is calling. (A string
parameter would keep the blank, but it rounds numbers to 15 digits and cannot be optional.) So a call that
holds a 0 is matched, by the values of its other arguments, with the calls written in the workbook.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any, Callable  # noqa: UP035

from .cells import CellReader, Content, formula_cells
from .formulas import TEXT, Expression, WrittenCall, parse, sole_item

_NUMBER = re.compile(r"(-?\d+\.?\d*(?:E[-+]?\d+)?)(%?)")
_TEXT = re.compile(TEXT)


class WrittenCalls:
    """The calls to our functions in one workbook, as it stands."""

    def __init__(self, book: Any, prefix: str) -> None:
        self.prefix = prefix
        # function -> positions whose values are known -> those values -> the positions that are blank
        self.calls: dict[str, dict[tuple[int, ...], dict[tuple[object, ...], set[tuple[int, ...]]]]]
        self.calls = defaultdict(lambda: defaultdict(lambda: defaultdict(set)))
        self.blanks: dict[str, set[tuple[int, ...]]] = defaultdict(set)
        cells = CellReader(book)
        for number, sheet in enumerate(cells.sheets):
            previous = ""
            for row, _, formula in formula_cells(sheet):
                # Every cell of an array repeats its formula.
                if prefix in formula and (formula != previous or "[" in formula):
                    self._add(formula, partial(cells.content, sheet=number, row=row))
                previous = formula
        for scope in (book, *cells.sheets):
            for name in scope.NamedRanges:
                self._add(name.Content, lambda _: Content.UNKNOWN)

    def matches(self, function: str, values: Sequence[object]) -> list[tuple[int, ...]]:
        """For each written call that has these `comparable` values, the positions of its blank cells."""
        found: set[tuple[int, ...]] = set()
        for positions, written in self.calls[function].items():
            if not positions or positions[-1] < len(values):
                found.update(written.get(tuple(values[at] for at in positions), ()))
        return sorted(found)

    def readings(self, function: str, values: Sequence[object]) -> list[tuple[int, ...]]:
        """The matches. With none, the caller is not a cell that we could read and nothing is ruled out."""
        zeros = {at for at, value in enumerate(values) if value == 0}
        return self.matches(function, values) or sorted(
            {(), *(tuple(at for at in blank if at in zeros) for blank in self.blanks[function])}
        )

    def _add(self, formula: str, content: Callable[[str], object]) -> None:
        if "LET(" in formula:  # a name may then be a variable
            content = partial(_cells_only, content)
        for call in _reachable_calls(parse(formula), content):
            if call.name.startswith(self.prefix):
                function = call.name[len(self.prefix) :]
                values = [_argument(argument, content) for argument in call.arguments]
                known = tuple(at for at, value in enumerate(values) if value is not Content.UNKNOWN)
                blank = tuple(at for at, value in enumerate(values) if value is Content.BLANK)
                self.calls[function][known][tuple(comparable(values[at]) for at in known)].add(blank)
                self.blanks[function].add(blank)


def _cells_only(content: Callable[[str], object], operand: str) -> object:
    return content(operand) if re.search(r"[$\[]|^[A-Z]{1,3}\d+$", operand) else Content.UNKNOWN


def comparable(value: object) -> object:
    if isinstance(value, float):
        return float(f"{value:.12g}")  # a formula's text has fewer digits than its numbers
    if isinstance(value, tuple):
        return Content.RANGE
    return 0.0 if value is Content.BLANK else value


def _argument(expression: Expression, content: Callable[[str], object]) -> object:
    if not expression:
        return None
    text = "".join(item if isinstance(item, str) else "()" for item in expression)
    number = _NUMBER.fullmatch(text)
    if number:
        return float(number[1]) / (100 if number[2] else 1)
    if _TEXT.fullmatch(text):
        return text[1:-1].replace('""', '"')
    operand = sole_item(expression)
    return content(operand) if isinstance(operand, str) else Content.UNKNOWN


def _reachable_calls(expression: Expression, content: Callable[[str], object]) -> Iterator[WrittenCall]:
    """Every call, but for those that an IF keeps from blank cells."""
    for item in expression:
        if isinstance(item, WrittenCall):
            yield item
            outcome = _blank_test(item.arguments[0], content) if item.name == "IF" else None
            skipped = {True: 2, False: 1, None: None}[outcome]
            for at, argument in enumerate(item.arguments):
                if at != skipped:
                    yield from _reachable_calls(argument, content)


def _blank_test(condition: Expression, content: Callable[[str], object]) -> bool | None:
    """The outcome of a condition, where a blank cell settles it."""
    if condition[1:] in (["=", '""'], ["<>", '""']):
        return condition[1] == "=" if _argument(condition[:1], content) is Content.BLANK else None
    call = sole_item(condition)
    if not isinstance(call, WrittenCall):
        return None
    if call.name in ("ISBLANK", "ISNUMBER") and _argument(call.arguments[0], content) is Content.BLANK:
        return call.name == "ISBLANK"
    if call.name in ("OR", "AND"):
        decisive = call.name == "OR"
        if any(_blank_test(argument, content) is decisive for argument in call.arguments):
            return decisive
    return None
