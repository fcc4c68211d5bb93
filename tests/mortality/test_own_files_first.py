"""A user's file that has a library table's name is read, however warm the caches are with that table."""

import pytest

import xl_actuarial as xl
from tests.mortality.lives import published
from xl_actuarial.functions import call
from xl_actuarial.functions.inputs.caller import Caller

WARM = 60  # calls, well past those after which a basis has ready factors
NO_DEATHS = "sult; multiply=0"
OWN_TABLE = "age,qx\n" + "".join(f"{age},0.004\n" for age in range(20, 100))
IMPROVED = "iam2012_male; improve=Scale AA Male; base=2012; to=2013"

# The name, the user's file, a call that names it, and its values on the library's table and on that file.
CASES = {
    "table": ("UP-84", OWN_TABLE, ("DEATH_PROB", 40, 1, "UP-84"), published(831)[40], 0.004),
    "nested table": (
        "UP-84",
        OWN_TABLE,
        ("DEATH_PROB", 40, 1, "sult; then=UP-84; at=30"),
        published(831)[40],
        0.004,
    ),
    "scale": (
        "Scale AA Male",
        "age,improvement\n39,0.1\n40,0.1\n41,0.1\n",
        ("DEATH_PROB", 40, 1, IMPROVED),
        published(2585)[40] * (1 - published(924)[40]),
        published(2585)[40] * 0.9,
    ),
    "exits": (
        "Linton A",
        "year,lapse\n1,0.5\n",
        ("DECREMENT_PROB", 40, 1, NO_DEATHS, "Linton A", "any"),
        published(750)[1],
        0.5,
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_each_workbook_has_its_own(tmp_path, case):
    name, text, (function, *args), from_library, from_file = CASES[case]
    (own := tmp_path / "own").mkdir()
    (own / name).write_text(text, encoding="utf-8")
    for folder, expected in ((tmp_path, from_library), (own, from_file), (tmp_path, from_library)):
        found = {call(function, args, Caller(folder)) for _ in range(WARM)}
        assert list(found) == [pytest.approx(expected)]


@pytest.mark.parametrize("case", CASES)
def test_a_file_that_comes_and_goes(tmp_path, monkeypatch, case):
    name, text, (function, *args), from_library, from_file = CASES[case]
    monkeypatch.chdir(tmp_path)

    def values():
        return list({getattr(xl, function.lower())(*args) for _ in range(WARM)})

    assert values() == [pytest.approx(from_library)]
    (tmp_path / name).write_text(text, encoding="utf-8")
    assert values() == [pytest.approx(from_file)]
    (tmp_path / name).unlink()
    assert values() == [pytest.approx(from_library)]
