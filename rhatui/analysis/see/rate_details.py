"""What stands beside a rate: other volumes, other shields, the worst day, and time."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from msgspec.structs import replace

from rhatui.analysis.environment.particles import environment
from rhatui.analysis.see.curve import curve_json
from rhatui.analysis.see.proton import proton_json
from rhatui.analysis.see.rate import RateResult, Rates, best_rates, mission_mean, probability
from rhatui.physics.see import irpp
from rhatui.physics.spectrum import Array
from rhatui.session.mission import Phase
from rhatui.units import DAYS_PER_YEAR, FIT_PER_DAILY_RATE

ZX_LADDER = (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1.0)
MILESTONE_YEARS = (1.0, 5.0, 10.0, 15.0)
SHIELD_LADDER_MM = (0.5, 1.0, 2.0, 3.0, 5.0, 8.0, 12.0, 20.0)


class OtherVolumes(NamedTuple):
    """The mission's mean ion rate by other accounts of the sensitive volume."""

    by_zx: dict[float, float]
    # σsat times the flux above the onset.
    square: float

    @property
    def cube(self) -> float:
        return self.by_zx[1.0]

    @property
    def worst_zx(self) -> float:
        return max(self.by_zx, key=self.by_zx.__getitem__)

    @property
    def worst(self) -> float:
        return max(self.by_zx.values())


class Milestone(NamedTuple):
    years: float
    probability: float | None
    probability_upper: float | None


@lru_cache(maxsize=32)
def other_volumes(result: RateResult) -> OtherVolumes | None:
    """None without an ion rate."""
    target, curve = result.target, result.target.curve
    if curve is None or result.rates.ions is None:
        return None
    by_zx = {zx: float(result.ion_kernel(zx) @ irpp.thresholds(curve)) for zx in ZX_LADDER}
    squares = (
        irpp.square_rate(curve, phase.environment.ions) if phase.environment.ions else 0.0
        for phase in result.phases
    )
    square = mission_mean(squares, [phase.days for phase in result.phases]) or 0.0
    by_zx[target.zx] = result.rates.ions
    return OtherVolumes(dict(sorted(by_zx.items())), square * target.ion_scale)


def _is_modelled(phase: Phase) -> bool:
    """Whether another weather or shield can be computed for it."""
    return phase.ground_m is None and not (phase.let_spectrum or phase.proton_spectrum)


def _rates_of(result: RateResult, phase: Phase, shield: str) -> Rates:
    place = environment(phase, shield)
    return best_rates(result.curve, result.target, place, result.mission.confidence)


def worst_day_rate_per_day(result: RateResult) -> float | None:
    """The total in the October 1989 worst day, in the phase where that is highest.

    None for a mission on the ground, or with imported spectra, whose weather is their own.
    """
    in_orbit = [phase for phase in result.mission.phases if phase.ground_m is None]
    if result.rates.total is None or not all(map(_is_modelled, in_orbit)):
        return None
    totals = (
        _rates_of(
            result,
            replace(phase, weather="worst-day", proton_weather=None, years=None),
            result.mission.shield_in(phase, result.part_shield),
        ).total
        for phase in in_orbit
    )
    return max((total for total in totals if total is not None), default=None)


def by_shield(result: RateResult) -> dict[float, Rates]:
    """Mean rates behind each thickness in mm; empty where no shield can be applied."""
    phases = result.mission.phases
    in_orbit = [phase for phase in phases if phase.ground_m is None]
    if result.rates.total is None or not in_orbit or not all(map(_is_modelled, in_orbit)):
        return {}
    days, found = [phase.days for phase in phases], {}
    for mm in SHIELD_LADDER_MM:
        rates = [_rates_of(result, replace(each, proton_shield=None), f"{mm}mm") for each in phases]
        found[mm] = Rates(*(mission_mean(column, days) for column in zip(*rates, strict=True)))
    return found


def by_threshold(result: RateResult) -> tuple[Array, Array] | None:
    """LETs, and the share of the ion rate that comes from thresholds below each."""
    if result.target.curve is None or not result.rates.ions:
        return None
    summed = np.cumsum(result.ion_kernel() * irpp.thresholds(result.target.curve))
    return irpp.LET_EDGES[1:], summed / summed[-1]


def last_day(result: RateResult) -> float:
    """How far in time the mission can be followed: a solar event is never prolonged."""
    has_quiet = any(not phase.environment.is_solar_event for phase in result.phases)
    return np.inf if has_quiet else result.mission.days


def expected_by(
    result: RateResult, days: Sequence[float] | Array
) -> tuple[Array | None, Array | None]:
    """The events expected by each day, and their bound. The last quiet phase goes on for ever."""
    lengths = np.array([phase.days for phase in result.phases])
    elapsed = np.asarray(days, dtype=float)
    spent = np.clip(elapsed - (lengths.cumsum() - lengths)[:, None], 0, lengths[:, None])
    quiet = [at for at, phase in enumerate(result.phases) if not phase.environment.is_solar_event]
    spent[quiet[-1:]] += np.maximum(elapsed - lengths.sum(), 0)
    totals = np.array([phase.rates.total or 0 for phase in result.phases])
    return (
        None if result.rates.total is None else totals @ spent,
        None if result.bounding is None else (result.bounding @ spent).max(axis=0),
    )


def milestones(result: RateResult) -> tuple[Milestone, ...]:
    """The probability of an event within 1, 5, 10 and 15 years."""
    years = [each for each in MILESTONE_YEARS if each * DAYS_PER_YEAR <= last_day(result)]
    best, upper = (
        [None] * len(years) if expected is None else expected.tolist()
        for expected in expected_by(result, np.array(years) * DAYS_PER_YEAR)
    )
    return tuple(map(Milestone, years, map(probability, best), map(probability, upper)))


def _rates_json(rates: Rates) -> dict[str, Any]:
    keys = ("ion_rate", "proton_rate", "neutron_rate", "total_rate", "total_rate_upper")
    return {f"{key}_per_day": value for key, value in zip(keys, rates, strict=True)}


def rate_json(result: RateResult) -> dict[str, Any]:
    volumes, total, protons = other_volumes(result), result.rates.total, result.target.protons
    return {
        **curve_json(result.curve),
        "per_bit": result.per_bit,
        "zx": result.target.zx,
        **_rates_json(result.rates),
        "total_rate_fit": None if total is None else total * FIT_PER_DAILY_RATE,
        "ion_rate_cube_per_day": volumes.cube if volumes else None,
        "ion_rate_worst_zx_per_day": volumes.worst if volumes else None,
        "worst_zx": volumes.worst_zx if volumes else None,
        "ion_rate_square_per_day": volumes.square if volumes else None,
        "share_below_tested": result.share_below_tested,
        "share_above_tested": result.share_above_tested,
        "proton_rate_per_bit": result.target.protons_per_bit if protons else result.per_bit,
        "proton_curve": proton_json(protons) if protons else None,
        "worst_day_rate_per_day": worst_day_rate_per_day(result),
        "mtbe_days": result.mtbe_days,
        "mission_days": result.mission.days,
        "expected_events": result.expected_events,
        "expected_events_upper": result.expected_events_upper,
        "mission_probability": result.mission_probability,
        "mission_probability_upper": result.mission_probability_upper,
        "milestones": [milestone._asdict() for milestone in milestones(result)],
        "phases": [
            {
                "name": phase.name,
                "environment": phase.environment.label,
                "days": phase.days,
                **_rates_json(phase.rates),
                "expected_events": phase.expected_events,
                "share": result.share_of(phase),
            }
            for phase in result.phases
        ],
        "assumptions": result.assumptions,
    }
