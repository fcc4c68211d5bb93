"""`audit`: a cell's workings, for people who do not have the add-in."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from xl_actuarial.cli.calculate import (
    CELLS_HOLD_ERRORS,
    KeepUnsupported,
    Workbook,
    report_kept,
)
from xl_actuarial.cli.progress import progress
from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.common.files import is_same_file, sparing_sources, write_whole

app = typer.Typer()

Output = Annotated[Path, typer.Option("--output", "-o", metavar="OUT.xlsx", help="The workbook to write.")]


@app.command()
def audit(
    workbook: Workbook,
    cell: Annotated[str, typer.Argument(metavar="Sheet!A1", help="The cell, or its defined name.")],
    output: Output,
    keep_unsupported: KeepUnsupported = False,
) -> None:
    """Rebuild a cell's value from Excel's own formulas, in a cell named `result`."""
    from xl_actuarial.workbook import audit as auditing

    keep_original(workbook, output)
    if output.suffix.lower() != ".xlsx":
        raise ActuarialError(f"{output} would hold an xlsx workbook: end its name in .xlsx")
    with sparing_sources(output), progress("Auditing"):
        done = auditing.audit(workbook, cell, keep_unsupported=keep_unsupported)
    write_whole(output, done.content)
    outcome = "the audit gives" if done.not_rebuilt else "is rebuilt as"
    print(f"Wrote {output}: {done.cell} is {done.value!r}, and {outcome} {done.result!r}.")
    if done.caveat:
        print(done.caveat)
    report_kept(done.kept)
    if done.disagreements:
        print("\n".join(done.disagreements), file=sys.stderr)
        raise typer.Exit(CELLS_HOLD_ERRORS)


def keep_original(workbook: Path, output: Path) -> None:
    if is_same_file(workbook, output):
        raise ActuarialError(
            f"{output} is the workbook itself, whose formulas would be lost: give -o a new name"
        )
