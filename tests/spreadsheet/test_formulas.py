"""The formulas of formulas.txt, against LibreOffice and against values worked out from Excel's rules."""

import re
from datetime import date
from pathlib import Path

import pytest
import xlsxwriter

from tests.libreoffice import Calc
from xl_actuarial.common.errors import CellError
from xl_actuarial.spreadsheet.compiler.lazy_functions import LAZY_FUNCTIONS
from xl_actuarial.spreadsheet.excel_functions import FUNCTIONS
from xl_actuarial.workbook import recalculate
from xl_actuarial.workbook.recalculating import evaluate

LINES = Path(__file__).with_name("formulas.txt").read_text(encoding="utf-8").splitlines()
CASES = [line.partition(" ==> ")[::2] for line in LINES if line and not line.startswith("#")]
FIRST_ROW = 20
FORMULA_COLUMN = "L"

RATES = [0.01, 0.011, 0.0125, 0.014, 0.016, 0.018, 0.021, 0.024]
MEMBERS = [
    ["M", 1000, date(1964, 2, 29), "60-64"],
    ["F", 2500, date(1963, 7, 15), "60-64"],
    ["M", 3000, date(1962, 12, 31), "60-64"],
    ["F", 3000, date(1961, 1, 1), "65-69"],
    ["M", 800, date(1960, 5, 31), "65-69"],
    ["F", 4200, date(1959, 8, 30), "70+"],
    ["M", 150, date(1958, 3, 1), "70+"],
    ["F", 90, date(1957, 11, 11), "80+"],
]
RANGES = {"ages": "A2:A9", "qx": "B2:B9", "lx": "C2:C9", "life": "A2:C9", "sex": "E2:E9", "pension": "F2:F9"}
RANGES |= {"born": "G2:G9", "band": "H2:H9", "mixed": "J2:J8", "faulty": "K2:K9", "blank": "D1"}
NAMES = {name: "=S!" + re.sub(r"([A-Z])", r"$\1$", cells) for name, cells in RANGES.items()}
NAMES |= {"rate": "='Other sheet'!$A$1", "term": "='Other sheet'!$A$2", "discount": "=1/(1+rate)"}
NAMES["growing"] = "=OFFSET(S!$A$2,0,0,COUNT(S!$A:$A))"
NAMES["certain"] = "=_xlfn.LAMBDA(_xlpm.n,IF(_xlpm.n=0,0,discount*(1+certain(_xlpm.n-1))))"


def build(path, date1904):
    options = {"use_future_functions": True, "date_1904": date1904}
    with xlsxwriter.Workbook(path, options) as book:
        sheet = book.add_worksheet("S")
        sheet.write_row("A1", ["age", "qx", "lx"])
        sheet.write_column("A2", range(60, 68))
        sheet.write_column("B2", RATES)
        sheet.write_column("C2", [100_000, *(f"=C{row}*(1-B{row})" for row in range(2, 9))])
        columns = [{"header": name} for name in ("sex", "pension", "born", "band")]
        sheet.add_table("E1:H9", {"name": "members", "columns": columns, "data": MEMBERS})
        sheet.write_column("J2", [5, "5", True, None, '=""', "a*", 7])
        sheet.write_column("K2", ["=1/0", 2, "=NA()", 4, 5, 6, 7, 8])
        book.add_worksheet("Other sheet").write_column("A1", [0.05, 5])
        for number, name in enumerate(("Jan", "Feb", "Mar"), 1):
            book.add_worksheet(name).write_column("A1", [number, 10 * number])
        for name, text in NAMES.items():
            book.define_name(name, text)
        for row, (formula, _) in enumerate(CASES, FIRST_ROW):
            place = f"{FORMULA_COLUMN}{row}"
            if formula.startswith("{"):
                sheet.write_array_formula(place, "{=" + formula[1:])
            else:
                sheet.write_formula(place, "=" + formula)
    return path


@pytest.fixture(scope="module", params=[1900, 1904])
def path(request, tmp_path_factory):
    return build(tmp_path_factory.mktemp("formulas") / "formulas.xlsx", request.param == 1904)


@pytest.fixture(scope="module")
def calc():
    with Calc() as running:
        yield running


def check(path, expected_of):
    ours, found = recalculate(path), []
    for row, (formula, stated) in enumerate(CASES, FIRST_ROW):
        place = f"S!{FORMULA_COLUMN}{row}"
        expected = expected_of(place, stated)
        if expected is not None and not agree(ours[place], expected):
            found.append(f"{formula}: {ours[place]!r}, not {expected!r}")
    assert not found, "\n".join(found)


def agree(value, expected):
    if isinstance(expected, float):
        return isinstance(value, float | bool) and value == pytest.approx(expected, rel=1e-9, abs=1e-18)
    if isinstance(expected, CellError) and expected.code.startswith("Err:"):  # a code of LibreOffice's own
        return isinstance(value, CellError)
    return value == expected


@pytest.mark.slow
def test_formulas_equal_libreoffice(path, calc):
    theirs = calc.recalculate(path)
    assert sum(not stated for _, stated in CASES) > 200
    check(path, lambda place, stated: None if stated else theirs[place])


def test_formulas_follow_excels_own_rules(path):
    check(path, lambda _, stated: evaluate(stated) if stated else None)


def test_every_supported_function_is_compared():
    used = set(re.findall(r"([A-Z][A-Z0-9.]*)\(", " ".join(formula for formula, _ in CASES)))
    needs_a_file_feature = {"ANCHORARRAY", "TABLE"}
    assert FUNCTIONS.keys() | LAZY_FUNCTIONS.keys() == used | needs_a_file_feature
