"""Builds a copy, proves it, and refuses or freezes the calls that it cannot keep live."""

from collections.abc import Iterable
from typing import NamedTuple

from xl_actuarial.common.errors import ActuarialError, CellError, first_few
from xl_actuarial.spreadsheet.calculation import Calculation, Progress
from xl_actuarial.spreadsheet.formula.values import Scalar
from xl_actuarial.spreadsheet.results import Recalculation
from xl_actuarial.spreadsheet.runtime.addin import Addin
from xl_actuarial.spreadsheet.xlsx.book import Book, Formula
from xl_actuarial.spreadsheet.xlsx.opening import read_book
from xl_actuarial.workbook.addin import calculate
from xl_actuarial.workbook.copies.proving.inputs import Inputs
from xl_actuarial.workbook.copies.proving.proof import Proof, Reasons
from xl_actuarial.workbook.copies.proving.table_choice import TableChoice
from xl_actuarial.workbook.copies.proving.trials import Trials
from xl_actuarial.workbook.copies.writing.copying import LACKING, Copier
from xl_actuarial.workbook.lambdas.definitions import HELPER, PUBLIC


class Exported(NamedTuple):
    content: bytes
    live: int  # how many formulas
    frozen: Reasons
    tables: list[str]  # the texts of those that it carries
    text_builders: list[str]  # the cells whose table's text follows a typed number, and then names none
    errors: dict[str, CellError]  # by `Sheet!A1`
    stale: dict[str, tuple[Scalar, Scalar]]  # (stored, fresh), where they differ
    kept: dict[str, str]  # why each cell that kept its stored value cannot be calculated

    @property
    def summary(self) -> str:
        tables = len(self.tables)
        return f"{self.live:,} live formula{'s' * (self.live != 1)} and {tables} table{'s' * (tables != 1)}"

    @property
    def warnings(self) -> list[str]:
        lines = []
        if self.frozen:
            cell, reason = next(iter(self.frozen.items()))
            lines.append(
                f"{first_few(list(self.frozen))}: not live, and so shaded and listed on the added sheet. "
                f"In {cell}, {reason}."
            )
        if self.text_builders:
            lines.append(
                f"{first_few(self.text_builders)}: the table's text is built from an input, and any text "
                "that was not exported gives #VALUE!. Add the others with --table, or pass the options "
                "through MORTALITY_TABLE."
            )
        return lines


def export(
    book: Book,
    tables: Iterable[str] = (),
    whole_library: bool = False,
    freeze_rest: bool = False,
    keep_unsupported: bool = False,
    progress: Progress | None = None,
    given_up: Reasons | None = None,
) -> Exported:
    """`tables` are the texts of further ones to carry. The cells in `given_up` are not even tried."""
    _refuse_our_names(book)
    calculation = calculate(book, progress=progress, keep_unsupported=keep_unsupported)
    results, trials = Recalculation(calculation), Trials(calculation, progress)
    calling = {
        formula.address: formula for formula in calculation.formulas if calculation.calls_addin(formula)
    }
    frozen = {
        cell: reason for cell, each in calling.items() if (reason := _unprovable(calculation, trials, each))
    }
    frozen |= given_up or {}
    if frozen and not freeze_rest:
        raise _refusal(frozen)
    live = [formula for cell, formula in calling.items() if cell not in frozen]
    inputs, choice = Inputs(calculation, live), TableChoice(book, live, trials)
    carried = choice.choose(inputs, tables)
    copier = Copier(calculation, carried, whole_library)
    proof = Proof(trials, inputs, carried, copier.respelled, choice.table)
    while True:
        formulas = dict.fromkeys(formula for cell, formula in calling.items() if cell in frozen)
        copy, draft = copier.copy(formulas), copier.draft(formulas)
        dropped = {
            each.place: "it calls a function that the library lacks"
            for each in copy.replaced[len(formulas) :]
        }
        draft_book, copy_book = (
            read_book(each.content, book.package.name, book.folder) for each in (draft, copy)
        )
        failures = proof.failures(book, draft_book, copy_book)
        if (failures or dropped) and not freeze_rest:
            raise _refusal(failures or dropped)
        if not failures:
            break
        frozen |= failures
    return Exported(
        copy.content,
        len(calling) - len(frozen),
        frozen | dropped,
        list(carried.tables),
        list(proof.text_builders),
        results.errors,
        results.stale,
        results.kept,
    )


def _refuse_our_names(book: Book) -> None:
    names = [each.name for each in book.names.values()] + [each.name for each in book.tables.values()]
    if name := next((each for each in names if each.upper().startswith((PUBLIC, HELPER))), None):
        raise ActuarialError(
            f"{book.package.name} already has the name {name}, as an export does: export the original "
            "workbook, or rename it"
        )


def _unprovable(calculation: Calculation, trials: Trials, formula: Formula) -> str:
    def calls(addin: Addin) -> bool:
        return addin.is_called_by(calculation.book, formula.shape.tree, formula.sheet)

    if calls(LACKING):
        name = next(name for name, function in LACKING.functions.items() if calls(Addin({name: function})))
        return f"the library lacks {name}"
    if formula in calculation.refused:
        return f"it cannot be calculated here ({calculation.refused[formula]})"
    return "its random number must have a cell of its own" * (formula in trials.random)


def _refusal(reasons: Reasons) -> ActuarialError:
    (cell, reason), *others = reasons.items()
    more = f" Nor can {first_few([cell for cell, _ in others])}." if others else ""
    return ActuarialError(
        f"{cell} cannot stay live: {reason}.{more} With --freeze-rest, such cells become marked values"
    )
