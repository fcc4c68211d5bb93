import pytest

from tests.mortality.lives import published, rates_met, refusal
from xl_actuarial.core.basis.table import MortalityTable
from xl_actuarial.mortality import load_table, table_block

GENERATIONAL = "iam2012_male; improve=g2_male; base=2012; valuation=2026"
WITH_ULTIMATE = [
    "example",
    "ilt",
    "ssm",
    "am92",
    "af92",
    "soa:811",
    "soa:1076",
    "soa:1152",
    "cso2017_male; multiply=3",
    "soa:3397; close=yes",
    "ssm; close=yes",
    "sult; then=soa:3534; at=48",
    "sult; then=am92; at=50",
    "ssm; blend=cso2001_male; weight=0.3; shift=-2",
]


@pytest.mark.parametrize(
    "text",
    [
        *WITH_ULTIMATE,
        "ssm; blend=soa:364; weight=0.3",
        "soa:209; multiply=40; blend=soa:2362; weight=0.3",
        GENERATIONAL,
        f"{GENERATIONAL}; multiply=4",
        "am92; improve=1%; base=1992; valuation=2020",
        "soa:3397; improve=1%; base=2010; valuation=2020; close=yes",
    ],
)
def test_the_block_reads_back_as_the_same_table(text):
    table = load_table(text)
    block = table_block(table)
    assert load_table(block).key == table.key
    as_spilled = [["" if cell is None else cell for cell in row] for row in block]
    assert table_block(load_table(as_spilled)) == block


@pytest.mark.parametrize("text", WITH_ULTIMATE)
def test_the_block_takes_options(text):
    options = "select=no; multiply=0.9"
    assert load_table(table_block(load_table(text)), options).key == load_table(text, options).key


def test_a_generational_block_has_no_ultimate_rates():
    assert "ultimate" in refusal(table_block(load_table(GENERATIONAL)), "select=no")


def test_an_ultimate_block_is_ages_and_rates():
    assert table_block(load_table("iam2012_male")) == [["age", "qx"], *map(list, published(2585).items())]


def test_a_select_block_has_a_row_for_each_issue_age():
    block = table_block(load_table("am92"))
    assert block[0] == ["age", "q[x]", "q[x]+1", "qx"]
    assert block[1] == [17, 0.000427, 0.000548, None]
    assert block[44] == [60, 0.005774, 0.008680, 0.008022]


def test_a_table_made_without_loading_has_a_block():
    nan = float("nan")
    assert table_block(MortalityTable(60, [[0.1, 1], [1, nan]])) == [["age", "qx"], [60, 0.1], [61, 1]]
    select = MortalityTable(60, [[0.1, 0.3], [0.2, nan]])
    assert table_block(select) == [["age", "q[x]", "q[x]+1"], [60, 0.1, 0.3], [61, 0.2, None]]
    assert rates_met(load_table(select, "multiply=2"), 60) == [0.2, 0.6]
