"""What a recalculation gives back."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

from xl_actuarial.common.errors import ActuarialError, CellError, first_few
from xl_actuarial.spreadsheet.calculation import Calculation
from xl_actuarial.spreadsheet.formula.addresses import Position, qualified
from xl_actuarial.spreadsheet.formula.coercion import is_regional
from xl_actuarial.spreadsheet.formula.syntax import Call
from xl_actuarial.spreadsheet.formula.values import Scalar
from xl_actuarial.spreadsheet.rounding import Rounding
from xl_actuarial.spreadsheet.runtime.areas import Area, as_rows
from xl_actuarial.spreadsheet.runtime.frame import Turn
from xl_actuarial.spreadsheet.saving import cells_of
from xl_actuarial.spreadsheet.xlsx.book import Formula


class Recalculation(Mapping[str, Any]):
    """Fresh values by defined name, `Sheet!A1`, `Sheet!A1:B9` or `Sheet!A1#`.

    A cell is a float, str, bool, None (blank) or CellError, and a range is a list of rows. Iterating gives
    the names of cells that the workbook defines.
    """

    def __init__(self, calculation: Calculation) -> None:
        self._calculation = calculation

    def __getitem__(self, name: str) -> Any:
        value = self._calculation.named(name)
        return self._calculation.attempt(name, lambda: as_rows(value))

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    @cached_property
    def _names(self) -> list[str]:
        """In the order of their cells."""
        book, places = self._calculation.book, {}
        for defined in book.names.values():
            if defined.hidden or defined.name.startswith("_xl"):
                continue
            name = qualified(defined.sheet.name, defined.name) if defined.sheet else defined.name
            try:
                area = self._calculation.named(name)
            except ActuarialError:  # no formula uses it, or the run would have been refused
                continue
            if isinstance(area, Area):
                places[name] = book.sheets.index(area.grid.sheet), area.box
        return sorted(places, key=places.__getitem__)

    @cached_property
    def errors(self) -> dict[str, CellError]:
        """The calculated cells that hold an error, by `Sheet!A1`."""
        columns = (cells for grid in self._calculation.grids.values() for cells in grid.columns.values())
        if not any(CellError in set(map(type, cells)) for cells in columns):  # far quicker than the walk
            return {}
        return {
            formula.sheet.address(*position): value
            for formula, position, value in calculated_cells(self._calculation)
            if isinstance(value, CellError)
        }

    @cached_property
    def stale(self) -> dict[str, tuple[Scalar, Scalar]]:
        """(stored, fresh) for each calculated cell that differs from its file by more than rounding."""
        skipped, rounding = self._calculation.volatile, Rounding(self._calculation)
        return {
            formula.sheet.address(*position): (formula.sheet.stored(*position), fresh)
            for formula, position, fresh in calculated_cells(self._calculation)
            if formula not in skipped and not rounding.agree(formula, position)
        }

    @cached_property
    def kept(self) -> dict[str, str]:
        """For each formula that kept its stored value, by `Sheet!A1`: why it cannot be calculated."""
        refused = self._calculation.refused
        formulas = self._calculation.formulas if refused else ()
        return {formula.address: refused[formula] for formula in formulas if formula in refused}


def calculated_cells(calculation: Calculation) -> Iterator[tuple[Formula, Position, Scalar]]:
    for formula in calculation.formulas:
        read, anchor = calculation.grids[formula.sheet].cell, (formula.row, formula.column)
        for position in (anchor,) if formula.kind == "plain" else cells_of(calculation, formula):
            yield formula, position, read(*position)


def random_note(result: Recalculation) -> str:
    """Names the cells that `stale` skips because they differ on every run."""
    cells = [formula.address for formula, turn in result._calculation.volatile.items() if turn is Turn.RANDOM]
    return f"{first_few(cells)}: skipped by --check, since RAND and its kin differ on every run" * bool(cells)


def text_note(result: Recalculation, figures_only: bool = False) -> str:
    """Names the inputs that are text, though they read like a number or take the place of one."""
    cells = [
        sheet.address(row, column)
        for (sheet, row, column), value in result._calculation.inputs.items()
        if isinstance(value, str)
        and (stored := type(sheet.stored(row, column))) is not str
        and (is_regional(value) or (stored is float and not figures_only))
    ]
    note = f"{first_few(cells)}: set to text, not to a number or a date, so SUM and its kin skip it"
    return note if cells else ""


def unspilled_note(result: Recalculation) -> str:
    """Names the cells that show only the first of several values. LINEST is used so on purpose."""
    cells = [
        formula.address
        for formula in result._calculation.unspilled
        if not (isinstance(formula.shape.tree, Call) and formula.shape.tree.name in ("LINEST", "LOGEST"))
    ]
    if not cells:
        return ""
    return (
        f"{first_few(cells)}: only the first of several values is shown, as in Excel, "
        "because the formula is not stored as one that spills; enter it again in Excel 365, or write it "
        "as an array formula"
    )
