"""Ways to leave besides death, as independent yearly rates."""

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from xl_actuarial.core.basis.schedules import Schedule, ScheduleColumn
from xl_actuarial.core.rows import Floats, Indices, constant

# At once. With death, as many as one Gauss-Legendre rule shares out exactly.
MAX_CAUSES = 23

DEATH = ScheduleColumn("death", "death")
UNHEADED = "exit"


class Exits(Schedule):
    """A column for each cause."""

    @staticmethod
    @lru_cache(maxsize=256)
    def level(rate: float) -> "Exits":
        return Exits((ScheduleColumn(UNHEADED, UNHEADED, values=constant(rate)),), "exits")

    @property
    def has_certain_exit(self) -> bool:
        return any((column.values == 1).any() for column in self.columns)

    def rates(self, ages: Indices, years: int, service: ArrayLike = 0) -> Floats:
        """By [column, year, entrant], for lives who enter at `ages` with that `service`. NaN is absent."""
        year = np.arange(years)[:, None]
        return self.at(ages + year, year, np.asarray(service) + year)
