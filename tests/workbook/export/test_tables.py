"""Tables in an exported workbook: edited blocks, texts, drop-downs and MORTALITY_TABLE's options."""

import pytest

from tests.spreadsheet.books import Spill, make_book, rewrite
from tests.workbook.export.judges import JUDGES, Recalc, agrees
from xl_actuarial import functions
from xl_actuarial.common.errors import CellError
from xl_actuarial.spreadsheet.xlsx.opening import open_book
from xl_actuarial.workbook.copies import export

HEIGHT, WIDTH = 80, 4
HEADER = [["Age", "Male qx"]]
OPEN = [[float(age), 0.004 * 1.1 ** (age - 55)] for age in range(55, 100)]
CLOSED = [*OPEN, [100.0, 1.0]]
SELECT = functions.call("MORTALITY_TABLE", ["ssm; shift=-2"])
SELECT = [SELECT[0], *SELECT[35:]]
IN_PERCENT = [[age, 100 * rate] for age, rate in functions.call("MORTALITY_TABLE", ["sult"])[21:50]]
SELECT_IN_PERCENT = [SELECT[0], *([age, *(100 * rate for rate in rates)] for age, *rates in SELECT[1:15])]


def with_cell(rows, row, column, value):
    return [
        [value if (r, c) == (row, column) else cell for c, cell in enumerate(each)]
        for r, each in enumerate(rows)
    ]


# Each of these gives the add-in's value, or its error.
LIKE_THE_ADDIN = {
    "edited": HEADER + with_cell(CLOSED, 12, 1, 0.5),
    "lengthened": [*HEADER, *OPEN, *([float(age), 0.4] for age in range(100, 125))],
    "shortened": HEADER + OPEN[:20],
    "shortened and closed": [*HEADER, *OPEN[:20], [75.0, 1.0]],
    "rates cleared, ages left": HEADER + OPEN[:20] + [[age, None] for age, _ in OPEN[20:]],
    "padded with zeros": HEADER + OPEN[:20] + [[age, 0.0] for age, _ in OPEN[20:]],
    "hardly outlived": [*HEADER, *OPEN[:20], [75.0, 0.97]],
    "rates after a 1": HEADER + with_cell(CLOSED, 4, 1, 1.0),
    "a gap": HEADER + with_cell(CLOSED, 25, 1, None),
    "starting later": HEADER + CLOSED[10:],
    "first rates blank": HEADER + [[age, None] for age, _ in CLOSED[:3]] + CLOSED[3:],
    "no header": CLOSED,
    "told to close": [["age; close=yes", "qx"], *OPEN[:20]],
    "per mille, and so headed": [["age", "qx per 1000"], *([age, 1000 * rate] for age, rate in CLOSED)],
    "per mille, unsaid": HEADER + [[age, 1000 * rate] for age, rate in CLOSED],
    "in percent, unsaid, and none above 1": HEADER + IN_PERCENT,
    "the same, to be taken as they are": [["age; per=1", "qx"], *IN_PERCENT],
    "a first rate of 1": HEADER + with_cell(CLOSED, 0, 1, 1.0),
    "an exercise's heavy rates": HEADER + [[60.0 + year, 0.1 + 0.05 * year] for year in range(8)],
    "one rate above 1": HEADER + with_cell(OPEN, 9, 1, 1.5),
    "an age left out": HEADER + CLOSED[:9] + CLOSED[10:],
    "a word among the rates": HEADER + with_cell(CLOSED, 9, 1, "soon"),
    "chances of survival": [[age, 1 - rate] for age, rate in OPEN],
}
# The add-in reads these, and the library must not take them for what they are not.
REFUSED = {
    "survivors": [["Age", "lx"], *([age, 0.97 ** (age - 54)] for age, _ in OPEN)],
    "px": [["Age", "px"], *([age, 1 - rate] for age, rate in CLOSED)],
    "percent": [["Age", "qx %"], *([age, 100 * rate] for age, rate in OPEN[:9])],
    "plain rates under a heading per mille": [["age", "qx per 1000"], *CLOSED],
    "headed as select": [["Age", "q[x]"], *CLOSED],
    "survivors out of 1": [[age, min(1.0, 0.97 ** (age - 59))] for age, _ in OPEN],
    "falling ages": HEADER + CLOSED[::-1],
    "a rate as text": HEADER + with_cell(CLOSED, 9, 1, "0.01"),
}
WIDE = {
    "select": (SELECT, True),
    "select, and edited": (with_cell(SELECT, 5, 2, 0.2), True),
    "select, with ultimate rates below a 1": (with_cell(SELECT, 3, 3, 1.0), False),
    "select, in percent": (SELECT_IN_PERCENT, False),
    "its ultimate rates two ages on": (with_cell(SELECT, 0, 3, "qx+2"), False),
    "calendar years": ([["Age", 2024.0, 2025.0, 2026.0], *([age, q, q, q] for age, q in CLOSED)], False),
}


@pytest.fixture(scope="module")
def own(tmp_path_factory):
    cells = {"F1": ["Age", *(age for age, _ in CLOSED)], "G1": ["Male qx", *(rate for _, rate in CLOSED)]}
    for column, table in (("A", f"F1:G{HEIGHT}"), ("B", f"F1:I{HEIGHT}")):
        cells[f"{column}1"] = f"=ANNUITY_DUE(60.5,4%,{table})"
        cells[f"{column}2"] = f"=TERM_ANNUITY(60,5,4%,{table})"
    return export(open_book(make_book(tmp_path_factory.mktemp("own") / "own.xlsx", cells))).content


def pasted(judge, rows, width):
    """Gives the copy's two values, and the add-in's."""
    block = [[*row, *[None] * width][:width] for row in [*rows, *[[]] * HEIGHT][:HEIGHT]]
    for row, cells in enumerate(block, 1):
        for column, cell in enumerate(cells, 6):
            judge.set(0, row, column, None if cell == "" else cell)
    judge.calculate()
    expected = [
        functions.call("ANNUITY_DUE", [60.5, 0.04, block]),
        functions.call("TERM_ANNUITY", [60, 5, 0.04, block]),
    ]
    return [judge.get(0, row, 1 + (width == WIDTH)) for row in (1, 2)], expected


@pytest.mark.parametrize("kind", JUDGES)
def test_a_block_that_is_changed_gives_the_addins_value_or_an_error(kind, own, tmp_path):
    judge = kind(own, tmp_path)
    for name, rows in LIKE_THE_ADDIN.items():
        found, expected = pasted(judge, rows, 2)
        assert all(map(agrees, found, expected)), (name, found, expected)
    for name, rows in REFUSED.items():
        assert pasted(judge, rows, 2)[0] == ["#VALUE!"] * 2, name
    for name, (rows, is_read) in WIDE.items():
        found, expected = pasted(judge, rows, WIDTH)
        assert found == (pytest.approx(expected, rel=1e-9) if is_read else ["#VALUE!"] * 2), name


OPTIONS = [
    ("sult", ""),
    ("sult", "multiply=0,9; add=0.1%"),
    ("am92", "Multiply = 250%;"),
    ("am92", "shift=-3"),
    ("example", "shift=4; improve=1.5%; base=2012; to=2030"),
    ("am92", "improve=0.01; valuation=2030; base=2020"),
    ("soa:3532", "multiply=2"),
    ("soa:3532", "close=yes"),
    ("sult", "add=-0.5"),
    ("sult", "multiply=-1"),
    ("sult", "improve=0.01; base=2020"),
    ("sult", "base=2020"),
    ("sult", "="),
    ("sult", "multiply=5%%"),
    ("sult", "multiply=100"),  # which looks like rates in percent
    ("ssm", "add=0.999"),  # nobody reaches 60
    ("am92", "improve=-0.05; base=2000; valuation=2060"),
    ("soa:3532; close=yes", "close=yes"),
    ("sult", "blend=am92; weight=0.4"),
]


@pytest.mark.parametrize("kind", JUDGES)
def test_options_are_live_or_an_error(kind, tmp_path):
    cells = {"A1": ["sult", OPTIONS[-1][1]], "B1": "=ANNUITY_DUE(60,4%,MORTALITY_TABLE(A1,A2))"}
    done = export(open_book(make_book(tmp_path / "a.xlsx", cells)), [table for table, _ in OPTIONS])
    judge = kind(done.content, tmp_path)
    for table, options in [*OPTIONS, ("sult", "blend=am92; weight=0.5"), ("am92", "select=no")]:
        judge["S!A1"], judge["S!A2"] = table, options or None
        judge.calculate()
        is_live = (table, options) in OPTIONS
        expected = (
            functions.call("ANNUITY_DUE", [60, 0.04, f"{table}; {options}"]) if is_live else CellError("#N/A")
        )
        assert agrees(judge["S!B1"], expected), (table, options, judge["S!B1"], expected)


@pytest.mark.parametrize(
    "text", ["am92; multiply=4", "ssm; add=0.999", "ssm; shift=130", "sult; multiply=100"]
)
def test_an_adjusted_table_spills_as_the_addins_does(text, tmp_path):
    table, options = text.split("; ")
    cells = {"A1": "multiply=1", "C1": Spill(f'=MORTALITY_TABLE("{table}",A1)')}
    judge = Recalc(export(open_book(make_book(tmp_path / "a.xlsx", cells))).content, tmp_path)
    judge["S!A1"] = options
    judge.calculate()
    for row, expected in enumerate([*functions.call("MORTALITY_TABLE", [text]), [None]], 1):
        assert all(agrees(judge.get(0, row, at), cell) for at, cell in enumerate([*expected, None], 3)), row


def test_a_tables_text_built_where_the_decimal_mark_is_a_comma(tmp_path):
    """No engine here writes numbers so. The text is typed, and the library's 0.5 is spelt 0,5."""
    cells = {"A1": "sult; add=0.001", "B1": "=ANNUITY_DUE(60,4%,A1)"}
    copy = tmp_path / "copy.xlsx"
    copy.write_bytes(export(open_book(make_book(tmp_path / "a.xlsx", cells))).content)
    rewrite(copy, {"xl/workbook.xml": lambda xml: xml.replace("MID(1 / 2,", 'MID("0,5",')})
    judge = Recalc(copy.read_bytes(), tmp_path)
    for text in ("sult; add=0,001", "sult; add=0.001"):
        judge["S!A1"] = text
        judge.calculate()
        assert agrees(judge["S!B1"], functions.call("ANNUITY_DUE", [60, 0.04, text]))


def test_drop_downs_bring_their_tables_and_other_texts_are_errors(tmp_path):
    def lists(_, sheet):
        sheet.data_validation("A1", {"validate": "list", "source": ["iam2012", "annuity2000"]})
        sheet.data_validation("A2", {"validate": "list", "source": "=$D$1:$D$2"})
        sheet.data_validation("A3", {"validate": "list", "source": ["sult", "ilt"]})  # feeds nothing

    cells = {
        "A1": ["iam2012", "male", "sult"],
        "D1": ["male", "female"],
        "B1": '=ANNUITY_DUE(65,5%,A1&"_"&A2)',
    }
    done = export(open_book(make_book(tmp_path / "a.xlsx", cells, extend=lists)))
    assert set(done.tables) == {f"{a}_{b}" for a in ("iam2012", "annuity2000") for b in ("male", "female")}
    judge = Recalc(done.content, tmp_path)
    for basis, expected in (
        (" Annuity2000", functions.call("ANNUITY_DUE", [65, 0.05, "annuity2000_male"])),
        ("cso2017", "#VALUE!"),
        ("iam*", "#VALUE!"),
    ):
        judge["S!A1"] = basis
        judge.calculate()
        assert agrees(judge["S!B1"], expected)


@pytest.mark.parametrize("factor", [0.9, 1])
def test_a_text_built_from_a_number_is_named_whatever_the_number(tmp_path, factor):
    cells = {"A1": factor, "B1": '=ANNUITY_DUE(65,5%,"sult; multiply="&A1)', "C1": "=IFERROR(B1,0)"}
    done = export(open_book(make_book(tmp_path / "a.xlsx", cells)))
    assert (done.changeable, done.frozen) == (["S!B1"], {})
    assert ("S!C1 turns such an error into a number" in done.warnings[-1]) == (factor != 1)
