"""From numbers alive to death rates."""

import numpy as np

from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.core.basis.table import CLOSING_AGE
from xl_actuarial.core.rows import Floats
from xl_actuarial.mortality.reading.convert.column import AgedColumn


def rates_from_survivors(survivors: Floats, last_age: int, is_open: bool = False) -> Floats:
    """A rate for each age but the last, and a 1 for that where the column has run its course.

    It has where the last age is open or very old, or where the year before's deaths, repeated, would
    leave nobody. Any other column was cut short, and must not be read as if all died there.
    """
    alive = np.where(survivors > 0, survivors, np.nan)
    rates = (alive[:-1] - survivors[1:]) / alive[:-1]
    is_finished = is_open or last_age >= CLOSING_AGE or (len(rates) > 0 and rates[-1] >= 0.5)
    return np.append(rates, 1.0) if is_finished and survivors[-1] > 0 else rates


def read_survivors(column: AgedColumn, is_select: bool = False) -> Floats:
    """The numbers alive at each of the column's ages. Those of a select column need not fall."""
    readings = column.readings()
    falling = [numbers for numbers in readings if _first_rise(numbers) is None]
    numbers = (falling or readings)[-1]
    numbers[np.cumsum(numbers > 0) == 0] = np.nan  # zeros before the first age are padding
    ended = np.flatnonzero(numbers == 0)
    column.check_cells(int(ended[0]) if ended.size else len(numbers))
    for place in np.flatnonzero((numbers < 0) | np.isinf(numbers)).tolist():
        raise ActuarialError(f"{column.locate(place)} holds {numbers[place]:g} survivors: correct that cell")
    if not is_select and (rise := _first_rise(numbers)) is not None:
        raise ActuarialError(
            f"lx rises to {numbers[rise]:.10g} in {column.locate(rise)}: survivors can only fall, "
            "so correct that cell or the one before"
        )
    return numbers


def _first_rise(numbers: Floats) -> int | None:
    given = np.flatnonzero(~np.isnan(numbers) & (np.cumsum(numbers > 0) > 0))
    rises = given[1:][numbers[given[1:]] > numbers[given[:-1]]]
    return int(rises[0]) if rises.size else None
