"""An effect's mitigation, applied to its rate in each phase."""

from dataclasses import replace

import numpy as np

from rhatui.analysis.belts import trapped_protons
from rhatui.analysis.mitigation import (
    HOURS_PER_DAY,
    MitigationResult,
    PhaseLoad,
    mitigate,
    mitigation_of,
    residual_rates_per_day,
)
from rhatui.analysis.rate import RateResult
from rhatui.errors import InputError, Notice

# Protons of this energy get through a usual shield.
PENETRATING_MEV = 30.0


def _comes_in_passes(rate: RateResult, result: MitigationResult) -> bool:
    """Whether the mean rate hides peaks that would matter, as failures go as its square."""
    scrub_hours = result.mitigation.scrub_hours or HOURS_PER_DAY
    if scrub_hours >= HOURS_PER_DAY or result.residual_per_day <= 1.01 * result.unprotected_per_day:
        return False
    return any(
        (own.rates.protons or 0) > 0.1 * (own.rates.total or 0)
        and (phase.proton_spectrum or trapped_protons(phase).above(PENETRATING_MEV) > 0)
        for phase, own in zip(rate.mission.phases, rate.phases, strict=True)
    )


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
    if _comes_in_passes(rate, result):
        message = (
            "Trapped protons come in passes through the belt, but the rate is the orbit's mean. "
            "With scrubs under a day apart, double upsets can be ten or more times as frequent as "
            "this. Check the design at the peak flux, or with a scrub interval of 24 hours."
        )
        notices += (Notice("uneven_rate", message),)
    return replace(result, warnings=notices)
