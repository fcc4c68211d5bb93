"""The argument `exits`: one rate, a table's text, or a block of cells."""

from dataclasses import dataclass
from typing import Any, ClassVar

from xl_actuarial.common.errors import NUM, ActuarialError, CellError
from xl_actuarial.core.basis.exits import Exits
from xl_actuarial.functions.inputs.caller import Caller
from xl_actuarial.functions.inputs.cell_values import (
    as_array,
    as_number,
    frame_rows,
    is_blank,
    pandas_type,
    passed_through,
    quoted,
)
from xl_actuarial.functions.inputs.kinds import Kind, Percentage
from xl_actuarial.mortality.exits import load_exits

_RATE = Percentage("", "a yearly rate from 0 to 1, such as 5%", low=0, high=1)


@dataclass(frozen=True)
class ExitRates(Kind):
    """The body gets `Exits`."""

    whole: ClassVar[bool] = True

    def read(self, cell: Any, name: str, caller: Caller) -> Exits:
        rows = _rows(cell, name)
        if rows is not None:
            for row in rows:
                if CellError in map(type, row):
                    raise passed_through(name, next(each for each in row if isinstance(each, CellError)))
            if len(rows) == len(rows[0] if rows else ()) == 1:
                cell, rows = rows[0][0], None
        if rows is None and (rate := as_number(cell)) is not None and rate == rate:
            if not _RATE.low <= rate <= _RATE.high:
                raise ActuarialError(_RATE.refusal(rate, name), NUM)
            return Exits.level(rate)
        if rows is None and (is_blank(cell) or not isinstance(cell, str)):
            raise ActuarialError(f"{name} {quoted(cell)} is not a rate or a table. {self.help}")
        try:
            return load_exits(cell if rows is None else rows, caller.folder)
        except ActuarialError as error:
            raise ActuarialError(f"{name}: {error}", error.code) from None


def _rows(value: Any, name: str) -> list[list[object]] | None:
    """None for a single cell."""
    if (kind := pandas_type(value)) in ("Series", "DataFrame"):
        return frame_rows(value.to_frame(value.name or "") if kind == "Series" else value)
    cells = as_array(value, name)
    if cells is None:
        return None
    if cells.ndim > 2:
        raise ActuarialError(f"{name} has {cells.ndim} dimensions: pass rows under a row of headers")
    rows: list[list[object]] = (cells if cells.ndim == 2 else cells.reshape(-1, 1)).tolist()
    return rows
