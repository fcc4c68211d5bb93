"""The rows of an insurance on one life's death before or after another's, as the textbook integral."""

import math

from xl_actuarial.workbook.audit.page import GENERAL, YEARS, Native, Page, PageColumn, Row
from xl_actuarial.workbook.audit.schedule import timeline
from xl_actuarial.workbook.audit.schedule.lives import FORCES, INSTANT
from xl_actuarial.workbook.audit.schedule.payments import Layout, Payments

_NOTE = (
    "The order of deaths matters, so time is cut into pieces at every birthday, period's end and term of a "
    "curve, and each piece is summed at five points. The deaths of life 1 at a point are its survival × "
    "force of mortality × weight. They count if life 2 is then {}."
)
_AT_ONCE_NOTE = (
    " In the last row a rate of 1 takes life 1 at once. If life 2 goes at that instant too, each is first "
    "half the time."
)


class OrderedPayments(Payments):
    def _rows(self) -> list[Row]:
        pieces = timeline.pieces(self.stream)
        points = range(1, timeline.POINTS + 1)
        rows: list[Row] = [{"start": start, "end": end, "point": n} for start, end in pieces for n in points]
        if (time := self._dies_at_once()) is not None:
            other = self._other("{alive2}*IF({q2}=1,0.5,1)")
            rows.append({"start": time, "point": "at once", "weight": None, "force": None})
            rows[-1].update(time=Native("={start}"), deaths=Native("={alive1}"), other=Native(other))
        return rows

    def _dies_at_once(self) -> float | None:
        """The start of the first life's closing year, if all its survivors die then and within the cover."""
        time = self.stream.lives[0].dead_by - 1
        is_covered = self.stream.opening - INSTANT <= time < timeline.last_time(self.stream) - INSTANT
        return time if is_covered and self.stream.method != "udd" else None

    def _other(self, alive: str) -> str:
        return f"={alive}" if self.stream.status == "before" else f"=1-{alive}"

    def _insurance(self, page: Page) -> Layout:
        stream, state = self.stream, "alive" if self.stream.status == "before" else "dead"
        force = FORCES[self.stream.method].format(q="{q1}", s="{part1}")
        columns = [
            *self._times(""),
            *self._survival(stream.lives),
            PageColumn("force", "force of mortality 1", f"={force}"),
            PageColumn("deaths", "deaths of life 1", "={alive1}*{force}*{weight}"),
            PageColumn("other", f"life 2 {state}", self._other("{alive2}")),
            *self._discounted(),
            self._payment(),
            PageColumn("value", "present value", "={payment}*{deaths}*{other}*{discount}"),
        ]
        return _NOTE.format(state) + _AT_ONCE_NOTE * (self._dies_at_once() is not None), columns

    def _discounted(self) -> list[PageColumn]:
        stream = self.stream
        if stream.timing == "continuous":
            return [self._discount("{time}", "{start}")]
        period = (
            f"=INT(({{start}}{self.less_deferral}+1E-9)*{self.names.frequency if self.per_year else 1})+1"
        )
        paid = f"{{period}}{self.per_year}"
        paid = self.deferral + (f"MIN({paid},{self.names.term})" if stream.term < math.inf else paid)
        if stream.timing == "mid":
            start = f"{self.deferral}({{period}}-1){self.per_year}"
            paid = f"({f'MAX({start},elapsed)' if stream.elapsed else start}+{paid})/2"
        return [
            PageColumn("period", "period", period, GENERAL),
            PageColumn("paid", "paid at", f"={paid}", YEARS),
            self._discount("{paid}", "{paid}"),
        ]
