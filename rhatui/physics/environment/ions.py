"""Cosmic rays and solar events, from free space through the field and the shield.

Tables here have a row for each element, hydrogen first, and a column for each of `ENERGIES`.
"""

import math
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rhatui.orbits import SOLAR_EVENT_DAYS, Orbit
from rhatui.physics.environment.geomagnetic import (
    NUCLEON_MEV,
    momentum_mev_n,
    rigidity_gv,
    transmission,
)
from rhatui.physics.environment.grids import (
    ENERGIES,
    ENERGY_EDGES,
    log_log,
    read_columns,
    summed_from_top,
)
from rhatui.physics.environment.stopping import (
    areal_g_per_cm2,
    let_in_silicon,
    ranges_g_per_cm2,
    stopping_power,
)
from rhatui.physics.spectrum import Array, Spectrum
from rhatui.physics.tables import read_table
from rhatui.units import SECONDS_PER_DAY

LETS = np.geomspace(0.001, 110, 1002)

# From per m²·sr·s to per cm²·day, over the whole sky.
_TO_OMNIDIRECTIONAL = 4 * math.pi * SECONDS_PER_DAY / 1e4
# Both calibrated on CREME96's spectra at GEO. A solar event happens at solar maximum.
_MODULATION_GV = {"solar-min": 0.36, "solar-max": 0.91}
_EVENT_COLUMNS = {"worst-week": "week", "worst-day": "day", "peak-5min": "peak"}
# Solar ions are not fully stripped: atomic numbers, and charges inferred from CREME96's output.
_SOLAR_CHARGES = (1, 2, 6, 8, 12, 16, 26), (1, 2, 5.7, 7, 10.6, 10.6, 14)


class _Elements(NamedTuple):
    """Each a column: the ISO 15390 coefficients."""

    z: Array
    mass: Array
    c: Array
    gamma: Array
    alpha: Array


class _Slowing(NamedTuple):
    """What a shield needs to know, none of which depends on the orbit or the weather."""

    range_g_per_cm2: Array
    bin_g_per_cm2: Array
    # How many of `LETS` each bin's LET reaches.
    lets_reached: NDArray[np.intp]
    nuclear_loss_cm2_per_g: Array


@cache
def _elements() -> _Elements:
    _, rows = read_table("gcr_iso15390.csv")
    return _Elements(*np.array([[row[0], *row[2:]] for row in rows], dtype=float).T[:, :, None])


@cache
def _slowing() -> _Slowing:
    z, mass = _elements()[:2]
    return _Slowing(
        ranges_g_per_cm2(z, mass, ENERGIES),
        mass * np.diff(ENERGY_EDGES) / stopping_power(z, ENERGIES, "al"),
        np.searchsorted(LETS, let_in_silicon(z, ENERGIES), side="right"),
        np.where(z == 1, 0, 1.116e-3 * (np.cbrt(mass) + 2.6) ** 2),
    )


@cache
def _free_cosmic_rays(weather: str) -> Array:
    """Per m²·sr·s·MeV/nucleon: after ISO 15390 (the form is unchecked), with no polarity term."""
    z, mass, c, gamma, alpha = _elements()
    beta = momentum_mev_n(ENERGIES) / (ENERGIES + NUCLEON_MEV)
    rigidity = rigidity_gv(ENERGIES, mass / z)
    modulation = (rigidity / (rigidity + _MODULATION_GV[weather])) ** 5.5
    return c * beta ** (alpha - 1) * rigidity**-gamma * modulation * mass / (1000 * z)


@cache
def _free_solar_ions(weather: str) -> Array:
    """Per m²·sr·s·MeV/nucleon: the October 1989 event."""
    event = read_columns("sep_october1989.csv")
    row_of = {int(z): row for row, z in enumerate(_elements().z.ravel())}
    flux = np.zeros((len(row_of), len(ENERGIES)))
    for z, _, template, ratio in read_table("sep_abundances.csv")[1]:
        column = event[f"{_EVENT_COLUMNS[weather]}_{template}"]
        flux[row_of[int(z)]] = float(ratio) * log_log(ENERGIES, event["energy_mev_n"], column)
    return flux


def _transmitted(free: Array, orbit: Orbit, charge: Array, *, stormy: bool) -> Array:
    """Particles per cm² per day in each bin, at the spacecraft's skin."""
    passed = transmission(orbit, rigidity_gv(ENERGIES, _elements().mass / charge), stormy=stormy)
    return _TO_OMNIDIRECTIONAL * free * passed * np.diff(ENERGY_EDGES)


def _solar_ions(orbit: Orbit, weather: str) -> Array:
    charge = np.interp(_elements().z, *_SOLAR_CHARGES)
    return _transmitted(_free_solar_ions(weather), orbit, charge, stormy=True)


@lru_cache(maxsize=16)
def _per_range(orbit: Orbit, weather: str) -> Array:
    """The flux per g/cm² of remaining range, which a shield only shifts."""
    is_event = weather in SOLAR_EVENT_DAYS
    cosmic = _free_cosmic_rays("solar-max" if is_event else weather)
    flux = _transmitted(cosmic, orbit, _elements().z, stormy=is_event)
    if is_event:
        flux += _solar_ions(orbit, weather)
    return flux / _slowing().bin_g_per_cm2


def particles_in_bins(orbit: Orbit, weather: str, shield_mm: float, elements: slice) -> Array:
    """Per cm² per day, at the centre of an aluminium sphere, for some rows of the elements."""
    ranges, widths, _, loss = (table[elements] for table in _slowing())
    depth = areal_g_per_cm2(shield_mm)
    shifted = [
        np.interp(reach + depth, reach, density)
        for reach, density in zip(ranges, _per_range(orbit, weather)[elements], strict=True)
    ]
    return np.array(shifted) * widths * np.exp(-loss * depth)


def let_spectrum(orbit: Orbit, weather: str, shield_mm: float) -> Spectrum:
    """Hydrogen to uranium at the centre of an aluminium sphere, without trapped protons."""
    flux = particles_in_bins(orbit, weather, shield_mm, slice(None))
    by_let = np.bincount(_slowing().lets_reached.ravel(), flux.ravel(), len(LETS) + 1)
    return Spectrum(LETS, summed_from_top(by_let.astype(float))[1:-1])


def cosmic_and_solar_protons(orbit: Orbit, weather: str, shield_mm: float) -> Array:
    """Per cm² per day above each of `ENERGY_EDGES`, at the centre of an aluminium sphere."""
    return summed_from_top(particles_in_bins(orbit, weather, shield_mm, slice(1))[0])


def solar_event_protons(orbit: Orbit, weather: str) -> Array:
    """The event's own protons per cm² per day above each of `ENERGY_EDGES`, with no shield."""
    return summed_from_top(_solar_ions(orbit, weather)[0])
