"""The spreadsheet engine and our functions together: recalculating, auditing and freezing a workbook."""

import os
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from xl_actuarial.spreadsheet.results import Recalculation


def recalculate(
    path: str | os.PathLike[str],
    output: str | os.PathLike[str] | None = None,
    inputs: Mapping[str, object] | None = None,
    keep_unsupported: bool = False,
) -> "Recalculation":
    """Calculate every formula of an xlsx or xlsm file as Excel would, or raise a ValueError saying why not.

    `inputs` maps defined names or `Sheet!A1` to the values to put there first. With `output`, a copy with
    fresh stored values is written there. The result is indexed by the same kinds of name.

    With `keep_unsupported`, a cell that cannot be calculated keeps its stored value, unless a cell that it
    reads has changed. The result's `kept` lists those cells.
    """
    # Imported on first use: the engine is slow to load, and absent on some platforms.
    from xl_actuarial.spreadsheet.results import text_note, unspilled_note
    from xl_actuarial.workbook.recalculating import recalculate_file

    target = None if output is None else Path(output)
    result = recalculate_file(Path(path), target, inputs or {}, keep_unsupported=keep_unsupported)
    for note in filter(None, (text_note(result, figures_only=True), unspilled_note(result))):
        warnings.warn(note, stacklevel=2)
    return result
