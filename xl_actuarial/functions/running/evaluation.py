"""Runs a function's body over rows: in groups that share their words and tables, and in chunks."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xl_actuarial.common.errors import NUM, ActuarialError
from xl_actuarial.core.legs import Figure
from xl_actuarial.core.rows import ZERO, Floats, Indices, RefusedRowsError, pick, require
from xl_actuarial.functions.declaration import Block, Declaration
from xl_actuarial.functions.inputs.caller import Caller
from xl_actuarial.functions.inputs.cell_values import InputError, MissingError
from xl_actuarial.functions.inputs.kinds import Kind, Number
from xl_actuarial.functions.running.meanings import NUMBER, Range

# Large enough to hide Python's own time, small enough that the working arrays stay in the processor's cache.
CHUNK_ROWS = 50_000
MAX_RESULTS = 20_000_000

# Fills an array with a chunk's ready values, and NaN where it has none; or declines.
Shortcut = Callable[[list[Any], Floats], bool]


@dataclass(frozen=True)
class Failure:
    rows: Indices
    error_of: Callable[[int], ActuarialError]  # by place in `rows`
    is_of_rows: bool = True  # not of an argument that is the same for all


@dataclass
class Outcome:
    """A value for each row, flattened. Rows that failed or are empty hold NaN."""

    shape: tuple[int, ...]
    values: NDArray[Any]
    failures: list[Failure] = field(default_factory=list)

    def require_no_failure(self) -> None:
        if self.failures:
            raise self.located(min(self.failures, key=lambda failure: failure.rows[0]), 0)

    def located(self, failure: Failure, place: int) -> ActuarialError:
        """The error of one failed row, saying which row it is."""
        error = failure.error_of(place)
        index = np.unravel_index(failure.rows[place], self.shape)
        labels = ("row", "column") if len(self.shape) <= 2 else ("index",) * len(self.shape)
        where = [
            f"{label} {at + 1}"
            for label, at, length in zip(labels, index, self.shape, strict=False)
            if length > 1 or (label == "row" and self.values.size == 1)
        ]
        if not (where and failure.is_of_rows):
            return error
        may_be_header = where[0] == "row 1" and self.shape[0] > 1 and "is not a number" in str(error)
        advice = "; if that is a header, start the range below it" * may_be_header
        return type(error)(f"{', '.join(where)}: {error}{advice}", error.code)


@np.errstate(all="ignore")
def run_body(declaration: Declaration, values: Sequence[Any], caller: Caller) -> Any:
    """Check the numbers and call the body. May raise RefusedRowsError, or ActuarialError for all rows."""
    given = for_body(declaration, values, ZERO)
    result = declaration.body(*given, caller=caller) if declaration.wants_caller else declaration.body(*given)
    if isinstance(result, Figure):
        result = result.value()
    is_values = isinstance(result, np.ndarray) and not declaration.spills
    if is_values and not (result.size == 1 and math.isfinite(result.item())):
        require(np.isfinite(result), lambda _: TOO_LARGE)
    return result


def for_body(declaration: Declaration, values: Sequence[Any], zero: Floats | None = None) -> list[Any]:
    """The arguments as the body takes them: each number checked, and in an array of its own or `zero`."""
    finished = []
    for (name, number, finish), value in zip(_finishers(declaration), values, strict=True):
        if number is None or value is None:
            pass
        elif type(value) is float and number.low <= value <= number.high:
            value = np.array([value]) if value or zero is None else zero
        elif isinstance(value, float | np.ndarray):
            value = np.atleast_1d(np.asarray(value, dtype=np.float64))
            number.check(value, name)
        finished.append(value if finish is None or value is None else finish(value))
    return finished


@cache
def _finishers(declaration: Declaration) -> list[tuple[str, Number | None, Callable[[Any], object] | None]]:
    """Each parameter's name, its kind if that is a number, and its `finish` if that does anything."""
    kinds = {parameter.name: parameter.kind for parameter in declaration.parameters}
    return [
        (
            name,
            kind if isinstance(kind, Number) else None,
            None if type(kind).finish is Kind.finish else kind.finish,
        )
        for name, kind in kinds.items()
    ]


TOO_LARGE = "the value is too large to hold: pass a rate further from -100%, or smaller amounts"


def first_error(meanings: Sequence[object]) -> ActuarialError | None:
    """An error value in any input comes before a fault of our own finding."""
    errors = [meaning for meaning in meanings if isinstance(meaning, ActuarialError)]
    return min(errors, key=lambda error: not isinstance(error, InputError), default=None)


def single_value(declaration: Declaration, meanings: Sequence[object], caller: Caller) -> Any:
    """For arguments with no range among them."""
    if error := first_error(meanings):
        raise error
    return one_row(declaration, meanings, caller)


def one_row(declaration: Declaration, meanings: Sequence[object], caller: Caller) -> Any:
    """For arguments with no range and no error among them."""
    try:
        result = run_body(declaration, meanings, caller)
    except RefusedRowsError as refusal:
        raise ActuarialError(refusal.describe(0), refusal.code) from None
    return float(result[0]) if isinstance(result, np.ndarray) and not declaration.spills else result


class Evaluation:
    """For arguments with at least one `Range` among them."""

    def __init__(self, declaration: Declaration, arguments: Sequence[object], caller: Caller) -> None:
        self._declaration, self._caller = declaration, caller
        shape = _result_shape([a.shape for a in arguments if isinstance(a, Range)])
        self._size = math.prod(shape)
        if self._size > MAX_RESULTS:
            raise ActuarialError(
                f"the ranges broadcast to {self._size:,} values, over the limit of {MAX_RESULTS:,}: "
                "pass them all as columns, or all as rows",
                NUM,
            )
        self._arguments: list[Any] = [
            argument.stretched(shape, parameter.name) if isinstance(argument, Range) else argument
            for parameter, argument in zip(declaration.parameters, arguments, strict=True)
        ]
        self._ranges: list[Range] = [a for a in self._arguments if isinstance(a, Range)]
        self._outcome = Outcome(shape, np.empty(self._size, object if declaration.returns is str else float))

    def run(self, shortcut_for: Callable[[list[Any]], Shortcut | None]) -> Outcome:
        for rows, meanings in self._groups():
            size = self._size if rows is None else len(rows)
            if error := first_error(meanings):
                # A blank in a row that is blank throughout makes it empty, whatever else is wrong.
                missing = any(isinstance(meaning, MissingError) for meaning in meanings)
                self._fail_all(np.arange(size) if rows is None else rows, error, missing)
                continue
            shortcut = shortcut_for(meanings)
            for start in range(0, size, CHUNK_ROWS):
                span = slice(start, min(start + CHUNK_ROWS, size))
                self._run_chunk(span if rows is None else rows[span], meanings, shortcut)
        return self._outcome

    def _groups(self) -> Iterator[tuple[Indices | None, list[Any]]]:
        """Rows that differ only in their numbers. None stands for all rows."""
        coded = [(a.codes, len(a.meanings)) for a in self._ranges if a.codes is not None]
        groups: Sequence[Indices | None] = [None]
        if coded and self._size:
            keys = [
                codes.astype(np.min_scalar_type(count)) for codes, count in coded
            ]  # narrow ones radix-sort
            order = np.lexsort(keys)
            changes = np.logical_or.reduce([np.diff(key[order]) != 0 for key in keys])
            groups = np.split(order, np.flatnonzero(changes) + 1)
        for rows in groups if self._size else []:
            first = 0 if rows is None else rows[0]
            yield (
                rows,
                [
                    a.meanings[0 if a.codes is None else a.codes[first]] if isinstance(a, Range) else a
                    for a in self._arguments
                ],
            )

    def _run_chunk(self, rows: Any, meanings: list[Any], shortcut: Shortcut | None) -> None:
        values = [
            argument.numbers[rows] if meaning is NUMBER else meaning
            for argument, meaning in zip(self._arguments, meanings, strict=True)
        ]

        def keep(wanted: Any) -> None:
            nonlocal rows
            rows = _indices(rows)[wanted]
            values[:] = [pick(v, wanted) if m is NUMBER else v for v, m in zip(values, meanings, strict=True)]

        if shortcut is not None and shortcut(values, ready := self._outcome.values[rows]):
            if not isinstance(rows, slice):  # a slice was filled in place
                self._outcome.values[rows] = ready
            if not np.isnan(ready.min()):
                return
            keep(np.isnan(ready))
        while isinstance(rows, slice) or len(rows):
            try:
                self._value(rows, values)
                return
            except ActuarialError as error:
                self._fail_all(_indices(rows), error, isinstance(error, MissingError))
                return
            except RefusedRowsError as refusal:
                refused = np.broadcast_to(refusal.refused, _indices(rows).shape)
                self._fail(_indices(rows)[refused], _errors_of(refusal, np.flatnonzero(refused)))
                keep(~refused)

    def _value(self, rows: Any, values: list[Any]) -> None:
        self._outcome.values[rows] = run_body(self._declaration, values, self._caller)

    def _fail(
        self, rows: Indices, error_of: Callable[[int], ActuarialError], is_of_rows: bool = True
    ) -> None:
        self._outcome.values[rows] = np.nan
        if len(rows):
            self._outcome.failures.append(Failure(rows, error_of, is_of_rows))

    def _fail_all(self, rows: Indices, error: ActuarialError, missing: bool) -> None:
        blanks = [argument.blank for argument in self._ranges if argument.blank is not None]
        if missing and len(blanks) == len(self._ranges):
            empty = np.logical_and.reduce([blank[rows] for blank in blanks])
            self._outcome.values[rows[empty]] = np.nan
            rows = rows[~empty]
        self._fail(rows, lambda _: error, all(argument is not error for argument in self._arguments))


class _BookEvaluation(Evaluation):
    """Keeps what the body gives for each chunk, in place of a value for each row."""

    def __init__(self, declaration: Declaration, arguments: Sequence[object], caller: Caller) -> None:
        super().__init__(declaration, arguments, caller)
        self.parts: list[Any] = []

    def _value(self, rows: Any, values: list[Any]) -> None:
        # Rows may differ in nothing that the body sees, and must still each be counted.
        first = np.broadcast_to(values[0], _indices(rows).shape)
        self.parts.append(run_body(self._declaration, [first, *values[1:]], self._caller))


def whole_book(declaration: Declaration, meanings: Sequence[object], caller: Caller) -> Block:
    """All rows added up. The first bad row is the error of the whole."""
    assert declaration.total is not None
    if any(isinstance(meaning, Range) for meaning in meanings):
        if error := first_error(meanings):
            raise error
        evaluation = _BookEvaluation(declaration, meanings, caller)
        evaluation.run(lambda *_: None).require_no_failure()
        parts = evaluation.parts
    else:
        parts = [single_value(declaration, meanings, caller)]
    with np.errstate(all="ignore"):
        columns = declaration.total(parts)
    if not all(np.isfinite(column).all() for column in columns.values()):
        raise ActuarialError(TOO_LARGE, NUM)
    return [list(columns), *map(list, zip(*(column.tolist() for column in columns.values()), strict=True))]


def _errors_of(refusal: RefusedRowsError, places: Indices) -> Callable[[int], ActuarialError]:
    describe, code = refusal.describe, refusal.code  # not the exception, whose traceback holds the chunk
    return lambda place: ActuarialError(describe(int(places[place])), code)


def _indices(rows: Any) -> Indices:
    return np.arange(rows.start, rows.stop) if isinstance(rows, slice) else rows


def _result_shape(shapes: list[tuple[int, ...]]) -> tuple[int, ...]:
    if len(set(shapes)) == 1:
        return shapes[0]
    dimensions = max(map(len, shapes))
    padded = [(1,) * (dimensions - len(shape)) + shape for shape in shapes]
    # A length of 1 stretches to any other, 0 included.
    return tuple(max(set(lengths) - {1}, default=1) for lengths in zip(*padded, strict=True))
