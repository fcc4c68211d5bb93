"""The state model of a life that can leave in other ways than by death. Ages and terms are whole."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from xl_actuarial.core.basis.exits import Exits
from xl_actuarial.core.basis.methods import Method
from xl_actuarial.core.basis.schedules import Moment
from xl_actuarial.core.basis.survival import Life
from xl_actuarial.core.rows import INSTANT, Floats, Indices, Mask, has_any, pick, require, shown, total
from xl_actuarial.core.states.model import Cover, StateModel
from xl_actuarial.core.states.service_table import ServiceTable
from xl_actuarial.core.timing import Timing

# Below this, dividing by the share in force would lose digits or overflow.
_HARDLY_ANYONE = 1e-250


@dataclass(frozen=True, eq=False)
class InService(StateModel):
    """In force until the contract's one life leaves `service`. A move is paid if it is by one of `causes`.

    At an anniversary the order is: a payment in arrears or at maturity, the (end) exits, the moment
    `elapsed`, the (start) exits, a payment in advance. Moves are laid out by whole years.
    """

    service: ServiceTable
    place: Indices
    causes: Mask = field(default_factory=lambda: np.zeros(0, bool))  # among the service table's columns
    matures: Floats | None = None  # a policy that matures then has no (end) exits in its last year

    @classmethod
    def of(cls, life: Life, exits: Exits, method: Method) -> "InService":
        service = ServiceTable(life, exits, method)
        return cls(service, service.place(life))

    def arrays(self) -> list[Floats]:
        return [] if self.matures is None else [self.matures]

    def take(self, rows: Any) -> "InService":
        matures = None if self.matures is None else pick(self.matures, rows)
        return replace(self, place=pick(self.place, rows), matures=matures)

    def index(self, years: Floats) -> Indices:
        return self.service.index(years, self.place)

    def before_exits(self, times: Floats) -> Floats:
        """The share in force, seen from issue; at an anniversary, between its (end) and (start) exits."""
        year = np.floor(times + INSTANT)
        index, part = self.index(year), times - year
        share: Floats = self.service.in_force.take(index)
        if has_any(part > INSTANT):
            share = np.where(part > INSTANT, self.service.in_force_within(index, part), share)
        return share

    def in_force_now(self, cover: Cover) -> Floats:
        share = self.before_exits(cover.elapsed)
        if self.matures is not None and has_any(matured := cover.elapsed > self.matures - INSTANT):
            share = np.where(matured, self.service.before_end.take(self.index(self.matures - 1)), share)
        return share

    def in_force(self, cover: Cover, times: Floats) -> Floats:
        if cover.timing in (Timing.IMMEDIATE, Timing.MATURITY):
            year = np.maximum(np.ceil(times - INSTANT) - 1, 0)
        else:
            year = np.floor(times + INSTANT)
        return self.service.in_force_within(self.index(year), times - year) / cover.in_force_now

    def reached(self, cover: Cover, times: Floats) -> Floats:
        if cover.timing in (Timing.END, Timing.MID):  # the exits at a year's start are paid too
            return self.before_exits(times) / cover.in_force_now
        return self.in_force(cover, times)

    def moves(self, cover: Cover, dates: Floats) -> list[tuple[Moment, Floats]]:
        service, start, end = self.service, dates[:-1], dates[1:]
        year = np.floor(start + INSTANT)
        index, part, is_open = self.index(year), start - year, end > start + INSTANT
        is_begun = np.broadcast_to(part > INSTANT, index.shape) & is_open
        found = []
        for moment in Moment:
            if not (causes := self.causes & service.at(moment)).any():
                continue
            chance, is_ahead = total(service.leaving[causes]).take(index), is_open
            if moment is Moment.START:
                is_ahead = is_open & ~is_begun
            elif moment is Moment.END and self.matures is not None:
                is_ahead = is_open & (end < self.matures - INSTANT)
            elif moment is Moment.SPREAD and has_any(is_begun):
                gone = np.broadcast_to(part, index.shape)[is_begun]
                chance[is_begun] = service.leaving_after(index[is_begun], gone, causes)
            found.append((moment, np.where(is_ahead, chance, 0.0) / cover.in_force_now))
        return found

    def ends(self, cover: Cover) -> Floats:
        return self.service.years_in_force[self.place]

    def require_cover(self, cover: Cover, horizon: Floats | None) -> None:
        """Refuse rows that nobody reaches, or that need a rate which the table or the exits lack."""
        service, life = self.service, cover.lives[0]
        last = cover.term if horizon is None else horizon
        # The last of yearly advances needs nothing of its year but the exits at the start.
        spared = int(cover.timing is Timing.DUE and cover.frequency == 1)
        cover.require_lives(np.minimum(last - spared, service.years_exposed[self.place]))
        require(
            cover.in_force_now > _HARDLY_ANYONE,
            lambda row: (
                f"elapsed {shown(cover.elapsed, row)} is after everyone aged {shown(life.age, row)} has left "
                f"by {service.exits.name}: pass an earlier one"
            ),
        )
        if service.absent.any():
            absent = np.where(service.absent, np.arange(service.years)[:, None], np.inf)
            gap = np.minimum.accumulate(absent[::-1], axis=0)[::-1].take(self.index(cover.elapsed))
            needed = last if service.at(Moment.START).any() else last - spared
            require(
                gap >= np.minimum(needed, cover.status_ends),
                lambda row: (
                    f"age {shown(life.age, row)} needs rates for age {shown(life.age + gap, row)}, in year "
                    f"{shown(gap + 1, row)}, which {service.exits.name} lacks: supply them (0 where nobody "
                    "leaves), or pass another age or a shorter term"
                ),
            )
