"""Lapses, commission and surrender values by policy year, and the blocks that the calls take."""

from templates.parts import style
from templates.parts.book import TemplateBook
from templates.parts.schedules import Assumption, are_within, write_schedule

PRODUCTS = ("term", "endowment")
YEARS = range(1, 26)
MOST_COMMISSION = 2


def _by_year(*first: float) -> list[float]:
    return [first[min(year, len(first)) - 1] for year in YEARS]


def write(book: TemplateBook) -> None:
    sheet = book.sheet(
        "Assumptions",
        "Change the shaded cells: the rates are made up. Commission is a share of the year's premiums. An "
        "endowment that lapses is paid a share of its sum insured, whatever its term, and a term policy "
        "nothing. The last row holds for all later years. A blank is 0.",
        [80, 100, 120, 130, 160, 120],
    )
    sheet.end_row(8)
    surrender = [0 if year < 3 else round(0.022 * (year - 1) + 0.0006 * (year - 1) ** 2, 2) for year in YEARS]
    share, load = (0, 1), (0, MOST_COMMISSION)
    write_schedule(
        sheet,
        [
            Assumption("Policy year", YEARS),
            Assumption(
                "Term lapses", _by_year(0.12, 0.1, 0.08, 0.07, 0.06, 0.05), share, name="term_lapse_rates"
            ),
            Assumption("Term commission", _by_year(0.8, 0.1, 0.1, 0.05), load, name="term_commission"),
            Assumption(
                "Endowment lapses",
                _by_year(0.08, 0.06, 0.05, 0.04, 0.03),
                share,
                name="endowment_lapse_rates",
            ),
            Assumption(
                "Endowment commission", _by_year(0.4, 0.05, 0.05, 0.025), load, name="endowment_commission"
            ),
            Assumption("Surrender value", surrender, share, name="surrender_values"),
        ],
    )
    shares = are_within("term_lapse_rates,endowment_lapse_rates,surrender_values", 1)
    book.require(
        f"AND({shares},{are_within('term_commission,endowment_commission', MOST_COMMISSION)})",
        f"The Assumptions sheet needs percentages from 0% to 100% ({MOST_COMMISSION:.0%} for commission).",
    )
    _write_blocks(book)


def _write_blocks(book: TemplateBook) -> None:
    sheet = book.sheet("Schedules", "The Assumptions sheet, in the blocks that the calls take.", [100] * 13)
    sheet.worksheet.hide()
    blocks: dict[str, dict[str, str]] = {}
    for product in PRODUCTS:
        lapse = f"N(INDEX({product}_lapse_rates,{{0}}))"
        blocks[f"{product}_lapses"] = {"lapse": lapse}
        blocks[f"{product}_shocked_lapses"] = {"lapse": f"MIN(1,{lapse}*(1+lapse_shock))"}
        blocks[f"{product}_schedule"] = {"premium_load": f"N(INDEX({product}_commission,{{0}}))"}
    blocks["endowment_schedule"]["surrender"] = "N(INDEX(surrender_values,{0}))"
    top, left = sheet.row, 1
    for name, columns in blocks.items():
        sheet.define(name, top, left, top + len(YEARS), left + len(columns))
        sheet.worksheet.write_row(top, left, ["from year", *columns], sheet.format(style.COLUMN_HEADING))
        for year in YEARS:
            formulas = [f"=IF(ready,{formula.format(year)},0)" for formula in columns.values()]
            sheet.worksheet.write_row(top + year, left, [year, *formulas], sheet.format(style.FIGURE))
        left += 1 + len(columns)
