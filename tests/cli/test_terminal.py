"""The version, the help, progress, and a standard output that cannot be written."""

import os
import subprocess
import sys
import time
from pathlib import Path

import pytest

from xl_actuarial import __version__
from xl_actuarial.cli import progress
from xl_actuarial.workbook import recalculating

COMMAND = [sys.executable, "-m", "xl_actuarial"]


def test_version(run):
    assert run("--version") == (0, f"xl-actuarial {__version__}\n", "")


@pytest.mark.parametrize("command", [[], ["recalc"], ["new"]])
def test_help_shows_no_type_beside_a_flag(run, command):
    status, out, _ = run(*command, "--help")
    assert (status, "--help" in out, "<bool>" in out) == (0, True, False)


@pytest.mark.parametrize(
    ("on_terminal", "quiet_seconds", "shown"), [(True, 0, True), (True, 60, False), (False, 0, False)]
)
def test_slow_work_shows_progress_on_a_terminal(run, monkeypatch, on_terminal, quiet_seconds, shown):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: on_terminal)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(progress, "QUIET_SECONDS", quiet_seconds)
    monkeypatch.setattr(recalculating, "evaluate", lambda _: time.sleep(0.5) or 1.0)
    status, out, errors = run("eval", "=1")
    assert (status, out, "Calculating" in errors) == (0, "1\n", shown)


def assert_refused(arguments, **streams):
    ended = subprocess.run([*COMMAND, *arguments], stderr=subprocess.PIPE, text=True, **streams)
    assert (ended.returncode, ended.stderr.count("\n")) == (2, 1), ended.stderr
    assert "standard output" in ended.stderr


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="it needs /dev/full")
@pytest.mark.parametrize("arguments", [["eval", "=1"], ["--help"]])
def test_a_full_standard_output(arguments):
    with Path("/dev/full").open("wb") as full:
        assert_refused(arguments, stdout=full)


def unread(arguments, *streams):
    """Runs a command with these streams going to a pipe whose reader has gone, as after `| head`."""
    reading, writing = os.pipe()
    os.close(reading)
    with os.fdopen(writing, "wb") as pipe:
        return subprocess.run(
            [*COMMAND, *arguments], **{"stderr": subprocess.PIPE} | dict.fromkeys(streams, pipe), text=True
        )


@pytest.mark.windows
@pytest.mark.parametrize("arguments", [["tables"], ["eval", "=SEQUENCE(20000)"], ["--help"]])
def test_a_pipe_that_nobody_reads_is_no_failure(arguments):
    ended = unread(arguments, "stdout")
    assert (ended.returncode, ended.stderr) == (0, "")


@pytest.mark.windows
@pytest.mark.parametrize(("formula", "status"), [("=1/SEQUENCE(20000,1,0)", 1), ("=NO_SUCH(1)", 2)])
def test_a_pipe_that_nobody_reads_hides_no_failure(formula, status):
    assert unread(["eval", formula], "stdout", "stderr").returncode == status


@pytest.mark.skipif(sys.platform == "win32", reason="Windows starts a program another way")
def test_a_closed_standard_output():
    assert_refused(["tables"], preexec_fn=lambda: os.close(1))
