"""then= after a select table with no ultimate rates, and form=exp."""

import math

import pytest

from tests.mortality.lives import info, library_file, published, rates_met, refusal
from xl_actuarial import annuity_due
from xl_actuarial.mortality import load_table
from xl_actuarial.mortality.showing.spilled_table import table_block

GRID = [["age", 1, 2, 3], *([x, x / 10_000, x / 5000, x / 2500] for x in range(50, 61))]
SULT = dict(enumerate(rates_met("sult", 20), 20))


def test_another_table_gives_the_ultimate_rates():
    table = load_table(GRID, "rows=issue; then=sult")
    assert rates_met(table, 55)[:5] == [55 / 10_000, 55 / 5000, 55 / 2500, SULT[58], SULT[59]]
    assert [rates_met(table, age)[:2] for age in (49, 61)] == [[SULT[49], SULT[50]], [SULT[61], SULT[62]]]
    assert (info(table)["ultimate rates"], info(table)["select period"]) == ("sult", 3)
    for other in ("sult", "ssm"):
        assert (
            load_table(GRID, f"rows=issue; then={other}; select=no").checksum == load_table("sult").checksum
        )


def test_with_no_ultimate_rates_the_advice_is_not_to_close_the_table():
    with pytest.raises(ValueError, match=r"then=last after a select table$"):
        annuity_due(55, 0.04, load_table(GRID, "rows=issue"))


def test_one_select_year():
    table = load_table([["age", "q[x]"], [50, 0.001], [51, 0.002]], "then=sult")
    assert rates_met(table, 50)[:2] == [0.001, SULT[51]]
    assert "needs at=" in refusal([["age", "qx"], [50, 0.001], [51, 0.002]], "then=sult")


def test_the_last_column_serves():
    table = load_table(GRID, "rows=attained; then=Last")
    assert rates_met(table, 55) == [55 / 10_000, 56 / 5000, *(x / 2500 for x in range(57, 61))]
    assert rates_met(load_table(GRID, "rows=attained; then=last; select=no"), 50)[0] == 50 / 2500
    assert rates_met(load_table(GRID, "rows=issue; then=last"), 55)[2:5] == [x / 2500 for x in (55, 56, 57)]


def test_the_select_rates_alone_as_xtbml(tmp_path):
    whole = library_file(2361).read_text(encoding="utf-8")
    (tmp_path / "select.xml").write_text(whole[: whole.rindex("<Table>")] + "</XTbML>", encoding="utf-8")
    assert "then=last" in info(load_table("select.xml", folder=tmp_path))["ultimate rates"]
    assert rates_met(load_table("select.xml; then=af92", folder=tmp_path), 40) == rates_met("af92", 40)
    last = load_table("select.xml; then=last", folder=tmp_path)
    assert rates_met(last, 40)[:3] == [published(2361)[key] for key in ((40, 1), (41, 2), (42, 2))]
    assert "no ultimate rates either" in refusal(GRID, "rows=issue; then=select.xml", folder=tmp_path)


@pytest.mark.parametrize("rows", ["issue", "attained"])
@pytest.mark.parametrize(
    "then", ["", "then=last", "then=sult", "then=[sult; improve=1%; base=2020; valuation=2026]"]
)
def test_the_block_reads_back(rows, then):
    table = load_table(GRID, f"rows={rows}; {then}")
    assert load_table(table_block(table)).checksum == table.checksum


def test_a_table_with_ultimate_rates_needs_at():
    assert "needs at=" in refusal("ssm; then=ilt")
    assert "then=last does not apply" in refusal("ssm; then=last")


@pytest.mark.parametrize(
    "scale",
    ["[trend.csv; form=exp]", "trend.csv; FORM=EXP", "[3%; form=exp]", "[trend.csv; multiply=1; form=exp]"],
)
def test_a_scale_of_forces(tmp_path, scale):
    (tmp_path / "trend.csv").write_text("age,lambda\n20,0.03\n21,0.03\n22,0.03\n", encoding="utf-8")
    table = load_table(f"sult; improve={scale}; base=2010; valuation=2030", folder=tmp_path)
    assert rates_met(table, 65)[:2] == pytest.approx([SULT[65] * math.exp(-0.6), SULT[66] * math.exp(-0.63)])
    assert "exp(−λ)" in info(table)["improvement"]


def test_forces_of_the_library():
    text = "sult; improve=[soa:2963; form=exp; multiply=50%]; base=2001; to=2011"
    assert rates_met(text, 65)[0] == pytest.approx(SULT[65] * math.exp(-5 * published(2963)[65]))
    assert "form=exp" in refusal("sult; improve=soa:2963; base=2001; to=2011")
    assert "only to a scale" in refusal("sult; form=exp")
    assert "form=exp" in refusal("sult; improve=[1%; form=linear]; base=2001; to=2011")
