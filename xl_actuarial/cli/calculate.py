"""`recalc` and `eval`."""

import sys
from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

import typer

from xl_actuarial.cli.progress import progress
from xl_actuarial.common.errors import ActuarialError, CellError, first_few

CELLS_HOLD_ERRORS = 1
_LISTED_SINGLY = 20
_LISTED_AT_MOST = 200

app = typer.Typer()

Workbook = Annotated[Path, typer.Argument(metavar="IN.xlsx", help="An xlsx or xlsm workbook.")]
KeepUnsupported = Annotated[
    bool,
    typer.Option("--keep-unsupported", help="Let a cell that cannot be calculated keep its stored value."),
]


@app.command()
def recalc(
    workbook: Workbook,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="OUT.xlsx", help="Write a copy with fresh values."),
    ] = None,
    settings: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="NAME=VALUE", help="Put a value in a named cell or Sheet!A1 first."),
    ] = None,
    names: Annotated[
        list[str] | None,
        typer.Option("--get", metavar="NAME", help="Print a named cell or Sheet!A1 in full."),
    ] = None,
    check: Annotated[
        bool, typer.Option("--check", help="List the cells whose stored value is stale.")
    ] = False,
    allow_errors: Annotated[
        bool, typer.Option("--allow-errors", help="List the cells that hold errors, but exit with 0.")
    ] = False,
    keep_unsupported: KeepUnsupported = False,
) -> None:
    """Recalculate a workbook with no spreadsheet program."""
    from xl_actuarial.spreadsheet.results import random_note, text_note, unspilled_note
    from xl_actuarial.spreadsheet.typed_inputs import typed
    from xl_actuarial.workbook.recalculating import recalculate_file

    inputs = {name: typed(text) for name, text in map(_setting, settings or [])}
    with progress("Recalculating") as advance:
        result = recalculate_file(workbook, output, inputs, names or (), advance, keep_unsupported)
    values = [(name, result[name]) for name in names or ()]
    for name, value in values:
        print("\n".join(f"{name}\t{line}" for line in _lines(value)))
    if not names:
        _list_named_cells(result)
    notes = text_note(result), unspilled_note(result), check and random_note(result)
    _report([note for note in notes if note])
    report_kept(result.kept)
    errors = result.errors or _errors_in(values)
    report_errors(errors)
    stale = result.stale if check else {}
    _report(_stale_lines(stale))
    if stale or (errors and not allow_errors):
        raise typer.Exit(CELLS_HOLD_ERRORS)


# A formula may start with a minus sign, which is no option.
@app.command("eval", context_settings={"ignore_unknown_options": True})
def evaluate(
    formula: Annotated[str, typer.Argument(help="Such as '=ANNUITY_DUE(65, 5%, \"sult\")'.")],
) -> None:
    """Print the value of one formula; a block as tab-separated rows."""
    from xl_actuarial.workbook import recalculating

    with progress("Calculating"):
        value = recalculating.evaluate(formula)
    print("\n".join(_lines(value)))
    if errors := _errors_in([("", value)]):
        report_errors(errors)
        raise typer.Exit(CELLS_HOLD_ERRORS)


def _setting(text: str) -> tuple[str, str]:
    # A quoted sheet name may hold an equals sign of its own.
    start = text.find("'!") if text.startswith("'") else 0
    position = text.find("=", max(start, 0))
    if position < 1:
        raise ActuarialError(f"--set {text}: write NAME=VALUE, as in --set interest=4%")
    return text[:position], text[position + 1 :]


def _in_full(value: Any) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    if isinstance(value, bool):
        return str(value).upper()
    # A cell's text must not break the lines and columns, nor steer the terminal.
    return "".join(
        each if each >= " " else repr(each)[1:-1] for each in ("" if value is None else str(value))
    )


def _lines(value: Any) -> list[str]:
    return ["\t".join(map(_in_full, row)) for row in (value if isinstance(value, list) else [[value]])]


def _list_named_cells(result: Mapping[str, Any]) -> None:
    width = max(map(len, result), default=0)
    for name, value in result.items():
        if isinstance(value, list):
            shown = f"({len(value):,} by {len(value[0]):,} cells)"
        else:
            shown = f"{value:.10g}" if isinstance(value, float) else _in_full(value)
        print(f"{name:<{width}}  {shown}".rstrip())
    if not result:
        print("Recalculated. The workbook names no cells: to print one, add --get 'Sheet1!A1'.")


def _errors_in(values: list[tuple[str, Any]]) -> dict[str, CellError]:
    errors = {}
    for name, value in values:
        if isinstance(value, CellError):
            errors[name] = value
        for row, cells in enumerate(value if isinstance(value, list) else [], 1):
            for column, cell in enumerate(cells, 1):
                if isinstance(cell, CellError):
                    errors[f"{name} row {row}, column {column}".strip()] = cell
    return errors


def report_kept(kept: Mapping[str, str]) -> None:
    """List on standard error the cells that kept their stored values, by reason."""
    groups = defaultdict(list)
    for cell, reason in kept.items():
        groups[reason].append(cell)
    lines = [
        f"{first_few(cells, _LISTED_AT_MOST)}: kept the stored value, because {_in_full(reason)}"
        for reason, cells in list(groups.items())[:_LISTED_AT_MOST]
    ]
    if len(groups) > _LISTED_AT_MOST:
        lines.append(f"In all, {len(kept):,} cells kept their stored values.")
    _report(lines)


def report_errors(errors: Mapping[str, CellError]) -> None:
    """List error cells on standard error, grouped when there are many."""
    _report(_error_lines(errors))


def _error_lines(errors: Mapping[str, CellError]) -> list[str]:
    def described(error: CellError) -> str:
        return f"{error.code} {_in_full(error.message)}".rstrip()

    if len(errors) <= _LISTED_SINGLY:
        return [f"{cell}: {described(error)}".removeprefix(": ") for cell, error in errors.items()]
    # Messages that differ only in their figures have one cause.
    without_figures = str.maketrans("", "", "0123456789.,-")
    groups = defaultdict(list)
    for cell, error in errors.items():
        groups[error.code, error.message.translate(without_figures)].append(cell)
    lines = [f"{len(errors):,} cells hold errors:"]
    for cells in list(groups.values())[:_LISTED_SINGLY]:
        lines.append(f"{first_few(cells)}: {described(errors[cells[0]])}")
    if len(groups) > _LISTED_SINGLY:
        lines.append(f"and {len(groups) - _LISTED_SINGLY:,} other kinds of error")
    return lines


def _stale_lines(stale: Mapping[str, tuple[Any, Any]]) -> list[str]:
    lines = [
        f"{cell}: stored {_in_full(stored) or 'nothing'}, fresh {_in_full(fresh) or 'nothing'}"
        for cell, (stored, fresh) in list(stale.items())[:_LISTED_AT_MOST]
    ]
    if len(stale) > _LISTED_AT_MOST:
        lines.append(f"and {len(stale) - _LISTED_AT_MOST:,} more cells whose stored value is stale")
    return lines


def _report(lines: list[str]) -> None:
    if lines:
        print("\n".join(lines), file=sys.stderr)
