"""Where a range such as A:A or A2:A1048576 ends: one rule for every host that is told a range's size."""

from collections.abc import Mapping
from typing import NamedTuple

_LEAST = 2  # one line would pass for a single value, and be required


class OpenRange(NamedTuple):
    """Along one axis."""

    length: int  # as the formula has it
    in_use: int
    is_table: bool


def kept_lengths(ranges: Mapping[int, OpenRange]) -> dict[int, int]:
    """Ranges of one length end at the last line that any of them uses, so that their rows stay aligned.

    A table is aligned with nothing else.
    """
    groups = {key: (each.length, key if each.is_table else None) for key, each in ranges.items()}
    ends = dict.fromkeys(groups.values(), _LEAST)
    for key, group in groups.items():
        ends[group] = max(ends[group], ranges[key].in_use)
    return {key: min(ends[group], ranges[key].length) for key, group in groups.items()}
