"""What the header of a schedule's column says: a name, and perhaps a timing, a form, bands and a unit."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import lru_cache

from xl_actuarial.common.words import bare
from xl_actuarial.core.basis.schedules import Band, Form, Moment
from xl_actuarial.mortality.reading.cells.axes import Span, span_in
from xl_actuarial.mortality.reading.cells.keys import key_named
from xl_actuarial.mortality.reading.cells.measures import ANY_UNIT, unit_named
from xl_actuarial.mortality.reading.cells.numerals import holds_value


def _pattern(text: str) -> re.Pattern[str]:
    return re.compile(text, re.IGNORECASE)


_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_UNIT = _pattern(rf"(?:\b(?:in|as an?) )?(?:{ANY_UNIT})(?: (?:lives|members|employees|policies))?")
_PERCENT_OF = _pattern(r"(?<!\d)(?<!\d )(?:%|\bper ?cent(?:age)?) of\b[\w ]*")
_STRANGE_UNIT = _pattern(
    r"\bper\b(?! (?:year|annum|unit|life|member|employee|policy|person|head|1\b(?![ ,.']?\d)))|\b0/0|"
    r"\b(?:thousands?|hundreds?|millions?|bps?|basis points?|permille|promille|ppm|cumulative)\b|"
    r"(?<![\d,.])0{3}s?\b|\b10{3,}s\b|[$€£] ?[km]\b|(?<![a-z])[x×*/] ?10|\b1e-?\d|\b10\^|^1[ ,.]?000|"
    r"\b(?:month(?:ly|s)?|quarter(?:ly|s)?|week(?:ly|s)?|daily|half[- _]?year(?:ly)?|semi[- _]?annual\w*)\b"
    r"(?![- ](?:premium (?:lapse|policies)|premiums?\)|pay lapse|mode|wait|defer|elimination))"
)
_STRANGE_IN_TITLE = _pattern(
    r"\bbasis points?\b|\bbps?\b|\bper (?:ten|hundred|million|(?!20[0-4]\d)[2-9]|1[ ,.]?[0-8])"
)

_INSTANT = r"(?:end|mid|middle|start|beginning)"
_YEAR = r"(?:the |each )?(?:policy |plan )?year"
_TIMING = _pattern(
    rf"\b(?:at )?(?:the )?(?:{_INSTANT}[- _](?:of[- _])?{_YEAR}|year[- _]?(?:end|start)|"
    r"(?:eoy|boy|midyear))\b"
)
_MONTH = r"(?:jan|january|dec|december)"
_TIMING_ALONE = _pattern(rf"(?:at )?(?:the )?{_INSTANT}")
_NO_TIMING = _pattern(
    r"\d{4}|\b(?:age|service|before|by)(?: is)? (?:at )?(?:the )?(?:end|start|beginning) of"
)
_STRANGE_TIMING = _pattern(
    r"\b(?:start|starts|starting|beginning|begin|end|ending|mid|middle)\b"
    r"(?![- ](?:term|career|size|up|of (?!(?:the |each )?(?:period|age|interval|\w+ ?year))))|"
    r"\b(?:anniversar\w+|birthday|exact(?:ly)?|immediate(?:ly)?(?=\W*$)|advance(?=\W*$)|arrears?|continuous\w*|"
    rf"(?:first|last) day|(?:at|on) renewal|\d+(?:st|th)? {_MONTH}|{_MONTH} (?:1|31)|"
    r"[eb]o[mpq]|beg|anfang|ende|jahres(?:ende|anfang|beginn)|debut|fin d\w+)\b|"
    r"[(,] ?(?:due(?! to)|spread|(?:before|after)(?![\w ]*\d))\b"
)

_KEY = r"(?:attained )?ages?|(?:completed )?(?:(?:years?|yrs) (?:of )?)?(?:service|svc)|yos"
_SPAN = (
    r"(?:[<>]=?|[≤≥]|(?:under|below|less than|over|above|more than|up to|at least|from)\b)? ?"
    r"(?<![\d.])\d{1,3}(?![.,]?\d)(?: ?(?:-|–|to) ?\d{1,3}(?![.,]?\d))?"
    r"(?: ?\+| (?:and|or|&) (?:over|more|above|older|up|under|below|less|younger)\b)?"
)
_BAND = _pattern(
    rf"(?<!entry.)(?<!issue.)(?<!hire.)\b(?P<key>{_KEY}|(?:policy )?(?:years?|yr)|durations?|dur)[ :=]*"
    rf"(?P<span>{_SPAN})(?: (?:years|yrs)\b(?! of))?|"
    rf"(?P<span_first>{_SPAN}) (?P<key_last>(?:(?:years?|yrs) (?:of )?)(?:service|svc)|yos)\b"
)
_LOOSE_BAND = _pattern(
    r"[<>≤≥]|\.\d+ ?\+|(?<![\d.])\d{1,3} ?"
    r"(?:\+|(?:-|–|to) ?\d{1,3}\b|(?:and|or|&) (?:over|more|above|older|under|less))"
    r"|\b(?:under|below|less than|over|above|more than|up to|at least) \d|[(,] ?(?:before|after) (?:\w+ )?\d"
)
AT_ENTRY = _pattern(r"\b(?:entry|issue|hire)[ -]age|\bage at (?:entry|issue|hire)")
_GENERAL = _pattern(r"(?:annual |yearly )?(?:values?|rates?|probabilit(?:y|ies)|assumptions?|accruals?)")
_MISSPELT = ("start", "end", "beginning", "middle")
_FORMS = {bare(form.value): form for form in Form}


@dataclass
class ColumnHeading:
    name: str
    other_names: tuple[str, ...] = ()
    moments: list[Moment] = field(default_factory=list)
    forms: list[Form] = field(default_factory=list)
    bands: list[Band] = field(default_factory=list)
    is_of_grid: bool = False  # it has a number or a band, and does not say of what
    strange: str = ""  # words on timing or units that are not understood


def unit_in(text: str) -> float | None:
    return unit_named(text) or (100.0 if _PERCENT_OF.search(text) else None)


def has_strange_unit(title: str) -> bool:
    return not unit_in(title) and _STRANGE_IN_TITLE.search(title) is not None


def spans_in(*texts: str) -> list[Span]:
    """The numbers and bands among other words."""
    written = (found.strip() for text in texts for found in re.findall(_SPAN, text.lower()))
    return [span for span in map(span_in, written) if span]


def timing_in(text: str) -> str | None:
    """A phrase such as "at the end of the year", unless it is part of a date or is said of something else."""
    found = _TIMING.search(text)
    return found[0] if found and not _NO_TIMING.search(text) else None


@lru_cache(maxsize=1024)
def read_heading(lines: Sequence[str], has_form: bool, is_move: bool) -> ColumnHeading:
    """`lines` run from the top down. In a move, only brackets are read: a state may have any name."""
    heading = ColumnHeading("")
    plain = [" ".join(unicodedata.normalize("NFKC", line).split()) for line in lines]
    plain = [line for line in plain[:-1] if not _GENERAL.fullmatch(line)] + plain[-1:]
    lower = [f"({line})" if _is_item(line, has_form) else line for line in plain[1:]]
    whole = " ".join([*plain[:1], *lower])
    heading.name = name = _name_in(whole, heading, has_form, is_move)
    readings = [*(" ".join(plain[at:]) for at in reversed(range(len(plain)))), *plain]
    names = [_name_in(text, ColumnHeading(""), has_form, is_move) for text in readings]
    names += [text for line in plain[-1:] for text in (_tidy(_BRACKETS.sub(_without_timing, line)), line)]
    names += [re.sub(r"(?i)^rates? of |[ _]rates?$", "", each) for each in names]
    heading.other_names = tuple(each for each in dict.fromkeys(names) if each)

    judged = " ".join(found[0] for found in _BRACKETS.finditer(name)) if is_move else name
    spaced = re.sub(r"_|(?<=[a-z])(?=[A-Z])", " ", judged)
    if strange := _STRANGE_UNIT.search(spaced) or _STRANGE_TIMING.search(spaced):
        heading.strange = strange[0].strip("(, ")
    for item in re.findall(r"(?<=[(\[,]) ?(\w+)(?=[)\],])", name.lower()):
        if sorted(item) in map(sorted, ("start", "end")) or get_close_matches(item, _MISSPELT, cutoff=0.85):
            heading.strange = item
    has_number = any((span_in(line) or holds_value(line)) and line[0] not in "qQ" for line in plain)
    has_number = has_number and not (heading.bands or is_move)
    is_loose = has_number or _LOOSE_BAND.search(spaced) or AT_ENTRY.search(whole)
    heading.is_of_grid = bool(is_loose or (heading.bands and not name) or _BAND.fullmatch(name))
    return heading


def _is_item(line: str, has_form: bool) -> bool:
    return bool(_TIMING_ALONE.fullmatch(line) or _BAND.fullmatch(line) or (has_form and bare(line) in _FORMS))


def _name_in(text: str, heading: ColumnHeading, has_form: bool, is_move: bool) -> str:
    """What is left of a header when all that is understood has been moved to `heading`."""

    def timing(found: re.Match[str]) -> str:
        word = found[0].lower()
        is_end, is_mid = "end" in word or "eoy" in word, "mid" in word
        heading.moments.append(Moment.END if is_end else Moment.SPREAD if is_mid else Moment.START)
        return ""

    def band(found: re.Match[str], is_bracketed: bool) -> str:
        header = key_named(found["key"] or found["key_last"])
        span = span_in(found["span"] or found["span_first"])
        if not (header and span):
            return found[0]
        if span.low == span.high and not is_bracketed and found[0][-1].isdigit() and "<" not in found[0]:
            return found[0]  # as in "retire at age 65"
        heading.bands.append(Band(header.key, -1 if span.is_up_to else span.low, span.high))
        return ""

    def brackets(found: re.Match[str]) -> str:
        inside = _TIMING.sub(timing, _BAND.sub(lambda each: band(each, True), found[1]))
        left = []
        for item in filter(None, map(str.strip, re.split(r"[,;]", inside))):
            if alone := _TIMING_ALONE.fullmatch(item):
                timing(alone)
            elif has_form and bare(item) in _FORMS:
                heading.forms.append(_FORMS[bare(item)])
            else:
                left.append(item)
        return f"{found[0][0]}{', '.join(left)}{found[0][-1]}" if left else ""

    if unit_in(text):
        text = _UNIT.sub("", _PERCENT_OF.sub("", text) if text[:1].lower() not in "p%" else text)
    text = _BRACKETS.sub(brackets, text)
    if not is_move:
        text = _TIMING.sub(timing, _BAND.sub(lambda each: band(each, False), text))
    return _tidy(text)


def _without_timing(found: re.Match[str]) -> str:
    return "" if _TIMING.fullmatch(found[1]) or _TIMING_ALONE.fullmatch(found[1]) else found[0]


def _tidy(text: str) -> str:
    return " ".join(text.split()).strip(" ,;:-_")
