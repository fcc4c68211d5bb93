"""The latest distinct error messages, which a cell showing only #NUM! cannot tell."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

KEPT = 100

_Log = dict[tuple[str, str], str]  # cells by function and message, oldest first
_SHARED: _Log = {}  # by every thread that has none of its own
_log: ContextVar[_Log] = ContextVar("error log", default=_SHARED)
_lock = threading.Lock()


@contextmanager
def own_error_log() -> Iterator[None]:
    """For calculating a workbook, whose errors are not the process's nor another workbook's."""
    token = _log.set({})
    try:
        yield
    finally:
        _log.reset(token)


def record_error(name: str, message: str, cell: str = "") -> None:
    cells = _log.get()
    with _lock:
        cells.pop((name, message), None)
        cells[name, message] = cell
        if len(cells) > KEPT:
            del cells[next(iter(cells))]


def latest_errors() -> list[list[str]]:
    """Message, function and cell, newest first."""
    with _lock:
        return [[message, name, cell] for (name, message), cell in reversed(_log.get().items())]


def clear_errors() -> None:
    with _lock:
        _log.get().clear()
