"""Survival as native formulas: each life's rates on the sheet, and the columns that look them up."""

import math

from xl_actuarial.workbook.audit.page import GENERAL, YEARS, Column, Content, Page, Style
from xl_actuarial.workbook.audit.streams import INSTANT, Contract, Life

# The share of those alive on a birthday who are still alive a part `s` of the year later.
_AT_ONCE = "IF({q}=1,IF({s}>1E-9,0,1),"
_WITHIN_YEAR = {
    "udd": "(1-{s}*{q})",
    "woolhouse": "(1-{s}*{q})",
    "constant_force": _AT_ONCE + "(1-{q})^{s})",
    "balducci": _AT_ONCE + "(1-{q})/(1-(1-{s})*{q}))",
}
# The force of mortality then. Under the last two, a rate of 1 has taken everyone at the start of its year.
FORCES = {
    "udd": "{q}/(1-{s}*{q})",
    "constant_force": "IF({q}=1,0,-LN(1-{q}))",
    "balducci": "IF({q}=1,0,{q}/(1-(1-{s})*{q}))",
}


def write_life(page: Page, contract: Contract, life: Life, until: float) -> None:
    """The source of a life's table, and the rates that it meets up to time `until`."""
    whose = f" of life {life.number}" if contract.lives[1:] else ""
    page.heading(f"Mortality{whose}")
    facts = {"name": life.table.name, **dict(life.table.info)}
    for label, fact in facts.items():
        page.fact(label, fact if isinstance(fact, str) else f"{fact:.15g}")
    page.prose(
        f"The rates that a life entering at age {life.entry_age} meets year by year, after any selection, "
        "improvement and adjustment. lx is the share still alive."
    )
    rates = life.rates()[: max(1, math.ceil(life.age + until - INSTANT) - life.first_age)]
    rows: list[dict[str, Content]] = [{"age": life.first_age + year, "q": q} for year, q in enumerate(rates)]
    rows.append({"age": life.first_age + len(rates)})
    rows[0]["alive"] = 1
    columns = [
        Column("age", "age", "", GENERAL),
        Column("q", "qx", style=Style.LIVE),
        Column("alive", "lx", "={alive[1]}*(1-{q[1]})"),
    ]
    block = page.table(columns, rows)
    page.name(life.named("life_table"), block.cells("age", "alive"))
    if rates[-1] == 1:
        closing_row = block.last_row - 1
        page.write(closing_row, 1, 1, Style.FIXED, columns[1].number_format)
        page.forbid_edits(f"B{closing_row + 1}")
        if len(rates) > len(life.given_rates()):
            page.prose(
                f"The table has no rate for age {life.first_age + len(rates) - 1}. It is closed there: "
                "whoever survives its last rate dies in that year."
            )


def life_columns(
    contract: Contract, whole_ages: bool, base: str = "", title: str = "survival"
) -> list[Column]:
    """Each life's age and lx at {time}; with a `base`, divided by the lx of that name."""
    columns = []
    for life in contract.lives:
        label = f" {life.number}" if contract.lives[1:] else ""
        age, part, q = (f"{key}{life.number}" for key in ("age", "part", "q"))
        exact_age, table = life.age_name + "+{time}", life.named("life_table")
        alive = f"=VLOOKUP({{{age}}},{table},3)"
        if whole_ages:
            columns.append(Column(age, f"age{label}", f"={exact_age}", GENERAL))
        else:
            columns += [
                Column(age, f"whole age{label}", f"=INT({exact_age}+1E-9)", GENERAL),
                Column(part, f"part of year{label}", f"=MAX(0,{exact_age}-{{{age}}})", YEARS),
                Column(q, f"qx{label}", f"=VLOOKUP({{{age}}},{table},2)"),
            ]
            alive += "*" + _WITHIN_YEAR[contract.method].format(s=f"{{{part}}}", q=f"{{{q}}}")
        alive += f"/{life.named(base)}" if base else ""
        columns.append(Column(f"alive{life.number}", title + label, alive))
    return columns


def status_formula(contract: Contract, status: str, in_payment: str) -> str:
    """The share of a payment that is expected to be made, from the lives' survival columns."""
    alive = [f"{{alive{life.number}}}" for life in contract.lives]
    if status == "reversionary":
        return f"fraction*{alive[1]}*(1-{alive[0]})" if alive[1:] else "0"
    if len(alive) < 2:
        return alive[0] if alive else "1"
    if status == "survivor":
        return f"{alive[0]}+fraction*{alive[1]}*({in_payment}-{alive[0]})"
    if status == "reducing":
        return "{0}*{1}+fraction*({0}*(1-{1})+{1}*(1-{0}))".format(*alive)
    if status == "last":
        return "1-" + "*".join(f"(1-{life})" for life in alive)
    return "*".join(alive)
