"""A text that names arguments, such as "due; guarantee=5; deferral=": what it sets."""

import re
from contextlib import suppress
from difflib import get_close_matches
from functools import lru_cache
from typing import NamedTuple

from xl_actuarial.common.brackets import is_bracketed, split_outside_brackets
from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.common.excel_limits import MAX_TEXT_LENGTH
from xl_actuarial.common.words import bare
from xl_actuarial.functions.declaration import Declaration, Parameter
from xl_actuarial.functions.inputs.caller import NOBODY
from xl_actuarial.functions.inputs.cell_values import as_number, quoted
from xl_actuarial.functions.inputs.kinds import Choice, TableKind, Text

_NAME = re.compile(r"[^\W\d][\w\s\-‐‑–]*")
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?\s*%?")
_NEAR = 0.75  # how alike a stray text and a word must be for the text to count as that word misspelt


class Setting(NamedTuple):
    place: int  # among the parameters
    value: float | str | None  # None where the text ends at the equals sign, so that the next argument is it


@lru_cache(maxsize=1024)
def speaks_of_others(declaration: Declaration, place: int, text: str) -> bool:
    """Whether a text in this optional place has the look of naming, rather than of the place's own value."""
    kind = declaration.parameters[place].kind
    if bare(text) in kind.words or len(text) > MAX_TEXT_LENGTH:
        return False
    pieces = [piece.partition("=") for piece in split_outside_brackets(text)]
    known = [bare(head) in (_names if equals else _words)(declaration) for head, equals, _ in pieces]
    if not pieces or known[0] or isinstance(kind, Text):
        return any(known[:1])
    head, equals, _ = pieces[0]
    if kind.whole:  # its own texts are names of files, with options
        return bool(equals and get_close_matches(bare(head), _names(declaration), 1, _NEAR))
    with suppress(ActuarialError):
        kind.read(text, "", NOBODY)
        return False
    if any(known) or (equals and _NAME.fullmatch(head)):
        return True
    near = get_close_matches(bare(head), _words(declaration), 1, _NEAR)
    return bool(near) and near[0] not in kind.words


@lru_cache(maxsize=1024)
def settings_in(declaration: Declaration, text: str) -> tuple[Setting, ...]:
    if len(text) > MAX_TEXT_LENGTH:
        raise ActuarialError(f"{quoted(text)} is longer than a cell's text: pass a shorter one")
    settings: list[Setting] = []
    for piece in split_outside_brackets(text):
        head, equals, value = piece.partition("=")
        _refuse_commas(declaration, piece)
        if equals:
            place = _place_named(declaration, head.strip(), settings)
            settings.append(Setting(place, _value(declaration.parameters[place], value.strip())))
        else:
            settings.append(Setting(_place_taking(declaration, piece), piece))
    waiting = len(settings) - text.rstrip().endswith("=")
    blanked = (Setting(place, "" if value is None else value) for place, value in settings[:waiting])
    return (*blanked, *settings[waiting:])


def _refuse_commas(declaration: Declaration, piece: str) -> None:
    _, comma, rest = piece.partition("[")[0].rpartition(",")
    head, equals, _ = rest.partition("=")
    if comma and bare(head) in (_names if equals else _words)(declaration):
        raise ActuarialError(f"{quoted(piece)} joins arguments with a comma: join them with a semicolon")


def unnamed(declaration: Declaration, value: str) -> ActuarialError:
    return ActuarialError(
        f"{value} needs a name, as it follows an argument that is named or out of its place: write "
        f'"name=value", or "name=" and then the value. The names are {_offered(declaration)}'
    )


def _offered(declaration: Declaration) -> str:
    return ", ".join(each.name for each in declaration.parameters if not each.required)


@lru_cache(maxsize=128)
def _names(declaration: Declaration) -> dict[str, int]:
    return {bare(each.name): place for place, each in enumerate(declaration.parameters)}


@lru_cache(maxsize=128)
def _words(declaration: Declaration) -> dict[str, list[int]]:
    """The optional places that take each word. "whole life" is a product before it is a term."""
    choices: dict[str, list[int]] = {}
    others: dict[str, list[int]] = {}
    for place, each in enumerate(declaration.parameters):
        for word in () if each.required else each.kind.words - {"yes", "no", "true", "false"}:
            (choices if isinstance(each.kind, Choice) else others).setdefault(word, []).append(place)
    return others | choices


def _place_named(declaration: Declaration, name: str, before: list[Setting]) -> int:
    parameters, names = declaration.parameters, _names(declaration)
    place = names.get(bare(name))
    if place is not None and parameters[place].required:
        raise ActuarialError(
            f"{parameters[place].name} is required, so it cannot be named: pass it as argument {place + 1}"
        )
    if place is not None:
        return place
    near = get_close_matches(bare(name), [key for key, at in names.items() if not parameters[at].required], 1)
    remedy = f"the names are {_offered(declaration)}"
    if near:
        remedy = f"did you mean {parameters[names[near[0]]].name}=?"
    for at, value in before[-1:]:
        if isinstance(value, str) and bare(value) not in parameters[at].kind.words:
            nested = f"{parameters[at].name}=[{value}; {name}=…]"
            remedy = f"if it belongs to {parameters[at].name}, write {nested}; otherwise {remedy}"
    raise ActuarialError(f"{quoted(name)} is not an argument of {declaration.name}: {remedy}")


def _place_taking(declaration: Declaration, word: str) -> int:
    parameters, words = declaration.parameters, _words(declaration)
    places = words.get(bare(word)) or [
        at for at, each in enumerate(parameters) if not each.required and bare(word) in each.kind.words
    ]
    if len(places) == 1 and bare(word) in words:
        return places[0]
    if places:
        named = " or ".join(f'"{parameters[at].name}={word}"' for at in places)
        raise ActuarialError(f"{quoted(word)} needs a name: write {named}")
    if bare(word) in _names(declaration):
        raise ActuarialError(f'{quoted(word)} has no value: write "{word}=" and then the value')
    if near := get_close_matches(bare(word), words, 1, _NEAR):
        raise ActuarialError(f'{quoted(word)} is not a word of {declaration.name}: did you mean "{near[0]}"?')
    raise unnamed(declaration, quoted(word))


def _value(parameter: Parameter, text: str) -> float | str | None:
    if text.count("[") != text.count("]"):
        raise ActuarialError(
            f"the square brackets in {parameter.name}={text} do not pair up: close each [ with a ]"
        )
    if is_bracketed(text):
        text = text[1:-1].strip() or " "
    if isinstance(parameter.kind, Text | TableKind):
        return text or None
    figures = text.replace("−", "-")
    if _THOUSANDS.fullmatch(figures):
        meant = [figures.replace(",", ""), figures.replace(",", ".")]
        remedy = " or ".join(each for each in meant if as_number(each) is not None)
        raise ActuarialError(f"the comma in {parameter.name}={text} could mark thousands: write {remedy}")
    number = as_number(figures.replace(",", "."))
    return (text or None) if number is None else number
