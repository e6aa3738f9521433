"""AP-8 protons and AE-8 electrons, averaged over an orbit."""

import math
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rhatui.orbits import Orbit
from rhatui.physics.environment.geometry import eccentricity, midpoints, radii_km, radius_km
from rhatui.physics.spectrum import Array, Spectrum
from rhatui.physics.tables import read_table
from rhatui.units import SECONDS_PER_DAY

_LATITUDES_DEG = np.linspace(-90, 90, 73)


class _Belt(NamedTuple):
    energy_mev: Array
    radius_km: Array
    # Per cm² per day, by radius, latitude and energy.
    flux_above: Array


def _numbers(rows: list[list[str]]) -> Array:
    return np.array([[float(cell or "-inf") for cell in row] for row in rows])


def _per_day(cells: Array) -> Array:
    return SECONDS_PER_DAY * 10 ** (cells / 100)


@cache
def _belt(model: str) -> _Belt:
    header, rows = read_table(f"trapped_{model}.csv")
    cells = _numbers(rows)
    radii, by_radius = np.unique(cells[:, 0], return_inverse=True)
    flux = np.zeros((len(radii), len(_LATITUDES_DEG), len(header) - 2))
    flux[by_radius, np.searchsorted(_LATITUDES_DEG, cells[:, 1])] = _per_day(cells[:, 2:])
    return _Belt(np.array(header[2:], dtype=float), radii, flux)


def _track(orbit: Orbit, perigee_argument_deg: float | None) -> tuple[Array, Array]:
    """The radius in km and the latitude in degrees of points around the orbit."""
    if perigee_argument_deg is None:
        radius, from_node = np.meshgrid(
            radii_km(orbit, 64), midpoints(90, -math.pi / 2, math.pi / 2)
        )
    else:
        anomaly, e = midpoints(512, 0, 2 * math.pi), eccentricity(orbit)
        radius = radius_km(orbit, anomaly)
        from_node = math.radians(perigee_argument_deg) + 2 * np.arctan2(
            math.sqrt(1 + e) * np.sin(anomaly / 2), math.sqrt(1 - e) * np.cos(anomaly / 2)
        )
    latitude = np.arcsin(math.sin(math.radians(orbit.inclination_deg)) * np.sin(from_node))
    return radius.ravel(), np.degrees(latitude).ravel()


def _bracket(values: Array, grid: Array) -> tuple[NDArray[np.intp], Array]:
    """The grid point below each value, and as a column the share of the way to the next."""
    position = np.interp(values, grid, np.arange(len(grid)))
    below = np.minimum(position.astype(np.intp), len(grid) - 2)
    return below, (position - below)[:, None]


@lru_cache(maxsize=128)
def trapped_spectrum(
    model: str, orbit: Orbit, perigee_argument_deg: float | None = None
) -> Spectrum:
    """The unshielded mean of `ap8min`, `ap8max`, `ae8min` or `ae8max`, at the model's energies.

    It is a mean over longitude, and over the direction of the perigee unless that is given.
    """
    belt = _belt(model)
    radius, latitude = _track(orbit, perigee_argument_deg)
    shell, outward = _bracket(radius, belt.radius_km)
    band, northward = _bracket(latitude, _LATITUDES_DEG)
    inner, outer = (
        belt.flux_above[each, band] * (1 - northward) + belt.flux_above[each, band + 1] * northward
        for each in (shell, shell + 1)
    )
    flux = np.where(
        (inner > 0) & (outer > 0),
        inner ** (1 - outward) * outer**outward,
        inner * (1 - outward) + outer * outward,
    )
    weight = np.where(radius <= belt.radius_km[-1], radius, 0) / radius.sum()
    return Spectrum(belt.energy_mev, weight @ flux)


@lru_cache(maxsize=32)
def geostationary_electrons(model: str, longitude_deg: float) -> Spectrum:
    """`ae8min` or `ae8max` at one slot, in degrees east."""
    header, rows = read_table("trapped_geo_electrons.csv")
    cells = _numbers([row[1:] for row in rows if row[0] == model])
    flux = [
        np.interp(longitude_deg, cells[:, 0], column, period=360)
        for column in _per_day(cells[:, 1:]).T
    ]
    return Spectrum(np.array(header[2:], dtype=float), np.array(flux))
