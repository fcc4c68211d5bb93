"""Net premiums by the equivalence principle, and their reserves."""

from dataclasses import dataclass
from typing import Annotated, Any

from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.common.words import bare
from xl_actuarial.core.basis.interest import Interest
from xl_actuarial.core.basis.table import MortalityTable
from xl_actuarial.core.legs import Figure, Given, Operation
from xl_actuarial.core.products.policies import Policy
from xl_actuarial.core.rows import INSTANT, ZERO, Floats, require, shown
from xl_actuarial.core.timing import Timing
from xl_actuarial.functions.catalogue.contracts import on_life
from xl_actuarial.functions.declaration import declare
from xl_actuarial.functions.inputs import arguments as a
from xl_actuarial.functions.inputs.caller import Caller
from xl_actuarial.functions.inputs.cell_values import MissingError
from xl_actuarial.functions.inputs.kinds import Choice, Number, Percentage, Term, named
from xl_actuarial.functions.inputs.spellings import EVERYDAY


def _some_years(help: str) -> Number:
    return Term(help, 'more than 0 years, or "life"', low=2 * INSTANT)


PayYears = Annotated[Floats | None, _some_years("Years of premiums. Default: the whole cover.")]
Cover = Annotated[Floats | None, _some_years('Years of cover. Every product but "whole_life" needs it.')]
Product = Annotated[
    str,
    Choice(
        '"whole_life" (default), "term", "endowment" or "pure_endowment".',
        ("whole_life", "term", "endowment", "pure_endowment"),
    ),
]
Elapsed = Annotated[Floats, a.years("Years since issue.")]
BenefitTiming = Annotated[
    Timing,
    named(
        'The death benefit is paid at the "end" (default) or "mid" point of the year of death, or at its '
        'moment: "continuous".',
        *(Timing.END, Timing.MID, Timing.CONTINUOUS),
    ),
]

_MODIFICATIONS = {
    bare(spelling): word for word in ("fpt", "crvm", "nonforfeiture") for spelling in (word, *EVERYDAY[word])
}


@dataclass(frozen=True)
class _Modification(Percentage):
    """An allowance, or the word for one."""

    @property
    def words(self) -> frozenset[str]:
        return frozenset(_MODIFICATIONS)

    def read(self, cell: Any, name: str, caller: Caller) -> object:
        word = _MODIFICATIONS.get(bare(cell)) if isinstance(cell, str) else None
        return word or super().read(cell, name, caller)


Modification = Annotated[
    Floats | str,
    _Modification(
        '"fpt" for full preliminary term, "crvm" for the US basic reserve, "nonforfeiture" for the US '
        "minimum cash value, or a Zillmer allowance from 0 to 1 per 1 of benefit. Default 0.",
        '"fpt", "crvm", "nonforfeiture" or an allowance from 0 to 1',
        low=0,
        high=1,
    ),
]


def policy_of(
    age: Floats,
    rate: Interest,
    table: MortalityTable,
    pay_years: Floats | None,
    product: str,
    term: Floats | None,
    frequency: int,
    timing: Timing,
) -> Policy:
    if product == "whole_life" and term is not None:
        raise ActuarialError(
            'term has no meaning for product "whole_life": leave it blank, or pass "term" or "endowment"'
        )
    if product != "whole_life" and term is None:
        raise MissingError(
            f'term is blank or "life", but product "{product}" needs a number of years: pass the years of '
            'cover, or product "whole_life"'
        )
    cover = on_life(age, rate, table, on_move=True, timing=timing, term=term)
    paying = cover.term if pay_years is None else pay_years
    require(
        paying <= cover.term + INSTANT,
        lambda row: (
            f"pay_years {shown(paying, row)} is longer than term {shown(cover.term, row)}: "
            "pass at most the term"
        ),
    )
    premiums = cover.but(on_move=False, timing=Timing.DUE, term=paying, frequency=frequency)
    return Policy(cover, premiums, product != "pure_endowment", product.endswith("endowment"))


@declare('40, 5%, "example", 20')
def net_premium(
    age: a.Age,
    rate: a.Rate,
    table: a.Table,
    pay_years: PayYears = None,
    product: Product = "whole_life",
    term: Cover = None,
    frequency: a.Frequency = 1,
    timing: BenefitTiming = Timing.END,
) -> Figure:
    """A year's level premium, paid in advance, for a benefit of 1, by default at the end of the year of
    death.

    `frequency` is that of the premiums: each instalment is this value divided by it.
    """
    policy = policy_of(age, rate, table, pay_years, product, term, frequency, timing)
    return policy.premium()


@declare('40, 10, 5%, "example", 20')
def net_reserve(
    age: a.Age,
    elapsed: Elapsed,
    rate: a.Rate,
    table: a.Table,
    pay_years: PayYears = None,
    product: Product = "whole_life",
    term: Cover = None,
    frequency: a.Frequency = 1,
    timing: BenefitTiming = Timing.END,
    modification: Modification = ZERO,
) -> Figure:
    """Prospective net premium reserve for a benefit of 1, just before any premium due then.

    It is 1 at an endowment's maturity, and 0 once the cover has ended. Under `fpt` the first year's premiums
    buy just that year's death cover. A Zillmer allowance is spread over the premiums, and can make the
    reserve negative. `crvm` (with no deficiency reserve) and `nonforfeiture` work out that allowance, need
    yearly premiums, and are never below 0.
    """
    policy = policy_of(age, rate, table, pay_years, product, term, frequency, timing)
    if rate.from_now:
        raise ActuarialError(
            'rate is a curve from "now", which cannot give the premium at issue: pass a curve from "issue", '
            "or use GROSS_RESERVE with that premium"
        )
    if not isinstance(modification, str):
        return policy.reserve(elapsed, Given("modification", modification))
    if modification == "fpt":
        return policy.preliminary_term_reserve(elapsed)
    if frequency != 1:
        raise ActuarialError(
            f'frequency {frequency} is refused with modification "{modification}", which is defined for '
            "yearly premiums: leave frequency blank"
        )
    allowance = policy.crvm_allowance() if modification == "crvm" else policy.nonforfeiture_allowance()
    return Operation("MAX", policy.reserve(elapsed, allowance.named("allowance")), 0)
