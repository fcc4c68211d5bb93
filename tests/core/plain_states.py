"""Several states by eigenvalues, apart from the package."""

import itertools
import math

import numpy as np


def follow(generators, age, start, end, chances, interest=0.0):
    """The chances at `end`; and since `start`, the discounted time in each state and moves between them."""
    cuts = sorted({start, end, *(x - age for x in generators if start < x - age < end)})
    time, moves = 0 * chances, np.diag(0 * chances)
    for early, late in itertools.pairwise(cuts):
        generator = generators[math.floor(age + (early + late) / 2)]
        roots, vectors = np.linalg.eig(generator)
        left, right, rate = chances @ vectors, np.linalg.inv(vectors), (roots - interest) * (late - early)
        mean = np.array([np.expm1(each) / each if abs(each) > 1e-14 else 1 for each in rate])
        spent = (left * mean @ right).real * (late - early) * math.exp(-interest * early)
        time, moves = time + spent, moves + spent[:, None] * generator * (1 - np.eye(len(chances)))
        chances = (left * np.exp(roots * (late - early)) @ right).real
    return chances, time, moves
