"""The calls behind the values that an audit takes as they are, and so does not rebuild."""

from bisect import bisect_left
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator

from xl_actuarial.common.errors import first_few
from xl_actuarial.spreadsheet.calculation import Calculation
from xl_actuarial.spreadsheet.formula.addresses import Box, Position, qualified
from xl_actuarial.spreadsheet.precedents import Precedents, UnknownPrecedentsError
from xl_actuarial.spreadsheet.runtime.areas import Area
from xl_actuarial.spreadsheet.xlsx.book import Formula, Sheet
from xl_actuarial.workbook.audit.cell.scope import TABLES_AND_CURVES, Scope

Filled = tuple[Formula, Position]  # a cell, and the formula that fills it
_MOST_RANGES = 3  # that are listed for one function on one sheet


def calls_behind(calculation: Calculation, pasted: Iterable[Formula], rebuilt: set[Filled]) -> list[str]:
    """Those in any cell that the `pasted` expressions may read, however indirectly. Nearest first."""
    precedents, unseen = Precedents(calculation), _UnseenCells(calculation)
    found: dict[tuple[str, Sheet], set[Position]] = defaultdict(set)
    functions: dict[Formula, list[str]] = {}
    waiting, untold = deque(pasted), []
    while waiting:
        reader = waiting.popleft()
        try:
            cells = [
                cell for area in precedents.of(reader) for cell in unseen.take(area) if cell not in rebuilt
            ]
        except UnknownPrecedentsError:
            untold.append(reader.address)
            continue
        for formula, position in cells:
            if formula not in functions:
                waiting.append(formula)
                functions[formula] = _functions_of(calculation, formula)
            for function in functions[formula] if calculation.value(formula.sheet, *position) != "" else ():
                found[function, formula.sheet].add(position)
    listed = [
        f"{name} in {where}" for (name, sheet), places in found.items() for where in _ranges(sheet, places)
    ]
    untraced = first_few(list(dict.fromkeys(untold)), _MOST_RANGES)
    return listed + [f"any call behind {untraced}, whose inputs cannot be traced"] * bool(untold)


def _functions_of(calculation: Calculation, formula: Formula) -> list[str]:
    if not calculation.calls_addin(formula):
        return []
    return sorted(Scope(calculation, formula, (0, 0)).own_functions - TABLES_AND_CURVES)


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


def _ranges(sheet: Sheet, cells: set[Position]) -> list[str]:
    """Each run down a column; or, where there are many, the rectangle around them all."""

    def spelled(first: Position, last: Position) -> str:
        return qualified(sheet.name, str(Box(*first, *last)))

    in_order = sorted(cells, key=lambda cell: cell[::-1])
    firsts, lasts = ([(row, at) for row, at in in_order if (row + step, at) not in cells] for step in (-1, 1))
    if len(firsts) <= _MOST_RANGES:
        return list(map(spelled, firsts, lasts))
    rows, columns = zip(*cells, strict=True)
    return [f"{len(cells):,} cells of {spelled((min(rows), min(columns)), (max(rows), max(columns)))}"]
