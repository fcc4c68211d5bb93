"""What a table text asks for: a source, what to pick from it, and the steps that adjust its rates."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Protocol

from xl_actuarial.core.rows import Floats
from xl_actuarial.mortality.rates import Scale, Selection
from xl_actuarial.mortality.surface import Surface

YEARS = (1000, 3000)
SELECTION_OPTIONS = ("sheet", "block", "column", "year", "per", "first_age", "rows")

Options = dict[str, str]  # as written, by name
ParseNested = Callable[[str], "Recipe"]


class Nested(Protocol):
    """Loads the other table or the scale that a step names."""

    def table(self, recipe: "Recipe") -> Surface: ...

    def scale(self, recipe: "Recipe") -> Scale: ...


@dataclass(frozen=True, eq=False)
class Adjustment:
    """All that is known of one option that adjusts rates."""

    name: str
    read: Callable[[Options, ParseNested], "Step"]
    apply: Callable[[Surface, "Step", Nested], Surface]
    followers: tuple[str, ...] = ()  # the options that may follow it to complete it
    example: str = ""
    on_rates: Callable[[Floats, float], Floats] | None = None  # where it also applies to scales and exits
    merges: bool = False  # its other table has a say in where the result ends
    notes: Callable[["Step"], list[tuple[str, str]]] = lambda _: []  # for TABLE_INFO


@dataclass(frozen=True)
class Step:
    """An adjustment with its values, such as multiply=0.9."""

    adjustment: Adjustment
    amount: float = 0.0  # the shift, factor, load, flat improvement, weight, or age of the change
    other: "Recipe | None" = None
    base: int = 0
    year: int = 0
    generational: bool = False
    is_force: bool = False  # form=exp

    @property
    def name(self) -> str:
        return self.adjustment.name


@dataclass(frozen=True)
class Recipe:
    source: str  # "" for a block of cells
    options: str  # as written, with even spacing
    selection: Selection
    law: dict[str, float]
    steps: tuple[Step, ...]
    close: bool | None

    @property
    def text(self) -> str:
        return "; ".join(filter(None, (self.source, self.options)))

    def parts(self) -> Iterator["Recipe"]:
        """This recipe and all those nested in it."""
        yield self
        for step in self.steps:
            if step.other:
                yield from step.other.parts()
