"""Scalars, errors and arrays, and how arrays of different sizes combine."""

from collections.abc import Callable, Sequence
from contextvars import ContextVar
from typing import Any, TypeAlias, TypeVar

from xl_actuarial.common.errors import CellError

MAX_ARRAY_CELLS = ContextVar("MAX_ARRAY_CELLS", default=25_000_000)

Scalar: TypeAlias = float | str | bool | CellError | None
Derived = TypeVar("Derived")

BAD_CALCULATION = CellError("#CALC!")
BAD_NUMBER = CellError("#NUM!")
BAD_REFERENCE = CellError("#REF!")
BAD_VALUE = CellError("#VALUE!")
DIVISION_BY_ZERO = CellError("#DIV/0!")
NOT_FOUND = CellError("#N/A")


class UnsupportedError(Exception):
    """Excel's value cannot be given. IFERROR does not catch this: the whole run is refused."""


class FormulaError(Exception):
    """Ends the function or operator at hand, whose value is then `error`."""

    def __init__(self, error: CellError) -> None:
        self.error = error


def check_size(height: int, width: int) -> None:
    if height * width > (limit := MAX_ARRAY_CELLS.get()):
        raise UnsupportedError(
            f"an array of {height:,} by {width:,} is over the limit of {limit:,} cells: use a smaller range"
        )


class Array:
    """A block of scalars, row by row, that is never changed.

    `head` may stop short of `height`: its last row then stands for all the rest. So arithmetic on a whole
    column costs only as much as the rows in use.
    """

    __slots__ = ("_derived", "head", "height", "width")

    def __init__(self, head: list[Any], width: int = 1, height: int = 0) -> None:
        if not head:
            raise FormulaError(BAD_CALCULATION)
        self.head = head
        self.width = width
        self.height = height or len(head) // width
        self._derived: dict[object, Any] = {}

    @classmethod
    def of_rows(cls, rows: Sequence[Sequence[Scalar]]) -> "Array":
        return cls([cell for row in rows for cell in row], len(rows[0]) if rows else 1)

    @property
    def head_height(self) -> int:
        return len(self.head) // self.width

    def cells(self, height: int = 0) -> list[Any]:
        """The cells of the first `height` rows; by default all of them."""
        height = height or self.height
        missing = height - self.head_height
        if missing <= 0:
            return self.head[: height * self.width] if missing else self.head
        check_size(height, self.width)
        return self.head + self.head[-self.width :] * missing

    def rows(self, height: int = 0) -> list[list[Any]]:
        cells, width = self.cells(height), self.width
        return [cells[start : start + width] for start in range(0, len(cells), width)]

    def cell(self, row: int, column: int) -> Scalar:
        """By offsets from the top left cell."""
        place = row * self.width + column
        found: Scalar = self.head[place if place < len(self.head) else column - self.width]
        return found

    def part(self, row: int, column: int, height: int, width: int) -> "Array":
        last = self.head_height - 1
        rows = range(min(row, last), min(row + height - 1, last) + 1)
        if width in (1, self.width):
            cells = slice(rows.start * self.width + column, rows.stop * self.width, self.width // width)
            return Array(self.head[cells], width, height)
        starts = (index * self.width + column for index in rows)
        return Array([cell for start in starts for cell in self.head[start : start + width]], width, height)

    def transposed(self) -> "Array":
        cells = self.cells()
        return Array(
            [cell for start in range(self.width) for cell in cells[start :: self.width]], self.height
        )

    def derived(self, key: object, build: Callable[[], Derived]) -> Derived:
        """Something worked out from the cells, such as an index, kept for the next formula that needs it."""
        if key not in self._derived:
            self._derived[key] = build()
        found: Derived = self._derived[key]
        return found


Plain: TypeAlias = Scalar | Array


def elementwise(function: Callable[..., Scalar], operands: Sequence[Any]) -> Array:
    columns, width, height = aligned(operands)
    return Array(list(map(function, *columns)), width, height)


def aligned(operands: Sequence[Any]) -> tuple[list[list[Any]], int, int]:
    """Each operand's cells at one size, and that width and height.

    As in Excel, a single row or column repeats, and a shorter array runs out into #N/A.
    """
    arrays = [operand for operand in operands if isinstance(operand, Array)]
    height = max(operand.height for operand in arrays)
    width = max(operand.width for operand in arrays)
    head_height = max(
        operand.head_height if operand.height in (1, height) else operand.height + 1 for operand in arrays
    )
    check_size(head_height, width)
    columns = [
        _stretched(operand, head_height, width)
        if isinstance(operand, Array)
        else [operand] * (head_height * width)
        for operand in operands
    ]
    return columns, width, height


def _stretched(operand: Array, height: int, width: int) -> list[Any]:
    own_height = height if operand.height == 1 else min(height, operand.height)
    if operand.width == width:
        cells = operand.cells(own_height)
    elif operand.width == 1:
        cells = [cell for cell in operand.cells(own_height) for _ in range(width)]
    else:
        padding = [NOT_FOUND] * (width - operand.width)
        cells = [cell for row in operand.rows(own_height) for cell in row + padding]
    return cells if own_height == height else cells + [NOT_FOUND] * ((height - own_height) * width)


def fitted(value: Plain, height: int, width: int) -> list[Any]:
    """The cells that a Ctrl+Shift+Enter formula of this size shows."""
    if not isinstance(value, Array):
        return [value] * (height * width)
    return _stretched(value.part(0, 0, min(height, value.height), min(width, value.width)), height, width)
