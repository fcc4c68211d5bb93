"""A sheet's drop-downs, and their choices."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from xl_actuarial.common.errors import CellError
from xl_actuarial.functions.inputs.cell_values import as_number
from xl_actuarial.spreadsheet.calculation import Calculation
from xl_actuarial.spreadsheet.formula.addresses import Box
from xl_actuarial.spreadsheet.formula.values import Array, Scalar
from xl_actuarial.spreadsheet.runtime.areas import plain
from xl_actuarial.spreadsheet.xlsx.book import Formula, Sheet
from xl_actuarial.spreadsheet.xlsx.editing.formula_texts import list_validations

MAX_CHOICES = 300  # of one drop-down


class DropDown(NamedTuple):
    boxes: list[Box]
    choices: list[Scalar]


def drop_downs(calculation: Calculation, sheet: Sheet) -> Iterator[DropDown]:
    for cells, source in list_validations(calculation.book, sheet):
        with suppress(ValueError):  # cells or a list that cannot be read
            if boxes := [Box.parse(text) for text in cells.split()]:
                yield DropDown(boxes, _choices(calculation, sheet, boxes[0], source))


def _choices(calculation: Calculation, sheet: Sheet, box: Box, source: str) -> list[Scalar]:
    cells: list[Scalar]
    if source.startswith('"'):
        texts = [text.strip() for text in source[1:-1].replace('""', '"').split(",")]
        cells = [text if (number := as_number(text)) is None else number for text in texts]
    else:
        place = replace(Formula.loose(sheet), row=box.top, column=box.left)
        value = calculation.evaluate(place, source.removeprefix("="))
        found = calculation.attempt("", lambda: plain(value))
        cells = list(found.head) if isinstance(found, Array) else [found]
    distinct = dict.fromkeys(
        cell for cell in cells if cell not in (None, "") and not isinstance(cell, CellError)
    )
    return list(islice(distinct, MAX_CHOICES))
