import re
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest

from tests.mortality.lives import annuity, info, published, rates_met, refusal
from tests.shared import table_file
from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.mortality import load_table
from xl_actuarial.mortality.names.short import short_names
from xl_actuarial.mortality.soa import library

DOCS = Path(__file__).parents[2] / "docs" / "named-tables.md"
# The start of each row of the docs' table of counts, by words of the refusal.
OUTCOMES = {
    "holds [23] tables|a table for each year": "Load with `block=`",
    "bands of issue ages: add|does not show whether": "Load with `select=no`",
    "is an improvement scale": "Improvement scales",
    "not mortality": "Refused: not mortality",
    "abridged|bands of issue ages|set out by month": "Refused: age bands",
    "rise or are missing": "Refused: survivors",
}


def outcome(identity):
    try:
        table = load_table(f"soa:{identity}")
    except ActuarialError as error:
        return next(row for words, row in OUTCOMES.items() if re.search(words, str(error)))
    # Factors, per mille rates, survivors and shifted ages would all fall outside this.
    for age, low, high in ((60, 0.0005, 0.3), (80, 0.005, 0.35)):
        if table.first_age <= age <= table.last_age:
            assert low < rates_met(table, table.first_age)[age - table.first_age] < high, identity
    return "Load as they are"


@pytest.mark.slow
def test_every_table_loads_or_is_refused_and_the_docs_count_them():
    counts = Counter(outcome(entry.identity) for entry in library.entries())
    text = DOCS.read_text(encoding="utf-8")
    documented = {row: re.search(rf"^\| {row}[^|]*\| ([\d,]+) ", text, re.MULTILINE)[1] for row in counts}
    assert documented == {row: f"{count:,}" for row, count in counts.items()}
    assert f"{counts.total():,} tables" in text


@pytest.mark.slow
def test_every_scale_but_seven_improves_a_table():
    refused = []
    for entry in library.entries():
        if entry.content_type == "Projection Scale":
            try:
                improved = rates_met(f"sult; improve=soa:{entry.identity}; base=2000; to=2010", 65)[0]
                assert 0.6 < improved / rates_met("sult", 65)[0] < 1
            except ActuarialError:
                refused.append(entry.identity)
    assert refused == [1440, 1441, 1442, 1443, 2953, 2963, 2964]


@pytest.mark.parametrize("name", short_names())
def test_short_names_agree_with_the_librarys_own_words(name):
    entry = library.entry(str(short_names()[name].identity))
    words = f"{entry.name} {entry.first_block}".lower()
    assert ("female" in words) == (name.endswith("female") or name == "af92")
    assert re.search(r"\d+", name)[0] in words


def test_am92_is_read_by_attained_age():
    # The UK Formulae and Tables for Examinations.
    assert rates_met("am92", 60)[:3] == [0.005774, 0.008680, 0.010112]
    assert round(annuity("AM92", 50, 0.04), 3) == 17.454
    assert round(annuity("am92; select=no", 50, 0.04), 3) == 17.444


def test_the_rate_that_the_librarys_am92_lacks_is_supplied_and_declared():
    assert rates_met("am92", 90)[:3] == [0.10399, 0.110052, published(2360, 2)[92]]
    assert "q[90]+1" in info("am92")["added"]


@pytest.mark.parametrize(
    ("identity", "first_duration", "years", "step"),
    [(2361, 1, 2, 1), (2363, 1, 5, 1), (2320, 1, 2, 0), (258, 1, 2, 0), (1118, 1, 25, 0), (1449, 0, 15, 0)],
)
def test_select_rows_lead_into_the_ultimate_rates(identity, first_duration, years, step):
    select = [published(identity)[40 + step * year, first_duration + year] for year in range(years)]
    assert rates_met(f"soa:{identity}", 40)[: years + 1] == [*select, published(identity, 2)[40 + years]]
    assert info(f"soa:{identity}")["select period"] == years


@pytest.mark.parametrize("identity", [811, 2371])
def test_one_select_year_given_as_a_plain_block(identity):
    assert rates_met(f"soa:{identity}", 60)[:2] == [published(identity)[60], published(identity, 2)[61]]


def test_entry_after_the_select_rows_gets_ultimate_rates():
    assert rates_met("cso2017_male", 96) == [published(3287, 2)[age] for age in range(96, 121)]


def test_ultimate_rates_listed_by_issue_age():
    # The last select year of entry at 41 is at age 55, and by then selection has all but worn off.
    at_55 = rates_met("soa:3601", 40)[15]
    assert at_55 == published(3601, 2)[40] == pytest.approx(published(3601)[41, 15], rel=0.15)


def test_empty_select_rows_are_not_entry_ages():
    assert load_table("soa:1076").first_age == 16


def test_unsettled_rows_are_refused_until_said():
    assert "rows=issue or rows=attained" in refusal("soa:257")
    assert rates_met("soa:257; rows=issue", 60)[1] == published(257)[60, 2]
    assert rates_met("soa:257; rows=attained", 60)[1] == published(257)[61, 2]
    assert rates_met("soa:257; select=no", 60)[0] == published(257, 2)[60]


@pytest.mark.parametrize(("identity", "block"), [(352, 2), (357, 3)])
def test_banded_issue_ages_leave_the_ultimate_rates(identity, block):
    assert "select=no" in refusal(f"soa:{identity}")
    assert rates_met(f"soa:{identity}; select=no", 42)[0] == published(identity, block)[42]


def test_blocks_are_chosen_by_number_or_words():
    assert "block=2 (RP-2014 Rates-Total Dataset-Healthy Annuitant-Male)" in refusal("rp2014_male")
    assert rates_met("rp2014_male; block=2", 65)[0] == 0.011013
    assert rates_met("rp2014_male; column=healthy annuitant", 65)[0] == 0.011013
    assert "no table that fits" in refusal("rp2014_male; block=4")
    assert "no table that fits" in refusal("rp2014_female; column=male employee")
    assert "abridged" in refusal("soa:2965; block=1")


def test_years_are_chosen():
    assert "1900 to 2007" in refusal("soa:1501")
    assert "1900 to 2007" in refusal("soa:1501; year=2008")
    assert rates_met("soa:1501; year=2000", 0) == [published(1501)[age, 2000] for age in range(120)]


def test_generations_of_survivors():
    assert "year of birth" in refusal("soa:1577")
    survivors = published(1577)
    assert rates_met("soa:1577; year=1950", 60)[0] == pytest.approx(
        1 - survivors[61, 1950] / survivors[60, 1950]
    )


def test_survivors_become_rates():
    assert rates_met("soa:2827", 3)[0] == pytest.approx(1 - published(2827)[4] / 1000)
    assert rates_met("soa:2827", 94) == [1]
    assert "age 15" in refusal("soa:2718")


def test_declared_ages_and_padding_are_ignored():
    assert (load_table("soa:3587").first_age, load_table("soa:3587").last_age) == (18, 80)
    assert load_table("soa:364").last_age == 110
    assert load_table("soa:1152").last_age == 120


@pytest.mark.parametrize(
    ("file", "name"),
    [
        ("soa_t17_1980cso_ultimate.csv", "soa:17"),
        ("soa_t1152_2001vbt_select.csv", "soa:1152"),
        ("cmi_92series.xls; sheet=AM92", "am92"),
        ("cmi_92series.xls; sheet=AF92", "af92"),
    ],
)
@pytest.mark.published
def test_the_library_agrees_with_publishers_files(file, name):
    assert load_table(str(table_file(file))).checksum == load_table(name).checksum


def test_a_slip_in_the_library_is_pointed_out():
    assert "age 64" in info("soa:895")["caution"]
    assert "caution" not in info("iam2012_male")


def test_loading_imports_neither_pymort_nor_pandas():
    script = (
        "import sys; from xl_actuarial.mortality import load_table; load_table('am92');"
        "print({'pymort', 'pandas', 'openpyxl'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"
