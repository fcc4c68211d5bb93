"""The pensioners and deferred members: made-up people, and the whole-column calls that value them."""

import random
from collections.abc import Sequence
from datetime import timedelta
from typing import NamedTuple

from templates.parts import own_table, style
from templates.parts.book import TemplateBook
from templates.parts.forms import ADDIN, Form
from templates.parts.records import (
    NOT_CALCULATED,
    UNCOVERED,
    VALUATION_DATE,
    Field,
    Records,
    amount,
    dated,
    finish_list,
    is_date,
    status,
)
from templates.parts.sexes import SEX_FIELD, SEXES, either_sex, sex_test
from templates.parts.whole_columns import WholeColumns

MEMBER_COUNT = 200
CALLS_SHEET = "Member calls"
AN_AGE = {"validate": "decimal", "criteria": "between", "minimum": 0, "maximum": 120} | {
    "error_message": "Enter an age from 0 to 120."
}
FIELDS = (
    Field("Id"),
    SEX_FIELD,
    dated("Birth date"),
    amount("Pension"),
    Field("Retirement age", validation=AN_AGE),
    Field("Spouse age", validation=AN_AGE),
)
SEX, BIRTH, PENSION, RETIREMENT, SPOUSE = (f"members[{field.heading}]" for field in FIELDS[1:])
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
MULTIPLIERS = {"lighter": 0.9, "heavier": 1.1}
# PENSION_VALUE's arguments from `timing` to `fraction`.
PENSION_TERMS = '"due",12,indexation,revaluation,0,spouse_share'
_ANNUITY_TERMS = '"deferral=",deferrals_{s},"due; monthly; growth=",indexation'


class Scenario(NamedTuple):
    name: str
    heading: str
    curve: str = "curve"
    options: str = "options"  # the tables' options are named men_ and women_ and then this


def bases(sex: str, form: Form = ADDIN, options: str = "options") -> dict[str, str]:
    """The tables of a member of this sex (`own`) and of the spouse (`other`), and the columns' suffix `s`."""
    table = f"MORTALITY_TABLE({{0}}_table,{{0}}_{options})"
    if form.standalone and options in MULTIPLIERS:  # so that it need not carry each table three times
        table = (
            f'MORTALITY_TABLE(MORTALITY_TABLE({{0}}_table,{{0}}_options),"multiply={MULTIPLIERS[options]}")'
        )
    own, other = map(table.format, SEXES)
    if sex == "women":
        own, other = other, own
    return {"own": own, "other": other, "s": SEXES[sex].lower(), "letter": SEXES[sex]}


def call(function: str, pensions: str) -> str:
    """PENSION_VALUE or PENSION_CASHFLOWS for one sex, to be filled in from `bases`."""
    spouse = "spouses_{s},{other},married_{s}"
    return f"{function}(ages_{{s}},{pensions},curve,{{own}},starts_{{s}},{PENSION_TERMS},{spouse})"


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
    records = Records(book, sheet, "members", FIELDS, _made_up_members(), CALLS_SHEET)
    _add_statuses(records.columns)
    _add_particulars(records.columns)
    _add_values(book, records.columns)
    records.show(SHOWN, {name: either_sex(SEX, name) for name in ("own_annuities", "annuities")})
    return records.columns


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
        columns.show(f"by_member_{name}", sheet, column, source=either_sex(SEX, name))
    finish_list(sheet, MEMBER_COUNT, header_height=24)


def _with_spouse(curve: str) -> str:
    """The value of 1 a year to each member, with the spouse's pension."""
    lives = f"ages_{{s}},spouses_{{s}},{curve},{{own}},{{other}}"
    return f'JOINT_ANNUITY({lives},"survivor",spouse_share,{_ANNUITY_TERMS})'


def _by_sex(
    columns: WholeColumns,
    name: str,
    heading: str,
    values: str,
    options: str = "options",
    only: str = "valued",
) -> str:
    """Add a column of `values` for each sex, and give the formula that merges the two.

    One formula for both would pass the 255 characters that VBA can enter as an array formula.
    """
    for sex, letter in SEXES.items():
        formula = f'IF({only}_sex="{letter}",{values.format_map(bases(sex, columns.form, options))},"")'
        columns.add(f"{sex}_{name}", f"{heading}: {sex}", style.FACTOR, formula)
    return f'IF({SEX}="M",men_{name},women_{name})'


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


def _add_statuses(columns: WholeColumns) -> None:
    born = f"{is_date(BIRTH)}*({BIRTH}<=valuation_date)"
    columns.add("ages", "Age", style.TWO_PLACES, f'IF(basis_ready*{born},AGE_AT({BIRTH},valuation_date),"")')
    columns.add("aged_sex", "Sex, if the age is known", style.GENERAL, f'IF(ISNUMBER(ages),{SEX}&"","")')
    # Lighter mortality is the basis that needs the longest table.
    can_value = f'--ISNUMBER(JOINT_ANNUITY(ages,{SPOUSE},0,{{own}},{{other}},"survivor",1))'
    covered = _by_sex(columns, "covered", "1 if in the tables", can_value, "lighter", only="aged")
    verdict = f'IF(aged_sex="","",IF({covered}=1,"yes","no"))'
    columns.add("covered", "Ages in the tables", style.GENERAL, verdict)
    statuses = status(
        ("basis_ready*(1-ISERROR(ages))", NOT_CALCULATED),
        sex_test(SEX),
        ("ISNUMBER(ages)", "Check the birth date"),
        (f"ISNUMBER({PENSION})*({PENSION}>=0)", "Check the pension"),
        (f"ISNUMBER({RETIREMENT})*({RETIREMENT}>0)*({RETIREMENT}<=100)", "Check the retirement age"),
        (f'({SPOUSE}="")+ISNUMBER({SPOUSE})*({SPOUSE}>0)', "Check the spouse's age"),
        ('covered="yes"', UNCOVERED),
    )
    columns.add("statuses", "Status", style.GENERAL, statuses)
    columns.add("valued_sex", "Sex, if the status is OK", style.GENERAL, if_valued(SEX))


def _add_particulars(columns: WholeColumns) -> None:
    for name, heading, number_format, formula in (
        ("starts", "Age at the start", style.TWO_PLACES, f"IF({RETIREMENT}>ages,{RETIREMENT},ages)"),
        ("deferrals", "Years to retirement", style.TWO_PLACES, "starts-ages"),
        ("revalued_pensions", "Pension at retirement", style.WHOLE, f"{PENSION}*(1+revaluation)^deferrals"),
        ("paid", "Pension in payment", style.WHOLE, f"{PENSION}*(deferrals=0)"),
        ("unpaid", "Pension deferred", style.WHOLE, f"{PENSION}*(deferrals>0)"),
        ("wed_sex", "Sex, if there is a spouse", style.GENERAL, f'IF(ISNUMBER({SPOUSE}),{SEX},"")'),
    ):
        columns.add(name, heading, number_format, if_valued(formula))
    # PENSION_VALUE counts a spouse's deaths from the pension's start, so `married` allows for earlier ones.
    spouse, wait = (f'IF(wed_sex="{{letter}}",{each},"")' for each in (SPOUSE, "deferrals"))
    heading = "Chance of a spouse at the start"
    alive = _by_sex(columns, "married", heading, f"SURVIVAL_PROB({spouse},{wait},{{other}})", only="wed")
    columns.add("married", heading, style.FACTOR, alive)
    spouses = f'IF(ISNUMBER(married)*(married>0),{SPOUSE},"")'
    columns.add("spouses", "Spouse's age", style.GENERAL, spouses)
    for letter in SEXES.values():
        names = ("ages", "starts", "deferrals", "paid", "unpaid", "spouses", "married")
        columns.add_subset(letter.lower(), f'valued_sex="{letter}"', names)


def _add_values(book: TemplateBook, columns: WholeColumns) -> None:
    for name, heading, values in (
        (
            "own_annuities",
            "Annuity, member alone",
            f"LIFE_ANNUITY(ages_{{s}},curve,{{own}},{_ANNUITY_TERMS})",
        ),
        ("annuities", "Annuity, with the spouse", _with_spouse("curve")),
    ):
        columns.add(name, heading, style.FACTOR, if_valued(_by_sex(columns, name, heading, values)))
    columns.add("liabilities", "Liability", style.WHOLE, if_valued(_liabilities(book, columns)))


def _liabilities(book: TemplateBook, columns: WholeColumns) -> str:
    if book.form.standalone:  # where only MORTALITY_TABLE applies a flat improvement
        pensions = f'IF(valued_sex="{{letter}}",{PENSION},"")'
        return _by_sex(columns, "liabilities", "Liability", call("PENSION_VALUE", pensions))
    men, women = 'mortality&"; "&men_options', 'women_table_text&"; "&women_options'
    for name, heading, letter in (("member_tables", "Table", "M"), ("spouse_tables", "Spouse's table", "F")):
        columns.add(name, heading, style.GENERAL, if_valued(f'IF({SEX}="{letter}",{men},{women})'))
    is_own = ",".join(f'TRIM({text})="{own_table.CHOICE}"' for text in ("mortality", "women_table_text"))
    book.working(
        "own_rates", "The Own table sheet is in use, which no column of texts can name", f"=OR({is_own})"
    )
    spouse = "spouses,spouse_tables,married"
    value = f"PENSION_VALUE(ages,{PENSION},curve,member_tables,starts,{PENSION_TERMS},{spouse})"
    return f"IF(own_rates,revalued_pensions*annuities,{value})"
