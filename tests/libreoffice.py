"""Real LibreOffice Calc for tests and benchmarks: a private profile, reached over a named pipe."""

import json
import os
import secrets
import shutil
import signal
import subprocess
import tempfile
import threading
from contextlib import suppress
from pathlib import Path

import pytest
from openpyxl.utils import get_column_letter, range_boundaries

from tests.shared import TABLE_PATH, require
from xl_actuarial.common.errors import CellError
from xl_actuarial.hosts.calc.installing.office import Office, find_office

DRIVER = Path(__file__).with_name("libreoffice_driver.py")
REQUEST_SECONDS = 180
FILTERS = {".pdf": "calc_pdf_Export", ".xlsx": "Calc MS Excel 2007 XML", ".ods": "calc8"}


def require_libreoffice():
    """The machine's LibreOffice. Skips the test without it; in CI, fails it."""
    if os.name != "posix":
        pytest.skip("these tests drive LibreOffice on POSIX only")
    office = find_office()
    require(office and office.version >= (25, 2), "LibreOffice 25.2")
    return office


def private_office(folder, **variables):
    """LibreOffice with its profile and its all-users extensions in `folder`, apart from the machine's."""
    (folder / "shared").mkdir(parents=True, exist_ok=True)
    environment = {
        **os.environ,
        "UserInstallation": (folder / "profile").as_uri(),
        "UNO_SHARED_PACKAGES_CACHE": (folder / "shared").as_uri(),
        "XL_ACTUARIAL_TABLES": TABLE_PATH,
        "LC_ALL": "C.UTF-8",
        **variables,
    }
    return Office(require_libreoffice().program, environment)


class Book:
    """Values by defined name or `Sheet!A1`: a scalar for one cell, rows for several.

    A cell is a float (booleans and dates too), a str ("" where empty) or a CellError with Calc's own text.
    """

    def __init__(self, sheets, names):
        self.sheets = {
            name: [
                [CellError(cell["error"]) if isinstance(cell, dict) else cell for cell in row] for row in rows
            ]
            for name, rows in sheets.items()
        }
        self.names = names

    def __getitem__(self, name):
        if "!" in name:
            sheet, _, address = name.rpartition("!")
            left, top, right, bottom = (edge - 1 for edge in range_boundaries(address))
        else:
            sheet, top, left, bottom, right = self.names[name]
        rows = self.sheets[sheet.strip("'")]
        block = [
            [rows[r][c] if r < len(rows) and c < len(rows[r]) else "" for c in range(left, right + 1)]
            for r in range(top, bottom + 1)
        ]
        return block[0][0] if (top, left) == (bottom, right) else block

    @property
    def errors(self):
        """{"Sheet!A1": "#NUM!"} for every error cell."""
        return {
            f"{sheet}!{get_column_letter(c)}{r}": cell.code
            for sheet, rows in self.sheets.items()
            for r, row in enumerate(rows, 1)
            for c, cell in enumerate(row, 1)
            if isinstance(cell, CellError)
        }


class Calc:
    """One running Calc, as a context manager. A start costs seconds: share one between files."""

    def __init__(self, extension=False, office=None, folder=None, headless=True):
        self.scratch = tempfile.TemporaryDirectory(prefix="calc-", ignore_cleanup_errors=True)
        office = office or private_office(Path(self.scratch.name))
        if extension:
            from xl_actuarial.hosts.calc.installing.setup import install

            install(office)
        pipe = f"calc{secrets.token_hex(8)}"
        options = ["--headless"] if headless else ["--nologo", "--nodefault"]
        self.process = subprocess.Popen(
            [office.program / "soffice", *options, "--norestore", f"--accept=pipe,name={pipe};urp;"],
            env=office.environment,
            cwd=folder,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            start_new_session=True,
        )
        self.driver = subprocess.Popen(
            [_uno_python(office.program), DRIVER, pipe],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            encoding="utf-8",
        )

    def ask(self, action, *arguments):
        """Call a method of the driver's `Driver`."""
        watchdog = threading.Timer(REQUEST_SECONDS, self.driver.kill)
        watchdog.start()
        try:
            print(json.dumps([action, *arguments]), file=self.driver.stdin, flush=True)
            reply = json.loads(self.driver.stdout.readline() or '{"failure": "no answer"}')
        finally:
            watchdog.cancel()
        if "failure" in reply:
            raise RuntimeError(f"Calc failed to {action}: {reply['failure']}")
        return reply["result"]

    def open(self, path):
        self.ask("open", Path(path).resolve().as_uri())

    def read(self):
        return Book(**self.ask("read"))

    def recalculate(self, path, inputs=None):
        """Open the file, set any inputs (by name or `Sheet!A1`) and calculate every formula afresh."""
        self.open(path)
        for name, value in (inputs or {}).items():
            self.ask("set", name, value)
        self.ask("calculate")
        return self.read()

    def export(self, target):
        """Save the workbook last opened as .pdf, .xlsx or .ods."""
        self.ask("export", Path(target).resolve().as_uri(), FILTERS[Path(target).suffix])
        return Path(target)

    def pictures(self, folder, dpi=80):
        """One PNG for each printed page of the workbook last opened."""
        require(shutil.which("pdftoppm"), "pdftoppm")
        pdf = self.export(Path(folder) / "pages.pdf")
        subprocess.run(["pdftoppm", "-png", "-r", str(dpi), pdf, pdf.with_name("page")], check=True)
        return sorted(Path(folder).glob("page-*.png"))

    def __enter__(self):
        return self

    def __exit__(self, *_):
        with suppress(RuntimeError, OSError, subprocess.TimeoutExpired):
            self.ask("quit")
            self.process.wait(30)
        if self.process.poll() is None:
            os.killpg(self.process.pid, signal.SIGKILL)
            self.process.wait()
        with suppress(OSError), self.driver:
            self.driver.kill()
        self.scratch.cleanup()


def _uno_python(program):
    bundled = (program / "python", program.parent / "Resources" / "python")
    return next((python for python in bundled if python.is_file()), "/usr/bin/python3")
