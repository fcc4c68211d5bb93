"""Compares a copy with its original: every cell as the inputs stand, and for an export with them moved."""

from collections.abc import Iterable, Sequence
from functools import cache

from xl_actuarial.common.errors import ActuarialError, CellError
from xl_actuarial.functions import bind
from xl_actuarial.spreadsheet.calculation import Calculation
from xl_actuarial.spreadsheet.formula.values import Array, Plain
from xl_actuarial.spreadsheet.runtime.addin import FULL_HEIGHT
from xl_actuarial.spreadsheet.runtime.areas import Lambda, plain
from xl_actuarial.spreadsheet.xlsx.book import Book, Formula
from xl_actuarial.workbook.addin import ADDIN
from xl_actuarial.workbook.copies.calls.made import MadeCall, listening
from xl_actuarial.workbook.copies.calls.sites import CALCULATED_NAMES, Reasons
from xl_actuarial.workbook.copies.proving.comparing import (
    TOLERANCE,
    Difference,
    differing_cells,
    first_difference,
    shown,
)
from xl_actuarial.workbook.copies.surveying.headings import header_of
from xl_actuarial.workbook.copies.surveying.inputs import Changes
from xl_actuarial.workbook.copies.surveying.trials import Trials
from xl_actuarial.workbook.copies.writing.live_calls import LiveCalls
from xl_actuarial.workbook.lambdas.definitions import PUBLIC
from xl_actuarial.workbook.lambdas.wrappers import MAX_RESULTS

Differences = dict[Formula, Difference]


class Proof:
    def __init__(self, trials: Trials, live: LiveCalls | None, copy: Book) -> None:
        self._trials, self._live, self._copy = trials, live, copy
        self._library = Calculation(copy, {})
        self._function = cache(self._library.named)

    def failures(self) -> Reasons:
        """The calls that cannot stay live. Refuses a difference that no call is to blame for."""
        return self._library.attempt("", self._failures)

    def _failures(self) -> Reasons:
        trials, live = self._trials, self._live
        moves = live.survey.moves if live else []
        trials.stages.begin(1 / (len(moves) + 2))
        found = trials.run(self._copy, {})
        differences = dict([*differing_cells(trials.original, found, TOLERANCE if live else 0)][::-1])
        if live is None:
            return self._blamed([], differences, "")
        failures = self._blamed(live.survey.today, differences, "") | self._wrong(live.self_tests, "")
        for number, changes in enumerate(moves):
            trials.stages.begin(1 / (len(moves) - number + 1))
            failures = self._once_moved(changes, failures) | failures
        trials.stages.begin(0.9)
        return self._wrong(live.survey.under_choices, " under a drop-down's choice", failures) | failures

    def _once_moved(self, changes: Changes, known: Reasons) -> Reasons:
        assert self._live
        live, made = self._live, list[MadeCall]()

        def hear(call: MadeCall) -> Plain:
            if call.place in live.frozen:
                return self._of_frozen(call)
            made.append(call)
            return None

        sites = live.survey.sites
        expected = self._trials.run(sites.tagged_book, changes, listening(sites, hear))
        calls, found = made.copy(), self._trials.run(self._copy, changes)
        differences = {
            sites.original[formula]: each
            for formula, each in [*differing_cells(expected, found, TOLERANCE)][::-1]
        }
        failures = self._blamed(calls, differences, " once inputs move", known)
        if (differences or live.frozen) and not (failures or known or live.hiding):
            true = self._trials.run(self._trials.original.book, changes, ADDIN)
            wrong = differing_cells(true, found, TOLERANCE)
            live.hiding = next((cell.address for cell, each in wrong if isinstance(each.found, float)), "")
        return failures

    def _of_frozen(self, call: MadeCall) -> Plain:
        """What the copy gives for a frozen call, which must be the add-in's value or an error."""
        assert self._live
        value = self._live.frozen_value(call, self._value)
        wrong = first_difference(call.result, value, allows_errors=True)
        if wrong and not call.site.placed.declaration.volatile:
            raise ActuarialError(
                f"a frozen {call.site.function} {wrong} once inputs move: paste it as a value"
            )
        return value

    def _blamed(
        self, calls: Sequence[MadeCall], differences: Differences, when: str, known: Reasons | None = None
    ) -> Reasons:
        """Not the calls that only read a wrong cell: those agree when given the add-in's values."""
        if not differences:
            return {}
        live, first = self._live, next(reversed(differences))
        calls = [each for each in calls if live and each.place not in live.frozen]
        suspects = [each for each in calls if each.site.name or each.place[1] in differences]
        builders = [each.place for each in suspects if live and live.survey.tables.lacks(each)]
        failures = self._wrong(suspects, when, known)
        if live:
            live.survey.tables.changeable |= dict.fromkeys(cell for _, cell in builders if cell)
        if failures or known or builders:
            return failures
        in_cells = {
            each.place: f"it {differences[cell]}{when}" for each in suspects if (cell := each.place[1])
        }
        if in_cells:
            return in_cells
        expected, found = map(shown, differences[first])
        raise ActuarialError(
            f"{first.address} would change from {expected} to {found} in the copy{when}: refer to the "
            "add-in's cells directly, or paste it as a value first"
        )

    def _wrong(self, calls: Iterable[MadeCall], when: str, known: Reasons | None = None) -> Reasons:
        """Each call by itself, on the arguments that the add-in was passed."""
        failures: Reasons = {}
        for call in calls:
            assert self._live
            site, place = call.site, call.place
            if place in failures or place in self._live.frozen or place in (known or ()):
                continue
            if site.function == "TABLE_INFO" and isinstance(call.arguments[0], Array):
                continue  # the library tells less of a block, so only the cells that use this can be judged
            found = self._value(PUBLIC + site.function, site.in_place(call.arguments))
            if wrong := first_difference(call.result, found, self._live.survey.tables.lacks(call)):
                is_renamed = bind(site.function, call.arguments).moves != site.placed.moves
                failures[place] = CALCULATED_NAMES if is_renamed else f"it {wrong}{when}{_cause(call, wrong)}"
        return failures

    def _value(self, name: str, arguments: list[Plain]) -> Plain:
        function = self._function(name)
        assert isinstance(function, Lambda)
        return plain(function.apply(arguments))


def _cause(call: MadeCall, wrong: Difference) -> str:
    """Of an error that the workbook's maker can avoid."""
    result = call.result
    if isinstance(result, Array) and result.derived(FULL_HEIGHT, int) * result.width > MAX_RESULTS:
        return f", since a copy's call takes at most {MAX_RESULTS:,} cells: pass only the rows in use"
    blocks = (header_of(each, cells) for each, cells in call.bound.pairs() if isinstance(cells, Array))
    if wrong.found == CellError("#VALUE!") and any(blocks):
        return (
            ", since a copy reads a block of cells strictly: pass just the ages or years and their plain "
            "rates, with nothing below them"
        )
    return ""
