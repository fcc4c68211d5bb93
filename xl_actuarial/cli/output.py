"""Output that ends quietly where nobody reads it, and is refused in one line where it cannot be written."""

import errno
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import Any, TextIO

from xl_actuarial.common.errors import ActuarialError

_READER_HAS_GONE = (errno.EPIPE, errno.EINVAL) if sys.platform == "win32" else (errno.EPIPE,)


class _CheckedOutput:
    """After `| head` has had enough, the command still finishes its work and gives its own exit status."""

    def __init__(self, stream: TextIO | None, name: str) -> None:
        self._stream, self._name, self._failure = stream, name, ""

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def isatty(self) -> bool:
        return self._stream is not None and self._stream.isatty()

    def write(self, text: str) -> int:
        if self._stream is None:
            self._failure = "it is closed"
        with self._checked():
            if self._stream:
                self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        with self._checked():
            if self._stream:
                self._stream.flush()

    @contextmanager
    def _checked(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            if error.errno not in _READER_HAS_GONE:
                self._failure = str(error.strerror)
            # Or Python would try what is left again as it exits, and print a second message.
            with suppress(OSError), open(os.devnull, "wb") as nowhere:  # noqa: PTH123
                os.dup2(nowhere.fileno(), self.fileno())
        if self._failure:
            raise ActuarialError(
                f"cannot write to {self._name} ({self._failure}): send it to a file on a disk with room"
            )


@contextmanager
def checked_output() -> Iterator[None]:
    output = _CheckedOutput(sys.stdout, "standard output")
    messages = sys.stderr and _CheckedOutput(sys.stderr, "standard error")
    with redirect_stdout(output), redirect_stderr(messages):
        try:
            yield
        finally:
            output.flush()
