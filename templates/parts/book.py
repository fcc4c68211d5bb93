"""A template being built: its sheets, and the workings that decide whether its inputs can be valued."""

from collections import defaultdict
from collections.abc import Sequence

from templates.parts import own_table, style
from templates.parts.calls import annuity_after, lives, table_info
from templates.parts.charts import Charts
from templates.parts.forms import SELF_TEST, Draft, Form
from templates.parts.sheet import TALL_NOTICE, TemplateSheet
from templates.parts.tables import STEPS

SUMMARY_WIDTHS = (290, 112, 112, 112)
LOADED = "ISNUMBER(ANNUITY_CERTAIN(1,0))"
WORKING = style.RULED | style.FIGURE | {"text_wrap": True, "font_size": 9}
WORKING_HEIGHT = 32


class TemplateBook:
    def __init__(
        self, form: Form, title: str, purpose: str, own_rates: own_table.Start | None = None
    ) -> None:
        self.form = form
        self.workbook = Draft(form, title, purpose)
        self.charts = Charts(self.workbook)
        self._own_tables: dict[str, str] = {}
        self._own_rates = own_rates or own_table.example()
        self._warnings: dict[str, list[str]] = defaultdict(list)  # each with the conditions that raise it
        self._cautions: list[str] = []
        self._workings: list[tuple[str, str, str]] = []
        self._array_workings: set[str] = set()
        self._rules: list[tuple[str, str, str]] = []
        self.summary = TemplateSheet(self.workbook, "Summary", SUMMARY_WIDTHS, charts=True)
        self.summary.title(title, purpose)
        self._notice_row = self.summary.row
        self.summary.notice("")

    def sheet(self, name: str, purpose: str, widths: Sequence[int], *, charts: bool = False) -> TemplateSheet:
        sheet = TemplateSheet(self.workbook, name, widths, charts=charts)
        sheet.title(name, purpose)
        sheet.notice("=notice")
        return sheet

    def table(
        self,
        name: str,
        text_name: str,
        block_name: str,
        header: str = "qx",
        unless: tuple[str, str] | None = None,
    ) -> None:
        """Define `name` as what formulas pass for `table`: a cell's text, or cells on the Own table sheet.

        `unless` is a condition, and another table that stands in while it holds.
        """
        chosen = own_table.table_or_own(text_name, block_name)
        self.workbook.define_table(name, f"IF({unless[0]},{unless[1]},{chosen})" if unless else chosen)
        self._own_tables[block_name] = header
        start = self._own_rates
        self._warnings[own_table.example().warning].append(own_table.example_named(text_name))
        self._warnings[start.warning].append(own_table.start_in_use(text_name, block_name, start))
        # Unguarded, so that a table that cannot be read shows as an error, with the add-in's own message.
        self.working(f"{name}_ages", "Ages in the table", f"={table_info(name, 'ages')}")
        self.require(
            f"NOT(ISERROR({name}_ages))",
            "The mortality table cannot be read. Pick one from the list, or check the Own table sheet. "
            + self.form.unreadable_table,
        )

    def working(self, name: str, label: str, formula: str) -> None:
        """A named step between the inputs and the results."""
        self._workings.append((name, label, formula))

    def count_years_alive(self, name: str, age: str) -> None:
        """Name the number of anniversaries, from 0, at which the table can value this life."""
        count = f"SUMPRODUCT(--{lives(age, 'steps')})"
        if self.form.standalone:  # IronCalc's ISNUMBER takes no array
            count = f"SUM(IFERROR(1+0*{annuity_after(age, 'steps')},0))"
            self._array_workings.add(name)
        self.working(name, "Anniversaries that the life can reach", f"=IF(ready,{count},0)")

    def warn(self, text_formula: str) -> None:
        """For the band at the top of every sheet, while the inputs can be valued."""
        self._cautions.append(text_formula)

    def require(self, condition: str, message: str, *, flag: str = "") -> None:
        """A test of the inputs, made only once the earlier ones pass. `flag` names 'all pass up to here'."""
        self._rules.append((condition, f'"{message}"', flag))

    def require_with_detail(self, condition: str, message_formula: str) -> None:
        self._rules.append((condition, message_formula, ""))

    def finish(self) -> bytes:
        own_table.write(self.workbook, self._own_tables, self._own_rates)
        self._write_notice()
        self._write_workings()
        self.charts.write_data()
        return self.workbook.content()

    def _write_notice(self) -> None:
        notice = f"IF(ready,{'&'.join([*self._cautions, 'table_warning'])},input_problem)"
        if self.form.standalone:
            notice = f'IF({SELF_TEST},{notice},"{self.form.cannot_calculate}")'
        self.summary.row = self._notice_row
        self.summary.put(1, f"={notice}", style.NOTICE, name="notice")
        if self._cautions:
            self.summary.end_row(TALL_NOTICE)

    def _write_workings(self) -> None:
        sheet = TemplateSheet(self.workbook, "Workings", (540, 500, 24, 60))
        sheet.worksheet.set_tab_color(style.SERIES_COLOURS[-1])
        sheet.title(
            "Workings",
            "Steps between the inputs and the results. They need no changes. The line charts read "
            "copies of the tables on a hidden sheet, Chart data, so that empty rows are not drawn as zero.",
        )
        sheet.put(4, "Steps", style.COLUMN_HEADING)
        sheet.worksheet.write_column(
            sheet.row + 1, 4, range(STEPS), sheet.format(style.REMARK | style.FIGURE)
        )
        sheet.define("steps", sheet.row + 1, 4, sheet.row + STEPS, 4)
        sheet.end_row(16)
        sheet.widths = sheet.widths[:2]  # the steps run down beside the rest
        sheet.heading("Tests of the inputs, in order", "First problem so far")
        flags = self._write_rules(sheet)
        warning = "&".join(f'IF(OR({",".join(tests)}),"{text}","")' for text, tests in self._warnings.items())
        sheet.heading("Named steps")
        for name, label, formula in [
            *flags,
            ("ready", "The inputs can be valued", '=input_problem=""'),
            ("table_warning", "Warning about the table", f"={warning}"),
            *self._workings,
        ]:
            sheet.put(1, f"{label} ({name})", style.RULED)
            sheet.put(2, formula, WORKING, name=name, array=name in self._array_workings)
            sheet.end_row(WORKING_HEIGHT)
        sheet.worksheet.print_area(0, 0, sheet.row - 1, 2)

    def _write_rules(self, sheet: TemplateSheet) -> list[tuple[str, str, str]]:
        """Each row passes on the problem above it, so a test never sees an input that an earlier one refused.

        A pass is "OK" because Calc recalculates empty texts and booleans on opening, add-in or not. Every row
        looks for the add-in, since a changed input recalculates only the rows from its own test down.
        """
        label = "What every test says if the functions cannot be calculated"
        sheet.put(1, label, style.RULED | style.REMARK | style.LEFT)
        sheet.put(2, self.form.cannot_calculate, WORKING | {"font_color": style.GREY})
        sheet.end_row(WORKING_HEIGHT)
        missing, workings = f"$C${sheet.row}", []
        for number, (condition, message, flag) in enumerate(self._rules):
            test = f'IF({LOADED},IF({condition},"OK",{message}),{missing})'
            above = f"C{sheet.row}"
            sheet.put(1, condition, style.RULED | style.REMARK | style.LEFT | {"shrink": True})
            formula = f'=IF({above}<>"OK",{above},{test})' if number else f"={test}"
            sheet.put(2, formula, WORKING)
            sheet.end_row(WORKING_HEIGHT)
            if flag:
                workings.append(
                    (flag, f"The tests pass up to row {sheet.row}", f'=AND(C{sheet.row}="OK",{LOADED})')
                )
        last = f"C{sheet.row}"
        return [*workings, ("input_problem", "What is wrong with the inputs", f'=IF({last}="OK","",{last})')]
