"""From an argument for each parameter to a result, for Python and the hosts alike."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.functions.declaration import Declaration
from xl_actuarial.functions.inputs.caller import Caller
from xl_actuarial.functions.running.evaluation import Evaluation, first_error, single_value, whole_book
from xl_actuarial.functions.running.factors import shortcut_for
from xl_actuarial.functions.running.meanings import Range, read_argument
from xl_actuarial.functions.running.repeats import single_from_factors


def read_all(declaration: Declaration, args: Sequence[object], caller: Caller) -> list[Any]:
    return [read_argument(p, value, caller) for p, value in zip(declaration.parameters, args, strict=True)]


def evaluate(declaration: Declaration, args: Sequence[object], caller: Caller) -> Any:
    """A float, a text, a `Block`, or an `Outcome` where ranges were passed."""
    meanings = read_all(declaration, args, caller)
    if declaration.total:
        return whole_book(declaration, meanings, caller)
    ranges = [p.name for p, m in zip(declaration.parameters, meanings, strict=True) if isinstance(m, Range)]
    if ranges and declaration.spills:
        raise ActuarialError(f"{ranges[0]} is a range, but {declaration.name} shows one case: pass one value")
    if ranges:
        return Evaluation(declaration, meanings, caller).run(partial(shortcut_for, declaration))
    ready = None if first_error(meanings) else single_from_factors(declaration, args, meanings)
    return single_value(declaration, meanings, caller) if ready is None else ready
