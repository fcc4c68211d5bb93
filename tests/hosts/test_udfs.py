"""xlwings' standard import: its own wrappers in a VBA interpreter, then its own DLL and server over COM."""

import datetime
import io
import sys
from decimal import Decimal
from importlib import import_module
from types import SimpleNamespace

import pytest
from pyopenvba.interpreter import VBAArray
from pyvbaanalysis import analyze_module

from tests.hosts.dll import RealDll
from tests.hosts.formulas import wrong_cases
from tests.hosts.simulated_excel import OMITTED, SimulatedExcel
from tests.hosts.vba_values import to_vba
from tests.shared import cases
from xl_actuarial.common.errors import CellError
from xl_actuarial.functions import DECLARATIONS

MODULE = "xl_actuarial.udfs"
TABLE = [["age", "qx"], [60, 0.1], [61, 0.2], [62, 1]]
approx = pytest.approx
pytestmark = pytest.mark.windows(only=True)  # elsewhere xlwings has no Import Functions
# As xlwings' own add-in starts it.
SERVER = f"""\"{sys.executable}" -B -c "import xlwings.com_server; xlwings.com_server.serve('$(CLSID)')\""""


@pytest.fixture(scope="module")
def wrappers():
    """The VBA that Import Functions writes."""
    text = io.StringIO()
    generate = import_module("xlwings.udfs").generate_vba_wrapper
    generate(MODULE, import_module(MODULE), text, SimpleNamespace(Name="Book1.xlsm"))
    return text.getvalue()


@pytest.fixture
def excel(wrappers):
    dll = RealDll()
    assert dll.load(str(dll.binding.library_folder / dll.library_name()))
    assert dll.start(SERVER) == ""
    return SimulatedExcel(dll, imported=wrappers)


def test_every_function_is_registered_with_its_help():
    members = vars(import_module(MODULE)).items()
    registered = {name: member.__xlfunc__ for name, member in members if hasattr(member, "__xlfunc__")}
    assert list(registered) == list(DECLARATIONS)
    for name, declaration in DECLARATIONS.items():
        found = registered[name]
        assert (found["name"], found["ret"]["doc"]) == (name, declaration.summary)
        assert (found["category"], found["volatile"]) == ("Actuarial", name == "ACTUARIAL_ERRORS")
        assert [
            (each["name"], each["doc"], "optional" in each) for each in found["args"] if not each["vba"]
        ] == [(each.name, each.wizard_help, not each.required) for each in declaration.parameters]


def test_the_generated_wrappers_are_sound_vba(wrappers):
    assert "Function TERM_ANNUITY(age, n, rate, table, Optional timing, Optional frequency, " in wrappers
    source = f'#Const App = "Microsoft Excel"\n{wrappers}'
    assert [each.message for each in analyze_module(source) if each.severity.value == "error"] == []


def test_the_functions_can_be_called_from_python_by_position_or_by_name():
    survival = import_module(MODULE).SURVIVAL_PROB
    assert survival(60, 2, TABLE) == approx(0.72)
    assert survival(61, table=[["A title"], *TABLE], n=1, method="udd") == approx(0.8)


@pytest.mark.published
def test_every_case_gives_its_value_or_names_its_error(excel):
    assert wrong_cases(cases(), excel.call, OMITTED, lambda value: str(value).split()[0]) == {}


def test_a_column_stays_a_column_and_errors_are_not_read_as_blanks(excel):
    terms = [[1], [CellError("#N/A")], [CellError("#SPILL!")], [-1]]
    result = excel.call("ANNUITY_DUE", 60, 0, TABLE, terms)
    assert result[0] == [approx(1)]
    assert [text.split()[0] for (text,) in result[1:]] == ["#N/A", "#SPILL!", "#NUM!"]
    assert "term" in result[3][0]


def test_dates_and_currency_as_com_gives_them(excel):
    assert excel.call("AGE_AT", datetime.datetime(1961, 3, 15), datetime.datetime(2026, 3, 15)) == 65
    amounts = [Decimal("100.00"), Decimal("10.00")]
    arguments = VBAArray([(0, 4)], items=[to_vba(each) for each in (60, 0, TABLE, [1, 2], amounts)])
    assert excel.dll.call_udf(MODULE, "EXPECTED_PV", arguments) == approx(90 + 7.2)


def test_the_wrappers_tell_the_workbooks_folder_and_date_system(excel, tmp_path):
    (tmp_path / "own.csv").write_text("age,qx\n60,0.25\n61,0.5\n62,1\n", encoding="utf-8")
    excel.book.path, excel.book.uses_1904 = str(tmp_path), True
    assert excel.call("DEATH_PROB", 60, 1, "own.csv") == approx(0.25)
    assert excel.call("AGE_AT", 35489, 36584, "last") == 2  # 1 March 2001 to 29 February 2004


def test_arguments_can_be_named(excel):
    assert excel.call("LIFE_ANNUITY", 60, 0, TABLE, "due; term=", [[1], [2]]) == [[approx(1)], [approx(1.9)]]
    assert "ends the call with no value" in excel.call("LIFE_ANNUITY", 60, 0, TABLE, "due; term=")


@pytest.mark.parametrize("gained", [1, 2, 3])
def test_a_wrapper_imported_before_its_function_gained_arguments_still_works(excel, tmp_path, gained):
    (tmp_path / "own.csv").write_text("age,qx\n60,0.25\n61,0.5\n62,1\n", encoding="utf-8")
    values = [60, 0, "own.csv", *[None] * (4 - gained), str(tmp_path / "model.xlsm"), False]
    arguments = VBAArray([(0, len(values) - 1)], items=list(map(to_vba, values)))
    assert excel.dll.call_udf(MODULE, "ANNUITY_DUE", arguments) == approx(2.125)
