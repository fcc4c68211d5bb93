"""Rows that all differ, so that nothing is tabulated: formulas filled down in `recalc`, and single calls.

Times are CPU times within a process, reading the workbook included. Given another checkout, the two take
turns on the same rows, and their values must agree to 1e-12.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import xlsxwriter

from benchmarks.timing import Line, compared, random, readable

ROWS, CALLS, ROUNDS = 5_000, 500, 3
HERE = Path(__file__).parents[1]

# A to E hold an age, a spouse's age, the years elapsed, a rate and a benefit. Beside each formula is how many
# times as fast as 384ae2b it should be.
FILLED = {
    "`JOINT_ANNUITY`, monthly, at exact ages": (
        'JOINT_ANNUITY({A},{B},0.04,"sult","sult","survivor",0.5,,,"due",12)',
        10,
    ),
    "`GROSS_RESERVE` at fractional `elapsed`, inside an IF": (
        'IF({C}<25,GROSS_RESERVE(INT({A})-25,{C},0.05,"sult",{E},20,"endowment",25,12,500,40,0.04),0)',
        15,
    ),
    "`DECREMENT_INSURANCE`, each row at its own rate": (
        'DECREMENT_INSURANCE(INT({A})-25,{D},"sult",0.06,"death",20)*{E}',
        8,
    ),
}
SINGLE = {
    "One monthly annuity at an age such as 40.5": 'life_annuity(40 + x, 0.05, "sult", frequency=12)',
    "One yearly annuity at such an age": 'annuity_due(40 + x, 0.05, "sult")',
    "One gross reserve at fractional `elapsed`": (
        'gross_reserve(40, 10 + x, 0.05, "sult", 100000, 20, "endowment", 30, 12, 500, 40, 0.04)'
    ),
}

# Each program warms up on other rows, and leaves its `values` and the time at which it `began` on them.
RECALC = """
xl_actuarial.recalculate(sys.argv[1])
began = time.process_time()
values = xl_actuarial.recalculate(sys.argv[2])[sys.argv[3]]
"""
LOOP = """
for fractions in json.loads(sys.argv[1]):
    began = time.process_time()
    values = [xl_actuarial.{call} for x in fractions]
"""
PROGRAM = """
import json, sys, time, xl_actuarial
{work}
print(json.dumps([time.process_time() - began, values, xl_actuarial.__file__]))
"""


def filled_down(other: Path | None):
    with tempfile.TemporaryDirectory() as folder:
        warm, filled, column = (Path(folder, f"{name}.xlsx") for name in ("warm", "filled", "column"))
        for label, (formula, factor) in FILLED.items():
            _write(warm, formula, _members(2))
            _write(filled, formula, members := _members(ROWS))
            _write(column, formula, members, as_one_call=True)
            runs = [(HERE, filled), (HERE, column), *[(other, filled)] * bool(other)]
            ours, at_once, *theirs = _best(
                [(where, RECALC, warm, path, f"S!F1:F{ROWS}") for where, path in runs]
            )
            yield compared(f"{ROWS:,} rows filled down: {label}", ours, "one call on the columns", at_once)
            for seconds in theirs:
                yield compared("The same", ours, "the other checkout", seconds, 1 / factor)


def single_calls(other: Path | None):
    for label, call in SINGLE.items():
        fractions = json.dumps(random.random((2, CALLS)).tolist())
        runs = [(where, LOOP.format(call=call), fractions) for where in (HERE, other) if where]
        ours, *theirs = (seconds / CALLS for seconds in _best(runs))
        yield (
            compared(label, ours, "the other checkout", theirs[0], 1 / 2.5)
            if other
            else Line(label, readable(ours))
        )


def _members(rows):
    return random.uniform([55, 50, 0, 0.02, 1e4], [80, 80, 26, 0.06, 1e6], (rows, 5)).tolist()


def _write(path, formula, members, as_one_call=False):
    with xlsxwriter.Workbook(path) as book:
        sheet, last = book.add_worksheet("S"), len(members)
        for row, member in enumerate(members, 1):
            sheet.write_row(row - 1, 0, member)
            if not as_one_call:
                sheet.write_formula(f"F{row}", formula.format_map({each: f"{each}{row}" for each in "ABCDE"}))
        if as_one_call:
            columns = {each: f"{each}1:{each}{last}" for each in "ABCDE"}
            sheet.write_dynamic_array_formula(f"F1:F{last}", formula.format_map(columns))


def _best(runs):
    """The least time of each run, which is a checkout, a program and its arguments."""
    best = [np.inf] * len(runs)
    for _ in range(ROUNDS):
        results = [_run(*each) for each in runs]
        best = [min(least, seconds) for least, (seconds, _) in zip(best, results, strict=True)]
        for _, values in results[1:]:
            # A reserve that is nearly nothing has only the digits of the amounts that it is left from.
            size = np.mean(np.abs(values))
            np.testing.assert_allclose(results[0][1], values, rtol=1e-12, atol=1e-12 * size)
    return best


def _run(checkout, work, *arguments):
    command = [sys.executable, "-P", "-c", PROGRAM.format(work=work), *map(str, arguments)]
    environment = os.environ | {"PYTHONPATH": str(checkout)}
    seconds, values, source = json.loads(subprocess.check_output(command, env=environment))
    if not Path(source).is_relative_to(checkout):
        raise AssertionError(f"{checkout} is not a checkout: {source} ran")
    return seconds, values
