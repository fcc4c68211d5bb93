"""The one bundled schedule, built from its published formulas."""

import math

from xl_actuarial.mortality.rates import Grid

SICKNESS_DEATH = "sickness_death"


def sickness_death() -> Grid:
    """The SOA's Standard Sickness-Death model. Each year of age has the forces at its middle."""
    rows: list[list[object]] = [
        ["age", "healthy to sick", "healthy to dead", "sick to healthy", "sick to dead"]
    ]
    for age in range(20, 120):
        x = age + 0.5
        death = 0.0005 + 0.0000758 * math.exp(0.087 * x)
        sickness = 0.0004 + 0.00000347 * math.exp(0.138 * x)
        recovery = 0.00000347 * math.exp(0.138 * (110 - x))
        rows.append([age, sickness, death, recovery, 1.4 * death])
    return rows
