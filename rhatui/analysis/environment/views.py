"""What only the plots and tables of an environment need."""

import msgspec

from rhatui.analysis.environment.belts import (
    MODEL_NAMES,
    proton_model,
    trapped_electrons,
    trapped_protons,
)
from rhatui.analysis.environment.particles import environment
from rhatui.orbits import SOLAR_EVENT_DAYS
from rhatui.physics.spectrum import Spectrum
from rhatui.session.mission import Phase, Weather

# Each by its label.
Spectra = dict[str, Spectrum]


def _with_contrast(weather: Weather) -> tuple[Weather, Weather]:
    return weather, "solar-min" if weather in SOLAR_EVENT_DAYS else "worst-day"


def ion_spectra(phase: Phase, shield: str) -> Spectra:
    """The phase's own ions first, then for contrast a solar event's or the background's."""
    phases = {"imported": phase}
    if not phase.let_spectrum:
        weathers = _with_contrast(phase.weather)
        phases = {each: msgspec.structs.replace(phase, weather=each) for each in weathers}
    found = {label: environment(each, shield).ions for label, each in phases.items()}
    return {label: spectrum for label, spectrum in found.items() if spectrum}


def proton_spectra(phase: Phase, shield: str) -> Spectra:
    """As `ion_spectra`."""
    phases = {"imported": phase}
    if not phase.proton_spectrum:
        weathers = _with_contrast(phase.proton_weather or phase.weather)
        phases = {each: msgspec.structs.replace(phase, proton_weather=each) for each in weathers}
    found = {label: environment(each, shield).protons for label, each in phases.items()}
    return {label: spectrum for label, spectrum in found.items() if spectrum}


def trapped_spectra(phase: Phase) -> Spectra:
    """The belts outside the shield, where the orbit meets them and they set the dose."""
    if phase.ground_m is not None or phase.dose_curves:
        return {}
    found = {
        f"protons, {MODEL_NAMES[proton_model(phase.weather)]}": trapped_protons(phase),
        f"electrons, {MODEL_NAMES[phase.electron_model]}": trapped_electrons(phase),
    }
    return {label: spectrum for label, spectrum in found.items() if spectrum.flux_above.any()}
