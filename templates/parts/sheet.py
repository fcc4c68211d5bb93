"""One sheet, written from the top down: text and figures on the left, charts in a panel on the right."""

import textwrap
from collections.abc import Sequence
from typing import Any

from xlsxwriter.utility import quote_sheetname, xl_range_abs

from templates.parts import style
from templates.parts.forms import Draft
from templates.parts.style import Look

# Sizes are in pixels.
MARGIN = 16
ROW_HEIGHT = 20
TEXT_LINE_HEIGHT = 17
TALL_NOTICE = 38
CHARACTER_WIDTH = 5.9  # generous for 10-point Calibri, since no host fits a merged cell's height to its text
CHART_WIDTH = 420
CHART_HEIGHT = 236
CHART_GAP = 8
WIDEST_PORTRAIT = 1150
A4 = 9


def lines_needed(text: str, width: int) -> int:
    return max(1, len(textwrap.wrap(text, int(width / CHARACTER_WIDTH))))


class TemplateSheet:
    """Columns count from 1, after the margin. `row` is the next free row, counted from 0."""

    def __init__(self, workbook: Draft, name: str, widths: Sequence[int], *, charts: bool = False) -> None:
        self.workbook = workbook
        self.name = name
        self.widths = list(widths)
        self.row = 0
        self.worksheet = workbook.add_worksheet(name)
        self._all_widths = [MARGIN, *widths, *([MARGIN, CHART_WIDTH + 4] if charts else [])]
        self._formats: dict[str, Any] = {}
        self._chart_row = 0
        self._chart_count = 0
        for column, width in enumerate(self._all_widths):
            self.worksheet.set_column_pixels(column, column, width)
        self.worksheet.hide_gridlines(2)
        self.worksheet.set_paper(A4)
        if sum(self._all_widths) > WIDEST_PORTRAIT:
            self.worksheet.set_landscape()
        self.worksheet.set_margins(left=0.4, right=0.4, top=0.4, bottom=0.6)
        self.worksheet.set_footer("&L&8&F: &A&R&8Page &P of &N", {"margin": 0.3})
        self.worksheet.fit_to_pages(1, 1)

    def format(self, look: Look) -> Any:
        key = repr(sorted(look.items()))
        if key not in self._formats:
            self._formats[key] = self.workbook.add_format(style.BASE | look)
        return self._formats[key]

    def reference(self, top: int, left: int, bottom: int, right: int) -> str:
        return f"{quote_sheetname(self.name)}!{xl_range_abs(top, left, bottom, right)}"

    def define(self, name: str, top: int, left: int, bottom: int, right: int) -> None:
        self.workbook.define_name(name, f"={self.reference(top, left, bottom, right)}")

    def put(
        self, column: int, content: object, look: Look, *, name: str = "", until: int = 0, array: bool = False
    ) -> None:
        """Write on the current row, merged up to column `until`."""
        if until > column:
            self.worksheet.merge_range(self.row, column, self.row, until, "", self.format(look))
        if isinstance(content, str) and content.startswith("="):
            content = self.workbook.spelled(content)
        if array:
            place = (self.row, column)
            self.worksheet.write_dynamic_array_formula(*place, *place, content, self.format(look))
        else:
            self.worksheet.write(self.row, column, content, self.format(look))
        if name:
            self.define(name, self.row, column, self.row, column)

    def end_row(self, height: int = ROW_HEIGHT) -> None:
        self.worksheet.set_row_pixels(self.row, height)
        self.row += 1

    def highlight(self, area: tuple[int, int, int, int], condition: str, look: Look) -> None:
        rule = {"type": "formula", "criteria": f"={condition}", "stop_if_true": True}
        self.worksheet.conditional_format(*area, rule | {"format": self.workbook.add_format(look)})

    def title(self, text: str, purpose: str) -> None:
        self.put(1, text, style.TITLE)
        self.end_row(40)
        self.put(1, purpose, style.PARAGRAPH, until=len(self._all_widths) - 1)
        self.end_row(TEXT_LINE_HEIGHT * lines_needed(purpose, sum(self._all_widths[1:])) + 5)

    def notice(self, formula: str) -> None:
        """The band that says what is wrong with the inputs, or else warns about the table."""
        last = len(self._all_widths) - 1
        self.put(1, formula, style.NOTICE, until=last)
        band = (self.row, 1, self.row, last)
        self.highlight(band, "NOT(ready)", style.BAD)
        self.highlight(band, f'$B${self.row + 1}<>""', style.CAUTION)
        self.end_row(24 if sum(self._all_widths) > 1000 else TALL_NOTICE)
        self._chart_row = self.row

    def heading(self, text: str, *column_headings: str) -> None:
        look = style.UNDERLINED
        self.put(1, text, style.HEADING | look)
        for column in range(2, len(self.widths) + 1):
            heading = column_headings[column - 2] if column - 2 < len(column_headings) else None
            self.put(column, heading, style.COLUMN_HEADING | look)
        self.end_row(32)

    def paragraph(self, text: str) -> None:
        self.put(1, text, style.PARAGRAPH, until=len(self.widths))
        self.end_row(TEXT_LINE_HEIGHT * lines_needed(text, sum(self.widths)) + 5)

    def notes(self, *paragraphs: str) -> None:
        self.heading("Notes")
        self.end_row(4)
        for text in paragraphs:
            self.paragraph(text)

    def add_chart(self, chart: Any, description: str) -> None:
        """Put a chart under the last one in the right-hand panel."""
        chart.set_size({"width": CHART_WIDTH, "height": CHART_HEIGHT})
        offset = 2 * CHART_GAP + self._chart_count * (CHART_HEIGHT + CHART_GAP)
        options = {"x_offset": 2, "y_offset": offset, "description": description}
        self.worksheet.insert_chart(self._chart_row, len(self._all_widths) - 1, chart, options)
        self._chart_count += 1

    def runs_over_pages(self, header_row: int) -> None:
        self.worksheet.fit_to_pages(1, 0)
        self.worksheet.repeat_rows(header_row)
