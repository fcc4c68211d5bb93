"""The variables that xlwings' DLL garbles, and the environments that it does not activate."""

import site
import subprocess
import sys
from pathlib import Path, PureWindowsPath

import pytest

from xl_actuarial.hosts.excel import environment
from xl_actuarial.hosts.excel.building.binding import Binding, this_python


@pytest.fixture
def stored(monkeypatch):
    """The user's variables on a western European Windows."""
    variables = {}
    monkeypatch.setattr(environment, "_READ_AS", ("cp850", "cp1252"))
    monkeypatch.setattr(environment, "_PASSED_AS", "cp1252")
    monkeypatch.setattr(environment, "stored", lambda: variables)
    return variables


@pytest.mark.parametrize(
    ("original", "inherited", "expected"),
    [
        # Byte 89 is ë in code page 850 and ‰ in 1252; 82 is é and a low quotation mark.
        (r"C:\Users\Zoë", r"C:\Users\Zo‰", r"C:\Users\Zoë"),
        (r"C:\Users\王", r"C:\Users\?", r"C:\Users\王"),
        (r"C:\Zoë 王", r"C:\Zoë ?", r"C:\Zoë 王"),
        (r"C:\a;D:\é", "C:\\Office;C:\\a;D:\\\u201a;", r"C:\Office;C:\a;D:\é;"),
        (r"C:\Users\Zoë", r"C:\Users\Zoë", None),
        (r"C:\Users\Zoë", r"D:\set for this Excel", None),
    ],
)
def test_a_garbled_variable_is_restored_and_no_other(stored, original, inherited, expected):
    stored["ONEDRIVE"] = original
    assert environment.restored({"OneDrive": inherited}).get("OneDrive") == expected


def test_a_folder_set_for_this_excel_alone_is_restored_where_it_exists(stored, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "Zoë").mkdir()
    assert environment.restored({"TABLES": "Zo‰", "OTHER": "5‰"}) == {"TABLES": "Zoë"}


@pytest.mark.windows(only=True)
def test_the_stored_variables_are_the_users_and_not_inherited(monkeypatch):
    monkeypatch.setenv("ACTIVATED_HERE", "1")
    stored = environment.stored()
    assert ("ACTIVATED_HERE" in stored, Path(stored["SYSTEMROOT"]).is_dir()) == (False, True)


@pytest.mark.parametrize(
    ("folder", "is_needed"), [("conda-meta", True), ("Zoë", True), ("Zoe", False), ("other", False)]
)
def test_the_starter_is_used_for_conda_and_for_packages_in_an_accented_profile(
    tmp_path, monkeypatch, folder, is_needed
):
    (tmp_path / folder).mkdir()
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "base_prefix", str(tmp_path))
    monkeypatch.setattr(site, "ENABLE_USER_SITE", True)
    monkeypatch.setattr(site, "getusersitepackages", lambda: folder if folder.startswith("Zo") else "Zoë")
    assert bool(this_python().starter) is is_needed


def test_the_starter_comes_before_the_servers_arguments():
    binding = Binding(*map(PureWindowsPath, (r"C:\a b\python.exe", r"C:\a b", r"C:\a b\environment.py")))
    assert binding.command_line == (
        r'"C:\a b\python.exe" -E -P "C:\a b\environment.py" -E -P -m xl_actuarial.hosts.excel.server $(CLSID)'
    )


def test_the_starter_needs_no_package_and_puts_condas_libraries_on_the_path(tmp_path):
    (tmp_path / "conda-meta").mkdir()
    as_conda = (
        "import runpy, sys; sys.base_prefix = sys.argv.pop(1); "
        "runpy.run_path(sys.argv.pop(1), run_name='__main__')"
    )
    check = "import os, sys; sys.exit(7 if sys.argv[1] in os.environ['PATH'].split(os.pathsep) else 1)"
    arguments = [tmp_path, environment.__file__, "-c", check, tmp_path / "Library" / "bin"]
    assert subprocess.call([sys.executable, "-E", "-P", "-S", "-c", as_conda, *arguments]) == 7
