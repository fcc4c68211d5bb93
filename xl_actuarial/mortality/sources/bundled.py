"""Build the bundled table sheets from their laws: `python -m xl_actuarial.mortality.sources.bundled`."""

import io
from datetime import datetime

import numpy as np
import xlsxwriter

from xl_actuarial.common.files import shipped_folder, write_whole
from xl_actuarial.core.rows import Floats
from xl_actuarial.mortality.names.short import BUNDLED
from xl_actuarial.mortality.sources.laws import makeham_rates, year_average

_STANDARD = (0.00022, 2.7e-6, 1.124)
_SELECT_FACTOR = 0.9


def columns_of(name: str) -> dict[str, Floats]:
    if name == "example":
        ages = np.arange(121.0)
        return {"age": ages, "qx": np.where(ages < 120, -np.expm1(-(0.0001 + 0.00035 * 1.08**ages)), 1.0)}
    if name == "ilt":
        ages = np.arange(13.0, 141)
        return {"age": ages, "qx": makeham_rates(0.0007, 0.00005, 10**0.04, ages)}
    ages = np.arange(20.0, 131)
    if name == "sult":
        return {"age": ages, "qx": makeham_rates(*_STANDARD, ages)}
    return {
        "age": ages,
        "q[x]": _select_rates(ages, 0),
        "q[x]+1": _select_rates(ages, 1)[:-1],
        "qx": makeham_rates(*_STANDARD, ages),
    }


def _select_rates(issue_ages: Floats, year: int) -> Floats:
    """The force 0.9^(2 − s)·(a + b·c^(x + s)), integrated over s from `year` to `year` + 1."""
    a, b, c = _STANDARD
    level = a * year_average(1 / _SELECT_FACTOR)
    rising = b * c ** (issue_ages + year) * year_average(c / _SELECT_FACTOR)
    return np.asarray(-np.expm1(-(_SELECT_FACTOR ** (2 - year)) * (level + rising)))


def build(name: str) -> bytes:
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        # A fixed date, so that building again changes no byte.
        book.set_properties({"title": BUNDLED[name].title, "created": datetime(2026, 1, 1)})
        sheet = book.add_worksheet(name)
        sheet.write_string(0, 0, BUNDLED[name].title, book.add_format({"bold": True, "font_size": 14}))
        sheet.write_string(1, 0, BUNDLED[name].source, book.add_format({"font_color": "#595959"}))
        heading = book.add_format({"bold": True, "bottom": 1, "align": "right"})
        rate = book.add_format({"num_format": "0.000000000"})
        for column, (header, values) in enumerate(columns_of(name).items()):
            sheet.write_string(3, column, header, heading)
            sheet.write_column(4, column, values.tolist(), rate if column else None)
            sheet.set_column(column, column, 14)
        sheet.freeze_panes(4, 0)
    return stream.getvalue()


if __name__ == "__main__":
    for table in BUNDLED:
        write_whole(shipped_folder("tables") / f"{table}.xlsx", build(table))
