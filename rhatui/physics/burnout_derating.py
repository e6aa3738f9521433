"""Burnout rates between measured voltages, and the highest voltage that meets a target."""

from collections.abc import Callable, Sequence

import numpy as np

from rhatui.physics.spectrum import Array

_HALVINGS = 50


def rate_between(volts: Array, known_volts: Array, rates: Array) -> Array:
    """Linear in ln rate between rising voltages. NaN outside them, and next to a NaN."""
    inside = np.exp(np.interp(volts, known_volts, np.log(rates), left=np.nan, right=np.nan))
    # A measured rate comes back to its last digit, so that it meets a target equal to it.
    at = np.minimum(np.searchsorted(known_volts, volts), len(known_volts) - 1)
    return np.where(known_volts[at] == volts, rates[at], inside)


def bound_between(volts: Array, known_volts: Array, rates: Array, bounds: Array) -> Array:
    """An upper bound at any voltage up to the highest measured, as rates rise with voltage.

    Below the lowest voltage, and above one with no failure (a NaN rate), nothing shows where
    the rise begins: the bound of the next voltage up holds.
    """
    above = np.searchsorted(known_volts, volts)
    has_no_slope = np.append(True, np.isnan(rates))[above]
    next_bound = np.append(bounds, np.nan)[above]
    return np.where(has_no_slope, next_bound, rate_between(volts, known_volts, bounds))


def highest_volts(meets: Callable[[float], bool], knots: Sequence[float]) -> float | None:
    """The voltage up to which all meet a target, or None if the first of the `knots` does not.

    `meets` changes at most once between two knots.
    """
    low = None
    for high in knots:
        if not meets(high):
            return None if low is None else _last_meeting(meets, low, high)
        low = high
    return low


def _last_meeting(meets: Callable[[float], bool], low: float, high: float) -> float:
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        low, high = (middle, high) if meets(middle) else (low, middle)
    return low
