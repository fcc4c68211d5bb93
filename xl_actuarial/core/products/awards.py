"""Benefits that may start in any year. They are linear in their amounts, so those alike are valued once."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from xl_actuarial.core.basis.methods import UDD
from xl_actuarial.core.contract import Contract
from xl_actuarial.core.measures.projection import Yearly, projected
from xl_actuarial.core.products.pensions import require_spouse
from xl_actuarial.core.rows import Floats, RefusedRowsError, pick, running_totals
from xl_actuarial.core.summation import Distinct
from xl_actuarial.core.timing import Timing
from xl_actuarial.core.valuation import present_value

Result = TypeVar("Result")

# On its next birthday a life would be on another row of a select or generational table.
_ALMOST_A_YEAR = 1 - 2.0**-20


@dataclass(frozen=True, eq=False)
class Awards:
    """Each row gets `expected[k, row]` times its `unit` deferred by k more years, for every k."""

    unit: Contract
    expected: Floats
    to_spouse: bool = False  # who is the last of its lives

    def value(self) -> Floats:
        """For each row."""
        values = self._quickly(lambda awards: _Pool(awards).values())
        summed: Floats = running_totals(values.reshape(-1, self.expected.shape[1]), axis=0)[-1]
        return summed

    def by_year(self) -> Yearly:
        """Of all rows together."""
        return self._quickly(lambda awards: _Pool(awards).by_year())

    def _quickly(self, work: Callable[["Awards"], Result]) -> Result:
        if skipped := int(self.expected.any(axis=1).argmax()):
            later = self.unit.but(deferral=self.unit.deferral + skipped)
            return replace(self, unit=later, expected=self.expected[skipped:])._quickly(work)
        if self.to_spouse and self.unit.method is UDD and self.unit.timing is not Timing.CONTINUOUS:
            try:
                return work(self._on_rounder_ages())
            except RefusedRowsError:
                pass  # only the true ages can say which rows are refused, and why
        return work(self)

    def _on_rounder_ages(self) -> "Awards":
        """The same payments from twice the rows, whose spouses have far fewer distinct ages.

        Under uniform deaths, survivors are linear in age between birthdays. So take the nearest age on
        each side at which a birthday is a payment date: the spouse is exactly a mix of those two lives.
        """
        unit, rows = self.unit, self.expected.shape[1]
        position = np.broadcast_to(unit.lives[-1].position, rows)
        entry, period = np.floor(position), np.floor((position + unit.deferral) * unit.frequency)
        younger = np.clip(period / unit.frequency - unit.deferral, entry, position)
        older = np.minimum((period + 1) / unit.frequency - unit.deferral, entry + _ALMOST_A_YEAR)
        older = np.maximum(older, position)
        share = np.where(older > younger, (position - younger) / (older - younger), 0.0)

        twice = unit.take(np.tile(np.arange(rows), 2))
        spouse = replace(twice.lives[-1], position=np.concatenate([younger, older]))
        starts = twice.deferral + np.arange(len(self.expected))[:, None]
        mix = (np.concatenate([1 - share, share]) * spouse.survivors(starts, UDD)).reshape(-1, 2, rows)
        expected = self.expected[:, None]
        expected = np.where(expected == 0, 0.0, expected * mix / (mix[:, :1] + mix[:, 1:]))
        return Awards(replace(twice, lives=(*twice.lives[:-1], spouse)), expected.reshape(-1, 2 * rows), True)


class _Pool:
    """A contract with a row for each distinct unit and year that is awarded."""

    def __init__(self, awards: Awards) -> None:
        self._awards = awards
        distinct, (years, rows) = Distinct(awards.unit), awards.expected.shape
        count = len(distinct.rows)
        self._places = np.arange(years)[:, None] * count + np.broadcast_to(distinct.places, rows)
        self._amounts: Floats = np.bincount(
            self._places.ravel(), awards.expected.ravel(), years * count
        ).astype(float)
        self._awarded = np.flatnonzero(self._amounts)
        year, kind = np.divmod(self._awarded, count)
        first = pick(awards.unit.deferral, distinct.rows[kind])
        self._contract = replace(awards.unit.take(distinct.rows[kind]), deferral=first + year)

    def values(self) -> Floats:
        factors, expected = np.zeros(len(self._amounts)), self._awards.expected
        if self._awarded.size:
            factors[self._awarded] = self._checked(present_value)
        worth = np.where(expected == 0, 0.0, expected * factors.take(self._places))
        summed: Floats = running_totals(worth, axis=0)[-1]
        return summed

    def by_year(self) -> Yearly:
        if not self._awarded.size:
            return Yearly()
        return self._checked(lambda contract: projected(contract, [self._amounts[self._awarded]])[0])

    def _checked(self, work: Callable[[Contract], Result]) -> Result:
        """A refusal goes to every row that has a share in what is refused."""
        contract = self._contract
        try:
            if self._awards.to_spouse:
                require_spouse(contract.lives[-1], contract.deferral, contract.method)
            return work(contract)
        except RefusedRowsError as refusal:
            describe, refused = refusal.describe, np.full(len(self._amounts), -1)
            refused[self._awarded] = np.where(refusal.refused, np.arange(len(self._awarded)), -1)
            met = np.where(self._awards.expected == 0, -1, refused[self._places])
            first = met[(met >= 0).argmax(axis=0), np.arange(met.shape[1])]
            raise RefusedRowsError(first >= 0, lambda row: describe(first[row]), refusal.code) from None
