"""The Python that an add-in is bound to, and how the add-in starts it."""

import ctypes
import sys
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path, PurePath

from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.hosts.excel import environment

# -E and -P keep PYTHONPATH and the working folder off the import path. -I would also hide `pip --user`.
_FLAGS = ("-E", "-P")
SERVER_ARGUMENTS = (*_FLAGS, "-m", "xl_actuarial.hosts.excel.server")


@dataclass(frozen=True)
class Binding:
    interpreter: PurePath
    library_folder: PurePath
    starter: PurePath | None = None  # environment.py, where Python cannot load us without it

    @property
    def python(self) -> list[str]:
        """The command that the server's arguments follow."""
        return [str(self.interpreter), *((*_FLAGS, str(self.starter)) if self.starter else ())]

    @property
    def command_line(self) -> str:
        """No shell reads this. xlwings' DLL fills in the class id and starts the process itself."""
        for path in (self.interpreter, self.starter):
            if path and "$(" in str(path):
                raise ActuarialError(_unusable_path(path))
        quoted = (word if word in _FLAGS else f'"{word}"' for word in self.python)
        return " ".join([*quoted, *SERVER_ARGUMENTS, "$(CLSID)"])


def this_python() -> Binding:
    """pip puts xlwings' DLLs at the top of the environment, or of the user's own with `--user`."""
    libraries = (file for file in metadata.files("xlwings") or () if file.suffix == ".dll")
    folder = next((Path(file.locate()).resolve().parent for file in libraries), Path(sys.prefix))
    starter = _in_ansi(Path(environment.__file__)) if environment.is_needed_to_start() else None
    return Binding(_in_ansi(Path(sys.executable)), folder, starter)


def _in_ansi(path: Path) -> Path:
    """The DLL takes its command in the system's code page; beyond that, the 8.3 name may do."""
    if sys.platform == "win32":
        short = ctypes.create_unicode_buffer(32_768)
        ctypes.windll.kernel32.GetShortPathNameW(str(path), short, len(short))
        for spelling in filter(None, (str(path), short.value)):
            if spelling.encode("mbcs", "replace").decode("mbcs") == spelling:
                return Path(spelling)
        raise ActuarialError(_unusable_path(path))
    return path


def _unusable_path(path: PurePath) -> str:
    return (
        f"xlwings cannot start {path}, because of a character in its path: install xl_actuarial "
        "in a virtual environment in a plainly named folder, such as C:\\actuarial"
    )
