"""A stream's rows: survival, discount, payment and present value, and their total."""

import math
from collections.abc import Sequence
from dataclasses import replace

from xl_actuarial.workbook.audit.page import (
    GENERAL,
    TOTAL,
    YEARS,
    Content,
    Native,
    Page,
    PageColumn,
    Row,
    Style,
)
from xl_actuarial.workbook.audit.schedule import timeline
from xl_actuarial.workbook.audit.schedule.integration import write_rule
from xl_actuarial.workbook.audit.schedule.lives import INSTANT, AuditedLife, life_columns, status_formula
from xl_actuarial.workbook.audit.schedule.streams import Stream

Layout = tuple[str, list[PageColumn]]  # a note, and the columns

_ANNUITY_NOTE = "One row for each payment. Times are years since issue, or from now for a pension."
FLOW_NOTE = (
    "Payment is continuous, so time is cut into pieces at every birthday, anniversary and term of a curve, "
    "and each piece is summed at five points. A row's payment is its weight times the yearly amount."
)
_INSURANCE_NOTE = (
    "One row for each period of cover; the first row only opens the cover. Deaths are the fall in the "
    "probability since the row above. Times are years since issue."
)
_MOMENT_NOTE = (
    "The benefit is paid at the moment of death, so time is cut into pieces at every birthday, anniversary "
    "and term of a curve. Each piece's last row pays for its deaths at the piece's end. Its five other rows "
    "add the interest on the benefits paid before then: force of interest × weight × deaths so far."
)
_WOOLHOUSE_NOTE = (
    "Woolhouse's approximation takes probability × discount at these anniversaries alone, and a straight "
    "line between them."
)


def write_total(page: Page, name: str, title: str, layout: Layout, rows: Sequence[Row]) -> None:
    """A table, under the sum of its column `value`."""
    page.heading(title, layout[0])
    total_row = page.row
    page.field("Total", None, f"Named {name}.", name)
    block = page.table(layout[1], rows)
    page.write(total_row, 1, Native(f"=SUM({block.cells('value')})"), Style.RESULT, TOTAL)


class Payments:
    """On independent lives, or on none."""

    def __init__(self, stream: Stream) -> None:
        self.stream, self.names = stream, stream.names
        self.name, self.title = stream.name, stream.title
        self.continuous = stream.is_integrated
        self.whole_ages = _has_whole_ages(stream)
        self.base = self._base()
        self.deferral = f"{self.names.deferral}+" if stream.deferral else ""
        self.less_deferral = f"-{self.names.deferral}" if stream.deferral else ""
        self.in_payment = stream.named("in_payment")
        self.per_year = f"/{self.names.frequency}" if stream.frequency > 1 else ""
        self.rows = self._rows()

    @property
    def last_time(self) -> float:
        """At which any row looks up survival."""
        years = timeline.last_time(self.stream) - self.stream.deferral
        return self.stream.deferral + (
            math.ceil(years - INSTANT) if self.stream.method == "woolhouse" else years
        )

    def write(self, page: Page) -> None:
        if not self.rows:
            page.heading(self.title)
            page.field("Total", 0, "Nothing remains that could be paid.", self.name, Style.RESULT, TOTAL)
            return
        self._write_valuation_date(page)
        if self.continuous:
            write_rule(page)
        build = {"annuity": self._annuity, "insurance": self._insurance, "endowment": self._endowment}
        note, columns = build[self.stream.kind](page)
        if not self.stream.interest.name:
            value = replace(
                columns[-1], title="value", formula=columns[-1].formula.replace("*{discount}", "")
            )
            columns = [*(each for each in columns[:-1] if each.key != "discount"), value]
        write_total(page, self.name, self.title, (note, columns), self.rows)

    def _base(self) -> str:
        """The name of the lx that survival is divided by, if that is not 1."""
        stream = self.stream
        if stream.deaths_from > stream.elapsed:
            return f"alive_at_{self.names.deferral}"
        if stream.elapsed:
            return "alive_now"
        return "alive_at_issue" if any(life.age != life.mortality.first_age for life in stream.lives) else ""

    @property
    def _divides_discount(self) -> bool:
        return bool(self.stream.elapsed and self.stream.interest.name and not self.stream.interest.origin)

    def _write_valuation_date(self, page: Page) -> None:
        """The survival and discount that every row is divided by, unless the sheet has them already."""
        stream, is_later = self.stream, self.stream.deaths_from > self.stream.elapsed
        lives = [life for life in stream.lives if self.base and life.named(self.base) not in page.names]
        whole_ages = _are_whole(stream.deaths_from, *(life.age for life in lives))
        columns = life_columns(lives, stream.method, whole_ages, title="lx")
        if needs_discount := self._divides_discount and "discount_now" not in page.names:
            discount = stream.interest.discount(self.names.elapsed)
            columns.append(PageColumn("discount", "discount at elapsed", f"={discount}"))
        if not columns:
            return
        page.heading(
            "End of the deferral" if is_later else "Valuation date",
            "Everyone is alive at this date, so the rows below are divided by these figures.",
        )
        time = self.names.deferral if is_later else self.names.elapsed or "0"
        block = page.table([PageColumn("time", "time", f"={time}", YEARS), *columns], [{}])
        for life in lives:
            page.name(life.named(self.base), block.cells(f"alive{life.number}"))
        if needs_discount:
            page.name("discount_now", block.cells("discount"))

    def _rows(self) -> list[Row]:
        stream = self.stream
        if stream.listed:
            return [{"time": time, "payment": amount} for time, amount in stream.listed]
        if stream.kind == "endowment":
            return (
                [{}] if stream.elapsed - INSTANT <= stream.end <= max(stream.fails_by, stream.elapsed) else []
            )
        if stream.timing == "maturity":
            return [{}] if stream.elapsed < stream.end else []
        if not self.continuous:
            return [{"period": period} for period in timeline.periods(stream)]
        points: list[Content] = [*range(1, timeline.POINTS + 1), *["end"] * (stream.kind == "insurance")]
        pieces = timeline.pieces(stream)
        return [{"start": start, "end": end, "point": point} for start, end in pieces for point in points]

    def _payment(self, length: str = "") -> PageColumn:
        amount = self.stream.amount
        if self.stream.listed:
            return PageColumn("payment", "payment", "", GENERAL, Style.LIVE)
        return PageColumn(
            "payment",
            "payment",
            f"=({amount})*{length}" if amount and length else f"={amount or length or 1}",
        )

    def _endowment(self, page: Page) -> Layout:
        return "", [
            *self._times(""),
            *self._probability(),
            self._discount(),
            self._payment(),
            PageColumn("value", "present value", "={payment}*{chance}*{discount}"),
        ]

    def _annuity(self, page: Page) -> Layout:
        stream = self.stream
        if stream.guarantee or (stream.status == "survivor" and stream.lives[1:]):
            self._write_start_of_payment(page)
        columns = self._times("={start}" if stream.timing == "due" else "={end}")
        chance, certain = "{chance}", ""
        if stream.guarantee:
            since = "{start}" + self.less_deferral
            columns.append(
                PageColumn("certain", "guaranteed", f"={since}<{self.names.guarantee}-1E-9", GENERAL)
            )
            certain = "IF({certain}," + self.in_payment
        if stream.method == "woolhouse":
            columns += self._between_anniversaries(page)
            factor = "{line}"
            if certain:
                columns.append(self._discount())
                factor = f"{certain}*{{discount}},{factor})"
        else:
            columns += [*self._probability(), self._discount()]
            factor = (f"{certain},{chance})" if certain else chance) + "*{discount}"
        columns += [self._instalment(), PageColumn("value", "present value", f"={{payment}}*{factor}")]
        return FLOW_NOTE if self.continuous else _ANNUITY_NOTE, columns

    def _instalment(self) -> PageColumn:
        return self._payment("{weight}" if self.continuous else "({end}-{start})")

    def _insurance(self, page: Page) -> Layout:
        stream = self.stream
        columns = [*self._times("={end}"), *self._probability()]
        deaths = PageColumn("deaths", "deaths", "={chance[1]}-{chance}")
        value = "={payment}*{deaths}*{discount}"
        if self.continuous:
            force = f"=LN(1+{stream.interest.rate_at('{start}')})"
            columns += [deaths, PageColumn("force", "force of interest", force), self._discount()]
            for row in self.rows:
                rows_up = timeline.POINTS + 1 if row["point"] == "end" else row["point"]
                row["deaths"] = Native(f"={{chance[{rows_up}]}}-{{chance}}")
                if row["point"] == "end":
                    row |= {"time": Native("={end}"), "weight": None, "force": None, "value": Native(value)}
            value += "*{force}*{weight}"
        elif stream.timing == "mid":
            paid = PageColumn("paid", "paid at", "=({time[1]}+{time})/2", YEARS)
            columns += [deaths, paid, self._discount("{paid}")]
        else:
            columns += [deaths, self._discount()]
        columns += [self._payment(), PageColumn("value", "present value", value)]
        kept = {column.key for column in self._probability()}
        blanks = {column.key: None for column in columns if column.key not in kept}
        self.rows = [{**blanks, "time": Native(f"={stream.opening_name}")}, *self.rows]
        return _MOMENT_NOTE if self.continuous else _INSURANCE_NOTE, columns

    def _times(self, time: str) -> list[PageColumn]:
        """The columns that place a row in time. `time` is the formula for it in a discrete period."""
        stream = self.stream
        if stream.listed:
            return [PageColumn("time", "time", "", YEARS)]
        if stream.timing == "maturity":
            columns = [PageColumn("time", "time", f"={self.deferral}{self.names.term}", YEARS)]
            year = f"=MAX(0,INT({self.names.term}-1E-9))"
        elif self.continuous:
            columns = [
                PageColumn("start", "piece from", "", YEARS),
                PageColumn("end", "to", "", YEARS),
                PageColumn("point", "point", "", GENERAL),
                PageColumn("time", "time", "={start}+({end}-{start})*VLOOKUP({point},rule,2)", YEARS),
                PageColumn("weight", "weight", "=({end}-{start})*VLOOKUP({point},rule,3)"),
            ]
            year = f"=INT({{start}}{self.less_deferral}+1E-9)"
        else:
            end = f"{{period}}{self.per_year}"
            if stream.term < math.inf:
                end = f"MIN({end},{self.names.term})"
            columns = [
                PageColumn("period", "period", "", GENERAL),
                PageColumn("start", "from", f"={self.deferral}({{period}}-1){self.per_year}", YEARS),
                PageColumn("end", "to", f"={self.deferral}{end}", YEARS),
                PageColumn("time", "time", time, YEARS),
            ]
            year = f"=INT(({{period}}-1){self.per_year})" if self.per_year else "={period}-1"
        is_read = bool(stream.amount or stream.decrements)
        return columns + [PageColumn("year", "whole years gone", year, GENERAL)] * is_read

    def _survival(self, lives: Sequence[AuditedLife]) -> list[PageColumn]:
        return life_columns(lives, self.stream.method, self.whole_ages, self.base)

    def _probability(self, status: str = "") -> list[PageColumn]:
        """Ends with the column `chance`. One life's survival is that already."""
        lives = self.stream.lives[:1] if status == "first" else self.stream.lives
        columns = self._survival(lives)
        formula = status_formula(lives, status or self.stream.status, self.names.fraction, self.in_payment)
        if columns and formula == f"{{{columns[-1].key}}}":
            return [*columns[:-1], replace(columns[-1], key="chance")]
        return [*columns, PageColumn("chance", "probability", f"={formula}")]

    def _discount(self, time: str = "{time}", segment_at: str = "") -> PageColumn:
        factor = self.stream.interest.discount(time, segment_at or ("{start}" if self.continuous else ""))
        return PageColumn("discount", "discount", f"={factor}" + "/discount_now" * self._divides_discount)

    def _write_start_of_payment(self, page: Page) -> None:
        status = {"survivor": "first", "reducing": "last"}.get(self.stream.status, self.stream.status)
        who = "the first life is alive" if status == "first" else "the annuity is in force"
        page.heading("Start of payment", f"The probability that {who} when the deferral is over.")
        time = PageColumn("time", "time", f"={self.stream.opening_name}", YEARS)
        page.name(self.in_payment, page.table([time, *self._probability(status)], [{}]).cells("chance"))

    def _between_anniversaries(self, page: Page) -> list[PageColumn]:
        """Writes the anniversaries, and returns the columns that interpolate between them."""
        stream = self.stream
        first = math.floor(stream.opening - stream.deferral + INSTANT)
        last = round(self.last_time - stream.deferral)
        rows: list[Row] = [{"anniversary": anniversary} for anniversary in range(first, last + 1)]
        rows[-1]["closing"] = None
        closing = "={opening[-1]}"
        if stream.interest.is_segmented:
            closing = self._discount("{time[-1]}", "{time}").formula + "*{chance[-1]}"
        columns = [
            PageColumn("anniversary", "anniversary", "", GENERAL),
            PageColumn("time", "time", f"={self.deferral}{{anniversary}}", YEARS),
            *self._probability(),
            self._discount(segment_at="{time}"),
            PageColumn("opening", "probability × discount", "={chance}*{discount}"),
            PageColumn("closing", "the same a year on", closing),
        ]
        page.heading("Anniversaries", _WOOLHOUSE_NOTE)
        name = stream.named("anniversaries")
        page.name(name, page.table(columns, rows).cells("anniversary", "closing"))
        since = "{time}" + self.less_deferral
        before, after = (f"VLOOKUP({{anniversary}},{name},{len(columns) - back})" for back in (1, 0))
        return [
            PageColumn("anniversary", "last anniversary", f"=INT({since}+1E-9)", GENERAL),
            PageColumn("part", "time since", f"={since}-{{anniversary}}", YEARS),
            PageColumn("line", "probability × discount", f"=(1-{{part}})*{before}+{{part}}*{after}"),
        ]


def _has_whole_ages(stream: Stream) -> bool:
    """Whether every row falls on everyone's birthday, so that lx can simply be looked up."""
    times = [stream.deferral, stream.elapsed, *(life.age for life in stream.lives)]
    if stream.method != "woolhouse" or stream.timing == "maturity":
        times += [stream.term] if stream.term < math.inf else []
        if stream.is_integrated or stream.listed or (stream.timing != "maturity" and stream.frequency > 1):
            return False
    return _are_whole(*times)


def _are_whole(*times: float) -> bool:
    return all(time % 1 == 0 for time in times)
