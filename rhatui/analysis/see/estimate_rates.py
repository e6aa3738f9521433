"""The rate on an estimated curve, beside the rates that other onsets would give."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import msgspec

from rhatui.analysis.see.estimate import EstimateResult, estimate_curve
from rhatui.analysis.see.rate import RateResult, effect_rate
from rhatui.errors import InputError
from rhatui.session.mission import Mission
from rhatui.session.see import Effect, LatchupPart

TRIAL_ONSETS = (1.0, 2.0, 5.0, 15.0, 30.0)


class OnsetRate(NamedTuple):
    onset_let: float
    ion_rate_per_day: float | None
    total_rate_per_day: float | None
    mission_probability: float | None


@dataclass(frozen=True)
class EstimateRates:
    """`by_onset` keeps the rest of the curve. It is empty where the onset was given."""

    estimate: EstimateResult
    rate: RateResult
    by_onset: tuple[OnsetRate, ...]


def estimate_rates(
    effect: Effect,
    mission: Mission,
    part_shield: str | None = None,
    latchup_table: tuple[LatchupPart, ...] = (),
) -> EstimateRates:
    """Of the effect's estimate, even while a typed curve stands in its place."""
    if effect.estimate is None:
        raise InputError("an estimate needs either σsat or the onset LET, and gives the other")
    estimate = estimate_curve(effect.estimate, latchup_table)
    estimated = msgspec.structs.replace(effect, weibull=None)

    def at(onset_let: float) -> OnsetRate:
        weibull = msgspec.structs.replace(estimate.weibull, onset_let=onset_let)
        trial = effect_rate(msgspec.structs.replace(effect, weibull=weibull), mission, part_shield)
        return OnsetRate(onset_let, trial.rates.ions, trial.rates.total, trial.mission_probability)

    return EstimateRates(
        estimate,
        effect_rate(estimated, mission, part_shield, latchup_table),
        tuple(map(at, TRIAL_ONSETS)) if estimate.from_sigma else (),
    )


def estimate_rates_json(result: EstimateRates) -> dict[str, Any]:
    rates = result.rate.rates
    return {
        "zx": result.rate.target.zx,
        "ion_rate_per_day": rates.ions,
        "proton_rate_per_day": rates.protons,
        "neutron_rate_per_day": rates.neutrons,
        "total_rate_per_day": rates.total,
        "mission_probability": result.rate.mission_probability,
        "rates_by_onset": [each._asdict() for each in result.by_onset],
    }
