"""`python -m benchmarks [PART ...]` prints the table of CONTRIBUTING.md, and fails on a missed target."""

import argparse
import sys
from pathlib import Path

from benchmarks import distinct_rows, fill_downs, pensions, plans, policies, scaling, states
from benchmarks.timing import Line, compared, readable


def core():
    from benchmarks import peers

    yield from peers.beside_pyliferisk()
    yield from peers.beside_numpy()


def slower_peers():
    from benchmarks.peers import beside_slower_peers

    yield from beside_slower_peers()


def recalc():
    from benchmarks.recalc import measure_recalc

    measured = measure_recalc()
    work, named, megabytes = "`recalc` of 100,000 filled-down cells", measured["named"], measured["megabytes"]
    yield compared(work, named, "openpyxl's load and save", measured["openpyxl"], 1.5)
    yield compared("The same with the table as a range", measured["range"], "the named table", named, 3)
    yield Line("The same, peak memory", f"{megabytes:.0f} MB", "500 MB", megabytes / 500, 1)


def projection():
    from benchmarks.projection import beside_ironcalc, what_if

    yield from beside_ironcalc()
    yield from what_if()


def models():
    from benchmarks.projection import filled_across

    yield from filled_across()


def export():
    from benchmarks.export import exporting, standalone_templates

    yield from exporting()
    yield from standalone_templates()


def hosts():
    from benchmarks.bridge import beside_conversion
    from benchmarks.calc import time_calc
    from benchmarks.trips import count_trips

    yield from beside_conversion()
    yield from count_trips()
    for label, (seconds, trips) in time_calc().items():
        yield Line(f"LibreOffice: {label}", f"{readable(seconds)}; trips: {trips:,}")


PARTS = {
    "core": core,
    "peers": slower_peers,
    "bases": scaling.harder_bases,
    "pensions": pensions.beside_the_plain_sum,
    "plans": plans.whole_plans,
    "policies": policies.whole_books,
    "states": states.beside_joint_annuity,
    "functions": scaling.beside_the_plain_sum,
    "sheet": scaling.full_sheets,
    "cache": scaling.cache_bound,
    "filled": distinct_rows.filled_down,
    "single": distinct_rows.single_calls,
    "recalc": recalc,
    "projection": projection,
    "models": models,
    "ranges": fill_downs.fill_downs,
    "export": export,
    "hosts": hosts,
}
BESIDE_A_CHECKOUT = ("filled", "single")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}; default: all")
    parser.add_argument(
        "--beside", type=Path, metavar="CHECKOUT", help="also time `filled` and `single` in it"
    )
    options = parser.parse_args()
    parts, other = options.parts or list(PARTS), options.beside and options.beside.resolve()
    if unknown := set(parts) - set(PARTS):
        parser.error(f"there is no part {unknown.pop()}: choose from {', '.join(PARTS)}")
    print("| Work | Ours | Beside | Ratio | Target: at most |\n|---|---|---|---|---|")
    missed = False
    for part in parts:
        for line in PARTS[part](other) if part in BESIDE_A_CHECKOUT else PARTS[part]():
            print(line, flush=True)
            missed |= line.missed
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
