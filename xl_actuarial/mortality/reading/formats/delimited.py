"""From CSV and its kin to rows of cells."""

import csv
import io
import re
from dataclasses import replace

from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.mortality.reading.cells.axes import age_in, period_in, span_in
from xl_actuarial.mortality.reading.cells.keys import key_named
from xl_actuarial.mortality.reading.cells.numerals import holds_value
from xl_actuarial.mortality.reading.cells.sheet import CellGrid
from xl_actuarial.mortality.reading.cells.words import names_age, names_counter
from xl_actuarial.mortality.reading.formats.aligned import split_aligned

Rows = list[list[str]]

_DELIMITERS = "\t;|,"  # in order of preference, as a comma may be a decimal one
_SEP_LINE = re.compile(r'\A\s*"?sep=(.)"?[^\w\n]*\n', re.IGNORECASE)
_PLAIN_NUMBER = re.compile(
    r"\s*(?:-?(?:0|[1-9]\d*)|-?0\.\d+|\d+\.(?:\d{1,2}|\d{4,})|\d\.?\d*[eE][-+]?\d\d?)\s*", re.ASCII
)
_SAMPLED_LINES = 300
_TITLE_LINES = 20


def text_sheet(text: str, name: str) -> CellGrid:
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if re.match(r"\s*(<[a-zA-Z?!]|[{\[]\s*[{\[\"]|%PDF)", text):
        raise ActuarialError(f"{name} is a web page, XML, JSON or PDF: save the table as xlsx or CSV")
    if declared := _SEP_LINE.match(text):
        text = text[declared.end() :]  # Excel does not count it as a row either
    delimiter = declared[1] if declared else _delimiter(text)
    try:
        rows = _split(text, delimiter, name)
    except csv.Error as error:
        raise ActuarialError(f"{name} cannot be read as CSV ({error}): check its quotation marks") from None
    _mend_short_headers(rows)
    # Text such as 1.234 stays text, to be judged with the rest of its column.
    grid = [[float(cell) if _PLAIN_NUMBER.fullmatch(cell) else cell for cell in row] for row in rows]
    return replace(CellGrid.of(grid, name), points_may_group=delimiter != ",")


def _split(text: str, delimiter: str | None, name: str) -> Rows:
    if delimiter is None:
        return split_aligned(text.split("\n"))
    rows = _read(_with_titles_quoted(text, delimiter), delimiter)
    if sum(len(row) == 1 and delimiter in row[0] for row in rows) * 2 > len(rows):  # each line in quotes
        rows = _read("\n".join(delimiter.join(row) for row in rows), delimiter)
    if delimiter == "\t":
        return _split_first_column(rows)
    if delimiter == ",":
        _check_widths(rows, name)
    return rows


def _with_titles_quoted(text: str, delimiter: str) -> str:
    """The commas of "Life table, males, 2020", above the headers, are punctuation."""
    *lines, rest = text.split("\n", _TITLE_LINES)
    header = next((n for n, line in enumerate(lines) if _heads_ages(line, delimiter)), 0)
    if not header or delimiter not in ",;" or not re.search(rf"{delimiter}\S", lines[header]):
        return text
    for number, line in enumerate(lines[:header]):
        first, *others = line.rstrip(delimiter).split(delimiter)
        if others and " " in first.strip() and '"' not in line and all(cell[:1] == " " for cell in others):
            lines[number] = f'"{line.rstrip(delimiter)}"'
    return "\n".join([*lines, rest])


def _heads_ages(line: str, delimiter: str) -> bool:
    return delimiter in line and any(map(names_age, line.split(delimiter)[:_TITLE_LINES]))


def _read(text: str, delimiter: str) -> Rows:
    rows = list(csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=delimiter != "\t"))
    if any(cell.count("\n") > 2 and re.search(r"\n\d+\W\d.*\n\d+\W\d", cell) for row in rows for cell in row):
        # A stray quotation mark has swallowed rows of the table.
        return [next(csv.reader([line], delimiter=delimiter), []) for line in text.split("\n")]
    return rows


def _delimiter(text: str) -> str | None:
    """The one that cuts most lines into numbers; None for spaces, or for a single column."""
    lines = [line.strip('"') for line in text[:1_000_000].split("\n") if line.strip()][:_SAMPLED_LINES]

    def score(rows: Rows) -> int:
        numbers = ([cell for cell in row if _is_number_or_age(cell.strip(' "'))] for row in rows)
        return sum(len(found) > 1 for found in numbers)

    scores = {mark: score([line.split(mark) for line in lines]) for mark in _DELIMITERS}
    best = max(scores.values())
    mark = next(mark for mark in _DELIMITERS if scores[mark] * 2 >= best)
    if mark == "," and not _is_comma_separated(lines):
        best = 0
    aligned = score(split_aligned(lines))
    if best * 2 >= aligned and best:
        return mark
    lone = (mark for mark in "\t;|" if sum(mark in line for line in lines) * 2 > len(lines))
    is_schedule = bool(lines) and "," in lines[0] and _heads_keys(lines[0].split(","))
    return None if aligned else next(lone, "," if is_schedule else None)


def _is_number_or_age(cell: str) -> bool:
    return holds_value(cell) or age_in(cell) is not None or span_in(cell) is not None


def _is_comma_separated(lines: list[str]) -> bool:
    """As against numbers with decimal commas, in one column or in several parted by spaces."""
    numeric = [line.strip() for line in lines if re.fullmatch(r"[\d, ]+", line)]
    if len(numeric) * 2 <= len(lines) or any(re.search(r"[^\W\d],\s*\w", line) for line in lines[:1]):
        return True
    if any(re.search(r"\d +\d", line) for line in numeric):
        return False
    starts = [line.partition(",")[0] for line in numeric]
    return any(line.count(",") > 1 for line in numeric) or len(set(starts)) == len(starts)


def _check_widths(rows: Rows, name: str) -> None:
    """Decimal commas, or thousands, left unquoted between commas would shift or cut the rates."""
    width = 0
    for number, row in enumerate(rows, 1):
        is_header = len(row) > 1 and (any(names_age(c) for c in row if c[:1].isalpha()) or _heads_keys(row))
        if is_header or (width and len(row) > 2 and not row[0] and all(map(period_in, row[1:]))):
            width = max(width, len(row))
        elif 0 < width < len(row) and re.fullmatch(r"\d+(\.\d+)?", row[width]) and row[width - 1].isdigit():
            if row[width][0] == "0" != row[width][1:2] != "." or not _has_row_names(rows):
                raise ActuarialError(
                    f"row {number} of {name} has more cells than its header, as when numbers hold commas: "
                    "save it with semicolons between cells, or with decimal points"
                )
            return


def _heads_keys(row: list[str]) -> bool:
    header = key_named(row[0]) if row[0][:1].isalpha() else None
    return bool(header and header.is_plain) and not any(map(holds_value, row))


def _split_first_column(rows: Rows) -> Rows:
    """Some statistical offices pack a row's labels into its first cell, with commas between."""
    counts = {row[0].count(",") for row in rows if row}
    if len(counts) == 1 and counts != {0} and rows[0] and any(map(names_age, rows[0][0].split(","))):
        return [[*row[0].split(","), *row[1:]] if row else row for row in rows]
    return rows


def _has_row_names(rows: Rows) -> bool:
    """R writes a name before each row, and no header for those."""
    header, *body = [row for row in rows if row] or [[]]
    return (
        len(body) > 1
        and not any(map(holds_value, header[:1]))
        and all(len(row) == len(header) + 1 and row[-1] and row[0].strip('"').isdigit() for row in body)
        and any(
            names_age(cell) and len({row[n + 1] for row in body}) * 2 > len(body)
            for n, cell in enumerate(header)
        )
        and all(age_in(row[1 + next(n for n, cell in enumerate(header) if names_age(cell))]) for row in body)
    )


def _mend_short_headers(rows: Rows) -> None:
    """A header one cell short leaves out the first column, as R and pandas take it."""
    if _has_row_names(rows):
        next(row for row in rows if row).insert(0, "")
        return
    first = next((n for n, row in enumerate(rows) if _is_age_and_values(row)), 0)
    body = [row for row in rows[first : first + _SAMPLED_LINES] if _is_age_and_values(row)]
    width = min((len(row) for row in body if holds_value(row[-1].strip())), default=0)
    for header in reversed(rows[:first]):
        is_short = len(header) == width - 1 > 1 and header[0] and header[-1]
        if not is_short or any(map(names_age, header)) or names_counter(header[0]):
            return
        header.insert(0, "")


def _is_age_and_values(row: list[str]) -> bool:
    return len(row) > 1 and age_in(row[0].strip()) is not None and holds_value(row[1].strip())
