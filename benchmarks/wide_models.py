"""Two made-up models in shapes that real ones have: filled across as well as down, with ranges along rows."""

import re
from itertools import count
from pathlib import Path

import xlsxwriter
from xlsxwriter.utility import xl_col_to_name as letters

from xl_actuarial import recalculate
from xl_actuarial.spreadsheet.xlsx.package import Package

AGES, BASES = 111, 10
POLICIES, YEARS = 400, 90


def write_triangles(path: Path) -> None:
    """For each basis, a triangle of yearly chances and one of their running products, not shared."""
    with xlsxwriter.Workbook(path) as book:
        for basis in range(BASES):
            sheet = book.add_worksheet(f"Basis{basis}")
            sheet.write_row(
                0, 0, [0.002 * basis, *(min(0.0002 + 0.00003 * 1.095**x, 1) for x in range(AGES))]
            )
            sheet.write_row(1, 1, range(AGES))
            for age in range(AGES):
                row, first = age + 3, letters(age + 1)
                sheet.write(row - 1, 0, age)
                for column in range(age + 1, AGES + 1):
                    own = letters(column)
                    sheet.write(row - 1, column, f"=1-{own}$1*(1-$A$1)^({own}$2-$A{row})")
                    sheet.write(row + AGES, column, f"=PRODUCT(${first}{row}:{own}{row})")
                below = row + AGES + 1
                sheet.write(below - 1, 0, f"=SUM({first}{below}:{letters(AGES)}{below})")
    _save_as_excel_would(path)


def write_rows_summed(path: Path) -> None:
    """A row for each policy on four sheets of formulas, and a sheet of their SUMs and NPVs."""
    flows = {
        "Lives": "{before}{row}*(1-MIN(1,0.0002+0.00003*1.095^($A{row}+{own}$1)))",
        "Premiums": "IF({own}$1<=30,Lives!{before}{row}*$A{row}*12,0)",
        "Claims": "(Lives!{before}{row}-Lives!{own}{row})*$A{row}*1000",
        "Profit": "Premiums!{own}{row}*0.95-Claims!{own}{row}-50*Lives!{own}{row}*1.02^{own}$1",
    }
    with xlsxwriter.Workbook(path) as book:
        summary = book.add_worksheet("Summary")
        summary.write_row(0, 0, [0.03, 0.05])
        for index, (name, formula) in enumerate(flows.items()):
            sheet = book.add_worksheet(name)
            sheet.write_row(0, 1, range(YEARS + 1))
            for row in range(2, POLICIES + 2):
                sheet.write_row(row - 1, 0, [20 + row / 20, 1])
                for column in range(2, YEARS + 2):
                    text = formula.format(before=letters(column - 1), own=letters(column), row=row)
                    sheet.write_formula(row - 1, column, text)
                cells = f"{name}!C{row}:{letters(YEARS + 1)}{row}"
                totals = f"=SUM({cells})", f"=NPV($A$1,{cells})", f"=NPV($B$1,{cells})"
                summary.write_row(row - 1, 3 * index, totals)
    _save_as_excel_would(path)


def _save_as_excel_would(path: Path) -> None:
    """With stored values, and a row's formulas shared where they name no range and no other sheet."""
    indices = count()

    def shared(row: re.Match[str]) -> str:
        cells = re.findall(r'<c r="(\w+)"[^>]*><f>([^<]*)</f>', row[0])
        if len(cells) < 2 or re.search("[:!]", cells[0][1]):
            return row[0]
        index = next(indices)
        first = f'<f t="shared" ref="{cells[0][0]}:{cells[-1][0]}" si="{index}">'
        return re.sub("<f>[^<]*</f>", f'<f t="shared" si="{index}"/>', row[0].replace("<f>", first, 1))

    recalculate(path, path)
    package = Package(path.name, path.read_bytes())
    for part in [part for part in package.parts if part.startswith("xl/worksheets/sheet")]:
        package.edit(part, lambda xml: re.sub("<row .*?</row>", shared, xml))
    path.write_bytes(package.to_bytes())
