"""The calls that a workbook makes today and under each choice of its drop-downs, and the ways to move it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from math import ceil

from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.functions.inputs.kinds import Choice
from xl_actuarial.spreadsheet.xlsx.book import Formula, Shape
from xl_actuarial.workbook.copies.calls.made import MadeCall, as_block, listening
from xl_actuarial.workbook.copies.calls.sites import CallPlace, Site, Sites, tagged
from xl_actuarial.workbook.copies.surveying.inputs import Changes, Inputs
from xl_actuarial.workbook.copies.surveying.table_choice import TableChoice
from xl_actuarial.workbook.copies.surveying.trials import Trials

_CHOICES_FOR_EACH_ROW = 2  # the rows of a filled formula or of a range take turns under the choices
_FEW_ROWS = 4  # so few are tried under every choice


class Survey:
    def __init__(self, trials: Trials, sites: Sites, calling: Sequence[Formula], tables: TableChoice) -> None:
        self.sites, self.tables, self._trials, self._calling = sites, tables, trials, calling
        self._tagged = {original: each for each, original in sites.original.items()}
        self.today: list[MadeCall] = []
        self._calculation = trials.run(sites.tagged_book, {}, listening(sites, self.today.append))
        self._tried = {call.place for call in self.today}
        self.moves: list[Changes] = []
        self.under_choices: list[MadeCall] = []
        tables.note_calls(self.today)

    def explore(self) -> None:
        inputs = Inputs(self._trials.original, self._calling)
        options = {
            value
            for call in self.today
            for parameter, value in call.bound.pairs()
            if isinstance(parameter.kind, Choice) and isinstance(value, float)
        }
        # Apart, so that a move that the workbook refuses does not hide the other.
        fractions, wholes = inputs.with_fractions_moved(), inputs.with_whole_numbers_moved(options)
        self.moves = [each for each in (fractions, wholes) if each]
        choices: list[Changes] = [
            dict.fromkeys(places, choice) for places, listed in inputs.drop_downs for choice in listed
        ]
        turns = ceil(len(choices) / _CHOICES_FOR_EACH_ROW)
        numbers = [fractions | wholes, *(self.moves if self.moves[1:] else ()), {}] if self.moves else [{}]
        for number, choice in enumerate(choices):
            self._trials.stages.progress(number, len(choices))
            self.under_choices += self._under(choice, numbers, slice(number % turns, None, turns))

    def _under(self, choice: Changes, numbers: list[Changes], turn: slice) -> Iterator[MadeCall]:
        """With all the numbers moved. Fewer are moved if that leaves a call with no value or no table."""
        by_shape: dict[Shape, list[Formula]] = defaultdict(list)
        for formula in self._calling:
            by_shape[formula.shape].append(formula)
        wanted = {
            formula: None
            for cells in by_shape.values()
            for formula in (cells[turn] or cells[:1] if cells[_FEW_ROWS:] else cells)
        }
        valued = {call.site for call in self.today if _has_value(call) and call.place[1] in wanted}
        for moved in numbers:
            made: list[MadeCall] = []
            addin = listening(self.sites, made.append)
            self._trials.run(
                self.sites.tagged_book, moved | choice, addin, [self._tagged[each] for each in wanted]
            )
            made = [each for each in made if each.place[1] in wanted or each.site.name]
            yield from (
                each.of_rows(turn) if as_block(each.result).height > _FEW_ROWS else each for each in made
            )
            if not moved:
                self.tables.note_calls(made)
                return
            self.tables.note_blocks(made)
            if valued <= {each.site for each in made if _has_value(each)} and not any(
                map(self.tables.lacks, made)
            ):
                return

    def try_today(self, place: CallPlace) -> None:
        """Makes a call that today's inputs do not reach, as in a branch that is not taken."""
        site, formula = place
        if place in self._tried:
            return
        self._tried.add(place)
        texts: dict[Site, str] = {}

        def note(each: Site, arguments: list[str]) -> str:
            return texts.setdefault(each, tagged(each, arguments))

        if formula:
            self.sites.rewritten(formula.shape, formula.text, formula.sheet, note)
            where = self._tagged[formula]
        else:
            assert site.name
            self.sites.rewritten(site.name, site.name.text, site.name.sheet, note)
            book = self.sites.tagged_book
            where = Formula.loose((site.name.sheet and book.sheet(site.name.sheet.name)) or book.sheets[0])
        with suppress(ActuarialError):  # its arguments cannot be calculated, and it will give #N/A
            self._calculation.evaluate(where, texts[site])


def _has_value(call: MadeCall) -> bool:
    return float in map(type, as_block(call.result).head)
