"""Rates and risks added up, for one part or for the whole board."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from rhatui.analysis.see.effect_check import EffectCheck


class Risk(NamedTuple):
    """One way to lose a unit, and its probability over the mission."""

    subject: str
    probability: float | None
    upper: float | None


def _known_sum(values: Iterable[float | None]) -> float | None:
    """The sum of those that are known; None if none is."""
    known = [value for value in values if value is not None]
    return math.fsum(known) if known else None


def _any_of(probabilities: Iterable[float | None]) -> float | None:
    """The chance of any of those independent events that are known; None if none is."""
    hazard = _known_sum(
        None if each is None else -math.log1p(-each) if each < 1 else math.inf
        for each in probabilities
    )
    return None if hazard is None else -math.expm1(-hazard)


@dataclass(frozen=True)
class Totals:
    """Effects and risks added up. A bound is None if anything in the sum lacks one."""

    rate_per_day: float | None
    rate_upper_per_day: float | None
    worst_day_rate_per_day: float | None
    expected_events: float | None
    # Of any single event.
    mission_probability: float | None
    # Of losing any unit to a destructive effect, burnout or dose.
    loss_probability: float | None
    loss_probability_upper: float | None


def totals_of(effects: Iterable[EffectCheck], risks: Iterable[Risk]) -> Totals:
    """Results per bit are left out: they are not in the same unit."""
    counted = [each for each in effects if not each.per_bit]
    rate_bounds = [each.rate_upper_per_day for each in counted if _has_rate(each)]
    known = [risk for risk in risks if (risk.probability, risk.upper) != (None, None)]
    risk_bounds = [risk.upper for risk in known]
    return Totals(
        _known_sum(each.rate_per_day for each in counted),
        None if None in rate_bounds else _known_sum(rate_bounds),
        _known_sum(each.worst_day_rate_per_day for each in counted),
        _known_sum(each.expected_events for each in counted),
        _any_of(each.mission_probability for each in counted),
        _any_of(risk.probability for risk in known),
        None if None in risk_bounds else _any_of(risk_bounds),
    )


def _has_rate(effect: EffectCheck) -> bool:
    return (effect.rate_per_day, effect.rate_upper_per_day) != (None, None)
