"""How the add-in starts Python, and that no workbook has a say in it."""

import os
import subprocess
import sys
from unittest.mock import MagicMock

import pytest
from pyopenvba.interpreter import VBARuntimeError

from tests.hosts.simulated_excel import BINDING
from xl_actuarial.common.errors import CellError
from xl_actuarial.hosts.excel import bridge
from xl_actuarial.hosts.excel.building.addin import library_names
from xl_actuarial.hosts.excel.building.binding import SERVER_ARGUMENTS

CALL = ("ANNUITY_DUE", 65, 0.05, "sult")
ANNUITY = pytest.approx(13.5498, abs=5e-5)  # Dickson, Hardy and Waters, table D.3


def test_python_starts_once_by_its_full_path_whatever_the_workbook_holds(excel, tmp_path):
    excel.book.path = str(tmp_path)
    excel.book.sheets_[0].vba_set("Name", "myaddin.conf")
    excel.write("A1:B1", [["INTERPRETER_WIN", "other.exe"]])
    assert [excel.call(*CALL, cell=None) for _ in range(2)] == [ANNUITY, ANNUITY]
    assert excel.dll.loaded == [f"C:\\Zoë\\{library_names()[0]}"]
    assert excel.dll.started == [f'"{BINDING.interpreter}" -E -P -m xl_actuarial.hosts.excel.server $(CLSID)']


def test_python_starts_again_after_it_was_ended(excel):
    excel.call(*CALL, cell=None)
    excel.dll.is_running = False
    assert excel.call(*CALL) == ANNUITY
    first, second = excel.dll.started
    assert (excel.dll.ended, second) == ([first], f"{first}$(?start1)")


def test_a_request_that_fails_does_not_end_a_python_that_is_alive(excel, monkeypatch):
    excel.call(*CALL, cell=None)
    monkeypatch.setattr(bridge, "answer", MagicMock(side_effect=VBARuntimeError(440, "a fault")))
    assert excel.call(*CALL) == CellError("#VALUE!")
    assert "a fault" in excel.call("ACTUARIAL_ERRORS")
    assert (len(excel.dll.started), excel.dll.ended) == (1, [])


def test_a_failed_start_is_an_error_that_is_explained_and_not_waited_for_again(excel):
    excel.dll.start_failure = "Could not activate Python COM server"
    assert [excel.call(*CALL) for _ in range(3)] == [CellError("#VALUE!")] * 3
    assert "doctor. Could not activate" in excel.call("ACTUARIAL_ERRORS")
    assert len(excel.dll.started) == 1
    excel.dll.start_failure = ""
    excel.wait(31)
    assert excel.call(*CALL) == ANNUITY


def test_a_missing_dll_is_named_and_not_searched_for(excel):
    excel.dll.is_found = False
    assert library_names()[0] in excel.call("ACTUARIAL_ERRORS")
    assert excel.dll.started == []


def test_the_server_imports_nothing_from_the_folder_it_starts_in(tmp_path):
    for name in ("xl_actuarial", "numpy", "xlwings", "sitecustomize"):
        (tmp_path / f"{name}.py").write_text("print('imported from the folder')", encoding="utf-8")
    environment = os.environ | {"PYTHONPATH": "."}

    def output(*flags):
        command = [sys.executable, *flags, *SERVER_ARGUMENTS[SERVER_ARGUMENTS.index("-m") :]]
        run = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
        return run.stdout

    assert "from the folder" in output()
    assert output(*SERVER_ARGUMENTS[: SERVER_ARGUMENTS.index("-m")]) == ""
