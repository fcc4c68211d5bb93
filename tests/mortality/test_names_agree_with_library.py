"""Every row of tables/names.csv against the library's own words."""

import re
from functools import cache

import pytest

from tests.mortality.lives import published
from xl_actuarial.mortality import load_table
from xl_actuarial.mortality.names.short import short_names
from xl_actuarial.mortality.names.words import data_rows
from xl_actuarial.mortality.names.written import all_names, fits, named, one_each
from xl_actuarial.mortality.soa import library
from xl_actuarial.mortality.sources.built import built_tables

ROWS = [row for row in data_rows("names.csv") if row["table"].isdigit() and row["block"] != "any"]

# What tells a table from its siblings: each is in both our name and the library's title, or in neither.
MARKS = [
    r"nonsmoker|\bns\b(?! 2010)",
    r"(?<!non)smoker|\bsm\b",
    r"\balb\b",
    r"super",
    r"residual",
    r"preferred",
    r"unloaded",
    r"limited",
    r"blue",
    r"white",
    r"top q",
    r"bottom q",
    r"employee",
    r"(?<!non)disabled",
    r"nondisabled",
    r"nonannuitant",
    r"survivor",
    r"juvenile(?! ages)",
    r"above|2010 ?a\b",
    r"below|2010 ?b\b",
    r"\brph|(pri|pub[a-z]*) h\b",
    r"pubs\b",
    r"\bcet\b",
    r"public",
    r"private",
    r"light|a l\b",
    r"heavy|a h\b",
    r"2d\b",
    r"b1\b",
    r"c ?(20)?10",
    r"(70|am80) 5",
    r"total pop",
]
# Where we call a table otherwise than the library does: our words, and the library's.
OTHERWISE = {
    r"^a2000": "annuity 2000",
    r"^ga 1951": "1951 gam",
    r"healthy retiree": "healthy annuitant",
    r"^up 1994": "up 94",
    r"^rev rul 95 6|^1983 gam (gatt|50 50)": "1983",
    r"^1983a": "1983",
    r"^417e 2008": "2008 applicable",
    r"^(\d+) applicable mortality table": r"\1",
    r"^pub[gt]( h)? 2010 disabled": r"pubns\1 2010 disabled",
    r"^tg([hf])05": r"tg05\1",
    r"^ialm 2006": "indian assured lives 2006",
    r"^ialm 1994": "lic 1994",
    r"^canadian": "",
    r"^us life (\d+) 01": r"life \1 2001",
    r"^us life": "life",
    r"^(p[mf]a92) ?c(20)?10": r"\1",
    r" ultimate$| light| heavy": "",
}


def plain(text):
    text = re.sub(r"\bnon[- ]", "non", text.lower())
    text = re.sub(r"smoker distinct|preferred structure|unismoke", "", text)
    return " ".join(re.findall(r"[^\W_]+", text))


@cache
def blocks(identity):
    text = library.content(identity).decode("utf-8")
    return re.findall(r"<MetaData>.*?<TableDescription>(.*?)<", text, re.DOTALL)


def title(row):
    """Some families share one title, and differ in their blocks' descriptions."""
    entry = library.entry(row["table"])
    shared = re.match(r"92 Series|IRS|RPH?-2014", entry.name)
    return plain(blocks(row["table"])[int(row["block"] or 1) - 1] if shared else entry.name)


def description(row):
    entry = library.entry(row["table"])
    return f"{title(row)} {plain(entry.first_block if not row['block'] else '')}"


def sex(text):
    if "male female combined" in text:
        return ""
    if re.search(r"\b[2-8]0 male|50 50|unisex|^198.*table [ns]?[b-f]\b", text):
        return "blend"
    return "female" if re.search(r"female|women", text) else "male" if re.search(r"male|\bmen", text) else ""


def test_each_word_of_a_name_is_in_the_librarys_title():
    wrong = []
    for row in ROWS:
        name = plain(row["name"])
        for ours, theirs in OTHERWISE.items():
            name = re.sub(ours, theirs, name)
        theirs = description(row)
        words = set(re.findall(r"[a-z]+|\d+", theirs))
        missing = set(re.findall(r"[a-z]+|\d+", name)) - words - {word.removesuffix("s") for word in words}
        missing |= {
            phrase
            for phrase in re.findall(r"rr\d+|\b[2-8]0 male|table [ns]?[b-f]\b", name)
            if not re.search(rf"{phrase}\b", title(row))
        }
        if missing - {"male", "female"}:
            wrong.append((row["name"], missing))
    assert wrong == []


def test_a_name_has_each_mark_that_its_title_has():
    wrong = [
        (row["name"], mark)
        for row in ROWS
        for mark in MARKS
        if not re.search(r"Table [NS][B-F]", row["name"])
        if bool(re.search(mark, plain(row["name"]))) != bool(re.search(mark, title(row)))
    ]
    assert wrong == []


def test_basic_tables_are_called_basic():
    wrong = [row["name"] for row in ROWS if ("Basic" in row["name"]) != ("basic" in title(row))]
    assert wrong == ["UP-1994 Male", "UP-1994 Female"]  # "formerly 1994 GAM Basic"


def test_a_name_has_the_sex_of_its_table():
    wrong = []
    for row in ROWS:
        ours = sex(plain(row["name"])) or sex(row["optional_words"])
        theirs = sex(title(row)) or sex(description(row))
        if theirs and ours != theirs:
            wrong.append(row["name"])
    # The library's notes call these women's tables Males; their rates are far below the men's.
    assert wrong == ["AFC00", "IFL00"]
    assert published(2322, 2)[70] < 0.7 * published(2319, 2)[70]
    assert published(2332, 2)[70] < 0.6 * published(2331)[70]


@pytest.mark.slow
def test_no_title_in_the_library_is_taken_for_another_table():
    """All 3,012 titles, tried as names."""
    taken = {
        entry.identity: name.table
        for entry in library.entries()
        if (name := named(entry.name)) and name.table != str(entry.identity)
    }
    assert taken == {}


@pytest.mark.slow
def test_each_name_means_its_own_table_and_no_other():
    ambiguous = []
    for name in all_names():
        meanings = {found.meaning for found in fits(name.text).whole}
        assert name.meaning in meanings, name.text
        if len(meanings) > 1:
            ambiguous.append(name.text)
    # F is also female, and both the GATT table and Table D are even blends. None of these is ever offered.
    assert all(re.search("Table F|50-50", text) for text in ambiguous)
    assert not {name.text for name in one_each(all_names())} & set(ambiguous)


@pytest.mark.slow
def test_every_name_loads():
    for name in one_each(all_names()):
        built = built_tables().get(name.table)
        content = library.entry(name.table).content_type if name.table.isdigit() else ""
        if name.block == "any" or content == "Termination Voluntary":
            continue
        if content == "Projection Scale":
            text = f"sult; improve={name.text}; base=2015; to=2020"
        elif (built and not built.to_year) or name.text.startswith("TG"):
            text = f"{name.text}; year={2020 if built else 1960}"
        elif name.text == "A1949-52":
            text = f"{name.text}; rows=issue"
        elif not name.select and re.search(
            "CSO|VBT|CIA", name.text
        ):  # hundreds, read with their select rates
            continue
        else:
            text = name.text
        table = load_table(text)
        assert (table.surface.select_years > 0) == ("select" in name.allowed), text


@pytest.mark.parametrize("short", short_names())
def test_a_short_name_means_the_same_however_it_is_written(short):
    assert named(short.replace("_", " ").upper()).table == str(short_names()[short].identity)
