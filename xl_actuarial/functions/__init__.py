"""The public functions, each declared once, with their argument checks and broadcasting."""

from xl_actuarial.functions import catalogue  # noqa: F401
from xl_actuarial.functions.declaration import DECLARATIONS, Declaration, Parameter
from xl_actuarial.functions.inputs.caller import Caller
from xl_actuarial.functions.running.binding import Bound, as_written, bind
from xl_actuarial.functions.running.error_log import clear_errors, own_error_log, record_error
from xl_actuarial.functions.running.for_hosts import Cell, call, call_each, call_showing, resolve_arguments
from xl_actuarial.functions.running.meanings import is_by_row, names_tables

__all__ = [
    "DECLARATIONS",
    "Bound",
    "Caller",
    "Cell",
    "Declaration",
    "Parameter",
    "as_written",
    "bind",
    "call",
    "call_each",
    "call_showing",
    "clear_errors",
    "is_by_row",
    "names_tables",
    "own_error_log",
    "record_error",
    "resolve_arguments",
]
