"""Which of an XTbML file's blocks make one table: select rates go with their ultimate block."""

import re
from itertools import pairwise

from xl_actuarial.mortality.xtbml.arrays import age_axis, is_banded, is_by_duration
from xl_actuarial.mortality.xtbml.document import Document, XtbmlTable


def tables_in(document: Document) -> list[list[XtbmlTable]]:
    """The blocks of each table, with the ultimate one last."""
    blocks = document.blocks
    for block in blocks:
        age_axis(document, block)  # refuses rates by month before a choice among them is offered
    if len(blocks) == 2 and blocks[0].dimensions == 1 and is_by_duration(blocks[1]):
        blocks = blocks[::-1]
    tables = [[blocks[0]]]
    for before, block in pairwise(blocks):
        if _continues(before, block):
            tables[-1].append(block)
        else:
            tables.append([block])
    ultimates = [table[-1] for table in tables if not is_by_duration(table[-1])]
    if any(is_banded(document, block) for block in ultimates):
        raise document.refusal("is abridged, with ages in bands: use a table with a rate for every age")
    if 0 < len(ultimates) < len(tables):
        raise document.refusal(
            "does not show which ultimate rates go with which select rates: save one table a file"
        )
    return tables


def _continues(before: XtbmlTable, block: XtbmlTable) -> bool:
    if is_by_duration(block):
        return is_by_duration(before) and block.points(0)[0] > before.points(0)[-1]
    # One select year may be given as a plain block, which only the descriptions tell.
    one_year = _says(before, "year select") or (_says(before, "select") and _says(block, "ultimate"))
    return block.dimensions == 1 and (is_by_duration(before) or (one_year and not _says(before, "ultimate")))


def _says(block: XtbmlTable, words: str) -> bool:
    return re.search(rf"\b{words}\b", block.description, re.IGNORECASE) is not None
