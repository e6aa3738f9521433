"""A step-stress table: where each device fails, and the tolerance limit on the lot's drift.

Readings have one column for each rising dose. NaN is no reading, and infinity a dead device.
"""

import math
from typing import NamedTuple

import numpy as np

from rhatui.physics.dose.tolerance import tolerance_factor
from rhatui.physics.spectrum import Array


class Drift(NamedTuple):
    """The mean start plus the mean shift, and plus its 90/90 bounds, at the steps that have one."""

    dose_krad: Array
    mean: Array
    low: Array
    high: Array


def first_failure_krad(
    dose_krad: Array, readings: Array, lower: float, upper: float
) -> tuple[float, float]:
    """The doses between which a device left its limits or died.

    They are equal for an interpolated crossing, and the second is infinite for a survivor.
    """
    good_krad, good = 0.0, None
    for krad, reading in zip(dose_krad.tolist(), readings.tolist(), strict=True):
        if math.isnan(reading):
            continue
        if math.isfinite(reading) and lower <= reading <= upper:
            good_krad, good = krad, reading
            continue
        if good is None or math.isinf(reading):
            return good_krad, krad
        limit = lower if reading < lower else upper
        crossed = good_krad + (krad - good_krad) * (limit - good) / (reading - good)
        return (crossed, crossed) if crossed > 0 else (0.0, krad)
    return good_krad, math.inf


def drift_bounds(dose_krad: Array, readings: Array, failed_by_krad: Array) -> Drift | None:
    """Mean ± K·s of the shift from the first step (ECSS-Q-ST-60-15C), a row for each device.

    It ends before the first step that lacks a failed device: the rest would flatter the lot.
    """
    read = np.flatnonzero(np.isfinite(readings).sum(axis=0) >= 2)
    if read.size < 2:
        return None
    starts = readings[:, read[0]]
    started = np.isfinite(starts)
    start = starts[started].mean()
    rows = []
    for step in read:
        if (~np.isfinite(readings[:, step]) & (failed_by_krad <= dose_krad[step])).any():
            break
        shifts = readings[started, step] - starts[started]
        shifts = shifts[np.isfinite(shifts)]
        if shifts.size >= 2:
            mean = start + shifts.mean()
            reach = tolerance_factor(shifts.size) * shifts.std(ddof=1)
            rows.append((dose_krad[step], mean, mean - reach, mean + reach))
    return Drift(*np.transpose(rows)) if len(rows) >= 2 else None


def drift_limit_krad(drift: Drift, lower: float, upper: float) -> tuple[float, bool]:
    """The dose at which a bound leaves the limits and True, or else the last dose and False."""
    ends = (
        first_failure_krad(drift.dose_krad, bound, lower, upper)
        for bound in (drift.low, drift.high)
    )
    krad, failed_by = min(ends)
    return krad, math.isfinite(failed_by)
