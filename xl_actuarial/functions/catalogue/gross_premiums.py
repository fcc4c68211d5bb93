"""Premiums and reserves in money, with expenses, lapses and amounts that vary; and a book's cash flows."""

from dataclasses import replace
from typing import Annotated, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from xl_actuarial.common.errors import NUM, VALUE, ActuarialError
from xl_actuarial.core.basis.exits import Exits
from xl_actuarial.core.basis.interest import Curve, Interest
from xl_actuarial.core.basis.methods import UDD
from xl_actuarial.core.basis.schedules import Schedule, ScheduleColumn
from xl_actuarial.core.basis.table import MortalityTable
from xl_actuarial.core.legs import NOTHING, Figure, Given
from xl_actuarial.core.measures import projection
from xl_actuarial.core.products.gross_policies import Amounts, GrossPolicy
from xl_actuarial.core.products.policies import Policy
from xl_actuarial.core.rows import INSTANT, ONE, ZERO, Floats, require, shown
from xl_actuarial.core.states.in_service import InService
from xl_actuarial.core.timing import Timing
from xl_actuarial.functions.catalogue.contracts import whole
from xl_actuarial.functions.catalogue.premiums import (
    BenefitTiming,
    Cover,
    Elapsed,
    PayYears,
    Product,
    policy_of,
)
from xl_actuarial.functions.declaration import declare, declare_book
from xl_actuarial.functions.inputs import arguments as a
from xl_actuarial.functions.inputs.cell_values import MissingError
from xl_actuarial.functions.inputs.kinds import Percentage
from xl_actuarial.functions.inputs.schedules import ExitRates, PolicySchedule

Benefit = Annotated[Floats, a.money("The sum insured. Pass 1 where schedule has the benefits in money.")]
InitialExpense = Annotated[Floats, a.money("Expense at issue. Default 0.")]
AnnualExpense = Annotated[
    Floats | None,
    replace(
        a.money("Expense at the start of each year of cover. Default 0, or 1 where schedule multiplies it."),
        usually=0.0,
    ),
]
ClaimExpense = Annotated[Floats, a.money("Expense paid with each benefit, on death or maturity. Default 0.")]
PremiumLoad = Annotated[
    Floats | None,
    Percentage("Share of each premium spent. Default 0.", "a share from 0 to below 1", low=0, usually=0.0),
]
InitialLoad = Annotated[
    Floats,
    Percentage(
        "Further share of the first year's premiums spent: 50% and then 5% is 45%. Default 0.",
        "a share from 0 to 200%",
        low=0,
        high=2,  # first-year commission can exceed the premium
    ),
]
Maturity = Annotated[
    Floats | None, a.money("What an endowment pays at maturity. Default: the last year's benefit.")
]
ByYear = Annotated[
    Schedule | None,
    PolicySchedule(
        'A block or file headed "year", then any of benefit, premium and annual_expense (multipliers), '
        "premium_load and surrender (shares)."
    ),
]
Lapses = Annotated[
    Exits | None,
    ExitRates(
        'Lapses: a yearly rate, a table such as "soa:750", or a block headed year and then each cause.'
    ),
]
_LARGEST_SHARE = 4
_OUTGO = ("expenses", "claims", "surrenders", "maturities")


def _refuse_percentages(by_year: dict[str, ScheduleColumn], benefit: Floats, maturity: Floats | None) -> None:
    """A share may pass 100%, but 20 was meant as 20%."""
    most = {name: float(np.fmax.reduce(column.values)) for name, column in by_year.items()}

    def advice(name: str) -> str:
        share = most[name]
        return f"{name} {share:g} in schedule means {share:,.0%}: write {share:g}% or {share / 100:g}"

    if most.get("premium_load", 0) > _LARGEST_SHARE:
        raise ActuarialError(advice("premium_load"), NUM)
    if maturity is None and most.get("surrender", 0) > _LARGEST_SHARE * max(most.get("benefit", 1), 1):
        # Beside a benefit of 1, the column is in money.
        require(benefit <= 1, lambda _: f"{advice('surrender')}, or pass 1 as benefit for a column in money")


def _gross_policy(
    age: Floats,
    rate: Interest,
    table: MortalityTable,
    benefit: Floats,
    pay_years: Floats | None,
    product: str,
    term: Floats | None,
    frequency: int,
    initial_expense: Floats,
    annual_expense: Floats | None,
    premium_load: Floats | None,
    initial_load: Floats,
    claim_expense: Floats,
    timing: Timing,
    maturity: Floats | None,
    schedule: Schedule | None,
    exits: Exits | None,
) -> GrossPolicy:
    by_year = {} if schedule is None else {column.name: column for column in schedule.columns}
    if maturity is not None and not product.endswith("endowment"):
        raise ActuarialError(
            f'maturity has no meaning for product "{product}": leave it blank, or pass "endowment" or '
            '"pure_endowment"'
        )
    if premium_load is not None and "premium_load" in by_year:
        raise ActuarialError(
            "premium_load is given both as an argument and in schedule: leave the argument blank"
        )
    _refuse_percentages(by_year, benefit, maturity)
    if exits is None and "surrender" in by_year:
        raise MissingError("schedule has a surrender column, but exits is blank: pass the rates of lapse")
    if exits is not None:
        if product != "term" and "surrender" not in by_year:
            raise MissingError(
                f'exits is given, but not what product "{product}" pays on them: add a surrender column to '
                'schedule, as in {"from year","surrender";1,0} for nothing'
            )
        if timing is Timing.CONTINUOUS:
            raise ActuarialError('timing "continuous" is refused with exits: pass "mid" or "end"')
        age = whole(age, "age")
        pay_years = None if pay_years is None else whole(pay_years, "pay_years")
        term = None if term is None else whole(term, "term")
    policy = policy_of(age, rate, table, pay_years, product, term, frequency, timing)
    if_blank = Given("", ONE) if "annual_expense" in by_year else NOTHING
    amounts = Amounts(
        Given("benefit", benefit),
        None if maturity is None else Given("maturity", maturity),
        Given("initial_expense", initial_expense),
        if_blank if annual_expense is None else Given("annual_expense", annual_expense),
        Given("claim_expense", claim_expense),
        NOTHING if premium_load is None else Given("premium_load", premium_load),
        Given("initial_load", initial_load),
        by_year,
    )
    return GrossPolicy(policy if exits is None else _with_exits(policy, exits), amounts)


def _with_exits(policy: Policy, exits: Exits) -> Policy:
    states = replace(
        InService.of(policy.cover.lives[0], exits, UDD),
        causes=np.arange(1 + len(exits.columns)) == 0,
        matures=policy.cover.term if policy.pays_at_maturity else None,
    )
    return replace(policy, cover=policy.cover.but(states=states), paying=policy.paying.but(states=states))


@declare('45, 4%, "sult", 100000, 10, "endowment", 20, 12, 500, 40, 5%')
def gross_premium(
    age: a.Age,
    rate: a.Rate,
    table: a.Table,
    benefit: Benefit,
    pay_years: PayYears = None,
    product: Product = "whole_life",
    term: Cover = None,
    frequency: a.Frequency = 1,
    initial_expense: InitialExpense = ZERO,
    annual_expense: AnnualExpense = None,
    premium_load: PremiumLoad = None,
    initial_load: InitialLoad = ZERO,
    claim_expense: ClaimExpense = ZERO,
    timing: BenefitTiming = Timing.END,
    maturity: Maturity = None,
    schedule: ByYear = None,
    exits: Lapses = None,
) -> Figure:
    """A year's premium in money, paid in advance, that meets the benefit and the expenses.

    It is level, unless `schedule` has a `premium` column: each year's is then that multiple of it. With
    `exits`, the age and the terms are whole.
    """
    cover = age, rate, table, benefit, pay_years, product, term, frequency
    expenses = initial_expense, annual_expense, premium_load, initial_load, claim_expense
    return _gross_policy(*cover, *expenses, timing, maturity, schedule, exits).premium()


@declare('40, 10, 5%, "sult", 100000, 20, "endowment", 30, 12, 500, 40, 4%, 40%, 150')
def gross_reserve(
    age: a.Age,
    elapsed: Elapsed,
    rate: a.Rate,
    table: a.Table,
    benefit: Benefit,
    pay_years: PayYears = None,
    product: Product = "whole_life",
    term: Cover = None,
    frequency: a.Frequency = 1,
    initial_expense: InitialExpense = ZERO,
    annual_expense: AnnualExpense = None,
    premium_load: PremiumLoad = None,
    initial_load: InitialLoad = ZERO,
    claim_expense: ClaimExpense = ZERO,
    timing: BenefitTiming = Timing.END,
    premium: Annotated[
        Floats | None,
        a.money(
            "A year's premium. Default: GROSS_PREMIUM on the same basis, but schedule, exits and a "
            'curve from "now" need it.'
        ),
    ] = None,
    maturity: Maturity = None,
    schedule: ByYear = None,
    exits: Lapses = None,
) -> Figure:
    """Future benefits and expenses less future premiums, in money, just before any that are due then.

    At an endowment's maturity it is the benefit and its expense, and it is 0 once the cover has ended.
    """
    cover = age, rate, table, benefit, pay_years, product, term, frequency
    expenses = initial_expense, annual_expense, premium_load, initial_load, claim_expense
    policy = _gross_policy(*cover, *expenses, timing, maturity, schedule, exits)
    if premium is not None:
        return policy.reserve(elapsed, Given("premium", premium))
    if schedule is not None or exits is not None or rate.from_now:
        beside = 'a curve from "now"' if rate.from_now else "exits" if schedule is None else "schedule"
        raise MissingError(
            f"premium is blank, but is needed with {beside}: pass the year's premium that is charged, or "
            "GROSS_PREMIUM on the basis at issue"
        )
    return policy.reserve(elapsed, None)


class _Part(NamedTuple):
    """Of a book, for some of its rows."""

    flows: dict[str, projection.Yearly]
    in_force: Floats
    table: MortalityTable
    whole_elapsed: set[float]  # the least and the most


def _whole_book(parts: list[_Part]) -> dict[str, NDArray[Any]]:
    issued: dict[bytes, set[float]] = {}
    for part in parts:
        if ("generational", "yes") in part.table.info:
            years = issued[part.table.key] = issued.get(part.table.key, set()) | part.whole_elapsed
            if len(years) > 1:
                raise ActuarialError(
                    f"table {part.table.name} is generational, and its valuation= is the year of issue, "
                    f"which policies with elapsed {min(years):g} and {max(years):g} cannot share: pass a "
                    'column of tables, each ending "valuation=" & that policy\'s year of issue'
                )
    flows = projection.added_up((part.flows for part in parts), ("premiums", *_OUTGO))
    net = sum((flows[name].sums for name in _OUTGO), -flows["premiums"].sums)
    in_force = np.zeros(net.shape[1])
    for part in parts:
        in_force[: len(part.in_force)] += part.in_force[: len(in_force)]
    return {
        "year": np.arange(1.0, len(in_force) + 1),
        "in_force": in_force,
        **{name: yearly.expected for name, yearly in flows.items()},
        "net": projection.Yearly(net).expected,
        "present_value": projection.Yearly(net).present_value,
    }


@declare_book(
    gross_reserve,
    '{40;50}, {7;8.5}, 5%, "sult", 100000, "product=term; term=10; premium=200; exits=5%"',
    _whole_book,
)
def policy_cashflows(elapsed: Floats, premium: Floats | None, **arguments: Any) -> _Part:
    """The expected cash flows of a whole book of policies, by year from now.

    It takes GROSS_RESERVE's arguments, columns and all, and needs `premium`. `expenses` includes loads and
    claim expenses, `net` is all outgo less premiums, and `present_value` adds up to the reserves. Where
    `elapsed` is above 0, a curve must be from `now`.
    """
    if premium is None:
        raise MissingError(
            "premium is blank, but cash flows need it: pass the year's premium that is charged"
        )
    if arguments["timing"] is Timing.CONTINUOUS:
        raise ActuarialError('timing "continuous" has no cash flows: pass "mid" or "end"')
    if isinstance(arguments["rate"], Curve) and not arguments["rate"].from_now:
        require(
            elapsed <= 0,
            lambda row: (
                f'elapsed {shown(elapsed, row)} needs a curve from "now", but rate is from "issue": pass '
                'YIELD_CURVE(terms, rates, "origin=now")'
            ),
            VALUE,
        )
    gross, rows = _gross_policy(**arguments).at(elapsed), len(arguments["age"])
    flows = projection.by_year(gross.cash_flows(Given("premium", premium)), rows)
    in_force = projection.in_force(gross.policy.cover.but(elapsed=elapsed), rows)
    years = np.floor(elapsed + INSTANT)
    return _Part(flows, in_force, arguments["table"], {years.min(), years.max()})
