"""Opening a workbook that came from a colleague or from a program."""

from unittest.mock import MagicMock

import pytest
from pyopenvba.apps.excel import _arrays, _model
from pyopenvba.apps.excel._calc import Calculator
from pyopenvba.interpreter import VBARuntimeError

from tests.hosts.simulated_excel import from_vba
from xl_actuarial.hosts.excel import bridge
from xl_actuarial.hosts.excel.calls.rebinding import changes_in, rebound
from xl_actuarial.hosts.xlwings_arguments import COM_ERRORS

THEIRS = r"C:\Users\O'Neil (2)\XLSTART\xl_actuarial.xlam"
PATH = "'{}'!".format(THEIRS.replace("'", "''"))
CALL = 'ANNUITY_DUE(A1,5%,"sult")'
MANUAL, AUTOMATIC = -4135, -4105


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        (f"={PATH}{CALL}", f"={CALL}"),
        (f"=@{PATH}{CALL}", f"=@{CALL}"),
        (f"=2*{PATH}{CALL} + @_xludf.{CALL}", f"=2*{CALL} + @{CALL}"),
        (f"=XL_Actuarial.xlam!{CALL}", f"={CALL}"),
        (f"='https://example.test/a b/xl_actuarial.xlam'!{CALL}", f"={CALL}"),
        ("=_xludf.annuity_due(A1#,5%,T[[#All],[q]])", "=ANNUITY_DUE(A1#,5%,T[[#All],[q]])"),
        (f'="_xludf.AGE_AT("&\'a"b\'!A1&_xludf.{CALL}', f'="_xludf.AGE_AT("&\'a"b\'!A1&{CALL}'),
        (f"=_xludf.OTHER_ONE(_xludf.{CALL})", f"=_xludf.OTHER_ONE({CALL})"),
        (f"='C:\\vendor.xlam'!{CALL}", None),
        (f"=_xll.{CALL}", None),
        (f"=MY_{CALL}", None),
        (f"=_xldudf_{CALL}", f"={CALL}"),
        (f"=_xldudf_VENDOR_{CALL}", None),
        ('="ANNUITY_DUE(1)"', None),
        ('=ANNUITY_DUE("', None),
    ],
)
def test_only_our_calls_change(formula, expected):
    assert rebound(formula) == expected


@pytest.mark.parametrize(
    ("links", "has_macros", "columns"),
    [
        pytest.param([], False, [1, 2, 3, 4], id="generated"),
        pytest.param([r"C:\rates.xlsx"], False, [1, 2, 3, 4], id="generated, with a link to data"),
        pytest.param([THEIRS], False, [2, 3, 4], id="bound to us"),
        pytest.param([r"C:\Renamed.xlam"], False, [2, 3, 4], id="bound to us under another name"),
        pytest.param([r"C:\Vendor.XLA"], False, [4], id="bound to another add-in"),
        pytest.param([THEIRS, r"C:\vendor.xlam"], False, [4], id="bound to both"),
        pytest.param([], True, [4], id="with macros of its own"),
    ],
)
def test_a_bare_call_is_entered_again_only_where_it_can_be_nobody_elses(links, has_macros, columns):
    formulas = [[f"={CALL}", f"={CALL.lower()}", f"={CALL}", f"=_xludf.{CALL}"]]
    values = [[1.0, 1.0, COM_ERRORS["#NAME?"], 1.0]]
    changes = changes_in(formulas, values, links, has_macros, "renamed.xlam")
    assert [column for _, column, _ in changes] == columns


@pytest.fixture(autouse=True)
def formulas_are_not_calculated(monkeypatch):
    """The model of Excel refuses to calculate a function that is not Excel's own."""
    monkeypatch.setattr(Calculator, "_computed", lambda *_, **__: 1.0)


def settings(excel):
    application, corrections = excel.application, excel.application.corrections
    return (
        corrections.grows_tables,
        corrections.fills_columns,
        application.enable_events,
        application.calculation,
    )


def told(excel):
    return "".join(prompt for _, prompt, _, _ in excel.model.dialogs)


@pytest.fixture
def written(excel, monkeypatch):
    """The cells that the VBA writes formulas to, and whether Excel was quiet at the time."""
    log = {}
    for name in ("Formula", "Formula2", "FormulaArray"):
        spec = excel.range("A1").vba_member(name)

        def record(cells, value, name=name, write=spec.setter):
            is_quiet = settings(excel) == (False, False, False, MANUAL)
            log[cells.vba_get("Address").replace("$", "")] = (name, value, is_quiet)
            write(cells, value)

        monkeypatch.setattr(spec, "setter", record)
    return log


def test_opening_enters_our_formulas_again_and_no_others(excel, written):
    formulas = {"B2": f"=_xludf.{CALL}", "B3": "=SUM(A1:A9)", "C2": f"={CALL}", "C3": '="ANNUITY_DUE("'}
    for address, formula in (formulas | {"F9": f"=_xludf.{CALL}"}).items():
        excel.range(address).vba_set("Formula2", formula)
    excel.range("H1:H3").vba_set("FormulaArray", f"=_xludf.{CALL}")
    excel.application.corrections.fills_columns = False
    written.clear()

    excel.raise_event("host_WorkbookOpen", excel.book)
    assert written == {
        **dict.fromkeys(("B2", "C2", "F9"), ("Formula2", f"={CALL}", True)),
        "H1:H3": ("FormulaArray", f"={CALL}", True),
    }
    assert (settings(excel), told(excel)) == ((True, False, True, AUTOMATIC), "")


def test_a_call_stored_by_xlwings_lite_becomes_ours(excel, written):
    excel.range("B1").vba_set("Formula2", f"=_xldudf_{CALL}")
    excel.raise_event("host_WorkbookOpen", excel.book)
    assert written["B1"] == ("Formula2", f"={CALL}", True)


@pytest.mark.parametrize("member", ["NumberFormat", "HasArray", "Formula2"])
def test_esc_at_any_step_restores_the_settings_and_says_so(excel, monkeypatch, member):
    for address in ("B1", "D3", "F5"):
        excel.range(address).vba_set("Formula2", f"=_xludf.{CALL}")
    spec, side = excel.range("A1").vba_member(member), "setter" if member == "Formula2" else "getter"
    modes, work = [], getattr(spec, side)

    def press_esc(cells, *value):
        if cells.vba_get("Address") == "$D$3":
            modes.append(excel.application.cancel_key)
            raise VBARuntimeError(18, "User interrupt occurred")
        return work(cells, *value)

    monkeypatch.setattr(spec, side, press_esc)
    excel.raise_event("host_WorkbookOpen", excel.book)
    assert modes == [2], "only under xlErrorHandler is Esc an error that VBA can handle"
    assert (settings(excel), excel.application.cancel_key) == ((True, True, True, AUTOMATIC), 1)
    assert "Esc stopped the work" in told(excel)
    assert ["_xludf" in excel.range(each).vba_get("Formula").lower() for each in ("B1", "F5")] == [
        False,
        True,
    ]


def test_an_excel_that_refuses_to_hand_over_esc_still_has_its_formulas_mended(excel, written, monkeypatch):
    refuse = MagicMock(side_effect=VBARuntimeError(1004, "Method 'EnableCancelKey' failed"))
    monkeypatch.setattr(excel.application.vba_member("EnableCancelKey"), "setter", refuse)
    excel.range("B1").vba_set("Formula2", f"=_xludf.{CALL}")
    excel.raise_event("host_WorkbookOpen", excel.book)
    assert (written["B1"], told(excel)) == (("Formula2", f"={CALL}", True), "")


def test_a_python_that_fails_part_way_restores_the_settings_and_says_so(excel, monkeypatch):
    for address in ("B1", "D3"):
        excel.range(address).vba_set("Formula2", f"=_xludf.{CALL}")
    answers = [[[[[1, 1, f"={CALL}"]]]], VBARuntimeError(440, "a fault")]
    monkeypatch.setattr(bridge, "rebind", MagicMock(side_effect=answers))
    excel.raise_event("host_WorkbookOpen", excel.book)
    assert settings(excel) == (True, True, True, AUTOMATIC)
    assert "(a fault). Run xl-actuarial doctor" in told(excel)


def test_each_formula_that_cannot_be_written_is_named_and_the_rest_are_written(excel, monkeypatch):
    with monkeypatch.context() as typed:  # a user can enter what VBA cannot
        typed.setattr(_model, "LONGEST_ARRAY_FORMULA", 8192)
        typed.setattr(_arrays, "LONGEST", 8192)
        excel.range("B1:B3").vba_set("FormulaArray", f"=_xludf.{CALL}{'+1' * 120}")
    for address in ("D1", "F1", "H1"):
        excel.range(address).vba_set("Formula2", f"=_xludf.{CALL}")
    excel.range("D1").vba_set("NumberFormat", "@")
    spec = excel.range("A1").vba_member("Formula2")

    def refuse_one(cells, value, write=spec.setter):
        if cells.vba_get("Address") == "$F$1":
            raise VBARuntimeError(1004, "refused")
        write(cells, value)

    monkeypatch.setattr(spec, "setter", refuse_one)
    excel.raise_event("host_WorkbookOpen", excel.book)
    assert sorted(line.partition(".")[0] for line in told(excel).splitlines()[2:]) == [
        "Sheet1!B1: an array formula of over 255 characters",
        "Sheet1!D1: formatted as text",
        "Sheet1!F1: Excel refused the formula",
    ]
    assert excel.range("H1").vba_get("Formula2") == f"={CALL}"
    assert settings(excel) == (True, True, True, AUTOMATIC)


def test_a_long_list_is_cut_to_fit_the_message_box(excel):
    excel.range("B1:B40").vba_set("Formula2", f"=_xludf.{CALL}")
    excel.range("B1:B40").vba_set("NumberFormat", "@")
    excel.raise_event("host_WorkbookOpen", excel.book)
    assert told(excel).endswith("and 35 more")
    assert len(told(excel)) < 1024


def test_a_script_with_alerts_off_is_not_held_up_by_a_message_box(excel):
    excel.range("B1").vba_set("Formula2", f"=_xludf.{CALL}")
    excel.dll.start_failure = "no process"
    excel.application.vba_set("DisplayAlerts", False)
    excel.raise_event("host_WorkbookOpen", excel.book)
    assert told(excel) == ""
    assert "no process" in excel.application.vba_get("StatusBar")


def test_a_spill_that_excel_also_calls_an_array_goes_on_spilling(excel, written, monkeypatch):
    cell = excel.range("B1")
    cell.vba_set("Formula2", f"=_xludf.{CALL}")
    for name, value in (("HasArray", True), ("HasSpill", True), ("CurrentArray", excel.range("B1:B3"))):
        monkeypatch.setattr(cell.vba_member(name), "getter", lambda _, value=value: value)
    written.clear()
    excel.raise_event("host_WorkbookOpen", excel.book)
    assert written == {"B1": ("Formula2", f"={CALL}", True)}


@pytest.mark.parametrize(("field", "value"), [("links", [r"C:\vendor.xlam"]), ("has_macros", True)])
def test_a_namesake_in_a_loaded_addin_or_the_workbooks_macros_is_left(excel, written, field, value):
    excel.range("B1").vba_set("Formula2", f"={CALL}")
    excel.range("B2").vba_set("Formula2", f"=_xludf.{CALL}")
    setattr(excel.book, field, value)
    written.clear()
    excel.raise_event("host_WorkbookOpen", excel.book)
    assert list(written) == ["B2"]


def test_a_formula_in_a_cell_formatted_as_text_stays_a_formula(excel):
    cell = excel.range("B1")
    cell.vba_set("Formula2", f"={CALL}")
    cell.vba_set("NumberFormat", "@")
    excel.raise_event("host_WorkbookOpen", excel.book)
    assert cell.vba_get("HasFormula") is True


@pytest.mark.parametrize(("error", "expected"), [(438, "Formula"), (1004, "Formula2")])
def test_only_an_excel_without_dynamic_arrays_gets_formulas_that_cannot_spill(
    excel, written, monkeypatch, error, expected
):
    excel.range("B1").vba_set("Formula2", f"=_xludf.{CALL}")
    spec = excel.range("B1").vba_member("Formula2")

    def refuse_the_probe(cells, read=spec.getter):
        if cells.sheet in excel.addin.sheets_:
            raise VBARuntimeError(error, "refused")
        return read(cells)

    monkeypatch.setattr(spec, "getter", refuse_the_probe)
    excel.raise_event("host_WorkbookOpen", excel.book)
    assert written["B1"][:2] == (expected, f"={CALL}")


def test_a_workbook_that_leaves_protected_view_is_mended_once_it_is_active(excel, written):
    excel.range("B1").vba_set("Formula2", f"={CALL}")
    written.clear()
    excel.application.protected_views.count = 1
    excel.book.sheets_[0].vba_get("Protect")  # for Excel's refusal of changes meanwhile
    excel.raise_event("host_WorkbookOpen", excel.book)
    excel.book.sheets_[0].vba_get("Unprotect")
    for expected in (["B1"], []):
        excel.raise_event("host_WorkbookActivate", excel.book)
        assert list(written) == expected
        written.clear()
    assert told(excel) == ""


def test_a_workbook_without_our_functions_does_not_start_python(excel, written):
    excel.range("A1").vba_set("Formula2", "=my_rate*2")
    excel.book.vba_get("Worksheets").vba_get("Add")
    written.clear()
    excel.raise_event("host_WorkbookOpen", excel.book)
    assert (excel.dll.started, written) == ([], {})


def test_a_protected_sheet_is_left_and_the_next_one_mended(excel):
    excel.book.vba_get("Worksheets").vba_get("Add")
    for sheet in (1, 2):
        excel.range("A2", sheet).vba_set("Formula2", f"=_xludf.{CALL}")
    excel.book.sheets_[0].vba_get("Protect")
    excel.raise_event("host_WorkbookOpen", excel.book)
    found = [from_vba(excel.range("A2", sheet).vba_get("Formula2")) for sheet in (1, 2)]
    assert ["_xludf" in formula.lower() for formula in found] == [True, False]
    assert "the sheet is protected" in told(excel)


def test_a_hidden_sheet_is_mended_too(excel):
    excel.book.vba_get("Worksheets").vba_get("Add")
    excel.range("A2:A4", 2).vba_set("FormulaArray", f"=_xludf.{CALL}")
    excel.book.sheets_[1].vba_set("Visible", False)
    excel.raise_event("host_WorkbookOpen", excel.book)
    assert excel.range("A2:A4", 2).vba_get("FormulaArray") == f"={CALL}"


def test_only_the_link_to_our_addin_is_repointed(excel):
    excel.book.links = [r"C:\rates.xlsx", THEIRS, r"C:\not_xl_actuarial.xlam"]
    excel.raise_event("host_WorkbookOpen", excel.book)
    assert excel.book.links == [
        r"C:\rates.xlsx",
        excel.addin.vba_get("FullName"),
        r"C:\not_xl_actuarial.xlam",
    ]
