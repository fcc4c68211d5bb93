"""A workbook as its file describes it."""

from dataclasses import dataclass, field
from pathlib import Path
from string import ascii_uppercase, digits
from typing import Any, Literal

from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.spreadsheet.formula.addresses import Box, Position, cell_name, qualified
from xl_actuarial.spreadsheet.formula.references import Cells, Spelling, parse_cells
from xl_actuarial.spreadsheet.formula.syntax import Gap, Node, Unreadable, parse_tokens, tokens
from xl_actuarial.spreadsheet.formula.values import Scalar, UnsupportedError
from xl_actuarial.spreadsheet.xlsx.package import Package

# Every column is held as a list down to its last cell in use, blanks included.
MAX_HELD_CELLS = 60_000_000

_IN_ADDRESSES = (ascii_uppercase + digits).encode()
_RECENT_SHAPES = 4

FormulaKind = Literal["plain", "array", "dynamic", "what-if"]


@dataclass(eq=False, slots=True)
class Shape:
    """What the cells of a filled formula have in common, so that it is parsed and compiled once."""

    pieces: tuple[str | Cells, ...]
    tree: Node
    uses: int = 0
    _spelling: Spelling | None = None

    def spelled(self, row: int, column: int) -> str:
        if self._spelling is None:
            self._spelling = Spelling(self.pieces)
        return self._spelling.at(row, column)


class Shapes:
    """Finds the shape of each formula on a sheet, without parsing one that is filled from a neighbour."""

    def __init__(self) -> None:
        self._known: dict[tuple[str | Cells, ...], Shape] = {}
        self._by_column: dict[int, Shape] = {}
        self._filled_across: Shape | None = None  # the last one, if it was also the one to its left
        self._by_outline: dict[bytes, list[Shape]] = {}

    def of(self, text: str, row: int, column: int) -> Shape:
        before, above = self._filled_across, self._by_column.get(column)
        if before is not None and before.spelled(row, column) == text:
            self._by_column[column] = before
            return before
        self._filled_across = None
        if above is not None and above.spelled(row, column) == text:
            return above
        # Filled to the right, or in blocks of rows: a recent formula differed only in its addresses.
        recent = self._by_outline.setdefault(text.encode(errors="replace").translate(None, _IN_ADDRESSES), [])
        for shape in recent:
            if shape.spelled(row, column) == text:
                recent.remove(shape)
                self._filled_across = shape if shape is self._by_column.get(column - 1) else None
                break
        else:
            try:
                shape = self._parsed(text, row, column)
            except UnsupportedError as error:
                return Shape((text,), Unreadable(str(error)))
        recent[:] = shape, *recent[: _RECENT_SHAPES - 1]
        self._by_column[column] = shape
        return shape

    def _parsed(self, text: str, row: int, column: int) -> Shape:
        found = tokens(text)
        pieces = [""]
        for kind, piece in found:
            if kind == "reference" and (cells := parse_cells(piece, row, column)):
                pieces += [cells, ""] if cells.moves else [piece, ""]  # type: ignore[list-item]
            else:
                pieces[-1] += piece
        key = tuple(pieces)
        return self._known.get(key) or self._known.setdefault(
            key, Shape(key, parse_tokens(found, row, column))
        )


@dataclass(eq=False, slots=True)
class Formula:
    sheet: "Sheet"
    row: int
    column: int
    shape: Shape
    kind: FormulaKind = "plain"
    stored_extent: Box | None = None
    shared: bool = False

    @classmethod
    def loose(cls, sheet: "Sheet") -> "Formula":
        """A place for an expression that stands in no cell, such as a chart's series."""
        return cls(sheet, 1, 1, Shape((), Gap()), "dynamic")

    @property
    def extent(self) -> Box:
        """The cells that it fills in the file."""
        return self.stored_extent or Box(self.row, self.column, self.row, self.column)

    @property
    def text(self) -> str:
        return self.shape.spelled(self.row, self.column)

    @property
    def address(self) -> str:
        return self.sheet.address(self.row, self.column)


@dataclass(eq=False)
class Sheet:
    name: str
    part: str
    columns: dict[int, list[Any]] = field(default_factory=dict)  # stored values, indexed by row
    formulas: dict[Position, Formula] = field(default_factory=dict)
    hidden_rows: set[int] = field(default_factory=set)
    is_filtered: bool = False
    merged: list[Box] = field(default_factory=list)
    tables: list[Box] = field(default_factory=list)

    def address(self, row: int, column: int) -> str:
        return qualified(self.name, cell_name(row, column)) if self.name else ""

    def stored(self, row: int, column: int) -> Scalar:
        cells = self.columns.get(column, ())
        found: Scalar = cells[row] if row < len(cells) else None
        return found


@dataclass(frozen=True)
class DefinedName:
    name: str
    text: str
    sheet: Sheet | None = None
    hidden: bool = False


@dataclass(frozen=True)
class ExcelTable:
    name: str
    sheet: Sheet
    box: Box
    columns: tuple[str, ...]
    header_rows: int
    total_rows: int


@dataclass(eq=False)
class Book:
    package: Package
    part: str = ""
    folder: Path | None = None
    date1904: bool = False
    sheets: list[Sheet] = field(default_factory=list)
    names: dict[tuple[str, str], DefinedName] = field(default_factory=dict)
    tables: dict[str, ExcelTable] = field(default_factory=dict)
    calculates_on_opening: bool = False

    def is_placeholder(self, stored: Scalar) -> bool:
        """XlsxWriter and its kin store 0 for every formula, and ask Excel to calculate on opening."""
        return self.calculates_on_opening and type(stored) is float and stored == 0

    def sheet(self, name: str) -> Sheet | None:
        name = name.casefold()
        return next((sheet for sheet in self.sheets if sheet.name.casefold() == name), None)

    def defined(self, name: str, sheet: Sheet | None) -> DefinedName | None:
        """The sheet's own name, or else the workbook's."""
        name = name.casefold()
        return (sheet and self.names.get((sheet.name.casefold(), name))) or self.names.get(("", name))


class CellCount:
    """Counts the cells held for one workbook, and refuses too many."""

    def __init__(self) -> None:
        self._held = 0

    def column(self, columns: dict[int, list[Any]], column: int, last_row: int) -> list[Any]:
        """A column's list, made long enough."""
        cells = columns.setdefault(column, [])
        missing = last_row + 1 - len(cells)
        if missing > 0:
            self.add(missing)
            cells += [None] * missing
        return cells

    def add(self, count: int) -> None:
        self._held += count
        if self._held > MAX_HELD_CELLS:
            raise ActuarialError(
                f"the workbook is over the limit of {MAX_HELD_CELLS:,} cells, counting the blank ones "
                "above each column's last: delete stray cells far down its sheets, or split it"
            )
