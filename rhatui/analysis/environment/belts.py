"""Which trapped particles a phase meets, outside any shield."""

from functools import lru_cache

from rhatui.orbits import Orbit, parse_orbit
from rhatui.physics.environment.geometry import is_geostationary
from rhatui.physics.environment.grids import ENERGY_EDGES, integral_at
from rhatui.physics.environment.trapped import geostationary_electrons, trapped_spectrum
from rhatui.physics.spectrum import Array, Spectrum
from rhatui.session.mission import Phase

MODEL_NAMES = {
    "ap8min": "AP-8 MIN",
    "ap8max": "AP-8 MAX",
    "ae8min": "AE-8 MIN",
    "ae8max": "AE-8 MAX",
}


def proton_model(weather: str) -> str:
    return "ap8min" if weather == "solar-min" else "ap8max"


def trapped_protons(phase: Phase) -> Spectrum:
    """In the phase's own orbit and weather, which set its dose."""
    orbit = parse_orbit(phase.orbit)
    return trapped_spectrum(proton_model(phase.weather), orbit, phase.perigee_argument_deg)


def trapped_electrons(phase: Phase) -> Spectrum:
    orbit = parse_orbit(phase.orbit)
    if phase.longitude_deg is not None and is_geostationary(orbit):
        return geostationary_electrons(phase.electron_model, phase.longitude_deg)
    return trapped_spectrum(phase.electron_model, orbit, phase.perigee_argument_deg)


@lru_cache(maxsize=64)
def fine_trapped_protons(orbit: Orbit, weather: str, perigee_argument_deg: float | None) -> Array:
    """Per cm² per day above each of `ENERGY_EDGES`."""
    coarse = trapped_spectrum(proton_model(weather), orbit, perigee_argument_deg)
    return integral_at(ENERGY_EDGES, coarse.x, coarse.flux_above)
