"""The rule by which a schedule sums a piece of time."""

from xl_actuarial.workbook.audit.page import GENERAL, Column, Content, Formula, Page

_INNER = "SQRT(5-2*SQRT(10/7))/6", "(322+13*SQRT(70))/1800"
_OUTER = "SQRT(5+2*SQRT(10/7))/6", "(322-13*SQRT(70))/1800"
_POINTS = [("-", *_OUTER), ("-", *_INNER), ("", "", "64/225"), ("+", *_INNER), ("+", *_OUTER)]


def write_rule(page: Page) -> None:
    """Once to a sheet, as the block named `rule`."""
    if "rule" in page.names:
        return
    page.heading(
        "Points of integration",
        "The five-point Gauss–Legendre rule: where in a piece each point lies, and its weight.",
    )
    rows: list[dict[str, Content]] = [
        {"point": number, "place": Formula(f"=1/2{sign}{offset}"), "weight": Formula(f"={weight}")}
        for number, (sign, offset, weight) in enumerate(_POINTS, 1)
    ]
    columns = [Column("point", "point", "", GENERAL), Column("place", "place"), Column("weight", "weight")]
    page.name("rule", page.table(columns, rows).cells("point", "weight"))
