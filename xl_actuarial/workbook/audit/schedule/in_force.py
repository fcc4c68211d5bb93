"""The rows of a stream that is paid while in force, or on leaving, from its table of decrements."""

from xl_actuarial.core.basis.schedules import Moment
from xl_actuarial.workbook.audit.page import GENERAL, YEARS, Native, Page, PageColumn, Row
from xl_actuarial.workbook.audit.schedule import timeline
from xl_actuarial.workbook.audit.schedule.lives import INSTANT
from xl_actuarial.workbook.audit.schedule.payments import Layout, Payments
from xl_actuarial.workbook.audit.schedule.streams import Stream

MOMENTS = {Moment.START: "at the start", Moment.SPREAD: "during the year", Moment.END: "at the end"}


class PaymentsInForce(Payments):
    def __init__(self, stream: Stream) -> None:
        assert stream.decrements
        self.table = stream.decrements
        super().__init__(stream)

    def _base(self) -> str:
        return ""  # the table starts from 1 now

    def _rows(self) -> list[Row]:
        stream, table = self.stream, self.table
        if stream.kind != "insurance":
            return super()._rows()
        middle = "(MAX({year},elapsed)+{year}+1)/2" if table.is_begun else "{year}+0.5"
        paid = (
            {Moment.START: "{year}", Moment.SPREAD: middle}
            if stream.timing == "mid"
            else {Moment.START: "{year}"}
        )
        return [
            {
                "year": period - 1,
                "moment": MOMENTS[moment],
                "chance": Native(f"={table.leaving(causes, '{year}')}"),
                "time": Native(f"={paid.get(moment, '{year}+1')}"),
            }
            for period in timeline.periods(stream)
            for moment in Moment
            if (causes := [cause for cause in table.causes(moment) if cause in stream.causes])
            and not (moment is Moment.START and period - 1 < stream.elapsed - INSTANT)
        ]

    def _insurance(self, page: Page) -> Layout:
        causes = ", ".join(self.table.headers[cause] for cause in self.stream.causes)
        return f"The chances of leaving by {causes} are from the table of decrements.", [
            PageColumn("year", "whole years gone", "", GENERAL),
            PageColumn("moment", "leaving"),
            PageColumn("chance", "chance"),
            PageColumn("time", "paid at", "", YEARS),
            self._discount(),
            self._payment(),
            PageColumn("value", "present value", "={payment}*{chance}*{discount}"),
        ]

    def _probability(self, status: str = "") -> list[PageColumn]:
        stream = self.stream
        if stream.kind == "endowment" and stream.end < stream.elapsed + INSTANT:
            return [PageColumn("chance", "in force", "=1")]
        if self.continuous or (stream.kind == "annuity" and stream.frequency > 1):
            return self.table.within_year("{time}", "{year}")
        key = "after_start" if stream.timing == "due" else "before_end"
        return [PageColumn("chance", "in force", f"={self.table.look_up(key, '{year}')}")]
