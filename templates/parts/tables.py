"""Tables of formulas. A row whose first cell, its key, is empty stays empty throughout."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from xlsxwriter.utility import xl_rowcol_to_cell

from templates.parts import style
from templates.parts.sheet import ROW_HEIGHT, TEXT_LINE_HEIGHT, TemplateSheet, lines_needed

STEPS = 131  # the length of `steps`, which holds 0, 1, 2...


@dataclass(frozen=True)
class GridColumn:
    """In `formula`, {id} is the row's cell in that column; {id_above} and {id_below} adjoin it."""

    id: str
    heading: str
    number_format: str
    formula: str = ""
    first: str = ""  # the first row's formula, where it differs


@dataclass(frozen=True)
class FormulaGrid:
    sheet: TemplateSheet
    top: int
    length: int
    columns: Sequence[GridColumn]

    @property
    def key(self) -> GridColumn:
        return self.columns[0]

    def cells(self, column_id: str) -> str:
        column = self.position(column_id)
        return self.sheet.reference(self.top, column, self.top + self.length - 1, column)

    def header(self, column_id: str) -> str:
        column = self.position(column_id)
        return self.sheet.reference(self.top - 1, column, self.top - 1, column)

    def position(self, column_id: str) -> int:
        return 1 + [column.id for column in self.columns].index(column_id)


def keys(values: Iterable[float | str], condition: str = "") -> list[str]:
    """Key formulas, each empty unless the inputs are ready and `condition` holds for its value, {}."""
    test = f"AND(ready,{condition})" if condition else "ready"
    return [f'=IF({test.format(value)},{value},"")' for value in values]


def first_keys(count_name: str, most: int = STEPS, start: int | str = 0) -> list[str]:
    """Key formulas that rise by 1 from `start`, of which the first `count_name` are shown."""
    values = [start + step if isinstance(start, int) else f"{start}+{step}" for step in range(most)]
    return [f'=IF({step}<{count_name},{value},"")' for step, value in enumerate(values)]


def write_table(
    sheet: TemplateSheet, columns: Sequence[GridColumn], key_formulas: Sequence[str]
) -> FormulaGrid:
    """One plain formula a cell. Calc discards an array formula's stored values, add-in or not."""
    looks = [style.LEFT, *[style.FIGURE] * (len(columns) - 1)]
    for position, (column, look) in enumerate(zip(columns, looks, strict=True), start=1):
        sheet.put(position, column.heading, style.COLUMN_HEADING | style.UNDERLINED | look)
    lines = max(lines_needed(c.heading, width - 6) for c, width in zip(columns, sheet.widths, strict=False))
    sheet.end_row(TEXT_LINE_HEIGHT * lines + 8)
    table = FormulaGrid(sheet, sheet.row, len(key_formulas), columns)
    for key_formula in key_formulas:
        cells = _row_cells(table, sheet.row)
        for position, (column, look) in enumerate(zip(columns, looks, strict=True), start=1):
            text = column.first if column.first and sheet.row == table.top else column.formula
            formula = f'=IF({cells[table.key.id]}="","",{text.format_map(cells)})' if text else key_formula
            sheet.put(position, formula, look | {"num_format": column.number_format})
        sheet.end_row(ROW_HEIGHT if table.length <= 30 else TEXT_LINE_HEIGHT)
    sheet.highlight((table.top, 1, sheet.row - 1, len(columns)), f'$B{table.top + 1}<>""', style.RULED)
    return table


def _row_cells(table: FormulaGrid, row: int) -> dict[str, str]:
    cells = {}
    for position, column in enumerate(table.columns, start=1):
        cells[column.id] = xl_rowcol_to_cell(row, position)
        cells[f"{column.id}_above"] = xl_rowcol_to_cell(row - 1, position)
        cells[f"{column.id}_below"] = xl_rowcol_to_cell(row + 1, position)
    return cells
