"""Every published or directly summed case, through a recalculated workbook that our code did not build."""

import openpyxl
import pytest

from tests.shared import GROUPS, cases
from xl_actuarial import recalculate
from xl_actuarial.common.errors import CellError

pytestmark = [pytest.mark.windows, pytest.mark.published]


@pytest.mark.parametrize("group", GROUPS)
def test_cases(group, tmp_path):
    rows, book = cases(group), openpyxl.Workbook()
    for case in rows:
        book.active.append([case["formula"]])
    book.save(tmp_path / "cases.xlsx")
    result = recalculate(tmp_path / "cases.xlsx")
    found = {case["formula"]: result[f"Sheet!A{row}"] for row, case in enumerate(rows, 1)}
    assert rows
    assert found == {
        case["formula"]: pytest.approx(float(case["expected"]), abs=float(case["tolerance"]))
        if case["tolerance"]
        else CellError(case["expected"])
        for case in rows
    }
