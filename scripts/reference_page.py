"""docs/functions.md, from the declarations."""

from xl_actuarial.functions import DECLARATIONS
from xl_actuarial.workbook.recalculating import evaluate

INTRODUCTION = """\
# Functions

<!-- Written by `python -m scripts.generate` from the declarations. Edit those, then run it. -->

Values are per 1 a year, or per 1 of benefit. An argument in square brackets is optional: omitted or blank, it
takes its default. [Conventions](conventions.md) defines the options, ranges and errors exactly, and
[Tables](tables.md) the `table` argument.

Optional arguments can be [named](conventions.md#naming-arguments) in place of counting commas, as in
`=LIFE_ANNUITY(65, 5%, "sult", "due", "monthly", "guarantee=5")`. A text that ends in `=` takes the next
argument as its value: `"deferral=", C2:C99`.

Python has the same functions in lower case, with the same argument names. Those that spill a block return a
DataFrame.
"""


def cell(value):
    return (f"{value:.10g}" if isinstance(value, float) else str(value)).replace("|", "\\|")


def table(header, rows):
    return "\n".join(f"| {' | '.join(map(cell, row))} |" for row in [header, ["---"] * len(header), *rows])


def example(declared):
    lead, value = f"`{declared.example}`", evaluate(declared.example)
    if declared.total and len(value) > 6:
        return f"{lead} gives {len(value) - 1} years, which begin:\n\n{table(value[0], value[1:4])}"
    if declared.spills:
        return f"{lead} gives:\n\n{table(value[0], value[1:])}"
    return f"{lead} gives `{cell(value)}`."


def section(declared):
    arguments = [(f"`{parameter.name}`", parameter.help) for parameter in declared.parameters]
    parts = [
        f"## {declared.name}",
        f"`{declared.usage}`",
        f"{declared.summary} {declared.notes}".strip(),
        arguments and table(["Argument", "Meaning"], arguments),
        example(declared),
    ]
    return "\n\n".join(filter(None, parts))


def reference():
    index = [(f"[{name}](#{name.lower()})", declared.summary) for name, declared in DECLARATIONS.items()]
    sections = map(section, DECLARATIONS.values())
    return "\n\n".join([INTRODUCTION.strip(), table(["Function", "Gives"], index), *sections]) + "\n"
