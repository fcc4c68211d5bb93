"""The Actuarial menu, clicked in a real window. At 0%, a three-age table keeps the sums plain."""

import os
from pathlib import Path
from urllib.parse import urljoin, urlsplit
from urllib.request import url2pathname

import openpyxl
import pytest

from tests.hosts.calc.window import calc_window, eventually
from xl_actuarial import recalculate
from xl_actuarial.hosts.calc.installing.build import REBIND_LABEL

TABLE = "age,qx\n60,0.25\n61,0.5\n62,1\n"
AT_60, AT_61 = 1 + 0.75 + 0.375, 1 + 0.5
LONG_NAME = "Ann's sheet, whose name is too long for xlsx"


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    """A home folder whose browser only notes the address."""
    folder = tmp_path_factory.mktemp("Zoë")
    (folder / "temporary").mkdir()
    (folder / "xdg-open").write_text('#!/bin/sh\necho "$1" >> "$HOME/browsed"\n', encoding="utf-8")
    (folder / "xdg-open").chmod(0o755)
    return folder


@pytest.fixture(scope="module")
def running(home):
    folders = {name: str(home) for name in ("HOME", "XDG_CONFIG_HOME", "XDG_CACHE_HOME")}
    path = f"{home}{os.pathsep}{os.environ['PATH']}"
    with calc_window(home, PATH=path, TMPDIR=str(home / "temporary"), **folders) as window:
        yield window


@pytest.fixture
def window(running, home):
    yield running
    running.ask("close_others")
    assert not list((home / "temporary").rglob("*.xlsx"))


def path_of(url):
    return Path(url2pathname(urlsplit(url).path))


def test_a_template_opens_and_is_audited_with_its_unsaved_change(window, home):
    window.show("private:factory/scalc")
    message = window.choose("New from template", "Retirement planning")
    template = path_of(window.ask("turn_to_result"))
    assert template == home / "retirement_planning.xlsx" and str(template) in message
    saved = template.read_bytes()
    window.ask("set", "income", 1000)
    window.ask("select", "lump_sum")
    before = window.ask("state")
    window.choose("Audit this cell")
    assert window.ask("state") == before and template.read_bytes() == saved
    window.ask("turn_to_result")
    window.ask("calculate")
    assert window.read()["result"] == pytest.approx(1169.65001047)


def test_an_ods_with_an_array_and_a_table_file_is_frozen_beside_itself(window, workbook, tmp_path):
    (tmp_path / "own.csv").write_text(TABLE, encoding="utf-8")
    cells = {"A1": 60, "A2": 61, "B1:B2": '=ANNUITY_DUE(A1:A2,0,"own.csv")', "C1": "=2*B2"}
    window.open(workbook(cells | {"C2": "external:own.csv"}))
    window.ask("calculate")
    window.show(window.export(tmp_path / "plan 100% é.ods").as_uri())
    before = window.ask("state")
    assert "afresh" not in window.choose("Freeze a copy")
    assert window.ask("state") == before
    frozen = path_of(window.ask("turn_to_result"))
    assert frozen == tmp_path / "plan 100% é frozen.xlsx"
    sheet = openpyxl.load_workbook(frozen)["S"]
    assert list(sheet.values) == [(60, AT_60, "=2*B2"), (61, AT_61, "own.csv")]
    assert path_of(urljoin(frozen.as_uri(), sheet["C2"].hyperlink.target)) == tmp_path / "own.csv"


def test_an_export_is_saved_beside_the_workbook_and_not_opened(window, workbook, tmp_path):
    (tmp_path / "own.csv").write_text(TABLE, encoding="utf-8")
    path = workbook({"A1": 60, "B1": '=ANNUITY_DUE(A1,0,"own.csv")'})
    window.show(path.as_uri())
    window.ask("calculate")
    exported = path.with_stem(f"{path.stem} exported")
    assert str(exported) in window.choose("Export a copy")
    assert window.ask("close_others") == []
    (tmp_path / "own.csv").unlink()
    assert recalculate(exported, inputs={"S!A1": 61})["S!B1"] == pytest.approx(AT_61)


def test_a_new_document_is_explained_at_its_cursor_once_the_typing_is_done(window):
    window.show("private:factory/scalc", "Sheet1!B9000")
    window.ask("rename_sheet", "Sheet1", LONG_NAME)
    window.type('=ANNUITY_DUE(-60;0.05;"sult")')
    assert "still being edited" in window.choose("Explain this error")
    window.press("Return")
    eventually(lambda: window.ask("formula", f"{LONG_NAME}!B9000"))
    # The cursor goes to the third cell of the selection, not its corner.
    window.ask("select", f"{LONG_NAME}!B8998:B9002")
    window.press("Return", "Return")
    message = window.choose("Explain this error")
    assert "!B9000 shows #NUM!" in message and "age -60" in message


def test_a_refusal_is_shown_and_opens_nothing(window, workbook, tmp_path):
    path = workbook({"A1": 5})
    window.show(path.as_uri())
    assert window.choose("Audit this cell").startswith("Cannot audit S!A1")
    assert window.ask("close_others") == [] and list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize(("label", "text"), [("Tables", "own.csv"), ("Help", "DEFERRED_ANNUITY")])
def test_a_page_goes_to_the_browser(window, workbook, home, tmp_path, label, text):
    (tmp_path / "own.csv").write_text(TABLE, encoding="utf-8")
    browsed = home / "browsed"
    browsed.write_bytes(b"")
    window.show(workbook({}).as_uri())
    window.click_menu(label)
    url = eventually(lambda: browsed.read_text(encoding="utf-8").strip())
    assert text in path_of(url).read_text(encoding="utf-8")


def test_a_formula_from_excel_is_explained_and_then_bound(window, workbook):
    window.show(workbook({"A1": "=_xludf.ANNUITY_CERTAIN(3,0)"}).as_uri())
    window.ask("calculate")
    assert f"Actuarial > {REBIND_LABEL}" in window.choose("Explain this error")
    assert window.choose(REBIND_LABEL) == "Bound the formulas in 1 cell."
    assert window.read()["S!A1"] == 3
    assert window.choose(REBIND_LABEL).startswith("Nothing needed binding")
