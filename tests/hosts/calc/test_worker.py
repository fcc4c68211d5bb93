import io
import math
import pickle
import subprocess
import sys

import openpyxl
import pytest

from xl_actuarial.functions import call
from xl_actuarial.hosts.calc.clicks import click
from xl_actuarial.hosts.calc.worker import answer

pytestmark = pytest.mark.windows


@pytest.mark.parametrize(
    ("function", "null_date", "message"),
    [("AGE_AT", (1900, 1, 1), "counts dates from 1900-01-01"), ("WITHDRAWN", (1899, 12, 30), "install")],
)
def test_a_call_that_cannot_be_understood_is_an_error_with_a_logged_reason(function, null_date, message):
    ((value,),), has_errors = answer(function, (20000.0, 40000.0), [()], "", null_date)
    assert math.isnan(value) and has_errors
    assert message in call("ACTUARIAL_ERRORS", [])[1][0]


def test_the_requests_of_an_extension_installed_by_the_first_release_are_answered(tmp_path):
    (tmp_path / "own.csv").write_text("age,qx\n60,0.25\n61,0.5\n62,1\n", encoding="utf-8")
    url, null_date = (tmp_path / "plan.ods").as_uri(), (1899, 12, 30)
    requests = [
        ("ANNUITY_DUE", (((60.0,), (61.0,)), 0.0, "own.csv", 0.0, None), [(3,)], url, null_date),
        ("ANNUITY_DUE", (-1.0, 0.0, "own.csv", None, None), [()], url, null_date),
        ("ACTUARIAL_ERRORS", (), [()], "", null_date),
    ]
    done = subprocess.run(
        [sys.executable, "-E", "-P", "-m", "xl_actuarial.hosts.calc.worker"],
        input=b"".join(pickle.dumps(request, 4) for request in requests),
        capture_output=True,
        check=True,
    )
    replies = io.BytesIO(done.stdout)
    values, (((error,),), has_errors), (log, _) = (pickle.load(replies) for _ in requests)
    assert values == (((1 + 0.75 + 0.375,), (1 + 0.5,)), False)
    assert math.isnan(error) and has_errors
    assert "age -1" in log[1][0]


@pytest.mark.parametrize(
    ("fault", "reason"),
    [
        ({"null_date": (1900, 1, 1)}, "counts dates from 1900-01-01"),
        ({"cursor": None}, "No cell is selected"),
        ({"copy": "never written.xlsx"}, "No copy of plan.ods could be saved"),
        ({"command": "withdrawn"}, "xl-actuarial install"),
    ],
)
def test_a_click_that_cannot_be_served_is_refused_with_the_reason(tmp_path, fault, reason):
    openpyxl.Workbook().save(tmp_path / "copy.xlsx")
    request = {
        "command": "audit",
        "choice": "",
        "title": "plan.ods",
        "url": "",
        "null_date": (1899, 12, 30),
        "copy": str(tmp_path / "copy.xlsx"),
        "cursor": ("Sheet", 0, 0, 0, 0),
    }
    message, *rest = click(**request | fault)
    assert reason in message and rest == [True, "", ""]


def test_an_extension_from_before_names_is_never_answered_by_a_guess_at_a_blank():
    """It does not look whether the 0 in the place of `deferral` is a blank cell."""

    def value(*named):
        arguments = 60.0, 0.25, ((60.0, 0.5), (61.0, 1.0)), *named, None, None
        return answer("ANNUITY_DUE", arguments, [()], "", (1899, 12, 30))[0][0][0]

    assert [value("term=", 1.0), value("growth=", 0.0)] == pytest.approx([1, 1 + 0.5 / 1.25])
    assert math.isnan(value("term=", 0.0))
    assert "xl-actuarial install" in call("ACTUARIAL_ERRORS", [])[1][0]
