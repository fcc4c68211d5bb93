"""A policy in money, with its expenses, what varies by year, and what is paid on leaving it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from xl_actuarial.core.basis.schedules import ScheduleColumn
from xl_actuarial.core.legs import NOTHING, Figure, Given, Leg, Operation, added
from xl_actuarial.core.products.policies import Policy
from xl_actuarial.core.rows import FOR_LIFE, INSTANT, ZERO, Floats, fixed, has_any, once, require, shown
from xl_actuarial.core.states.in_service import InService


@dataclass
class Amounts:
    benefit: Figure
    maturity: Figure | None  # None: the last year's benefit
    initial_expense: Figure  # at issue
    annual_expense: Figure  # at the start of each year of cover
    claim_expense: Figure  # with each benefit on death or at maturity
    premium_load: Figure  # a share of each premium
    initial_load: Figure  # a further share of the first year's
    by_year: Mapping[str, ScheduleColumn]  # benefit, premium, premium_load, annual_expense, surrender


@dataclass
class GrossPolicy:
    policy: Policy
    amounts: Amounts

    def at(self, elapsed: Floats) -> "GrossPolicy":
        return GrossPolicy(self.policy.at(elapsed), self.amounts)

    def _varied(self, level: Figure, *names: str, name: str = "") -> Figure:
        """The leg with its amounts multiplied by those of the columns that there are."""
        by_year = self.amounts.by_year
        columns = by_year and {each: by_year[each] for each in names if each in by_year}
        if not columns or not isinstance(level, Leg):
            return level
        title = f"{level.title}, times the schedule's {' and '.join(columns)}"
        contract = level.contract.but(amounts=tuple(columns.values()))
        return Leg(
            self.policy.named(name) if name else f"{level.name}_by_year", title, contract, **level.derived
        )

    @once
    def claims(self) -> Figure:
        return _times(self._varied(self.policy.on_death, "benefit"), self.amounts.benefit)

    @once
    def maturities(self) -> Figure:
        if self.amounts.maturity is not None:
            return _times(self.policy.at_maturity, self.amounts.maturity)
        return _times(self._varied(self.policy.at_maturity, "benefit"), self.amounts.benefit)

    @once
    def surrenders(self) -> Figure:
        cover, shares = self.policy.cover, self.amounts.by_year.get("surrender")
        if shares is None or not isinstance(cover.states, InService):
            return NOTHING
        leaving = cover.but(states=replace(cover.states, causes=~cover.states.causes), amounts=(shares,))
        return self.policy.leg("surrenders", "Surrender values", leaving) * self.amounts.benefit

    @once
    def expenses(self) -> Figure:
        """Those that do not depend on the premium."""
        policy, amounts = self.policy, self.amounts
        initial = amounts.initial_expense if _is_given(amounts.initial_expense) else NOTHING
        if policy.now is not None and initial is not NOTHING:
            initial = Operation("IF", Given("elapsed", policy.now) < INSTANT, initial, 0)
        yearly = amounts.annual_expense * self._each_year() if _is_given(amounts.annual_expense) else NOTHING
        if not _is_given(amounts.claim_expense):
            return added(initial, yearly)
        return added(initial, yearly, amounts.claim_expense * added(policy.on_death, policy.at_maturity))

    def _each_year(self) -> Figure:
        policy, title = self.policy, "An expense of 1 at the start of each year of cover"
        term = policy.cover.term
        years_begun: dict[str, Figure] = {}
        if term is not FOR_LIFE and has_any(term != np.floor(term)):
            years_begun["term"] = Operation("CEILING", policy.term, 1)
        leg = policy.leg("expenses", title, policy.paying.but(frequency=1, term=term), **years_begun)
        return self._varied(leg, "annual_expense")

    @once
    def premiums(self) -> Figure:
        """For a premium of 1, as are `loads`."""
        return self._varied(self.policy.premiums, "premium")

    @once
    def loads(self) -> Figure:
        amounts, first, level = self.amounts, NOTHING, NOTHING
        if _is_given(amounts.initial_load):
            first = amounts.initial_load * self._varied(self.policy.first_premiums, "premium")
        if "premium_load" in amounts.by_year:
            level = self._varied(self.policy.premiums, "premium", "premium_load", name="loads")
        elif _is_given(amounts.premium_load):
            level = amounts.premium_load * self.premiums
        return added(level, first)

    def outgo(self) -> Figure:
        policy = self.policy
        outgo = added(self.claims, self.maturities, self.surrenders, self.expenses)
        if policy.now is not None:
            outgo = outgo.checked(lambda _: policy.benefits.value())
        return outgo.named(policy.named("outgo"))

    def income(self) -> Figure:
        return (self.premiums - self.loads).named(self.policy.named("income"))

    def premium(self) -> Figure:
        return self.outgo() / self.income().checked(self._require_income)

    def reserve(self, elapsed: Floats, premium: Figure | None) -> Figure:
        later = self.at(elapsed)
        if premium is not None:
            return later.outgo() - premium * later.income()
        # In this order the reserve at issue is exactly 0.
        future, outgo, income = later.outgo(), self.outgo(), self.income().checked(self._require_income)
        return future - outgo * (later.income() / income).named(
            "share_to_pay", (outgo / income).named("premium")
        )

    def cash_flows(self, premium: Figure) -> dict[str, Figure]:
        return {
            "premiums": premium * self.premiums,
            "expenses": self.expenses + premium * self.loads,
            "claims": self.claims,
            "surrenders": self.surrenders,
            "maturities": self.maturities,
        }

    def _require_income(self, income: Floats) -> None:
        amounts = self.amounts

        def nothing_left(row: int) -> str:
            if not amounts.by_year.keys() & {"premium", "premium_load"}:
                return (
                    f"initial_load {shown(amounts.initial_load.value(), row)} and premium_load "
                    f"{shown(amounts.premium_load.value(), row)} take all of the premiums: "
                    "pass smaller shares"
                )
            return (
                "schedule leaves nothing of the premiums after their loads: write a premium above 0 for some "
                "year of pay_years, or smaller loads (5% for five per cent)"
            )

        # Loads that total 100% can leave a rounding error.
        require(income > fixed(1e-12) * self.loads.value(), nothing_left)


def _is_given(amount: Figure) -> bool:
    """ZERO is what a blank gives: its legs need not be built."""
    return amount.value() is not ZERO


def _times(leg: Figure, amount: Figure) -> Figure:
    return NOTHING if leg is NOTHING else leg * amount
