"""The numbers and words that stand after an option's equals sign."""

import math
import re

from xl_actuarial.common.errors import NUM, ActuarialError

_NUMBER = re.compile(r"([+-]?(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:e[+-]?[0-9]+)?)\s*(%?)", re.IGNORECASE)
_THOUSANDS = re.compile(r"[0-9]{1,3}(?:[,.\s]000)+")
_WORDS = {"yes": True, "true": True, "1": True, "no": False, "false": False, "0": False}


def is_number(text: str) -> bool:
    return _NUMBER.fullmatch(text.replace("−", "-")) is not None


def read_number(name: str, text: str) -> float:
    """A decimal comma is accepted: it is what `"multiply=" & A1` gives in much of the world."""
    match = _NUMBER.fullmatch(text.replace("−", "-"))
    if not match:
        raise ActuarialError(f"{name}={text} is not a number: write one, and a semicolon between options")
    number = float(match[1].replace(",", ".")) / (100 if match[2] else 1)
    if not math.isfinite(number):
        raise ActuarialError(f"{name}={text} is too large: write a smaller number", NUM)
    return number


def read_between(name: str, text: str, low: float, high: float, allowed: str) -> float:
    number = read_number(name, text)
    if not low <= number <= high:
        raise ActuarialError(f"{name}={text} is out of range: write a number {allowed}", NUM)
    return number


def read_whole_number(name: str, text: str, low: int, high: int) -> int:
    number = read_number(name, text)
    if not (low <= number <= high and number.is_integer()):
        raise ActuarialError(f"{name}={text} is out of range: write a whole number from {low} to {high}", NUM)
    return int(number)


def read_yes_or_no(name: str, text: str) -> bool:
    if text.lower() not in _WORDS:
        raise ActuarialError(f"{name}={text} is not known: write {name}=yes or {name}=no")
    return _WORDS[text.lower()]


def read_unit(text: str) -> float:
    per = float(re.sub(r"\D", "", text)) if _THOUSANDS.fullmatch(text) else read_number("per", text)
    if not 1 <= per < math.inf:
        raise ActuarialError(f"per={text} is out of range: write per=1000 for per mille, per=100 for %", NUM)
    return per
