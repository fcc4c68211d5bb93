"""Every column of values by age that a sheet holds, with all that labels it."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from xl_actuarial.mortality.reading.cells.axes import Age, Period, period_in, periods_named
from xl_actuarial.mortality.reading.cells.measures import Measure, measure_named, measure_of
from xl_actuarial.mortality.reading.cells.numerals import holds_value, rough_number
from xl_actuarial.mortality.reading.cells.sheet import CellGrid
from xl_actuarial.mortality.reading.cells.words import names_counter, sexes_named
from xl_actuarial.mortality.reading.find.blocks import KeyedBlock, block_without_ages, find_blocks
from xl_actuarial.mortality.reading.find.headers import Headers, read_headers, read_subtitles
from xl_actuarial.mortality.reading.find.stacking import Stack, split_stacked

_SHORT = 3  # rows: fewer, beside a longer block, are a model's inputs and not a table
_DEFINITE = (Measure.QX, Measure.PX, Measure.LX, Measure.CENTRAL, Measure.OTHER)


class Part(NamedTuple):
    """A table printed in several columns has a part in each."""

    block: KeyedBlock
    column: int
    rows: list[int]
    ages: list[Age]


@dataclass(frozen=True, eq=False)
class Series:
    parts: tuple[Part, ...]
    block_number: int
    headers: tuple[str, ...]  # from the top down
    keys: tuple[str, ...]  # from its rows
    titles: tuple[str, ...]
    # They may say what it measures, but never pick it: a female table's may read "60% of the male rates".
    remarks: tuple[str, ...] = ()
    key_headers: tuple[str, ...] = ()
    is_aged_from_top: bool = False  # its first number has been taken as its first age

    @property
    def block(self) -> KeyedBlock:
        return self.parts[0].block

    @property
    def sheet(self) -> CellGrid:
        return self.block.sheet

    @property
    def labels(self) -> tuple[str, ...]:
        return self.headers + self.keys

    @property
    def context(self) -> tuple[str, ...]:
        """The sheet's name and the titles, the nearest last."""
        return (self.sheet.name, *self.titles) if self.sheet.name else self.titles

    @property
    def named_measure(self) -> Measure:
        """What its labels and remarks say that it holds."""
        return measure_of(self.headers, self.keys + self.remarks)

    @property
    def age_header(self) -> str:
        return self.block.run.header if self.block.run else ""

    @property
    def position(self) -> str:
        return self.sheet.position(self.parts[0].column)

    @property
    def letter(self) -> str:
        """Its position as column= can never mistake for a word: F:F."""
        return f"{self.position}:{self.position}"

    @property
    def cells(self) -> str:
        address = self.sheet.address
        return ", ".join(
            f"{address(p.rows[0], p.column)}:{address(p.rows[-1], p.column)}" for p in self.parts
        )

    @cached_property
    def rough(self) -> dict[int, float]:
        """Its numbers by rising age, to judge its kind by."""
        singles = {age.years for part in self.parts for age in part.ages if not age.is_band}
        pairs = (
            (age.years, rough_number(self.sheet.columns[part.column][row]))
            for part in self.parts
            for row, age in zip(part.rows, part.ages, strict=True)
            if not (age.is_band and age.years in singles)
        )
        return dict(sorted((years, number) for years, number in pairs if number is not None))

    @cached_property
    def period(self) -> Period | None:
        """The year that its own labels give."""
        alone = [period for label in self.labels if (period := period_in(label))]
        named = alone or [period for label in self.headers for period in periods_named(label)[-1:]]
        return named[-1] if named else None

    def __str__(self) -> str:
        kind = "row" if self.sheet.across else "column"
        name = f" ({' '.join(self.headers)})" if self.headers else ""
        return f"{kind} {self.position}{name} of {self.sheet}"


def find_series(sheet: CellGrid) -> list[Series]:
    """With ages down a column, or else along a row."""
    down = _series_of(find_blocks(sheet))
    if _weight(down) >= (True, _SHORT) or not sheet.columns:
        return down
    across = _series_of(find_blocks(sheet.transposed()))
    return across if _weight(across) > _weight(down) else down


def find_series_without_ages(sheet: CellGrid) -> list[Series]:
    if len(sheet.columns) > len(sheet.row_numbers):
        sheet = sheet.transposed()
    block = block_without_ages(sheet)
    return _series_of([block]) if block else []


def _weight(found: list[Series]) -> tuple[bool, int]:
    """How surely these are a table."""
    lengths = [(series.block.run, len(set(series.parts[0].ages))) for series in found]
    return max(((bool(run and run.is_certain) and n > 1, n) for run, n in lengths), default=(False, 0))


def _series_of(blocks: list[KeyedBlock]) -> list[Series]:
    found: list[list[Series]] = []
    latest: dict[int, Headers] = {}
    for before, block in zip([None, *blocks], blocks, strict=False):
        ages = block.run.column if block.run else -1
        is_beside = before and before.run and before.run.column < ages and before.rows[-1] >= block.rows[0]
        beside = latest[before.run.column] if before and before.run and is_beside else None
        headers = latest[ages] = read_headers(block, latest.get(ages), beside)
        stacks, columns = split_stacked(block, headers)
        subtitles = read_subtitles(block, headers)
        by_restart: dict[int, list[Series]] = {}
        for stack in stacks:
            members = [
                _series(Part(block, c, stack.rows, stack.ages), headers, subtitles.get(c, ()), stack)
                for c in columns
                if any(holds_value(block.sheet.columns[c][row]) for row in stack.rows)
            ]
            if len(members) > 1:
                members = [s for s in members if not (_is_bookkeeping(s) or _is_list_of_inputs(s))] or members
            if members:
                by_restart.setdefault(stack.restarts, []).extend(members)
        for members in by_restart.values():
            add_block(found, members)
    found = [members for members in found if _length(members) >= _SHORT] or found
    return [replace(series, block_number=n) for n, members in enumerate(found, 1) for series in members]


def _series(part: Part, headers: Headers, subtitles: tuple[str, ...], stack: Stack) -> Series:
    own = headers.by_column[part.column]
    if sexes_named(*own):  # then a line that names a sex is that sex's, left empty
        subtitles = tuple(text for text in subtitles if not sexes_named(text))
    measures = tuple(text for text in subtitles if measure_named(text) in _DEFINITE)
    titles = tuple(text for text in subtitles if text not in measures)
    return Series(
        (part,), 0, measures + own, stack.keys, headers.titles + titles, stack.remarks, stack.key_headers
    )


def _length(members: list[Series]) -> int:
    return max(sum(len(part.rows) for part in series.parts) for series in members)


def _is_bookkeeping(series: Series) -> bool:
    """Row numbers, durations and codes."""
    part = series.parts[0]
    cells = series.sheet.columns[part.column]
    first = rough_number(cells[part.rows[0]])
    if first is None or not first.is_integer() or len(part.rows) < _SHORT:
        return False
    numbers = (rough_number(cells[row]) for row in part.rows)
    steps = set()
    for before, after in pairwise(numbers):
        if before is None or after is None or not after.is_integer():
            return False
        steps.add(after - before)
        if len(steps) > 1:
            return False
    return steps <= {0, 1} or any(map(names_counter, series.headers[-1:]))


def _is_list_of_inputs(series: Series) -> bool:
    """A few numbers beside the table, each with its name to the left."""
    _, column, rows, _ = series.parts[0]
    names, cells = series.sheet.columns[column - 1], series.sheet.columns[column]
    filled = [names[row] for row in rows if cells[row] is not None]
    is_named = all(isinstance(name, str) and len(name) > 2 and not holds_value(name) for name in filled)
    return column - 1 in series.block.columns and is_named and len(filled) * 3 < len(rows) and not series.keys


def add_block(found: list[list[Series]], members: list[Series], may_skip: bool = False) -> None:
    """Joins it to the last where it has that one's next keys, set beside it to fit a page."""

    def continues(a: Series, b: Series) -> bool:
        step = b.parts[0].ages[0].years - a.parts[-1].ages[-1].years
        return (
            a.labels == b.labels
            and set(b.titles) <= set(a.titles)
            and (a.sheet.across or a.parts[-1].column != b.parts[0].column)
            and (step > 0 and a.age_header == b.age_header if may_skip else step == 1)
        )

    if found and len(found[-1]) == len(members) and all(map(continues, found[-1], members)):
        found[-1] = [replace(a, parts=a.parts + b.parts) for a, b in zip(found[-1], members, strict=True)]
    else:
        found.append(members)
