"""Gives each column of a block its headers, and the block its titles."""

from dataclasses import dataclass
from itertools import chain

from xl_actuarial.mortality.reading.cells.axes import period_in, periods_named
from xl_actuarial.mortality.reading.cells.measures import Measure, measure_named
from xl_actuarial.mortality.reading.cells.numerals import holds_value, text_of
from xl_actuarial.mortality.reading.cells.words import names_age, sexes_named
from xl_actuarial.mortality.reading.find.blocks import KeyedBlock

_MAX_LABEL_LENGTH = 300
_MAX_TITLES = 12


@dataclass(frozen=True)
class Headers:
    """Each from the top down."""

    by_column: dict[int, tuple[str, ...]]
    titles: tuple[str, ...]
    own_titles: tuple[tuple[int, str], ...]  # with their rows


def read_headers(block: KeyedBlock, earlier: Headers | None, beside: Headers | None) -> Headers:
    """A block shares titles with the one `beside` it, on its left, and the one `earlier` in its columns."""
    sheet = block.sheet
    ages = block.run.column if block.run else -1
    valued = [c for c in block.columns if any(holds_value(sheet.columns[c][row]) for row in block.rows)]
    unused = {c for c in block.columns if c < ages and not any(sheet.columns[c][row] for row in block.rows)}
    titles = _titles_across(block)
    tiers: list[tuple[int, dict[int, str]]] = []
    for row in block.header_rows:
        texts = {
            column: text_of(cell)[:_MAX_LABEL_LENGTH]
            for column in sorted({*block.columns, ages} - {-1})
            if (cell := sheet.columns[column][row]) is not None
        }
        corner = texts.pop(ages, "")
        if corner.endswith(":") and not names_age(corner):  # a property and its value
            titles.append((row, " ".join([corner, *texts.values()])))
            continue
        if corner and texts and sexes_named(corner) and sexes_named(*texts.values()):
            texts = {ages + 1: corner} | texts  # a header that spans the ages too
        elif corner and not names_age(corner):
            titles.append((row, corner))
        if len(texts) == 1 and min(texts) in unused - {*valued}:
            titles.append((row, texts.popitem()[1]))
        if texts:
            tiers.append((row, texts))

    while len(tiers) > (earlier is None) and len(valued) > 1 and _is_subtitle(tiers[-1][1]):
        row, texts = tiers.pop()
        titles.append((row, texts[min(texts)]))
    by_column: dict[int, tuple[str, ...]] = dict.fromkeys(block.columns, ())
    for row, texts in reversed(tiers):
        is_lone = len(texts) == 1 and len(valued) > 1 and any(by_column.values())
        if is_lone and min(texts) <= valued[0] and not _repeats(by_column, valued):
            titles.append((row, texts[min(texts)]))
            continue
        if len(texts) == 1 and min(texts) < ages and any(by_column.values()):
            titles.append((row, texts[min(texts)]))
        for column, text in _spread(texts, by_column, block).items():
            by_column[column] = (text, *by_column.get(column, ()))

    titles += _shared_titles(block, beside, [*(text for _, text in titles), *chain(*by_column.values())])
    placed = tuple(sorted(set(titles)))
    own = tuple(text for _, text in placed)
    if earlier is None:
        return Headers(by_column, own, placed)
    if not any(by_column.values()):
        by_column |= earlier.by_column
    return Headers(by_column, (*_still_true(earlier.titles, own), *own)[-_MAX_TITLES:], placed)


def _titles_across(block: KeyedBlock) -> list[tuple[int, str]]:
    """Where ages run across, the titles are in the lines before that of the ages. They sort first."""
    sheet, titles = block.sheet, []
    ages = block.run.column if block.run and sheet.across else 0
    for line in range(ages - 1, max(ages - _MAX_TITLES, 0) - 1, -1):
        cells = sheet.columns[line]
        if any(holds_value(cells[row]) for row in block.rows):
            if line in block.columns:  # its years, say
                continue
            break
        words = [text_of(cell) for cell in cells[: block.rows[0] + 1] if cell is not None]
        if words and not names_age(" ".join(words)):
            titles.append((line - ages, " ".join(words)[:_MAX_LABEL_LENGTH]))
    return titles


def read_subtitles(block: KeyedBlock, headers: Headers) -> dict[int, tuple[str, ...]]:
    """The lines of text between runs of values, as where tables are stacked under one row of ages.

    They count only where the headers repeat: elsewhere such a line may be a table that was left empty.
    """
    found: dict[int, tuple[str, ...]] = {}
    current: tuple[str, ...] = ()
    fresh: tuple[str, ...] = ()
    for line in (line for line in block.columns if block.run and line > block.run.column):
        cells = block.sheet.columns[line]
        filled = [cells[row] for row in block.rows if cells[row] is not None]
        if any(map(holds_value, filled)):
            found[line] = current = (*_still_true(current, fresh), *fresh)[-_MAX_TITLES:]
            fresh = ()
        elif block.sheet.across or not filled:
            words = [*(cells[row] for row in block.header_rows), *(filled if len(filled) == 1 else ())]
            text = " ".join(text_of(word) for word in words if word is not None)[:_MAX_LABEL_LENGTH]
            fresh = (*fresh, text)[-_MAX_TITLES:] if text else fresh
    labels = [headers.by_column[line] for line in found]
    return found if len({*labels}) < len(labels) else {}


def _shared_titles(block: KeyedBlock, beside: Headers | None, own: list[str]) -> list[tuple[int, str]]:
    """The titles of the page stand at its left. Those that name another sex or year are not this block's."""
    has_sex, has_year = bool(sexes_named(*own)), any(map(periods_named, own))
    # Across, the block "beside" is the one above, and the nearest of its titles give way to this block's.
    replaced = {row for row, _ in _titles_across(block)}
    return [
        (row, text)
        for row, text in (beside.own_titles if beside else ())
        if row not in block.header_rows
        and row not in replaced
        and not (has_sex and len(sexes_named(text)) == 1)
        and not (has_year and period_in(text))
    ]


def _is_subtitle(texts: dict[int, str]) -> bool:
    """A lone year or sex, as put between the headers and the rows."""
    text, *others = texts.values()
    return not others and bool(sexes_named(text) or periods_named(text))


def _spread(texts: dict[int, str], below: dict[int, tuple[str, ...]], block: KeyedBlock) -> dict[int, str]:
    """A merged header is stored in one cell: gives it to the columns that it stands over."""
    headed = [column for column in block.columns if below[column]]
    if not headed:
        return texts
    groups = _repeats(below, headed)
    owners = [[column for column in texts if group[0] <= column <= group[-1]] for group in groups]
    if len(groups) == len(texts) > 1 and len(owners[0]) > 1 and not owners[-1]:
        owners = [[column] for column in texts]  # copied from a web page, without the cells that they span
    if groups and all(len(owner) <= 1 for owner in owners) and sum(map(len, owners)) == len(texts) > 1:
        spread = dict(texts)
        for group, owner in zip(groups, owners, strict=True):
            if owner:
                spread |= dict.fromkeys(group, texts[owner[0]])
        if all(owners):
            return spread

    spread, current = {}, ""
    numbers = block.sheet.column_numbers
    for column in block.columns:
        if column in texts:
            current = texts[column]
        elif numbers[column] - numbers[column - 1] > 1 and _is_stray(current):
            current = ""
        if current and (column in texts or below[column]):
            spread[column] = current
    return spread


def _is_stray(text: str) -> bool:
    """Whether a header stops at a spacer column: one that names a measure may span both sexes."""
    return measure_named(text) is Measure.UNKNOWN or bool(sexes_named(text))


def _repeats(below: dict[int, tuple[str, ...]], columns: list[int]) -> list[list[int]]:
    """The groups that the lower headers form by repeating, as qx, lx, qx, lx do; none if they do not."""
    groups: list[list[int]] = []
    labels = [below[column] for column in columns]
    seen = {label for place, label in enumerate(labels) if label and label in labels[place + 1 : place + 200]}
    first = next((label for label in labels if label in seen), None)
    for column, label in zip(columns, labels, strict=True):
        if label == first:
            groups.append([])
        if groups:
            groups[-1].append(column)
    return groups


def _still_true(earlier: tuple[str, ...], own: tuple[str, ...]) -> list[str]:
    """New subtitles replace as many of the old, and any that name a sex or a year as they do."""
    has_year = any(map(periods_named, own))
    return [
        title
        for title in earlier[: max(0, len(earlier) - len(own))]
        if not (sexes_named(*own) and len(sexes_named(title)) == 1)
        and not (has_year and periods_named(title))
    ]
