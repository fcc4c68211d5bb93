"""Plain payment-by-payment sums, which share no code with the product."""

import math
from datetime import date, timedelta

TODAY = date(2026, 1, 1)


def exact_age(birth, day):
    def birthday(years):
        return date(birth.year + years, birth.month, 1) + timedelta(birth.day - 1)

    years = day.year - birth.year - (birthday(day.year - birth.year) > day)
    return years + (day - birthday(years)) / (birthday(years + 1) - birthday(years))


def example(age, years=0):
    age += years
    return 1.0 if age >= 120 else 1 - math.exp(-(0.0001 + 0.00035 * 1.08**age))


def sult(age, years=0):
    age += years
    return 1.0 if age > 130 else 1 - math.exp(-0.00022 - 2.7e-6 * 1.124**age * 0.124 / math.log(1.124))


def adjusted(law, factor):
    """`factor(attained age, years since issue)` scales every rate but the closing one."""
    return lambda age, years: (
        1.0 if law(age, years) == 1 else min(1, law(age, years) * factor(age + years, years))
    )


def life(law, age):
    """The chance of surviving t years, with deaths spread evenly over each year of age."""
    alive = [1.0]
    while alive[-1] > 0:
        alive.append(alive[-1] * (1 - law(int(age), len(alive) - 1)))

    def lx(years):
        whole, part = int(years), years % 1
        return 0.0 if whole + 1 >= len(alive) else alive[whole] * (1 - part) + alive[whole + 1] * part

    return lambda t: lx(age % 1 + t) / lx(age % 1)


def annuity(alive, rate, deferral=0, term=131, due=False, frequency=1, growth=0):
    discount = rate if callable(rate) else lambda t: (1 + rate) ** -t
    total = 0
    for period in range(term * frequency):
        t = deferral + (period + (not due)) / frequency
        total += (1 + growth) ** (period // frequency) * alive(t) * discount(t) / frequency
    return total


def insurance(alive, rate, deferral=0, term=131):
    years = (deferral + year for year in range(term))
    return sum((alive(t) - alive(t + 1)) * (1 + rate) ** -(t + 1) for t in years)


def later(alive, years):
    """The same life, known to be alive `years` on."""
    return lambda t: alive(years + t) / alive(years)
