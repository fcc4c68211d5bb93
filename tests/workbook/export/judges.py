"""Three engines behind one interface: two outside ones, and ours. Errors are given as their codes."""

import re

import pytest

from xl_actuarial.common.errors import CellError
from xl_actuarial.spreadsheet.calculation import Calculation
from xl_actuarial.spreadsheet.xlsx.opening import read_book


class Judge:
    """A cell is a sheet's place among the sheets (from 0), a row and a column (from 1)."""

    def __init__(self, content):
        self.book = read_book(content, "copy.xlsx")

    def cell(self, name):
        area = Calculation(self.book, {}).locate(name)
        return self.book.sheets.index(area.grid.sheet), area.top, area.left

    def __getitem__(self, name):
        return self.get(*self.cell(name))

    def __setitem__(self, name, value):
        self.set(*self.cell(name), value)


class Recalc(Judge):
    def __init__(self, content, folder):
        super().__init__(content)
        self.inputs = {}

    def set(self, sheet, row, column, value):
        self.inputs[self.book.sheets[sheet], row, column] = value

    def calculate(self):
        self.calculation = Calculation(self.book, self.inputs)
        self.calculation.run()

    def get(self, sheet, row, column):
        value = self.calculation.value(self.book.sheets[sheet], row, column)
        return value.code if isinstance(value, CellError) else value


class IronCalc(Judge):
    def __init__(self, content, folder):
        super().__init__(content)
        path = folder / "for_ironcalc.xlsx"
        path.write_bytes(content)
        self.model = pytest.importorskip("ironcalc").load_from_xlsx(str(path), "en", "UTC", "en")

    def set(self, sheet, row, column, value):
        if value is None:
            self.model.clear_cell_contents(sheet, row, column)
        else:
            kind = {bool: "bool", str: "text"}.get(type(value), "number")
            getattr(self.model, f"update_cell_with_{kind}")(sheet, row, column, value)

    def calculate(self):
        self.model.evaluate()

    def get(self, sheet, row, column):
        return self.model.get_cell_value(sheet, row, column)


class Formulon(Judge):
    """It knows an optional parameter only as Excel shows it, in square brackets."""

    def __init__(self, content, folder):
        super().__init__(content)
        self.library = pytest.importorskip("formulon")
        self.book.package.edit(self.book.part, lambda xml: re.sub(r"_xlop\.(\w+)", r"[\1]", xml))
        self.workbook = self.library.Workbook.load(self.book.package.to_bytes())

    def set(self, sheet, row, column, value):
        if value is None:
            self.workbook.set_blank(sheet, row - 1, column - 1)
        else:
            kind = {bool: "bool", str: "text"}.get(type(value), "number")
            getattr(self.workbook, f"set_{kind}")(sheet, row - 1, column - 1, value)

    def calculate(self):
        self.workbook.recalc()

    def get(self, sheet, row, column):
        value = self.workbook.get_value(sheet, row - 1, column - 1)
        is_error = value.kind.name == "ERROR"
        return self.library.error_display_name(value.error_code) if is_error else value.to_python()


JUDGES = [Recalc, *(pytest.param(each, marks=pytest.mark.slow) for each in (IronCalc, Formulon))]


def agrees(found, expected):
    if isinstance(expected, CellError):
        return found == expected.code
    if isinstance(expected, float):
        return type(found) in (int, float) and found == pytest.approx(expected, rel=1e-9, abs=1e-9)
    return found == expected or (found in (None, "") and expected in (None, ""))
