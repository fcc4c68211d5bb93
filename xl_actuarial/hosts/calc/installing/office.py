"""The LibreOffice on this machine: where it is, its version and profile, and running its programs."""

import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

from xl_actuarial.common.errors import ActuarialError

TIMEOUT_SECONDS = 180


@dataclass(frozen=True)
class Office:
    program: Path  # the folder of soffice
    # LibreOffice takes settings such as UserInstallation from the environment.
    environment: Mapping[str, str] = field(default_factory=lambda: dict(os.environ))

    @property
    def version(self) -> tuple[int, ...]:
        """Empty where it cannot be read."""
        return tuple(int(number) for number in re.findall(r"\d+", self._setting("ProductKey")))

    @property
    def profile(self) -> Path:
        url = self.environment.get("UserInstallation") or self._setting("UserInstallation")
        variable, _, rest = url.partition("/")
        if variable == "$SYSUSERCONFIG":
            return self._user_configuration() / rest
        if variable == "$ORIGIN":
            return self._settings_file().parent / rest
        return Path(url2pathname(urlsplit(url).path))

    @property
    def is_running(self) -> bool:
        return (self.profile / ".lock").exists()

    def has_library(self, name: str) -> bool:
        """Whether a part is installed. Linux distributions package Calc and Python support separately."""
        return any(
            any(folder.glob(f"*{name}.*")) for folder in (self.program, self.program.parent / "Frameworks")
        )

    def run(self, tool: str, *arguments: str | Path) -> subprocess.CompletedProcess[str]:
        # On Windows the .com file is the one that waits and prints.
        console = self.program / f"{tool}.com"
        try:
            done = subprocess.run(
                [console if console.is_file() else self.program / tool, *arguments],
                env=self.environment,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                encoding="utf-8",
                errors="replace",
                timeout=TIMEOUT_SECONDS,
                check=False,
            )
        except subprocess.TimeoutExpired:
            raise ActuarialError(
                f"LibreOffice's {tool} does not answer: close LibreOffice and try again"
            ) from None
        except OSError as error:
            raise ActuarialError(
                f"cannot start {tool} in {self.program} ({error.strerror}): install LibreOffice again"
            ) from None
        done.stdout = done.stdout.replace("\0", "")  # on Windows, unopkg may write UTF-16
        return done

    def _settings_file(self) -> Path:
        places = (self.program / "bootstrap.ini", self.program.parent / "Resources" / "bootstraprc")
        return next((place for place in places if place.is_file()), self.program / "bootstraprc")

    def _setting(self, name: str) -> str:
        path = self._settings_file()
        text = path.read_text(encoding="utf-8", errors="replace") if path.is_file() else ""
        found = re.search(rf"^{name}=(.*)", text, re.MULTILINE)
        return found[1].strip() if found else ""

    def _user_configuration(self) -> Path:
        if self._settings_file().suffix == ".ini":
            return Path(self.environment.get("APPDATA") or Path.home() / "AppData" / "Roaming")
        if self.program.name == "MacOS":
            return Path.home() / "Library" / "Application Support"
        return Path(self.environment.get("XDG_CONFIG_HOME") or Path.home() / ".config")


def find_office() -> Office | None:
    """The LibreOffice on PATH, else the one in a usual place. A Snap or Flatpak cannot start our Python."""
    offices = (Office(folder) for folder in _program_folders())
    return next((office for office in offices if office.version), None)


def _program_folders() -> Iterator[Path]:
    for name in ("soffice", "libreoffice"):
        if command := shutil.which(name):
            yield Path(command).resolve().parent
    if sys.platform == "win32":
        yield from _registered_folders()
        for variable in ("PROGRAMFILES", "PROGRAMFILES(X86)"):
            if variable in os.environ:
                yield Path(os.environ[variable], "LibreOffice", "program")
    elif sys.platform == "darwin":
        for applications in (Path("/Applications"), Path.home() / "Applications"):
            yield applications / "LibreOffice.app" / "Contents" / "MacOS"
    else:
        for parent in ("/opt", "/usr/lib", "/usr/lib64"):
            yield from sorted(
                Path(parent).glob("libreoffice*/program"), key=lambda p: Office(p).version, reverse=True
            )


def _registered_folders() -> Iterator[Path]:
    if sys.platform == "win32":
        import winreg

        for root in (winreg.HKEY_CURRENT_USER, winreg.HKEY_LOCAL_MACHINE):
            try:
                yield Path(winreg.QueryValue(root, r"SOFTWARE\LibreOffice\UNO\InstallPath"))
            except OSError:
                continue
    yield from ()
