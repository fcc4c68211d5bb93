"""The settings of Python itself that large workbooks need raised. All threads share them."""

import gc
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

Result = TypeVar("Result")


class _Raised:
    """A setting that is at least `least` from when the first user enters until the last one leaves."""

    def __init__(self, read: Callable[[], int], write: Callable[[int], None], least: int) -> None:
        self._read, self._write, self._least = read, write, least
        self._lock, self._users = threading.Lock(), 0
        self._before: int | None = None

    @contextmanager
    def __call__(self) -> Iterator[None]:
        with self._lock:
            self._users += 1
            if 0 < (now := self._read()) < self._least:  # 0 turns the collector off
                self._before = now
                self._write(self._least)
        try:
            yield
        finally:
            with self._lock:
                self._users -= 1
                if not self._users:
                    before, self._before = self._before, None
                    if before and self._read() == self._least:  # else the program has chosen its own since
                        self._write(before)


# Room for the deepest formulas, and for LAMBDAs that call each other.
deep_stack = _Raised(sys.getrecursionlimit, sys.setrecursionlimit, 12_000)

# Or the collector would search a growing workbook for cycles after every 2,000 new objects, or fewer.
rare_collections = _Raised(lambda: gc.get_threshold()[0], gc.set_threshold, 200_000)


def on_one_piece_of_stack(work: Callable[[], Result]) -> Result:
    """CPython takes its stack from the system 16 KB at a time, and gives each piece back as soon as it can.

    That costs a calculation 5 to 20% of its time. A frame of just over 256 KB makes it take 512 KB at once.
    """
    return work()


on_one_piece_of_stack.__code__ = on_one_piece_of_stack.__code__.replace(co_stacksize=33_000)
