from tests.core.plain_policies import PlainPolicy
from tests.functions.examples.decrements import sult_from


def in_first_year(column):
    policies = [PlainPolicy(sult_from(age), 100000, "term", 10, lapses=[(0, 0.05, 0)]) for age in (40, 50)]
    flows = (policy.cash_flows(now, 200, 0.05) for policy, now in zip(policies, (7, 8.5), strict=True))
    return sum(each[column].get(0, 0) for each in flows)


EXAMPLES = {
    "GROSS_PREMIUM": 6041.85982371,
    "GROSS_RESERVE": 23146.9154516,
    "POLICY_CASHFLOWS": [1, *map(in_first_year, ("in_force", "premiums", "expenses", "claims"))],
}
