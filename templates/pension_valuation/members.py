"""The Members sheet of the pension valuation: made-up members, and the whole-column calls that value them."""

import random
from collections.abc import Sequence
from datetime import date, timedelta
from typing import NamedTuple

from xlsxwriter.utility import xl_rowcol_to_cell

from templates.parts import style
from templates.parts.book import TemplateBook
from templates.parts.sheet import TEXT_LINE_HEIGHT, TemplateSheet
from templates.parts.whole_columns import HEADER, MOST_ROWS, Either, WholeColumns

VALUATION_DATE = date(2026, 1, 1)
MEMBER_COUNT = 200
SEXES = {"men": "M", "women": "F"}
CALLS_SHEET = "Member calls"
NOT_CALCULATED = "Not calculated"
UNCOVERED = "The table lacks an age"
FIELDS = {
    "Id": style.GENERAL,
    "Sex": style.GENERAL,
    "Birth date": style.DATE,
    "Pension": style.WHOLE,
    "Retirement age": style.GENERAL,
    "Spouse age": style.GENERAL,
}
SEX, BIRTH, PENSION, RETIREMENT, SPOUSE = (f"members[{field}]" for field in list(FIELDS)[1:])
FIRST_RESULT_COLUMN = len(FIELDS) + 2
SHOWN = (
    "ages",
    "deferrals",
    "revalued_pensions",
    "own_annuities",
    "annuities",
    "liabilities",
    "covered",
    "statuses",
)


class Scenario(NamedTuple):
    name: str
    heading: str
    curve: str = "curve"
    options: str = "options"  # the tables' options are named men_ and women_ and then this


def bases(sex: str, options: str = "options") -> dict[str, str]:
    """The tables of a member of this sex, as `own`, and of the spouse, as `other`."""
    men, women = (f"MORTALITY_TABLE({each}_table,{each}_{options})" for each in SEXES)
    return {"own": men, "other": women} if sex == "men" else {"own": women, "other": men}


def if_valued(formula: str) -> str:
    return f'IF(statuses="OK",{formula},"")'


def write(book: TemplateBook) -> WholeColumns:
    sheet = book.sheet(
        "Members",
        "These members are made up: replace them with your own. Give the yearly pension and the spouse's age "
        "as at the valuation date, and leave that age empty where there is no spouse. The columns on the "
        f"right grow with the table. They show the whole-column calls on a hidden sheet, {CALLS_SHEET}.",
        [48, 52, 100, 76, 106, 86, 14, 56, 88, 88, 104, 104, 90, 84, 170],
    )
    sheet.end_row(8)
    _write_data(sheet)
    purpose = "Each column is one formula, in its first cell, for all members. Calc needs the add-in here."
    columns = WholeColumns(book.sheet(CALLS_SHEET, purpose, [170] * 6), "members[Id]", MEMBER_COUNT)
    _add_valuation(columns)
    for column, name in enumerate(SHOWN, start=FIRST_RESULT_COLUMN):
        columns.show(name, sheet, column, source=_either_sex(name) if name.endswith("annuities") else None)
    top, last = sheet.row + 1, FIRST_RESULT_COLUMN + len(SHOWN) - 1
    status = xl_rowcol_to_cell(top, last)
    is_bad = f'AND({status}<>"OK",{status}<>"",{status}<>"{NOT_CALCULATED}")'
    sheet.highlight((top, last, top + MOST_ROWS, last), is_bad, style.BAD)
    _finish(sheet)
    return columns


def write_scenarios(book: TemplateBook, columns: WholeColumns, scenarios: Sequence[Scenario]) -> None:
    purpose = "Each member's liability with one assumption changed. The Summary has the totals."
    sheet = book.sheet("Sensitivities", purpose, [70, *[150] * (1 + len(scenarios))])
    sheet.end_row(8)
    columns.add("member_ids", "Id", style.GENERAL, "members[Id]")
    columns.show("member_ids", sheet, 1)
    columns.show("liabilities", sheet, 2, "As on the Summary")
    for column, (name, heading, curve, options) in enumerate(scenarios, start=3):
        values = _by_sex(columns, name, heading, f"revalued_pensions*{_with_spouse(curve)}", options)
        columns.add(f"by_member_{name}", heading, style.WHOLE, if_valued(values))
        columns.show(f"by_member_{name}", sheet, column, source=_either_sex(name))
    _finish(sheet, header_height=24)


def _with_spouse(curve: str) -> str:
    """The value of 1 a year to each member, with the spouse's pension."""
    form = '"survivor",spouse_share,"deferral=",deferrals,"due; monthly; growth=",indexation'
    return f"JOINT_ANNUITY(ages,{SPOUSE},{curve},{{own}},{{other}},{form})"


def _by_sex(
    columns: WholeColumns, name: str, heading: str, call: str, options: str = "options", only: str = "valued"
) -> str:
    """Add a column of `call` for each sex, and give the formula that merges the two.

    One formula for both would pass the 255 characters that VBA can enter as an array formula.
    """
    for sex, letter in SEXES.items():
        formula = f'IF({only}_sex="{letter}",{call.format_map(bases(sex, options))},"")'
        columns.add(f"{sex}_{name}", f"{heading}: {sex}", style.FACTOR, formula)
    return f'IF({SEX}="M",men_{name},women_{name})'


def _either_sex(name: str) -> Either:
    return Either(SEX, "M", f"men_{name}", f"women_{name}")


def _finish(sheet: TemplateSheet, header_height: int = 56) -> None:
    sheet.end_row(header_height)
    sheet.worksheet.freeze_panes(sheet.row, 0)
    sheet.runs_over_pages(sheet.row - 1)
    for _ in range(MEMBER_COUNT):
        sheet.end_row(TEXT_LINE_HEIGHT)


def _made_up_members() -> list[list[object]]:
    draw = random.Random(1).random  # the one method whose sequence Python promises to keep
    members: list[list[object]] = []
    for number in range(1, MEMBER_COUNT + 1):
        male = draw() < 0.55
        age = 28 + 32 * (draw() + draw())
        birth = VALUATION_DATE - timedelta(days=int(age * 365.25))
        pension = round(1500 + 500 * (min(age, 65) - 25) * (0.2 + 1.2 * draw() ** 2), -1)
        retirement_age = (60, 65, 65, 67)[int(4 * draw())]
        spouse_age = round(age + (-2 if male else 2) + 8 * (draw() - 0.5)) if draw() < 0.7 else None
        members.append([number, "M" if male else "F", birth, pension, retirement_age, spouse_age])
    return members


def _write_data(sheet: TemplateSheet) -> None:
    top, bottom = sheet.row, sheet.row + MEMBER_COUNT
    header = sheet.format(HEADER)
    columns = [
        {
            "header": field,
            "header_format": header,
            "format": sheet.format(style.INPUT | {"num_format": number_format}),
        }
        for field, number_format in FIELDS.items()
    ]
    options = {"name": "members", "style": None, "columns": columns, "data": _made_up_members()}
    sheet.worksheet.add_table(top, 1, bottom, len(FIELDS), options)
    age = {"validate": "decimal", "criteria": "between", "minimum": 0, "maximum": 120}
    validations = [
        {"validate": "list", "source": ["M", "F"], "error_message": "Enter M or F."},
        {"validate": "date", "criteria": ">", "value": date(1900, 3, 1), "error_message": "Enter a date."},
        {"validate": "decimal", "criteria": ">=", "value": 0, "error_message": "Enter a yearly amount."},
        *[age | {"error_message": "Enter an age from 0 to 120."}] * 2,
    ]
    for column, validation in enumerate(validations, start=2):
        sheet.worksheet.data_validation(top + 1, column, bottom, column, validation)


def _add_valuation(columns: WholeColumns) -> None:
    born = f"ISNUMBER({BIRTH})*({BIRTH}>0)*({BIRTH}<=valuation_date)"
    columns.add("ages", "Age", style.TWO_PLACES, f'IF(basis_ready*{born},AGE_AT({BIRTH},valuation_date),"")')
    columns.add("aged_sex", "Sex, if the age is known", style.GENERAL, f'IF(ISNUMBER(ages),{SEX}&"","")')
    # Lighter mortality is the basis that needs the longest table.
    can_value = f'--ISNUMBER(JOINT_ANNUITY(ages,{SPOUSE},0,{{own}},{{other}},"survivor",1))'
    covered = _by_sex(columns, "covered", "1 if in the tables", can_value, "lighter", only="aged")
    verdict = f'IF(aged_sex="","",IF({covered}=1,"yes","no"))'
    columns.add("covered", "Ages in the tables", style.GENERAL, verdict)
    columns.add("statuses", "Status", style.GENERAL, _status())
    columns.add("valued_sex", "Sex, if the status is OK", style.GENERAL, if_valued(SEX))
    years = f"IF({RETIREMENT}>ages,{RETIREMENT}-ages,0)"
    columns.add("deferrals", "Years to retirement", style.TWO_PLACES, if_valued(years))
    revalued = f"{PENSION}*(1+revaluation)^deferrals"
    columns.add("revalued_pensions", "Pension at retirement", style.WHOLE, if_valued(revalued))
    alone = 'LIFE_ANNUITY(ages,curve,{own},"deferral=",deferrals,"due; monthly; growth=",indexation)'
    for name, heading, call in (
        ("own_annuities", "Annuity, member alone", alone),
        ("annuities", "Annuity, with the spouse", _with_spouse("curve")),
    ):
        columns.add(name, heading, style.FACTOR, if_valued(_by_sex(columns, name, heading, call)))
    columns.add("liabilities", "Liability", style.WHOLE, if_valued("revalued_pensions*annuities"))


def _status() -> str:
    tests = [
        ("basis_ready*(1-ISERROR(ages))", NOT_CALCULATED),
        (f'({SEX}="M")+({SEX}="F")', "Sex must be M or F"),
        ("ISNUMBER(ages)", "Check the birth date"),
        (f"ISNUMBER({PENSION})*({PENSION}>=0)", "Check the pension"),
        (f"ISNUMBER({RETIREMENT})*({RETIREMENT}>0)*({RETIREMENT}<=100)", "Check the retirement age"),
        (f'({SPOUSE}="")+ISNUMBER({SPOUSE})*({SPOUSE}>0)', "Check the spouse's age"),
        ('covered="yes"', UNCOVERED),
    ]
    formula = '"OK"'
    for condition, message in reversed(tests):
        formula = f'IF({condition},{formula},"{message}")'
    return formula
