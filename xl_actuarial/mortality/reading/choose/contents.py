"""What a column holds, by its labels and the shape of its numbers, and which column of a table to read."""

import math
import re
from itertools import pairwise
from statistics import median

from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.mortality.reading.cells.measures import (
    Measure,
    are_titles_of_lapses,
    may_name_exits,
    measure_by_symbol,
    measure_named,
    names_forces,
    names_lapses,
    unit_named,
)
from xl_actuarial.mortality.reading.cells.words import sexes_named, words_of
from xl_actuarial.mortality.reading.choose.listing import grouped
from xl_actuarial.mortality.reading.find.series import Series

READABLE = (Measure.QX, Measure.RATE, Measure.PX, Measure.LX, Measure.UNKNOWN)
_LEAST_GROWTH = 1.025  # of mortality with each year of age, over the older half of a table
_SEX_INITIALS = frozenset("mfhw")
_ANY_QX = re.compile(r"q ?[(_\[]?x|probabilit", re.IGNORECASE)


def kind_of(series: Series, per: float | None = None) -> Measure:
    named = series.named_measure
    if _holds_lapses(series):
        return Measure.OTHER
    if named in (Measure.QX, Measure.PX, Measure.LX, Measure.CENTRAL, Measure.OTHER):
        return named
    numbers = [number for number in series.rough.values() if number]
    if not numbers:
        return Measure.UNKNOWN
    falls = _falls(numbers)
    if named is Measure.MAYBE_LX:
        return Measure.LX if falls and _is_radix(numbers[0]) else Measure.OTHER
    if named is Measure.SURVIVAL:
        return Measure.LX if falls and numbers[0] == (per or unit_of(series) or 1) else Measure.PX
    if named is Measure.LIVES and falls and numbers[0] >= 1:
        return Measure.LX
    if named is Measure.IMPROVEMENT and not _rises(numbers):
        return named
    if named is Measure.LIKELY_OTHER:
        if _rises(numbers) and max(numbers) <= (per or 1) and named in map(measure_named, series.labels):
            return Measure.UNKNOWN  # a table called Population, say
        return named if median(numbers) < (per or 1) else Measure.OTHER
    if titled := _kind_in_titles(series, numbers):
        return titled
    if named is Measure.RATE:
        return named
    is_round = _is_radix(numbers[0]) and (numbers[0] > 1 or len(numbers) > 2)
    is_survivors = falls and (is_round or numbers[0] >= 1000)
    return Measure.LX if is_survivors and per is None else Measure.UNKNOWN


def is_never_mortality(series: Series, per: float | None = None) -> bool:
    """Not even when it is picked by its letter."""
    kind = kind_of(series, per)
    is_force = kind is Measure.CENTRAL and (
        kind in map(measure_named, series.headers[-1:])
        or any(map(names_forces, series.titles + series.labels))
    )
    is_certain = kind not in READABLE and any(map(measure_by_symbol, series.labels))
    return is_force or is_certain or _holds_lapses(series)


def _holds_lapses(series: Series) -> bool:
    if names_lapses(" ".join(series.labels)):
        return True
    if not are_titles_of_lapses(series.context) or not are_titles_of_lapses(series.context + series.labels):
        return False
    # A sheet of lapses may have a qx beside them.
    return series.named_measure in (Measure.RATE, Measure.UNKNOWN) or (
        series.named_measure is Measure.QX and not _looks_mortal(series)
    )


def unit_of(series: Series) -> float | None:
    """The unit that its own labels give."""
    return next(
        (unit for label in reversed(series.remarks + series.labels) if (unit := unit_named(label))), None
    )


def preferred(candidates: list[Series], per: float | None) -> list[Series]:
    """Of one block's columns, those that could be its rates: qx wins over its own px, lx and mx."""
    kinds = {series: kind_of(series, per) for series in candidates}
    if len(candidates) > 1 and not {Measure.QX, Measure.RATE, Measure.PX, Measure.LX} & {*kinds.values()}:
        return [series for series in candidates if kinds[series] in (*READABLE, Measure.LIKELY_OTHER)]
    sexes = _sexes([series for series in candidates if kinds[series] in READABLE])
    tables = grouped(sexes, lambda series: (series.period, sexes[series]))
    kept = {series for table in tables for series in _best(table, kinds)}
    with_qx = {sexes[series] for series in kept if kinds[series] is Measure.QX}
    if with_qx:  # a column that names no other sex and no year goes with the qx
        with_qx.add(frozenset())
        loose = [s for s in kept if kinds[s] is Measure.QX or (not s.period and sexes[s] in with_qx)]
        kept = (kept - {*loose}) | {*_best(loose, kinds)}
    return [series for series in candidates if series in kept]


def looks_like_mortality(series: Series, per: float | None = None) -> bool:
    """As a share of smokers, a scale, and the numbers in a list of contents do not."""
    kind, run = kind_of(series, per), series.block.run
    numbers = [number for number in series.rough.values() if number]
    if kind not in READABLE or not numbers:
        return False
    ages = [age.years for part in series.parts for age in part.ages if not (age.is_open or age.is_band)]
    if len(ages) * 0.9 > len({*ages}) or max(ages, default=0) - min(ages, default=0) > 2 * len(ages):
        return False  # a list of policies, say
    if kind in (Measure.UNKNOWN, Measure.RATE) and _is_listing(numbers, bool(run and run.is_certain)):
        return False
    grows = numbers[-1] > median(numbers) * _LEAST_GROWTH ** (len(numbers) / 2)
    return kind in (Measure.QX, Measure.PX, Measure.LX) or (grows and min(numbers) > 0)


def check_own_survivors(survivors: Series, found: list[Series]) -> None:
    """An lx that follows from the other sex's qx alone stands under the wrong header."""
    own = sexes_named(*survivors.headers)
    beside = [s for s in found if s.block is survivors.block and s.keys == survivors.keys] if own else []
    fitting = [series for series in beside if _fit(series, survivors) is Measure.QX]
    if fitting and all(sexes_named(*series.headers) - own for series in fitting):
        raise ActuarialError(
            f"{survivors} holds the survivors of {fitting[0]}, so the headers seem out of line: "
            "put each over its own columns"
        )


def check_not_among_exits(chosen: Series, found: list[Series]) -> None:
    """Of "Withdrawal" and "Retirement", the second is not mortality merely because the first is not."""
    block = [series for series in found if series.block is chosen.block]
    if any(map(_holds_lapses, block)) and all(
        series.named_measure in (Measure.RATE, Measure.UNKNOWN) and may_name_exits(" ".join(series.labels))
        for series in block
        if series is chosen or kind_of(series) in READABLE
    ):
        raise ActuarialError(
            f"{chosen} seems to be a way to leave, like the columns beside it: give a column of qx, px or "
            "lx, or head it qx if it does hold death probabilities"
        )


def _sexes(block: list[Series]) -> dict[Series, frozenset[str]]:
    """Initials, as in qx_m and lx_f, count where the block has more than one."""
    initials = {series: _SEX_INITIALS.intersection(words_of(" ".join(series.labels))) for series in block}
    are_used = len(frozenset().union(*initials.values())) > 1
    return {s: sexes_named(*s.labels) or (initials[s] if are_used else frozenset()) for s in block}


def _best(table: list[Series], kinds: dict[Series, Measure]) -> list[Series]:
    def of(*wanted: Measure) -> list[Series]:
        return [series for series in table if kinds[series] in wanted]

    if named := of(Measure.QX):
        # "Standard qx" is one table among others, where a bare "qx" is the table.
        rivals = of(Measure.UNKNOWN) if all(map(_is_qualified, named)) else []
        return named + [s for s in rivals if s.headers and _looks_mortal(s) and max(s.rough.values()) <= 1]
    rates, survivors = of(Measure.RATE, Measure.UNKNOWN), of(Measure.LX)
    derived = of(Measure.PX) or survivors
    if not rates or not derived:
        return rates or derived
    if len(survivors) == 1:
        fits = {series: _fit(series, survivors[0]) for series in rates}
        if Measure.QX in fits.values():
            return [series for series in rates if fits[series] is not Measure.CENTRAL]
        rates = [series for series in rates if fits[series] is not Measure.CENTRAL]
    return derived + [series for series in rates if kinds[series] is Measure.RATE or _looks_mortal(series)]


def _is_qualified(series: Series) -> bool:
    labels = [label for label in series.labels if measure_by_symbol(label) and not unit_named(label)]
    words = {word for label in labels for word in words_of(label) if len(word) > 2 and not word.isdigit()}
    others = " ".join(sorted(word for word in words if not sexes_named(word)))
    return bool(others) and measure_named(others) is Measure.UNKNOWN


def _fit(rates: Series, survivors: Series) -> Measure | None:
    """Whether a column of rates is the qx or the mx of a column of survivors."""
    unit, lives = unit_of(rates) or 1, survivors.rough
    as_qx = as_mx = total = 0.0
    for age, rate in rates.rough.items():
        if lives.get(age, 0) > 0 and lives.get(age + 1, 0) > 0:
            deaths = lives[age] - lives[age + 1]
            as_qx += abs(rate / unit * lives[age] - deaths)
            as_mx += abs(rate / unit * (lives[age] - deaths / 2) - deaths)
            total += deaths
    if min(as_qx, as_mx) >= 0.03 * total:
        return None
    return Measure.QX if as_qx <= as_mx else Measure.CENTRAL


def _kind_in_titles(series: Series, numbers: list[float]) -> Measure | None:
    titles = [title for title in series.titles if not _ANY_QX.search(title)]
    named = {measure_named(title) for title in series.titles}
    if Measure.CENTRAL in named and len(titles) == len(series.titles):
        return Measure.CENTRAL
    if Measure.IMPROVEMENT in named and not _rises(numbers):
        return Measure.IMPROVEMENT
    if named & {Measure.LX, Measure.LIVES} and _falls(numbers) and numbers[0] >= 1:
        return Measure.LX
    if (
        named & {Measure.PX, Measure.SURVIVAL}
        and 0.5 < numbers[0] < 1
        and numbers[-1] < 1
        and (numbers[-1] < numbers[0] or median(numbers) > 0.9)
    ):
        return Measure.PX
    return None


def _falls(numbers: list[float]) -> bool:
    """Nearly throughout: a slip is named when the column is read, and 1,234 may have been misjudged."""
    rises = sum(after > before for before, after in pairwise(numbers))
    return len(numbers) > 1 and rises <= len(numbers) // 4 and len(set(numbers)) > 1


def _rises(numbers: list[float]) -> bool:
    return min(numbers) > 0 and numbers[-1] > max(numbers[0], median(numbers))


def _looks_mortal(series: Series) -> bool:
    numbers = [number for number in series.rough.values() if number]
    return bool(numbers) and _rises(numbers)


def _is_listing(numbers: list[float], has_named_ages: bool) -> bool:
    """Identifiers, page numbers or a few inputs."""
    if all(number.is_integer() for number in numbers):
        is_even = len({after - before for before, after in pairwise(numbers)}) < 3
        return is_even or len(numbers) < (20 if has_named_ages else 60)
    return len(numbers) < 10 and not has_named_ages


def _is_radix(number: float) -> bool:
    return number >= 1 and math.log10(number).is_integer()
