"""Checks that a contract has a sound amount in every year that it reaches."""

from functools import partial

import numpy as np

from xl_actuarial.core.basis.schedules import ScheduleColumn
from xl_actuarial.core.contract import Contract
from xl_actuarial.core.rows import INSTANT, Floats, has_any, pick, require, shown, snap
from xl_actuarial.core.summation import in_blocks
from xl_actuarial.core.timing import Timing

# A falling amount may pass 0 in years that hardly anyone reaches: a cover for life could not fall otherwise.
_HARDLY_REACHED = 0.001
_ROUNDING = 1e-12  # 1 - 0.1·10 may not be quite 0


def require_amounts(contract: Contract) -> None:
    if has_any(contract.increase) and has_any(contract.increase < 0):
        _require_not_negative(contract)
    for column in contract.amounts:
        if np.isnan(column.values).any():
            _require_given(column, contract)


def _years_to_come(contract: Contract) -> tuple[Floats, Floats]:
    """The first and the last year, from the end of the deferral, in which a payment can still fall."""
    gone = contract.elapsed - contract.deferral
    if contract.timing is Timing.MATURITY:
        last = np.maximum(np.ceil(snap(contract.term)) - 1, 0)
        return np.where(gone <= contract.term + INSTANT, last, last + 1), last
    if contract.timing is Timing.DUE:
        gone = np.ceil(contract.periods(gone)) / contract.frequency
    last = np.ceil(snap(contract.years_paid)) - 1
    first = np.maximum(np.floor(gone + INSTANT), 0)
    return np.where(gone < contract.years_paid - INSTANT, first, np.maximum(last, 0) + 1), last


def _reached(contract: Contract, year: Floats, later_by: float = 0) -> Floats:
    """The chance of reaching that year of payments."""
    times = np.maximum(contract.deferral + np.minimum(year + later_by, contract.term), contract.starts)
    chance = contract.states.reached(contract, times)
    if has_any(contract.guarantee):
        chance = np.where(year < contract.guarantee - INSTANT, contract.vested, chance)
    return chance


def _require_not_negative(contract: Contract) -> None:
    """The amount is convex in the year, so bisection finds the first negative one up to its lowest point."""
    first, last = _years_to_come(contract)
    force = np.log1p(contract.growth)
    lowest = np.where((force > 0) & (contract.increase < 0), np.log(-contract.increase / force) / force, last)
    below, above = (np.clip(whole(lowest), first, last) for whole in (np.floor, np.ceil))
    year = np.where(contract.grown(below) < -_ROUNDING, below, above)
    is_negative = (first <= last) & (contract.grown(year) < -_ROUNDING)
    if not has_any(is_negative):
        return
    for step in 2.0 ** np.arange(10, -1, -1):
        earlier = np.maximum(year - step, first)
        year = np.where(contract.grown(earlier) < -_ROUNDING, earlier, year)
    require(
        ~is_negative | (_reached(contract, year) <= _HARDLY_REACHED),
        lambda row: (
            f"increase {shown(contract.increase, row)} makes the amount negative in year "
            f"{shown(year + 1, row)}: pass a term of at most {shown(year, row)}, or a smaller fall"
        ),
    )


def _require_given(column: ScheduleColumn, contract: Contract) -> None:
    year = in_blocks(partial(_first_gap, column), contract)

    def lacking(row: int) -> str:
        age, years, service = (float(pick(key, [row])[0]) for key in contract.keys(year))
        return column.lacks(age, years, service)

    require(np.isinf(year), lacking)


def _first_gap(column: ScheduleColumn, contract: Contract) -> Floats:
    """The first year that is needed and absent, or else infinity."""
    first, last = _years_to_come(contract)
    year = first + np.arange(max((last - first).max(), 0) + 1)[:, None]
    is_absent = np.isnan(column.at(*contract.keys(year))) & (year <= last)
    if has_any(is_absent):
        to_first_payment = {Timing.IMMEDIATE: 1 / contract.frequency, Timing.MATURITY: 1}
        is_absent = is_absent & (_reached(contract, year, to_first_payment.get(contract.timing, 0)) > 0)
    gaps: Floats = np.where(is_absent, year, np.inf).min(axis=0)
    return gaps
