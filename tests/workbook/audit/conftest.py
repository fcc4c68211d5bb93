import pytest

from tests.spreadsheet.books import make_book
from xl_actuarial.workbook import recalculate


@pytest.fixture
def audit(run, tmp_path, cells_and_names):
    """Runs the command on a workbook of the module's `cells_and_names`, with a formula in A1."""
    cells, names = cells_and_names

    def audit(formula, cell="S!A1", **more):
        source = make_book(tmp_path / "book.xlsx", {**cells, "A1": formula, **more}, names)
        return run("audit", source, cell, "-o", tmp_path / "audit.xlsx")

    return audit


@pytest.fixture(params=["ours", pytest.param("calc", marks=pytest.mark.slow)])
def recalculated(request):
    """A path's workbook with some cells changed, by our own engine or by LibreOffice."""
    if request.param == "calc":
        return request.getfixturevalue("calc").recalculate
    return lambda path, inputs=None: recalculate(path, inputs=inputs)
