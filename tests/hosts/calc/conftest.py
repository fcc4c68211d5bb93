import itertools

import pytest
import xlsxwriter

from tests.libreoffice import Calc, private_office
from xl_actuarial.hosts.calc.installing.setup import install


@pytest.fixture(scope="session")
def calc(tmp_path_factory):
    office = private_office(tmp_path_factory.mktemp("office"))
    install(office)
    with Calc(office=office) as running:
        yield running


@pytest.fixture
def workbook(tmp_path):
    """Writes {"A1": value or formula, "B1:B3": dynamic-array formula} as the sheet `S` of a new file."""
    numbers = itertools.count()

    def write(cells, names=None, folder=tmp_path, **options):
        path = folder / f"book {next(numbers)}.xlsx"
        with xlsxwriter.Workbook(path, options) as book:
            sheet = book.add_worksheet("S")
            for address, content in cells.items():
                (sheet.write_dynamic_array_formula if ":" in address else sheet.write)(address, content)
            for name, target in (names or {}).items():
                book.define_name(name, target)
        return path

    return write


@pytest.fixture(autouse=True)
def uninstalling_leaves_this_environment_alone(monkeypatch):
    """Its path file may serve another test, or a real installation."""
    monkeypatch.setattr("xl_actuarial.hosts.calc.installing.setup.remove_uno_path", lambda: None)
