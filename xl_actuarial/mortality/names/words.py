"""The words in a table's name, whatever their case, punctuation and spelling."""

import csv
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import accumulate

from xl_actuarial.common.files import shipped_folder

NOISE = ""  # stands for a word such as "table", which tells no table from another

_ACCENTS = re.compile("[\u0300-\u036f]")
_TOKEN = re.compile(r"[^\W\d_]+|\d+")
_YEARS_OR_TOKEN = re.compile(r"\d{2,4}-\d\d?\b|[a-z]+|\d+")
# Marks that are more than punctuation: "80% Male" is a blend, and "AM80 -5" is an age rating, not AM80(5).
_MARKS = {r"%": " percent ", r"\*": " times ", r"\+": " plus ", r"(?<=[\s(\[)])[-−–](?=\s*\d\W*$)": " minus "}
_LONGEST_SPELLING = 32

# For each place in a text's letters and digits: where each word that starts there ends, and the word.
Readings = list[set[tuple[int, str]]]


def data_rows(file_name: str) -> list[dict[str, str]]:
    with (shipped_folder("tables") / file_name).open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


def tokens(text: str) -> list[str]:
    """The runs of letters and of digits, in lower case and without accents."""
    plain = text if text.isascii() else _ACCENTS.sub("", unicodedata.normalize("NFKD", text))
    return _TOKEN.findall(plain.casefold())


def typed_tokens(text: str) -> list[str]:
    for mark, word in _MARKS.items():
        text = re.sub(mark, word, text)
    return _expanded(tokens(text))


def listed_words(name: str) -> list[str]:
    """The words of a name in our own list, where a span of years is one word."""
    text = name.lower().replace("%", " percent ").replace(".h-", " headcount ")
    return _expanded(_YEARS_OR_TOKEN.findall(text))


def _expanded(found: list[str]) -> list[str]:
    return [word for token in found for word in _abbreviations().get(token, [token])]


def _entries(column: str) -> Iterator[tuple[str, str]]:
    for row in data_rows("spellings.csv"):
        yield from (("".join(text.split()), row["word"]) for text in row[column].split(";") if text)


@cache
def _abbreviations() -> dict[str, list[str]]:
    """Those that stand for several words, as PubG does."""
    words = defaultdict(list)
    for abbreviation, word in _entries("abbreviations"):
        words[abbreviation].append(word)
    return dict(words)


def vocabulary(words: set[str]) -> dict[str, set[str]]:
    """What each spelling can mean."""
    meanings = defaultdict(set)
    for spelling, word in _entries("spellings"):
        meanings[spelling].add(word)
    for word in words:
        for spelling in _plain_spellings(word):
            meanings[spelling].add(word)
    return dict(meanings)


def _plain_spellings(word: str) -> set[str]:
    """A year may have its century or not."""
    if span := re.fullmatch(r"(19|20)?(\d\d)-(\d\d)", word):
        first, last = span[2], span[3]
        start, end = (("20" if year < "20" else "19") + year for year in (first, last))
        return {first + last, start + last, start + end}
    return {word, word[2:]} if re.fullmatch(r"(19|20)\d\d", word) else {word.replace("-", "")}


def readings(found: list[str], meanings: dict[str, set[str]]) -> Readings:
    """A word may span tokens (non-smoker) or be a part of one (ScaleAA), but not a single letter of one."""
    text = "".join(found)
    edges = {0, *accumulate(map(len, found))}
    cuts = [at for at in range(len(text) + 1) if at in edges or text[at].isalpha()]
    words: Readings = [set() for _ in text]
    for index, start in enumerate(cuts):
        for end in cuts[index + 1 : index + 1 + _LONGEST_SPELLING]:
            if text[start:end] in meanings and (end - start > 1 or {start, end} <= edges):
                words[start] |= {(end, word) for word in meanings[text[start:end]]}
    return words


def can_be_read(words: Readings) -> bool:
    reached = {0}
    for start, starting in enumerate(words):
        if start in reached:
            reached |= {end for end, _ in starting}
    return len(words) in reached


def sense(words: Readings, allowed: frozenset[str]) -> set[frozenset[str]]:
    """Each way to read all of a text as some of the allowed words. A number may not come twice."""
    ways: dict[int, set[frozenset[str]]] = {0: {frozenset()}}
    while ways and (start := min(ways)) < len(words):
        so_far = ways.pop(start)
        for end, word in words[start]:
            if word in allowed:
                longer = {way | {word} for way in so_far if not (word.isdigit() and word in way)}
                ways.setdefault(end, set()).update(longer)
    return ways.get(len(words), set())
