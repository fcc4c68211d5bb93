"""What the header of a schedule's key column says that its rows are for."""

import re
from functools import lru_cache
from typing import NamedTuple

from xl_actuarial.core.basis.schedules import Key
from xl_actuarial.mortality.reading.cells.words import AGE_WORDS, all_words_of, names_age, word_set, words_of

_WORDS = {
    Key.AGE: AGE_WORDS,
    Key.SERVICE: word_set(
        "service yos svc tenure seniority employment dienstjahre dienstzeit dienstjaren anciennete "
        "antiguedad anzianita yearsofservice"
    ),
    Key.YEAR: word_set(
        "year years yr yrs duration durations dur policyyear policyyears policyduration policydurations "
        "jahr jahre versicherungsjahr annee annees duree ano anos duracion anno anni durata jaar"
    ),
}
_AT_ENTRY = word_set("entry issue hire hired joining joined issueage eintrittsalter")
_UPPER_ENDS = word_set("to up until till through max maximum under below before end ending remaining")
_NOT_YEARS = word_set("month months quarter quarters week weeks day days birth")
_FURTHER = word_set(
    "from of in the at completed complete attained exact current credited pensionable policy plan contract "
    "projection calendar last nearest birthday band group range start beginning since min x t n k"
).union(*_WORDS.values(), _AT_ENTRY, _UPPER_ENDS, _NOT_YEARS - {"birth"})
_OF_A_COHORT = re.compile(
    r"(issue|entry|hire) (year|yr)|(of|at) (issue|entry|hire)|^(policy )?term (in )?years"
)
# Such brackets belong to a column of values: "service retirement (pension)".
_OF_VALUES = re.compile(r"[(\[,] ?(start|end|mid|pension|lump.?sum|deferred|spouse) ?[)\],]|→|->", re.I)


class KeyHeader(NamedTuple):
    key: Key
    holds_until_next: bool  # it begins with "from"
    is_plain: bool  # it has no word that could belong to a column of values
    fault: str  # why its rows cannot be read, and what to do


def may_qualify_key(text: str) -> bool:
    """Whether a line could be part of a key's header, as "Completed Years" is."""
    return bool(words_of(text)) and _FURTHER.issuperset(words_of(text))


@lru_cache(maxsize=1024)
def key_named(text: str) -> KeyHeader | None:
    rows = text.partition("\\")[0]  # the corner of a grid is written rows\columns
    words = all_words_of(rows)
    keys = [key for key, names in _WORDS.items() if words & names]
    is_symbol = not keys and names_age(re.sub(r"(?i)^from ", "", rows))
    if not (keys or is_symbol) or _OF_VALUES.search(rows):
        return None
    key = Key.AGE if is_symbol else keys[0]
    is_from = rows.lower().startswith("from")
    return KeyHeader(key, is_from, is_symbol or may_qualify_key(rows), _fault(rows, keys, words))


def _fault(text: str, keys: list[Key], words: frozenset[str]) -> str:
    if keys[:2] == [Key.AGE, Key.SERVICE]:
        return "which may mean age or service: head it with one of them"
    if keys[:1] == [Key.AGE] and words & _AT_ENTRY:
        return "but rows go by attained age: give the rates for one entry age, by age or by year"
    if keys[:1] == [Key.YEAR] and _OF_A_COHORT.search(" ".join(words_of(text))):
        return "but rows go by the years of one policy or member: give the rates for one, by age or by year"
    if words & (_UPPER_ENDS - {"end", "ending"} if keys == [Key.YEAR] else _UPPER_ENDS):
        return 'but a key is where a row begins: write bands such as 20-24, or head the first keys "from age"'
    if words & (_NOT_YEARS - {"birth"} if keys[:1] == [Key.AGE] else _NOT_YEARS):
        return "but rows go by age, by year from the start or by years of service: give one for each"
    return ""
