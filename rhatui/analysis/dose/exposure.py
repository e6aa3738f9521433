"""The dose that a part receives, as a distribution: now, behind any shield, after any time."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from msgspec.structs import replace

from rhatui.analysis.environment.mission_dose import ReceivedDose, dose_depth, received_dose
from rhatui.analysis.environment.phase_dose import (
    DEFAULT_VARIABILITY,
    orbit_variability,
    sigma_ln_of,
)
from rhatui.analysis.environment.phases import mission_lasting
from rhatui.errors import Notice
from rhatui.physics.dose.failure import MissionDose
from rhatui.session.mission import Mission
from rhatui.units import parse_shield_mm, percent

SHORTEST_YEARS, LONGEST_YEARS = 1e-6, 1000.0
NO_DOSE = MissionDose.lognormal(0.0, 0.0)
_TAIL_LEVELS = (0.5, 0.95, 0.99, 0.999, 0.9999, 0.99999)


@dataclass(frozen=True)
class Exposure:
    """`design_krad` is the dose not exceeded at the mission's confidence. None is no model."""

    median_krad: float | None
    design_krad: float | None
    sigma_ln: float
    dose: MissionDose | None
    # The median was given, so nothing is known of other shields or times.
    is_typed: bool
    # The mission can be made longer: it is not just a solar event.
    has_history: bool
    warnings: tuple[Notice, ...]
    assumptions: tuple[str, ...]


def _distribution(received: ReceivedDose) -> MissionDose | None:
    if received.median_krad is None:
        return None
    percentiles = received.percentile_krad
    if len(percentiles) > 1 and all(krad > 0 for _, krad in percentiles):
        return MissionDose.through(percentiles)
    return MissionDose.lognormal(received.median_krad, received.sigma_ln)


def _design_krad(dose: MissionDose | None, mission: Mission) -> float | None:
    if dose is None:
        return None
    return 0.0 if dose.is_nothing else dose.exceeded_with(1 - mission.confidence)


def _typed(mission: Mission, median_krad: float) -> Exposure:
    variability = mission.dose_variability
    if variability is None:
        variability = max(map(orbit_variability, mission.phases), default=DEFAULT_VARIABILITY)
    sigma_ln = sigma_ln_of(variability)
    dose = MissionDose.lognormal(median_krad, sigma_ln)
    said = f"The dose is lognormal about the given median, with a variability of {variability:g}."
    return Exposure(
        median_krad, _design_krad(dose, mission), sigma_ln, dose, True, False, (), (said,)
    )


def exposure_of(mission: Mission, shield: str | None, median_krad: float | None = None) -> Exposure:
    if median_krad is not None:
        return _typed(mission, median_krad)
    received = received_dose(mission, shield)
    dose = _distribution(received)
    return Exposure(
        received.median_krad,
        _design_krad(dose, mission),
        received.sigma_ln,
        dose,
        is_typed=False,
        has_history=not all(phase.is_solar_event for phase in mission.phases),
        warnings=received.warnings,
        assumptions=received.assumptions,
    )


def design_basis(mission: Mission) -> str:
    return f"the dose not exceeded at {percent(mission.confidence)} confidence"


def is_thinner_than_tables(mission: Mission, shield: str | None) -> bool:
    """The dose of the thinnest known shield then stands in, and is too low."""
    for phase in mission.phases:
        if phase.ground_m is None and not phase.dose_curves:
            thinnest_mm = dose_depth(Mission(phases=(phase,))).shield_mm[0]
            if parse_shield_mm(mission.shield_in(phase, shield)) < 0.999 * thinnest_mm:
                return True
    return False


@lru_cache(maxsize=64)
def stormy_dose(mission: Mission, shield: str | None) -> MissionDose | None:
    """The dose with ESP's own upper tail, where that is heavier than the lognormal's."""
    if mission.dose_variability is not None or any(each.dose_curves for each in mission.phases):
        return None
    dose = _distribution(received_dose(mission, shield))
    if dose is None or dose.is_nothing:
        return None

    def solar_krad(level: float) -> float:
        received = received_dose(replace(mission, confidence=level), shield)
        return received.solar_protons_at_confidence_krad or 0.0

    rest_krad = dose.median_krad - solar_krad(0.5)
    return MissionDose.through(
        [
            (level, max(rest_krad + solar_krad(level), dose.exceeded_with(1 - level)))
            for level in _TAIL_LEVELS
        ]
    )


def depths_mm(mission: Mission) -> list[float]:
    """The dose curve's depths, up to that of its least dose: more shield than that is no help."""
    curve = dose_depth(mission)
    if not curve.shield_mm.size:
        return []
    return curve.shield_mm[: int(np.argmin(curve.p95_krad)) + 1].tolist()


def dose_behind(mission: Mission, shield_mm: float) -> MissionDose:
    """One shield over all phases, within the range of `depths_mm`."""
    return _distribution(received_dose(mission, f"{shield_mm:.17g}mm")) or NO_DOSE


def dose_after(mission: Mission, shield: str | None, years: float) -> MissionDose:
    """A mission that is still on the ground has had none."""
    return _distribution(received_dose(mission_lasting(mission, years), shield)) or NO_DOSE
