"""What column= picks: by the words of the labels, by a sex's code, or by a letter."""

import re
from collections.abc import Callable

from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.mortality.reading.cells.measures import Measure, measure_named
from xl_actuarial.mortality.reading.cells.words import all_words_of, sexes_named, words_of
from xl_actuarial.mortality.reading.choose.contents import looks_like_mortality
from xl_actuarial.mortality.reading.choose.listing import by_block, describe_columns, listed, source_of
from xl_actuarial.mortality.reading.choose.sexes import FEMALE, USUAL_CODES, Sexes, hinted_sexes
from xl_actuarial.mortality.reading.find.series import Series

Offer = Callable[[list[Series]], str]  # what to do where column= matches none of these

_LETTER = re.compile(r"\s*\$?([a-z]{1,3}|\d+) ?: ?\$?\1\s*", re.IGNORECASE)
_SYMBOLS = frozenset(("qx", "px", "lx", "qy", "py", "ly"))
_NEVER_RATES = (Measure.OTHER, Measure.CENTRAL)
_OWN_MEASURES = (Measure.QX, Measure.PX, Measure.LX)
_WOMEN_WITH_M = frozenset(("mujer", "mujeres", "mulheres"))


def is_letter_of(series: Series, column: str) -> bool:
    letter = _LETTER.fullmatch(column)
    return (letter[1] if letter else column.strip()).upper() == series.position


def any_column(found: list[Series]) -> str:
    return f"pick one by its words or its letter ({listed(describe_columns(found))})"


def in_column(found: list[Series], column: str, sexes: Sexes, offer: Offer) -> list[Series]:
    lettered = [series for series in found if is_letter_of(series, column)]
    chosen = lettered if _LETTER.fullmatch(column) else _by_words(found, column, lettered, sexes)
    if not chosen:
        raise ActuarialError(
            f"column={column} matches no column of rates in {source_of(found)}: {offer(found)}"
        )
    return [series for block in by_block(chosen) for series in _closest(block, column, sexes)]


def _by_words(found: list[Series], column: str, lettered: list[Series], sexes: Sexes) -> list[Series]:
    wanted = words_of(column)
    if not wanted:
        return [series for series in found if column.strip() in series.labels]
    is_whole_header = len(wanted) > 1 and any(wanted == words_of(x) for s in found for x in s.labels)
    if "m" in wanted and sexes.codes.get("m") == FEMALE and not is_whole_header:
        raise ActuarialError(
            f"the M of column={column} stands for male, but {source_of(found)} has it for the women: "
            "write male or female in its place"
        )
    if "m" in wanted and "m" not in sexes.words and (women := _WOMEN_WITH_M & sexes.words):
        raise ActuarialError(
            f"the M of column={column} may be for male or for {min(women)} in {source_of(found)}: "
            f"write the word, or pick a letter ({listed(describe_columns(found))})"
        )
    is_code = lettered and wanted[0] in USUAL_CODES
    if is_code and not any(wanted[0] in all_words_of(label) for series in found for label in series.labels):
        return _by_code_or_letter(found, wanted[0], lettered, sexes)
    return (
        _with_words(found, wanted, sexes, in_titles=not lettered, is_loose=False)
        or lettered
        or _with_words(found, wanted, sexes, in_titles=True, is_loose=True)
    )


def _by_code_or_letter(found: list[Series], code: str, lettered: list[Series], sexes: Sexes) -> list[Series]:
    """F is for women and also the sixth column. Where the two could be different rates, neither is taken."""
    sex, hints = sexes.codes.get(code, USUAL_CODES[code]), hinted_sexes(found)
    sex_of = {series: sexes.of_column(series) or hints.get(series) for series in found}
    of_sex = [series for series in found if sex_of[series] == sex]
    rivals = [s for s in lettered if s.named_measure not in _NEVER_RATES or sex_of[s] not in (sex, None)]
    if not of_sex and any(sex_of[series] for series in rivals):
        # The other sex has that letter, and this one may go by a word that we lack.
        of_sex = [series for series in found if not sex_of[series] and looks_like_mortality(series)]
    if not of_sex or (rivals and all(sex_of[series] == sex for series in rivals)):
        return lettered
    if not rivals:
        return [series for series in of_sex if sexes.of_column(series)] or lettered
    rival = next(series for series in rivals if sex_of[series] != sex)
    of_sex = [series for series in of_sex if series.sheet is rival.sheet] or of_sex
    rates = [series for series in of_sex if series.named_measure is Measure.QX] or of_sex
    word = sex if sexes.of_column(rates[0]) else rates[0].labels[-1] if hints.get(rates[0]) else None
    first = f"write column={word}" if word else "give its own header or letter"
    raise ActuarialError(
        f"column={code.upper()} may be the code for {sex} ({listed(describe_columns(rates))}) or the letter "
        f"of {rival}: {first} for the first, or column={rival.letter} for the second"
    )


def _with_words(
    found: list[Series], wanted: tuple[str, ...], sexes: Sexes, in_titles: bool, is_loose: bool
) -> list[Series]:
    for word in wanted:
        found = found and _with_word(found, word, sexes, in_titles, is_loose)
    return found


def _with_word(found: list[Series], word: str, sexes: Sexes, in_titles: bool, is_loose: bool) -> list[Series]:
    """A word counts first where it tells columns apart: a title may name both sexes.

    A sex's code and its words always find each other. `is_loose` lets male find Males and Hommes too.
    """
    forms = {word, word + "s", word.removesuffix("s")} if is_loose and len(word) > 2 else {word}
    sex = sexes.meant_by(word)

    def labels(series: Series) -> set[str]:
        return {*series.labels, *(series.context if in_titles else ())}

    def is_in(label: str) -> bool:
        goes_by_sex = sex is not None and (is_loose or len(word) == 1 or not sexes_named(label))
        return bool(forms & all_words_of(label)) or (goes_by_sex and [*sexes.named(label)] == [sex])

    def has_word(series: Series, ignored: set[str]) -> bool:
        if sex and (own := sexes.named(*series.labels)) and sex not in own:
            return False
        return any(map(is_in, labels(series) - ignored))

    def shared(members: list[Series]) -> set[str]:
        return set.intersection(*map(labels, members))

    everywhere = shared(found)
    chosen = []
    for block in by_block(found):
        throughout = shared(block)
        chosen += [s for s in block if has_word(s, throughout)] or [
            s for s in block if has_word(s, everywhere)
        ]
    return chosen or [series for series in found if has_word(series, set())]


def _closest(block: list[Series], column: str, sexes: Sexes) -> list[Series]:
    """A header typed in full wins over a longer one under the same heading: Male over Male smoker."""

    def plain(text: str) -> set[str]:
        return {sexes.meant_by(word) or word for word in words_of(text)}

    wanted = plain(column)

    def is_exact(series: Series) -> bool:
        return all(words - wanted <= _SYMBOLS for words in map(plain, series.labels) if words & wanted)

    def heading(series: Series) -> frozenset[str]:
        others = (label for label in series.labels if not plain(label) & wanted)
        return frozenset(label for label in others if measure_named(label) not in _OWN_MEASURES)

    exact = {series for series in block if is_exact(series)}
    headings = {heading(series) for series in exact}
    return [s for s in block if s in exact or headings.isdisjoint((heading(s), frozenset()))]
