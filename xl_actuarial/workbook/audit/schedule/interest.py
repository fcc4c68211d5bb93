"""Interest and inflation as native formulas: at one rate, or along a curve that stands on the sheet."""

import math
import re
from dataclasses import dataclass

from xl_actuarial.core.basis.interest import Curve
from xl_actuarial.workbook.audit.page import GENERAL, PERCENT, Native, Page, PageColumn, Row, Style

_NOTES = {
    "spot": "Each rate discounts from its term to time 0.",
    "forward": "Each rate holds from the term before up to its own.",
}


@dataclass(frozen=True)
class Compounding:
    """The rate or the curve that the sheet calls `name`. With no name, there is none."""

    name: str = ""
    rate: float | Curve = 0.0
    origin: float = 0  # if a curve's terms count from `elapsed`, that time
    runs_back: bool = False  # it is read at times before its origin, where its first rate holds

    @property
    def is_segmented(self) -> bool:
        return isinstance(self.rate, Curve) and self.rate.kind == "segment"

    @property
    def kinks(self) -> list[float]:
        return [self.origin + term for term in self.rate.terms] if isinstance(self.rate, Curve) else []

    def rate_at(self, time: str) -> str:
        """The yearly rate in force just after `time`."""
        if not isinstance(self.rate, Curve):
            return self.name or "0"
        return self._look_up(f"{self._term(time)}+1E-9", 2 if self.is_segmented else 3)

    def discount(self, time: str, segment_at: str = "") -> str:
        """The value at the origin of 1 at `time`. A segment's rate is that of `segment_at`, if given."""
        if not self.name:
            return "1"
        term = self._term(time)
        if not isinstance(self.rate, Curve) or self.is_segmented:
            return f"(1+{self.rate_at(segment_at or time)})^-{term}"
        start, factor, forward = (self._look_up(term, column) for column in (1, 2, 3))
        return f"{factor}*(1+{forward})^({start}-{term})"

    def rise(self, start: str, end: str) -> str:
        """What 1 grows to between two times."""
        if isinstance(self.rate, Curve):
            return f"{self.discount(start)}/({self.discount(end)})"
        return f"(1+{self.rate_at(start)})^({end}-{start})"

    def index(self, time: str) -> str:
        """What 1 grows to from time 0. Empty where there is no growth."""
        if isinstance(self.rate, Curve):
            return f"1/({self.discount(time)})"
        return self.name and f"(1+{self.name})^{time}"

    def steepness(self, time: float) -> float:
        """No less than the size of the force at `time`."""
        if not isinstance(self.rate, Curve):
            return abs(math.log1p(self.rate))
        terms, forces = self.rate.terms, [math.log1p(rate) for rate in self.rate.rates]
        if self.rate.kind != "spot":
            return max(map(abs, forces))
        later = next((at for at, term in enumerate(terms) if term > time - self.origin), len(terms) - 1)
        if later == 0:
            return abs(forces[0])
        growth = forces[later] * terms[later] - forces[later - 1] * terms[later - 1]
        return abs(growth / (terms[later] - terms[later - 1]))

    def _term(self, time: str) -> str:
        time += "-elapsed" * bool(self.origin)
        return time if re.fullmatch(r"\w+|\{[^{]*\}", time) else f"({time})"

    def _look_up(self, term: str, column: int) -> str:
        return f"VLOOKUP({f'MAX(0,{term})' if self.runs_back else term},{self.name},{column})"


def write_curve(page: Page, curve: Curve, name: str, argument: str) -> None:
    rows: list[Row] = [
        {"term": float(term), "rate": float(rate)}
        for term, rate in zip(curve.terms, curve.rates, strict=True)
    ]
    columns = [
        PageColumn("term", "term", "", GENERAL, Style.FIXED),
        PageColumn("rate", "rate", "", PERCENT, Style.LIVE),
    ]
    note = "A payment is discounted all the way at the rate of its own segment."
    if curve.kind != "segment":
        note = f"{_NOTES[curve.kind]} Between terms the forward rate is constant, and the last one runs on."
        spot = curve.kind == "spot"
        forward = "=({opening}/{closing})^(1/({term}-{start}))-1" if spot else "={rate}"
        closing = "=(1+{rate})^-{term}" if spot else "={opening}*(1+{rate})^({start}-{term})"
        columns = [
            PageColumn("start", "from", "={term[1]}", GENERAL),
            PageColumn("opening", "discount then", "={closing[1]}"),
            PageColumn("forward", "forward rate", forward, PERCENT),
            *columns,
            PageColumn("closing", "discount at term", closing),
        ]
        rows[0] |= {"start": 0, "opening": 1, "forward": Native("={rate}")}
    note += " Terms count from now, and not from issue." * curve.from_now
    note += " The index that an amount follows is 1 over the discount." * (argument != "rate")
    page.heading(f"{curve.kind.capitalize()} curve" + f" of {argument}" * (argument != "rate"), note)
    block = page.table(columns, rows)
    page.name(name, block.cells(columns[0].key, columns[-1].key))
    page.fix_column(block, "term", curve.terms)
