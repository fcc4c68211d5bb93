"""Compares every cell of a copy with the add-in's value, as the inputs stand and with them moved."""

import re
from collections.abc import Callable, Iterator
from math import isclose
from typing import Any, NamedTuple

from xl_actuarial.common.errors import ActuarialError, CellError
from xl_actuarial.spreadsheet.calculation import Calculation
from xl_actuarial.spreadsheet.formula.values import Scalar
from xl_actuarial.spreadsheet.results import calculated_cells
from xl_actuarial.spreadsheet.runtime.areas import as_rows
from xl_actuarial.spreadsheet.xlsx.book import Book, Formula, Sheet
from xl_actuarial.workbook.copies.proving.inputs import Changes, Inputs
from xl_actuarial.workbook.copies.proving.table_choice import Carried, key
from xl_actuarial.workbook.copies.proving.trials import Trials
from xl_actuarial.workbook.copies.proving.watching import Watch

TOLERANCE = 1e-9
# A difference of large sums that should be 0, as in a check, is noise of this share of the largest number.
_NOISE = 1e-13
_FIGURE = re.compile(r"(\d+(?:\.\d+)?(?:[eE][+-]?\d+)?)")

Reasons = dict[str, str]  # why a cell cannot stay live, by `Sheet!A1`


class _Difference(NamedTuple):
    formula: Formula
    expected: Scalar
    found: Scalar

    def __str__(self) -> str:
        return f"gives {_shown(self.found)} where the add-in gives {_shown(self.expected)}"


class Proof:
    def __init__(
        self,
        trials: Trials,
        inputs: Inputs,
        carried: Carried,
        respelled: Callable[[str, Sheet | None], str],
        is_table: Callable[[str], object],
    ) -> None:
        self._trials, self._respelled, self._is_table = trials, respelled, is_table
        self._carried = {text.casefold() for text in carried.tables}
        self._moves = [each for each in _moves(inputs, carried) if each]
        self.text_builders: dict[str, None] = {}  # the cells whose table's text follows a typed number

    def failures(self, original: Book, draft: Book, copy: Book) -> Reasons:
        """The calls at fault in the first trial that fails. `draft` is `copy`, still calling the add-in."""
        self.text_builders = {}
        for changes in ({}, *self._moves):
            watch = Watch()
            expected = self._trials.run(draft if changes else original, changes, watch.addin)
            # As the inputs stand, only a frozen cell can name a table that is not carried.
            missing = [text for text in watch.texts if changes and key(text).casefold() not in self._carried]
            builders = {cell: None for text in missing if self._is_table(text) for cell in watch.texts[text]}
            differences = list(_differences(expected, self._trials.run(copy, changes)))
            if builders:
                self.text_builders |= builders
                if wrong := next((each for each in differences if isinstance(each.found, float)), None):
                    reason = (
                        f"its table's text is built from an input, and once that moves "
                        f"{wrong.formula.address} {wrong}; pass such options through MORTALITY_TABLE"
                    )
                    return dict.fromkeys(builders, reason)
            elif differences:
                if not changes:
                    expected = self._trials.run(draft, changes, watch.addin)
                return self._blamed(expected, differences, " once inputs move" * bool(changes))
        return {}

    def _blamed(self, draft: Calculation, differences: list[_Difference], when: str) -> Reasons:
        """Not the calls that only read a wrong cell: those agree when given the add-in's values."""
        calling = {formula.address: formula for formula in draft.formulas if draft.calls_addin(formula)}
        suspects = {
            each.formula.address: each for each in reversed(differences) if each.formula.address in calling
        }
        if not suspects:
            raise ActuarialError(
                f"in the copy {differences[0].formula.address} {differences[0]}{when}: refer to the add-in's "
                "cells directly, or paste it as a value first"
            )
        at_fault = [cell for cell in suspects if self._fails_alone(draft, calling[cell])]
        return {cell: f"it {suspects[cell]}{when}" for cell in reversed(at_fault or suspects)}

    def _fails_alone(self, draft: Calculation, formula: Formula) -> bool:
        def cells(text: str) -> list[Any]:
            value = draft.evaluate(formula, text)
            rows = draft.attempt("", lambda: as_rows(value))
            return [cell for row in rows for cell in row] if isinstance(rows, list) else [rows]

        expected, found = cells(formula.text), cells(self._respelled(formula.text, formula.sheet))
        return len(expected) != len(found) or not all(map(_agree, expected, found))


def _moves(inputs: Inputs, carried: Carried) -> Iterator[Changes]:
    """Apart, so that a move that the workbook refuses does not hide the others."""
    yield inputs.with_fractions_moved()
    yield inputs.with_whole_numbers_moved(carried.option_numbers)
    for eighths in (3, 8):
        yield {
            place: each.choices[(len(each.choices) - 1) * eighths // 8]
            for each in inputs.drop_downs
            for place in each.places
            if each.choices
        }


def _differences(expected: Calculation, copy: Calculation) -> Iterator[_Difference]:
    sheets = {sheet.name: sheet for sheet in copy.book.sheets}
    cells = list(calculated_cells(expected))
    noise = _NOISE * max((abs(value) for _, _, value in cells if isinstance(value, float)), default=0)
    for formula, position, value in cells:
        sheet = sheets[formula.sheet.name]
        found = copy.value(sheet, *position)
        is_noise = (
            isinstance(value, float)
            and isinstance(found, float)
            and max(abs(value), abs(found)) < min(noise, 1e-4)
        )
        if not (is_noise or _agree(value, found)):
            yield _Difference(formula, value, found)
        elif position == (formula.row, formula.column) and (twin := sheet.formulas.get(position)):
            sizes = expected.extent(formula), copy.extent(twin)
            if sizes[0] != sizes[1]:
                yield _Difference(formula, *(f"the cells {box}" for box in sizes))


def _agree(expected: Scalar, found: Scalar) -> bool:
    if isinstance(expected, float) and isinstance(found, float):
        return isclose(expected, found, rel_tol=TOLERANCE, abs_tol=TOLERANCE)
    if isinstance(expected, str) and isinstance(found, str) and expected != found:
        # A curve's text has 17 digits from the add-in, and 15 from Excel.
        first, second = _FIGURE.split(expected), _FIGURE.split(found)
        return first[::2] == second[::2] and all(
            map(_agree, map(float, first[1::2]), map(float, second[1::2]))
        )
    if isinstance(expected, CellError):  # with two faults in one call, either may be met first
        return isinstance(found, CellError)
    return (type(expected) is type(found) and expected == found) or {expected, found} == {None, ""}


def _shown(value: Scalar) -> str:
    return (
        f"{value:.12g}"
        if isinstance(value, float)
        else f'"{value[:60]}"'
        if isinstance(value, str)
        else str(value)
    )
