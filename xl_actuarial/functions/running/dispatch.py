"""From an argument for each parameter to a result, for Python and the hosts alike."""

from collections.abc import Sequence
from functools import lru_cache, partial
from typing import Any

from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.functions.declaration import Declaration
from xl_actuarial.functions.inputs.caller import Caller
from xl_actuarial.functions.running.evaluation import Evaluation, one_row, single_value, whole_book
from xl_actuarial.functions.running.factors import shortcut_for
from xl_actuarial.functions.running.meanings import Range, read_all
from xl_actuarial.functions.running.repeats import single_from_factors


def evaluate(declaration: Declaration, args: Sequence[object], caller: Caller) -> Any:
    """A float, a text, a `Block`, or an `Outcome` where ranges were passed."""
    meanings = read_all(declaration, args, caller)
    if declaration.total:
        return whole_book(declaration, meanings, caller)
    if _are_single_and_sound(*map(type, meanings)):
        ready = single_from_factors(declaration, args, meanings)
        return one_row(declaration, meanings, caller) if ready is None else ready
    ranges = [p.name for p, m in zip(declaration.parameters, meanings, strict=True) if isinstance(m, Range)]
    if not ranges:
        return single_value(declaration, meanings, caller)
    if declaration.spills:
        raise ActuarialError(f"{ranges[0]} is a range, but {declaration.name} shows one case: pass one value")
    return Evaluation(declaration, meanings, caller).run(partial(shortcut_for, declaration))


@lru_cache(maxsize=256)
def _are_single_and_sound(*types: type) -> bool:
    return not any(issubclass(each, Range | ActuarialError) for each in types)
