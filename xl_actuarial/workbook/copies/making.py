"""Calculates a workbook, writes its copy and proves that. A frozen copy is one in which nothing is live."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from xl_actuarial.common.errors import ActuarialError, first_few
from xl_actuarial.spreadsheet.calculation import Calculation, Progress
from xl_actuarial.spreadsheet.excel_functions.unsteady import held_steady
from xl_actuarial.spreadsheet.results import Recalculation
from xl_actuarial.spreadsheet.xlsx.book import Book, Formula
from xl_actuarial.spreadsheet.xlsx.editing.formula_texts import Holder
from xl_actuarial.spreadsheet.xlsx.opening import read_book
from xl_actuarial.workbook.addin import calculate
from xl_actuarial.workbook.copies.calls.sites import Reasons, Sites
from xl_actuarial.workbook.copies.proving.proof import Proof
from xl_actuarial.workbook.copies.report import Copy, counted
from xl_actuarial.workbook.copies.stages import Stages
from xl_actuarial.workbook.copies.surveying.survey import Survey
from xl_actuarial.workbook.copies.surveying.table_choice import TableChoice
from xl_actuarial.workbook.copies.surveying.trials import Trials
from xl_actuarial.workbook.copies.writing.listing import by_range
from xl_actuarial.workbook.copies.writing.live_calls import LiveCalls
from xl_actuarial.workbook.copies.writing.values_only import write_values
from xl_actuarial.workbook.lambdas.definitions import HELPER, PUBLIC


def freeze(book: Book, keep_unsupported: bool = False, progress: Progress | None = None) -> Copy:
    with _calculated(book, keep_unsupported, progress, 0.4) as (trials, calling):
        counts: list[int] = []
        content, _ = _proved(trials, None, lambda: counts.append(write_values(trials.original, calling)))
        return _copy(trials.original, content, f"values in place of {counted(counts[0], 'formula')}")


def export(
    book: Book,
    tables: Iterable[str] = (),
    whole_library: bool = False,
    freeze_rest: bool = False,
    keep_unsupported: bool = False,
    progress: Progress | None = None,
    proved: bool = True,
) -> Copy:
    """`tables` are the texts of further ones to carry. Unless `proved`, only today's inputs are tried."""
    _refuse_our_names(book)
    with _calculated(book, keep_unsupported, progress, 0.03) as (trials, calling):
        calculation, sites = trials.original, Sites(book, calling)
        choice = TableChoice(calculation, tables)
        trials.stages.begin(0.2)
        survey = Survey(trials, sites, calling, choice)
        live = LiveCalls(calculation, survey, whole_library)
        failures = _obstacles(calculation, sites)
        if freeze_rest or not failures:
            choice.note_reach(calling)
            if proved:
                survey.explore()
        content = b""
        while failures or not content:
            live.frozen |= failures
            if live.frozen and not freeze_rest:
                raise _refusal(_frozen(calculation, live))
            content, failures = _proved(trials, live, live.write)
        frozen, carried = live.frozen_cells(), list(choice.carried().tables)
        summary = (
            f"{counted(len(calling) - len(frozen), 'live formula')} and {counted(len(carried), 'table')}"
        )
        changeable = by_range(calculation, (each for each in calling if each in choice.changeable))
        return replace(
            _copy(calculation, content, summary),
            frozen=_frozen(calculation, live),
            tables=carried,
            changeable=[each.place for each in changeable],
            hiding=live.hiding,
        )


@contextmanager
def _calculated(
    book: Book, keep_unsupported: bool, progress: Progress | None, share_of_time: float
) -> Iterator[tuple[Trials, list[Formula]]]:
    """With the formulas that call the add-in. RAND and NOW are held, so that they excuse no difference."""
    stages = Stages(progress)
    stages.begin(share_of_time)
    with held_steady():
        calculation = calculate(book, progress=stages.progress, keep_unsupported=keep_unsupported)
        yield Trials(calculation, stages), list(filter(calculation.calls_addin, calculation.formulas))
    stages.begin(1)
    stages.progress(1, 1)


def _proved(trials: Trials, live: LiveCalls | None, write: Callable[[], None]) -> tuple[bytes, Reasons]:
    book = trials.original.book
    original = dict(book.package.parts)
    try:
        write()
        content = book.package.to_bytes()
    finally:
        book.package.parts = original
    return content, Proof(trials, live, read_book(content, book.package.name, book.folder)).failures()


def _copy(calculation: Calculation, content: bytes, summary: str) -> Copy:
    results = Recalculation(calculation)
    return Copy(content, summary, results.errors, results.stale, results.kept)


def _refuse_our_names(book: Book) -> None:
    names = [each.name for each in book.names.values()] + [each.name for each in book.tables.values()]
    if name := next((each for each in names if each.upper().startswith((PUBLIC, HELPER))), None):
        raise ActuarialError(
            f"{book.package.name} already has the name {name}, as an export does: export the original "
            "workbook, or rename it"
        )


def _obstacles(calculation: Calculation, sites: Sites) -> Reasons:
    """The calls that are known not to stay live before any is tried."""
    reasons: Reasons = {}
    for site, cell in sites.places():
        if cell and cell in calculation.refused:
            reasons[site, cell] = f"it cannot be calculated here ({calculation.refused[cell]})"
        elif site.obstacle:
            reasons[site, cell] = site.obstacle
    return reasons


def _frozen(calculation: Calculation, live: LiveCalls) -> dict[str, str]:
    """The reason for each range, and for each name."""
    by_reason: dict[str, list[Formula]] = {}
    for formula, reason in live.frozen_cells().items():
        by_reason.setdefault(reason, []).append(formula)
    ranges = {each.place: why for why, cells in by_reason.items() for each in by_range(calculation, cells)}
    return ranges | {
        str(Holder("name", name.sheet, name.name)): why for name, why in live.frozen_names().items()
    }


def _refusal(reasons: dict[str, str]) -> ActuarialError:
    (cell, reason), *others = reasons.items()
    more = f" Nor can {first_few([cell for cell, _ in others])}." if others else ""
    return ActuarialError(
        f"{cell} cannot stay live: {reason}.{more} With --freeze-rest, such a call keeps its value until its "
        "arguments change"
    )
