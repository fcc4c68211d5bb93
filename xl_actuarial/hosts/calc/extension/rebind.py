"""The menu command that binds the calls which Excel stored as `[1]!NAME`, `_xludf.NAME` and the like.

It does not run by itself when a workbook opens: where LibreOffice cannot start its Python, no spreadsheet
would then open at all.
"""

from __future__ import annotations

from typing import Any

import unohelper
from com.sun.star.task import XJob

from .cells import formula_cells
from .formulas import bind_calls
from .menu import calling_frame, show


class Rebind(unohelper.Base, XJob):  # type: ignore[misc]
    def __init__(self, _: object, settings: dict[str, Any]) -> None:
        self.functions = set(settings["functions"])
        self.title = settings["title"]

    def execute(self, arguments: Any) -> None:
        frame = calling_frame(arguments)
        book = frame.Controller.Model
        cells = names = 0
        locked = []
        book.UndoManager.enterUndoContext("Bind formulas")
        book.addActionLock()
        try:
            for sheet in book.Sheets:
                waiting = self._unbound(sheet)
                for row, column, formula in waiting:
                    _enter(sheet, row, column, formula, bind_calls(formula, self.functions))
                left = len(self._unbound(sheet)) if waiting else 0  # Calc ignores an edit that it forbids
                cells += len(waiting) - left
                locked += [sheet.Name] * bool(left)
            for scope in (book, *book.Sheets):
                for name in scope.NamedRanges:
                    bound = bind_calls(name.Content, self.functions)
                    if bound != name.Content:
                        name.setContent(bound)
                        names += 1
        finally:
            book.removeActionLock()
            book.UndoManager.leaveUndoContext()
        show(frame, self.title, _report(cells, names, locked), bool(locked))

    def _unbound(self, sheet: Any) -> list[tuple[int, int, str]]:
        return [each for each in formula_cells(sheet) if bind_calls(each[2], self.functions) != each[2]]


def _enter(sheet: Any, row: int, column: int, formula: str, bound: str) -> None:
    cell = sheet.getCellByPosition(column, row)
    if not formula.startswith("{"):
        cell.setFormula(bound)
    elif cell.getFormula() == formula:  # not yet bound through another cell of its array
        array = sheet.createCursorByRange(cell)
        array.collapseToCurrentArray()
        array.setArrayFormula(bound[1:-1])


def _report(cells: int, names: int, locked: list[str]) -> str:
    counts = ((cells, "cell"), (names, "defined name"))
    done = " and ".join(f"{count:,} {what}{'s' * (count > 1)}" for count, what in counts if count)
    sentences = [f"Bound the formulas in {done}."] if done else []
    if locked:
        sentences.append(
            f"Formulas on {', '.join(locked)} could not be changed: switch off Tools > Protect Sheet there, "
            "or switch on Edit > Edit Mode, and choose the command again."
        )
    return (
        " ".join(sentences) or "Nothing needed binding: no formula calls these functions in Excel's spelling."
    )
