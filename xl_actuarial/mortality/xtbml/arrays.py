"""Choose among an XTbML file's blocks, and turn a block's cells into an array."""

import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.core.basis.table import MAX_AGE
from xl_actuarial.core.rows import Floats
from xl_actuarial.mortality.rates import Selection
from xl_actuarial.mortality.reading.choose.sexes import USUAL_CODES
from xl_actuarial.mortality.xtbml.document import Document, XtbmlTable

FIRST_CALENDAR_YEAR = 1000
_MAX_LISTED = 8
_MAX_COLUMNS = 500


def choose(document: Document, blocks: Sequence[XtbmlTable], selection: Selection) -> XtbmlTable:
    """The one of `blocks` that block= and column= leave; block= may also name any other in the file."""
    for option in ("sheet", "first_age"):
        if getattr(selection, option) is not None:
            raise document.refusal(f"is XTbML, to which {option}= does not apply: leave it out")
    left = list(blocks if selection.block is None else document.blocks[selection.block - 1 : selection.block])
    if selection.column is not None:
        title = document.name if len(blocks) == 1 else ""
        wanted = _words(selection.column)
        left = [block for block in left if wanted and wanted <= _words(f"{title} {block.description}")]
    if len(left) == 1:
        return left[0]
    listed = left or blocks
    choices = "; ".join(f"block={block.number} ({block.description[:70]})" for block in listed[:_MAX_LISTED])
    trouble = f"holds {len(left)} tables" if left else "has no table that fits the block= or column= given"
    raise document.refusal(f"{trouble}: choose {choices}{'; ...' * (len(listed) > _MAX_LISTED)}")


def _words(text: str) -> set[str]:
    words = re.findall(r"[^\W_]+", text.casefold())
    return {USUAL_CODES.get(word, word).removesuffix("s") for word in words}


def is_by_year(block: XtbmlTable) -> bool:
    """Told from the values: the axes' names are sometimes swapped."""
    key = next(iter(block.cells))
    return len(key) == 2 and max(key) >= FIRST_CALENDAR_YEAR


def is_by_duration(block: XtbmlTable) -> bool:
    return not is_by_year(block) and block.dimensions == 2


def age_axis(document: Document, block: XtbmlTable) -> int:
    key = next(iter(block.cells))
    if is_by_year(block):
        return key.index(min(key))
    ages = [axis for axis, name in enumerate(block.axes) if re.search(r"\bage\b|age$", name)]
    others = [name for name in block.axes if not re.search(r"\bage\b|age$|^du|duration|^policy ?year", name)]
    if len(ages) != 1 or others or len(block.axes) != len(key):
        raise document.refusal(
            f"is set out by {' and '.join(block.axes)}: use a table of yearly rates by age, "
            "by age and duration, or by age and calendar year"
        )
    return ages[0]


def is_banded(document: Document, block: XtbmlTable) -> bool:
    steps = [later - age for age, later in pairwise(block.points(age_axis(document, block)))]
    return sum(step > 1 for step in steps) > len(steps) / 2


def as_array(document: Document, block: XtbmlTable, per: float | None) -> tuple[int, list[int], Floats]:
    """The first age, the durations or years (just 0 where there are none), and the values by both."""
    axis = age_axis(document, block)
    ages = block.points(axis)
    columns = block.points(1 - axis) if block.dimensions == 2 else [0]
    if ages[-1] > MAX_AGE or len(columns) > _MAX_COLUMNS:
        raise document.refusal(f"has ages past {MAX_AGE}, or over {_MAX_COLUMNS} years: export less of it")
    require_unbroken(document, ages, "age")
    if block.scaled and per is None:
        raise document.refusal("has a ScalingFactor: give the unit of its values, such as per=1000 or per=1")
    position = {column: index for index, column in enumerate(columns)}
    values = np.full((len(ages), len(columns)), np.nan)
    for key, value in block.cells.items():
        values[key[axis] - ages[0], position[key[1 - axis]] if len(key) == 2 else 0] = value
    return ages[0], columns, values / (per or 1)


def require_unbroken(document: Document, points: list[int], what: str) -> None:
    for point, later in pairwise(points):
        if later != point + 1:
            raise document.refusal(f"jumps from {what} {point} to {later}: it needs a rate for every {what}")


def without_blank_ends(first_age: int, values: Floats) -> tuple[int, Floats]:
    given = np.flatnonzero(~np.isnan(values.reshape(len(values), -1)).all(axis=1))
    if not given.size:
        return first_age, values[:0]
    return first_age + int(given[0]), values[given[0] : given[-1] + 1]


def inapplicable(document: Document, option: str, why: str) -> ActuarialError:
    return document.refusal(f"{why}, so {option}= does not apply: leave it out")
