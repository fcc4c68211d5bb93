"""Seeded random calls that mix every option of every audited function."""

import random

from xl_actuarial.functions import DECLARATIONS
from xl_actuarial.workbook.audit.call.restatement import AUDITED

TABLES = [
    '"example"',
    '"sult"',
    '"ssm"',
    '"ssm; multiply=3"',
    '"am92"',
    '"iam2012_male; improve=g2_male; base=2012; valuation=2026"',
    '{"age","qx";'
    + ";".join(f"{age},{0.02 + (age - 70) * 0.021:.3f}" for age in range(70, 111))
    + "}",  # closed by the rule
]
CURVES = [
    "YIELD_CURVE({1,2.5,10,30},{0.03,0.035,0.02,0.042})",
    'YIELD_CURVE({0.5,5,12.25},{-0.01,0.06,0.03},"forward")',
    'YIELD_CURVE({0,5,20},{0.02,0.05,0.035},"segment")',
    'YIELD_CURVE({0,2.5,7.3},{0.08,0.01,0.04},"segment")',
]


def random_call(seed):
    chance = random.Random(seed)
    names = sorted(AUDITED)
    general = ["LIFE_ANNUITY", "JOINT_ANNUITY", "JOINT_ANNUITY", "LIFE_INSURANCE", "JOINT_INSURANCE"]
    name = names[seed // 2 % len(names)] if seed % 2 else chance.choice(general)
    values = _options(name, chance)
    arguments = [values.get(each.name, "") for each in DECLARATIONS[name].parameters]
    return f"={name}({','.join(map(str, arguments)).rstrip(',')})"


def _options(name, chance):
    def years(most):
        whole = chance.randint(0, most)
        return whole + chance.choice([0, 0, 0.5, 0.25, round(chance.random(), 3)])

    def maybe(value):
        return value if chance.random() < 0.6 else ""

    def word(*words):
        return f'"{chance.choice(words)}"'

    prices = name.startswith(("NET", "GROSS"))
    insures = "INSURANCE" in name or prices
    term = 1 + years(30)
    values = {
        "rate": chance.choice([0.05, 0, 1e-9, -0.02, 0.6, *CURVES]),
        "n": term,
        "term": maybe(term),
        "deferral": maybe(years(8)),
        "timing": word("end", "mid", "continuous") if insures else word("due", "immediate", "continuous"),
        "frequency": chance.choice([1, 1, 2, 3, 4, 12, 13]),
        "growth": maybe(chance.choice([0.03, -0.02])),
        "increase": maybe(chance.choice([1, -0.01])),
        "guarantee": maybe(years(12)),
        "elapsed": years(9) if name.endswith("RESERVE") else maybe(years(9)),
        "method": word(
            "udd", "constant_force", "balducci", *["woolhouse"] * (not insures and "ENDOW" not in name)
        ),
        "benefit": 1000,
        "initial_expense": maybe(50),
        "annual_expense": maybe(4),
        "premium_load": maybe(0.07),
        "initial_load": maybe(0.4),
        "claim_expense": maybe(20),
        "premium": maybe(75),
        "deferral_deaths": word("yes", "no"),
        "normal_age": 70 + years(20),
    }
    for suffix in ("", "2", "3"):
        values |= {f"age{suffix}": 70 + years(23), f"table{suffix}": chance.choice(TABLES)}
    on_two = {"JOINT_ANNUITY": ["reversionary", "survivor"], "JOINT_INSURANCE": ["before", "after"]}.get(
        name, []
    )
    status = chance.choice(["joint", "last", *on_two])
    values["status"] = f'"{status}"'
    if status in on_two or chance.random() < 0.6:
        values |= {"age3": "", "table3": "", "fraction": maybe(0.75) if status == "last" else ""}
    if status in ("reversionary", "survivor"):
        values |= {"fraction": 0.6, "age2": values["age2"] if chance.random() < 0.9 else ""}
    if status == "reversionary":
        values |= {"guarantee": "", "fraction": maybe(0.6)}
    if name == "OPTION_FACTOR":
        form = chance.choice(["life", "survivor", "last", "popup"])
        values |= {"form": f'"{form}"', "fraction": "" if form == "life" else 0.6}
        values |= {"guarantee": ""} if form == "popup" else {}
    if prices:
        product = chance.choice(["whole_life", "term", "endowment", "pure_endowment"])
        values |= {"product": f'"{product}"', "term": "" if product == "whole_life" else term}
        values["pay_years"] = maybe(round(max(0.5, term * chance.random()), 1))
        values["modification"] = chance.choice(
            ["", 0.03, *['"fpt"'] * 2 * ((values["pay_years"] or term) > 1)]
        )
    return values
