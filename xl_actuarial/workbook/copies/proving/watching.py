"""Notes what a workbook's calls are passed, while it is calculated."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from xl_actuarial.functions import bind, names_tables
from xl_actuarial.functions.inputs.kinds import Choice, Table
from xl_actuarial.spreadsheet.formula.values import Array
from xl_actuarial.spreadsheet.runtime.addin import Addin, AddinFunction
from xl_actuarial.spreadsheet.runtime.areas import Value, plain
from xl_actuarial.spreadsheet.runtime.frame import Frame
from xl_actuarial.workbook.addin import ADDIN
from xl_actuarial.workbook.copies.proving.headings import BlockHeader, header_of
from xl_actuarial.workbook.lambdas.library import live_functions

# What XA_MORTALITY_TABLE applies by itself.
_LIVE_OPTION = re.compile(
    r"\s*((multiply|add|shift|improve|base|to|valuation)\s*=\s*[-+\d.,e%]+|close\s*=\s*yes|)\s*",
    re.IGNORECASE,
)


@dataclass
class Watch:
    texts: dict[str, dict[str, None]] = field(default_factory=dict)  # the cells that pass each table text
    headers: dict[BlockHeader, None] = field(default_factory=dict)
    choices: set[float] = field(default_factory=set)  # numbers that pick an option, such as a frequency

    @property
    def addin(self) -> Addin:
        """Our functions, with those that the library has reporting here."""
        watched = {name: self._watched(name) for name in live_functions()}
        return replace(ADDIN, functions={**ADDIN.functions, **watched})

    def _watched(self, name: str) -> AddinFunction:
        function = ADDIN.functions[name]

        def watched(frame: Frame, arguments: list[Value]) -> Value:
            bound = bind(name, list(map(plain, arguments)))
            for parameter, argument in bound.pairs():
                if isinstance(cells := plain(argument), Array) and (header := header_of(parameter, cells)):
                    self.headers[header] = None
                if isinstance(parameter.kind, Choice) and isinstance(value := plain(argument), float):
                    self.choices.add(value)
                elif isinstance(parameter.kind, Table):
                    options = bound.by_name().get("options")
                    for text in self._texts_in(plain(argument)):
                        self.texts.setdefault(_with_options(text, options), {})[frame.formula.address] = None
            return function(frame, arguments)

        return watched

    def _texts_in(self, table: Any) -> Iterator[str]:
        found = table.derived("exported", lambda: _contents(table)) if isinstance(table, Array) else (table,)
        for each in found:
            if isinstance(each, str) and each.strip():
                yield each


def _with_options(text: str, options: object) -> str:
    if not isinstance(options, str):
        return text
    is_live = all(map(_LIVE_OPTION.fullmatch, options.split(";")))
    is_live &= "improve" in options.lower() or "valuation" not in options.lower()  # alone, it picks a cohort
    return text if is_live else f"{text}; {options}"


def _contents(cells: Array) -> tuple[object, ...]:
    """The distinct cells of a list of texts."""
    rows = cells.rows(cells.head_height)
    return tuple(dict.fromkeys(cell for row in rows for cell in row)) if names_tables(rows) else ()
