"""Why a cell shows an error: the way back to the cell where it arises, and the cause there.

Only the formulas on that way are calculated, from the values that the spreadsheet stored, so the rest of
the workbook may be of any size and use any function.
"""

from dataclasses import dataclass
from typing import NamedTuple

from xl_actuarial import functions
from xl_actuarial.common.errors import ActuarialError, CellError
from xl_actuarial.spreadsheet.calculation import Calculation
from xl_actuarial.spreadsheet.compiler.context import Context
from xl_actuarial.spreadsheet.formula.addresses import Position
from xl_actuarial.spreadsheet.formula.syntax import Call, Node, Operation
from xl_actuarial.spreadsheet.formula.values import Array, Plain, Scalar
from xl_actuarial.spreadsheet.runtime.frame import Frame, Mode, Turn
from xl_actuarial.spreadsheet.xlsx.book import Book, Formula, Sheet
from xl_actuarial.workbook.addin import ADDIN, AddinCall
from xl_actuarial.workbook.audit.cell.spelling import shown

_LONGEST_QUOTE = 200
_STORED_AS_VALUE = ("#SPILL!", "#CALC!")  # newer than the file format
_MEANINGS = {
    "#DIV/0!": "it divides by zero or by a blank, or averages no numbers",
    "#N/A": "a value that it looks for is not there",
    "#NAME?": "a name in it is not defined: check its spelling, and put text in double quotes",
    "#NUM!": "a number is out of the range that it can take or give",
    "#REF!": "it refers to cells that were deleted, or that lie outside its range",
    "#VALUE!": "a value is of the wrong kind, such as text where a number is due",
    "#NULL!": "its ranges have no cell in common",
    "#CALC!": "its result is an empty array",
}


class Explanation(NamedTuple):
    code: str
    cells: list[str]  # from the one that was asked about to the one where the error arises
    cause: str


class _Cause(NamedTuple):
    text: str
    code: str = ""


class _Place(NamedTuple):
    sheet: Sheet
    row: int
    column: int


# Formulas pass an error on as the same object, so its id tells the cell where it was read.
_Origins = dict[int, _Place]


def explain(book: Book, name: str) -> Explanation:
    """For the cell that `name` gives, as a defined name or as `Sheet!A1`."""
    calculation, origins = _as_stored(book)
    area = calculation.locate(name)
    place = _Place(area.grid.sheet, area.top, area.left)
    error = place.sheet.stored(place.row, place.column)
    if not isinstance(error, CellError):
        raise ActuarialError(f"{_address(place)} shows no error: select a cell that shows one, such as #NUM!")
    way = {place: None}
    while isinstance(found := _step_back(calculation, origins, place), _Place) and found not in way:
        way[place := found] = None
    if isinstance(found, _Place):
        found = _Cause(f"it depends on itself, by way of {_address(found)}")
    code = found.code if found.code in _STORED_AS_VALUE else error.code
    return Explanation(code, list(map(_address, way)), found.text)


def _address(place: _Place) -> str:
    return place.sheet.address(place.row, place.column)


def _as_stored(book: Book) -> tuple[Calculation, _Origins]:
    calculation, origins = Calculation(book, {}, ADDIN), _Origins()
    calculation.turn = Turn.REPORTS
    for sheet, grid in calculation.grids.items():
        for column, cells in sheet.columns.items():
            held = grid.columns[column]
            for row, value in enumerate(cells):
                if isinstance(value, CellError):
                    held[row] = CellError(value.code, f"it is in {sheet.address(row, column)}")
                    origins[id(held[row])] = _Place(sheet, row, column)
                elif value is not None:
                    held[row] = value
    return calculation, origins


def _step_back(calculation: Calculation, origins: _Origins, place: _Place) -> _Place | _Cause:
    """The cell that this one takes its error from, or else the cause."""
    sheet, row, column = place
    filling = (each for each in calculation.array_formulas if each.sheet is sheet)
    formula = sheet.formulas.get((row, column)) or next(
        (each for each in filling if each.extent.holds(row, column)), None
    )
    if formula is None:
        return _Cause("it was typed or pasted there as a value: replace it")
    trial = _Trial(calculation, origins, formula, (row - formula.row, column - formula.column))
    try:
        return trial.source()
    except ActuarialError as refusal:
        return _Cause(f"its formula cannot be followed from here ({refusal})")


@dataclass(frozen=True)
class _Trial:
    """One cell's formula, calculated again."""

    calculation: Calculation
    origins: _Origins
    formula: Formula
    offset: Position  # of the cell, down and across the range that the formula fills

    def source(self) -> _Place | _Cause:
        formula, calls = self.formula, list[AddinCall]()
        whole = self._calculated(formula.shape.tree, calls)
        if isinstance(whole, Array) and (misfit := self._misfit(whole)):
            return misfit
        error = self._own(whole)
        if not isinstance(error, CellError):
            return _Cause(
                "calculated again, its formula gives no error: recalculate the workbook, and if the error "
                "stays, enter the formula again and run xl-actuarial doctor"
            )
        function = ""
        for call in reversed(calls):
            if cause := self._in_call(call, error):
                error, function = cause, call.name
        if id(error) in self.origins:
            return self.origins[id(error)]
        if not error.message:
            return _Cause(self._in_part(error), error.code)
        return _Cause(f"{function}: {error.message}" if function else error.message, error.code)

    def _misfit(self, result: Array) -> _Cause | None:
        size, box = f"{result.height:,} by {result.width:,} cells", self.formula.extent
        if self.formula.kind == "dynamic" and box.height * box.width == 1 < len(result.head):
            return _Cause(f"its result of {size} has no room to spill: clear the cells in its way", "#SPILL!")
        if 1 < result.height <= self.offset[0] or 1 < result.width <= self.offset[1]:
            return _Cause(
                f"its array formula fills more than its result of {size}: select fewer cells for it"
            )
        return None

    def _in_call(self, call: AddinCall, error: CellError) -> CellError | None:
        """If `error` comes out of this call: the argument that brought it, or the call's own refusal."""
        declaration = functions.DECLARATIONS[call.name]
        arguments, where = call.args, ""
        if isinstance(call.result, list):
            place = _place_of(error, call.result, self.offset)
            if place is None or declaration.spills:
                return None
            # Far down a range, rows share one message. Valued alone, a row has its own.
            arguments = arguments.at(*place)
            alone = functions.call(call.name, arguments, call.caller)
            if not isinstance(alone, CellError):
                return error
            where = "" if place == self.offset else f"row {place[0] + 1} of its ranges: "
            error = CellError(alone.code, where + alone.message)
        elif call.result is not error:
            return None
        for argument in arguments:
            cells = (cell for row in argument for cell in row) if isinstance(argument, list) else [argument]
            if brought := next(
                (each for each in cells if isinstance(each, CellError) and each == error), None
            ):
                return brought
        return error

    def _in_part(self, error: CellError) -> str:
        """Quotes the innermost part of the formula that gives the error."""
        node = self.formula.shape.tree
        while isinstance(node, Operation) or (isinstance(node, Call) and node.name not in ("LET", "LAMBDA")):
            failing = [each for each in node.arguments if self._fails(each, error)]
            # Of several, an operator passes on the first, but IF and its kin may choose any.
            if not failing or (len(failing) > 1 and isinstance(node, Call)):
                break
            node = failing[0]
        part = shown(node, self.formula.row, self.formula.column)
        part = part if len(part) <= _LONGEST_QUOTE else part[:_LONGEST_QUOTE] + "…"
        meaning = None if part == "NA()" else _MEANINGS.get(error.code)
        what = f"its formula holds {part}" if part == error.code else f"{part} gives {error.code}"
        return f"{what} because {meaning}" if meaning else what

    def _fails(self, node: Node, error: CellError) -> bool:
        try:
            value = self._own(self._calculated(node))
        except ActuarialError:
            return False
        return value == error and id(value) not in self.origins

    def _calculated(self, node: Node, calls: list[AddinCall] | None = None) -> Plain:
        calculation, sheet = self.calculation, self.formula.sheet
        context = Context(sheet, sheet, Mode.INTERSECT if self.formula.kind == "plain" else Mode.ARRAY, False)
        frame = Frame(calculation, self.formula)
        frame.addin_calls = calls
        return calculation.attempt("", lambda: calculation.compiler.formula(node, context)(frame))

    def _own(self, value: Plain) -> Scalar:
        if not isinstance(value, Array):
            return value
        return value.cell(min(self.offset[0], value.height - 1), min(self.offset[1], value.width - 1))


def _cell_at(rows: list[list[Scalar]], place: Position) -> Scalar:
    """A single row or column repeats."""
    row = rows[min(place[0], len(rows) - 1)]
    return row[min(place[1], len(row) - 1)]


def _place_of(error: CellError, rows: list[list[Scalar]], likeliest: Position) -> Position | None:
    if _cell_at(rows, likeliest) is error:
        return likeliest
    places = ((r, c) for r, row in enumerate(rows) for c, cell in enumerate(row) if cell is error)
    return next(places, None)
