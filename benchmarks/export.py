"""Exporting a template, and the standalone templates in IronCalc, an outside engine that has LAMBDA."""

import time
from collections.abc import Iterator

import ironcalc

from benchmarks.timing import Line, readable
from xl_actuarial.spreadsheet.xlsx.opening import open_book
from xl_actuarial.workbook.copies import export
from xl_actuarial.workbook.template_copies import template_path

TARGET_SECONDS = 3
EXPORT_SECONDS = 5


def exporting() -> Iterator[Line]:
    start = time.process_time()
    export(open_book(template_path("limited_payment")))
    seconds = time.process_time() - start
    work = "`export` of limited_payment, with its proof"
    yield Line(work, readable(seconds), f"{EXPORT_SECONDS} s", seconds / EXPORT_SECONDS, 1)


def standalone_templates() -> Iterator[Line]:
    for name in ("retirement_planning", "limited_payment", "pension_options"):
        model = ironcalc.load_from_xlsx(str(template_path(name, standalone=True)), "en", "UTC", "en")
        start = time.process_time()
        model.evaluate()
        seconds = time.process_time() - start
        work = f"Standalone {name}, recalculated in IronCalc"
        yield Line(work, readable(seconds), f"{TARGET_SECONDS} s", seconds / TARGET_SECONDS, 1)
