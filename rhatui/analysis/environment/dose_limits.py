"""What a mission's dose assumes, and where it is doubtful."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from rhatui.analysis.environment import particle_limits as limits
from rhatui.analysis.environment.belts import MODEL_NAMES, proton_model
from rhatui.analysis.environment.imported_dose import curve_notices
from rhatui.analysis.environment.imported_spectra import source_name
from rhatui.analysis.environment.phase_dose import (
    ModelDose,
    orbit_variability,
    solar_shares,
    trapped_krad_per_day,
)
from rhatui.errors import Notice
from rhatui.orbits import Orbit, parse_orbit
from rhatui.physics.environment.dose import depths_mm
from rhatui.physics.environment.geomagnetic import transmission
from rhatui.physics.environment.geometry import is_geostationary
from rhatui.physics.spectrum import Array
from rhatui.session.mission import Mission, Phase
from rhatui.units import DAYS_PER_YEAR, duration, figures

# In free space, from CREME96.
_COSMIC_RAY_KRAD_PER_YEAR = 0.012
_TYPICAL_COSMIC_RAY_GV = 4.0
# A doubt about a smaller share of the dose is not worth a warning.
_NOTABLE_SHARE = 0.2
_GEOMETRIES = {
    "sphere": "at the centre of a solid aluminium sphere",
    "slab": "behind an aluminium slab lit from one side, far less than inside a sphere",
}


def mission_notices(mission: Mission) -> Iterator[Notice]:
    """Those that hold at every depth."""
    if all(phase.ground_m is not None and not phase.dose_curves for phase in mission.phases):
        yield Notice(
            "no_dose_model",
            "There is no model of dose or displacement on the ground, where natural radiation "
            "gives under 1 rad a year. For another source, import a dose curve.",
        )
    for phase in mission.phases:
        yield from limits.rejected_settings(phase)
        if phase.dose_curves:
            yield from curve_notices(phase.dose_curves, phase.days)
        elif phase.ground_m is None:
            yield from _model_notices(phase)


def _model_notices(phase: Phase) -> Iterator[Notice]:
    orbit, trapped = parse_orbit(phase.orbit), trapped_krad_per_day(phase)
    yield from limits.stretched_event(phase.weather, phase.days)
    yield from limits.belt_edge(orbit, trapped)
    if trapped.any():
        yield from limits.averaging_limits(orbit, phase.perigee_argument_deg)
    if phase.longitude_deg is not None and not is_geostationary(orbit):
        yield Notice(
            "longitude_ignored",
            f"A longitude applies only to a geostationary orbit, not to {orbit.describe()}. "
            "Remove it, or choose geo.",
        )
    if phase.let_spectrum or phase.proton_spectrum or phase.proton_orbit or phase.proton_weather:
        yield Notice(
            "dose_from_orbit",
            f"Dose and displacement are the model's for {orbit.describe()} at {phase.weather}: "
            "imported spectra, and protons chosen apart, change only event rates. Check the "
            "orbit, or import a dose curve.",
        )


def is_too_thin(phase: Phase, known_mm: Array, shield_mm: float) -> bool:
    """Before an imported curve starts, the dose is higher by an unknown amount."""
    return bool(phase.dose_curves) and shield_mm < 0.999 * known_mm[0]


def depth_notices(phase: Phase, known_mm: Array, shield_mm: float) -> Iterator[Notice]:
    first, last = known_mm[0], known_mm[-1]
    if 0.999 * first <= shield_mm <= 1.001 * last:
        return
    table = source_name(phase.dose_curves[0]) if phase.dose_curves else "the dose tables"
    if is_too_thin(phase, known_mm, shield_mm):
        outcome = "No dose is given; import a curve that starts thinner."
    elif shield_mm < first:
        outcome = f"The dose is that at {first:g} mm; a bare surface takes more."
    else:
        outcome = f"The dose is that at {last:g} mm, with no credit for the rest."
    yield Notice(
        "shield_beyond_table",
        f"A shield of {figures(shield_mm, 'mm')} is outside the {first:g} to {last:g} mm of "
        f"{table}. {outcome}",
    )


def _near(shield_mm: float, values: Array) -> float:
    return float(np.interp(shield_mm, depths_mm(), values))


@lru_cache(maxsize=64)
def _cosmic_ray_krad_per_day(orbit: Orbit) -> float:
    passed = float(transmission(orbit, _TYPICAL_COSMIC_RAY_GV))
    return passed * _COSMIC_RAY_KRAD_PER_YEAR / DAYS_PER_YEAR


def share_notices(phase: Phase, model: ModelDose, shield_mm: float) -> Iterator[Notice]:
    """Doubts about one source of dose, where behind this shield it is a notable share."""
    if phase.dose_curves:
        return
    orbit = parse_orbit(phase.orbit)
    notable_krad = _NOTABLE_SHARE * sum(_near(shield_mm, krad) for krad in model.krad.values())
    is_sheltered = phase.is_solar_event or orbit.apogee_km < limits.LOW_ORBIT_KM
    if is_sheltered and _near(shield_mm, model.krad["solar_protons"]) > notable_krad:
        yield from limits.storm_limits(orbit)
    per_day = _cosmic_ray_krad_per_day(orbit)
    if per_day * phase.days > notable_krad:
        yield Notice(
            "cosmic_ray_dose",
            f"The dose leaves out cosmic rays, which in {orbit.describe()} add roughly "
            f"{1000 * per_day * DAYS_PER_YEAR:.2g} rad a year: a notable share behind this "
            "shield. Add it if so small a dose matters.",
        )


def displacement_notices(phase: Phase, model: ModelDose, shield_mm: float) -> Iterator[Notice]:
    if phase.dose_curves:
        yield from depth_notices(Phase(), depths_mm(), shield_mm)
        yield Notice(
            "displacement_from_orbit",
            "An imported dose curve holds no displacement damage, so that is the model's for "
            f"{parse_orbit(phase.orbit).describe()}. Check that this is the curve's orbit.",
        )
    protons = model.trapped_proton_neutrons_per_cm2 + model.solar_neutrons_per_cm2
    if _near(shield_mm, model.electron_neutrons_per_cm2) > _near(shield_mm, protons):
        yield Notice(
            "electron_displacement",
            "Most of the displacement damage here is from electrons, which is only an estimate "
            "(it takes them all as 1 MeV). Allow a wide margin.",
        )


def assumptions(mission: Mission) -> tuple[str, ...]:
    texts = [text for phase in mission.phases for text in _phase_assumptions(mission, phase)]
    shares = zip(mission.phases, solar_shares(mission), strict=True)
    if esp := [solar for phase, solar in shares if solar.share and not phase.dose_curves]:
        texts.append(
            f"Solar protons are ESP's median for an active time of "
            f"{duration(esp[0].mission_active_years * DAYS_PER_YEAR)} "
            "(7 years in each 11, from each phase's start, and never fewer than 1)."
        )
    return tuple(dict.fromkeys(texts))


def _phase_assumptions(mission: Mission, phase: Phase) -> Iterator[str]:
    for curve in phase.dose_curves:
        yield f"Dose is from {source_name(curve)}, scaled in time from its {duration(curve.days)}."
    if phase.ground_m is not None and not phase.dose_curves:
        yield "Time on the ground adds no dose or displacement."
        return
    if not phase.dose_curves:
        yield f"Dose is in silicon {_GEOMETRIES[mission.dose_geometry]} (SHIELDOSE-2)."
        yield from _belt_assumptions(phase)
    if phase.ground_m is None:
        yield (
            "Displacement is the damaging fluence of 1 MeV neutrons in silicon, in a sphere; it "
            "has not been checked against another tool."
        )
    if mission.dose_variability is not None:
        yield f"The dose is lognormal, with the given variability of {mission.dose_variability:g}."
    elif len(phase.dose_curves) > 1:
        yield "The dose's spread is that of the imported percentile curves."
    else:
        wider = "" if phase.dose_curves else ", or the solar protons' own where that is wider"
        yield (
            f"The dose is lognormal, with a variability of {orbit_variability(phase):g} "
            f"(Wang, Huo and Wang 2022){wider}."
        )


def _belt_assumptions(phase: Phase) -> Iterator[str]:
    orbit = parse_orbit(phase.orbit)
    if orbit.is_interplanetary:
        return
    yield (
        f"The belts are {MODEL_NAMES[proton_model(phase.weather)]} and "
        f"{MODEL_NAMES[phase.electron_model]}: long-term means, commonly held good to a factor "
        "of 2. They are no bound: AE9's 95th percentile at GEO gives up to 10 times the dose."
    )
    if is_geostationary(orbit) and phase.longitude_deg is None:
        yield (
            "GEO is the mean over longitude. Behind 100 mil a slot takes from 0.66 of it (70° W) "
            "to 1.34 (160° W)."
        )
