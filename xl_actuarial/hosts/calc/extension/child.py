"""The process that calculates: started on first use, restarted if it dies, ended when its pipe closes."""

from __future__ import annotations

import os
import pickle
import subprocess
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

PICKLE_PROTOCOL = 4
RETRY_SECONDS = 3.0
# LibreOffice points these at its own Python and libraries.
PYTHON_VARIABLES = ("PYTHON", "PYUNO", "__PYVENV")
SEARCH_PATHS = ("PATH", "LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH")


class ChildError(Exception):
    """The process did not start, or died twice running."""


def clean_environment(office_folder: str) -> dict[str, str]:
    """This process's environment, less what LibreOffice added for its own Python."""
    environment = {name: text for name, text in os.environ.items() if not name.startswith(PYTHON_VARIABLES)}
    office = os.path.normcase(office_folder) + os.sep
    for name in SEARCH_PATHS:
        if name in environment:
            # An empty or relative entry means the working folder, which may be a workbook's.
            environment[name] = os.pathsep.join(
                folder
                for folder in environment[name].split(os.pathsep)
                if os.path.isabs(folder) and not (os.path.normcase(folder) + os.sep).startswith(office)  # noqa: PTH117
            )
    return environment


class Child:
    def __init__(self, command: list[str], office_folder: str) -> None:
        self.command = command
        self.office_folder = office_folder
        self.process: subprocess.Popen[bytes] | None = None
        self.retry_at = 0.0
        self.lock = threading.Lock()

    def ask(self, request: object, progress: Callable[[int], None] | None = None) -> Any:
        """`progress` gets each percentage that a slow command sends before its reply."""
        with self.lock:
            # Without the pause, a sheet of formulas would start a broken Python once for each cell.
            if time.monotonic() >= self.retry_at:
                for _ in range(2):
                    try:
                        return self._exchange(request, progress)
                    except (OSError, EOFError, ValueError, pickle.UnpicklingError):
                        self.stop()
                self.retry_at = time.monotonic() + RETRY_SECONDS
            raise ChildError(
                f"{self.command[0]} does not answer: close LibreOffice and run xl-actuarial doctor"
            )

    def _exchange(self, request: object, progress: Callable[[int], None] | None) -> Any:
        if self.process is None:
            self.process = subprocess.Popen(
                self.command,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env=clean_environment(self.office_folder),
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        requests, replies = self.process.stdin, self.process.stdout
        assert requests and replies
        pickle.dump(request, requests, PICKLE_PROTOCOL)
        requests.flush()
        reply = pickle.load(replies)
        while progress and isinstance(reply, int):
            with suppress(Exception):  # the rest must still be read, or it would answer the next request
                progress(reply)
            reply = pickle.load(replies)
        return reply

    def stop(self) -> None:
        if self.process is not None:
            with suppress(OSError), self.process:
                self.process.kill()
            self.process = None
