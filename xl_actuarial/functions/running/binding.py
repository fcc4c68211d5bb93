"""Which argument of a spreadsheet's call is for which parameter. Nothing else matches them."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from xl_actuarial.common.errors import ActuarialError, CellError
from xl_actuarial.functions.declaration import DECLARATIONS, Declaration, Parameter
from xl_actuarial.functions.inputs.caller import NOBODY, Caller
from xl_actuarial.functions.inputs.cell_values import SINGLE_CELLS, is_blank, passed_through, quoted
from xl_actuarial.functions.inputs.kinds import Text
from xl_actuarial.functions.running.meanings import is_by_row
from xl_actuarial.functions.running.naming import settings_in, speaks_of_others, unnamed

_RANGES = frozenset({list, tuple, np.ndarray})


class Bound(list[Any]):
    """A call's arguments, one for each parameter in its order, with None for a blank."""

    declaration: Declaration
    # Where anything is named: by parameter, the position in the call of its value or of the text holding it.
    moves: dict[int, int] | None = None
    in_texts: frozenset[int] = frozenset()  # the parameters whose values were written inside such a text
    refusal: ActuarialError | None = None  # then only the required arguments are here

    def pairs(self) -> list[tuple[Parameter, Any]]:
        return list(zip(self.declaration.parameters, self, strict=True))

    def by_name(self) -> dict[str, Any]:
        return {parameter.name: value for parameter, value in self.pairs()}

    def position_of(self, place: int) -> int | None:
        """Which argument of the call gave the parameter at `place`. None where it is blank."""
        if self[place] is None:
            return None
        return place if self.moves is None else self.moves.get(place, place)

    def parameter_at(self, position: int) -> Parameter | None:
        """The one whose value is the call's argument at `position`. None for a blank or a text that names."""
        places = (at for at in range(len(self)) if at not in self.in_texts)
        return next(
            (self.declaration.parameters[at] for at in places if self.position_of(at) == position), None
        )

    def replaced(self, values: Iterable[Any]) -> "Bound":
        """The same call with other values, which stay in their places whatever they say."""
        other = Bound(values)
        other.__dict__.update(self.__dict__)
        return other

    def at(self, row: int, column: int) -> "Bound":
        """The call for one cell of the result, where ranges are lists of rows. A single line repeats."""

        def cell(rows: list[list[Any]]) -> Any:
            line = rows[min(row, len(rows) - 1)]
            return line[min(column, len(line) - 1)]

        return self.replaced(
            cell(value) if isinstance(value, list) and is_by_row(each, value) else value
            for each, value in self.pairs()
        )


def bind(name: str, args: Sequence[Any], caller: Caller = NOBODY) -> Bound:
    """Never raises: see `Bound.refusal`. `args` ends at the last argument that the formula has.

    Only texts and blanks are looked at. Anything else, such as a range or a formula's tree, is placed as it
    is, except that rows holding one cell become that cell.
    """
    if type(args) is Bound:
        return args
    bound = Bound(args if SINGLE_CELLS.issuperset(map(type, args)) else map(_unwrapped, args))
    declaration = bound.declaration = DECLARATIONS[name]
    count, room = len(bound), len(declaration.parameters)
    try:
        if count > room:
            names = ", ".join(parameter.name for parameter in declaration.parameters)
            raise ActuarialError(f"{name} was given {count} arguments: pass at most ({names})")
        for position in range(declaration.required_count, count):
            if isinstance(text := bound[position], str) and names_others(declaration, position, text, caller):
                _place_from(position, bound)
                return bound
    except ActuarialError as refusal:
        # An error value may stand where a name was meant to, and comes first in any case.
        errors = [
            (at, cell) for at, cell in enumerate(bound) if isinstance(cell, CellError) and count <= room
        ]
        bound.refusal = passed_through(f"argument {errors[0][0] + 1}", errors[0][1]) if errors else refusal
        del bound[declaration.required_count :]
    bound += [None] * (room - len(bound))
    return bound


def as_written(args: Sequence[Any]) -> Sequence[Any]:
    """For a host that passes None for each omitted argument, and something else for a blank cell."""
    count = len(args)
    while count and args[count - 1] is None:
        count -= 1
    return args[:count]


def _unwrapped(value: Any) -> Any:
    cell = value
    while type(cell) in _RANGES and len(cell) == 1:
        cell = cell[0]
    return value if type(cell) in _RANGES else cell


def names_others(declaration: Declaration, position: int, text: str, caller: Caller) -> bool:
    """Whether naming starts at this text. A table that is called "monthly" is valid where it stands."""
    if not speaks_of_others(declaration, position, text):
        return False
    parameter = declaration.parameters[position]
    if isinstance(parameter.kind, Text) or not parameter.whole:
        return True
    try:
        parameter.kind.read(text, parameter.name, caller)
    except ActuarialError:
        return True
    return False


def _place_from(start: int, bound: Bound) -> None:
    declaration = bound.declaration
    values = bound[:start] + [None] * (len(declaration.parameters) - start)
    moves = {place: place for place in range(start) if not is_blank(bound[place])}
    in_texts = set()
    rest = iter(range(start, len(bound)))
    for position in rest:
        text = bound[position]
        if is_blank(text):
            continue
        if not isinstance(text, str):
            shown = f" ({quoted(text)})" if isinstance(text, int | float) else ""
            raise unnamed(declaration, f"argument {position + 1}{shown}")
        for place, value in settings_in(declaration, text):
            name = declaration.parameters[place].name
            if place in moves:
                raise ActuarialError(
                    f"{name} is given twice, in argument {moves[place] + 1} and in {quoted(text)}: keep one"
                )
            if value is not None:
                values[place], moves[place] = None if value == "" else value, position
                in_texts.add(place)
            elif (following := next(rest, None)) is not None:
                values[place], moves[place] = bound[following], following
            else:
                raise ActuarialError(
                    f'"{name}=" ends the call with no value: write one after the =, or pass it as the next '
                    "argument"
                )
    bound[:], bound.moves, bound.in_texts = values, moves, frozenset(in_texts)
