"""References and LAMBDAs, which with scalars and arrays are all that a formula can evaluate to."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from xl_actuarial.common.errors import CellError
from xl_actuarial.spreadsheet.formula.addresses import Box
from xl_actuarial.spreadsheet.formula.values import (
    Array,
    FormulaError,
    Plain,
    Scalar,
    UnsupportedError,
)
from xl_actuarial.spreadsheet.runtime.grid import Grid


class Area:
    """A reference to a rectangle on a sheet. Its cells are calculated only when they are read."""

    __slots__ = ("bottom", "grid", "left", "right", "top")

    def __init__(self, grid: Grid, top: int, left: int, bottom: int, right: int) -> None:
        self.grid = grid
        self.top, self.left, self.bottom, self.right = top, left, bottom, right

    @property
    def height(self) -> int:
        return self.bottom - self.top + 1

    @property
    def width(self) -> int:
        return self.right - self.left + 1

    @property
    def box(self) -> Box:
        return Box(self.top, self.left, self.bottom, self.right)

    @property
    def key(self) -> tuple[Grid, int, int, int, int]:
        """Equal for references to the same cells."""
        return self.grid, self.top, self.left, self.bottom, self.right

    @property
    def is_cell(self) -> bool:
        return self.top == self.bottom and self.left == self.right

    def cell(self, row: int, column: int) -> Scalar:
        """By offsets from the top left cell."""
        return self.grid.cell(self.top + row, self.left + column)

    def part(self, row: int, column: int, height: int, width: int) -> "Area":
        top, left = self.top + row, self.left + column
        return Area(self.grid, top, left, top + height - 1, left + width - 1)

    def cells(self) -> list[Scalar]:
        """Row by row, read one at a time."""
        read, columns = self.grid.cell, range(self.left, self.right + 1)
        return [read(row, column) for row in range(self.top, self.bottom + 1) for column in columns]

    def array(self) -> Array:
        return self.grid.array(self.top, self.left, self.bottom, self.right)


@dataclass(frozen=True, slots=True)
class Areas:
    """A union such as (A1:A3,C1:C3), or a 3-D reference."""

    areas: tuple[Area, ...]


@dataclass(eq=False, slots=True)
class Lambda:
    apply: Callable[[Sequence["Value"]], "Value"]


Value: TypeAlias = Scalar | Array | Area | Areas | Lambda


def plain(value: Value) -> Plain:
    """The contents of a reference. A single cell is a scalar."""
    if isinstance(value, Area):
        is_cell = value.top == value.bottom and value.left == value.right
        return value.grid.cell(value.top, value.left) if is_cell else value.array()
    if isinstance(value, Array):
        return value.cell(0, 0) if value.height == value.width == 1 else value
    if isinstance(value, Areas):
        raise UnsupportedError("a 3-D reference or a union of ranges works only in SUM and its kin")
    return CellError("#CALC!", stands_for=value) if isinstance(value, Lambda) else value


def restored(value: Value) -> Value:
    """In an array a LAMBDA is #CALC! to everything but a call, for which this gives it back."""
    cell = plain(value) if isinstance(value, Array) else value
    return cell.stands_for if isinstance(cell, CellError) and isinstance(cell.stands_for, Lambda) else value


def block(value: Value) -> Array | Area:
    """An argument that is taken whole, still unread if it is a reference."""
    if type(value) is Area or type(value) is Array:
        return value
    scalar = plain(value)
    if isinstance(scalar, CellError):
        raise FormulaError(scalar)
    return Array([scalar])


def array(value: Value) -> Array:
    found = block(value)
    return found.array() if isinstance(found, Area) else found


def as_rows(value: Value) -> Scalar | list[list[Scalar]]:
    """A scalar, or rows. A whole column ends with its last row in use."""
    found = plain(value)
    if not isinstance(found, Array):
        return found
    is_endless = isinstance(value, Area) and not value.box._replace(bottom=value.bottom + 1).is_on_sheet()
    return found.rows(max(found.head_height - 1, 1) if is_endless and found.head_height < found.height else 0)
