"""Our functions as an add-in of the spreadsheet engine."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from xl_actuarial import functions
from xl_actuarial.common.errors import ActuarialError, CellError
from xl_actuarial.common.files import is_sparing_sources
from xl_actuarial.functions.inputs.kinds import TableKind
from xl_actuarial.functions.running.open_ranges import OpenRange, kept_lengths
from xl_actuarial.mortality import load_table
from xl_actuarial.spreadsheet.calculation import Calculation, Progress, RefusedFormulaError
from xl_actuarial.spreadsheet.formula.addresses import LAST_ROW
from xl_actuarial.spreadsheet.formula.values import Array, Scalar
from xl_actuarial.spreadsheet.keeping import refuse_stale, stored_values
from xl_actuarial.spreadsheet.runtime.addin import FULL_HEIGHT, Addin, AddinFunction
from xl_actuarial.spreadsheet.runtime.areas import Area, Value, plain
from xl_actuarial.spreadsheet.runtime.frame import Frame, Turn
from xl_actuarial.spreadsheet.typed_inputs import input_cells
from xl_actuarial.spreadsheet.xlsx.book import Book
from xl_actuarial.workbook.reach.named_files import note_named_files


class AddinCall(NamedTuple):
    name: str
    args: functions.Bound
    caller: functions.Caller
    result: Scalar | list[list[Scalar]]


def calculate(
    book: Book,
    inputs: Mapping[str, object] | None = None,
    progress: Progress | None = None,
    keep_unsupported: bool = False,
) -> Calculation:
    """Every formula of a workbook, with `inputs` typed into the cells that they name.

    `progress` gets (done, total). The formulas that keep their stored values are the result's `refused`.
    """
    stand_in = stored_values(book) if keep_unsupported else None
    try:
        calculation = Calculation(book, input_cells(book, inputs or {}, ADDIN, stand_in), ADDIN)
        calculation.run(progress=progress, stand_in=stand_in)
    except RefusedFormulaError as error:
        raise ActuarialError(
            f"{error}. With --keep-unsupported, such a cell keeps its stored value"
        ) from None
    refuse_stale(calculation)
    if is_sparing_sources():
        note_named_files(calculation)
    return calculation


def _for_the_engine(declaration: functions.Declaration) -> AddinFunction:
    name = declaration.name

    def function(frame: Frame, given: list[Any]) -> Value:
        book = frame.calculation.book
        if declaration.volatile:
            frame.calculation.wait_for(Turn.REPORTS)
        result: Any = frame.calculation.gathered(frame, name, given)
        if type(result) is float and frame.addin_calls is None:
            return result
        caller = functions.Caller(book.folder, frame.formula.address, book.date1904)
        placed = _placed(name, given, caller)
        arguments = _unpacked(placed, book)
        if result is None:
            result = functions.call(name, arguments, caller)
        elif isinstance(result, CellError):
            functions.record_error(name, result.message, caller.cell)
        if frame.addin_calls is not None:
            frame.addin_calls.append(AddinCall(name, arguments, caller, result))
        if isinstance(result, CellError):  # an input's own message tells the cause
            causes = (each for each in (*arguments, *given) if isinstance(each, CellError) and each == result)
            return next((cause for cause in causes if cause.message), result)
        if not isinstance(result, list):
            return result  # type: ignore[no-any-return]
        cells, ranges = (
            Array.of_rows(result),
            (each for parameter, each in placed.pairs() if not parameter.whole),
        )
        heights = [each.height for each in ranges if isinstance(each, Area | Array) and not declaration.total]
        cells.derived(FULL_HEIGHT, lambda: max(heights, default=0))
        return cells

    return function


def _together(book: Book, name: str, calls: list[list[Any]]) -> list[Scalar]:
    caller = functions.Caller(book.folder, "", book.date1904)
    # Calls that differ only in single cells, by their index. Those with no reference are left as written.
    groups: dict[object, dict[int, Any]] = defaultdict(dict)
    for index, given in enumerate(calls):
        if _SCALARS.issuperset(map(type, given)):
            groups[len(given)][index] = given
        elif not (placed := _placed(name, given, caller)).refusal:
            groups[tuple(map(_range_key, placed))][index] = placed
    results: list[Scalar] = [None] * len(calls)
    for alike in groups.values():
        first, *others = alike.values()
        if not others and type(first) is functions.Bound:  # its range moves with its row
            continue
        by_position = enumerate(zip(first, *others, strict=True))
        single = {at: cells for at, cells in by_position if type(cells[0]) in _SCALARS}
        columns = {at: cells for at, cells in single.items() if _differ(cells)} or dict([*single.items()][:1])
        with suppress(Exception):  # whatever goes wrong is told by the call of the cell that it belongs to
            found = functions.call_each(name, _unpacked(first, book), columns, caller)
            for index, result in zip(alike, found or (), strict=False):
                results[index] = None if isinstance(result, CellError) and not result.message else result
    return results


def _range_key(value: Value) -> object:
    return value.key if type(value) is Area else value if type(value) is Array else None


def _differ(cells: Sequence[Scalar]) -> bool:
    return len(set(cells)) > 1 or len(set(map(type, cells))) > 1  # TRUE is not 1


ADDIN = Addin(
    {name: _for_the_engine(declared) for name, declared in functions.DECLARATIONS.items()},
    around_pass=functions.own_error_log,
    subtracting=frozenset(
        {"NET_RESERVE", "GROSS_RESERVE", "POLICY_CASHFLOWS", "ANNUITY_RATE", "EXPECTED_PV"}
    ),
    gatherable=frozenset(
        name for name, each in functions.DECLARATIONS.items() if not (each.spills or each.wants_caller)
    ),
    together=_together,
)
_SCALARS = frozenset((float, str, bool, type(None)))


def _placed(name: str, values: Sequence[Value], caller: functions.Caller) -> functions.Bound:
    """A single cell as its value, which may be a name, and a range as it is."""
    if _SCALARS.issuperset(map(type, values)):
        return functions.bind(name, values, caller)
    cells = (value if isinstance(cell := plain(value), Array) else cell for value in values)
    return functions.bind(name, list(cells), caller)


def _unpacked(values: functions.Bound, book: Book) -> functions.Bound:
    """Ranges and arrays as rows. Whole columns are cut off below the rows in use."""
    if _SCALARS.issuperset(map(type, values)):
        return values
    parameters, arguments = values.declaration.parameters, values.replaced(map(plain, values))
    arrays = {index: value for index, value in enumerate(arguments) if isinstance(value, Array)}
    # Not an UnreadTable: its function must see the cells, since its options may choose among their columns.
    for index in [index for index in arrays if type(parameters[index].kind) is TableKind]:
        cells = arrays[index]
        if table := cells.derived("mortality table", lambda: _table(cells, book)):  # noqa: B023
            arguments[index] = table[0]
            del arrays[index]
    heights = kept_lengths(
        {
            index: OpenRange(cells.height, cells.head_height - 1, parameters[index].whole and cells.width > 1)
            for index, cells in arrays.items()
            if _is_endless(values[index], cells)
        }
    )
    for index, cells in arrays.items():
        arguments[index] = cells.rows(heights.get(index, 0))
    return arguments


def _is_endless(value: Value, cells: Array) -> bool:
    reaches_the_end = value.bottom == LAST_ROW if isinstance(value, Area) else cells.height > LAST_ROW - 100
    return reaches_the_end and cells.head_height < cells.height


def _table(cells: Array, book: Book) -> tuple[object, ...]:
    """The table in a block, read once however many cells pass it. Empty where the function must judge."""
    if cells.width < 2 or float not in map(type, cells.head):
        return ()
    try:
        return (load_table(cells.rows(cells.head_height), "", book.folder),)
    except ActuarialError:
        return ()
