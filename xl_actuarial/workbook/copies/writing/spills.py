"""References such as `A1#` to a spill that is frozen, and so is no spill any more."""

from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.common.excel_limits import column_letters
from xl_actuarial.spreadsheet.calculation import Calculation
from xl_actuarial.spreadsheet.formula.references import Cells, parse_cells
from xl_actuarial.spreadsheet.formula.syntax import Token, function_name, tokens
from xl_actuarial.spreadsheet.formula.values import FormulaError
from xl_actuarial.spreadsheet.runtime.areas import Area
from xl_actuarial.spreadsheet.xlsx import resolving
from xl_actuarial.spreadsheet.xlsx.book import Formula


class Spills:
    def __init__(self, calculation: Calculation, frozen: frozenset[Formula]) -> None:
        self.calculation, self.frozen = calculation, frozen
        self.any_frozen = any(formula.kind != "plain" for formula in frozen)

    def as_ranges(self, text: str, place: Formula, subject: str, is_copied: bool = False) -> str:
        """The formula `text` at `place`, with the range of each frozen spill for the reference to it.

        A formula that `is_copied` applies to other cells too, where its relative references move.
        """
        if not self.any_frozen or ("#" not in text and "ANCHORARRAY" not in text.upper()):
            return text
        written: list[str] = []
        openings: list[tuple[int, Token]] = []
        start = 0  # of the operand last written
        for token in tokens(text):
            written.append(token.text)
            is_spill = token == ("postfix", "#")
            if token.kind in ("call", "open"):
                openings.append((len(written) - 1, token))
            elif token.kind == "close" and openings:
                start, opening = openings.pop()
                is_spill = opening.kind == "call" and function_name(opening.text) == "ANCHORARRAY"
            elif token.kind == "reference":
                start = len(written) - 1
            if is_spill:
                anchor = "".join(written[start + (token.kind == "close") : -1]).strip()
                cells = self._anchor(anchor, place, is_copied)
                if cells is None:
                    raise ActuarialError(
                        f"{subject} refers to the spill of {anchor[:60]}, which is not one fixed cell and so "
                        "cannot be frozen: refer to the spill by its first cell, as in $A$1#"
                    )
                if frozen := self._frozen_range(cells, place):
                    written[start:] = [frozen]
        return "".join(written)

    def _anchor(self, text: str, place: Formula, is_copied: bool) -> Cells | None:
        cells = parse_cells(text, place.row, place.column)
        if cells is None:
            try:
                defined = resolving.defined_name(self.calculation.book, text, place.sheet)
            except FormulaError:
                return None
            cells, is_copied = parse_cells(defined.text, 1, 1) if defined else None, True
        return None if cells is None or (is_copied and cells.moves) else cells

    def _frozen_range(self, anchor: Cells, place: Formula) -> str:
        area = self.calculation.evaluate(place, anchor.spelled(place.row, place.column))
        formula = area.grid.sheet.formulas.get((area.top, area.left)) if isinstance(area, Area) else None
        if formula is None or formula not in self.frozen:
            return ""
        box = self.calculation.extent(formula)
        corners = dict.fromkeys([(box.top, box.left), (box.bottom, box.right)])
        return anchor.prefix + ":".join(f"${column_letters(column)}${row}" for row, column in corners)
