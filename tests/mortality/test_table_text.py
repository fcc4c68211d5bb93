import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.mortality.lives import rates_met, refusal
from xl_actuarial.common.errors import NUM, VALUE, ActuarialError
from xl_actuarial.mortality import load_table
from xl_actuarial.mortality.rates import Selection
from xl_actuarial.mortality.text.parsing import parse
from xl_actuarial.mortality.text.steps import ADJUSTMENTS


@pytest.mark.parametrize(
    "text",
    [
        " SULT ;  Multiply = 0.9 ; ",
        "sult;;multiply=90%",
        "sult; multiply=0,9",
        "sult;\nmultiply=9E-1",
        "sult;\u00a0multiply=+.9\u00a0",
        "[sult; multiply=0.9]",
        "[[sult]]; multiply=0.9; select=YES; close=no",
        '"sult"; multiply=0.9',
    ],
)
def test_spellings_of_one_table(text):
    assert rates_met(text, 20) == [0.9 * rate for rate in rates_met("sult", 20)]


def test_options_passed_apart_follow_those_in_the_text():
    first = rates_met("sult", 20)[0]
    assert rates_met(load_table("sult; add=0.01", "multiply=2"), 20)[0] == 2 * (first + 0.01)
    assert rates_met(load_table(load_table("ssm; add=0.01"), "multiply=2; select=no"), 20)[0] == 2 * (
        first + 0.01
    )


def test_selection_keeps_case_and_brackets():
    recipe = parse(
        "Rates [2024].xlsx; Sheet=[A;b]; column=Male q[x]; block=2; YEAR=2020; first age=3; rows=Issue"
    )
    assert recipe.source == "Rates [2024].xlsx"
    assert recipe.selection == Selection("A;b", 2, "Male q[x]", 2020, None, 3, "issue")


@pytest.mark.parametrize("per", ["1000", "1,000", "1.000", "1 000", "1e3", "1000.0"])
def test_per_mille_in_any_notation(per):
    assert parse(f"rates.csv; per={per}").selection.per == 1000


@pytest.mark.parametrize(
    ("text", "code", "words"),
    [
        ("", VALUE, "names no table"),
        ("multiply=0.9", VALUE, "names no table"),
        ("sullt", VALUE, "did you mean sult"),
        ("iam2012", VALUE, '"2012 IAM Male", "2012 IAM Female"'),
        ("2585", VALUE, "write soa:2585"),
        ("sult, multiply=0.9", VALUE, "semicolon"),
        ("soa:999999", VALUE, "LIST_TABLES"),
        ("soa:../t1", VALUE, "write an id"),
        ("sult; multipy=0.9", VALUE, "did you mean multiply="),
        ("sult; zzz=1", VALUE, "are sheet, block"),
        ("sult; male", VALUE, "column=male"),
        ("sult; multiply", VALUE, "has no value"),
        ("sult; multiply=", VALUE, "has no value"),
        ("sult; multiply=lots", VALUE, "not a number"),
        ("sult; multiply=nan", VALUE, "not a number"),
        ("sult; multiply=0.9 add=0.1", VALUE, "semicolon"),
        ("sult; select=maybe", VALUE, "select=yes or select=no"),
        ("ssm; select=yes; select=no", VALUE, "both"),
        ("sult; close=yes; close=no", VALUE, "twice"),
        ("am92; rows=up", VALUE, "rows=issue or rows=attained"),
        ("sult; blend=ilt; weight=0.1; weight=0.2", VALUE, "twice"),
        ("sult; weight=0.4", VALUE, "must follow blend="),
        ("sult; base=2012; improve=1%; to=2020", VALUE, "must follow improve="),
        ("sult; blend=ilt", VALUE, "needs weight="),
        ("sult; then=ilt", VALUE, "needs at="),
        ("sult; improve=1%; to=2020", VALUE, "needs base="),
        ("sult; improve=1%; to=2020; valuation=2020", VALUE, "needs base="),
        ("sult; improve=1%; base=2012; to=2020; valuation=2020", VALUE, "one of to= and valuation="),
        ("sult; blend=[ilt; weight=0.4", VALUE, "brackets"),
        ("sult; blend=ilt]; weight=[0.4", VALUE, "brackets"),
        ("sult; blend=[]; weight=0.4", VALUE, "names no table"),
        ("sult; column=male", VALUE, "does not apply"),
        ("sult; per=1000", VALUE, "does not apply"),
        ("sult; a=0.1", VALUE, "only to the source makeham"),
        ("makeham; a=0; b=1e-5", VALUE, "needs a=, b= and c="),
        ("iam2012_male; year=2020", VALUE, "does not apply"),
        ("iam2012_male; sheet=1", VALUE, "does not apply"),
        ("iam2012_male; rows=issue", VALUE, "does not apply"),
        ("iam2012_male; column=female", VALUE, "no table that fits"),
        ("g2_male", VALUE, "improve="),
        ("sult; improve=ilt; base=2012; to=2020", VALUE, "names a mortality table"),
        ("sult; improve=am92; base=2012; to=2020", VALUE, "not yearly improvement"),
        ("sult; improve=[g2_male; shift=1]; base=2012; to=2020", VALUE, "does not apply"),
        ("sult; multiply=-1", NUM, "0 or more"),
        ("sult; multiply=1e999", NUM, "too large"),
        ("sult; add=2", NUM, "from -1 to 1"),
        ("sult; add=-0.001", NUM, "age 20 negative"),
        ("sult; shift=1.5", NUM, "whole number"),
        ("sult; shift=131", NUM, "shift by less"),
        ("sult; shift=-71", NUM, "shift by less"),
        ("sult; blend=ilt; weight=40", NUM, "0.4 or 40%"),
        ("sult; then=example; at=121", NUM, "ages 0 to 120"),
        ("sult; improve=1.5; base=2012; to=2020", NUM, "1.5%"),
        ("sult; improve=1%; base=12; to=2020", NUM, "whole number"),
        ("sult; improve=mp2020_male; base=1940; to=2020", NUM, "starts in 1951"),
        ("soa:3133; improve=Scale BB Male; base=2014; to=2020", NUM, "starts at age 20"),
        ("soa:3133; blend=sult; weight=0.5", NUM, "then="),
        ("rp2014_male; block=0", NUM, "from 1"),
        ("rates.csv; per=0", NUM, "per=1000"),
    ],
)
def test_refusals_give_the_remedy(text, code, words):
    assert words in refusal(text, code=code)


def nested(depth):
    return "sult; blend=[" * depth + "sult; multiply=0" + "]; weight=0.5" * depth


def test_nesting_stops_at_ten():
    assert rates_met(nested(10), 20)[0] == pytest.approx(rates_met("sult", 20)[0] * (1 - 0.5**10))
    assert "over 10 deep" in refusal(nested(11))
    assert "over 10 deep" in refusal("[" * 5000 + "sult" + "]" * 5000)


def test_nesting_without_brackets_is_only_a_name():
    assert "no table" in refusal("sult; blend=" + "x=" * 150 + "; weight=0.5")


def test_total_work_is_bounded():
    assert rates_met("sult" + "; multiply=1" * 200, 20) == rates_met("sult", 20)
    assert "over the limit" in refusal("sult" + "; multiply=1" * 201)
    assert "over the limit" in refusal("x" * 40_000)


PIECES = [
    *("sult", "ssm", "g2_male", "no", "130", "2020", ".5"),
    *'[];=-01%"\0',
    *(f"; {name}=" for each in ADJUSTMENTS.values() for name in (each.name, *each.followers)),
]


@given(st.lists(st.sampled_from(PIECES), max_size=12))
def test_any_text_gives_rates_or_a_refusal(pieces):
    try:
        table = load_table("ssm" + "".join(pieces))
    except ActuarialError as error:
        assert error.code in (NUM, VALUE)
    else:
        assert not ((table.rates < 0) | (table.rates > 1)).any()
