"""The table files that a workbook names, even in a branch that is not taken."""

import re
from contextlib import suppress

from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.mortality.locate import locate
from xl_actuarial.spreadsheet.calculation import Calculation
from xl_actuarial.workbook.reach.possible import Reach


def note_named_files(calculation: Calculation) -> None:
    """Finding a file notes it as a source."""
    calls = Reach(calculation).calls(filter(calculation.calls_addin, calculation.formulas))
    given = {values for _, bound in calls for values in bound if values}
    texts = {text for values in given for text in values if isinstance(text, str)}
    # Another file may follow an option, as in blend=[women.csv; multiply=0.9].
    pieces = {piece for text in texts for marks in (";", "[][;=]") for piece in re.split(marks, text)}
    for name in filter(None, (piece.strip().strip("\"'") for piece in pieces)):
        with suppress(ActuarialError):
            locate(name, calculation.book.folder)
