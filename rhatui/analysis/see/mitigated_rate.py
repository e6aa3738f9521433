"""An effect's mitigation, applied to its rate in each phase."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rhatui.analysis.environment.belts import trapped_protons
from rhatui.analysis.see.mitigation import (
    HOURS_PER_DAY,
    MitigationResult,
    PhaseLoad,
    mitigate,
    mitigation_of,
    residual_rates_per_day,
)
from rhatui.analysis.see.rate import RateResult, Rates
from rhatui.errors import InputError, Notice
from rhatui.session.mission import Phase
from rhatui.units import figures

# Protons of this energy get through a usual shield.
PENETRATING_MEV = 30.0
# An assumption: a day's protons take at least a quarter of an hour to come.
MOST_PEAK_OVER_MEAN = 100.0
# A shortfall under this is not worth a word.
NOTABLE_RATIO = 1.1


def _crosses_belt(phase: Phase) -> bool:
    """An imported spectrum may be from anywhere."""
    orbit, weather = phase.proton_orbit or phase.orbit, phase.proton_weather or phase.weather
    trapped = trapped_protons(Phase(orbit=orbit, weather=weather))
    return bool(phase.proton_spectrum or trapped.above(PENETRATING_MEV) > 0)


def bunching(rate: RateResult, rates: Sequence[Rates]) -> list[float]:
    """The most by which passes through the belt multiply each phase's double upsets.

    These go as the mean square of the rate over scrub intervals. At worst a day's protons all
    fall in one interval, or in a pass if that is longer.
    """
    scrub_hours = mitigation_of(rate.target.effect).scrub_hours or HOURS_PER_DAY
    peak = min(max(HOURS_PER_DAY / scrub_hours, 1), MOST_PEAK_OVER_MEAN)
    return [
        1 + (peak - 1) * (own.protons / own.total) ** 2
        if peak > 1 and own.protons and own.total and _crosses_belt(phase)
        else 1.0
        for phase, own in zip(rate.mission.phases, rates, strict=True)
    ]


def mitigated_rate(rate: RateResult) -> MitigationResult:
    """For one device. The warnings are the mitigation's own; the rate's still apply."""
    effect = rate.target.effect
    if rate.per_bit or rate.target.protons_per_bit:
        raise InputError("the data are per bit, so mitigation needs their number", key="bits")
    totals = [phase.rates.total for phase in rate.phases if phase.rates.total is not None]
    if len(totals) < len(rate.phases):
        raise InputError("there is no event rate to mitigate; give runs with events, or a curve")
    mitigation, days = mitigation_of(effect), [phase.days for phase in rate.phases]

    def failures(rates: list[float]) -> float:
        return float(np.dot(residual_rates_per_day(mitigation, rates, days, effect.bits), days))

    # One curve must serve for every phase: the one of those allowed that fails most.
    uppers = None if rate.bounding is None else max(rate.bounding.tolist(), key=failures)
    loads = [
        PhaseLoad(phase.name, phase.days, totals[at], uppers[at] if uppers else None)
        for at, phase in enumerate(rate.phases)
    ]
    result = mitigate(mitigation, loads, effect.bits)
    notices = result.warnings
    if mitigation != effect.mitigation:
        message = (
            "The effect is destructive, so scrubbing and error correction do nothing for it, and "
            "are left out. Only whole spare copies help."
        )
        kept = (notice for notice in notices if notice.code != "not_scrubbed")
        notices = (Notice("not_repairable", message), *kept)
    factors = bunching(rate, [phase.rates for phase in rate.phases])
    bunched = residual_rates_per_day(mitigation, totals, days, effect.bits, factors)
    pairs = zip(bunched, (phase.residual_per_day for phase in result.phases), strict=True)
    if (ratio := max(most / mean if mean else 1 for most, mean in pairs)) > NOTABLE_RATIO:
        message = (
            "Trapped protons come in passes through the belt, but the rate is the orbit's mean. "
            f"With scrubs under a day apart, failures can be up to {figures(ratio)} times as "
            "frequent as this. Keep that margin; a verdict asks for it."
        )
        notices += (Notice("uneven_rate", message),)
    return replace(result, warnings=notices)
