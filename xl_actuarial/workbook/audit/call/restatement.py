"""Each audited function, restated as streams of payments and a formula of their totals."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from xl_actuarial.mortality.adjusting.young_entrants import from_birth
from xl_actuarial.workbook.audit.call import premiums
from xl_actuarial.workbook.audit.call.given import Given
from xl_actuarial.workbook.audit.streams import TITLES, Contract, Kind, Life, Restated, Step, Stream

_EARLIER_AGE = "earlier_age"


def _stream(given: Given, kind: Kind, timing: str = "immediate") -> Stream:
    """With every argument that says when, how much and to whom a benefit is paid."""
    growth = "(1+growth)^{year}" if given.cell("growth") else ""
    increase = "+increase*{year}" if given.cell("increase") else ""
    return Stream(
        kind,
        kind,
        TITLES[kind],
        term=given.use("term", math.inf),
        deferral=given.use("deferral", 0),
        deferral_deaths=given.use("deferral_deaths") != "no",
        status=_status(given, given.use("status", "joint")),
        timing=given.use("timing", timing),
        frequency=int(given.use("frequency", 1)),
        elapsed=given.use("elapsed", 0),
        guarantee=given.use("guarantee", 0),
        amount=(growth or "1") + increase if increase else growth,
    )


def _status(given: Given, word: str) -> str:
    has_fraction = word in ("last", "survivor", "reversionary") and given.cell("fraction")
    return "reducing" if word == "last" and has_fraction else word


def _benefits(*kinds: Kind, timing: str = "immediate") -> Callable[[Given], Restated]:
    def restated(given: Given) -> Restated:
        streams = [_stream(given, kind, timing) for kind in kinds]
        is_whole_reversion = streams[0].status == "reversionary" and not given.cell("fraction")
        return Restated(streams, "+".join(kinds), [Step("fraction", "1")] * is_whole_reversion)

    return restated


def _retirement_factor(given: Given) -> Restated:
    pension = _stream(given, "annuity")
    starts = {name: given.use(name) for name in ("normal_age", "age")}
    steps = [Step(_EARLIER_AGE, "MIN(age,normal_age)")]
    steps += [Step(f"years_to_{name}", f"{name}-{_EARLIER_AGE}") for name in starts]
    streams = [
        replace(
            pension,
            name=f"from_{name}",
            title=f"1 a year from {name}, valued at the earlier age",
            deferral=start - min(starts.values()),
            deferral_name=f"years_to_{name}",
        )
        for name, start in starts.items()
    ]
    return Restated(streams, "from_normal_age/from_age", steps)


def _option_factor(given: Given) -> Restated:
    form, pension = given.use("form"), partial(replace, _stream(given, "annuity"))
    if form == "popup":
        # Once the second life has died both forms pay the same, so only the time before that counts.
        both = pension(name="while_both", title="1 a year while both live")
        title = "The fraction to the second life, once the first has died"
        widowed = pension(name="reversion", title=title, status=_status(given, "reversionary"))
        return Restated([both, widowed], "while_both/(while_both+reversion)")
    for_life = pension(name="for_life", title="1 a year for life", status="first", guarantee=0)
    status = "first" if form == "life" else _status(given, form)
    taken = pension(name="new_form", title="1 a year in the new form", status=status)
    return Restated([for_life, taken], "for_life/new_form")


_RESTATEMENTS: dict[str, Callable[[Given], Restated]] = {
    "DEFERRED_ANNUITY": _benefits("annuity"),
    "TERM_ANNUITY": _benefits("annuity"),
    "IMMEDIATE_ANNUITY": _benefits("annuity"),
    "ANNUITY_DUE": _benefits("annuity", timing="due"),
    "LIFE_ANNUITY": _benefits("annuity"),
    "ANNUITY_CERTAIN": _benefits("annuity"),
    "JOINT_ANNUITY": _benefits("annuity"),
    "LIFE_INSURANCE": _benefits("insurance"),
    "TERM_INSURANCE": _benefits("insurance"),
    "JOINT_INSURANCE": _benefits("insurance"),
    "PURE_ENDOWMENT": _benefits("endowment"),
    "JOINT_PURE_ENDOWMENT": _benefits("endowment"),
    "ENDOWMENT_INSURANCE": _benefits("insurance", "endowment"),
    "NET_PREMIUM": premiums.net_premium,
    "GROSS_PREMIUM": premiums.gross_premium,
    "NET_RESERVE": premiums.net_reserve,
    "GROSS_RESERVE": premiums.gross_reserve,
    "RETIREMENT_FACTOR": _retirement_factor,
    "OPTION_FACTOR": _option_factor,
}
AUDITED = frozenset(_RESTATEMENTS)


def restate(function: str, arguments: Mapping[str, Any]) -> Contract:
    given = Given(function, arguments)
    streams, value, steps = _RESTATEMENTS[function](given)
    lives = _lives(given, min(streams, key=lambda stream: stream.deaths_from))
    if function == "RETIREMENT_FACTOR":
        lives = [replace(lives[0], age=min(lives[0].age, given.use("normal_age")), age_name=_EARLIER_AGE)]
    if all(stream.status == "first" for stream in streams):
        lives = lives[:1]
    contract = Contract(tuple(lives), given.use("method", "udd"), given.use("rate"), streams, steps, value)
    given.require_all_used()
    return contract


def _lives(given: Given, earliest: Stream) -> list[Life]:
    lives = []
    for number, suffix in enumerate(("", "_2", "_3"), 1):
        age, table = given.use(f"age{suffix}"), given.use(f"table{suffix}")
        if age is not None:
            table = table if earliest.deferral_deaths else replace(from_birth(table), info=table.info)
            lives.append(Life(age, table, number, earliest.deaths_from, f"age{suffix}"))
    return lives
