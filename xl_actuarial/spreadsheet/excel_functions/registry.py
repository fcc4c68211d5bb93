"""How one of Excel's functions is declared."""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from xl_actuarial.spreadsheet.excel_functions.parameters import ExcelParameter
from xl_actuarial.spreadsheet.formula.values import UnsupportedError

Function = TypeVar("Function", bound=Callable[..., Any])


@dataclass(frozen=True, slots=True)
class ExcelFunction:
    name: str
    calculate: Callable[..., Any]
    required: Sequence[ExcelParameter]
    optional: Sequence[ExcelParameter]
    repeated: Sequence[ExcelParameter]
    takes_frame: bool

    def parameters(self, count: int) -> list[ExcelParameter]:
        """Those of a call with this many arguments."""
        fixed, repeated = [*self.required, *self.optional], list(self.repeated)
        extra = count - len(fixed)
        if count < len(self.required) or (extra > 0 and (not repeated or extra % len(repeated))):
            raise UnsupportedError(f"{self.name} does not take {count} arguments")
        return (fixed + repeated * count)[:count]

    def default(self, index: int) -> Any:
        parameters = list(inspect.signature(self.calculate).parameters.values())[self.takes_frame :]
        default = parameters[min(index, len(parameters) - 1)].default
        return None if default is inspect.Parameter.empty else default


FUNCTIONS: dict[str, ExcelFunction] = {}


def excel(
    names: str,
    *required: ExcelParameter,
    optional: Sequence[ExcelParameter] = (),
    repeated: Sequence[ExcelParameter] = (),
    frame: bool = False,
) -> Callable[[Function], Function]:
    """Declare a function under each of these names. With `frame`, it is first told where it is called."""

    def declare(calculate: Function) -> Function:
        for name in names.split():
            FUNCTIONS[name] = ExcelFunction(name, calculate, required, optional, repeated, frame)
        return calculate

    return declare
