"""The xlwings Lite plugin: in CPython with what Pyodide lacks blocked or, under .ci/pyodide, in Pyodide."""

import json
import os
import subprocess
import sys
from importlib import metadata
from pathlib import Path
from types import SimpleNamespace

import pytest

from tests.hosts import lite_stand_in
from tests.hosts.formulas import calculate, cases_without_files, wrong_cases
from xl_actuarial.common.errors import CellError
from xl_actuarial.functions import DECLARATIONS


@pytest.fixture(scope="module")
def lite():
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    pyodide = os.environ.get("PYODIDE_FOLDER")
    loader = Path(__file__).with_name("lite_in_pyodide.mjs")
    python = ["node", loader, pyodide] if pyodide else [sys.executable, "-P"]
    with subprocess.Popen([*python, lite_stand_in.__file__], **pipes) as process:

        def call(name, *arguments):
            """As xlwings passes them under ndim=2 and err_to_str: rows, with errors as their text."""
            blocks = [each if each is None or isinstance(each, list) else [each] for each in arguments]
            blocks = [each if not each or isinstance(each[0], list) else [each] for each in blocks]
            print(json.dumps([name, *blocks], default=str), file=process.stdin, flush=True)
            return json.loads(process.stdout.readline())

        platform, functions = json.loads(process.stdout.readline())
        assert (platform == "emscripten") == bool(pyodide)
        yield SimpleNamespace(functions=functions, call=call)


def test_what_pyodide_must_fetch_is_pure_python():
    for name in lite_stand_in.requirements_in_pyodide("xl-actuarial") - {"numpy", "pandas", "tzdata"}:
        assert "none-any" in metadata.distribution(name).read_text("WHEEL"), name


def test_the_entry_point_offers_every_function_with_its_help(lite):
    assert lite.functions == {
        name: [
            declaration.summary,
            [each.name for each in declaration.parameters],
            {
                each.name: {"doc": each.wizard_help, "ndim": 2, "err_to_str": True}
                for each in declaration.parameters
            },
        ]
        for name, declaration in DECLARATIONS.items()
    }


def test_every_case_that_needs_no_file(lite):
    assert wrong_cases(cases_without_files(), lite.call, None, str) == {}


def test_every_function_runs_its_own_example(lite):
    results = {name: calculate(each.example, lite.call, None) for name, each in DECLARATIONS.items()}
    assert [name for name, result in results.items() if str(result).startswith("#")] == []
    assert "500%" in results["ACTUARIAL_ERRORS"][1][0]


def test_errors_go_back_as_the_texts_that_lite_makes_error_values_of(lite):
    ages = [[60], [-1], [CellError("#N/A")], [CellError("#SPILL!")], [None]]
    result = lite.call("SURVIVAL_PROB", ages, 1, [["age", "qx"], [60, 0.25], [61, 0.5], [62, 1]])
    assert result == [[0.75], ["#NUM!"], ["#N/A"], ["#VALUE!"], [""]]


def test_a_name_at_the_end_needs_a_value_which_may_be_a_blank_cell(lite):
    life = 60, 0, [["age", "qx"], [60, 0.25], [61, 0.5], [62, 1]]
    assert lite.call("LIFE_ANNUITY", *life, "due; term=", [[1], [2]]) == [[1], [1.75]]
    assert lite.call("LIFE_ANNUITY", *life, "due; term=", [[None]]) == 2.125
    assert lite.call("LIFE_ANNUITY", *life, "due; term=") == "#VALUE!"
