"""One declaration a function: its signature and docstring drive Python, every host and the reference."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeVar, get_args

from numpy.typing import NDArray

from xl_actuarial.functions.inputs.caller import Caller
from xl_actuarial.functions.inputs.kinds import Kind, Number

Body = TypeVar("Body", bound=Callable[..., Any])
Block = list[list[Any]]  # a header row, then the rows
_LONGEST_HELP = 255


@dataclass(frozen=True)
class Parameter:
    name: str
    kind: Kind
    required: bool
    default: object = None  # what a blank means; None where it means "absent"

    @property
    def written_default(self) -> object:
        """As a signature shows it."""
        return self.kind.usually if self.default is None else self.default

    @property
    def help(self) -> str:
        return self.kind.help

    @property
    def wizard_help(self) -> str:
        """With how to name it, where Excel's limit leaves room."""
        longer = f'{self.help} Can be named, in any optional place: "{self.name}=value".'
        return self.help if self.required or len(longer) > _LONGEST_HELP else longer

    @property
    def whole(self) -> bool:
        return self.kind.whole


@dataclass(frozen=True, eq=False)
class Declaration:
    name: str
    summary: str
    notes: str
    parameters: tuple[Parameter, ...]
    example: str
    body: Callable[..., Any]
    returns: object
    wants_caller: bool
    volatile: bool
    # For a whole book: from what the body gave for each chunk of rows, the columns of the one block.
    total: Callable[[list[Any]], Mapping[str, NDArray[Any]]] | None = None

    @cached_property
    def spills(self) -> bool:
        return self.returns is Block

    @property
    def usage(self) -> str:
        """As help shows it, with optional arguments in square brackets."""
        arguments = ", ".join(p.name if p.required else f"[{p.name}]" for p in self.parameters)
        return f"{self.name}({arguments})"

    @cached_property
    def required_count(self) -> int:
        return sum(parameter.required for parameter in self.parameters)

    @cached_property
    def axes(self) -> tuple[int, ...]:
        """The positions of the age and the first span of years, by which values are tabulated."""
        in_years = [i for i, p in enumerate(self.parameters) if isinstance(p.kind, Number) and p.kind.years]
        return tuple(in_years[:2]) if in_years[:1] == [0] and not self.spills else ()


DECLARATIONS: dict[str, Declaration] = {}


def declare(example: str, volatile: bool = False) -> Callable[[Body], Body]:
    """Offer a function. Each argument is annotated with its `Kind`, but for a last one of type `Caller`.

    `example` is the arguments of a call, or a whole formula. The body is given checked values: numbers as
    arrays, and one table or word at a time.
    """

    def register(body: Body) -> Body:
        signature = inspect.signature(body)
        parameters = tuple(
            Parameter(p.name, get_args(p.annotation)[1], required=True)
            if p.default is p.empty
            else Parameter(p.name, get_args(p.annotation)[1], required=False, default=_plain(p.default))
            for p in signature.parameters.values()
            if p.annotation is not Caller
        )
        DECLARATIONS[body.__name__.upper()] = Declaration(
            **_described(body, example),
            parameters=parameters,
            body=body,
            returns=signature.return_annotation,
            wants_caller=len(parameters) < len(signature.parameters),
            volatile=volatile,
        )
        return body

    return register


def declare_book(
    like: Callable[..., Any], example: str, total: Callable[[list[Any]], Mapping[str, NDArray[Any]]]
) -> Callable[[Body], Body]:
    """Offer a function that takes the arguments of `like`, ranges and all, and adds up every row.

    The body is given them by keyword for a chunk of rows, the first with a number for each row, and returns
    that chunk's part. `total` is given all the parts, which are none if every row is empty, and returns the
    block's columns by their headers. It may refuse what only shows across rows.
    """

    def register(body: Body) -> Body:
        model = DECLARATIONS[like.__name__.upper()]
        names = [parameter.name for parameter in model.parameters]
        DECLARATIONS[body.__name__.upper()] = replace(
            model,
            **_described(body, example),
            body=lambda *values, **more: body(**dict(zip(names, values, strict=True)), **more),
            returns=Block,
            total=total,
        )
        return body

    return register


def _described(body: Callable[..., Any], example: str) -> dict[str, Any]:
    summary, _, notes = inspect.cleandoc(body.__doc__ or "").partition("\n\n")
    name = body.__name__.upper()
    return {
        "name": name,
        "summary": " ".join(summary.split()),
        "notes": " ".join(notes.split()),
        "example": example if example.startswith("=") else f"={name}({example})",
    }


def _plain(default: Any) -> object:
    """As a user would write it."""
    return default.item() if hasattr(default, "item") else getattr(default, "word", default)
