"""Calculating a template, and reading its tables and charts as a user sees them."""

import math
import zipfile
from functools import cache, lru_cache
from xml.etree import ElementTree

import openpyxl
import pytest

from xl_actuarial.workbook import recalculate
from xl_actuarial.workbook.template_copies import template_path

CHART = "{http://schemas.openxmlformats.org/drawingml/2006/chart}"


@lru_cache(maxsize=4, typed=True)
def calculated(template, **inputs):
    result = recalculate(template_path(template), inputs=inputs)
    assert not result.errors, result.errors
    return result


def with_members(count, folder, standalone=False):
    """pension_valuation, with its table of members resized."""
    path = folder / "resized.xlsx"
    source = template_path("pension_valuation", standalone=standalone)
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(path, "w") as new:
        for part in old.namelist():
            new.writestr(part, old.read(part).replace(b'ref="B5:G205"', b'ref="B5:G%d"' % (5 + count)))
    return path


def assert_figures(result, **expected):
    for name, value in expected.items():
        assert result[name] == pytest.approx(value, rel=1e-9), f"{name} is {result[name]}, not {value}"
    assert result["all_checks"] == "OK"


def same(one, other):
    """Last digits differ between machines and between hosts."""
    numbers = isinstance(one, int | float) and isinstance(other, int | float)
    return math.isclose(one, other, rel_tol=1e-8, abs_tol=1e-6) if numbers else one == other


@cache
def formulas(template):
    return openpyxl.load_workbook(template_path(template))


def records(template, sheet):
    """The rows of the sheet's Excel table."""
    cells = formulas(template)[sheet]
    return [[cell.value for cell in row] for row in cells[cells.tables[sheet.lower()].ref][1:]]


def table(result, template, sheet, key_heading):
    """{key: {heading: value}} for the rows that are not empty."""
    rows = list(formulas(template)[sheet].iter_rows(min_col=2, values_only=True))
    top = next(number for number, row in enumerate(rows) if row[0] == key_heading)
    found = {}
    for number in range(top + 1, len(rows)):
        if rows[number][1] is None:
            break
        values = result[f"'{sheet}'!B{number + 1}:Q{number + 1}"][0]
        if values[0] != "":
            found[values[0]] = dict(zip(rows[top], values, strict=False))
    return found


def charts(path):
    with zipfile.ZipFile(path) as archive:
        names = sorted(name for name in archive.namelist() if name.startswith("xl/charts/chart"))
        return [ElementTree.fromstring(archive.read(name)) for name in names]


def plotted(chart):
    """The stored y values of each series."""
    holders = [*chart.iter(f"{CHART}yVal"), *chart.iter(f"{CHART}val")]
    return [[float(point.text) for point in holder.iter(f"{CHART}v")] for holder in holders]
