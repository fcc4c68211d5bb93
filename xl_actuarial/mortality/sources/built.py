"""Standard tables that are defined as a projection of the library's. They are listed in tables/built.csv."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from xl_actuarial.common.errors import NUM, ActuarialError
from xl_actuarial.core.rows import Floats
from xl_actuarial.mortality import xtbml
from xl_actuarial.mortality.names.words import data_rows
from xl_actuarial.mortality.rates import Selection
from xl_actuarial.mortality.soa import library
from xl_actuarial.mortality.surface import STEPS, Surface, surface_of

_CMI_FACTORS = "92 series"


@dataclass(frozen=True)
class Built:
    """The mean of the bases, each projected by its scale."""

    bases: tuple[str, ...]
    scales: tuple[str, ...]
    base_year: int
    to_year: int | None  # None: generational
    decimals: int | None
    description: str


@cache
def built_tables() -> dict[str, Built]:
    return {
        row["table"]: Built(
            tuple(row["bases"].split()),
            (_CMI_FACTORS,) if row["scales"] == _CMI_FACTORS else tuple(row["scales"].split()),
            int(row["base_year"]),
            int(row["to_year"]) if row["to_year"] else None,
            int(row["decimals"]) if row["decimals"] else None,
            row["description"],
        )
        for row in data_rows("built.csv")
    }


def built_surface(name: str, table: Built, selection: Selection) -> Surface:
    years = _calendar_years(name, table, selection) - table.base_year
    bases = [surface_of(xtbml.read_rates(_document(base), Selection())) for base in table.bases]
    projected = [
        np.where(base.rates >= 1, 1.0, base.rates * _factors(scale, years))
        for base, scale in zip(bases, table.scales, strict=True)
    ]
    finished = bases[0].changed(lambda _: _rounded(np.mean(projected, axis=0), table.decimals))
    return replace(finished, generational=selection.valuation is not None)


def _calendar_years(name: str, table: Built, selection: Selection) -> Floats:
    """The year of each year since entry, or one year for all."""
    given = [year for year in (table.to_year, selection.valuation, selection.year) if year is not None]
    if table.to_year and len(given) > 1:
        raise ActuarialError(
            f"{name} has the rates of {table.to_year} alone: leave out valuation= and year=, or project it "
            "with improve="
        )
    if len(given) != 1:
        raise ActuarialError(
            f'{name} is generational and needs one calendar year: write "{name}; valuation=2026" (in square '
            "brackets after blend= or then=), or year=2026 instead for that year's rates alone"
        )
    if given[0] < table.base_year:
        raise ActuarialError(f"{name} starts in {table.base_year}: give that year or a later one", NUM)
    return (given[0] + (STEPS[:1] if selection.valuation is None else STEPS)).astype(float)


def _factors(scale: str, years: Floats) -> Floats:
    """What is left of the base rate, by age and by years since the base year."""
    if scale == _CMI_FACTORS:
        # CMI Report 17: the rate falls towards a floor, and a share of that fall comes in every 20 years.
        ages = STEPS.clip(60, 110)[:, None]
        floor = np.interp(ages, (60, 110), (0.13, 1.0))
        share = np.interp(ages, (60, 110), (0.55, 0.29))
        return np.asarray(floor + (1 - floor) * (1 - share) ** (years / 20))
    improvement = xtbml.read_scale(_document(scale), Selection())
    rows = (STEPS - improvement.first_age).clip(0, len(improvement.rates) - 1)
    return np.asarray((1 - improvement.rates[rows]) ** years)


def _rounded(rates: Floats, decimals: int | None) -> Floats:
    """Half rounds up, as on paper, also where binary arithmetic leaves it a hair short."""
    if decimals is None:
        return rates
    return np.asarray(np.floor(rates * 10**decimals + 0.5 + 1e-8) / 10**decimals)


def _document(identity: str) -> xtbml.Document:
    return xtbml.parse_document(library.content(identity), f"soa:{identity}")
