"""A name, a file or a block of cells, to a schedule: exits, amounts, benefits or transitions.

Sources, sheets, headers, units and column= are the table reader's. A schedule differs from a table in its
keys, which may be years or service, and in that all its columns are read.
"""

from xl_actuarial.mortality.reading.cells.keys import key_named
from xl_actuarial.mortality.schedules.loading import load_schedule

__all__ = ["key_named", "load_schedule"]
