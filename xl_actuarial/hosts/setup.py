"""What `install`, `uninstall` and `doctor` need from a spreadsheet program."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Protocol

from xl_actuarial.common.errors import ActuarialError


@dataclass(frozen=True)
class Finding:
    """One thing that `doctor` checked. It is a trouble when it has a remedy."""

    text: str
    remedy: str = ""

    def refusal(self) -> ActuarialError:
        return ActuarialError(f"{self.text}: {self.remedy}")


class HostSetup(Protocol):
    """A module that sets the functions up in one spreadsheet program. Refusals are `ActuarialError`."""

    @property
    def NAME(self) -> str: ...  # noqa: N802

    def is_present(self) -> bool:
        """Whether the program is on this machine. Starts nothing."""

    def install(self) -> str:
        """Install or replace our part, bound to this Python, and say what was done."""

    def uninstall(self) -> str:
        """Remove our part, if it is there, and say what was done."""

    def diagnose(self) -> Iterable[Finding]:
        """Check the installation, ending with a formula calculated in the program itself."""
