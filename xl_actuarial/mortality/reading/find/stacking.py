"""Parts tables that share one column of ages, by the columns that say whose row it is."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from itertools import pairwise

from xl_actuarial.mortality.reading.cells.axes import Age, age_in, period_in
from xl_actuarial.mortality.reading.cells.measures import Measure, measure_named
from xl_actuarial.mortality.reading.cells.numerals import holds_value, is_missing, rough_number, text_of
from xl_actuarial.mortality.reading.cells.words import (
    FLAG_WORDS,
    names_age,
    names_counter,
    names_issue_age,
    names_year,
    words_of,
)
from xl_actuarial.mortality.reading.find.blocks import KeyedBlock
from xl_actuarial.mortality.reading.find.headers import Headers

_WORDS_IN_A_NAME = 2


@dataclass(frozen=True)
class Stack:
    rows: list[int]
    ages: list[Age]
    keys: tuple[str, ...]  # such as 2020 and Female
    remarks: tuple[str, ...]  # text after the values that is not needed to tell tables apart
    key_headers: tuple[str, ...]  # such as Year of birth
    restarts: int  # how often the ages began again before it with nothing to say why


def split_stacked(block: KeyedBlock, headers: Headers) -> tuple[list[Stack], list[int]]:
    """The block's tables, and the columns that are left to hold values."""
    labels: dict[int, list[object]] = {}
    codes: dict[int, list[object]] = {}
    values: list[int] = []
    repeats = len(block.ages) - len(set(block.ages))
    is_stacked = repeats * 4 > len(block.ages) and repeats > 1
    durations = _durations(block, headers) if is_stacked else {}
    for column in block.columns:
        cells = [block.sheet.columns[column][row] for row in block.rows]
        header = " ".join(headers.by_column[column][-1:])
        if column in durations:
            labels[column] = durations[column]
        elif (
            durations
            and names_counter(header)
            and _are_codes(cells, header)
            and not _are_years(cells, header)
        ):
            continue  # the same durations, however they are numbered
        elif not any(map(holds_value, cells)) or _are_years(cells, header):
            # A status before the rates, in every row, is whose row it is: employee or retiree.
            is_flag = not FLAG_WORDS.isdisjoint(words_of(header)) and (bool(values) or None in cells)
            if not is_flag and not all(map(is_missing, cells)):
                labels[column] = _filled_down(cells) if not values else cells
        elif is_stacked and _are_codes(cells, header):
            codes[column] = _filled_down(cells) if not values else cells
        else:
            values.append(column)

    groups = [list(range(len(block.rows)))]
    keys = []
    candidates = sorted((labels | codes).items()) if is_stacked else []
    for column, cells in sorted(candidates, key=lambda item: _cuts_through_ages(item[1], block.ages)):
        parted = [part for group in groups for part in _part(group, cells)]
        remaining = sum(len(part) - len({block.ages[place] for place in part}) for part in parted)
        if remaining < repeats and len(block.rows) * 4 >= len(parted) * len(set(block.ages)):
            groups, repeats = parted, remaining
            keys.append(column)
    values = sorted({*values, *codes} - set(keys))
    # A letter after a value is a flag.
    naming = [c for c in labels if c in keys or not values or c < values[0] or len(str(labels[c][0])) > 1]
    columns = {column: (labels | codes)[column] for column in sorted({*naming, *keys})}

    stacks = []
    for group in groups:
        shared = {column: cells[group[0]] for column, cells in columns.items() if _is_constant(cells, group)}
        texts = {column: _label(cell, headers.by_column[column]) for column, cell in shared.items()}
        remarks = {
            column: text
            for column, text in texts.items()
            if values and column > values[0] and column not in keys and len(text.split()) > _WORDS_IN_A_NAME
        }
        named = tuple(text for column, text in texts.items() if column not in remarks)
        over = tuple(
            text for column in texts if column not in remarks for text in headers.by_column[column][-1:]
        )
        for restarts, part in enumerate(_between_restarts(group, block.ages)):
            rows, ages = [block.rows[p] for p in part], [block.ages[p] for p in part]
            stacks.append(Stack(rows, ages, named, tuple(remarks.values()), over, restarts))
    return stacks, values


def _durations(block: KeyedBlock, headers: Headers) -> dict[int, list[object]]:
    """Where rows go by issue age, a column of attained ages says which duration each row is."""
    is_by_issue = block.run is not None and names_issue_age(block.run.header)
    for column in block.columns if is_by_issue else ():
        if any(map(names_age, headers.by_column[column][-1:])):
            attained = [age_in(block.sheet.columns[column][row]) for row in block.rows]
            years = [age.years - issue.years for age, issue in zip(attained, block.ages, strict=True) if age]
            if len(years) == len(attained) and min(years) >= 0 and len({*years}) > 1:
                return {column: [f"Duration {year}" for year in years]}
    return {}


def _are_years(cells: list[object], header: str) -> bool:
    distinct = set(cells) - {None}
    return (names_year(header) or len(distinct) * 3 <= len(cells)) and all(map(period_in, distinct))


def _are_codes(cells: list[object], header: str) -> bool:
    """Such as 1 and 2 for the sexes, durations, or the percentiles 2.5%, median and 97.5%."""
    distinct = set(cells) - {None}
    if len(distinct) * 2 > len(cells) or measure_named(header) not in (Measure.UNKNOWN, Measure.LIKELY_OTHER):
        return False
    if len(distinct) * 20 <= len(cells) and not all(holds_value(c) or is_missing(c) for c in distinct):
        return True
    return all((rough_number(cell) or 0.0).is_integer() for cell in distinct)


def _filled_down(cells: list[object]) -> list[object]:
    """A label written once, or merged, holds until the next."""
    filled: list[object] = []
    for cell in cells:
        filled.append(filled[-1] if cell is None and filled else cell)
    return filled


def _part(group: list[int], cells: list[object]) -> list[list[int]]:
    parts: dict[object, list[int]] = {}
    for place in group:
        parts.setdefault(cells[place], []).append(place)
    return list(parts.values())


def _cuts_through_ages(cells: list[object], ages: list[Age]) -> bool:
    """As a remark on the oldest ages does, and a year or a sex does not."""
    parts = _part(list(range(len(cells))), cells)
    return len({frozenset(ages[place] for place in part) for part in parts}) > 1


def _is_constant(cells: list[object], group: list[int]) -> bool:
    first = cells[group[0]]
    return not is_missing(first) and all(cells[place] == first for place in group)


def _label(cell: object, headers: tuple[str, ...]) -> str:
    if isinstance(cell, date):
        return cell.isoformat()[:10]
    is_code = not period_in(cell) and text_of(cell).rstrip("+").isdigit()
    if not (is_code and headers):
        return text_of(cell)
    name = re.split(r"\W+\d", headers[-1])[0]  # without a legend, as in Sex (1 male, 2 female)
    return f"{name} {text_of(cell)}"


def _between_restarts(group: list[int], ages: list[Age]) -> Iterator[list[int]]:
    start = 0
    for end, (before, after) in enumerate(pairwise(group), 1):
        first = ages[group[start]].years
        is_restart = ages[after].years == first and abs(ages[before].years - first) > 1
        if is_restart and end + 1 < len(group) and ages[group[end + 1]] == ages[group[start + 1]]:
            yield group[start:end]
            start = end
    yield group[start:]
