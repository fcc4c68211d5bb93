"""The figure that a function returns, as a native formula of named steps and of its legs' totals."""

import math
from dataclasses import fields
from typing import Literal, NamedTuple

from xl_actuarial.core.basis.methods import BALDUCCI, CONSTANT_FORCE, UDD, WOOLHOUSE
from xl_actuarial.core.contract import BLANK, Contract
from xl_actuarial.core.legs import Checked, Figure, Given, Leg, Operation, Step
from xl_actuarial.core.rows import ONE, ZERO, Floats
from xl_actuarial.core.states import statuses
from xl_actuarial.core.states.in_service import InService
from xl_actuarial.core.states.model import LIVES
from xl_actuarial.core.timing import Timing
from xl_actuarial.workbook.audit.call.basis import Basis
from xl_actuarial.workbook.audit.schedule.death_order import OrderedPayments
from xl_actuarial.workbook.audit.schedule.decrements import Decrements
from xl_actuarial.workbook.audit.schedule.in_force import PaymentsInForce
from xl_actuarial.workbook.audit.schedule.lives import AuditedLife
from xl_actuarial.workbook.audit.schedule.payments import Payments
from xl_actuarial.workbook.audit.schedule.streams import Names, Stream

# All that is laid out. A contract with anything else is refused.
_FIELDS = {"lives", "interest", "states", "on_move", "timing", "frequency", "method", "status"}
_FIELDS |= {"deferral_deaths", "term", "deferral", "guarantee", "elapsed", "fraction"}
_FIELDS |= {"growth", "increase", "amounts", "index", "dates"}
_DERIVED = {"age", "term", "deferral", "guarantee"}
_METHODS = (UDD, WOOLHOUSE, CONSTANT_FORCE, BALDUCCI)
_TIMINGS = {"due", "immediate", "end", "mid", "continuous", "maturity", "listed"}
_STATUSES = {
    statuses.JOINT: "joint",
    statuses.LAST: "last",
    statuses.REDUCING: "reducing",
    statuses.REVERSIONARY: "reversionary",
    statuses.SURVIVOR: "survivor",
    statuses.BEFORE: "before",
    statuses.AFTER: "after",
}

_BINDING = {"<": 0, "+": 1, "-": 1, "*": 2, "/": 2}
_ATOM = 3


class _Text(NamedTuple):
    formula: str
    binding: int = _ATOM

    def within(self, binding: int) -> str:
        return self.formula if self.binding >= binding else f"({self.formula})"


class Legs:
    """`value` is a formula of the arguments, the `steps` and the totals of the `sections`."""

    def __init__(self, basis: Basis, figure: Figure) -> None:
        self._basis, self._arguments = basis, basis.arguments
        self.steps: dict[str, str] = {}
        self.sections: list[Payments] = []
        self._texts: dict[int, _Text] = {}
        self._taken = self._arguments.names
        self._contracts = [each.contract for each in figure.walk() if isinstance(each, Leg)]
        self.value = self._text(figure.parts[0] if isinstance(figure, Step) else figure).formula

    def _text(self, figure: Figure) -> _Text:
        if id(figure) not in self._texts:
            self._texts[id(figure)] = self._translate(figure)
        return self._texts[id(figure)]

    def _translate(self, figure: Figure) -> _Text:
        if isinstance(figure, Given):
            return _Text(self._arguments.cell(figure.name) if figure.name else _literal(figure.value()))
        if isinstance(figure, Leg):
            return _Text(self._lay_out(figure))
        is_sum = isinstance(figure, Operation) and figure.sign == "+"
        parts = [self._term(part) if is_sum else self._text(part) for part in figure.parts]
        if isinstance(figure, Checked):
            return parts[0]
        if isinstance(figure, Step):
            return _Text(self._step(figure.name, parts[0].formula))
        if not isinstance(figure, Operation):
            raise self._arguments.not_covered(f"a figure of the kind {type(figure).__name__}")
        sign = figure.sign
        if sign in _BINDING:
            binding = _BINDING[sign]
            return _Text(
                parts[0].within(binding) + sign + parts[1].within(binding + (sign in "-/<")), binding
            )
        if sign == "CEILING" and parts[1].formula == "1":
            return _Text(f"CEILING({parts[0].within(1)}-1E-9,1)")
        if sign not in ("MIN", "MAX", "IF"):
            raise self._arguments.not_covered(f"the operation {sign}")
        return _Text(f"{sign}({','.join(part.formula for part in parts)})")

    def _term(self, figure: Figure) -> _Text:
        """Of a sum. A leg times its amount is worth showing."""
        text = self._text(figure)
        if text.binding == _BINDING["*"] and isinstance(leg := figure.parts[0], Leg):
            text = self._texts[id(figure)] = _Text(self._step(f"{leg.name}_value", text.formula))
        return text

    def _free(self, name: str) -> str:
        while name in self._taken:
            name += "_"
        self._taken.add(name)
        return name

    def _step(self, name: str, formula: str) -> str:
        self.steps[name := self._free(name)] = formula
        return name

    def _field(self, leg: Leg, field: str) -> str:
        """A formula for it, which is a mere number where no argument gave it."""
        if field in leg.derived:
            formula = self._text(leg.derived[field]).within(_ATOM)
            is_in_a_name = field == "deferral" and "(" in formula
            return self._step(f"{leg.name}_{field}", formula) if is_in_a_name else formula
        values = getattr(leg.contract, field)
        if argument := self._arguments.argument_of(values):
            return self._arguments.cell(argument)
        if field in ("growth", "increase", "fraction"):  # they would look live, and not be
            raise self._arguments.not_covered(f"a value of {field} that is not one of its arguments")
        if field == "term" and values.item() == 0:
            self._arguments.fix_shares()
        return _literal(values)

    def _require_known(self, leg: Leg) -> None:
        contract = leg.contract
        others = (each.name for each in fields(contract) if each.name not in _FIELDS)
        unknown = [name for name in others if getattr(contract, name) is not getattr(BLANK, name, None)]
        unknown += [f"a derived {name}" for name in leg.derived.keys() - _DERIVED]
        unknown += ["several states"] * (
            contract.states is not LIVES and type(contract.states) is not InService
        )
        unknown += [f'method "{contract.method.word}"'] * (contract.method not in _METHODS)
        unknown += [f'timing "{contract.timing.word}"'] * (contract.timing.word not in _TIMINGS)
        unknown += [f'status "{contract.status.word}"'] * (contract.status not in _STATUSES)
        if unknown:
            raise self._arguments.not_covered(", ".join(unknown))

    def _lay_out(self, leg: Leg) -> str:
        self._require_known(leg)
        contract, dates = leg.contract, leg.contract.dates
        lives, elapsed, deferral = self._lives(leg), contract.elapsed.item(), contract.deferral.item()
        names = Names(
            **{field: self._field(leg, field) for field in ("term", "deferral", "guarantee", "elapsed")},
            frequency=self._arguments.cell("frequency") if contract.frequency > 1 else "",
            fraction=self._field(leg, "fraction") if contract.fraction is not ONE else "",
        )
        table, causes = self._decrements(contract, lives)
        stream = Stream(
            _kind(contract),
            self._free(leg.name),
            leg.title,
            lives,
            contract.method.word,
            self._basis.compounding(contract.interest, elapsed, runs_back=deferral < 0),
            contract.timing.word,
            contract.frequency,
            names,
            term=float(dates.times.max()) if dates else contract.term.item(),
            deferral=deferral,
            deferral_deaths=contract.deferral_deaths,
            status=_STATUSES[contract.status],
            elapsed=elapsed,
            guarantee=contract.guarantee.item(),
            amount=self._amount(leg, lives, names.deferral if deferral else ""),
            decrements=table,
            causes=causes,
            listed=tuple(zip(dates.times.tolist(), dates.amounts.tolist(), strict=True)) if dates else (),
        )
        section = (PaymentsInForce if table else OrderedPayments if stream.is_ordered else Payments)(stream)
        self._basis.need(section.last_time, lives, table if section.rows else None)
        self.sections.append(section)
        return stream.name

    def _lives(self, leg: Leg) -> tuple[AuditedLife, ...]:
        lives = []
        for life in leg.contract.lives:
            contracts = [each for each in self._contracts if life.label in (own.label for own in each.lives)]
            counts_from = min(each.alive_at.item() for each in contracts)
            earliest = min(
                (each.deferral.item() for each in contracts if each.method is WOOLHOUSE), default=0
            )
            age_name = self._age_name(leg)
            lives.append(self._basis.life(life, counts_from, age_name, earliest))
        return tuple(lives)

    def _age_name(self, leg: Leg) -> str:
        return self._text(leg.derived["age"]).within(_ATOM) if "age" in leg.derived else ""

    def _decrements(
        self, contract: Contract, lives: tuple[AuditedLife, ...]
    ) -> tuple[Decrements | None, tuple[int, ...]]:
        if not isinstance(states := contract.states, InService):
            return None, ()
        matures = math.inf if states.matures is None else states.matures.item()
        exits, method = states.service.exits, states.service.method.word
        table = self._basis.decrements(lives[0], exits, method, contract.elapsed.item(), matures)
        return table, tuple(cause for cause, is_paid in enumerate(states.causes) if is_paid)

    def _amount(self, leg: Leg, lives: tuple[AuditedLife, ...], deferral: str) -> str:
        """The yearly amount, as a formula of {year}."""
        contract, since_issue = leg.contract, f"{deferral}+{{year}}" if deferral else "{year}"
        grown = f"(1+{self._field(leg, 'growth')})^{{year}}" if contract.growth is not ZERO else ""
        if contract.increase is not ZERO:
            grown = f"{grown or 1}+{self._field(leg, 'increase')}*{{year}}"
        factors = []
        for column in contract.amounts:
            age, service = f"INT({lives[0].age_name}+{since_issue}+1E-9)", f"INT({since_issue}+1E-9)"
            lookup = self._basis.lookup(column, lives[0].age)
            factors.append(lookup.formula(column, age, "{year}", service if deferral else "{year}"))
        if contract.index is not None:
            index = self._basis.compounding(contract.index, runs_back=contract.deferral.item() < 0)
            factors.append(index.rise(deferral or "0", since_issue))
        return "*".join([f"({grown})"] * bool(grown) + factors) if factors else grown


def size_of(figure: Figure) -> float:
    """Of the numbers that its value is made from, which subtraction may leave far larger than the value."""
    if isinstance(figure, Leg) and figure.contract.dates:
        return float(abs(figure.contract.dates.amounts).sum())
    if not isinstance(figure, Operation):
        return size_of(figure.parts[0]) if figure.parts else abs(float(figure.value()[0]))
    first, last = figure.parts[0], figure.parts[-1]
    if figure.sign == "*":
        return size_of(first) * size_of(last)
    if figure.sign == "/":
        return size_of(first) / (abs(last.value().item()) or math.inf)
    return sum(map(size_of, figure.parts))


def _kind(contract: Contract) -> Literal["annuity", "insurance", "endowment"]:
    return (
        "insurance" if contract.on_move else "endowment" if contract.timing is Timing.MATURITY else "annuity"
    )


def _literal(values: Floats) -> str:
    return repr(values.item()).removesuffix(".0").upper()
