"""A contract's duration, spread and implied rate, from its payments."""

import numpy as np
from numpy.polynomial import legendre

from xl_actuarial.core.contract import Contract
from xl_actuarial.core.flows import claims_by_parts, flows, pieces_of
from xl_actuarial.core.rows import POINTS, WEIGHTS, Floats, total
from xl_actuarial.core.summation import in_blocks
from xl_actuarial.core.timing import Timing

# The forces of interest of the rates nearest -100% and 100% that a float can tell from them.
_LOWEST_FORCE, _HIGHEST_FORCE = -36.0, np.log(2)


def _share_before_each_point() -> Floats:
    """[i, j]: how much of point j's weight lies before point i, to integrate from a piece's start to i."""
    nodes = 2 * POINTS - 1
    basis = np.linalg.inv(legendre.legvander(nodes, len(nodes) - 1))
    integrals: Floats = legendre.legval(nodes, legendre.legint(basis, lbnd=-1)).T / 2
    return integrals / WEIGHTS


def duration(contract: Contract) -> Floats:
    """NaN where nothing is paid."""

    def mean_time(block: Contract) -> Floats:
        paid = flows(block)
        values = paid.present_value
        return total(values * paid.time) / total(values)

    contract.require_cover()
    return in_blocks(mean_time, contract)


def annuity_deviation(contract: Contract) -> Floats:
    """Sums the covariances p(t)·(1 - p(s)) of payments at s ≤ t. Unlike E[Y²] - E[Y]², nothing cancels."""
    within_piece = _share_before_each_point() if contract.timing is Timing.CONTINUOUS else np.array([[0.5]])

    def spread(block: Contract) -> Floats:
        paid = flows(block)
        values = paid.present_value
        missed = np.where(values == 0, 0.0, paid.amount * paid.discount * (1 - paid.chance))
        pieces = missed.reshape(-1, len(within_piece), missed.shape[1])
        sums = np.cumsum(pieces, axis=1)[:, -1:]
        earlier = np.zeros_like(pieces)
        earlier[1:] = np.cumsum(sums, axis=0)[:-1]
        for point, share in enumerate(within_piece.T):
            earlier += share[:, None] * pieces[:, point : point + 1]
        return np.sqrt(np.maximum(2 * total(values * earlier.reshape(values.shape)), 0))

    contract.require_cover()
    return in_blocks(spread, contract)


def insurance_deviation(contract: Contract) -> Floats:
    """Sums (z - mean)² over the times of death, where z is the benefit's value, so that nothing cancels."""

    def spread(block: Contract) -> Floats:
        claims = flows(block)
        mean, z = total(claims.present_value), claims.amount * claims.discount
        paid = np.where(claims.chance == 0, 0.0, claims.chance * (z - mean) ** 2)
        if block.timing is Timing.CONTINUOUS:
            # By parts, the claims paid before each piece's end take the derivative.
            pieces = pieces_of(block)
            interest, z = (
                claims_by_parts(block, pieces)[1],
                claims.amount * block.discount(pieces.time, pieces.middle),
            )
            paid = paid + total(np.where(interest == 0, 0.0, interest * 2 * z * (z - mean)))
        unpaid = 1 - block.in_force(block.deferral) + block.in_force(block.stops)
        return np.sqrt(np.maximum(total(paid) + unpaid * mean**2, 0))

    contract.require_cover()
    return in_blocks(spread, contract)


def implied_rate(contract: Contract, price: Floats) -> Floats:
    """The flat rate at which the value is `price`; NaN where none lies between -100% and 100%."""
    contract.require_cover()
    return in_blocks(_solve, contract, price)


def _solve(contract: Contract, price: Floats) -> Floats:
    """Newton's method on log(value), which is convex and falling in the force, so it cannot fail."""
    paid = flows(contract)
    expected = paid.amount * paid.chance
    target = np.log(price - total(np.where(paid.time == 0, expected, 0.0)))
    logs = np.log(np.where(paid.time > 0, expected, 0.0))
    force = np.full(target.shape, 0.04)
    moving = np.ones(target.shape, dtype=bool)
    for _ in range(100):
        exponents = logs - force * paid.time
        peak = exponents.max(axis=0)
        values = np.exp(exponents - peak)
        value = total(values)
        step = (peak + np.log(value) - target) * value / total(values * paid.time)
        force = np.where(moving, force + step, force)
        moving &= np.abs(step) > 1e-10
        if not moving.any():
            break
    return np.where(~moving & (force > _LOWEST_FORCE) & (force < _HIGHEST_FORCE), np.expm1(force), np.nan)
