"""`recalc` and `eval` as a user runs them, and the example in their page of the docs."""

import re
from pathlib import Path

import pytest

from tests.spreadsheet.books import make_book
from xl_actuarial.workbook import recalculate

pytestmark = pytest.mark.windows

DOCS = (Path(__file__).parents[2] / "docs" / "recalc.md").read_text(encoding="utf-8")


@pytest.fixture
def path(tmp_path):
    names = {"interest": "=S!$A$1", "discount": "=S!$A$2", "both": "=S!$A$1:$A$2"}
    return make_book(tmp_path / "book.xlsx", {"A1": 0.05, "A2": "=1/(1+interest)"}, names)


def test_get_prints_in_full_and_writes_nothing(run, path):
    before = path.read_bytes()
    status, out, _ = run("recalc", path, "--set", "INTEREST=50%", "--get", "discount", "--get", "S!A1")
    assert (status, out) == (0, "discount\t0.6666666666666666\nS!A1\t0.5\n")
    assert (list(path.parent.iterdir()), path.read_bytes()) == ([path], before)


def test_without_get_the_named_cells_are_listed(run, path):
    assert run("recalc", path) == (
        0,
        "interest  0.05\nboth      (2 by 1 cells)\ndiscount  0.9523809524\n",
        "",
    )


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1e3", 1000.0),
        ("5\u00a0%", 0.05),
        ("-2.9%", -0.029),
        ("true", True),
        ("2025-12-31", 46_022.0),
        ("2025-12-31T12:00", 46_022.5),
        ("", None),
        *((text, text) for text in ("=1+1", "sult; shift=-2", "nan", "1_000", "1e999", "#N/A", "2025-02-30")),
    ],
)
def test_set_reads_only_what_is_plain(run, path, text, value):
    assert run("recalc", path, "--set", f"S!C1={text}", "-o", path)[0] == 0
    found = recalculate(path)["S!C1"]
    assert (found, type(found)) == (value, type(value))


@pytest.mark.parametrize("text", ["1,000", "0,05", "4,5%", "1 000", "1'000", "$1000", "(500)", "1/2/2026"])
def test_set_refuses_a_regional_number_in_place_of_a_number(run, path, text):
    status, _, errors = run("recalc", path, "--set", f"interest={text}", "-o", path.with_name("out.xlsx"))
    assert (status, list(path.parent.iterdir())) == (2, [path])
    assert f"interest holds a number, but {text} would be text" in errors


@pytest.mark.parametrize(
    ("setting", "is_noted"),
    [
        *((setting, True) for setting in ("A1=1_000", "A1=10k", "A1=l00", "A1==1+1", "A1=life", "A3=1,000")),
        *((setting, False) for setting in ("A1=1000", "A1=", "A2=1,000", "A2=F", "A3=sult")),
    ],
)
def test_set_says_where_text_stands_for_a_number(run, tmp_path, setting, is_noted):
    path = make_book(tmp_path / "book.xlsx", {"A1": [500, "M"], "B1": "=SUM(A1:A3)"})
    status, _, errors = run("recalc", path, "--set", setting)
    assert (status, errors.startswith(f"S!{setting[:2]}: set to text"), bool(errors)) == (
        0,
        is_noted,
        is_noted,
    )


@pytest.mark.parametrize("text", ["1,000", "0.05"])
def test_python_warns_of_figures_that_are_passed_as_text(path, text):
    with pytest.warns(UserWarning, match="S!A1: set to text"):
        recalculate(path, inputs={"interest": text, "S!A2": 1})


def test_check_fails_until_the_values_are_stored(run, path):
    status, _, errors = run("recalc", path, "--check", "-o", path)
    assert (status, errors) == (1, "S!A2: stored 0, fresh 0.9523809523809523\n")
    assert run("recalc", path, "--check")[::2] == (0, "")


def test_error_cells_are_listed_and_the_output_is_still_written(run, path):
    output = path.with_name("out.xlsx")
    assert run("recalc", path, "--set", "interest=-1", "-o", output)[::2] == (1, "S!A2: #DIV/0!\n")
    assert output.exists()


def test_allowed_errors_are_listed_but_only_check_fails(run, path):
    status, _, err = run("recalc", path, "--set", "interest=-1", "--allow-errors")
    assert (status, err) == (0, "S!A2: #DIV/0!\n")
    assert run("recalc", path, "--set", "interest=-1", "--allow-errors", "--check")[0] == 1


def test_kept_and_random_cells_are_listed(run, tmp_path):
    def extend(_, sheet):
        sheet.write_formula("A2", "=MACRO(1)", None, 7)

    path = make_book(tmp_path / "book.xlsx", {"A1": "=RAND()"}, extend=extend)
    status, out, err = run("recalc", path, "--keep-unsupported", "--check", "--get", "S!A2")
    assert (status, out) == (0, "S!A2\t7\n")
    assert "S!A1: skipped by --check" in err
    assert "S!A2: kept the stored value, because the function MACRO" in err


def test_many_errors_are_grouped_by_cause(run, tmp_path):
    cells = {"A1": [f'=ANNUITY_DUE(60,{rate},"sult")' for rate in range(2, 52)], "B1": "=1/0"}
    status, _, errors = run("recalc", make_book(tmp_path / "book.xlsx", cells))
    lines = errors.splitlines()
    assert (status, len(lines), lines[0]) == (1, 3, "51 cells hold errors:")
    assert re.match(r"S!A1, .* and 45 more: #NUM! .*200%", lines[1])


@pytest.mark.parametrize("arguments", [("--get", "nothing"), ("--set", "interest"), ("--set", "nothing=1")])
def test_a_refusal_is_one_line_and_nothing_is_written(run, path, arguments):
    status, out, errors = run("recalc", path, "-o", path.with_name("out.xlsx"), *arguments)
    assert (status, out, errors.count("\n"), list(path.parent.iterdir())) == (2, "", 1, [path])


@pytest.mark.parametrize(
    ("formula", "status", "out"),
    [
        ("=1/3", 0, "0.3333333333333333\n"),
        ("-2^2", 0, "4\n"),
        ('={1,"a";TRUE,2.5}', 0, "1\ta\nTRUE\t2.5\n"),
        ("=1/0", 1, "#DIV/0!\n"),
        ("=NO_SUCH(1)", 2, ""),
        ("=SUM(1;2)", 2, ""),
        ("=A1+1", 2, ""),
        ("=", 2, ""),
    ],
)
def test_eval(run, formula, status, out):
    assert run("eval", formula)[:2] == (status, out)


def test_the_docs_example_passes(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert run("new", "retirement_planning", "-o", "plan.xlsx")[0] == 0
    example = {}
    exec(re.search(r"```python\n(.*?)```", DOCS, re.DOTALL)[1], example)
    example["test_lump_sum"]()
