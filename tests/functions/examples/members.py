"""The reference's examples for an employee, by the plain sum."""

from tests.core.plain_pensions import Active, Pension, by_year, value
from tests.functions.examples.plans import on_sult

PAYMENTS = Active(
    Pension(on_sult(62), "due", 12),
    exits=lambda age, service: [("retire (start)", 0.1 if age < 65 else 1)],
    benefits=lambda age, service: [("retire", "pension", 0.0125)],
    rise=lambda age, service, year: 0.03,
).payments(62, 30, 50000)
EXAMPLES = {"ACTIVE_VALUE": value(PAYMENTS, 0.05), "ACTIVE_CASHFLOWS": by_year(PAYMENTS, 0.05)[3]}
