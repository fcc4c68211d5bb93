"""Filled-down rows against one whole-column call in real LibreOffice. Run as `python -m benchmarks.calc`."""

import math
import random
import sys
import tempfile
from pathlib import Path
from unittest import mock

import xlsxwriter

from tests.libreoffice import Calc, private_office
from xl_actuarial import deferred_annuity
from xl_actuarial.hosts.calc.installing import build
from xl_actuarial.hosts.calc.installing.office import find_office

RUNS = 3
# The real worker, but for one byte added to a file on each trip.
COUNTING_WORKER = """
import sys
from xl_actuarial.hosts.calc import worker
tally, answer = open(sys.argv[1], "ab", buffering=0), worker.answer
worker.answer = lambda *request: tally.write(b".") and answer(*request)
worker.serve()
"""


def time_calc(rows: int = 10_000) -> dict[str, tuple[float, int]]:
    """Seconds and trips to Python for one hard recalculation, by layout. Empty without LibreOffice."""
    if find_office() is None:
        return {}
    chance = random.Random(1)
    ages, deferrals = ([chance.randint(*limits) for _ in range(rows)] for limits in ((20, 70), (0, 30)))
    total = float(sum(deferred_annuity(ages, deferrals, 0.05, "example")))
    results = {}
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        tally = folder / "trips"
        command = [sys.executable, "-E", "-P", "-c", COUNTING_WORKER, str(tally)]
        with mock.patch.object(build, "worker_command", lambda: command):
            calc = Calc(extension=True, office=private_office(folder))
        with calc:
            for label, whole in ((f"{rows:,} filled-down rows", False), ("one whole-column call", True)):
                path = _workbook(folder / f"{label}.xlsx", ages, deferrals, whole)
                if not math.isclose(calc.recalculate(path)["Policies!E1"], total, rel_tol=1e-12):
                    raise AssertionError(f"{label}: Calc's total is not Python's")
                before = tally.stat().st_size
                seconds = min(calc.ask("calculate") for _ in range(RUNS))
                results[label] = seconds, (tally.stat().st_size - before) // RUNS
    return results


def _workbook(path: Path, ages: list[int], deferrals: list[int], whole: bool) -> Path:
    last = len(ages)
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet("Policies")
        sheet.write_column("A1", ages)
        sheet.write_column("B1", deferrals)
        if whole:
            sheet.write_array_formula(f"C1:C{last}", f'=DEFERRED_ANNUITY(A1:A{last},B1:B{last},5%,"example")')
        else:
            sheet.write_column(
                "C1", [f'=DEFERRED_ANNUITY(A{r},B{r},5%,"example")' for r in range(1, last + 1)]
            )
        sheet.write("E1", f"=SUM(C1:C{last})")
    return path


if __name__ == "__main__":
    for name, (elapsed, trips) in time_calc().items():
        print(f"{name}: {elapsed:.3f} s, {trips:,} trips")
