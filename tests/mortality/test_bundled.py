import math

import numpy as np
import openpyxl
import pytest

from tests.mortality.lives import annuity, rates_met, refusal
from xl_actuarial.common.errors import NUM
from xl_actuarial.common.files import shipped_folder
from xl_actuarial.mortality import load_table
from xl_actuarial.mortality.names.short import BUNDLED
from xl_actuarial.mortality.sources import bundled

pytestmark = pytest.mark.windows


def integrated(force, start):
    """The one-year rate under a force, by Gauss-Legendre quadrature."""
    points, weights = np.polynomial.legendre.leggauss(12)
    return -math.expm1(-sum(w / 2 * force(start + (p + 1) / 2) for p, w in zip(points, weights, strict=True)))


def standard_force(age):
    return 0.00022 + 2.7e-6 * 1.124**age


def test_example_equals_its_law():
    law = [1 - math.exp(-(0.0001 + 0.00035 * 1.08**age)) for age in range(120)]
    assert rates_met("example", 0) == pytest.approx([*law, 1], rel=1e-12, abs=0)


@pytest.mark.parametrize(
    ("name", "ages", "force"),
    [
        ("sult", range(20, 131), standard_force),
        ("ssm; select=no", range(20, 131), standard_force),
        ("ilt", range(13, 141), lambda age: 0.0007 + 0.00005 * 10 ** (0.04 * age)),
        ("makeham; a=0.00022; b=2.7e-6; c=1.124", range(131), standard_force),
        ("makeham; c=1; b=0.01; a=0.02", range(131), lambda age: 0.03),
    ],
)
def test_makeham_tables_equal_their_integrated_force(name, ages, force):
    assert load_table(name).first_age == ages[0]
    assert rates_met(name, ages[0]) == pytest.approx(
        [integrated(force, age) for age in ages], rel=1e-13, abs=0
    )


def test_ssm_equals_its_law_at_every_issue_age():
    for age in range(20, 131):

        def force(years, age=age):
            return 0.9 ** max(2 - years, 0) * standard_force(age + years)

        law = [integrated(force, year) for year in range(min(4, 131 - age))]
        assert rates_met("ssm", age)[:4] == pytest.approx(law, rel=1e-13, abs=0)


@pytest.mark.parametrize(
    ("name", "age", "interest", "annuity_due", "digits"),
    [
        ("sult", 65, 0.05, 13.5498, 4),  # Dickson, Hardy and Waters
        ("ssm", 50, 0.05, 17.02835, 5),
        ("ilt", 65, 0.06, 9.8969, 4),  # Bowers and others
    ],
)
def test_textbook_annuities(name, age, interest, annuity_due, digits):
    assert round(annuity(name, age, interest), digits) == annuity_due


@pytest.mark.parametrize("name", BUNDLED)
def test_shipped_sheet_is_what_the_code_builds(name, tmp_path):
    (tmp_path / "fresh.xlsx").write_bytes(bundled.build(name))
    fresh, shipped = (
        [cell for row in openpyxl.load_workbook(path)[name].values for cell in row]
        for path in (tmp_path / "fresh.xlsx", shipped_folder("tables") / f"{name}.xlsx")
    )
    assert shipped == [pytest.approx(cell, rel=1e-14) if isinstance(cell, float) else cell for cell in fresh]


@pytest.mark.parametrize("name", BUNDLED)
def test_a_copy_of_a_sheet_works_as_a_users_file(name):
    assert load_table(str(shipped_folder("tables") / f"{name}.xlsx")).key == load_table(name).key


def test_a_law_that_explodes_ends_at_its_first_certain_death():
    assert rates_met("makeham; a=0; b=1; c=1e300", 0) == [1]


@pytest.mark.parametrize("law", ["a=-0.1; b=1e-5; c=1.1", "a=0; b=-1; c=1.1", "a=0; b=1e-5; c=0"])
def test_an_impossible_law_is_out_of_range(law):
    refusal(f"makeham; {law}", code=NUM)
