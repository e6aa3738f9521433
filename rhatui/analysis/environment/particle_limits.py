"""The weak points of the environment models, each a warning only where it applies."""

from collections.abc import Iterator

import numpy as np

from rhatui.errors import Notice
from rhatui.orbits import SOLAR_EVENT_DAYS, Orbit
from rhatui.physics.environment import dose, geometry
from rhatui.physics.environment.geomagnetic import cutoff_span_gv
from rhatui.physics.spectrum import Array
from rhatui.session.fields import path_text, rejections
from rhatui.session.mission import Phase
from rhatui.units import DAYS_PER_YEAR, duration, figures

LOW_ORBIT_KM = 2000.0
_THINNEST_CHECKED_MM = 0.5
_THICKEST_CHECKED_MM = 5.0
_HIGHEST_CHECKED_M = 5000.0
# The lowest cut-off of a low orbit inclined at 38° to 47°.
_SLOW_IRON_GV = (0.65, 2.2)
_BELT_EDGE_KRAD_PER_YEAR = 0.01
_CRITICAL_INCLINATION_DEG = 63.4


def rejected_settings(phase: Phase) -> Iterator[Notice]:
    for path, bad in rejections(phase):
        yield Notice(
            "bad_setting",
            f"The phase's {path_text((*path, bad.key))} was not used: {bad.cause}. "
            "Until it is corrected, the results rest on the default.",
        )


def stretched_event(weather: str, days: float) -> Iterator[Notice]:
    if weather in SOLAR_EVENT_DAYS and days > 1.01 * SOLAR_EVENT_DAYS[weather]:
        yield Notice(
            "event_stretched",
            f"The {weather} event lasts {duration(SOLAR_EVENT_DAYS[weather])}, but is counted "
            f"for {duration(days)}, which overstates totals. Give it its own duration, and the "
            "rest of the mission a quiet weather.",
        )


def shield_limits(shield_mm: float) -> Iterator[Notice]:
    if shield_mm < _THINNEST_CHECKED_MM:
        yield Notice(
            "thin_shield",
            f"Below {_THINNEST_CHECKED_MM:g} mm the model lacks anomalous and low-energy ions: "
            "with no shield, quiet-time ion rates are 0.01 to 0.5 of CREME96's. Count the "
            "package in the shield, or import a spectrum.",
        )
    if shield_mm > _THICKEST_CHECKED_MM * 1.001:
        yield Notice(
            "thick_shield",
            f"Spectra behind more than {_THICKEST_CHECKED_MM:g} mm are unchecked, and leave out "
            "fragments and secondary neutrons. If the result relies on this shield, import a "
            "spectrum from a transport code.",
        )


def cutoff_limits(orbit: Orbit) -> Iterator[Notice]:
    if _SLOW_IRON_GV[0] < cutoff_span_gv(orbit)[0] < _SLOW_IRON_GV[1]:
        yield Notice(
            "near_cutoff",
            f"At {orbit.describe()} the geomagnetic cut-off just admits slow iron, as in low "
            "orbits near 40°. Rates of hard parts are uncertain by a large factor (0.7 to 2.7 of "
            "CREME96's); an orbit 10° more inclined gives a cautious figure.",
        )


def storm_limits(orbit: Orbit) -> Iterator[Notice]:
    """For solar particles, which matter only where there is a cut-off for a storm to lower."""
    if cutoff_span_gv(orbit)[1] > 1e-6:
        yield Notice(
            "storm_factor",
            f"Solar particles reach {orbit.describe()} through a field weakened by a storm, by "
            "an unchecked factor (at the ISS it triples the protons). 'interplanetary' bounds "
            "them from above.",
        )


def belt_edge(orbit: Orbit, krad_per_day: Array) -> Iterator[Notice]:
    """`krad_per_day` is the trapped particles' dose against depth, in a sphere."""
    behind_100_mil = DAYS_PER_YEAR * np.interp(2.54, dose.depths_mm(), krad_per_day)
    if orbit.apogee_km < LOW_ORBIT_KM and behind_100_mil < _BELT_EDGE_KRAD_PER_YEAR:
        yield Notice(
            "belt_edge",
            f"{orbit.describe()} skims the lower edge of the belts, where trapped fluxes are "
            "good only to an order of magnitude. If they matter, import AP9 results.",
        )


def averaging_limits(orbit: Orbit, perigee_argument_deg: float | None) -> Iterator[Notice]:
    """Where an orbit does not sample the belts as evenly as their mean assumes."""
    if geometry.eccentricity(orbit) < 0.05:
        return
    hours = geometry.period_hours(orbit)
    if any(abs(hours * turns / geometry.SIDEREAL_DAY_HOURS - 1) < 0.03 for turns in (1, 2)):
        yield Notice(
            "resonant_orbit",
            f"With a period of {figures(hours, 'hours')}, {orbit.describe()} keeps its "
            "longitudes, and its trapped fluxes can be far from this mean over all of them "
            "(Molniya tracks span 70-fold in protons). Import results for the real track.",
        )
    tilt_deg = min(orbit.inclination_deg, 180 - orbit.inclination_deg)
    if perigee_argument_deg is None and abs(tilt_deg - _CRITICAL_INCLINATION_DEG) < 1:
        yield Notice(
            "frozen_perigee",
            f"The perigee of {orbit.describe()} hardly moves, but the belts are averaged over "
            "all its directions. Give the argument of perigee (270° for Molniya).",
        )


def altitude_limits(altitude_m: float) -> Iterator[Notice]:
    if altitude_m > _HIGHEST_CHECKED_M:
        yield Notice(
            "high_altitude",
            f"Above {_HIGHEST_CHECKED_M:g} m the neutron flux is overstated (1.8 times at "
            "12000 m, 4 times at 20000 m), and protons and ions are left out. Take it as a "
            "rough figure.",
        )
