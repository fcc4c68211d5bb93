"""One entry of the Actuarial menu: it hands the workbook to the child, and shows what comes back."""

from __future__ import annotations

import re
import shutil
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any

import uno
import unohelper
from com.sun.star.awt.MessageBoxButtons import BUTTONS_OK
from com.sun.star.awt.MessageBoxType import INFOBOX, WARNINGBOX
from com.sun.star.beans import PropertyValue
from com.sun.star.io import IOException
from com.sun.star.system.SystemShellExecuteFlags import URIS_ONLY
from com.sun.star.task import XJob
from com.sun.star.ui import XContextChangeEventListener
from com.sun.star.uno import Exception as OfficeError

from .child import Child, ChildError

XLSX_FILTER = "Calc MS Excel 2007 XML"
CELL_SELECTIONS = ("com.sun.star.sheet.SheetCellRange", "com.sun.star.sheet.SheetCellRanges")


class MenuError(Exception):
    """What went wrong on Calc's side, as a sentence for the message box."""


def calling_frame(arguments: Any) -> Any:
    """The window in whose menu a job was chosen."""
    environment = next(argument.Value for argument in arguments if argument.Name == "Environment")
    return next(entry.Value for entry in environment if entry.Name == "Frame")


def show(frame: Any, title: str, message: str, is_warning: bool = False) -> None:
    window = frame.ContainerWindow
    kind = WARNINGBOX if is_warning else INFOBOX
    box = window.Toolkit.createMessageBox(window, kind, BUTTONS_OK, title, message)
    box.execute()
    box.dispose()


class MenuEntry(unohelper.Base, XJob):  # type: ignore[misc]
    def __init__(self, context: Any, child: Child, title: str, entry: dict[str, Any]) -> None:
        self.context = context
        self.create = context.ServiceManager.createInstance
        self.child = child
        self.title = title
        self.entry = entry

    def execute(self, arguments: Any) -> None:
        frame = calling_frame(arguments)
        try:
            message, is_warning, workbook, page = self._ask(frame)
            if workbook:
                frame = self._open_workbook(workbook)
            if page:
                self._open_page(page)
        except (ChildError, MenuError) as error:
            message, is_warning = f"{error}.", True
        except Exception as error:  # LibreOffice would show nothing at all
            message, is_warning = f"xl_actuarial failed unexpectedly ({error!r}): please report this.", True
        if message:
            show(frame, self.title, message, is_warning)

    def _ask(self, frame: Any) -> Any:
        if self.entry["needs_copy"] and _Activity(self.context, frame.Controller).name == "EditCell":
            # The copy would hold what the cell had before.
            raise MenuError("A cell is still being edited: press Enter or Esc, and choose the command again")
        book = frame.Controller.Model
        day = book.NullDate
        progress = frame.createStatusIndicator()
        progress.start(f"{self.entry['label']}…", 100)
        try:
            with tempfile.TemporaryDirectory() as folder:
                copy = Path(folder, "copy.xlsx")
                if self.entry["needs_copy"]:
                    with suppress(IOException):  # the command says that there is no copy
                        _store_copy(book, copy)
                return self.child.ask(
                    {
                        "command": self.entry["command"],
                        "choice": self.entry["choice"],
                        "title": book.Title,
                        "url": book.getURL(),
                        "null_date": (day.Year, day.Month, day.Day),
                        "copy": str(copy),
                        "cursor": _cursor(frame.Controller) if self.entry["needs_cell"] else None,
                        "wants_progress": True,
                    },
                    progress.setValue,
                )
        finally:
            progress.end()

    def _open_workbook(self, path: str) -> Any:
        desktop = self.create("com.sun.star.frame.Desktop")
        with suppress(OfficeError):
            book = desktop.loadComponentFromURL(uno.systemPathToFileUrl(path), "_blank", 0, ())
            if book is not None:
                return book.CurrentController.Frame
        raise MenuError(f"The result is saved as {path}, but Calc could not open it")

    def _open_page(self, path: str) -> None:
        # On Linux LibreOffice leaves this to xdg-open, and does not notice if that is missing.
        if sys.platform != "linux" or shutil.which("xdg-open"):
            with suppress(OfficeError):
                shell = self.create("com.sun.star.system.SystemShellExecute")
                shell.execute(uno.systemPathToFileUrl(path), "", URIS_ONLY)
                return
        raise MenuError(f"No browser could be started: open {path} in one")


class _Activity(unohelper.Base, XContextChangeEventListener):  # type: ignore[misc]
    """What the user is doing in a view. LibreOffice tells that only to a listener, as it joins."""

    def __init__(self, context: Any, view: Any) -> None:
        self.name = ""
        events = context.getValueByName("/singletons/com.sun.star.ui.ContextChangeEventMultiplexer")
        events.addContextChangeEventListener(self, view)
        events.removeContextChangeEventListener(self, view)

    def notifyContextChangeEvent(self, event: Any) -> None:  # noqa: N802
        self.name = event.ContextName

    def disposing(self, _: object) -> None:
        pass


def _store_copy(book: Any, path: Path) -> None:
    """Unlike saving, this leaves the workbook its name, its format and its unsaved changes."""
    options = (PropertyValue(Name="FilterName", Value=XLSX_FILTER),)
    book.storeToURL(uno.systemPathToFileUrl(str(path)), options)


def _cursor(view: Any) -> tuple[str, int, int, int, int] | None:
    """The sheet's name and number, and the cell's row, column and error. None on a chart or a preview."""
    selection: Any = getattr(view, "Selection", None)
    if not (hasattr(selection, "supportsService") and any(map(selection.supportsService, CELL_SELECTIONS))):
        return None
    # Only the view's state tells where in a selected range the cursor is: "zoom;sheet;tabs;column/row/…"
    _, number, _, *sheets = view.ViewData.split(";")
    column, row = map(int, re.split("[/+]", sheets[int(number)])[:2])
    sheet = view.ActiveSheet
    return sheet.Name, int(number), row, column, sheet.getCellByPosition(column, row).getError()
