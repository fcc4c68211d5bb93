"""The arguments that take a schedule, and what each asks of its columns."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import permutations, zip_longest

from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.common.words import bare
from xl_actuarial.core.basis.schedules import Form, Key, ScheduleColumn, move_in
from xl_actuarial.mortality.reading.choose.listing import listed
from xl_actuarial.mortality.reading.find.series import Series
from xl_actuarial.mortality.schedules.causes import check_causes

POLICY_COLUMNS = ("benefit", "annual_expense", "premium", "premium_load", "surrender")
MAX_STATES = 12
_MEASURE = r"(?:transition )?(?:rates?|intensit(?:y|ies)|probabilit(?:y|ies))"
_BESIDE_MOVE = re.compile(
    rf"^(?:(?:{_MEASURE}|forces?|chances?) of )?(?:from )?|[ _]{_MEASURE}$", re.IGNORECASE
)

Columns = Sequence[ScheduleColumn]


@dataclass(frozen=True, eq=False)
class Use:
    name: str
    layout: str  # what to pass
    finish: Callable[[Columns, Sequence[Series]], Columns]  # checks the columns together, and may name them
    value: str = "an amount"
    allowed: str = "0 or more"
    low: float = 0
    high: float = math.inf
    plausible: float = 1  # a number up to this, under a header in percent, may be a cell formatted so
    keys: tuple[Key, ...] = tuple(Key)
    blank_is_zero: bool = False
    has_bands: bool = False
    has_form: bool = False  # and so needs no key
    is_exits: bool = False  # which have a timing, and whose last year or service runs on
    is_move: bool = False


def _one_column(columns: Columns, found: Sequence[Series]) -> Columns:
    if len(columns) > 1:
        remedy = "pick one with column=" if found[0].sheet.file else "pass the keys and one of them"
        headers = listed(column.header for column in columns)
        raise ActuarialError(f"{found[0].sheet} has {len(columns)} columns of values ({headers}): {remedy}")
    return columns


def _policy_columns(columns: Columns, found: Sequence[Series]) -> Columns:
    known = {bare(name) + plural: name for name in POLICY_COLUMNS for plural in ("", "s")}
    named: dict[str, ScheduleColumn] = {}
    for column, series in zip(columns, found, strict=True):
        readings = map(bare, (column.name, *column.other_names[:1]))
        name = next((known[reading] for reading in readings if reading in known), None)
        above = map(bare, (*series.titles[-1:], *series.headers[:-1]))
        if name is None or (name == "benefit" and {"surrender", "maturity", "cash"} & {*above}):
            raise ActuarialError(
                f"{series} is not a column of a policy's schedule: head it {', '.join(POLICY_COLUMNS[:-1])} "
                f"or {POLICY_COLUMNS[-1]}, or leave it out"
            )
        if name in named:
            raise ActuarialError(f"{series} gives {name} a second time: keep one column")
        named[name] = replace(column, name=name, other_names=())
    return list(named.values())


def _benefits(columns: Columns, found: Sequence[Series]) -> Columns:
    for column, series in zip(columns, found, strict=True):
        if column.form is None:
            forms = ", ".join(f"({form.value})" for form in Form)
            raise ActuarialError(
                f"{series} does not say how the benefit is paid: add one of {forms} "
                f'to its header, as in "{column.name} (lump sum)"'
            )
    return columns


def _moves(columns: Columns, found: Sequence[Series]) -> Columns:
    named: dict[tuple[str, ...], ScheduleColumn] = {}
    for column, series in zip(columns, found, strict=True):
        name = next(filter(move_in, (_BESIDE_MOVE.sub("", name) for name in column.other_names)), None)
        if name is None or re.search(r"[(\[]", name):
            raise ActuarialError(f'{series} is not a move: head it with two states, as in "healthy to sick"')
        states = tuple(map(bare, move_in(name) or ()))
        if states[0] == states[1]:
            raise ActuarialError(
                f"{series} is a move to the same state: leave it out, as those who do not move stay"
            )
        if states in named:
            raise ActuarialError(f"{series} gives that move a second time: keep one column")
        named[states] = replace(column, name=name, other_names=())
    if (count := len({state for states in named for state in states})) > MAX_STATES:
        raise ActuarialError(f"{found[0].sheet} has {count} states: pass at most {MAX_STATES}")
    written = dict.fromkeys(state for column in named.values() for state in move_in(column.name) or ())
    for one, other in permutations(written, 2):
        if _is_slip(one, other):
            raise ActuarialError(
                f'{found[0].sheet} has both "{one}" and "{other}" as states: spell one state in one way, '
                "or give two states names that differ more"
            )
    return list(named.values())


def _is_slip(state: str, meant: str) -> bool:
    """Whether one word of five letters or more has lost a letter, or has two the wrong way round."""
    words, others = (re.findall(r"[^\W_]+", name.casefold()) for name in (state, meant))
    differing = [pair for pair in zip_longest(words, others, fillvalue="") if pair[0] != pair[1]]
    if len(differing) != 1:
        return False
    typed, word = differing[0]
    inner = range(1, len(word) - 2)  # an ending often tells two states apart, as in stageI and stageII
    slips = {
        word[:i] + middle + word[i + 2 :] for i in inner for middle in (word[i + 1], word[i + 1] + word[i])
    }
    return len(word) > 4 and word.isalpha() and typed in slips and not word.startswith(typed)


_BY_ANY_KEY = "a column headed age, year or service, then"
_NO_YEARS = (Key.AGE, Key.SERVICE)

EXITS = Use(
    "exits",
    f"one rate, or {_BY_ANY_KEY} a headed column of rates for each cause",
    check_causes,
    "a rate",
    "a yearly rate from 0 to 1, such as 5% or 0.05",
    high=1,
    blank_is_zero=True,
    has_bands=True,
    is_exits=True,
)
MEMBERS_EXITS = replace(EXITS, keys=_NO_YEARS)
AMOUNTS = Use("amounts", f"{_BY_ANY_KEY} a column of amounts", _one_column, low=-math.inf, plausible=3)
POLICY = Use(
    "schedule", f"{_BY_ANY_KEY} any of {', '.join(POLICY_COLUMNS)}", _policy_columns, "a number", plausible=3
)
SALARY_GROWTH = Use(
    "salary_growth",
    f"a rate, a YIELD_CURVE, or {_BY_ANY_KEY} a column of rises",
    _one_column,
    "a rise",
    "a year's rise above -100% and below 50%, such as 3% or 0.03, and not an index of pay",
    low=math.nextafter(-1, 0),
    high=math.nextafter(0.5, 0),
)
BENEFITS = Use(
    "benefits",
    'headers such as "retire (pension)" over one row of numbers, or beside a column headed age or service',
    _benefits,
    "a number",
    "a share of pay for each year of service, from 0 to 0.5, such as 1.25% or 0.0125",
    high=0.5,
    keys=_NO_YEARS,
    blank_is_zero=True,
    has_bands=True,
    has_form=True,
)
TRANSITIONS = Use(
    "transitions",
    'a column headed age, then a column for each move, headed as "healthy to sick"',
    _moves,
    "a force or a chance",
    "a force or a chance of 0 or more",
    keys=(Key.AGE,),
    blank_is_zero=True,
    is_move=True,
)
