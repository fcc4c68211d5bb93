"""Whether a select block's rows are issue ages or attained ages. The library has both, and marks neither."""

import numpy as np

from xl_actuarial.core.rows import Floats
from xl_actuarial.mortality.rates import Rates
from xl_actuarial.mortality.soa.corrections import NATION_OF_BOTH_INDEXINGS, SELECT_ROWS
from xl_actuarial.mortality.surface import positions
from xl_actuarial.mortality.xtbml.document import Document, XtbmlTable

_ENOUGH_CELLS = 3
_LONG_SELECT_PERIOD = 10


def settle_rows(
    document: Document, block: XtbmlTable, first_age: int, select: Floats, ultimate: Rates
) -> tuple[str, str]:
    """The answer, `issue` or `attained`, and the reason for it."""
    if select.shape[1] == 1:
        return "issue", "one select year"
    if known := SELECT_ROWS.get(document.library_id):
        return known
    if "[x-t]+t" in block.description.replace(" ", "").replace("−", "-").replace("–", "-"):
        return "attained", "its notes say q[x-t]+t"
    if np.isnan(select[-1, :-1]).all() and not np.isnan(select[-1, -1]):
        return "attained", "its last rows hold only the later durations"
    by_attained, by_issue = (_above_ultimate(first_age, select, ultimate, step) for step in (0, 1))
    # Over a long select period, many rates by issue age must outgrow the ultimate rate of their row's age.
    long = select.shape[1] >= _LONG_SELECT_PERIOD and ultimate.ultimate.size > 0
    if by_attained >= (select.size / 10 if long else _ENOUGH_CELLS) and by_attained > 2 * by_issue:
        return "issue", "read by attained age, select rates would exceed the ultimate ones"
    if long or block.nation == NATION_OF_BOTH_INDEXINGS:
        raise document.refusal(
            "does not show whether its select rows are issue ages or attained ages: check its source and "
            "add rows=issue or rows=attained, or use select=no"
        )
    return "issue", "the rule in XTbML, and nothing in the table says otherwise"


def _above_ultimate(first_age: int, select: Floats, ultimate: Rates, step: int) -> int:
    """How many select rates exceed the ultimate rate, if each duration adds `step` to the row's age."""
    rows, years = positions(select)
    index = first_age + rows + step * years - ultimate.first_age
    inside = (index >= 0) & (index < len(ultimate.ultimate))
    return int((select[inside] > ultimate.ultimate[index[inside]]).sum())
