"""A hidden sheet of calls of the _CASHFLOWS functions, each padded with zeros to a fixed number of years.

Calc cannot resize an array, and the number of years follows the inputs.
"""

from collections.abc import Sequence

from xlsxwriter.utility import xl_range, xl_rowcol_to_cell

from templates.parts import style
from templates.parts.book import TemplateBook
from templates.parts.sheet import TEXT_LINE_HEIGHT
from templates.parts.tables import STEPS

FLOWS_SHEET = "Cash flow calls"
MOST_YEARS = STEPS - 1


class YearlyFlows:
    """`headers` are the function's, and `wanted` those of them that are kept."""

    def __init__(self, book: TemplateBook, headers: Sequence[str], wanted: Sequence[str], when: str) -> None:
        purpose = "Above each block are the rows that its call takes and gives. Calc needs the add-in here."
        self._sheet = book.sheet(FLOWS_SHEET, purpose, [110] * 8)
        self._sheet.worksheet.hide()
        self._sheet.worksheet.set_row_pixels(self._sheet.row, 2 * TEXT_LINE_HEIGHT)
        self._wanted, self._when = list(wanted), when
        self._positions = ",".join(str(1 + headers.index(header)) for header in wanted)
        self._left = 1

    def add(self, name: str, call: str, ages: str) -> None:
        """`ages` is one of the call's columns. With no number in it, there is nobody to project."""
        sheet, left, top = self._sheet, self._left, self._sheet.row + 3
        right, bottom = left + len(self._wanted) - 1, top + STEPS - 1
        look = sheet.format(style.FIGURE | {"num_format": style.TWO_PLACES})
        sheet.worksheet.set_column_pixels(left, right, 110)
        sheet.put(left, name, style.HEADING)
        taken, given = (xl_rowcol_to_cell(row, left) for row in (top - 2, top - 1))
        block = f"IF(steps>={given},0,INDEX({call},steps+1,{{{self._positions}}}))"
        # The counts are array formulas too, so that Calc without the add-in finds no rows and makes no call.
        for area, formula in (
            (taken, f"IF({self._when},COUNT({ages}),0)"),
            (given, f"IF({taken}>0,1+MAX(INDEX({call},0,1)),0)"),
            (xl_range(top, left, bottom, right), block),
        ):
            sheet.worksheet.write_array_formula(area, f"{{={sheet.workbook.spelled(formula)}}}", look)
        sheet.define(name, top + 1, left, bottom, right)
        self._left = right + 1

    def of_year(self, name: str, header: str) -> str:
        """For a row of a grid whose key is {year}."""
        return f"INDEX({name},{{year}},{1 + self._wanted.index(header)})"

    def summed(self, names: Sequence[str], header: str) -> str:
        return "+".join(self.of_year(name, header) for name in names)
