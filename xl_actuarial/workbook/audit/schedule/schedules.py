"""A stream's schedule: survival, discount, payment and present value by row, and their total."""

import math
from dataclasses import replace

from xl_actuarial.workbook.audit.page import GENERAL, TOTAL, YEARS, Column, Content, Formula, Page, Style
from xl_actuarial.workbook.audit.schedule import interest, survival_formulas, timeline
from xl_actuarial.workbook.audit.schedule.integration import write_rule
from xl_actuarial.workbook.audit.streams import INSTANT, Contract, Stream

Rows = list[dict[str, Content]]

_ANNUITY_NOTE = "One row for each payment. Times are years since issue."
_FLOW_NOTE = (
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


class Schedule:
    def __init__(self, page: Page, contract: Contract, stream: Stream) -> None:
        self.page, self.contract, self.stream = page, contract, stream
        self.continuous = stream.is_integrated
        self.whole_ages = _has_whole_ages(contract, stream)
        self.divides_survival = bool(stream.deaths_from) or any(life.age % 1 for life in contract.lives)
        self.date = (
            "at_start" if stream.deaths_from > stream.elapsed else "now" if stream.elapsed else "at_issue"
        )
        self.deferral = f"{stream.deferral_name}+" if stream.deferral else ""
        self.less_deferral = f"-{stream.deferral_name}" if stream.deferral else ""
        self.in_payment = stream.named("in_payment")
        self.per_year = "/frequency" if stream.frequency > 1 else ""
        self.rows = self._rows()

    def write_valuation_date(self) -> None:
        """The survival and discount that every row is divided by."""
        if not self.divides_survival:
            return
        title, time = {
            "at_issue": ("Issue date", "0"),
            "now": ("Valuation date", "elapsed"),
            "at_start": ("End of the deferral", self.stream.deferral_name),
        }[self.date]
        self.page.heading(
            title, "Everyone is alive at this date, so the rows below are divided by these figures."
        )
        whole_ages = _are_whole(self.stream.deaths_from, *(life.age for life in self.contract.lives))
        columns = [
            Column("time", "time", f"={time}", YEARS),
            *survival_formulas.life_columns(self.contract, whole_ages, title="lx"),
        ]
        if self.stream.elapsed:
            discount = interest.discount(self.contract.rate, "elapsed")
            columns.append(Column("discount", "discount at elapsed", f"={discount}"))
        block = self.page.table(columns, [{}])
        for life in self.contract.lives:
            self.page.name(life.named(f"alive_{self.date}"), block.cells(f"alive{life.number}"))
        if self.stream.elapsed:
            self.page.name("discount_now", block.cells("discount"))

    def write(self) -> None:
        page, stream = self.page, self.stream
        if not self.rows:
            page.heading(stream.title)
            page.field("Total", 0, "Nothing remains that could be paid.", stream.name, Style.RESULT, TOTAL)
            return
        build = {"annuity": self._annuity, "insurance": self._insurance, "endowment": self._endowment}
        note, columns = build[stream.kind]()
        page.heading(stream.title, note)
        total_row = page.row
        page.field("Total", None, f"Named {stream.name}.", stream.name)
        block = page.table(columns, self.rows)
        page.write(total_row, 1, Formula(f"=SUM({block.cells('value')})"), Style.RESULT, TOTAL)

    def _rows(self) -> Rows:
        stream = self.stream
        if stream.kind == "endowment":
            return [{}] if stream.elapsed - INSTANT <= stream.term <= self.contract.fails_by(stream) else []
        if not self.continuous:
            return [{"period": period} for period in timeline.periods(self.contract, stream)]
        points: list[Content] = [*range(1, timeline.POINTS + 1), *["end"] * (stream.kind == "insurance")]
        pieces = timeline.pieces(self.contract, stream)
        return [{"start": start, "end": end, "point": point} for start, end in pieces for point in points]

    def _endowment(self) -> tuple[str, list[Column]]:
        return "", [
            Column("time", "time", "=term", YEARS),
            *self._probability(),
            self._discount(),
            Column("payment", "payment", "=1"),
            Column("value", "present value", "={payment}*{chance}*{discount}"),
        ]

    def _annuity(self) -> tuple[str, list[Column]]:
        stream = self.stream
        if stream.guarantee or (stream.status == "survivor" and self.contract.lives[1:]):
            self._write_start_of_payment()
        columns = self._times("={start}" if stream.timing == "due" else "={end}")
        length = "{weight}" if self.continuous else "({end}-{start})" if stream.pro_rata else "1"
        payment = Column(
            "payment", "payment", f"=({stream.amount})*{length}" if stream.amount else f"={length}"
        )
        chance, certain = "{chance}", ""
        if stream.guarantee:
            since = "{start}" + self.less_deferral
            columns.append(Column("certain", "guaranteed", f"={since}<guarantee-1E-9", GENERAL))
            certain = "IF({certain}," + self.in_payment
        if self.contract.method == "woolhouse":
            columns += self._between_anniversaries()
            factor = "{line}"
            if certain:
                columns.append(self._discount())
                factor = f"{certain}*{{discount}},{factor})"
        else:
            columns += [*self._probability(), self._discount()]
            factor = (f"{certain},{chance})" if certain else chance) + "*{discount}"
        columns += [payment, Column("value", "present value", f"={{payment}}*{factor}")]
        return _FLOW_NOTE if self.continuous else _ANNUITY_NOTE, columns

    def _insurance(self) -> tuple[str, list[Column]]:
        stream, rate = self.stream, self.contract.rate
        columns = [*self._times("={end}"), *self._probability()]
        deaths = Column("deaths", "deaths", "={chance[1]}-{chance}")
        value = "={payment}*{deaths}*{discount}"
        if self.continuous:
            force = f"=LN(1+{interest.rate_at(rate, '{start}')})"
            columns += [deaths, Column("force", "force of interest", force), self._discount()]
            for row in self.rows:
                rows_up = timeline.POINTS + 1 if row["point"] == "end" else row["point"]
                row["deaths"] = Formula(f"={{chance[{rows_up}]}}-{{chance}}")
                if row["point"] == "end":
                    row |= {"time": Formula("={end}"), "weight": None, "force": None, "value": Formula(value)}
            value += "*{force}*{weight}"
        elif stream.timing == "mid":
            paid = Column("paid", "paid at", "=({time[1]}+{time})/2", YEARS)
            columns += [deaths, paid, self._discount("{paid}")]
        else:
            columns += [deaths, self._discount()]
        columns += [
            Column("payment", "payment", f"={stream.amount or 1}"),
            Column("value", "present value", value),
        ]
        kept = {column.key for column in self._probability()}
        blanks = {column.key: None for column in columns if column.key not in kept}
        self.rows.insert(0, {**blanks, "time": Formula(self._opening())})
        return _MOMENT_NOTE if self.continuous else _INSURANCE_NOTE, columns

    def _times(self, time: str) -> list[Column]:
        """The columns that place a row in time. `time` is the formula for it in a discrete period."""
        stream = self.stream
        if self.continuous:
            write_rule(self.page)
            columns = [
                Column("start", "piece from", "", YEARS),
                Column("end", "to", "", YEARS),
                Column("point", "point", "", GENERAL),
                Column("time", "time", "={start}+({end}-{start})*VLOOKUP({point},rule,2)", YEARS),
                Column("weight", "weight", "=({end}-{start})*VLOOKUP({point},rule,3)"),
            ]
            year = f"=INT({{start}}{self.less_deferral}+1E-9)"
        else:
            end = f"{{period}}{self.per_year}"
            if stream.term < math.inf:
                end = f"MIN({end},{stream.term_name})"
            columns = [
                Column("period", "period", "", GENERAL),
                Column("start", "from", f"={self.deferral}({{period}}-1){self.per_year}", YEARS),
                Column("end", "to", f"={self.deferral}{end}", YEARS),
                Column("time", "time", time, YEARS),
            ]
            year = f"=INT(({{period}}-1){self.per_year})" if self.per_year else "={period}-1"
        return columns + [Column("year", "years of growth", year, GENERAL)] * bool(stream.amount)

    def _survival(self, contract: Contract) -> list[Column]:
        base = f"alive_{self.date}" if self.divides_survival else ""
        return survival_formulas.life_columns(contract, self.whole_ages, base)

    def _probability(self, status: str = "") -> list[Column]:
        """Ends with the column `chance`. One life's survival is that already."""
        status, contract = status or self.stream.status, self.contract
        if status == "first":
            contract = replace(contract, lives=contract.lives[:1])
        columns = self._survival(contract)
        formula = survival_formulas.status_formula(contract, status, self.in_payment)
        if formula == "{alive1}":
            return [*columns[:-1], replace(columns[-1], key="chance")]
        return [*columns, Column("chance", "probability", f"={formula}")]

    def _discount(self, time: str = "{time}", segment_at: str = "") -> Column:
        segment_at = segment_at or ("{start}" if self.continuous else "")
        factor = interest.discount(self.contract.rate, time, segment_at)
        return Column("discount", "discount", f"={factor}" + "/discount_now" * bool(self.stream.elapsed))

    def _opening(self) -> str:
        names = [self.stream.deferral_name] * bool(self.stream.deferral) + ["elapsed"] * bool(
            self.stream.elapsed
        )
        return f"=MAX({','.join(names)})" if names[1:] else f"={names[0] if names else 0}"

    def _write_start_of_payment(self) -> None:
        status = {"survivor": "first", "reducing": "last"}.get(self.stream.status, self.stream.status)
        who = "the first life is alive" if status == "first" else "the annuity is still in force"
        self.page.heading("Start of payment", f"The probability that {who} when the deferral is over.")
        probability = self._probability(status)
        block = self.page.table([Column("time", "time", self._opening(), YEARS), *probability], [{}])
        self.page.name(self.in_payment, block.cells("chance"))

    def _between_anniversaries(self) -> list[Column]:
        """Writes the anniversaries, and returns the columns that interpolate between them."""
        stream = self.stream
        first = math.floor(stream.opening - stream.deferral + INSTANT)
        last = math.ceil(timeline.last_time(self.contract, stream) - stream.deferral - INSTANT)
        rows: Rows = [{"anniversary": anniversary} for anniversary in range(first, last + 1)]
        rows[-1]["closing"] = None
        closing = "={opening[-1]}"
        if interest.is_segmented(self.contract.rate):
            closing = self._discount("{time[-1]}", "{time}").formula + "*{chance[-1]}"
        columns = [
            Column("anniversary", "anniversary", "", GENERAL),
            Column("time", "time", f"={self.deferral}{{anniversary}}", YEARS),
            *self._probability(),
            self._discount(segment_at="{time}"),
            Column("opening", "probability × discount", "={chance}*{discount}"),
            Column("closing", "the same a year on", closing),
        ]
        self.page.heading("Anniversaries", _WOOLHOUSE_NOTE)
        name = stream.named("anniversaries")
        self.page.name(name, self.page.table(columns, rows).cells("anniversary", "closing"))
        since = "{time}" + self.less_deferral
        before, after = (f"VLOOKUP({{anniversary}},{name},{len(columns) - back})" for back in (1, 0))
        return [
            Column("anniversary", "last anniversary", f"=INT({since}+1E-9)", GENERAL),
            Column("part", "time since", f"={since}-{{anniversary}}", YEARS),
            Column("line", "probability × discount", f"=(1-{{part}})*{before}+{{part}}*{after}"),
        ]


def _has_whole_ages(contract: Contract, stream: Stream) -> bool:
    """Whether every row falls on everyone's birthday, so that lx can simply be looked up."""
    times = [stream.deferral, stream.elapsed, *(life.age for life in contract.lives)]
    if contract.method != "woolhouse":
        times += [stream.term] if stream.term < math.inf else []
        if stream.is_integrated or (stream.kind != "endowment" and stream.frequency > 1):
            return False
    return _are_whole(*times)


def _are_whole(*times: float) -> bool:
    return all(time % 1 == 0 for time in times)
