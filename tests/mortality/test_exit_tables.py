"""Exits from the SOA's library and from files."""

import shutil

import numpy as np
import openpyxl
import pytest

from tests.mortality.lives import library_file, published
from xl_actuarial import decrement_prob, list_tables
from xl_actuarial.common.errors import ActuarialError
from xl_actuarial.mortality.schedules import load_schedule
from xl_actuarial.mortality.schedules.uses import EXITS
from xl_actuarial.mortality.soa import library

WITH_DEATHS = {*range(1926, 1937), 1547, *range(2563, 2568)}


def load_exits(source):
    return load_schedule(source, EXITS)


def met(source, age, years):
    """Each column's rates for a life that enters at `age`, with None for an absent one."""
    rates = load_exits(str(source)).rates(np.array([age]), years)[:, :, 0]
    return [[None if rate != rate else rate for rate in column] for column in rates.tolist()]


@pytest.mark.parametrize(
    ("moment", "kept"),
    [
        *((end, 1) for end in ("end of year", "Year-End", "EOY")),
        ("beginning", 0.9),
        ("at start of year", 0.9),
    ],
)
def test_everyday_spellings_of_an_instant(moment, kept):
    deaths = decrement_prob(40, 1, "iam2012_male", [["year", f"lapse ({moment})"], [1, 0.1]], "death")
    assert deaths == pytest.approx(kept * published(2585)[40])


@pytest.mark.slow
def test_every_lapse_table_is_read_as_published_or_refused_for_its_deaths():
    entries = [entry for entry in library.entries() if entry.content_type == "Termination Voluntary"]
    assert len(entries) > 480
    for identity in {entry.identity for entry in entries} - {1702, 1703}:
        if identity in WITH_DEATHS:
            with pytest.raises(ActuarialError, match="already includes deaths"):
                load_exits(f"soa:{identity}; block=1")
            continue
        given, exits = published(identity), load_exits(f"soa:{identity}; block=1")
        by_age = identity == 1549 or "attained" in library.entry(str(identity)).name.lower()
        expected = [given.get(point) for point in range(0 if by_age else 1, max(given) + 1)]
        after = None if by_age else expected[-1]
        assert met(f"soa:{identity}; block=1", 0, len(expected) + 1) == [[*expected, after]], exits.source


@pytest.mark.parametrize(("age", "central"), [(1, 1), (2, 3), (4, 3), (5, 7), (44, 42), (45, 47), (80, 72)])
def test_a_select_table_gives_each_issue_age_its_band_and_then_the_ultimate_rates(age, central):
    for identity, blocks in ((754, 4), (1702, 2)):
        select = {key: rate for block in range(1, blocks) for key, rate in published(identity, block).items()}
        ultimate = published(identity, blocks)
        expected = [*(select[central, year] for year in range(1, 16)), ultimate[age + 15], ultimate[age + 16]]
        assert met(f"soa:{identity}", age, 17) == [expected]
    assert met("soa:754; select=no", 40, 1) == [[published(754, 4)[40]]]


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("soa:1505", "holds 2 tables: choose block=1"),
        ("soa:1583", "already includes deaths"),
        ("soa:1158", "already includes deaths"),
        ("soa:1504", "holds Remarriage"),
        ("g2_male", "holds Projection Scale"),
    ],
)
def test_other_tables_are_refused_with_the_reason(source, words):
    with pytest.raises(ActuarialError, match=words):
        load_exits(source)


def test_a_search_for_lapses_finds_the_persistency_studies_too():
    assert {"soa:750", "soa:754", "soa:1505", "soa:1549"} <= set(list_tables("lapse")["name"])


@pytest.mark.windows
@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("year,lapse\n1,0.1\n2,0.05\n", ""),
        ("\ufeffLapses, 2026\r\n\r\nPolicy year;Lapse\r\n1;0,1\r\n2;0,050\r\n", ""),
        (",duration,lapse\n0,1,10%\n1,2,5%\n", ""),
        ("year\tmale\tfemale\n1\t10\t3\n2\t5\t4\n", "; column=male; per=100"),
        ("year,lapse\n1,0.2\n2,0.1\n", "; multiply=0.5"),
    ],
)
def test_a_text_file(tmp_path, text, options):
    (tmp_path / "exits.csv").write_bytes(text.encode())
    assert met(f"{tmp_path / 'exits.csv'}{options}", 40, 3) == [[0.1, 0.05, 0.05]]


@pytest.mark.windows
def test_a_thousand_per_mille_is_not_read_as_one(tmp_path):
    (tmp_path / "exits.csv").write_text('age,retire\n64,150\n65,"1,000"\n', encoding="utf-8")
    with pytest.raises(ActuarialError, match="may group thousands"):
        load_exits(f"{tmp_path / 'exits.csv'}; per=1000")


@pytest.mark.windows
def test_a_workbook_and_a_download(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "basis.xlsx"
    for name, rate in (("Staff", 0.1), ("Works", 0.2)):
        sheet = book.create_sheet(name)
        for row in (
            ["Exits"],
            [None, "Age", "Leave", "Retire (start)"],
            [None, 64, rate],
            [None, 65, None, 1],
        ):
            sheet.append(row)
    book.save(path)
    assert met(f"{path}; sheet=works; multiply=0.5", 64, 3) == [[0.1, 0, None], [0, 1, None]]
    with pytest.raises(ActuarialError, match=r"Staff, Works\): pick one, as in sheet=Staff"):
        load_exits(str(path))
    assert met(shutil.copy(library_file(750), tmp_path / "linton.xml"), 40, 2) == [[0.1, 0.06]]
