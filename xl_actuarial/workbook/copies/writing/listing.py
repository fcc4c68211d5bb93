"""The sheet that freezing adds: what was replaced, by which version, on which tables."""

from collections.abc import Sequence

from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.spreadsheet.formula.addresses import LAST_ROW
from xl_actuarial.spreadsheet.formula.syntax import function_name, tokens
from xl_actuarial.spreadsheet.xlsx.book import Book
from xl_actuarial.spreadsheet.xlsx.editing.added_sheet import Heading, add_sheet
from xl_actuarial.version import __version__

TITLE = "Frozen formulas"

_WIDTHS = (28, 100, 28, 40)


def add_listing(book: Book, replaced: Sequence[tuple[str, str]], tables: Sequence[Sequence[str]]) -> None:
    rows: list[Sequence[str]] = [
        Heading([TITLE]),
        ["These formulas called the add-in. Their cells are now values, and no longer follow the inputs."],
        [],
        ["Frozen with", f"xl-actuarial {__version__}"],
        [],
        *([Heading(["Checksum", "Table", "First used in", "Source"]), *tables, []] if tables else []),
        Heading(["Cells", "Formula"]),
        *([place, as_shown(text)] for place, text in replaced),
    ]
    if not replaced:
        rows.append(["None", "No formula called the add-in."])
    if len(rows) > LAST_ROW:
        raise ActuarialError(
            f"{len(replaced):,} formulas call the add-in, too many to list on one sheet: "
            "pass whole columns to one call, in place of filling it down"
        )
    add_sheet(book, TITLE, rows, _WIDTHS)


def as_shown(text: str) -> str:
    """Without the add-in's path, or the prefixes that only files have."""
    if "!" in text or "_x" in text:
        text = "".join(
            f"{function_name(piece)}(" if kind == "call" else piece.removeprefix("_xlpm.")
            for kind, piece in tokens(text)
        )
    return "=" + text.removeprefix("=")
