"""The tables and schedules that a workbook's calls use, each with its checksum."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any

from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.core.basis.schedules import Schedule
from xl_actuarial.core.basis.table import MortalityTable
from xl_actuarial.functions import names_tables
from xl_actuarial.functions.inputs.kinds import TableKind
from xl_actuarial.functions.inputs.schedules import ScheduleKind
from xl_actuarial.mortality import load_table
from xl_actuarial.spreadsheet.calculation import Calculation
from xl_actuarial.spreadsheet.xlsx.book import Formula
from xl_actuarial.workbook.addin import AddinCall


def tables_used(calculation: Calculation, formulas: Iterable[Formula]) -> list[tuple[str, str, str, str]]:
    """For each table: its checksum, how the formulas name it, the first cell that uses it, and its source."""
    rows: dict[tuple[str, str], tuple[str, str, str, str]] = {}
    for formula in formulas:
        for call in calculation.addin_calls(formula):
            for source, options in _sources(call):
                try:
                    table = source if isinstance(source, MortalityTable) and not options else None
                    table = table or load_table(source, options, call.caller.folder)
                except ActuarialError:  # its cell holds the error
                    continue
                name = source.strip() if isinstance(source, str) else "a block of cells"
                name += f"; {options}" * bool(options)
                if (name.casefold(), table.checksum) not in rows:
                    facts = dict(table.info)
                    origin = "; ".join(f"{label}: {facts[label]}" for label in ("name", "source", "ages"))
                    rows[name.casefold(), table.checksum] = table.checksum, name, formula.address, origin
            for name, label, schedule in _schedules(call):
                rows.setdefault(
                    (name.casefold(), schedule.checksum),
                    (schedule.checksum, name, formula.address, f"{label}: {schedule.source}"),
                )
    return list(rows.values())


def _schedules(call: AddinCall) -> Iterator[tuple[str, str, Schedule]]:
    """Not a single rate or a plain list, which the formula or its cells show."""
    for parameter, argument in call.args.pairs():
        if isinstance(parameter.kind, ScheduleKind):
            with suppress(ActuarialError):  # its cell holds the error
                read = parameter.kind.read(argument, parameter.name, call.caller)
                if isinstance(read, Schedule) and read.source:
                    yield (
                        argument.strip() if isinstance(argument, str) else "a block of cells",
                        parameter.name,
                        read,
                    )


def _sources(call: AddinCall) -> Iterator[tuple[Any, str]]:
    options = call.args.by_name().get("options")
    for parameter, argument in call.args.pairs():
        if not isinstance(parameter.kind, TableKind):
            continue
        sources = [argument]
        if isinstance(argument, list) and names_tables(argument):
            sources = list(dict.fromkeys(cell for row in argument for cell in row))
        for source in sources:
            if source and isinstance(source, str | list | MortalityTable):
                yield source, options.strip() if isinstance(options, str) else ""
