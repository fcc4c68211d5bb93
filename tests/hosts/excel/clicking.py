"""The simulated Excel with a ribbon: it reads the built add-in's XML, and calls what a control names."""

import shutil
import zipfile
from functools import cache
from io import BytesIO
from pathlib import Path
from xml.etree import ElementTree

from pyopenvba.apps.excel._model import Workbooks
from pyopenvba.interpreter import NOTHING, VBAInt, VBAObject, VBARuntimeError, member, method, setter

from tests.hosts.dll import BINDING
from tests.hosts.simulated_excel import Book, Excel
from xl_actuarial.hosts.excel.building.addin import build_addin

RIBBON = "http://schemas.microsoft.com/office/2007/relationships/ui/extensibility"


@cache
def built_ribbon():
    """Found as Excel finds it."""
    with zipfile.ZipFile(BytesIO(build_addin(BINDING))) as package:
        links = ElementTree.fromstring(package.read("_rels/.rels"))
        [part] = [link.get("Target") for link in links if link.get("Type") == RIBBON]
        return package.read(part)


class Control(VBAObject):
    def __init__(self, tag):
        self.tag = tag

    @member(name="Tag")
    def get_tag(self):
        return self.tag


class CopiedBook(Book):
    standing = None  # a file of the workbook as it is on the screen
    full_name = ""

    @member(name="FullName")
    def get_full_name(self):
        return self.full_name or super().FullName()

    @method(name="SaveCopyAs")
    def save_copy_as(self, path):
        self.application.copies.append(Path(path))
        if self.standing is None:
            raise VBARuntimeError(1004, "Document not saved.")
        shutil.copyfile(self.standing, path)
        self.saved = not self.saved  # as a recalculation before saving may do

    @method(name="FollowHyperlink")
    def follow_hyperlink(self, address):
        self.application.pages.append(Path(address))


class OpeningWorkbooks(Workbooks):
    @method(name="Open")
    def open_file(self, path):
        if self.application.refuses_to_open:
            raise VBARuntimeError(1004, "A workbook with that name is already open.")
        self.application.opened.append((Path(path), self.application.security))


class RibbonExcel(Excel):
    pointer, security = -4143, 1  # xlDefault, msoAutomationSecurityLow
    refuses_to_open = False
    selected = NOTHING

    @member(name="ActiveCell")
    def selected_cell(self):
        return self.selected

    @member(name="Cursor")
    def get_pointer(self):
        return VBAInt(self.pointer, "Long")

    @setter("Cursor")
    def set_pointer(self, value):
        self.pointer = int(value)

    @member(name="AutomationSecurity")
    def get_security(self):
        return VBAInt(self.security, "Long")

    @setter("AutomationSecurity")
    def set_security(self, value):
        self.security = int(value)


class Ribbon:
    def __init__(self, excel):
        self.excel, self.application, self.book = excel, excel.application, excel.book
        self.application.__class__ = RibbonExcel
        self.application.workbooks_.__class__ = OpeningWorkbooks
        self.application.copies, self.application.pages, self.application.opened = [], [], []
        excel.book.__class__ = excel.addin.__class__ = CopiedBook

    def show(self, standing, name, folder="", cell="A1"):
        self.book.standing, self.book.name, self.book.path = standing, name, str(folder)
        self.book.sheets_[0].vba_set("Name", "S")
        self.application.selected = self.excel.range(cell) if cell else NOTHING

    def click(self, label):
        """The message box, as its text and its icon, or None. Excel must be left as it was."""
        [button] = ElementTree.fromstring(built_ribbon()).iterfind(f".//{{*}}button[@label='{label}']")
        before = self.state()
        self.excel.vba.dialogs.clear()
        self.excel.vba.run(button.get("onAction"), [Control(button.get("tag"))])
        assert self.state() == before
        assert len(self.excel.vba.dialogs) <= 1
        for _, text, title, style in self.excel.vba.dialogs:
            assert title == "Actuarial"
            return text, {48: "warning", 64: "information"}[style]
        return None

    def state(self):
        settings = [
            self.application.vba_get(name, []) for name in ("Cursor", "DisplayAlerts", "AutomationSecurity")
        ]
        return settings, self.book.saved, self.book.name, self.book.path
