"""Drives Calc over UNO for tests/libreoffice.py. It runs in LibreOffice's Python: one JSON request a line."""

import json
import queue
import sys
import time
import traceback

import uno
import unohelper
from com.sun.star.accessibility import AccessibleRole as Role
from com.sun.star.accessibility.AccessibleStateType import SHOWING
from com.sun.star.awt import XCallback
from com.sun.star.beans import PropertyValue
from com.sun.star.connection import NoConnectException
from com.sun.star.lang import DisposedException
from com.sun.star.lang.SystemDependent import SYSTEM_XWINDOW
from com.sun.star.sheet.FormulaResult import ERROR
from com.sun.star.util import URL

START_SECONDS = 120
BOX_ROLES = (Role.ALERT, Role.DIALOG)
TEXT_ROLES = (Role.LABEL, Role.STATIC, Role.PARAGRAPH)


def connect(pipe):
    local = uno.getComponentContext()
    resolver = local.ServiceManager.createInstanceWithContext("com.sun.star.bridge.UnoUrlResolver", local)
    deadline = time.monotonic() + START_SECONDS
    while True:
        try:
            return resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")
        except NoConnectException:
            if time.monotonic() > deadline:
                raise
            time.sleep(0.1)


def properties(**values):
    return tuple(PropertyValue(Name=name, Value=value) for name, value in values.items())


def used_rows(sheet):
    cursor = sheet.createCursor()
    cursor.gotoEndOfUsedArea(False)
    end = cursor.RangeAddress
    block = sheet.getCellRangeByPosition(0, 0, end.EndColumn, end.EndRow)
    rows = [list(row) for row in block.getDataArray()]
    for area in block.queryFormulaCells(ERROR).RangeAddresses:
        for row in range(area.StartRow, area.EndRow + 1):
            for column in range(area.StartColumn, area.EndColumn + 1):
                rows[row][column] = {"error": sheet.getCellByPosition(column, row).String}
    return rows


def showing(widget):
    """The widgets on the screen inside this one, the outermost first, but for the cells of a sheet."""
    parents = [widget]
    for parent in parents:
        for at in range(parent.AccessibleChildCount):
            child = parent.getAccessibleChild(at).getAccessibleContext()
            if child.getAccessibleStateSet() & SHOWING:
                yield child
                if child.getAccessibleRole() != Role.DOCUMENT_SPREADSHEET:
                    parents.append(child)


class Errand(unohelper.Base, XCallback):
    def __init__(self, work):
        self.work = work
        self.outcome = queue.Queue()

    def notify(self, _):
        self.outcome.put(self.work())


class Driver:
    def __init__(self, context):
        self.create = context.ServiceManager.createInstance
        self.desktop = self.create("com.sun.star.frame.Desktop")
        self.book = None
        # Tests that run side by side open the same workbooks, and must leave no lock files beside them.
        self.configure("Office.Common/Misc", UseLocking=False, ShowTipOfTheDay=False, FirstRun=False)

    def reply(self, action, *arguments):
        try:
            return {"result": getattr(self, action)(*arguments)}
        except Exception:
            return {"failure": traceback.format_exc()}

    def between_events(self, *request):
        """The reply, made on Calc's main thread. From another, a look at a changing window can crash it."""
        errand = Errand(lambda: self.reply(*request))
        self.create("com.sun.star.awt.AsyncCallback").addCallback(errand, None)
        return errand.outcome.get()

    def configure(self, node, **values):
        settings = self.create(
            "com.sun.star.configuration.ConfigurationProvider"
        ).createInstanceWithArguments(
            "com.sun.star.configuration.ConfigurationUpdateAccess",
            properties(nodepath=f"/org.openoffice.{node}"),
        )
        for name, value in values.items():
            settings.setPropertyValue(name, value)
        settings.commitChanges()

    def open(self, url, hidden=True):
        self.close()
        self.book = self.desktop.loadComponentFromURL(url, "_blank", 0, properties(Hidden=hidden))
        if self.book is None:
            raise OSError(f"Calc cannot open {url}")

    def close(self):
        if self.book is not None:
            self.book.close(True)
            self.book = None

    def cells(self, name):
        if "!" not in name:
            return self.book.NamedRanges.getByName(name).ReferredCells
        sheet, _, address = name.rpartition("!")
        return self.book.Sheets.getByName(sheet.strip("'")).getCellRangeByName(address)

    def set(self, name, value):
        self.cells(name).setDataArray(((value,),))

    def enter(self, name, formula):
        """Into one cell as a plain formula, into several as an array formula."""
        cells = self.cells(name)
        if ":" in name:
            cells.setArrayFormula(formula)
        else:
            cells.setFormula(formula)

    def dispatch(self, url):
        """Choose a menu command."""
        _, command = self.create("com.sun.star.util.URLTransformer").parseStrict(URL(Complete=url))
        self.book.CurrentController.Frame.queryDispatch(command, "", 0).dispatch(command, ())

    def formula(self, name):
        return self.cells(name).getCellByPosition(0, 0).Formula

    def calculate(self):
        start = time.perf_counter()
        self.book.calculateAll()
        return time.perf_counter() - start

    def read(self):
        sheets = {sheet.Name: used_rows(sheet) for sheet in self.book.Sheets}
        names = {}
        for name in self.book.NamedRanges:
            if name.ReferredCells is not None:
                at = name.ReferredCells.RangeAddress
                names[name.Name] = [
                    list(sheets)[at.Sheet],
                    at.StartRow,
                    at.StartColumn,
                    at.EndRow,
                    at.EndColumn,
                ]
        return {"sheets": sheets, "names": names}

    def export(self, url, kind):
        self.book.storeToURL(url, properties(FilterName=kind))

    def wizard(self):
        """What the function wizard shows, by function name."""
        described = {}
        for entry in self.create("com.sun.star.sheet.FunctionDescriptions"):
            fields = {field.Name: field.Value for field in entry}
            arguments = [
                [each.Name, each.Description, each.IsOptional] for each in fields.get("Arguments") or ()
            ]
            described[fields["Name"]] = {"help": fields["Description"], "arguments": arguments}
        return described

    def select(self, name):
        self.book.CurrentController.select(self.cells(name))

    def rename_sheet(self, old, new):
        self.book.Sheets.getByName(old).Name = new

    def state(self):
        """What a command that only reads must leave as it is."""
        book, view = self.book, self.book.CurrentController
        undo = book.UndoManager.AllUndoActionTitles
        return [book.URL, book.isModified(), undo, view.Selection.AbsoluteName, self.read()]

    def other_books(self):
        return [book for book in self.desktop.Components if book != self.book]

    def turn_to_result(self):
        """Close this workbook for the one other that is open, and give its URL."""
        (book,) = self.other_books()
        self.close()
        self.book = book
        return book.URL

    def close_others(self):
        """Their titles."""
        books = self.other_books()
        titles = [book.Title for book in books]
        for book in books:
            book.close(True)
        return titles

    def window_handle(self):
        window = self.book.CurrentController.Frame.ContainerWindow
        return window.getWindowHandle((), SYSTEM_XWINDOW).WindowHandle

    def has_focus(self):
        window = self.book.CurrentController.Frame.ContainerWindow
        return self.create("com.sun.star.awt.Toolkit").ActiveTopWindow == window

    def widget(self, *labels):
        """The middle, on the screen, of the menu entry or button that these labels lead to, if it shows."""
        found = self.dialog() or self.book.CurrentController.Frame.ContainerWindow.AccessibleContext
        for label in labels:
            found = next((each for each in showing(found) if each.AccessibleName == label), None)
            if found is None:
                return None
        corner, size = found.LocationOnScreen, found.Size
        return corner.X + size.Width // 2, corner.Y + size.Height // 2

    def dialog(self):
        toolkit = self.create("com.sun.star.awt.Toolkit")
        windows = (toolkit.getTopWindow(at) for at in range(toolkit.TopWindowCount))
        shown = (window.AccessibleContext for window in windows if window and window.isVisible())
        return next((each for each in shown if each and each.AccessibleRole in BOX_ROLES), None)

    def message(self):
        """The title and text of the message box, if one shows."""
        box = self.dialog()
        if box is None:
            return None
        texts = (each.Text for each in showing(box) if each.AccessibleRole in TEXT_ROLES)
        return box.AccessibleName, "\n".join(texts)

    def quit(self):
        try:
            self.close()
            self.desktop.terminate()
        except DisposedException:
            pass


def main():
    driver = Driver(connect(sys.argv[1]))
    for line in sys.stdin:
        print(json.dumps(driver.reply(*json.loads(line))), flush=True)


if __name__ == "__main__":
    main()
