"""Tells real mortality in an unlabelled unit from the heavy rates of a textbook's exercise."""

import numpy as np

from xl_actuarial.core.rows import Floats

# Light tables, in percent, are some 50 times the usual rates. Exercises are seldom long, so may be heavier.
_TIMES_USUAL, _TIMES_USUAL_IF_SHORT = 25, 40
_LONG = 15
_LEAST_RATE = 0.03
_MOST_GROWTH = 1.15  # a year; real mortality rises more slowly, and an exercise's faster
_FEWEST_AGES, _FEWEST_ROUND_AGES = 5, 10


def looks_unscaled(first_age: int, rates: Floats) -> bool:
    """Far too heavy for people of those ages, and yet with the slow, uneven rise of a real table."""
    ages = first_age + np.flatnonzero((rates > 0) & (rates < 1))
    given = rates[ages - first_age]
    if len(given) < _FEWEST_AGES:
        return False
    usual = 0.00022 + 2.7e-6 * 1.124 ** ages[-3:]  # the Standard Ultimate Life Table's force
    times = _TIMES_USUAL if len(given) >= _LONG else _TIMES_USUAL_IF_SHORT
    if given[-1] < _LEAST_RATE or (given[-3:] < times * usual).any():
        return False
    last_years = given[-_FEWEST_AGES:]
    is_steep = ages[-1] > 20 and last_years[-1] / last_years[0] > _MOST_GROWTH ** (_FEWEST_AGES - 1)
    falls = given[-1] < 0.75 * (given[0] if ages[0] > 5 else np.median(given))  # as rates of withdrawal do
    # The end of an exercise's table: a rate of 1 after few ages, or at the age of a machine or an animal.
    is_closed = bool((rates >= 1).any()) and (len(given) < _LONG or first_age < 15)
    if is_steep or falls or is_closed or ages[-1] < 15:
        return False
    is_round = np.abs(200 * given - (200 * given).round()).max() <= 1e-9
    is_even = np.abs(np.diff(given, 2)).max() <= 1e-9
    return not (is_even or (is_round and len(given) < _FEWEST_ROUND_AGES))
