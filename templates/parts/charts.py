"""Charts of a table's columns against its key."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from xlsxwriter.utility import xl_range_abs, xl_rowcol_to_cell

from templates.parts import style
from templates.parts.forms import Draft
from templates.parts.sheet import TEXT_LINE_HEIGHT, TemplateSheet
from templates.parts.tables import FormulaGrid

DATA_SHEET = "Chart data"
DATA_TOP = 3
SMALL_TEXT = {"size": 8, "color": style.GREY, "bold": False}
MOST_LABELS = 20
DASHED = {"dash_type": "square_dot"}


@dataclass(frozen=True)
class Axis:
    title: str
    number_format: str = style.GENERAL
    span: tuple[float, float, float] | None = None  # from, to, step
    logarithmic: bool = False
    every: int = 1  # of columns, one in so many is labelled

    def options(self, *, gridlines: bool) -> dict[str, Any]:
        options: dict[str, Any] = {
            "name": self.title,
            "name_font": SMALL_TEXT | {"size": 9},
            "num_font": SMALL_TEXT,
            "num_format": self.number_format,
            "label_position": "low",
            "line": {"none": True} if gridlines else {"color": style.SERIES_COLOURS[-1]},
            "major_tick_mark": "none" if gridlines else "outside",
            "major_gridlines": {"visible": gridlines, "line": {"color": style.RULE, "width": 0.5}},
        }
        if self.span:
            options |= dict(zip(("min", "max", "major_unit"), self.span, strict=True))
        if self.every > 1:
            options |= {"interval_unit": self.every, "interval_tick": self.every}
        if self.logarithmic:
            options |= {"log_base": 10, "max": 1}
        return options


class Charts:
    """Excel draws an empty text in a line as 0, and #N/A would be an error cell. So lines are drawn from a
    copy of their columns in which the last real point stands in for each empty row."""

    def __init__(self, workbook: Draft) -> None:
        self._workbook = workbook
        self._copies: list[tuple[FormulaGrid, str]] = []

    def lines(
        self,
        sheet: TemplateSheet,
        title: str,
        table: FormulaGrid,
        column_ids: Sequence[str],
        x: Axis,
        y: Axis,
        right: tuple[str, Axis] | None = None,
    ) -> None:
        """`right` is one more column, on an axis of its own."""
        chart = self._workbook.add_chart({"type": "scatter", "subtype": "straight"})
        plotted = [*column_ids, *right[:1]] if right else column_ids
        for column_id, colour in zip(plotted, style.SERIES_COLOURS, strict=False):
            chart.add_series(
                {
                    "name": f"={table.header(column_id)}",
                    "categories": self._copy(table, table.key.id),
                    "values": self._copy(table, column_id),
                    "line": {"color": colour, "width": 2} | ({} if column_id in column_ids else DASHED),
                    "y2_axis": column_id not in column_ids,
                }
            )
        if right:
            chart.set_y2_axis(
                right[1].options(gridlines=True) | {"label_position": "high", "major_gridlines": {}}
            )
        crossing = {"crossing": "min"} if y.logarithmic else {}
        chart.set_y_axis(y.options(gridlines=True) | crossing)
        _place(sheet, chart, title, x, y, legend=len(plotted) > 1, right_axis=bool(right))

    def columns(
        self,
        sheet: TemplateSheet,
        title: str,
        table: FormulaGrid,
        column_ids: Sequence[str],
        x: Axis,
        y: Axis,
        *,
        stacked: bool = False,
        from_zero: bool = True,
    ) -> None:
        """An empty row draws no column, so these read the table itself."""
        chart = self._workbook.add_chart({"type": "column"} | ({"subtype": "stacked"} if stacked else {}))
        for column_id, colour in zip(column_ids, style.SERIES_COLOURS, strict=False):
            chart.add_series(
                {
                    "name": f"={table.header(column_id)}",
                    "categories": f"={table.cells(table.key.id)}",
                    "values": f"={table.cells(column_id)}",
                    "fill": {"color": colour},
                    "gap": 70 if table.length <= MOST_LABELS else 20,
                }
            )
        chart.set_y_axis(y.options(gridlines=True) | ({"min": 0} if from_zero else {}))
        every = 1 if table.length <= MOST_LABELS else 5 * math.ceil(table.length / 50)
        _place(sheet, chart, title, replace(x, every=every), y, legend=len(column_ids) > 1)

    def write_data(self) -> None:
        if not self._copies:
            return
        sheet = TemplateSheet(self._workbook, DATA_SHEET, [86] * max(len(self._copies), 8))
        sheet.worksheet.hide()
        sheet.title(
            DATA_SHEET,
            "The line charts read these copies of the tables. The last point is repeated in place of empty "
            "rows, which a chart would draw as zero.",
        )
        for position, (table, column_id) in enumerate(self._copies, start=1):
            sheet.put(position, f"={table.header(column_id)}", style.COLUMN_HEADING | style.UNDERLINED)
            self._write_copy(sheet, position, table, column_id)
        sheet.end_row(4 * TEXT_LINE_HEIGHT)
        sheet.runs_over_pages(DATA_TOP - 1)

    def _write_copy(self, sheet: TemplateSheet, position: int, table: FormulaGrid, column_id: str) -> None:
        keys = table.cells(table.key.id)
        key_position = 1 + self._copies.index((table, table.key.id))
        number_format = next(column.number_format for column in table.columns if column.id == column_id)
        look = sheet.format(style.FIGURE | {"num_format": number_format})
        for row in range(DATA_TOP, DATA_TOP + table.length):
            key = xl_rowcol_to_cell(row, key_position)
            if position == key_position:
                point = f"SMALL({keys},MIN({row - DATA_TOP + 1},COUNT({keys})))"
                formula = f'=IF(COUNT({keys})=0,"",{point})'
            else:
                formula = f'=IF({key}="","",INDEX({table.cells(column_id)},MATCH({key},{keys},0)))'
            sheet.worksheet.write_formula(row, position, formula, look)

    def _copy(self, table: FormulaGrid, column_id: str) -> str:
        if (table, column_id) not in self._copies:
            self._copies.append((table, column_id))
        position = 1 + self._copies.index((table, column_id))
        return f"='{DATA_SHEET}'!{xl_range_abs(DATA_TOP, position, DATA_TOP + table.length - 1, position)}"


def _place(
    sheet: TemplateSheet, chart: Any, title: str, x: Axis, y: Axis, *, legend: bool, right_axis: bool = False
) -> None:
    # Left to itself, Calc gives the plot a third of a small chart's height.
    left = 0.22 if y.number_format == style.WHOLE else 0.16
    width = (0.87 if right_axis else 0.95) - left
    chart.set_plotarea({"layout": {"x": left, "y": 0.16, "width": width, "height": 0.54 if legend else 0.63}})
    chart.set_title({"name": title, "name_font": {"size": 10, "color": style.NAVY, "bold": True}})
    chart.set_x_axis(x.options(gridlines=False))
    chart.set_legend({"position": "bottom", "font": SMALL_TEXT} if legend else {"none": True})
    chart.set_chartarea({"border": {"color": style.RULE}})
    sheet.add_chart(chart, title)
