"""Seeded random calls that mix every option of every audited function."""

import math
import random
import re

from xl_actuarial.functions import DECLARATIONS
from xl_actuarial.workbook.audit.call.call_sheet import AUDITED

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


FROM_NOW = [
    'YIELD_CURVE({1,2.5,10},{0.06,0.035,0.02},"spot","now")',
    'YIELD_CURVE({0,1.5,6},{0.07,0.01,0.04},"segment","now")',
]
AMOUNTS = [
    '{"from year","amount";1,1;3,0.5;7,2}',
    '{"from age","amount";0,0.7;76,1.5;88,0}',
    '{"from service","amount";0,2;4,3}',
]
LAPSES = [
    0.07,
    '"soa:750"',
    '{"year","lapse (end)";1,0.2;2,0.1;3,0.05}',
    '{"from age","lapse","leave (start)","sick","move (end)","last (start)";'
    "0,0.3,0.1,0.02,0.04,0;104,0,0,0,0,1}",
    '{"from year","lapse (age 75-85)","a","b","c (end)","lapse (end)";'
    "1,0.4,0.2,0.6,0.1,0.2;4,0.1,0,0.3,0,0.1}",
]
LEAVING = [
    '{"from age","retire (start)","withdrawal";0,0,0.1;96,0.3,0;99,1,0}',
    '{"from age","retire","withdrawal (end)","withdrawal (start, service 0-5)";0,0.1,0.05,0.2;98,1,0,0}',
    '{"from age","retire (end)","ill","from service","withdrawal";0,0.1,0.02,0,0.2;97,1,0,6,0.05}',
]
BENEFITS = [
    '{"retire (pension)","withdrawal (deferred)","death (spouse)","death (lump sum)";0.02,0.015,0.01,0.1}',
    '{"from service","retire (lump sum)","withdrawal (pension)";0,0,0.01;7,0.05,0.02}',
    '{"from age","retire (deferred)","withdrawal (lump sum, service 5+)";0,0.01,0.04;95,0.02,0.03}',
]


def random_call(seed):
    return spelled(*random_arguments(seed))


def spelled(name, values):
    arguments = [values.get(each.name, "") for each in DECLARATIONS[name].parameters]
    return f"={name}({','.join(map(str, arguments)).rstrip(',')})"


def random_arguments(seed):
    """Odd seeds go through the functions in turn, and even ones pick among those with most options."""
    chance = random.Random(seed)
    names = sorted(AUDITED)
    general = ["LIFE_ANNUITY", "JOINT_ANNUITY", "JOINT_ANNUITY", "LIFE_INSURANCE", "JOINT_INSURANCE"]
    general += ["GROSS_RESERVE", "DECREMENT_ANNUITY", "DECREMENT_INSURANCE", "PENSION_VALUE", "ACTIVE_VALUE"]
    name = names[seed // 2 % len(names)] if seed % 2 else chance.choice(general)
    values = _options(name, chance)
    if name.startswith("GROSS"):
        values |= _varying(values, chance)
    if name.startswith("DECREMENT"):
        values |= _leaving(name, values, chance)
    if name.endswith("_VALUE"):
        values |= _pension(name, values, chance)
    return name, values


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
        "rate": chance.choice([0.05, 0, 1e-9, -0.02, 0.6, *CURVES, *FROM_NOW * (name != "NET_RESERVE")]),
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
            "udd",
            "constant_force",
            "balducci",
            *["woolhouse"] * (not insures and not re.search("ENDOW|PROB", name)),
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
        "amounts": chance.choice(["", "", *AMOUNTS]),
        "kind": word("curtate", "complete"),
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
        if chance.random() < 0.4:
            values |= {"modification": word("crvm", "nonforfeiture"), "frequency": 1}
    if name == "EXPECTED_PV":
        values |= {"times": "{0.5,2,7.25,60}", "amounts": "{3,-1,10,4}", "trigger": word("survival", "death")}
    return values


def _whole(values, *names):
    return {name: values[name] and math.ceil(values[name]) for name in names}


def _varying(values, chance):
    columns = {"benefit": (1, 0.6), "premium": (1, 1.5), "annual_expense": (3, 2), "premium_load": (0.6, 0.1)}
    columns = {name: numbers for name, numbers in columns.items() if chance.random() < 0.4}
    changes = {"maturity": chance.choice(["", 1500]) if "endowment" in values["product"] else ""}
    if chance.random() < 0.6:
        columns["surrender"] = (0.1, 0.4)
        changes |= {"exits": chance.choice(LAPSES), "timing": chance.choice(['"end"', '"mid"'])}
        changes |= _whole(values, "age", "term", "pay_years")
    if "premium_load" in columns:
        changes["premium_load"] = ""
    if columns:
        rows = zip(
            ('"from year"', 1, 3), *((f'"{name}"', *each) for name, each in columns.items()), strict=True
        )
        changes["schedule"] = "{" + ";".join(",".join(map(str, row)) for row in rows) + "}"
    return changes | ({"premium": 75} if columns or values["rate"] in FROM_NOW else {})


def _leaving(name, values, chance):
    exits = chance.choice(LAPSES)
    causes = ["death", "any", "lapse" if "lapse" in str(exits) else "exit"]
    changes = {"exits": exits, "cause": f'"{chance.choice(causes)}"', **_whole(values, "age", "term", "n")}
    changes["method"] = chance.choice(['"udd"', '"constant_force"'])
    if name == "DECREMENT_INSURANCE":
        changes["timing"] = chance.choice(['"end"', '"mid"'])
        changes |= {"amounts": "{4;3;0;1}", "term": ""} if chance.random() < 0.2 else {}
    return changes


def _pension(name, values, chance):
    def rises():
        return chance.choice([0, 0.03, -0.01, *CURVES])

    changes = {"pension": 1200, "growth": rises(), "revaluation": rises(), "fraction": 0.6}
    changes |= {"start_age": round(values["age"] + chance.choice([0, 3, -2, chance.uniform(-9, 9)]), 3)}
    changes |= {"age2": "", "married": ""}
    if chance.random() < 0.8:
        changes |= {"age2": 70 + chance.choice([3, 7.5, 5.83]), "married": chance.choice(["", 0.8])}
    if name == "PENSION_VALUE":
        return changes | {"death_before": chance.choice(["", 0.3])}
    return changes | {
        "age": chance.randint(88, 97),
        "service": chance.choice([0, 3.6, 4.5, 20]),
        "salary": 50000,
        "exits": chance.choice(LEAVING),
        "benefits": chance.choice(BENEFITS),
        "salary_growth": chance.choice([rises(), '{"from service","rise";0,0.06;6,0.02}']),
        "measure": chance.choice(["", '"accrued"', '"cost"', '"total"', '"total"', '"salaries"']),
        "start_age": chance.choice([95, 96.5, 95.3]),
        "method": chance.choice(['"udd"', '"constant_force"']),
    }
