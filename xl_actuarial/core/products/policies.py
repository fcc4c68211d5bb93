"""A cover bought by premiums, as legs: the premium by the equivalence principle, and the net reserves."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from xl_actuarial.core.basis.survival import Life
from xl_actuarial.core.contract import Contract
from xl_actuarial.core.legs import NOTHING, Figure, Given, Leg, Operation, added, endowment, insurance
from xl_actuarial.core.rows import (
    FOR_LIFE,
    INSTANT,
    ONE,
    Floats,
    constant,
    fixed,
    has_all,
    has_any,
    once,
    require,
    shown,
)

# A reserve is a difference. Past this many benefits, the rounding of its two sides would show in it.
_LARGEST_SIDE = 1e7


@dataclass
class Policy:
    """A benefit of 1, and premiums of 1 a year: from issue, or else what is left of them at `now`."""

    cover: Contract
    paying: Contract
    pays_on_death: bool
    pays_at_maturity: bool
    now: Floats | None = None

    def at(self, elapsed: Floats) -> "Policy":
        return Policy(self.cover, self.paying, self.pays_on_death, self.pays_at_maturity, elapsed)

    def named(self, name: str) -> str:
        return name if self.now is None else f"future_{name}"

    def leg(self, name: str, title: str, contract: Contract, **derived: Figure) -> Leg:
        if self.now is None:
            return Leg(name, title, contract, **derived)
        return Leg(f"future_{name}", f"{title}, from now on", contract.but(elapsed=self.now), **derived)

    @once
    def on_death(self) -> Figure:
        return self._from_now(insurance(self.cover)) if self.pays_on_death else NOTHING

    @once
    def at_maturity(self) -> Figure:
        return self._from_now(endowment(self.cover)) if self.pays_at_maturity else NOTHING

    def _from_now(self, leg: Leg) -> Leg:
        return leg if self.now is None else self.leg(leg.name, leg.title, leg.contract)

    @once
    def benefits(self) -> Figure:
        benefits = added(self.on_death, self.at_maturity)
        if self.now is None:
            return benefits
        return benefits.checked(partial(_require_digits, self.now, self.paying.term))

    @once
    def premiums(self) -> Leg:
        return self.leg("premiums", "Premiums of 1 a year", self.paying)

    @once
    def first_premiums(self) -> Leg:
        return self._first_year("first_premiums", "Premiums of 1 a year", self.paying, self.pay_years)

    @once
    def first_cover(self) -> Figure:
        if not self.pays_on_death:
            return NOTHING
        return self._first_year("first_insurance", "Death benefit", self.cover, self.term)

    def _first_year(self, name: str, title: str, contract: Contract, term: Figure) -> Leg:
        year = Given("", ONE) if contract.term is FOR_LIFE else Operation("MIN", term, 1)
        return self.leg(name, f"{title}, in the first year", contract, term=year)

    @property
    def term(self) -> Figure:
        return Given("term", self.cover.term)

    @property
    def pay_years(self) -> Figure:
        return self.term if self.paying.term is self.cover.term else Given("pay_years", self.paying.term)

    def premium(self) -> Figure:
        return self.benefits / self.premiums

    def reserve(self, elapsed: Floats, allowance: Figure) -> Figure:
        """Aₜ - P·äₜ, where P = (A + allowance) / ä. In this order the net reserve at issue is exactly 0."""
        later, to_meet = self.at(elapsed), self.benefits + allowance
        premium = (to_meet / self.premiums).named("yearly_premium")
        still_to_pay = (later.premiums / self.premiums).named("share_to_pay", premium)
        return later.benefits - to_meet * still_to_pay

    def preliminary_term_reserve(self, elapsed: Floats) -> Figure:
        """That of two policies with their own premiums: the first year's death cover, and the rest."""
        paying, later = self.paying.term, self.at(elapsed)
        require(
            paying > 1 + INSTANT,
            lambda row: (
                f'modification "fpt" needs over a year of premiums, not {shown(paying, row)}: pass longer '
                "pay_years and term, or leave modification blank"
            ),
        )
        renewals, future_renewals = self._renewals(), later._renewals()
        require(
            renewals.value() > 0,
            lambda row: (
                f"age {shown(self.cover.lives[0].age, row)} leaves nobody to pay a second year's premium, "
                'which modification "fpt" needs: pass an earlier age, or leave modification blank'
            ),
        )
        first_premium = (self.first_cover / self.first_premiums).named("first_year_premium")
        first = later.first_cover - self.first_cover * (later.first_premiums / self.first_premiums)
        to_meet = self.benefits - self.first_cover
        later_premium = (to_meet / renewals).named("later_premium")
        rest = later.benefits - later.first_cover - to_meet * (future_renewals / renewals)
        # The second policy starts with no reserve, which rounding would show as -2.8E-17.
        is_started = Operation("<", 1 + INSTANT, Given("elapsed", elapsed))
        second = Operation("IF", is_started, rest, 0).named("later_reserve", later_premium)
        return first.named("first_year_reserve", first_premium) + second

    def _renewals(self) -> Leg:
        title, paying = "Premiums of 1 a year after the first year", self.paying
        if paying.term is FOR_LIFE:
            return self.leg("renewals", title, paying, deferral=Given("", ONE))
        return self.leg("renewals", title, paying, deferral=Given("", ONE), term=self.pay_years - 1)

    def nonforfeiture_allowance(self) -> Figure:
        """0.01 + 1.25·min(P, 0.04)"""
        return Operation("MIN", self.premium().named("net_premium"), 0.04) * 1.25 + 0.01

    def crvm_allowance(self) -> Figure:
        """max(0, min((A - c) / (ä - 1), ₁₉Pₓ₊₁) - c), where c is the first year's death cover."""
        is_renewed = self.premiums.value() > 1
        if not has_any(is_renewed):
            return NOTHING
        # A row with a single premium needs no rates for the comparison.
        (life,), term, older = self.cover.lives, FOR_LIFE, Given("age", self.cover.lives[0].age) + 1
        age, years = older.value(), constant(19)
        if not has_all(is_renewed):
            age, term, years = (
                np.where(is_renewed, age, life.age),
                np.where(is_renewed, term, 0),
                years * is_renewed,
            )
        lives = (Life.aged(age, life.table, "for crvm's 19-pay whole life premium, age + 1 ="),)
        cover = Leg(
            "next_insurance", "Whole life, issued a year older", self.cover.but(lives=lives, term=term)
        )
        paying = Leg(
            "next_premiums", "19 premiums, issued a year older", self.paying.but(lives=lives, term=years)
        )
        cover.derived = paying.derived = {"age": older}
        renewal = ((self.benefits - self.first_cover) / (self.premiums - 1)).named("renewal_premium")
        least = Operation("MIN", renewal, (cover / paying).named("nineteen_pay_premium"))
        return Operation(
            "IF", Operation("<", 1, self.premiums), Operation("MAX", least - self.first_cover, 0), 0
        )


def _require_digits(elapsed: Floats, pay_years: Floats, benefits: Floats) -> None:
    """Refuse where premiums of about the size of `benefits` cannot be taken from them accurately."""
    if not has_all(is_small := benefits < fixed(_LARGEST_SIDE)):
        require(
            is_small | (elapsed == 0) | (elapsed >= pay_years),
            lambda row: (
                f"rate makes a benefit of 1 worth {shown(benefits, row)}, which leaves no reliable digits in "
                "the reserve: pass a rate further from -100%"
            ),
        )
