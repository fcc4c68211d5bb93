"""Pensions and active members, one payment at a time in plain Python. Nothing here comes from the package."""

import math
from collections import defaultdict
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

from tests.core.plain_decrements import Member
from tests.core.plain_sum import discount, exact


class Payment(NamedTuple):
    column: str
    time: Fraction
    opens: bool  # on the boundary of two years, it belongs to the later
    expected: float


def value(payments, rate):
    return sum(payment.expected * discount(rate, payment.time) for payment in payments)


def by_year(payments, rate):
    """The rows of a block of cash flows."""
    years = defaultdict(lambda: defaultdict(float))
    for column, time, opens, expected in payments:
        if expected:
            sums = years[math.floor(time) + 1 if opens else max(math.ceil(time), 1)]
            worth = expected * discount(rate, time)
            for name, amount in ((column, expected), ("total", expected), ("pv", worth), ("t", worth * time)):
                sums[name] += amount
    return [
        [year, sums["t"] / sums["pv"] if sums["pv"] else year - 0.5]
        + [sums[name] for name in ("members", "spouses", "lump_sums", "total", "pv")]
        for year in range(1, max(years, default=1) + 1)
        for sums in [years[year]]
    ]


def index(inflation, time):
    """Before now, the first rate runs back."""
    if time < 0 and isinstance(inflation, tuple):
        inflation = inflation[2][0]
    return 1 / discount(inflation, time)


@dataclass
class Pension:
    """`member` and `spouse` are `plain_sum.Life`s from now."""

    member: object
    timing: str
    frequency: int
    growth: object = 0
    revaluation: object = 0
    guarantee: float = 0
    fraction: float = 0
    spouse: object = None
    married: float = 1
    death_before: float = 0

    def instalments(self, start):
        """Those to come of 1 a year from `start`, which may be past: time, amount, is it guaranteed."""
        due, guarantee = self.timing == "due", exact(self.guarantee)
        end = max(start + guarantee, self.member.ends, self.spouse.ends if self.spouse else 0)
        yearly = 1
        for number in range(math.ceil((end - start) * self.frequency) + 1):
            begins = start + Fraction(number, self.frequency)
            if number and number % self.frequency == 0 and begins > 0:
                yearly *= index(self.growth, begins) / index(self.growth, begins - 1)
            time = begins if due else begins + Fraction(1, self.frequency)
            if time > 0 or (due and time == 0):
                yield time, yearly / self.frequency, begins - start < guarantee

    def pay(self, column, time, expected):
        return Payment(column, time, self.timing == "due", expected)

    def spouse_alive(self, time, since):
        return self.married * self.spouse.alive(time) / self.spouse.alive(since) if self.spouse else 0

    def from_start(self, start, pension):
        """Given that the member is alive when it starts, or now if it has."""
        since = max(start, 0)
        for time, share, guaranteed in self.instalments(start):
            alive = 1 if guaranteed else self.member.alive(time) / self.member.alive(since)
            yield self.pay("members", time, pension * share * alive)
            widowed = (1 - alive) * self.spouse_alive(time, since)
            yield self.pay("spouses", time, pension * share * self.fraction * widowed)

    def to_spouse(self, start, pension):
        for time, share, _ in replace(self, guarantee=0).instalments(start):
            yield self.pay("spouses", time, pension * share * self.spouse_alive(time, start))

    def payments(self, age, pension, start_age):
        start = exact(start_age) - exact(age)
        if start <= 0:
            return list(self.from_start(start, pension))

        def dead(time):
            return 1 - self.member.alive(time) / self.member.alive(0)

        revalued = pension * index(self.revaluation, start)
        payments = list(self.from_start(start, revalued * (1 - dead(start))))
        if self.spouse:
            payments += self.to_spouse(start, revalued * self.death_before * dead(start))
            for number in range(math.ceil(start * self.frequency)):
                begins = Fraction(number, self.frequency)
                ends = min(begins + Fraction(1, self.frequency), start)
                time = begins if self.timing == "due" else ends
                amount = pension * index(self.revaluation, math.floor(begins)) * (ends - begins)
                payments.append(
                    self.pay("spouses", time, amount * self.death_before * self.married * dead(time))
                )
        return payments


@dataclass
class Active:
    """By whole age and service, `exits` gives (header, rate) pairs, `benefits` (cause, form, number) triples
    and `rise`, which also takes the year, the rise in pay at its end.
    """

    pension: Pension
    exits: object
    benefits: object
    rise: object
    method: str = "udd"

    def payments(self, age, service, salary, measure="accrued", start_age=None):
        service, pension = exact(service), self.pension
        in_service = Member(
            pension.member.rates, lambda year: self.exits(age + year, math.floor(service + year)), self.method
        )
        pay = [salary]
        for year in in_service.exposed:
            pay.append(pay[-1] * (1 + self.rise(age + year, math.floor(service + year), year)))
        if measure == "salaries":
            return [Payment("pay", k, True, pay[k] * left) for k, (left, _) in in_service.exposed.items()]

        payments = []
        for year, cause, instant, chance in in_service.events:
            time = year + Fraction(1, 2) if instant is None else instant
            at_start = instant == year
            counted = {"accrued": service, "cost": min(time, 1), "total": service + time}[measure]
            base = chance * pay[max(year - 1, 0) if at_start else year] * counted
            for why, form, number in self.benefits(math.floor(age + time), math.floor(service + time)):
                if why != cause or not (amount := base * number):
                    continue
                if form == "lump sum":
                    payments.append(Payment("lump_sums", time, at_start, amount))
                elif form == "spouse":
                    payments += pension.to_spouse(time, amount)
                else:
                    start = time if form == "pension" else max(time, exact(start_age) - age)
                    revalued = index(pension.revaluation, start) / index(pension.revaluation, time)
                    reached = pension.member.alive(start) / pension.member.alive(time) if start > time else 1
                    payments += pension.from_start(start, amount * revalued * reached)
        return payments
