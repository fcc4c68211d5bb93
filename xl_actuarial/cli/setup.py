"""`install`, `uninstall`, `doctor` and `addin`."""

import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Annotated

import typer

from xl_actuarial.cli.progress import progress
from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.common.files import write_whole
from xl_actuarial.hosts.setup import Finding, HostSetup

app = typer.Typer()

_TROUBLE = 1
_NO_HOST = Finding(
    "found neither Excel for Windows nor LibreOffice",
    "install one of them; in Excel for Mac or the web, add the xl_actuarial wheel to xlwings Lite",
)


def _hosts_present() -> list[HostSetup]:
    from xl_actuarial.hosts.calc.installing import setup as calc
    from xl_actuarial.hosts.excel.installing import setup as excel

    hosts: list[HostSetup] = [excel, calc]
    return [host for host in hosts if host.is_present()]


def _in_each(hosts: list[HostSetup], action: Callable[[HostSetup], str]) -> None:
    """One program's refusal does not stop the work on another."""
    refusals = []
    for host in hosts:
        try:
            with progress(host.NAME):
                done = action(host)
            print(f"{host.NAME}: {done}", flush=True)
        except ActuarialError as error:
            refusals.append(f"{host.NAME}: {error}")
    if refusals:
        raise ActuarialError(". ".join(refusals))


@app.command()
def install() -> None:
    """Put the functions into Excel and LibreOffice, whichever are here, bound to this Python."""
    hosts = _hosts_present()
    if not hosts:
        raise _NO_HOST.refusal()
    _in_each(hosts, lambda host: host.install())


@app.command()
def uninstall() -> None:
    """Take the functions out of Excel and LibreOffice."""
    hosts = _hosts_present()
    if not hosts:
        print(f"Nothing to remove: {_NO_HOST.text}")
    _in_each(hosts, lambda host: host.uninstall())


@app.command()
def doctor() -> None:
    """Find why the functions fail in Excel or LibreOffice, and say what to do."""
    hosts = _hosts_present()
    troubles = 0 if hosts else _show(_NO_HOST)
    for host in hosts:
        print(host.NAME, flush=True)
        try:
            troubles += sum(map(_show, _findings(host)))
        except ActuarialError as error:
            troubles += _show(Finding(str(error), "mend that, and run doctor again"))
    if troubles:
        raise typer.Exit(_TROUBLE)


def _findings(host: HostSetup) -> Iterator[Finding]:
    """Each as soon as it is found, with a bar during a slow check."""
    findings = iter(host.diagnose())
    while True:
        with progress("Checking"):
            finding = next(findings, None)
        if finding is None:
            return
        yield finding


def _show(finding: Finding) -> bool:
    """Print it, and tell whether it is a trouble."""
    print(f"  {'trouble' if finding.remedy else 'ok':9}{finding.text}", flush=True)
    if finding.remedy:
        print(f"  {'remedy':9}{finding.remedy}", flush=True)
    return bool(finding.remedy)


@app.command()
def addin(
    output: Annotated[Path, typer.Option("--output", "-o", help="The .xlam file to write.")],
) -> None:
    """Build the Excel add-in, bound to this Python, without installing it."""
    from xl_actuarial.hosts.excel.building.addin import build_addin
    from xl_actuarial.hosts.excel.building.binding import this_python

    if output.suffix.lower() != ".xlam":
        raise ActuarialError(f"{output} is not an add-in's name: end it with .xlam")
    binding = this_python()
    write_whole(output, build_addin(binding))
    print(f"Wrote {output}, bound to {binding.interpreter}")
    if sys.platform != "win32":
        print("To use the functions in Excel for Windows, run xl-actuarial install on that machine.")
