"""What to tell someone whose text names no one table. Only what is plausibly meant is offered."""

import re
from collections.abc import Sequence
from difflib import get_close_matches
from itertools import combinations

from xl_actuarial.mortality.names.short import BUNDLED
from xl_actuarial.mortality.names.words import data_rows, tokens, typed_tokens
from xl_actuarial.mortality.names.written import MAX_NAME_LENGTH, Name, fits, named, vocabulary
from xl_actuarial.mortality.sources.laws import MAKEHAM

MAX_CHOICES = 12

_SHORTEST_MISSPELT = 4
_BARE_ID = re.compile(r"(?:soa[\W_]*(?:table|id)?[\W_]*)?(\d+)", re.IGNORECASE)
_OPTION = re.compile(r"=(?!\s*(19|20)\d\d\s*\))")  # not the (B=1950) of a name
_ADJUSTING = {"percent", "times", "plus", "minus", "setback", "set", "projected", "generational", "rated"}
_HOW_TO_LOAD = {
    "table": 'give its name as the table, as in "rates.xlsx; column=male"',
    "scale": "give its name in improve=, as in improve=[scale.xlsx; sheet=male]",
}


def advice(text: str) -> str:
    """The whole message."""
    short = text[:MAX_NAME_LENGTH]
    found = fits(short)
    choices = found.whole if len(found.whole) > 1 else found.partly
    if len(choices) > 1:
        return several(short, choices)
    return f'there is no table "{short}": {_remedy(short, choices)}'


def several(text: str, choices: Sequence[Name]) -> str:
    rest = len(choices) - MAX_CHOICES
    more = f'; LIST_TABLES("{text}") shows the other {rest}' if rest > 0 else ""
    return f'"{text}" fits {len(choices)} tables: write {_either(choices)}{more}'


def publisher_note(text: str) -> str:
    """For a well-known table that the library lacks; otherwise empty."""
    found = tokens(text[:MAX_NAME_LENGTH])
    runs = {"".join(found[start:end]) for start, end in combinations(range(len(found) + 1), 2)}
    for row in data_rows("absent.csv"):
        if all(any(re.fullmatch(word, run) for run in runs) for word in row["words"].split()):
            return (
                f"the SOA's library lacks {row['what']}, published by {row['publisher']}. Save the file "
                f"beside the workbook and {_HOW_TO_LOAD[row['use']]}"
            )
    return ""


def _remedy(text: str, choices: Sequence[Name]) -> str:
    if identity := _BARE_ID.fullmatch(text):
        return f"write soa:{identity[1]} for that table of the SOA's library"
    if _OPTION.search(text):
        return 'put a semicolon before each option, as in "sult; multiply=0.9"'
    if choices:
        return f"did you mean {_either(choices)}?"
    if note := publisher_note(text):
        return note
    if _ADJUSTING.intersection(typed_tokens(text)):
        return (
            "give the name alone and then any adjustment as an option, such as shift=-2, multiply=90% or "
            "improve=; LIST_TABLES(words) finds names"
        )
    if (unisex := _without_sex(text)) and "unisex" in unisex.allowed:
        return f'"{unisex.text}" is one table for both sexes, so leave the sex out'
    if guess := _respelt(text):
        return f"did you mean {guess}?"
    if len(fits(family := _family(text)).partly) > 1:
        return f'LIST_TABLES("{family}") shows the names in that family'
    return "LIST_TABLES(words) finds names, and a file needs its extension"


def _is_sex(token: str) -> bool:
    return bool({"male", "female"}.intersection(vocabulary().get(token, ())))


def _without_sex(text: str) -> Name | None:
    return named(" ".join(token for token in typed_tokens(text) if not _is_sex(token)))


def _family(text: str) -> str:
    """The first word, the numbers and the sex; nothing where there is no number to tell the year."""
    found = typed_tokens(text)
    first = next(filter(str.isalpha, found), "")
    kept = [token for token in found if token == first or token.isdigit() or _is_sex(token)]
    return " ".join(kept) if any(map(str.isdigit, kept)) else ""


def _respelt(text: str) -> str:
    """Only plain words are mended: a code or a year that is one character out is another table."""
    if near := get_close_matches(text.lower(), [*BUNDLED, MAKEHAM], n=1, cutoff=0.75):
        return near[0]
    known = [word for word in vocabulary() if word.isalpha() and len(word) >= _SHORTEST_MISSPELT]

    def mended(token: str) -> str:
        if token in vocabulary() or len(token) < _SHORTEST_MISSPELT:
            return token
        return next(iter(get_close_matches(token, known, n=1, cutoff=0.75)), token)

    found = fits(" ".join(map(mended, typed_tokens(text))))
    return _either(found.whole)


def _either(choices: Sequence[Name]) -> str:
    *first, last = [f'"{name.text}"' for name in choices[:MAX_CHOICES]] or [""]
    return f"{', '.join(first)} or {last}" if first else last
