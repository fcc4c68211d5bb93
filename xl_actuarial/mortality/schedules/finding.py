"""Finds the key columns of a sheet, and the headed columns that go with each. It refuses nothing."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.mortality.reading.cells.axes import Age, Span, period_in, span_in
from xl_actuarial.mortality.reading.cells.keys import key_named, may_qualify_key
from xl_actuarial.mortality.reading.cells.numerals import holds_value, numeral, rough_number, text_of
from xl_actuarial.mortality.reading.cells.sheet import CellGrid
from xl_actuarial.mortality.reading.cells.words import FLAG_WORDS, names_counter, words_of
from xl_actuarial.mortality.reading.find.age_columns import AgeRun
from xl_actuarial.mortality.reading.find.blocks import KeyedBlock
from xl_actuarial.mortality.reading.find.headers import Headers, read_headers
from xl_actuarial.mortality.reading.find.series import Part, Series, add_block
from xl_actuarial.mortality.reading.find.stacking import Stack, split_stacked

MAX_ROWS = 2000
MAX_COLUMNS = 200
_LINES_IN_A_KEY = 4
_MAX_HEADER_ROWS = 24
_MAX_KEY_COLUMNS = 500
_MAX_SHEET_ROWS = 10 * MAX_ROWS  # several schedules may be stacked
_FIGURES = re.compile(r"[<>]? ?\d[\d .,/+<>–-]{0,12}")


@dataclass(frozen=True)
class _Head:
    """A key column's header, and the keys that follow it."""

    column: int
    lines: dict[int, str]  # by row, from the top down
    first: int
    last: int
    rises: bool
    is_sure: bool  # enough to begin a further schedule in the middle of another's columns

    @property
    def row(self) -> int:
        return max(self.lines)


def find_schedules(sheet: CellGrid) -> list[Series]:
    if len(sheet.row_numbers) > _MAX_SHEET_ROWS:
        return []
    heads = [head for column in range(len(sheet.columns)) for head in _heads_down(sheet, column)]
    if len(heads) > _MAX_KEY_COLUMNS:
        return []
    groups = _side_by_side(sheet, heads)
    ends = [min(min(head.lines) for head in group) for group in groups[1:]] + [len(sheet.row_numbers)]
    blocks, top = [], 0
    for group, end in zip(groups, ends, strict=False):
        blocks.append(_columns_beside(sheet, group, top, end))
        top = max(head.last for head in group) + 1
    notes = (
        tuple(cell for cells in sheet.columns for cell in cells[top:] if isinstance(cell, str)) if top else ()
    )
    numbered = enumerate(filter(None, blocks), 1)
    return [replace(s, block_number=n, remarks=notes) for n, members in numbered for s in members]


def find_row_of_numbers(sheet: CellGrid) -> list[Series]:
    """Headers over numbers, with no key."""
    columns = list(range(len(sheet.columns)))
    rows = [r for r in range(len(sheet.row_numbers)) if any(holds_value(c[r]) for c in sheet.columns)]
    if len(rows) != 1 or len(columns) > MAX_COLUMNS:
        return []
    block = KeyedBlock(sheet, None, columns, list(range(rows[0]))[-_MAX_HEADER_ROWS:], rows, [Age(0)])
    return _series_in(block, _headers(block, None, {}))


def on_its_own(series: Series) -> Series:
    """Without the rows that only other columns fill."""
    parts = []
    for part in series.parts:
        cells = series.sheet.columns[part.column]
        keys = series.sheet.columns[part.block.run.column] if part.block.run else cells
        rows = [row for row in part.rows if keys[row] is not None or cells[row] is not None]
        while len(rows) > 1 and not _is_key(keys[rows[-1]]) and not holds_value(cells[rows[-1]]):
            rows.pop()
        ages = dict(zip(part.rows, part.ages, strict=True))
        parts.append(part._replace(rows=rows, ages=[ages[row] for row in rows]))
    return replace(series, parts=tuple(parts))


def why_none(sheet: CellGrid, layout: str) -> ActuarialError:
    if len(sheet.row_numbers) > _MAX_SHEET_ROWS:
        return ActuarialError(f"{sheet} has over {_MAX_SHEET_ROWS:,} rows: pass only {layout}")
    keys = (cell for cells in sheet.columns for cell in cells[:_MAX_HEADER_ROWS] if isinstance(cell, str))
    if not any((header := key_named(text)) and header.is_plain for text in keys):
        return ActuarialError(f"{sheet} has no header of age, year or service: pass {layout}")
    if len(sheet.row_numbers) < len(sheet.columns) and find_schedules(sheet.transposed()):
        return ActuarialError(f"{sheet} has its keys along a row: turn it with TRANSPOSE, to give {layout}")
    return ActuarialError(
        f"{sheet} has nothing under its headers, or to the right of its keys: pass {layout}"
    )


def _is_key(cell: object) -> bool:
    """Or figures that are meant for one, to be refused by their cell."""
    return (
        holds_value(cell)
        or span_in(cell) is not None
        or (isinstance(cell, str) and bool(_FIGURES.fullmatch(cell)))
    )


def _heads_down(sheet: CellGrid, column: int) -> Iterator[_Head]:
    cells = sheet.columns[column]
    filled = [row for row, cell in enumerate(cells) if cell is not None]
    are_keys = [_is_key(cells[row]) for row in filled]
    for place in range(1, len(filled)):
        if are_keys[place] and not are_keys[place - 1]:
            above = filled[max(0, place - _LINES_IN_A_KEY) : place]
            above = [row for row in above[:-1] if not _is_input(sheet, row, column)] + above[-1:]
            lines = _key_lines({row: text_of(cells[row]) for row in above if not _is_key(cells[row])})
            if header := key_named(" ".join(lines.values())):
                end = next((at for at in range(place, len(filled)) if not are_keys[at]), len(filled))
                spans = [span_in(cells[row]) for row in filled[place:end]]
                rises = bool(spans[0]) and all(a and b and a.high < b.low for a, b in pairwise(spans))
                is_sure = header.is_plain or (rises and _run_as_keys([span for span in spans if span]))
                if is_sure or spans[0]:
                    yield _Head(column, lines, filled[place], filled[end - 1], rises, is_sure)


def _is_input(sheet: CellGrid, row: int, column: int) -> bool:
    """A name and its value above the headers, as "Issue age | 40" is, and "Tier | 1 | 2" is not."""
    name, *values = (cells[row] for cells in sheet.columns[column : column + MAX_COLUMNS])
    values = [value for value in values if value is not None]
    if name is None or len(values) != 1:
        return name is not None and any(map(holds_value, values)) and not all(map(span_in, values))
    return sheet.follows_gap(row + 1) or any(map(str.isdigit, text_of(values[0])))


def _key_lines(texts: dict[int, str]) -> dict[int, str]:
    """Of the texts above a column, those that are its header and not titles."""
    lines: dict[int, str] = {}
    for row, text in reversed(texts.items()):
        so_far, own = key_named(" ".join(lines.values())), key_named(text)
        # "Years of service" above "Age" speaks of the columns of a grid.
        is_rival = so_far and own and len({so_far.key.value, own.key.value} - {"year"}) > 1
        if lines and so_far and (is_rival or not may_qualify_key(text) or row + 1 not in lines):
            break
        if lines and not so_far and not (own or may_qualify_key(text)):
            break
        lines = {row: text} | lines
    return lines


def _run_as_keys(spans: list[Span]) -> bool:
    in_turn = all(after.low == before.high + 1 for before, after in pairwise(spans))
    has_band = any(span.low != span.high for span in spans)
    return has_band or (in_turn and len(spans) > 2 and spans[0].low > 9)


def _starts_schedule(sheet: CellGrid, head: _Head, first: _Head) -> bool:
    """Not so "Years of service" over the numbers that head a grid, or "service" over rates of retirement."""
    cells = sheet.columns[head.column][head.first : head.last + 1]
    numbers = [rough_number(cell) or 0.0 for cell in cells if cell is not None]
    are_rates = max(numbers) <= 1 and any(n % 1 for n in numbers) and (numbers[0] or numbers[1] == 0)
    is_level = head.first >= first.first and span_in(cells[0]) is not None
    return head.is_sure and (head.rises or (is_level and not are_rates))


def _side_by_side(sheet: CellGrid, heads: list[_Head]) -> list[list[_Head]]:
    """In blocks, from the top down. Each has its heads from left to right."""
    groups: list[list[_Head]] = []
    for head in sorted(heads, key=lambda head: (head.first, head.column)):
        if groups and head.row <= max(other.last for other in groups[-1]):
            groups[-1].append(head)
        else:
            groups.append([head])
    kept = []
    for group in groups:
        first, *others = sorted(
            {head.column: head for head in reversed(group)}.values(), key=lambda head: head.column
        )
        kept.append([first, *(head for head in others if _starts_schedule(sheet, head, first))])
    return kept


def _columns_beside(sheet: CellGrid, heads: list[_Head], top: int, end: int) -> list[Series]:
    found: list[list[Series]] = []
    beside: Headers | None = None
    bare_keys = None
    for head, stop in zip(heads, [*(head.column for head in heads[1:]), len(sheet.columns)], strict=True):
        start = 0 if head is heads[0] else head.column
        block = _block(
            sheet,
            head,
            [c for c in range(start, stop) if c != head.column],
            top,
            end,
            is_further=head is not heads[0],
        )
        beside = _headers(block, beside, head.lines)
        members = _series_in(block, beside)
        if any(series.parts[0].column > head.column for series in members):
            add_block(found, members, may_skip=True)
        elif bare_keys is None:
            bare_keys = head.column
    for members in found:
        assert members[0].block.run
        members[0].block.run.rival = bare_keys
    return [series for members in found for series in members]


def _block(
    sheet: CellGrid, head: _Head, columns: list[int], top: int, end: int, is_further: bool
) -> KeyedBlock:
    """Its rows go down to the last that has a key or a number. Notes may follow."""
    keys = sheet.columns[head.column]
    values = [sheet.columns[column] for column in columns if column > head.column]

    def has_number(row: int) -> bool:
        return any(holds_value(cells[row]) for cells in values)

    # Numbers between the headers and the first key have lost their key, unless they head a grid.
    first = head.first
    if (
        not key_named(head.lines[head.row])
        and not may_qualify_key(head.lines[head.row])
        and has_number(head.row)
    ):
        first = head.row  # that was no part of the header, but a key in words
    while first - 1 > head.row and has_number(first - 1) and any(cells[head.row] for cells in values):
        if all(span_in(cells[first - 1]) for cells in values if cells[first - 1]) and len(values) > 1:
            break
        first -= 1
    blanks = (
        r for r in range(head.first, end) if keys[r] is None and not any(rough_number(c[r]) for c in values)
    )
    end = next(blanks, end) if is_further else end
    rows = [r for r in range(first, end) if keys[r] is not None or any(c[r] is not None for c in values)]
    while rows and not _is_key(keys[rows[-1]]) and not has_number(rows[-1]):
        rows.pop()
    ages = [Age(span.low if (span := span_in(keys[row])) else 0) for row in rows]
    run = AgeRun(head.column, rows, ages, " ".join(head.lines.values()), is_certain=True)
    return KeyedBlock(sheet, run, columns, list(range(top, first))[-_MAX_HEADER_ROWS:], rows, ages)


def _headers(block: KeyedBlock, beside: Headers | None, key_lines: dict[int, str]) -> Headers:
    """An input is a title. So is a lone text that an empty row parts from the headers, wherever it is."""
    sheet, apart = block.sheet, {}
    columns = [*block.columns, *([block.run.column] if block.run else [])]
    lowest = min(key_lines, default=max(block.header_rows, default=0))
    for row in block.header_rows:
        texts = [text_of(cell) for column in columns if (cell := sheet.columns[column][row]) is not None]
        if len(texts) == 1 and sheet.row_numbers[lowest] - sheet.row_numbers[row] > lowest - row > 0:
            apart[row] = texts[0]
        elif block.run and row < lowest and _is_input(sheet, row, block.run.column):
            is_figure = any(numeral(text) and not period_in(text) for text in texts)
            apart[row] = "" if is_figure else " ".join(texts)  # the unit of "Interest (%) | 5" is its own
    near = [row for row in block.header_rows if row not in apart]
    headers = read_headers(replace(block, header_rows=near), None, beside)
    titles = sorted(
        {*headers.own_titles, *(item for item in apart.items() if item[1])} - {*key_lines.items()}
    )
    return Headers(headers.by_column, tuple(text for _, text in titles), tuple(titles))


def _series_in(block: KeyedBlock, headers: Headers) -> list[Series]:
    def holds_values(column: int) -> bool:
        cells = [block.sheet.columns[column][row] for row in block.rows]
        header = " ".join(headers.by_column[column][-1:])
        if block.run and column < block.run.column:  # labels and row numbers may stand before the keys
            return any(map(holds_value, cells)) and bool(header) and not names_counter(header)
        if not any(map(holds_value, cells)) and (not header or FLAG_WORDS.intersection(words_of(header))):
            return False  # notes
        is_headed = bool(block.header_rows) and block.sheet.columns[column][block.header_rows[-1]] is not None
        return is_headed or any(cell is not None for cell in cells)

    stacks, columns = [Stack(block.rows, block.ages, (), (), (), 0)], block.columns
    if len(set(block.ages)) < len(block.ages):  # perhaps a row for each sex at each age
        parted, left = split_stacked(block, headers)
        if len(parted) > 1 and all(stack.keys and not stack.restarts for stack in parted):
            stacks, columns = parted, left
    return [
        Series((Part(block, column, s.rows, s.ages),), 1, headers.by_column[column], s.keys, headers.titles)
        for column in filter(holds_values, columns if block.rows else [])
        for s in stacks
    ]
