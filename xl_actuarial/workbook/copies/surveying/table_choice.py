"""Which tables a copy carries: those that can reach a call, and those asked for."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, partial
from itertools import islice, product
from typing import Any, NamedTuple

from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.core.basis.table import MortalityTable
from xl_actuarial.functions import Bound, Parameter, names_tables
from xl_actuarial.functions.inputs.kinds import TableKind
from xl_actuarial.mortality import load_table
from xl_actuarial.spreadsheet.calculation import Calculation
from xl_actuarial.spreadsheet.formula.values import Array
from xl_actuarial.spreadsheet.xlsx.book import Formula
from xl_actuarial.workbook.copies.calls.made import MadeCall
from xl_actuarial.workbook.copies.surveying.headings import BlockHeader, Reading, header_of, readings, trimmed
from xl_actuarial.workbook.lambdas.library import live_functions
from xl_actuarial.workbook.reach.possible import MAX_COMBINATIONS, Mark, Reach, Values

MAX_TABLES = 250  # CHOOSE takes 254
_MAX_CELLS = 1_500_000  # in all the tables, beyond which those that are not in use are left out
_MAX_TEXTS = 5000  # that are tried as tables for one argument

# What XA_MORTALITY_TABLE applies by itself.
_LIVE_OPTION = re.compile(
    r"\s*((multiply|add|shift|improve|base|to|valuation)\s*=\s*[-+\d.,e%]*|close\s*=\s*yes|)\s*",
    re.IGNORECASE,
)


class Carried(NamedTuple):
    tables: dict[str, MortalityTable]  # by `key`
    readings: list[Reading]


def key(text: str) -> str:
    """As XA.TableNumber looks it up. Excel then ignores letter case."""
    return trimmed(text).replace("; ", ";")


class TableChoice:
    def __init__(self, calculation: Calculation, asked_for: Iterable[str]) -> None:
        self._calculation, folder = calculation, calculation.book.folder
        self._tables: dict[str, tuple[str, MortalityTable]] = {}
        self._headers: dict[BlockHeader, None] = {}
        self._asked_for = {text: load_table(text, "", folder) for text in asked_for}
        self._table, self._cells = cache(self._loaded), 0
        self.changeable: dict[Formula, None] = {}  # those whose table can become one that is not carried

    def carried(self) -> Carried:
        return Carried(dict(self._tables.values()), readings(self._headers))

    def note_calls(self, calls: Sequence[MadeCall]) -> None:
        self.note_blocks(calls)
        in_use = {text: None for call in calls if not call.site.obstacle for text in _texts(call.bound)}
        for text in (*in_use, *self._asked_for):
            self._add(text)
        if len(self._tables) > MAX_TABLES:
            raise ActuarialError(
                f"the copy would carry {len(self._tables)} tables, over the limit of {MAX_TABLES}: shorten "
                "the drop-downs, or apply multiply=, add= and shift= through MORTALITY_TABLE"
            )

    def note_blocks(self, calls: Sequence[MadeCall]) -> None:
        for call in calls:
            for parameter, cells in () if call.site.obstacle else call.bound.pairs():
                self._note_headers(parameter, [cells] if isinstance(cells, Array) else [])

    def _note_headers(self, parameter: Parameter, blocks: Iterable[Array]) -> None:
        headers = filter(None, (header_of(parameter, cells) for cells in blocks))
        self._headers |= dict.fromkeys(sorted(headers, key=lambda each: each.heading))

    def note_reach(self, calling: Iterable[Formula]) -> None:
        """The texts in branches that are not taken, in lookups' ranges and in drop-downs."""
        is_carried, blocks = cache(self._is_all_carried), cache(_blocks_among)
        for formula, bound in Reach(self._calculation).calls(calling):
            if bound.declaration.name in live_functions() and not bound.refusal:
                for parameter, values in bound.pairs():
                    self._note_headers(parameter, blocks(values))
                options = bound.by_name().get("options") or frozenset([None])
                given = (values for each, values in bound.pairs() if isinstance(each.kind, TableKind))
                if not all([is_carried(values, options) for values in given]):  # noqa: C419 (each adds tables)
                    self.changeable[formula] = None

    def lacks(self, call: MadeCall) -> bool:
        """Whether it is passed the text of a table that is not carried."""
        texts = () if call.site.obstacle else _texts(call.bound)
        return any(key(text).casefold() not in self._tables and self._table(text) for text in texts)

    def _is_all_carried(self, given: Values, options: Values) -> bool:
        tables = sorted(each for each in given if isinstance(each, str) and each.strip())
        others = sorted(each for each in options if isinstance(each, str) and not _are_live(each))
        texts = tables if len(others) < len(options - set(Mark)) else []
        texts += map("; ".join, islice(product(tables, others), MAX_COMBINATIONS))
        is_all = Mark.ANY_TEXT not in given and not (others and Mark.ANY_TEXT in options)
        for text in texts[:_MAX_TEXTS]:
            if len(self._tables) < MAX_TABLES and self._cells < _MAX_CELLS:
                self._add(text)
            elif is_all and key(text).casefold() not in self._tables:
                is_all = not self._table(text)
        return is_all and not texts[_MAX_TEXTS:] and len(tables) * len(others) <= MAX_COMBINATIONS

    def _add(self, text: str) -> None:
        if not (table := self._table(text)):
            return
        self._cells += table.rates.size * (key(text).casefold() not in self._tables)
        if self._tables.setdefault(key(text).casefold(), (key(text), table))[1].key != table.key:
            raise ActuarialError(
                f'the table "{text}" differs from another only in letter case or spaces, which Excel does '
                "not tell apart: rename one of their files"
            )

    def _loaded(self, text: str) -> MortalityTable | None:
        try:
            return load_table(text, "", self._calculation.book.folder)
        except ActuarialError:  # it is an error in the copy too
            return None


def _texts(bound: Bound) -> Iterator[str]:
    """Those that a call needs the copy to carry."""
    options = bound.by_name().get("options")
    ending = f"; {options}" if isinstance(options, str) and not _are_live(options) else ""
    for parameter, table in bound.pairs():
        if isinstance(parameter.kind, TableKind):
            found = table.derived("texts", partial(_listed, table)) if isinstance(table, Array) else [table]
            yield from (each + ending for each in found if isinstance(each, str) and each.strip())


def _blocks_among(values: Values | None) -> list[Array]:
    return [each for each in values or () if isinstance(each, Array)]


def _listed(cells: Array) -> list[Any]:
    """The distinct cells of a list of texts."""
    return list(dict.fromkeys(cells.head)) if names_tables(cells.rows(cells.head_height)) else []


def _are_live(options: str) -> bool:
    picks_a_cohort = "valuation" in options.lower() and "improve" not in options.lower()
    return all(map(_LIVE_OPTION.fullmatch, options.split(";"))) and not picks_a_cohort
