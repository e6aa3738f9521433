"""Each phase's dose at any depth, from the models or from a file, and their sum."""

from typing import NamedTuple

import numpy as np

from rhatui.analysis.environment.imported_dose import imported_dose, log_interpolated
from rhatui.analysis.environment.phase_dose import (
    ModelDose,
    SolarShare,
    model_dose,
    orbit_variability,
    sigma_ln_of,
    solar_effects,
    solar_shares,
)
from rhatui.analysis.environment.phases import require_phases
from rhatui.physics.environment.dose import depths_mm
from rhatui.physics.spectrum import Array
from rhatui.session.mission import Mission, Phase

Z_95 = 1.6448536269514722


class DoseSource(NamedTuple):
    """A phase, with what its dose is computed from."""

    phase: Phase
    solar: SolarShare
    model: ModelDose | None
    # Median, spread and percentiles are known between the first and last of these.
    depths_mm: Array | None


class AtDepth(NamedTuple):
    """One phase at some depths."""

    krad: Array
    sigma_ln: Array
    # The dose with solar protons at 95 %.
    stormy_krad: Array
    percentile_krad: dict[float, Array]


def dose_sources(mission: Mission) -> list[DoseSource]:
    require_phases(mission)
    sources = []
    for phase, solar in zip(mission.phases, solar_shares(mission), strict=True):
        model = model_dose(phase, solar, mission.dose_geometry) if phase.ground_m is None else None
        depths = depths_mm() if model else None
        if phase.dose_curves:
            depths = imported_dose(phase.dose_curves, own_sigma_ln(mission, phase)).shield_mm
        sources.append(DoseSource(phase, solar, model, depths))
    return sources


def own_sigma_ln(mission: Mission, phase: Phase) -> float:
    given = mission.dose_variability
    return sigma_ln_of(orbit_variability(phase) if given is None else given)


def model_at(shield_mm: Array, values: Array) -> Array:
    log_depths = np.log(depths_mm())
    return log_interpolated(np.log(np.maximum(shield_mm, depths_mm()[0])), log_depths, values)


def at_depth(mission: Mission, source: DoseSource, shield_mm: Array) -> AtDepth:
    phase = source.phase
    own = own_sigma_ln(mission, phase)
    sigma_ln = np.full_like(shield_mm, own)
    if source.model and not phase.dose_curves:
        total = np.sum(list(source.model.krad.values()), axis=0)
        solar_95 = solar_effects(phase, source.solar, 0.95, mission.dose_geometry)[0]
        stormy = total - source.model.krad["solar_protons"] + solar_95
        return AtDepth(model_at(shield_mm, total), sigma_ln, model_at(shield_mm, stormy), {})

    curves = imported_dose(phase.dose_curves, own)
    krad, *levels = (
        phase.days * log_interpolated(shield_mm, curves.shield_mm, per_day)
        for per_day in (curves.median_krad, *curves.by_percentile.values())
    )
    if curves.sigma_ln is None or mission.dose_variability is not None:
        return AtDepth(krad, sigma_ln, krad, {})
    sigma_ln = np.interp(shield_mm, curves.shield_mm, curves.sigma_ln)
    return AtDepth(krad, sigma_ln, krad, dict(zip(curves.by_percentile, levels, strict=True)))


def together(mission: Mission, phases: list[AtDepth]) -> AtDepth:
    """The phases are taken to run high or low together, which gives the widest spread."""
    krad = np.sum([each.krad for each in phases], axis=0)
    stormy = np.sum([each.stormy_krad for each in phases], axis=0)
    high = np.sum([each.krad * np.exp(Z_95 * each.sigma_ln) for each in phases], axis=0)
    if mission.dose_variability is None:
        high = np.maximum(high, stormy)
    ratio = np.divide(high, krad, out=np.exp(Z_95 * phases[0].sigma_ln), where=krad > 0)
    levels = phases[0].percentile_krad.keys()
    shared = levels if all(each.percentile_krad.keys() == levels for each in phases) else ()
    by_level = {p: np.sum([each.percentile_krad[p] for each in phases], axis=0) for p in shared}
    return AtDepth(krad, np.log(ratio) / Z_95, stormy, by_level)


def model_neutrons(model: ModelDose, shield_mm: Array, solar: Array | None = None) -> Array:
    """`solar` replaces the damage of the median solar protons."""
    trapped = model.trapped_proton_neutrons_per_cm2 + model.electron_neutrons_per_cm2
    return model_at(shield_mm, trapped + (model.solar_neutrons_per_cm2 if solar is None else solar))
