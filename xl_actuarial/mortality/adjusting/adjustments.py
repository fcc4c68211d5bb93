"""What each adjusting option does to a table's rates."""

from dataclasses import replace

import numpy as np

from xl_actuarial.common.errors import NUM, ActuarialError
from xl_actuarial.core.basis.table import MAX_AGE
from xl_actuarial.core.rows import Floats
from xl_actuarial.mortality.rates import Scale
from xl_actuarial.mortality.surface import SIZE, STEPS, Surface


def drop_selection(table: Surface) -> Surface:
    ultimate = table.without_selection()
    if not ultimate.ages:
        raise ActuarialError(
            "select=no leaves no rates, as the table gives no ultimate ones: leave it out, or supply them "
            "before it with then=, or, for a block from MORTALITY_TABLE, put it among that function's options"
        )
    return ultimate


def supply_ultimate(table: Surface, other: Surface | None) -> Surface:
    """Ultimate rates for a table that is all select: the other table's, or its last select year's."""
    if not table.lacks_ultimate:
        raise ActuarialError(
            "then= needs at=, as the table before it has ultimate rates: write, say, then=soa:3534; at=65"
            if other
            else "then=last does not apply, as the table before it has ultimate rates: leave it out"
        )
    years = table.select_years
    if other is None:
        if table.generational:
            raise ActuarialError("then=last cannot follow a generational projection: put it before improve=")
        last = table.rates[:, years - 1 : years]
        other = Surface(last, last).changed(lambda layer: layer)  # which runs its first 1 on
    elif other.lacks_ultimate:
        raise ActuarialError("the table in then= has no ultimate rates either: name one that has")
    entry_ages = STEPS[:, None] - STEPS
    with_rows = entry_ages[~np.isnan(table.rates) & (entry_ages >= table.ages.start)]
    is_select = np.isin(entry_ages, with_rows) & (years > STEPS)
    supplied = other.without_selection()
    joined = table.merged(supplied, lambda own, others: np.where(is_select, own, others))
    return replace(joined, ultimate=supplied.ultimate)


def shift(table: Surface, years: int) -> Surface:
    if not 0 <= table.ages[-1] - years <= MAX_AGE:
        raise ActuarialError(
            f"shift={years} moves the last age, {table.ages[-1]}, outside 0 to {MAX_AGE}: shift by less", NUM
        )
    source = STEPS + years
    inside = ((source >= 0) & (source < SIZE))[:, None]
    return table.changed(lambda layer: np.where(inside, layer[source.clip(0, MAX_AGE)], np.nan))


def multiply(table: Surface, factor: float | Floats) -> Surface:
    return table.changed(lambda layer: np.where(layer >= 1, 1.0, layer * factor))


def add(table: Surface, load: float) -> Surface:
    loaded = table.changed(lambda layer: np.where(layer >= 1, 1.0, layer + load))
    negative = np.flatnonzero((loaded.rates < 0).any(axis=1) | (loaded.ultimate < 0).any(axis=1))
    if negative.size:
        raise ActuarialError(
            f"add={load:g} makes the rate at age {negative[0]} negative: take off less, or use multiply=", NUM
        )
    return loaded


def improve(
    table: Surface, scale: Scale, base: int, year: int, generational: bool, is_force: bool
) -> Surface:
    """Project to `year`, and on from there year by year if generational. Backwards before the base."""
    targets = year + (STEPS if generational else STEPS[:1])
    start = min(base, year)
    years = np.arange(start + 1, max(base, int(targets[-1])) + 1)
    if years.size and scale.first_year is not None and years[0] < scale.first_year:
        raise ActuarialError(
            f"the improvement scale starts in {scale.first_year}, but {years[0]} is needed: "
            f"project from {scale.first_year - 1} or later",
            NUM,
        )
    rows = (STEPS - scale.first_age).clip(0, len(scale.rates) - 1)
    columns = (years - (scale.first_year or 0)).clip(0, scale.rates.shape[1] - 1)
    rates = scale.rates[rows[:, None], columns]
    yearly = -rates if is_force else np.log1p(-rates)
    yearly[: scale.first_age] = np.nan
    total = np.concatenate([np.zeros((SIZE, 1)), yearly.cumsum(axis=1)], axis=1)
    logarithm = total[:, targets - start] - total[:, [base - start]]
    improved = multiply(table, np.exp(logarithm.clip(max=700)))
    if not (improved.rates < 1).any() and np.isnan(logarithm[table.ages]).any():
        raise ActuarialError(
            f"the improvement scale starts at age {scale.first_age}, past the table's rates: use another", NUM
        )
    return replace(improved, generational=table.generational or generational)


def blend(table: Surface, other: Surface, weight: float) -> Surface:
    if weight in (0, 1):
        return other if weight else table
    ours, theirs = table.ages, other.ages
    if max(ours.start, theirs.start) >= min(ours.stop, theirs.stop):
        raise ActuarialError(
            f"blend= needs ages that both tables have, but one has {span(ours)} and the other "
            f"{span(theirs)}: join such tables with then= and at=",
            NUM,
        )
    return table.merged(other, lambda own, others: own + weight * (others - own))


def splice(table: Surface, other: Surface, age: int) -> Surface:
    if age >= other.ages.stop:
        raise ActuarialError(
            f"at={age} is past the table in then=, which has ages {span(other.ages)}: choose one of those",
            NUM,
        )
    later = (age <= STEPS)[:, None]
    return table.merged(other, lambda own, others: np.where(later, others, own))


def close(table: Surface) -> Surface:
    """Give a rate of 1 after the last age: close=yes, for a table that is about to be merged into another."""
    after = (table.ages.stop <= STEPS)[:, None]
    return table.changed(lambda layer: np.where(after, 1.0, layer))


def span(ages: range) -> str:
    return f"{ages.start} to {ages[-1]}"
