"""The dose and displacement damage of a whole mission: behind one shield, or against depth."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from rhatui.analysis.environment import dose_limits
from rhatui.analysis.environment.dose_sum import (
    Z_95,
    at_depth,
    dose_sources,
    model_at,
    model_neutrons,
    own_sigma_ln,
    together,
)
from rhatui.analysis.environment.imported_dose import shared_depths_mm
from rhatui.analysis.environment.phase_dose import (
    solar_effects,
)
from rhatui.errors import Notice, unique
from rhatui.physics.spectrum import Array
from rhatui.session.mission import Mission
from rhatui.units import parse_shield_mm

COMPONENT_NAMES = {
    "electrons": "electrons",
    "bremsstrahlung": "X-rays",
    "trapped_protons": "trapped p",
    "solar_protons": "solar p",
    "imported": "imported",
}


class PhaseDose(NamedTuple):
    """None where the phase has no model, as on the ground."""

    name: str
    krad: float | None
    neutrons_per_cm2: float | None


@dataclass(frozen=True)
class ReceivedDose:
    """The mission's dose is lognormal: `p95_krad` is `median_krad` × exp(1.645 × `sigma_ln`)."""

    median_krad: float | None
    p95_krad: float | None
    sigma_ln: float
    # The fluence of 1 MeV neutrons that does the same damage, with median solar protons.
    neutrons_per_cm2: float | None
    # The same with solar protons at the mission's confidence, and their own dose there.
    confidence: float
    neutrons_at_confidence_per_cm2: float | None
    solar_protons_at_confidence_krad: float | None
    phases: tuple[PhaseDose, ...]
    # Imported percentiles and their doses, rising, where those describe the whole mission.
    percentile_krad: tuple[tuple[float, float], ...]
    warnings: tuple[Notice, ...]
    # Those that concern only `neutrons_per_cm2`.
    displacement_warnings: tuple[Notice, ...]
    assumptions: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class DoseDepth:
    """One shield over all phases. Every array follows `shield_mm`; with no model, all are empty."""

    shield_mm: Array
    total_krad: Array
    p95_krad: Array
    sigma_ln: Array
    # Medians, by the keys of `COMPONENT_NAMES`.
    components: dict[str, Array]
    # The model's solar protons at the mission's confidence.
    solar_protons_at_confidence_krad: Array
    neutrons_per_cm2: Array | None
    percentile_krad: dict[float, Array]
    warnings: tuple[Notice, ...]
    assumptions: tuple[str, ...]


def phase_name(mission: Mission, index: int) -> str:
    return mission.phases[index].name or f"phase {index + 1}"


@lru_cache(maxsize=512)
def received_dose(mission: Mission, part_shield: str | None = None) -> ReceivedDose:
    """Each phase behind its own shield, or all behind the part's."""
    doses, phases, high_neutrons, solar_krad = [], [], [], []
    notices: list[Notice] = []
    displacement: list[Notice] = []
    is_complete = True
    for index, source in enumerate(dose_sources(mission)):
        shield_mm = parse_shield_mm(mission.shield_in(source.phase, part_shield))
        depth, krad, neutrons = np.array([shield_mm]), None, None
        if source.depths_mm is not None:
            notices += dose_limits.depth_notices(source.phase, source.depths_mm, shield_mm)
            if dose_limits.is_too_thin(source.phase, source.depths_mm, shield_mm):
                is_complete = False
            else:
                doses.append(at_depth(mission, source, depth))
                krad = float(doses[-1].krad[0])
        if source.model:
            neutrons = float(model_neutrons(source.model, depth)[0])
            solar = solar_effects(
                source.phase, source.solar, mission.confidence, mission.dose_geometry
            )
            high_neutrons.append(float(model_neutrons(source.model, depth, solar[1])[0]))
            solar_krad += [] if source.phase.dose_curves else [float(model_at(depth, solar[0])[0])]
            notices += dose_limits.share_notices(source.phase, source.model, shield_mm)
            displacement += dose_limits.displacement_notices(source.phase, source.model, shield_mm)
        phases.append(PhaseDose(phase_name(mission, index), krad, neutrons))

    whole = together(mission, doses) if doses and is_complete else None
    median = float(whole.krad[0]) if whole else None
    sigma_ln = float(whole.sigma_ln[0]) if whole else own_sigma_ln(mission, mission.phases[0])
    fluences = [each.neutrons_per_cm2 for each in phases if each.neutrons_per_cm2 is not None]
    return ReceivedDose(
        median,
        None if median is None else median * math.exp(Z_95 * sigma_ln),
        sigma_ln,
        sum(fluences) if fluences else None,
        mission.confidence,
        sum(high_neutrons) if high_neutrons else None,
        sum(solar_krad) if solar_krad else None,
        tuple(phases),
        tuple((p, float(krad[0])) for p, krad in whole.percentile_krad.items()) if whole else (),
        unique(dose_limits.mission_notices(mission), notices),
        unique(displacement),
        dose_limits.assumptions(mission),
    )


@lru_cache(maxsize=64)
def dose_depth(mission: Mission) -> DoseDepth:
    """At the depths that every phase's tables cover; nothing is extrapolated."""
    sources = dose_sources(mission)
    dosed = [source for source in sources if source.depths_mm is not None]
    said = unique(dose_limits.mission_notices(mission)), dose_limits.assumptions(mission)
    if not dosed:
        empty = np.zeros(0)
        return DoseDepth(empty, empty, empty, empty, {}, empty, None, {}, *said)

    depths = shared_depths_mm([each.depths_mm for each in dosed if each.depths_mm is not None])
    phases = [at_depth(mission, source, depths) for source in dosed]
    components: dict[str, Array] = {}
    solar_krad = np.zeros_like(depths)
    for (phase, solar, model, _), alone in zip(dosed, phases, strict=True):
        parts = {"imported": alone.krad}
        if model and not phase.dose_curves:
            parts = {name: model_at(depths, krad) for name, krad in model.krad.items()}
            effects = solar_effects(phase, solar, mission.confidence, mission.dose_geometry)
            solar_krad += model_at(depths, effects[0])
        components |= {name: components.get(name, 0) + krad for name, krad in parts.items()}
    whole = together(mission, phases)
    fluences = [model_neutrons(source.model, depths) for source in sources if source.model]
    return DoseDepth(
        depths,
        whole.krad,
        whole.krad * np.exp(Z_95 * whole.sigma_ln),
        whole.sigma_ln,
        components,
        solar_krad,
        np.sum(fluences, axis=0) if fluences else None,
        whole.percentile_krad,
        *said,
    )


def received_dose_json(result: ReceivedDose) -> dict[str, Any]:
    return {
        "median_krad": result.median_krad,
        "p95_krad": result.p95_krad,
        "sigma_ln": result.sigma_ln,
        "neutrons_1mev_per_cm2": result.neutrons_per_cm2,
        "neutrons_1mev_at_confidence_per_cm2": result.neutrons_at_confidence_per_cm2,
        "solar_protons_at_confidence_krad": result.solar_protons_at_confidence_krad,
        "phases": [phase._asdict() for phase in result.phases],
    }


def dose_depth_json(result: DoseDepth) -> dict[str, Any] | None:
    if not result.shield_mm.size:
        return None
    columns = {
        "shield_mm": result.shield_mm,
        "total_krad": result.total_krad,
        "p95_krad": result.p95_krad,
        "sigma_ln": result.sigma_ln,
        **{f"{name}_krad": krad for name, krad in result.components.items()},
    }
    if "solar_protons" in result.components:
        columns["solar_protons_at_confidence_krad"] = result.solar_protons_at_confidence_krad
    if result.neutrons_per_cm2 is not None:
        columns["neutrons_1mev_per_cm2"] = result.neutrons_per_cm2
    return {key: values.tolist() for key, values in columns.items()}
