"""The parts of one reference token: its sheet, and cells, a table's columns or a name."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from xl_actuarial.common.excel_limits import column_letters
from xl_actuarial.spreadsheet.formula.addresses import LAST_COLUMN, LAST_ROW, Box, column_number

_PREFIX = re.compile(r"('(?:[^']|'')+'|(?:\[[^\]]*\])?[^!\[]*)!")
_CORNER = re.compile(r"(?:(\$?)([A-Za-z]{1,3}))?(?:(\$?)([0-9]{1,7}))?")
_R1C1_CORNER = re.compile(r"(?:(R)(\d{1,7}|\[-?\d{1,7}\])?)?(?:(C)(\d{1,7}|\[-?\d{1,7}\])?)?", re.IGNORECASE)

# Text, a sheet's name or a column's, which stay as they are; or a sign with the spaces that Excel ignores.
_SPACED_SIGN = re.compile(r"""("[^"]*"|'[^']*'|\[(?:'.|[^\]'])*+\])|(!)[ \r\n]+|[ \r\n]*+(:)[ \r\n]*""")


class Line(NamedTuple):
    """A row or column: fixed (`$`), or an offset from the formula's own."""

    number: int
    moves: bool

    def at(self, origin: int, last: int) -> int:
        return (origin + self.number - 1) % last + 1 if self.moves else self.number


class Corner(NamedTuple):
    """One end of a range. A whole column has no row, and a whole row no column."""

    row: Line | None
    column: Line | None


class Cells(NamedTuple):
    """`A1`, `$A$1:B2`, `A:B` or `1:3`, after a prefix such as `Sheet!` (or none)."""

    prefix: str
    corners: tuple[Corner, ...]

    @property
    def moves(self) -> bool:
        for row, column in self.corners:  # noqa: SIM110 (any would take three times as long)
            if (row and row.moves) or (column and column.moves):
                return True
        return False

    def box(self, row: int, column: int) -> Box:
        (top, left), (bottom, right) = self.corners[0], self.corners[-1]
        rows = (top.at(row, LAST_ROW), bottom.at(row, LAST_ROW)) if top and bottom else (1, LAST_ROW)
        columns = (
            (left.at(column, LAST_COLUMN), right.at(column, LAST_COLUMN))
            if left and right
            else (1, LAST_COLUMN)
        )
        return Box(min(rows), min(columns), max(rows), max(columns))

    def spelled(self, row: int, column: int) -> str:
        return Spelling([self]).at(row, column)


class Spelling:
    """Text with references in it, ready to be written out for any cell that it is filled to."""

    __slots__ = ("_offsets", "_pattern")

    def __init__(self, pieces: Iterable[str | Cells]) -> None:
        self._pattern = ""
        self._offsets: list[tuple[bool, int]] = []  # for each %s: whether it is a row, and how far off
        for piece in pieces:
            self._pattern += (piece if isinstance(piece, str) else piece.prefix).replace("%", "%%")
            for index, (row, column) in enumerate(() if isinstance(piece, str) else piece.corners):
                self._pattern += ":" * index + self._line(column, False) + self._line(row, True)

    def _line(self, line: Line | None, is_row: bool) -> str:
        if line is None:
            return ""
        if line.moves:
            self._offsets.append((is_row, line.number - 1))
            return "%s"
        return f"${line.number if is_row else column_letters(line.number)}"

    def at(self, row: int, column: int) -> str:
        return self._pattern % tuple(
            [
                (row + offset) % LAST_ROW + 1
                if is_row
                else column_letters((column + offset) % LAST_COLUMN + 1)
                for is_row, offset in self._offsets
            ]
        )


def closed_up(text: str) -> str:
    """`'Plan A'! B2 : B9` as `'Plan A'!B2:B9`."""
    return _SPACED_SIGN.sub(r"\1\2\3", text) if " " in text or "\n" in text else text


def split_prefix(text: str) -> tuple[str, str]:
    """`'My sheet'!A1` as `'My sheet'!` and `A1`."""
    match = _PREFIX.match(text) if "!" in text else None
    return (match[0], text[match.end() :]) if match else ("", text)


def unquoted(prefix: str) -> str:
    """The sheet or workbook that a prefix names."""
    name = prefix.removesuffix("!")
    return name[1:-1].replace("''", "'") if name.startswith("'") else name


@lru_cache(maxsize=256)  # a formula's references are read for its shape, and again for its tree
def parse_cells(text: str, row: int, column: int) -> Cells | None:
    """The cells that a formula at this row and column names; None for a name or a table."""
    prefix, body = split_prefix(text)
    corners = []
    for part in body.split(":"):
        match = _CORNER.fullmatch(part)
        if not match:
            return None
        column_mark, letters, row_mark, digits = match.groups()
        down, right = int(digits or 1), column_number(letters or "A")
        if right > LAST_COLUMN or not 1 <= down <= LAST_ROW:
            return None
        corners.append(
            Corner(
                (Line(down, False) if row_mark else Line(down - row, True)) if digits else None,
                (Line(right, False) if column_mark else Line(right - column, True)) if letters else None,
            )
        )
    return _if_complete(prefix, corners)


def parse_r1c1(text: str) -> Cells | None:
    prefix, body = split_prefix(text)
    corners = []
    for part in body.split(":"):
        match = _R1C1_CORNER.fullmatch(part)
        if not match:
            return None
        row, column = (
            Line(int((digits or "0").strip("[]")), not (digits or "").isdigit()) if letter else None
            for letter, digits in (match.group(1, 2), match.group(3, 4))
        )
        if _is_too_far(row, LAST_ROW) or _is_too_far(column, LAST_COLUMN):
            return None
        corners.append(Corner(row, column))
    return _if_complete(prefix, corners * 2 if len(corners) == 1 else corners)


def _is_too_far(line: Line | None, last: int) -> bool:
    """An offset wraps round the sheet's edge, but by less than the whole sheet."""
    return line is not None and line.moves and abs(line.number) >= last


def _if_complete(prefix: str, corners: list[Corner]) -> Cells | None:
    (top, left), (bottom, right) = corners[0], corners[-1]
    is_cell = len(corners) == 1 and top and left
    is_range = len(corners) == 2 and (top or left) and (not top, not left) == (not bottom, not right)
    return Cells(prefix, tuple(corners)) if is_cell or is_range else None
