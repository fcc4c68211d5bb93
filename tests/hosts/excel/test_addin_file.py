"""The built .xlam, read back by other tools."""

import re
import zipfile
from pathlib import PureWindowsPath

import pytest
from olefile import OleFileIO
from pyopenvba.interpreter import Interpreter
from pyvbaanalysis import ConditionalCompilationEnvironment, analyze_workbook

from tests.hosts.simulated_excel import BINDING, addin_modules
from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.functions import DECLARATIONS
from xl_actuarial.hosts.excel import RIBBON_CALLBACK
from xl_actuarial.hosts.excel.building.addin import build_addin
from xl_actuarial.hosts.excel.building.binding import Binding
from xl_actuarial.hosts.excel.building.source import literal, modules


@pytest.fixture(scope="module")
def addin(tmp_path_factory):
    path = tmp_path_factory.mktemp("addin") / "xl_actuarial.xlam"
    path.write_bytes(build_addin(BINDING))
    return path


def code_lines():
    lines = (line.strip() for source, _ in addin_modules().values() for line in source.splitlines())
    return [line for line in lines if not line.startswith("'")]


@pytest.mark.parametrize("is_64_bit", [True, False])
@pytest.mark.slow
def test_static_analysis_finds_nothing(addin, is_64_bit):
    environment = ConditionalCompilationEnvironment({"VBA7": True, "Win64": is_64_bit, "Mac": False})
    found = analyze_workbook(addin, conditional_compilation=environment)
    assert "CellFunctions" in found
    assert {name: [each.message for each in problems] for name, problems in found.items() if problems} == {}


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_another_reader_finds_the_same_modules_in_an_addin(addin):
    from oletools.olevba import VBA_Parser  # here, because importing it warns

    parser = VBA_Parser(str(addin))
    found = {name.rpartition(".")[0]: source for _, _, name, source in parser.extract_macros()}
    parser.close()
    assert found == {name: source for name, (source, _) in addin_modules().items()}
    with zipfile.ZipFile(addin) as package:
        assert b"addin.macroEnabled" in package.read("[Content_Types].xml")


def test_the_project_lists_each_modules_window_with_no_gap(addin):
    with zipfile.ZipFile(addin) as package, OleFileIO(package.read("xl/vbaProject.bin")) as storage:
        windows = storage.openstream("PROJECT").read().decode("ascii").partition("[Workspace]\r\n")[2]
    assert sorted(line.partition("=")[0] for line in windows.splitlines()) == sorted(addin_modules())


def test_a_cell_can_call_the_declared_functions_and_nothing_else():
    standard = "\n".join(source for source, is_standard in addin_modules().values() if is_standard)
    found = re.findall(r"(?m)^(?:\w+ )*?(Function|Property|Sub|Declare) (\w+)", standard)
    assert found == [("Function", name) for name in DECLARATIONS] + [("Sub", RIBBON_CALLBACK)]
    assert "Option Private Module" in addin_modules()["RibbonCallbacks"][0]


def test_none_of_xlwings_settings_or_shell_commands_is_left():
    assert not re.search(r"GetConfig|RunPython|prepare_sys_path|cmd\.exe|WScript", "\n".join(code_lines()))


def test_the_code_fits_vbas_limits():
    assert all(line.isascii() and len(line) < 1000 for line in code_lines())


@pytest.mark.parametrize("text", ["", 'say "ä"', "王" * 250, "😀\n" + '"' * 900])
def test_any_text_can_be_written_in_vba(text):
    vba = Interpreter()
    vba.add_module(f"Function Text()\n    Text = {literal(text)}\nEnd Function\n")
    units = vba.run("Text").encode("utf-16-le", "surrogatepass")
    assert units == text.encode("utf-16-le")
    assert max(map(len, literal(text).splitlines())) < 900


def test_a_path_that_xlwings_would_misread_is_refused():
    with pytest.raises(ActuarialError, match="plainly named folder"):
        build_addin(Binding(PureWindowsPath(r"C:\$(x)\python.exe"), BINDING.library_folder))


def test_an_xlwings_whose_addin_is_not_understood_is_refused():
    with pytest.raises(ActuarialError, match="reinstall"):
        modules("Sub Other()\nEnd Sub\n", BINDING)


def test_the_wizard_gets_its_help_as_soon_as_excel_allows(excel):
    excel.application.has_visible_workbook = False
    excel.raise_event("Workbook_Open")
    assert excel.application.descriptions == {}
    excel.application.has_visible_workbook = True
    excel.raise_event("host_WorkbookActivate", excel.book)
    assert excel.application.descriptions == {
        f"'xl_actuarial.xlam'!{name}": (
            each.summary,
            "Actuarial",
            [one.wizard_help for one in each.parameters],
        )
        for name, each in DECLARATIONS.items()
    }
