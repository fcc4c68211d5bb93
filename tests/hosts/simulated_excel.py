"""VBA run in pyOpenVBA's interpreter and model of Excel, against the real Python side.

The members of Excel that the model lacks are stand-ins. Excel's own recalculation is not modelled: a test
calls a function for a cell, and raises the events itself.
"""

import datetime
import re
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from pyopenvba import ExcelFile, VBAModuleKind
from pyopenvba.apps.excel import ExcelApplication
from pyopenvba.apps.excel._model import Application, Workbook
from pyopenvba.interpreter import (
    EMPTY,
    MISSING,
    VBAErrorValue,
    VBAInt,
    VBAObject,
    VBARuntimeError,
    member,
    method,
    setter,
)

from tests.hosts.dll import BINDING, DECLARED_FUNCTIONS, Dll
from tests.hosts.vba_values import from_vba, to_vba
from xl_actuarial.hosts.excel.building.addin import build_addin

OMITTED = MISSING


@cache
def addin_modules(binding=BINDING):
    """Name -> (source, is a standard module), read back from the built file."""
    with TemporaryDirectory() as folder:
        Path(folder, "built.xlam").write_bytes(build_addin(binding))
        with ExcelFile(Path(folder, "built.xlam")) as file:
            found = file.vba_project().modules
            return {each.name: (each.source, each.kind is VBAModuleKind.standard) for each in found}


class Book(Workbook):
    vba_type_name = "Workbook"
    uses_1904 = False
    has_macros = False
    links = ()
    is_shown = False

    @member(name="HasVBProject")
    def has_vb_project(self):
        return self.has_macros

    @member(name="Date1904")
    def date_1904(self):
        return self.uses_1904

    @member(name="IsAddin")
    def is_addin(self):
        return self.name.endswith(".xlam") and not self.is_shown

    @setter("IsAddin")
    def set_is_addin(self, value):
        self.is_shown = not value
        if self.is_shown:
            self.vba_get("Activate")

    @method(name="LinkSources")
    def link_sources(self, kind):
        return to_vba(self.links) if self.links else EMPTY

    @method(name="ChangeLink")
    def change_link(self, old, new, kind):
        self.links = [new if link == old else link for link in self.links]


class ProtectedViews(VBAObject):
    count = 0

    @member(name="Count")
    def windows_open(self):
        return VBAInt(self.count, "Long")


class AutoCorrect(VBAObject):
    grows_tables = fills_columns = True

    @member(name="AutoExpandListRange")
    def get_grows(self):
        return self.grows_tables

    @setter("AutoExpandListRange")
    def set_grows(self, value):
        self.grows_tables = value

    @member(name="AutoFillFormulasInLists")
    def get_fills(self):
        return self.fills_columns

    @setter("AutoFillFormulasInLists")
    def set_fills(self, value):
        self.fills_columns = value


class Excel(Application):
    vba_type_name = "Application"
    caller = VBAErrorValue(2023)
    cancel_key = 1  # xlInterrupt
    describes_hidden_addins = True

    @member(name="Visible")
    def is_visible(self):
        return True

    @member(name="EnableCancelKey")
    def get_cancel_key(self):
        return VBAInt(self.cancel_key, "Long")

    @setter("EnableCancelKey")
    def set_cancel_key(self, value):
        self.cancel_key = int(value)

    @member(name="AutoCorrect")
    def auto_correct(self):
        return self.corrections

    @member(name="ProtectedViewWindows")
    def protected_view_windows(self):
        return self.protected_views

    @member(name="Caller")
    def calling_cell(self):
        return self.caller

    @member(name="ThisCell")
    def this_cell(self):
        return self.caller

    @member(name="Dll")
    def xlwings_dll(self):
        return self.dll

    @method(name="MacroOptions")
    def macro_options(self, macro, description, category, argumentdescriptions):
        if not (self.has_visible_workbook and (self.describes_hidden_addins or self._this_workbook.is_shown)):
            raise VBARuntimeError(1004, "Cannot edit a macro on a hidden workbook.")
        arguments = [] if argumentdescriptions is MISSING else from_vba(argumentdescriptions)
        self.descriptions[macro] = (description, category, arguments)


class SimulatedExcel:
    """The add-in, or else the VBA in `imported`, and one workbook."""

    def __init__(self, dll=None, imported=None):
        self.model = ExcelApplication()
        self.vba, self.application = self.model.interpreter, self.model.application
        self.application.__class__ = Excel
        self.application.dll = self.dll = dll or Dll()
        self.application.protected_views, self.application.corrections = ProtectedViews(), AutoCorrect()
        self.application.descriptions, self.application.has_visible_workbook = {}, True
        self.vba.freeze(datetime.datetime(2026, 1, 1, 12))
        self.addin = self.application._this_workbook = self.add_workbook()
        self.addin.name, self.addin.path, self.addin.code_name = (
            "xl_actuarial.xlam",
            "XLSTART",
            "ThisWorkbook",
        )
        self.book = self.add_workbook()

        self.model.add_module(DECLARED_FUNCTIONS, name="StandIns")
        header = '#Const App = "Microsoft Excel"\n'
        modules = {"xlwings_udfs": (header + imported, True)} if imported else addin_modules(self.dll.binding)
        for name in sorted(modules, key="ThisWorkbook".__eq__):  # last: it makes its objects at once
            source, is_standard = modules[name]
            # The interpreter has no attributes, DLL calls or events.
            code = re.sub(r"(?m)^(Attribute|Private Declare) .*|WithEvents ", "", source)
            kind = "standard" if is_standard else "document" if name == "ThisWorkbook" else "class"
            self.model.add_module(code, name=name, kind=kind)

    @property
    def trips(self):
        return len(self.dll.requests)

    def add_workbook(self):
        book = self.model.add_workbook()
        book.__class__ = Book
        return book

    def range(self, address, sheet=1):
        return self.book.sheets_[sheet - 1].vba_get("Range", [address])

    def write(self, address, rows, sheet=1):
        self.range(address, sheet).vba_set("Value2", to_vba(rows))

    def call(self, name, *arguments, cell="Z1"):
        """The function's result in `cell`, or called from VBA where that is None."""
        self.application.caller = self.range(cell) if cell else Excel.caller
        return from_vba(self.vba.run(name, [to_vba(each) for each in arguments]))

    def raise_event(self, procedure, *arguments):
        """Run a handler of ThisWorkbook or of the memo."""
        if self.vba.module("ThisWorkbook").procedure(procedure):
            self.vba.run(procedure, arguments, module="ThisWorkbook")
            return
        calculator = self.vba.module("CellFunctions").variables["calculator"].get()
        memo = calculator.variables["memo"].get()
        self.vba.call(memo.module.procedure(procedure), memo.module, list(arguments), {}, me=memo)

    def wait(self, seconds):
        self.vba.freeze(self.vba.clock() + datetime.timedelta(seconds=seconds))
