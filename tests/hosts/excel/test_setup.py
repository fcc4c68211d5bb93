"""`install`, `uninstall`, `doctor` and `addin`, on a stand-in for Windows' registry and for Excel."""

import sys
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import MagicMock

import pytest
from pyopenvba import ExcelFile

from tests.hosts.simulated_excel import BINDING
from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.hosts.calc.installing import setup as calc
from xl_actuarial.hosts.excel import environment, windows
from xl_actuarial.hosts.excel.building.addin import build_addin, library_names
from xl_actuarial.hosts.excel.building.binding import Binding
from xl_actuarial.hosts.excel.installing import doctor, setup
from xl_actuarial.hosts.xlwings_arguments import COM_ERRORS

pytestmark = pytest.mark.windows

EXCEL_KEY = (r"Software\Microsoft\Windows\CurrentVersion\App Paths\excel.exe", "")
POLICIES = r"Software\Policies\Microsoft\Office\16.0"


@pytest.fixture
def machine(tmp_path, monkeypatch):
    """A healthy machine with Excel and without LibreOffice."""
    machine = SimpleNamespace(
        registry={EXCEL_KEY: r"C:\Program Files\Microsoft Office\Root\Office16\EXCEL.EXE"},
        links=[],
        cells={"A1": 1.16965001047, "A3": "function"},
        libraries=tmp_path,
        addin=tmp_path / "Roaming/Microsoft/Excel/XLSTART/xl_actuarial.xlam",
    )
    for name in library_names():
        (tmp_path / name).touch()

    @contextmanager
    def new_excel(_):
        excel = MagicMock()
        excel.ActiveSheet.Range = lambda address: SimpleNamespace(Value2=machine.cells[address])
        yield excel

    monkeypatch.setenv("APPDATA", str(tmp_path / "Roaming"))
    monkeypatch.setenv("LOCALAPPDATA", str(tmp_path / "Local"))
    monkeypatch.setattr(windows, "registry_value", lambda *key: machine.registry.get(key))
    monkeypatch.setattr(windows, "links_of_open_workbooks", lambda: machine.links)
    monkeypatch.setattr(windows, "new_excel", new_excel)
    monkeypatch.setattr(doctor, "SERVER_ARGUMENTS", ("-S", "-c", "pass"))
    for module in (setup, doctor):
        monkeypatch.setattr(module, "this_python", lambda: Binding(Path(sys.executable), tmp_path))
    monkeypatch.setattr(calc, "is_present", lambda: False)
    return machine


def test_install_doctor_and_uninstall(machine, run):
    assert "run xl-actuarial install" in run("doctor")[1]
    assert [run("install")[0] for _ in range(2)] == [0, 0]
    assert list(machine.addin.parent.iterdir()) == [machine.addin]
    status, report, _ = run("doctor")
    assert (status, "trouble" in report, "gives 1.16965001" in report) == (0, False, True)
    assert run("uninstall") == (0, f"Excel: removed {machine.addin}\n", "")
    assert not machine.addin.exists()
    assert run("uninstall") == (0, "Excel: the add-in was not installed\n", "")


def swap_library(machine):
    (machine.libraries / library_names()[0]).rename(machine.libraries / "xlwings64-0.1.0.dll")


TROUBLES = {
    "Microsoft Store edition": lambda machine: machine.registry.update(
        {EXCEL_KEY: r"C:\Program Files\WindowsApps\Microsoft.Office.Desktop.Excel\EXCEL.EXE"}
    ),
    "which has xlwings64-0.1.0.dll": swap_library,
    "built for another Python": lambda machine: machine.addin.write_bytes(build_addin(BINDING)),
    "cannot be read as an add-in": lambda machine: machine.addin.write_bytes(b"PK"),
    "a policy blocks macros: VBA": lambda machine: machine.registry.update(
        {(rf"{POLICIES}\Common", "VbaOff"): 1}
    ),
    "a setting blocks macros: add-ins must be signed": lambda machine: machine.registry.update(
        {(r"Software\Microsoft\Office\16.0\Excel\Security", "RequireAddinSig"): 1}
    ),
    "formulas in plan.xlsx call the add-in at": lambda machine: machine.links.extend(
        [("plan.xlsx", r"C:\Users\other\xl_actuarial.xlam"), ("own.xlsx", str(machine.addin))]
    ),
    "macros did not run": lambda machine: machine.cells.update(A1=COM_ERRORS["#NAME?"]),
    "gives #VALUE! (Python did not answer": lambda machine: machine.cells.update(
        A1=COM_ERRORS["#VALUE!"], A3="Python did not answer"
    ),
    "gives 1.17": lambda machine: machine.cells.update(A1=1.17),
    "could not be started and given a formula": lambda machine: machine.cells.clear(),
}


@pytest.mark.parametrize("trouble", TROUBLES)
def test_doctor_finds_each_trouble_and_gives_a_remedy(machine, run, trouble):
    setup.install()
    TROUBLES[trouble](machine)
    status, report, _ = run("doctor")
    assert status == 1
    assert trouble in report
    assert (report.count("  trouble "), report.count("  remedy ")) == (1, 1)


WIN32_RULE, CHILD_RULE = "92e97fa1-2edf-4476-bdd6-9dd0b4dddc7b", "d4f940ab-401b-4efc-aadc-ad5f3c50688a"
OWN_RULES = r"Software\Microsoft\Windows Defender\Windows Defender Exploit Guard\ASR\Rules"
GROUP_RULES = OWN_RULES.replace("Software", r"Software\Policies")
INTUNE_RULES = (r"Software\Policies\Microsoft\Windows Defender\Policy Manager", "ASRRules")


@pytest.mark.parametrize(
    ("registry", "named"),
    [
        ({(GROUP_RULES, WIN32_RULE): "1"}, [WIN32_RULE]),
        ({(OWN_RULES, CHILD_RULE): 6}, [CHILD_RULE]),
        ({INTUNE_RULES: f"{WIN32_RULE.upper()}=1|{CHILD_RULE}=2"}, [WIN32_RULE]),
        ({(GROUP_RULES, WIN32_RULE): "0", (OWN_RULES, WIN32_RULE): 1}, []),
    ],
)
def test_doctor_names_defenders_rule_where_it_blocks_and_the_formula_fails(machine, run, registry, named):
    setup.install()
    machine.registry.update(registry)
    assert run("doctor")[0] == 0
    machine.cells.update(A1=COM_ERRORS["#VALUE!"])
    report = run("doctor")[1]
    assert [rule for rule in (WIN32_RULE, CHILD_RULE) if rule in report] == named


def test_doctor_starts_python_without_what_the_shell_activated(machine, run, monkeypatch):
    start_menus = environment.stored()
    monkeypatch.setattr(environment, "stored", lambda: start_menus)
    monkeypatch.setenv("ACTIVATED_HERE", "1")
    monkeypatch.setattr(doctor, "SERVER_ARGUMENTS", ("-S", "-c", "import os; os.environ['ACTIVATED_HERE']"))
    assert "cannot load xlwings' server (KeyError: 'ACTIVATED_HERE')" in run("doctor")[1]


def test_install_is_refused_where_python_cannot_serve(machine, run, monkeypatch):
    monkeypatch.setattr(doctor, "SERVER_ARGUMENTS", ("-S", "-c", "import pywintypes"))
    status, _, message = run("install")
    assert (status, message.count("\n")) == (2, 1)
    assert "No module named 'pywintypes'" in message
    assert not machine.addin.exists()


def test_one_hosts_refusal_does_not_stop_the_other(machine, run, monkeypatch):
    swap_library(machine)
    monkeypatch.setattr(calc, "is_present", lambda: True)
    monkeypatch.setattr(calc, "install", lambda: "installed")
    status, printed, message = run("install")
    assert (status, printed) == (2, "LibreOffice Calc: installed\n")
    assert message.startswith("xl-actuarial: Excel: xlwings64")


def test_an_addin_that_excel_holds_is_not_reported_removed(machine, monkeypatch):
    setup.install()
    monkeypatch.setattr(Path, "unlink", MagicMock(side_effect=PermissionError(13, "in use")))
    with pytest.raises(ActuarialError, match="close Excel"):
        setup.uninstall()


def test_a_machine_with_no_spreadsheet_program(machine, run):
    machine.registry.clear()
    results = [run(command) for command in ("install", "doctor", "uninstall")]
    assert [status for status, _, _ in results] == [2, 1, 0]
    assert all("neither Excel for Windows nor LibreOffice" in out + err for _, out, err in results)


def test_addin_builds_a_file_bound_to_this_python(run, tmp_path):
    assert run("addin", "-o", tmp_path / "mine.xlam")[0] == 0
    with ExcelFile(tmp_path / "mine.xlam") as addin:
        assert f'{Path(sys.executable).name}"" -E -P' in addin.get_module("PythonServer")
        assert addin.validate() == []


@pytest.mark.parametrize("name", ["model.xlsx", "absent/mine.xlam"])
def test_addin_refuses_a_bad_target_and_harms_nothing(run, tmp_path, name):
    (tmp_path / "model.xlsx").write_bytes(b"a year's work")
    assert run("addin", "-o", tmp_path / name)[0] == 2
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"a year's work"]
