"""Premiums and reserves, restated as streams of benefits, premiums and expenses."""

import math
from dataclasses import replace

from xl_actuarial.workbook.audit.call.given import Given
from xl_actuarial.workbook.audit.streams import TITLES, Kind, Restated, Step, Stream

_BENEFITS: dict[str, tuple[Kind, ...]] = {
    "whole_life": ("insurance",),
    "term": ("insurance",),
    "endowment": ("insurance", "endowment"),
    "pure_endowment": ("endowment",),
}
_FUTURE = "future_"


def net_premium(given: Given) -> Restated:
    benefits, premiums = _policy(given)
    return Restated([*benefits, premiums], f"{_cover(benefits)}/premiums")


def net_reserve(given: Given) -> Restated:
    benefits, premiums = _policy(given)
    if given.use("modification") == "fpt":
        return _preliminary_term(given, benefits, premiums)
    streams = [*benefits, premiums]
    premium = Step("yearly_premium", f"({_cover(benefits)}+modification)/premiums")
    value = f"{_cover(benefits, _FUTURE)}-yearly_premium*future_premiums"
    return Restated([*streams, *_from_now(given, streams)], value, [premium])


def gross_premium(given: Given) -> Restated:
    benefits, streams = _with_expenses(given)
    return Restated(streams, "outgo/income", _outgo_and_income(given, benefits))


def gross_reserve(given: Given) -> Restated:
    benefits, streams = _with_expenses(given)
    future, steps = _from_now(given, streams), _outgo_and_income(given, benefits, _FUTURE)
    value = "future_outgo-premium*future_income"
    if given.cell("premium"):
        return Restated(future, value, steps)
    at_issue = [*_outgo_and_income(given, benefits), Step("premium", "outgo/income")]
    return Restated([*streams, *future], value, [*at_issue, *steps])


def _policy(given: Given) -> tuple[list[Stream], Stream]:
    term, timing = given.use("term", math.inf), given.use("timing")
    benefits = [
        Stream(kind, kind, TITLES[kind], term, timing=timing) for kind in _BENEFITS[given.use("product")]
    ]
    frequency = int(given.use("frequency"))
    premiums = Stream("annuity", "premiums", "Premiums of 1 a year", term, timing="due", frequency=frequency)
    if (pay_years := given.use("pay_years", math.inf)) < math.inf:
        premiums = replace(premiums, term=pay_years, term_name="pay_years")
    return benefits, premiums


def _cover(benefits: list[Stream], prefix: str = "") -> str:
    names = "+".join(prefix + stream.name for stream in benefits)
    return f"({names})" if benefits[1:] else names


def _first_year(stream: Stream) -> Stream:
    cut = replace(stream, term=1, term_name="1") if stream.term > 1 else stream
    return replace(cut, name=f"first_{stream.name}", title=f"{stream.title}, in the first year")


def _from_now(given: Given, streams: list[Stream]) -> list[Stream]:
    elapsed = given.use("elapsed")
    return [
        replace(each, name=_FUTURE + each.name, title=f"{each.title}, from now on", elapsed=elapsed)
        for each in streams
    ]


def _preliminary_term(given: Given, benefits: list[Stream], premiums: Stream) -> Restated:
    streams = [*benefits, premiums, _first_year(premiums)]
    first_cover = [_first_year(stream) for stream in benefits if stream.kind == "insurance"]
    cost = first_cover[0].name if first_cover else "0"
    steps = [
        Step("first_year_premium", f"{cost}/first_premiums"),
        Step("later_premium", f"({_cover(benefits)}-{cost})/(premiums-first_premiums)"),
    ]
    to_pay = "first_year_premium*future_first_premiums-later_premium*(future_premiums-future_first_premiums)"
    value = f"{_cover(benefits, _FUTURE)}-{to_pay}"
    return Restated([*streams, *first_cover, *_from_now(given, streams)], value, steps)


def _with_expenses(given: Given) -> tuple[list[Stream], list[Stream]]:
    """The benefits, and all the streams."""
    benefits, premiums = _policy(given)
    title = "An expense of 1 at the start of each year of cover"
    expenses = Stream("annuity", "expenses", title, benefits[0].term, timing="due", pro_rata=False)
    return benefits, [*benefits, premiums, _first_year(premiums), expenses]


def _outgo_and_income(given: Given, benefits: list[Stream], prefix: str = "") -> list[Step]:
    """The benefit and the expenses in money, and what the loads leave of premiums of 1 a year."""
    cell = given.cell
    claims = f"({cell('benefit')}+{cell('claim_expense')})*{_cover(benefits, prefix)}"
    initial = f"IF(elapsed<1E-9,{cell('initial_expense')},0)" if prefix else cell("initial_expense")
    income = f"(1-{cell('premium_load') or 0})*{prefix}premiums-{cell('initial_load')}*{prefix}first_premiums"
    return [
        Step(f"{prefix}outgo", f"{claims}+{initial}+{cell('annual_expense') or 0}*{prefix}expenses"),
        Step(f"{prefix}income", income),
    ]
