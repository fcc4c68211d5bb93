"""Values the add-in calls of a filled formula together, which costs little more than one of them alone.

The first call of a filled run starts a look ahead. The run's cells are tried, and each that comes to a call
with no value yet notes it and is put off. The noted calls are valued together, and the cells tried again.

So only calls that are really made are valued, and a value is found by its arguments, whichever cell asks.
Whatever could show the order of calculation is put off too, and happens in its usual turn: an error that the
add-in logs, a refusal, a spill, a random number.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import count

from xl_actuarial.common.errors import ActuarialError, CellError
from xl_actuarial.spreadsheet.formula.values import Array, Plain, Scalar
from xl_actuarial.spreadsheet.runtime.areas import Area, Value, plain
from xl_actuarial.spreadsheet.runtime.frame import Frame, TooEarlyError, Turn
from xl_actuarial.spreadsheet.scheduling import Scheduler
from xl_actuarial.spreadsheet.xlsx.book import Formula, Shape

FEWEST_CALLS = 4  # fewer are as quick one by one
_MOST_ROUNDS = 16  # each finds the calls that waited for those of the last
_TRIES_IN_A_CALL = 32  # trying this many cells takes about as long as one call alone
# At which of a run's calls with no value to look ahead. By the second, what held up the first may be done.
_LOOKS = (1, 8)

_Key = tuple[object, ...]
_AS_THEY_ARE = frozenset((float, str, type(None)))


class GatheringScheduler(Scheduler):
    def _start(self) -> None:
        super()._start()
        self._values: dict[str, dict[_Key, Scalar]] = defaultdict(dict)  # by function, then by arguments
        self._noted: dict[str, list[tuple[_Key, list[Value]]]] = defaultdict(list)
        self._runs: dict[Shape, list[Formula]] | None = None
        self._misses: dict[Shape, int] = defaultdict(int)
        self._may_look = False

    def _pass(self, wanted: Sequence[Formula]) -> None:
        self._may_look = wanted is self.formulas  # else it would calculate cells that nobody wants
        try:
            super()._pass(wanted)
        finally:
            self._may_look = False

    def gathered(self, frame: Frame, name: str, arguments: list[Value]) -> Scalar:
        values, key = self._values[name], _key(arguments) if name in self.addin.gatherable else ()
        value = values.get(key)
        if self.is_looking_ahead:
            if value is None and key:
                self._noted[name].append((key, arguments))
            if value is None or type(value) is CellError:
                self._not_ahead()
        elif value is None and self._may_look and self.turn is Turn.STEADY and name in self.addin.gatherable:
            shape = frame.formula.shape
            self._misses[shape] += 1
            if shape.uses >= FEWEST_CALLS and self._misses[shape] in _LOOKS:
                self._look_ahead(self._run_of(shape))
                return values.get(key)
        return value

    def _run_of(self, shape: Shape) -> list[Formula]:
        if self._runs is None:
            self._runs = defaultdict(list)
            for formula in self.formulas:
                self._runs[formula.shape].append(formula)
        return self._runs[shape]

    def _look_ahead(self, run: list[Formula]) -> None:
        for _ in range(_MOST_ROUNDS):
            run = list(filter(self._is_to_do, run))
            with self._looking_ahead(), suppress(ActuarialError):  # it is raised again in its turn
                self._finish(run)
                if self._value_noted(max(FEWEST_CALLS, len(run) // _TRIES_IN_A_CALL)):
                    continue
            return

    def _is_to_do(self, formula: Formula) -> bool:
        is_done = self.grids[formula.sheet].columns[formula.column][formula.row] is not formula
        return not (is_done or formula in self.volatile or formula in self.refused)

    @contextmanager
    def _looking_ahead(self) -> Iterator[None]:
        """Afterwards the cells that came to an end keep their values, and the others leave no trace."""
        before = self._waiting, self._most_waiting, self._stand_in
        lengths = (self.volatile, len(self.volatile)), (self.refused, len(self.refused))
        self._waiting, self._stand_in, self.is_looking_ahead = {}, lambda *_: None, True
        try:
            yield
        finally:
            self._waiting, self._most_waiting, self._stand_in = before
            self.is_looking_ahead = False
            self._noted.clear()
            for marked, length in lengths:
                while len(marked) > length:
                    marked.popitem()

    def _value_noted(self, enough: int) -> bool:
        """Whether enough cells can go on to be worth another round."""
        answered = 0
        for name, noted in list(self._noted.items()):
            if len(noted) >= FEWEST_CALLS:
                calls, values = dict(noted), self._values[name]
                found = self.addin.together(self.book, name, list(calls.values()))
                values.update(pair for pair in zip(calls, found, strict=True) if pair[1] is not None)
                answered += sum(key in values for key, _ in noted)
        return answered >= enough

    def _about_to_fill(self, formula: Formula, value: Plain) -> None:
        box = self.extent(formula)
        if type(value) is Array or box.height * box.width > 1:
            self._not_ahead()

    def _not_ahead(self) -> None:
        """In a look ahead, puts off the cell at hand."""
        if self.is_looking_ahead:
            raise TooEarlyError(Turn.RANDOM)


def _key(arguments: list[Value]) -> _Key:
    """Equal only for calls that give the same. Empty where an argument is an error or a new array."""
    if _AS_THEY_ARE.issuperset(map(type, arguments)):
        return tuple(arguments)
    key: list[object] = []
    for argument in arguments:
        cells = plain(argument)  # a range is read now, while that may still put the cell off
        if type(cells) is Array and type(argument) is Area:
            key.append(argument.key)
        elif type(cells) is CellError or (type(cells) is Array and not next(cells.derived("uses", count))):
            return ()
        else:
            key.append((cells,) if type(cells) is bool else cells)  # TRUE is not 1
    return tuple(key)
