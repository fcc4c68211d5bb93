"""The reference's examples of the STATE functions, from the eigenvalues of the SOA's formulas."""

import math

import numpy as np

from tests.core.plain_states import follow


def generator(age):
    x = age + 0.5
    dying = 0.0005 + 0.0000758 * math.exp(0.087 * x)
    sickening, recovering = (
        0.0004 + 0.00000347 * math.exp(0.138 * x),
        0.00000347 * math.exp(0.138 * (110 - x)),
    )
    forces = np.array([[0, sickening, dying], [recovering, 0, 1.4 * dying], [0, 0, 0]])
    return forces - np.diag(forces.sum(axis=1))


GENERATORS = {age: generator(age) for age in range(50, 65)}


def chances(time):
    return follow(GENERATORS, 50, 0, time, np.eye(3)[0])[0]


EXAMPLES = {
    "STATE_PROB": chances(15)[1],
    "STATE_ANNUITY": sum(1.05 ** (-k / 12) * chances(k / 12)[1] / 12 for k in range(1, 181)),
    "STATE_INSURANCE": sum(
        1.05 ** -(k + 1) * follow(GENERATORS, 50, k, k + 1, chances(k))[2][1, 2] for k in range(15)
    ),
}
