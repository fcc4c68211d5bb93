"""A pension with its spouse's share, as legs: one that is deferred, or one that is already being paid."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from xl_actuarial.core.basis.interest import NO_INTEREST, Curve, Interest
from xl_actuarial.core.basis.methods import WOOLHOUSE, Method
from xl_actuarial.core.basis.survival import Life
from xl_actuarial.core.contract import Contract
from xl_actuarial.core.legs import Figure, Given, Leg, Operation, Step, added
from xl_actuarial.core.measures.projection import Yearly, projected
from xl_actuarial.core.rows import (
    FOR_LIFE,
    INSTANT,
    ONE,
    ZERO,
    Floats,
    Mask,
    has_any,
    net,
    pick,
    require,
    shown,
)
from xl_actuarial.core.states.statuses import REVERSIONARY
from xl_actuarial.core.timing import Timing

# Who is paid: the columns of a plan's cash flows.
MEMBERS, SPOUSES, LUMP_SUMS = PAYEES = "members", "spouses", "lump_sums"


@dataclass(frozen=True, eq=False)
class Pension:
    """Its lives and its terms. Times are years from now, and each contract is for 1 a year."""

    member: Life
    spouse: Life | None
    interest: Interest
    timing: Timing
    frequency: int
    method: Method
    growth: Interest  # in payment
    revaluation: Interest  # until then
    guarantee: Floats
    fraction: Floats
    married: Floats

    def take(self, rows: Any) -> "Pension":
        parts = ("member", "spouse", "interest", "growth", "revaluation")
        taken = {name: part.take(rows) for name in parts if (part := getattr(self, name)) is not None}
        taken |= {name: pick(getattr(self, name), rows) for name in ("guarantee", "fraction", "married")}
        return replace(self, **taken)

    def annuity(self, lives: tuple[Life, ...], rises: Interest, **terms: Any) -> Contract:
        terms |= {"index": rises} if isinstance(rises, Curve) else {"growth": rises.rate}
        terms |= {"timing": self.timing, "frequency": self.frequency, "method": self.method}
        return Contract(lives, self.interest, **terms)

    def _from(self, start: Floats, *lives: Life, **terms: Any) -> Contract:
        """Given that the lives reach `start`."""
        return self.annuity(lives, self.growth, deferral=start, deferral_deaths=False, **terms)

    def to_member(self, start: Floats = ZERO) -> Contract:
        return self._from(start, self.member, guarantee=self.guarantee)

    def after_member(self, start: Floats = ZERO) -> Contract:
        """To the spouse, once the member has died and the guarantee has run out."""
        assert self.spouse is not None
        return self._from(start, self.member, self.spouse, guarantee=self.guarantee, status=REVERSIONARY)

    def to_spouse(self, start: Floats = ZERO) -> Contract:
        assert self.spouse is not None
        return self._from(start, self.spouse)

    def years_to(self, start_age: Floats) -> Figure:
        """Negative if it is past."""
        member = self.member
        years = Given("start_age", start_age) - Given(member.label, member.age)
        require(
            years.value() < np.maximum(member.years_left - INSTANT, INSTANT),
            lambda row: (
                f"start_age {shown(start_age, row)} is an age that nobody reaches on {member.table.name}: "
                "pass the age at which the pension starts"
            ),
        )
        return years


def _is_too_young(spouse: Life, start: Floats) -> Mask:
    if spouse.survival.complete:
        return np.array([False])
    position = spouse.position + start + INSTANT
    index = spouse.locate(position)[0]
    is_early: Mask = (spouse.survival.known_until[index] < position) & (spouse.survival.survivors[index] == 1)
    return is_early


def require_spouse(spouse: Life, start: Floats, method: Method, married: Floats = ONE) -> None:
    """Refuse a spouse who is outside table2 when a pension starts, naming the age at that time."""

    def outside(side: str, remedy: str, row: int) -> str:
        return (
            f"age2 {shown(spouse.age, row)} makes the spouse {shown(np.round(spouse.age + start, 4), row)} "
            f"when a pension starts, which is too {side} for {spouse.table.name}: {remedy}, or leave age2 "
            "blank where there is no spouse"
        )

    is_alive = (start < spouse.years_left - INSTANT) & (spouse.survivors(start, method) > 0)
    require(is_alive, partial(outside, "old", "pass the spouse's age today"))
    is_early = _is_too_young(spouse, start) & (married > 0)
    require(~is_early, partial(outside, "young", "pass a table2 that has a rate for that age"))


class Stream(NamedTuple):
    """So much a year, with the chance that it starts at all, times a leg of 1 a year."""

    payee: str
    amount: Figure
    leg: Leg


class Pensioners(Step):
    """A deferred or current pensioner in each row."""

    def __init__(self, streams: list[Stream]) -> None:
        super().__init__("pension_value", added(*(leg * amount for _, amount, leg in streams)))
        self.streams = streams

    def by_year(self, rows: int) -> dict[str, Yearly]:
        found = {payee: [Yearly()] for payee in PAYEES}
        for payee, amount, leg in self.streams:
            found[payee] += projected(leg.contract, [np.broadcast_to(amount.value(), rows)])
        years = max(each.years for parts in found.values() for each in parts)
        return {
            payee: Yearly(net([each.over(years).sums for each in parts])) for payee, parts in found.items()
        }


def pensioners(terms: Pension, pension: Figure, ahead: Figure, death_before: Figure) -> Pensioners:
    """It starts `ahead` years from now. If that is past, it is valued from its last anniversary."""
    wait = Operation("MAX", ahead, 0).named("years_to_start")
    gone = Operation("CEILING", Operation("MIN", ahead, 0), 1)
    start = (ahead - gone).named("start_or_last_anniversary")
    guarantee = Operation("MAX", Given("guarantee", terms.guarantee) + gone, 0).named("guarantee_from_then")
    member, revalued = (terms.member,), pension
    if is_deferred := has_any(wait.value()):
        deflator = Leg(
            "deflator",
            "What is revalued to 1 by the start",
            Contract((), terms.revaluation).at_maturity(),
            term=wait,
        )
        revalued = (pension / deflator).named("revalued_pension")
    own = terms.to_member().but(deferral_deaths=True)
    streams = [
        Stream(
            MEMBERS,
            revalued,
            Leg("member", "1 a year to the member", own, deferral=start, guarantee=guarantee),
        )
    ]
    if terms.spouse is None:
        return Pensioners(streams)

    require_spouse(terms.spouse, wait.value(), terms.method, terms.married)
    # Lists often give the unmarried a spouse aged 0, who is paid nothing and so needs no rates.
    is_nobody = _is_too_young(terms.spouse, wait.value())
    term = np.where(is_nobody, 0.0, FOR_LIFE) if has_any(is_nobody) else FOR_LIFE
    married = Given("married", terms.married)
    survivor = revalued * married * Given("fraction", terms.fraction)
    after = Leg(
        "spouse",
        "1 a year to the spouse after the member, if both reach the start",
        terms.after_member().but(term=term),
        deferral=start,
        guarantee=guarantee,
    )
    if not is_deferred:
        return Pensioners([*streams, Stream(SPOUSES, survivor, after)])
    survival = Contract(member, NO_INTEREST, method=terms.method).at_maturity()
    reaches = Leg("reaches_start", "Survival to the start", survival, term=wait)
    streams.append(Stream(SPOUSES, survivor * reaches, after))
    if has_any(death_before.value()):
        share = married * death_before
        widowed = Leg(
            "early_spouse",
            "1 a year to the spouse from the start",
            terms.to_spouse().but(term=term),
            deferral=wait,
        )
        # Until the start, what is paid after the member's death is all that is not paid before it.
        early = terms.annuity(member, terms.revaluation)
        alive = Leg("alive_until_start", "1 a year until the start, while the member lives", early, term=wait)
        certain = Leg(
            "until_start", "1 a year until the start, alive or not", early, term=wait, guarantee=wait
        )
        if terms.method is WOOLHOUSE:  # whose rule spares what is guaranteed, and must here apply to both
            certain = Leg(certain.name, certain.title, early.but(lives=()), term=wait)
        streams += [
            Stream(SPOUSES, revalued * share * (1 - reaches), widowed),
            Stream(SPOUSES, pension * share, certain),
            Stream(SPOUSES, 0 - pension * share, alive),
        ]
    return Pensioners(streams)
