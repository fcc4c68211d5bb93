"""xl_actuarial/api.py and __init__.py: each declared function as a real, typed definition."""

import textwrap

from xl_actuarial.functions import DECLARATIONS
from xl_actuarial.functions.inputs import kinds
from xl_actuarial.functions.inputs.schedules import ScheduleKind

WIDTH = 110
NOTICE = "# Written by `python -m scripts.generate` from functions/catalogue. Edit that, then run it."
HEAD = f'''\
"""Every spreadsheet function as a Python function, in lower case."""

{NOTICE}
# fmt: off
# A scalar fits every overload, and an argument that cannot be a key is caught as a TypeError.
# mypy: disable-error-code="overload-overlap, arg-type"

from __future__ import annotations

from typing import TYPE_CHECKING, Any, overload

from xl_actuarial.functions.inputs.cell_values import OMITTED
from xl_actuarial.functions.running.for_python import call_from_python
from xl_actuarial.functions.running.repeats import KEY_TYPES, ready_values

if TYPE_CHECKING:
    from pandas import DataFrame

    from xl_actuarial.functions.python_types import (
        Array,
        Column,
        Date,
        Floats,
        Number,
        Points,
        Schedule,
        Series,
        Table,
        Word,
    )
'''
PACKAGE = f'''\
"""Life annuities, insurances, premiums and reserves for spreadsheets and Python.

Every spreadsheet function is here in lower case: `from xl_actuarial import deferred_annuity`.
"""

{NOTICE}

from xl_actuarial.api import (
{{imports}})
from xl_actuarial.common.errors import ActuarialError, CellError
from xl_actuarial.version import __version__ as __version__
from xl_actuarial.workbook import recalculate

__all__ = [
{{names}}]
'''


def exports():
    functions = sorted(name.lower() for name in DECLARATIONS)
    names = sorted([*functions, "ActuarialError", "CellError", "recalculate"])
    return PACKAGE.format(
        imports="".join(f"    {name},\n" for name in functions),
        names="".join(f'    "{name}",\n' for name in names),
    )


def definitions():
    return "\n\n".join([HEAD, *map(_definition, DECLARATIONS.values())])


def _definition(declared):
    if declared.spills:
        return (
            _signature(declared, "Column" if declared.total else "", "DataFrame")
            + _docstring(declared)
            + _body(declared)
        )
    single = "str" if declared.returns is str else "float"
    # A type checker takes the first that fits. Where only a Series does, the result keeps its index.
    forms = [("", single), ("Array", "Floats" if single == "float" else "Any"), ("Column", "Series")]
    overloads = "".join(f"@overload\n{_signature(declared, *form).rstrip()} ...\n" for form in forms)
    return overloads + _signature(declared, "Column", "Any") + _docstring(declared) + _body(declared)


def _type(parameter, ranges):
    kind = parameter.kind
    if isinstance(kind, ScheduleKind):
        return "Schedule"
    if kind.whole and not isinstance(kind, kinds.TableKind):
        return "Points"
    types = ((kinds.TableKind, "Table"), (kinds.Date, "Date"), (kinds.Number, "Number"))
    cell = next((name for each, name in types if isinstance(kind, each)), "Word")
    return f"{cell} | {ranges}" if ranges else cell


def _signature(declared, ranges, result):
    parameters = [
        f"{p.name}: {_type(p, ranges)}"
        + ("" if p.required else f" = {_literal(p.default) if p.kind.usually is None else 'OMITTED'}")
        for p in declared.parameters
    ]
    return _bracketed(f"def {declared.name.lower()}(", parameters, f") -> {result}:", spare=len(" ..."))


def _docstring(declared):
    arguments = "\n".join(_filled(f"{p.name}: {p.help}", 4, 8) for p in declared.parameters)
    parts = [_filled(f'"""{declared.summary}', 4, 4), _filled(declared.notes, 4, 4), arguments]
    return "\n\n".join(filter(None, parts)) + '\n    """\n'


def _body(declared):
    """`repeats.ready_value`, written out: binding the arguments again would cost more than the look-up."""
    name, names = _literal(declared.name), [parameter.name for parameter in declared.parameters]
    general = "    result: DataFrame = " if declared.spills else "    return "
    general = (
        _bracketed(general + "call_from_python(", [name, *names], ")")
        + "    return result\n" * declared.spills
    )
    if not (axes := [names[axis] for axis in declared.axes]):
        return general
    basis = [name, *(each for each in names if each not in axes)]
    return (
        f"    if {' and '.join(f'type({axis}) in KEY_TYPES' for axis in axes)}:\n        try:\n"
        + _bracketed("            return ready_values(", basis, f")[{axes[0]}][{[*axes, None][1]}]")
        + "        except (KeyError, TypeError):\n            pass\n"
        + general
    )


def _literal(value):
    return f'"{value}"' if isinstance(value, str) else repr(value)


def _filled(text, first, others):
    indents = {"initial_indent": " " * first, "subsequent_indent": " " * others}
    return textwrap.fill(text, WIDTH, break_on_hyphens=False, **indents)


def _bracketed(opening, items, closing, spare=0):
    """On one line if it fits, or else with as many items to a line as fit."""
    if len(line := opening + ", ".join(items) + closing) <= WIDTH - spare:
        return line + "\n"
    indent = len(opening) - len(opening.lstrip())
    unbroken = " ".join(item.replace(" ", "\0") + "," for item in items)
    inside = _filled(unbroken, indent + 4, indent + 4).replace("\0", " ")
    return f"{opening}\n{inside}\n{' ' * indent}{closing}\n"
