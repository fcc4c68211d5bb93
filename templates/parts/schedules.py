"""A block of assumptions that the user may edit."""

from collections.abc import Sequence
from typing import NamedTuple

from templates.parts import style
from templates.parts.sheet import TEXT_LINE_HEIGHT, TemplateSheet


class Assumption(NamedTuple):
    """One column. With no `bounds` it is a key, which is not for editing."""

    heading: str
    values: Sequence[float]
    bounds: tuple[float, float] | None = None
    number_format: str = style.SHARE
    name: str = ""


def write_schedule(sheet: TemplateSheet, columns: Sequence[Assumption], name: str = "") -> None:
    """`name` is for the whole block, with its headings."""
    top, bottom = sheet.row, sheet.row + len(columns[0].values)
    sides = [style.FIGURE if column.bounds else style.LEFT for column in columns]
    for position, (column, side) in enumerate(zip(columns, sides, strict=True), start=1):
        sheet.put(position, column.heading, style.COLUMN_HEADING | style.UNDERLINED | side)
        if column.name:
            sheet.define(column.name, top + 1, position, bottom, position)
        if column.bounds:
            low, high = column.bounds
            rule = {"validate": "decimal", "criteria": "between", "minimum": low, "maximum": high}
            message = {"error_message": f"Enter a percentage from {low:.0%} to {high:.0%}."}
            sheet.worksheet.data_validation(top + 1, position, bottom, position, rule | message)
    sheet.end_row(24)
    for row in zip(*(column.values for column in columns), strict=True):
        for position, (column, value) in enumerate(zip(columns, row, strict=True), start=1):
            editable = style.INPUT | {"num_format": column.number_format}
            sheet.put(position, value, editable if column.bounds else style.RULED | style.LEFT)
        sheet.end_row(TEXT_LINE_HEIGHT + 2)
    if name:
        sheet.define(name, top, 1, bottom, len(columns))


def are_within(names: str, high: float) -> str:
    """The condition that these ranges hold only blanks, and numbers from 0 to `high`."""
    return f"IF(COUNT({names})=COUNTA({names}),AND(MIN({names})>=0,MAX({names})<={high}),FALSE)"
