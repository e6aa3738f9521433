"""Points around an orbit, for averages over a long mission."""

import math

import numpy as np

from rhatui.orbits import Orbit
from rhatui.physics.spectrum import Array

EARTH_RADIUS_KM = 6371.0
SIDEREAL_DAY_HOURS = 23.9345
_EARTH_GM_KM3_PER_S2 = 398600.4


def midpoints(count: int, low: float, high: float) -> Array:
    return low + (np.arange(count) + 0.5) * (high - low) / count


def semi_major_axis_km(orbit: Orbit) -> float:
    return EARTH_RADIUS_KM + (orbit.apogee_km + orbit.perigee_km) / 2


def eccentricity(orbit: Orbit) -> float:
    return (orbit.apogee_km - orbit.perigee_km) / (2 * semi_major_axis_km(orbit))


def period_hours(orbit: Orbit) -> float:
    return 2 * math.pi * math.sqrt(semi_major_axis_km(orbit) ** 3 / _EARTH_GM_KM3_PER_S2) / 3600


def radius_km(orbit: Orbit, eccentric_anomaly: Array) -> Array:
    """The time spent in a step of the eccentric anomaly is proportional to this radius."""
    return semi_major_axis_km(orbit) * (1 - eccentricity(orbit) * np.cos(eccentric_anomaly))


def radii_km(orbit: Orbit, count: int) -> Array:
    """From perigee to apogee; a circular orbit needs only one."""
    return radius_km(orbit, midpoints(count if eccentricity(orbit) else 1, 0, math.pi))


def is_geostationary(orbit: Orbit) -> bool:
    """Near enough to the geostationary ring to stay over one longitude."""
    off_km = max(abs(orbit.perigee_km - 35786), abs(orbit.apogee_km - 35786))
    return off_km <= 100 and orbit.inclination_deg <= 1
