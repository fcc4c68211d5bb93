"""The life of the process that calculates."""

import os
import signal
import subprocess
import sys
import time

import pytest

from tests.libreoffice import Calc, private_office
from tests.spreadsheet.books import make_book
from xl_actuarial.common.errors import CellError
from xl_actuarial.hosts.calc.extension.child import Child, ChildError, clean_environment
from xl_actuarial.hosts.calc.installing import setup

pytestmark = pytest.mark.windows

FORMULA = {"A1": '=DEFERRED_ANNUITY(40,25,5%,"example")'}
DEFERRED = pytest.approx(1.16965001047, abs=1e-10)


def workers(calc):
    """The process ids of this Calc's own workers."""
    listing = subprocess.run(["ps", "-Awwo", "pid=,pgid=,args="], capture_output=True, text=True, check=True)
    rows = (line.split(maxsplit=2) for line in listing.stdout.splitlines())
    return [
        int(pid)
        for pid, group, command in rows
        if int(group) == calc.process.pid and "calc.worker" in command
    ]


def wait_for_no_workers(calc):
    deadline = time.monotonic() + 30
    while workers(calc):
        assert time.monotonic() < deadline
        time.sleep(0.05)


@pytest.mark.parametrize("ending", ["closed", "killed"])
@pytest.mark.slow
def test_it_starts_on_first_use_restarts_and_ends_with_calc(workbook, ending):
    with Calc(extension=True) as calc:
        calc.recalculate(workbook({"A1": "=1+1"}))
        assert workers(calc) == []
        assert calc.recalculate(workbook(FORMULA))["S!A1"] == DEFERRED
        (first,) = workers(calc)
        os.kill(first, signal.SIGKILL)
        assert calc.recalculate(workbook(FORMULA))["S!A1"] == DEFERRED
        (second,) = workers(calc)
        assert second != first
        if ending == "closed":
            calc.ask("quit")
        else:
            parent = subprocess.run(["ps", "-o", "ppid=", str(second)], capture_output=True, check=True)
            os.kill(int(parent.stdout), signal.SIGKILL)
        wait_for_no_workers(calc)


@pytest.mark.slow
def test_neither_the_workbooks_folder_nor_pythonpath_chooses_its_imports(workbook, tmp_path):
    folder, elsewhere = tmp_path / "received", tmp_path / "elsewhere"
    for place in (folder, elsewhere):
        place.mkdir()
        for module in ("numpy", "xl_actuarial"):
            (place / f"{module}.py").write_text("raise SystemExit(1)", encoding="utf-8")
    office = private_office(tmp_path, PYTHONPATH=str(elsewhere))
    with Calc(extension=True, office=office, folder=folder) as calc:
        assert calc.recalculate(workbook(FORMULA, folder=folder))["S!A1"] == DEFERRED


@pytest.mark.slow
def test_a_python_that_has_gone_gives_errors_and_a_reason(workbook, tmp_path, monkeypatch):
    office = private_office(tmp_path)
    with monkeypatch.context() as patch:
        patch.setattr(
            "xl_actuarial.hosts.calc.installing.build.worker_command", lambda: [str(tmp_path / "gone")]
        )
        setup.install(office)
    with Calc(office=office) as calc:
        book = calc.recalculate(workbook({**FORMULA, "B1": "=ACTUARIAL_ERRORS()"}))
    assert book["S!A1"] == CellError("#VALUE!")
    assert "gone does not answer" in book["S!B1"]
    stale, trial = [finding.text for finding in setup.diagnose(office) if finding.remedy]
    assert "another Python" in stale
    assert "gives #VALUE!" in trial


def test_a_broken_python_is_not_started_again_for_every_cell(tmp_path, monkeypatch):
    monkeypatch.setattr("xl_actuarial.hosts.calc.extension.child.RETRY_SECONDS", 3600)
    starts = tmp_path / "starts"
    count_and_exit = (
        f"import sys; sys.stdin.buffer.read(1); print(file=open({str(starts)!r}, 'a'), flush=True)"
    )
    child = Child([sys.executable, "-c", count_and_exit], str(tmp_path))
    for _ in range(20):
        with pytest.raises(ChildError, match="doctor"):
            child.ask("anything")
    assert len(starts.read_text(encoding="utf-8").splitlines()) == 2


def test_libreoffices_python_settings_are_left_behind(tmp_path, monkeypatch):
    office, other = tmp_path / "office", tmp_path / "office tools"
    monkeypatch.setenv("PYTHONHOME", str(office / "program" / "python-core"))
    monkeypatch.setenv("PATH", os.pathsep.join([str(office / "program"), "", ".", str(other)]))
    monkeypatch.setenv("XL_ACTUARIAL_TABLES", "tables")
    environment = clean_environment(str(office))
    assert "PYTHONHOME" not in environment
    assert environment["PATH"] == str(other)
    assert environment["XL_ACTUARIAL_TABLES"] == "tables"


def test_a_slow_command_sends_its_progress_only_to_an_extension_that_asks(tmp_path):
    path = make_book(tmp_path / "plan.xlsx", FORMULA)
    click = {"command": "export", "choice": "", "title": path.name, "url": path.as_uri(), "copy": str(path)}
    click |= {"null_date": (1899, 12, 30), "cursor": None}
    child, shares = Child([sys.executable, "-m", "xl_actuarial.hosts.calc.worker"], str(tmp_path)), []
    try:
        replies = [child.ask(click | {"wants_progress": True}, shares.append), child.ask(click)]
    finally:
        child.stop()
    assert all("1 live formula" in reply[0] for reply in replies)
    assert (shares == sorted(shares), shares[-1], len(shares) > 2) == (True, 100, True)
