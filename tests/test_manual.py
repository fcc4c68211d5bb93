"""The manual's commands and examples, each page's run in order in an empty folder.

A figure that ends in … after a command, a formula or a Python expression is how its result must begin.
"""

import ast
import re
import shlex
from pathlib import Path

import pytest

from xl_actuarial import CellError
from xl_actuarial.functions import DECLARATIONS
from xl_actuarial.workbook.recalculating import evaluate

ROOT = Path(__file__).resolve().parents[1]
README = ROOT / "README.md"
PAGES = [README, ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.DOTALL | re.MULTILINE)
FIGURE = re.compile(r"(-?\d[\d.]*)…")
# These change the machine. The hosts' own tests run them.
NOT_RUN = ("install", "uninstall", "doctor")


def assert_begins(result, remark, example):
    if figure := FIGURE.search(remark):
        assert str(result).split()[-1].startswith(figure[1]), f"{example} gives {result}"


def commands_in(block):
    lines = [line.partition(" # ") for line in block.splitlines()]
    commands = [(part.strip(), remark) for line, _, remark in lines for part in line.split("&&")]
    commands = [(shlex.split(text), remark) for text, remark in commands if text.startswith("xl-actuarial ")]
    return [(words, remark) for words, remark in commands if words[1] not in NOT_RUN]


def run_commands(block, run):
    for words, remark in commands_in(block):
        status, out, errors = run(*words[1:])
        assert status == 0, f"{shlex.join(words)}: {errors}"
        assert_begins(out, remark, shlex.join(words))


def run_python(block, names):
    lines = block.splitlines()
    for statement in ast.parse(block).body:
        if isinstance(statement, ast.Expr):
            last_line = lines[statement.end_lineno - 1]
            assert_begins(eval(ast.unparse(statement), names), last_line.partition("#")[2], last_line)
        else:
            exec(ast.unparse(statement), names)
            if isinstance(statement, ast.FunctionDef) and statement.name.startswith("test_"):
                names[statement.name]()


def runnable(page):
    blocks = BLOCK.findall(page.read_text(encoding="utf-8"))
    return [(language, block) for language, block in blocks if language == "python" or commands_in(block)]


@pytest.mark.slow
@pytest.mark.parametrize("page", [page for page in PAGES if runnable(page)], ids=lambda page: page.name)
def test_the_commands_and_the_python_examples(page, run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, block in runnable(page):
        run_python(block, names) if language == "python" else run_commands(block, run)


def test_the_examples_are_found():
    assert sum(len(commands_in(block)) or 1 for page in PAGES for _, block in runnable(page)) > 20


def stands_alone(formula):
    """It calls us, and reads no cell, name or file of the reader's."""
    code = re.sub(r'"[^"]*"|[A-Z][A-Z_.0-9]*\(|\b(TRUE|FALSE)\b', "", formula)
    is_ours = any(f"{name}(" in formula for name in DECLARATIONS)
    return (
        is_ours and not re.search(r"[A-Za-z…]", code) and not re.search(r"\.(xlsx?|csv|ods|xml)\b", formula)
    )


def test_the_formulas():
    found = []
    for page in PAGES:
        text = page.read_text(encoding="utf-8")
        found += [(formula.replace("\\|", "|"), "") for formula in re.findall(r"`(=[^`\n]+)`", text)]
        for _, block in BLOCK.findall(text):
            found += re.findall(r"^(=.*?\S)(?:  +(.*))?$", block, re.MULTILINE)
    found = [(formula, remark) for formula, remark in found if stands_alone(formula)]
    for formula, remark in found:
        value = evaluate(formula)
        assert not isinstance(value, CellError) or value.code in remark, f"{formula}: {value.message}"
        assert_begins(value, remark, formula)
    assert len(found) > 60


def test_no_formula_has_a_run_of_empty_commas():
    lines = (line for page in PAGES for line in page.read_text(encoding="utf-8").splitlines())
    assert [line for line in lines if re.search(r"\(.*,\s*,", line)] == []
