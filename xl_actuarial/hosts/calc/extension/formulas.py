"""Formulas in the syntax of Calc's API (`=IF($Sheet1.A1="";0;1)`), as a tree of calls."""

from __future__ import annotations

import re
from collections.abc import Container
from typing import List, NamedTuple, Union  # noqa: UP035

from .names import FORMULA_PREFIX

TEXT = r'"(?:[^"]|"")*"'
QUOTED_NAME = r"'(?:[^']|'')*'"
_COLUMN_NAME = r"(?:'.|[^\[\]'])"
TABLE_PART = rf"\[(?:{_COLUMN_NAME}|\[{_COLUMN_NAME}*\])*\]"
_INLINE_ARRAY = rf'\{{(?:{TEXT}|[^"}}])*\}}'
_TOKEN = re.compile(rf"{TEXT}|{_INLINE_ARRAY}|(?:[\w.$:]|{QUOTED_NAME}|{TABLE_PART})+\(?|<>|<=|>=|\S")
# What Excel puts before the name of an add-in's function. Calc keeps it as an unknown name.
_ADDIN_MARK = rf"(?:\[\d+\]|{QUOTED_NAME}|[\w.]+\.xlam?)!(?:_xludf\.)?|_xludf\.|_xll\.|_xldudf_"
_STORED_CALL = re.compile(
    rf"{TEXT}|(?:{_ADDIN_MARK})(?:{re.escape(FORMULA_PREFIX)})?(\w+)\(|{QUOTED_NAME}", re.IGNORECASE
)

Expression = List[Union[str, "WrittenCall"]]  # noqa: UP006


class WrittenCall(NamedTuple):
    """A function call or, with no name, a bracket."""

    name: str
    arguments: list[Expression]


def parse(formula: str) -> Expression:
    root = WrittenCall("", [[]])
    open_calls = [root]
    for token in _TOKEN.findall(formula[2:-1] if formula.startswith("{=") else formula.lstrip("=")):
        arguments = open_calls[-1].arguments
        if token.endswith("("):
            call = WrittenCall(token[:-1].upper(), [[]])
            arguments[-1].append(call)
            open_calls.append(call)
        elif token == ")" and len(open_calls) > 1:
            open_calls.pop()
        elif token == ";":
            arguments.append([])
        else:
            arguments[-1].append(token)
    return root.arguments[0]


def sole_item(expression: Expression) -> str | WrittenCall | None:
    """The one operand or call that an expression consists of, inside any brackets."""
    if len(expression) != 1:
        return None
    item = expression[0]
    return sole_item(item.arguments[0]) if isinstance(item, WrittenCall) and not item.name else item


def bind_calls(formula: str, functions: Container[str]) -> str:
    """The formula with Excel's spellings of these functions replaced by Calc's."""

    def bound(match: re.Match[str]) -> str:
        function = (match[1] or "").upper()
        return f"{FORMULA_PREFIX}{function}(" if function in functions else match[0]

    return _STORED_CALL.sub(bound, formula)
