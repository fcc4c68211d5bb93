"""Exits from XTbML: the lapse and turnover tables of the SOA's library, by policy year, by age, or select."""

import re

import numpy as np

from xl_actuarial.core.basis.exits import UNHEADED
from xl_actuarial.core.basis.schedules import Key, ScheduleColumn
from xl_actuarial.core.basis.table import MAX_AGE
from xl_actuarial.core.rows import Floats
from xl_actuarial.mortality.rates import Selection
from xl_actuarial.mortality.xtbml.arrays import choose
from xl_actuarial.mortality.xtbml.document import Document, XtbmlTable

_LAPSES = re.compile(r"voluntary|persistency|lapse|withdrawal|turnover|^other$|^unknown$|^$", re.IGNORECASE)
# Filed with lapses, but their notes say that they count deaths too. A disability claim also ends at death.
_WITH_DEATHS = re.compile(r"sarason|total termination|claim termination", re.IGNORECASE)
_AGE_AXIS = re.compile(r"\bage\b|age$")
_YEAR_AXIS = re.compile(r"^du|duration|^policy ?year")
# The 1971-72 LIMRA tables, whose notes give their issue ages as 0, 1, 2-4, 5-9, ... and 70 and over.
_BANDED = (754, 755, 1702, 1703)
_BAND_STARTS = (0, 1, 2, *range(5, 75, 5))
_AGES = MAX_AGE + 2
_REMEDY = 'LIST_TABLES("lapse") finds tables of exits alone'


def exits_in_document(document: Document, selection: Selection) -> tuple[ScheduleColumn, str]:
    """Its one column, and what was read."""
    if any(map(_WITH_DEATHS.search, (document.name, document.content_type))):
        raise document.refusal(f"already includes deaths, which would count twice: {_REMEDY}")
    if not _LAPSES.search(document.content_type):
        raise document.refusal(f"holds {document.content_type}, not lapse or turnover rates: {_REMEDY}")
    if any(block.scaled for block in document.blocks) and selection.per is None:
        raise document.refusal("has a ScalingFactor: give the unit of its values, such as per=100 or per=1")
    select = [block for block in document.blocks if block.dimensions == 2]
    others = [block for block in document.blocks if block.dimensions == 1]
    if select and (len(others) > 1 or selection.block or selection.column):
        raise document.refusal(
            "is select, and is read whole: save one table a file, with no block= or column="
        )
    first_years, later, key, how = None, np.empty(0), Key.AGE, []
    if select and (selection.select or not others):
        first_years = _select(document, select)
        how.append("select")
    if others:
        block = choose(document, others, selection)
        if _is_by_age(document, block):
            later = _spread_out(document, block, 0, _AGES)
        elif select:
            raise document.refusal("has select rates, but no ultimate ones by age: export it again")
        else:
            # A first duration of 0 is the first year. A later one than 1 leaves the years before it absent.
            first = min(block.points(0)[0], 1)
            later = _spread_out(document, block, first, min(block.points(0)[-1] - first + 1, _AGES))
            key = Key.YEAR
        how += [f"by {key.value}", f"block {block.number}: {block.description[:200]}"]
    unit = selection.per or 1
    for rates in (first_years, later):
        if rates is not None and ((rates < 0) | (rates > unit)).any():
            raise document.refusal("has a rate outside 0 to 1: correct it, or add per=100 for percentages")
    first_years = None if first_years is None else first_years / unit
    column = ScheduleColumn(UNHEADED, UNHEADED, key=key, values=later / unit, select=first_years)
    return column, "; ".join([document.name, *how])


def _is_by_age(document: Document, block: XtbmlTable) -> bool:
    """Some tables by attained age call their axis a duration, and only their descriptions tell."""
    if _AGE_AXIS.search(block.axes[0]) or "minimum attained age" in block.description.lower():
        return True
    if not _YEAR_AXIS.search(block.axes[0]):
        raise document.refusal(f"is set out by {block.axes[0]}: use yearly rates by age or by policy year")
    return False


def _spread_out(document: Document, block: XtbmlTable, first: int, length: int) -> Floats:
    if block.points(0)[-1] > MAX_AGE:
        raise document.refusal(f"has ages or years past {MAX_AGE}: export less of it")
    rates = np.full(length, np.nan)
    for (point,), rate in block.cells.items():
        rates[point - first] = rate
    return rates


def _select(document: Document, blocks: list[XtbmlTable]) -> Floats:
    """By [issue age, year]. An issue age with no row has no rates."""
    cells: dict[tuple[int, ...], float] = {}
    for block in blocks:
        order = 1 if _AGE_AXIS.search(block.axes[0]) else -1
        ages, years = block.axes[::order] if len(block.axes) == 2 else ("", "")
        if not (_AGE_AXIS.search(ages) and _YEAR_AXIS.search(years)) or max(map(max, block.cells)) > MAX_AGE:
            raise document.refusal(f"is set out by {' and '.join(block.axes)}: use issue age and policy year")
        if not cells.keys().isdisjoint(given := {key[::order]: rate for key, rate in block.cells.items()}):
            raise document.refusal("holds several select tables: save one table a file")
        cells |= given
    ages_given, years_given = (sorted({key[axis] for key in cells}) for axis in (0, 1))
    first = min(years_given[0], 1)
    rates = np.full((_AGES, years_given[-1] - first + 1), np.nan)
    for (age, year), rate in cells.items():
        rates[age, year - first] = rate
    if document.library_id in _BANDED:  # each band's rates stand at its central age
        return rates[ages_given][np.searchsorted(_BAND_STARTS, np.arange(_AGES), side="right") - 1]
    return rates
