"""Recognises the columns of a select table, and gathers them."""

import re
from dataclasses import dataclass
from functools import lru_cache

from xl_actuarial.mortality.reading.cells.measures import Measure
from xl_actuarial.mortality.reading.cells.words import fold, sexes_named, words_of
from xl_actuarial.mortality.reading.choose.exports import is_select_export
from xl_actuarial.mortality.reading.find.series import Series

ISSUE, ATTAINED = "issue", "attained"

_NOTATION = re.compile(
    r"(?<![a-z])(?:[qpl][ _({]*)?\[ ?x ?(?:- ?(?P<back>\d+|[a-z]) ?)?\](?: ?\+ ?(?P<on>\d+|[a-z]\b))?"
)
_LATER_AGE = re.compile(r"(?<![a-z])[qpl][ _({]*x ?\+ ?(?P<on>\d+)(?![\d./⁄]|,\d)")
_DURATION_WORDS = (
    r"durations?|durn|dur|duree|dauer|duracion|durata|duur|policy years?|years?|yr|(?:versicherungs)?jahr|"
    r"annee|ann?o|jaar|select|sel|d|t"
)
_NUMBERED = re.compile(
    rf"(?<![a-z])(?:{_DURATION_WORDS})(?:\|[a-z]+| ?\([a-z ]+\))?[ _.=:]*"
    r"(?P<on>\d{1,3})(?!\d)(?P<open> ?(?:\+|and over|or more))?"
)
_BARE = re.compile(r"x?(?P<on>\d{1,3})(?P<open> ?\+)?")
_ULTIMATE = re.compile(r"(?<![a-z])(?:ultimate|ult|ultime)(?![a-z])")
_OF_SELECTION = re.compile(r"selec|selek|\bdur|dauer|policy year|issue|entry|attained|\[x")
_SELECT_WORDS = re.compile(
    rf"{_DURATION_WORDS}|policy|ultimate|ult|[qpl]x?|x|rates?|period|since|entry|issue"
)


@dataclass(frozen=True)
class Duration:
    """What one column's labels say about its place in a select table."""

    rest: frozenset[str]  # the other words, which tell one select table from the next
    number: int | None = None  # None for the ultimate column
    rows: str | None = None  # how the notation says that rows are indexed
    lead: int | None = None  # the ultimate rate is for the row's age plus this, where the header says


@dataclass(frozen=True, eq=False)
class TableColumns:
    """One column of rates, or the columns of a select table in order of duration."""

    select: tuple[Series, ...] = ()
    ultimate: Series | None = None

    @property
    def members(self) -> tuple[Series, ...]:
        return (*self.select, self.ultimate) if self.ultimate else self.select

    @property
    def first(self) -> Series:
        return self.members[0]


def gather(found: list[Series], is_said_select: bool = False) -> dict[Series, TableColumns]:
    """The select table that each column belongs to, for those that belong to one."""
    groups: dict[object, list[Series]] = {}
    for series in found:
        duration = duration_of(series.labels)
        measure = series.named_measure
        if duration or measure in (Measure.QX, Measure.PX, Measure.LX):
            rest = duration.rest if duration else _rest(series.labels)
            family = measure if measure in (Measure.PX, Measure.LX, Measure.OTHER, Measure.CENTRAL) else None
            groups.setdefault((series.block_number, rest, family), []).append(series)
    tables = [table for members in groups.values() if (table := _select_table(members))]
    taken = {series for table in tables for series in table.members}
    free = [series for series in found if series not in taken]
    tables = [
        table if table.ultimate else TableColumns(table.select, _ultimate_for(table, free))
        for table in tables
    ]
    tables = [table for table in tables if is_said_select or not _are_numbered_tables(table)]
    return {series: table for table in tables for series in table.members}


def _are_numbered_tables(table: TableColumns) -> bool:
    """Bare numbers over further headers, such as M and F, where nothing speaks of selection."""
    first = table.first
    is_above = any(_BARE.fullmatch(fold(header)) for header in first.headers[:-1])
    said = fold(" ".join((first.age_header, *first.context, *first.labels)))
    return is_above and table.ultimate is None and not _OF_SELECTION.search(said)


def rows_named(text: str) -> set[str]:
    """How q[x]+t or q[x-t]+t in a header or a title says that select rows are indexed."""
    found = _NOTATION.finditer(fold(text))
    return {ATTAINED if match["back"] else ISSUE for match in found if match["on"]}


@lru_cache(maxsize=4096)
def duration_of(labels: tuple[str, ...]) -> Duration | None:
    for place in reversed(range(len(labels))):
        text = fold(labels[place])
        others = (*labels[:place], *labels[place + 1 :])
        found = (
            _NOTATION.search(text)
            or _LATER_AGE.search(text)
            or _NUMBERED.search(text)
            or _BARE.fullmatch(text)
        )
        found = found or _ULTIMATE.search(text)
        if not found:
            continue
        rest = _rest((*others, text.replace(found[0], " ")))
        digits = found.groupdict().get("on") or "0"
        if not digits.isdigit():
            continue
        if found.re is _NOTATION:
            return Duration(rest, int(digits), next(iter(rows_named(text)), None))
        if found.re is _LATER_AGE:
            return Duration(rest, rows=ISSUE, lead=int(digits))
        if found.re is _ULTIMATE or found["open"] or is_ultimate(text):
            return Duration(rest)
        return Duration(rest, int(digits))
    if labels and {"select", "sel"} & {*words_of(labels[-1])}:
        return Duration(_rest(labels), 0)
    return None


def is_first_select_year(series: Series) -> bool:
    """By its words: a bare 1 also heads the ultimate rates of the SOA's exports."""
    duration = duration_of(tuple(label for label in series.labels if not label.isdigit()))
    return duration is not None and duration.number in (0, 1)


def is_one_select_year(series: Series) -> bool:
    """By its words. It is a part of a table, and so is never offered as one."""
    duration = duration_of(series.labels)
    is_said = _OF_SELECTION.search(fold(" ".join((series.age_header, *series.labels)))) is not None
    return is_said and duration is not None and duration.number is not None


def select_family(series: Series) -> object:
    duration = duration_of(series.labels)
    return series.sheet, duration and duration.rest


def is_ultimate(text: str) -> bool:
    return _ULTIMATE.search(fold(text)) is not None and "select" not in fold(text)


def _rest(labels: tuple[str, ...]) -> frozenset[str]:
    plain = (_NOTATION.sub(" ", fold(label)) for label in labels)
    return frozenset(word for label in plain for word in words_of(label) if not _SELECT_WORDS.fullmatch(word))


def _select_table(members: list[Series]) -> TableColumns | None:
    durations = {series: duration_of(series.labels) for series in members}
    numbers = {series: d.number for series, d in durations.items() if d and d.number is not None}
    select = sorted(numbers, key=numbers.__getitem__)
    ultimate = [series for series in members if durations[series] and series not in numbers]
    is_notated = any("[" in label for series in select for label in series.labels)
    ultimate = ultimate or [series for series in members if series not in numbers]  # a plain qx
    if (
        not select
        or len(ultimate) > 1
        or (len(select) + len(ultimate) < 2 and not is_select_export(select[0]))
    ):
        return None
    start = numbers[select[0]]
    if start > (0 if is_notated else 1) or sorted(numbers.values()) != list(
        range(start, start + len(select))
    ):
        return None
    return TableColumns(tuple(select), *ultimate)


def _ultimate_for(table: TableColumns, free: list[Series]) -> Series | None:
    """Ultimate rates set apart, with their own ages, beside or below the select rates."""
    sexes = sexes_named(*table.first.labels) or sexes_named(*table.first.titles[-1:])
    fitting = []
    for series in free:
        is_next = series.block_number == table.first.block_number + 1
        is_export = is_next and series.headers[-1:] == ("1",)
        own = sexes_named(*series.labels) or sexes_named(*series.titles[-1:])
        if is_export or (any(map(is_ultimate, series.labels + series.titles[-1:])) and own in (sexes, set())):
            fitting.append((is_next, series))
    chosen = [series for is_next, series in fitting if is_next] or [series for _, series in fitting]
    return chosen[0] if len(chosen) == 1 else None
