"""Ages and calendar years as publishers write them."""

import math
import re
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from xl_actuarial.core.basis.table import MAX_AGE
from xl_actuarial.mortality.reading.cells.numerals import text_of
from xl_actuarial.mortality.reading.cells.words import AGE_WORDS, fold

YEAR_UNITS = (
    r"years?|yrs?|y|jahren?|jahr|jahrige|ans?|anos?|ann[io]|jaar|ar|lata?|rok[uy]?|let|vuotta|v|ev|"
    r"лет|года?|歳|才|年|세|岁"
)
_AND_OVER = (
    r"\+|plus|(?:and|or|&) (?:over|older|above|more|up|later)|(?:und|u\.|oder) (?:mehr|alter|daruber)|"
    r"(?:et|ou) (?:plus|\+|mais)|[yo] mas|e (?:oltre|piu|mais|\+)|(?:of|en) (?:ouder|meer)|"
    r"(?:og|och|eller) \w+|i wiecej|и старше|以上|이상|-|~"
)
_AND_UNDER = (
    r"(?:and|or|&) (?:under|below|less|younger)|(?:und|oder) (?:junger|darunter|weniger)|(?:et|ou) moins|"
    r"(?:[yoe]|ou) menos|e meno|(?:of|en) jonger|以下|이하"
)
_UP_TO = r"<=|=<|≤|≦|⩽|\? |le_?|up to|to|bis|jusqu'a|hasta|fino a|t/m"  # a legacy code page saves ≤ as ?
_UNIT = rf"(?: ?(?:{YEAR_UNITS})\.?(?: old| of age)?)?"
_AGE = re.compile(
    rf"['=]?\"?\[?(?:(?:{'|'.join(sorted(AGE_WORDS))}|x|y|q)[ _=:.]*)?"
    rf"(?P<bound>>=|≥|ge_?|{_UP_TO}|<|lt_?|(?:under|below|less than|unter|moins d[e']|menos de) ?)? ?"
    rf"(?P<first>\d{{1,3}})(?:[.,]0*)?{_UNIT}"
    rf"(?: ?(?:-|to|bis unter|bis|a|tot|,) ?(?P<last>\d{{1,3}}){_UNIT})?"
    rf"(?P<under> ?(?:{_AND_UNDER}))?"
    rf"(?P<open> ?(?:{_AND_OVER}){_UNIT})?[\])]?\"?(?: ?[*†]+| ?\(\w+\)|[ .]+)?"
)
_BESIDE_KEY = re.compile(r"^(?:(?:policy )?years?|durations?|service|yos) ?(?=[\d<>])|(?: of service| yos)$")
_ABOVE = re.compile(
    r"(?:(?P<strictly>>(?!=)|over|above|more than|greater than)|at least|from) ?(?P<rest>\d.*)"
)
_BEYOND_ANY_YEAR = 10_000
_PART_OF_YEAR = re.compile(r"\d+(?: ?- ?\d+)? ?(?:days?|weeks?|months?|tage?|wochen?|monate?|日|週|月)\W*")
_YEAR = r"(?:1[789]|2[0-2])\d\d"
_PERIOD = rf"({_YEAR})(?: ?(?:-|/|:|to|bis|_) ?({_YEAR}|\d\d))?"
_PERIOD_IN_TEXT = re.compile(rf"(?<![\d.,]){_PERIOD}(?!\d)")
_PERIOD_ALONE = re.compile(rf"[xy]?{_PERIOD}(?:\.0+|\+|\*+|jj00|-\d\d-\d\d| ?\(?[a-z]\)?)?")


class Age(NamedTuple):
    years: int
    is_open: bool = False  # as 110+ is
    is_band: bool = False  # as 5-9 is
    is_worded: bool = False  # as "65 years" is, which cannot be a row number
    top: int | None = None  # the figure that ends ≤20, <20 or 0-20, which stand for all ages from birth


class Span(NamedTuple):
    """A schedule's key: whole numbers, both ends included."""

    low: int
    high: float
    is_up_to: bool = False  # as <5 is, whose first number is not written


class Period(NamedTuple):
    first: int
    last: int

    def __str__(self) -> str:
        return str(self.first) if self.first == self.last else f"{self.first}-{self.last}"


_PLAIN_AGES = {float(years): Age(years) for years in range(MAX_AGE + 1)}


def age_in(cell: object) -> Age | None:
    if type(cell) is float:
        return _PLAIN_AGES.get(cell)
    return _age_in_text(cell) if isinstance(cell, str) and len(cell) < 60 else None


@lru_cache(maxsize=2048)
def _age_in_text(text: str) -> Age | None:
    folded = fold(text)
    found = _AGE.fullmatch(folded)
    if not found or int(found["first"]) > MAX_AGE:
        return None
    years, bound = int(found["first"]), found["bound"] or ""
    if found["last"] and "," in folded and folded[0] != "[":  # a decimal, not the interval [0,1)
        return None
    if found["under"] or re.fullmatch(_UP_TO, bound) or folded.startswith("= "):  # Excel's CSV may save ≤ so
        return Age(years, is_worded=True, top=years)
    if bound and bound[0] not in ">≥g":
        return Age(0, is_band=years > 1, is_worded=True, top=years)
    return Age(
        years,
        is_open=bool(found["open"]) or bound[:1] in (">", "≥", "g"),
        is_band=bool(found["last"]) and int(found["last"]) - years not in (0, 1),
        is_worded=not folded.replace(".", "").replace(",", "").isdigit(),
        top=int(found["last"]) if found["last"] and years == 0 else None,
    )


def span_in(cell: object) -> Span | None:
    """An age, a year or a length of service; or a band of them, such as 20-24, 65+ or <55."""
    if type(cell) is float:
        return Span(int(cell), cell) if cell.is_integer() and 0 <= cell < _BEYOND_ANY_YEAR else None
    return _span_in_text(fold(cell)) if isinstance(cell, str) and len(cell) < 60 else None


@lru_cache(maxsize=2048)
def _span_in_text(text: str) -> Span | None:
    text = _BESIDE_KEY.sub("", text).strip()
    if plain := re.fullmatch(r"([0-9]{1,4})(?:\.0*)? ?(\+?)", text):
        return Span(int(plain[1]), math.inf if plain[2] else int(plain[1]))
    if (above := _ABOVE.fullmatch(text)) and (span := _span_in_text(above["rest"])):
        return Span(span.low + bool(above["strictly"]), math.inf) if span.low == span.high else None
    found = _AGE.fullmatch(text)
    if not found or (found["last"] and "," in text and text[0] != "["):
        return None
    first, bound = int(found["first"]), found["bound"] or ""
    is_open = bool(found["open"]) or bound[:1] in (">", "≥", "g")
    if found["last"]:
        last = int(found["last"]) - ("unter" in text or (text[0] == "[" and text[-1] == ")"))
        return Span(first, last) if first <= last and not (is_open or bound or found["under"]) else None
    if is_open:
        return Span(first, math.inf)
    if bound or found["under"]:
        last = first if found["under"] or re.fullmatch(_UP_TO, bound) else first - 1
        return Span(0, last, is_up_to=True) if last >= 0 else None
    return Span(first, first)


def is_part_of_year(cell: object) -> bool:
    """Such as "4 weeks", with which some national tables begin."""
    return isinstance(cell, str) and _PART_OF_YEAR.fullmatch(fold(cell)) is not None


def period_in(cell: object) -> Period | None:
    """The year or years that are all a cell holds."""
    if isinstance(cell, date):
        return Period(cell.year, cell.year)
    found = _PERIOD_ALONE.fullmatch(fold(text_of(cell))) if isinstance(cell, str | float) else None
    return _period(found) if found else None


def periods_named(text: str) -> list[Period]:
    return [_period(found) for found in _PERIOD_IN_TEXT.finditer(fold(text))]


def without_years(text: str) -> str:
    return "" if period_in(text) else _PERIOD_IN_TEXT.sub(" ", fold(text))


def _period(found: re.Match[str]) -> Period:
    first = int(found[1])
    last = int(found[1][: 4 - len(found[2])] + found[2]) if found[2] else first
    return Period(first, max(first, last))
