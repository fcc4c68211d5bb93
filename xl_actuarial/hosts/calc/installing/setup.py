"""`install`, `uninstall` and `doctor` for LibreOffice Calc."""

import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import openpyxl

from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.functions import call
from xl_actuarial.hosts.calc.extension.child import clean_environment
from xl_actuarial.hosts.calc.installing.build import IDENTIFIER, build_extension, worker_command
from xl_actuarial.hosts.calc.installing.office import TIMEOUT_SECONDS, Office, find_office
from xl_actuarial.hosts.calc.installing.uno_path import add_uno_path, remove_uno_path
from xl_actuarial.hosts.setup import Finding

NAME = "LibreOffice Calc"
OLDEST_VERSION = (24, 2)
REINSTALL = "close LibreOffice and run xl-actuarial install"
TRIAL_FORMULA = '=DEFERRED_ANNUITY(40,25,5%,"example")'
TRIAL_CALL = ("DEFERRED_ANNUITY", (40, 25, 0.05, "example"))


def is_present() -> bool:
    return find_office() is not None


def install(office: Office | None = None) -> str:
    office = office or _found_office()
    for trouble in _unmet_needs(office):
        raise trouble.refusal()
    _refuse_while_running(office)
    with tempfile.TemporaryDirectory() as folder:
        package = Path(folder, f"{IDENTIFIER}.oxt")
        package.write_bytes(build_extension().content)
        _unopkg(office, "add", "--force", package)
    add_uno_path(office)
    users = "every user (who must be able to run this Python)" if _is_root() else "this user"
    return f"installed the extension in {_title(office)} for {users}, bound to {sys.executable}"


def uninstall(office: Office | None = None) -> str:
    office = office or _found_office()
    _refuse_while_running(office)
    remove_uno_path()
    if _installed_version(office, shared=_is_root()):
        _unopkg(office, "remove", IDENTIFIER)
        return f"removed the extension from {_title(office)}"
    if _installed_version(office, shared=True):
        raise ActuarialError("the extension is installed for every user: run xl-actuarial uninstall as root")
    return f"the extension was not installed in {_title(office)}"


def diagnose(office: Office | None = None) -> Iterator[Finding]:
    office = office or _found_office()
    yield Finding(f"{_title(office)} is in {office.program}")
    troubles = list(_unmet_needs(office))
    if office.is_running:
        troubles.append(_running(office))
    yield from troubles
    if troubles:
        return
    # A user's own copy hides the shared one.
    installed = _installed_version(office, shared=_is_root()) or _installed_version(office, shared=True)
    if not installed:
        yield Finding("the extension is not installed", REINSTALL)
        return
    if installed == build_extension().version:
        yield Finding(f"the extension is current, and bound to {sys.executable}")
    else:
        yield Finding(
            "the extension was built by another version of xl-actuarial or another Python", REINSTALL
        )
    yield _try_formula(office)


def _found_office() -> Office:
    office = find_office()
    if office is None:
        raise ActuarialError("LibreOffice was not found: install it, or put the folder of soffice on PATH")
    return office


def _title(office: Office) -> str:
    return f"LibreOffice {'.'.join(map(str, office.version))}"


def _is_root() -> bool:
    """Root may only install for every user: unopkg refuses it anything else."""
    return sys.platform != "win32" and os.geteuid() == 0


def _unmet_needs(office: Office) -> Iterator[Finding]:
    if office.version < OLDEST_VERSION:
        oldest = ".".join(map(str, OLDEST_VERSION))
        yield Finding(f"{_title(office)} is too old", f"install {oldest} or later")
    if not office.has_library("sclo"):
        yield Finding("LibreOffice has no Calc", "install the package libreoffice-calc")
    if not office.has_library("pythonloaderlo"):
        yield Finding(
            "LibreOffice cannot run Python extensions",
            "install the package python3-uno (Debian, Ubuntu) or libreoffice-pyuno (Fedora, openSUSE)",
        )
    started = subprocess.run(
        worker_command(),
        input="",
        env=clean_environment(str(office.program.parent)),
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        timeout=TIMEOUT_SECONDS,
        check=False,
    )
    if started.returncode:
        reason = started.stderr.strip().rpartition("\n")[2]
        yield Finding(
            f"{sys.executable} cannot load xl_actuarial without PYTHONPATH or the working folder ({reason})",
            "install xl-actuarial into that Python with pip",
        )


def _running(office: Office) -> Finding:
    return Finding(
        "LibreOffice is running",
        f"close all its windows and try again (if it has crashed, delete {office.profile / '.lock'})",
    )


def _refuse_while_running(office: Office) -> None:
    # Calc reads its add-ins once, and would be left holding files that are gone.
    if office.is_running:
        trouble = _running(office)
        raise trouble.refusal()


def _unopkg(office: Office, action: str, *arguments: str | Path) -> None:
    done = office.run("unopkg", action, *(["--shared"] if _is_root() else []), *arguments)
    if done.returncode:
        raise ActuarialError(
            f"LibreOffice could not {action} the extension ({' '.join(done.stdout.split())}): "
            "start LibreOffice once, close it and try again"
        )


def _installed_version(office: Office, shared: bool) -> str:
    listed = office.run("unopkg", "list", *(["--shared"] if shared else []), IDENTIFIER)
    found = re.search(r"Version: (\S+)", listed.stdout)
    return found[1] if found else ""


def _try_formula(office: Office) -> Finding:
    with tempfile.TemporaryDirectory() as folder:
        trial, calculated = Path(folder, "trial.xlsx"), Path(folder, "out", "trial.xlsx")
        book = openpyxl.Workbook()
        book.worksheets[0]["A1"] = TRIAL_FORMULA
        book.save(trial)
        office.run("soffice", "--headless", "--convert-to", "xlsx", "--outdir", calculated.parent, trial)
        if not calculated.is_file():
            return Finding(
                "Calc did not open a trial workbook",
                "check that LibreOffice starts; on Linux, leave any other Python environment first",
            )
        value = openpyxl.load_workbook(calculated, data_only=True).worksheets[0]["A1"].value
    expected = call(*TRIAL_CALL)
    if isinstance(value, float) and isinstance(expected, float) and abs(value - expected) < 1e-12:
        return Finding(f"{TRIAL_FORMULA} gives {value:.5f} in Calc")
    return Finding(f"{TRIAL_FORMULA} gives {value} in Calc", REINSTALL)
