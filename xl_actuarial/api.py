"""Every spreadsheet function as a Python function, in lower case."""

# Written by `python -m scripts.generate` from functions/catalogue. Edit that, then run it.
# fmt: off
# A scalar fits every overload, and an argument that cannot be a key is caught as a TypeError.
# mypy: disable-error-code="overload-overlap, arg-type"

from __future__ import annotations

from typing import TYPE_CHECKING, Any, overload

from xl_actuarial.functions.inputs.cell_values import OMITTED
from xl_actuarial.functions.running.for_python import call_from_python
from xl_actuarial.functions.running.repeats import KEY_TYPES, ready_values

if TYPE_CHECKING:
    from pandas import DataFrame

    from xl_actuarial.functions.python_types import (
        Array,
        Column,
        Date,
        Floats,
        Number,
        Points,
        Schedule,
        Series,
        Table,
        Word,
    )


@overload
def deferred_annuity(
    age: Number, n: Number, rate: Number, table: Table, timing: Word = "immediate", frequency: Word = 1,
    growth: Number = 0.0, method: Word = "udd", deferral_deaths: Word = "yes",
) -> float: ...
@overload
def deferred_annuity(
    age: Number | Array, n: Number | Array, rate: Number | Array, table: Table | Array,
    timing: Word | Array = "immediate", frequency: Word | Array = 1, growth: Number | Array = 0.0,
    method: Word | Array = "udd", deferral_deaths: Word | Array = "yes",
) -> Floats: ...
@overload
def deferred_annuity(
    age: Number | Column, n: Number | Column, rate: Number | Column, table: Table | Column,
    timing: Word | Column = "immediate", frequency: Word | Column = 1, growth: Number | Column = 0.0,
    method: Word | Column = "udd", deferral_deaths: Word | Column = "yes",
) -> Series: ...
def deferred_annuity(
    age: Number | Column, n: Number | Column, rate: Number | Column, table: Table | Column,
    timing: Word | Column = "immediate", frequency: Word | Column = 1, growth: Number | Column = 0.0,
    method: Word | Column = "udd", deferral_deaths: Word | Column = "yes",
) -> Any:
    """Value of 1 a year for life, deferred n years. By default the first payment falls at age + n + 1.

    n|aₓ = N(x+n+1) / D(x).

    age: Exact age at issue. May be fractional, and is never rounded.
    n: Years of deferral.
    rate: Effective annual interest rate, such as 5%, or a YIELD_CURVE.
    table: A name such as "sult" or "soa:2585", a file, or a block of ages and rates. See LIST_TABLES.
    timing: "immediate" (default; also "arrears" or 0), "due" (also "advance" or 1) or "continuous".
    frequency: Periods a year: 1 (default), 2, 3, 4, 6, 12, 13, 24, 26, 52 or 365.
    growth: Compound yearly growth of the amount, from the end of the deferral. Default 0.
    method: Within a year of age: "udd" (default), "constant_force", "balducci" or "woolhouse".
    deferral_deaths: "yes" (default), or "no": every life reaches the end of the deferral, which is discounted
        at interest alone. Also TRUE or FALSE.
    """
    if type(age) in KEY_TYPES and type(n) in KEY_TYPES:
        try:
            return ready_values(
                "DEFERRED_ANNUITY", rate, table, timing, frequency, growth, method, deferral_deaths,
            )[age][n]
        except (KeyError, TypeError):
            pass
    return call_from_python(
        "DEFERRED_ANNUITY", age, n, rate, table, timing, frequency, growth, method, deferral_deaths,
    )


@overload
def term_annuity(
    age: Number, n: Number, rate: Number, table: Table, timing: Word = "immediate", frequency: Word = 1,
    growth: Number = 0.0,
) -> float: ...
@overload
def term_annuity(
    age: Number | Array, n: Number | Array, rate: Number | Array, table: Table | Array,
    timing: Word | Array = "immediate", frequency: Word | Array = 1, growth: Number | Array = 0.0,
) -> Floats: ...
@overload
def term_annuity(
    age: Number | Column, n: Number | Column, rate: Number | Column, table: Table | Column,
    timing: Word | Column = "immediate", frequency: Word | Column = 1, growth: Number | Column = 0.0,
) -> Series: ...
def term_annuity(
    age: Number | Column, n: Number | Column, rate: Number | Column, table: Table | Column,
    timing: Word | Column = "immediate", frequency: Word | Column = 1, growth: Number | Column = 0.0,
) -> Any:
    """Value of 1 a year for n years or until death, by default in arrears.

    aₓ:n.

    age: Exact age at issue. May be fractional, and is never rounded.
    n: Years of payments. May run past the table's end.
    rate: Effective annual interest rate, such as 5%, or a YIELD_CURVE.
    table: A name such as "sult" or "soa:2585", a file, or a block of ages and rates. See LIST_TABLES.
    timing: "immediate" (default; also "arrears" or 0), "due" (also "advance" or 1) or "continuous".
    frequency: Periods a year: 1 (default), 2, 3, 4, 6, 12, 13, 24, 26, 52 or 365.
    growth: Compound yearly growth of the amount, from the second year. Default 0.
    """
    if type(age) in KEY_TYPES and type(n) in KEY_TYPES:
        try:
            return ready_values("TERM_ANNUITY", rate, table, timing, frequency, growth)[age][n]
        except (KeyError, TypeError):
            pass
    return call_from_python("TERM_ANNUITY", age, n, rate, table, timing, frequency, growth)


@overload
def immediate_annuity(
    age: Number, rate: Number, table: Table, term: Number = None, deferral: Number = 0.0, frequency: Word = 1,
    growth: Number = 0.0,
) -> float: ...
@overload
def immediate_annuity(
    age: Number | Array, rate: Number | Array, table: Table | Array, term: Number | Array = None,
    deferral: Number | Array = 0.0, frequency: Word | Array = 1, growth: Number | Array = 0.0,
) -> Floats: ...
@overload
def immediate_annuity(
    age: Number | Column, rate: Number | Column, table: Table | Column, term: Number | Column = None,
    deferral: Number | Column = 0.0, frequency: Word | Column = 1, growth: Number | Column = 0.0,
) -> Series: ...
def immediate_annuity(
    age: Number | Column, rate: Number | Column, table: Table | Column, term: Number | Column = None,
    deferral: Number | Column = 0.0, frequency: Word | Column = 1, growth: Number | Column = 0.0,
) -> Any:
    """Value of 1 a year for life, paid at the end of each period.

    aₓ.

    age: Exact age at issue. May be fractional, and is never rounded.
    rate: Effective annual interest rate, such as 5%, or a YIELD_CURVE.
    table: A name such as "sult" or "soa:2585", a file, or a block of ages and rates. See LIST_TABLES.
    term: Years from the end of the deferral. Default: for life.
    deferral: Years until the first period begins. Default 0.
    frequency: Periods a year: 1 (default), 2, 3, 4, 6, 12, 13, 24, 26, 52 or 365.
    growth: Compound yearly growth of the amount, from the end of the deferral. Default 0.
    """
    if type(age) in KEY_TYPES and type(term) in KEY_TYPES:
        try:
            return ready_values("IMMEDIATE_ANNUITY", rate, table, deferral, frequency, growth)[age][term]
        except (KeyError, TypeError):
            pass
    return call_from_python("IMMEDIATE_ANNUITY", age, rate, table, term, deferral, frequency, growth)


@overload
def annuity_due(
    age: Number, rate: Number, table: Table, term: Number = None, deferral: Number = 0.0, frequency: Word = 1,
    growth: Number = 0.0,
) -> float: ...
@overload
def annuity_due(
    age: Number | Array, rate: Number | Array, table: Table | Array, term: Number | Array = None,
    deferral: Number | Array = 0.0, frequency: Word | Array = 1, growth: Number | Array = 0.0,
) -> Floats: ...
@overload
def annuity_due(
    age: Number | Column, rate: Number | Column, table: Table | Column, term: Number | Column = None,
    deferral: Number | Column = 0.0, frequency: Word | Column = 1, growth: Number | Column = 0.0,
) -> Series: ...
def annuity_due(
    age: Number | Column, rate: Number | Column, table: Table | Column, term: Number | Column = None,
    deferral: Number | Column = 0.0, frequency: Word | Column = 1, growth: Number | Column = 0.0,
) -> Any:
    """Value of 1 a year for life, paid at the start of each period.

    äₓ.

    age: Exact age at issue. May be fractional, and is never rounded.
    rate: Effective annual interest rate, such as 5%, or a YIELD_CURVE.
    table: A name such as "sult" or "soa:2585", a file, or a block of ages and rates. See LIST_TABLES.
    term: Years from the end of the deferral. Default: for life.
    deferral: Years until the first period begins. Default 0.
    frequency: Periods a year: 1 (default), 2, 3, 4, 6, 12, 13, 24, 26, 52 or 365.
    growth: Compound yearly growth of the amount, from the end of the deferral. Default 0.
    """
    if type(age) in KEY_TYPES and type(term) in KEY_TYPES:
        try:
            return ready_values("ANNUITY_DUE", rate, table, deferral, frequency, growth)[age][term]
        except (KeyError, TypeError):
            pass
    return call_from_python("ANNUITY_DUE", age, rate, table, term, deferral, frequency, growth)


@overload
def life_annuity(
    age: Number, rate: Number, table: Table, term: Number = None, deferral: Number = 0.0,
    timing: Word = "immediate", frequency: Word = 1, growth: Number = 0.0, elapsed: Number = 0.0,
    method: Word = "udd", increase: Number = 0.0, guarantee: Number = 0.0, deferral_deaths: Word = "yes",
    amounts: Schedule = None,
) -> float: ...
@overload
def life_annuity(
    age: Number | Array, rate: Number | Array, table: Table | Array, term: Number | Array = None,
    deferral: Number | Array = 0.0, timing: Word | Array = "immediate", frequency: Word | Array = 1,
    growth: Number | Array = 0.0, elapsed: Number | Array = 0.0, method: Word | Array = "udd",
    increase: Number | Array = 0.0, guarantee: Number | Array = 0.0, deferral_deaths: Word | Array = "yes",
    amounts: Schedule = None,
) -> Floats: ...
@overload
def life_annuity(
    age: Number | Column, rate: Number | Column, table: Table | Column, term: Number | Column = None,
    deferral: Number | Column = 0.0, timing: Word | Column = "immediate", frequency: Word | Column = 1,
    growth: Number | Column = 0.0, elapsed: Number | Column = 0.0, method: Word | Column = "udd",
    increase: Number | Column = 0.0, guarantee: Number | Column = 0.0, deferral_deaths: Word | Column = "yes",
    amounts: Schedule = None,
) -> Series: ...
def life_annuity(
    age: Number | Column, rate: Number | Column, table: Table | Column, term: Number | Column = None,
    deferral: Number | Column = 0.0, timing: Word | Column = "immediate", frequency: Word | Column = 1,
    growth: Number | Column = 0.0, elapsed: Number | Column = 0.0, method: Word | Column = "udd",
    increase: Number | Column = 0.0, guarantee: Number | Column = 0.0, deferral_deaths: Word | Column = "yes",
    amounts: Schedule = None,
) -> Any:
    """Value of 1 a year while a life survives, with every option.

    The general form of the four annuities above. `increase` = 1 gives (Ia)ₓ.

    age: Exact age at issue. May be fractional, and is never rounded.
    rate: Effective annual interest rate, such as 5%, or a YIELD_CURVE.
    table: A name such as "sult" or "soa:2585", a file, or a block of ages and rates. See LIST_TABLES.
    term: Years from the end of the deferral. Default: for life.
    deferral: Years until the first period begins. Default 0.
    timing: "immediate" (default; also "arrears" or 0), "due" (also "advance" or 1) or "continuous".
    frequency: Periods a year: 1 (default), 2, 3, 4, 6, 12, 13, 24, 26, 52 or 365.
    growth: Compound yearly growth of the amount, from the end of the deferral. Default 0.
    elapsed: Value this many years after issue, all lives being alive then. Default 0.
    method: Within a year of age: "udd" (default), "constant_force", "balducci" or "woolhouse".
    increase: Added to the yearly amount each year, from the end of the deferral. Default 0.
    guarantee: First years that are paid alive or not, once the deferral is survived. Default 0.
    deferral_deaths: "yes" (default), or "no": every life reaches the end of the deferral, which is discounted
        at interest alone. Also TRUE or FALSE.
    amounts: A multiplier for each year: a block or file headed "year" or "age", and one column.
    """
    if type(age) in KEY_TYPES and type(term) in KEY_TYPES:
        try:
            return ready_values(
                "LIFE_ANNUITY", rate, table, deferral, timing, frequency, growth, elapsed, method, increase,
                guarantee, deferral_deaths, amounts,
            )[age][term]
        except (KeyError, TypeError):
            pass
    return call_from_python(
        "LIFE_ANNUITY", age, rate, table, term, deferral, timing, frequency, growth, elapsed, method,
        increase, guarantee, deferral_deaths, amounts,
    )


@overload
def annuity_certain(
    n: Number, rate: Number, deferral: Number = 0.0, timing: Word = "immediate", frequency: Word = 1,
    growth: Number = 0.0, increase: Number = 0.0,
) -> float: ...
@overload
def annuity_certain(
    n: Number | Array, rate: Number | Array, deferral: Number | Array = 0.0,
    timing: Word | Array = "immediate", frequency: Word | Array = 1, growth: Number | Array = 0.0,
    increase: Number | Array = 0.0,
) -> Floats: ...
@overload
def annuity_certain(
    n: Number | Column, rate: Number | Column, deferral: Number | Column = 0.0,
    timing: Word | Column = "immediate", frequency: Word | Column = 1, growth: Number | Column = 0.0,
    increase: Number | Column = 0.0,
) -> Series: ...
def annuity_certain(
    n: Number | Column, rate: Number | Column, deferral: Number | Column = 0.0,
    timing: Word | Column = "immediate", frequency: Word | Column = 1, growth: Number | Column = 0.0,
    increase: Number | Column = 0.0,
) -> Any:
    """Value of 1 a year for n years, with no mortality.

    n: Years of payments.
    rate: Effective annual interest rate, such as 5%, or a YIELD_CURVE.
    deferral: Years until the first period begins. Default 0.
    timing: "immediate" (default; also "arrears" or 0), "due" (also "advance" or 1) or "continuous".
    frequency: Periods a year: 1 (default), 2, 3, 4, 6, 12, 13, 24, 26, 52 or 365.
    growth: Compound yearly growth of the amount, from the end of the deferral. Default 0.
    increase: Added to the yearly amount each year, from the end of the deferral. Default 0.
    """
    return call_from_python("ANNUITY_CERTAIN", n, rate, deferral, timing, frequency, growth, increase)


@overload
def refund_annuity(
    age: Number, rate: Number, table: Table, refund: Word = "cash", deferral: Number = 0.0,
    timing: Word = "immediate", frequency: Word = 1,
) -> float: ...
@overload
def refund_annuity(
    age: Number | Array, rate: Number | Array, table: Table | Array, refund: Word | Array = "cash",
    deferral: Number | Array = 0.0, timing: Word | Array = "immediate", frequency: Word | Array = 1,
) -> Floats: ...
@overload
def refund_annuity(
    age: Number | Column, rate: Number | Column, table: Table | Column, refund: Word | Column = "cash",
    deferral: Number | Column = 0.0, timing: Word | Column = "immediate", frequency: Word | Column = 1,
) -> Series: ...
def refund_annuity(
    age: Number | Column, rate: Number | Column, table: Table | Column, refund: Word | Column = "cash",
    deferral: Number | Column = 0.0, timing: Word | Column = "immediate", frequency: Word | Column = 1,
) -> Any:
    """The price of 1 a year for life, with a refund of that price on an early death.

    Under `cash` and `deferral` the refund is paid at the end of the period of death. `cash` and `instalment`
    need every discount factor to be below 1.

    age: Exact age at issue. May be fractional, and is never rounded.
    rate: Effective annual interest rate, such as 5%, or a YIELD_CURVE.
    table: A name such as "sult" or "soa:2585", a file, or a block of ages and rates. See LIST_TABLES.
    refund: "cash" (default): on death, the price less the payments made. "instalment": payments are certain
        until they total the price. "deferral": the price, only on death in the deferral.
    deferral: Years until the first period begins. Default 0.
    timing: "immediate" (default; also "arrears" or 0) or "due" (also "advance" or 1).
    frequency: Periods a year: 1 (default), 2, 3, 4, 6, 12, 13, 24, 26, 52 or 365.
    """
    if type(age) in KEY_TYPES and type(deferral) in KEY_TYPES:
        try:
            return ready_values("REFUND_ANNUITY", rate, table, refund, timing, frequency)[age][deferral]
        except (KeyError, TypeError):
            pass
    return call_from_python("REFUND_ANNUITY", age, rate, table, refund, deferral, timing, frequency)


@overload
def life_insurance(
    age: Number, rate: Number, table: Table, term: Number = None, deferral: Number = 0.0,
    timing: Word = "end", frequency: Word = 1, growth: Number = 0.0, elapsed: Number = 0.0,
    method: Word = "udd", increase: Number = 0.0, amounts: Schedule = None,
) -> float: ...
@overload
def life_insurance(
    age: Number | Array, rate: Number | Array, table: Table | Array, term: Number | Array = None,
    deferral: Number | Array = 0.0, timing: Word | Array = "end", frequency: Word | Array = 1,
    growth: Number | Array = 0.0, elapsed: Number | Array = 0.0, method: Word | Array = "udd",
    increase: Number | Array = 0.0, amounts: Schedule = None,
) -> Floats: ...
@overload
def life_insurance(
    age: Number | Column, rate: Number | Column, table: Table | Column, term: Number | Column = None,
    deferral: Number | Column = 0.0, timing: Word | Column = "end", frequency: Word | Column = 1,
    growth: Number | Column = 0.0, elapsed: Number | Column = 0.0, method: Word | Column = "udd",
    increase: Number | Column = 0.0, amounts: Schedule = None,
) -> Series: ...
def life_insurance(
    age: Number | Column, rate: Number | Column, table: Table | Column, term: Number | Column = None,
    deferral: Number | Column = 0.0, timing: Word | Column = "end", frequency: Word | Column = 1,
    growth: Number | Column = 0.0, elapsed: Number | Column = 0.0, method: Word | Column = "udd",
    increase: Number | Column = 0.0, amounts: Schedule = None,
) -> Any:
    """Value of 1 paid on death within the term, by default at the end of the year of death.

    Aₓ. `increase` = 1 gives (IA)ₓ.

    age: Exact age at issue. May be fractional, and is never rounded.
    rate: Effective annual interest rate, such as 5%, or a YIELD_CURVE.
    table: A name such as "sult" or "soa:2585", a file, or a block of ages and rates. See LIST_TABLES.
    term: Years from the end of the deferral. Default: for life.
    deferral: Years until the first period begins. Default 0.
    timing: Paid at the "end" (default) or "mid" point of the period of death, or at its moment: "continuous".
    frequency: Periods a year: 1 (default), 2, 3, 4, 6, 12, 13, 24, 26, 52 or 365.
    growth: Compound yearly growth of the amount, from the end of the deferral. Default 0.
    elapsed: Value this many years after issue, all lives being alive then. Default 0.
    method: Within a year of age: "udd" (default), "constant_force" or "balducci".
    increase: Added to the yearly amount each year, from the end of the deferral. Default 0.
    amounts: A multiplier for each year: a block or file headed "year" or "age", and one column.
    """
    if type(age) in KEY_TYPES and type(term) in KEY_TYPES:
        try:
            return ready_values(
                "LIFE_INSURANCE", rate, table, deferral, timing, frequency, growth, elapsed, method, increase,
                amounts,
            )[age][term]
        except (KeyError, TypeError):
            pass
    return call_from_python(
        "LIFE_INSURANCE", age, rate, table, term, deferral, timing, frequency, growth, elapsed, method,
        increase, amounts,
    )


@overload
def term_insurance(
    age: Number, n: Number, rate: Number, table: Table, timing: Word = "end", frequency: Word = 1,
    growth: Number = 0.0,
) -> float: ...
@overload
def term_insurance(
    age: Number | Array, n: Number | Array, rate: Number | Array, table: Table | Array,
    timing: Word | Array = "end", frequency: Word | Array = 1, growth: Number | Array = 0.0,
) -> Floats: ...
@overload
def term_insurance(
    age: Number | Column, n: Number | Column, rate: Number | Column, table: Table | Column,
    timing: Word | Column = "end", frequency: Word | Column = 1, growth: Number | Column = 0.0,
) -> Series: ...
def term_insurance(
    age: Number | Column, n: Number | Column, rate: Number | Column, table: Table | Column,
    timing: Word | Column = "end", frequency: Word | Column = 1, growth: Number | Column = 0.0,
) -> Any:
    """Value of 1 paid on death within n years, by default at the end of the year of death.

    A¹ₓ:n.

    age: Exact age at issue. May be fractional, and is never rounded.
    n: Years of cover. May run past the table's end.
    rate: Effective annual interest rate, such as 5%, or a YIELD_CURVE.
    table: A name such as "sult" or "soa:2585", a file, or a block of ages and rates. See LIST_TABLES.
    timing: Paid at the "end" (default) or "mid" point of the period of death, or at its moment: "continuous".
    frequency: Periods a year: 1 (default), 2, 3, 4, 6, 12, 13, 24, 26, 52 or 365.
    growth: Compound yearly growth of the amount, from the second year. Default 0.
    """
    if type(age) in KEY_TYPES and type(n) in KEY_TYPES:
        try:
            return ready_values("TERM_INSURANCE", rate, table, timing, frequency, growth)[age][n]
        except (KeyError, TypeError):
            pass
    return call_from_python("TERM_INSURANCE", age, n, rate, table, timing, frequency, growth)


@overload
def pure_endowment(
    age: Number, n: Number, rate: Number, table: Table, elapsed: Number = 0.0, method: Word = "udd",
) -> float: ...
@overload
def pure_endowment(
    age: Number | Array, n: Number | Array, rate: Number | Array, table: Table | Array,
    elapsed: Number | Array = 0.0, method: Word | Array = "udd",
) -> Floats: ...
@overload
def pure_endowment(
    age: Number | Column, n: Number | Column, rate: Number | Column, table: Table | Column,
    elapsed: Number | Column = 0.0, method: Word | Column = "udd",
) -> Series: ...
def pure_endowment(
    age: Number | Column, n: Number | Column, rate: Number | Column, table: Table | Column,
    elapsed: Number | Column = 0.0, method: Word | Column = "udd",
) -> Any:
    """Value of 1 paid after n years if the life is then alive.

    nEₓ.

    age: Exact age at issue. May be fractional, and is never rounded.
    n: Years from issue to maturity.
    rate: Effective annual interest rate, such as 5%, or a YIELD_CURVE.
    table: A name such as "sult" or "soa:2585", a file, or a block of ages and rates. See LIST_TABLES.
    elapsed: Value this many years after issue, all lives being alive then. Default 0.
    method: Within a year of age: "udd" (default), "constant_force" or "balducci".
    """
    if type(age) in KEY_TYPES and type(n) in KEY_TYPES:
        try:
            return ready_values("PURE_ENDOWMENT", rate, table, elapsed, method)[age][n]
        except (KeyError, TypeError):
            pass
    return call_from_python("PURE_ENDOWMENT", age, n, rate, table, elapsed, method)


@overload
def endowment_insurance(
    age: Number, n: Number, rate: Number, table: Table, timing: Word = "end", frequency: Word = 1,
    elapsed: Number = 0.0, method: Word = "udd",
) -> float: ...
@overload
def endowment_insurance(
    age: Number | Array, n: Number | Array, rate: Number | Array, table: Table | Array,
    timing: Word | Array = "end", frequency: Word | Array = 1, elapsed: Number | Array = 0.0,
    method: Word | Array = "udd",
) -> Floats: ...
@overload
def endowment_insurance(
    age: Number | Column, n: Number | Column, rate: Number | Column, table: Table | Column,
    timing: Word | Column = "end", frequency: Word | Column = 1, elapsed: Number | Column = 0.0,
    method: Word | Column = "udd",
) -> Series: ...
def endowment_insurance(
    age: Number | Column, n: Number | Column, rate: Number | Column, table: Table | Column,
    timing: Word | Column = "end", frequency: Word | Column = 1, elapsed: Number | Column = 0.0,
    method: Word | Column = "udd",
) -> Any:
    """Value of 1 paid on death within n years, or on survival to their end.

    Aₓ:n, the term insurance plus the pure endowment.

    age: Exact age at issue. May be fractional, and is never rounded.
    n: Years from issue to maturity.
    rate: Effective annual interest rate, such as 5%, or a YIELD_CURVE.
    table: A name such as "sult" or "soa:2585", a file, or a block of ages and rates. See LIST_TABLES.
    timing: Paid at the "end" (default) or "mid" point of the period of death, or at its moment: "continuous".
    frequency: Periods a year: 1 (default), 2, 3, 4, 6, 12, 13, 24, 26, 52 or 365.
    elapsed: Value this many years after issue, all lives being alive then. Default 0.
    method: Within a year of age: "udd" (default), "constant_force" or "balducci".
    """
    if type(age) in KEY_TYPES and type(n) in KEY_TYPES:
        try:
            return ready_values(
                "ENDOWMENT_INSURANCE", rate, table, timing, frequency, elapsed, method,
            )[age][n]
        except (KeyError, TypeError):
            pass
    return call_from_python("ENDOWMENT_INSURANCE", age, n, rate, table, timing, frequency, elapsed, method)


@overload
def joint_annuity(
    age: Number, age2: Number, rate: Number, table: Table, table2: Table, status: Word = "joint",
    fraction: Number = None, term: Number = None, deferral: Number = 0.0, timing: Word = "immediate",
    frequency: Word = 1, growth: Number = 0.0, elapsed: Number = 0.0, method: Word = "udd",
    increase: Number = 0.0, guarantee: Number = 0.0, age3: Number = None, table3: Table = None,
    deferral_deaths: Word = "yes", amounts: Schedule = None,
) -> float: ...
@overload
def joint_annuity(
    age: Number | Array, age2: Number | Array, rate: Number | Array, table: Table | Array,
    table2: Table | Array, status: Word | Array = "joint", fraction: Number | Array = None,
    term: Number | Array = None, deferral: Number | Array = 0.0, timing: Word | Array = "immediate",
    frequency: Word | Array = 1, growth: Number | Array = 0.0, elapsed: Number | Array = 0.0,
    method: Word | Array = "udd", increase: Number | Array = 0.0, guarantee: Number | Array = 0.0,
    age3: Number | Array = None, table3: Table | Array = None, deferral_deaths: Word | Array = "yes",
    amounts: Schedule = None,
) -> Floats: ...
@overload
def joint_annuity(
    age: Number | Column, age2: Number | Column, rate: Number | Column, table: Table | Column,
    table2: Table | Column, status: Word | Column = "joint", fraction: Number | Column = None,
    term: Number | Column = None, deferral: Number | Column = 0.0, timing: Word | Column = "immediate",
    frequency: Word | Column = 1, growth: Number | Column = 0.0, elapsed: Number | Column = 0.0,
    method: Word | Column = "udd", increase: Number | Column = 0.0, guarantee: Number | Column = 0.0,
    age3: Number | Column = None, table3: Table | Column = None, deferral_deaths: Word | Column = "yes",
    amounts: Schedule = None,
) -> Series: ...
def joint_annuity(
    age: Number | Column, age2: Number | Column, rate: Number | Column, table: Table | Column,
    table2: Table | Column, status: Word | Column = "joint", fraction: Number | Column = None,
    term: Number | Column = None, deferral: Number | Column = 0.0, timing: Word | Column = "immediate",
    frequency: Word | Column = 1, growth: Number | Column = 0.0, elapsed: Number | Column = 0.0,
    method: Word | Column = "udd", increase: Number | Column = 0.0, guarantee: Number | Column = 0.0,
    age3: Number | Column = None, table3: Table | Column = None, deferral_deaths: Word | Column = "yes",
    amounts: Schedule = None,
) -> Any:
    """Value of 1 a year on two or three independent lives: joint, last survivor, reversionary, or joint and
    survivor.

    Under `survivor` the first life must reach the end of the deferral for anything to be paid. A guarantee
    pays the full 1, whatever the `fraction`. `reversionary` takes no guarantee.

    age: Exact age at issue. May be fractional, and is never rounded.
    age2: Exact age of the second life. Under "reversionary" and "survivor", blank means none.
    rate: Effective annual interest rate, such as 5%, or a YIELD_CURVE.
    table: A name such as "sult" or "soa:2585", a file, or a block of ages and rates. See LIST_TABLES.
    table2: The second life's table.
    status: "joint" (default): while all live. "last": while any lives. "reversionary": to the second after
        the first has died. "survivor": 1 to the first, then fraction to the second.
    fraction: The share, 0 to 1, for the second life or, under "last", for whichever is left. "survivor" needs
        it; for "reversionary" and "last" the default is 1.
    term: Years from the end of the deferral. Default: for life.
    deferral: Years until the first period begins. Default 0.
    timing: "immediate" (default; also "arrears" or 0), "due" (also "advance" or 1) or "continuous".
    frequency: Periods a year: 1 (default), 2, 3, 4, 6, 12, 13, 24, 26, 52 or 365.
    growth: Compound yearly growth of the amount, from the end of the deferral. Default 0.
    elapsed: Value this many years after issue, all lives being alive then. Default 0.
    method: Within a year of age: "udd" (default), "constant_force", "balducci" or "woolhouse".
    increase: Added to the yearly amount each year, from the end of the deferral. Default 0.
    guarantee: First years that are paid alive or not, once the deferral is survived. Default 0.
    age3: Exact age of a third life at issue. Needs table3.
    table3: The third life's table.
    deferral_deaths: "yes" (default), or "no": every life reaches the end of the deferral, which is discounted
        at interest alone. Also TRUE or FALSE.
    amounts: A multiplier for each year: a block or file headed "year" or "age", and one column.
    """
    if type(age) in KEY_TYPES and type(age2) in KEY_TYPES:
        try:
            return ready_values(
                "JOINT_ANNUITY", rate, table, table2, status, fraction, term, deferral, timing, frequency,
                growth, elapsed, method, increase, guarantee, age3, table3, deferral_deaths, amounts,
            )[age][age2]
        except (KeyError, TypeError):
            pass
    return call_from_python(
        "JOINT_ANNUITY", age, age2, rate, table, table2, status, fraction, term, deferral, timing, frequency,
        growth, elapsed, method, increase, guarantee, age3, table3, deferral_deaths, amounts,
    )


@overload
def joint_insurance(
    age: Number, age2: Number, rate: Number, table: Table, table2: Table, status: Word = "joint",
    term: Number = None, deferral: Number = 0.0, timing: Word = "end", frequency: Word = 1,
    growth: Number = 0.0, elapsed: Number = 0.0, method: Word = "udd", increase: Number = 0.0,
    age3: Number = None, table3: Table = None, amounts: Schedule = None,
) -> float: ...
@overload
def joint_insurance(
    age: Number | Array, age2: Number | Array, rate: Number | Array, table: Table | Array,
    table2: Table | Array, status: Word | Array = "joint", term: Number | Array = None,
    deferral: Number | Array = 0.0, timing: Word | Array = "end", frequency: Word | Array = 1,
    growth: Number | Array = 0.0, elapsed: Number | Array = 0.0, method: Word | Array = "udd",
    increase: Number | Array = 0.0, age3: Number | Array = None, table3: Table | Array = None,
    amounts: Schedule = None,
) -> Floats: ...
@overload
def joint_insurance(
    age: Number | Column, age2: Number | Column, rate: Number | Column, table: Table | Column,
    table2: Table | Column, status: Word | Column = "joint", term: Number | Column = None,
    deferral: Number | Column = 0.0, timing: Word | Column = "end", frequency: Word | Column = 1,
    growth: Number | Column = 0.0, elapsed: Number | Column = 0.0, method: Word | Column = "udd",
    increase: Number | Column = 0.0, age3: Number | Column = None, table3: Table | Column = None,
    amounts: Schedule = None,
) -> Series: ...
def joint_insurance(
    age: Number | Column, age2: Number | Column, rate: Number | Column, table: Table | Column,
    table2: Table | Column, status: Word | Column = "joint", term: Number | Column = None,
    deferral: Number | Column = 0.0, timing: Word | Column = "end", frequency: Word | Column = 1,
    growth: Number | Column = 0.0, elapsed: Number | Column = 0.0, method: Word | Column = "udd",
    increase: Number | Column = 0.0, age3: Number | Column = None, table3: Table | Column = None,
    amounts: Schedule = None,
) -> Any:
    """Value of 1 paid on the first ("joint") or the "last" death of two or three independent lives, or on one
    life's death "before" or "after" another's.

    Deaths at the same instant count half. At a rate of 0, `before` and `after` are the chances of that order.

    age: Exact age at issue. May be fractional, and is never rounded.
    age2: Exact age of the second life at issue.
    rate: Effective annual interest rate, such as 5%, or a YIELD_CURVE.
    table: A name such as "sult" or "soa:2585", a file, or a block of ages and rates. See LIST_TABLES.
    table2: The second life's table.
    status: Paid on the first death ("joint", the default) or the "last". On two lives, also on the death of
        the life aged age, if it comes "before" or "after" the other's.
    term: Years from the end of the deferral. Default: for life.
    deferral: Years until the first period begins. Default 0.
    timing: Paid at the "end" (default) or "mid" point of the period of death, or at its moment: "continuous".
    frequency: Periods a year: 1 (default), 2, 3, 4, 6, 12, 13, 24, 26, 52 or 365.
    growth: Compound yearly growth of the amount, from the end of the deferral. Default 0.
    elapsed: Value this many years after issue, all lives being alive then. Default 0.
    method: Within a year of age: "udd" (default), "constant_force" or "balducci".
    increase: Added to the yearly amount each year, from the end of the deferral. Default 0.
    age3: Exact age of a third life at issue. Needs table3.
    table3: The third life's table.
    amounts: A multiplier for each year: a block or file headed "year" or "age", and one column.
    """
    if type(age) in KEY_TYPES and type(age2) in KEY_TYPES:
        try:
            return ready_values(
                "JOINT_INSURANCE", rate, table, table2, status, term, deferral, timing, frequency, growth,
                elapsed, method, increase, age3, table3, amounts,
            )[age][age2]
        except (KeyError, TypeError):
            pass
    return call_from_python(
        "JOINT_INSURANCE", age, age2, rate, table, table2, status, term, deferral, timing, frequency, growth,
        elapsed, method, increase, age3, table3, amounts,
    )


@overload
def joint_pure_endowment(
    age: Number, age2: Number, n: Number, rate: Number, table: Table, table2: Table, status: Word = "joint",
    age3: Number = None, table3: Table = None,
) -> float: ...
@overload
def joint_pure_endowment(
    age: Number | Array, age2: Number | Array, n: Number | Array, rate: Number | Array, table: Table | Array,
    table2: Table | Array, status: Word | Array = "joint", age3: Number | Array = None,
    table3: Table | Array = None,
) -> Floats: ...
@overload
def joint_pure_endowment(
    age: Number | Column, age2: Number | Column, n: Number | Column, rate: Number | Column,
    table: Table | Column, table2: Table | Column, status: Word | Column = "joint",
    age3: Number | Column = None, table3: Table | Column = None,
) -> Series: ...
def joint_pure_endowment(
    age: Number | Column, age2: Number | Column, n: Number | Column, rate: Number | Column,
    table: Table | Column, table2: Table | Column, status: Word | Column = "joint",
    age3: Number | Column = None, table3: Table | Column = None,
) -> Any:
    """Value of 1 paid after n years if all ("joint") or any ("last") of the lives are then alive.

    age: Exact age at issue. May be fractional, and is never rounded.
    age2: Exact age of the second life at issue.
    n: Years from issue to maturity.
    rate: Effective annual interest rate, such as 5%, or a YIELD_CURVE.
    table: A name such as "sult" or "soa:2585", a file, or a block of ages and rates. See LIST_TABLES.
    table2: The second life's table.
    status: "joint" (default): while all live. "last": while any lives.
    age3: Exact age of a third life at issue. Needs table3.
    table3: The third life's table.
    """
    if type(age) in KEY_TYPES and type(age2) in KEY_TYPES:
        try:
            return ready_values(
                "JOINT_PURE_ENDOWMENT", n, rate, table, table2, status, age3, table3,
            )[age][age2]
        except (KeyError, TypeError):
            pass
    return call_from_python("JOINT_PURE_ENDOWMENT", age, age2, n, rate, table, table2, status, age3, table3)


@overload
def retirement_factor(
    age: Number, normal_age: Number, rate: Number, table: Table, timing: Word = "immediate",
    frequency: Word = 1, growth: Number = 0.0, method: Word = "udd", guarantee: Number = 0.0,
    deferral_deaths: Word = "yes",
) -> float: ...
@overload
def retirement_factor(
    age: Number | Array, normal_age: Number | Array, rate: Number | Array, table: Table | Array,
    timing: Word | Array = "immediate", frequency: Word | Array = 1, growth: Number | Array = 0.0,
    method: Word | Array = "udd", guarantee: Number | Array = 0.0, deferral_deaths: Word | Array = "yes",
) -> Floats: ...
@overload
def retirement_factor(
    age: Number | Column, normal_age: Number | Column, rate: Number | Column, table: Table | Column,
    timing: Word | Column = "immediate", frequency: Word | Column = 1, growth: Number | Column = 0.0,
    method: Word | Column = "udd", guarantee: Number | Column = 0.0, deferral_deaths: Word | Column = "yes",
) -> Series: ...
def retirement_factor(
    age: Number | Column, normal_age: Number | Column, rate: Number | Column, table: Table | Column,
    timing: Word | Column = "immediate", frequency: Word | Column = 1, growth: Number | Column = 0.0,
    method: Word | Column = "udd", guarantee: Number | Column = 0.0, deferral_deaths: Word | Column = "yes",
) -> Any:
    """The pension from an early or late age that is worth the same as 1 a year from the normal age.

    Both are valued at the earlier age, by LIFE_ANNUITY with a deferral. So a table's `valuation=` is the year
    at that age, and nothing is revalued before it is in payment.

    age: Exact age at which the pension starts, early or late.
    normal_age: Exact age from which 1 a year would be paid.
    rate: Effective annual interest rate, such as 5%, or a YIELD_CURVE.
    table: A name such as "sult" or "soa:2585", a file, or a block of ages and rates. See LIST_TABLES.
    timing: "immediate" (default; also "arrears" or 0), "due" (also "advance" or 1) or "continuous".
    frequency: Periods a year: 1 (default), 2, 3, 4, 6, 12, 13, 24, 26, 52 or 365.
    growth: Compound yearly growth in payment, not before. Default 0.
    method: Within a year of age: "udd" (default), "constant_force", "balducci" or "woolhouse".
    guarantee: First years of either pension that are paid alive or not. Default 0.
    deferral_deaths: "yes" (default), or "no": nobody dies between the two ages. Also TRUE or FALSE.
    """
    if type(age) in KEY_TYPES and type(normal_age) in KEY_TYPES:
        try:
            return ready_values(
                "RETIREMENT_FACTOR", rate, table, timing, frequency, growth, method, guarantee,
                deferral_deaths,
            )[age][normal_age]
        except (KeyError, TypeError):
            pass
    return call_from_python(
        "RETIREMENT_FACTOR", age, normal_age, rate, table, timing, frequency, growth, method, guarantee,
        deferral_deaths,
    )


@overload
def option_factor(
    age: Number, rate: Number, table: Table, form: Word, fraction: Number = None, age2: Number = None,
    table2: Table = None, timing: Word = "immediate", frequency: Word = 1, growth: Number = 0.0,
    method: Word = "udd", guarantee: Number = 0.0,
) -> float: ...
@overload
def option_factor(
    age: Number | Array, rate: Number | Array, table: Table | Array, form: Word | Array,
    fraction: Number | Array = None, age2: Number | Array = None, table2: Table | Array = None,
    timing: Word | Array = "immediate", frequency: Word | Array = 1, growth: Number | Array = 0.0,
    method: Word | Array = "udd", guarantee: Number | Array = 0.0,
) -> Floats: ...
@overload
def option_factor(
    age: Number | Column, rate: Number | Column, table: Table | Column, form: Word | Column,
    fraction: Number | Column = None, age2: Number | Column = None, table2: Table | Column = None,
    timing: Word | Column = "immediate", frequency: Word | Column = 1, growth: Number | Column = 0.0,
    method: Word | Column = "udd", guarantee: Number | Column = 0.0,
) -> Series: ...
def option_factor(
    age: Number | Column, rate: Number | Column, table: Table | Column, form: Word | Column,
    fraction: Number | Column = None, age2: Number | Column = None, table2: Table | Column = None,
    timing: Word | Column = "immediate", frequency: Word | Column = 1, growth: Number | Column = 0.0,
    method: Word | Column = "udd", guarantee: Number | Column = 0.0,
) -> Any:
    """The pension in another form that is worth the same as 1 a year for life.

    It is aₓ over the value of 1 a year in that form. For `popup`, which takes no guarantee, it is aₓᵧ / (aₓᵧ
    + fraction·aₓ|ᵧ).

    age: Exact age at which the pension starts.
    rate: Effective annual interest rate, such as 5%, or a YIELD_CURVE.
    table: A name such as "sult" or "soa:2585", a file, or a block of ages and rates. See LIST_TABLES.
    form: "life": with a guarantee, certain and life. "survivor": then fraction to the second life. "last":
        fraction to whichever is left. "popup": as "survivor", but back to 1 if the second dies first.
    fraction: The survivor's share, 0 to 1. Every form but "life" needs it.
    age2: Exact age of a second life. Needs table2.
    table2: The second life's table.
    timing: "immediate" (default; also "arrears" or 0), "due" (also "advance" or 1) or "continuous".
    frequency: Periods a year: 1 (default), 2, 3, 4, 6, 12, 13, 24, 26, 52 or 365.
    growth: Compound yearly growth of the amount, from the second year. Default 0.
    method: Within a year of age: "udd" (default), "constant_force", "balducci" or "woolhouse".
    guarantee: First years of the new form that are paid alive or not. Default 0.
    """
    if type(age) in KEY_TYPES and type(age2) in KEY_TYPES:
        try:
            return ready_values(
                "OPTION_FACTOR", rate, table, form, fraction, table2, timing, frequency, growth, method,
                guarantee,
            )[age][age2]
        except (KeyError, TypeError):
            pass
    return call_from_python(
        "OPTION_FACTOR", age, rate, table, form, fraction, age2, table2, timing, frequency, growth, method,
        guarantee,
    )


@overload
def net_premium(
    age: Number, rate: Number, table: Table, pay_years: Number = None, product: Word = "whole_life",
    term: Number = None, frequency: Word = 1, timing: Word = "end",
) -> float: ...
@overload
def net_premium(
    age: Number | Array, rate: Number | Array, table: Table | Array, pay_years: Number | Array = None,
    product: Word | Array = "whole_life", term: Number | Array = None, frequency: Word | Array = 1,
    timing: Word | Array = "end",
) -> Floats: ...
@overload
def net_premium(
    age: Number | Column, rate: Number | Column, table: Table | Column, pay_years: Number | Column = None,
    product: Word | Column = "whole_life", term: Number | Column = None, frequency: Word | Column = 1,
    timing: Word | Column = "end",
) -> Series: ...
def net_premium(
    age: Number | Column, rate: Number | Column, table: Table | Column, pay_years: Number | Column = None,
    product: Word | Column = "whole_life", term: Number | Column = None, frequency: Word | Column = 1,
    timing: Word | Column = "end",
) -> Any:
    """A year's level premium, paid in advance, for a benefit of 1, by default at the end of the year of
    death.

    `frequency` is that of the premiums: each instalment is this value divided by it.

    age: Exact age at issue. May be fractional, and is never rounded.
    rate: Effective annual interest rate, such as 5%, or a YIELD_CURVE.
    table: A name such as "sult" or "soa:2585", a file, or a block of ages and rates. See LIST_TABLES.
    pay_years: Years of premiums. Default: the whole cover.
    product: "whole_life" (default), "term", "endowment" or "pure_endowment".
    term: Years of cover. Every product but "whole_life" needs it.
    frequency: Periods a year: 1 (default), 2, 3, 4, 6, 12, 13, 24, 26, 52 or 365.
    timing: The death benefit is paid at the "end" (default) or "mid" point of the year of death, or at its
        moment: "continuous".
    """
    if type(age) in KEY_TYPES and type(pay_years) in KEY_TYPES:
        try:
            return ready_values("NET_PREMIUM", rate, table, product, term, frequency, timing)[age][pay_years]
        except (KeyError, TypeError):
            pass
    return call_from_python("NET_PREMIUM", age, rate, table, pay_years, product, term, frequency, timing)


@overload
def net_reserve(
    age: Number, elapsed: Number, rate: Number, table: Table, pay_years: Number = None,
    product: Word = "whole_life", term: Number = None, frequency: Word = 1, timing: Word = "end",
    modification: Number = 0.0,
) -> float: ...
@overload
def net_reserve(
    age: Number | Array, elapsed: Number | Array, rate: Number | Array, table: Table | Array,
    pay_years: Number | Array = None, product: Word | Array = "whole_life", term: Number | Array = None,
    frequency: Word | Array = 1, timing: Word | Array = "end", modification: Number | Array = 0.0,
) -> Floats: ...
@overload
def net_reserve(
    age: Number | Column, elapsed: Number | Column, rate: Number | Column, table: Table | Column,
    pay_years: Number | Column = None, product: Word | Column = "whole_life", term: Number | Column = None,
    frequency: Word | Column = 1, timing: Word | Column = "end", modification: Number | Column = 0.0,
) -> Series: ...
def net_reserve(
    age: Number | Column, elapsed: Number | Column, rate: Number | Column, table: Table | Column,
    pay_years: Number | Column = None, product: Word | Column = "whole_life", term: Number | Column = None,
    frequency: Word | Column = 1, timing: Word | Column = "end", modification: Number | Column = 0.0,
) -> Any:
    """Prospective net premium reserve for a benefit of 1, just before any premium due then.

    It is 1 at an endowment's maturity, and 0 once the cover has ended. Under `fpt` the first year's premiums
    buy just that year's death cover. A Zillmer allowance is spread over the premiums, and can make the
    reserve negative. `crvm` (with no deficiency reserve) and `nonforfeiture` work out that allowance, need
    yearly premiums, and are never below 0.

    age: Exact age at issue. May be fractional, and is never rounded.
    elapsed: Years since issue.
    rate: Effective annual interest rate, such as 5%, or a YIELD_CURVE.
    table: A name such as "sult" or "soa:2585", a file, or a block of ages and rates. See LIST_TABLES.
    pay_years: Years of premiums. Default: the whole cover.
    product: "whole_life" (default), "term", "endowment" or "pure_endowment".
    term: Years of cover. Every product but "whole_life" needs it.
    frequency: Periods a year: 1 (default), 2, 3, 4, 6, 12, 13, 24, 26, 52 or 365.
    timing: The death benefit is paid at the "end" (default) or "mid" point of the year of death, or at its
        moment: "continuous".
    modification: "fpt" for full preliminary term, "crvm" for the US basic reserve, "nonforfeiture" for the US
        minimum cash value, or a Zillmer allowance from 0 to 1 per 1 of benefit. Default 0.
    """
    if type(age) in KEY_TYPES and type(elapsed) in KEY_TYPES:
        try:
            return ready_values(
                "NET_RESERVE", rate, table, pay_years, product, term, frequency, timing, modification,
            )[age][elapsed]
        except (KeyError, TypeError):
            pass
    return call_from_python(
        "NET_RESERVE", age, elapsed, rate, table, pay_years, product, term, frequency, timing, modification,
    )


@overload
def gross_premium(
    age: Number, rate: Number, table: Table, benefit: Number, pay_years: Number = None,
    product: Word = "whole_life", term: Number = None, frequency: Word = 1, initial_expense: Number = 0.0,
    annual_expense: Number = OMITTED, premium_load: Number = OMITTED, initial_load: Number = 0.0,
    claim_expense: Number = 0.0, timing: Word = "end", maturity: Number = None, schedule: Schedule = None,
    exits: Schedule = None,
) -> float: ...
@overload
def gross_premium(
    age: Number | Array, rate: Number | Array, table: Table | Array, benefit: Number | Array,
    pay_years: Number | Array = None, product: Word | Array = "whole_life", term: Number | Array = None,
    frequency: Word | Array = 1, initial_expense: Number | Array = 0.0,
    annual_expense: Number | Array = OMITTED, premium_load: Number | Array = OMITTED,
    initial_load: Number | Array = 0.0, claim_expense: Number | Array = 0.0, timing: Word | Array = "end",
    maturity: Number | Array = None, schedule: Schedule = None, exits: Schedule = None,
) -> Floats: ...
@overload
def gross_premium(
    age: Number | Column, rate: Number | Column, table: Table | Column, benefit: Number | Column,
    pay_years: Number | Column = None, product: Word | Column = "whole_life", term: Number | Column = None,
    frequency: Word | Column = 1, initial_expense: Number | Column = 0.0,
    annual_expense: Number | Column = OMITTED, premium_load: Number | Column = OMITTED,
    initial_load: Number | Column = 0.0, claim_expense: Number | Column = 0.0, timing: Word | Column = "end",
    maturity: Number | Column = None, schedule: Schedule = None, exits: Schedule = None,
) -> Series: ...
def gross_premium(
    age: Number | Column, rate: Number | Column, table: Table | Column, benefit: Number | Column,
    pay_years: Number | Column = None, product: Word | Column = "whole_life", term: Number | Column = None,
    frequency: Word | Column = 1, initial_expense: Number | Column = 0.0,
    annual_expense: Number | Column = OMITTED, premium_load: Number | Column = OMITTED,
    initial_load: Number | Column = 0.0, claim_expense: Number | Column = 0.0, timing: Word | Column = "end",
    maturity: Number | Column = None, schedule: Schedule = None, exits: Schedule = None,
) -> Any:
    """A year's premium in money, paid in advance, that meets the benefit and the expenses.

    It is level, unless `schedule` has a `premium` column: each year's is then that multiple of it. With
    `exits`, the age and the terms are whole.

    age: Exact age at issue. May be fractional, and is never rounded.
    rate: Effective annual interest rate, such as 5%, or a YIELD_CURVE.
    table: A name such as "sult" or "soa:2585", a file, or a block of ages and rates. See LIST_TABLES.
    benefit: The sum insured. Pass 1 where schedule has the benefits in money.
    pay_years: Years of premiums. Default: the whole cover.
    product: "whole_life" (default), "term", "endowment" or "pure_endowment".
    term: Years of cover. Every product but "whole_life" needs it.
    frequency: Periods a year: 1 (default), 2, 3, 4, 6, 12, 13, 24, 26, 52 or 365.
    initial_expense: Expense at issue. Default 0.
    annual_expense: Expense at the start of each year of cover. Default 0, or 1 where schedule multiplies it.
    premium_load: Share of each premium spent. Default 0.
    initial_load: Further share of the first year's premiums spent: 50% and then 5% is 45%. Default 0.
    claim_expense: Expense paid with each benefit, on death or maturity. Default 0.
    timing: The death benefit is paid at the "end" (default) or "mid" point of the year of death, or at its
        moment: "continuous".
    maturity: What an endowment pays at maturity. Default: the last year's benefit.
    schedule: A block or file headed "year", then any of benefit, premium and annual_expense (multipliers),
        premium_load and surrender (shares).
    exits: Lapses: a yearly rate, a table such as "soa:750", or a block headed year and then each cause.
    """
    if type(age) in KEY_TYPES and type(pay_years) in KEY_TYPES:
        try:
            return ready_values(
                "GROSS_PREMIUM", rate, table, benefit, product, term, frequency, initial_expense,
                annual_expense, premium_load, initial_load, claim_expense, timing, maturity, schedule, exits,
            )[age][pay_years]
        except (KeyError, TypeError):
            pass
    return call_from_python(
        "GROSS_PREMIUM", age, rate, table, benefit, pay_years, product, term, frequency, initial_expense,
        annual_expense, premium_load, initial_load, claim_expense, timing, maturity, schedule, exits,
    )


@overload
def gross_reserve(
    age: Number, elapsed: Number, rate: Number, table: Table, benefit: Number, pay_years: Number = None,
    product: Word = "whole_life", term: Number = None, frequency: Word = 1, initial_expense: Number = 0.0,
    annual_expense: Number = OMITTED, premium_load: Number = OMITTED, initial_load: Number = 0.0,
    claim_expense: Number = 0.0, timing: Word = "end", premium: Number = None, maturity: Number = None,
    schedule: Schedule = None, exits: Schedule = None,
) -> float: ...
@overload
def gross_reserve(
    age: Number | Array, elapsed: Number | Array, rate: Number | Array, table: Table | Array,
    benefit: Number | Array, pay_years: Number | Array = None, product: Word | Array = "whole_life",
    term: Number | Array = None, frequency: Word | Array = 1, initial_expense: Number | Array = 0.0,
    annual_expense: Number | Array = OMITTED, premium_load: Number | Array = OMITTED,
    initial_load: Number | Array = 0.0, claim_expense: Number | Array = 0.0, timing: Word | Array = "end",
    premium: Number | Array = None, maturity: Number | Array = None, schedule: Schedule = None,
    exits: Schedule = None,
) -> Floats: ...
@overload
def gross_reserve(
    age: Number | Column, elapsed: Number | Column, rate: Number | Column, table: Table | Column,
    benefit: Number | Column, pay_years: Number | Column = None, product: Word | Column = "whole_life",
    term: Number | Column = None, frequency: Word | Column = 1, initial_expense: Number | Column = 0.0,
    annual_expense: Number | Column = OMITTED, premium_load: Number | Column = OMITTED,
    initial_load: Number | Column = 0.0, claim_expense: Number | Column = 0.0, timing: Word | Column = "end",
    premium: Number | Column = None, maturity: Number | Column = None, schedule: Schedule = None,
    exits: Schedule = None,
) -> Series: ...
def gross_reserve(
    age: Number | Column, elapsed: Number | Column, rate: Number | Column, table: Table | Column,
    benefit: Number | Column, pay_years: Number | Column = None, product: Word | Column = "whole_life",
    term: Number | Column = None, frequency: Word | Column = 1, initial_expense: Number | Column = 0.0,
    annual_expense: Number | Column = OMITTED, premium_load: Number | Column = OMITTED,
    initial_load: Number | Column = 0.0, claim_expense: Number | Column = 0.0, timing: Word | Column = "end",
    premium: Number | Column = None, maturity: Number | Column = None, schedule: Schedule = None,
    exits: Schedule = None,
) -> Any:
    """Future benefits and expenses less future premiums, in money, just before any that are due then.

    At an endowment's maturity it is the benefit and its expense, and it is 0 once the cover has ended.

    age: Exact age at issue. May be fractional, and is never rounded.
    elapsed: Years since issue.
    rate: Effective annual interest rate, such as 5%, or a YIELD_CURVE.
    table: A name such as "sult" or "soa:2585", a file, or a block of ages and rates. See LIST_TABLES.
    benefit: The sum insured. Pass 1 where schedule has the benefits in money.
    pay_years: Years of premiums. Default: the whole cover.
    product: "whole_life" (default), "term", "endowment" or "pure_endowment".
    term: Years of cover. Every product but "whole_life" needs it.
    frequency: Periods a year: 1 (default), 2, 3, 4, 6, 12, 13, 24, 26, 52 or 365.
    initial_expense: Expense at issue. Default 0.
    annual_expense: Expense at the start of each year of cover. Default 0, or 1 where schedule multiplies it.
    premium_load: Share of each premium spent. Default 0.
    initial_load: Further share of the first year's premiums spent: 50% and then 5% is 45%. Default 0.
    claim_expense: Expense paid with each benefit, on death or maturity. Default 0.
    timing: The death benefit is paid at the "end" (default) or "mid" point of the year of death, or at its
        moment: "continuous".
    premium: A year's premium. Default: GROSS_PREMIUM on the same basis, but schedule, exits and a curve from
        "now" need it.
    maturity: What an endowment pays at maturity. Default: the last year's benefit.
    schedule: A block or file headed "year", then any of benefit, premium and annual_expense (multipliers),
        premium_load and surrender (shares).
    exits: Lapses: a yearly rate, a table such as "soa:750", or a block headed year and then each cause.
    """
    if type(age) in KEY_TYPES and type(elapsed) in KEY_TYPES:
        try:
            return ready_values(
                "GROSS_RESERVE", rate, table, benefit, pay_years, product, term, frequency, initial_expense,
                annual_expense, premium_load, initial_load, claim_expense, timing, premium, maturity,
                schedule, exits,
            )[age][elapsed]
        except (KeyError, TypeError):
            pass
    return call_from_python(
        "GROSS_RESERVE", age, elapsed, rate, table, benefit, pay_years, product, term, frequency,
        initial_expense, annual_expense, premium_load, initial_load, claim_expense, timing, premium, maturity,
        schedule, exits,
    )


def policy_cashflows(
    age: Number | Column, elapsed: Number | Column, rate: Number | Column, table: Table | Column,
    benefit: Number | Column, pay_years: Number | Column = None, product: Word | Column = "whole_life",
    term: Number | Column = None, frequency: Word | Column = 1, initial_expense: Number | Column = 0.0,
    annual_expense: Number | Column = OMITTED, premium_load: Number | Column = OMITTED,
    initial_load: Number | Column = 0.0, claim_expense: Number | Column = 0.0, timing: Word | Column = "end",
    premium: Number | Column = None, maturity: Number | Column = None, schedule: Schedule = None,
    exits: Schedule = None,
) -> DataFrame:
    """The expected cash flows of a whole book of policies, by year from now.

    It takes GROSS_RESERVE's arguments, columns and all, and needs `premium`. `expenses` includes loads and
    claim expenses, `net` is all outgo less premiums, and `present_value` adds up to the reserves. Where
    `elapsed` is above 0, a curve must be from `now`.

    age: Exact age at issue. May be fractional, and is never rounded.
    elapsed: Years since issue.
    rate: Effective annual interest rate, such as 5%, or a YIELD_CURVE.
    table: A name such as "sult" or "soa:2585", a file, or a block of ages and rates. See LIST_TABLES.
    benefit: The sum insured. Pass 1 where schedule has the benefits in money.
    pay_years: Years of premiums. Default: the whole cover.
    product: "whole_life" (default), "term", "endowment" or "pure_endowment".
    term: Years of cover. Every product but "whole_life" needs it.
    frequency: Periods a year: 1 (default), 2, 3, 4, 6, 12, 13, 24, 26, 52 or 365.
    initial_expense: Expense at issue. Default 0.
    annual_expense: Expense at the start of each year of cover. Default 0, or 1 where schedule multiplies it.
    premium_load: Share of each premium spent. Default 0.
    initial_load: Further share of the first year's premiums spent: 50% and then 5% is 45%. Default 0.
    claim_expense: Expense paid with each benefit, on death or maturity. Default 0.
    timing: The death benefit is paid at the "end" (default) or "mid" point of the year of death, or at its
        moment: "continuous".
    premium: A year's premium. Default: GROSS_PREMIUM on the same basis, but schedule, exits and a curve from
        "now" need it.
    maturity: What an endowment pays at maturity. Default: the last year's benefit.
    schedule: A block or file headed "year", then any of benefit, premium and annual_expense (multipliers),
        premium_load and surrender (shares).
    exits: Lapses: a yearly rate, a table such as "soa:750", or a block headed year and then each cause.
    """
    result: DataFrame = call_from_python(
        "POLICY_CASHFLOWS", age, elapsed, rate, table, benefit, pay_years, product, term, frequency,
        initial_expense, annual_expense, premium_load, initial_load, claim_expense, timing, premium, maturity,
        schedule, exits,
    )
    return result


@overload
def decrement_prob(
    age: Number, n: Number, table: Table, exits: Schedule, cause: Word, method: Word = "udd",
) -> float: ...
@overload
def decrement_prob(
    age: Number | Array, n: Number | Array, table: Table | Array, exits: Schedule, cause: Word | Array,
    method: Word | Array = "udd",
) -> Floats: ...
@overload
def decrement_prob(
    age: Number | Column, n: Number | Column, table: Table | Column, exits: Schedule, cause: Word | Column,
    method: Word | Column = "udd",
) -> Series: ...
def decrement_prob(
    age: Number | Column, n: Number | Column, table: Table | Column, exits: Schedule, cause: Word | Column,
    method: Word | Column = "udd",
) -> Any:
    """Probability of leaving by a cause within n years, when deaths and other exits compete.

    nqₓ for that cause. It counts the exits at the end of year n, and not those at the start of the next.

    age: Whole age at issue.
    n: Whole years.
    table: A name such as "sult" or "soa:2585", a file, or a block of ages and rates. See LIST_TABLES.
    exits: A yearly rate, a table such as "soa:750", or a block headed age or year and then each cause.
    cause: "death", "any", or a header in exits. A cause with no header is "exit".
    method: How each cause is spread over a year: "udd" (default) or "constant_force".
    """
    if type(age) in KEY_TYPES and type(n) in KEY_TYPES:
        try:
            return ready_values("DECREMENT_PROB", table, exits, cause, method)[age][n]
        except (KeyError, TypeError):
            pass
    return call_from_python("DECREMENT_PROB", age, n, table, exits, cause, method)


@overload
def decrement_annuity(
    age: Number, rate: Number, table: Table, exits: Schedule, term: Number = None, timing: Word = "immediate",
    frequency: Word = 1, growth: Number = 0.0, method: Word = "udd", elapsed: Number = 0.0,
    amounts: Schedule = None,
) -> float: ...
@overload
def decrement_annuity(
    age: Number | Array, rate: Number | Array, table: Table | Array, exits: Schedule,
    term: Number | Array = None, timing: Word | Array = "immediate", frequency: Word | Array = 1,
    growth: Number | Array = 0.0, method: Word | Array = "udd", elapsed: Number | Array = 0.0,
    amounts: Schedule = None,
) -> Floats: ...
@overload
def decrement_annuity(
    age: Number | Column, rate: Number | Column, table: Table | Column, exits: Schedule,
    term: Number | Column = None, timing: Word | Column = "immediate", frequency: Word | Column = 1,
    growth: Number | Column = 0.0, method: Word | Column = "udd", elapsed: Number | Column = 0.0,
    amounts: Schedule = None,
) -> Series: ...
def decrement_annuity(
    age: Number | Column, rate: Number | Column, table: Table | Column, exits: Schedule,
    term: Number | Column = None, timing: Word | Column = "immediate", frequency: Word | Column = 1,
    growth: Number | Column = 0.0, method: Word | Column = "udd", elapsed: Number | Column = 0.0,
    amounts: Schedule = None,
) -> Any:
    """Value of 1 a year while in force: until death, a lapse or any other exit.

    At an anniversary the order is: an immediate payment, the (end) exits, the moment `elapsed`, the (start)
    exits, a due payment.

    age: Whole age at issue.
    rate: Effective annual interest rate, such as 5%, or a YIELD_CURVE.
    table: A name such as "sult" or "soa:2585", a file, or a block of ages and rates. See LIST_TABLES.
    exits: A yearly rate, a table such as "soa:750", or a block headed age or year and then each cause.
    term: Whole years from issue. Default: for life.
    timing: "immediate" (default; also "arrears" or 0), "due" (also "advance" or 1) or "continuous".
    frequency: Periods a year: 1 (default), 2, 3, 4, 6, 12, 13, 24, 26, 52 or 365.
    growth: Compound yearly growth of the amount, from the second year. Default 0.
    method: How each cause is spread over a year: "udd" (default) or "constant_force".
    elapsed: Value this many years after issue, being in force then. Default 0.
    amounts: A multiplier for each year: a block or file headed "year" or "age", and one column.
    """
    if type(age) in KEY_TYPES and type(term) in KEY_TYPES:
        try:
            return ready_values(
                "DECREMENT_ANNUITY", rate, table, exits, timing, frequency, growth, method, elapsed, amounts,
            )[age][term]
        except (KeyError, TypeError):
            pass
    return call_from_python(
        "DECREMENT_ANNUITY", age, rate, table, exits, term, timing, frequency, growth, method, elapsed,
        amounts,
    )


@overload
def decrement_insurance(
    age: Number, rate: Number, table: Table, exits: Schedule, cause: Word, term: Number = None,
    timing: Word = "end", growth: Number = 0.0, method: Word = "udd", amounts: Schedule = None,
    elapsed: Number = 0.0,
) -> float: ...
@overload
def decrement_insurance(
    age: Number | Array, rate: Number | Array, table: Table | Array, exits: Schedule, cause: Word | Array,
    term: Number | Array = None, timing: Word | Array = "end", growth: Number | Array = 0.0,
    method: Word | Array = "udd", amounts: Schedule = None, elapsed: Number | Array = 0.0,
) -> Floats: ...
@overload
def decrement_insurance(
    age: Number | Column, rate: Number | Column, table: Table | Column, exits: Schedule, cause: Word | Column,
    term: Number | Column = None, timing: Word | Column = "end", growth: Number | Column = 0.0,
    method: Word | Column = "udd", amounts: Schedule = None, elapsed: Number | Column = 0.0,
) -> Series: ...
def decrement_insurance(
    age: Number | Column, rate: Number | Column, table: Table | Column, exits: Schedule, cause: Word | Column,
    term: Number | Column = None, timing: Word | Column = "end", growth: Number | Column = 0.0,
    method: Word | Column = "udd", amounts: Schedule = None, elapsed: Number | Column = 0.0,
) -> Any:
    """Value of 1 paid on leaving by a cause, such as a death benefit or a surrender value.

    An exit at a year's (start) or (end) is paid at once, whatever the timing. `growth` multiplies `amounts`.

    age: Whole age at issue.
    rate: Effective annual interest rate, such as 5%, or a YIELD_CURVE.
    table: A name such as "sult" or "soa:2585", a file, or a block of ages and rates. See LIST_TABLES.
    exits: A yearly rate, a table such as "soa:750", or a block headed age or year and then each cause.
    cause: "death", "any", or a header in exits. A cause with no header is "exit".
    term: Whole years from issue. Default: the length of a list of amounts, or else for life.
    timing: Paid at the "end" (default) or "mid" point of the year.
    growth: Compound yearly growth of the amount, from the second year. Default 0.
    method: How each cause is spread over a year: "udd" (default) or "constant_force".
    amounts: In place of 1: a list of each year's amount, or a block headed "year" or "age".
    elapsed: Value this many years after issue, being in force then. Default 0.
    """
    if type(age) in KEY_TYPES and type(term) in KEY_TYPES:
        try:
            return ready_values(
                "DECREMENT_INSURANCE", rate, table, exits, cause, timing, growth, method, amounts, elapsed,
            )[age][term]
        except (KeyError, TypeError):
            pass
    return call_from_python(
        "DECREMENT_INSURANCE", age, rate, table, exits, cause, term, timing, growth, method, amounts, elapsed,
    )


def decrement_table(
    age: Number, table: Table, exits: Schedule, term: Number = None, method: Word = "udd",
) -> DataFrame:
    """For each year, the chance of being in force at its start and of leaving in it by each cause.

    All chances are seen from now. The rows stop when nobody is left.

    age: Whole age at issue.
    table: A name such as "sult" or "soa:2585", a file, or a block of ages and rates. See LIST_TABLES.
    exits: A yearly rate, a table such as "soa:750", or a block headed age or year and then each cause.
    term: Whole years from issue. Default: for life.
    method: How each cause is spread over a year: "udd" (default) or "constant_force".
    """
    result: DataFrame = call_from_python("DECREMENT_TABLE", age, table, exits, term, method)
    return result


@overload
def pension_value(
    age: Number, pension: Number, rate: Number, table: Table, start_age: Number, timing: Word,
    frequency: Word, growth: Number = None, revaluation: Number = None, guarantee: Number = 0.0,
    fraction: Number = None, age2: Number = None, table2: Table = None, married: Number = 1.0,
    death_before: Number = 0.0, method: Word = "udd",
) -> float: ...
@overload
def pension_value(
    age: Number | Array, pension: Number | Array, rate: Number | Array, table: Table | Array,
    start_age: Number | Array, timing: Word | Array, frequency: Word | Array, growth: Number | Array = None,
    revaluation: Number | Array = None, guarantee: Number | Array = 0.0, fraction: Number | Array = None,
    age2: Number | Array = None, table2: Table | Array = None, married: Number | Array = 1.0,
    death_before: Number | Array = 0.0, method: Word | Array = "udd",
) -> Floats: ...
@overload
def pension_value(
    age: Number | Column, pension: Number | Column, rate: Number | Column, table: Table | Column,
    start_age: Number | Column, timing: Word | Column, frequency: Word | Column,
    growth: Number | Column = None, revaluation: Number | Column = None, guarantee: Number | Column = 0.0,
    fraction: Number | Column = None, age2: Number | Column = None, table2: Table | Column = None,
    married: Number | Column = 1.0, death_before: Number | Column = 0.0, method: Word | Column = "udd",
) -> Series: ...
def pension_value(
    age: Number | Column, pension: Number | Column, rate: Number | Column, table: Table | Column,
    start_age: Number | Column, timing: Word | Column, frequency: Word | Column,
    growth: Number | Column = None, revaluation: Number | Column = None, guarantee: Number | Column = 0.0,
    fraction: Number | Column = None, age2: Number | Column = None, table2: Table | Column = None,
    married: Number | Column = 1.0, death_before: Number | Column = 0.0, method: Word | Column = "udd",
) -> Any:
    """Value in money of a deferred or current pension, with its spouse's share.

    Periods, rises and the guarantee run from `start_age`, and tables and curves from now. For an annuity that
    begins today, pass `age` as `start_age`.

    age: The member's exact age today.
    pension: The yearly amount today.
    rate: Effective annual interest rate, such as 5%, or a YIELD_CURVE.
    table: A name such as "sult" or "soa:2585", a file, or a block of ages and rates. See LIST_TABLES.
    start_age: The age at which the pension starts, or started.
    timing: How a pension is paid: "due" (in advance), "immediate" (in arrears) or "continuous".
    frequency: A pension's payments a year: 12 for monthly, or 1, 2, 3, 4, 6, 13, 24, 26, 52 or 365.
    growth: The rise on each anniversary of a pension's start, or a YIELD_CURVE of inflation. Default 0.
    revaluation: The yearly rise until a deferred pension starts, or a YIELD_CURVE of inflation. Such a
        pension needs it: 0 for none.
    guarantee: Years from a pension's start that are paid alive or not. Default 0.
    fraction: The spouse's share of a pension after the member's death, 0 to 1.
    age2: The spouse's exact age today. Blank for none.
    table2: The spouse's table, from the pension's start.
    married: The chance of a spouse when the pension starts, or now if it has. Default 1.
    death_before: The spouse's share if the member dies before the pension starts. Default 0.
    method: Within a year of age: "udd" (default), "constant_force", "balducci" or "woolhouse".
    """
    return call_from_python(
        "PENSION_VALUE", age, pension, rate, table, start_age, timing, frequency, growth, revaluation,
        guarantee, fraction, age2, table2, married, death_before, method,
    )


def pension_cashflows(
    age: Number | Column, pension: Number | Column, rate: Number | Column, table: Table | Column,
    start_age: Number | Column, timing: Word | Column, frequency: Word | Column,
    growth: Number | Column = None, revaluation: Number | Column = None, guarantee: Number | Column = 0.0,
    fraction: Number | Column = None, age2: Number | Column = None, table2: Table | Column = None,
    married: Number | Column = 1.0, death_before: Number | Column = 0.0, method: Word | Column = "udd",
) -> DataFrame:
    """The expected payments by year to all the members of PENSION_VALUE, and their present values.

    The duration is the mean of `time`, weighted by `present_value`. One bad row makes the whole an error.

    age: The member's exact age today.
    pension: The yearly amount today.
    rate: Effective annual interest rate, such as 5%, or a YIELD_CURVE.
    table: A name such as "sult" or "soa:2585", a file, or a block of ages and rates. See LIST_TABLES.
    start_age: The age at which the pension starts, or started.
    timing: How a pension is paid: "due" (in advance), "immediate" (in arrears) or "continuous".
    frequency: A pension's payments a year: 12 for monthly, or 1, 2, 3, 4, 6, 13, 24, 26, 52 or 365.
    growth: The rise on each anniversary of a pension's start, or a YIELD_CURVE of inflation. Default 0.
    revaluation: The yearly rise until a deferred pension starts, or a YIELD_CURVE of inflation. Such a
        pension needs it: 0 for none.
    guarantee: Years from a pension's start that are paid alive or not. Default 0.
    fraction: The spouse's share of a pension after the member's death, 0 to 1.
    age2: The spouse's exact age today. Blank for none.
    table2: The spouse's table, from the pension's start.
    married: The chance of a spouse when the pension starts, or now if it has. Default 1.
    death_before: The spouse's share if the member dies before the pension starts. Default 0.
    method: Within a year of age: "udd" (default), "constant_force", "balducci" or "woolhouse".
    """
    result: DataFrame = call_from_python(
        "PENSION_CASHFLOWS", age, pension, rate, table, start_age, timing, frequency, growth, revaluation,
        guarantee, fraction, age2, table2, married, death_before, method,
    )
    return result


@overload
def active_value(
    age: Number, service: Number, salary: Number, rate: Number, table: Table, exits: Schedule,
    benefits: Schedule, salary_growth: Schedule, measure: Word = "accrued", start_age: Number = None,
    timing: Word = None, frequency: Word = None, growth: Number = None, revaluation: Number = None,
    guarantee: Number = 0.0, fraction: Number = None, age2: Number = None, table2: Table = None,
    married: Number = 1.0, method: Word = "udd",
) -> float: ...
@overload
def active_value(
    age: Number | Array, service: Number | Array, salary: Number | Array, rate: Number | Array,
    table: Table | Array, exits: Schedule, benefits: Schedule, salary_growth: Schedule,
    measure: Word | Array = "accrued", start_age: Number | Array = None, timing: Word | Array = None,
    frequency: Word | Array = None, growth: Number | Array = None, revaluation: Number | Array = None,
    guarantee: Number | Array = 0.0, fraction: Number | Array = None, age2: Number | Array = None,
    table2: Table | Array = None, married: Number | Array = 1.0, method: Word | Array = "udd",
) -> Floats: ...
@overload
def active_value(
    age: Number | Column, service: Number | Column, salary: Number | Column, rate: Number | Column,
    table: Table | Column, exits: Schedule, benefits: Schedule, salary_growth: Schedule,
    measure: Word | Column = "accrued", start_age: Number | Column = None, timing: Word | Column = None,
    frequency: Word | Column = None, growth: Number | Column = None, revaluation: Number | Column = None,
    guarantee: Number | Column = 0.0, fraction: Number | Column = None, age2: Number | Column = None,
    table2: Table | Column = None, married: Number | Column = 1.0, method: Word | Column = "udd",
) -> Series: ...
def active_value(
    age: Number | Column, service: Number | Column, salary: Number | Column, rate: Number | Column,
    table: Table | Column, exits: Schedule, benefits: Schedule, salary_growth: Schedule,
    measure: Word | Column = "accrued", start_age: Number | Column = None, timing: Word | Column = None,
    frequency: Word | Column = None, growth: Number | Column = None, revaluation: Number | Column = None,
    guarantee: Number | Column = 0.0, fraction: Number | Column = None, age2: Number | Column = None,
    table2: Table | Column = None, married: Number | Column = 1.0, method: Word | Column = "udd",
) -> Any:
    """Value in money of an employee's benefits that depend on pay and service.

    By default it is the projected unit credit liability. A benefit is the pay at exit times the years of
    service times the number in `benefits`. Any pension needs `timing` and `frequency`.

    age: The employee's whole age today: AGE_AT with "nearest".
    service: Years of service to date, whole or not.
    salary: This year's pay.
    rate: Effective annual interest rate, such as 5%, or a YIELD_CURVE.
    table: A name such as "sult" or "soa:2585", a file, or a block of ages and rates. See LIST_TABLES.
    exits: A block headed age or service and then each cause. All must leave: 1 under "retire (start)".
    benefits: The share of pay for each year of service, under headers such as "retire (pension)", "withdrawal
        (deferred)", "death (spouse)" and "death (lump sum)".
    salary_growth: The rise in pay at each year's end: a rate, a YIELD_CURVE, or a block by age, service or
        year.
    measure: The service counted: "accrued" (default) to date, "cost" for the coming year, or "total".
        "salaries" is the value of future pay.
    start_age: The age at which a (deferred) pension starts.
    timing: How a pension is paid: "due" (in advance), "immediate" (in arrears) or "continuous".
    frequency: A pension's payments a year: 12 for monthly, or 1, 2, 3, 4, 6, 13, 24, 26, 52 or 365.
    growth: The rise on each anniversary of a pension's start, or a YIELD_CURVE of inflation. Default 0.
    revaluation: The yearly rise until a deferred pension starts, or a YIELD_CURVE of inflation. Such a
        pension needs it: 0 for none.
    guarantee: Years from a pension's start that are paid alive or not. Default 0.
    fraction: The spouse's share of a pension after the member's death, 0 to 1.
    age2: The spouse's exact age today. Blank for none.
    table2: The spouse's table, from the pension's start.
    married: The chance of a spouse when the pension starts, or now if it has. Default 1.
    method: Within a year, for exits and pensions: "udd" (default) or "constant_force".
    """
    return call_from_python(
        "ACTIVE_VALUE", age, service, salary, rate, table, exits, benefits, salary_growth, measure, start_age,
        timing, frequency, growth, revaluation, guarantee, fraction, age2, table2, married, method,
    )


def active_cashflows(
    age: Number | Column, service: Number | Column, salary: Number | Column, rate: Number | Column,
    table: Table | Column, exits: Schedule, benefits: Schedule, salary_growth: Schedule,
    measure: Word | Column = "accrued", start_age: Number | Column = None, timing: Word | Column = None,
    frequency: Word | Column = None, growth: Number | Column = None, revaluation: Number | Column = None,
    guarantee: Number | Column = 0.0, fraction: Number | Column = None, age2: Number | Column = None,
    table2: Table | Column = None, married: Number | Column = 1.0, method: Word | Column = "udd",
) -> DataFrame:
    """The expected benefits by year of all the employees of ACTIVE_VALUE, and their present values.

    The columns are those of PENSION_CASHFLOWS. One bad row makes the whole an error.

    age: The employee's whole age today: AGE_AT with "nearest".
    service: Years of service to date, whole or not.
    salary: This year's pay.
    rate: Effective annual interest rate, such as 5%, or a YIELD_CURVE.
    table: A name such as "sult" or "soa:2585", a file, or a block of ages and rates. See LIST_TABLES.
    exits: A block headed age or service and then each cause. All must leave: 1 under "retire (start)".
    benefits: The share of pay for each year of service, under headers such as "retire (pension)", "withdrawal
        (deferred)", "death (spouse)" and "death (lump sum)".
    salary_growth: The rise in pay at each year's end: a rate, a YIELD_CURVE, or a block by age, service or
        year.
    measure: The service counted: "accrued" (default) to date, "cost" for the coming year, or "total".
        "salaries" is the value of future pay.
    start_age: The age at which a (deferred) pension starts.
    timing: How a pension is paid: "due" (in advance), "immediate" (in arrears) or "continuous".
    frequency: A pension's payments a year: 12 for monthly, or 1, 2, 3, 4, 6, 13, 24, 26, 52 or 365.
    growth: The rise on each anniversary of a pension's start, or a YIELD_CURVE of inflation. Default 0.
    revaluation: The yearly rise until a deferred pension starts, or a YIELD_CURVE of inflation. Such a
        pension needs it: 0 for none.
    guarantee: Years from a pension's start that are paid alive or not. Default 0.
    fraction: The spouse's share of a pension after the member's death, 0 to 1.
    age2: The spouse's exact age today. Blank for none.
    table2: The spouse's table, from the pension's start.
    married: The chance of a spouse when the pension starts, or now if it has. Default 1.
    method: Within a year, for exits and pensions: "udd" (default) or "constant_force".
    """
    result: DataFrame = call_from_python(
        "ACTIVE_CASHFLOWS", age, service, salary, rate, table, exits, benefits, salary_growth, measure,
        start_age, timing, frequency, growth, revaluation, guarantee, fraction, age2, table2, married, method,
    )
    return result


@overload
def state_prob(
    age: Number, n: Number, transitions: Schedule, given: Word, start: Word, state: Word,
) -> float: ...
@overload
def state_prob(
    age: Number | Array, n: Number | Array, transitions: Schedule, given: Word | Array, start: Word | Array,
    state: Word | Array,
) -> Floats: ...
@overload
def state_prob(
    age: Number | Column, n: Number | Column, transitions: Schedule, given: Word | Column,
    start: Word | Column, state: Word | Column,
) -> Series: ...
def state_prob(
    age: Number | Column, n: Number | Column, transitions: Schedule, given: Word | Column,
    start: Word | Column, state: Word | Column,
) -> Any:
    """Probability that a life now in one state is in another, or the same, after n years.

    ₙpₓⁱʲ. The life may leave the state and come back.

    age: Exact age now. Whole, if given is "chance".
    n: Years from now. Whole, if given is "chance".
    transitions: "sickness_death", a file, or a block headed age, then moves such as healthy to sick.
    given: What the numbers are: a "force" through each year of age, or the "chance" of a move in one year.
    start: The state that the life is in now.
    state: The state after n years.
    """
    if type(age) in KEY_TYPES and type(n) in KEY_TYPES:
        try:
            return ready_values("STATE_PROB", transitions, given, start, state)[age][n]
        except (KeyError, TypeError):
            pass
    return call_from_python("STATE_PROB", age, n, transitions, given, start, state)


@overload
def state_annuity(
    age: Number, n: Number, rate: Number, transitions: Schedule, given: Word, start: Word, state: Word,
    timing: Word = "immediate", frequency: Word = 1, growth: Number = 0.0,
) -> float: ...
@overload
def state_annuity(
    age: Number | Array, n: Number | Array, rate: Number | Array, transitions: Schedule, given: Word | Array,
    start: Word | Array, state: Word | Array, timing: Word | Array = "immediate", frequency: Word | Array = 1,
    growth: Number | Array = 0.0,
) -> Floats: ...
@overload
def state_annuity(
    age: Number | Column, n: Number | Column, rate: Number | Column, transitions: Schedule,
    given: Word | Column, start: Word | Column, state: Word | Column, timing: Word | Column = "immediate",
    frequency: Word | Column = 1, growth: Number | Column = 0.0,
) -> Series: ...
def state_annuity(
    age: Number | Column, n: Number | Column, rate: Number | Column, transitions: Schedule,
    given: Word | Column, start: Word | Column, state: Word | Column, timing: Word | Column = "immediate",
    frequency: Word | Column = 1, growth: Number | Column = 0.0,
) -> Any:
    """Value of 1 a year while in a state, within n years, such as a disability income or its premiums.

    aₓ:nⁱʲ. Each payment is made if the life is in the state on its date.

    age: Exact age now. Whole, if given is "chance".
    n: Years from now. Whole, if given is "chance".
    rate: Effective annual interest rate, such as 5%, or a YIELD_CURVE.
    transitions: "sickness_death", a file, or a block headed age, then moves such as healthy to sick.
    given: What the numbers are: a "force" through each year of age, or the "chance" of a move in one year.
    start: The state that the life is in now.
    state: The state in which it is paid.
    timing: "immediate" (default; also "arrears" or 0), "due" (also "advance" or 1) or "continuous".
    frequency: Periods a year: 1 (default), 2, 3, 4, 6, 12, 13, 24, 26, 52 or 365.
    growth: Compound yearly growth of the amount, from the second year. Default 0.
    """
    if type(age) in KEY_TYPES and type(n) in KEY_TYPES:
        try:
            return ready_values(
                "STATE_ANNUITY", rate, transitions, given, start, state, timing, frequency, growth,
            )[age][n]
        except (KeyError, TypeError):
            pass
    return call_from_python(
        "STATE_ANNUITY", age, n, rate, transitions, given, start, state, timing, frequency, growth,
    )


@overload
def state_insurance(
    age: Number, n: Number, rate: Number, transitions: Schedule, given: Word, start: Word, state: Word,
    timing: Word = "end", growth: Number = 0.0,
) -> float: ...
@overload
def state_insurance(
    age: Number | Array, n: Number | Array, rate: Number | Array, transitions: Schedule, given: Word | Array,
    start: Word | Array, state: Word | Array, timing: Word | Array = "end", growth: Number | Array = 0.0,
) -> Floats: ...
@overload
def state_insurance(
    age: Number | Column, n: Number | Column, rate: Number | Column, transitions: Schedule,
    given: Word | Column, start: Word | Column, state: Word | Column, timing: Word | Column = "end",
    growth: Number | Column = 0.0,
) -> Series: ...
def state_insurance(
    age: Number | Column, n: Number | Column, rate: Number | Column, transitions: Schedule,
    given: Word | Column, start: Word | Column, state: Word | Column, timing: Word | Column = "end",
    growth: Number | Column = 0.0,
) -> Any:
    """Value of 1 paid on each move into a state within n years.

    Aₓ:nⁱʲ. A life that falls sick twice is paid twice. Years are counted from now.

    age: Exact age now. Whole, if given is "chance".
    n: Years from now. Whole, if given is "chance".
    rate: Effective annual interest rate, such as 5%, or a YIELD_CURVE.
    transitions: "sickness_death", a file, or a block headed age, then moves such as healthy to sick.
    given: What the numbers are: a "force" through each year of age, or the "chance" of a move in one year.
    start: The state that the life is in now.
    state: The state whose entry is paid, or one move, such as "sick to dead".
    timing: Paid at the "end" (default) or "mid" point of the period of death, or at its moment: "continuous".
    growth: Compound yearly growth of the amount, from the second year. Default 0.
    """
    if type(age) in KEY_TYPES and type(n) in KEY_TYPES:
        try:
            return ready_values(
                "STATE_INSURANCE", rate, transitions, given, start, state, timing, growth,
            )[age][n]
        except (KeyError, TypeError):
            pass
    return call_from_python("STATE_INSURANCE", age, n, rate, transitions, given, start, state, timing, growth)


@overload
def survival_prob(age: Number, n: Number, table: Table, method: Word = "udd") -> float: ...
@overload
def survival_prob(
    age: Number | Array, n: Number | Array, table: Table | Array, method: Word | Array = "udd",
) -> Floats: ...
@overload
def survival_prob(
    age: Number | Column, n: Number | Column, table: Table | Column, method: Word | Column = "udd",
) -> Series: ...
def survival_prob(
    age: Number | Column, n: Number | Column, table: Table | Column, method: Word | Column = "udd",
) -> Any:
    """Probability of surviving n years.

    npₓ.

    age: Exact age at issue. May be fractional, and is never rounded.
    n: Years. May be fractional.
    table: A name such as "sult" or "soa:2585", a file, or a block of ages and rates. See LIST_TABLES.
    method: Within a year of age: "udd" (default), "constant_force" or "balducci".
    """
    if type(age) in KEY_TYPES and type(n) in KEY_TYPES:
        try:
            return ready_values("SURVIVAL_PROB", table, method)[age][n]
        except (KeyError, TypeError):
            pass
    return call_from_python("SURVIVAL_PROB", age, n, table, method)


@overload
def death_prob(
    age: Number, n: Number, table: Table, deferral: Number = 0.0, method: Word = "udd",
) -> float: ...
@overload
def death_prob(
    age: Number | Array, n: Number | Array, table: Table | Array, deferral: Number | Array = 0.0,
    method: Word | Array = "udd",
) -> Floats: ...
@overload
def death_prob(
    age: Number | Column, n: Number | Column, table: Table | Column, deferral: Number | Column = 0.0,
    method: Word | Column = "udd",
) -> Series: ...
def death_prob(
    age: Number | Column, n: Number | Column, table: Table | Column, deferral: Number | Column = 0.0,
    method: Word | Column = "udd",
) -> Any:
    """Probability of dying within the n years that follow the deferral.

    deferral|nqₓ.

    age: Exact age at issue. May be fractional, and is never rounded.
    n: Years. May be fractional.
    table: A name such as "sult" or "soa:2585", a file, or a block of ages and rates. See LIST_TABLES.
    deferral: Years to survive first. Default 0.
    method: Within a year of age: "udd" (default), "constant_force" or "balducci".
    """
    if type(age) in KEY_TYPES and type(n) in KEY_TYPES:
        try:
            return ready_values("DEATH_PROB", table, deferral, method)[age][n]
        except (KeyError, TypeError):
            pass
    return call_from_python("DEATH_PROB", age, n, table, deferral, method)


@overload
def life_expectancy(age: Number, table: Table, kind: Word = "curtate") -> float: ...
@overload
def life_expectancy(age: Number | Array, table: Table | Array, kind: Word | Array = "curtate") -> Floats: ...
@overload
def life_expectancy(
    age: Number | Column, table: Table | Column, kind: Word | Column = "curtate",
) -> Series: ...
def life_expectancy(age: Number | Column, table: Table | Column, kind: Word | Column = "curtate") -> Any:
    """Expected years of life remaining.

    eₓ, or e̊ₓ with deaths spread evenly over each year of age.

    age: Exact age at issue. May be fractional, and is never rounded.
    table: A name such as "sult" or "soa:2585", a file, or a block of ages and rates. See LIST_TABLES.
    kind: "curtate" (default) counts whole years; "complete" all time.
    """
    if type(age) in KEY_TYPES:
        try:
            return ready_values("LIFE_EXPECTANCY", table, kind)[age][None]
        except (KeyError, TypeError):
            pass
    return call_from_python("LIFE_EXPECTANCY", age, table, kind)


@overload
def lifetime_percentile(
    age: Number, chance: Number, table: Table, age2: Number = None, table2: Table = None,
    status: Word = "joint",
) -> float: ...
@overload
def lifetime_percentile(
    age: Number | Array, chance: Number | Array, table: Table | Array, age2: Number | Array = None,
    table2: Table | Array = None, status: Word | Array = "joint",
) -> Floats: ...
@overload
def lifetime_percentile(
    age: Number | Column, chance: Number | Column, table: Table | Column, age2: Number | Column = None,
    table2: Table | Column = None, status: Word | Column = "joint",
) -> Series: ...
def lifetime_percentile(
    age: Number | Column, chance: Number | Column, table: Table | Column, age2: Number | Column = None,
    table2: Table | Column = None, status: Word | Column = "joint",
) -> Any:
    """The years within which a life, or the first or the last of two, dies with this chance.

    Deaths are spread evenly over each year of age.

    age: Exact age at issue. May be fractional, and is never rounded.
    chance: The chance of having died by then, such as 50% for the median.
    table: A name such as "sult" or "soa:2585", a file, or a block of ages and rates. See LIST_TABLES.
    age2: Exact age of a second life. Needs table2.
    table2: The second life's table.
    status: "joint" (default): while all live. "last": while any lives.
    """
    if type(age) in KEY_TYPES and type(age2) in KEY_TYPES:
        try:
            return ready_values("LIFETIME_PERCENTILE", chance, table, table2, status)[age][age2]
        except (KeyError, TypeError):
            pass
    return call_from_python("LIFETIME_PERCENTILE", age, chance, table, age2, table2, status)


@overload
def annuity_duration(
    age: Number, rate: Number, table: Table, term: Number = None, deferral: Number = 0.0,
    timing: Word = "immediate", frequency: Word = 1, growth: Number = 0.0,
) -> float: ...
@overload
def annuity_duration(
    age: Number | Array, rate: Number | Array, table: Table | Array, term: Number | Array = None,
    deferral: Number | Array = 0.0, timing: Word | Array = "immediate", frequency: Word | Array = 1,
    growth: Number | Array = 0.0,
) -> Floats: ...
@overload
def annuity_duration(
    age: Number | Column, rate: Number | Column, table: Table | Column, term: Number | Column = None,
    deferral: Number | Column = 0.0, timing: Word | Column = "immediate", frequency: Word | Column = 1,
    growth: Number | Column = 0.0,
) -> Series: ...
def annuity_duration(
    age: Number | Column, rate: Number | Column, table: Table | Column, term: Number | Column = None,
    deferral: Number | Column = 0.0, timing: Word | Column = "immediate", frequency: Word | Column = 1,
    growth: Number | Column = 0.0,
) -> Any:
    """Macaulay duration of a life annuity, in years from issue.

    age: Exact age at issue. May be fractional, and is never rounded.
    rate: Effective annual interest rate, such as 5%, or a YIELD_CURVE.
    table: A name such as "sult" or "soa:2585", a file, or a block of ages and rates. See LIST_TABLES.
    term: Years from the end of the deferral. Default: for life.
    deferral: Years until the first period begins. Default 0.
    timing: "immediate" (default; also "arrears" or 0), "due" (also "advance" or 1) or "continuous".
    frequency: Periods a year: 1 (default), 2, 3, 4, 6, 12, 13, 24, 26, 52 or 365.
    growth: Compound yearly growth of the amount, from the end of the deferral. Default 0.
    """
    if type(age) in KEY_TYPES and type(term) in KEY_TYPES:
        try:
            return ready_values(
                "ANNUITY_DURATION", rate, table, deferral, timing, frequency, growth,
            )[age][term]
        except (KeyError, TypeError):
            pass
    return call_from_python("ANNUITY_DURATION", age, rate, table, term, deferral, timing, frequency, growth)


@overload
def annuity_stdev(
    age: Number, rate: Number, table: Table, term: Number = None, deferral: Number = 0.0,
    timing: Word = "immediate", frequency: Word = 1, growth: Number = 0.0,
) -> float: ...
@overload
def annuity_stdev(
    age: Number | Array, rate: Number | Array, table: Table | Array, term: Number | Array = None,
    deferral: Number | Array = 0.0, timing: Word | Array = "immediate", frequency: Word | Array = 1,
    growth: Number | Array = 0.0,
) -> Floats: ...
@overload
def annuity_stdev(
    age: Number | Column, rate: Number | Column, table: Table | Column, term: Number | Column = None,
    deferral: Number | Column = 0.0, timing: Word | Column = "immediate", frequency: Word | Column = 1,
    growth: Number | Column = 0.0,
) -> Series: ...
def annuity_stdev(
    age: Number | Column, rate: Number | Column, table: Table | Column, term: Number | Column = None,
    deferral: Number | Column = 0.0, timing: Word | Column = "immediate", frequency: Word | Column = 1,
    growth: Number | Column = 0.0,
) -> Any:
    """Standard deviation of a life annuity's present value.

    age: Exact age at issue. May be fractional, and is never rounded.
    rate: Effective annual interest rate, such as 5%, or a YIELD_CURVE.
    table: A name such as "sult" or "soa:2585", a file, or a block of ages and rates. See LIST_TABLES.
    term: Years from the end of the deferral. Default: for life.
    deferral: Years until the first period begins. Default 0.
    timing: "immediate" (default; also "arrears" or 0), "due" (also "advance" or 1) or "continuous".
    frequency: Periods a year: 1 (default), 2, 3, 4, 6, 12, 13, 24, 26, 52 or 365.
    growth: Compound yearly growth of the amount, from the end of the deferral. Default 0.
    """
    if type(age) in KEY_TYPES and type(term) in KEY_TYPES:
        try:
            return ready_values("ANNUITY_STDEV", rate, table, deferral, timing, frequency, growth)[age][term]
        except (KeyError, TypeError):
            pass
    return call_from_python("ANNUITY_STDEV", age, rate, table, term, deferral, timing, frequency, growth)


@overload
def annuity_percentile(
    age: Number, chance: Number, rate: Number, table: Table, term: Number = None, deferral: Number = 0.0,
    timing: Word = "immediate", frequency: Word = 1, growth: Number = 0.0,
) -> float: ...
@overload
def annuity_percentile(
    age: Number | Array, chance: Number | Array, rate: Number | Array, table: Table | Array,
    term: Number | Array = None, deferral: Number | Array = 0.0, timing: Word | Array = "immediate",
    frequency: Word | Array = 1, growth: Number | Array = 0.0,
) -> Floats: ...
@overload
def annuity_percentile(
    age: Number | Column, chance: Number | Column, rate: Number | Column, table: Table | Column,
    term: Number | Column = None, deferral: Number | Column = 0.0, timing: Word | Column = "immediate",
    frequency: Word | Column = 1, growth: Number | Column = 0.0,
) -> Series: ...
def annuity_percentile(
    age: Number | Column, chance: Number | Column, rate: Number | Column, table: Table | Column,
    term: Number | Column = None, deferral: Number | Column = 0.0, timing: Word | Column = "immediate",
    frequency: Word | Column = 1, growth: Number | Column = 0.0,
) -> Any:
    """The least fund that is enough, with this chance, to pay one life 1 a year.

    It is the value of the payments that fall before LIFETIME_PERCENTILE.

    age: Exact age at issue. May be fractional, and is never rounded.
    chance: The chance that the fund is enough, such as 95%.
    rate: Effective annual interest rate, such as 5%, or a YIELD_CURVE.
    table: A name such as "sult" or "soa:2585", a file, or a block of ages and rates. See LIST_TABLES.
    term: Years from the end of the deferral. Default: for life.
    deferral: Years until the first period begins. Default 0.
    timing: "immediate" (default; also "arrears" or 0), "due" (also "advance" or 1) or "continuous".
    frequency: Periods a year: 1 (default), 2, 3, 4, 6, 12, 13, 24, 26, 52 or 365.
    growth: Compound yearly growth of the amount, from the end of the deferral. Default 0.
    """
    if type(age) in KEY_TYPES and type(term) in KEY_TYPES:
        try:
            return ready_values(
                "ANNUITY_PERCENTILE", chance, rate, table, deferral, timing, frequency, growth,
            )[age][term]
        except (KeyError, TypeError):
            pass
    return call_from_python(
        "ANNUITY_PERCENTILE", age, chance, rate, table, term, deferral, timing, frequency, growth,
    )


@overload
def insurance_stdev(
    age: Number, rate: Number, table: Table, term: Number = None, deferral: Number = 0.0,
    timing: Word = "end", frequency: Word = 1, growth: Number = 0.0,
) -> float: ...
@overload
def insurance_stdev(
    age: Number | Array, rate: Number | Array, table: Table | Array, term: Number | Array = None,
    deferral: Number | Array = 0.0, timing: Word | Array = "end", frequency: Word | Array = 1,
    growth: Number | Array = 0.0,
) -> Floats: ...
@overload
def insurance_stdev(
    age: Number | Column, rate: Number | Column, table: Table | Column, term: Number | Column = None,
    deferral: Number | Column = 0.0, timing: Word | Column = "end", frequency: Word | Column = 1,
    growth: Number | Column = 0.0,
) -> Series: ...
def insurance_stdev(
    age: Number | Column, rate: Number | Column, table: Table | Column, term: Number | Column = None,
    deferral: Number | Column = 0.0, timing: Word | Column = "end", frequency: Word | Column = 1,
    growth: Number | Column = 0.0,
) -> Any:
    """Standard deviation of a life insurance's present value.

    age: Exact age at issue. May be fractional, and is never rounded.
    rate: Effective annual interest rate, such as 5%, or a YIELD_CURVE.
    table: A name such as "sult" or "soa:2585", a file, or a block of ages and rates. See LIST_TABLES.
    term: Years from the end of the deferral. Default: for life.
    deferral: Years until the first period begins. Default 0.
    timing: Paid at the "end" (default) or "mid" point of the period of death, or at its moment: "continuous".
    frequency: Periods a year: 1 (default), 2, 3, 4, 6, 12, 13, 24, 26, 52 or 365.
    growth: Compound yearly growth of the amount, from the end of the deferral. Default 0.
    """
    if type(age) in KEY_TYPES and type(term) in KEY_TYPES:
        try:
            return ready_values(
                "INSURANCE_STDEV", rate, table, deferral, timing, frequency, growth,
            )[age][term]
        except (KeyError, TypeError):
            pass
    return call_from_python("INSURANCE_STDEV", age, rate, table, term, deferral, timing, frequency, growth)


@overload
def annuity_rate(
    price: Number, age: Number, table: Table, term: Number = None, deferral: Number = 0.0,
    timing: Word = "immediate", frequency: Word = 1, growth: Number = 0.0, guarantee: Number = 0.0,
    age2: Number = None, table2: Table = None, fraction: Number = None,
) -> float: ...
@overload
def annuity_rate(
    price: Number | Array, age: Number | Array, table: Table | Array, term: Number | Array = None,
    deferral: Number | Array = 0.0, timing: Word | Array = "immediate", frequency: Word | Array = 1,
    growth: Number | Array = 0.0, guarantee: Number | Array = 0.0, age2: Number | Array = None,
    table2: Table | Array = None, fraction: Number | Array = None,
) -> Floats: ...
@overload
def annuity_rate(
    price: Number | Column, age: Number | Column, table: Table | Column, term: Number | Column = None,
    deferral: Number | Column = 0.0, timing: Word | Column = "immediate", frequency: Word | Column = 1,
    growth: Number | Column = 0.0, guarantee: Number | Column = 0.0, age2: Number | Column = None,
    table2: Table | Column = None, fraction: Number | Column = None,
) -> Series: ...
def annuity_rate(
    price: Number | Column, age: Number | Column, table: Table | Column, term: Number | Column = None,
    deferral: Number | Column = 0.0, timing: Word | Column = "immediate", frequency: Word | Column = 1,
    growth: Number | Column = 0.0, guarantee: Number | Column = 0.0, age2: Number | Column = None,
    table2: Table | Column = None, fraction: Number | Column = None,
) -> Any:
    """The effective annual rate at which a life annuity of 1 a year is worth the price.

    With `age2` it is a joint and survivor annuity, as under JOINT_ANNUITY's status `survivor`. With a blank
    `age2` there is no second life, whatever `table2` and `fraction` are.

    price: The price of 1 a year.
    age: Exact age at issue. May be fractional, and is never rounded.
    table: A name such as "sult" or "soa:2585", a file, or a block of ages and rates. See LIST_TABLES.
    term: Years from the end of the deferral. Default: for life.
    deferral: Years until the first period begins. Default 0.
    timing: "immediate" (default; also "arrears" or 0), "due" (also "advance" or 1) or "continuous".
    frequency: Periods a year: 1 (default), 2, 3, 4, 6, 12, 13, 24, 26, 52 or 365.
    growth: Compound yearly growth of the amount, from the end of the deferral. Default 0.
    guarantee: First years that are paid alive or not, once the deferral is survived. Default 0.
    age2: Exact age of a second life. Needs table2.
    table2: The second life's table.
    fraction: The second life's share, 0 to 1. age2 needs it.
    """
    return call_from_python(
        "ANNUITY_RATE", price, age, table, term, deferral, timing, frequency, growth, guarantee, age2, table2,
        fraction,
    )


@overload
def expected_pv(
    age: Number, rate: Number, table: Table, times: Points, amounts: Points, trigger: Word = "survival",
) -> float: ...
@overload
def expected_pv(
    age: Number | Array, rate: Number | Array, table: Table | Array, times: Points, amounts: Points,
    trigger: Word | Array = "survival",
) -> Floats: ...
@overload
def expected_pv(
    age: Number | Column, rate: Number | Column, table: Table | Column, times: Points, amounts: Points,
    trigger: Word | Column = "survival",
) -> Series: ...
def expected_pv(
    age: Number | Column, rate: Number | Column, table: Table | Column, times: Points, amounts: Points,
    trigger: Word | Column = "survival",
) -> Any:
    """Expected present value of any schedule of payments on one life.

    Under `death` the times must rise, and the first amount covers deaths from issue.

    age: Exact age at issue. May be fractional, and is never rounded.
    rate: Effective annual interest rate, such as 5%, or a YIELD_CURVE.
    table: A name such as "sult" or "soa:2585", a file, or a block of ages and rates. See LIST_TABLES.
    times: A row or column of years from issue.
    amounts: The amount paid at each time.
    trigger: Pay on "survival" (default) to the time, or on "death" since the time before.
    """
    if type(age) in KEY_TYPES:
        try:
            return ready_values("EXPECTED_PV", rate, table, times, amounts, trigger)[age][None]
        except (KeyError, TypeError):
            pass
    return call_from_python("EXPECTED_PV", age, rate, table, times, amounts, trigger)


@overload
def age_at(birth: Date, valuation: Date, basis: Word = "exact") -> float: ...
@overload
def age_at(birth: Date | Array, valuation: Date | Array, basis: Word | Array = "exact") -> Floats: ...
@overload
def age_at(birth: Date | Column, valuation: Date | Column, basis: Word | Column = "exact") -> Series: ...
def age_at(birth: Date | Column, valuation: Date | Column, basis: Word | Column = "exact") -> Any:
    """Age in years at a date.

    `exact` is whole years, plus days since the birthday over days in that year of age. `nearest` rounds a
    half up. A 29 February birthday falls on 1 March in other years.

    birth: Date of birth.
    valuation: The date at which to take the age.
    basis: "exact" (default), "last", "nearest" or "next" birthday, or completed "months" / 12.
    """
    return call_from_python("AGE_AT", birth, valuation, basis)


@overload
def yield_curve(terms: Points, rates: Points, kind: Word = "spot", origin: Word = "issue") -> str: ...
@overload
def yield_curve(
    terms: Points, rates: Points, kind: Word | Array = "spot", origin: Word | Array = "issue",
) -> Any: ...
@overload
def yield_curve(
    terms: Points, rates: Points, kind: Word | Column = "spot", origin: Word | Column = "issue",
) -> Series: ...
def yield_curve(
    terms: Points, rates: Points, kind: Word | Column = "spot", origin: Word | Column = "issue",
) -> Any:
    """A yield curve as a text that any rate argument accepts.

    Spot and forward discount factors are log-linear through the terms, and the last forward rate runs on. A
    segment curve discounts a payment all the way at its segment's rate.

    terms: A row or column of rising terms, in years.
    rates: The effective annual rate for each term.
    kind: "spot" (default); "forward": each rate holds up to its term; "segment": terms are starts, from 0.
    origin: Terms count from "issue" (default), or from "now", the moment elapsed: today's curve for policies
        in force.
    """
    return call_from_python("YIELD_CURVE", terms, rates, kind, origin)


def annuity_cashflows(
    age: Number, rate: Number, table: Table, term: Number = None, deferral: Number = 0.0,
    timing: Word = "immediate", frequency: Word = 1, growth: Number = 0.0, elapsed: Number = 0.0,
    method: Word = "udd", increase: Number = 0.0, guarantee: Number = 0.0, deferral_deaths: Word = "yes",
    amounts: Schedule = None,
) -> DataFrame:
    """The payments behind LIFE_ANNUITY, one in each row, with their survival, discount and running total.

    `time` runs from issue. A continuous annuity has a row for each stretch between birthdays and
    anniversaries, with its middle as the time and its average discount and survival.

    age: Exact age at issue. May be fractional, and is never rounded.
    rate: Effective annual interest rate, such as 5%, or a YIELD_CURVE.
    table: A name such as "sult" or "soa:2585", a file, or a block of ages and rates. See LIST_TABLES.
    term: Years from the end of the deferral. Default: for life.
    deferral: Years until the first period begins. Default 0.
    timing: "immediate" (default; also "arrears" or 0), "due" (also "advance" or 1) or "continuous".
    frequency: Periods a year: 1 (default), 2, 3, 4, 6, 12, 13, 24, 26, 52 or 365.
    growth: Compound yearly growth of the amount, from the end of the deferral. Default 0.
    elapsed: Value this many years after issue, all lives being alive then. Default 0.
    method: Within a year of age: "udd" (default), "constant_force", "balducci" or "woolhouse".
    increase: Added to the yearly amount each year, from the end of the deferral. Default 0.
    guarantee: First years that are paid alive or not, once the deferral is survived. Default 0.
    deferral_deaths: "yes" (default), or "no": every life reaches the end of the deferral, which is discounted
        at interest alone. Also TRUE or FALSE.
    amounts: A multiplier for each year: a block or file headed "year" or "age", and one column.
    """
    result: DataFrame = call_from_python(
        "ANNUITY_CASHFLOWS", age, rate, table, term, deferral, timing, frequency, growth, elapsed, method,
        increase, guarantee, deferral_deaths, amounts,
    )
    return result


def commutation_table(rate: Number, table: Table, age: Number = None) -> DataFrame:
    """The life table and the commutation columns D, N, S, C, M and R, from 100,000 lives.

    Dx = vˣ·lx. Under a yield curve, whose terms run from `age`, Dx = v(x − age)·lx.

    rate: Effective annual interest rate, such as 5%, or a YIELD_CURVE.
    table: A name such as "sult" or "soa:2585", a file, or a block of ages and rates. See LIST_TABLES.
    age: The age of the 100,000 lives. Default: the table's first.
    """
    result: DataFrame = call_from_python("COMMUTATION_TABLE", rate, table, age)
    return result


def mortality_table(table: Table, options: Word = "") -> DataFrame:
    """The rates in use, after the options. The block is itself a valid table.

    This is also how a block of cells is given options.

    table: A table's name, a file, or a block of cells.
    options: Options to apply, such as "multiply=0.9; close=yes".
    """
    result: DataFrame = call_from_python("MORTALITY_TABLE", table, options)
    return result


def table_info(table: Table) -> DataFrame:
    """What a table is, what was read from where, how it ends, and a checksum of its rates.

    table: A name such as "sult" or "soa:2585", a file, or a block of ages and rates. See LIST_TABLES.
    """
    result: DataFrame = call_from_python("TABLE_INFO", table)
    return result


def list_tables(search: Word = "") -> DataFrame:
    """The tables at hand: bundled, in the SOA's library, and in your table folders.

    search: Words to look for. Default: the usual tables.
    """
    result: DataFrame = call_from_python("LIST_TABLES", search)
    return result


def actuarial_errors() -> DataFrame:
    """The latest distinct error messages, newest first: why a cell shows #NUM! or #VALUE!.
    """
    result: DataFrame = call_from_python("ACTUARIAL_ERRORS")
    return result
