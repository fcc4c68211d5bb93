"""One policy's payments, event by event in plain Python. Nothing here comes from the package."""

import math
from dataclasses import dataclass, field
from fractions import Fraction

from tests.core.plain_sum import discount, exact

COLUMNS = ("premiums", "expenses", "claims", "surrenders", "maturities")


@dataclass
class PlainPolicy:
    """`deaths[k]` is the rate in year k. `lapses[k]` are those at its start, through it, and at its end."""

    deaths: list
    benefit: float
    product: str = "whole_life"
    term: int | None = None
    pay_years: int | None = None
    frequency: int = 1
    initial_expense: float = 0
    annual_expense: float = 0
    premium_load: float = 0
    initial_load: float = 0
    claim_expense: float = 0
    timing: str = "end"
    maturity: float | None = None
    by_year: dict = field(default_factory=dict)
    lapses: tuple = ((0, 0, 0),)

    def of_year(self, column, year, otherwise=1):
        values = self.by_year.get(column, [otherwise])
        return values[min(year, len(values) - 1)]

    def payments(self, now, premium):
        """(year from now, time, column, expected amount); the column "in_force" counts policies."""
        now, matures, left = exact(now), self.product.endswith("endowment"), 1.0
        years = self.term or len(self.deaths) + 1
        if now == 0:
            yield 0, now, "expenses", self.initial_expense
        for year in range(math.floor(now), years):
            death = self.deaths[year] if year < len(self.deaths) else 1
            first, spread, last = self.lapses[min(year, len(self.lapses) - 1)]
            part, surrender = max(now - year, 0), self.benefit * self.of_year("surrender", year, 0)

            def kept(gone, death=death, spread=spread):
                return (1 - gone * death) * (1 - gone * spread)

            def opening(time):
                return math.floor(time - now), time

            def closing(time):
                return math.ceil(time - now) - 1, time

            if now % 1 == 0:
                yield *opening(year), "in_force", left
            if part == 0:
                yield *opening(year), "surrenders", left * first * surrender
                left *= 1 - first
                yield (
                    *opening(year),
                    "expenses",
                    left * self.annual_expense * self.of_year("annual_expense", year),
                )
            left /= kept(part)
            if now % 1:
                yield *opening(year + now % 1), "in_force", left * kept(now % 1)
            load = self.of_year("premium_load", year, self.premium_load) + self.initial_load * (year == 0)
            for gone in (Fraction(k, self.frequency) for k in range(self.frequency)):
                if gone >= part and year < (self.pay_years or years):
                    paid = left * kept(gone) * premium * self.of_year("premium", year) / self.frequency
                    yield *opening(year + gone), "premiums", paid
                    yield *opening(year + gone), "expenses", paid * load
            when = closing(year + 1 if self.timing == "end" else year + (1 + Fraction(part)) / 2)
            dying = left * death * (1 - part - spread * (1 - part * part) / 2)
            if self.product != "pure_endowment":
                yield *when, "claims", dying * self.benefit * self.of_year("benefit", year)
                yield *when, "expenses", dying * self.claim_expense
            yield *when, "surrenders", left * spread * (1 - part - death * (1 - part * part) / 2) * surrender
            left *= kept(1)
            if not (matures and year == years - 1):
                yield *closing(year + 1), "surrenders", left * last * surrender
                left *= 1 - last
        if matures and now <= years:
            when = max(math.ceil(years - now) - 1, 0), years
            last_benefit = self.benefit * self.of_year("benefit", years - 1)
            yield *when, "maturities", left * (last_benefit if self.maturity is None else self.maturity)
            yield *when, "expenses", left * self.claim_expense

    def cash_flows(self, now, premium, rate, from_now=False):
        """{column: {year from 0: amount}}"""
        found = {column: {} for column in (*COLUMNS, "in_force", "present_value")}
        for year, time, column, amount in self.payments(now, premium):
            found[column][year] = found[column].get(year, 0) + amount
            if column != "in_force":
                factor = (
                    discount(rate, time - exact(now))
                    if from_now
                    else discount(rate, time) / discount(rate, exact(now))
                )
                value = amount * factor * (-1 if column == "premiums" else 1)
                found["present_value"][year] = found["present_value"].get(year, 0) + value
        return found

    def reserve(self, now, premium, rate, from_now=False):
        return math.fsum(self.cash_flows(now, premium, rate, from_now)["present_value"].values())
