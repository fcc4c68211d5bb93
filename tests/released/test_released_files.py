"""Workbooks saved by each release still give the values that it stored. Never rebuild these files.

format_1 is from a856c12: its five templates; an audit of retirement_planning's lump_sum; a frozen
limited_payment; and a workbook of table texts, curve texts and pasted MORTALITY_TABLE blocks.

format_2 is from 384ae2b: three templates, one for Lite and one standalone; an export with a frozen cell; and
a workbook with each kind of `exits`.
"""

from pathlib import Path

import openpyxl
import pytest

from tests.templates.reading import same
from xl_actuarial import annuity_due, recalculate

FOLDER = Path(__file__).parent
FILES = sorted(path.relative_to(FOLDER).as_posix() for path in FOLDER.glob("*/*.xlsx"))


def stored(path):
    book = openpyxl.load_workbook(path, data_only=True)
    cells = (cell for sheet in book for row in sheet.iter_rows() for cell in row)
    return {
        (cell.parent.title, cell.coordinate): cell.value for cell in cells if cell.value not in (None, "")
    }


@pytest.mark.parametrize("name", FILES)
def test_it_recalculates_to_its_stored_values(name, tmp_path):
    path, output = FOLDER / name, tmp_path / "out.xlsx"
    assert recalculate(path, output).errors == {}
    before, after = stored(path), stored(output)
    assert sum(isinstance(value, float) for value in before.values()) > 50
    assert [key for key in before.keys() | after.keys() if not same(before.get(key), after.get(key))] == []


def test_the_values_are_calculated_and_not_merely_kept():
    result = recalculate(FOLDER / "format_1/texts_and_blocks.xlsx", inputs={"Values!B1": 0.04})
    assert result["Values!B2"] > stored(FOLDER / "format_1/texts_and_blocks.xlsx")["Values", "B2"]


def test_an_exported_copy_is_still_live():
    result = recalculate(FOLDER / "format_2/exported.xlsx", inputs={"Values!B1": 0.04})
    assert result["Values!B2"] == pytest.approx(annuity_due(40, 0.04, "sult", frequency=12), rel=1e-9)


def test_none_is_missing():
    assert len(FILES) == 15
