"""The calls that a workbook makes while it is calculated."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from xl_actuarial.functions import Bound, is_by_row
from xl_actuarial.spreadsheet.formula.values import Array, Plain
from xl_actuarial.spreadsheet.runtime.addin import Addin
from xl_actuarial.spreadsheet.runtime.areas import Value, plain
from xl_actuarial.spreadsheet.runtime.frame import Frame
from xl_actuarial.workbook.addin import ADDIN
from xl_actuarial.workbook.copies.calls.sites import CallPlace, Site, Sites


class MadeCall(NamedTuple):
    place: CallPlace
    arguments: list[Plain]  # as they are written
    result: Plain  # the add-in's

    @property
    def site(self) -> Site:
        return self.place[0]

    @property
    def bound(self) -> Bound:
        """As the library takes them."""
        placed = self.site.placed
        return placed.replaced([*self.site.in_place(self.arguments), *[None] * len(placed)][: len(placed)])

    def of_rows(self, rows: slice) -> "MadeCall":
        """A call on columns, for only some of their rows. Any other call stays whole."""
        result, declaration = self.result, self.site.placed.declaration
        if declaration.spills or not isinstance(result, Array) or result.height < 2:
            return self
        by_row = [
            cells
            for parameter, cells in self.bound.pairs()
            if isinstance(cells, Array) and cells.height > 1 and is_by_row(parameter, cells.rows(2))
        ]
        if not by_row or any(cells.height != result.height for cells in by_row):
            return self

        def part(cells: Any) -> Any:
            every = cells.rows()
            return plain(Array.of_rows(every[rows] or every[:1]))

        arguments = [part(each) if each in by_row else each for each in self.arguments]
        return MadeCall(self.place, arguments, part(result))


def as_block(value: Plain) -> Array:
    """Even an error."""
    return value if isinstance(value, Array) else Array([value])


def listening(sites: Sites, hear: Callable[[MadeCall], Value | None]) -> Addin:
    """Our functions for `sites.tagged_book`. `hear` gets each call, and may give another result for it."""

    def call(site: Site, frame: Frame, given: list[Value]) -> Value:
        result = ADDIN.functions[site.function](frame, given)
        if site.is_refused:
            return result
        frame.variations += not site.name  # or only the first cell of a filled formula would be heard
        place = site, None if site.name else sites.original.get(frame.formula)
        other = hear(MadeCall(place, list(map(plain, given)), plain(result)))
        return result if other is None else other

    return replace(ADDIN, functions={tag: partial(call, site) for tag, site in sites.by_tag.items()})
