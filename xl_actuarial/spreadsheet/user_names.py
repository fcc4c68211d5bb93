"""What a user means by a NAME: a defined name, `Sheet!A1`, a range, a spill or a table's column."""

from difflib import get_close_matches

from xl_actuarial.common.errors import ActuarialError, first_few
from xl_actuarial.spreadsheet.formula.addresses import qualified
from xl_actuarial.spreadsheet.formula.references import closed_up, parse_cells, unquoted
from xl_actuarial.spreadsheet.formula.syntax import Call, Name, Node
from xl_actuarial.spreadsheet.xlsx import resolving
from xl_actuarial.spreadsheet.xlsx.book import Book, Sheet


class UnknownNameError(ActuarialError, KeyError):
    def __str__(self) -> str:
        return str(self.args[0])


def names_fixed_cells(book: Book, name: str) -> bool:
    """Whether a name's cells can be told without calculating anything."""
    sheet, tree = meaning_of(book, name)
    if isinstance(tree, Name) and (defined := resolving.defined_name(book, tree.text, sheet)):
        return parse_cells(defined.text, 1, 1) is not None
    return not isinstance(tree, Call)


def meaning_of(book: Book, name: str) -> tuple[Sheet, Node]:
    """The sheet on which to read it, and its tree."""
    name = name.strip()
    if name.endswith("#"):
        sheet, tree = meaning_of(book, name[:-1])
        return sheet, Call("ANCHORARRAY", (tree,))
    # A shell often eats the quotes around a sheet's name, so they are optional.
    prefix, _, body = name.rpartition("!")
    body = closed_up(body.strip())
    named = book.sheet(unquoted(prefix))
    if prefix and not named:
        listing = first_few([each.name for each in book.sheets], 12)
        raise UnknownNameError(f"{name}: there is no sheet {unquoted(prefix)}; the sheets are {listing}")
    sheet = named or book.sheets[0]
    if cells := parse_cells(body, 1, 1):
        if not named and len(book.sheets) > 1:
            raise UnknownNameError(f"{name} needs its sheet, as in {qualified(sheet.name, name)}")
        return sheet, cells
    if defined := book.defined(body, named):
        return sheet, Name(body if defined.sheet else "[0]!" + body)
    if resolving.is_structured(book, body):
        return sheet, Name(body)
    owners = [each for each in book.sheets if not named and book.defined(body, each)]
    if len(owners) == 1:
        return owners[0], Name(body)
    if owners:
        choices = " or ".join(qualified(each.name, body) for each in owners[:5])
        raise UnknownNameError(f"several sheets define {name}: say {choices}")
    similar = get_close_matches(body.casefold(), {key for _, key in book.names}, n=3)
    advice = f"did you mean {' or '.join(similar)}?" if similar else "give a defined name or Sheet!A1"
    raise UnknownNameError(f"the workbook has no name {name}: {advice}")
