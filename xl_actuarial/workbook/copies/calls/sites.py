"""Each call of our functions as it is written, in a filled formula or in a name, and whether it is live."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import Any

from xl_actuarial.functions import DECLARATIONS, Bound
from xl_actuarial.spreadsheet.formula.syntax import Gap, Node, Unreadable, function_name, parse, tokens
from xl_actuarial.spreadsheet.formula.values import UnsupportedError
from xl_actuarial.spreadsheet.xlsx.book import Book, DefinedName, Formula, Shape, Shapes, Sheet
from xl_actuarial.workbook.lambdas.definitions import HELPER
from xl_actuarial.workbook.lambdas.library import live_functions
from xl_actuarial.workbook.reach.placing import Written, placing

CALCULATED_NAMES = 'the names of its arguments are calculated: write each in quotes, as in "term=", A1'


@dataclass(frozen=True, eq=False)
class Site:
    function: str
    tag: str  # a name of its own for the function, under which its calls can be told from others
    placed: Bound
    name: DefinedName | None  # that it stands in
    is_refused: bool  # by the add-in, whatever its cells hold

    @property
    def obstacle(self) -> str:
        """Why it can never be live."""
        if self.function not in live_functions():
            return f"the library lacks {self.function}"
        return CALCULATED_NAMES if self.placed.refusal and not self.is_refused else ""

    def in_place(
        self, arguments: Sequence[Any], named: Callable[[Any], Any] = lambda value: value
    ) -> list[Any]:
        """The arguments as the library takes them. `named` makes one of a value that a text names."""
        if self.placed.moves is None:
            return list(arguments)
        given = list(self.placed)
        while given[self.placed.declaration.required_count :] and given[-1] is None:
            given.pop()
        return [arguments[each.position] if isinstance(each, Written) else named(each) for each in given]


# From a call and its arguments, which are rewritten already, to the call's new text.
Rewrite = Callable[[Site, list[str]], str]
# A site, and for one in a filled formula the cell.
CallPlace = tuple[Site, Formula | None]
Reasons = dict[CallPlace, str]  # why each cannot stay live


class Sites:
    def __init__(self, book: Book, calling: Sequence[Formula]) -> None:
        self._book, self._calling = book, calling
        self._sites: dict[Hashable, list[Site]] = {}
        self.by_tag: dict[str, Site] = {}
        self.tagged_book, self.original = self._tagged()

    def of(self, owner: Formula | DefinedName) -> list[Site]:
        """Those in its own text."""
        return self._sites.get(owner.shape if isinstance(owner, Formula) else owner, [])

    def places(self) -> Iterator[CallPlace]:
        yield from ((site, formula) for formula in self._calling for site in self.of(formula))
        yield from ((site, None) for site in self.by_tag.values() if site.name)

    def rewritten(self, owner: Hashable, text: str, scope: Sheet | None, rewrite: Rewrite) -> str:
        """`owner` is the Shape or the DefinedName that has this text, or anything else that is its own."""
        try:
            found = tokens(text.removeprefix("="))
        except UnsupportedError:  # old workbooks carry broken names that nothing uses
            return text
        levels: list[tuple[str, list[str]]] = [("", [""])]  # each open bracket's function, and its arguments
        numbers = count()
        for kind, piece in found:
            if kind in ("call", "open", "open array"):
                name = self._our_function(piece, scope) if kind == "call" else ""
                levels.append((name, [piece * (not name)]))
            elif kind in ("close", "close array") and levels[1:]:
                name, arguments = levels.pop()
                if name:
                    arguments = [each.strip() for each in arguments]
                    arguments = arguments if arguments != [""] else []
                    written = rewrite(self._site(owner, next(numbers), name, arguments), arguments)
                levels[-1][1][-1] += written if name else arguments[0] + piece
            elif kind == "comma" and levels[-1][0]:
                levels[-1][1].append("")
            else:
                levels[-1][1][-1] += piece
        return levels[0][1][0] if next(numbers) and not levels[1:] else text

    def _our_function(self, spelling: str, scope: Sheet | None) -> str:
        is_own = spelling.lower().startswith("_xlpm.") or self._book.defined(spelling[:-1], scope)
        return name if (name := function_name(spelling)) in DECLARATIONS and not is_own else ""

    def _site(self, owner: Hashable, number: int, function: str, arguments: list[str]) -> Site:
        sites = self._sites.setdefault(owner, [])
        if number == len(sites):
            nodes, tag = list(map(_node, arguments)), f"{HELPER}{len(self.by_tag)}.{function}"
            is_refused = bool(placing(function, nodes, as_blanks=True).refusal)
            name = owner if isinstance(owner, DefinedName) else None
            sites.append(Site(function, tag, placing(function, nodes), name, is_refused))
            self.by_tag[tag] = sites[-1]
        return sites[number]

    def _tagged(self) -> tuple[Book, dict[Formula, Formula]]:
        """The workbook with each function under its site's tag, and the original of each of its formulas."""
        book, shapes = self._book, dict[Shape, Shape]()
        for formula in self._calling:
            if formula.shape not in shapes:
                text = self.rewritten(formula.shape, formula.text, formula.sheet, tagged)
                shapes[formula.shape] = Shapes().of(text, formula.row, formula.column)
                shapes[formula.shape].uses = formula.shape.uses
        sheets = {sheet: replace(sheet, formulas={}) for sheet in book.sheets}
        for old, new in sheets.items():
            for position, each in old.formulas.items():
                new.formulas[position] = replace(each, sheet=new, shape=shapes.get(each.shape, each.shape))
        names = {
            key: replace(
                each,
                text=self.rewritten(each, each.text, each.sheet, tagged) if "(" in each.text else each.text,
                sheet=each.sheet and sheets[each.sheet],
            )
            for key, each in book.names.items()
        }
        tables = {key: replace(each, sheet=sheets[each.sheet]) for key, each in book.tables.items()}
        original = {
            new.formulas[at]: each for old, new in sheets.items() for at, each in old.formulas.items()
        }
        return replace(book, sheets=list(sheets.values()), names=names, tables=tables), original


def tagged(site: Site, arguments: list[str]) -> str:
    return f"{site.tag}({','.join(arguments)})"


def _node(text: str) -> Node:
    try:
        return parse(text) if text else Gap()
    except UnsupportedError as error:
        return Unreadable(str(error))
