"""The sheet that rebuilds one call: its value, its arguments, its rates, then the rows of each leg."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from xl_actuarial.core.legs import Figure
from xl_actuarial.core.products.members import Members
from xl_actuarial.functions import DECLARATIONS
from xl_actuarial.functions.inputs.schedules import Transitions
from xl_actuarial.workbook.audit.call.arguments import Arguments
from xl_actuarial.workbook.audit.call.basis import Basis
from xl_actuarial.workbook.audit.call.legs import Legs, size_of
from xl_actuarial.workbook.audit.call.members import Employee
from xl_actuarial.workbook.audit.page import TOTAL, Native, Page, Style

AUDITED = frozenset(
    name
    for name, each in DECLARATIONS.items()
    if isinstance(each.returns, type)
    and issubclass(each.returns, Figure)
    and not any(isinstance(parameter.kind, Transitions) for parameter in each.parameters)
)


@dataclass(frozen=True)
class AuditedCall:
    """One scalar call, as the add-in understood and answered it."""

    function: str
    meanings: Mapping[str, Any] = field(compare=False)
    value: float
    text: str  # as the formula has it
    written: Mapping[str, str]  # how the formula gives each argument that it does

    @cached_property
    def _basis(self) -> Basis:
        return Basis(Arguments(self.function, self.meanings))

    @cached_property
    def _figure(self) -> Figure:
        return self._basis.arguments.figure()

    @cached_property
    def _workings(self) -> Legs | Employee:
        figure = self._figure
        return Employee(self._basis, figure) if isinstance(figure, Members) else Legs(self._basis, figure)

    @cached_property
    def size(self) -> float:
        """Of the numbers that its value is made from."""
        with np.errstate(all="ignore"):
            return float(np.nan_to_num(size_of(self._figure), posinf=0.0))

    @property
    def row_count(self) -> int:
        workings = self._workings
        shared = workings.row_count if isinstance(workings, Employee) else 0
        return shared + sum(len(section.rows) for section in workings.sections)

    def write(self, page: Page, tolerance: float) -> str:
        """Returns the address of the rebuilt value."""
        workings = self._workings
        page.title(self.function)
        page.prose(self.text)
        page.heading("Value")
        rows = {}
        for section in workings.sections:
            rows[section.name] = page.row
            page.field(section.name, Native(f"={section.name}"), number_format=TOTAL)
        for name, formula in workings.steps.items():
            page.field(name, Native(f"={formula}"), _spaced(formula), name, number_format=TOTAL)
        value = Native(f'=IF(rows_fit="OK",{workings.value},NA())')
        rebuilt = page.field("Rebuilt", value, _spaced(workings.value), "", Style.RESULT, TOTAL)
        page.comparison(rebuilt, self.value, "What this call gave when the audit was made.", tolerance)
        fit_row = page.row
        page.field(
            "Rows fit",
            None,
            "OK while the rows below suit the grey cells. If not, there is no value.",
            "rows_fit",
        )
        self._basis.arguments.write(page, self.written)
        self._basis.write(page)
        if isinstance(workings, Employee):
            workings.write_pay(page)
        for section in workings.sections:
            page.link(rows[section.name], page.row + 1, section.title)
            section.write(page)
        if isinstance(workings, Employee):
            workings.write_pensions(page)
        page.write(
            fit_row, 1, Native(f'=IF(AND({",".join(page.conditions)}),"OK","AUDIT AGAIN")'), Style.FIGURE
        )
        return page.prefix + rebuilt


def _spaced(formula: str) -> str:
    return "= " + re.sub(r"(?<!\dE)[-+]", r" \g<0> ", formula)
