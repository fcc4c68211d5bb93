"""A call's arguments as its function's body takes them, and what the sheet calls each."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.core.basis.interest import Curve, Flat
from xl_actuarial.core.basis.schedules import Schedule
from xl_actuarial.core.legs import Figure
from xl_actuarial.functions import DECLARATIONS
from xl_actuarial.functions.running.evaluation import for_body
from xl_actuarial.workbook.audit.page import GENERAL, PERCENT, Page, Style

_PERCENTAGES = {"rate", "growth", "revaluation", "salary_growth", "premium_load", "initial_load"}
_MONEY = {"benefit", "premium", "maturity", "pension", "salary"}
_EXPENSES = {"initial_expense", "annual_expense", "claim_expense"}
_SHARES = {"increase", "fraction", "married", "death_before", "modification"}
# No row depends on these. Any other argument is fixed.
_LIVE = _PERCENTAGES | _MONEY | _EXPENSES | _SHARES


class Arguments:
    def __init__(self, function: str, meanings: Mapping[str, Any]) -> None:
        self.function, self._declaration = function, DECLARATIONS[function]
        schedules = [each for each in meanings.values() if isinstance(each, Schedule)]
        self.meanings = dict(meanings)
        for parameter in self._declaration.parameters:
            meaning = meanings[parameter.name]
            if isinstance(meaning, Curve):  # two arguments may share one, and each must be told apart
                self.meanings[parameter.name] = replace(meaning)
            elif meaning is None and not any(each.column(parameter.name) for each in schedules):
                self.meanings[parameter.name] = parameter.written_default  # so that it gets a live cell
        values = for_body(self._declaration, list(self.meanings.values()))
        self._values = dict(zip(self.meanings, values, strict=True))
        self._used: set[str] = set()
        self._live = set(_LIVE)

    def figure(self) -> Figure:
        with np.errstate(all="ignore"):
            figure: Figure = self._declaration.body(*self._values.values())
        return figure

    def not_covered(self, what: str) -> ActuarialError:
        return ActuarialError(
            f"audit does not rebuild {self.function} with {what}: name a cell whose call does without it"
        )

    def argument_of(self, value: object) -> str:
        """The argument that is this very array, curve or schedule, if one is."""
        for argument, own in self._values.items():
            parts = [own.rate] if isinstance(own, Flat) else own.columns if isinstance(own, Schedule) else []
            if any(value is each for each in (own, *parts)):
                return argument
        return ""

    def cell(self, argument: str) -> str:
        """The defined name by which a formula uses an argument."""
        if not isinstance(self.meanings.get(argument), int | float | Curve):
            raise self.not_covered(f"a blank {argument}")
        self._used.add(argument)
        return self._name(argument)

    def fix_shares(self) -> None:
        """Where a leg is cut out because a share is 0, as for a spouse whom the table does not cover."""
        self._live -= _SHARES

    @property
    def names(self) -> set[str]:
        return {self._name(argument) for argument, value in self.meanings.items() if value is not None}

    @property
    def curves(self) -> list[tuple[Curve, str, str]]:
        """Those in use, each with its defined name and its argument."""
        used = ((argument, value) for argument, value in self.meanings.items() if argument in self._used)
        return [
            (value, self._name(argument), argument) for argument, value in used if isinstance(value, Curve)
        ]

    def _name(self, argument: str) -> str:
        if isinstance(self.meanings[argument], Curve):
            return "curve" if argument == "rate" else f"{argument}_curve"
        if argument == "n":
            return "deferral" if self.function == "DEFERRED_ANNUITY" else "term"
        return f"{argument[:-1]}_{argument[-1]}" if argument[-1].isdigit() else argument

    def write(self, page: Page, written: Mapping[str, str]) -> None:
        page.heading(
            "Arguments",
            "Blue on yellow is live: change it, here or below, and the value follows. Grey fixes the rows: "
            "to change it, change your workbook and audit again.",
        )
        for argument, value in self.meanings.items():
            origin = f"given {written[argument]}" if argument in written else "by default"
            if isinstance(value, str) or (value is None and argument == "term"):
                page.field(argument, value or self._blank_term, origin, style=Style.FIXED)
            elif isinstance(value, int | float) and value < math.inf:
                name = self._name(argument)
                page.field(
                    argument,
                    value,
                    origin if name == argument else f"{origin}; named {name} here",
                    name,
                    Style.LIVE if argument in self._live & self._used else Style.FIXED,
                    PERCENT if argument in _PERCENTAGES else GENERAL,
                )
            elif value is not None:
                page.field(argument, "see below", origin)

    @property
    def _blank_term(self) -> str:
        return "that of amounts" if isinstance(self.meanings.get("amounts"), np.ndarray) else "for life"
