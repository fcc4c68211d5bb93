"""A finished copy, and what its maker should be told."""

from dataclasses import dataclass, field

from xl_actuarial.common.errors import CellError, first_few
from xl_actuarial.spreadsheet.formula.values import Scalar

_MOST_NAMED = 200


@dataclass(frozen=True)
class Copy:
    content: bytes
    summary: str  # what it holds, to follow "with"
    errors: dict[str, CellError]  # by `Sheet!A1`
    stale: dict[str, tuple[Scalar, Scalar]]  # (stored, fresh), where they differ
    kept: dict[str, str]  # why each cell that kept its stored value cannot be calculated
    # The rest are an export's.
    frozen: dict[str, str] = field(default_factory=dict)  # why each range or name has a call that is not live
    tables: list[str] = field(default_factory=list)  # the texts of those that it carries
    changeable: list[str] = field(default_factory=list)  # the ranges whose table can become one that it lacks
    hiding: str = ""  # a cell that shows a wrong number where a call gives an error

    @property
    def warnings(self) -> list[str]:
        lines = []
        if self.frozen:
            cell, reason = next(iter(self.frozen.items()))
            lines.append(
                f"{first_few(list(self.frozen))}: not live, and so shaded and listed on the added sheet. "
                f"Such a call gives #N/A once its arguments change. In {cell}, {reason}."
            )
        if self.changeable:
            lines.append(
                f"{first_few(self.changeable, _MOST_NAMED)}: the table's text is built from an input or is "
                "typed in a cell, and one that the copy lacks gives an error, which IFERROR would hide. "
                "List the tables in a drop-down, or pass the options through MORTALITY_TABLE. "
                "With --table, the copy carries others."
            )
        if self.hiding:
            lines.append(
                f"{self.hiding} turns such an error into a number, and so is wrong once inputs move: take "
                "out the IFERROR, or whatever else hides the error."
            )
        return lines


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"
