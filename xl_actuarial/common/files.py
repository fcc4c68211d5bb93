"""Files on disk: where the shipped ones are, the limits on strangers' ones, and writing one whole."""

import os
import secrets
import signal
import stat
import sys
import threading
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

from xl_actuarial.common.errors import ActuarialError

MEGABYTE = 1_000_000
MAX_UNPACKED_BYTES = 500 * MEGABYTE

_WRITE_BITS = stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH
_ENDING_SIGNALS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
_sources: ContextVar[set[Path] | None] = ContextVar("sources", default=None)


def shipped_folder(name: str) -> Path:
    """`tables` or `workbooks`: at the top of a checkout, inside the package once installed."""
    package = Path(__file__).parents[1]
    checkout = package.parent
    return checkout / name if (checkout / "pyproject.toml").is_file() else package / "data" / name


def read_whole(path: Path, limit: int) -> bytes:
    """The bytes of a user's file of at most `limit` bytes."""
    try:
        if not path.exists():
            raise ActuarialError(f"{path} does not exist: check the name and the folder")
        if not path.is_file():
            raise ActuarialError(f"{path} is not a file: name the file itself")
        if path.stat().st_size > limit:
            raise ActuarialError(f"{path} is over the limit of {limit // MEGABYTE} MB: save a smaller copy")
        return path.read_bytes()
    except OSError as error:
        raise ActuarialError(
            f"cannot read {path} ({error.strerror}): close any program that locks it, or check permissions"
        ) from None


def check_unpacked_size(archive: zipfile.ZipFile, name: str) -> None:
    """Refuse a zip bomb. zipfile never reads past a member's declared size."""
    if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise ActuarialError(
            f"{name} unpacks to over the limit of {MAX_UNPACKED_BYTES // MEGABYTE} MB: save a smaller copy"
        )


def is_compound_file(content: bytes) -> bool:
    """The container of an .xls, and of any workbook that has a password."""
    return content.startswith(b"\xd0\xcf\x11\xe0")


def is_encrypted(content: bytes) -> bool:
    return is_compound_file(content) and "EncryptedPackage".encode("utf-16-le") in content


def is_same_file(first: Path, second: Path) -> bool:
    """Through links, and in any spelling."""
    try:
        return first.samefile(second)
    except (OSError, ValueError):
        return False


@contextmanager
def sparing_sources(output: Path | None) -> Iterator[None]:
    """Around the work that comes before writing `output`. Refuses if that work notes it as a source."""
    sources: set[Path] = set()
    # Unlike Path.exists, this does not raise for a name that the system rejects.
    token = _sources.set(sources if output and os.path.exists(output) else None)  # noqa: PTH110
    try:
        yield
    finally:
        _sources.reset(token)
    if output and any(is_same_file(output, source) for source in sources):
        raise ActuarialError(
            f"{output} is a table file that the workbook uses, and would be lost: write to another name"
        )


def note_source(path: Path) -> None:
    if (sources := _sources.get()) is not None:
        sources.add(path)


def is_sparing_sources() -> bool:
    return _sources.get() is not None


def write_whole(path: Path, content: bytes) -> None:
    """Replace `path` in one step, so that a kill or a full disk leaves the old file."""
    target = Path(os.path.realpath(path))  # through a link, to keep the link
    try:
        old = target.stat() if target.exists() else None
        if old and not stat.S_ISREG(old.st_mode):
            raise ActuarialError(f"{path} is not a file: name a file to write")
        # Replacing needs leave to write only to the folder, so the system may not stop us.
        if old and not (old.st_mode & _WRITE_BITS and os.access(target, os.W_OK)):
            raise ActuarialError(f"{path} is read-only: make it writable, or choose another name")
        with _scratch_file(target.parent) as scratch:
            with scratch.open("xb") as stream:
                if old:
                    _copy_ownership(old, scratch)
                stream.write(content)
                stream.flush()
                os.fsync(stream.fileno())
            scratch.replace(target)
    except OSError as error:
        raise ActuarialError(
            f"cannot write {path} ({error.strerror}): close it in Excel, or choose a folder that exists, "
            "has room and may be written to"
        ) from None


def _copy_ownership(old: os.stat_result, scratch: Path) -> None:
    """Only an administrator may give a file away, but a member of its group may keep that."""
    if sys.platform != "win32":
        for owner, group in ((-1, old.st_gid), (old.st_uid, -1)):
            with suppress(OSError):
                os.chown(scratch, owner, group)
    scratch.chmod(stat.S_IMODE(old.st_mode))


@contextmanager
def _scratch_file(folder: Path) -> Iterator[Path]:
    """A name whose file is removed afterwards, even if the process is told to end."""
    scratch = folder / f".{secrets.token_hex(8)}.tmp"

    def remove() -> None:
        with suppress(OSError):
            scratch.unlink(missing_ok=True)

    def remove_and_end(number: int, _: object) -> None:
        remove()
        signal.signal(number, signal.SIG_DFL)
        signal.raise_signal(number)

    # A program that handles these signals itself keeps its handlers. Only the main thread may set one.
    is_main = threading.current_thread() is threading.main_thread()
    fatal = [number for number in _ENDING_SIGNALS if is_main and signal.getsignal(number) == signal.SIG_DFL]
    for number in fatal:
        signal.signal(number, remove_and_end)
    try:
        yield scratch
    finally:
        remove()
        for number in fatal:
            signal.signal(number, signal.SIG_DFL)
