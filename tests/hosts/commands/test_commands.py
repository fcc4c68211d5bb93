"""The commands, as any host calls them."""

import os
import re
from html import escape

import openpyxl
import pytest

from tests.spreadsheet.books import make_book, rewrite
from xl_actuarial.functions import DECLARATIONS, Caller, call, clear_errors
from xl_actuarial.hosts.commands import COMMANDS, Request, catalogue, place_for_copy, run
from xl_actuarial.workbook import recalculate
from xl_actuarial.workbook.template_copies import template_path

pytestmark = pytest.mark.windows

TABLE = "age,qx\n60,0.1\n61,0.2\n62,1\n"
FORMULA = '=ANNUITY_DUE(60,0,"own.csv")'
VALUE = 1 + 0.9 + 0.9 * 0.8


@pytest.fixture
def plan(tmp_path):
    (tmp_path / "own.csv").write_text(TABLE, encoding="utf-8")
    path = make_book(tmp_path / "plan é.xlsx", {"A1": FORMULA, "A2": "=A1*2"})
    recalculate(path, path)
    return path


def test_freezing_finds_the_table_beside_the_original_and_saves_there(click, plan):
    before = plan.read_bytes()
    reply = click("freeze", plan)
    assert (reply.workbook, reply.is_warning) == (plan.with_name("plan é frozen.xlsx"), False)
    assert str(reply.workbook) in reply.message
    sheet = openpyxl.load_workbook(reply.workbook)["S"]
    assert (sheet["A1"].value, sheet["A2"].value) == (pytest.approx(VALUE), "=A1*2")
    assert plan.read_bytes() == before


def test_the_audit_rebuilds_the_active_cell_and_names_the_original(click, plan):
    reply = click("audit", plan)
    assert (reply.workbook, reply.is_warning) == (plan.with_name("plan é audit of S A1.xlsx"), False)
    assert recalculate(reply.workbook)["result"] == pytest.approx(VALUE)
    texts = str(list(openpyxl.load_workbook(reply.workbook)["Audit"].values))
    assert "plan é.xlsx" in texts


@pytest.mark.parametrize("command", ["audit", "freeze"])
def test_a_result_that_differs_from_the_screen_says_so(click, plan, command):
    plan.with_name("own.csv").write_text(TABLE.replace("0.1", "0.50"), encoding="utf-8")
    reply = click(command, plan)
    assert reply.is_warning and reply.workbook
    assert "S!A1 changes: it shows 2.62, and is now 1.9." in reply.message


@pytest.mark.parametrize("command", ["audit", "freeze", "export"])
def test_a_macros_cell_keeps_the_value_on_the_screen_and_says_so(click, plan, command):
    def as_excel_saves(_, sheet):
        sheet.write_formula("A1", '=B1*ANNUITY_DUE(60,0,"own.csv")', None, 7 * VALUE)
        sheet.write_formula("B1", "=MyMacro()", None, 7)

    reply = click(command, make_book(plan, {}, extend=as_excel_saves))
    assert reply.is_warning and "is saved as" in reply.message
    assert reply.message.startswith("The value on your screen was used for S!B1,")


def test_a_frozen_error_is_pointed_out(click, tmp_path):
    path = make_book(tmp_path / "a.xlsx", {"B2": '=ANNUITY_DUE(-1,0,"sult")'})
    recalculate(path, path)
    reply = click("freeze", path)
    assert reply.is_warning and "errors in S!B2" in reply.message


def test_nothing_that_exists_is_replaced(click, plan):
    plan.with_name("plan é frozen.xlsx").write_bytes(b"")
    plan.with_name("plan é frozen (2).xlsx").mkdir()
    names = [click("freeze", plan).workbook.name for _ in range(2)]
    assert names == ["plan é frozen (3).xlsx", "plan é frozen (4).xlsx"]
    assert plan.with_name("plan é frozen.xlsx").read_bytes() == b""


@pytest.mark.parametrize("folder", [None, "gone"])
def test_without_a_folder_to_write_in_results_go_to_documents(click, tmp_path, documents, folder):
    path = make_book(tmp_path / "a.xlsx", {"A1": '=ANNUITY_DUE(60,0,"sult")'})
    reply = click("freeze", path, name="Book1", folder=folder and tmp_path / folder)
    assert reply.workbook == documents / "Book1 frozen.xlsx"


def test_any_sheet_and_workbook_name_gives_a_name_that_windows_takes(click, tmp_path):
    sheet = '=A<"b">|it\'s!'
    path = make_book(tmp_path / "a.xlsx", {}, **{sheet: {"C3": '=ANNUITY_DUE(60,0,"sult")'}})
    reply = click("audit", path, "C3", sheet, name="../v1.2 [draft]")
    assert reply.workbook == tmp_path / "_v1.2 _draft_ audit of =A__b___it's! C3.xlsx"


@pytest.mark.parametrize("name", ["plan.xlsm", "Book1"])
def test_a_copy_with_macros_is_named_as_one(click, plan, name):
    kinds = (
        "openxmlformats-officedocument.spreadsheetml.sheet.main",
        "ms-excel.sheet.macroEnabled.main",
    )
    rewrite(plan, {"[Content_Types].xml": lambda text: text.replace(*kinds)})
    assert click("freeze", plan, name=name).workbook.suffix == ".xlsm"


@pytest.mark.parametrize("name", ["plan.xls", "plan.XLSB", "plan.csv"])
def test_another_format_is_refused_with_the_remedy(click, plan, name):
    reply = click("freeze", plan, name=name)
    assert reply.is_warning and not reply.workbook
    assert f"{name}: use Save As to make it an .xlsx" in reply.message


def test_a_refusal_names_the_workbook_and_not_its_copy(click, tmp_path):
    (tmp_path / "plan.xlsx").write_bytes(b"PK\3\4")
    assert click("freeze", tmp_path / "plan.xlsx").message.startswith("plan.xlsx is truncated or damaged")


def test_what_a_command_lacks_is_named():
    assert run("freeze", Request()).message.startswith("No workbook is open")
    assert run("audit", Request("a.xlsx")).message.startswith("No cell is selected")
    assert run("freeze", Request("a.xlsx", copy=place_for_copy("a.xlsx"))).message.startswith(
        "No copy of a.xlsx"
    )
    assert "install again" in run("later", Request()).message


def test_a_fault_of_ours_is_a_message_too(click, plan, monkeypatch):
    monkeypatch.setattr(catalogue, "freeze", lambda *_, **__: 1 / 0)
    reply = click("freeze", plan)
    assert reply.is_warning and "ZeroDivisionError" in reply.message


def test_a_file_that_is_not_our_copy_is_never_removed(plan):
    assert run("freeze", Request(plan.name, plan.parent, plan)).workbook
    assert plan.exists()


def test_a_copy_that_a_crash_left_goes_after_a_day(click, plan):
    old, recent = place_for_copy("old"), place_for_copy("recent")
    old.write_bytes(b"x")
    os.utime(old.parent, (1e9, 1e9))
    click("freeze", plan)
    assert not old.parent.exists()
    recent.parent.rmdir()


def test_the_cells_own_list_of_errors_is_kept(click, plan):
    clear_errors()
    for age in (-1.0, -2.0):
        call("ANNUITY_DUE", [age, 0.0, "sult"], Caller(cell="Other!A1"))
    listed = call("ACTUARIAL_ERRORS", [])
    click("audit", plan)
    assert call("ACTUARIAL_ERRORS", []) == listed and len(listed) == 3


@pytest.mark.parametrize("choice", COMMANDS["new"].choices, ids=lambda choice: choice.id)
def test_each_template_is_copied_to_documents(choice, documents):
    reply = run("new", Request(choice=choice.id))
    assert reply.workbook == documents / f"{choice.id}.xlsx"
    assert reply.workbook.read_bytes() == template_path(choice.id).read_bytes()


def test_tables_lists_names_files_and_the_library_as_text(plan):
    plan.with_name("R&amp;D é.csv").touch()
    page = run("tables", Request(plan.name, plan.parent)).page.read_text(encoding="utf-8")
    names = re.findall(r"<td><code>(.*?)</code>", page)
    assert {"sult", "own.csv", "R&amp;amp;D é.csv", "soa:1"} <= set(names)
    assert plan.name not in names


def test_help_has_every_function_and_command_and_needs_no_network():
    page = run("help", Request()).page.read_text(encoding="utf-8")
    assert re.findall(r'<h3 id="(\w+)"', page) == re.findall(r'href="#(\w+)"', page) == list(DECLARATIONS)
    assert all(
        escape(each.help) in page for declared in DECLARATIONS.values() for each in declared.parameters
    )
    assert all(escape(command.tip) in page for command in COMMANDS.values())
    assert not re.search(r'src=|<link|<script|href="[^#]', page)


def test_an_export_carries_the_table_beside_the_original(click, plan):
    reply = click("export", plan)
    (plan.parent / "own.csv").unlink()
    copy = plan.with_name("plan é exported.xlsx")
    assert (str(copy) in reply.message, reply.is_warning) == (True, False)
    assert openpyxl.load_workbook(copy)["S"]["A1"].value.text.startswith("=XA_")
    assert recalculate(copy)["S!A1"] == pytest.approx(VALUE)


def test_an_export_warns_of_what_is_not_live(click, tmp_path):
    reply = click("export", make_book(tmp_path / "a.xlsx", {"A1": '=ANNUITY_STDEV(65,5%,"sult")'}))
    assert (reply.is_warning, "S!A1: not live" in reply.message) == (True, True)


def test_no_message_names_a_flag_of_the_command_line(click, tmp_path):
    def as_excel_saves(_, sheet):
        sheet.write_formula("C1", "=VENDOR.RATE(RAND())", None, 7)

    cells = {"A1": 1, "B1": ['=ANNUITY_DUE(99,0,"sult; multiply="&A1)', '=ANNUITY_STDEV(99,0,"sult")']}
    warned = click("export", make_book(tmp_path / "a.xlsx", cells)).message
    refused = click("freeze", make_book(tmp_path / "b.xlsx", cells, extend=as_excel_saves)).message
    assert "S!B1: the table's text" in warned and "is saved as" in warned and "cannot keep" in refused
    assert " --" not in warned + refused


def test_a_result_never_takes_the_name_of_a_table(click, tmp_path):
    rates = make_book(tmp_path / "plan frozen.xlsx", {"A1": ["age", 60, 61], "B1": ["qx", 0.5, 1]})
    before = rates.read_bytes()
    reply = click(
        "freeze", make_book(tmp_path / "plan.xlsx", {"A1": '=ANNUITY_DUE(60,0,"plan frozen.xlsx")'})
    )
    assert (reply.workbook.name, rates.read_bytes()) == ("plan frozen (2).xlsx", before)
