"""Whatever the reader of an export types, each of our calls shows the add-in's value or an error."""

from random import Random

import pytest

from tests.spreadsheet.books import Spill, make_book
from xl_actuarial.common.errors import CellError
from xl_actuarial.spreadsheet.xlsx.opening import open_book, read_book
from xl_actuarial.workbook.addin import calculate
from xl_actuarial.workbook.copies import export

# Each input's value today, then others that it may sensibly be given.
INPUTS = {
    "A1": [92, 95.5, 101],  # an age
    "A2": [0.04, 0, 0.07],
    "A3": ["M", "F"],
    "A4": ["no", "yes"],
    "A5": [1, 0.9, 2],  # a factor for the rates
    "A6": [5, 0, 12],  # a term
    "A7": ["sult", "ilt", "ssm"],
    "A8": ["due", "immediate", "monthly"],
    "B2": [2, 7],  # in the column `benefit`
    "D2": ["ilt", "sult"],  # in the lookup's range
    "G3": [0.3, 0.6, 30],  # in the block of rates
}
ANYTHING = [None, "", " ", "abc", "4%", "95", "guarantee=5", "am92", True, -1, 0, 1, 0.5, 64.25, 130, 1e9]
CELLS = {
    "B1": [1, 2, 3, 4, 5, 6],
    "C1": ["M", "F"],
    "D1": ["sult", "ilt"],
    "F1": ["age", *range(92, 103)],
    "G1": ["qx", *(0.25 + 0.05 * year for year in range(10)), 1],
    "H1": [93, 94, "=A1"],
}
NAMES = {"benefit": "=S!$B$1:$B$6", "basis": '=IF(S!$A$3="M","example",S!$A$7)'}
AGES = ["A1", "A1+1", "96", 'IF(A3="M",A1,A1-3)']
RATES = ["A2", "3%", "YIELD_CURVE({1,5},A2*{1,2})"]
TABLE_ARGUMENTS = [
    '"sult"',
    "A7",
    "basis",
    'IF(A3="M","sult","example")',
    "VLOOKUP(A3,C1:D2,2,FALSE)",
    '"sult; multiply="&A5',
    'MORTALITY_TABLE("ilt","multiply="&A5)',
    "F1:G12",
]
CALLS = [
    "ANNUITY_DUE({age},{rate},{table},A6)",
    "LIFE_ANNUITY({age},{rate},{table},,,A8)",
    'LIFE_ANNUITY({age},{rate},{table},"due; guarantee=2","deferral=",A6)',
    'LIFE_ANNUITY({age},{rate},{table},"term="&A6)',
    "TERM_INSURANCE({age},A6,{rate},{table})",
    "ANNUITY_STDEV({age},{rate},{table},A6)",
    "ANNUITY_PERCENTILE({age},0.5,{rate},{table})",
]
# None of these hides an error, so each cell is bound by the rule as its calls are.
AROUND = [
    "={0}",
    '=IF(A4="yes",benefit,1)*{0}',
    '=IF(A4="yes",{0},{1})',
    "={0}+A6*{1}",
    "=_xlfn.LET(_xlpm.v,{0},_xlpm.v*A6)",
]


def random_book(path, random):
    def call(age=""):
        parts = {"rate": random.choice(RATES), "table": random.choice(TABLE_ARGUMENTS)}
        return random.choice(CALLS).format(age=age or random.choice(AGES), **parts)

    def drop_down(_, sheet):
        sheet.data_validation("A7", {"validate": "list", "source": INPUTS["A7"][:2]})

    cells = {cell: values[0] for cell, values in INPUTS.items()}
    for row in range(1, 5):
        formula = random.choice(AROUND).format(call(), call())
        cells[f"J{row}"] = Spill(formula.replace("benefit", "B2")) if "{" in formula else formula
    cells |= {"J5": "=factor*A6", "K1": Spill("=" + call("H1:H3")), "L1": ["=SUM(J1:J5)", "=SUM(K2:K3)"]}
    table = random.choice(["basis", '"ilt"', "S!$A$7"])
    names = NAMES | {"factor": f"={random.choice(['ANNUITY_DUE', 'ANNUITY_STDEV'])}(S!$A$1,S!$A$2,{table})"}
    return make_book(path, CELLS | cells, names, drop_down)


def results(book, changes):
    calculation = calculate(book, {f"S!{cell}": value for cell, value in changes.items()})
    cells = ["J1", "J2", "J3", "J4", "J5", "K1", "K2", "K3", "L1", "L2"]
    return {cell: calculation.locate(f"S!{cell}").cell(0, 0) for cell in cells}


@pytest.mark.parametrize("seed", [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 7))])
def test_each_call_shows_the_addins_value_or_an_error(seed, tmp_path):
    random = Random(seed)
    path = random_book(tmp_path / "a.xlsx", random)
    source, copy = open_book(path), read_book(export(open_book(path), freeze_rest=True).content, "copy.xlsx")
    today, followed = results(source, {}), 0
    assert results(copy, {}) == pytest.approx(today, rel=1e-9)
    for _ in range(12):
        cells = random.sample(list(INPUTS), random.choice([1, 1, 2]))
        changes = {
            cell: random.choice(INPUTS[cell][1:] if random.random() < 0.7 else ANYTHING) for cell in cells
        }
        expected = results(source, changes)
        for cell, found in results(copy, changes).items():
            is_error = isinstance(found, CellError)
            assert is_error or found == pytest.approx(expected[cell], rel=1e-9, abs=1e-9), (cell, changes)
            followed += not is_error and expected[cell] != today[cell]
    assert followed
