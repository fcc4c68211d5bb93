"""The text or the block that is passed as `exits`, to its finished rates."""

import hashlib
from collections.abc import Callable
from dataclasses import fields, replace
from functools import lru_cache
from pathlib import Path

import numpy as np

from xl_actuarial.common.cache import BoundedCache
from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.common.files import MEGABYTE
from xl_actuarial.core.basis.exits import Exits
from xl_actuarial.core.rows import Floats
from xl_actuarial.mortality.exits.blocks import exits_in_file, exits_in_grid
from xl_actuarial.mortality.exits.published import exits_in_document
from xl_actuarial.mortality.kept_refusals import attempt, result_of
from xl_actuarial.mortality.locate import TableFile, digest_of
from xl_actuarial.mortality.rates import Grid, Selection
from xl_actuarial.mortality.sources.fetching import file_document, find_file, library_document, names_a_file
from xl_actuarial.mortality.text.recipe import Recipe, Step, parse

_SELECTIONS = ("sheet", "block", "column", "per", "select")
_STEPS = ("select", "multiply", "add")
_OVERHEAD_BYTES = 10_000

_exits: BoundedCache[Exits | ActuarialError] = BoundedCache(
    16 * MEGABYTE, lambda held: _OVERHEAD_BYTES + (held.nbytes if isinstance(held, Exits) else 0)
)


def load_exits(source: str | Grid, folder: Path | Callable[[], Path | None] | None = None) -> Exits:
    """`folder` is the workbook's."""
    if not isinstance(source, str):
        key = hashlib.sha256(ascii(source).encode()).digest()  # unlike ==, the text tells True from 1
        return result_of(_exits.get(key, lambda: attempt(lambda: exits_in_grid(source))))
    recipe, may_be_file = _plan(source)
    file = find_file(recipe.source, folder() if callable(folder) else folder) if may_be_file else None

    def outcome() -> Exits | ActuarialError:
        result = attempt(lambda: _finished(recipe, file))
        # What came from a file that is locked, or halfway through a save, must not be kept.
        if file and digest_of(file.path) != file.digest:
            raise ActuarialError(f"{file.path} changed while it was being read: calculate again")
        return result

    # Another workbook may have a file that goes by the same name as a table.
    return result_of(_exits.get((source, file), outcome))


@lru_cache(maxsize=256)
def _plan(text: str) -> tuple[Recipe, bool]:
    recipe = parse(text)
    chosen = [f.name for f in fields(Selection) if getattr(recipe.selection, f.name) != f.default]
    given = [
        *chosen,
        *(step.name for step in recipe.steps),
        *recipe.law,
        *["close"] * (recipe.close is not None),
    ]
    if refused := [option for option in given if option not in (*_SELECTIONS, *_STEPS)]:
        raise ActuarialError(
            f"{refused[0]}= applies only to a mortality table: leave it out, or use "
            f"{', '.join(dict.fromkeys((*_SELECTIONS, *_STEPS)))}"
        )
    return recipe, names_a_file(recipe.source)


def _finished(recipe: Recipe, file: TableFile | None) -> Exits:
    document = file_document(file.path) if file else library_document(recipe.source)
    if document:
        exits = exits_in_document(document, recipe.selection)
    elif file:
        exits = exits_in_file(file.path, recipe.selection)
    else:
        raise ActuarialError(
            f'"{recipe.source}" is a mortality table, and deaths come from the argument table: pass a rate, '
            'a block, or one of LIST_TABLES("lapse")'
        )
    for step in recipe.steps:
        columns = (
            replace(
                c,
                values=_adjusted(c.values, step),
                select=c.select if c.select is None else _adjusted(c.select, step),
            )
            for c in exits.columns
        )
        exits = replace(exits, columns=tuple(columns))
    source = f"{file.path}: {exits.source}" if file else exits.source
    return replace(
        exits, name=f'exits "{recipe.text[:120]}"', source=source, from_files=names_a_file(recipe.source)
    )


def _adjusted(rates: Floats, step: Step) -> Floats:
    """As for a mortality table, a rate of 1 stays 1: everyone still retires at the last age."""
    changed = rates * step.amount if step.name == "multiply" else rates + step.amount
    return np.where(rates == 1, 1.0, np.clip(changed, 0, 1))
