"""The protons or neutrons that a power device meets in each phase of a mission."""

from dataclasses import dataclass

import numpy as np

from rhatui.analysis.environment.particles import hadron_environment
from rhatui.errors import Notice
from rhatui.physics.burnout import thesis_spectrum
from rhatui.physics.spectrum import Spectrum
from rhatui.session.mission import Mission, Phase


@dataclass(frozen=True)
class Exposure:
    """One phase. `spectrum` is None where it has neither protons nor neutrons to count."""

    label: str
    days: float
    spectrum: Spectrum | None
    name: str = ""
    is_solar_event: bool = False
    is_ground: bool = False
    # The flux that comes with the model or with a FIT table, and is not the mission's.
    is_sources_own: bool = False
    warnings: tuple[Notice, ...] = ()
    assumptions: tuple[str, ...] = ()


def thesis_exposure(days: float) -> Exposure:
    assumption = (
        "The thesis's protons: unshielded, in low orbit (about 700 km), from 1 MeV to 200 GeV, "
        "with none from 400 to 1000 MeV."
    )
    return Exposure(
        "the thesis's low-orbit protons, unshielded",
        days,
        thesis_spectrum(),
        is_sources_own=True,
        assumptions=(assumption,),
    )


def _together(first: Spectrum, second: Spectrum) -> Spectrum:
    energy_mev = np.union1d(first.x, second.x)
    return Spectrum(energy_mev, first.above(energy_mev) + second.above(energy_mev))


def phase_exposure(phase: Phase, shield: str) -> Exposure:
    found = hadron_environment(phase, shield)
    is_ground = phase.ground_m is not None
    spectrum = found.neutrons or found.protons
    if found.neutrons and found.protons:
        spectrum = _together(found.neutrons, found.protons)
    warnings = found.warnings
    if spectrum is None:
        message = "Protons are left out, and they are what a burnout rate counts. Put them back."
        warnings += (Notice("no_protons", message),)
    return Exposure(
        found.label,
        phase.days,
        spectrum,
        name=phase.name,
        is_solar_event=phase.is_solar_event,
        is_ground=is_ground,
        warnings=warnings,
        assumptions=found.assumptions,
    )


def ground_exposure(altitude_m: float) -> Exposure:
    return phase_exposure(Phase(ground_m=altitude_m), Mission().shield)


def mission_exposures(mission: Mission, part_shield: str | None) -> tuple[Exposure, ...]:
    return tuple(
        phase_exposure(phase, mission.shield_in(phase, part_shield)) for phase in mission.phases
    )


def altitude_text(altitude_m: float) -> str:
    return f"{altitude_m:g} m" if altitude_m else "sea level"
