"""The commands. A new one is a function and an entry in `COMMANDS`; the hosts need no change."""

from dataclasses import replace
from io import BytesIO
from pathlib import Path
from zipfile import ZipFile

from xl_actuarial.common.errors import CellError, first_few
from xl_actuarial.hosts.commands.declaration import Command, MenuChoice, Reply, Request
from xl_actuarial.hosts.commands.pages import help_page, tables_page
from xl_actuarial.hosts.commands.places import save_page, save_result, stem_of
from xl_actuarial.mortality.showing.table_list import library_tables, list_tables
from xl_actuarial.spreadsheet.formula.addresses import qualified
from xl_actuarial.spreadsheet.formula.values import Scalar
from xl_actuarial.spreadsheet.xlsx.opening import open_book
from xl_actuarial.workbook.audit import audit
from xl_actuarial.workbook.copies import Copy, export, freeze
from xl_actuarial.workbook.explaining import explain
from xl_actuarial.workbook.template_copies import TEMPLATES, template_copy, template_path

_CELLS_ON_THE_WAY = 8
_SUFFIXES = {
    b"sheet.macroEnabled.main": ".xlsm",
    b"template.macroEnabled.main": ".xltm",
    b"spreadsheetml.template.main": ".xltx",
}


def _new(request: Request) -> Reply:
    path = save_result(template_copy(request.choice), template_path(request.choice).stem, ".xlsx")
    return _saved(path, "Your new workbook", [])


def _tables(request: Request) -> Reply:
    at_hand = [table for table in list_tables("", request.folder) if table[0] != request.name]
    return Reply(page=save_page("tables", tables_page(at_hand, library_tables())))


def _explain(request: Request) -> Reply:
    code, cells, cause = explain(open_book(*_source(request)), _cell(request))
    cause = cause.removesuffix(".")
    if len(cells) == 1:
        return Reply(f"{cells[0]} shows {code}\n\nCause: {cause}.")
    between = cells[1:-1]
    way = f"\nIt comes by way of {first_few(between, _CELLS_ON_THE_WAY)}." if between else ""
    return Reply(f"{cells[0]} shows {code}, which arises in {cells[-1]}.{way}\n\nCause there: {cause}.")


def _audit(request: Request) -> Reply:
    copy, folder = _source(request)
    done = audit(copy, _cell(request), folder, keep_unsupported=True)
    stem = f"{stem_of(request.name)} audit of {request.sheet} {request.cell}"
    path = save_result(done.content, stem, ".xlsx", request.folder)
    warnings = _changes(done.stale) + _kept(done.kept) + [done.caveat] * bool(done.caveat)
    if done.disagreements:
        warnings.append(f"The audit does not agree with the add-in: {first_few(done.disagreements, 3)}.")
    return _saved(path, f"The audit of {done.cell}, whose value is {_shown(done.value)},", warnings)


def _freeze(request: Request) -> Reply:
    done = freeze(open_book(*_source(request)), keep_unsupported=True, progress=request.progress)
    return _saved_copy(request, done, "frozen", "The copy")


def _export(request: Request) -> Reply:
    book = open_book(*_source(request))
    done = export(book, freeze_rest=True, keep_unsupported=True, progress=request.progress)
    # Not opened: Calc, which has no LAMBDA, would show it full of errors.
    return replace(_saved_copy(request, done, "exported", "The copy for Excel 365 and 2024"), workbook=None)


def _saved_copy(request: Request, done: Copy, kind: str, subject: str) -> Reply:
    path = save_result(
        done.content, f"{stem_of(request.name)} {kind}", _suffix_of(done.content), request.folder
    )
    warnings = _changes(done.stale) + _kept(done.kept) + done.warnings + _errors(done.errors)
    return _saved(path, f"{subject}, with {done.summary},", warnings)


def _help(request: Request) -> Reply:
    return Reply(page=save_page("help", help_page(COMMANDS.values())))


def _saved(path: Path, subject: str, warnings: list[str]) -> Reply:
    message = "\n\n".join([*warnings, f"{subject} is saved as {path}."])
    return Reply(message, workbook=path, is_warning=bool(warnings))


def _changes(stale: dict[str, tuple[Scalar, Scalar]]) -> list[str]:
    """A result must not differ in silence from what is on the screen."""
    stale = {cell: pair for cell, pair in stale.items() if pair[0] != pair[1]}  # Calc stores some 1s as TRUE
    if not stale:
        return []
    cell, (stored, fresh) = next(iter(stale.items()))
    others = f" In all, {len(stale):,} cells change." if len(stale) > 1 else ""
    return [
        f"Calculated afresh, {cell} changes: it shows {_shown(stored)}, and is now {_shown(fresh)}.{others} "
        "Recalculate your workbook and compare before you rely on either."
    ]


def _kept(reasons: dict[str, str]) -> list[str]:
    if not reasons:
        return []
    cell, reason = next(iter(reasons.items()))
    return [
        f"The value on your screen was used for {first_few(list(reasons))}, which could not be calculated "
        f"afresh. In {cell}, {reason}."
    ]


def _errors(errors: dict[str, CellError]) -> list[str]:
    return [f"The copy has errors in {first_few(list(errors))}."] if errors else []


def _shown(value: Scalar) -> str:
    return (
        f"{value:.12g}" if isinstance(value, float) else "blank" if value in (None, "") else str(value)[:60]
    )


def _source(request: Request) -> tuple[Path, Path]:
    """The copy, and where the workbook's own cells look for table files."""
    assert request.copy, "the command must be declared with needs_copy"
    return request.copy, request.folder or Path()


def _cell(request: Request) -> str:
    return qualified(request.sheet, request.cell)


def _suffix_of(workbook: bytes) -> str:
    """Excel will not open a file whose name belies its format, and a new workbook's name tells none."""
    with ZipFile(BytesIO(workbook)) as archive:
        types = archive.read("[Content_Types].xml")
    return next((suffix for kind, suffix in _SUFFIXES.items() if kind in types), ".xlsx")


_TEMPLATES = tuple(
    MenuChoice(name, name.replace("_", " ").capitalize(), f"{about[0].upper()}{about[1:]}.")
    for name, about in TEMPLATES.items()
)
COMMANDS = {
    command.id: command
    for command in (
        Command(
            "new",
            "New from template",
            "Start from a finished workbook. It is saved in your Documents folder.",
            _new,
            "FileNew",
            choices=_TEMPLATES,
        ),
        Command(
            "tables",
            "Tables",
            "List the mortality tables that a formula can name, with the files beside this workbook.",
            _tables,
            "TableInsert",
        ),
        Command(
            "explain",
            "Explain this error",
            "Follow the selected cell's error back to the cell where it arises, and give the cause.",
            _explain,
            "ErrorChecking",
            needs_copy=True,
            needs_cell=True,
        ),
        Command(
            "audit",
            "Audit this cell",
            "Rebuild the selected cell's value from ordinary formulas, in a new workbook.",
            _audit,
            "FormulaEvaluate",
            needs_copy=True,
            needs_cell=True,
        ),
        Command(
            "freeze",
            "Freeze a copy",
            "Save a copy that needs no add-in: the cells that call it become values.",
            _freeze,
            "PasteValues",
            needs_copy=True,
        ),
        Command(
            "export",
            "Export a copy",
            "Save a copy that stays live in Excel 365 and 2024 with no add-in, macros or Python.",
            _export,
            "FileSaveAs",
            needs_copy=True,
        ),
        Command("help", "Help", "Show every function, with its arguments and an example.", _help, "Help"),
    )
}
