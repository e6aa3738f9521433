"""The share of the particles of each rigidity that the Earth and its field let through."""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from rhatui.orbits import Orbit
from rhatui.physics.environment.geometry import EARTH_RADIUS_KM, midpoints, radii_km
from rhatui.physics.spectrum import Array

NUCLEON_MEV = 938.0
# Størmer's constant, the last closed shell and the dipole's tilt are all calibrated on
# CREME96 at 400 to 900 km.
_STORMER_GV = 16.2
_LAST_SHELL = 6.6
_TILT_RAD = math.radians(12.5)


def momentum_mev_n(energy_mev_n: Array) -> Array:
    return np.sqrt(energy_mev_n * (energy_mev_n + 2 * NUCLEON_MEV))


def rigidity_gv(energy_mev_n: Array, mass_per_charge: Array | float = 1.0) -> Array:
    return mass_per_charge * momentum_mev_n(energy_mev_n) / 1000


@lru_cache(maxsize=8)
def _cutoffs(orbit: Orbit) -> tuple[Array, Array]:
    """Quiet cut-offs around the orbit, rising, and the transmission below and after each."""
    if orbit.name in ("geo", "interplanetary"):
        return np.zeros(1), np.array([0.0, 1.0])
    radius = radii_km(orbit, 32)[:, None] / EARTH_RADIUS_KM
    latitude = np.arcsin(
        math.sin(math.radians(orbit.inclination_deg)) * np.cos(midpoints(64, 0, math.pi))
    )[:, None]
    toward_pole = math.sin(_TILT_RAD) * np.cos(midpoints(32, 0, math.pi))
    sin_magnetic = np.sin(latitude) * math.cos(_TILT_RAD) + np.cos(latitude) * toward_pole
    inverse_shell = (1 - sin_magnetic.ravel() ** 2) / radius
    closed = np.maximum(inverse_shell, 1 / _LAST_SHELL)
    cutoff = _STORMER_GV * closed**2 * np.maximum(1 - (_LAST_SHELL * closed) ** -3, 0)
    open_sky = (1 + np.sqrt(1 - radius**-2)) / 2
    weight = np.broadcast_to(open_sky * radius / radius.sum() / sin_magnetic.size, cutoff.shape)
    order = np.argsort(cutoff, axis=None)
    return cutoff.ravel()[order], np.append(0.0, np.cumsum(weight.ravel()[order]))


def cutoff_span_gv(orbit: Orbit) -> tuple[float, float]:
    """The lowest and the highest cut-off that the orbit meets in a quiet field."""
    cutoffs, _ = _cutoffs(orbit)
    return float(cutoffs[0]), float(cutoffs[-1])


def transmission(orbit: Orbit, rigidity: ArrayLike, *, stormy: bool = False) -> Array:
    """The orbit's mean, at rigidities in GV. A storm lowers the cut-offs."""
    cutoffs, passed = _cutoffs(orbit)
    if stormy:
        # After Adams' CREME; not checked against it.
        cutoffs = cutoffs * (1 - 0.54 * np.exp(-cutoffs / 2.9))
    return passed[np.searchsorted(cutoffs, rigidity)]
