"""The fastest path: one life at a flat rate, valued from commutation columns.

Under uniform deaths, a year of payments from any exact age is a fixed mix of the survivors (or deaths) at
the whole ages around it. Every later year repeats the mix, so the value is that mix of tail sums
Σ ratioᵏ·l(x + k). These are N(x) and M(x) without the factor vˣ, which could overflow.
"""

from collections.abc import Callable
from functools import lru_cache, partial, reduce
from itertools import accumulate
from math import factorial
from operator import add, itemgetter, mul

import numpy as np

from xl_actuarial.common.cache import BoundedCache
from xl_actuarial.core.basis.interest import Flat
from xl_actuarial.core.basis.methods import UDD
from xl_actuarial.core.basis.survival import Life
from xl_actuarial.core.contract import Contract
from xl_actuarial.core.fast.admission import LEAST_SHARE_OF_TAILS, ROUNDING, is_known
from xl_actuarial.core.fast.periods import first_to_come
from xl_actuarial.core.fast.runs import geometric_sum
from xl_actuarial.core.rows import (
    FOR_LIFE,
    INSTANT,
    ONE,
    ZERO,
    Floats,
    Indices,
    Mask,
    capped,
    fixed,
    has_all,
    has_any,
    snap,
    sums_from,
)
from xl_actuarial.core.states.statuses import JOINT, SURVIVOR
from xl_actuarial.core.timing import CONTINUOUS, DUE, END, IMMEDIATE

_STATUSES = (JOINT, SURVIVOR)  # on one life, both pay while it lives
_ENTRY_OVERHEAD = 800
_MOST_DISCOUNT_FACTORS = 1_000_000
_RAMP_SERIES = [(-1) ** k / (factorial(k) * (k + 2)) for k in reversed(range(12))]

# Each is a column, and views of it from the next two ages.
columns: BoundedCache[list[Floats]] = BoundedCache(
    32_000_000, lambda views: views[0].nbytes + _ENTRY_OVERHEAD
)


_ALL, _NONE = np.array([True]), np.array([False])


def applies(contract: Contract) -> Mask:
    """The rows that columns can value: with whole years of cover and guarantee, or else level, from now."""
    if type(contract.interest) is not Flat or not is_known(contract, 1, _STATUSES):
        return _NONE
    term, guarantee = contract.term, contract.guarantee
    fits: Mask = _ALL if term is FOR_LIFE else term == np.floor(term)
    if guarantee is not ZERO or contract.increase is not ZERO:
        fits = fits & (guarantee == np.floor(guarantee)) & (contract.increase == 0)
    if contract.deferral is not ZERO:
        fits = fits & (contract.deferral >= 0)
    is_udd = contract.method is UDD
    if not (is_udd and contract.growth is guarantee is ZERO) and has_any(contract.elapsed):
        done = contract.elapsed - contract.deferral
        is_level = (contract.growth == 0) & (guarantee == 0) & is_udd
        fits = fits & (is_level | (done <= 0) | (np.abs(done - np.rint(done)) <= ROUNDING))
    return fits


def present_value(contract: Contract) -> Floats:
    """NaN in the rows where too many digits cancel."""
    interest = contract.interest
    assert isinstance(interest, Flat)
    if len(interest.rate) * contract.frequency > _MOST_DISCOUNT_FACTORS:
        half = len(interest.rate) // 2
        return np.concatenate([present_value(contract.take(rows)) for rows in np.s_[:half, half:]])
    done, begun = _done_and_begun(contract) if has_any(contract.elapsed) else (ZERO, ZERO)
    if not has_any(contract.guarantee):
        value = _contingent_value(contract, interest, done)
        return value if begun is ZERO else value + begun
    # A guaranteed annuity is an annuity-certain, and then a deferred annuity.
    risked = np.minimum(np.maximum(contract.guarantee, done), contract.term)
    first_payment = contract.deferral + done + contract.timing.lag / contract.frequency
    first_year = _after(contract, interest.force, ZERO)[0] * contract.amount(done)
    years = geometric_sum(np.log1p(contract.growth) - interest.force, risked - done)
    certain = np.where(risked > done, first_year * years * contract.discount(first_payment), 0.0)
    return contract.vested * certain + _contingent_value(contract, interest, risked)


def _done_and_begun(contract: Contract) -> tuple[Floats, Floats]:
    """The years of the term before the next whole period, and the value of the claims until then."""
    gone, first = first_to_come(contract)
    if contract.timing is CONTINUOUS:
        return np.minimum(snap(gone, ROUNDING), contract.term), ZERO
    done = first / fixed(contract.frequency)
    if contract.term is not FOR_LIFE:
        done = np.minimum(done, contract.term)
    if not contract.on_move or not has_any(is_begun := gone < first):
        return done, ZERO
    end = contract.deferral + done
    paid_at = end if contract.timing is END else (contract.elapsed + end) / 2
    claims = (ONE - contract.in_force(end)) * contract.discount(paid_at)
    return done, np.where(is_begun & (end > contract.elapsed + fixed(INSTANT)), claims, ZERO)


def _contingent_value(contract: Contract, interest: Flat, skipped: Floats) -> Floats:
    """Of the years of the term after the first `skipped`, which are whole unless the amount is level."""
    (life,), term = contract.lives, contract.term
    if skipped is not ZERO and term is not FOR_LIFE and has_all(skipped >= term):
        return ZERO.copy()
    end, start = life.survival.end, contract.deferral
    alive = life.survivors_at(contract.alive_at, contract.method)
    if contract.timing is IMMEDIATE and contract.method is UDD:
        period = fixed(1 / contract.frequency)  # it is an annuity due that starts a period later
        start = period if start is ZERO else start + period
    birthday, part = life.birthday_and_part(life.position if start is ZERO else life.position + start)
    year_weights = _year_weights if contract.method is UDD else _woolhouse_weights
    ratio = interest.discount if contract.growth is ZERO else (ONE + contract.growth) * interest.discount
    n_or_m = _n_or_m(life, contract.on_move, ratio)

    first, first_part, years = birthday, part, term
    if skipped is not ZERO:
        start, years = skipped if start is ZERO else start + skipped, term - skipped
        whole = np.floor(skipped)
        first = birthday + whole
        if contract.growth is not ZERO:
            alive = alive / contract.amount(skipped)
        if has_any(rest := skipped - whole):
            first_part, carried = np.modf(part + rest)
            first = first + carried
        first = capped(first, end)
    weights = year_weights(contract, interest, first_part)
    tails = n_or_m(first.astype(np.intp), len(weights))
    value, size = reduce(add, map(mul, weights, tails)), tails[0]
    if term is not FOR_LIFE and has_any(term < FOR_LIFE):
        if first_part is not part:
            weights = year_weights(contract, interest, part)
        tails = n_or_m(capped(birthday + term, end).astype(np.intp), len(weights))
        beyond = np.exp(capped(years, end) * np.log(ratio)) * reduce(add, map(mul, weights, tails))
        value, size = value - beyond, np.maximum(size, beyond)
        if not has_all(years):
            value, size = (np.where(years > 0, each, 0.0) for each in (value, size))
    is_lost = value < fixed(LEAST_SHARE_OF_TAILS) * size
    if start is not ZERO or contract.elapsed is not ZERO:
        value = value * np.exp(interest.force * (contract.elapsed - capped(start, end)))
    value = value / alive
    return np.where(is_lost, np.nan, value) if has_any(is_lost) else value


def _n_or_m(life: Life, on_move: bool, ratio: Floats) -> Callable[[Indices, int], list[Floats]]:
    """N(x) or, on death, M(x), without the factor vˣ: for x = first, first + 1, …, `count` of them."""
    survival = life.survival
    series = survival.deaths if on_move else survival.survivors
    if len(ratio) > 1:
        return partial(_by_row, series, life, ratio)
    line, shared = (life.line.item() if len(life.line) == 1 else None), ratio.item()
    build = partial(_views, series, survival.width, line, shared)
    views = columns.get((survival.key, on_move, line, shared), build)
    return partial(_from_views, views, life.line if line is None else None)


def _views(series: Floats, width: int, line: int | None, ratio: float) -> list[Floats]:
    column = _column((series if line is None else series[line : line + width]).reshape(-1, width), ratio)
    return [column, column[1:], column[2:]]


def _from_views(views: list[Floats], lines: Indices | None, first: Indices, count: int) -> list[Floats]:
    return list(map(itemgetter(first if lines is None else first + lines), views[:count]))


def _by_row(series: Floats, life: Life, ratio: Floats, first: Indices, count: int) -> list[Floats]:
    index = first if life.survival.ultimate else first + life.line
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


def _year_weights(contract: Contract, interest: Flat, part: Floats) -> list[Floats]:
    """What a year from `part` past a birthday is worth for each survivor (or death) at successive ages."""
    if contract.frequency == 1 and contract.timing in (DUE, IMMEDIATE):
        return [ONE - part, part] if has_any(part) else [ONE]
    year, ramp = _after(contract, interest.force, ZERO)
    if not has_any(part):
        return [year] if contract.on_move else [year - ramp, ramp]
    late, late_ramp = _after(contract, interest.force, ONE - part)
    if contract.on_move:
        return [year - late, late]
    next_two = part * year + ramp - late_ramp
    return [year - next_two, next_two - late_ramp, late_ramp]


def _woolhouse_weights(contract: Contract, interest: Flat, part: Floats) -> list[Floats]:
    """The same, where a payment the part u into its year counts 1 - u at its start and u at its end."""
    mean_part = 0.5
    if contract.timing is not CONTINUOUS:
        mean_part += (contract.timing.lag - 0.5) / contract.frequency  # 11/24 if monthly in advance
    at_start, at_end, rest = 1 - mean_part, mean_part * np.exp(-interest.force), 1 - part
    return [at_start * rest, at_start * part + at_end * rest, at_end * part]


def _after(contract: Contract, force: Floats, moment: Floats) -> tuple[Floats, Floats]:
    """Two values, with no mortality, of what a year pays after `moment` in it.

    The first is plain: for an insurance, with deaths evenly spread. The second, for annuities, weights
    each payment by the time since `moment`.
    """
    if contract.timing is CONTINUOUS:
        length = 1 - moment
        level, ramp = _exponential_moments(force * length)
        scale = np.exp(-force * moment) * length
        return scale * level, scale * length * ramp
    frequency = contract.frequency
    lag = contract.timing.lag if contract.on_move else 0.0  # an annuity has been made one in advance
    if len(force) == 1:
        paid, later, timed = _shared_year(force.item(), frequency, lag)
    else:
        paid, later, timed = _year(force, frequency, lag)
    if moment is ZERO:
        return later[0], timed[0]
    in_periods = moment * fixed(frequency)
    period = capped(in_periods.astype(np.intp), frequency - 1)

    def at(by_period: Floats) -> Floats:
        return by_period.take(period) if len(force) == 1 else by_period[period, np.arange(len(force))]

    after = at(later[1:])
    if contract.on_move:
        return after + at(paid) * (period + ONE - in_periods), after
    return after, at(timed[1:]) - moment * after


def _year(force: Floats, frequency: int, lag: float) -> tuple[Floats, Floats, Floats]:
    """By period: its payment's value, the sum of those from it on, and that sum weighted by their times."""
    times = (np.arange(frequency)[:, None] + lag) / frequency
    paid = np.exp(-force * times) / frequency
    return paid, sums_from(paid), sums_from(paid * times)


@lru_cache(maxsize=256)
def _shared_year(force: float, frequency: int, lag: float) -> tuple[Floats, Floats, Floats]:
    return _year(np.array([force]), frequency, lag)


def _exponential_moments(x: Floats) -> tuple[Floats, Floats]:
    """∫ exp(-x·t) dt and ∫ t·exp(-x·t) dt over 0 to 1, accurate at and near x = 0."""
    level = np.where(x == 0, 1.0, -np.expm1(-x) / x)
    return level, np.where(np.abs(x) < 0.2, np.polyval(_RAMP_SERIES, x), (level - np.exp(-x)) / x)
