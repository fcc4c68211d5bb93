"""Where survivors of a table's last rate may be taken to die in the next year, and where not."""

import pytest

from xl_actuarial import ActuarialError, annuity_due


def table(last_age, rates):
    return [["age", "qx"], *([age, rate] for age, rate in enumerate(rates, last_age - len(rates) + 1))]


def test_a_chance_of_5_percent_of_outliving_the_table_is_the_most():
    assert annuity_due(60, 0, table(61, [0.5, 0.9])) == pytest.approx(1 + 0.5 + 0.05)
    with pytest.raises(ActuarialError, match=r"5\.01% chance of outliving"):
        annuity_due(60, 0, table(61, [0.5, 0.8998]))


def test_a_shorter_term_is_advised_where_there_is_one():
    with pytest.raises(ActuarialError, match=r"close=yes.*or pass a shorter term$"):
        annuity_due(60, 0, table(61, [0.1, 0.1]), 10)


def test_a_last_age_of_110_is_the_least():
    assert annuity_due(109, 0, table(110, [0.4, 0.5])) == pytest.approx(1 + 0.6 + 0.3)
    with pytest.raises(ActuarialError, match="ends at age 109"):
        annuity_due(108, 0, table(109, [0.4, 0.5]))


def test_the_same_bound_lets_a_life_enter_just_past_a_select_table():
    def select(last_age):
        rows = [[age, 0.3, 0.4] for age in range(last_age - 3, last_age + 1)]
        return [["age", "q[x]", "qx"], *rows]

    assert annuity_due(111, 0, select(110)) == 1
    with pytest.raises(ActuarialError, match="age 110"):
        annuity_due(110, 0, select(109))
