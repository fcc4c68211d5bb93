"""Select tables and improvement scales."""

import numpy as np
import pytest

from tests.mortality.reading.samples import assert_reads, assert_refused, read
from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.mortality import load_table, table_block
from xl_actuarial.mortality.rates import Selection
from xl_actuarial.mortality.reading import read_scale_file
from xl_actuarial.mortality.soa import library

ENTRY = range(40, 61)


def q(age, years=2):
    """At an attained age, this many years after entry."""
    return round(0.00002 * 1.1**age * (0.6, 0.97, 1)[min(years, 2)], 8)


def by_issue(*header):
    return [list(header), *([x, q(x, 0), q(x + 1, 1), q(x + 2)] for x in ENTRY)]


def by_attained(*header):
    return [list(header), *([x, q(x, 0), q(x, 1), q(x)] for x in range(40, 62))]


def export(content="Insured Lives Mortality"):
    return [
        ["Table Name:", "Invented, per 1000 lives"],
        ["Table Identity:", 9],
        ["Content Type:", content],
        [],
        ["Table # ", 1],
        ["Scaling Factor:", 0],
        ["Row, Column (if applicable)->AxisName:", "Age", "Duration"],
        ["Row, Column (if applicable)->MinScaleValue:", 40, 1],
        [],
        *(row[:3] for row in by_issue("Row\\Column", 1, 2)),
        [],
        ["Table # ", 2],
        ["Row, Column (if applicable)->AxisName:", "Age", "Duration"],
        ["Row, Column (if applicable)->MinScaleValue:", 42, 3],
        [],
        ["Row\\Column", 1],
        *([x, q(x)] for x in range(42, 63)),
    ]


def survivors():
    ultimate = {42: 100_000.0}
    for x in range(42, 64):
        ultimate[x + 1] = ultimate[x] * (1 - q(x))
    second = {x: ultimate[x + 2] / (1 - q(x + 1, 1)) for x in range(40, 62)}
    return [
        ["x", "l[x]", "l[x]+1", "lx+2"],
        *([x, n / (1 - q(x, 0)), n, ultimate[x + 2]] for x, n in second.items()),
    ]


DURATIONS = ("Duration 0", "Duration 1", "Durations 2+")
SELECT = {
    "notation": (by_issue("x", "q[x]", "q[x]+1", "qx+2"), {}),
    "issue age": (by_issue("Issue age", 1, 2, "Ultimate"), {}),
    "under a merged header": ([[None, "Policy year"], *by_issue("Age at entry", 1, 2, "Ult.")], {}),
    "rows=issue": (by_issue("Age", "dur1", "dur2", "ult"), {"rows": "issue"}),
    "attained ages after it": (
        [[*row, row[0] + 2 if n else "Att. Age"] for n, row in enumerate(by_issue("Iss. Age", 1, 2, "Ult."))],
        {},
    ),
    "ultimate with its own ages": (
        [
            ["Issue age", 1, 2, "Attained age", "Ultimate"],
            *([*r[:3], r[0] + 2, r[3]] for r in by_issue()[1:]),
        ],
        {},
    ),
    "ultimate at the row's age": (
        [["Issue age", 1, 2, "Ultimate"], *([x, q(x, 0), q(x + 1, 1), q(x)] for x in range(40, 62))],
        {},
    ),
    "attained notation": (by_attained("x", "q[x]", "q[x-1]+1", "qx"), {}),
    "attained in the title": ([["Values of q[x-t]+t"], *by_attained("Age x", *DURATIONS)], {}),
    "attained age": (by_attained("Attained age", *DURATIONS), {}),
    "rows=attained": (by_attained("Age", *DURATIONS), {"rows": "attained"}),
    "a plain qx after durations": (by_attained("Attained age", *DURATIONS[:2], "qx"), {}),
    "rates and survivors": (
        [a + b[1:] for a, b in zip(by_issue("x", "q[x]", "q[x]+1", "qx+2"), survivors(), strict=False)],
        {},
    ),
    "a staircase": ([*by_attained("Age", *DURATIONS)[:-1], [61, None, q(61, 1), q(61)]], {}),
    "an export": (export(), {}),
    "survivors": (survivors(), {}),
    "one rate a row": (
        [
            ["issue age", "duration", "q"],
            *([x, n, q(x + t, t)] for x in ENTRY for t, n in enumerate((1, 2, "ult"))),
        ],
        {},
    ),
}


@pytest.mark.parametrize("layout", SELECT)
def test_select_rates_come_back_by_issue_age(layout):
    grid, options = SELECT[layout]
    found = read(grid, **options)
    assert found.select_first_age == 40
    assert found.select[:21] == pytest.approx(np.array([[q(x, 0), q(x + 1, 1)] for x in ENTRY]))
    for rates in (found, read(grid, select=False, **options)):
        assert rates.ultimate[42 - rates.first_age :][:20] == pytest.approx([q(x) for x in range(42, 62)])


def test_unsaid_indexing_is_refused():
    assert_refused(by_issue("Age", *DURATIONS), "rows=issue", "rows=attained")
    assert_refused(by_attained("Age", *DURATIONS), "rows=issue", select=False)
    assert_refused(by_issue("x", "q[x]", "q[x]+1", "qx+2"), "contradicts", rows="attained")


def test_the_ultimate_column_alone_keeps_its_ages():
    assert_reads(by_issue("Issue age", 1, 2, "Ultimate"), [q(x + 2) for x in ENTRY], 42, column="ultimate")
    assert_reads(export(), [q(x) for x in range(42, 63)], 42, block=2)


def test_select_tables_side_by_side():
    table = by_issue("Issue age", 1, 2, "Ultimate")
    grid = [[None, "Male", None, None, "Female"], table[0] + table[0][1:]]
    grid += [row + [rate / 2 for rate in row[1:]] for row in table[1:]]
    assert read(grid, column="female").select[0].tolist() == [q(40, 0) / 2, q(41, 1) / 2]
    assert_refused(grid, "Male", "Female", "column=")


def test_an_export_with_one_select_year():
    grid = [row if "->" in str(row[:1]) else row[:2] for row in export()]
    found = read(grid)
    assert (found.select[0].tolist(), found.ultimate[0]) == ([q(40, 0)], q(42))


def test_an_export_of_something_else_is_refused():
    assert_refused(export("Termination Voluntary"), "Termination Voluntary")


@pytest.mark.parametrize(
    ("source", "options"),
    [
        ("example", ""),
        ("ssm", ""),
        ("am92", ""),
        ("cso2001_male", ""),
        ("soa:1137", ""),
        ("iam2012_male", "improve=g2_male; base=2012; valuation=2026"),
        ("ssm", "improve=0.01; base=2012; valuation=2026; close=yes"),
        ([[60, 0.1], [61, None], [62, 0.3]], "close=yes"),
        ([[0, 0.9], [1, 0.8], [2, 0.7]], ""),
        ([["x", "q[x]", "qx"], [1, 0.1, 0.2], [2, None, 0.3], [3, 0.2, 0.4]], ""),
    ],
    ids=str,
)
def test_the_block_of_a_table_reads_back_as_that_table(source, options):
    table = load_table(source, options)
    assert load_table(table_block(table)).key == table.key


def scale(tmp_path, text, **options):
    path = tmp_path / "scale.csv"
    path.write_text(text, encoding="utf-8")
    found = read_scale_file(path, Selection(**options))
    return found.first_age, found.first_year, found.rates.tolist()


def test_a_scale_by_age_keeps_zeros_and_negative_rates(tmp_path):
    text = "Age,Male,Female\n60,0.015,1%\n61,-0.002,(0.5%)\n62,0,0%\n"
    assert scale(tmp_path, text, column="male") == (60, None, [[0.015], [-0.002], [0]])
    assert scale(tmp_path, text, column="female") == (60, None, [[0.01], [-0.005], [0]])


@pytest.mark.parametrize(
    "text",
    [
        "Scale\nAge,2020,2021+\n20,0.01,0.02\n21,-0.03,0.04\n22,0,0\n",
        "Age,2021,2020\n20,0.02,0.01\n21,0.04,-0.03\n22,0,0\n",
        "year,20,21,22\n2020,0.01,-0.03,0\n2021,0.02,0.04,0\n",
        "year,age,improvement\n2020,20,0.01\n2020,21,-0.03\n2020,22,0\n2021,20,0.02\n2021,21,0.04\n2021,22,0\n",
        "In percent\nAge,2020,2021\n20,1,2\n21,-3,4\n22,0,0\n",
    ],
)
def test_a_scale_by_age_and_year(tmp_path, text):
    assert scale(tmp_path, text) == (20, 2020, [[0.01, 0.02], [-0.03, 0.04], [0, 0]])


@pytest.mark.parametrize(
    "first",
    [
        *("≤ 20", "<=20", "≤20 years", "<21", "< 20", "Under 21", "0-20", "0 to 20", "20 and under", "? 20"),
        *("= 20", "20 or younger", "up to 20", "bis 20", "20 ans et moins", "hasta 20", "20歳以下"),
    ],
)
@pytest.mark.parametrize("form", ["Age,s\n{},0.01\n21,0.02\n22,0.03\n", ",{},21,22\ns,0.01,0.02,0.03\n"])
def test_a_scales_open_first_row_serves_every_younger_age(tmp_path, first, form):
    assert scale(tmp_path, form.format(first)) == (0, None, [[0.01]] * 21 + [[0.02], [0.03]])


@pytest.mark.parametrize(
    ("text", "phrase"),
    [
        ("Age,Male,Female\n60,0.01,0.02\n61,0.01,0.02\n", "column=Male"),
        ("Age,2020,2025\n60,0.01,0.02\n61,0.01,0.02\n", "every year"),
        ("Age,s\n60,0.9\n61,0.8\n", "per=100"),
        ("Age,s\n60,0.01\n61,\n62,0.01\n", "B3"),
        ("Age,qx\n60,0.01\n61,0.02\n", "holds qx"),
        ("Content Type:,Projection Scale\nRow\\Column,1\n60,-0.01\n61,-0.02\n", "signs reversed"),
    ],
)
def test_scales_that_are_refused(tmp_path, text, phrase):
    with pytest.raises(ActuarialError, match=phrase):
        scale(tmp_path, text)


def test_an_export_is_known_by_its_id_and_name():
    def named(identity):
        return [["Table Name:", library.entry(identity).name], ["Table Identity:", identity], *export()[2:]]

    assert_refused(named("2835"), "factors to apply")
    assert read(named("2360")).select[0].tolist() == [q(40, 0), by_issue("", 1, 2)[2][2]]


def test_select_survivors_that_skip_a_year_give_no_rate_for_it():
    header = ["x", "l[x]", "l([x]+1)", "l(x+3)"]
    grid = [header, *([x, 1000 - 10 * x, 995 - 10 * x, 972 - 10 * x] for x in range(40, 50))]
    assert read(grid).select[0].tolist() == pytest.approx([5 / 600, float("nan")], nan_ok=True)
