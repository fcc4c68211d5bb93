import random
import re
import shutil
import subprocess
import sys

import pytest

from tests.mortality.lives import annuity, library_file, published, rates_met, refusal
from xl_actuarial import annuity_due
from xl_actuarial.mortality import list_tables, load_table
from xl_actuarial.mortality.names.written import all_names, named

# The ids are from the library's index.
WRITTEN = {
    2585: "2012 IAM Male|iam2012_M|IAM 2012 Period Table \u2013 Male, ANB",
    2582: "2012 IAM Basic F|2012 Individual Annuity Mortality, basic, women",
    830: "1983a male|1983 Table a (Males)|83 IAM M",
    886: "A2000 F|Annuity 2000 women",
    826: "GAM83 male|GAM-83M|83GAM Men|1983 Group Annuity Mortality Table (Male)",
    835: "GAM94 male|1994 GAM Static M",
    832: "UP94 F|94 GAM Basic Female",
    831: "UP-84|up1984|UP\u00a084|UP-1984 Unisex",
    844: "1983 GATT|Rev. Rul. 95-6",
    987: "RP-2000 Combined Healthy Male|rp2000_male_combined",
    3550: "Pri-2012 Retiree Male Blue Collar",
    3567: "Pri.H-2012 F Retiree|Pri-2012 headcount-weighted retiree female",
    3406: "PubT-2010(A) Male Employee|Pub-2010 Teachers Above-Median Employee M",
    3402: "PubG-2010 Disabled Retiree Male|PubNS-2010 Male Disabled",
    3187: "417(e)(3) 2012|IRS 2012 417e unisex|2012 Applicable Mortality Table",
    3184: "IRS 2012 Non-Annuitant F",
    36: "80 CSO F|CSO 1980 Female ANB",
    107: "1980 CSO Table B ALB|1980 CSO 80% Male ALB",
    1137: "2001 CSO MNS ANB|2001 CSO Select & Ultimate Male Non-Smoker, age nearest birthday",
    3252: "2015 VBT Male NS RR100 ANB",
    258: "A1967-70|A67/70|A1967-70 (2) select",
    259: "A1967-70(5)",
    854: "PA(90)M|pa90 males",
    2365: "PMA92|PMA 92 Base|pma92 ult",
    2366: "PMA92C10|PMA92 (C=2010)",
    2387: "S1PMA_L|S1PMAL|SAPS S1PMA light",
    1704: "ELT15F|English Life Table No. 15 (Females)",
    2795: "CPM2014Priv female|CPM 2014 Private Sector F",
    1448: "CIA 9704 M NS ALB|1997-2004 CIA Male Nonsmoker ALB",
    1580: "TH 00-02|TH0002|TH 2000-2002|table de mortalité TH00-02",
    954: "TV 88-90|TV88/90",
    2694: "IALM (2006-08) Ult",
    924: "Scale AA Male|ScaleAA M|aa men",
    3607: "MP-2019 Female|Scale MP2019 F",
    2799: "CPM-B Female|CPMB F|CPM Improvement Scale B - Female",
}


def offered(message):
    """The names after the colon, which follow the text that was refused."""
    return re.findall(r'"([^"]+)"', message.partition(": ")[2].partition("LIST_TABLES")[0])


@pytest.mark.parametrize(("identity", "texts"), WRITTEN.items())
def test_names_as_people_write_them(identity, texts):
    for text in texts.split("|"):
        assert named(text).table == str(identity), text


@pytest.mark.slow
def test_case_punctuation_and_order_do_not_matter():
    chance = random.Random(1)
    names = [name for name in all_names() if named(name.text)]
    for name in chance.sample(names, 150):
        words = name.text.split()
        chance.shuffle(words)
        text = chance.choice([" ", "_", ", ", " - "]).join(words)
        assert named(chance.choice([text.upper(), text.lower()])).meaning == name.meaning, text


def test_a_name_picks_its_block_and_its_ultimate_rates():
    assert rates_met("RP-2014 Healthy Annuitant Female", 65)[0] == published(3124, 2)[65]
    assert rates_met("RP-2014 Male; block=3", 65)[0] == published(3123, 3)[65]
    assert "leave out block=" in refusal("RP-2014 Employee Male; block=2")
    assert rates_met("2017 CSO Male Ultimate", 40)[0] == published(3287, 2)[40]
    assert round(annuity("AM92 Ult", 50, 0.04), 3) == 17.444  # the UK Formulae and Tables for Examinations
    assert load_table("Standard Ultimate Life Table").checksum == load_table("sult").checksum


def test_the_french_tables_of_2000_to_2002_have_no_age_shift():
    # The library's titles say décalé, but these are the survivors at 65 of the decree's own tables.
    for name, survivors in (("TH 00-02", 79_926), ("TF 00-02", 90_797)):
        alive = 100_000
        for rate in rates_met(name, 0)[:65]:
            alive *= 1 - rate
        assert alive == pytest.approx(survivors, abs=3)


def test_names_work_inside_options():
    by_name = (
        "GAM83 M; blend=GAM83 F; weight=0.5; then=UP-84; at=80; improve=Scale AA male; base=1994; to=2002"
    )
    by_id = "soa:826; blend=soa:825; weight=0.5; then=soa:831; at=80; improve=soa:924; base=1994; to=2002"
    assert load_table(by_name).checksum == load_table(by_id).checksum
    assert "names a mortality table" in refusal("sult; improve=PMA92C20; base=2000; to=2010")


@pytest.mark.parametrize(
    ("text", "choices"),
    [
        ("UP-94", ["UP-1994 Male", "UP-1994 Female"]),
        (
            "RP-2014 Blue Collar M",
            [f"RP-2014 Blue Collar {who} Male" for who in ("Employee", "Healthy Annuitant")],
        ),
        ("1983 GAM Table F", ["1983 GAM Female", "1983 GAM 20% Male"]),
        ("CIA 97-04 male smoker", ["CIA 1997-04 Male Smoker ANB", "CIA 1997-04 Male Smoker ALB"]),
        ("RP-2014 Helthy Anuitant Male", ["RP-2014 Healthy Annuitant Male"]),
        ("GAM 83 50/50", ["1983 GATT", "1983 GAM 50% Male"]),
        ("UP-84 male", ["UP-1984"]),
    ],
)
def test_the_choices_are_ready_to_paste(text, choices):
    assert offered(refusal(text)) == choices
    for choice in choices:
        load_table(choice)


def test_at_most_a_dozen_are_listed_and_the_search_has_the_rest():
    message = refusal("Pri-2012 Male")
    assert len(offered(message)) == 12
    assert "fits 35 tables" in message
    assert sum(name.startswith("Pri") for name, _ in list_tables("Pri-2012 Male")) == 35


@pytest.mark.parametrize(
    "text",
    [
        *(
            "PMA93",
            "iam2013_male",
            "vbt2014_male",
            "AM92 female",
            "PMA92 select",
            "ssm ult",
            "alt",
            "male",
            "table",
        ),
        *("90% PMA92", "AM92 +2", "AM80 -5", "A1967-70 (-5)", "1980 CSO Table B* ANB", "GAM83 male female"),
        "2012 IAM Male " * 500,
    ],
    ids=lambda text: text[:30],
)
def test_nothing_is_offered_for_another_table(text):
    message = refusal(text)
    assert "there is no table" in message
    assert "did you mean" not in message
    assert offered(message) == []


def test_only_tables_of_the_same_year_are_offered():
    assert all(choice.startswith("RP-2000 ") for choice in offered(refusal("rp2000_male")))
    assert "80% Male" in refusal("1980 CSO 80 male")
    assert 'LIST_TABLES("rp 2000 male") shows' in refusal("RP2000 CH male")


@pytest.mark.parametrize(
    ("text", "publisher"),
    [
        ("417e 2017", "the IRS"),
        ("2024 Applicable Mortality Table", "the IRS"),
        ("417(e) 2005", "Rev. Rul. 2001-62"),
        ("mp2021_male", "Society of Actuaries"),
        ("PubG-2016 Retiree Male", "Society of Actuaries"),
        ("S3PMA_L", "CMI"),
        ("SAPS S2", "CMI"),
        ("PMA92(B=1950)", "CMI"),
        ("PFA92mc", "CMI"),
        ("US Life Table 2019", "Health Statistics"),
        ("CMI_2022_M", "CMI"),
        ("ELT17 Males", "Office for National Statistics"),
        ("IALM 2012-14", "Actuaries of India"),
    ],
)
def test_a_table_that_we_lack_names_its_publisher(text, publisher):
    assert publisher in refusal(text)
    assert "Save the file beside the workbook" in refusal(text)


@pytest.mark.parametrize(
    ("search", "found"),
    [
        ("GAM83", {"1983 GAM Male", "gam1983_female", "soa:826"}),
        ("UP-84", {"UP-1984", "soa:831"}),
        ("TGH05", {"TGH05", "soa:1578"}),
        ("IALM", {"IALM 2006-08", "soa:2694"}),
        ("GAR", {"94 GAR Male"}),
        ("lapse", {"soa:750"}),
        ("turnover sarason", {"soa:1926"}),
    ],
)
def test_search_knows_the_names(search, found):
    assert found <= {name for name, _ in list_tables(search)}


@pytest.mark.windows
def test_a_users_file_wins_over_a_written_name_but_not_over_a_short_one(tmp_path, monkeypatch):
    library_value = [annuity_due(65, 0.04, "UP-84") for _ in range(5)][-1]
    for name in ("UP-84", "am92"):
        shutil.copy(library_file(826), tmp_path / name)
    monkeypatch.chdir(tmp_path)
    assert annuity_due(65, 0.04, "UP-84") == pytest.approx(annuity("soa:826", 65, 0.04)) != library_value
    assert load_table("am92").checksum == load_table("soa:2360").checksum


@pytest.mark.parametrize("text", ["tables/PMA92", "./PMA92", "tables\\PMA92", "PMA92.csv"])
def test_a_missing_file_is_not_replaced_by_a_table(text):
    assert re.search("there is no table|was not found", refusal(text))


def test_a_short_name_does_not_read_the_list_of_names():
    code = (
        "from xl_actuarial.mortality import load_table; import xl_actuarial.mortality.names.written as w;"
        "load_table('sult'); load_table('am92'); print(w.all_names.cache_info().misses)"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "0\n"
