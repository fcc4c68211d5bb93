"""Enough of Excel's formula language to put cases.csv through a host's functions."""

import datetime
import math
import re

import pytest
from openpyxl.formula.tokenizer import Tokenizer

from tests.shared import cases
from xl_actuarial.common.errors import CellError
from xl_actuarial.functions import DECLARATIONS
from xl_actuarial.workbook.recalculating import evaluate

_NATIVE = {
    "DATE": lambda *parts: float((datetime.date(*map(int, parts)) - datetime.date(1899, 12, 30)).days),
    "IF": lambda test, then, otherwise=False: then if test else otherwise,
    "INDEX": lambda rows, row, column: (
        rows[int(row) - 1][int(column) - 1] if row else [[each[int(column) - 1]] for each in rows]
    ),
    "ISERROR": lambda value: str(value).startswith("#"),
    "MAX": lambda rows: max(_numbers(rows)),
    "NA": lambda: CellError("#N/A"),
    "ROWS": lambda rows: float(len(rows)),
    "SUM": lambda rows: sum(_numbers(rows)),
}


def _numbers(rows):
    """Below a block's header."""
    return [cell for row in rows[isinstance(rows[0][0], str) :] for cell in row]


def calculate(formula, call, omitted):
    """`call(name, *arguments)` is given our functions, with `omitted` for a skipped argument."""
    tokens = [token for token in reversed(Tokenizer(formula).items) if token.type != "WHITE-SPACE"]

    def expression():
        value = product()
        while tokens and tokens[-1].value in ("+", "-"):
            value = value + product() if tokens.pop().value == "+" else value - product()
        if tokens and tokens[-1].value == "<=":
            tokens.pop()
            return value <= expression()
        return value

    def product():
        value = operand()
        while tokens and tokens[-1].value in ("*", "%"):
            value = value * operand() if tokens.pop().value == "*" else value / 100
        return value

    def operand():
        token = tokens.pop()
        if token.value == "-":
            return -operand()
        if token.subtype == "LOGICAL":
            return token.value == "TRUE"
        if token.type == "OPERAND":
            return token.value[1:-1].replace('""', '"') if token.subtype == "TEXT" else float(token.value)
        rows = listed()
        if token.type == "PAREN":
            return rows[0][0]
        if token.type == "ARRAY":
            return rows if len(rows) > 1 else rows[0]  # Excel passes one row with one dimension
        name = token.value[:-1]
        return _NATIVE[name](*rows[0]) if name in _NATIVE else call(name, *rows[0])

    def listed():
        rows = [[]]
        if tokens[-1].subtype == "CLOSE":
            tokens.pop()
            return rows
        while True:
            rows[-1].append(omitted if tokens[-1].value in (",", ")") else expression())
            separator = tokens.pop()
            if separator.subtype == "CLOSE":
                return rows
            if separator.value == ";":
                rows.append([])

    return expression()


def cases_without_files():
    return [case for case in cases() if not re.search(r"\.(csv|xlsx?)\b", case["formula"])]


def wrong_cases(rows, call, omitted, error_code):
    """The cases that a host gets wrong, with its value. `error_code` reads an error from that value."""
    wrong = {}
    for case in rows:
        value = calculate(case["formula"], call, omitted)
        if case["expected"].startswith("#"):
            is_right = error_code(value) == case["expected"]
        else:
            expected, tolerance = float(case["expected"]), float(case["tolerance"])
            is_right = isinstance(value, float) and math.isclose(
                value, expected, rel_tol=0, abs_tol=tolerance
            )
        if not is_right:
            wrong[case["formula"]] = value
    return wrong


def wrong_examples(value_of):
    """The functions whose own example has another value in a host than in our engine."""
    wrong = {}
    for name, declared in DECLARATIONS.items():
        if declared.volatile:
            continue
        expected = evaluate(declared.example)
        rows = expected if isinstance(expected, list) else [[expected]]
        found = value_of(declared.example, len(rows), len(rows[0]))
        close = [
            [cell if type(cell) is str else pytest.approx(cell, rel=1e-12) for cell in row] for row in rows
        ]
        if close not in (found, [[found]]):
            wrong[name] = found
    return wrong
