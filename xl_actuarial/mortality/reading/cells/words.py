"""The words of headers, and what they say about a column other than what it measures."""

import re
import unicodedata
from functools import lru_cache


def word_set(text: str) -> frozenset[str]:
    return frozenset(text.split())


# All in the form that `fold` gives.
AGE_WORDS = word_set(
    "age ages alter altersjahr altersjahre lebensalter eintrittsalter edad edades eta idade idades leeftijd "
    "alder ika wiek vek eletkor kor varsta yas возраст ηλικια 年齢 年龄 연령 attage issueage attainedage "
    "xage"
)
_YEAR_WORDS = word_set(
    "year years yr period time date cohort generation jahr geburtsjahr jahrgang annee periode ano periodo "
    "anno jaar perioden ar vuosi rok год"
)
_COUNTER_WORDS = word_set(
    "row rows rownum no nr n num number id idx index obs unnamed line seq serial rank lfd zeile lp t k "
    "duration dur term month time"
)
_TOTAL_WORDS = word_set(
    "total totals totale totaal sum summe insgesamt gesamt ensemble all average mean check"
)
_MALE = word_set(
    "male males man men mann manner maenner mannlich maennlich homme hommes masculin hombre hombres varones "
    "maschi uomini homens masculino mannen menn mænd miehet mezczyzni muzi мужчины 男 男性 herren masc boys"
)
_FEMALE = word_set(
    "female females woman women frau frauen weiblich femme femmes feminin mujer mujeres femmine donne "
    "mulheres feminino vrouw vrouwen kvinnor kvinner kvinder naiset kobiety zeny женщины 女 女性 "
    "damen fem girls"
)
EXPORT_CORNER = "Row\\Column"  # what the SOA's exports have above their ages
FLAG_WORDS = word_set(
    "flag flags status symbol note notes footnote footnotes comment comments remark remarks provenance"
)
FAMILIAR_WORDS = (
    AGE_WORDS | _YEAR_WORDS | _MALE | _FEMALE | word_set("plec prawdopodobienstwo pravdepodobnost")
)
_LINKS = word_set("by per nach par selon por naar")
_DASHES = str.maketrans("‐‑‒–—−’ıłø", "------'ilo")
_SYMBOL_IN_BRACKETS = re.compile(r"(?<![^\W\d_])([^\W\d_])_?[({]?(?<=[_({])([xy])[)}]?(?![^\W_])")
_FOOTNOTE_MARK = re.compile(r"(?<=\S)[⁰¹²³⁴-⁹⁽⁾]+(?!\w)")
_CAMEL_JOINT = re.compile(r"(?<=[a-z])(?=[A-Z])")


def fold(text: str) -> str:
    """Lower case, without accents or footnote marks, with plain dashes and single spaces."""
    if not text.isascii():
        text = _FOOTNOTE_MARK.sub("", text)
        letters = (c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
        text = unicodedata.normalize("NFC", "".join(letters)).casefold().translate(_DASHES)
    return " ".join(text.lower().split())


@lru_cache(maxsize=4096)
def words_of(text: str) -> tuple[str, ...]:
    """q(x) and q_x are the word qx; non-smoker is one word, so that it is not found by smoker."""
    joined = re.sub(r"(?<![a-z])non[-_ .]", "non", _SYMBOL_IN_BRACKETS.sub(r"\1\2", fold(text)))
    return tuple(re.findall(r"[^\W_]+", joined))


@lru_cache(maxsize=4096)
def all_words_of(text: str) -> frozenset[str]:
    """With the parts of names such as MaleRate."""
    return frozenset(words_of(text) + words_of(_CAMEL_JOINT.sub(" ", text)))


def sexes_named(*texts: str) -> frozenset[str]:
    words = {word for text in texts for word in all_words_of(text)}
    return frozenset(sex for sex, names in (("male", _MALE), ("female", _FEMALE)) if words & names)


def names_age(text: str) -> bool:
    """True of "Age (years)" and "x", not of a title such as "Rates by age"."""
    words = words_of(text)
    if (
        words in (("x",), ("y",), ("x", "y"), ("anb",), ("alb",))
        or text == EXPORT_CORNER
        or re.fullmatch(r"x ?(\+ ?\d+|\(.*\))", fold(text))
    ):
        return True
    if not all_words_of(text) & AGE_WORDS or "specific" in words:
        return False
    return words[0] in AGE_WORDS or (len(words) <= 4 and _LINKS.isdisjoint(words))


def names_issue_age(text: str) -> bool:
    return names_age(text) and re.search(r"iss|entry|eintritt", text.lower()) is not None


def names_year(text: str) -> bool:
    return len(words_of(text)) <= 3 and not _YEAR_WORDS.isdisjoint(words_of(text))


def names_total(text: str) -> bool:
    return not _TOTAL_WORDS.isdisjoint(words_of(text))


def names_counter(text: str) -> bool:
    """A header of row numbers, or of years counted from some start."""
    return text == "#" or not (_COUNTER_WORDS | _YEAR_WORDS).isdisjoint(words_of(text))
