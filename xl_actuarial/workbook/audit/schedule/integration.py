"""The rule by which a piece of time is summed."""

from xl_actuarial.workbook.audit.page import GENERAL, Content, Native, Page, PageColumn

_INNER = "SQRT(5-2*SQRT(10/7))/6", "(322+13*SQRT(70))/1800"
_OUTER = "SQRT(5+2*SQRT(10/7))/6", "(322-13*SQRT(70))/1800"
_POINTS = [("-", *_OUTER), ("-", *_INNER), ("", "", "64/225"), ("+", *_INNER), ("+", *_OUTER)]


def write_rule(page: Page) -> None:
    """Once to a sheet, as the block named `rule`, with the columns `places` and `weights`."""
    if "rule" in page.names:
        return
    page.heading(
        "Points of integration",
        "The five-point Gauss–Legendre rule: where in a piece each point lies, and its weight.",
    )
    rows: list[dict[str, Content]] = [
        {"point": number, "place": Native(f"=1/2{sign}{offset}"), "weight": Native(f"={weight}")}
        for number, (sign, offset, weight) in enumerate(_POINTS, 1)
    ]
    columns = [
        PageColumn("point", "point", "", GENERAL),
        PageColumn("place", "place"),
        PageColumn("weight", "weight"),
    ]
    block = page.table(columns, rows)
    page.name("rule", block.cells("point", "weight"))
    page.name("places", block.cells("place"))
    page.name("weights", block.cells("weight"))
