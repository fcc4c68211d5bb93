"""Which tables a copy carries: those in use, those that its drop-downs lead to, and those asked for."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from math import prod
from typing import NamedTuple

from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.core.basis.table import MortalityTable
from xl_actuarial.mortality import load_table
from xl_actuarial.spreadsheet.formula.values import Scalar
from xl_actuarial.spreadsheet.xlsx.book import Book, Formula
from xl_actuarial.workbook.copies.proving.headings import Reading, readings, trimmed
from xl_actuarial.workbook.copies.proving.inputs import Changes, DropDown, Inputs
from xl_actuarial.workbook.copies.proving.trials import Trials
from xl_actuarial.workbook.copies.proving.watching import Watch

MAX_TABLES = 250  # CHOOSE takes 254
MAX_COMBINATIONS = 50  # of the drop-downs that build one text. Each takes a calculation
_TRIED_FIRST = 12  # a longer list is given up on if none of these changes a table


class Carried(NamedTuple):
    tables: dict[str, MortalityTable]  # by `key`
    readings: list[Reading]
    option_numbers: set[float]


def key(text: str) -> str:
    """As XA.TableNumber looks it up. Excel then ignores letter case."""
    return trimmed(text).replace("; ", ";")


class TableChoice:
    def __init__(self, book: Book, calling: Sequence[Formula], trials: Trials) -> None:
        self._book, self._calling, self._trials = book, calling, trials
        self._watch, self._live = Watch(), {formula.address for formula in calling}
        self._in_use = self._texts({})

    def choose(self, inputs: Inputs, asked_for: Iterable[str]) -> Carried:
        texts = list(self._in_use)
        builders: dict[str, list[DropDown]] = {text: [] for text in texts}
        for drop_down in inputs.drop_downs:
            found, replaced = self._led_to(drop_down)
            texts += found
            for text in replaced if not set(found) <= set(drop_down.choices) else ():
                builders[text].append(drop_down)
        groups = list(builders.values())
        for number, group in enumerate(groups):
            texts += self._combined(group) if group not in groups[:number] else ()
        loaded = [(text, self.table(text)) for text in dict.fromkeys(texts)]
        loaded += [(text, load_table(text, "", self._book.folder)) for text in asked_for]
        tables: dict[str, tuple[str, MortalityTable]] = {}
        for text, table in loaded:
            if table and tables.setdefault(key(text).casefold(), (key(text), table))[1].key != table.key:
                raise ActuarialError(
                    f'the table "{text}" differs from another only in letter case or spaces, which Excel '
                    "does not tell apart: rename one of their files"
                )
        if len(tables) > MAX_TABLES:
            raise ActuarialError(
                f"the copy would carry {len(tables)} tables, over the limit of {MAX_TABLES}: shorten the "
                "drop-downs, or apply multiply=, add= and shift= through MORTALITY_TABLE"
            )
        return Carried(dict(tables.values()), readings(self._watch.headers), self._watch.choices)

    def table(self, text: Scalar) -> MortalityTable | None:
        try:
            return load_table(text, "", self._book.folder) if isinstance(text, str) else None
        except ActuarialError:  # its cell holds the error, and will in the copy
            return None

    def _led_to(self, drop_down: DropDown) -> tuple[list[str], set[str]]:
        """The texts that its choices bring, and those in use that they replace.

        Once a choice is seen to be passed as it is, the others that name tables need no calculation.
        """
        found: list[str] = []
        replaced: set[str] = set()
        is_direct = False
        for number, choice in enumerate(drop_down.choices):
            if number == _TRIED_FIRST and not found:
                break
            if is_direct and self.table(choice):
                found.append(str(choice))
                continue
            texts = self._texts(drop_down.choosing(choice))
            new, gone = [text for text in texts if text not in self._in_use], self._in_use.keys() - texts
            found += new
            replaced |= gone if len(gone) <= len(new) else set()  # else the workbook refused the choice
            is_direct |= new == [choice]
        return found, replaced

    def _combined(self, group: list[DropDown]) -> Iterator[str]:
        """The texts that drop-downs build together, such as one for the table and one for the sex."""
        if len(group) > 1 and prod(len(each.choices) for each in group) <= MAX_COMBINATIONS:
            for parts in product(*(map(each.choosing, each.choices) for each in group)):
                yield from self._texts({place: value for part in parts for place, value in part.items()})

    def _texts(self, changes: Changes) -> dict[str, dict[str, None]]:
        self._watch.texts = {}
        self._trials.run(self._book, changes, self._watch.addin, self._calling)
        # Spills are calculated even if they are to be frozen.
        return {text: cells for text, cells in self._watch.texts.items() if not self._live.isdisjoint(cells)}
