import sys

import pytest
from hypothesis import settings

from tests.shared import TABLE_PATH
from xl_actuarial import cli

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=100)
settings.load_profile("seeded")


def pytest_configure(config):
    config.addinivalue_line("markers", "slow: left out unless CI is set or -m asks for it")
    config.addinivalue_line(
        "markers", "windows(only=False): .ci/windows runs it too; with `only`, other systems skip it"
    )


def pytest_runtest_setup(item):
    if sys.platform != "win32" and any(mark.kwargs.get("only") for mark in item.iter_markers("windows")):
        pytest.skip("it needs Windows: run .ci/windows")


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
