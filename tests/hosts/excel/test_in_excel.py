"""End to end in a real Excel for Windows. Skipped everywhere else."""

import pytest

from tests.hosts.formulas import cases_without_files
from xl_actuarial.hosts.excel import ADDIN_NAME, windows
from xl_actuarial.hosts.excel.installing import doctor, setup
from xl_actuarial.hosts.xlwings_arguments import COM_ERRORS, cell_from

MACROS_ENABLED = 1  # msoAutomationSecurityLow

pytestmark = pytest.mark.skipif(not setup.is_present(), reason="Excel for Windows is absent")


@pytest.fixture(scope="module", autouse=True)
def installed(tmp_path_factory):
    """In a folder of its own, so that the user's add-in is left alone."""
    with pytest.MonkeyPatch.context() as patch:
        addin = tmp_path_factory.mktemp("XLSTART") / ADDIN_NAME
        patch.setattr(windows, "installed_addin", lambda: addin)
        # Excel does not trust that folder, and would wait for someone to enable the macros.
        patch.setattr(windows, "_MACRO_SECURITY", MACROS_ENABLED)
        setup.install()
        yield


@pytest.fixture(scope="module")
def sheet():
    with windows.new_excel(windows.installed_addin()) as excel:
        yield excel.ActiveSheet


def test_doctor_types_a_formula_and_finds_no_trouble():
    findings = list(doctor.diagnose())
    assert [finding.text for finding in findings if finding.remedy] == []
    assert "gives 1.16965001" in findings[-1].text


def test_every_case_that_needs_no_file(sheet):
    for case in cases_without_files():
        sheet.Range("A1").Formula2 = case["formula"]
        value = sheet.Range("A1").Value2
        if case["expected"].startswith("#"):
            assert value == COM_ERRORS[case["expected"]], case
        else:
            assert value == pytest.approx(float(case["expected"]), rel=0, abs=float(case["tolerance"])), case


def test_a_whole_column_of_more_than_65536_rows_spills_with_true_errors(sheet):
    sheet.Range("C1:C70000").Value2 = 40
    sheet.Range("C69999").Value2 = -1
    sheet.Range("D1").Formula2 = '=DEFERRED_ANNUITY(C:C,25,0.05,"example")'
    bad, good, beyond = (cell_from(row[0]) for row in sheet.Range("D69999:D70001").Value2)
    assert (str(bad), good, beyond) == ("#NUM!", pytest.approx(1.16965001047), None)
