import sys

import pytest
from hypothesis import settings

from tests.shared import NO_PUBLISHED_FILES, TABLE_PATH
from xl_actuarial import cli

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=100)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if {"calc", "plain_calc", "window"} & set(item.fixturenames):  # each starts LibreOffice
            item.add_marker(pytest.mark.slow)


def pytest_runtest_setup(item):
    if sys.platform != "win32" and any(mark.kwargs.get("only") for mark in item.iter_markers("windows")):
        pytest.skip("it needs Windows: run .ci/windows")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    report = yield
    if (
        report.skipped
        and NO_PUBLISHED_FILES in str(call.excinfo)
        and not item.get_closest_marker("published")
    ):
        report.outcome, report.longrepr = "failed", "mark this test `published`, or CI will never run it"
    return report


@pytest.fixture(autouse=True)
def published_tables_on_the_search_path(monkeypatch):
    monkeypatch.setenv("XL_ACTUARIAL_TABLES", TABLE_PATH)


@pytest.fixture
def run(monkeypatch, capsys):
    """Runs the command line, and gives its exit status, output and error output."""

    def run(*arguments):
        monkeypatch.setattr("sys.argv", ["xl-actuarial", *map(str, arguments)])
        with pytest.raises(SystemExit) as end:
            cli.main()
        return end.value.code, *capsys.readouterr()

    return run
