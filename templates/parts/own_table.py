"""The sheet on which a user pastes a mortality table."""

from typing import NamedTuple

from templates.parts import style
from templates.parts.forms import Draft
from templates.parts.sheet import TEXT_LINE_HEIGHT, TemplateSheet
from xl_actuarial.mortality import load_table

CHOICE = "own table"
ROWS = 131


class Start(NamedTuple):
    """The rates that the sheet holds as built. They are for illustration, and `warning` says so."""

    description: str
    warning: str
    rates: dict[int, float]  # by age


def example() -> Start:
    warning = "The example table is far heavier than real mortality. It is for illustration, not for pricing."
    return Start(
        "a copy of the example table", warning, dict(enumerate(load_table("example").rates[0].tolist()))
    )


def table_or_own(text_name: str, block_name: str) -> str:
    """What the formulas pass as `table`: the input's text, or the sheet's cells when it chooses them."""
    return f'IF(TRIM({text_name})="{CHOICE}",{block_name},{text_name})'


def example_named(text_name: str) -> str:
    """True for `example` with any options."""
    return f'LEFT(SUBSTITUTE({text_name}," ","")&";",8)="example;"'


def start_in_use(text_name: str, block_name: str, start: Start) -> str:
    """True for the sheet while it still holds the rates that it was built with."""
    untouched = f"ROUND(SUM(INDEX({block_name},0,2)),6)={sum(start.rates.values()):.6f}"
    return f'IF(TRIM({text_name})="{CHOICE}",{untouched},FALSE)'


def write(workbook: Draft, blocks: dict[str, str], start: Start) -> None:
    """`blocks` gives each table's defined name and the header of its rates."""
    sheet = TemplateSheet(workbook, "Own table", (70, 120, 30, 70, 120, 440))
    sheet.title(
        "Own table",
        f"Choose “{CHOICE}” as the mortality table on the Summary to use these rates. They start as "
        f"{start.description}. Clear the shaded cells, then paste your own whole ages and one-year death "
        "rates, beginning at any age.",
    )
    top = sheet.row
    for number, (name, header) in enumerate(blocks.items()):
        left = 1 + 3 * number
        sheet.put(left, "Age", style.COLUMN_HEADING | style.UNDERLINED)
        sheet.put(left + 1, header, style.COLUMN_HEADING | style.UNDERLINED)
        sheet.define(name, top, left, top + ROWS, left + 1)
        sheet.worksheet.data_validation(
            top + 1,
            left + 1,
            top + ROWS,
            left + 1,
            {"validate": "decimal", "criteria": "between", "minimum": 0, "maximum": 1}
            | {"error_message": "A death rate lies between 0 and 1."},
        )
    sheet.end_row(24)
    for age, rate in [*start.rates.items(), *[(None, None)] * (ROWS - len(start.rates))]:
        for left in range(1, 3 * len(blocks), 3):
            sheet.put(left, age, style.INPUT)
            sheet.put(left + 1, rate, style.INPUT | {"num_format": "0.00000000"})
        sheet.end_row(TEXT_LINE_HEIGHT)
    sheet.worksheet.freeze_panes(top + 1, 0)
    if len(start.rates) > ROWS / 2:  # else the later pages would print with no rates
        sheet.runs_over_pages(top)
