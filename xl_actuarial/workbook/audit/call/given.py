"""A call's arguments, with a record of those that the audit has used, so that it can never ignore one."""

from collections.abc import Mapping
from typing import Any

from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.core.basis.interest import Curve

_KNOWN_WORDS = {
    "timing": {"immediate", "due", "end", "mid", "continuous"},
    "method": {"udd", "constant_force", "balducci", "woolhouse"},
    "status": {"joint", "last", "reversionary", "survivor", "before", "after"},
    "product": {"whole_life", "term", "endowment", "pure_endowment"},
    "form": {"life", "survivor", "last", "popup"},
    "deferral_deaths": {"yes", "no"},
    "modification": {"fpt"},
}


def defined_name(function: str, argument: str) -> str:
    """What the sheet's formulas call an argument."""
    if argument == "n":
        return "deferral" if function == "DEFERRED_ANNUITY" else "term"
    return f"{argument[:-1]}_{argument[-1]}" if argument[-1].isdigit() else argument


class Given:
    """The arguments that are not blank, by their defined names."""

    def __init__(self, function: str, arguments: Mapping[str, Any]) -> None:
        self.function = function
        self._unused = {
            defined_name(function, name): name for name, value in arguments.items() if value is not None
        }
        self._values = {defined: arguments[name] for defined, name in self._unused.items()}
        for name, value in arguments.items():
            if isinstance(value, str) and value not in _KNOWN_WORDS.get(name, ()):
                raise self._not_covered(f'{name} "{value}"')
            if isinstance(value, Curve) and value.from_now:
                raise self._not_covered('a curve from "now"')

    def use(self, name: str, default: Any = None) -> Any:
        self._unused.pop(name, None)
        return self._values.get(name, default)

    def cell(self, name: str) -> str:
        """The name for a formula to refer to, or nothing if the call lacks that argument."""
        return "" if self.use(name) is None else name

    def require_all_used(self) -> None:
        if self._unused:
            raise self._not_covered(", ".join(self._unused.values()))

    def _not_covered(self, what: str) -> ActuarialError:
        return ActuarialError(
            f"audit does not rebuild {self.function} with {what}: name a cell whose call does without it"
        )
