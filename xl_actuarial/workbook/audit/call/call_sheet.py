"""The sheet that rebuilds one call: its arguments, its rates, then its schedules."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from xl_actuarial.core.basis.interest import Curve
from xl_actuarial.core.basis.table import MortalityTable
from xl_actuarial.workbook.audit.call.given import defined_name
from xl_actuarial.workbook.audit.call.restatement import restate
from xl_actuarial.workbook.audit.page import GENERAL, TOTAL, Formula, Page, Style
from xl_actuarial.workbook.audit.schedule import interest, survival_formulas, timeline
from xl_actuarial.workbook.audit.schedule.death_order import OrderedSchedule
from xl_actuarial.workbook.audit.schedule.schedules import Schedule
from xl_actuarial.workbook.audit.streams import INSTANT, Contract

_PERCENTAGES = {"rate", "growth", "premium_load", "initial_load"}
_MONEY = {"benefit", "premium", "initial_expense", "annual_expense", "claim_expense"}
_LIVE = {*_PERCENTAGES, *_MONEY, "increase", "fraction", "modification"}


@dataclass(frozen=True)
class Call:
    """One scalar call, as the add-in understood and answered it."""

    function: str
    arguments: Mapping[str, Any]
    value: float
    text: str  # as the formula has it
    written: Mapping[str, str]  # each argument that the formula gives, as it gives it


def write_call(page: Page, call: Call) -> str:
    """Returns the address of the rebuilt value."""
    contract = restate(call.function, call.arguments)
    schedules = [
        (OrderedSchedule if stream.is_ordered else Schedule)(page, contract, stream)
        for stream in contract.streams
    ]
    page.title(call.function)
    page.prose(call.text)
    page.heading("Value")
    first_total = page.row
    for stream in contract.streams:
        page.field(stream.name, Formula(f"={stream.name}"), number_format=TOTAL)
    for name, formula in contract.steps:
        page.field(name, Formula(f"={formula}"), f"= {formula}", name, number_format=TOTAL)
    value = Formula(f"={contract.value}")
    rebuilt = page.field("Rebuilt", value, f"= {contract.value}", "", Style.RESULT, TOTAL)
    page.comparison(rebuilt, call.value, "What this call gave when the audit was made.")
    _write_arguments(page, call)
    if isinstance(contract.rate, Curve):
        interest.write_curve(page, contract.rate)
    for life in contract.lives:
        survival_formulas.write_life(page, contract, life, _last_survival(contract))
    dates_written = set()
    for row, schedule in enumerate(schedules, first_total):
        page.link(row, page.row + 1)
        if schedule.rows and schedule.date not in dates_written:
            dates_written.add(schedule.date)
            schedule.write_valuation_date()
        schedule.write()
    return page.prefix + rebuilt


def _write_arguments(page: Page, call: Call) -> None:
    page.heading(
        "Arguments",
        "Blue on yellow is live: change it, or a qx below, and the value follows. Grey fixes the rows: "
        "to change it, change your workbook and audit again.",
    )
    for argument, value in call.arguments.items():
        if value is None:
            continue
        origin = f"given as {call.written[argument]}" if argument in call.written else "by default"
        name = defined_name(call.function, argument)
        if isinstance(value, MortalityTable | Curve):
            page.field(argument, "see below", origin)
        elif isinstance(value, str) or value == math.inf:
            page.field(argument, value if isinstance(value, str) else "for life", origin, style=Style.FIXED)
        else:
            page.field(
                argument,
                value,
                origin if name == argument else f"{origin}; named {name} here",
                name,
                Style.LIVE if argument in _LIVE else Style.FIXED,
                interest.PERCENT if argument in _PERCENTAGES else GENERAL,
            )


def _last_survival(contract: Contract) -> float:
    """The last time at which any row looks up survival."""
    times = []
    for stream in contract.streams:
        years = timeline.last_time(contract, stream) - stream.deferral
        times.append(
            stream.deferral + (math.ceil(years - INSTANT) if contract.method == "woolhouse" else years)
        )
    return max(times)
