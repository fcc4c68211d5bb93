"""A name, a file or a block of cells, to one immutable table."""

from xl_actuarial.mortality.loading import load_table
from xl_actuarial.mortality.showing.spilled_table import table_block
from xl_actuarial.mortality.showing.table_list import list_tables

__all__ = ["list_tables", "load_table", "table_block"]
