"""Moves between several states, by year of age, and where they carry a life within a year."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from xl_actuarial.core.rows import Floats, Indices, Mask

_TERMS = 17  # of the exponential's series, over a span in which at most one move is expected


@dataclass(frozen=True, eq=False)
class Transitions:
    """Yearly forces or chances by [age, from, to], with 0 on the diagonal. The last age runs on.

    A life is a vector of its chances by state, and then one more number, which counts its `counted` moves.
    """

    rates: Floats
    are_forces: bool
    counted: Mask  # [from, to]

    @cached_property
    def leaving(self) -> Floats:
        """At each age, the greatest total out of one state."""
        most: Floats = self.rates.sum(axis=2).max(axis=1)
        return most

    @cached_property
    def yearly(self) -> Floats:
        """The matrix that carries a life through each whole year of age."""
        if not self.are_forces:
            return self._one_move(self.rates)
        matrices: Floats = self._doubled[self._halvings, np.arange(len(self.rates))]
        return matrices

    def carry(self, lives: Floats, ages: Indices, spans: Floats, onto: Floats) -> Floats:
        """lives · exp(Q·span) · onto, for spans within a year of age, where Q is the generator of that age.

        A span is its binary digits, each with its own exponential, and a remainder for the series.
        """
        ages = np.minimum(ages, len(self.rates) - 1).astype(np.int16)
        order = np.argsort(ages, kind="stable")
        ages, lives = ages[order], lives.take(order, axis=0)
        steps = spans[order] * (2.0**self._halvings)[ages]
        digits = steps.astype(np.int64)
        rest, weights = steps - digits, np.empty((_TERMS + 1, len(steps)))
        weights[0] = np.exp(-rest)
        for power in range(_TERMS):
            np.multiply(weights[power], rest, out=weights[power + 1])
        matrices = np.empty((len(lives), onto.size))
        for first, last in pairwise([0, *(np.flatnonzero(np.diff(ages)) + 1).tolist(), len(ages)]):
            part, age = slice(first, last), ages[first]
            for place in range(self._halvings[age] + 1):
                if (has := digits[part] & (1 << place)).any():
                    np.copyto(lives[part], lives[part] @ self._doubled[place, age], where=has[:, None] > 0)
            np.matmul(
                weights[:, part].T, (self._series[age] @ onto).reshape(_TERMS + 1, -1), out=matrices[part]
            )
        found = np.empty((len(lives), onto.shape[1]))
        found[order] = np.einsum("ns,nst->nt", lives, matrices.reshape(-1, *onto.shape))
        return found

    def _one_move(self, chances: Floats) -> Floats:
        ages, count, _ = chances.shape
        matrix = np.zeros((ages, count + 1, count + 1))
        matrix[:, :-1, :-1] = chances + np.eye(count) * np.maximum(1 - chances.sum(axis=2, keepdims=True), 0)
        matrix[:, :-1, -1] = (chances * self.counted).sum(axis=2)
        matrix[:, -1, -1] = 1
        return matrix

    @cached_property
    def _halvings(self) -> Indices:
        """How often each year is halved, for a span in which at most one move is expected."""
        return np.ceil(np.log2(np.maximum(self.leaving, 1))).astype(np.intc)

    @cached_property
    def _series(self) -> Floats:
        """Mʲ/j! by [age, j], where exp(Q·r) = exp(−r)·Σ rʲ·Mʲ/j! for r such spans.

        M has no negative entry, so nothing cancels, and equal forces are no special case.
        """
        matrix = self._one_move(np.ldexp(self.rates, -self._halvings[:, None, None]))
        terms = [np.broadcast_to(np.eye(matrix.shape[1]), matrix.shape)]
        for power in range(1, _TERMS + 1):
            terms.append(terms[-1] @ matrix / power)
        return np.stack(terms, axis=1)

    @cached_property
    def _doubled(self) -> Floats:
        """The exponentials over 1, 2, 4, … such spans, by [doubling, age]."""
        matrix, doubled = self._series.sum(axis=1), []
        for _ in range(self._halvings.max() + 1):
            # Each line must add up to 1, since squaring doubles any drift.
            totals = matrix[:, :, :-1].sum(axis=2)
            totals[:, -1] = matrix[:, -1, -1]
            doubled.append(matrix / totals[:, :, None])
            matrix = doubled[-1] @ doubled[-1]
        return np.array(doubled)
