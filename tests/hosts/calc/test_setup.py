"""Install, uninstall and doctor: in real LibreOffice, and on stand-ins for other systems' folders."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.libreoffice import Calc, private_office
from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.hosts.calc.installing import setup
from xl_actuarial.hosts.calc.installing.office import Office, find_office

# The folder of soffice, its settings file, its libraries, and the profile under the home folder.
LAYOUTS = {
    "linux": ("program", "program/bootstraprc", "program/lib{}.so", ".config"),
    "windows": ("program", "program/bootstrap.ini", "program/{}.dll", "AppData/Roaming"),
    "mac": (
        "Contents/MacOS",
        "Contents/Resources/bootstraprc",
        "Contents/Frameworks/lib{}.dylib",
        "Library/Application Support",
    ),
}


def stand_in(folder, layout="linux", version="25.2", libraries=("sclo", "pythonloaderlo")):
    program, settings, library, _ = LAYOUTS[layout]
    (folder / program).mkdir(parents=True)
    for name in (settings, *map(library.format, libraries)):
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).touch()
    (folder / settings).write_text(
        f"[Bootstrap]\nProductKey=LibreOffice {version}\nUserInstallation=$SYSUSERCONFIG/LibreOffice/4\n",
        encoding="utf-8",
    )
    return Office(folder / program, {})


@pytest.fixture
def home(tmp_path, monkeypatch):
    monkeypatch.setattr(Path, "home", lambda: tmp_path / "home")
    return tmp_path / "home"


def troubles(office):
    return [finding.text for finding in setup.diagnose(office) if finding.remedy]


@pytest.mark.slow
def test_install_doctor_and_uninstall(tmp_path):
    office = private_office(tmp_path / "Zoë's files")
    assert troubles(office) == ["the extension is not installed"]
    setup.install(office)
    assert sys.executable in setup.install(office)
    findings = list(setup.diagnose(office))
    assert not any(finding.remedy for finding in findings)
    assert "gives 1.16965 in Calc" in findings[-1].text
    assert setup.uninstall(office).startswith("removed")
    assert "was not installed" in setup.uninstall(office)


@pytest.mark.slow
def test_a_running_libreoffice_is_left_alone(tmp_path, workbook):
    office = private_office(tmp_path)
    with Calc(office=office) as calc:
        calc.open(workbook({}))
        for action in (setup.install, setup.uninstall):
            with pytest.raises(ActuarialError, match="LibreOffice is running: close"):
                action(office)
        assert troubles(office) == ["LibreOffice is running"]
    assert not office.is_running


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("root", [False, True])
def test_each_layout_is_read_and_only_root_installs_for_everyone(tmp_path, home, monkeypatch, layout, root):
    office, commands = stand_in(tmp_path, layout), []

    def run(_, *command):
        commands.append(command)
        return subprocess.CompletedProcess(command, 0, "")

    monkeypatch.setattr(Office, "run", run)
    monkeypatch.setattr(setup, "_is_root", lambda: root)
    assert "LibreOffice 25.2" in setup.install(office)
    assert office.profile == home / LAYOUTS[layout][3] / "LibreOffice" / "4"
    (command,) = commands
    assert command[:2] == ("unopkg", "add")
    assert ("--shared" in command) == root


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ({"version": "7.4"}, "LibreOffice 7.4 is too old: install 24.2"),
        ({"libraries": ["sclo"]}, "python3-uno"),
        ({"libraries": ["pythonloaderlo"]}, "libreoffice-calc"),
        ({}, "cannot start unopkg"),
    ],
)
def test_an_unfit_libreoffice_is_refused_with_the_remedy(tmp_path, home, fault, message):
    with pytest.raises(ActuarialError, match=message):
        setup.install(stand_in(tmp_path, **fault))


def test_a_python_that_cannot_load_the_package_is_refused(tmp_path, home, monkeypatch):
    monkeypatch.setattr(setup, "worker_command", lambda: [sys.executable, "-m", "absent_module"])
    with pytest.raises(ActuarialError, match=r"No module named absent_module.*pip"):
        setup.install(stand_in(tmp_path))


@pytest.mark.skipif(os.name != "posix", reason="needs symbolic links")
def test_the_libreoffice_on_the_path_is_preferred(tmp_path, monkeypatch):
    office = stand_in(tmp_path / "office", version="26.8")
    (office.program / "soffice").touch(mode=0o755)
    (tmp_path / "libreoffice").symlink_to(office.program / "soffice")
    monkeypatch.setenv("PATH", str(tmp_path))
    assert find_office().version == (26, 8)


@pytest.mark.slow
def test_calc_works_when_started_with_this_python_first_on_the_path(tmp_path):
    office = private_office(tmp_path, PATH=f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    setup.install(office)
    assert troubles(office) == []
