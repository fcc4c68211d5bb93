"""An improvement scale from XTbML."""

import re

import numpy as np

from xl_actuarial.mortality.rates import Scale, Selection
from xl_actuarial.mortality.soa.corrections import NOT_SCALES, OPEN_FIRST_ROW
from xl_actuarial.mortality.xtbml import arrays
from xl_actuarial.mortality.xtbml.document import Document


def is_scale(document: Document) -> bool:
    return re.search("projection scale|improvement", document.content_type, re.IGNORECASE) is not None


def read_scale(document: Document, selection: Selection) -> Scale:
    held = NOT_SCALES.get(document.library_id, "" if is_scale(document) else document.content_type)
    if document.library_id in NOT_SCALES:
        if not selection.is_force:
            raise document.refusal(f"holds {held}: write [its name; form=exp] for a trend that does not slow")
    elif held:
        raise document.refusal(
            f'holds {held}, not yearly improvement: use g2_male, say, or see LIST_TABLES("scale")'
        )
    for option in ("year", "rows"):
        if getattr(selection, option) is not None:
            raise arrays.inapplicable(document, option, "is an improvement scale")
    block = arrays.choose(document, document.blocks, selection)
    if arrays.is_by_duration(block):
        raise document.refusal("does not give calendar years: use a scale by age, or by age and year")
    first_age, years, rates = arrays.as_array(document, block, selection.per)
    arrays.require_unbroken(document, years, "year")
    first_age, rates = arrays.without_blank_ends(first_age, rates)
    wrong = np.flatnonzero(~(np.abs(rates) < 1).all(axis=1))
    if wrong.size:
        raise document.refusal(
            f"has a rate at age {first_age + wrong[0]} that is missing or not between -1 and 1: "
            "fill it in, or add per=100 if the rates are percentages"
        )
    if rates.max() <= 0 and rates.min() < 0:
        raise document.refusal(
            "has no positive rate, so it seems to give the change in mortality and not its improvement: "
            "save the rates with their signs reversed"
        )
    scale = Scale(first_age, rates, years[0] if arrays.is_by_year(block) else None)
    return scale.from_birth() if document.library_id in OPEN_FIRST_ROW else scale
