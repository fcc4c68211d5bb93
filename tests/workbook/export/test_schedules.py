"""Blocks of exits and amounts in an exported workbook, edited at random after the export."""

from random import Random

import pytest

from tests.spreadsheet.books import make_book
from tests.workbook.export.judges import JUDGES, IronCalc, agrees
from xl_actuarial import functions
from xl_actuarial.common.errors import ActuarialError, CellError
from xl_actuarial.spreadsheet.xlsx.opening import open_book
from xl_actuarial.workbook.copies import export

HEIGHT = 14
KEYS = ["age", "Policy year", "from year", "from age", "service"]
CAUSES = ["retire (start)", "lapse", "lapse (end)"]
EXITS, AMOUNTS, LIST = "E1:H14", "J1:K14", "M1:M14"
# A hyphen is an argument that is left out.
CALLS = [
    f"DECREMENT_PROB age term table {EXITS} cause method",
    f"DECREMENT_ANNUITY age rate table {EXITS} term timing frequency growth method elapsed",
    f"DECREMENT_ANNUITY age rate table {EXITS} term timing frequency - - elapsed {AMOUNTS}",
    f"DECREMENT_INSURANCE age rate table {EXITS} cause term paid growth method {LIST} elapsed",
    f"DECREMENT_INSURANCE age rate table growth cause term paid - - {AMOUNTS} elapsed",
    f"LIFE_ANNUITY age rate table term deferral timing frequency - elapsed method - guarantee - {AMOUNTS}",
    f"LIFE_INSURANCE age rate table term deferral paid frequency growth elapsed method - {AMOUNTS}",
    f"JOINT_ANNUITY age age2 rate table table status - term - timing - - elapsed - - - - - - {AMOUNTS}",
    f"JOINT_INSURANCE age age2 rate table table - term deferral paid - - elapsed - - - - {AMOUNTS}",
]
INPUTS = {
    "age": [50.0, 52.0],
    "rate": [0.04, "spot; 1=0.02; 4.5=0.03; 20=0.045"],
    "table": ["ssm", "sult"],
    "term": [1.0, 5.0, 9.0, 9.0, 30.0, None],
    "cause": ["death", "any", "Lapse", "retire"],
    "method": ["udd", "constant_force"],
    "timing": ["due", "immediate", "continuous"],
    "paid": ["end", "mid"],
    "frequency": [1.0, 4.0],
    "growth": [0.0, 0.03],
    "elapsed": [0.0, 0.0, 2.0, 3.25],
    "age2": [48.5],
    "status": ["joint", "last", "reversionary"],
    "guarantee": [0.0, 3.0],
    "deferral": [0.0, 0.0, 2.0, 1.5],
}
SLIPS = [
    None,
    "soon",
    True,
    -1.0,
    0.0,
    2.5,
    7.0,
    55.0,
    2024.0,
    "5%",
    "3-1",
    "70+",
    "<5",
    " ",
    "50 - 54",
    "lapse %",
]


def keys(header, random):
    count = random.randint(3, HEIGHT - 1)
    first = 50 if "age" in header else 0 if header == "service" else random.randint(0, 1)
    starts = [first + step for step in range(count)]
    if header.startswith("from"):
        return [float(2 * start - first) for start in starts]
    if random.random() < 0.5:
        return list(map(float, starts))
    bands = [f"{2 * start - first}-{2 * start - first + 1}" for start in starts]
    bands[-1] = bands[-1].partition("-")[0] + "+"
    if header == "age":
        bands[0] = "<52"
        random.shuffle(bands)
    return bands


def blocks(random):
    """The rows of each range."""
    of_exits, of_amounts = random.choice(KEYS), random.choice(KEYS)

    def rate():
        return random.choice([None, 1.0]) if random.random() < 0.08 else random.uniform(0, 0.2)

    return {
        EXITS: [[of_exits, *CAUSES], *([key, rate(), rate(), rate()] for key in keys(of_exits, random))],
        AMOUNTS: [[of_amounts, "loan"], *([key, random.uniform(0, 99)] for key in keys(of_amounts, random))],
        LIST: [[random.uniform(-5, 99)] for _ in range(random.choice([0, 1, 9, 12]))],
    }


@pytest.fixture(scope="module")
def content(tmp_path_factory):
    places = {name: f"B{row}" for row, name in enumerate(INPUTS, 1)} | {"-": ""}
    causes = '","'.join(CAUSES)
    cells = {
        "A1": [
            f"={name}({','.join(places.get(each, each) for each in rest)})"
            for name, *rest in map(str.split, CALLS)
        ],
        "B1": [choices[0] for choices in INPUTS.values()],
        # Other calls bring the headings that the blocks are given later.
        "C1": [f'=DECREMENT_PROB(50,1,"ssm",{{"{key}","{causes}";0,0,0,0}},"any")' for key in KEYS],
        "D1": [f'=DECREMENT_INSURANCE(50,0,"ssm",0,"any",1,,,,{{"{key}","loan";0,1}})' for key in KEYS],
    }
    return export(open_book(make_book(tmp_path_factory.mktemp("blocks") / "a.xlsx", cells)), ["sult"]).content


def outcomes(judge, random, slips):
    """For each call: its arguments, the copy's value and the add-in's."""
    given = {name: random.choice(choices) for name, choices in INPUTS.items()}
    for row, value in enumerate(given.values(), 1):
        judge.set(0, row, 2, value)
    for cells, rows in blocks(random).items():
        for _ in range(slips * bool(rows) * random.randint(0, 1)):
            row = random.choice(rows)
            row[random.randrange(len(row))] = random.choice(SLIPS)
        left, right = (ord(corner[0]) - ord("A") + 1 for corner in cells.split(":"))
        given[cells] = rows + [[None] * (right - left + 1)] * (HEIGHT - len(rows))
        for row, values in enumerate(given[cells], 1):
            for column, value in enumerate(values, left):
                judge.set(0, row, column, value)
    judge.calculate()
    for row, (name, *names) in enumerate(map(str.split, CALLS), 1):
        values = [given.get(each) for each in names]
        yield (name, values), judge.get(0, row, 1), functions.call(name, values)


@pytest.mark.slow
@pytest.mark.parametrize("kind", JUDGES)
def test_sound_blocks_give_the_addins_value(kind, content, tmp_path):
    judge, random, valued = kind(content, tmp_path), Random(kind.__name__), 0
    for _ in range(8):
        for call, found, expected in outcomes(judge, random, slips=0):
            is_refused = isinstance(expected, CellError)
            assert str(found).startswith("#") if is_refused else agrees(found, expected), (
                found,
                expected,
                call,
            )
            valued += not is_refused
    assert valued > 2 * len(CALLS)


def test_a_slip_in_a_block_gives_the_addins_value_or_an_error(content, tmp_path):
    judge, random = IronCalc(content, tmp_path), Random(0)
    for _ in range(20):
        for call, found, expected in outcomes(judge, random, slips=1):
            assert str(found).startswith("#") or agrees(found, expected), (found, expected, call)


@pytest.mark.parametrize(
    ("call", "before", "after"),
    [
        ('GROSS_PREMIUM(40,5%,"sult",1000,,"term",10,,,,,,,,,,A1)', None, 0.05),
        ('GROSS_RESERVE(40,2,5%,"sult",1000,,"term",10,,,,,,,,9,,,A1)', None, 0.05),
        ('DECREMENT_PROB(40,5,"sult",A1,"any")', 0.05, "soa:750"),
    ],
)
def test_exits_that_the_library_lacks_are_refused_and_later_an_error(call, before, after, tmp_path):
    def exported(value):
        return export(open_book(make_book(tmp_path / "a.xlsx", {"A1": value, "B1": f"={call}"})))

    with pytest.raises(ActuarialError, match="S!B1 cannot stay live"):
        exported(after)
    judge = IronCalc(exported(before).content, tmp_path)
    judge["S!A1"] = after
    judge.calculate()
    assert judge["S!B1"] in ("#N/A", "#VALUE!")


@pytest.mark.parametrize(
    "block",
    [
        '{"year","lapse (%)";1,0.5;2,5}',
        '{"year","lapse per 1000";1,0.5;2,0.4}',
        '{"age","retire (service 2+)";"40+",0.1}',
        '{"age","retire","service","withdrawal";40,0.1,0,0.2;"41+",0.1,1,0.1}',
    ],
)
def test_a_heading_that_changes_what_the_numbers_mean_is_refused(block, tmp_path):
    book = make_book(tmp_path / "a.xlsx", {"B1": f'=DECREMENT_PROB(40,5,"sult",{block},"any")'})
    with pytest.raises(ActuarialError, match=r"gives #\w+! where the add-in gives 0\.\d"):
        export(open_book(book))
