"""Values that a caller puts into cells before a calculation."""

import math
import re
from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from numbers import Real

import numpy as np

from xl_actuarial.common.errors import ActuarialError, CellError
from xl_actuarial.common.excel_limits import MAX_TEXT_LENGTH
from xl_actuarial.spreadsheet.calculation import Calculation, StandIn
from xl_actuarial.spreadsheet.formula.coercion import is_regional, read_date, read_number
from xl_actuarial.spreadsheet.formula.days import serial
from xl_actuarial.spreadsheet.formula.values import Scalar
from xl_actuarial.spreadsheet.runtime.addin import Addin
from xl_actuarial.spreadsheet.runtime.areas import Area
from xl_actuarial.spreadsheet.runtime.frame import Cell
from xl_actuarial.spreadsheet.user_names import names_fixed_cells
from xl_actuarial.spreadsheet.xlsx.book import Book


class _RegionalText(str):
    """Typed text that is a number or a date only under some regional settings, such as 1,000 or 1/2/2026."""

    __slots__ = ()


def typed(text: str) -> object:
    """Text from a command line: a number, a percentage, a date, a boolean, a blank, or else itself."""
    bare = " ".join(text.split())  # a non-breaking space too
    if bare.upper() in ("TRUE", "FALSE"):
        return bare.upper() == "TRUE"
    if (number := read_number(bare)) is not None:
        return number
    if moment := read_date(re.sub(r"(?<=\d)T(?=\d)", " ", bare)):
        return moment
    return _RegionalText(text) if is_regional(bare) else text or None


def input_cells(
    book: Book, inputs: Mapping[str, object], addin: Addin, stand_in: StandIn | None = None
) -> dict[Cell, Scalar]:
    if not inputs:
        return {}
    finder = Calculation(book, {}, addin)
    # Only a name that is worked out by a formula, such as OFFSET, needs the cells calculated to find it.
    if not all(names_fixed_cells(book, name) for name in inputs):
        finder.run(stand_in=stand_in)
    cells: dict[Cell, Scalar] = {}
    for name, value in inputs.items():
        area = finder.locate(name)
        _check_writable(book, name, area)
        for (row, column), each in zip(area.box.cells(), _spread(name, value, area), strict=False):
            if isinstance(each, _RegionalText) and type(area.grid.sheet.stored(row, column)) is float:
                raise ActuarialError(
                    f"{name} holds a number, but {each[:40]} would be text, which SUM skips: write a number "
                    "as 1000.5 or 4.5%, with no commas, spaces or currency, and a date as 2026-12-31"
                )
            cells[area.grid.sheet, row, column] = _scalar(name, each, book.date1904)
    return cells


def _check_writable(book: Book, name: str, area: Area) -> None:
    for table in book.tables.values():
        headers = table.box._replace(bottom=table.box.top + table.header_rows - 1)
        if table.sheet is area.grid.sheet and headers.overlap(area.box):
            raise ActuarialError(f"{name} is a header of the table {table.name}: rename it in Excel")
    for formula in area.grid.sheet.formulas.values():
        box = formula.stored_extent
        if box and box.height * box.width > 1 and box.overlap(area.box):
            raise ActuarialError(
                f"{name} is filled by the array formula in {formula.address}: set the cells that it reads"
            )


def _spread(name: str, value: object, area: Area) -> list[object]:
    given = np.asarray(value, dtype=object)
    if given.ndim == 0 and (area.is_cell or area.box in area.grid.sheet.merged):
        return [value]
    is_line = given.ndim == 1 and 1 in (area.height, area.width) and given.size == area.height * area.width
    if given.shape != (area.height, area.width) and not is_line:
        raise ActuarialError(
            f"{name} is {area.height} by {area.width} cells: name one cell, or in Python give that many rows"
        )
    return list(given.flat)


def _scalar(name: str, value: object, date1904: bool) -> Scalar:
    if isinstance(value, np.datetime64):
        value = value.astype("datetime64[us]").item()
    if isinstance(value, bool | np.bool_):
        return bool(value)
    if value is None or isinstance(value, CellError):
        return value
    if isinstance(value, str) and len(value) <= MAX_TEXT_LENGTH:
        return str(value)
    if isinstance(value, date) and value.year >= (1904 if date1904 else 1900):
        return serial(value, date1904)
    if isinstance(value, Real | Decimal) and math.isfinite(value):
        return float(value)
    raise ActuarialError(
        f"{name} cannot hold {str(value)[:40]}: give a finite number, a date from "
        f"{1904 if date1904 else 1900} on, a boolean, or text of at most {MAX_TEXT_LENGTH:,} characters"
    )
