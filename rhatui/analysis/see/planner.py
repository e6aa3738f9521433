"""What a test must deliver for a claim: fluence, devices, or the next run."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

from msgspec.structs import replace

from rhatui.analysis.see.fitting import Fit, fit_points
from rhatui.analysis.see.rate import RateResult, effect_rate, mission_mean
from rhatui.analysis.see.rate_bound import bounding_fit, extreme_rates
from rhatui.analysis.see.runs import Point
from rhatui.analysis.see.target import Margins
from rhatui.errors import InputError, Notice
from rhatui.physics.dose.tolerance import passes_needed
from rhatui.physics.stats import deviance_rise, poisson_interval
from rhatui.session.mission import Mission
from rhatui.session.model import Rules
from rhatui.session.see import Effect, Run
from rhatui.units import as_typed, figures

# LETs within reach of the usual ion cocktails.
CANDIDATE_LETS = (0.5, 1.0, 2.0, 3.5, 6.0, 10.0, 15.0, 20.0, 30.0, 40.0, 60.0, 85.0)
# Past this many events, dosimetry limits a run more than counting does.
ENOUGH_EVENTS = 400
# Beyond this a heavy-ion run takes hours, and its dose changes the part.
PRACTICAL_FLUENCE_PER_CM2 = 1e8
# A shorter run is preferred if it gives this share of the gain.
ENOUGH_GAIN = 0.9


@dataclass(frozen=True)
class FluencePlan:
    """With at most `events` in this effective fluence, σ is shown to be at most `sigma_cm2`."""

    fluence_per_cm2: float
    sigma_cm2: float
    events: int
    confidence: float
    # Where the claim is on a rate.
    let: float | None = None
    rate_per_day: float | None = None
    warnings: tuple[Notice, ...] = ()
    assumptions: tuple[str, ...] = ()


class DevicePlan(NamedTuple):
    """So many devices must all survive the dose."""

    devices: int
    survival: float
    confidence: float


class Candidate(NamedTuple):
    """A run, and the bound on the mission's mean rate if it gives the events expected."""

    let: float
    fluence_per_cm2: float
    expected_events: int
    upper_per_day: float | None


@dataclass(frozen=True)
class NextRun:
    """`candidates` rise in LET."""

    best: Candidate
    candidates: tuple[Candidate, ...]
    upper_now_per_day: float | None
    rate_unit: str
    warnings: tuple[Notice, ...]
    assumptions: tuple[str, ...]


def _impractical(fluence_per_cm2: float) -> Iterator[Notice]:
    if fluence_per_cm2 > PRACTICAL_FLUENCE_PER_CM2:
        yield Notice(
            "large_fluence",
            f"For heavy ions, {figures(fluence_per_cm2)} /cm² is many hours of beam and enough "
            "dose to change a part. Share it among several devices: their fluences add.",
        )


def fluence_for_sigma(sigma_cm2: float, events: int = 0, confidence: float = 0.95) -> FluencePlan:
    """The fluence that shows σ to be under a limit."""
    fluence = poisson_interval(events, confidence)[1] / sigma_cm2
    assumption = "The limit is the upper end of the two-sided interval, as the field quotes it."
    notices = tuple(_impractical(fluence))
    return FluencePlan(fluence, sigma_cm2, events, confidence, None, None, notices, (assumption,))


def fluence_for_rate(
    rate_per_day: float, let: float, mission: Mission, zx: float | None = None
) -> FluencePlan:
    """The fluence with no event at a LET that bounds a device's mean rate."""
    trial = Run(let=let, events=0, fluence_per_cm2=1e7)
    rate = effect_rate(Effect(runs=(trial,), zx=zx), mission)
    if not (rate.rates.upper and rate.target.curve):
        raise InputError(
            f"nothing in this environment reaches LET {as_typed(let)}, so any fluence would do",
            key="let",
        )
    sigma_cm2 = rate.target.curve.sigma_sat * rate_per_day / rate.rates.upper
    plan = fluence_for_sigma(sigma_cm2, 0, mission.confidence)
    notices = (*plan.warnings, *(each for each in rate.warnings if each.code != "no_events"))
    assumption = (
        f"The rate is that of a step at LET {as_typed(let)}, with Edmonds' bound on any protons: "
        "no events below that LET, and no larger σ above it."
    )
    assumptions = (assumption, *plan.assumptions)
    return FluencePlan(
        plan.fluence_per_cm2,
        plan.sigma_cm2,
        0,
        plan.confidence,
        let,
        rate_per_day,
        notices,
        assumptions,
    )


def devices_for_survival(survival: float, confidence: float) -> DevicePlan:
    """By pass or fail alone, which assumes no distribution."""
    return DevicePlan(passes_needed(1 - survival, confidence), survival, confidence)


def _rounded_down(fluence: float) -> float:
    """To 1, 2 or 5 times a power of ten."""
    power = 10.0 ** math.floor(math.log10(fluence) + 1e-9)
    return max(step * power for step in (1, 2, 5) if step * power <= fluence * (1 + 1e-6))


def _foreseen(rate: RateResult, fit: Fit, let: float, most_fluence: float) -> Candidate:
    """The bound after one more run that falls on the current curve."""
    assert rate.target.curve is not None
    sigma = float(rate.target.curve.sigma(let))
    fluence = (
        most_fluence
        if sigma * most_fluence <= ENOUGH_EVENTS
        else _rounded_down(ENOUGH_EVENTS / sigma)
    )
    events = round(sigma * fluence)
    point = Point(let, events, fluence, events / fluence, None, None)
    after = fit_points([*fit.points, point], "poisson", rate.curve.effect.hold, free=True)
    places = [phase.environment for phase in rate.phases]
    days, confidence = tuple(place.days for place in places), rate.mission.confidence
    responses = tuple(rate.target.response(place, Margins()) for place in places)
    rise = deviance_rise(confidence) * fit.widening
    rows = extreme_rates(after.optimum, rate.target.curve, rise, responses, days)
    protons = (rate.target.measured(place.protons, confidence)[1] for place in places)
    upper = float((rows @ days).max()) / sum(days) + (mission_mean(protons, days) or 0)
    return Candidate(let, fluence, events, upper)


def _after_no_events(rate: RateResult, rules: Rules) -> NextRun:
    """Without a curve the aim is the threshold that needs no rate, or beyond it a lower limit."""
    assert rate.curve.limit is not None
    let = max(rate.curve.limit.let, rules.immune_let)
    so_far = sum(point.fluence_per_cm2 or 0 for point in rate.curve.points if point.let == let)
    is_shown = so_far >= rules.threshold_fluence_per_cm2
    effect = rate.curve.effect
    runs = (Run(let=let, events=0, fluence_per_cm2=so_far + rules.threshold_fluence_per_cm2),)
    after = effect_rate(replace(effect, runs=runs, where=()), rate.mission, rate.part_shield)
    best = Candidate(let, rules.threshold_fluence_per_cm2, 0, after.rates.upper)
    message = f"The runs already show a threshold of LET {let:.4g}, which needs no rate at all."
    notices = (Notice("threshold_shown", message),) if is_shown else ()
    assumption = "The run is taken to give no event either."
    return NextRun(best, (best,), rate.rates.upper, rate.rate_unit, notices, (assumption,))


def _plan_notices(rate: RateResult, fit: Fit, best: Candidate) -> Iterator[Notice]:
    now, after = rate.rates.upper or 0, best.upper_per_day or 0
    if after > 0.9 * now:
        yield Notice(
            "little_gain",
            "No single ion run lowers the bound by a tenth. "
            + (
                "Most of the rate is Edmonds' bound, so a proton test would gain more."
                if not rate.target.protons and (rate.rates.protons or 0) > (rate.rates.ions or 0)
                else "More beam time is unlikely to change a verdict."
            ),
        )
    if fit.is_poor:
        yield Notice(
            "scatter_first",
            "The bound is widened for a poor fit. Finding the cause of the scatter may gain more "
            "than any run.",
        )


@lru_cache(maxsize=16)
def next_run(
    rate: RateResult, rules: Rules | None = None, most_fluence_per_cm2: float | None = None
) -> NextRun:
    """The one run that would most tighten the bound. It takes some tenths of a second."""
    rules = rules or Rules()
    if rate.curve.limit:
        return _after_no_events(rate, rules)
    fit = bounding_fit(rate.curve)
    if fit is None or not rate.rates.upper:
        raise InputError("planning a run needs a fit to counted runs, and a bound on its rate")
    longest = max(point.fluence_per_cm2 or 0 for point in fit.points)
    most = most_fluence_per_cm2 or max(rules.threshold_fluence_per_cm2, _rounded_down(longest))
    candidates = tuple(_foreseen(rate, fit, let, most) for let in CANDIDATE_LETS)
    least = min(each.upper_per_day or 0 for each in candidates)
    # Of runs about as good, the lowest LET also tests the onset, where surprises cost most.
    as_good = least + min(0.02 * least, (1 - ENOUGH_GAIN) * max(rate.rates.upper - least, 0))
    best = next(each for each in candidates if (each.upper_per_day or 0) <= as_good)
    gain = math.log(rate.rates.upper / (best.upper_per_day or rate.rates.upper))
    for share in (0.1, 0.2, 0.5) if gain > 0 else ():
        shorter = _foreseen(rate, fit, best.let, _rounded_down(share * best.fluence_per_cm2))
        if (shorter.upper_per_day or 0) <= rate.rates.upper * math.exp(-ENOUGH_GAIN * gain):
            best = shorter
            break
    assumption = (
        f"Each run is taken to fall on the current curve, and to stop at {as_typed(most)} "
        f"ions/cm² or about {ENOUGH_EVENTS} events. A surprise would move the rate itself."
    )
    notices = tuple(_plan_notices(rate, fit, best))
    return NextRun(best, candidates, rate.rates.upper, rate.rate_unit, notices, (assumption,))


def fluence_json(plan: FluencePlan) -> dict[str, Any]:
    return {key: value for key, value in vars(plan).items() if key != "warnings"}


def next_run_json(plan: NextRun) -> dict[str, Any]:
    return {
        **plan.best._asdict(),
        "upper_now_per_day": plan.upper_now_per_day,
        "candidates": [each._asdict() for each in plan.candidates],
        "assumptions": plan.assumptions,
    }
