"""Which rows a schedule needs: its periods or, where it is an integral, short pieces of time."""

import math
from itertools import pairwise

from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.core.basis.interest import Curve
from xl_actuarial.workbook.audit.streams import INSTANT, Contract, Stream

MAX_ROWS = 100_000  # in one audit; daily payments for 200 years take 73,000
TOO_MANY_ROWS = f"its payments would take over {MAX_ROWS:,} rows: audit a shorter term, or one call at a time"
POINTS = 5  # of the Gauss-Legendre rule

_SHORTEST_PIECE = 10 * INSTANT


def last_time(contract: Contract, stream: Stream) -> float:
    """The end of the last year in which anything can be paid, or of the term if that is sooner."""
    alive = contract.fails_by(stream) - stream.deferral
    years = min(stream.term, max(alive, stream.guarantee)) if alive > 0 else 0
    rows = years * (POINTS if stream.timing == "continuous" else stream.frequency)
    if rows > MAX_ROWS and stream.kind != "endowment":
        raise ActuarialError(TOO_MANY_ROWS)
    return min(stream.end, stream.deferral + math.ceil(years - INSTANT))


def row_count(contract: Contract) -> int:
    return sum(
        POINTS * len(pieces(contract, stream)) if stream.is_integrated else len(periods(contract, stream))
        for stream in contract.streams
        if stream.kind != "endowment"
    )


def periods(contract: Contract, stream: Stream) -> range:
    """The numbers, from 1, of the periods whose payment is still to come."""
    years = last_time(contract, stream) - stream.deferral
    gone = stream.elapsed - stream.deferral
    last = math.ceil((years - INSTANT) * stream.frequency)
    if stream.timing == "due":
        first = math.ceil((gone - INSTANT) * stream.frequency) + 1
    else:
        first = math.floor((gone + INSTANT) * stream.frequency) + 1 if gone + INSTANT < years else last + 1
    return range(max(first, 1), last + 1)


def pieces(contract: Contract, stream: Stream) -> list[tuple[float, float]]:
    """Spans in which nothing has a kink or a step, short enough for the rule to be good to 12 digits."""
    start, end = stream.opening, last_time(contract, stream)
    if start + INSTANT >= end:
        return []
    years = range(math.floor(start) - 1, math.ceil(end) + 1)
    offsets = [stream.deferral % 1, *(-life.age % 1 for life in contract.lives)]
    kinks = {year + offset for year in years for offset in offsets} | {stream.deferral + stream.guarantee}
    if stream.timing != "continuous":
        kinks.update(stream.deferral + period / stream.frequency for period in periods(contract, stream))
    if isinstance(contract.rate, Curve):
        kinks.update(map(float, contract.rate.terms))
    pace = _Pace(contract)
    cuts = [start]
    for kink in [*sorted(kink for kink in kinks if kink < end - INSTANT), end]:
        while cuts[-1] < kink - INSTANT:
            step = max(1 / pace.at(cuts[-1]), _SHORTEST_PIECE)
            count = math.ceil((kink - cuts[-1]) / step - INSTANT)
            cuts.append(kink if count <= 1 else cuts[-1] + (kink - cuts[-1]) / count)
            if len(cuts) * POINTS > MAX_ROWS:
                raise ActuarialError(TOO_MANY_ROWS)
    return list(pairwise(cuts))


class _Pace:
    """How many pieces a year the steepness of discount and survival calls for."""

    def __init__(self, contract: Contract) -> None:
        self.method = contract.method
        self.lives = [(life.age - life.first_age, life.rates()) for life in contract.lives]
        self.rate = contract.rate

    def at(self, time: float) -> float:
        pace = 2 * abs(self._force_of_interest(time + INSTANT))
        for head_start, rates in self.lives:
            year = math.floor(head_start + time + INSTANT)
            if year < len(rates) - 1 and self.method == "constant_force":
                pace -= math.log1p(-rates[year])
            elif year < len(rates) - 1 and self.method == "balducci":
                pace += 3 * rates[year] / (1 - (1 - max(0, head_start + time - year)) * rates[year])
        return max(pace, 1)

    def _force_of_interest(self, time: float) -> float:
        if not isinstance(self.rate, Curve):
            return math.log1p(self.rate)
        terms, forces = [float(term) for term in self.rate.terms], [math.log1p(r) for r in self.rate.rates]
        if self.rate.kind != "spot":
            return max(forces, key=abs)
        later = next((index for index, term in enumerate(terms) if term > time), len(terms) - 1)
        if later == 0:
            return forces[0]
        growth = forces[later] * terms[later] - forces[later - 1] * terms[later - 1]
        return growth / (terms[later] - terms[later - 1])
