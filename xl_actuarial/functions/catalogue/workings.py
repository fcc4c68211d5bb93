"""The functions that show the work. Each gives a block with a header row."""

from collections.abc import Callable
from typing import Annotated

import numpy as np

from xl_actuarial.common.errors import NUM, ActuarialError
from xl_actuarial.core.basis.methods import UDD
from xl_actuarial.core.basis.survival import survival_of
from xl_actuarial.core.basis.table import MortalityTable
from xl_actuarial.core.measures import tabulation
from xl_actuarial.core.rows import ZERO, Floats, constant
from xl_actuarial.core.timing import Timing
from xl_actuarial.functions.catalogue.contracts import on_life, scheduled
from xl_actuarial.functions.declaration import Block, declare
from xl_actuarial.functions.inputs import arguments as a
from xl_actuarial.functions.inputs import kinds
from xl_actuarial.functions.inputs.caller import Caller
from xl_actuarial.functions.running.error_log import latest_errors
from xl_actuarial.functions.running.evaluation import TOO_LARGE
from xl_actuarial.mortality import list_tables as find_tables
from xl_actuarial.mortality import table_block


def _block(columns: dict[str, Floats]) -> Block:
    rows = np.column_stack(list(columns.values()))
    if not np.isfinite(rows).all():
        raise ActuarialError(TOO_LARGE, NUM)
    return [list(columns), *rows.tolist()]


@declare('65, 5%, "example", 3')
def annuity_cashflows(
    age: a.Age,
    rate: a.Rate,
    table: a.Table,
    term: a.Term = None,
    deferral: a.Deferral = ZERO,
    timing: a.AnnuityTiming = Timing.IMMEDIATE,
    frequency: a.Frequency = 1,
    growth: a.Growth = ZERO,
    elapsed: a.Elapsed = ZERO,
    method: a.AnnuityMethod = UDD,
    increase: a.Increase = ZERO,
    guarantee: a.Guarantee = ZERO,
    deferral_deaths: a.DeferralDeaths = "yes",
    amounts: a.Amounts = None,
) -> Block:
    """The payments behind LIFE_ANNUITY, one in each row, with their survival, discount and running total.

    `time` runs from issue. A continuous annuity has a row for each stretch between birthdays and
    anniversaries, with its middle as the time and its average discount and survival.
    """
    options = {"elapsed": elapsed, "method": method, "increase": increase, "guarantee": guarantee}
    options |= {"deferral_deaths": deferral_deaths == "yes", "amounts": amounts}
    contract = scheduled(age, rate, table, term, deferral, timing, frequency, growth, **options)
    return _block(tabulation.cashflows(contract))


@declare('5%, "example", 118')
def commutation_table(
    rate: a.Rate,
    table: a.Table,
    age: Annotated[Floats | None, a.age("The age of the 100,000 lives. Default: the table's first.")] = None,
) -> Block:
    """The life table and the commutation columns D, N, S, C, M and R, from 100,000 lives.

    Dx = vˣ·lx. Under a yield curve, whose terms run from `age`, Dx = v(x − age)·lx.
    """
    if age is None:
        age = constant(table.first_age + int(survival_of(table).enters.argmax()))
    return _block(tabulation.commutation(on_life(age, rate, table)))


@declare('{60,0.1;61,0.5;62,1}, "multiply=0.9"')
def mortality_table(
    table: Annotated[
        Callable[[str], MortalityTable], kinds.UnreadTable("A table's name, a file, or a block of cells.")
    ],
    options: Annotated[str, kinds.Text('Options to apply, such as "multiply=0.9; close=yes".')] = "",
) -> Block:
    """The rates in use, after the options. The block is itself a valid table.

    This is also how a block of cells is given options.
    """
    return table_block(table(options))


@declare('"sult"')
def table_info(table: a.Table) -> Block:
    """What a table is, what was read from where, how it ends, and a checksum of its rates."""
    return [["field", "value"], *map(list, table.info)]


@declare('"iam2012"')
def list_tables(
    search: Annotated[str, kinds.Text("Words to look for. Default: the usual tables.")] = "",
    *,
    caller: Caller,
) -> Block:
    """The tables at hand: bundled, in the SOA's library, and in your table folders."""
    folder = caller.folder() if callable(caller.folder) else caller.folder
    return [["name", "description"], *map(list, find_tables(search, folder))]


@declare('=IF(ISERROR(ANNUITY_DUE(65, 5, "sult")), ACTUARIAL_ERRORS())', volatile=True)
def actuarial_errors() -> Block:
    """The latest distinct error messages, newest first: why a cell shows #NUM! or #VALUE!."""
    return [["message", "function", "cell"], *latest_errors()]
