"""Refuses columns that are no way to leave: deaths, totals, and the rates of other people."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.core.basis.exits import MAX_CAUSES
from xl_actuarial.core.basis.schedules import Key, Moment, ScheduleColumn
from xl_actuarial.core.basis.table import MAX_AGE
from xl_actuarial.core.rows import Floats
from xl_actuarial.mortality.reading.cells.keys import key_named
from xl_actuarial.mortality.reading.cells.words import all_words_of, fold, sexes_named, word_set, words_of
from xl_actuarial.mortality.reading.choose.listing import distinct, grouped, listed
from xl_actuarial.mortality.reading.choose.sexes import Sexes
from xl_actuarial.mortality.reading.find.series import Series
from xl_actuarial.mortality.schedules.headings import timing_in

_MAX_COLUMNS = 64

_CAUSE = re.compile(
    r"lapse|withdraw|surrender|turnover|terminat|retir|disab|resign|leav|quit|separat|ill.?health|invalid|storno"
)
_DEATH = word_set(
    "death deaths die dies died dying dead deceased tod tode sterblichkeit sterbewahrscheinlichkeit deces "
    "mortalite muerte mortalidad morte mortalita mort sterfte overlijden todesfall sterberate"
)
_SOME_DEATHS = re.compile(
    r"(?<!non)(?<!non[- _])(?:accident|duty|occupation)|excess|extra|additional|cancer|suicide|other than"
)
_DEATH_SYMBOL = re.compile(r"(?:1000 ?)?(?:q|[qpldm] ?[xy]|q ?[xy]? ?(?:[dm]|τ|tau)(?: ?[xy])?)")
_TOTAL = word_set(
    "total totals totale totaal sum all any combined overall aggregate gesamt summe grand subtotal"
)
_FILLER = word_set(
    "rate rates probability probabilities prob chance of in the from by while during before prior to pre per "
    "service active actives employee employees member members cause causes exit exits decrement decrements "
    "annual yearly assumed expected independent unisex m f q qx x healthy preretirement inservice year "
    "employment table base"
)
_WHOLLY = re.compile(r"total\W+(?:and\W+)?(?:\w+\W+)?(?:disab|perm|incap|invalid|loss|surrender)")
_SUBTOTAL = re.compile(r"total|combined|overall|aggregate|^all (?!other)")
_NO_LAPSE = re.compile(r"retir|disab|ill.?health|invalid|accident")
_ANY_EXIT = re.compile(r"terminat|separat|leav|turnover")
_NO_CHANCE = re.compile(
    r"\b(?:persistency|survival|surviving|exposures?|force of|^forces?|hazard(?! duty)|mu|μ)\b"
)
_NO_CAUSE = re.compile(
    r"\b(?:salary|salaries|merit|wage|inflation|interest|discount|growth|increases?|retention)\b"
)
_NOT_AS_WANTED = re.compile(
    r"(?<!age.)(?<!service.)(?<!duration.)\bdependent (?:\w+ )?(?:rate|prob|decrement)|\(dependent\)|\(aq\)|"
    r"\b(?:monthly|quarterly|weekly) (?:\w+ )?(?:rates?|probabilit)|per (?:month|quarter)\b"
)
_GROUP = re.compile(
    r"\b(?:(?:tier|class|plan|group|scenario) ?(?:\d+|[ivx]+|[a-z])|(?:non.?)?smokers?|current|proposed|"
    r"recommended|actual|expected|crude|graduated|smoothed|base|stress(?:ed)?|best estimate|prudent|"
    r"by count|by amount|general|safety|police|fire|teachers?)\b"
)
_FIGURE = re.compile(r"\d+(?:st|nd|rd|th)?|\b(?:first|second|third)\b")
_SELECT = re.compile(r".*\b(?:select|ult|ultimate)\b.*")


def names_cause(text: str) -> bool:
    return _CAUSE.search(fold(text)) is not None


def check_causes(columns: Sequence[ScheduleColumn], found: Sequence[Series]) -> Sequence[ScheduleColumn]:
    if len(columns) > _MAX_COLUMNS or _most_at_once(columns) > MAX_CAUSES:
        raise ActuarialError(
            f"{found[0].sheet} has {len(columns)} columns of rates: pass from 1 to {MAX_CAUSES}, or up to "
            f"{_MAX_COLUMNS} where their bands keep them apart"
        )
    for column, series in zip(columns, found, strict=True):
        _check_cause(column, series, [other for other in columns if other is not column])
    _check_timing(columns, found)
    _check_one_life(columns, found)
    return columns


def _own_words(text: str) -> list[str]:
    words = words_of(
        re.sub(r"(?i)(pre|before|prior to)[- _]?retirement|(?<=[a-z])(?=(?-i:[A-Z][a-z]))", " ", text)
    )
    return [word for word in words if word not in _FILLER and not sexes_named(word) and not word.isdigit()]


def _is_all_deaths(text: str) -> bool:
    """As "Death in service" is. "Heart deaths" and "death from cancer" are some deaths."""
    own = [word for word in _own_words(text) if word not in _TOTAL]
    symbol = " ".join(w for w in words_of(text) if not (sexes_named(w) or w in ("rate", "rates", "pre")))
    if "mortality" in own or _DEATH_SYMBOL.fullmatch(symbol):
        return True
    if _DEATH.isdisjoint(own):
        return False
    is_of_a_cause = len(own) > 1 and re.search(r"\b(?:from|by|due to)\b", fold(text))
    return not is_of_a_cause and (own[0] in _DEATH or not {"or", "and"}.isdisjoint(own))


def _holds_deaths(column: ScheduleColumn, series: Series, is_alone: bool) -> bool:
    header, names = fold(column.header), [column.name, *column.other_names, *series.keys]
    if _SOME_DEATHS.search(header) or (
        names_cause(header) and not (_DEATH | {"mortality"}) & all_words_of(header)
    ):
        return False
    if not _own_words(column.name):  # "Male", say, which the nearest title explains
        titles = [" ".join(_own_words(title)) for title in series.context]
        telling = [title for title in titles if names_cause(title) or _is_all_deaths(title)]
        names += [title for title in telling[-1:] if not names_cause(title)]
    is_disability = "qxd" in words_of(header) and "disab" in fold(" ".join(series.context))
    return not is_disability and any(_is_all_deaths(name) for name in names if name != "q" or not is_alone)


def _is_total(column: ScheduleColumn, others: list[ScheduleColumn]) -> bool:
    """As "Total lapses" is beside columns that may be its parts, and is not beside retirements."""
    header, own = fold(column.header), {*_own_words(column.name)} - _TOTAL
    if header.replace(" ", "") == "inforce" or re.search(r"q ?x? ?\(T\)", column.header):
        return True
    if not own or not _SUBTOTAL.search(header):
        return not own and not _TOTAL.isdisjoint(all_words_of(column.name))
    kin = [other for other in others if {*_CAUSE.findall(header)} & {*_CAUSE.findall(fold(other.header))}]
    if _WHOLLY.match(header):
        return len(kin) > 1 and np.allclose(_rates(kin), _rates([column]))
    return any(o in kin or _ANY_EXIT.search(header) or not _NO_LAPSE.search(fold(o.header)) for o in others)


def _rates(columns: Sequence[ScheduleColumn]) -> Floats:
    """Their sum at every age and length of service."""
    keys = np.arange(MAX_AGE + 1)
    return np.asarray(np.nansum([column.at(keys[:, None], keys) for column in columns], axis=0))


def _check_cause(column: ScheduleColumn, series: Series, others: list[ScheduleColumn]) -> None:
    if _holds_deaths(column, series, is_alone=not others):
        raise ActuarialError(
            f"{series} holds deaths, but deaths come from the argument table: leave that column out, or if "
            'it is another cause, head it with that cause\'s name, as in "accidental death"'
        )
    if _is_total(column, others):
        raise ActuarialError(
            f"{series} is a total, and the causes are added up for you: leave that column out, and give each "
            "cause's independent rates"
        )
    header = re.sub(r"(pre|post).?retirement|_", " ", fold(column.header))
    if other := _NO_CHANCE.search(header) or (not names_cause(header) and _NO_CAUSE.search(header)):
        raise ActuarialError(
            f"{series} speaks of {other[0]}, and is not a chance of leaving: leave that column out, or head "
            "it with the name of its cause"
        )


def check_yearly(series: Series) -> None:
    for text in (*series.titles, *series.headers):
        if _NOT_AS_WANTED.search(fold(text)):
            raise ActuarialError(f'{series.sheet} says "{text[:80]}": pass yearly, independent rates')


def _check_timing(columns: Sequence[ScheduleColumn], found: Sequence[Series]) -> None:
    timed = next(filter(timing_in, (title for series in found for title in series.titles)), None)
    if timed and not any("(" in column.header or column.moment is not Moment.SPREAD for column in columns):
        raise ActuarialError(
            f'{found[0].sheet} says "{timed[:80]}", but a timing is read only from a column\'s header: add '
            "(start), (mid) or (end) there"
        )


def _check_one_life(columns: Sequence[ScheduleColumn], found: Sequence[Series]) -> None:
    sheet, sexes = found[0].sheet, Sexes.of(list(found))
    remedy = "pick one with column=" if sheet.file else "pass only one's columns"
    if {"male", "female"} <= {sexes.of_column(series) for series in found}:
        raise ActuarialError(
            f"{sheet} has columns for males and for females, and a life would leave by both: {remedy}"
        )
    groups = [match[0] for column in columns if (match := _GROUP.search(fold(column.header)))]
    for family in grouped(columns, lambda column: _FIGURE.sub("#", _SELECT.sub("#", fold(column.name)))):
        if _are_of_one_grid(family):
            groups = [column.name for column in family]
    if len(set(groups)) > 1:
        raise ActuarialError(
            f"{sheet} has columns for several groups ({listed(groups)}), and a life would leave by all: "
            f"{remedy}"
        )


def _are_of_one_grid(family: list[ScheduleColumn]) -> bool:
    """Their names differ in a figure, and they have rates at once. Causes may be numbered in turn."""
    names = distinct(fold(column.name) for column in family)
    numbers = sorted(int(re.sub(r"\D", "", name) or -1) for name in names)
    is_counted = 0 <= numbers[0] <= 2 and numbers == [*range(numbers[0], numbers[0] + len(names))]
    if len(names) < 2 or (is_counted and not key_named(_FIGURE.sub(" ", names[0]))):
        return False
    return bool((np.count_nonzero([_rates([column]) for column in family], axis=0) > 1).any())


def _most_at_once(columns: Sequence[ScheduleColumn]) -> int:
    def most(key: Key) -> int:
        bands = [band for column in columns for band in column.bands if band.key is key]
        overlaps = Counter(low for low in {b.low for b in bands} for b in bands if b.low <= low <= b.high)
        return len(columns) - len(bands) + max(overlaps.values(), default=0)

    return min(map(most, Key))
