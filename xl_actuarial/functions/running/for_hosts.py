"""The functions as a spreadsheet calls them: cells in, cells out, and errors as values."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from xl_actuarial.common.errors import NUM, VALUE, ActuarialError, CellError
from xl_actuarial.common.interpreter import rare_collections
from xl_actuarial.functions.declaration import DECLARATIONS, Declaration
from xl_actuarial.functions.inputs.caller import NOBODY, Caller
from xl_actuarial.functions.inputs.cell_values import InputError
from xl_actuarial.functions.running.binding import Bound, bind, names_others
from xl_actuarial.functions.running.dispatch import evaluate
from xl_actuarial.functions.running.error_log import record_error
from xl_actuarial.functions.running.evaluation import Evaluation, Outcome, first_error, single_value
from xl_actuarial.functions.running.factors import shortcut_for
from xl_actuarial.functions.running.meanings import Range, read_all, read_argument, read_range
from xl_actuarial.functions.running.repeats import ready_value

Cell = float | str | CellError
# Wording a million messages would take longer than valuing a million policies.
_ROWS_WITH_OWN_MESSAGE = 100


def call(name: str, args: Sequence[object], caller: Caller | None = None) -> Cell | list[list[Cell]]:
    """Each argument is a cell or rows of cells, as `bind` takes or gives them. Never raises."""
    return call_showing(name, args, caller or NOBODY, lambda cell: cell)  # type: ignore[no-any-return]


def call_showing(name: str, args: Sequence[object], caller: Caller, show: Callable[[Cell], object]) -> Any:
    """As `call`, with the errors and texts among rows as `show` gives them. The numbers cost no call."""
    declaration = DECLARATIONS.get(name)
    if declaration is None:
        return CellError("#NAME?", f"{name} is not a function of this version: install the add-in again")
    try:
        cells = _accepted(name, args, caller)
        if (ready := ready_value(declaration, cells)) is not None:
            return ready
        result = evaluate(declaration, cells, caller)
        if isinstance(result, Outcome):
            return _spilled(result, name, caller, show)
        if declaration.spills:
            return [[_shown(value, show) for value in row] for row in result]
        return result
    except ActuarialError as error:
        return _as_cell(error, name, caller)
    except MemoryError:
        return _as_cell(ActuarialError("memory ran out: pass smaller ranges", NUM), name, caller)
    except Exception as error:  # a host would show a traceback as text, or hide it
        message = f"xl_actuarial failed unexpectedly ({error!r}): please report this formula"
        return _as_cell(ActuarialError(message, VALUE), name, caller)


def call_each(
    name: str, args: Sequence[object], columns: Mapping[int, Sequence[object]], caller: Caller
) -> list[Cell] | None:
    """What `call` gives for each of several calls, which take the arguments at some positions from `columns`.

    Nothing is logged, and an error has a message only where `call` would log one. None where the calls
    would not each give one cell.
    """
    declaration = DECLARATIONS[name]
    if declaration.spills:
        return None
    first = bind(name, args, caller)
    if first is args or not (first.moves or first.refusal or _any_names(declaration, columns, caller)):
        return None if first.refusal else _call_each(first, columns, caller)
    given, calls = list(args), []
    for cells in zip(*columns.values(), strict=True):
        for position, cell in zip(columns, cells, strict=True):
            given[position] = cell
        calls.append(bind(name, given, caller))
    accepted = [each for each in calls if not each.refusal]
    found: list[Cell] | None = []
    if accepted:
        moving = {at: cells for at, cells in enumerate(zip(*accepted, strict=True)) if not _are_one(cells)}
        if any(isinstance(cell, list | tuple | np.ndarray) for cells in moving.values() for cell in cells):
            return None
        found = _call_each(accepted[0], moving, caller) if moving else _call_once(accepted, caller)
    if found is None:
        return None
    results = iter(found)
    return [_unlogged(each.refusal) if each.refusal else next(results) for each in calls]


def _any_names(declaration: Declaration, columns: Mapping[int, Sequence[object]], caller: Caller) -> bool:
    return any(
        names_others(declaration, position, text, caller)
        for position, cells in columns.items()
        if position >= declaration.required_count
        for text in {cell for cell in cells if isinstance(cell, str)}
    )


def _are_one(cells: Sequence[object]) -> bool:
    return all(cell is cells[0] for cell in cells)


def _call_once(alike: list[Bound], caller: Caller) -> list[Cell] | None:
    found = None if isinstance(alike[0][0], list | tuple | np.ndarray) else {0: alike[0][:1]}
    result = found and _call_each(alike[0], found, caller)
    return result * len(alike) if result else None


def _call_each(bound: Bound, columns: Mapping[int, Sequence[object]], caller: Caller) -> list[Cell] | None:
    declaration = bound.declaration
    parameters = declaration.parameters
    meanings = read_all(declaration, bound, caller)
    if any(isinstance(meaning, Range) for meaning in meanings):
        return None
    for at, cells in columns.items():
        meanings[at] = read_range(parameters[at], np.fromiter(cells, object), caller)
    results = (
        Evaluation(declaration, meanings, caller).run(partial(shortcut_for, declaration)).values.tolist()
    )
    # A range words its errors otherwise, and has empty rows, so a row with no value is tried alone.
    for row in [row for row, value in enumerate(results) if value != value]:
        for at, cells in columns.items():
            meanings[at] = read_argument(parameters[at], cells[row], caller)
        try:
            results[row] = single_value(declaration, meanings, caller)
        except ActuarialError as error:
            results[row] = _unlogged(error)
    return results  # type: ignore[no-any-return]


def _unlogged(error: ActuarialError) -> CellError:
    return CellError(error.code, "" if isinstance(error, InputError) else str(error))


def resolve_arguments(name: str, args: Sequence[object], caller: Caller | None = None) -> dict[str, object]:
    """The arguments of a call on single values, as they are understood."""
    declaration = DECLARATIONS[name]
    caller = caller or NOBODY
    meanings = read_all(declaration, _accepted(name, args, caller), caller)
    if error := first_error(meanings):
        raise error
    resolved = {p.name: meaning for p, meaning in zip(declaration.parameters, meanings, strict=True)}
    if ranges := [argument for argument, meaning in resolved.items() if isinstance(meaning, Range)]:
        raise ActuarialError(f"{ranges[0]} is a range: pass one value")
    return resolved


def _accepted(name: str, args: Sequence[object], caller: Caller) -> Bound:
    bound = bind(name, args, caller)
    if bound.refusal:
        raise bound.refusal
    return bound


def _shown(value: Any, show: Callable[[Cell], object]) -> object:
    return show(value or "") if value is None or isinstance(value, str) else float(value)


def _as_cell(error: ActuarialError, name: str, caller: Caller) -> CellError:
    if not isinstance(error, InputError):
        record_error(name, str(error), caller.cell)
    return CellError(error.code, str(error))


def _spilled(outcome: Outcome, name: str, caller: Caller, show: Callable[[Cell], object]) -> list[list[Any]]:
    cells = outcome.values.astype(object)
    cells[outcome.values != outcome.values] = ""
    if outcome.values.dtype == object:  # texts
        cells = np.fromiter(map(show, cells), object, len(cells))
    worded = 0
    for failure in outcome.failures:
        own = min(len(failure.rows), max(_ROWS_WITH_OWN_MESSAGE - worded, 0))
        worded += own
        for place in range(own):
            cells[failure.rows[place]] = show(_as_cell(outcome.located(failure, place), name, caller))
        if own < len(failure.rows):
            example = outcome.located(failure, own)
            message = f"as in {example}" if failure.is_of_rows else str(example)
            cells[failure.rows[own:]] = show(CellError(example.code, message))
    with rare_collections():
        return cells.reshape(outcome.shape[0], -1).tolist()  # type: ignore[no-any-return]
