"""Turns the cells that call the add-in into values, and checks that the rest still calculates."""

from pathlib import Path
from typing import NamedTuple

from xl_actuarial.common.errors import ActuarialError, CellError
from xl_actuarial.spreadsheet.calculation import Calculation
from xl_actuarial.spreadsheet.excel_functions import UNSTEADY
from xl_actuarial.spreadsheet.formula.syntax import Call, walk
from xl_actuarial.spreadsheet.formula.values import Scalar
from xl_actuarial.spreadsheet.results import Recalculation
from xl_actuarial.spreadsheet.xlsx.opening import open_book, read_book
from xl_actuarial.workbook.addin import calculate
from xl_actuarial.workbook.copies.proving.tables_used import tables_used
from xl_actuarial.workbook.copies.writing.listing import add_listing
from xl_actuarial.workbook.copies.writing.replacing import replace_calls


class Frozen(NamedTuple):
    content: bytes
    replaced: int  # how many formulas
    errors: dict[str, CellError]  # by `Sheet!A1`
    stale: dict[str, tuple[Scalar, Scalar]]  # (stored, fresh), where they differ
    kept: dict[str, str]  # why each cell that kept its stored value cannot be calculated


def freeze(path: Path, folder: Path | None = None, keep_unsupported: bool = False) -> Frozen:
    book = open_book(path, folder)
    calculation = calculate(book, keep_unsupported=keep_unsupported)
    results = Recalculation(calculation)
    errors, stale = results.errors, results.stale
    calling = [formula for formula in calculation.formulas if calculation.calls_addin(formula)]
    tables = tables_used(calculation, [each for each in calling if each not in calculation.refused])
    replaced = replace_calls(calculation, calling)
    add_listing(book, replaced, tables)
    content = book.package.to_bytes()
    _check(calculate(read_book(content, str(path), book.folder), keep_unsupported=keep_unsupported))
    return Frozen(content, len(replaced), errors, stale, results.kept)


def _check(copy: Calculation) -> None:
    """A formula can need another cell to stay a formula, as FORMULATEXT and INDIRECT("A1#") do."""
    trees = [shape.tree for shape in {formula.shape for formula in copy.formulas}]
    is_unsteady = any(
        isinstance(node, Call) and node.name in UNSTEADY for tree in trees for node in walk(tree)
    )
    is_unsteady |= any(word in name.text.upper() for name in copy.book.names.values() for word in UNSTEADY)
    for cell, (stored, fresh) in Recalculation(copy).stale.items():
        fails = isinstance(fresh, CellError) and not isinstance(stored, CellError)
        # A newer error such as #SPILL! is stored as #VALUE!, and reaches other cells as that.
        is_same = isinstance(fresh, CellError) and isinstance(stored, CellError)
        if fails or not (is_unsteady or is_same):
            raise ActuarialError(
                f"{cell} would change from {stored} to {fresh} once the add-in's cells are values: "
                "refer to those cells directly, or paste it as a value first"
            )
