"""One contract's working, as named columns for a person to read."""

import numpy as np

from xl_actuarial.core.basis.interest import Flat
from xl_actuarial.core.contract import Contract
from xl_actuarial.core.flows import flows
from xl_actuarial.core.rows import INSTANT, POINTS, Floats, onwards
from xl_actuarial.core.states.in_service import InService
from xl_actuarial.core.timing import Timing
from xl_actuarial.core.valuation import require_payable

RADIX = 100_000


def cashflows(contract: Contract) -> dict[str, Floats]:
    """What a numerical method adds shows in the discount, so that survival is a chance."""
    require_payable(contract)
    paid = flows(contract)
    parts = paid.time, paid.amount, paid.chance, paid.discount, paid.weight, paid.present_value
    time, payment, survival, discount, weight, value = (part[:, 0] for part in np.broadcast_arrays(*parts))
    if contract.timing is Timing.CONTINUOUS:
        time, discounted, expected, payment, value = (
            column.reshape(-1, len(POINTS)).sum(axis=1)
            for column in (
                time / len(POINTS),
                payment * discount,
                payment * discount * survival,
                payment,
                value,
            )
        )
        discount, survival, weight = discounted / payment, expected / discounted, value / expected
    discount, survival = discount * weight, np.minimum(survival, 1)
    shown = (payment != 0) & (survival > 0)
    return {
        "time": time[shown],
        "age": contract.lives[0].age + time[shown],
        "payment": payment[shown],
        "survival": survival[shown],
        "discount": discount[shown],
        "present_value": value[shown],
        "cumulative": np.cumsum(value[shown]),
    }


def commutation(contract: Contract) -> dict[str, Floats]:
    (life,) = contract.lives
    contract.require_cover(horizon=contract.term)
    time = np.arange(np.ceil(life.years_left[0] - INSTANT) + 1)
    alive = RADIX * contract.in_force(time)
    discount = contract.discount(time + life.age if isinstance(contract.interest, Flat) else time)
    index, part = life.locate(life.position + time[:-1])
    rates = np.where(part == 0, life.survival.rates[index], 1 - alive[1:] / alive[:-1])
    deaths = alive[:-1] * rates
    columns = {"age": life.age + time[:-1], "qx": rates, "lx": alive[:-1], "dx": deaths}
    d_column, c_column = alive[:-1] * discount[:-1], deaths * discount[1:]
    n_column, m_column = onwards(d_column), onwards(c_column)
    columns |= {"Dx": d_column, "Nx": n_column, "Sx": onwards(n_column)}
    return columns | {"Cx": c_column, "Mx": m_column, "Rx": onwards(m_column)}


def decrements(contract: Contract) -> list[tuple[str, Floats]]:
    """For as long as anyone is in force."""
    assert isinstance(contract.states, InService)
    contract.require_cover()
    service, years = contract.states.service, int(contract.years_paid[0])
    year = np.arange(float(years))
    return [
        ("year", year + 1),
        ("age", contract.lives[0].age + year),
        ("in_force", service.in_force[:years, 0]),
        *zip((column.header for column in service.columns), service.leaving[:, :years, 0], strict=True),
    ]
