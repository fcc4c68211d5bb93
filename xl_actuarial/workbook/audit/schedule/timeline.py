"""Which rows a stream needs: its periods or, where it is an integral, short pieces of time."""

import math
from itertools import pairwise

from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.workbook.audit.schedule.lives import INSTANT
from xl_actuarial.workbook.audit.schedule.streams import Stream

MAX_ROWS = 100_000  # in one audit; daily payments for 200 years take 73,000
TOO_MANY_ROWS = f"its payments would take over {MAX_ROWS:,} rows: audit a shorter term, or one call at a time"
POINTS = 5  # of the Gauss-Legendre rule

_SHORTEST_PIECE = 10 * INSTANT


def last_time(stream: Stream) -> float:
    """The end of the last year in which anything can be paid, or of the term if that is sooner."""
    alive = stream.fails_by - stream.deferral
    years = min(stream.term, max(alive, stream.guarantee)) if alive > 0 else 0
    rows = years * (POINTS if stream.timing == "continuous" else stream.frequency)
    if rows > MAX_ROWS and stream.timing != "maturity":
        raise ActuarialError(TOO_MANY_ROWS)
    return min(stream.end, stream.deferral + math.ceil(years - INSTANT))


def periods(stream: Stream) -> range:
    """The numbers, from 1, of the periods whose payment is still to come."""
    years = last_time(stream) - stream.deferral
    gone = stream.elapsed - stream.deferral
    last = math.ceil((years - INSTANT) * stream.frequency)
    if stream.timing == "due":
        first = math.ceil((gone - INSTANT) * stream.frequency) + 1
    else:
        first = math.floor((gone + INSTANT) * stream.frequency) + 1 if gone + INSTANT < years else last + 1
    return range(max(first, 1), last + 1)


def pieces(stream: Stream) -> list[tuple[float, float]]:
    """Spans in which nothing has a kink or a step, short enough for the rule to be good to 12 digits."""
    start, end = stream.opening, last_time(stream)
    if start + INSTANT >= end:
        return []
    years = range(math.floor(start) - 1, math.ceil(end) + 1)
    offsets = [stream.deferral, stream.deferral + stream.guarantee, *(-life.age for life in stream.lives)]
    kinks = {year + offset % 1 for year in years for offset in offsets} | {*stream.interest.kinks}
    if stream.timing != "continuous":
        kinks.update(stream.deferral + period / stream.frequency for period in periods(stream))
    cuts = [start]
    for kink in [*sorted(kink for kink in kinks if kink < end - INSTANT), end]:
        while cuts[-1] < kink - INSTANT:
            step = max(1 / _pace(stream, cuts[-1]), _SHORTEST_PIECE)
            count = math.ceil((kink - cuts[-1]) / step - INSTANT)
            cuts.append(kink if count <= 1 else cuts[-1] + (kink - cuts[-1]) / count)
            if len(cuts) * POINTS > MAX_ROWS:
                raise ActuarialError(TOO_MANY_ROWS)
    return list(pairwise(cuts))


def _pace(stream: Stream, time: float) -> float:
    """How many pieces a year the steepness of discount and survival calls for."""
    pace = 2 * stream.interest.steepness(time + INSTANT)
    for life in stream.lives:
        rates, since = life.mortality.rates, life.age - life.mortality.first_age + time
        year = math.floor(since + INSTANT)
        if 0 <= year < len(rates) - 1 and stream.method == "constant_force":
            pace -= math.log1p(-rates[year])
        elif 0 <= year < len(rates) - 1 and stream.method == "balducci":
            pace += 3 * rates[year] / (1 - (1 - max(0, since - year)) * rates[year])
    if stream.decrements:
        rates = stream.decrements.exit_rates(math.floor(time + INSTANT))
        pace -= sum(math.log1p(-rate) for rate in rates if rate < 1)
    return max(pace, 1)
