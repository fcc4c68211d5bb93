"""A table for lives that enter before its first age, and are taken to reach it."""

from functools import lru_cache

import numpy as np

from xl_actuarial.core.basis.table import MortalityTable
from xl_actuarial.mortality.surface import STEPS, surface_behind


@lru_cache(maxsize=16)
def from_birth(table: MortalityTable) -> MortalityTable:
    """With a row for every earlier entry age too, whose select and calendar years run from that entry."""
    first, size = table.first_age, table.last_age + 1
    if first == 0:
        return table
    by_age = np.full((2 * size, size), np.nan)
    by_age[first:size] = surface_behind(table).rates[first:size, :size]
    steps = STEPS[:size]
    return MortalityTable(0, by_age[steps[:, None] + steps, steps], table.name, table.close)
