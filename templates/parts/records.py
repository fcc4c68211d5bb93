"""An Excel table of members or policies, with each row's status and results beside it."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any, NamedTuple

from xlsxwriter.utility import xl_rowcol_to_cell

from templates.parts import style
from templates.parts.book import TemplateBook
from templates.parts.sheet import TEXT_LINE_HEIGHT, TemplateSheet
from templates.parts.whole_columns import HEADER, MOST_ROWS, Either, WholeColumns

VALUATION_DATE = date(2026, 1, 1)
NOT_CALCULATED = "Not calculated"
UNCOVERED = "The table lacks an age"
BLANK = "Empty row"


class Field(NamedTuple):
    heading: str
    number_format: str = style.GENERAL
    validation: Mapping[str, Any] | None = None


def listed(heading: str, *options: str) -> Field:
    message = f"Enter {' or '.join(options)}."
    return Field(heading, validation={"validate": "list", "source": list(options), "error_message": message})


def dated(heading: str) -> Field:
    rule = {"validate": "date", "criteria": ">", "value": date(1900, 3, 1), "error_message": "Enter a date."}
    return Field(heading, style.DATE, rule)


def amount(heading: str, message: str = "Enter a yearly amount.") -> Field:
    rule = {"validate": "decimal", "criteria": ">=", "value": 0, "error_message": message}
    return Field(heading, style.WHOLE, rule)


class Records:
    """The table `name` on `sheet`, and a hidden sheet of the columns that are worked out from it."""

    def __init__(
        self,
        book: TemplateBook,
        sheet: TemplateSheet,
        name: str,
        fields: Sequence[Field],
        rows: Sequence[Sequence[object]],
        calls_sheet: str,
    ) -> None:
        self._sheet, self._name, self._fields, self._length = sheet, name, fields, len(rows)
        sheet.end_row(8)
        top, bottom = sheet.row, sheet.row + len(rows)
        headings = [
            {
                "header": field.heading,
                "header_format": sheet.format(HEADER),
                "format": sheet.format(style.INPUT | {"num_format": field.number_format}),
            }
            for field in fields
        ]
        options = {"name": name, "style": None, "columns": headings, "data": rows}
        sheet.worksheet.add_table(top, 1, bottom, len(fields), options)
        for column, field in enumerate(fields, start=1):
            if field.validation:
                sheet.worksheet.data_validation(top + 1, column, bottom, column, dict(field.validation))
        purpose = "Each column is one formula, in its first cell, for all rows. Calc needs the add-in here."
        self.columns = WholeColumns(book.sheet(calls_sheet, purpose, [170] * 6), f"{name}[Id]", len(rows))

    @property
    def is_filled(self) -> str:
        """An array: above 0 in each row that holds more than an id."""
        return "+".join(f'({self._name}[{field.heading}]<>"")' for field in self._fields[1:])

    def show(self, names: Sequence[str], sources: Mapping[str, Either] | None = None) -> None:
        """The last of `names` is the status."""
        sheet, first = self._sheet, len(self._fields) + 2
        for column, name in enumerate(names, start=first):
            self.columns.show(name, sheet, column, source=(sources or {}).get(name))
        top, last = sheet.row + 1, first + len(names) - 1
        cell = xl_rowcol_to_cell(top, last)
        is_bad = ",".join(f'{cell}<>"{text}"' for text in ("OK", "", NOT_CALCULATED, BLANK))
        sheet.highlight((top, last, top + MOST_ROWS, last), f"AND({is_bad})", style.BAD)
        finish_list(sheet, self._length)


def finish_list(sheet: TemplateSheet, length: int, header_height: int = 56) -> None:
    sheet.end_row(header_height)
    sheet.worksheet.freeze_panes(sheet.row, 0)
    sheet.runs_over_pages(sheet.row - 1)
    for _ in range(length):
        sheet.end_row(TEXT_LINE_HEIGHT)


def status(*tests: tuple[str, str], otherwise: str = '"OK"') -> str:
    """The message of the first condition that does not hold."""
    for condition, message in reversed(tests):
        otherwise = f'IF({condition},{otherwise},"{message}")'
    return otherwise


def is_date(column: str) -> str:
    return f"ISNUMBER({column})*({column}>0)"


def first_bad_row(statuses: str, *harmless: str) -> str:
    """A plain formula, which gives 0 if there is none."""
    bad = "*".join(f'({statuses}<>"{text}")' for text in ("OK", *harmless))
    return f"=IF(SUMPRODUCT(1*{bad})=0,0,SUMPRODUCT(MATCH(1,1*{bad},0)))"


def row_problem(noun: str, table: str, statuses: str, row: str, lacking: str) -> str:
    """A formula for the message about that row. The sheet is named as the table is."""
    return (
        f'"{noun} "&INDEX({table}[Id],{row})&" cannot be valued, so {lacking}. "'
        f'&INDEX({statuses},{row})&": see the {table.capitalize()} sheet."'
        f'&IF(INDEX({statuses},{row})="{UNCOVERED}"," If it stops early, add ; close=yes.","")'
    )
