"""Array formulas over an Excel table's columns, and cells that show them to a reader without the add-in.

Calc discards an array formula's stored values on opening, and keeps a plain formula's. So the arrays stand on
a hidden sheet, and the visible cells copy them.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from templates.parts import style
from templates.parts.sheet import TEXT_LINE_HEIGHT, TemplateSheet

MOST_ROWS = 20_000
HEADER = style.COLUMN_HEADING | style.UNDERLINED | {"valign": "top"}  # clear of the filter buttons


class Either(NamedTuple):
    """In each row, the column that `names` gives for what `column` holds. The last serves for all else."""

    column: str
    names: Mapping[str, str]  # by a value, as a formula spells it


class WholeColumns:
    """`key` is a column of the table, such as members[Id], and `length` its rows as built."""

    def __init__(self, sheet: TemplateSheet, key: str, length: int) -> None:
        self._sheet, self._key, self._length = sheet, key, length
        self.form = sheet.workbook.form
        self._columns: dict[str, tuple[int, str, str]] = {}
        self._top = sheet.row + 1
        sheet.worksheet.hide()
        sheet.worksheet.set_row_pixels(sheet.row, 3 * TEXT_LINE_HEIGHT)
        sheet.worksheet.freeze_panes(self._top, 0)

    def add(self, name: str, heading: str, number_format: str, formula: str) -> None:
        """Define `name` as the formula's values, one for each row that the table has at the time."""
        sheet, top, column = self._sheet, self._top, len(self._columns) + 1
        self._columns[name] = column, heading, number_format
        sheet.put(column, f"{heading} ({name})", HEADER)
        look = sheet.format(style.FIGURE | {"num_format": number_format})
        sheet.worksheet.set_column_pixels(column, column, 170, look)
        bottom, formula = top + self._length - 1, sheet.workbook.spelled(f"={formula}")
        sheet.worksheet.write_dynamic_array_formula(top, column, bottom, column, formula, look)
        # Calc lacks the spill operator, and Excel recalculates a range that ends in INDEX on opening.
        # N(IF()) makes INDEX give an array in Excel 2019, and TRANSPOSE does so in Calc's plain formulas.
        values = f"INDEX({self._room(name)},N(IF(1,ROW({self._key})-MIN(ROW({self._key}))+1)))"
        sheet.workbook.define_name(name, f"=TRANSPOSE(TRANSPOSE({values}))")

    def add_subset(self, suffix: str, condition: str, names: Sequence[str]) -> None:
        """Copies of these columns, empty where `condition` fails. A call skips a row that is empty in all."""
        for name in names:
            _, heading, number_format = self._columns[name]
            self.add(f"{name}_{suffix}", heading, number_format, f'IF({condition},{name},"")')

    def show(
        self, name: str, sheet: TemplateSheet, column: int, heading: str = "", source: Either | None = None
    ) -> None:
        """Head the sheet's current row, and copy the values beneath.

        Where `name` merges columns of calls, `source` reads those, so that an audit finds the call.
        """
        _, own_heading, number_format = self._columns[name]
        sheet.put(column, heading or own_heading, HEADER)
        look = sheet.format(style.FIGURE | {"num_format": number_format})
        sheet.worksheet.set_column_pixels(column, column, sheet.widths[column - 1], look)  # for added rows
        position, count, room = f"ROW()-ROW($A${sheet.row + 1})", f"ROWS({self._key})", self._room(name)
        end = sheet.row + 1 + self._length
        cells = room
        if source:
            *others, (_, cells) = ((value, self._room(each)) for value, each in source.names.items())
            chooser = self._room(source.column) if source.column in self._columns else source.column
            for value, other in others:
                cells = f"IF(INDEX({chooser},{position})={value},{other},{cells})"
        formula = f'=IF({position}>{count},"",INDEX({cells},{position}))'
        for row in range(sheet.row + 1, end):
            sheet.worksheet.write_formula(row, column, formula, look)
        # The rows that a user adds spill from one last formula.
        position = f"ROWS($A${sheet.row + 2}:$A${end + 1})"
        rest = f"INDEX({room},_xlfn.SEQUENCE({count}-{position}+1,1,{position}))"
        formula = f'=IF({position}>{count},"",{rest})'
        sheet.worksheet.write_dynamic_array_formula(end, column, end, column, formula, look)

    def _room(self, name: str) -> str:
        column = self._columns[name][0]
        return self._sheet.reference(self._top, column, self._top + MOST_ROWS - 1, column)
