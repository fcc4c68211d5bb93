"""Cuts a sheet into blocks: rows of ages, the columns that go with them, and the text above."""

import re
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.core.basis.table import MAX_AGE
from xl_actuarial.mortality.reading.cells.axes import Age, period_in
from xl_actuarial.mortality.reading.cells.numerals import holds_value, rough_number
from xl_actuarial.mortality.reading.cells.sheet import CellGrid
from xl_actuarial.mortality.reading.cells.words import names_age
from xl_actuarial.mortality.reading.find.age_columns import AgeRun, find_age_runs

_MAX_HEADER_ROWS = 12


@dataclass(eq=False)
class KeyedBlock:
    sheet: CellGrid
    run: AgeRun | None  # its first run of ages; None where there is no age column
    columns: list[int]  # all but the ages
    header_rows: list[int]
    rows: list[int] = field(default_factory=list)
    ages: list[Age] = field(default_factory=list)


def find_blocks(sheet: CellGrid) -> list[KeyedBlock]:
    """The blocks of ages and values on a sheet, in reading order."""
    by_column = find_age_runs(sheet)
    blocks = [block for runs in by_column for block in _blocks_down(sheet, runs, by_column)]
    return sorted(blocks, key=lambda block: (block.header_rows[-1:] or block.rows[:1], block.columns))


def block_without_ages(sheet: CellGrid) -> KeyedBlock | None:
    """Every row of numbers, counted from 0."""
    columns = list(range(len(sheet.columns)))
    rows = [row for row in range(len(sheet.row_numbers)) if _is_data(sheet, row, columns, may_count=row > 0)]
    if not rows:
        return None
    headers = _header_rows(sheet, rows[0], 0, columns)
    ages = [Age(years) for years in range(len(rows))]
    return KeyedBlock(sheet, None, columns, headers, rows, ages)


def is_headed_by_numbers_alone(block: KeyedBlock) -> bool:
    return all(_is_data(block.sheet, row, block.columns) for row in block.header_rows)


def check_evenly_spaced(block: KeyedBlock) -> None:
    """Without ages, an empty cell in a lone column may be a spacer or may be an age's missing rate."""
    sheet = block.sheet
    is_lone = sum(holds_value(sheet.columns[column][block.rows[0]]) for column in block.columns) == 1
    steps = [sheet.row_numbers[b] - sheet.row_numbers[a] for a, b in pairwise(block.rows)]
    usual = min(steps, default=1)
    for (before, after), step in zip(pairwise(block.rows), steps, strict=True):
        is_spacer = step == usual or (after == before + 1 and not is_lone)
        if not is_spacer and not _repeats_header(block, range(before + 1, after)):
            raise ActuarialError(
                f"{sheet.locate(after, block.columns[0])} follows a row with no rates, so its age is "
                "unclear: add a column of ages"
            )


def _blocks_down(sheet: CellGrid, runs: list[AgeRun], by_column: list[list[AgeRun]]) -> Iterator[KeyedBlock]:
    block: KeyedBlock | None = None
    direction = 0
    for run in runs:
        columns = _columns_of(sheet, run, by_column)
        for row, age in _rows_with_data(sheet, run, columns):
            if block is not None:
                previous, step = block.rows[-1], age.years - block.ages[-1].years
                is_apart = row > previous + 1 or sheet.follows_gap(row)
                if not (is_apart and _starts_afresh(block, row, step * (direction or 1))):
                    direction = direction or (step > 0) - (step < 0)
                    block.rows.append(row)
                    block.ages.append(age)
                    continue
                yield block
            headers = _header_rows(sheet, row, block.rows[-1] + 1 if block else 0, columns, run.column)
            block, direction = KeyedBlock(sheet, run, columns, headers, [row], [age]), 0
    if block is not None:
        yield block


def _starts_afresh(block: KeyedBlock, row: int, advance: int) -> bool:
    """Whether a row that lies apart from the last one begins another table."""
    sheet = block.sheet
    between = [r for r in range(block.rows[-1] + 1, row) if not _is_data(sheet, r, block.columns)]
    worded = [r for r in between if any(sheet.columns[c][r] is not None for c in block.columns)]
    if advance < -1 or (advance == -1 and between and len(block.rows) > 1):
        return bool(between) or sheet.follows_gap(row)
    if _repeats_header(block, worded):
        return False
    filled = [column for column in block.columns if sheet.columns[column][row] is not None]
    if len(filled) == 1 and block.run:  # one word alone is a remark, not a header
        filled.append(block.run.column)
    return any(all(sheet.columns[column][r] is not None for column in filled) for r in worded)


def _repeats_header(block: KeyedBlock, rows: list[int] | range) -> bool:
    def cells(row: int) -> list[object]:
        return [block.sheet.columns[column][row] for column in block.columns]

    headers = [cells(row) for row in block.header_rows if any(cells(row))]
    repeated = [cells(row) for row in rows if any(cells(row))]
    if not headers or not repeated:
        return False
    return all(new == old for new, old in zip(reversed(repeated), reversed(headers[-2:]), strict=False))


def _columns_of(sheet: CellGrid, run: AgeRun, by_column: list[list[AgeRun]]) -> list[int]:
    """Up to the next column of ages, less the labels that stand just before that."""
    beside = [runs[0].column for runs in by_column if _any_overlaps(runs, run)]

    def labels_before(ages: int) -> int:
        column = ages - 1
        while column >= 0 and column not in beside and _holds_labels(sheet.columns[column], run):
            column -= 1
        return ages - 1 - column

    def start_of(ages: int) -> int:
        """Labels between two tables go with the second after a spacer, or if the first has its own."""
        starts = range(ages - labels_before(ages), ages)
        after_spacer = (c for c in starts if sheet.column_numbers[c] - sheet.column_numbers[c - 1] > 1)
        return next(after_spacer, max(starts.start, ages - labels_before(beside[0])))

    place = beside.index(run.column)
    first = start_of(run.column) if place else 0
    last = start_of(beside[place + 1]) if place + 1 < len(beside) else len(sheet.columns)
    return [column for column in range(first, last) if column != run.column]


def _any_overlaps(runs: list[AgeRun], run: AgeRun) -> bool:
    place = bisect_left(runs, run.rows[0], key=lambda other: other.rows[-1])
    return place < len(runs) and runs[place].overlaps(run)


def _holds_labels(cells: tuple[object, ...], run: AgeRun) -> bool:
    """Words, years, or nothing but a title."""
    first, last = cells[run.rows[0]], cells[run.rows[-1]]
    is_word = isinstance(first, str) and first[0].isalpha() and first != "NA"
    return is_word or bool(period_in(first) and period_in(last)) or all(cells[r] is None for r in run.rows)


def _rows_with_data(sheet: CellGrid, run: AgeRun, columns: list[int]) -> list[tuple[int, Age]]:
    """Without numbered footnotes, a row that numbers the columns, and zeros that stand for blanks."""
    pairs = list(zip(run.rows, run.ages, strict=True))

    def is_padding(row: int, age: Age) -> bool:
        values = [cell for column in columns if holds_value(cell := sheet.columns[column][row])]
        return not values or (
            age.years == 0 and len(pairs) > 1 and pairs[-2][1].years != 1 and not any(values)
        )

    while pairs and is_padding(*pairs[-1]):
        pairs.pop()
    if len(pairs) > 1 and _counts_up([cells[pairs[0][0]] for cells in sheet.columns], at_least=3):
        del pairs[0]
    return pairs


def _header_rows(
    sheet: CellGrid, row: int, limit: int, columns: list[int], ages: int | None = None
) -> list[int]:
    """From the top down, not reaching above `limit`, another table or a list of properties."""
    found: list[int] = []
    for above in range(row - 1, max(limit, row - 4 * _MAX_HEADER_ROWS) - 1, -1):
        corner = None if ages is None else sheet.columns[ages][above]
        if corner is None and all(sheet.columns[column][above] is None for column in columns):
            continue
        is_named = isinstance(corner, str) and names_age(corner) and not found
        is_next = above == (found[-1] if found else row) - 1
        if (
            is_named
            or not _is_data(sheet, above, columns)
            or (ages is not None and is_next and _numbers_columns(sheet, above, row, columns, corner))
        ):
            found.append(above)
        elif found:
            break
    return found[:_MAX_HEADER_ROWS][::-1]


def _numbers_columns(sheet: CellGrid, row: int, first_row: int, columns: list[int], corner: object) -> bool:
    """Round numbers, such as entry ages or loadings, over columns of fractions."""
    if holds_value(corner) or str(corner).endswith(":") or (corner and str(corner)[0].isdigit()):
        return False
    filled = [sheet.columns[column] for column in columns if sheet.columns[column][row] is not None]
    if len(filled) < 2 or not all(_may_be_label(cells[row], cells[first_row]) for cells in filled):
        return False
    below = (map(rough_number, cells[first_row : first_row + MAX_AGE]) for cells in filled)
    return all(any(number and number % 1 for number in numbers) for numbers in below)


def _may_be_label(cell: object, first_value: object) -> bool:
    number = rough_number(cell)
    if number is None or number.is_integer() or re.fullmatch(r"\d+ ?%", str(cell)):
        return True
    return number == round(number, 2) and number > 50 * (rough_number(first_value) or number)  # as 1.25 is


def _is_data(sheet: CellGrid, row: int, columns: list[int], may_count: bool = False) -> bool:
    """Whether a row has numbers other than the years, durations or column numbers of a header."""
    values = [cell for column in columns if holds_value(cell := sheet.columns[column][row])]
    if may_count and values:
        above = [sheet.columns[column][row - 1] for column in columns]
        if any(map(holds_value, above)):
            return True
    values = [cell for cell in values if not period_in(cell)]
    if may_count and len(values) == 1:
        return True
    return bool(values) and not _counts_up(values, at_least=1 if row or len(columns) > 1 else 2)


def _counts_up(cells: list[object], at_least: int) -> bool:
    """0, 1, 2 or (1), (2), (3), perhaps starting again."""
    numbers = [rough_number(cell) for cell in cells if cell is not None]
    counts = [abs(number) for number in numbers if number is not None]
    return (
        len(counts) == len(numbers) >= at_least
        and counts[0] in (0, 1, 2)
        and all(second == first + 1 or second == counts[0] < first for first, second in pairwise(counts))
    )
