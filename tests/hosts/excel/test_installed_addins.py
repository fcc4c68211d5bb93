"""An add-in stays installed while pip upgrades the package, so the first release's calls must still work."""

import pytest

from tests.hosts.vba_values import from_vba
from xl_actuarial.hosts.excel.building.addin import library_names

pytestmark = pytest.mark.windows

FIRST_RELEASE = '''
Const BRIDGE = "xl_actuarial.hosts.excel.bridge"

Function OldCalls(python, library, bookPath, formulas)
    Dim server, neverAssigned As String
    LoadLibraryW StrPtr(library)
    XLPyDLLActivateAuto server, """" & python & """ -E -P -m xl_actuarial.hosts.excel.server $(CLSID)", 1
    OldCalls = Array( _
        server.CallUDF(BRIDGE, "answer", Array("ANNUITY_DUE", Array(60#, 0#, "own.csv"), neverAssigned, _
            bookPath, "Sheet1!A1", False)), _
        server.CallUDF(BRIDGE, "answer", Array("ANNUITY_DUE", Array(60#, 0#, "absent"), "", "", "", False)), _
        server.CallUDF(BRIDGE, "rebind", Array(formulas, 1#, Empty, False, "xl_actuarial.xlam")), _
        server.CallUDF(BRIDGE, "rebind", Array("=my_rate", 1#, Empty, False, "xl_actuarial.xlam")))
End Function
'''


def test_the_first_releases_command_line_and_requests_are_served(excel, tmp_path):
    (tmp_path / "own.csv").write_text("age,qx\n60,0.5\n61,1\n", encoding="utf-8")
    binding = excel.dll.binding
    paths = (binding.interpreter, binding.library_folder / library_names()[0], tmp_path / "model.xlsx")
    excel.model.add_module(FIRST_RELEASE, name="FirstRelease")
    results = from_vba(excel.vba.run("OldCalls", [*map(str, paths), "=_xludf.AGE_AT(A1,B1)"]))
    value_error = 0x800A0000 + 2015 - 2**32
    assert results == [1.5, value_error, [[1, 1, "=AGE_AT(A1,B1)"]], False]
