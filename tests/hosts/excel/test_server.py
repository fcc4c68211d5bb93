"""The server as xlwings' real DLL starts it."""

import faulthandler
import json
import os
import signal
import sys
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from uuid import uuid4

import pytest

from tests.hosts.dll import RealDll
from tests.hosts.simulated_excel import SimulatedExcel
from xl_actuarial.hosts.excel import environment
from xl_actuarial.hosts.excel.building.binding import Binding, this_python

pytestmark = pytest.mark.windows(only=True)

CALL = ("ANNUITY_DUE", 65, 0.05, "sult")
ANNUITY = pytest.approx(13.5498, abs=5e-5)  # Dickson, Hardy and Waters, table D.3


@dataclass(frozen=True)
class Unshared(Binding):
    """The DLL starts a server, with the variables of that moment, for each distinct command line."""

    name: str = field(default_factory=lambda: uuid4().hex)

    @property
    def command_line(self):
        return f"{super().command_line}$(?{self.name})"


@pytest.fixture
def start():
    with ExitStack() as stack:

        def start(starter=None):
            python = this_python()
            excel = SimulatedExcel(RealDll(Unshared(python.interpreter, python.library_folder, starter)))
            stack.callback(lambda: excel.dll.end(excel.dll.started[-1]))
            assert excel.call(*CALL, cell=None) == ANNUITY
            return excel

        yield start


@pytest.fixture
def inside(tmp_path):
    def value_of(excel, expression):
        file = tmp_path / "value.json"
        code = f"import json, os, pathlib; pathlib.Path({str(file)!r}).write_text(json.dumps({expression}))"
        excel.dll.server.call("Eval", f"exec({code!r})")
        return json.loads(file.read_bytes())

    return value_of


@pytest.fixture
def users_variable(tmp_path, monkeypatch):
    """A variable of the user's, as APPDATA and OneDrive are, that no single code page can hold."""
    import winreg

    name, value = f"XL_ACTUARIAL_TEST_{os.getpid()}", str(tmp_path / "Zoë Łukasz 王")
    monkeypatch.setenv(name, value)
    with winreg.CreateKey(winreg.HKEY_CURRENT_USER, "Environment") as key:
        winreg.SetValueEx(key, name, 0, winreg.REG_SZ, value)
        yield name, value
        winreg.DeleteValue(key, name)


def test_a_killed_server_is_started_again(start, inside):
    excel = start()
    faulthandler.disable()  # it would report as fatal each exception that COM raises and handles itself
    try:
        os.kill(inside(excel, "os.getpid()"), signal.SIGTERM)
        assert excel.call(*CALL, cell=None) == ANNUITY
    finally:
        faulthandler.enable(sys.__stderr__)
    assert len(excel.dll.started) == 2


@pytest.mark.parametrize("starter", [None, Path(environment.__file__)], ids=["directly", "by the starter"])
def test_the_server_has_excels_variables_but_not_its_working_folder(
    start, inside, users_variable, tmp_path, monkeypatch, starter
):
    (tables := tmp_path / "Société").mkdir()
    (tables / "own.csv").write_text("age,qx\n60,0.5\n61,1\n", encoding="utf-8")
    monkeypatch.setenv("XL_ACTUARIAL_TABLES", str(tables))
    name, value = users_variable
    excel = start(starter)
    assert inside(excel, f"os.environ[{name!r}]") == value
    assert excel.call("ANNUITY_DUE", 60, 0, "own.csv") == 1.5
    assert Path(inside(excel, "os.getcwd()")).samefile(sys.prefix)
