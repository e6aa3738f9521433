"""Burnout against voltage and against energy: what only the plots and tables need."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import msgspec
import numpy as np

from rhatui.analysis.burnout.exposure import (
    Exposure,
    altitude_text,
    ground_exposure,
    phase_exposure,
)
from rhatui.analysis.burnout.measured import MeasuredData
from rhatui.analysis.burnout.model import DeviceModel
from rhatui.analysis.burnout.study import CUSTOMARY_FIT, Study, derating
from rhatui.physics.burnout import cross_section_cm2
from rhatui.physics.spectrum import Array
from rhatui.units import parse_shield_mm

VOLTAGES = 200
# A curve begins this far below the target.
FLOOR_SHARE = 1e-3
# Without a rating, a curve ends where so small a deposit destroys.
_LAST_THRESHOLD_MEV = 1.0
_ENERGIES_MEV = np.geomspace(1, 1e4, 240)


class FitCurve(NamedTuple):
    """For all devices at their duty; NaN where the data are silent."""

    label: str
    exposure: Exposure
    volts: Array
    fit: Array
    fit_upper: Array


class CrossSection(NamedTuple):
    volts: float
    energy_mev: Array
    sigma_cm2: Array


def _mission_places(study: Study, phase_index: int) -> Iterator[tuple[str, Exposure]]:
    phase = study.mission.phases[phase_index]
    shield = study.mission.shield_in(phase, study.part_shield)
    exposure = phase_exposure(phase, shield)
    if phase.ground_m is not None:
        yield altitude_text(phase.ground_m), exposure
    elif phase.proton_spectrum:
        yield "imported", exposure
    else:
        orbit = phase.proton_orbit or phase.orbit
        shield = phase.proton_shield or shield
        # The shield comes first, because a narrow legend cuts a label's end.
        yield f"{shield}, {orbit}", exposure
        if parse_shield_mm(shield) and isinstance(study.source, DeviceModel):
            bare = msgspec.structs.replace(phase, proton_shield="0mm")
            yield f"bare, {orbit}", phase_exposure(bare, shield)


def _places(study: Study, phase_index: int) -> dict[str, Exposure]:
    """Environments by a short label, the one that the result is for first."""
    source = study.source
    own = source.own_exposure(study.days)
    mission = dict(_mission_places(study, phase_index))
    owns = {"thesis orbit": own}
    others = {altitude_text(0): ground_exposure(0.0)}
    if isinstance(source, MeasuredData) and source.is_table:
        altitude = source.settings.table_ground_m
        if isinstance(altitude, str):
            return {"table": own}
        owns, others = {altitude_text(altitude): own}, {}
    elif isinstance(source, MeasuredData) and study.settings.flux == "mission":
        # Runs bring points and a bound to the plot, which leaves room for fewer curves.
        owns = {}
    groups = (mission, owns) if study.settings.flux == "mission" else (owns, mission)
    return groups[0] | groups[1] | others


@lru_cache(maxsize=32)
def voltage_span(study: Study) -> tuple[float, float]:
    """The voltages over which the rate matters: a range for plots and for a slider."""
    source = study.source
    if isinstance(source, MeasuredData):
        first, last = source.points[0].volts, source.points[-1].volts
        margin = 0.1 * ((last - first) or last)
        return max(first - margin, 0.0), last + margin
    high = study.rated_volts or source.charge.volts_at(_LAST_THRESHOLD_MEV)
    high = max(high, 1.1 * (derating(study).max_volts or 0) * (not study.rated_volts), 1.0)
    volts = np.linspace(0, high, 48)
    exposures = (source.own_exposure(study.days), *study.exposures)
    fits = study.blocking * np.array([source.fit(each, volts)[0] for each in exposures])
    matters = (fits > FLOOR_SHARE * (study.target_fit or CUSTOMARY_FIT)).any(axis=0)
    return float(volts[max(int(matters.argmax()) - 1, 0)]), high


@lru_cache(maxsize=32)
def fit_curves(study: Study, span: tuple[float, float], phase: int = 0) -> tuple[FitCurve, ...]:
    """FIT against voltage in one phase, shielded and bare, the thesis's orbit and at sea level.

    The first is the one that the result is for, if the data apply there.
    """
    volts = np.linspace(*span, VOLTAGES)
    if isinstance(study.source, MeasuredData):
        volts = np.union1d(volts, study.source.knots_volts)
    curves = []
    for label, exposure in _places(study, phase).items():
        fit, upper = (study.blocking * each for each in study.source.fit(exposure, volts))
        if not np.isnan(upper).all():
            curves.append(FitCurve(label, exposure, volts, fit, upper))
    return tuple(curves)


def _cross_section(model: DeviceModel, volts: float) -> CrossSection:
    # σ rises from 0 at the threshold, too steeply for the even steps.
    rise = model.charge.threshold_mev(volts) * (1 + np.geomspace(1e-4, 0.03, 8))
    energy_mev = np.union1d(_ENERGIES_MEV, np.clip(rise, *_ENERGIES_MEV[[0, -1]]))
    sigma = cross_section_cm2(volts, energy_mev, model.area_cm2, model.charge, model.deposition)
    return CrossSection(volts, energy_mev, sigma)


def cross_sections(model: DeviceModel, volts: float) -> tuple[CrossSection, ...]:
    """σ against energy at this voltage, and at a round step on either side."""
    # The threshold changes by about a third from one to the next.
    step = float(f"{min(0.3 / model.charge.slope_per_volt, 0.2 * volts):.1g}")
    return tuple(_cross_section(model, each) for each in (volts, volts + step, volts - step))
