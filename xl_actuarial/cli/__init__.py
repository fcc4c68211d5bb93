"""The `xl-actuarial` command."""

import atexit
import gc
import io
import sys
from contextlib import suppress
from typing import Annotated

import typer

from xl_actuarial.cli import calculate, export, new, review, setup, tables
from xl_actuarial.cli.output import checked_output
from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.common.interpreter import rare_collections
from xl_actuarial.version import __version__

REFUSED = 2

app = typer.Typer(
    help="Life-contingency functions for spreadsheets.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,  # Rich's layout shows a type, such as <bool>, beside every flag
)
for _commands in (calculate, new, tables, review, export, setup):
    app.add_typer(_commands.app)


def _print_version(is_asked: bool) -> None:
    if is_asked:
        print("xl-actuarial", __version__)
        raise typer.Exit


@app.callback()
def _options(
    _: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version and exit."),
    ] = False,
) -> None:
    pass


def main() -> None:
    atexit.register(gc.freeze)  # spares Python a last search through a large workbook's cells
    for stream in (sys.stdout, sys.stderr):
        # A legacy Windows code page cannot print every table's name.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        with checked_output(), rare_collections():
            # On Windows, Typer would take `plan [2026].xlsx` for a pattern and `%` for a variable's sign.
            app(prog_name="xl-actuarial", windows_expand_args=False)
    except ActuarialError as error:
        with suppress(ActuarialError), checked_output():
            print("xl-actuarial:", " ".join(str(error).splitlines()), file=sys.stderr)
        sys.exit(REFUSED)
