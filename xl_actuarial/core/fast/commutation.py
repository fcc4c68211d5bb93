"""The fastest path: one life at a flat rate for whole years, valued from commutation columns.

Under uniform deaths, a year of payments from any exact age is a fixed mix of the survivors (or deaths) at
the whole ages around it. Every later year repeats the mix, so the value is that mix of tail sums
Σ ratioᵏ·l(x + k). These are N(x) and M(x) without the factor vˣ, which could overflow.
"""

from itertools import accumulate
from math import factorial

import numpy as np

from xl_actuarial.common.cache import BoundedCache
from xl_actuarial.core.basis.interest import Flat
from xl_actuarial.core.basis.methods import UDD
from xl_actuarial.core.basis.survival import Life
from xl_actuarial.core.contract import Contract
from xl_actuarial.core.fast.admission import LEAST_SHARE_OF_TAILS, ROUNDING, is_known
from xl_actuarial.core.fast.runs import geometric_sum, running_totals
from xl_actuarial.core.rows import ONE, ZERO, Floats, Indices, Mask, capped, has_any
from xl_actuarial.core.states.statuses import JOINT, SURVIVOR
from xl_actuarial.core.timing import Timing

_STATUSES = (JOINT, SURVIVOR)  # on one life, both pay while it lives
_ENTRY_OVERHEAD = 500
_MOST_DISCOUNT_FACTORS = 1_000_000
_RAMP_SERIES = [(-1) ** k / (factorial(k) * (k + 2)) for k in reversed(range(12))]

columns: BoundedCache[Floats] = BoundedCache(32_000_000, lambda column: column.nbytes + _ENTRY_OVERHEAD)


def applies(contract: Contract) -> Mask:
    """The rows that columns can value: those whose cover and guarantee have whole years to run."""
    if type(contract.interest) is not Flat or not is_known(contract, 1, _STATUSES):
        return np.array([False])
    term, guarantee = contract.term, contract.guarantee
    fits: Mask = (term == np.floor(term)) & ((guarantee == np.floor(guarantee)) & (contract.increase == 0))
    if contract.began_before_issue:
        fits = fits & (contract.deferral >= 0)
    if has_any(contract.elapsed):
        done = contract.elapsed - contract.deferral
        fits = fits & ((done <= 0) | (np.abs(done - np.rint(done)) <= ROUNDING))
    return fits


def present_value(contract: Contract) -> Floats:
    """NaN in the rows where too many digits cancel."""
    interest = contract.interest
    assert isinstance(interest, Flat)
    if len(interest.rate) * contract.frequency > _MOST_DISCOUNT_FACTORS:
        half = len(interest.rate) // 2
        return np.concatenate([present_value(contract.take(rows)) for rows in np.s_[:half, half:]])
    done = ZERO
    if has_any(contract.elapsed):
        done = np.minimum(np.rint(np.maximum(contract.elapsed - contract.deferral, 0)), contract.term)
    if not has_any(contract.guarantee):
        return _contingent_value(contract, interest, done)
    # A guaranteed annuity is an annuity-certain, and then a deferred annuity.
    risked = np.minimum(np.maximum(contract.guarantee, done), contract.term)
    first_payment = contract.deferral + done + contract.timing.lag / contract.frequency
    first_year = _after(contract, interest.force, ZERO)[0] * contract.amount(done)
    years = geometric_sum(np.log1p(contract.growth) - interest.force, risked - done)
    certain = np.where(risked > done, first_year * years * contract.discount(first_payment), 0.0)
    return contract.vested * certain + _contingent_value(contract, interest, risked)


def _contingent_value(contract: Contract, interest: Flat, skipped: Floats) -> Floats:
    """Of the years of the term after the first `skipped`."""
    (life,) = contract.lives
    end = life.survival.end
    start, years, alive = contract.deferral, contract.term, contract.survivors_now[0]
    if skipped is not ZERO:
        start, years, alive = start + skipped, years - skipped, alive / contract.amount(skipped)
    if contract.timing is Timing.IMMEDIATE and contract.method is UDD:
        start = start + 1 / contract.frequency  # it is an annuity due that starts a period later
    position = capped(life.position + start, end)
    birthday = np.floor(position)
    year_weights = _year_weights if contract.method is UDD else _woolhouse_weights
    weights = year_weights(contract, interest.force, position - birthday)
    whole = birthday.astype(np.intp)
    ratio = (1 + contract.growth) / (1 + interest.rate)

    def from_age(first: Indices) -> tuple[Floats, Floats]:
        tails = _n_or_m(life, contract.on_move, ratio, first, len(weights))
        return sum(map(np.multiply, weights[1:], tails[1:]), weights[0] * tails[0]), tails[0]

    value, size = from_age(whole)
    if has_any(np.isfinite(years)):
        steps = np.minimum(years, end - whole)
        beyond = np.exp(steps * np.log(ratio)) * from_age(whole + steps.astype(np.intp))[0]
        value, size = value - beyond, np.where(steps > 0, np.maximum(size, beyond), 0)
    is_lost = value < LEAST_SHARE_OF_TAILS * size
    value = value * np.exp(interest.force * (contract.elapsed - capped(start, end))) / alive
    return np.where(is_lost, np.nan, value) if has_any(is_lost) else value


def _n_or_m(life: Life, on_move: bool, ratio: Floats, first: Indices, count: int) -> list[Floats]:
    """N(x) or, on death, M(x), without the factor vˣ: for x = first, first + 1, …, `count` of them."""
    survival = life.survival
    name, series = ("M", survival.deaths) if on_move else ("N", survival.survivors)
    if len(ratio) == 1:
        lines, index, only = series.reshape(-1, survival.width), first, None
        if len(life.line) == 1:
            only = int(life.line[0]) // survival.width
            lines = lines[only : only + 1]
        else:
            index = first + life.line
        key = (survival.key, name, only, float(ratio[0]))
        column = columns.get(key, lambda: _column(lines, key[-1]))
        return [column[step:].take(index) for step in range(count)]
    index = first if survival.ultimate else first + life.line
    last = first + (count - 1) if count > 1 else first
    tails = [_horner(series, life, ratio, np.broadcast_to(last, ratio.shape))]
    for step in reversed(range(count - 1)):
        tails.insert(0, tails[0] * ratio + series[step:].take(index))
    return tails


def _column(lines: Floats, ratio: float) -> Floats:
    """N(x) = l(x) + ratio·N(x + 1) from the survivors, and M(x) likewise from the deaths."""
    by_age = lines[0].tolist() if len(lines) == 1 else lines.T  # Python's floats are quicker one at a time
    tails = list(accumulate(by_age[::-1], lambda tail, now: now + tail * ratio))
    return np.array(tails[::-1]).T.ravel()


def _horner(series: Floats, life: Life, ratio: Floats, first: Indices) -> Floats:
    """The recursion of `_column` with a ratio for each row. Sorted, the rows still running are a slice."""
    order = np.argsort(first.astype(np.uint8), kind="stable")  # a radix sort: positions stay under 256
    running = np.cumsum(np.bincount(first, minlength=life.survival.end)).tolist()
    ratio, sums = ratio.take(order), np.zeros(len(order))
    line = life.line[order] if len(life.line) > 1 else None
    for position in reversed(range(life.survival.end)):
        count = running[position]
        if not count:
            break
        active = sums[:count]
        active *= ratio[:count]
        active += series[position + life.line[0]] if line is None else series[position:].take(line[:count])
    result = np.empty_like(sums)
    result[order] = sums
    return result


def _year_weights(contract: Contract, force: Floats, part: Floats) -> list[Floats]:
    """What a year from `part` past a birthday is worth for each survivor (or death) at successive ages."""
    if contract.frequency == 1 and contract.timing in (Timing.DUE, Timing.IMMEDIATE):
        return [1 - part, part] if has_any(part) else [ONE]
    year, ramp = _after(contract, force, ZERO)
    if not has_any(part):
        return [year] if contract.on_move else [year - ramp, ramp]
    late, late_ramp = _after(contract, force, 1 - part)
    if contract.on_move:
        return [year - late, late]
    next_two = part * year + ramp - late_ramp
    return [year - next_two, next_two - late_ramp, late_ramp]


def _woolhouse_weights(contract: Contract, force: Floats, part: Floats) -> list[Floats]:
    """The same, where a payment the part u into its year counts 1 - u at its start and u at its end."""
    mean_part = 0.5
    if contract.timing is not Timing.CONTINUOUS:
        mean_part += (contract.timing.lag - 0.5) / contract.frequency  # 11/24 if monthly in advance
    at_start, at_end, rest = 1 - mean_part, mean_part * np.exp(-force), 1 - part
    return [at_start * rest, at_start * part + at_end * rest, at_end * part]


def _after(contract: Contract, force: Floats, moment: Floats) -> tuple[Floats, Floats]:
    """Two values, with no mortality, of what a year pays after `moment` in it.

    The first is plain: for an insurance, with deaths evenly spread. The second, for annuities, weights
    each payment by the time since `moment`.
    """
    if contract.timing is Timing.CONTINUOUS:
        length = 1 - moment
        level, ramp = _exponential_moments(force * length)
        scale = np.exp(-force * moment) * length
        return scale * level, scale * length * ramp
    frequency = contract.frequency
    lag = contract.timing.lag if contract.on_move else 0.0  # an annuity has been made one in advance
    times = (np.arange(frequency)[:, None] + lag) / frequency
    paid = np.exp(-force * times) / frequency
    if len(moment) == 1 and moment[0] == 0:
        return _sums_from(paid)[0], _sums_from(paid * times)[0]
    in_periods = moment * frequency
    period = capped(in_periods.astype(np.intp), frequency - 1)

    def at(by_period: Floats) -> Floats:
        return by_period.take(period) if len(force) == 1 else by_period[period, np.arange(len(force))]

    later = at(_sums_from(paid)[1:])
    if contract.on_move:
        return later + at(paid) * (period + 1 - in_periods), later
    return later, at(_sums_from(paid * times)[1:]) - moment * later


def _sums_from(values: Floats) -> Floats:
    """Line j is the sum of lines j onwards; a last line of 0 is added."""
    sums = np.zeros((len(values) + 1, values.shape[1]))
    sums[:-1] = values
    running_totals(sums[-2::-1], axis=0)
    return sums


def _exponential_moments(x: Floats) -> tuple[Floats, Floats]:
    """∫ exp(-x·t) dt and ∫ t·exp(-x·t) dt over 0 to 1, accurate at and near x = 0."""
    level = np.where(x == 0, 1.0, -np.expm1(-x) / x)
    return level, np.where(np.abs(x) < 0.2, np.polyval(_RAMP_SERIES, x), (level - np.exp(-x)) / x)
