"""The usual reasons why the functions fail in Excel, each with its remedy."""

import math
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path, PureWindowsPath
from tempfile import TemporaryDirectory
from zipfile import BadZipFile

from pyopenvba import ExcelFile
from pyopenvba.exceptions import PyOpenVBAError

from xl_actuarial.functions import call
from xl_actuarial.hosts.excel import ADDIN_NAME, environment, windows
from xl_actuarial.hosts.excel.building.addin import build_addin, library_names
from xl_actuarial.hosts.excel.building.binding import SERVER_ARGUMENTS, Binding, this_python
from xl_actuarial.hosts.setup import Finding
from xl_actuarial.hosts.xlwings_arguments import cell_from

_FORMULA = '=DEFERRED_ANNUITY(40,25,0.05,"example")'
_START_SECONDS = 120
_INSTALL = "close Excel and run xl-actuarial install"

# Under Software\Policies\Microsoft\Office\16.0, which serves every Excel since 2016, or the user's own
# settings under Software\Microsoft\Office\16.0: the key, the value's name, the value that blocks us.
_BLOCKING_SETTINGS = (
    ("Common", "VbaOff", 1, "VBA is switched off"),
    (r"Excel\Security", "DisableAllAddins", 1, "all add-ins are disabled"),
    (r"Excel\Security", "RequireAddinSig", 1, "add-ins must be signed"),
    (r"Excel\Security\Trusted Locations", "AllLocationsDisabled", 1, "trusted locations are disabled"),
    (r"Common\Security\Trusted Locations", "Allow User Locations", 0, "a user's own folders are not trusted"),
)

# Defender's attack surface reduction rules that stop the add-in, by Microsoft's ids and names.
_DEFENDER_RULES = {
    "92e97fa1-2edf-4476-bdd6-9dd0b4dddc7b": "Block Win32 API calls from Office macros",
    "d4f940ab-401b-4efc-aadc-ad5f3c50688a": "Block all Office applications from creating child processes",
}
_DEFENDER_BLOCKS = ("1", "6")  # 6 blocks until the user answers a warning; 2 only keeps a log


def diagnose() -> Iterator[Finding]:
    binding = this_python()
    findings = [*prerequisites(binding), _addin(binding)]
    yield from findings
    yield from _macro_settings()
    yield from _foreign_links()
    # With any of those troubles Excel would only fail again, and slowly.
    if not any(finding.remedy for finding in findings):
        yield (formula := _formula_in_excel())
        if not formula.remedy:
            return  # whatever rules Defender has, we are excluded from them
    yield from _defender_rules()


def prerequisites(binding: Binding) -> Iterator[Finding]:
    """What must hold for xlwings' COM server to start."""
    if windows.is_excel_from_store():
        yield Finding(
            "Excel is the Microsoft Store edition, which cannot reach xlwings' COM server",
            "reinstall Office with its Click-to-Run installer, or use xlwings Lite",
        )
    if "\\windowsapps\\" in sys.base_prefix.lower():
        yield Finding(
            "Python is the Microsoft Store edition, whose COM server Excel cannot reach",
            "install Python from python.org, and xl_actuarial in that Python",
        )
    yield _libraries(Path(binding.library_folder))
    yield _server(binding)


def _libraries(folder: Path) -> Finding:
    missing = [name for name in library_names() if not (folder / name).is_file()]
    if not missing:
        return Finding(f"xlwings' DLLs are in {folder}")
    others = sorted(file.name for file in folder.glob(f"{missing[0].partition('-')[0]}-*.dll"))
    return Finding(
        f"{missing[0]} is not in {folder}" + (f", which has {', '.join(others)}" if others else ""),
        "close Excel, run pip uninstall xlwings, install xl_actuarial with pip again, "
        "and run xl-actuarial install",
    )


def _server(binding: Binding) -> Finding:
    """Start Python as the add-in does: Excel has nothing that this shell has set or activated."""
    command = [*binding.python, *SERVER_ARGUMENTS]
    variables = environment.as_the_dll_passes(environment.stored())
    try:
        run = subprocess.run(
            command, env=variables, capture_output=True, text=True, errors="replace", timeout=_START_SECONDS
        )
        if run.returncode == 0:
            return Finding(f"{binding.interpreter} loads xlwings' server and the functions")
        reason = (run.stderr.strip().splitlines() or [f"exit status {run.returncode}"])[-1]
    except (OSError, subprocess.TimeoutExpired) as error:
        reason = str(error)
    return Finding(
        f"{binding.interpreter} cannot load xlwings' server ({reason})",
        "install xl_actuarial and pywin32 with that Python's pip, or in a virtual environment; "
        "the add-in ignores PYTHONPATH and whatever a shell activates",
    )


def _addin(binding: Binding) -> Finding:
    installed = windows.installed_addin()
    if not installed.is_file():
        return Finding(f"the add-in is not in {installed.parent}", "run xl-actuarial install")
    with TemporaryDirectory() as folder:
        fresh = Path(folder, ADDIN_NAME)
        fresh.write_bytes(build_addin(binding))
        expected = _code_of(fresh)
    try:
        is_current = _code_of(installed) == expected
    except (OSError, BadZipFile, PyOpenVBAError):
        return Finding(f"{installed} cannot be read as an add-in", _INSTALL)
    if not is_current:
        return Finding(f"{installed} was built for another Python, xlwings or xl_actuarial", _INSTALL)
    return Finding(f"{installed} is current and bound to this Python")


def _code_of(addin: Path) -> dict[str, list[str]]:
    """Without what VBA's editor changes when someone signs the add-in: letter case, spacing, attributes."""
    with ExcelFile(addin) as file:
        return {
            name: " ".join(
                line for line in source.lower().splitlines() if not line.startswith("attribute ")
            ).split()
            for name, source in file.vba_modules().items()
        }


def _macro_settings() -> Iterator[Finding]:
    for key, name, blocking, effect in _BLOCKING_SETTINGS:
        by_policy = windows.registry_value(rf"Software\Policies\Microsoft\Office\16.0\{key}", name)
        by_user = windows.registry_value(rf"Software\Microsoft\Office\16.0\{key}", name)
        if by_policy == blocking:
            yield Finding(
                f"a policy blocks macros: {effect} ({name})",
                f"ask your administrator to allow, or to sign, {windows.installed_addin()}; "
                "or use xlwings Lite, which needs no macros",
            )
        elif by_policy is None and by_user == blocking:
            yield Finding(
                f"a setting blocks macros: {effect} ({name})",
                "change it under File > Options > Trust Center > Trust Center Settings",
            )


def _defender_rules() -> Iterator[Finding]:
    """Group Policy comes before Intune, and both before the machine's own setting."""
    defender, rules = r"Microsoft\Windows Defender", r"Windows Defender Exploit Guard\ASR\Rules"
    listed = str(windows.registry_value(rf"Software\Policies\{defender}\Policy Manager", "ASRRules") or "")
    by_intune = dict(entry.strip().lower().partition("=")[::2] for entry in listed.split("|"))
    for rule, title in _DEFENDER_RULES.items():
        modes = (
            windows.registry_value(rf"Software\Policies\{defender}\{rules}", rule),
            by_intune.get(rule),
            windows.registry_value(rf"Software\{defender}\{rules}", rule),
        )
        if next((str(mode) for mode in modes if mode is not None), "") in _DEFENDER_BLOCKS:
            yield Finding(
                f'Microsoft Defender\'s rule "{title}" is on, and can stop the add-in',
                f"ask your administrator to exclude {windows.installed_addin()} and {sys.executable} "
                f"from the rule {rule}; or use xlwings Lite, which needs no macros",
            )


def _foreign_links() -> Iterator[Finding]:
    installed = PureWindowsPath(windows.installed_addin())
    for workbook, link in windows.links_of_open_workbooks():
        if PureWindowsPath(link).name.lower() == ADDIN_NAME and PureWindowsPath(link) != installed:
            yield Finding(
                f"formulas in {workbook} call the add-in at {link}",
                "unprotect its sheets, save it and open it again; or under Data > Edit Links, "
                f"change that source to {installed}",
            )


def _formula_in_excel() -> Finding:
    try:
        with windows.new_excel(windows.installed_addin()) as excel:
            sheet = excel.ActiveSheet
            sheet.Range("A1").Formula = _FORMULA
            sheet.Range("A3").Formula = "=ACTUARIAL_ERRORS()"
            sheet.Calculate()
            value, report = (cell_from(sheet.Range(cell).Value2) for cell in ("A1", "A3"))
    except Exception as error:  # pywin32's com_error, or pywin32 itself missing
        return Finding(
            f"Excel could not be started and given a formula ({error})",
            "start Excel once by hand, answer whatever it asks, close it and run doctor again",
        )
    expected = call("DEFERRED_ANNUITY", (40, 25, 0.05, "example"))
    if (
        isinstance(value, float)
        and isinstance(expected, float)
        and math.isclose(value, expected, rel_tol=1e-10)
    ):
        return Finding(f"in Excel, {_FORMULA} gives {value:.8f}")
    if str(value) in ("#NAME?", "#BLOCKED!"):
        return Finding(
            f"in Excel, {_FORMULA} gives {value}, so the add-in's macros did not run",
            f"under File > Options > Trust Center, make {windows.installed_addin().parent} a trusted "
            "location, and see that the add-in is not under Add-ins > Disabled Items",
        )
    return Finding(
        f"in Excel, {_FORMULA} gives {value} ({' '.join(str(report).split())})",
        f"have your security software allow Excel to start {sys.executable}, "
        "and run neither program as an administrator",
    )
