"""One click, from the host's request to a reply that it can always show."""

import re
from dataclasses import replace

from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.functions import own_error_log
from xl_actuarial.hosts.commands.catalogue import COMMANDS
from xl_actuarial.hosts.commands.declaration import Reply, Request
from xl_actuarial.hosts.commands.places import discard_copy

_OTHER_FORMATS = (".xls", ".xlsb", ".xlt", ".csv", ".txt", ".ods", ".xml")
# Advice for the command line is always a last sentence of this form.
_FLAG_ADVICE = re.compile(r" With --[a-z-]+, .*")


def run(command_id: str, request: Request) -> Reply:
    """Never raises, and removes the request's copy whatever happens."""
    try:
        # This process also serves the cells, and a command's calculations are not theirs to report.
        with own_error_log():
            reply = _checked(command_id, request)
        return replace(reply, message=_FLAG_ADVICE.sub("", reply.message))
    except ActuarialError as error:
        text = str(error).replace(str(request.copy), request.name) if request.copy else str(error)
        return Reply(_as_sentence(_FLAG_ADVICE.sub("", text)), is_warning=True)
    except Exception as error:  # a host would show a traceback, or nothing at all
        return Reply(f"xl_actuarial failed unexpectedly ({error!r}): please report this.", is_warning=True)
    finally:
        if request.copy:
            discard_copy(request.copy)


def _checked(command_id: str, request: Request) -> Reply:
    command = COMMANDS.get(command_id)
    if command is None:
        raise ActuarialError("this version has no such command: run xl-actuarial install again")
    if command.needs_copy and not request.name:
        raise ActuarialError("no workbook is open for editing: open one, or click Enable Editing")
    if command.needs_cell and not (request.sheet and request.cell):
        raise ActuarialError("no cell is selected: select one on a worksheet")
    if command.needs_copy and request.copy and request.copy.suffix.lower() in _OTHER_FORMATS:
        raise ActuarialError(
            f"this command cannot read the format of {request.name}: use Save As to make it an .xlsx "
            "workbook, or .xlsm if it has macros"
        )
    if command.needs_copy and not (request.copy and request.copy.is_file()):
        raise ActuarialError(
            f"no copy of {request.name} could be saved in the temporary folder: check that the disk has "
            "room, and that the workbook may be saved"
        )
    return command.work(request)


def _as_sentence(text: str) -> str:
    """A file's or a sheet's name keeps its case."""
    first = text.partition(" ")[0]
    opening = text[:1].upper() if first.isalpha() else text[:1]
    return opening + text[1:] + "." * (not text.endswith((".", "?", "!")))
