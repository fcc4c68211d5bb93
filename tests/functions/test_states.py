"""Several states, against eigenvalues, closed forms, the SOA's model, and the functions of one life."""

import itertools
import math

import numpy as np
import pytest

import xl_actuarial as xa
from tests.core.plain_states import follow
from tests.shared import LAYOUTS

NAMES = ["well", "sick", "in care", "dead"]
MOVES = [(i, j) for i in range(3) for j in range(4) if i != j]
CARE = [
    ["from age", "home to care", "home to dead", "care to home", "care to dead"],
    [60, 0.02, 0.015, 0.1, 0.15],
    [75, 0.05, 0.04, 0.05, 0.25],
]


def random_model(seed, largest):
    """The block, and its generator at each age."""
    forces = np.random.default_rng(seed).random((20, len(MOVES))) ** 3 * largest
    forces[:, [to == 3 for _, to in MOVES]] *= 0.2 / largest
    generators = {}
    for age, row in enumerate(forces, 50):
        generators[age] = np.zeros((4, 4))
        generators[age][tuple(zip(*MOVES, strict=True))] = row
        generators[age] -= np.diag(generators[age].sum(axis=1))
    header = ["age", *(f"{NAMES[i]} to {NAMES[j]}" for i, j in MOVES)]
    return [header, *([age, *row] for age, row in enumerate(forces.tolist(), 50))], generators


@pytest.mark.parametrize(("seed", "largest"), list(enumerate([0.3, 0.3, 3, 3, 50, 50, 2000])))
@pytest.mark.parametrize(("age", "n"), [(50, 20), (53.7, 6.45), (61.2, 0.3)])
def test_every_form_against_eigenvalues(seed, largest, age, n):
    block, generators = random_model(seed, largest)
    start, state, other = seed % 3, (seed + 1) % 4, (seed + 2) % 3
    now, model, v = np.eye(4)[start], (block, "force", NAMES[start]), 1 / 1.04

    def at(time):
        return follow(generators, age, 0, time, now)[0]

    def close(value):
        return pytest.approx(value, rel=1e-10, abs=1e-12)

    assert xa.state_prob(age, n, *model, NAMES) == close(at(n))
    quarters = [(k / 4, min((k + 1) / 4, n)) for k in range(math.ceil(n * 4))]
    for timing, side in (("due", 0), ("immediate", 1)):
        paid = sum((q[1] - q[0]) * 1.02 ** int(q[0]) * v ** q[side] * at(q[side])[state] for q in quarters)
        assert xa.state_annuity(age, n, 0.04, *model, NAMES[state], timing, 4, 0.02) == close(paid)

    years = [(k, min(k + 1, n)) for k in range(math.ceil(n))]
    flowing = [follow(generators, age, *year, at(year[0]), math.log(1.04)) for year in years]
    paid = sum(1.02**k * time[state] for k, (_, time, _) in enumerate(flowing))
    assert xa.state_annuity(age, n, 0.04, *model, NAMES[state], "continuous", growth=0.02) == close(paid)
    claims = sum(1.02**k * moves[:, state].sum() for k, (_, _, moves) in enumerate(flowing))
    assert xa.state_insurance(age, n, 0.04, *model, NAMES[state], "continuous", 0.02) == close(claims)
    counts = [follow(generators, age, *year, at(year[0]))[2] for year in years]
    for timing, date in (("end", max), ("mid", np.mean)):
        claims = sum(v ** date(year) * moves for year, moves in zip(years, counts, strict=True))
        assert xa.state_insurance(age, n, 0.04, *model, NAMES[state], timing) == close(claims[:, state].sum())
        assert xa.state_insurance(age, n, 0.04, *model, f"{NAMES[other]} -> dead", timing) == close(
            claims[other, 3]
        )


@pytest.mark.parametrize("largest", [0.1, 50, 1e6])
def test_the_chances_add_up_to_one_and_a_range_is_its_rows(largest):
    random, (block, _) = np.random.default_rng(1), random_model(2, largest)
    ages, terms = 50 + 10 * random.random(40), 10 * random.random(40)
    chances = np.array([xa.state_prob(ages, terms, block, "force", "sick", name) for name in NAMES])
    assert chances.min() >= 0
    assert chances.sum(axis=0) == pytest.approx(1, abs=1e-13)
    for function, timing in itertools.product((xa.state_annuity, xa.state_insurance), (None, "continuous")):
        rest = (0.03, block, "force", "well", "sick", timing)
        singly = [function(age, n, *rest) for age, n in zip(ages[:6], terms[:6], strict=True)]
        assert function(ages[:6], terms[:6], *rest) == pytest.approx(singly, rel=1e-12)


@pytest.mark.parametrize("force", [0.2, 50])
def test_equal_total_forces_give_poisson_chances(force):
    block = [["from age", *(f"s{k} to s{k + 1}" for k in range(11))], [0, *[force] * 11]]
    expected = [math.exp(-force * 1.7) * (force * 1.7) ** k / math.factorial(k) for k in range(11)]
    found = xa.state_prob(30.4, 1.7, block, "force", "s0", [f"s{k}" for k in range(11)])
    assert found == pytest.approx(expected, rel=1e-9, abs=1e-16 if force < 1 else 0)


def test_late_moves_keep_their_digits_under_steep_growth():
    block = [["from age", "alive to dead"], [0, 1]]
    expected = sum(1.9**k * math.exp(-k) * -math.expm1(-1) for k in range(100))
    found = xa.state_insurance(0, 100, 0, block, "force", "alive", "dead", growth=0.9)
    assert found == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("seed", range(4))
def test_two_states_are_one_life_under_constant_force(seed):
    random = np.random.default_rng(seed)
    rates = dict(enumerate((random.random(40) * 0.3).tolist(), 40))
    table = [["age", "qx"], *map(list, rates.items())]
    model = (
        [["age", "alive to dead"], *([age, -math.log1p(-q)] for age, q in rates.items())],
        "force",
        "alive",
    )
    age, n, rate = 40 + 15 * random.random(5), 20 * random.random(5), xa.yield_curve([1, 7.5], [0.02, 0.05])
    assert xa.state_prob(age, n, *model, "alive") == pytest.approx(
        xa.survival_prob(age, n, table, "constant_force"), rel=1e-12
    )
    single = {"term": n, "growth": 0.03, "method": "constant_force"}
    for timing in ("due", "immediate", "continuous"):
        assert xa.state_annuity(age, n, rate, *model, "alive", timing, 12, 0.03) == pytest.approx(
            xa.life_annuity(age, rate, table, timing=timing, frequency=12, **single), rel=1e-12
        )
    for timing in ("end", "mid", "continuous"):
        assert xa.state_insurance(age, n, rate, *model, "dead", timing, 0.03) == pytest.approx(
            xa.life_insurance(age, rate, table, timing=timing, **single), rel=1e-11
        )


@pytest.mark.parametrize("seed", range(4))
def test_with_no_way_back_they_are_decrements(seed):
    rows = list(enumerate((np.random.default_rng(seed).random((30, 3)) * 0.3).tolist(), 40))
    table = [["age", "qx"], *([age, row[0]] for age, row in rows)]
    exits = [["age", "ill", "gone"], *([age, *row[1:]] for age, row in rows)]
    forces = [[age, *(-math.log1p(-rate) for rate in row)] for age, row in rows]
    model = ([["age", "active to death", "active to ill", "active to gone"], *forces], "force", "active")
    ages, causes, how = [[40], [47]], [["death", "ill", "gone"]], {"method": "constant_force"}
    assert xa.state_prob(ages, 20, *model, causes) == pytest.approx(
        xa.decrement_prob(ages, 20, table, exits, causes, **how), rel=1e-12
    )
    assert xa.state_annuity(ages, 20, 0.04, *model, "active", "due", 4) == pytest.approx(
        xa.decrement_annuity(ages, 0.04, table, exits, 20, "due", 4, **how), rel=1e-12
    )
    assert xa.state_insurance(ages, 20, 0.04, *model, causes, "mid") == pytest.approx(
        xa.decrement_insurance(ages, 0.04, table, exits, causes, 20, "mid", **how), rel=1e-12
    )


def test_yearly_chances_by_hand():
    model = (CARE, "chance", "Home")
    assert xa.state_prob(74, 2, *model, "CARE") == pytest.approx(0.965 * 0.05 + 0.02 * 0.7)
    assert xa.state_annuity(74, 2, 0.25, *model, "home", "due") == pytest.approx(1 + 0.8 * 0.965)
    assert xa.state_insurance(74, 2, 0.25, *model, "care") == pytest.approx(0.8 * 0.02 + 0.64 * 0.965 * 0.05)
    assert xa.state_insurance(74, 2, 0, *model, "care to dead") == pytest.approx(0.02 * 0.25)
    assert xa.state_prob(74, 0, *model, ["home", "care"]).tolist() == [1, 0]


def test_the_bundled_model_is_the_soas():
    for state in ("healthy", "sick", "dead"):
        found, rounded = (
            xa.state_prob([20, 50, 90], 30, source, "force", "healthy", state)
            for source in ("sickness_death", str(LAYOUTS / "sickness_death.csv"))
        )
        assert found == pytest.approx(rounded, abs=1e-6)
    assert xa.state_prob(50, 20, "sickness_death", "force", "healthy", "healthy") == pytest.approx(
        0.49695, abs=5e-4
    )


def test_states_with_like_names_stay_apart():
    names = [
        "widow",
        "widower",
        "stageI",
        "stageII",
        "stageIII",
        "only x dead",
        "only y dead",
        "able",
        "disabled",
    ]
    block = [["age", *(f"well to {name}" for name in names)], [60, *(k / 100 for k in range(9))]]
    assert xa.state_prob(60, 1, block, "chance", "well", names) == pytest.approx([k / 100 for k in range(9)])


def test_no_rate_is_needed_after_everyone_has_died():
    block = [["age", "alive to dead"], [98, 0.5], [99, 1]]
    assert xa.state_annuity(98, 30, 0, block, "chance", "alive", "alive", "due") == 1.5


ONE_AGE = [["age", "well to sick", "well to dead"], [60, 0.7, 0.4]]
THIRTEEN = [["age", *(f"s{k} to s{k + 1}" for k in range(12))], [60, *[0.1] * 12]]


@pytest.mark.parametrize(
    ("changes", "code", "words"),
    [
        ({"transitions": [["age", "well to sick"], [60, -0.1]]}, "#NUM!", "row 2, column B"),
        ({"transitions": [["age", "well to Well"], [60, 0.1]]}, "#VALUE!", "column B"),
        ({"transitions": [["age", "well to sick", "Well → Sick"], [60, 0.1, 0.1]]}, "#VALUE!", "column C"),
        ({"transitions": [["age", "healthy to sick", "sick to helthy"], [60, 1, 1]]}, "#VALUE!", '"helthy"'),
        (
            {"transitions": [["age", "in care to disabeld", "disabled to x"], [60, 1, 1]]},
            "#VALUE!",
            "one way",
        ),
        ({"transitions": THIRTEEN}, "#VALUE!", "12"),
        ({"start": "fit"}, "#VALUE!", 'start "fit" is in no header of transitions: pass well, sick or dead'),
        ({"state": "well to sick"}, "#VALUE!", "pass well, sick or dead"),
        ({"n": 1.01}, "#NUM!", "for age 61"),
        ({"age": 59.5}, "#NUM!", "for age 59"),
        ({"age": 300}, "#NUM!", "for age 300"),
        ({"n": 1001}, "#NUM!", "0 to 1000"),
        ({"given": "chance"}, "#NUM!", "from well at age 60 total 1.1 (row 2, column B"),
        ({"given": None}, "#VALUE!", "given"),
        ({"given": "rate"}, "#VALUE!", "force or chance"),
    ],
)
def test_refusals(changes, code, words):
    call = {"age": 60, "n": 1, "transitions": ONE_AGE, "given": "force", "start": "well", "state": "sick"}
    with pytest.raises(ValueError) as refusal:
        xa.state_prob(**call | changes)
    assert words in str(refusal.value)
    assert refusal.value.code == code


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"age": 70.5}, "#NUM!"),
        ({"n": 2.5}, "#NUM!"),
        ({"frequency": 12}, "#VALUE!"),
        ({"timing": "continuous"}, "#VALUE!"),
    ],
)
def test_chances_say_nothing_within_a_year(changes, code):
    call = {"age": 70, "n": 5, "rate": 0.04, "transitions": CARE, "given": "chance"}
    with pytest.raises(ValueError, match="within a year") as refusal:
        xa.state_annuity(**call | changes, start="home", state="care")
    assert refusal.value.code == code


def test_a_move_that_the_model_lacks_is_refused():
    with pytest.raises(ValueError, match="pass one of well to sick, well to dead"):
        xa.state_insurance(60, 1, 0.04, ONE_AGE, "force", "well", "sick to dead")


def test_the_guides_couple_is_a_reversionary_annuity_when_independent():
    ages, tables = np.arange(65, 115), ("iam2012_male", "iam2012_female")
    his, hers = (-np.log(xa.survival_prob(ages - gap, 1, t)) for gap, t in zip((0, 3), tables, strict=True))
    header = ["age", "couple to widow", "couple to widower", "widow to neither", "widower to neither"]
    block = [header, *np.column_stack([ages, his, hers, hers, his]).tolist()]
    assert xa.state_annuity(65, 50, 0.04, block, "force", "couple", "widow", frequency=12) == pytest.approx(
        xa.joint_annuity(
            65, 62, 0.04, *tables, "reversionary", term=50, frequency=12, method="constant_force"
        ),
        rel=1e-12,
    )
