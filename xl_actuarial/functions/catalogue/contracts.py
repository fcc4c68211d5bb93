"""From a function's arguments to the core's contract."""

from typing import Any

import numpy as np

from xl_actuarial.core.basis.interest import Interest
from xl_actuarial.core.basis.survival import Life
from xl_actuarial.core.basis.table import MortalityTable
from xl_actuarial.core.contract import BLANK, Contract
from xl_actuarial.core.rows import Floats, has_all, require, shown, snap
from xl_actuarial.core.timing import Timing
from xl_actuarial.functions.inputs.cell_values import MissingError
from xl_actuarial.mortality.adjusting.young_entrants import from_birth


def lives_of(
    *ages_and_tables: tuple[Floats | None, MortalityTable | None], deferral_deaths: bool = True
) -> tuple[Life, ...]:
    """A life for each age that is given. With no deaths in the deferral, it may be below its table's."""
    lives = []
    for suffix, (age, table) in zip(("", "2", "3"), ages_and_tables, strict=False):
        if age is not None and table is None:
            raise MissingError(f"age{suffix} is given but table{suffix} is blank: pass that life's table")
        if age is not None and table is not None:
            lives.append(Life.aged(age, table if deferral_deaths else from_birth(table), f"age{suffix}"))
        elif table is not None and suffix == "3":
            raise MissingError("table3 is given but age3 is blank: pass the third life's age, or neither")
    return tuple(lives)


def whole(years: Floats, name: str, advice: str = ", as it must be with exits: pass whole years") -> Floats:
    """The same array, unless it is whole only but for rounding."""
    if has_all(years == np.floor(years)):
        return years
    rounded = snap(years)
    require(
        rounded == np.floor(rounded),
        lambda row: f"{name} {shown(years, row)} is not whole{advice}",
    )
    return rounded


def on_lives(lives: tuple[Life, ...], rate: Interest, **options: Any) -> Contract:
    """An option that is None keeps the contract's default."""
    return _contract(lives, rate, options)


def on_life(age: Floats, rate: Interest, table: MortalityTable, **options: Any) -> Contract:
    return _contract(_one_life(age, table, options), rate, options)


def _one_life(age: Floats, table: MortalityTable, options: dict[str, Any]) -> tuple[Life]:
    return (Life.aged(age, table if options.get("deferral_deaths", True) else from_birth(table)),)


def _contract(lives: tuple[Life, ...], rate: Interest, options: dict[str, Any]) -> Contract:
    given: dict[str, Any] = {"lives": lives, "interest": rate}
    for name, value in options.items():
        if value is not None:
            given[name] = value.columns if name == "amounts" else value
    return BLANK.but(**given)


def scheduled(
    age: Floats,
    rate: Interest,
    table: MortalityTable,
    term: Floats | None,
    deferral: Floats,
    timing: Timing,
    frequency: int,
    growth: Floats,
    **options: Any,
) -> Contract:
    """With the options in the order that annuities and insurances all give them."""
    options.update(term=term, deferral=deferral, timing=timing, frequency=frequency, growth=growth)
    return _contract(_one_life(age, table, options), rate, options)
