"""What a reader is asked for, and what it hands back before any option adjusts it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Final, Literal

import numpy as np

from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.core.rows import Floats

# Rows of cells: numbers, text, booleans, dates, CellError, or None for a blank. Rows may be ragged.
Grid = Sequence[Sequence[object]]

TOP: Final = "top"  # as a first age: each column's first number is its own
FirstAge = int | Literal["top"] | None
PASS_AS_EXITS = "pass it as exits, to DECREMENT_PROB, say"
_EXAMPLE_YEAR = 2026


@dataclass(frozen=True)
class Selection:
    """The options that pick one table of several, or say what a file leaves unsaid."""

    sheet: str | None = None
    block: int | None = None  # from 1
    column: str | None = None
    year: int | None = None
    per: float | None = None
    first_age: FirstAge = None
    rows: str | None = None  # "issue" or "attained"
    select: bool = True  # False: the select rates are not wanted, so their indexing need not be settled
    valuation: int | None = None  # the year from which rates by year are read along the cohort
    is_force: bool = False  # form=exp, of a scale
    awaits_ultimate: bool = False  # a then= with no at= follows, so a lone q[x] is one select year


@dataclass(frozen=True, eq=False)
class Rates:
    """Death probabilities as published, without padding. NaN is a missing rate."""

    first_age: int
    ultimate: Floats  # by attained age, from first_age; empty where the table is all select
    select_first_age: int = 0
    select: Floats | None = None  # [issue age - select_first_age, years since issue]
    close: bool = False  # the source itself says close=yes, as a MORTALITY_TABLE block may
    read_from: tuple[tuple[str, str], ...] = ()  # rows for TABLE_INFO: sheet, cells, unit and so on
    # [age - first_age, years since the valuation], in place of all other rates. The last column runs on.
    generational: Floats | None = None


@dataclass(frozen=True, eq=False)
class Scale:
    """Yearly rates of mortality improvement."""

    first_age: int
    rates: Floats  # [age - first_age, year - first_year]; one column where first_year is None
    first_year: int | None = None

    def from_birth(self) -> "Scale":
        """Where the first row also stands for all younger ages, as ≤ 20 does."""
        return Scale(0, np.pad(self.rates, ((self.first_age, 0), (0, 0)), "edge"), self.first_year)


def both_readings(first: int, last: int, by_birth: bool) -> str:
    """The rest of the refusal of a table by age and year, after its name."""
    if by_birth:
        born = min(max(first, _EXAMPLE_YEAR - 65), last)
        return (
            f"has a table for each year of birth from {first} to {last}: add valuation={_EXAMPLE_YEAR} to "
            f"give each life that of its own cohort, or year={born} for a life born in that year"
        )
    year = min(max(first, _EXAMPLE_YEAR), last)
    return (
        f"has a table for each year from {first} to {last}: add valuation={year} to read along the cohort, "
        f"a year later at each age, or year={year} for that one period's rates at every age"
    )


def misplaced_valuation(reason: str) -> ActuarialError:
    return ActuarialError(
        f"valuation= must follow improve=, as {reason}: leave it out, or write, say, "
        "improve=g2_male; base=2012; valuation=2026"
    )
