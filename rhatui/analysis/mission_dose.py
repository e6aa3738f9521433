"""The dose and displacement damage of a whole mission: behind one shield, or against depth."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import msgspec
import numpy as np

from rhatui.analysis import dose_limits
from rhatui.analysis.imported_dose import imported_dose, log_interpolated, shared_depths_mm
from rhatui.analysis.phase_dose import (
    ModelDose,
    SolarShare,
    model_dose,
    orbit_variability,
    sigma_ln_of,
    solar_effects,
    solar_shares,
)
from rhatui.errors import InputError, Notice, unique
from rhatui.physics.environment.dose import depths_mm
from rhatui.physics.spectrum import Array
from rhatui.session.mission import Mission, Phase
from rhatui.units import DAYS_PER_YEAR, parse_shield_mm

Z_95 = 1.6448536269514722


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
    # Medians: electrons, bremsstrahlung, trapped_protons, solar_protons, imported.
    components: dict[str, Array]
    # The model's solar protons at the mission's confidence.
    solar_protons_at_confidence_krad: Array
    neutrons_per_cm2: Array | None
    percentile_krad: dict[float, Array]
    warnings: tuple[Notice, ...]
    assumptions: tuple[str, ...]


class _Source(NamedTuple):
    """A phase, with what its dose is computed from."""

    phase: Phase
    solar: SolarShare
    model: ModelDose | None
    # Median, spread and percentiles are known between the first and last of these.
    depths_mm: Array | None


class _AtDepth(NamedTuple):
    """One phase at some depths."""

    krad: Array
    sigma_ln: Array
    # The dose with solar protons at 95 %.
    stormy_krad: Array
    percentile_krad: dict[float, Array]


def _sources(mission: Mission) -> list[_Source]:
    if not mission.phases:
        raise InputError("the mission has no phase; add one")
    sources = []
    for phase, solar in zip(mission.phases, solar_shares(mission), strict=True):
        model = model_dose(phase, solar, mission.dose_geometry) if phase.ground_m is None else None
        depths = depths_mm() if model else None
        if phase.dose_curves:
            depths = imported_dose(phase.dose_curves, _own_sigma_ln(mission, phase)).shield_mm
        sources.append(_Source(phase, solar, model, depths))
    return sources


def _own_sigma_ln(mission: Mission, phase: Phase) -> float:
    given = mission.dose_variability
    return sigma_ln_of(orbit_variability(phase) if given is None else given)


def _model_at(shield_mm: Array, values: Array) -> Array:
    log_depths = np.log(depths_mm())
    return log_interpolated(np.log(np.maximum(shield_mm, depths_mm()[0])), log_depths, values)


def _at_depth(mission: Mission, source: _Source, shield_mm: Array) -> _AtDepth:
    phase = source.phase
    own_sigma_ln = _own_sigma_ln(mission, phase)
    sigma_ln = np.full_like(shield_mm, own_sigma_ln)
    if source.model and not phase.dose_curves:
        total = np.sum(list(source.model.krad.values()), axis=0)
        solar_95 = solar_effects(phase, source.solar, 0.95, mission.dose_geometry)[0]
        stormy = total - source.model.krad["solar_protons"] + solar_95
        return _AtDepth(_model_at(shield_mm, total), sigma_ln, _model_at(shield_mm, stormy), {})

    curves = imported_dose(phase.dose_curves, own_sigma_ln)
    krad, *levels = (
        phase.days * log_interpolated(shield_mm, curves.shield_mm, per_day)
        for per_day in (curves.median_krad, *curves.by_percentile.values())
    )
    if curves.sigma_ln is None or mission.dose_variability is not None:
        return _AtDepth(krad, sigma_ln, krad, {})
    sigma_ln = np.interp(shield_mm, curves.shield_mm, curves.sigma_ln)
    return _AtDepth(krad, sigma_ln, krad, dict(zip(curves.by_percentile, levels, strict=True)))


def _together(mission: Mission, phases: list[_AtDepth]) -> _AtDepth:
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
    return _AtDepth(krad, np.log(ratio) / Z_95, stormy, by_level)


def _neutrons(model: ModelDose, shield_mm: Array) -> Array:
    return _model_at(shield_mm, model.proton_neutrons_per_cm2 + model.electron_neutrons_per_cm2)


def phase_name(mission: Mission, index: int) -> str:
    return mission.phases[index].name or f"phase {index + 1}"


@lru_cache(maxsize=512)
def received_dose(mission: Mission, part_shield: str | None = None) -> ReceivedDose:
    """Each phase behind its own shield, or all behind the part's."""
    doses, phases, notices, displacement = [], [], [], []
    is_complete = True
    for index, source in enumerate(_sources(mission)):
        shield_mm = parse_shield_mm(mission.shield_in(source.phase, part_shield))
        depth, krad, neutrons = np.array([shield_mm]), None, None
        if source.depths_mm is not None:
            notices += dose_limits.depth_notices(source.phase, source.depths_mm, shield_mm)
            if dose_limits.is_too_thin(source.phase, source.depths_mm, shield_mm):
                is_complete = False
            else:
                doses.append(_at_depth(mission, source, depth))
                krad = float(doses[-1].krad[0])
        if source.model:
            neutrons = float(_neutrons(source.model, depth)[0])
            notices += dose_limits.share_notices(source.phase, source.model, shield_mm)
            displacement += dose_limits.displacement_notices(source.phase, source.model, shield_mm)
        phases.append(PhaseDose(phase_name(mission, index), krad, neutrons))

    whole = _together(mission, doses) if doses and is_complete else None
    median = float(whole.krad[0]) if whole else None
    sigma_ln = float(whole.sigma_ln[0]) if whole else _own_sigma_ln(mission, mission.phases[0])
    fluences = [each.neutrons_per_cm2 for each in phases if each.neutrons_per_cm2 is not None]
    return ReceivedDose(
        median,
        None if median is None else median * math.exp(Z_95 * sigma_ln),
        sigma_ln,
        sum(fluences) if fluences else None,
        tuple(phases),
        tuple((p, float(krad[0])) for p, krad in whole.percentile_krad.items()) if whole else (),
        unique(dose_limits.mission_notices(mission), notices),
        unique(displacement),
        dose_limits.assumptions(mission),
    )


@lru_cache(maxsize=64)
def dose_depth(mission: Mission) -> DoseDepth:
    """At the depths that every phase's tables cover; nothing is extrapolated."""
    sources = _sources(mission)
    dosed = [source for source in sources if source.depths_mm is not None]
    said = unique(dose_limits.mission_notices(mission)), dose_limits.assumptions(mission)
    if not dosed:
        empty = np.zeros(0)
        return DoseDepth(empty, empty, empty, empty, {}, empty, None, {}, *said)

    depths = shared_depths_mm([each.depths_mm for each in dosed if each.depths_mm is not None])
    phases = [_at_depth(mission, source, depths) for source in dosed]
    components: dict[str, Array] = {}
    solar_krad = np.zeros_like(depths)
    for (phase, solar, model, _), at_depth in zip(dosed, phases, strict=True):
        parts = {"imported": at_depth.krad}
        if model and not phase.dose_curves:
            parts = {name: _model_at(depths, krad) for name, krad in model.krad.items()}
            effects = solar_effects(phase, solar, mission.confidence, mission.dose_geometry)
            solar_krad += _model_at(depths, effects[0])
        components |= {name: components.get(name, 0) + krad for name, krad in parts.items()}
    whole = _together(mission, phases)
    fluences = [_neutrons(source.model, depths) for source in sources if source.model]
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


def mission_lasting(mission: Mission, years: float) -> Mission:
    """The mission cut short, or with its last phase that is not a solar event extended."""
    if not mission.phases:
        raise InputError("the mission has no phase; add one")
    phases, days_left = list(mission.phases), years * DAYS_PER_YEAR
    if days_left >= mission.days:
        quiet = [index for index, phase in enumerate(phases) if not phase.is_solar_event]
        last = quiet[-1] if quiet else len(phases) - 1
        days_left += phases[last].days - mission.days
    else:
        last = 0
        while last < len(phases) - 1 and days_left > phases[last].days:
            days_left -= phases[last].days
            last += 1
        del phases[last + 1 :]
    phases[last] = msgspec.structs.replace(phases[last], years=days_left / DAYS_PER_YEAR)
    return msgspec.structs.replace(mission, phases=tuple(phases))


def received_dose_json(result: ReceivedDose) -> dict[str, Any]:
    return {
        "median_krad": result.median_krad,
        "p95_krad": result.p95_krad,
        "sigma_ln": result.sigma_ln,
        "neutrons_1mev_per_cm2": result.neutrons_per_cm2,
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
