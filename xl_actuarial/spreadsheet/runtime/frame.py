"""One formula while it is calculated: its cell, its variables, and what it may ask of the calculation."""

from collections.abc import Callable, Mapping
from enum import Enum, IntEnum, auto
from typing import Any, Protocol, TypeAlias

from xl_actuarial.common.errors import CellError
from xl_actuarial.spreadsheet.formula.addresses import Box, Position
from xl_actuarial.spreadsheet.formula.values import Scalar, UnsupportedError
from xl_actuarial.spreadsheet.runtime.areas import Area, Value
from xl_actuarial.spreadsheet.runtime.grid import Grid
from xl_actuarial.spreadsheet.xlsx.book import Book, Formula, Sheet

Cell = tuple[Sheet, int, int]


class Mode(Enum):
    ARRAY = auto()  # an array formula or a defined name: ranges are taken whole
    FORCED = auto()  # the same, in an argument of a plain formula that asks for an array, as SUMPRODUCT's do
    INTERSECT = auto()  # a plain formula: a range gives its cell in the formula's row or column
    DOUBTFUL = auto()  # a part of a plain formula where Excel may do either

    @property
    def takes_ranges_whole(self) -> bool:
        return self in (Mode.ARRAY, Mode.FORCED)


class Turn(IntEnum):
    """When a formula is calculated. Putting some off also shows which others depend on them."""

    STEADY = auto()
    RANDOM = auto()
    REPORTS = auto()  # on the other formulas


class TooEarlyError(Exception):
    """A formula was reached before its turn."""

    def __init__(self, turn: Turn) -> None:
        self.turn = turn


class RunningCalculation(Protocol):
    """The calculation, as its formulas see it."""

    book: Book
    grids: dict[Sheet, Grid]
    inputs: Mapping[Cell, Scalar]
    array_formulas: list[Formula]
    is_looking_ahead: bool

    def gathered(self, frame: "Frame", name: str, arguments: list[Value]) -> Scalar: ...
    def extent(self, formula: Formula) -> Box: ...
    def evaluate(self, formula: Formula, text: str) -> Value: ...
    def spill(self, anchor: Area) -> Value: ...
    def what_if(self, formula: Formula, row_input: Value, column_input: Value) -> Value: ...
    def wait_for(self, turn: Turn) -> None: ...


class Frame:
    __slots__ = ("addin_calls", "calculation", "column", "depth", "formula", "row", "variables", "variations")

    def __init__(self, calculation: RunningCalculation, formula: Formula) -> None:
        self.addin_calls: list[Any] | None = None  # where given, the add-in notes its calls here
        self.calculation = calculation
        self.formula = formula
        self.row, self.column = formula.row, formula.column
        self.variables: Mapping[str, Value] = _NO_VARIABLES
        self.depth = 0  # of names and LAMBDAs within each other
        self.variations = 0  # goes up at each step that could come out otherwise in another cell

    @property
    def date1904(self) -> bool:
        return self.calculation.book.date1904

    def in_line(self, area: Area) -> Position | None:
        """The cell that an operator takes from a range in a plain formula."""
        row = area.top if area.top == area.bottom else self.row
        column = area.left if area.left == area.right else self.column
        return (row, column) if area.box.holds(row, column) else None

    def intersect(self, area: Area) -> Scalar:
        self.variations += 1
        if position := self.in_line(area):
            return area.grid.cell(*position)
        return CellError(
            "#VALUE!",
            f"{area.box} has no cell in line with this one (implicit intersection): to take all of it, "
            "use SUMPRODUCT or an array formula",
        )


_NO_VARIABLES: Mapping[str, Value] = {}

Step: TypeAlias = Callable[[Frame], Value]


def doubtful_intersection(cells: Box | str) -> UnsupportedError:
    return UnsupportedError(
        "implicit intersection: the formula is not stored as an array formula, so Excel may take one "
        f"cell of {cells} or all of them; enter it again in Excel 365 or with Ctrl+Shift+Enter"
    )
