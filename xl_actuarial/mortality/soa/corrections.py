"""What particular tables of the SOA's library hold, where their structure does not say or says wrongly.

Each entry was settled from the table's own numbers and notes. It applies to a file with the table's id and
name, so also to a user's download of it, as XTbML or as an export.
"""

from xl_actuarial.mortality.soa import library

# Filed under mortality.
NOT_MORTALITY = {
    950: "rates of remarriage",
    **dict.fromkeys(range(451, 457), "claim rates for death and disability together"),
    **dict.fromkeys((2835, 2855, 3139, 3140), "factors to apply to another table"),
}

# Filed as improvement scales, but not s in q·(1 − s).
NOT_SCALES = dict.fromkeys((2963, 2964), "the λ of an exponential trend that slows with time")

# The scales MP-2014 to MP-2020, whose first row is published as "≤ 20" and filed as age 20.
OPEN_FIRST_ROW = frozenset((3135, 3136, 3373, 3374, 3385, 3386, 3481, 3482, *range(3605, 3611)))

# Elsewhere, select rows go by issue age.
NATION_OF_BOTH_INDEXINGS = "United Kingdom"

# Select tables whose rates alone do not show how the rows are indexed.
SELECT_ROWS = {
    258: ("issue", "its two select years are those of table 259, which is by issue age"),
    260: ("issue", "the row for age 0 follows infant mortality down, a year at a time"),
    261: ("issue", "the row for age 0 follows infant mortality down, a year at a time"),
    262: ("issue", "its two select years are those of table 263, which is by issue age"),
    **dict.fromkeys(range(2319, 2331), ("issue", "as throughout the UK 00 series")),
    2360: ("attained", "as throughout the UK 92 series"),
}

# The ultimate rates are listed by issue age, like a last select column: each is for that age plus 15.
ULTIMATE_BY_ISSUE_AGE = range(3601, 3605)

# Select rates that the library leaves out, by attained age and duration, and where each is published.
OMITTED: dict[int, tuple[dict[tuple[int, ...], float], str]] = {
    2360: ({(91, 2): 0.110052}, "q[90]+1 = 0.110052, from the CMI's own tables of the 92 series")
}


def library_id(identity: str, name: str) -> int:
    """A table's id in the library, or 0 where it is not a table from there."""
    entry = library.entry(identity)
    return entry.identity if entry and _letters(entry.name) == _letters(name) else 0


def _letters(name: str) -> str:
    """What survives a change of code page."""
    return "".join(letter for letter in name if letter.isascii() and letter.isalnum())
