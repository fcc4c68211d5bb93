"""The two forms of every template, and the file that is written in one of them."""

import io
import re
from datetime import datetime
from typing import NamedTuple

import xlsxwriter

CREATED = datetime(2026, 1, 1)  # fixed, so that an unchanged builder writes an unchanged file
EXCEL_CALCULATION_ID = 191029
# Export points this name at its self-test. That is volatile, so only banners and verdicts read it.
SELF_TEST = "self_test_passed"
CHOSEN_TABLES = ("life_table", "spouse_table", "men_table", "women_table")
_TEXT_OR_CHOSEN_TABLE = re.compile(rf'"[^"]*"|\b({"|".join(CHOSEN_TABLES)})\b')


class Form(NamedTuple):
    """What a reader is told depends on what calculates the workbook."""

    standalone: bool
    cannot_calculate: str
    unreadable_table: str
    short_table: str
    table_hint: str


ADDIN = Form(
    standalone=False,
    cannot_calculate="The xl-actuarial add-in is not loaded. Close this file without saving, and run: "
    "xl-actuarial install. With xlwings Lite, add it to the requirements instead.",
    unreadable_table="Type =ACTUARIAL_ERRORS() in an empty cell for the reason.",
    short_table="Choose another table or age. If the table stops early, end it with a rate of 1 or add "
    "; close=yes.",
    table_hint="Pick a table, or type any other, such as soa:2585 or sult; multiply=0.9",
)
STANDALONE = Form(
    standalone=True,
    cannot_calculate="This workbook needs Excel 365 or 2024, with editing enabled. In any other program, "
    "close it without saving.",
    unreadable_table="It needs a row for each whole age, rising, with a rate from 0 to 1, under the heading "
    "as it was.",
    short_table="Choose another table or age. If your own table stops early, end it with a rate of 1.",
    table_hint="Pick a table. For any other, pick own table and paste its rates on the Own table sheet.",
)


class Draft(xlsxwriter.Workbook):  # type: ignore[misc]
    """A workbook that is yet to be calculated, and, if it is standalone, exported."""

    def __init__(self, form: Form, title: str, purpose: str) -> None:
        self.form, self._file = form, io.BytesIO()
        super().__init__(self._file, {"in_memory": True})
        self.set_properties({"title": title, "subject": purpose, "created": CREATED})
        # Excel recalculates on opening a file that asks for it or that an older Excel wrote. Without the
        # add-in that would wipe out the stored values.
        self.set_calc_mode("auto", EXCEL_CALCULATION_ID)
        self.calc_on_load = False
        self.set_size(2400, 1500)
        if form.standalone:
            self.define_name(SELF_TEST, "=TRUE")

    def define_table(self, name: str, formula: str) -> None:
        """IronCalc, which checks the standalone files, has no named formula but a LAMBDA."""
        assert name in CHOSEN_TABLES
        self.define_name(name, f"=_xlfn.LAMBDA({self.spelled(formula)})" if self.form.standalone else formula)

    def spelled(self, formula: str) -> str:
        """In the standalone form, life_table is life_table()."""
        if not self.form.standalone:
            return formula
        return _TEXT_OR_CHOSEN_TABLE.sub(lambda found: f"{found[0]}()" if found[1] else found[0], formula)

    def content(self) -> bytes:
        self.close()
        return self._file.getvalue()
