"""What a header says that its column measures, and in what unit."""

import re
import unicodedata
from collections.abc import Sequence
from enum import Enum
from functools import lru_cache

from xl_actuarial.mortality.reading.cells.words import all_words_of, fold, words_of


class Measure(Enum):
    QX = "qx"
    PX = "px"
    LX = "lx"
    RATE = "rates"  # qx to an actuary, but mx to a demographer
    SURVIVAL = "survival probabilities"  # for one year, or from the first age
    LIVES = "numbers alive"  # or the name of a table, as in lives and amounts
    MAYBE_LX = "Lx or Sx"  # which are survivors where they fall from a round number
    CENTRAL = "central rates or forces of mortality"
    IMPROVEMENT = "improvement rates"
    OTHER = "another quantity"
    LIKELY_OTHER = "what looks like another quantity"  # unless it is the name of a table
    UNKNOWN = "values"


_SYMBOL = re.compile(
    r"(?<![^\W\d_])(?P<before>1 ?- ?|(?<!\d)(?:[2-9]|[1-9]\d)(?=[qp]))?n?(?P<letter>[^\W\d_]|mu)"
    r"(?:_?[(\[{]{1,2} ?[xXy](?![a-z])|_?x(?![a-z])(?![- ]?[sS]mok)"
    r"|(?<=[QPL])_?X(?![A-Z])|(?<=[qplQ])_?y(?![a-z]))"
)
_BY_LETTER = {
    **dict.fromkeys("adeovACDEMNRTäå", Measure.OTHER),
    **dict.fromkeys(("m", "μ", "mu"), Measure.CENTRAL),
    **dict.fromkeys("qQ", Measure.QX),
    **dict.fromkeys("pP", Measure.PX),
    "l": Measure.LX,
    **dict.fromkeys("LSs", Measure.MAYBE_LX),
}
_STATISTIC = re.compile(
    r"\b(errors?|erreur|errore|erro|err|stderr|std ?dev|st dev|deviation|variance|varianz|ecart type|"
    r"standard(fehler|abweichung|fout)|standaardfout|desviacion|confidence|konfidenz\w*|[lu]c[il]|"
    r"(lower|upper) (bound|limit|ci|9\d)|9\d ci|ci (9\d|low\w*|up\w*|high)|log|ln|logit|cumulative)\b"
)
_SHORT_STATISTIC = re.compile(r"\b(se|s e|m e|sd|std|ci|cv|var|moe)\b|\b(lower|upper)$")
_DEATH = r"(dying|deaths?|die|deces|mourir|muerte|morte|morir\w*|fallec\w*|obito|zgonu|umrti|смерти|умереть)"
_CHANCE = r"(prob\w*|risk|chance|riesgo|risque|prawdopodobienstwo|pravdepodobnost|вероятность)"
_FORCE = (
    r"\bforces? (of|de) (mortal|death)|(mortality|death) ?(force|intensit)|^force\b|^forces$|\bhazards?\b|"
    r"^(mu|μ)\b|\b(mu|μ)$|^intensity\b|(sterbe|sterblichkeits|dods)intensit|intensity of mortal|instantane|"
    r"(fuerza|forza|forca) d[ei] mortal"
)
# These words alone may name a table of mortality, as "Ill-health retirement" does.
_EXIT = (
    r"(?<!pre )(?<!\bin )(?<!claim )(termination|retire(ment)?|disability|disablement|separation|exit|quit)"
)
_LAPSE = (
    r"(lapses?|lapsation|withdrawals?|surrenders?|turnover|persistency|storno\w*|rachats?|discontinuances?|"
    r"cancellations?|attrition|resignations?|termination voluntary|q w x|^terminations?$|"
    rf"{_EXIT} (rates?|probabilit\w+)|(rates?|probabilit\w+) of {_EXIT})"
)
_ITSELF = r"(?<!\bno )(?<!without )(?<!with )(?<!before )(?<!after )(?<!post )\b"
_LAPSES = re.compile(rf"{_ITSELF}{_LAPSE}\b")
_EXITS = re.compile(rf"{_ITSELF}({_EXIT}s?|ill health|invalidity)\b")
_TITLE_OF_LAPSES = re.compile(rf"\b{_LAPSE}( (rates?|probabilit|tables?|assumptions?|by )|$)")
_OF_DEATH = re.compile(rf"\b{_DEATH}\b|mortali|sterb|sterfte")
_PHRASES = [
    (measure, re.compile(pattern))
    for measure, pattern in (
        (
            Measure.OTHER,
            r"expectan|expectation|esperan[cz]|speranza|lebenserwartung|levensverwachting|livslangd|lifexp|"
            r"elettartam|yasam suresi|trwanie zycia|fertility|fecondite|incidence|"
            r"person years|years lived|pylived|durchlebte|durchlebende|平均余命",
        ),
        (
            Measure.CENTRAL,
            rf"central (death |mortality )?rate|{_FORCE}|sterbeziffer|death rates (period|cohort) \d+x\d",
        ),
        (
            Measure.QX,
            rf"\b{_CHANCE} (\w+ ){{0,2}}{_DEATH}\b|(death|mortality) {_CHANCE}|probdeath|quotient|"
            r"(sterbe|todes|sterbens) ?w(ahrsch|keit|k\b)|quociente|sterfte ?kans|overlijdenskans|"
            r"dods(risk|sann?syn|sandsyn|hyppighed)|kuolemanvaara|halalozasi valoszinuseg|olum olasiligi|"
            r"死亡率|사망확률",
        ),
        (
            Measure.SURVIVAL,
            rf"\b{_CHANCE} (\w+ ){{0,2}}(survi|superviv|sopravviv|sobreviv|przezycia)|probsurv|"
            rf"survival ({_CHANCE}|rate)|uberlebens ?w|overlevingskans|生存率",
        ),
        (
            Measure.LIVES,
            r"\b(survivors?|surviving|survival|lives|living|alive|(uber|ueber)?lebende\w*|survivants|survie|"
            r"supervivientes|sopravviventi|sobrevivi?entes|(over)?levenden?|kvarlevande)\b|生存数",
        ),
        (Measure.IMPROVEMENT, r"improvement|\b(scale|trend\w*|amelioration|mejora|reduction)\b"),
        (
            Measure.LIKELY_OTHER,
            r"\b(deaths|dying|(?<!taux de )deces|gestorbene|tote|defunciones|decessi|obitos|overledenen|"
            r"exposures?|exposed|population|count|weights?|premium|annuity|factor|interest|discount|ratio|"
            r"reserve|salary|payment|benefit|numberdying)\b",
        ),
        (Measure.RATE, r"\b(rates?|taux|tasas?|tass[oi]|taxas?|mortali\w+|sterblichkeit|sterfte|death)\b"),
    )
]
_NAMED = (Measure.QX, Measure.PX, Measure.LX, Measure.SURVIVAL, Measure.RATE)
_VAGUE = (Measure.LIVES, Measure.IMPROVEMENT, Measure.LIKELY_OTHER, Measure.RATE, Measure.UNKNOWN)

_POWER_OF_TEN = r"(1(?:00|[ ,.']?000|00?[ ,.']?000|[ ,.']?000[ ,.']?000)|10\^[2-6])(?![ ,.']?\d)"
_UNIT_IN_FIGURES = re.compile(
    rf"(?:\b(?:per|pour|por|pro|je|pr\.?|na|на|times)[ _]?|(?:(?<![a-z])x|[×*/]) ?){_POWER_OF_TEN}"
    rf"|(?<![\d.,]){_POWER_OF_TEN} ?[x×*·_]? ?(?=q(?![a-wz])|p ?\(?x)"
)
_UNITS_IN_WORDS = {
    100_000.0: r"\bper ?(100k|hundred thousand)",
    1000.0: r"(?<!\d)(?<!\d )‰|\b[o0]/(oo|00)\b|"
    r"\b(per|pour|por|pro)[ _-]?(mil|mill|mille|thousand|tausend)\b",
    100.0: r"(?<!\d)(?<!\d )(%(?! of)|\b(per[ _]?cent(age)?|pct|prozent|pour ?cent(age)?|por ?ciento|"
    r"porcentaje|percentuale|procent)\b(?! of))",
}
ANY_UNIT = "|".join((_UNIT_IN_FIGURES.pattern, *_UNITS_IN_WORDS.values()))


def _phrase(text: str) -> str:
    return " ".join(words_of(re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", text)))


def names_forces(text: str) -> bool:
    return measure_named(text) is Measure.CENTRAL and re.search(_FORCE, _phrase(text)) is not None


@lru_cache(maxsize=4096)
def names_lapses(text: str) -> bool:
    """As "Surrender rate" does, and "Mortality of lapses" does not."""
    return _names_apart_from_death(_LAPSES, text)


def may_name_exits(text: str) -> bool:
    return _names_apart_from_death(_EXITS, text)


def _names_apart_from_death(words: re.Pattern[str], text: str) -> bool:
    phrase = _phrase(text)
    return bool(words.search(phrase)) and not _OF_DEATH.search(phrase)


@lru_cache(maxsize=1024)
def are_titles_of_lapses(titles: tuple[str, ...]) -> bool:
    """By the last that speaks of deaths or of lapses."""
    for phrase in map(_phrase, reversed(titles)):
        if _OF_DEATH.search(phrase) or _TITLE_OF_LAPSES.search(phrase):
            return names_lapses(phrase)
    return False


@lru_cache(maxsize=4096)
def measure_named(text: str) -> Measure:
    phrase = _phrase(text)
    if _STATISTIC.search(phrase) or names_lapses(text):
        return Measure.OTHER
    if by_symbol := measure_by_symbol(text):
        return by_symbol
    if text == "DEATHRATE":  # Eurostat's code for mx
        return Measure.CENTRAL
    measure = next((measure for measure, pattern in _PHRASES if pattern.search(phrase)), Measure.UNKNOWN)
    if measure is Measure.LIKELY_OTHER and re.search(_DEATH, phrase) and unit_named(text):
        return Measure.RATE
    return measure


@lru_cache(maxsize=4096)
def measure_by_symbol(text: str) -> Measure | None:
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z]x)", " ", unicodedata.normalize("NFKC", text))
    for found in _SYMBOL.finditer(text):
        measure = _BY_LETTER.get(found["letter"])
        if measure and found["before"]:  # 1-qx, or a probability over several years
            opposite = {Measure.QX: Measure.PX, Measure.PX: Measure.QX}.get(measure, Measure.OTHER)
            return opposite if "-" in found["before"] else Measure.OTHER
        if measure:
            return measure
    if text in ("p", "l"):
        return _BY_LETTER[text]
    return Measure.QX if {"q", "qx", "1000q"} & all_words_of(text) or text == "q x" else None


def measure_of(headers: Sequence[str], keys: Sequence[str] = ()) -> Measure:
    """By the nearest label that is definite. `headers` run from the top down."""
    named = [measure_named(label) for label in (*reversed(headers), *keys)]
    phrases = [" ".join(words_of(header)) for header in headers]
    if any(map(_STATISTIC.search, phrases)) or names_lapses(" ".join((*headers, *keys))):
        return Measure.OTHER
    if any(_SHORT_STATISTIC.search(phrase) for phrase in phrases):
        return Measure.OTHER if any(measure in _NAMED for measure in named) else Measure.LIKELY_OTHER
    if len(headers) > 1 and all(measure in _VAGUE for measure in named):
        wrapped = measure_named(" ".join(headers))  # one phrase on several lines
        if wrapped not in _VAGUE:
            return wrapped
    if headers and named[0] is Measure.LIKELY_OTHER:  # the header above may only have spread this far
        return named[0]
    definite = (measure for measure in named if measure not in _VAGUE)
    return next(definite, None) or min(named, key=_VAGUE.index, default=Measure.UNKNOWN)


@lru_cache(maxsize=4096)
def unit_named(text: str) -> float | None:
    """1000 for "per mille" or "1000 qx". The 5% of "at 5%" is no unit."""
    folded = fold(text.replace("⁵", "^5").replace("³", "^3").replace("_", " "))
    if found := _UNIT_IN_FIGURES.search(folded):
        figure = found[1] or found[2]
        return 10.0 ** int(figure[3:]) if "^" in figure else float(re.sub(r"\D", "", figure))
    return next((unit for unit, words in _UNITS_IN_WORDS.items() if re.search(words, folded)), None)
