"""`freeze` and `export`: copies of a workbook for people who do not have the add-in."""

import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from xl_actuarial.cli.calculate import (
    CELLS_HOLD_ERRORS,
    KeepUnsupported,
    Workbook,
    report_errors,
    report_kept,
)
from xl_actuarial.cli.progress import progress
from xl_actuarial.cli.review import Output, keep_original
from xl_actuarial.common.files import sparing_sources, write_whole

if TYPE_CHECKING:
    from xl_actuarial.workbook.copies import Copy

app = typer.Typer()


@app.command()
def freeze(workbook: Workbook, output: Output, keep_unsupported: KeepUnsupported = False) -> None:
    """Write a copy that needs no add-in: the cells that call it become values."""
    from xl_actuarial.workbook import copies

    _write_copy(workbook, output, "Freezing", partial(copies.freeze, keep_unsupported=keep_unsupported))


@app.command()
def export(
    workbook: Workbook,
    output: Output,
    tables: Annotated[
        list[str] | None,
        typer.Option(
            "--table", metavar="TEXT", help="A further table for the copy to carry. May be repeated."
        ),
    ] = None,
    whole_library: Annotated[
        bool, typer.Option("--all", help="Add every function, and not just those in use.")
    ] = False,
    freeze_rest: Annotated[
        bool,
        typer.Option(
            "--freeze-rest",
            help="Let a call that cannot stay live keep its value until its arguments change.",
        ),
    ] = False,
    keep_unsupported: KeepUnsupported = False,
) -> None:
    """Write a copy that stays live in Excel 365 and 2024 with no add-in, macros or Python."""
    from xl_actuarial.workbook import copies

    make = partial(
        copies.export,
        tables=tables or (),
        whole_library=whole_library,
        freeze_rest=freeze_rest,
        keep_unsupported=keep_unsupported,
    )
    _write_copy(workbook, output, "Exporting", make)


def _write_copy(workbook: Path, output: Path, label: str, make: "Callable[..., Copy]") -> None:
    from xl_actuarial.spreadsheet.xlsx.opening import open_book
    from xl_actuarial.workbook.recalculating import check_format

    keep_original(workbook, output)
    check_format(workbook, output)
    with sparing_sources(output), progress(label) as advance:
        done = make(open_book(workbook), progress=advance)
    write_whole(output, done.content)
    print(f"Wrote {output}, with {done.summary}.")
    for warning in done.warnings:
        print(warning, file=sys.stderr)
    report_kept(done.kept)
    if done.errors:
        report_errors(done.errors)
        raise typer.Exit(CELLS_HOLD_ERRORS)
