"""The names that win over files: the bundled sheets, and short names for tables of the SOA's library."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from xl_actuarial.common.files import shipped_folder
from xl_actuarial.mortality.names.words import data_rows
from xl_actuarial.mortality.rates import Rates

_FIRST_ROW_OF_RATES = 5


@dataclass(frozen=True)
class Bundled:
    title: str
    source: str


@dataclass(frozen=True)
class ShortName:
    identity: int
    description: str


BUNDLED = {
    "example": Bundled(
        "Example table, for illustration only: far heavier than real mortality",
        "q = 1 − exp(−(0.0001 + 0.00035·1.08^x)), and q = 1 at age 120",
    ),
    "sult": Bundled(
        "Standard Ultimate Life Table (Dickson, Hardy and Waters)",
        "Makeham's law: the force 0.00022 + 2.7e-6·1.124^x, integrated over each year",
    ),
    "ssm": Bundled(
        "Standard Select Survival Model (Dickson, Hardy and Waters)",
        "The force of sult, times 0.9^(2 − s) at s years from issue, for the first 2 years",
    ),
    "ilt": Bundled(
        "Illustrative Life Table (Bowers and others)",
        "Makeham's law: the force 0.0007 + 0.00005·10^(0.04x), integrated over each year",
    ),
}


@cache
def short_names() -> dict[str, ShortName]:
    rows = data_rows("short_names.csv")
    return {row["name"]: ShortName(int(row["soa_id"]), row["description"]) for row in rows}


@cache
def bundled_rates(name: str) -> Rates:
    """The columns of a bundled sheet are the age, any select years, and the ultimate rate at that age."""
    from openpyxl import load_workbook

    book = load_workbook(shipped_folder("tables") / f"{name}.xlsx")
    cells = np.array(list(book[name].iter_rows(min_row=_FIRST_ROW_OF_RATES, values_only=True)), dtype=float)
    first_age = int(cells[0, 0])
    select = cells[:, 1:-1] if cells.shape[1] > 2 else None
    return Rates(first_age, cells[:, -1], first_age, select, read_from=(("sheet", f"tables/{name}.xlsx"),))
