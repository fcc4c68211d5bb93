"""`export`: a workbook that stays live for people who do not have the add-in."""

import sys
from typing import Annotated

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

app = typer.Typer()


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
        bool, typer.Option("--freeze-rest", help="Turn the cells that cannot stay live into marked values.")
    ] = False,
    keep_unsupported: KeepUnsupported = False,
) -> None:
    """Write a copy that stays live in Excel 365 and 2024 with no add-in, macros or Python."""
    from xl_actuarial.spreadsheet.xlsx.opening import open_book
    from xl_actuarial.workbook.copies import exporting as exporting
    from xl_actuarial.workbook.recalculating import check_format

    keep_original(workbook, output)
    check_format(workbook, output)
    with sparing_sources(output), progress("Exporting") as advance:
        book = open_book(workbook)
        done = exporting.export(book, tables or (), whole_library, freeze_rest, keep_unsupported, advance)
    write_whole(output, done.content)
    print(f"Wrote {output}, with {done.summary}.")
    for warning in done.warnings:
        print(warning, file=sys.stderr)
    report_kept(done.kept)
    if done.errors:
        report_errors(done.errors)
        raise typer.Exit(CELLS_HOLD_ERRORS)
