"""`recalc` of made-up models beside ironcalc, and of a what-if table beside unrelated sheets.

Each figure is the CPU time of a whole process, start-up included.
"""

import math
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import xlsxwriter

from benchmarks.projection_model import COLUMNS, PRODUCTS, write_as_excel_would, write_spelled_out
from benchmarks.timing import Line, compared
from benchmarks.wide_models import write_rows_summed, write_triangles
from xl_actuarial import recalculate
from xl_actuarial.spreadsheet.xlsx.package import Package

IRONCALC = """
import pathlib, sys, ironcalc
model = ironcalc.load_from_xlsx(sys.argv[1], "en", "UTC", "en")
model.evaluate()
for output in sys.argv[2:]:
    pathlib.Path(output).unlink(missing_ok=True)
    model.save_to_xlsx(output)
"""
RECALC = "from xl_actuarial.cli import main; main()"


def beside_ironcalc(rows: int = 3_000) -> Iterator[Line]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        spelled_out, shared = folder / "spelled out.xlsx", folder / "shared.xlsx"
        write_spelled_out(spelled_out, rows)
        write_as_excel_would(spelled_out, shared, rows)
        work = f"`recalc` of a projection of {rows * len(COLUMNS) * len(PRODUCTS):,} formulas"
        ours, theirs = folder / "ours.xlsx", folder / "theirs.xlsx"
        for label, path, saves in (
            (f"{work}, as Excel saves it", shared, False),
            ("The same, and saving it", shared, True),
            ("The same, as openpyxl writes it, and saving it", spelled_out, True),
        ):
            peer = _cpu_seconds(folder, IRONCALC, path, *[theirs] * saves)
            own = _cpu_seconds(folder, RECALC, "recalc", path, *["-o", ours] * saves)
            if saves:
                _check_agreement(ours, theirs)
            yield compared(label, own, "ironcalc", peer, 3)


def filled_across() -> Iterator[Line]:
    with tempfile.TemporaryDirectory() as name:
        folder, path, theirs = Path(name), Path(name, "model.xlsx"), Path(name, "theirs.xlsx")
        for label, write in (
            ("`recalc` of 125,000 formulas in triangles, half of them `PRODUCT($B5:F5)`", write_triangles),
            ("`recalc` of 149,000 formulas, with 4,800 SUMs and NPVs along their rows", write_rows_summed),
        ):
            write(path)
            subprocess.run([sys.executable, "-c", IRONCALC, path, theirs], check=True)
            _check_agreement(path, theirs)
            peer = _cpu_seconds(folder, IRONCALC, path)
            yield compared(label, _cpu_seconds(folder, RECALC, "recalc", path), "ironcalc", peer, 3)


def what_if(trials: int = 1_000, sheets: int = 45) -> Iterator[Line]:
    """The time that a table adds to a workbook. It is a difference, so start-up's noise is kept out."""
    with tempfile.TemporaryDirectory() as name:
        books = [(others, count) for others in (0, sheets) for count in (1, trials + 1)]
        best = {Path(name, f"{others} {count}.xlsx"): math.inf for others, count in books}
        for path, (others, count) in zip(best, books, strict=True):
            _write_what_if(path, count, others)
        for path in [*best] * 9:
            start = time.process_time()
            result = recalculate(path)
            best[path] = min(best[path], time.process_time() - start)
        times = list(best.values())
        added = times[1] - times[0], times[3] - times[2]
        rate = trials / 20_000
        value = result[f"Model!F{trials + 2}"]
    if not math.isclose(value, sum((1 + rate) ** -year for year in range(1, 201)), rel_tol=1e-9):
        raise AssertionError(f"the what-if table gave {value}")
    work = f"{trials:,} trials of a what-if table, beside {sheets} unrelated sheets"
    yield compared(work, added[1], "alone", added[0], 1.5)


def _write_what_if(path: Path, trials: int, other_sheets: int) -> None:
    with xlsxwriter.Workbook(path) as book:
        for name in ("Model", *(f"Other{index}" for index in range(other_sheets))):
            sheet = book.add_worksheet(name)
            sheet.write_row("A1", [0.05, 1])
            sheet.write_column("B2", [f"=B{row}/(1+$A$1)" for row in range(1, 201)])
            sheet.write("F1", "=SUM(B2:B201)")
        model = book.worksheets()[0]
        model.write_column("E2", [trial / 20_000 for trial in range(trials)])
        model.write("F2", "=TABLE()")
    table = f'<f t="dataTable" ref="F2:F{trials + 1}" r1="A1"/>'
    package = Package(path.name, path.read_bytes())
    package.edit("xl/worksheets/sheet1.xml", lambda xml: xml.replace("<f>TABLE()</f>", table))
    path.write_bytes(package.to_bytes())


def _cpu_seconds(folder: Path, program: str, *arguments: object) -> float:
    """The best of five runs. The first also leaves Python's compiled files, as installing does."""
    environment = os.environ | {
        "PYTHONPYCACHEPREFIX": str(folder / "compiled"),
        "PYTHONDONTWRITEBYTECODE": "",
    }
    command, times = [sys.executable, "-c", program, *map(str, arguments)], []
    for _ in range(5):
        before = _children_seconds()
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL, env=environment)
        times.append(_children_seconds() - before)
    return min(times)


def _children_seconds() -> float:
    """Windows does not count the CPU time of other processes, so the clock's time stands in."""
    times = os.times()
    return time.perf_counter() if sys.platform == "win32" else times.children_user + times.children_system


def _check_agreement(ours: Path, theirs: Path) -> None:
    """Every value in the two saved files, as a third library reads them."""
    from python_calamine import CalamineWorkbook

    books = [CalamineWorkbook.from_path(each) for each in (ours, theirs)]
    for sheet in books[0].sheet_names:
        own, peer = (book.get_sheet_by_name(sheet).to_python() for book in books)
        for row, pair in enumerate(zip(own, peer, strict=True), 1):
            for column, (first, second) in enumerate(zip(*pair, strict=True), 1):
                if first != second and not math.isclose(first, second, rel_tol=1e-9, abs_tol=1e-8):
                    raise AssertionError(f"{sheet}!R{row}C{column}: {first} here, {second} in ironcalc")


if __name__ == "__main__":
    for line in (*beside_ironcalc(*map(int, sys.argv[1:])), *what_if()):
        print(line)
