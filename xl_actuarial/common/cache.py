"""A cache bounded by the size of what it holds."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

Value = TypeVar("Value")


class BoundedCache(Generic[Value]):
    """Keeps the most recently used values whose sizes sum to at most `limit`. Safe across threads."""

    def __init__(self, limit: int, size_of: Callable[[Value], int] = lambda _: 1) -> None:
        self.limit = limit
        self.size = 0
        self._size_of = size_of
        self._values: OrderedDict[Hashable, Value] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, key: Hashable, build: Callable[[], Value]) -> Value:
        try:  # each step is atomic, and a key that is dropped between them is only built again
            self._values.move_to_end(key)
            return self._values[key]
        except KeyError:
            pass
        value = build()
        with self._lock:
            if key not in self._values:
                self._values[key] = value
                self.size += self._size_of(value)
            while self.size > self.limit:
                self.size -= self._size_of(self._values.popitem(last=False)[1])
        return value

    def discard(self, key: Hashable) -> None:
        with self._lock:
            if key in self._values:
                self.size -= self._size_of(self._values.pop(key))

    def clear(self) -> None:
        with self._lock:
            self._values.clear()
            self.size = 0
