"""Installs, removes and diagnoses the add-in for Excel on Windows."""

from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.common.files import write_whole
from xl_actuarial.hosts.excel import windows
from xl_actuarial.hosts.excel.building.addin import build_addin
from xl_actuarial.hosts.excel.building.binding import this_python
from xl_actuarial.hosts.excel.installing import doctor
from xl_actuarial.hosts.excel.installing.doctor import diagnose

__all__ = ["NAME", "diagnose", "install", "is_present", "uninstall"]

NAME = "Excel"


def is_present() -> bool:
    return bool(windows.excel_program()) or windows.is_excel_from_store()


def install() -> str:
    binding = this_python()
    # An add-in that cannot reach Python would only hold Excel up.
    for finding in doctor.prerequisites(binding):
        if finding.remedy:
            raise finding.refusal()
    target = windows.installed_addin()
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        write_whole(target, build_addin(binding))
    except OSError as error:
        raise ActuarialError(
            f"cannot write to {target.parent} ({error.strerror}): check its permissions"
        ) from None
    return f"installed {target}, bound to {binding.interpreter}. Restart Excel to load it"


def uninstall() -> str:
    target = windows.installed_addin()
    try:
        target.unlink()
    except FileNotFoundError:
        return "the add-in was not installed"
    except OSError as error:
        raise ActuarialError(
            f"cannot remove {target} ({error.strerror}): close Excel and try again"
        ) from None
    return f"removed {target}"
