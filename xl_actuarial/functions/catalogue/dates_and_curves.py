"""Functions that prepare arguments for the others: ages from dates, and yield curves."""

from typing import Annotated

import numpy as np

from xl_actuarial.core.rows import Floats, pick, require
from xl_actuarial.functions.declaration import declare
from xl_actuarial.functions.inputs.kinds import Choice, Date
from xl_actuarial.functions.inputs.points import CURVE_KINDS, CURVE_RATE, CURVE_TERM, Points, make_curve


@declare("DATE(1961,3,15), DATE(2026,12,31)")
def age_at(
    birth: Annotated[Floats, Date("Date of birth.")],
    valuation: Annotated[Floats, Date("The date at which to take the age.")],
    basis: Annotated[
        str,
        Choice(
            '"exact" (default), "last", "nearest" or "next" birthday, or completed "months" / 12.',
            ("exact", "last", "nearest", "next", "months"),
            dict.fromkeys(("ALB", "last birthday", "age last birthday"), "last"),
        ),
    ] = "exact",
) -> Floats:
    """Age in years at a date.

    `exact` is whole years, plus days since the birthday over days in that year of age. `nearest` rounds a
    half up. A 29 February birthday falls on 1 March in other years.
    """
    born, today = (days.astype(np.int64).astype("datetime64[D]") for days in (birth, valuation))
    require(
        today >= born,
        lambda row: (
            f"valuation {pick(today, [row])[0]} is before birth {pick(born, [row])[0]}: pass the birth first"
        ),
    )
    birth_month, this_month = born.astype("datetime64[M]"), today.astype("datetime64[M]")
    day = born - birth_month
    months = (this_month - birth_month).astype(np.int64) - (today - this_month < day)
    years = months // 12
    # Counting days from the start of the month carries 29 February into March.
    last, following = (birth_month + 12 * completed + day for completed in (years, years + 1))
    part = (today - last) / (following - last)
    ages = {
        "exact": years + part,
        "last": years,
        "nearest": years + (part >= 0.5),
        "next": years + 1,
        "months": months / 12,
    }
    return np.asarray(ages[basis], dtype=np.float64)


@declare("{1,5,10}, {0.03,0.035,0.04}")
def yield_curve(
    terms: Annotated[Floats, Points("A row or column of rising terms, in years.", CURVE_TERM)],
    rates: Annotated[Floats, Points("The effective annual rate for each term.", CURVE_RATE)],
    kind: Annotated[
        str,
        Choice(
            '"spot" (default); "forward": each rate holds up to its term; "segment": terms are starts, '
            "from 0.",
            CURVE_KINDS,
        ),
    ] = "spot",
    origin: Annotated[
        str,
        Choice(
            'Terms count from "issue" (default), or from "now", the moment elapsed: today\'s curve for '
            "policies in force.",
            ("issue", "now"),
        ),
    ] = "issue",
) -> str:
    """A yield curve as a text that any rate argument accepts.

    Spot and forward discount factors are log-linear through the terms, and the last forward rate runs on.
    A segment curve discounts a payment all the way at its segment's rate.
    """
    return make_curve(terms, rates, kind, origin == "now").text
