"""A named formula as people read it, and as a file must spell it for Excel."""

import re
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from importlib.resources import files

from xl_actuarial.core.basis.table import CLOSING_AGE, CLOSING_CHANCE, MAX_AGE
from xl_actuarial.core.rows import INSTANT, POINTS, WEIGHTS

PUBLIC = "XA_"  # before the name of each of our functions
HELPER = "XA."
MAX_LENGTH = 8192
MAX_DESCRIPTION = 255  # with a longer one, Excel reports the file as damaged
MOST_TABLE_ROWS = 250  # every age, and a header
CLOSED_HEADER = "age; close=yes"

_CLASSIC = """ABS AND CHOOSE COLUMNS COUNTA DATE DAY ERROR.TYPE EXACT EXP FIND IF IFERROR INDEX INT ISERROR
    ISLOGICAL ISNUMBER LEFT LEN LN LOWER MATCH MAX MEDIAN MID MIN MMULT MONTH NOT OR RIGHT ROUND ROWS SEARCH
    SIGN SQRT SUBSTITUTE SUM TRIM TYPE VALUE YEAR"""
_NEWER = """CHOOSECOLS DROP EXPAND HSTACK ISOMITTED LAMBDA LET MAKEARRAY MAP REDUCE SCAN SEQUENCE SWITCH
    TAKE TOCOL TOROW UNIQUE VSTACK WRAPROWS XMATCH"""
# A function that is not listed has no known spelling, and is refused.
_FUNCTIONS = (
    {name: name for name in _CLASSIC.split()}
    | {name: f"_xlfn.{name}" for name in _NEWER.split()}
    | {name: f"_xlfn._xlws.{name}" for name in ("FILTER", "SORT")}
)
_PIECE = re.compile(r'"(?:[^"]|"")*"|#[A-Z/]+!?|\d[\d.]*(?:E[+-]?\d+)?|\[\w+\]|[A-Za-z][\w.]*\(?|\s+')
_ARRAY_OR_TEXT = re.compile(r'"[^"]*"|\{(?:"[^"]*"|[^"}])*\}')
_ADDRESS = re.compile(r"[a-z]{1,3}\d+|(r\d*)?(c\d*)?")
_ENTRY = re.compile(r"^# (.+)\n(\S+) = ((?:.+\n)+)", re.MULTILINE)


def literal(value: object) -> str:
    """A number to the 15 digits that Excel keeps, or a text. None is a blank."""
    if isinstance(value, int | float):
        return f"{value:.15G}"
    return '"' + str(value or "").replace('"', '""') + '"'


def row_of(values: Collection[object]) -> str:
    return "{" + ",".join(map(literal, values)) + "}"


_CONSTANTS = {
    "TRUE": "TRUE",
    "FALSE": "FALSE",
    "INSTANT": literal(INSTANT),
    "FOREVER": "1000000",
    "BELOW_ONE": "0.999999999999999",
    "HEAVY_UNTIL": "82",  # at a later age, no rate is 25 times the usual one
    "HARDLY_REACHED": "0.001",
    "MAX_AGE": literal(MAX_AGE),
    "MOST_TABLE_ROWS": literal(MOST_TABLE_ROWS),
    "CLOSING_AGE": literal(CLOSING_AGE),
    "CLOSING_CHANCE": literal(CLOSING_CHANCE),
    "CLOSED_HEADER": literal(CLOSED_HEADER),
    "GAUSS_POINTS": row_of(POINTS.tolist()),
    "GAUSS_WEIGHTS": row_of(WEIGHTS.tolist()),
}


class LibraryError(Exception):
    """A fault in the library itself, which Excel would reject."""


@dataclass(frozen=True)
class Definition:
    """Variables are in lower case, with an optional parameter in square brackets. Constants are capitals."""

    name: str
    description: str
    formula: str
    is_range: bool = False  # its formula is then just a reference, as a file spells it

    @property
    def parameters(self) -> list[str]:
        head = re.match(r"LAMBDA\(((?:\s*\[?\w+\]?,)*)", self.formula)
        return re.findall(r"\w+", head[1]) if head else []

    @property
    def uses(self) -> list[str]:
        pieces = [] if self.is_range else _PIECE.findall(self.formula)
        return [piece.removesuffix("(") for piece in pieces if piece.startswith((PUBLIC, HELPER))]

    def stored(self, taken: Collection[str] = ()) -> str:
        """As a file holds it. No variable keeps a name in `taken`, which some programs would confuse."""
        if self.is_range:
            return self.formula
        variables: Counter[str] = Counter()

        def spelled(found: "re.Match[str]") -> str:
            piece = found[0]
            word = piece.strip("[](")
            if piece.isspace():
                return " "
            if not word[:1].isalpha() or piece.startswith((PUBLIC, HELPER)):
                return piece
            if not word.islower():
                known = _FUNCTIONS if piece.endswith("(") else _CONSTANTS
                if word not in known:
                    raise LibraryError(f"{self.name} uses {word}, whose stored spelling is not known")
                return piece.replace(word, known[word])
            variables[word] += 1
            prefix = "_xlop." if piece.startswith("[") else "_xlpm."
            while word in taken:
                word += "_"
            return prefix + word + "(" * piece.endswith("(")

        text = _PIECE.sub(spelled, re.sub(r"(?<=\()\n\s*|\n\s*(?=\))", "", self.formula.strip()))
        text = _ARRAY_OR_TEXT.sub(lambda found: _without_spaces(found[0]), text)
        self._check(text, variables)
        return text

    def _check(self, text: str, variables: Counter[str]) -> None:
        for variable, count in variables.items():
            if "." in variable or _ADDRESS.fullmatch(variable):
                raise LibraryError(f"{self.name} has the variable {variable}, which Excel does not allow")
            if count == 1:
                raise LibraryError(f"{self.name} ignores {variable}, or never defines it")
        if len(text) > MAX_LENGTH or not 0 < len(self.description) <= MAX_DESCRIPTION:
            raise LibraryError(f"{self.name} or its description is too long for Excel")


def _without_spaces(constant: str) -> str:
    """But for those in quotes. The file format's grammar has none in an array constant."""
    return re.sub(r'("[^"]*")| ', lambda found: found[1] or "", constant)


def written() -> Iterator[Definition]:
    """The definitions in formulas/. Each has its description on the line above, and ends at an empty line."""
    for file in sorted(files(__package__).joinpath("formulas").iterdir(), key=lambda each: each.name):
        text = re.sub(r"(?m)^ *//.*\n| +//.*", "", file.read_text(encoding="utf-8"))
        for description, name, formula in _ENTRY.findall(text):
            yield Definition(name, description, formula)
