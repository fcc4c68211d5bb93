"""The committed workbooks: current against their builders, and made as every template should be."""

import re
import zipfile

import openpyxl
import pytest
from openpyxl.worksheet.formula import ArrayFormula

from templates.build import build
from templates.parts.forms import ADDIN
from tests.templates.reading import CHART, calculated, charts, formulas, plotted, same
from xl_actuarial.functions import DECLARATIONS
from xl_actuarial.mortality import load_table
from xl_actuarial.spreadsheet.xlsx.package import Package
from xl_actuarial.workbook.template_copies import TEMPLATES, template_path

CHART_COUNTS = dict(zip(TEMPLATES, (6, 3, 11, 2, 3, 3, 3, 3), strict=True))
each_template = pytest.mark.parametrize("template", TEMPLATES)


def formula_text(cell):
    return cell.value.text if isinstance(cell.value, ArrayFormula) else cell.value


def contents(path):
    """What a workbook holds, apart from how one version of a library happens to spell it."""
    book, stored = openpyxl.load_workbook(path), openpyxl.load_workbook(path, data_only=True)
    found = {f"name {name}": defined.value for name, defined in book.defined_names.items()}
    for sheet in book:
        found[sheet.title] = repr(
            [
                sorted(map(str, sheet.merged_cells.ranges)),
                {column: round(size.width) for column, size in sheet.column_dimensions.items()},
                {row: size.height for row, size in sheet.row_dimensions.items()},
                [
                    (str(v.sqref), v.formula1, v.formula2, v.error, v.errorStyle)
                    for v in sheet.data_validations.dataValidation
                ],
                [
                    (str(area.sqref), [rule.formula for rule in area.rules])
                    for area in sheet.conditional_formatting
                ],
                (sheet.page_setup.fitToHeight, sheet.print_area, sheet.freeze_panes),
                [each.id for each in sheet.row_breaks.brk],
            ]
        )
        for cell in (cell for row in sheet.iter_rows() for cell in row if cell.value is not None):
            where = f"{sheet.title}!{cell.coordinate}"
            value = stored[sheet.title][cell.coordinate].value
            found[where] = value if isinstance(value, int | float) else str(value)
            look = (
                cell.number_format,
                cell.font.sz,
                cell.font.b,
                cell.fill.fgColor.rgb,
                cell.alignment.horizontal,
            )
            found[f"{where} formula and look"] = repr((cell.data_type == "f" and formula_text(cell), look))
    for number, chart in enumerate(charts(path)):
        tags = "t", "f", "srgbClr", "min", "max", "logBase", "grouping", "numFmt"
        parts = [(part.text, part.attrib) for part in chart.iter() if part.tag.rpartition("}")[2] in tags]
        found[f"chart {number}"] = repr(parts)
        for index, value in enumerate(value for series in plotted(chart) for value in series):
            found[f"chart {number} point {index}"] = value
    return found


@each_template
def test_the_committed_workbook_is_what_its_builder_makes(template, tmp_path):
    (tmp_path / "fresh.xlsx").write_bytes(build(template, ADDIN))
    fresh, committed = contents(tmp_path / "fresh.xlsx"), contents(template_path(template))
    stale = [key for key in fresh.keys() | committed.keys() if not same(committed.get(key), fresh.get(key))]
    assert not stale, f"rebuild with `python -m templates {template}`"


@each_template
def test_it_reads_well_without_the_add_in(template):
    assert not calculated(template).stale
    with zipfile.ZipFile(template_path(template)) as archive:
        assert b"fullCalcOnLoad" not in archive.read("xl/workbook.xml")


def every_formula(book):
    cells = (cell for sheet in book for row in sheet.iter_rows() for cell in row if cell.data_type == "f")
    return [*map(formula_text, cells), *(defined.value for defined in book.defined_names.values())]


def is_dirty_on_opening(formula):
    """Excel's volatile functions, a range with a computed end, and SUMIF, which may resize its range."""
    volatile = "NOW|TODAY|RAND|RANDBETWEEN|RANDARRAY|OFFSET|INDIRECT|CELL|INFO|SUMIF|AVERAGEIF"
    ours = "|".join(name for name, declaration in DECLARATIONS.items() if declaration.volatile)
    pattern = rf"\b({volatile}|{ours})\(|\):|:[\w.]*\("
    return bool(re.search(pattern, re.sub(r'"[^"]*"', "", formula)))


@pytest.mark.parametrize(
    "formula", ["A1:INDEX(A:A,3)", "INDEX(A:A,1):A3", "1+OFFSET(A1,1,1)", "ACTUARIAL_ERRORS()"]
)
def test_the_rule_knows_what_excel_recalculates_on_opening(formula):
    assert is_dirty_on_opening(formula)


@each_template
def test_excel_has_nothing_to_recalculate_on_opening(template):
    assert list(filter(is_dirty_on_opening, every_formula(formulas(template)))) == []
    package = Package(template, template_path(template).read_bytes())
    assert not [part for part, xml in package.parts.items() if re.search(rb'<f [^>]*\ba?ca="1"', xml)]


@each_template
def test_vba_can_enter_every_array_formula_that_calls_us(template):
    cells = (cell for sheet in formulas(template) for row in sheet.iter_rows() for cell in row)
    arrays = [cell.value.text for cell in cells if isinstance(cell.value, ArrayFormula)]
    ours = [text for text in arrays if set(re.findall(r"(\w+)\(", text)) & set(DECLARATIONS)]
    assert bool(ours) == template.endswith("_valuation")
    assert [text for text in ours if len(text) > 255] == []


@each_template
def test_charts_have_stored_points_and_titled_axes(template):
    found = charts(template_path(template))
    assert len(found) == CHART_COUNTS[template]
    for chart in found:
        assert plotted(chart)
        assert all(max(series) > 0 for series in plotted(chart))
        for axis in (*chart.iter(f"{CHART}valAx"), *chart.iter(f"{CHART}catAx")):
            hidden = axis.find(f"{CHART}delete[@val='1']") is not None
            assert hidden or axis.find(f"{CHART}title") is not None


@each_template
def test_formulas_and_names_suit_every_host(template):
    book = formulas(template)
    assert {"interest", "mortality"} <= set(book.defined_names)
    # A name would hide the function. One is older than its function, and is kept for scripts alone.
    hiding = {name for name in book.defined_names if name.upper() in DECLARATIONS}
    assert hiding == ({"retirement_factor"} if template == "retirement_planning" else set())
    assert not [text for text in every_formula(book) for name in hiding if name in text.lower()]
    for sheet in book:
        assert sheet.sheet_properties.pageSetUpPr.fitToPage
        assert sheet.page_setup.fitToWidth in (None, 1)
        for text in (
            formula_text(cell) for row in sheet.iter_rows() for cell in row if cell.data_type == "f"
        ):
            # SEQUENCE is reached only by added rows, which need a host that has it.
            assert not re.search(r"IFERROR|ANCHORARRAY|_xlfn(?!\.SEQUENCE)", text)
            assert all(len(literal) <= 255 for literal in text.split('"')[1::2])  # Excel's limit


@each_template
def test_arguments_are_named_and_not_counted(template):
    bare = (re.sub(r'"[^"]*"', "x", text) for text in every_formula(formulas(template)))
    assert [text for text in bare if re.search(r",\s*[,)]", text)] == []


@each_template
def test_only_cells_call_us(template):
    """Bind formulas does not reach a call inside a defined name."""
    names = formulas(template).defined_names.values()
    assert [each.name for each in names if set(re.findall(r"(\w+)\(", each.value)) & set(DECLARATIONS)] == []


@each_template
def test_every_table_in_the_drop_down_loads(template):
    book = formulas(template)
    ((sheet, cell),) = book.defined_names["mortality"].destinations
    (validation,) = (v for v in book[sheet].data_validations.dataValidation if cell.replace("$", "") in v)
    *named, own = validation.formula1.strip('"').split(",")
    assert own == "own table"
    assert validation.errorStyle == "information"  # any other table may be typed
    assert all(load_table(name).first_age <= 20 for name in named)


@each_template
def test_no_cell_discards_what_is_typed_without_a_word(template):
    rules = [rule for sheet in formulas(template) for rule in sheet.data_validations.dataValidation]
    assert rules
    assert [str(rule.sqref) for rule in rules if not rule.showErrorMessage] == []
