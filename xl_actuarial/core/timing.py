"""When a contract's payments fall."""

from enum import Enum


class Timing(Enum):
    """Each is its word, and the part of the period that has gone by when it is paid."""

    DUE = "due", 0.0  # an annuity in advance
    IMMEDIATE = "immediate", 1.0  # an annuity in arrears
    END = "end", 1.0  # an insurance, at the end of the period of death
    MID = "mid", 0.5  # or halfway through what remains of it
    CONTINUOUS = "continuous", 0.0  # either, with no periods
    MATURITY = "maturity", 1.0  # either, once: the whole term is one period
    LISTED = "listed", 1.0  # either, on the contract's own `dates`

    def __init__(self, word: str, lag: float) -> None:
        self.word, self.lag = word, lag


# For the code that every call runs: Python 3.11 is slow to find a member through its class.
DUE, IMMEDIATE, END, CONTINUOUS = Timing.DUE, Timing.IMMEDIATE, Timing.END, Timing.CONTINUOUS
MATURITY = Timing.MATURITY
