"""The burnout rate of a power device at its operating voltage, and its derated voltage."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from rhatui.analysis.burnout.measured import MeasuredData
from rhatui.analysis.burnout.model import DeviceModel
from rhatui.analysis.burnout.study import Derating, Study, burnout_study, derating
from rhatui.analysis.burnout.volts import rating_notices
from rhatui.errors import Notice, unique
from rhatui.physics.stats import probability_of_any
from rhatui.session.burnout import Burnout
from rhatui.session.mission import Mission
from rhatui.units import FIT_PER_DAILY_RATE

_NO_HEAVY_IONS = Notice(
    "heavy_ions_not_covered",
    "This rate counts protons alone, and in orbit heavy ions burn devices out too. "
    "They need a test: a safe operating area.",
)


class PhaseRate(NamedTuple):
    """`share` is of the failures expected over the mission."""

    name: str
    environment: str
    days: float
    is_solar_event: bool
    fit: float | None
    fit_upper: float | None
    share: float | None


@dataclass(frozen=True)
class BurnoutRate:
    """Figures are for all devices at their duty, and FIT for the worst quiet phase.

    With `is_limit` the data give only "at most", and that is what the figures hold.
    """

    study: Study
    volts: float | None
    fit: float | None
    fit_upper: float | None
    is_limit: bool
    expected_failures: float | None
    mission_probability: float | None
    mission_probability_upper: float | None
    phases: tuple[PhaseRate, ...]
    # The index of the phase that `fit` is for.
    worst_phase: int
    derating: Derating
    # Of the model alone.
    threshold_mev: float | None
    low_energy_share: float | None
    # Of a FIT table that does not apply to the mission: its figure where it does.
    table_fit: float | None
    warnings: tuple[Notice, ...]
    assumptions: tuple[str, ...]

    @property
    def max_volts(self) -> float | None:
        return self.derating.max_volts

    @property
    def device(self) -> str:
        """Which device the constants or the data belong to."""
        return self.study.source.device

    @property
    def environment(self) -> str:
        return self.phases[self.worst_phase].environment


def _known(value: float) -> float | None:
    return None if math.isnan(value) else float(value)


def _table_fit(study: Study, volts: float) -> float | None:
    source = study.source
    if not (isinstance(source, MeasuredData) and source.is_table):
        return None
    _, bound = source.fit(source.own_exposure(study.days), np.array([volts]))
    return _known(study.blocking * bound[0])


def _voltage_notices(study: Study, volts: float | None, inverse: Derating) -> list[Notice]:
    """The doubts at the operating and at the derated voltage; one that both have is said once."""
    at_volts = study.source.notices_at(study.exposures, volts) if volts else []
    at_most = {notice.code: notice for notice in inverse.warnings}
    also = " The same doubt holds at the highest voltage."
    notices = [
        Notice(code, message + also if at_most.pop(code, None) else message)
        for code, message in at_volts
    ]
    return [*notices, *at_most.values()]


def _warnings(study: Study, volts: float | None, inverse: Derating) -> tuple[Notice, ...]:
    in_orbit = any(not (each.is_ground or each.is_sources_own) for each in study.exposures)
    has_area = study.settings.soa_runs and study.settings.required_let
    return unique(
        rating_notices(volts, study.rated_volts),
        _voltage_notices(study, volts, inverse),
        study.warnings,
        [_NO_HEAVY_IONS] if in_orbit and not has_area and inverse.limit != "no_rate" else [],
    )


def _assumptions(study: Study) -> tuple[str, ...]:
    texts = (
        *study.source.assumptions,
        "The rate counts protons and neutrons, not heavy ions, and is proportional to the number "
        "of devices and to the time for which they block.",
        *(text for exposure in study.exposures for text in exposure.assumptions),
    )
    return tuple(dict.fromkeys(texts))


def _phase_rates(study: Study, fits: list[float], bounds: list[float]) -> tuple[PhaseRate, ...]:
    total = study.expected_failures(np.array(fits)) * FIT_PER_DAILY_RATE
    return tuple(
        PhaseRate(
            exposure.name,
            exposure.label,
            exposure.days,
            exposure.is_solar_event,
            _known(fit),
            _known(bound),
            fit * exposure.days / total if total > 0 else None,
        )
        for exposure, fit, bound in zip(study.exposures, fits, bounds, strict=True)
    )


@lru_cache(maxsize=256)
def burnout_rate(
    burnout: Burnout, mission: Mission, part_shield: str | None = None, devices: int = 1
) -> BurnoutRate:
    """Measured data if there are any, else the model. With no voltage, only the derated one."""
    study = burnout_study(burnout, mission, part_shield, devices)
    volts, inverse = burnout.volts, derating(study)
    unknown = np.full(len(study.exposures), np.nan)
    best, bounds = study.phase_fits(volts) if volts else (unknown, unknown)
    is_limit = bool((np.isnan(best) & ~np.isnan(bounds)).any())
    fits = bounds if is_limit else best
    worst = max(study.quiet, key=lambda at: np.nan_to_num(fits[at], nan=np.inf))
    expected = study.expected_failures(fits)
    model = study.source if isinstance(study.source, DeviceModel) else None
    shares = model.shares(study.exposures[worst], volts) if model and volts else None
    return BurnoutRate(
        study=study,
        volts=volts,
        fit=_known(study.worst_fit(fits)),
        fit_upper=_known(study.worst_fit(bounds)),
        is_limit=is_limit,
        expected_failures=_known(expected),
        mission_probability=_known(probability_of_any(expected)),
        mission_probability_upper=_known(probability_of_any(study.expected_failures(bounds))),
        phases=_phase_rates(study, fits.tolist(), bounds.tolist()),
        worst_phase=worst,
        derating=inverse,
        threshold_mev=float(model.charge.threshold_mev(volts)) if model and volts else None,
        low_energy_share=shares.low_energy if shares else None,
        table_fit=_table_fit(study, volts) if volts and np.isnan(fits[worst]) else None,
        warnings=_warnings(study, volts, inverse),
        assumptions=_assumptions(study),
    )


def _source_json(source: DeviceModel | MeasuredData) -> dict[str, Any]:
    if isinstance(source, DeviceModel):
        return {"basis": "model", "charge": source.charge._asdict(), "points": []}
    if source.is_table:
        rows = [{"volts": p.volts, "fit": p.value, "and_below": p.and_below} for p in source.points]
        return {"basis": "fit_table", "charge": None, "points": rows}
    runs = [
        {
            "volts": point.volts,
            "failures": point.failures,
            "fluence_per_cm2": point.fluence_per_cm2,
            "sigma_cm2": point.value,
            "sigma_low_cm2": point.low,
            "sigma_high_cm2": point.high,
        }
        for point in source.points
    ]
    return {"basis": "runs", "charge": None, "points": runs}


def burnout_json(result: BurnoutRate) -> dict[str, Any]:
    return {
        "failure_rate_fit": result.fit,
        "failure_rate_upper_fit": result.fit_upper,
        "is_upper_limit": result.is_limit,
        "max_volts": result.max_volts,
        "max_volts_set_by": result.derating.limit,
        "rated_volts": result.study.rated_volts,
        "expected_failures": result.expected_failures,
        "mission_probability": result.mission_probability,
        "mission_probability_upper": result.mission_probability_upper,
        "device": result.device,
        "environment": result.environment,
        "threshold_mev": result.threshold_mev,
        "low_energy_share": result.low_energy_share,
        **_source_json(result.study.source),
        "phases": [phase._asdict() for phase in result.phases],
        "assumptions": result.assumptions,
    }
