"""Which argument of a call is for which parameter, told from the formula's text alone."""

from collections.abc import Sequence
from dataclasses import dataclass

from xl_actuarial.functions import Bound, bind
from xl_actuarial.spreadsheet.formula.syntax import Constant, Gap, Node


@dataclass(frozen=True)
class Written:
    """Stands for the argument at this position of the call."""

    position: int


def placing(name: str, nodes: Sequence[Node], as_blanks: bool = False) -> Bound:
    """For each parameter: a `Written`, a value from a text that names it, or None.

    Only a text in quotes can name an argument here. With `as_blanks`, the other arguments count as blank.
    """
    given = [_as_seen(node, None if as_blanks else Written(position)) for position, node in enumerate(nodes)]
    bound = bind(name, given)
    positions = (None if place in bound.in_texts else bound.position_of(place) for place in range(len(bound)))
    return bound.replaced(
        value if position is None else Written(position)
        for value, position in zip(bound, positions, strict=True)
    )


def _as_seen(node: Node, otherwise: Written | None) -> object:
    if isinstance(node, Constant) and isinstance(node.value, str | float):
        return node.value
    return None if isinstance(node, Gap) else otherwise
