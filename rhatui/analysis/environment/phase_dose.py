"""Each phase's dose and displacement against depth, from the models."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from rhatui.analysis.environment.belts import fine_trapped_protons, trapped_electrons
from rhatui.orbits import ORBITS, Orbit, parse_orbit
from rhatui.physics.environment import dose, solar_protons
from rhatui.physics.environment.ions import solar_event_protons
from rhatui.physics.spectrum import Array, Spectrum
from rhatui.session.mission import Mission, Phase
from rhatui.units import DAYS_PER_YEAR

# (D99 − D1)/D50 of a year's dose behind 2 mm (Wang, Huo and Wang 2022). GEO's is the widest.
DEFAULT_VARIABILITY = 1.39
_VARIABILITIES = {ORBITS["meo"][:3]: 0.57, ORBITS["igso"][:3]: 1.37}
_Z_99 = 2.3263


class SolarShare(NamedTuple):
    """ESP is not linear in time: a phase takes a share of the whole mission's fluence."""

    mission_active_years: float
    share: float


class ModelDose(NamedTuple):
    """Over a whole phase, at each of `dose.depths_mm()`. Solar protons are at their median."""

    # By component: electrons, bremsstrahlung, trapped_protons, solar_protons.
    krad: dict[str, Array]
    trapped_proton_neutrons_per_cm2: Array
    solar_neutrons_per_cm2: Array
    electron_neutrons_per_cm2: Array


def sigma_ln_of(variability: float) -> float:
    return math.asinh(variability / 2) / _Z_99


def variability_of(sigma_ln: float) -> float:
    return 2 * math.sinh(_Z_99 * sigma_ln)


def orbit_variability(phase: Phase) -> float:
    return _VARIABILITIES.get(parse_orbit(phase.orbit)[:3], DEFAULT_VARIABILITY)


def solar_shares(mission: Mission) -> list[SolarShare]:
    """By active years. ESP needs at least one, and what is added for that is shared by length."""
    years = [
        0.0 if phase.is_solar_event or phase.ground_m is not None else phase.days / DAYS_PER_YEAR
        for phase in mission.phases
    ]
    active = [
        solar_protons.active_years(length, starts_active=phase.weather != "solar-min")
        for phase, length in zip(mission.phases, years, strict=True)
    ]
    counted, all_years = max(sum(active), 1.0), sum(years)
    added_per_year = (counted - sum(active)) / all_years if all_years else 0.0
    return [
        SolarShare(counted, (own + added_per_year * length) / counted)
        for own, length in zip(active, years, strict=True)
    ]


def _proton_effects(above: Array, geometry: str) -> Array:
    """Two rows: krad, and 1 MeV neutrons per cm²."""
    return np.array([dose.proton_krad(above, geometry), dose.proton_displacement(above)])


@lru_cache(maxsize=128)
def _trapped_per_day(orbit: Orbit, weather: str, perigee_deg: float | None, geometry: str) -> Array:
    return _proton_effects(fine_trapped_protons(orbit, weather, perigee_deg), geometry)


@lru_cache(maxsize=128)
def _event_per_day(orbit: Orbit, weather: str, geometry: str) -> Array:
    return _proton_effects(solar_event_protons(orbit, weather), geometry)


@lru_cache(maxsize=512)
def _esp(orbit: Orbit, active_years: float, confidence: float, geometry: str) -> Array:
    fluence = solar_protons.fluence_in_orbit(orbit, active_years, confidence)
    return _proton_effects(fluence, geometry)


@lru_cache(maxsize=128)
def _electrons_per_day(electrons: Spectrum, geometry: str) -> tuple[Array, Array]:
    return dose.electron_krad(electrons, geometry)


def solar_effects(phase: Phase, solar: SolarShare, confidence: float, geometry: str) -> Array:
    """Two rows, krad and 1 MeV neutrons: an event's own protons, or the phase's share of ESP."""
    orbit = parse_orbit(phase.orbit)
    if phase.is_solar_event:
        return phase.days * _event_per_day(orbit, phase.weather, geometry)
    return solar.share * _esp(orbit, solar.mission_active_years, confidence, geometry)


def trapped_krad_per_day(phase: Phase) -> Array:
    """Protons and electrons together, in a sphere."""
    orbit = parse_orbit(phase.orbit)
    protons = _trapped_per_day(orbit, phase.weather, phase.perigee_argument_deg, "sphere")[0]
    return protons + sum(_electrons_per_day(trapped_electrons(phase), "sphere"))


def model_dose(phase: Phase, solar: SolarShare, geometry: str) -> ModelDose:
    """For a phase in orbit."""
    orbit, days, electrons = parse_orbit(phase.orbit), phase.days, trapped_electrons(phase)
    direct, radiated = _electrons_per_day(electrons, geometry)
    trapped = days * _trapped_per_day(orbit, phase.weather, phase.perigee_argument_deg, geometry)
    from_sun = solar_effects(phase, solar, 0.5, geometry)
    return ModelDose(
        {
            "electrons": days * direct,
            "bremsstrahlung": days * radiated,
            "trapped_protons": trapped[0],
            "solar_protons": from_sun[0],
        },
        trapped[1],
        from_sun[1],
        days * dose.NEUTRONS_PER_CM2_PER_ELECTRON_KRAD * _electrons_per_day(electrons, "sphere")[0],
    )
