"""Each function's public LAMBDA, generated from its declaration: it reads arguments and spreads over ranges.

The value of one row comes from the definition of the same name in formulas/.
"""

import re
from textwrap import shorten

from xl_actuarial.functions.declaration import Declaration, Parameter
from xl_actuarial.functions.inputs.caller import NOBODY
from xl_actuarial.functions.inputs.kinds import Choice, Date, Number, TableKind, Text
from xl_actuarial.functions.inputs.points import Points, Rate
from xl_actuarial.functions.inputs.schedules import Amounts, ExitRates
from xl_actuarial.workbook.lambdas.definitions import (
    HELPER,
    MAX_DESCRIPTION,
    PUBLIC,
    Definition,
    LibraryError,
    literal,
    row_of,
)

MAX_RESULTS = 100_000  # of one call. A whole column has ten times as many
# The words that formulas/ knows. One that a declaration gains is #N/A until it is added to both.
KNOWN_WORDS = frozenset(
    """immediate due continuous end mid udd constant_force balducci woolhouse yes no joint last reversionary
    survivor before after whole_life term endowment pure_endowment fpt life popup cash instalment deferral
    curtate complete survival death exact nearest next months spot forward segment issue now crvm
    nonforfeiture""".split()  # noqa: SIM905
)
_EACH_ROW = f"""IF(ROWS(grid) * COLUMNS(grid) > {MAX_RESULTS}, #N/A, IF(XA.IsRange(grid),
    MAKEARRAY(ROWS(grid), COLUMNS(grid), LAMBDA(down, across,
        XA.EmptyOr(one(down, across), INDEX(grid, down, across))
    )),
    one(1, 1)
))"""
_ONE_BLOCK = "IF(XA.IsRange(grid), #VALUE!, one(1, 1))"


def variable(parameter: Parameter) -> str:
    """age2 is a cell's address."""
    return re.sub(r"(\d)$", r"_\1", parameter.name)


class Wrappers:
    """Collects the public definitions, and one reader for each distinct kind of argument."""

    def __init__(self) -> None:
        self.definitions: list[Definition] = []
        self._readers: dict[tuple[str, str], str] = {}

    def add(self, declaration: Declaration, row: Definition) -> None:
        names = list(map(variable, declaration.parameters))
        known = names[: len(row.parameters)]
        if row.parameters != known:
            raise LibraryError(f"{row.name} must take {', '.join(names)}")
        given, spread, read, checked = [], [], [], []
        for name, parameter in zip(names, declaration.parameters, strict=True):
            cells, blank = f"{name}_in", _if_blank(parameter)
            present = f'IF(ISOMITTED({name}), "", {name})'
            if name not in known:
                given.append(f"{name}_now, XA.Lacking({present})")
                checked.append(f"{name}_now")
                continue
            if isinstance(parameter.kind, Amounts | ExitRates):
                given.append(f"{name}_now, {_schedule(parameter.kind, name)}")
                checked.append(f"ROWS({name}_now)")
                continue
            if isinstance(parameter.kind, Points):
                given.append(f"{name}_now, {present}")
                continue
            if isinstance(parameter.kind, TableKind):
                given += [f"{cells}, XA.Texts({present})", f"{name}_for_all, XA.Table({present}, {blank})"]
                value = f"XA.TableAt({cells}, {name}_for_all, {blank}, i, j)"
            else:
                given.append(f"{cells}, {present}")
                value = f"{self._reader(parameter)}(XA.Cell({cells}, i, j))"
            spread.append(f"XA.Spread({cells})")
            read.append(f"{name}_now, {value}")
            is_array = isinstance(parameter.kind, TableKind | Rate)
            checked.append(f"ROWS({name}_now)" if is_array else f"{name}_now")
        listed = [
            name if p.required else f"[{name}]" for name, p in zip(names, declaration.parameters, strict=True)
        ]
        formula = f"""LAMBDA({", ".join(listed)}, LET(
            {", ".join(given)},
            grid, {" & ".join(spread)},
            one, LAMBDA(i, j, LET(
                {", ".join(read)},
                fault, {" & ".join(checked)},
                IF(ISERROR(fault), fault, {row.name}({", ".join(f"{name}_now" for name in known)}))
            )),
            {_ONE_BLOCK if declaration.spills else _EACH_ROW}
        ))"""
        self.definitions.append(Definition(PUBLIC + declaration.name, _fitted(declaration.summary), formula))

    def _reader(self, parameter: Parameter) -> str:
        formula = f"LAMBDA(cell, IF(XA.IsBlank(cell), {_if_blank(parameter)}, {_meaning(parameter)}))"
        key = parameter.name, formula
        if key not in self._readers:
            earlier = sum(name == parameter.name for name, _ in self._readers)
            name = self._readers[key] = f"{HELPER}Read_{parameter.name}" + f"_{earlier + 1}" * bool(earlier)
            self.definitions.append(
                Definition(name, _fitted(f"Reads {parameter.name}. {parameter.help}"), formula)
            )
        return self._readers[key]


def _schedule(kind: Amounts | ExitRates, name: str) -> str:
    if isinstance(kind, ExitRates):
        return f"XA.Exits({name})"
    return f"IF(ISOMITTED({name}), 0, {'XA.AmountsOrList' if kind.plain_list else 'XA.Amounts'}({name}))"


def _if_blank(parameter: Parameter) -> str:
    return (
        "#VALUE!"
        if parameter.required and not parameter.kind.blank_allowed
        else literal(parameter.written_default)
    )


def _meaning(parameter: Parameter) -> str:
    kind = parameter.kind
    if isinstance(kind, Rate):
        return "XA.Interest(cell)"
    if isinstance(kind, Text):
        return "IF(ISLOGICAL(cell), #VALUE!, cell)"
    if isinstance(kind, Date):
        return "XA.Date(cell)"
    if isinstance(kind, Choice):
        words = {
            f"{key:g}" if not isinstance(key, str) else key: each for key, each in kind.spellings.items()
        }
        is_numeric = isinstance(kind.options[-1], int)
        return _word(words, "IF(ISNUMBER(cell), #NUM!, #VALUE!)" if is_numeric else "#VALUE!")
    if not isinstance(kind, Number):
        raise LibraryError(f"the library cannot read {parameter.name}")
    number = f"XA.Number(cell, {_bound(kind.low)}, {_bound(kind.high)})"
    meanings = {word: kind.read(word, parameter.name, NOBODY) for word in sorted(kind.words)}
    return _word(meanings, number) if meanings else number


def _word(meanings: "dict[str, object] | dict[str, str | int]", otherwise: str) -> str:
    new = [word for word, each in meanings.items() if isinstance(each, str) and each not in KNOWN_WORDS]
    known = {word: each for word, each in meanings.items() if word not in new}
    if new:
        otherwise = f"IF(OR(XA.Bare(cell) = {row_of(new)}), #N/A, {otherwise})"
    return f"XA.Word(cell, {row_of(known)}, {row_of(known.values())}, {otherwise})"


def _bound(limit: float) -> str:
    """A bound that just excludes a whole number must still do so in 15 digits."""
    if abs(limit) > 1e300:
        return literal(1e300 if limit > 0 else -1e300)
    gap = limit - round(limit)
    return literal(round(limit) + (1e-15 if gap > 0 else -1e-15) if 0 < abs(gap) < 1e-15 else limit)


def _fitted(description: str) -> str:
    return shorten(description, MAX_DESCRIPTION, placeholder="…")
