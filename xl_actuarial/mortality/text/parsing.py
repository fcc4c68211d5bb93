"""Parse a table text, `source; option=value; ...`, into a recipe. Nothing here touches a file."""

import re
from dataclasses import replace
from difflib import get_close_matches

from xl_actuarial.common.brackets import is_bracketed, split_outside_brackets
from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.common.excel_limits import MAX_TEXT_LENGTH
from xl_actuarial.core.basis.table import MAX_AGE
from xl_actuarial.mortality.rates import TOP, Selection
from xl_actuarial.mortality.text.recipe import SELECTION_OPTIONS, YEARS, Recipe
from xl_actuarial.mortality.text.steps import ADJUSTMENTS, SELECT, ULTIMATE, is_force_in
from xl_actuarial.mortality.text.values import (
    read_number,
    read_unit,
    read_whole_number,
    read_yes_or_no,
)

MAX_DEPTH = 10
MAX_OPTIONS = 200
LAW_OPTIONS = ("a", "b", "c")
_LEADERS = {follower: leader for leader in ADJUSTMENTS.values() for follower in leader.followers}
_SETTINGS = (*SELECTION_OPTIONS, *LAW_OPTIONS, "close")
# With no improve= before them, these speak of the source itself.
_SETTINGS_WHEN_ALONE = ("valuation", "form")
_OPTIONS = (*_SETTINGS, *ADJUSTMENTS, *_LEADERS)
_USUAL_OPTIONS = ("sheet", "block", "column", "year", "per", *ADJUSTMENTS)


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
    if is_bracketed(source):
        return [*_with_source(source[1:-1]), *options]
    name, equals, _ = source.partition("=")
    if not _unquoted(source) or (equals and _option_name(name) in _OPTIONS):
        raise ActuarialError(f'"{text}" names no table: begin with one, as in "sult; multiply=0.9"')
    return [_unquoted(source), *options]


def _split(text: str) -> list[str]:
    """Refuses brackets that do not pair up, or are nested too deep."""
    depth = 0
    for mark in re.findall(r"[][]", text):
        depth += 1 if mark == "[" else -1
        if depth > MAX_DEPTH:
            raise ActuarialError(f"the table's options are nested over {MAX_DEPTH} deep: nest them less")
        if depth < 0:
            break
    if depth:
        raise ActuarialError(f'the square brackets in "{text}" do not pair up: close each [ with a ]')
    return split_outside_brackets(text)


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
    needed = [group for group in groups if not ("select" in group and all(selects))]
    steps = tuple(ADJUSTMENTS[next(iter(group))].read(group, _nested) for group in needed)
    # Ultimate rates that an option supplies must be there before select=no can keep them.
    first = next((step.adjustment for step in steps if step.adjustment in (SELECT, ULTIMATE)), None)
    return Recipe(
        source=pieces[0],
        options="; ".join(f"{name}={value}" for name, value in options),
        selection=replace(_selection(settings, first is not SELECT), awaits_ultimate=first is ULTIMATE),
        law={name: read_number(name, settings[name]) for name in LAW_OPTIONS if name in settings},
        steps=steps,
        close=read_yes_or_no("close", settings["close"]) if "close" in settings else None,
    )


def _nested(text: str) -> Recipe:
    return _recipe(_with_source(text))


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
        if leader.name in group:
            return group
    raise ActuarialError(f"{name}= must follow {leader.name}=: write, say, {leader.example}")


def _selection(settings: dict[str, str], select: bool) -> Selection:
    def label(name: str) -> str | None:
        value = settings.get(name)
        return value and _unquoted(value[1:-1] if ";" in value and is_bracketed(value) else value)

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
        is_force=is_force_in(settings),
    )
