"""The add-in object, with a method for each declared function."""

from __future__ import annotations

import time
from typing import Any

import uno
import unohelper

from .child import Child, ChildError
from .error_log import ErrorLog
from .last_workbook import LastWorkbook
from .names import ERROR_LOG

# Calls closer together than this belong to one calculation.
PAUSE_SECONDS = 0.25
NULL_DATE = (1899, 12, 30)


class AddIn(unohelper.Base):  # type: ignore[misc]
    def __init__(self, context: Any, child: Child, settings: dict[str, Any]) -> None:
        self.child = child
        self.zero_is_not_blank: dict[str, list[int]] = settings["functions"]
        self.last_workbook = LastWorkbook()
        self.last_call = 0.0
        self.log = ErrorLog(context, self._logged_errors)

    def calculate(self, function: str, book: Any, *arguments: object) -> object:
        if function == ERROR_LOG:
            return self.log
        if time.monotonic() - self.last_call > PAUSE_SECONDS:
            self.last_workbook.forget()
        looks = book is None or any(arguments[at] == 0 for at in self.zero_is_not_blank[function])
        try:
            reply = self._ask(function, book, arguments, looks)
            result, has_errors = reply or self._ask(function, book, arguments, True)
        except ChildError:
            self.log.refresh_soon()
            raise  # Calc shows #VALUE!
        if has_errors:
            self.log.refresh_soon()
        self.last_call = time.monotonic()
        return result

    def _ask(self, function: str, book: Any, arguments: tuple[object, ...], looks: bool) -> Any:
        """None where it did not look for blank cells, and must, because the call names its arguments."""
        readings: list[tuple[int, ...]] = [()]
        url, null_date = "", NULL_DATE
        if book is not None:
            day = book.NullDate
            url, null_date = book.getURL() or _url_being_opened(book), (day.Year, day.Month, day.Day)
            if looks:
                readings = self.last_workbook.readings(book, function, arguments)
        return self.child.ask((function, arguments, readings, url, null_date, looks))

    def _logged_errors(self) -> object:
        try:
            return uno.Any("[][]any", self.child.ask((ERROR_LOG, (), [()], "", NULL_DATE))[0])
        except ChildError as error:
            return str(error)


def _url_being_opened(book: Any) -> str:
    """Calc calculates some formulas as it opens a file, before the workbook knows its own address."""
    return next((str(each.Value) for each in book.getArgs2(("URL",)) if each.Name == "URL"), "")
