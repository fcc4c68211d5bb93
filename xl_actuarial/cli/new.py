"""`xl-actuarial new`: a copy of a template."""

import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.common.files import read_whole, write_whole
from xl_actuarial.workbook.template_copies import NOT_LIVE, TEMPLATES, template_copy, template_path

app = typer.Typer()

_HELP = "\n\n".join(
    ["Copy a template workbook.", *(f"{name}: {about}." for name, about in TEMPLATES.items())]
)


class Host(StrEnum):
    EXCEL = "excel"
    CALC = "calc"
    LITE = "lite"


@app.command(help=_HELP)
def new(
    template: Annotated[str, typer.Argument(metavar="TEMPLATE", help="One of the names above.")],
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="The file to create. Default: TEMPLATE.xlsx."),
    ] = None,
    host: Annotated[
        Host,
        typer.Option(
            "--for",
            case_sensitive=False,
            help="Excel's add-in and Calc take the same file. xlwings Lite needs its own.",
        ),
    ] = Host.EXCEL,
    standalone: Annotated[
        bool, typer.Option("--standalone", help="For Excel 365 or 2024 alone, with no add-in.")
    ] = False,
) -> None:
    source = template_path(template)
    target = output or Path(source.name)
    if target.suffix.lower() != ".xlsx":
        raise ActuarialError(f"{target} does not end in .xlsx, which Excel needs: write -o {source.name}")
    if standalone and host is not Host.EXCEL:
        raise ActuarialError(
            f"a standalone workbook is for Excel alone: leave out --for {host} or --standalone"
        )
    content = template_copy(template, for_lite=host is Host.LITE, standalone=standalone)
    if _holds_other_work(target, content):
        raise ActuarialError(f"{target} already exists: delete it first, or choose another name with -o")
    write_whole(target, content)
    print(f"Wrote {target}")
    if standalone and source.stem in NOT_LIVE:
        print(NOT_LIVE[source.stem], file=sys.stderr)


def _holds_other_work(target: Path, content: bytes) -> bool:
    """An empty file or an untouched copy loses nothing by being replaced."""
    try:
        size = target.stat().st_size
    except OSError:
        return False  # absent, or out of reach: writing it will say why
    return size > 0 and (size != len(content) or read_whole(target, size) != content)
