"""The function wizard's help, in an Excel that refuses MacroOptions for a hidden add-in."""

from xl_actuarial.functions import DECLARATIONS


def test_the_addin_is_shown_for_a_moment_and_everything_is_put_back(excel):
    application = excel.application
    application.describes_hidden_addins = False
    excel.raise_event("Workbook_Open")
    assert len(application.descriptions) == len(DECLARATIONS)
    assert application.vba_get("ActiveWorkbook") is excel.book
    assert [excel.addin.vba_get(name) for name in ("IsAddin", "Saved")] == [True, True]
    assert [application.vba_get(name) for name in ("EnableEvents", "ScreenUpdating")] == [True, True]
    assert application.cancel_key == 1


def test_where_that_fails_too_it_is_hidden_again_and_not_shown_twice(excel):
    application = excel.application
    application.describes_hidden_addins = application.has_visible_workbook = False
    excel.raise_event("Workbook_Open")
    assert (excel.addin.vba_get("IsAddin"), application.enable_events) == (True, True)
    application.has_visible_workbook = True
    excel.raise_event("host_WorkbookActivate", excel.book)
    assert application.descriptions == {}


def test_the_arguments_names_fit_in_the_wizard():
    """Past 254 characters it shows the wrong arguments: github.com/xlwings/xlwings/issues/1489."""
    lengths = [sum(len(each.name) + 1 for each in declared.parameters) for declared in DECLARATIONS.values()]
    assert max(lengths) <= 254
