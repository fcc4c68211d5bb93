"""Formulas as an added sheet lists them."""

from collections.abc import Iterable
from typing import NamedTuple

from xl_actuarial.spreadsheet.calculation import Calculation
from xl_actuarial.spreadsheet.formula.addresses import Box, qualified
from xl_actuarial.spreadsheet.formula.syntax import function_name, tokens
from xl_actuarial.spreadsheet.xlsx.book import Formula


class Listed(NamedTuple):
    place: str
    text: str  # for a range, that of its first cell


def by_range(calculation: Calculation, formulas: Iterable[Formula]) -> list[Listed]:
    """A formula that is filled down or across is listed once. The formulas come row by row."""
    boxes = {formula: calculation.extent(formula) for formula in formulas}
    for is_down in (True, False):
        firsts: dict[object, Formula] = {}  # by what a formula must be like, and start at, to continue theirs
        for formula, box in list(boxes.items()):
            side = (box.left, box.right) if is_down else (box.top, box.bottom)
            start, end = (box.top, box.bottom) if is_down else (box.left, box.right)
            first = firsts.pop((formula.shape, side, start), formula)
            boxes[first] = Box(first.row, first.column, box.bottom, box.right)
            if first is not formula:
                del boxes[formula]
            if formula.kind == "plain":
                firsts[formula.shape, side, end + 1] = first
    return [Listed(qualified(each.sheet.name, str(box)), each.text) for each, box in boxes.items()]


def as_shown(text: str) -> str:
    """Without the add-in's path, or the prefixes that only files have."""
    if "!" in text or "_x" in text:
        text = "".join(
            f"{function_name(piece)}(" if kind == "call" else piece.removeprefix("_xlpm.")
            for kind, piece in tokens(text)
        )
    return "=" + text.removeprefix("=")
