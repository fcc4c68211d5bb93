"""The Policies sheet: made-up policies, and the whole-column calls that value them."""

import random
from datetime import timedelta
from itertools import product as pairs
from typing import NamedTuple

from templates.parts import style
from templates.parts.book import TemplateBook
from templates.parts.calls import named
from templates.parts.records import (
    BLANK,
    NOT_CALCULATED,
    UNCOVERED,
    VALUATION_DATE,
    Field,
    Records,
    amount,
    dated,
    first_bad_row,
    is_date,
    listed,
    row_problem,
    status,
)
from templates.parts.sexes import SEX_FIELD, SEXES, sex_test
from templates.parts.whole_columns import Either, WholeColumns
from templates.policy_valuation.assumptions import PRODUCTS

POLICY_COUNT = 200
LONGEST_TERM = 50
CALLS_SHEET = "Policy calls"
PARTICULARS = ("ages", "elapsed", "terms", "sums", "premiums")
NOT_ISSUED, ENDED = "Not yet issued", "Ended"
A_TERM = {"validate": "integer", "criteria": "between", "minimum": 1, "maximum": LONGEST_TERM} | {
    "error_message": f"Enter whole years, from 1 to {LONGEST_TERM}."
}
FIELDS = (
    Field("Id"),
    listed("Product", *PRODUCTS),
    SEX_FIELD,
    dated("Birth date"),
    dated("Issue date"),
    Field("Term", validation=A_TERM),
    amount("Sum insured", "Enter an amount."),
    amount("Premium"),
)
PRODUCT, SEX, BIRTH, ISSUE, TERM, SUM_INSURED, PREMIUM = (
    f"policies[{field.heading}]" for field in FIELDS[1:]
)


class Group(NamedTuple):
    """One call takes one schedule, and one table if that is a block."""

    product: str
    sex: str


GROUPS = {number: Group(*pair) for number, pair in enumerate(pairs(PRODUCTS, SEXES), start=1)}


class Basis(NamedTuple):
    rate: str = "valuation_rate"
    table: str = "{sex}_table"
    terms: str = "policy_terms"
    lapses: str = "{product}_lapses"


UNSHOCKED = Basis()


def call(function: str, number: int, basis: Basis = UNSHOCKED) -> str:
    """GROSS_RESERVE or POLICY_CASHFLOWS, for one group."""
    product, sex = GROUPS[number]
    ages, elapsed, terms, sums, premiums = (f"{name}_{number}" for name in PARTICULARS)
    rate, table, options, lapses = (each.format(product=product, sex=sex) for each in basis)
    rest = named(premium=premiums, schedule=f"{product}_schedule", exits=lapses)
    return f'{function}({ages},{elapsed},{rate},{table},{sums},{terms},"{product}",{terms},{options},{rest})'


def write(book: TemplateBook) -> WholeColumns:
    sheet = book.sheet(
        "Policies",
        "These policies are made up: replace them with your own. The premium is a year's, and is paid "
        "throughout the term. The columns on the right grow with the table. They show the whole-column "
        f"calls on a hidden sheet, {CALLS_SHEET}.",
        [48, 90, 52, 100, 100, 60, 100, 84, 14, 70, 70, 90, 170],
    )
    records = Records(book, sheet, "policies", FIELDS, _made_up_policies(), CALLS_SHEET)
    columns = records.columns
    _add_statuses(records)
    for name, heading, field in (
        ("terms", "Term", TERM),
        ("sums", "Sum insured", SUM_INSURED),
        ("premiums", "Premium", PREMIUM),
    ):
        columns.add(name, heading, style.WHOLE, f'IF(statuses="OK",{field},"")')
    number = f'1+({SEX}="F")+2*({PRODUCT}="{PRODUCTS[1]}")'
    columns.add("groups", "Group, by product and sex", style.GENERAL, f'IF(ready*(statuses="OK"),{number},0)')
    for each in GROUPS:
        columns.add_subset(str(each), f"groups={each}", PARTICULARS)
    parts = dict(zip(map(str, GROUPS), add_reserves(columns, "reserves", UNSHOCKED), strict=True))
    merged = '""'
    for group, part in parts.items():
        merged = f"IF(groups={group},{part},{merged})"
    columns.add("reserves", "Reserve", style.WHOLE, merged)
    records.show(["ages", "elapsed", "reserves", "statuses"], {"reserves": Either("groups", parts)})
    return columns


def add_reserves(columns: WholeColumns, name: str, basis: Basis) -> list[str]:
    """A column for each group, whose names are given."""
    for number, group in GROUPS.items():
        wanted = f"groups={number}"
        if basis.rate != UNSHOCKED.rate:  # it is empty beside a curve
            wanted = f'({wanted})*({basis.rate}<>"")'
        formula = f'IF({wanted},{call("GROSS_RESERVE", number, basis)},"")'
        columns.add(f"{name}_{number}", f"Reserve: {group.product}, {group.sex}", style.WHOLE, formula)
    return [f"{name}_{number}" for number in GROUPS]


def require_valued(book: TemplateBook) -> None:
    first_bad = first_bad_row("statuses", BLANK, NOT_ISSUED, ENDED)
    book.working("first_bad_policy", "Row of the first policy that cannot be valued", first_bad)
    problem = row_problem("Policy", "policies", "statuses", "first_bad_policy", "no totals are shown")
    book.require_with_detail("first_bad_policy=0", problem)
    count = f'SUMPRODUCT((statuses="{NOT_ISSUED}")+(statuses="{ENDED}"))'
    book.warn(
        f'IF({count}>0,"Policies that have ended or are not yet issued are left out: "&{count}&". ","")'
    )


def _made_up_policies() -> list[list[object]]:
    draw = random.Random(3).random  # the one method whose sequence Python promises to keep
    policies: list[list[object]] = []
    for number in range(1, POLICY_COUNT + 1):
        saves, male, age = draw() < 0.4, draw() < 0.55, 25 + 27 * draw()
        term = (20, 25)[int(2 * draw())] if saves else (10, 15, 20, 25)[int(4 * draw())]
        issue = VALUATION_DATE - timedelta(days=20 + int((term - 1.2) * 365 * draw() ** 1.3))
        sum_insured = round((20_000 + 80_000 * draw() ** 2) * (1 if saves else 5), -3)
        risk = (0.0009 if male else 0.0006) * 1.1 ** (age + term / 2 - 40)
        premium = 80 + sum_insured * (0.05 / (1.05**term - 1) + 0.5 * risk if saves else 1.15 * risk)
        birth = issue - timedelta(days=int(age * 365.25))
        policies.append(
            [number, PRODUCTS[saves], "M" if male else "F", birth, issue, term, sum_insured, round(premium)]
        )
    return policies


def _add_statuses(records: Records) -> None:
    columns = records.columns
    data = status(
        (records.is_filled, BLANK),
        (f"basis_ready*ISTEXT({SEX}&0)", NOT_CALCULATED),
        ("+".join(f'({PRODUCT}="{each}")' for each in PRODUCTS), "Check the product"),
        sex_test(SEX),
        (is_date(ISSUE), "Check the issue date"),
        (f"{is_date(BIRTH)}*({BIRTH}<={ISSUE})", "Check the birth date"),
        (f"IF(ISNUMBER({TERM}),({TERM}>=1)*({TERM}<={LONGEST_TERM})*({TERM}=INT({TERM})))", "Check the term"),
        (f"ISNUMBER({SUM_INSURED})*({SUM_INSURED}>0)", "Check the sum insured"),
        (f"ISNUMBER({PREMIUM})*({PREMIUM}>=0)", "Check the premium"),
        (f"{ISSUE}<=valuation_date", NOT_ISSUED),
    )
    columns.add("data", "Status of the data", style.GENERAL, data)
    for name, heading, number_format, age in (
        ("ages", "Age at issue", style.GENERAL, f'AGE_AT({BIRTH},{ISSUE},"nearest")'),
        ("elapsed", "Years in force", style.TWO_PLACES, f"AGE_AT({ISSUE},valuation_date)"),
    ):
        columns.add(name, heading, number_format, f'IF(data="OK",{age},"")')
    for sex in SEXES:
        cover = f'LIFE_INSURANCE(ages,0,{sex}_table,{TERM},"elapsed=",elapsed)'
        columns.add(
            f"{sex}_covered",
            f"1 if in the {sex}'s table",
            style.GENERAL,
            f'IF(data="OK",--ISNUMBER({cover}),"")',
        )
    later = status((f"elapsed<={TERM}", ENDED), (f'IF({SEX}="M",men_covered,women_covered)=1', UNCOVERED))
    columns.add("statuses", "Status", style.GENERAL, f'IF(data="OK",{later},data)')
