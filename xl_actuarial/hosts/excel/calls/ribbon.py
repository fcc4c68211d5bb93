"""The answer to a click on the Actuarial tab."""

from pathlib import Path

from xl_actuarial.hosts.commands import COMMANDS, Reply, Request, place_for_copy, run
from xl_actuarial.hosts.excel.calls.folders import folder_of

_LONGEST_MESSAGE = 1000  # MsgBox cuts one off at about 1,024 characters


def click(*texts: str | None) -> list[list[object]]:
    """One row, whose columns RibbonClick.cls names. Asked for a copy, the VBA saves it and calls again."""
    # A VBA string that was never assigned is a null pointer, which pywin32 reads as None.
    tag, name, full_name, sheet, cell, copy = (text or "" for text in texts)
    command_id, _, choice = tag.partition("/")
    command = COMMANDS.get(command_id)
    if command and command.needs_copy and name and not copy:
        return _row(Reply(), str(place_for_copy(name)))
    request = Request(name, folder_of(full_name), Path(copy) if copy else None, sheet, cell, choice)
    return _row(run(command_id, request))


def _row(reply: Reply, copy_wanted: str = "") -> list[list[object]]:
    message = reply.message[:_LONGEST_MESSAGE] + "..." * (len(reply.message) > _LONGEST_MESSAGE)
    return [[copy_wanted, str(reply.workbook or ""), str(reply.page or ""), message, reply.is_warning]]
