"""What policies that vary, and their books, refuse, and how they say so."""

import pytest

import xl_actuarial as xl

POLICY = {"age": 40, "elapsed": 2, "rate": 0.05, "table": "sult", "benefit": 1000, "premium": 30}
POLICY |= {"product": "endowment", "term": 20}
SURRENDER = [["from year", "surrender"], [1, 0]]
LAPSING = {"schedule": SURRENDER, "exits": 0.05}
FROM_NOW = xl.yield_curve([1, 5], [0.03, 0.04], origin="now")
GENERATIONAL = "sult; improve=0.01; base=2020; valuation=2024"


def refusal(function, **arguments):
    with pytest.raises(xl.ActuarialError) as raised:
        function(**arguments)
    return f"{raised.value.code} {raised.value}"


@pytest.mark.parametrize("function", [xl.gross_reserve, xl.policy_cashflows])
@pytest.mark.parametrize(
    ("changes", "begins"),
    [
        ({"product": "term", "maturity": 5}, "#VALUE! maturity has no meaning"),
        ({"schedule": SURRENDER}, "#VALUE! schedule has a surrender column, but exits is blank"),
        ({"exits": 0.05}, "#VALUE! exits is given, but not what"),
        ({**LAPSING, "timing": "continuous"}, '#VALUE! timing "continuous"'),
        ({**LAPSING, "age": 40.5}, "#NUM! age 40.5 is not whole"),
        ({**LAPSING, "term": 19.5}, "#NUM! term 19.5 is not whole"),
        ({**LAPSING, "pay_years": 9.5}, "#NUM! pay_years 9.5 is not whole"),
        ({**LAPSING, "premium": None}, "#VALUE! premium is blank"),
        ({"rate": FROM_NOW, "premium": None}, "#VALUE! premium is blank"),
        ({"schedule": [["from year", "benefit"], [1, 1]], "premium": None}, "#VALUE! premium is blank"),
        (
            {"schedule": [["from year", "premium_load"], [1, 0.1]], "premium_load": 0},
            "#VALUE! premium_load is",
        ),
        ({"schedule": [["year", "benefit"], [1, 1], [2, 1], [3, 1]]}, "#NUM! "),
        ({"schedule": [["from year", "premium_load"], [1, 50], [2, 0.05]]}, "#NUM! premium_load 50 in"),
        ({**LAPSING, "schedule": [*SURRENDER, [5, 20]]}, "#NUM! surrender 20 in schedule means 2,000%"),
    ],
)
def test_a_policy(function, changes, begins):
    assert refusal(function, **POLICY | changes).startswith(begins)


def test_a_surrender_column_may_be_in_money():
    shares = LAPSING | {"schedule": [*SURRENDER, [5, 0.2]]}
    money = LAPSING | {"schedule": [["from year", "benefit", "surrender"], [1, 1000, 0], [5, 1000, 200]]}
    expected = xl.gross_reserve(**POLICY | shares)
    assert xl.gross_reserve(**POLICY | money | {"benefit": 1}) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("changes", "begins"),
    [
        ({"premium": None}, "#VALUE! premium is blank"),
        ({"premium": [30, None], "age": [40, 41]}, "#VALUE! row 2: premium is blank"),
        ({"age": [40, 4, 41]}, "#NUM! row 2: age 4 is outside"),
        ({"timing": "continuous"}, '#VALUE! timing "continuous" has no cash flows'),
        ({"rate": xl.yield_curve([1], [0.03]), "elapsed": [0, 2]}, "#VALUE! row 2: elapsed 2 needs a curve"),
        ({"table": GENERATIONAL, "elapsed": [2, 3]}, "#VALUE! table"),
        ({"table": GENERATIONAL, "elapsed": [2, 3], "product": ["term", "endowment"]}, "#VALUE! table"),
    ],
)
def test_a_book(changes, begins):
    assert refusal(xl.policy_cashflows, **POLICY | changes).startswith(begins)


def test_a_book_may_have_a_generational_table_for_each_year_of_issue():
    tables = [GENERATIONAL, GENERATIONAL, GENERATIONAL.replace("2024", "2023")]
    book = POLICY | {"table": tables, "elapsed": [2, 2.9, 3]}
    assert xl.policy_cashflows(**book).present_value.sum() == pytest.approx(xl.gross_reserve(**book).sum())


def test_net_reserves():
    policy = {"age": 40, "elapsed": 2, "rate": 0.05, "table": "sult"}
    assert refusal(xl.net_reserve, **policy | {"rate": FROM_NOW}).startswith(
        '#VALUE! rate is a curve from "now"'
    )
    for word in ("crvm", "nonforfeiture"):
        assert refusal(xl.net_reserve, **policy, frequency=12, modification=word).startswith(
            "#VALUE! frequency"
        )


def test_premiums_that_the_loads_use_up():
    schedule = [["from year", "premium_load"], [1, 2]]
    found = refusal(xl.gross_premium, age=40, rate=0.05, table="sult", benefit=1, schedule=schedule)
    assert found.startswith("#NUM! schedule leaves nothing")
