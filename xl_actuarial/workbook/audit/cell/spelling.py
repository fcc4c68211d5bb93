"""A formula's tree as text again, the way Excel shows it: without the prefixes that files add."""

from collections.abc import Sequence

from xl_actuarial.spreadsheet.formula import syntax
from xl_actuarial.spreadsheet.formula.references import Cells
from xl_actuarial.spreadsheet.formula.values import Array, Scalar


def shown(node: syntax.Node, row: int, column: int) -> str:
    if isinstance(node, syntax.Gap | syntax.Unreadable):
        return ""
    if isinstance(node, syntax.Constant):
        return literal(node.value)
    if isinstance(node, Cells):
        return node.spelled(row, column)
    if isinstance(node, syntax.Name):
        return node.text.removeprefix("_xlpm.")
    arguments = [shown(each, row, column) for each in node.arguments]
    if isinstance(node, syntax.Operation):
        return joined(node.symbols, arguments)
    if isinstance(node, syntax.Application):
        return f"{shown(node.target, row, column)}({','.join(arguments)})"
    if node.name == "ANCHORARRAY":
        return f"{','.join(arguments)}#"
    return f"{node.name}({','.join(arguments)})"


def joined(symbols: Sequence[str], operands: Sequence[str]) -> str:
    if len(operands) > 1:
        return operands[0] + "".join(map(str.__add__, symbols, operands[1:]))
    return {"()": f"({operands[0]})", "%": f"{operands[0]}%"}.get(symbols[0], symbols[0] + operands[0])


def literal(value: Scalar | Array) -> str:
    if isinstance(value, Array):
        return "{" + ";".join(",".join(map(literal, row)) for row in value.rows()) + "}"
    if isinstance(value, str):
        return '"' + value.replace('"', '""') + '"'
    return str(value).upper().removesuffix(".0")
