"""Square brackets, which keep a part together in a table's text or in one that names arguments."""

import re


def split_outside_brackets(text: str) -> list[str]:
    """At semicolons, with no blank pieces."""
    pieces, start, depth = [], 0, 0
    for mark in re.finditer(r"[][;]", text):
        depth += {"[": 1, "]": -1, ";": 0}[mark[0]]
        if mark[0] == ";" and depth <= 0:
            pieces.append(text[start : mark.start()])
            start = mark.end()
    return [piece.strip() for piece in (*pieces, text[start:]) if piece.strip()]


def is_bracketed(text: str) -> bool:
    depth = 0
    for mark in re.finditer(r"[][]", text if text.startswith("[") else ""):
        depth += 1 if mark[0] == "[" else -1
        if depth == 0:
            return mark.end() == len(text)
    return False
