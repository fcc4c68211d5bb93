"""The built wheel works away from the checkout, with its tables and templates."""

import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from hatchling.builders.wheel import WheelBuilder

from xl_actuarial.workbook.template_copies import TEMPLATES


def test_the_main_job_runs_from_the_wheel(tmp_path):
    (wheel,) = WheelBuilder(str(Path(__file__).parents[1])).build(
        directory=str(tmp_path), versions=["standard"]
    )
    assert wheel.endswith("-py3-none-any.whl")
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(tmp_path / "site")
        shipped = [name for name in archive.namelist() if "templates/" in name or "workbooks/" in name]
    folders = ("xl_actuarial/data/workbooks", "xl_actuarial/data/workbooks/standalone")
    assert sorted(shipped) == sorted(f"{folder}/{name}.xlsx" for folder in folders for name in TEMPLATES)

    def python(*arguments):
        environment = {**os.environ, "PYTHONPATH": str(tmp_path / "site")}
        command = [sys.executable, *arguments]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, encoding="utf-8")

    def last_number(*arguments):
        return float(python("-m", "xl_actuarial", *arguments).split()[-1])

    assert str(tmp_path) in python("-c", "import xl_actuarial; print(xl_actuarial.__file__)")
    assert last_number("eval", '=DEFERRED_ANNUITY(40,25,5%,"example")') == pytest.approx(1.16965001047)
    python("-m", "xl_actuarial", "new", "retirement_planning", "-o", "plan.xlsx")
    lump_sum = last_number("recalc", "plan.xlsx", "--set", "retirement_age=60", "--get", "lump_sum")
    assert lump_sum == pytest.approx(50_000 * 2.19709563103)
    assert python("-m", "xl_actuarial", "new", "profit_test", "--standalone") == "Wrote profit_test.xlsx\n"
