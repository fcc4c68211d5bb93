"""Ranges that grow or shrink down a column, long enough to be taken as vectors."""

import math
import random
import statistics

import pytest

from tests.libreoffice import Calc
from tests.spreadsheet.books import Cse, calculated, make_book
from tests.spreadsheet.test_formulas import agree
from xl_actuarial import recalculate
from xl_actuarial.common.errors import CellError
from xl_actuarial.common.excel_limits import column_letters

ROWS = 130
# <A> is a range of column A that starts or ends in the formula's row, #.
FORMULAS = """
SUM(<A>) AVERAGE(<A>,1) MAX(<A>) MIN(<A>) PRODUCT(<C>) COUNT(<A>) COUNTA(<A>) COUNTBLANK(<A>) AVERAGEA(<A>)
AND(<A>) OR(<A>) NPV(C#/10,<A>) STDEV(<A>) KURT(<A>) MEDIAN(<A>) PERCENTILE(<A>,0.3) CORREL(<A>,<C>)
SUMPRODUCT(<A>,<C>) SUMPRODUCT((<B>=B#)*<C>) SUMPRODUCT(<C>/1.05^(ROW(<C>)-ROW(C#))) SUMPRODUCT(--(<C>>C#))
ROUND(PERCENTRANK(<C>,C#,9),5) TRIMMEAN(<A>,0.2) SUMPRODUCT(<C>*EXP(-<D>/50)) {MAX(IF(<B>="a",<C>))}
LARGE(<A>,3) RANK(C#,<C>) COUNTIF(<B>,"a*") COUNTIFS(<A>,">1",<B>,"b") SUMIF(<C>,">"&C#-0.001,<A>)
AVERAGEIF(<B>,"ab",<C>) MATCH("ab",<B>,0) MATCH(C#,<C>,0) MATCH(40.5,<D>) SUBTOTAL(3,<A>) XNPV(0.1,<C>,<D>)
COUNTIF(<E>,"<"&E#) COUNTIF(<B>,">=aa") MATCH("k105x",<E>) MATCH(E#,<E>) MATCH("z",<E>)
SUMPRODUCT(($C$1:$C$130>C#)*$D$1:$D$130) SUMPRODUCT((E:E=E#)*C:C) SUMPRODUCT(--(D:D<C#))
SUMPRODUCT(--ISNUMBER(<A>))
""".split()  # noqa: SIM905


@pytest.mark.slow
def test_they_equal_libreoffice(tmp_path):
    chance = random.Random(1)
    cells = {
        "A1": chance.choices([1, 2, 4.5, -1, 0, None, "x"], k=ROWS),
        "B1": chance.choices(["a", "Ab", "b", None], k=ROWS),
        "C1": [chance.uniform(0.5, 1.5) for _ in range(ROWS)],
        "D1": list(range(1, ROWS + 1)),
        "E1": [f"k{row:03}" for row in range(ROWS)],
    }
    formulas = {}
    for column, formula in enumerate(FORMULAS, 6):
        for row in (1, 2, 3, 25, 105, 106, ROWS):
            text = formula
            for letter in "ABCDE":
                growing, shrinking = f"{letter}$1:{letter}#", f"{letter}#:{letter}${ROWS}"
                text = text.replace(f"<{letter}>", growing if row > 100 else shrinking)
            place = f"{column_letters(column)}{row}"
            formulas[place] = "=" + text.replace("#", str(row))
            if formula.startswith("{"):
                formulas[place] = Cse("=" + formulas[place][2:-1])
    path = make_book(tmp_path / "book.xlsx", cells | formulas)
    with Calc() as calc:
        theirs, ours = calc.recalculate(path), recalculate(path)
    assert not [
        text for place, text in formulas.items() if not agree(ours[f"S!{place}"], theirs[f"S!{place}"])
    ]


def test_ranges_along_a_row_in_any_order(tmp_path):
    chance = random.Random(1)
    values = chance.choices([1, 2, 4.5, -8, None, "x"], k=700)
    cells = {
        f"{column_letters(column)}1": f"={value}" if value == 2 else value
        for column, value in enumerate(values, 1)
        if value
    }
    spans = [sorted(chance.choices(range(chance.choice([8, 40, 700])), k=2)) for _ in range(150)]
    ranges = [f"{column_letters(first + 1)}1:{column_letters(last + 1)}1" for first, last in spans]
    cells |= {"A2": [f"=SUM({each})" for each in ranges], "B2": [f"=COUNTA({each})" for each in ranges]}
    parts = [[value for value in values[first : last + 1] if value] for first, last in spans]
    expected = [[sum(value for value in part if value != "x"), len(part)] for part in parts]
    assert calculated(tmp_path, cells)["S!A2:B151"] == expected


def test_lookup_finds_the_last_match(tmp_path):
    keys = random.Random(1).choices(range(60), k=ROWS)
    rows = range(100, ROWS)
    formulas = [f"=IFNA(LOOKUP(2,1/(A$1:A{row}=A{row + 1}),B$1:B{row}),-1)" for row in rows]
    result = calculated(tmp_path, {"A1": keys, "B1": list(range(ROWS)), "C100": formulas})
    expected = [[max((at for at in range(row) if keys[at] == keys[row]), default=-1)] for row in rows]
    assert result[f"S!C100:C{ROWS - 1}"] == expected


def test_a_huge_early_value_costs_later_rows_no_digits(tmp_path):
    values = [1e18, *(1e9 + row / 8 for row in range(ROWS))]
    cells = {
        "B1": [f"=SUM(A{row}:A$200)" for row in (1, 2)],
        "C1": [f"=STDEV(A{row}:A$200)" for row in (1, 2)],
    }
    result = calculated(tmp_path, {"A1": values} | cells)
    expected = [math.fsum(values[1:]), statistics.stdev(values[1:])]
    assert result["S!B2:C2"] == [pytest.approx(expected, rel=1e-14)]


def test_only_a_range_that_holds_an_error_or_regional_text_is_affected(tmp_path):
    cells = {"A1": [1] * ROWS + ["=NA()", "=1/0", "1/2/2026"]}
    cells["B1"] = [f"=MAX(A$1:A{ROWS + row})" for row in (2, 1, 0)] + [f"=COUNTIF(A$1:A{ROWS + 2},1)"]
    cells["C1"] = "=COUNTA(A1:A200)"
    assert calculated(tmp_path, cells)["S!B1:B4"] == [[CellError("#N/A")], [CellError("#N/A")], [1], [ROWS]]


def test_a_range_may_hold_the_other_formulas_of_its_own_column_or_row(tmp_path):
    cells = {"A1": [f"=MAX(A{row + 1}:A$300)+1" for row in range(1, 300)], "B1": 1}
    cells |= {f"{column_letters(n + 1)}1": f"=COUNT($B1:{column_letters(n)}1)" for n in range(2, 150)}
    result = calculated(tmp_path, cells)
    assert (result["S!A1"], result[f"S!{column_letters(150)}1"]) == (299, 148)
