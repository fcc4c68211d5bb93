"""The worker's side of the Actuarial menu: a click in Calc becomes a request to a command."""

import re
from collections.abc import Callable
from contextlib import suppress
from datetime import date
from pathlib import Path
from urllib.parse import urljoin
from xml.etree import ElementTree
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

from openpyxl.utils import get_column_letter

from xl_actuarial.hosts.calc.documents import Day, folder_of, trouble_with_dates
from xl_actuarial.hosts.commands import Request, place_for_copy, run

# By Calc's error number. The commands calculate as Excel does, and so cannot find these.
_CAUSES_IN_CALC = {
    504: "Calc shows Err:504 for a whole call when a cell in one of its ranges holds an error: mend that.",
    525: "Calc also shows #NAME? for a call as Excel stores it: choose Actuarial > Bind formulas from Excel. "
    "It has no A1# or @: write the range.",
}
_STEPS_UP_IN_LINK = re.compile(rb'(?<=Target=")(?:\.\./)+(?=[^"]*" TargetMode="External")')


def click(
    *,
    command: str,
    choice: str,
    title: str,
    url: str,
    null_date: Day,
    copy: str,
    cursor: tuple[str, int, int, int, int] | None,
    progress: Callable[[int, int], None] | None = None,
) -> tuple[str, bool, str, str]:
    """The message, whether it warns, and the workbook and page to open. Each is empty where there is none."""
    sheet, number, row, column, error = cursor or ("", 0, 0, 0, 0)
    cell = f"{get_column_letter(column + 1)}{row + 1}" if cursor else ""
    named_copy = None
    if Path(copy).is_file():
        if trouble := trouble_with_dates(date(*null_date)):
            return f"{trouble[0].upper()}{trouble[1:]}.", True, "", ""
        with suppress(OSError, BadZipFile):  # the command says that there is no copy
            sheet = sheet and _name_in_copy(copy, number)
            named_copy = place_for_copy(title, ".xlsx")
            _transfer(Path(copy), named_copy)
    reply = run(command, Request(title, folder_of(url), named_copy, sheet, cell, choice, progress))
    message = "\n\n".join(filter(None, (reply.message, _CAUSES_IN_CALC.get(error))))
    return message, reply.is_warning, str(reply.workbook or ""), str(reply.page or "")


def _name_in_copy(copy: str, number: int) -> str:
    """Calc shortens a sheet's name to the 31 characters that xlsx allows."""
    with ZipFile(copy) as archive:
        listing = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    return [each.attrib["name"] for each in listing.iterfind("{*}sheets/{*}sheet")][number]


def _transfer(copy: Path, target: Path) -> None:
    """Calc wrote links to files relative to the copy's temporary folder. They become whole addresses."""

    def folder_reached(steps: re.Match[bytes]) -> bytes:
        return urljoin(copy.as_uri(), steps[0].decode()).encode()

    with ZipFile(copy) as old, ZipFile(target, "w", ZIP_DEFLATED, compresslevel=1) as new:
        for part in old.namelist():
            content = old.read(part)
            if part.endswith(".rels"):
                content = _STEPS_UP_IN_LINK.sub(folder_reached, content)
            new.writestr(part, content)
