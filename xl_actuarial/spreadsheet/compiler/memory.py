"""Results that the cells of a filled formula would work out alike, kept from one cell for the next."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from xl_actuarial.common.errors import CellError
from xl_actuarial.spreadsheet.formula.values import Array
from xl_actuarial.spreadsheet.runtime.areas import Area, Lambda, Value, restored
from xl_actuarial.spreadsheet.runtime.frame import Frame, Step

_KEYS_PER_CALL = 2_000
_CELLS_IN_CALLS = 2_000_000  # in the kept arguments and results of all named LAMBDAs
_OWN_KEYS = frozenset((float, str, Array))


def _holds_lambda(value: Value) -> bool:
    """A LAMBDA is bound to the frame that made it."""
    if type(value) is Array:
        return CellError in map(type, value.head) and any(map(_holds_lambda, value.head))
    return type(restored(value)) is Lambda


def _as_key(value: Value) -> object:
    """An array stands for itself: one that a kept call gave is the same object each time."""
    if type(value) is Area:
        return value.key
    return (id(value),) if type(value) is bool or type(value) is CellError else value  # TRUE is not 1


class Memory:
    """A result is kept only if nothing on the way to it, such as ROW or RAND, counted as a variation."""

    def __init__(self) -> None:
        self._in_use: list[dict[Any, Any]] = []
        self._cells_in_calls = 0

    def forget(self) -> None:
        """For when cells have changed."""
        self._cells_in_calls = 0
        while self._in_use:
            self._in_use.pop().clear()

    def keep(self, kept: dict[Any, Any], key: object, value: object) -> None:
        """Puts a value in a step's own dictionary, which `forget` empties."""
        if not kept:
            self._in_use.append(kept)
        kept[key] = value

    def once(self, step: Step) -> Step:
        """For a step without moving parts, such as SUM($A$1:$A$9999)."""
        kept: dict[None, Value] = {}

        def remembered(frame: Frame) -> Value:
            if kept and frame.addin_calls is None:
                return kept[None]
            before = frame.variations
            value = step(frame)
            if frame.variations == before and not _holds_lambda(value):
                self.keep(kept, None, value)
            return value

        return remembered

    def by_arguments(self, steps: Sequence[Step], call: Callable[[Frame, Sequence[Value]], Value]) -> Step:
        """For a call of which only these arguments vary, such as a lookup of an age in a fixed table."""
        kept: dict[tuple[Value, ...], Value] = {}

        def remembered(frame: Frame) -> Value:
            arguments: tuple[Value, ...] = ()
            is_key = True
            for step in steps:
                value = step(frame)
                arguments += (value,)
                if type(value) is not float and type(value) is not str:  # as a key, TRUE would pass for 1
                    is_key = False
            if is_key and (found := kept.get(arguments)) is not None:
                return found
            before = frame.variations
            found = call(frame, arguments)
            if is_key and frame.variations == before and len(kept) < _KEYS_PER_CALL:
                self.keep(kept, arguments, None if type(found) is Array else found)  # it may be large
            return found

        return remembered

    def calls_of(self, definition: Step) -> Step:
        """For a named LAMBDA without moving parts. One that is seldom called twice alike is given up on."""
        kept: dict[tuple[object, ...], tuple[Value, Sequence[Value]]] = {}
        credit = _KEYS_PER_CALL
        last: tuple[Frame, Value] | None = None

        def step(frame: Frame) -> Value:
            nonlocal last
            if last is None or last[0] is not frame:
                outer, frame.variables = frame.variables, {}  # or each call would copy its caller's
                function, frame.variables = definition(frame), outer
                if type(function) is Lambda and frame.addin_calls is None:
                    function = Lambda(partial(remembered, frame, function))
                last = frame, function
            return last[1]

        def remembered(frame: Frame, function: Lambda, arguments: Sequence[Value]) -> Value:
            nonlocal credit
            if credit < 0:
                return function.apply(arguments)
            key = tuple([each if type(each) in _OWN_KEYS else _as_key(each) for each in arguments])
            if found := kept.get(key):
                credit += 10
                return found[0]
            before, value = frame.variations, function.apply(arguments)
            credit -= 1
            if frame.variations == before and not _holds_lambda(value):
                if self._cells_in_calls > _CELLS_IN_CALLS:
                    self.forget()
                self._cells_in_calls += sum(
                    [len(a.head) if type(a) is Array else 4 for a in (value, *arguments)]
                )
                self.keep(kept, key, (value, arguments))
            return value

        return step
