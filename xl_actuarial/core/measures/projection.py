"""A book's cash flows: the lines of its legs, added up over all rows by year from now."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from operator import add

import numpy as np

from xl_actuarial.core.contract import Contract
from xl_actuarial.core.fast import from_issue
from xl_actuarial.core.fast import yearly as fast
from xl_actuarial.core.flows import Flows, flows
from xl_actuarial.core.legs import Figure, Leg
from xl_actuarial.core.rows import INSTANT, Floats, has_all, has_any, pick
from xl_actuarial.core.states.model import LIVES
from xl_actuarial.core.summation import Distinct
from xl_actuarial.core.valuation import require_payable


@dataclass(frozen=True, eq=False)
class Yearly:
    """Sums for each year from now. Two of any lengths can be added."""

    sums: Floats = field(default_factory=lambda: np.zeros((3, 0)))

    @property
    def expected(self) -> Floats:
        return self.sums[0, :]

    @property
    def present_value(self) -> Floats:
        return self.sums[1, :]

    @property
    def timed(self) -> Floats:
        """Present values times their years from now."""
        return self.sums[2, :]

    @property
    def years(self) -> int:
        """Up to the last payment."""
        return int(np.flatnonzero(self.expected).max(initial=-1)) + 1

    def over(self, years: int) -> "Yearly":
        """Cut, or padded with zeros."""
        sums = np.zeros((3, years))
        sums[:, : self.sums.shape[1]] = self.sums[:, :years]
        return Yearly(sums)

    def __add__(self, other: "Yearly") -> "Yearly":
        years = max(self.sums.shape[1], other.sums.shape[1])
        return Yearly(self.over(years).sums + other.over(years).sums)


def by_year(columns: Mapping[str, Figure], rows: int) -> dict[str, Yearly]:
    """Each figure is a sum of legs times amounts. A leg is laid out once, however many columns have it."""
    found = dict.fromkeys(columns, Yearly())
    weights: dict[Leg, dict[str, Floats]] = {}
    for name, figure in columns.items():
        for times, leg in figure.terms():
            times = np.broadcast_to(times, rows)
            if leg is None:
                found[name] += Yearly(times.sum() * np.array([[1.0], [1.0], [0.0]]))
            else:
                of_leg = weights.setdefault(leg, {})
                of_leg[name] = of_leg.get(name, 0) + times
    for leg, of_leg in weights.items():
        for name, yearly in zip(of_leg, projected(leg.contract, list(of_leg.values())), strict=True):
            found[name] += yearly
    return found


def projected(contract: Contract, weights: list[Floats]) -> list[Yearly]:
    """For each of `weights`, which have a number for every row. Rows that are alike are laid out once."""
    require_payable(contract)
    if fast.applies(contract):
        quick = [(weight, *fast.by_year(contract, weight)) for weight in weights]
        return [
            sum((_of_lines(contract, paid, [weight])[0] for paid in odd), Yearly(sums))
            for weight, sums, odd in quick
        ]
    is_shared = from_issue.applies(contract)
    if has_all(is_shared):
        found = [Yearly(sums) for sums in from_issue.by_year(contract, weights)]
        for paid in from_issue.begun(contract):
            found = list(map(add, found, _of_lines(contract, paid, weights)))
        return found
    if has_any(is_shared):
        halves = (
            projected(contract.take(rows), [pick(each, rows) for each in weights])
            for rows in (is_shared, ~is_shared)
        )
        return list(map(add, *halves))
    distinct = Distinct(contract)
    pooled = [distinct.pooled(each) for each in weights]
    found = [Yearly()] * len(weights)
    for places, block in distinct.blocks():
        more = _of_lines(block, flows(block), [weight[places] for weight in pooled])
        found = list(map(add, found, more))
    return found


def _of_lines(contract: Contract, paid: Flows, weights: list[Floats]) -> list[Yearly]:
    # Rounding can put a payment a hair before the end of the table, which would add a year of nothing.
    if contract.states is LIVES and not contract.on_move:
        is_past = (paid.time > contract.status_ends - INSTANT) & (paid.chance < INSTANT)
        paid = paid._replace(chance=np.where(is_past, 0.0, paid.chance))
    ahead, value = paid.time - contract.elapsed, paid.present_value
    # A payment on the boundary of two years belongs to the one that it is for.
    year = np.maximum(np.floor(ahead + np.where(paid.opens, INSTANT, -INSTANT)), 0)
    shape = (len(value), len(weights[0]))
    index = np.broadcast_to(year, shape).astype(np.intp).ravel()
    parts = [np.broadcast_to(part, shape) for part in (paid.amount * paid.chance, value, value * ahead)]
    return [
        Yearly(np.array([np.bincount(index, (part * weight).ravel()) for part in parts]))
        for weight in weights
    ]


def in_force(cover: Contract, rows: int) -> Floats:
    """How many of the rows are expected to have cover left at the start of each year from now."""
    distinct = Distinct(cover)
    counts, found = distinct.pooled(np.ones(rows)), np.zeros(int(cover.stops.max()) + 1)
    for places, block in distinct.blocks():
        years = max(int(np.ceil((block.stops - block.elapsed).max())), 0)
        times = block.elapsed + np.arange(years)[:, None]
        if years:
            chance = np.where(times < block.stops - INSTANT, block.states.reached(block, times), 0.0)
            found[:years] += (chance * counts[places]).sum(axis=1)[: len(found)]
    return found


def added_up(parts: Iterable[Mapping[str, Yearly]], names: Iterable[str]) -> dict[str, Yearly]:
    """The chunks of a book, with every column running to the last payment in any, and at least a year."""
    found = dict.fromkeys(names, Yearly())
    for part in parts:
        found = {name: yearly + part[name] for name, yearly in found.items()}
    years = max(1, *(yearly.years for yearly in found.values()))
    return {name: yearly.over(years) for name, yearly in found.items()}
