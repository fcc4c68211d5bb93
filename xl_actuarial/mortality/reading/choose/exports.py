"""The properties that the SOA's CSV and Excel exports list above their rates."""

import re

from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.mortality.reading.cells.numerals import rough_number, text_of
from xl_actuarial.mortality.reading.cells.words import EXPORT_CORNER
from xl_actuarial.mortality.reading.find.series import Series
from xl_actuarial.mortality.soa.corrections import (
    NATION_OF_BOTH_INDEXINGS,
    NOT_MORTALITY,
    NOT_SCALES,
    OPEN_FIRST_ROW,
    SELECT_ROWS,
    library_id,
)

_MORTALITY = re.compile(r"mortality|cso|life table|group life", re.IGNORECASE)
_SCALE = re.compile(r"projection|improvement", re.IGNORECASE)


def check_mortality_export(series: Series) -> None:
    """The same layout holds lapse rates, selection factors and claims by month."""
    _check(series, _MORTALITY, NOT_MORTALITY, "a mortality table")


def check_scale_export(series: Series, is_force: bool) -> None:
    _check(series, _SCALE, {} if is_force else NOT_SCALES, "an improvement scale")


def has_open_first_row(series: Series) -> bool:
    return _library_id(export_properties(series)) in OPEN_FIRST_ROW


def is_select_export(series: Series) -> bool:
    """Its one column is headed 1 whether that is the first year, all later ones or no duration at all."""
    properties = export_properties(series)
    is_first_year = properties.get("minscalevalue", "").split()[1:] in (["0"], ["1"])
    return "dur" in properties.get("axisname", "").lower() and is_first_year


def rows_on_record(series: Series) -> str | None:
    """How the select rows go, where the export is of a table for which that has been settled."""
    known = SELECT_ROWS.get(_library_id(export_properties(series)))
    return known[0] if known else None


def is_by_issue_age_as_usual(series: Series) -> bool:
    """Of the SOA's library, only tables from the UK may go by attained age."""
    return export_properties(series).get("nation", "") not in ("", NATION_OF_BOTH_INDEXINGS)


def _library_id(properties: dict[str, str]) -> int:
    identity = properties.get("table identity")
    return library_id(identity, properties.get("table name", "")) if identity else 0


def _check(series: Series, content: re.Pattern[str], misfiled: dict[int, str], wanted: str) -> None:
    properties = export_properties(series)
    if held := misfiled.get(_library_id(properties)):
        raise ActuarialError(f"{series.sheet} holds {held}: name {wanted}")
    kind, axis = properties.get("content type"), properties.get("axisname", "Age")
    if kind and not content.search(kind):
        raise ActuarialError(f"{series.sheet} holds {kind} rates: name {wanted}")
    if not axis.lower().startswith("age"):
        raise ActuarialError(f"the rows of {series.sheet} go by {axis}, not by age: name {wanted} by age")
    if rough_number(properties.get("scaling factor")):
        raise ActuarialError(
            f"{series.sheet} has a scaling factor: delete that row, and give the unit as in per=1000"
        )


def export_properties(series: Series) -> dict[str, str]:
    """The last of each above the series; none unless it is in an export."""
    if series.block.run is None or series.age_header != EXPORT_CORNER:
        return {}
    names, *values = series.sheet.columns[series.block.run.column :][:3]
    above = zip(names[: series.parts[0].rows[0]], *values, strict=False)
    return {
        name.rpartition(">")[2].rstrip(": ").lower(): " ".join(text_of(c) for c in cells if c is not None)
        for name, *cells in above
        if isinstance(name, str)
    }
