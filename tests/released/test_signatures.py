"""Every released function and command still takes what it took. Lines are only ever added to the list."""

import inspect
from pathlib import Path

import typer

import xl_actuarial
from xl_actuarial import cli

LISTED = Path(__file__).with_name("signatures.txt").read_text(encoding="utf-8").splitlines()


def signatures():
    """A line for each public name, with its arguments in order, and one for each flag of each command."""
    for name in xl_actuarial.__all__:
        value = getattr(xl_actuarial, name)
        parameters = inspect.signature(value).parameters.values()
        yield " ".join(
            [name, *(p.name if p.default is p.empty else f"{p.name}={p.default!r}" for p in parameters)]
        )
    for name, command in typer.main.get_command(cli.app).commands.items():
        for parameter in command.params:
            yield from (f"xl-actuarial {name} {word}" for word in parameter.opts)
        yield f"xl-actuarial {name}"


def extends(line, released):
    """Whether it is the released line, but for optional arguments at its end."""
    words, old = line.split(), released.split()
    return words[: len(old)] == old and all("=" in word for word in words[len(old) :])


def test_nothing_released_has_changed():
    today = list(signatures())
    assert len(LISTED) > 80
    assert [old for old in LISTED if not any(extends(line, old) for line in today)] == []


def test_nothing_is_public_by_accident():
    assert {line.split()[0] for line in LISTED} == {*xl_actuarial.__all__, "xl-actuarial"}
