"""The reference's examples for a pension plan, by the plain sum."""

import math

from tests.core.plain_pensions import Pension, by_year, value
from tests.core.plain_sum import Life


def on_sult(age):
    forces = (0.00022 + 2.7e-6 * 1.124**x * 0.124 / math.log(1.124) for x in range(int(age), 130))
    return Life(age, [-math.expm1(-force) for force in forces])


def from_65(age, pension, growth, revaluation):
    return Pension(on_sult(age), "due", 12, growth, revaluation).payments(age, pension, 65)


EXAMPLES = {
    "PENSION_VALUE": value(from_65(45.3, 10000, 0.025, 0.02), 0.05),
    "PENSION_CASHFLOWS": by_year(from_65(70, 9000, 0.02, 0.025) + from_65(58.5, 4000, 0.02, 0.025), 0.05)[6],
}
