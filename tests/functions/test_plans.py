"""A plan's functions as users call them: what is refused and in which words, and the edges of the rules."""

import numpy as np
import pandas as pd
import pytest

import xl_actuarial as xl
from xl_actuarial.core.products import members
from xl_actuarial.functions import call

EXITS = [["age", "retire (start)", "leave"], ["<65", 0, 0.05], ["65+", 1, 0]]
MONTHLY = {"rate": 0.05, "table": "sult", "start_age": 65, "timing": "due", "frequency": 12}
SPOUSE = {"age2": 42.1, "table2": "sult", "fraction": 0.5}
DEFERRED = {"age": 45.3, "pension": 1000, "revaluation": 0.02, **MONTHLY}
EMPLOYEE = {"age": 45, "service": 10, "salary": 5e4, "exits": EXITS, "salary_growth": 0.03, **MONTHLY}
FROM_50 = [["age", "qx"], *([age, 0.0002 * 1.1 ** (age - 35)] for age in range(50, 121))]
TO_80 = [["age", "qx"], *([age, 0.01] for age in range(20, 81))]


def paying(header, number=0.01):
    return {"benefits": [[header], [number]]}


def pension(function=xl.pension_value, **changes):
    return function(**DEFERRED | changes)


def active(function=xl.active_value, **changes):
    return function(**EMPLOYEE | paying("retire (pension)") | changes)


NUM, VALUE = "#NUM!", "#VALUE!"
OF_A_SPOUSE = [
    ({"age2": 42, "table2": "sult"}, VALUE, "fraction is blank.*50%"),
    ({"age2": 42, "fraction": 0.5}, VALUE, "table2 is blank"),
    ({"married": 0.8}, VALUE, "married 0.8 needs age2"),
    (SPOUSE | {"married": 80}, NUM, "write 80%"),
    (SPOUSE | {"age2": 120}, NUM, "age2 120 makes the spouse 1.* too old"),
    (SPOUSE | {"age2": 22.1, "table2": FROM_50}, NUM, "age2 22.1 makes the spouse 4.* too young"),
    ({"timing": None}, VALUE, 'timing is blank.*"due"'),
    ({"frequency": None}, VALUE, "frequency is blank.*12"),
    (SPOUSE | {"age2": 0, "table2": "example"}, NUM, 'age2 0 is what a lookup gives.*pass ""'),
    ({"table": TO_80}, NUM, "outliving.*close=yes to let survivors die in the next year$"),
    (SPOUSE | {"table2": TO_80}, NUM, "age2 42.1.*outliving.*in the next year$"),
    ({"table": FROM_50}, NUM, "age 45.* is below.*then=.*at=50"),
    ({"growth": 2}, NUM, "write 2%"),
]
OF_PENSIONS = [
    ({"revaluation": None}, VALUE, "revaluation is blank.*0 for none"),
    ({"start_age": None}, VALUE, "start_age is blank"),
    ({"start_age": 650}, NUM, "start_age 650 is an age that nobody reaches"),
    ({"pension": -1}, NUM, "pension -1"),
]
OF_EMPLOYEES = [
    ({"age": 45.5}, NUM, 'AGE_AT.*"nearest"'),
    ({"service": 50000}, NUM, "service 50000"),
    ({"exits": 0.05}, VALUE, "no rate of 1"),
    ({"exits": [["year", "retire"], [1, 0], [2, 1]]}, VALUE, "year"),
    ({"exits": [["age", "retire (start)"], ["50-64", 0], [65, 1]]}, NUM, "for age 45"),
    ({"exits": [["from age", "retire (start)"], [0, 0], [65, 1], [66, 0]], "age": 66}, VALUE, "until death"),
    ({"benefits": [["age", "retire (pension)"], ["<65", 0.01]]}, NUM, "for age 65"),
    ({"salary_growth": [["age", "rise"], ["20-62", 0.03]]}, NUM, "for age 63"),
    ({"salary_growth": None}, VALUE, "salary_growth is blank"),
    ({"method": "woolhouse"}, VALUE, "udd or constant_force"),
    (paying("retirre (pension)"), VALUE, "retire, leave or death"),
    (paying("death (pension)"), VALUE, r"death \(spouse\)"),
    ({"benefits": [["retire (pension)", "retire (spouse)"], [0.02, 0.01]]}, VALUE, "share as fraction"),
    (paying("leave (deferred)") | {"revaluation": 0, "start_age": 650}, NUM, "650 is an age that nobody"),
    (paying("retire (pension)", 1.25), NUM, "1.25"),
    (paying("leave (deferred)"), VALUE, "revaluation is blank"),
    (paying("leave (deferred)") | {"revaluation": 0, "start_age": None}, VALUE, "start_age is blank"),
]


@pytest.mark.parametrize(
    ("value", "cashflows", "changes", "code", "words"),
    [(pension, xl.pension_cashflows, *case) for case in OF_A_SPOUSE + OF_PENSIONS]
    + [(active, xl.active_cashflows, *case) for case in OF_A_SPOUSE + OF_EMPLOYEES],
)
def test_a_refusal_says_what_to_type(value, cashflows, changes, code, words):
    for function in ((), (cashflows,)):
        with pytest.raises(xl.ActuarialError, match=words) as refused:
            value(*function, **changes)
        assert refused.value.code == code


def test_what_has_no_dates_has_a_value_but_no_cash_flows():
    for value, cashflows, changes in [
        (pension, xl.pension_cashflows, {"timing": "continuous"}),
        (pension, xl.pension_cashflows, {"method": "woolhouse"}),
        (active, xl.active_cashflows, {"timing": "continuous"}),
        (active, xl.active_cashflows, {"measure": "salaries"}),
    ]:
        assert value(**changes) > 0
        with pytest.raises(xl.ActuarialError, match=next(iter(changes.values()))):
            value(cashflows, **changes)


def test_only_what_is_used_must_be_given():
    bare = {"timing": None, "frequency": None, "start_age": None}
    assert active(**bare, **paying("retire (lump sum)"), age2=40, table2="sult") > 0
    assert active(**bare, measure="salaries") > 0
    assert active(start_age=135) == active()
    assert (
        active(**paying("death (spouse)"), age2=40, table2="sult") > 0 == active(**paying("death (spouse)"))
    )
    assert pension(age=65, revaluation=None) == pension(age=65) == pension(age=65, married=0)
    assert active(salary_growth=[["age", "rise"], ["20-63", 0.03]]) == pytest.approx(active())
    assert active(benefits=[["age", "retire (pension)"], [65, 0.01]]) == active()


@pytest.mark.parametrize("rows", [1, 150])
def test_the_unmarried_may_have_a_spouse_aged_0(rows):
    spouses = SPOUSE | {"table2": FROM_50, "married": [0, 0.8] * rows}
    listed, blank = (spouses | {"age2": [none, 58] * rows} for none in (0, None))
    for value, cashflows, changes in [
        (pension, xl.pension_cashflows, {"death_before": 0.5}),
        (pension, xl.pension_cashflows, {"age": 67.4, "guarantee": 5}),
        (active, xl.active_cashflows, {}),
    ]:
        assert value(**listed | changes) == pytest.approx(value(**blank | changes), rel=1e-11)
        flows, wanted = (value(cashflows, **each | changes).to_numpy() for each in (listed, blank))
        assert flows == pytest.approx(wanted)


def test_a_death_among_the_exits_may_start_a_spouses_pension():
    exits = [["age", "accidental death (start)", "retire (start)"], [45, 0.01, 1]]
    value = active(exits=exits, **paying("accidental death (spouse)", 0.02), age2=42, table2="sult")
    assert value == pytest.approx(0.01 * 5e4 * 10 * 0.02 * xl.annuity_due(42, 0.05, "sult", frequency=12))


def test_a_spouses_table_needs_no_rates_before_the_pension_starts():
    whole = [FROM_50[0], *([age, 0.3] for age in range(50)), *FROM_50[1:]]
    for value, changes in ((pension, {"death_before": 0.5}), (active, {})):
        late, early = (value(**SPOUSE | changes | {"table2": table}) for table in (FROM_50, whole))
        assert late == pytest.approx(early, rel=1e-12)
        assert late > value()


@pytest.mark.parametrize("timing", ["due", "immediate", "continuous"])
@pytest.mark.parametrize("method", ["udd", "balducci", "woolhouse"])
def test_a_pension_is_the_life_annuity_from_its_start(timing, method):
    terms = {"timing": timing, "method": method, "growth": 0.03, "guarantee": 5}
    annuity = {"rate": 0.05, "table": "sult", "frequency": 12, **terms}
    deferred = 1.02**19.7 * xl.life_annuity(45.3, deferral=19.7, **annuity)
    assert pension(pension=1, **terms) == pytest.approx(deferred, rel=1e-11)
    current = xl.life_annuity(65, elapsed=2.4, **annuity) / 1.03**2
    assert pension(pension=1, age=67.4, **terms) == pytest.approx(current, rel=1e-11)


@pytest.mark.parametrize("method", ["udd", "woolhouse"])
def test_where_nobody_dies_a_spouse_gets_nothing(method):
    basis = {"table": [["age", "qx"], *([age, int(age == 90)] for age in range(40, 91))], "method": method}
    assert pension(**basis, **SPOUSE, death_before=1) == pytest.approx(pension(**basis, **SPOUSE), rel=1e-12)


def test_the_rows_end_at_the_last_payment():
    for age in np.arange(20.1, 64, 1.7):
        flows = pension(xl.pension_cashflows, age=age, frequency=1)
        assert len(flows) == int(131 - age + 1e-9) + 1
    nothing = pension(xl.pension_cashflows, pension=0)
    assert nothing.to_numpy().tolist() == [[1, 0.5, 0, 0, 0, 0, 0]]
    assert active(xl.active_cashflows, service=0).equals(nothing)
    assert pension(xl.pension_cashflows, age=[None, None]).equals(nothing)


def test_a_data_frame_of_members():
    staff = pd.DataFrame({"age": [45, 60, 45], "age2": [None, 58.2, 44]}, index=["a", "b", "c"])
    columns = SPOUSE | dict(staff.items()) | {"exits": pd.DataFrame(EXITS[1:], columns=EXITS[0])}
    values = active(**columns)
    assert values.to_dict() == {
        name: active(**SPOUSE | {"age": row.age, "age2": None if name == "a" else row.age2})
        for name, row in staff.iterrows()
    }
    assert active(xl.active_cashflows, **columns).present_value.sum() == pytest.approx(values.sum())


def test_each_bad_row_of_a_large_plan_has_its_own_error(monkeypatch):
    monkeypatch.setattr(members, "_BLOCK_ROWS", 2)
    ages, spouses = [60, 30, 45, 45, 50, 64], [58, 12.5, 44.3, 125.2, 20.1, 61]
    given = [[[age] for age in ages], 10, 5e4, 0.05, "sult", EXITS, [["retire (pension)"], [0.01]], 0.03]
    named = ["due", "monthly", "fraction=50%", "table2=", FROM_50, "age2=", [[age] for age in spouses]]
    cells = [cell for (cell,) in call("ACTIVE_VALUE", given + named)]
    for row, (cell, age, age2) in enumerate(zip(cells, ages, spouses, strict=True), 1):
        if row in (2, 4, 5):
            assert cell.message.startswith(f"row {row}: age2 {age2} ")
        else:
            assert cell == active(age=age, age2=age2, table2=FROM_50, fraction=0.5)


@pytest.mark.parametrize("function", [xl.active_value, xl.active_cashflows])
def test_nobody_joined_before_birth(function):
    with pytest.raises(xl.ActuarialError, match="row 2: service 45 is more than age 30"):
        active(function, age=[45, 30], service=[30, 45])
