"""Exact Poisson intervals and limits, and the χ² distribution behind them."""

import math

from scipy import special

ERROR_BAR_CONFIDENCE = 0.95
POOR_FIT_PROBABILITY = 0.01


def chi2_quantile(probability: float, dof: float) -> float:
    """The value that χ² stays under with this probability."""
    return 2 * float(special.gammaincinv(dof / 2, probability))


def chi2_tail(value: float, dof: float) -> float:
    """The probability of a χ² above `value`."""
    return float(special.gammaincc(dof / 2, max(value, 0.0) / 2))


def poisson_upper_limit(events: float, confidence: float = 0.95) -> float:
    """The one-sided upper limit on the mean count: 2.996 for no events at 95 %."""
    return chi2_quantile(confidence, 2 * events + 2) / 2


def poisson_interval(events: float, confidence: float = 0.95) -> tuple[float, float]:
    """The two-sided interval of the mean count (Garwood): 0 to 3.689 for no events at 95 %."""
    low = chi2_quantile((1 - confidence) / 2, 2 * events) / 2 if events > 0 else 0.0
    return low, poisson_upper_limit(events, (1 + confidence) / 2)


def poisson_bound(events: float, confidence: float) -> float:
    """One-sided; but with no events the two-sided upper end, as the field quotes it."""
    return poisson_upper_limit(events, confidence) if events else poisson_interval(0, confidence)[1]


def is_poor_fit(deviance: float, dof: float) -> bool:
    """Whether counts scatter about a curve more than counting explains."""
    return chi2_tail(deviance, dof) < POOR_FIT_PROBABILITY


def deviance_rise(confidence: float) -> float:
    """How far above its least the deviance is at a one-sided bound: 2.706 at 95 %."""
    return chi2_quantile(2 * confidence - 1, 1)


def probability_of_any(expected_events: float) -> float:
    """The probability of at least one event."""
    return -math.expm1(-expected_events)
