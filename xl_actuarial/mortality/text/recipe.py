"""Parse a table text, `source; option=value; ...`, into a recipe. Nothing here touches a file."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from difflib import get_close_matches

from xl_actuarial.common.errors import NUM, ActuarialError
from xl_actuarial.common.excel_limits import MAX_TEXT_LENGTH
from xl_actuarial.core.basis.table import MAX_AGE
from xl_actuarial.mortality.rates import TOP, Selection
from xl_actuarial.mortality.text.values import (
    is_number,
    read_between,
    read_number,
    read_unit,
    read_whole_number,
    read_yes_or_no,
)

MAX_DEPTH = 10
MAX_OPTIONS = 200
YEARS = (1000, 3000)

SELECTION_OPTIONS = ("sheet", "block", "column", "year", "per", "first_age", "rows")
LAW_OPTIONS = ("a", "b", "c")
# Each adjustment, and the options that may follow it to complete it.
ADJUSTMENTS = {
    "select": (),
    "shift": (),
    "multiply": (),
    "add": (),
    "improve": ("base", "to", "valuation", "form"),
    "blend": ("weight",),
    "then": ("at",),
}
_LEADERS = {follower: leader for leader, followers in ADJUSTMENTS.items() for follower in followers}
_SETTINGS = (*SELECTION_OPTIONS, *LAW_OPTIONS, "close")
# With no improve= before them, these speak of the source itself.
_SETTINGS_WHEN_ALONE = ("valuation", "form")
_OPTIONS = (*_SETTINGS, *ADJUSTMENTS, *_LEADERS)
_USUAL_OPTIONS = ("sheet", "block", "column", "year", "per", *ADJUSTMENTS)
_EXAMPLES = {
    "improve": "improve=g2_male; base=2012; to=2026 (static), or valuation=2026 for to=2026 (generational)",
    "blend": "blend=iam2012_female; weight=0.4",
    "then": "then=soa:3534; at=65",
}


ULTIMATE = "ultimate"  # the step of a then= with no at=; it has no other table for then=last


@dataclass(frozen=True)
class Step:
    """One option that adjusts the rates, such as multiply=0.9."""

    name: str
    amount: float = 0.0  # the shift, factor, load, flat improvement, weight, or age of the change
    other: "Recipe | None" = None
    base: int = 0
    year: int = 0
    generational: bool = False
    is_force: bool = False  # form=exp


@dataclass(frozen=True)
class Recipe:
    source: str  # "" for a block of cells
    options: str  # as written, with even spacing
    selection: Selection
    law: dict[str, float]
    steps: tuple[Step, ...]
    close: bool | None

    @property
    def text(self) -> str:
        return "; ".join(filter(None, (self.source, self.options)))

    def parts(self) -> Iterator["Recipe"]:
        """This recipe and all those nested in it."""
        yield self
        for step in self.steps:
            if step.other:
                yield from step.other.parts()


def parse(text: str | None, options: str = "") -> Recipe:
    """`text` is None where the source is a block of cells; `options` follow those in the text."""
    whole = f"{text or ''};{options}"
    if len(whole) > MAX_TEXT_LENGTH or whole.count("=") > MAX_OPTIONS:
        raise ActuarialError(
            f"the table text is over the limit of {MAX_OPTIONS} options or {MAX_TEXT_LENGTH:,} characters: "
            "put a part in cells with MORTALITY_TABLE and build on that"
        )
    return _recipe([*([""] if text is None else _with_source(text)), *_split(options)])


def _with_source(text: str) -> list[str]:
    """The source and then the options. A source in brackets brings its own options first."""
    source, *options = _split(text) or [""]
    if _is_bracketed(source):
        return [*_with_source(source[1:-1]), *options]
    name, equals, _ = source.partition("=")
    if not _unquoted(source) or (equals and _option_name(name) in _OPTIONS):
        raise ActuarialError(f'"{text}" names no table: begin with one, as in "sult; multiply=0.9"')
    return [_unquoted(source), *options]


def _split(text: str) -> list[str]:
    """Split at the semicolons that are outside brackets."""
    pieces, start, depth = [], 0, 0
    for mark in re.finditer(r"[][;]", text):
        depth += {"[": 1, "]": -1, ";": 0}[mark[0]]
        if depth > MAX_DEPTH:
            raise ActuarialError(f"the table's options are nested over {MAX_DEPTH} deep: nest them less")
        if depth < 0:
            break
        if mark[0] == ";" and depth == 0:
            pieces.append(text[start : mark.start()])
            start = mark.end()
    if depth:
        raise ActuarialError(f'the square brackets in "{text}" do not pair up: close each [ with a ]')
    return [piece.strip() for piece in (*pieces, text[start:]) if piece.strip()]


def _is_bracketed(text: str) -> bool:
    depth = 0
    for mark in re.finditer(r"[][]", text if text.startswith("[") else ""):
        depth += 1 if mark[0] == "[" else -1
        if depth == 0:
            return mark.end() == len(text)
    return False


def _unquoted(text: str) -> str:
    """Windows' Copy as path adds quotes."""
    return text[1:-1].strip() if len(text) > 1 and text[0] == text[-1] and text[0] in "\"'" else text


def _option_name(text: str) -> str:
    return "_".join(text.lower().split())


def _recipe(pieces: list[str]) -> Recipe:
    options = [_option(piece) for piece in pieces[1:]]
    settings: dict[str, str] = {}
    groups: list[dict[str, str]] = []
    for name, value in options:
        if name in ADJUSTMENTS:
            groups.append({})
        is_alone = name in _SETTINGS_WHEN_ALONE and not any("improve" in group for group in groups)
        holder = settings if name in _SETTINGS or is_alone else _group_of(name, groups)
        if name in holder:
            raise ActuarialError(f"{name}= is given twice ({holder[name]} and {value}): keep one")
        holder[name] = value
    selects = [read_yes_or_no("select", group["select"]) for group in groups if "select" in group]
    if len(set(selects)) > 1:
        raise ActuarialError("select= is given as both yes and no: keep one")
    steps = tuple(_step(group) for group in groups if not ("select" in group and all(selects)))
    # Ultimate rates that an option supplies must be there before select=no can keep them.
    first = next((step.name for step in steps if step.name in ("select", ULTIMATE)), None)
    return Recipe(
        source=pieces[0],
        options="; ".join(f"{name}={value}" for name, value in options),
        selection=replace(_selection(settings, first != "select"), awaits_ultimate=first == ULTIMATE),
        law={name: read_number(name, settings[name]) for name in LAW_OPTIONS if name in settings},
        steps=steps,
        close=read_yes_or_no("close", settings["close"]) if "close" in settings else None,
    )


def _option(piece: str) -> tuple[str, str]:
    written, equals, value = piece.partition("=")
    name, value = _option_name(written), value.strip()
    if not equals and name not in _OPTIONS:
        raise ActuarialError(f'"{piece}" is not a table option: write option=value, as in column={piece}')
    if name not in _OPTIONS:
        near = get_close_matches(name, _OPTIONS, n=1)
        remedy = f"did you mean {near[0]}=?" if near else f"the usual ones are {', '.join(_USUAL_OPTIONS)}"
        raise ActuarialError(f'"{written.strip()}" is not a table option: {remedy}')
    if not _unquoted(value):
        raise ActuarialError(f"the table option {name} has no value: write {name}=VALUE, or leave it out")
    return name, value


def _group_of(name: str, groups: list[dict[str, str]]) -> dict[str, str]:
    """The latest adjustment that the option completes."""
    leader = _LEADERS.get(name)
    if leader is None:
        return groups[-1]
    for group in reversed(groups):
        if leader in group:
            return group
    raise ActuarialError(f"{name}= must follow {leader}=: write, say, {_EXAMPLES[leader]}")


def _selection(settings: dict[str, str], select: bool) -> Selection:
    def label(name: str) -> str | None:
        value = settings.get(name)
        return value and _unquoted(value[1:-1] if ";" in value and _is_bracketed(value) else value)

    def whole(name: str, low: int, high: int) -> int | None:
        return read_whole_number(name, settings[name], low, high) if name in settings else None

    if "year" in settings and "valuation" in settings:
        raise ActuarialError(
            "a table needs one calendar year at most: keep one of year= (that year's rates) and "
            "valuation= (along the cohort)"
        )
    rows = settings["rows"].lower() if "rows" in settings else None
    if rows not in (None, "issue", "attained"):
        raise ActuarialError(f"rows={settings['rows']} is not known: write rows=issue or rows=attained")
    return Selection(
        sheet=label("sheet"),
        block=whole("block", 1, 10_000),
        column=label("column"),
        year=whole("year", *YEARS),
        per=read_unit(settings["per"]) if "per" in settings else None,
        first_age=TOP if settings.get("first_age", "").lower() == TOP else whole("first_age", 0, MAX_AGE),
        rows=rows,
        select=select,
        valuation=whole("valuation", *YEARS),
        is_force=_is_force(settings),
    )


def _is_force(options: dict[str, str]) -> bool:
    if options.get("form", "exp").lower() not in ("exp", "exponential"):
        raise ActuarialError(
            f"form={options['form']} is not known: write form=exp for a factor of exp(-rate) a year, "
            "or leave it out for 1 - rate"
        )
    return "form" in options


def _step(group: dict[str, str]) -> Step:
    name, value = next(iter(group.items()))
    if name == "select":
        return Step(name)
    if name == "shift":
        return Step(name, read_whole_number(name, value, -MAX_AGE, MAX_AGE))
    if name == "multiply":
        return Step(name, read_between(name, value, 0, math.inf, "0 or more, such as 0.9 or 90%"))
    if name == "add":
        return Step(name, read_between(name, value, -1, 1, "from -1 to 1, such as 0.001 for 1 per mille"))
    if name == "then" and value.lower() == "last":
        if "at" in group:
            raise ActuarialError(
                "at= does not apply to then=last, which follows the select years: leave it out"
            )
        return Step(ULTIMATE)
    if name == "then" and "at" not in group:
        return Step(ULTIMATE, other=_recipe(_with_source(value)))
    given = group.keys() - {"form"}
    if len(given) != (3 if name == "improve" else 2) or (name == "improve" and "base" not in group):
        needs = "base=, and one of to= and valuation=" if name == "improve" else f"{ADJUSTMENTS[name][0]}="
        raise ActuarialError(f"{name}={value} needs {needs}: write, say, {_EXAMPLES[name]}")
    if name == "blend":
        weight = read_between("weight", group["weight"], 0, 1, "from 0 to 1, such as 0.4 or 40%")
        return Step(name, weight, _recipe(_with_source(value)))
    if name == "then":
        return Step(name, read_whole_number("at", group["at"], 0, MAX_AGE), _recipe(_with_source(value)))
    return _improvement(value, group)


def _improvement(scale: str, group: dict[str, str]) -> Step:
    other = _recipe(_with_source(scale))
    is_force = _is_force(group) or other.selection.is_force
    flat = is_number(other.source)
    if flat and other.options.lower() not in ("", "form=exp", "form=exponential"):
        raise ActuarialError(f"improve={scale} is a flat rate, which takes only form=exp: leave the rest out")
    rate = read_number("improve", other.source) if flat else 0.0
    if abs(rate) >= 1:
        raise ActuarialError(
            f"improve={scale} means {rate:.0%} a year: write a rate such as 1.5% or 0.015, or soa:ID", NUM
        )
    target = "valuation" if "valuation" in group else "to"
    return Step(
        "improve",
        rate,
        None if flat else replace(other, selection=replace(other.selection, is_force=is_force)),
        base=read_whole_number("base", group["base"], *YEARS),
        year=read_whole_number(target, group[target], *YEARS),
        generational=target == "valuation",
        is_force=is_force,
    )
