"""Seeded arguments for each function: mostly such as go together, and now and then a faulty one."""

from xl_actuarial.functions.inputs.kinds import Choice, TableKind
from xl_actuarial.functions.inputs.points import Rate

TABLES = [
    "sult",
    "ssm",
    "am92",
    "iam2012_male; improve=g2_male; base=2012; valuation=2026",
    "soa:3532",  # ends at 80, with most lives still alive
    "soa:3532; close=yes",
    "example; multiply=3",
]
CURVES = [
    f"{kind}{origin}; {points}"
    for kind, points in (
        ("spot", "1=0.02; 4.5=0.03; 20=0.045"),
        ("forward", "2=0.05; 10=0.01"),
        ("segment", "0=0.04; 5=0.05; 20=0.06"),
    )
    for origin in ("", " from now")
]
LACKING = {"schedule", "exits"}  # of a gross premium or reserve
FAULTS = [-1.5, "soon", True, None, 2000.0]


def arguments(declaration, random):
    given = {}
    for parameter in declaration.parameters:
        is_blank = not parameter.required and (parameter.name in LACKING or random.random() < 0.45)
        given[parameter.name] = None if is_blank else _value(parameter, random)
    if random.random() < 0.9:
        _reconcile(given, random)
    elif random.random() < 0.8:
        _reconcile(given, random)
        given[random.choice(list(given))] = random.choice(FAULTS)
    if given.get("method") == "balducci" and given.get("timing") in _spellings(declaration, "continuous"):
        given["method"] = "constant_force"
    if given.get("status") in ("before", "after") or (given.get("method") == "woolhouse" and _is_paid(given)):
        given["method"] = None
    return list(given.values())


def _is_paid(given):
    ages = given.get("start_age"), given.get("age")
    return all(isinstance(age, float) for age in ages) and ages[0] < ages[1]


def _spellings(declaration, option):
    kinds = [each.kind for each in declaration.parameters if isinstance(each.kind, Choice)]
    return [word for kind in kinds for word, meaning in kind.spellings.items() if meaning == option]


def _value(parameter, random):
    name, kind = parameter.name, parameter.kind

    def years(low, high):
        return random.choice(
            [
                float(random.randint(low, high)),
                round(random.uniform(low, high) * 12) / 12,
                random.uniform(low, high),
            ]
        )

    if isinstance(kind, TableKind):
        return random.choice(TABLES)
    if name == "exits":
        return random.choice([0.0, 0.05, "8%", random.random()])
    if name == "cause":
        return random.choice(["death", "Deaths", "any", "exit"])
    if name == "amounts":
        return None
    if name == "frequency":
        return random.choice([1.0, 1.0, 2.0, 4.0, "Half-yearly", 12.0])
    if isinstance(kind, Choice):
        is_plain = name in ("status", "product", "form", "method") or random.random() < 0.7
        word = random.choice(kind.options if is_plain else list(kind.spellings))
        return word if isinstance(word, str) else float(word)
    if name in ("rate", "revaluation") or (name == "growth" and isinstance(kind, Rate)):
        return random.choice(
            [random.uniform(-0.02, 0.1), random.uniform(0.01, 0.1), 0.0, "4.5%", random.choice(CURVES)]
        )
    if "age" in name:
        return years(55, 75) if random.random() < 0.7 else years(18, 118)
    if name in ("birth", "valuation"):
        day = random.choice([21974, 21975, 21976, random.randint(10000, 30000)])  # around 29 February 1960
        return float(day + (name == "valuation") * random.choice([23741, 23742, random.randint(9000, 30000)]))
    if name == "modification":
        return random.choice(["fpt", "Full preliminary term", 0.03, "CRVM", "nonforfeiture"])
    if name == "term" and random.random() < 0.1:
        return "life"
    spans = {"n": 40, "term": 40, "pay_years": 12, "deferral": 15, "elapsed": 20, "guarantee": 12}
    if name in spans:
        return years(0, spans[name])
    if name == "increase" and random.random() < 0.3:
        return -random.choice([0.01, 0.02, 0.05, 0.1])
    highest = {
        "growth": 0.05,
        "increase": 2,
        "fraction": 1,
        "married": 1,
        "death_before": 1,
        "chance": 1,
        "premium_load": 0.2,
        "initial_load": 0.6,
    }
    return random.uniform(0, highest.get(name, 1000))


def _reconcile(given, random):
    for name in ("age", "n", "term") if given.get("exits") is not None else ():
        if isinstance(given.get(name), float):
            given[name] = float(int(given[name]))
    status = given.get("status") or given.get("form") or "joint"
    if "married" in given:
        status = "survivor" if random.random() < 0.8 else "joint"
        given["revaluation"] = given["revaluation"] or 0.02
    if "fraction" in given:
        needs_share = status in ("survivor", "popup") or given.get("form") == "last"
        given["fraction"] = (
            random.random() if needs_share else None if status in ("joint", "life") else given["fraction"]
        )
    if status in ("reversionary", "popup"):
        given["guarantee"] = None
    if "age3" in given:
        has_third = status in ("joint", "last") and not given.get("fraction") and random.random() < 0.3
        given["age3"], given["table3"] = (61.5, "sult") if has_third else (None, None)
    if "age2" in given and None in (given["age2"], given["table2"]) and status != "joint":
        given["age2"], given["table2"] = 58.25, "am92"
    elif "age2" in given and None in (given["age2"], given["table2"]):
        given["age2"] = given["table2"] = None
    if "maturity" in given and "endowment" not in (given["product"] or ""):
        given["maturity"] = None
    if "product" in given:
        is_whole_life = given["product"] in (None, "whole_life")
        given["term"] = None if is_whole_life else random.choice([12.0, 20.0, 25.5])
