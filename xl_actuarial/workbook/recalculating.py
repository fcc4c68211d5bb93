"""Recalculating a file, and calculating one formula."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.common.files import sparing_sources, write_whole
from xl_actuarial.functions import own_error_log
from xl_actuarial.spreadsheet.calculation import Progress
from xl_actuarial.spreadsheet.compiler.context import Context
from xl_actuarial.spreadsheet.formula.references import Cells
from xl_actuarial.spreadsheet.formula.syntax import Call, Node, parse, walk
from xl_actuarial.spreadsheet.formula.values import UnsupportedError
from xl_actuarial.spreadsheet.results import Recalculation
from xl_actuarial.spreadsheet.runtime.areas import as_rows
from xl_actuarial.spreadsheet.runtime.frame import Frame, Mode
from xl_actuarial.spreadsheet.saving import fresh_edits, store
from xl_actuarial.spreadsheet.xlsx.book import Book, Formula, Sheet
from xl_actuarial.spreadsheet.xlsx.opening import open_book
from xl_actuarial.spreadsheet.xlsx.package import Package
from xl_actuarial.workbook.addin import calculate

_MEASURES = ("ROW", "ROWS", "COLUMN", "COLUMNS")
_WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xltx", ".xltm")


def recalculate_file(
    path: Path,
    output: Path | None,
    inputs: Mapping[str, object],
    wanted: Iterable[str] = (),
    progress: Progress | None = None,
    keep_unsupported: bool = False,
) -> Recalculation:
    """Refuses before anything is written if a name in `wanted` cannot be given."""
    book = open_book(path)
    if output:
        check_format(path, output)
    with sparing_sources(output):
        calculation = calculate(book, inputs, progress, keep_unsupported)
        result = Recalculation(calculation)
        for name in wanted:
            result[name]
    if output:
        store(calculation, fresh_edits(calculation))
        write_whole(output, book.package.to_bytes())
    return result


def check_format(path: Path, output: Path) -> None:
    """Excel will not open a file whose name belies its format."""
    before, after = path.suffix.lower(), output.suffix.lower()
    others = (*_WORKBOOK_SUFFIXES, ".xls", ".xlsb", ".ods", ".csv", ".pdf")
    if before in _WORKBOOK_SUFFIXES and after in others and before != after:
        raise ActuarialError(f"{output} would hold a {path.suffix} workbook: end its name in {path.suffix}")


def evaluate(formula: str) -> Any:
    """The value of one formula without a workbook: a scalar, or a list of rows."""
    text = formula.strip().removeprefix("=")
    if not text:
        raise ActuarialError('the formula is empty: give one such as =DEFERRED_ANNUITY(40, 25, 5%, "sult")')
    sheet = Sheet("", "")
    calculation = calculate(Book(Package(), sheets=[sheet]))

    def value() -> Any:
        tree = parse(text)
        if cells := _cells_read(tree):
            raise UnsupportedError(
                f"{cells.spelled(1, 1)} is a cell, and a formula on its own has none: write the value, "
                "put text in double quotes, or use recalc"
            )
        step = calculation.compiler.formula(tree, Context(sheet, sheet, Mode.ARRAY, False))
        found = as_rows(step(Frame(calculation, Formula.loose(sheet))))
        if isinstance(found, list):
            return [[0.0 if cell is None else cell for cell in row] for row in found]
        return 0.0 if found is None else found

    with own_error_log():
        return calculation.attempt("", value)


def _cells_read(tree: Node) -> Cells | None:
    """A reference whose blank would pass for 0. ROW(1:10) and its kin only measure theirs."""
    nodes = list(walk(tree))
    calls = (node for node in nodes if isinstance(node, Call) and node.name in _MEASURES)
    measured = {id(argument) for call in calls for argument in call.arguments}
    return next((node for node in nodes if isinstance(node, Cells) and id(node) not in measured), None)
