"""Every workbook that we write passes `recalc --check`."""

import pytest

from tests.spreadsheet.books import Spill, make_book
from xl_actuarial.workbook.template_copies import TEMPLATES, template_path

ROWS = range(1, 9)
# Reserves at issue are left over from large amounts, and the last chances are tiny.
CELLS = {
    "A1": [30.25 + 4 * row for row in ROWS],
    "B1": [f'=GROSS_RESERVE(A{row},0,5%,"sult",1e7,10,"endowment",20,12,500)' for row in ROWS],
    "C1": [f'=ANNUITY_DUE(A{row},5%,"sult")*1e6' for row in ROWS],
    "D1": [f'=(C{row}-1e6*IMMEDIATE_ANNUITY(A{row},5%,"sult")-1e6)*2' for row in ROWS],
    "E1": [f'=SURVIVAL_PROB(A{row},65,"sult")' for row in ROWS],
    "F1:F8": Spill('=NET_RESERVE(A1:A8,0,5%,"sult")*1e9'),
    "G1": "=SUM(B1:B8,D1:D8,F1:F8)",
}


@pytest.fixture
def passes(run, tmp_path):
    def passes(*command):
        status, _, errors = run(*command, "-o", tmp_path / "out.xlsx")
        assert status == 0, errors
        status, _, errors = run("recalc", tmp_path / "out.xlsx", "--check")
        assert (status, errors) == (0, "")
        (tmp_path / "out.xlsx").unlink()

    return passes


@pytest.mark.parametrize(
    "command",
    [
        ("recalc", "--set", "S!A1=65"),
        ("freeze",),
        pytest.param(("export",), marks=pytest.mark.slow),
        *(("audit", f"S!{cell}") for cell in ("B2", "C3")),
    ],
    ids=" ".join,
)
def test_what_the_commands_write(passes, tmp_path, command):
    passes(command[0], make_book(tmp_path / "in.xlsx", CELLS), *command[1:])


@pytest.mark.slow
@pytest.mark.parametrize("name", TEMPLATES)
def test_the_templates(passes, name):
    passes("new", name)
    passes("new", name, "--standalone")
    passes("freeze", template_path(name))
