"""The ESP model (Xapsos et al. 2000): solar protons over a whole mission, at a confidence."""

from functools import cache, lru_cache
from statistics import NormalDist

import numpy as np

from rhatui.orbits import Orbit
from rhatui.physics.environment.geomagnetic import rigidity_gv, transmission
from rhatui.physics.environment.grids import (
    ENERGIES,
    ENERGY_EDGES,
    integral_at,
    read_columns,
    summed_from_top,
)
from rhatui.physics.spectrum import Array

CYCLE_YEARS = 11.0
ACTIVE_YEARS_PER_CYCLE = 7.0


def active_years(years: float, *, starts_active: bool) -> float:
    """Of `years` that begin with the active or with the quiet part of the solar cycle."""
    cycles, rest = divmod(years, CYCLE_YEARS)
    if not starts_active:
        rest = max(rest - (CYCLE_YEARS - ACTIVE_YEARS_PER_CYCLE), 0)
    return cycles * ACTIVE_YEARS_PER_CYCLE + min(rest, ACTIVE_YEARS_PER_CYCLE)


@cache
def _parameters() -> dict[str, Array]:
    return read_columns("esp.csv")


@lru_cache(maxsize=64)
def free_space_fluence(years_active: float, confidence: float) -> Array:
    """Protons per cm² above each of `ENERGY_EDGES`, at 1 AU."""
    table = _parameters()
    variance = np.log1p(table["relative_variance"] / years_active)
    spread = NormalDist().inv_cdf(confidence) * np.sqrt(variance) - variance / 2
    fluence = years_active * table["mean_per_cm2"] * np.exp(spread)
    # Each energy has its own spread, so far out in the tail a higher one can overtake a lower.
    falling = np.maximum.accumulate(fluence[::-1])[::-1]
    return integral_at(ENERGY_EDGES, table["energy_mev"], falling)


@lru_cache(maxsize=64)
def _stormy_transmission(orbit: Orbit) -> Array:
    return transmission(orbit, rigidity_gv(ENERGIES), stormy=True)


def fluence_in_orbit(orbit: Orbit, years_active: float, confidence: float) -> Array:
    """Protons per cm² above each of `ENERGY_EDGES`, through a stormy field, with no shield."""
    in_bins = -np.diff(free_space_fluence(years_active, confidence))
    return summed_from_top(in_bins * _stormy_transmission(orbit))
