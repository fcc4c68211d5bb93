"""Python's own settings, when calculations overlap."""

import gc
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest

from tests.spreadsheet.books import make_book
from xl_actuarial import recalculate
from xl_actuarial.common.interpreter import deep_stack, rare_collections

SETTINGS = [(deep_stack, sys.getrecursionlimit), (rare_collections, gc.get_threshold)]


@pytest.mark.parametrize(("raised", "read"), SETTINGS)
def test_a_setting_stays_raised_until_its_last_user_leaves(raised, read):
    before = read()
    with ExitStack() as second:
        with raised():
            during = read()
            second.enter_context(raised())
        assert read() == during > before
    assert read() == before


def test_a_limit_that_the_program_sets_meanwhile_is_kept():
    before = sys.getrecursionlimit()
    try:
        with deep_stack():
            sys.setrecursionlimit(50_000)
        assert sys.getrecursionlimit() == 50_000
    finally:
        sys.setrecursionlimit(before)


def test_a_long_chain_beside_a_deep_lambda(tmp_path):
    chain = make_book(tmp_path / "chain.xlsx", {"A1": [*(f"=A{row + 1}+1" for row in range(1, 3000)), 1]})
    names = {"down": "=_xlfn.LAMBDA(_xlpm.n,IF(_xlpm.n=0,0,1+down(_xlpm.n-1)))"}
    deep = make_book(tmp_path / "deep.xlsx", {"A1": ["=down(400+0*ROW())"] * 20}, names)
    before = sys.getrecursionlimit()
    with ThreadPoolExecutor(2) as threads:
        found = list(threads.map(lambda path: recalculate(path)["S!A1"], [chain, deep] * 4))
    assert (found, sys.getrecursionlimit()) == ([3000, 400] * 4, before)
