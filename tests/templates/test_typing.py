"""A template's table cell, typed into in a real window of Calc."""

import pytest

from tests.hosts.calc.window import calc_window, eventually
from xl_actuarial import net_premium
from xl_actuarial.workbook.template_copies import template_copy


@pytest.mark.slow
def test_a_table_that_is_not_in_the_drop_down_is_taken(tmp_path):
    path, typed = tmp_path / "policy.xlsx", "sult; multiply=0.9"
    path.write_bytes(template_copy("limited_payment"))
    with calc_window(tmp_path) as window:
        window.show(path.as_uri(), "mortality")
        window.type(typed)
        window.press("Return")
        assert "not in the list" in window.message()[1]
        eventually(lambda: window.read()["mortality"] == typed)
        expected = 100_000 * net_premium(40, 0.05, typed, 20)
        eventually(lambda: window.read()["limited_premium"] == pytest.approx(expected))
