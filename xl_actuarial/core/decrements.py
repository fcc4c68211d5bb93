"""Values on a life that can leave in other ways than by death. Ages, terms and elapsed years are whole."""

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from xl_actuarial.core.basis.exits import Moment
from xl_actuarial.core.contract import Contract
from xl_actuarial.core.flows import Flows, flows
from xl_actuarial.core.rows import INSTANT, Floats, Indices, Mask, capped, require, shown, total
from xl_actuarial.core.states.service_table import ServiceTable
from xl_actuarial.core.summation import in_blocks
from xl_actuarial.core.timing import Timing

# Below this, dividing by the share in force would lose digits or overflow.
_HARDLY_ANYONE = 1e-250


@dataclass(frozen=True, eq=False, kw_only=True)
class InService(Contract):
    """A contract on one life that ends when the life leaves `service`. Only this module values it."""

    service: ServiceTable

    @cached_property
    def place(self) -> Indices:
        return self.service.place(self.lives[0])

    def index(self, years: Floats) -> Indices:
        return self.service.index(years, self.place)

    @cached_property
    def in_force_now(self) -> Floats:
        return self.service.in_force.take(self.index(self.elapsed))

    def in_force(self, times: Floats) -> Floats:
        """At an anniversary, arrears are paid before the exits of that instant, and advances after them."""
        if self.timing is Timing.IMMEDIATE:
            year = np.maximum(np.ceil(times - INSTANT) - 1, 0)
        else:
            year = np.floor(times + INSTANT)
        return self.service.in_force_within(self.index(year), times - year) / self.in_force_now

    @cached_property
    def status_ends(self) -> Floats:
        years: Floats = (self.service.in_force > 0).sum(axis=0, dtype=np.float64)
        return years[self.place]

    def require_cover(self, horizon: Floats | None = None) -> None:
        """Refuse rows that nobody reaches, or that need a rate which the table or the exits lack."""
        service, life = self.service, self.lives[0]
        last = self.term if horizon is None else horizon
        # The last of yearly advances needs nothing of its year but the exits at the start.
        spared = int(self.timing is Timing.DUE and self.frequency == 1)
        exposed = (service.after_start > 0).sum(axis=0)[self.place]
        super().require_cover(np.minimum(last - spared, exposed))
        require(
            self.in_force_now > _HARDLY_ANYONE,
            lambda row: (
                f"elapsed {shown(self.elapsed, row)} is after everyone aged {shown(life.age, row)} has left "
                f"by {service.exits.name}: pass an earlier one"
            ),
        )
        if service.absent.any():
            absent = np.where(service.absent, np.arange(service.years)[:, None], np.inf)
            gap = np.minimum.accumulate(absent[::-1], axis=0)[::-1].take(self.index(self.elapsed))
            needed = last if service.at(Moment.START).any() else last - spared
            require(
                gap >= np.minimum(needed, self.status_ends),
                lambda row: (
                    f"age {shown(life.age, row)} needs rates for age {shown(life.age + gap, row)}, in year "
                    f"{shown(gap + 1, row)}, which {service.exits.name} lacks: supply them (0 where nobody "
                    "leaves), or pass another age or a shorter term"
                ),
            )


def chance_of_leaving(contract: InService, causes: Mask) -> Floats:
    """ₙqₓʲ, for the columns that are `causes`."""
    contract.require_cover()
    yearly = total(contract.service.leaving[causes])
    before = np.concatenate([np.zeros_like(yearly[:1]), np.cumsum(yearly[:-1], axis=0)])
    chances: Floats = before.take(contract.index(contract.term))
    return capped(chances, 1)


def annuity_value(contract: InService) -> Floats:
    """Σ vᵗ·ₜpₓ, where p is the chance of being in force."""
    contract.require_cover()
    return in_blocks(lambda rows: total(flows(rows).present_value), contract)


def insurance_value(contract: InService, causes: Mask, amounts: Floats) -> Floats:
    """Σ bₖ·vᵗ·ₖ|qₓʲ, where t is when those who leave in year k are paid. The last of `amounts` runs on."""
    contract.require_cover()
    service = contract.service
    lags = {Moment.START: 0.0, Moment.SPREAD: contract.timing.lag, Moment.END: 1.0}
    claims = [
        (lag, total(service.leaving[columns]))
        for moment, lag in lags.items()
        if (columns := causes & service.at(moment)).any()
    ]
    return in_blocks(partial(_claims_value, claims, amounts), contract)


def _claims_value(claims: list[tuple[float, Floats]], amounts: Floats, contract: InService) -> Floats:
    years = contract.years_paid
    year = np.arange(max(years.max(), 1.0))[:, None]
    amount = amounts.take(year.astype(np.intp), mode="clip") * contract.amount(year)
    amount = np.where((year >= contract.elapsed) & (year < years), amount, 0.0)
    index = contract.index(year)
    paid = (
        Flows(year + lag, amount, leaving.take(index) / contract.in_force_now, contract.discount(year + lag))
        for lag, leaving in claims
    )
    return total(np.array([total(each.present_value) for each in paid]))


def by_year(contract: InService) -> list[tuple[str, Floats]]:
    """One contract's table, as named columns, for as long as anyone is in force."""
    contract.require_cover()
    service, years = contract.service, int(contract.years_paid[0])
    year = np.arange(float(years))
    return [
        ("year", year + 1),
        ("age", contract.lives[0].age + year),
        ("in_force", service.in_force[:years, 0]),
        *zip((column.header for column in service.columns), service.leaving[:, :years, 0], strict=True),
    ]
