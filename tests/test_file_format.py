"""Every kind of workbook that we write, against the Open XML SDK, which checks all but the formulas."""

import json
import shutil
import subprocess

import pytest

from tests.shared import require
from tests.spreadsheet.books import SHEET, Cse, Spill, make_book, rewrite
from xl_actuarial.workbook.template_copies import TEMPLATES, template_path

pytestmark = pytest.mark.slow

CELLS = {
    "A1": [60, 70, "<a & b>", True],
    "B1": [
        '=LIFE_ANNUITY(A1,5%,"sult","due","monthly")',
        '=DECREMENT_INSURANCE(A1,5%,"am92",{"year","lapse (end)";1,0.1;2,0.05},"death",10)',
        '=GROSS_RESERVE(A1,5,4%,"ssm",1000,10,"endowment",20)',
        '=ANNUITY_STDEV(A1,5%,"sult")',
        "=factor",
        "=YIELD_CURVE({1,5},{0.02,0.03})",
        '=ANNUITY_DUE(A1,5,"sult")',
    ],
    "C1:C2": Cse('=ANNUITY_DUE(A1:A2,5%,"sult")'),
    "E1": Spill('=ANNUITY_CASHFLOWS(A1,5%,"sult",4)'),
    "N1": Spill('=MORTALITY_TABLE("sult","multiply=0.9")'),
}


@pytest.fixture(scope="module")
def faults():
    validator = shutil.which("ooxml-validator")
    require(validator, "the validator that .ci/install-validator installs")

    def faults(path):
        done = subprocess.run([validator, path], capture_output=True, encoding="utf-8", check=False)
        assert done.stdout, done.stderr
        return [f"{each.get('path')}: {each['description']}" for each in json.loads(done.stdout)["errors"]]

    return faults


@pytest.fixture
def written(run, tmp_path):
    def written(*arguments, name="out.xlsx"):
        status, _, errors = run(*arguments, "-o", tmp_path / name)
        assert status in (0, 1), errors  # 1 is for a cell that holds an error
        return tmp_path / name

    return written


@pytest.fixture
def model(tmp_path):
    def extend(_, sheet):
        columns = [{"header": "age"}, {"header": "value", "formula": '=ANNUITY_DUE([@age],5%,"sult")'}]
        sheet.add_table("A10:B12", {"data": [[50], [55]], "columns": columns, "name": "Members"})
        sheet.data_validation("A1", {"validate": "list", "source": [60, 65]})

    return make_book(tmp_path / "in.xlsx", CELLS, {"factor": '=ANNUITY_DUE(S!$A$1,5%,"ilt")'}, extend)


@pytest.mark.parametrize("options", [(), ("--standalone",)], ids=["add-in", "standalone"])
@pytest.mark.parametrize("name", TEMPLATES)
def test_templates(faults, written, name, options):
    assert faults(written("new", name, *options)) == []


def test_a_template_for_lite(faults, written):
    assert faults(written("new", "pension_valuation", "--for", "lite")) == []


@pytest.mark.parametrize(
    "command",
    [
        ("recalc", "--set", "S!A1=65"),
        ("freeze",),
        ("export", "--freeze-rest", "--all"),
        ("audit", "S!B1"),
        ("audit", "S!B3"),
    ],
    ids=" ".join,
)
def test_what_the_commands_write(faults, written, model, command):
    assert faults(written(command[0], model, *command[1:])) == []


@pytest.mark.parametrize("command", ["recalc", "freeze"])
def test_a_template_with_charts_after_a_command(faults, written, command):
    assert faults(written(command, template_path("retirement_planning"))) == []


def test_the_addin_has_only_the_fault_of_the_file_that_xlwings_ships(faults, written):
    (fault,) = faults(written("addin", name="xl_actuarial.xlam"))
    assert "defaultImageDpi" in fault


def test_a_fault_is_found(faults, model):
    assert faults(model) == []
    rewrite(model, {SHEET: lambda xml: xml.replace('<c r="A1"', '<c r="A1" t="number"')})
    assert len(faults(model)) == 1
