"""The arguments that take a schedule: a block of cells, or the text of a file or a table."""

from dataclasses import dataclass
from typing import Any, ClassVar

from numpy.typing import NDArray

from xl_actuarial.common.errors import NUM, ActuarialError, CellError
from xl_actuarial.core.basis.exits import Exits
from xl_actuarial.core.basis.schedules import Schedule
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
from xl_actuarial.functions.inputs.kinds import Kind, Number, Percentage
from xl_actuarial.functions.inputs.points import Points, Rate, is_curve_text
from xl_actuarial.mortality.schedules import key_named, load_schedule, uses

Rows = list[list[object]]

_RATE = Percentage("", "a yearly rate from 0 to 1, such as 5%", low=0, high=1)


@dataclass(frozen=True)
class ScheduleKind(Kind):
    """The body gets a `Schedule`."""

    whole: ClassVar[bool] = True
    use: ClassVar[uses.Use]

    def read(self, cell: Any, name: str, caller: Caller) -> object:
        return self._load(_source(cell, name), self.use, name, caller)

    def _load(self, source: object, use: uses.Use, name: str, caller: Caller) -> Schedule:
        if not (isinstance(source, list) or _is_text(source)):
            raise ActuarialError(f"{name} {quoted(source)} is not a schedule: pass {use.layout}")
        assert isinstance(source, str | list)
        try:
            return load_schedule(source, use, caller.folder)
        except ActuarialError as error:
            raise ActuarialError(f"{name}: {error}", error.code) from None


@dataclass(frozen=True)
class ExitRates(ScheduleKind):
    """The body gets `Exits`. An employee's have no key `year`, and must end with everyone gone."""

    for_members: bool = False

    def read(self, cell: Any, name: str, caller: Caller) -> object:
        source = _source(cell, name)
        if (rate := as_number(source)) is not None and rate == rate:
            if not _RATE.low <= rate <= _RATE.high:
                raise ActuarialError(_RATE.refusal(rate, name), NUM)
            exits: Any = Exits.level(rate)
        elif isinstance(source, list) or _is_text(source):
            exits = self._load(source, uses.MEMBERS_EXITS if self.for_members else uses.EXITS, name, caller)
        else:
            raise ActuarialError(f"{name} {quoted(source)} is not a rate or a table. {self.help}")
        if self.for_members and not exits.has_certain_exit:
            raise ActuarialError(
                f"{name} has no rate of 1, so some would never retire: give the last age of retirement a 1, "
                'under a header such as "retire (start)"'
            )
        return exits


@dataclass(frozen=True)
class Amounts(ScheduleKind):
    """With `plain_list`, a row or a column of numbers alone comes as an array, with NaN for blanks."""

    plain_list: bool = False
    use: ClassVar[uses.Use] = uses.AMOUNTS

    def read(self, cell: Any, name: str, caller: Caller) -> object:
        cells = as_array(cell, name)
        is_flat = cells is None or sum(length > 1 for length in cells.shape) < 2
        if self.plain_list and is_flat and not _has_key_as_index(cell):
            lone = cell if cells is None else cells.flat[0] if cells.size == 1 else None
            if not _is_text(lone):
                return Points(self.help, Number("")).read(cell, name, caller)
        return super().read(cell, name, caller)


@dataclass(frozen=True)
class PolicySchedule(ScheduleKind):
    use: ClassVar[uses.Use] = uses.POLICY


@dataclass(frozen=True)
class Benefits(ScheduleKind):
    use: ClassVar[uses.Use] = uses.BENEFITS


@dataclass(frozen=True)
class Transitions(ScheduleKind):
    use: ClassVar[uses.Use] = uses.TRANSITIONS


@dataclass(frozen=True)
class SalaryGrowth(Rate, ScheduleKind):
    """The body gets a `Schedule`, or `Interest` for a curve's text, a rate or a rate for each row."""

    use: ClassVar[uses.Use] = uses.SALARY_GROWTH

    def is_block(self, cells: NDArray[Any]) -> bool:
        """A block has a header. In one column, a word is only a bad row."""
        is_grid = cells.ndim == 2 and min(cells.shape) > 1 and cells.dtype == object
        return is_grid and any(_is_text(cell) and not is_curve_text(cell) for cell in cells.flat)

    def is_headed(self, value: Any) -> bool:
        if pandas_type(value) != "DataFrame":
            return False
        return any(isinstance(name, str) and key_named(name) for name in (*value.index.names, *value))

    def check_range(self, cells: NDArray[Any], name: str) -> None:
        if not self.is_block(cells):
            super().check_range(cells, name)

    def read(self, cell: Any, name: str, caller: Caller) -> object:
        source = _source(cell, name)
        if isinstance(source, list) or (_is_text(source) and not is_curve_text(source)):
            return self._load(source, self.use, name, caller)
        return super().read(source, name, caller)

    def finish(self, value: Any) -> object:
        return value if isinstance(value, Schedule) else super().finish(value)


def _is_text(cell: object) -> bool:
    return isinstance(cell, str) and not is_blank(cell) and as_number(cell) is None


def _has_key_as_index(value: Any) -> bool:
    """As a Series whose index is named year does. Numbers under any other index are a plain list."""
    names = value.index.names if pandas_type(value) in ("Series", "DataFrame") else ()
    return any(isinstance(name, str) and key_named(name) for name in names)


def _source(value: Any, name: str) -> object:
    """The rows of a block, or the one cell."""
    rows = _rows(value, name)
    if rows is None:
        return value
    for row in rows:
        if CellError in map(type, row):
            raise passed_through(name, next(cell for cell in row if isinstance(cell, CellError)))
    return rows[0][0] if len(rows) == len(rows[0] if rows else ()) == 1 else rows


def _rows(value: Any, name: str) -> Rows | None:
    if (kind := pandas_type(value)) in ("Series", "DataFrame"):
        return frame_rows(value.to_frame(value.name or "") if kind == "Series" else value)
    cells = as_array(value, name)
    if cells is None:
        return None
    if cells.ndim > 2:
        raise ActuarialError(f"{name} has {cells.ndim} dimensions: pass rows under a row of headers")
    rows: Rows = (cells if cells.ndim == 2 else cells.reshape(-1, 1)).tolist()
    return rows
