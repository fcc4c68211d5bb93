"""A table as the block of cells that MORTALITY_TABLE spills, which reads back as the same table."""

from functools import lru_cache

import numpy as np

from xl_actuarial.core.basis.table import MortalityTable
from xl_actuarial.core.rows import Floats
from xl_actuarial.mortality.rates import Rates
from xl_actuarial.mortality.reading.convert.heavy_rates import looks_unscaled
from xl_actuarial.mortality.surface import surface_behind, surface_of

Row = list[float | str | None]


def table_block(table: MortalityTable) -> list[Row]:
    """A row for each age x: the rates of a life that enters at x, if they differ, and the ultimate qx."""
    return [list(row) for row in _block(table)]


@lru_cache(maxsize=8)  # a workbook may give one table to dozens of calls
def _block(table: MortalityTable) -> list[Row]:
    years, ultimate = _layout(table)
    header: Row = [f"q[x]+{year}" if year else "q[x]" for year in range(years)]
    columns = [np.arange(table.first_age, table.last_age + 1.0), *table.rates[:, :years].T]
    if ultimate is not None:
        header.append("qx")
        columns.append(np.where(np.cumsum(ultimate >= 1) > 1, np.nan, ultimate))
    is_heavy = any(looks_unscaled(table.first_age, rates) for rates in columns[1:])
    header.insert(0, "age" + "; close=yes" * table.close + "; per=1" * is_heavy)
    numbers = np.column_stack(columns)
    cells = numbers.astype(object)
    cells[np.isnan(numbers)] = None
    return [header, *cells.tolist()]


def _layout(table: MortalityTable) -> tuple[int, Floats | None]:
    """The select years to show and the ultimate rates, where those tell all; else every year and none."""
    surface = surface_behind(table)
    ultimate = surface.ultimate[table.first_age : table.last_age + 1, 0]
    years_given = int(np.flatnonzero(~np.isnan(table.rates).all(axis=0))[-1]) + 1
    years = min(surface.select_years, years_given)
    if surface.generational or np.isnan(ultimate).all():
        return years_given, None
    shown = Rates(table.first_age, ultimate, table.first_age, table.rates[:, :years] if years else None)
    tells_all = np.array_equal(MortalityTable(*surface_of(shown).square()).rates, table.rates, equal_nan=True)
    return (years, ultimate) if tells_all else (years_given, None)
