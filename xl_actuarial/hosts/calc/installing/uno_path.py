"""Lets a Linux distribution's LibreOffice find its `uno` module while our environment is active.

That LibreOffice embeds the system's Python, which adopts the environment of the first python3 on PATH.
There it misses `uno`, and LibreOffice crashes. A .pth file that acts only inside LibreOffice mends that.
"""

import subprocess
import sys
from contextlib import suppress
from pathlib import Path

from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.common.files import write_whole
from xl_actuarial.hosts.calc.installing.office import Office

SYSTEM_PYTHON = Path("/usr/bin/python3")
FILE_NAME = "xl_actuarial_libreoffice.pth"
_PROBE = "import sys, uno; print('python%d.%d' % sys.version_info[:2]); print(uno.__file__)"


def add_uno_path(office: Office) -> None:
    if sys.platform != "linux" or (office.program / "python").exists() or not SYSTEM_PYTHON.exists():
        return
    found = subprocess.run([SYSTEM_PYTHON, "-I", "-c", _PROBE], capture_output=True, text=True, check=False)
    if found.returncode:
        return
    version, module = found.stdout.splitlines()[-2:]
    folder = str(Path(module).parent)
    if sys.prefix != str(SYSTEM_PYTHON.parents[1]):
        line = f"import sys; 'pyuno' in sys.builtin_module_names and sys.path.append({folder!a})\n"
        target = Path(sys.prefix, "lib", version, "site-packages", FILE_NAME)
        # Without the file LibreOffice still works when started from the desktop, and doctor tells the rest.
        with suppress(OSError, ActuarialError):
            target.parent.mkdir(parents=True, exist_ok=True)
            write_whole(target, line.encode())


def remove_uno_path() -> None:
    for path in Path(sys.prefix).glob(f"lib/python*/site-packages/{FILE_NAME}"):
        with suppress(OSError):
            path.unlink()
