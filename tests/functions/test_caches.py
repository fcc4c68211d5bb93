"""Caches are bounded, keyed by content, and never change a value."""

import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import xl_actuarial as xl
from tests.core import strategies as s
from xl_actuarial.common.errors import CellError
from xl_actuarial.core.fast import commutation
from xl_actuarial.functions import call
from xl_actuarial.functions.running import factors, repeats

FUNCTIONS = ["DEFERRED_ANNUITY", "TERM_ANNUITY", "PURE_ENDOWMENT", "ENDOWMENT_INSURANCE", "NET_RESERVE"]


def go_cold():
    commutation.columns.clear()
    factors.cache.clear()
    repeats.ready_values.cache_clear()


def warm_up(name, *arguments):
    for _ in range(25):
        call(name, arguments)


@settings(max_examples=40)
@given(st.sampled_from(FUNCTIONS), s.people(), s.rates, st.integers(0, 5), st.sampled_from(["ssm", None]))
def test_a_warm_value_is_the_cold_one_to_the_last_digit(name, person, rate, n, table):
    arguments = (int(person.age), n, s.as_argument(rate), table or person.table)
    go_cold()
    cold = call(name, arguments)
    warm_up(name, *arguments)
    assert call(name, arguments) == cold
    assert call(name, ([[arguments[0]]] * 2, *arguments[1:])) == [[cold]] * 2


def test_ready_factors_serve_whole_rows_and_leave_the_others_to_the_body():
    ages, deferrals = [40, 40.5, 40, 120, 30], [25, 25, 200, 0, 2.5]
    go_cold()
    cold = xl.deferred_annuity(ages, deferrals, 0.05, "example")
    warm_up("DEFERRED_ANNUITY", 40, 25, 0.05, "example")
    assert repeats.ready_values("DEFERRED_ANNUITY", 0.05, "example", *[None] * 5)[40][25] == cold[0]
    assert xl.deferred_annuity(ages, deferrals, 0.05, "example").tolist() == cold.tolist()
    for age, n in ((41, -1), (-1, 130), (121, 0), (1e300, 0)):
        assert call("DEFERRED_ANNUITY", [[[40], [age]], [[25], [n]], 0.05, "example"])[1] == [
            CellError("#NUM!")
        ]


@pytest.mark.parametrize(
    ("ages", "terms"),
    [
        ([40, 65], [25, 0]),
        ([40.0, 65.5], [25.0, 3.0]),
        ([40, 65], [25.0, np.nan]),
        ([40, 65], [25, 128]),
        ([40, 65], [25]),
        ([[40], [65]], [25, 10]),
        ([], []),
        (np.float32([40, 65]), np.int8([127, 1])),
        (np.array([40, 65], dtype=">i8"), np.arange(4)[::2]),
    ],
)
def test_arrays_on_a_basis_seen_before_give_the_cold_values(ages, terms):
    def value(ages, terms):
        return xl.annuity_due(np.asarray(ages), 0.05, "example", np.asarray(terms)).tolist()

    go_cold()
    cold = value(ages, terms)
    value([30] * 20_000, [5] * 20_000)
    assert value(ages, terms) == cold


def test_arrays_on_a_basis_seen_before_are_not_valued_again_unless_a_row_is_bad(monkeypatch):
    ages = np.full(60_000, 40)
    xl.deferred_annuity(ages, 1, 0.05, "example")
    for bad in (-1, 121, 2**62):
        with pytest.raises(ValueError, match=r"^row 60001: age"):
            xl.deferred_annuity(np.append(ages, bad), 1, 0.05, "example")
    with pytest.raises(ValueError, match="n TRUE"):
        xl.deferred_annuity(ages, True, 0.05, "example")
    cold = xl.deferred_annuity(50, 1, 0.05, "example")
    monkeypatch.delattr("xl_actuarial.functions.running.evaluation.run_body")
    assert (xl.deferred_annuity(ages + 10, 1, 0.05, "example") == cold).all()


def test_a_refused_age_fails_every_row_of_a_warm_basis():
    warm_up("DEFERRED_ANNUITY", 40, 25, 0.05, "example")
    assert call("DEFERRED_ANNUITY", [125, 25, 0.05, [["example"]] * 3]) == [[CellError("#NUM!")]] * 3


def test_a_warm_call_still_refuses_what_a_cold_one_does():
    good = [1, 1, 0, "example", 1, 1, 0]
    warm_up("DEFERRED_ANNUITY", *good)
    for position in (0, 1, 2, 5, 6):
        bad = [bool(cell) if at == position else cell for at, cell in enumerate(good)]
        assert call("DEFERRED_ANNUITY", bad) == CellError("#VALUE!")


def test_a_blank_term_and_a_given_one_do_not_share_factors():
    for _ in range(30):
        assert xl.immediate_annuity(65, 0.05, "example") == pytest.approx(6.92283743368)
        assert xl.immediate_annuity(65, 0.05, "example", 5) == pytest.approx(3.67434567583)


def test_an_edited_table_is_never_served_stale(tmp_path):
    path, block = tmp_path / "own.csv", [[60, 0.1], [61, 1]]
    for rate in (0.1, 0.2):
        path.write_text(f"age,qx\n60,{rate}\n61,1\n", encoding="utf-8")
        block[0][1] = rate
        for _ in range(30):
            assert xl.annuity_due(60, 0, str(path)) == xl.annuity_due(60, 0, block) == pytest.approx(2 - rate)
            assert xl.annuity_due(np.array([60]), 0, str(path)) == pytest.approx([2 - rate])


def test_distinct_rates_do_not_grow_the_caches_past_their_bounds(monkeypatch):
    go_cold()
    monkeypatch.setattr(commutation.columns, "limit", 50_000)
    xl.annuity_due(40, np.linspace(0, 0.1, 100_000), "sult")
    assert commutation.columns.size == 0
    for rate in np.linspace(0, 0.1, 200).tolist():
        xl.annuity_due(40, rate, "sult")
    assert 0 < commutation.columns.size <= 50_000
    assert factors.cache.size == factors.cache.limit


def test_importing_the_package_loads_nothing_heavy():
    heavy = {"pandas", "xlwings", "formualizer", "openpyxl"}
    program = f"import sys, xl_actuarial; print(*{heavy} & set(sys.modules))"
    assert (
        subprocess.run([sys.executable, "-c", program], capture_output=True, check=True).stdout.split() == []
    )


def test_rows_at_fractional_ages_fill_no_table_of_factors(monkeypatch):
    go_cold()
    monkeypatch.setattr(factors.Factors, "_fill", lambda _: pytest.fail("it was filled"))
    assert xl.annuity_due(np.full(30_000, 60.5), 0, [[60, 1], [61, 1]]) == pytest.approx(1)
