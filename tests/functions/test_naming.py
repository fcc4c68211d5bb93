"""Optional arguments given by name."""

import re
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import xl_actuarial as xl
from tests.functions.test_caches import go_cold, warm_up
from tests.hosts.formulas import calculate
from xl_actuarial.common.errors import CellError
from xl_actuarial.common.words import bare
from xl_actuarial.functions import DECLARATIONS, Caller, bind, call, call_each
from xl_actuarial.functions.inputs import kinds

NAMEABLE = [name for name, each in DECLARATIONS.items() if each.required_count < len(each.parameters)]
TABLE = [["age", "qx"], [60, 0.25], [61, 0.5], [62, 1]]
VALUE = CellError("#VALUE!")


def example_of(name):
    """A value for each parameter, as the function's own example has them."""
    seen = {}

    def record(called, *arguments):
        rows = [
            [each] if isinstance(each, list) and type(each[0]) is not list else each for each in arguments
        ]
        seen[called] = list(bind(called, rows))
        return call(called, rows)

    calculate(DECLARATIONS[name].example, record, None)
    return seen[name]


def values_of(kind):
    if isinstance(kind, kinds.Choice):
        return list(kind.options)
    if isinstance(kind, kinds.Percentage):
        return [0.0, 0.03, 0.5]
    if isinstance(kind, kinds.Age):
        return [58.0, 62.5, [[55.0], [60.0]]]
    if isinstance(kind, kinds.Number):
        return [0.0, 2.5, 12.0, [[5.0], [10.0]]]
    if isinstance(kind, kinds.TableKind):
        return ["sult", "ilt; multiply=0.9"]
    return [0.05, [["from year", "amount"], [1.0, 0.5], [3.0, 0.25]]] if kind.whole else []


def needs_no_name(declaration, value):
    optional = declaration.parameters[declaration.required_count :]
    takers = [each for each in optional if bare(value) in each.kind.words]
    return len(takers) == 1 and value not in ("yes", "no")


@st.composite
def spelt_both_ways(draw, name):
    declaration, values = DECLARATIONS[name], example_of(name)
    first, room = declaration.required_count, len(values)
    for place in draw(st.sets(st.integers(first, room - 1), min_size=1, max_size=3)):
        values[place] = draw(st.sampled_from([values[place], *values_of(declaration.parameters[place].kind)]))
    start = draw(st.integers(first, room - 1))
    named, is_open = values[:start], False  # whether more can be joined to the last text
    for place in draw(st.permutations([at for at in range(start, room) if values[at] is not None])):
        value, label = values[place], declaration.parameters[place].name
        label = draw(st.sampled_from([label, label.upper(), f" {label.replace('_', ' ').title()} "]))
        forms = [[f"{label}=", value]]
        if isinstance(value, str):
            forms.append([f"{label}=[{value}]"])
            forms += [[value]] * needs_no_name(declaration, value)
        elif not isinstance(value, list):
            forms += [[f"{label}={value}"], [f"{label}= {value * 100:.12g}%"]]
            forms += [[f"{label}={value:.6f}".replace(".", ",")]] * (round(value, 6) == value)
        text, *following = draw(st.sampled_from(forms))
        if is_open and draw(st.booleans()):
            text = f"{named.pop()}; {text}"
        named, is_open = [*named, text, *following], not following
    return values, named


def told(result):
    """With the messages, which equality overlooks."""
    if isinstance(result, list):
        return list(map(told, result))
    return (result.code, result.message) if isinstance(result, CellError) else result


@pytest.mark.parametrize("name", NAMEABLE)
@settings(max_examples=10)
@given(st.data())
def test_named_in_any_order_equals_positional_warm_or_cold(name, data):
    positional, named = data.draw(spelt_both_ways(name))
    if len(named) > len(positional):
        assert "pass at most" in call(name, named).message
        return
    go_cold()
    cold = told(call(name, named))
    assert cold == told(call(name, positional))
    if DECLARATIONS[name].axes and isinstance(cold, float) and data.draw(st.integers(0, 4)) == 4:
        warm_up(name, *named)
        assert call(name, named) == call(name, positional) == pytest.approx(cold, rel=1e-12, abs=1e-12)


def annuity(*optional):
    return call("LIFE_ANNUITY", [60, 0, TABLE, *optional])


@pytest.mark.parametrize(
    ("optional", "expected"),
    [
        (["due"], 1 + 0.75 + 0.375),
        ([2, "In advance"], 1.75),
        (["life", "due"], 2.125),
        (["due", None, "", "term=2"], 1.75),
        (["due; term=", [[1], [2]]], [[1], [1.75]]),
        (["term=", None, "due"], 2.125),
        (["term=; due"], 2.125),
        ([[["due"]], [["term=1"]]], 1),
        (["due; deferral=1; Deferral-Deaths=no"], 1.5),
        (["due", "deferral=1", "deferral deaths=", False], 1.5),
        (["timing=1; growth=100,0e-2%; term=2"], 1 + 0.75 * 1.01),
        (["growth=-0,5; due"], 1 + 0.75 / 2 + 0.375 / 4),
        ([None, 1, "due", "guarantee=2"], 1.5),
    ],
)
def test_the_ways_of_naming(optional, expected):
    found = annuity(*optional)
    assert found == (expected if isinstance(expected, list) else pytest.approx(expected))


@pytest.mark.parametrize(
    ("optional", "message"),
    [
        (["guarentee=5"], "did you mean guarantee="),
        (["due", "zzz=5"], "the names are term, deferral, "),
        (["monthy"], 'did you mean "monthly"'),
        (["rate=5%"], "rate is required"),
        ([10, "term=20"], "term is given twice"),
        (["due", "timing=due"], "timing is given twice"),
        (["due; immediate"], "timing is given twice"),
        (["guarantee="], "ends the call with no value"),
        (["due", 12], "argument 5 (12) needs a name"),
        (["term=;", 2], "argument 5 (2) needs a name"),
        (["due, monthly"], "join them with a semicolon"),
        (["term=5, deferral=2"], "join them with a semicolon"),
        (["due", "12"], "needs a name"),
        (["due", "no"], 'write "deferral_deaths=no"'),
        (["due", [[1], [2]]], "argument 5 needs a name"),
        (["increase=1,250"], "write 1250 or 1.250"),
        (["due"] + [None] * 20, "pass at most"),
    ],
)
def test_refusals_say_what_to_type(optional, message):
    found = annuity(*optional)
    assert found == VALUE and message in found.message


def test_a_range_of_several_cells_is_never_a_name():
    assert annuity([["due"], ["monthly"]]) == [[VALUE], [VALUE]]


def test_an_error_passes_through_wherever_it_stands():
    missing = CellError("#N/A")
    assert annuity("due", missing) == annuity("term=", missing) == annuity(missing, "due") == missing


def test_a_table_whose_name_looks_like_naming_stays_in_its_place(tmp_path):
    (tmp_path / "growth=5.csv").write_text("age,qx\n60,0.25\n61,0.5\n62,1\n", encoding="utf-8")
    lives = [60, 0, TABLE, "survivor", 0.5, 60]
    in_place = call("OPTION_FACTOR", [*lives, TABLE])
    assert call("OPTION_FACTOR", [*lives, "growth=5.csv"], Caller(tmp_path)) == in_place
    assert call("OPTION_FACTOR", [*lives, "table2=", TABLE]) == in_place


def test_a_name_in_the_place_of_an_axis_does_not_spoil_the_ready_factors():
    go_cold()
    yearly = call("LIFE_ANNUITY", [65, 0.05, "sult"])
    warm_up("LIFE_ANNUITY", 65, 0.05, "sult", "frequency=12")
    assert call("LIFE_ANNUITY", [65, 0.05, "sult"]) == xl.life_annuity(65, 0.05, "sult") == yearly
    assert call("LIFE_ANNUITY", [65, 0.05, "sult", "frequency=12"]) > yearly + 0.4


def test_python_has_keywords_and_reads_no_names():
    with pytest.raises(ValueError, match=r'term "due" is not a number'):
        xl.life_annuity(65, 0.05, "sult", "due")


def test_rows_valued_together_may_each_name_something_else():
    texts = ["due", 2, "term=1", "guarentee=1", None, "deferral=1; due", CellError("#N/A")]
    found = call_each("LIFE_ANNUITY", [60, 0, TABLE, texts[0]], {3: texts}, Caller())
    assert found == [2.125, 1.125, 0.75, VALUE, 1.125, 1.125, CellError("#N/A")]


def test_no_example_has_a_run_of_empty_commas():
    page = (Path(__file__).parents[2] / "docs" / "functions.md").read_text(encoding="utf-8")
    texts = [*(each.example for each in DECLARATIONS.values()), *page.splitlines()]
    assert [text for text in texts if re.search(r",\s*,", text)] == []
