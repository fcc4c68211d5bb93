"""Discounting as native formulas: at one rate, or along a curve whose points stand on the sheet."""

from xl_actuarial.core.basis.interest import Curve
from xl_actuarial.workbook.audit.page import GENERAL, Column, Content, Formula, Page, Style

PERCENT = "0.0000%"

_NOTES = {
    "spot": "Each rate discounts from its term to time 0.",
    "forward": "Each rate holds from the term before up to its own.",
}


def is_segmented(rate: float | Curve) -> bool:
    return isinstance(rate, Curve) and rate.kind == "segment"


def rate_at(rate: float | Curve, time: str) -> str:
    """The yearly rate in force just after `time`."""
    if not isinstance(rate, Curve):
        return "rate"
    return f"VLOOKUP({time}+1E-9,curve,{2 if is_segmented(rate) else 3})"


def discount(rate: float | Curve, time: str, segment_at: str = "") -> str:
    """The value at issue of 1 at `time`. A segment curve uses the rate of `segment_at`, if that is given."""
    if not isinstance(rate, Curve) or is_segmented(rate):
        return f"(1+{rate_at(rate, segment_at or time)})^-{time}"
    start, factor, forward = (f"VLOOKUP({time},curve,{column})" for column in (1, 2, 3))
    return f"{factor}*(1+{forward})^({start}-{time})"


def write_curve(page: Page, curve: Curve) -> None:
    rows: list[dict[str, Content]] = [
        {"term": float(term), "rate": float(rate)}
        for term, rate in zip(curve.terms, curve.rates, strict=True)
    ]
    points = [
        Column("term", "term", "", GENERAL, Style.FIXED),
        Column("rate", "rate", "", PERCENT, Style.LIVE),
    ]
    if is_segmented(curve):
        page.heading("Segment curve", "A payment is discounted all the way at the rate of its own segment.")
        columns = points
    else:
        note = "Between terms the forward rate is constant, and the last one runs on."
        page.heading(f"{curve.kind.capitalize()} curve", f"{_NOTES[curve.kind]} {note}")
        spot = curve.kind == "spot"
        forward = "=({opening}/{closing})^(1/({term}-{start}))-1" if spot else "={rate}"
        closing = "=(1+{rate})^-{term}" if spot else "={opening}*(1+{rate})^({start}-{term})"
        columns = [
            Column("start", "from", "={term[1]}", GENERAL),
            Column("opening", "discount then", "={closing[1]}"),
            Column("forward", "forward rate", forward, PERCENT),
            *points,
            Column("closing", "discount at term", closing),
        ]
        rows[0] |= {"start": 0, "opening": 1, "forward": Formula("={rate}")}
    block = page.table(columns, rows)
    page.name("curve", block.cells(columns[0].key, columns[-1].key))
    page.forbid_edits(block.cells("term"))
