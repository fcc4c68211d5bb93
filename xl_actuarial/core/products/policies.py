"""A cover bought by level premiums: the premium by the equivalence principle, and the reserves."""

from dataclasses import dataclass, replace

import numpy as np

from xl_actuarial.core.contract import Contract
from xl_actuarial.core.rows import INSTANT, ONE, ZERO, Floats, require, shown, snap
from xl_actuarial.core.valuation import maturity_value, present_value

# A reserve is a difference. Past this many benefits, the rounding of its two sides would show in it.
_LARGEST_SIDE = 1e7


@dataclass(frozen=True)
class Policy:
    """A benefit of 1, and premiums of 1 a year. Each value is of what is left after `elapsed` years."""

    cover: Contract
    premiums: Contract
    pays_on_death: bool
    pays_at_maturity: bool

    def benefits(self, elapsed: Floats = ZERO) -> Floats:
        cover = replace(self.cover, elapsed=elapsed)
        on_death = present_value(cover) if self.pays_on_death else ZERO
        return on_death + maturity_value(cover) if self.pays_at_maturity else on_death

    def annuity(self, elapsed: Floats = ZERO) -> Floats:
        return present_value(replace(self.premiums, elapsed=elapsed))

    def reserve(self, elapsed: Floats, allowance: Floats = ZERO) -> Floats:
        """Aₜ - P·äₜ, where P = (A + allowance) / ä. In this order the net reserve at issue is exactly 0."""
        still_to_pay = self.annuity(elapsed) / self.annuity()
        return self.benefits_to_reserve(elapsed) - (self.benefits() + allowance) * still_to_pay

    def benefits_to_reserve(self, elapsed: Floats) -> Floats:
        """`benefits`, refused where premiums of about that size cannot be taken from them accurately."""
        benefits = self.benefits(elapsed)
        require(
            (benefits < _LARGEST_SIDE) | (elapsed == 0) | (elapsed >= self.premiums.term),
            lambda row: (
                f"rate makes a benefit of 1 worth {shown(benefits, row)}, which leaves no reliable digits in "
                "the reserve: pass a rate further from -100%"
            ),
        )
        return benefits

    @property
    def first_year(self) -> "Policy":
        cover, premiums = (replace(c, term=np.minimum(c.term, 1)) for c in (self.cover, self.premiums))
        return Policy(cover, premiums, self.pays_on_death, pays_at_maturity=False)

    def preliminary_term_reserve(self, elapsed: Floats) -> Floats:
        """That of two policies with their own premiums: the first year's death cover, and the rest."""
        paying = self.premiums.term
        require(
            paying > 1 + INSTANT,
            lambda row: (
                f'modification "fpt" needs over a year of premiums, not {shown(paying, row)}: pass longer '
                "pay_years and term, or leave modification blank"
            ),
        )
        first = self.first_year
        later = replace(self.premiums, deferral=ONE, term=paying - 1)
        later_premiums = present_value(later)
        require(
            later_premiums > 0,
            lambda row: (
                f"age {shown(self.cover.lives[0].age, row)} leaves nobody to pay a second year's premium, "
                'which modification "fpt" needs: pass an earlier age, or leave modification blank'
            ),
        )
        still_to_pay = present_value(replace(later, elapsed=elapsed)) / later_premiums
        later_benefits = self.benefits_to_reserve(elapsed) - first.benefits(elapsed)
        rest = later_benefits - (self.benefits() - first.benefits()) * still_to_pay
        # The second policy starts with no reserve, which rounding would show as -2.8E-17.
        return first.reserve(elapsed) + np.where(elapsed > 1 + INSTANT, rest, 0.0)


@dataclass(frozen=True)
class Expenses:
    initial: Floats  # at issue
    annual: Floats  # at the start of each year of cover
    claim: Floats  # with each benefit
    premium_load: Floats  # a share of each premium
    initial_load: Floats  # a further share of the first year's


@dataclass(frozen=True)
class GrossPolicy:
    policy: Policy
    benefit: Floats
    expenses: Expenses

    def outgo(self, elapsed: Floats = ZERO) -> Floats:
        """The benefit, and the expenses that do not depend on the premium."""
        policy, expenses = self.policy, self.expenses
        years_begun = replace(
            policy.premiums, frequency=1, term=np.ceil(snap(policy.cover.term)), elapsed=elapsed
        )
        return (
            (self.benefit + expenses.claim) * policy.benefits_to_reserve(elapsed)
            + expenses.initial * (elapsed < INSTANT)
            + expenses.annual * present_value(years_begun)
        )

    def income(self, elapsed: Floats = ZERO) -> Floats:
        """What the loads leave of premiums of 1 a year."""
        policy, expenses = self.policy, self.expenses
        first_year = policy.first_year.annuity(elapsed) if expenses.initial_load.any() else ZERO
        return (1 - expenses.premium_load) * policy.annuity(elapsed) - expenses.initial_load * first_year

    def premium(self) -> Floats:
        return self.outgo() / self._income_at_issue()

    def reserve(self, elapsed: Floats, premium: Floats | None) -> Floats:
        if premium is not None:
            return self.outgo(elapsed) - premium * self.income(elapsed)
        return self.outgo(elapsed) - self.outgo() * (self.income(elapsed) / self._income_at_issue())

    def _income_at_issue(self) -> Floats:
        income, expenses = self.income(), self.expenses
        require(
            income > 1e-12 * expenses.initial_load,  # loads that total 100% can leave a rounding error
            lambda row: (
                f"initial_load {shown(expenses.initial_load, row)} and premium_load "
                f"{shown(expenses.premium_load, row)} take all of the premiums: pass smaller shares"
            ),
        )
        return income
