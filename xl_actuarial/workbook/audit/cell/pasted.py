"""The calls behind the values that an audit takes as they are, and so does not rebuild."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator

from xl_actuarial.spreadsheet.calculation import Calculation
from xl_actuarial.spreadsheet.formula.addresses import Position
from xl_actuarial.spreadsheet.precedents import Precedents, UnknownPrecedentsError
from xl_actuarial.spreadsheet.runtime.areas import Area
from xl_actuarial.spreadsheet.xlsx.book import Formula, Sheet
from xl_actuarial.workbook.audit.cell.scope import TABLES_AND_CURVES, Scope

Filled = tuple[Formula, Position]  # a cell, and the formula that fills it


def calls_behind(calculation: Calculation, pasted: Iterable[Formula], rebuilt: set[Filled]) -> list[str]:
    """Those in any cell that the `pasted` expressions may read, however indirectly, by function and range."""
    precedents, cells = Precedents(calculation), _UnseenCells(calculation)
    found: dict[tuple[str, Sheet, int], list[int]] = defaultdict(list)
    functions: dict[Formula, list[str]] = {}
    waiting, untold = list(pasted), []
    while waiting:
        reader = waiting.pop()
        try:
            areas = precedents.of(reader)
        except UnknownPrecedentsError:
            untold.append(f"any call behind {reader.address}, whose inputs cannot be traced")
            continue
        for formula, (row, column) in (
            each for area in areas for each in cells.take(area) if each not in rebuilt
        ):
            if formula not in functions:
                waiting.append(formula)
                called = (
                    Scope(calculation, formula, (0, 0)).own_functions
                    if calculation.calls_addin(formula)
                    else frozenset()
                )
                functions[formula] = sorted(called - TABLES_AND_CURVES)
            if calculation.value(formula.sheet, row, column) != "":
                for function in functions[formula]:
                    found[function, formula.sheet, column].append(row)
    listed = [
        f"{function} in {_cells(sheet, column, first, last)}"
        for (function, sheet, column), rows in found.items()
        for first, last in _runs(sorted(rows))
    ]
    return sorted(listed) + list(dict.fromkeys(untold))


class _UnseenCells:
    """The cells that formulas fill, each given out once, so that ranges which overlap cost nothing more."""

    def __init__(self, calculation: Calculation) -> None:
        self._calculation = calculation
        self._sheets: dict[Sheet, dict[int, list[Filled]]] = {}

    def take(self, area: Area) -> Iterator[Filled]:
        columns = self._columns(area.grid.sheet)
        for column in (
            [area.left] if area.width == 1 else [at for at in columns if area.left <= at <= area.right]
        ):
            cells = columns[column]
            first, stop = (
                bisect_left(cells, row, key=lambda each: each[1][0]) for row in (area.top, area.bottom + 1)
            )
            taken, cells[first:stop] = cells[first:stop], []
            yield from taken

    def _columns(self, sheet: Sheet) -> dict[int, list[Filled]]:
        if sheet not in self._sheets:
            columns = self._sheets[sheet] = defaultdict(list)
            filled = (
                (each, cell)
                for each in sheet.formulas.values()
                for cell in self._calculation.extent(each).cells()
            )
            for formula, position in sorted(filled, key=lambda each: each[1]):
                columns[position[1]].append((formula, position))
        return self._sheets[sheet]


def _runs(rows: list[int]) -> list[tuple[int, int]]:
    present = set(rows)
    firsts, lasts = ([row for row in rows if row + step not in present] for step in (-1, 1))
    return list(zip(firsts, lasts, strict=True))


def _cells(sheet: Sheet, column: int, first: int, last: int) -> str:
    return sheet.address(first, column) + f":{sheet.address(last, column).rpartition('!')[2]}" * (
        last > first
    )
