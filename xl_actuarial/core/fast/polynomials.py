"""The chance of payment within a run, as a polynomial in time.

Under uniform deaths l(x + s) = lₓ - s·dₓ, so it is a line for one life and a parabola for two. A run's value
is that polynomial's coefficients times the run's moments. An insurance pays on the polynomial's slope.
"""

import numpy as np

from xl_actuarial.core.contract import Contract
from xl_actuarial.core.rows import ONE, Floats
from xl_actuarial.core.states.statuses import JOINT, LAST, REDUCING, REVERSIONARY, SURVIVOR

# Each of these is linear in each life's chance of being alive, and pays nothing when all are dead.
STATUSES = (JOINT, LAST, REDUCING, REVERSIONARY, SURVIVOR)
_CORNERS = np.array([[1.0, 0.0, 1.0], [0.0, 1.0, 1.0]])[:, :, None]  # the first alive, the second, both


def status_shares(contract: Contract) -> list[Floats]:
    """The status as a·lₓ + b·l_y + c·lₓ·l_y: a, and for two lives b and c."""
    status, now = contract.status, contract.survivors_now
    if len(now) == 1:
        return [status.in_force([ONE], contract) / now[0]]
    first, second, both = status.in_force(list(_CORNERS), contract)
    return [first / now[0], second / now[1], (both - first - second) / (now[0] * now[1])]


def run_values(
    contract: Contract, sums: list[Floats], shares: list[Floats], parts: list[Floats], moments: list[Floats]
) -> Floats:
    """Each run's value, where its chance of payment after t years is level - slope·t + bend·t².

    `sums` are those of `curve_columns.tail_sums`, and `parts` each life's part of a year since its birthday.
    """
    if len(parts) == 1:
        (share,), (part,), (lx, dx) = shares, parts, sums
        if contract.on_move:
            return share * moments[0] * dx
        value = moments[0] * (lx - part * dx)
        return share * (value - moments[1] * dx if len(moments) > 1 else value)

    (a, b, c), (s, u), (_, dx, _, dy, _, dx_ly, _, dx_dy) = shares, parts, sums
    x, y, x_ly, x_dy = sums[0] - s * dx, sums[2] - u * dy, sums[4] - s * dx_ly, sums[6] - s * dx_dy
    slope, bend = a * dx + b * dy + c * (dx_ly - u * dx_dy + x_dy), c * dx_dy
    if contract.on_move:
        return moments[0] * slope - 2 * moments[1] * bend
    value = moments[0] * (a * x + b * y + c * (x_ly - u * x_dy))
    return value - moments[1] * slope + moments[2] * bend if len(moments) > 1 else value


def tail_size(contract: Contract, tails: list[Floats], shares: list[Floats]) -> Floats:
    """Of the largest numbers that `run_values` adds and subtracts."""
    series = int(contract.on_move)
    size = np.abs(shares[0]) * tails[series]
    if len(shares) > 1:
        both = tails[5] + tails[6] if contract.on_move else tails[4]
        size = size + np.abs(shares[1]) * tails[2 + series] + np.abs(shares[2]) * both
    return size
