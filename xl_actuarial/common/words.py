"""How words are compared, wherever a user types one."""

import re

_SEPARATORS = re.compile(r"[\s_\-‐‑–]+")


def bare(word: str) -> str:
    """What is compared: no case, spaces, hyphens or underscores."""
    return _SEPARATORS.sub("", word).casefold()
