"""Exits from cells: a first column headed age or year, then a headed column for each cause."""

import re
import unicodedata
from dataclasses import replace
from pathlib import Path

import numpy as np

from xl_actuarial.common.errors import NUM, ActuarialError
from xl_actuarial.common.files import read_whole
from xl_actuarial.core.basis.exits import MAX_CAUSES, UNHEADED, Exits
from xl_actuarial.core.basis.schedules import Key, Moment, ScheduleColumn
from xl_actuarial.core.basis.table import MAX_AGE
from xl_actuarial.core.rows import Floats
from xl_actuarial.mortality.locate import MAX_FILE_BYTES
from xl_actuarial.mortality.rates import Grid, Selection
from xl_actuarial.mortality.reading.cells.numerals import holds_value, is_missing, numeral, text_of
from xl_actuarial.mortality.reading.cells.sheet import Sheet
from xl_actuarial.mortality.reading.choose.listing import listed
from xl_actuarial.mortality.reading.convert.column import unreadable
from xl_actuarial.mortality.reading.formats.decoding import decode
from xl_actuarial.mortality.reading.formats.delimited import text_grid
from xl_actuarial.mortality.reading.formats.workbooks import open_book

MAX_ROWS = 2000

_AGE = re.compile(r"(attained )?ages?( x)?|x")
_YEAR = re.compile(r"(policy ?)?(years?|durations?)")
_DEATHS = re.compile(r"(deaths?|mortality|q ?x|[pldm] ?x|any|total|in ?force)( (rates?|males?|females?))*")
_NAMED_UNIT = re.compile(r"\bper ?(mille|1[ ,.]?000)\b|‰", re.IGNORECASE)
_PERCENT = re.compile(r"%|\bper ?cent", re.IGNORECASE)
_MOMENT = re.compile(
    r"(.*?) ?\( ?(?:at )?(?:the )?(?:year[- ]?)?(?:(?P<end>end|eoy)|start|beginning|boy)"
    r"(?:[- ]of[- ](?:the )?(?:policy )?year)? ?\)",
    re.IGNORECASE,
)
_KEY = re.compile(r"([0-9]{1,4})(?:\.0*)? ?(\+?)")
_LAYOUT = "a first column headed age or year, then a headed column of rates for each cause"


def exits_in_grid(grid: Grid) -> Exits:
    return _exits_among([Sheet.of(grid)], Selection(), "the range")


def exits_in_file(path: Path, selection: Selection) -> Exits:
    content, name = read_whole(path, MAX_FILE_BYTES), path.name
    if selection.block is not None or not selection.select:
        raise ActuarialError(f"block= and select= do not apply to {name}: choose with sheet= and column=")
    book = open_book(content, name)
    if book is None:
        if selection.sheet is not None:
            raise ActuarialError(f"sheet={selection.sheet} does not apply, as {name} is text: leave it out")
        return _exits_among([Sheet.of(text_grid(decode(content, name), name), name)], selection, name)
    wanted = [sheet for sheet, visible in book.sheets.items() if visible]
    if selection.sheet is not None:
        wanted = [sheet for sheet in book.sheets if sheet.strip().casefold() == selection.sheet.casefold()]
        if not wanted:
            sheets = listed(list(book.sheets))
            raise ActuarialError(
                f"sheet={selection.sheet} is not in {name}: pick one of its sheets ({sheets})"
            )
    return _exits_among([Sheet.of(book.grid(sheet), name, sheet) for sheet in wanted], selection, name)


def _exits_among(sheets: list[Sheet], selection: Selection, name: str) -> Exits:
    found = [(sheet, corner) for sheet in sheets if (corner := _corner(sheet))]
    if not found:
        raise ActuarialError(
            f"{name} does not begin with a header of age or year: pass one rate, or {_LAYOUT}"
        )
    if len(found) > 1:
        choices = " or ".join(f"sheet={sheet.name}" for sheet, _ in found[:8])
        raise ActuarialError(f"{name} has rates on {len(found)} sheets: choose {choices}")
    sheet, (top, left) = found[0]
    return _Block(sheet, top, left).exits(selection)


def _words(cell: object) -> str:
    return " ".join(re.findall(r"[^\W_]+", cell.casefold())) if isinstance(cell, str) else ""


def _heads_keys(cell: object) -> bool:
    return bool(_AGE.fullmatch(_words(cell)) or _YEAR.fullmatch(_words(cell)))


def _corner(sheet: Sheet) -> tuple[int, int] | None:
    """The header of the ages or years. It is the first cell in its row, and only titles may be above it."""
    for row, cells in enumerate(zip(*sheet.columns, strict=True)):
        column, first = next((column, cell) for column, cell in enumerate(cells) if cell is not None)
        if _heads_keys(first):
            return row, column
        if holds_value(first) and sum(map(holds_value, cells)) > 1:
            break
    return None


class _Block:
    def __init__(self, sheet: Sheet, top: int, left: int) -> None:
        self.sheet, self.top, self.left = sheet, top, left
        right = range(left + 1, len(sheet.columns))
        self.places = [at for at in right if any(cell is not None for cell in sheet.columns[at][top:])]

    def exits(self, selection: Selection) -> Exits:
        sheet = self.sheet
        places = self.places if selection.column is None else [self._chosen(selection.column)]
        if not 0 < len(places) <= MAX_CAUSES:
            raise ActuarialError(
                f"{sheet} has {len(places)} columns of rates: pass from 1 to {MAX_CAUSES}, as {_LAYOUT}"
            )
        columns = tuple(self._column(place, selection) for place in places)
        if {"male", "female"} <= {
            word.rstrip("s") for column in columns for word in _words(column.name).split()
        }:
            raise ActuarialError(
                f"{sheet} has columns for males and for females, and a life would leave by both: "
                "pass one sex's columns, or choose one in a file with column="
            )
        rows = self._rows()
        keys, runs_on = self._keys(rows)
        rates = np.array([[self._rate(row, place, selection.per) for row in rows] for place in places])
        by_year = _YEAR.fullmatch(_words(sheet.columns[self.left][self.top]))
        source = f"by {'year' if by_year else 'age'}; {', '.join(column.header for column in columns)}"
        if by_year:
            self._require_consecutive(rows, keys)
        else:
            rates = self._by_age(rows, keys, runs_on, rates)
        key = Key.YEAR if by_year else Key.AGE
        filled = (replace(column, key=key, values=own) for column, own in zip(columns, rates, strict=True))
        return Exits(tuple(filled), source=source)

    def _chosen(self, wanted: str) -> int:
        headers = {place: self.sheet.columns[place][self.top] for place in self.places}
        words = set(_words(wanted).split())
        fits = (
            [place for place, header in headers.items() if _words(header) == _words(wanted)]
            or [place for place, header in headers.items() if words <= set(_words(header).split())]
            or [place for place in headers if self.sheet.position(place) == wanted.upper().partition(":")[0]]
        )
        if len(fits) != 1:
            choices = listed([text_of(headers[place]) for place in fits or self.places])
            raise ActuarialError(
                f"column={wanted} fits {len(fits)} columns of {self.sheet}: choose one of {choices}"
            )
        return fits[0]

    def _column(self, place: int, selection: Selection) -> ScheduleColumn:
        header, where = self.sheet.columns[place][self.top], self.sheet.locate(self.top, place)
        if header is None:
            return ScheduleColumn(UNHEADED, UNHEADED)
        if not isinstance(header, str) or holds_value(header):
            raise unreadable(header, where, "the name of a cause, such as lapse,")
        header = text_of(header)
        column = ScheduleColumn(header, header)
        if timed := _MOMENT.fullmatch(unicodedata.normalize("NFKC", header)):
            moment = Moment("end" if timed["end"] else "start")
            column = replace(column, name=timed[1] or UNHEADED, moment=moment)
        if _heads_keys(header):
            raise ActuarialError(
                f'{where} is a second column of ages or years, "{header}": pass only {_LAYOUT}'
            )
        if _DEATHS.fullmatch(_words(column.name)):
            raise ActuarialError(
                f'{where} is headed "{header}", but deaths come from the argument table, and the causes are '
                "added up for you: leave that column out, and give each other cause's independent rates"
            )
        if selection.per is None and _NAMED_UNIT.search(header):
            raise ActuarialError(
                f'{where} is headed "{header}": give rates per 1, or add per=1000 for a file'
            )
        return column

    def _rows(self) -> list[int]:
        """Down to the last that has an age, a year or a rate. Notes may follow."""
        columns = [self.sheet.columns[place] for place in (self.left, *self.places)]
        below = range(self.top + 1, len(columns[0]))
        if len(below) > MAX_ROWS:
            raise ActuarialError(f"{self.sheet} has over {MAX_ROWS:,} rows: pass one for each age or year")
        rows = [row for row in below if any(cells[row] is not None for cells in columns)]
        while rows and not _KEY.fullmatch(text_of(columns[0][rows[-1]])):
            if any(holds_value(cells[rows[-1]]) for cells in columns):
                break
            rows.pop()
        if not rows:
            raise ActuarialError(f"{self.sheet} has nothing under its headers: pass {_LAYOUT}")
        return rows

    def _keys(self, rows: list[int]) -> tuple[list[int], bool]:
        """The ages or years, and whether the last is written as open, like 10+."""
        keys, runs_on = [], False
        for row in rows:
            cell = self.sheet.columns[self.left][row]
            found = _KEY.fullmatch(text_of(cell))
            if not found or (found[2] and row != rows[-1]):
                refusal = unreadable(cell, self.sheet.locate(row, self.left), "a whole age or year")
                raise ActuarialError(str(refusal), NUM) if isinstance(cell, float) else refusal
            keys.append(int(found[1]))
            runs_on = bool(found[2])
        return keys, runs_on

    def _rate(self, row: int, place: int, per: float | None) -> float:
        cell = self.sheet.columns[place][row]
        if cell is None or (is_missing(cell) and text_of(cell) in "-–—"):  # accounts write a dash for 0
            return 0.0
        if isinstance(cell, float):
            rate, is_bare = cell / (per or 1), True
        elif isinstance(cell, str) and (found := numeral(cell)):
            if found.is_ambiguous and max(map(found.value, ".,")) <= (per or 1):
                raise ActuarialError(
                    f"{self.sheet.locate(row, place)} holds {cell}, where the mark may be a decimal one or "
                    "may group thousands: save the rates per 1"
                )
            rate = found.value("," if "," in found.digits else ".") / (1 if found.has_unit else per or 1)
            is_bare = not found.has_unit
        else:
            raise unreadable(cell, self.sheet.locate(row, place), "a rate")
        if (
            0 < rate <= 1
            and per is None
            and is_bare
            and _PERCENT.search(text_of(self.sheet.columns[place][self.top]))
        ):
            remedy = (
                "add per=100 or per=1" if self.sheet.file else "give rates per 1, under a header with no %"
            )
            raise ActuarialError(
                f"{self.sheet.locate(row, place)} holds {text_of(cell)} under a header in percent, "
                f"and so may mean {rate:.12g}% or {100 * rate:.12g}%: {remedy}"
            )
        if not 0 <= rate <= 1:
            remedy = ", or add per=100 for percentages" if self.sheet.file and rate > 1 else ""
            raise ActuarialError(
                f"{self.sheet.locate(row, place)} holds {text_of(cell)}: write a yearly rate from 0 to 1, "
                f"such as 5% or 0.05{remedy}",
                NUM,
            )
        return rate

    def _require_consecutive(self, rows: list[int], years: list[int]) -> None:
        for row, before, year in zip(rows[1:], years, years[1:], strict=False):
            if year != before + 1:
                raise ActuarialError(
                    f"{self.sheet.locate(row, self.left)} has year {year} after {before}: "
                    "give a row for each year, in order; the last runs on"
                )

    def _by_age(self, rows: list[int], ages: list[int], runs_on: bool, rates: Floats) -> Floats:
        by_age = np.full((len(rates), MAX_AGE + 2), np.nan)
        for row, age, given in zip(rows, ages, rates.T, strict=True):
            where = self.sheet.locate(row, self.left)
            if age > MAX_AGE:
                raise ActuarialError(f"{where} holds the age {age}: pass ages up to {MAX_AGE}", NUM)
            span = by_age[:, age : None if runs_on and row == rows[-1] else age + 1]
            if not np.isnan(span).all():
                raise ActuarialError(f"{where} gives age {age} a second time: keep one row for each age")
            span[:] = given[:, None]
        return by_age
