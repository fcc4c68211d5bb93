"""`install`, `doctor` and `uninstall` against Windows' real registry, on a machine with no Excel."""

import ctypes
import secrets
from importlib import import_module

import pytest

from xl_actuarial.hosts.calc.installing import setup as calc
from xl_actuarial.hosts.excel import ADDIN_NAME
from xl_actuarial.hosts.excel.installing import setup

pytestmark = [
    pytest.mark.windows(only=True),
    pytest.mark.skipif(setup.is_present(), reason="the machine's own Excel would be found"),
]
EXCEL_PATH = r"Software\Microsoft\Windows\CurrentVersion\App Paths\excel.exe"


@pytest.fixture
def set_value(monkeypatch, tmp_path):
    """For this process, the user's part of the registry is a scratch key, and their profile a folder."""
    registry, api = import_module("winreg"), import_module("win32api")
    monkeypatch.setenv("APPDATA", str(tmp_path / "Zoë 王"))
    monkeypatch.setattr(calc, "is_present", lambda: False)
    user, name = ctypes.c_void_p(-0x7FFFFFFF), f"xl_actuarial test {secrets.token_hex(8)}"

    def set_value(key, name, value):
        with registry.CreateKey(registry.HKEY_CURRENT_USER, key) as opened:
            kind = registry.REG_SZ if isinstance(value, str) else registry.REG_DWORD
            registry.SetValueEx(opened, name, 0, kind, value)

    with registry.OpenKey(registry.HKEY_CURRENT_USER, "Software", 0, registry.KEY_ALL_ACCESS) as software:
        with registry.CreateKey(software, name) as scratch:
            assert ctypes.windll.advapi32.RegOverridePredefKey(user, ctypes.c_void_p(int(scratch))) == 0
            yield set_value
            ctypes.windll.advapi32.RegOverridePredefKey(user, None)
        api.RegDeleteTree(int(software), name)


def test_the_addin_is_installed_diagnosed_and_removed(run, set_value, tmp_path):
    installed = tmp_path / "Zoë 王" / "Microsoft" / "Excel" / "XLSTART" / ADDIN_NAME
    assert "found neither" in run("install")[2]

    set_value(EXCEL_PATH, "", r"C:\Program Files\Microsoft Office\root\Office16\EXCEL.EXE")
    status, _, message = run("install")
    assert (status, message, installed.is_file()) == (0, "", True)

    set_value(r"Software\Policies\Microsoft\Office\16.0\Common", "VbaOff", 1)
    status, report, _ = run("doctor")
    assert status == 1
    for finding in ("loads xlwings' server", "is current", "VBA is switched off", "could not be started"):
        assert finding in report

    assert (run("uninstall")[0], installed.exists()) == (0, False)
