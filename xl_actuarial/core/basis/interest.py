"""Discounting: a flat rate for each row, or one yield curve for all."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from xl_actuarial.core.rows import INSTANT, ONE, ZERO, Floats, Indices, once, pick


class Pieces(NamedTuple):
    """-log(discount) is piecewise linear: each piece's start, its slope, and its intercept at time 0."""

    starts: Floats
    forces: Floats  # of a flat rate, one for each row
    intercepts: Floats


@dataclass(eq=False)
class Flat:
    rate: Floats
    terms = ()
    kind = "flat"
    from_now = False

    @once
    def force(self) -> Floats:
        return np.log1p(self.rate)

    @once
    def discount(self) -> Floats:
        """For one year."""
        return ONE / (ONE + self.rate)

    @property
    def pieces(self) -> Pieces:
        return Pieces(ZERO, self.force, ZERO)

    def take(self, rows: Any) -> "Flat":
        return Flat(pick(self.rate, rows))

    def force_at(self, times: Floats) -> Floats:
        return self.force

    def log_growth(self, times: Floats, anchors: Floats | None = None) -> Floats:
        return self.force * times


@dataclass(frozen=True)
class Curve:
    """Effective annual rates by term. `kind` is spot, forward or segment."""

    kind: str
    terms: tuple[float, ...]
    rates: tuple[float, ...]
    from_now: bool = False  # its terms count from the moment `elapsed`, and not from issue

    @property
    def text(self) -> str:
        """As YIELD_CURVE shows it. Every digit is kept, so the text reads back as the same curve."""
        points = (f"{_digits(t)}={_digits(r)}" for t, r in zip(self.terms, self.rates, strict=True))
        return "; ".join([self.kind + " from now" * self.from_now, *points])

    @once
    def pieces(self) -> Pieces:
        terms, forces = np.array(self.terms), np.log1p(self.rates)
        if self.kind == "segment":
            return Pieces(terms, forces, np.zeros_like(terms))
        starts = np.concatenate([[0.0], terms[:-1]])
        if self.kind == "spot":
            forces = np.diff(forces * terms, prepend=0.0) / (terms - starts)
        return Pieces(starts, forces, np.cumsum(forces * (terms - starts)) - forces * terms)

    def _piece(self, times: Floats) -> Indices:
        return np.maximum(np.searchsorted(self.pieces.starts, times + INSTANT, side="right") - 1, 0)

    def take(self, rows: Any) -> "Curve":
        return self

    def force_at(self, times: Floats) -> Floats:
        return self.pieces.forces[self._piece(times)]

    def log_growth(self, times: Floats, anchors: Floats | None = None) -> Floats:
        """-log of the discount from `times` to issue. Segment rates are those at `anchors`, if given."""
        _, forces, intercepts = self.pieces
        piece = self._piece(anchors if anchors is not None and self.kind == "segment" else times)
        return intercepts[piece] + forces[piece] * times


Interest = Flat | Curve
NO_INTEREST = Flat(ZERO)


def _digits(number: float) -> str:
    return repr(number).removesuffix(".0")
