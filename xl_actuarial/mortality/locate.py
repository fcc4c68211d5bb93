"""Find the file that a table text names, and tell when a file or a block has changed."""

import hashlib
import io
import ntpath
import os
import pickle
import re
import stat
import time
from functools import lru_cache
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

from platformdirs import user_data_path

from xl_actuarial.common.cache import BoundedCache
from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.common.files import MEGABYTE, note_source, read_whole
from xl_actuarial.mortality.rates import Grid

MAX_FILE_BYTES = 50 * MEGABYTE
SEARCH_VARIABLE = "XL_ACTUARIAL_TABLES"

_URL = re.compile(r"[a-z][a-z0-9+.-]+:[/\\]|file:", re.IGNORECASE)
_NETWORK = re.compile(r"[/\\]{2}|[/\\]\?\?|/net/")
_DEVICE = re.compile(r"(con|conin\$|conout\$|prn|aux|nul|(com|lpt)[0-9¹²³]) *([.:].*)?", re.IGNORECASE)
_SECOND = 1_000_000_000

_digests: BoundedCache[bytes] = BoundedCache(1024)


class TableFile(NamedTuple):
    """One state of one file."""

    path: Path
    digest: bytes


@lru_cache(maxsize=1)
def user_tables_folder() -> Path:
    return user_data_path("xl_actuarial", appauthor=False) / "tables"


def search_folders(folder: Path | None) -> tuple[Path, ...]:
    """Where files are looked for, in order. `folder` is the calling workbook's."""
    return _folders(folder, os.environ.get(SEARCH_VARIABLE, ""))


@lru_cache(maxsize=64)
def _folders(folder: Path | None, variable: str) -> tuple[Path, ...]:
    listed = (entry.strip().strip('"') for entry in variable.split(os.pathsep))
    return (Path(folder or ""), *(_expanded(entry) for entry in listed if entry), user_tables_folder())


def locate(name: str, folder: Path | None) -> TableFile | None:
    for path in _candidates(name, search_folders(folder)):
        try:
            status = path.stat()
        except (OSError, ValueError):
            continue
        if stat.S_ISREG(status.st_mode):
            path = path.absolute()
            note_source(path)
            return TableFile(path, _digest(path, status))
    return None


@lru_cache(maxsize=1024)
def _candidates(name: str, folders: tuple[Path, ...]) -> tuple[Path, ...]:
    """Decided from the text alone: on Windows even a look at a network path sends the user's credentials."""
    if _URL.match(name):
        raise ActuarialError(
            f'"{name}" is a web address, and none is ever opened: save the file and name that'
        )
    if _DEVICE.fullmatch(PureWindowsPath(name).name):
        raise ActuarialError(f'"{name}" is the name of a device on Windows: rename the file')
    if _NETWORK.match(name) and not any(_is_inside(name, folder) for folder in folders):
        raise ActuarialError(
            f'"{name}" is a network path, and a table text may not open one: add its folder to '
            f"{SEARCH_VARIABLE}, or keep the file beside the workbook"
        )
    path = _expanded(name.replace("\\", "/"))
    return tuple(dict.fromkeys(folder / path for folder in folders))


def _is_inside(name: str, folder: Path) -> bool:
    share = str(folder)
    return bool(_NETWORK.match(share)) and PureWindowsPath(ntpath.normpath(name)).is_relative_to(share)


def _expanded(name: str) -> Path:
    return Path.home() / name[2:].lstrip("/\\") if name.startswith("~/") else Path(name)


def fingerprint(grid: Grid) -> bytes:
    """Of a block of cells. Pickled only to be hashed: that is quick, and unlike == it tells True from 1."""
    stream = io.BytesIO()
    pickler = pickle.Pickler(stream)
    pickler.fast = True  # no memo, which would tell equal cells apart by identity
    try:
        pickler.dump(grid)
    except (pickle.PicklingError, TypeError, AttributeError, ValueError):
        stream.write(ascii(grid).encode())
    return hashlib.sha256(stream.getbuffer()).digest()


def digest_of(path: Path) -> bytes:
    return hashlib.sha256(read_whole(path, MAX_FILE_BYTES)).digest()


def _digest(path: Path, status: os.stat_result) -> bytes:
    # A second edit within one tick of the file system's clock would leave the same times.
    tick = _SECOND // 20 if status.st_mtime_ns % _SECOND else 2 * _SECOND
    if abs(time.time_ns() - status.st_mtime_ns) < tick:
        return digest_of(path)
    state = (path, status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino)
    return _digests.get(state, lambda: digest_of(path))
