"""What a command is, what a host hands it, and what the host gets back."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

TITLE = "Actuarial"  # of the tab, the menu and the message boxes


@dataclass(frozen=True)
class Request:
    """The active workbook, if there is one."""

    name: str = ""  # as its window shows it: plan.xlsx, or Book1
    folder: Path | None = None  # None where it was never saved, or has no folder on this machine
    copy: Path | None = None  # of the workbook as it stands, at `place_for_copy`
    sheet: str = ""
    cell: str = ""  # the active one, as A1
    choice: str = ""  # the id of the MenuChoice that was clicked
    progress: Callable[[int, int], None] | None = None  # gets (done, total) from a slow command


@dataclass(frozen=True)
class Reply:
    """The host opens the workbook or the page, and then shows the message, if there is one."""

    message: str = ""
    workbook: Path | None = None
    page: Path | None = None  # for the browser
    is_warning: bool = False  # a refusal, or a result that must not be taken on trust


class MenuChoice(NamedTuple):
    id: str
    label: str
    tip: str


@dataclass(frozen=True)
class Command:
    id: str
    label: str
    tip: str
    work: Callable[[Request], Reply]
    icon: str  # the name of one of Office's own pictures
    needs_copy: bool = False
    needs_cell: bool = False
    choices: tuple[MenuChoice, ...] = ()  # with these, the command is a menu
