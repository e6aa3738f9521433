"""A phase's imported dose-depth curves: their median, their spread, and what to doubt."""

from collections.abc import Iterator
from functools import lru_cache
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from rhatui.analysis.environment.imported_spectra import cautions, source_name
from rhatui.errors import InputError, Notice
from rhatui.physics.spectrum import Array
from rhatui.session.mission import DoseCurve
from rhatui.units import duration, percent

# Stands in for a dose of 0 under a logarithm.
_NO_KRAD = 1e-300
# A spread this wide is a factor of 1e7 at 95 %; more would only overflow.
_WIDEST_SIGMA_LN = 10.0


class ImportedDose(NamedTuple):
    """Dose per day, at the depths that all of a phase's curves span."""

    shield_mm: Array
    median_krad: Array
    # None for a lone curve, which says nothing of the spread.
    sigma_ln: Array | None
    by_percentile: dict[float, Array]


def log_interpolated(x: Array | float, table_x: Array, values: Array) -> Array:
    """Linear in the logarithm of values that may be 0, with the ends held."""
    found = np.exp(np.interp(x, table_x, np.log(np.maximum(values, _NO_KRAD))))
    return np.where(found > 2 * _NO_KRAD, found, 0.0)


def shared_depths_mm(grids: list[Array]) -> Array:
    """Every depth of any grid that lies within all of them."""
    depths = np.unique(np.concatenate(grids))
    low, high = max(grid[0] for grid in grids), min(grid[-1] for grid in grids)
    if low >= high:
        raise InputError("the dose curves share no range of thickness; import wider ones")
    return depths[(depths >= low) & (depths <= high)]


def _by_percentile(curves: tuple[DoseCurve, ...]) -> dict[float, DoseCurve]:
    found: dict[float, DoseCurve] = {}
    for curve in curves:
        curve.check()
        other = found.setdefault(curve.level, curve)
        if other is not curve:
            raise InputError(
                f"{source_name(other)} and {source_name(curve)} are both the "
                f"{percent(curve.level)} curve. Several dose curves must be different "
                "percentiles of one total dose; they are never added. Mark each with "
                "--dose-file-percentile, `percentile` in a session, or a header such as 'Dose 95%'"
            )
    return dict(sorted(found.items()))


@lru_cache(maxsize=64)
def imported_dose(curves: tuple[DoseCurve, ...], lone_sigma_ln: float) -> ImportedDose:
    """`lone_sigma_ln` lifts a lone curve below the median up to it."""
    ordered = _by_percentile(curves)
    depths = shared_depths_mm([np.array(curve.shield_mm, dtype=float) for curve in curves])
    doses = {
        level: log_interpolated(depths, np.array(curve.shield_mm), np.array(curve.total_krad))
        / curve.days
        for level, curve in ordered.items()
    }
    z = np.array([NormalDist().inv_cdf(level) for level in doses])
    table = np.array(list(doses.values()))
    if len(curves) == 1:
        return ImportedDose(depths, table[0] * np.exp(max(-z[0], 0) * lone_sigma_ln), None, {})
    if (np.diff(z) < 1e-6).any() or (table[:-1] > 1.01 * table[1:]).all(axis=1).any():
        raise InputError(
            "a higher percentile must have the higher dose; check that "
            f"{' and '.join(map(source_name, curves))} are for the same orbit"
        )
    table = np.maximum.accumulate(table)
    return ImportedDose(depths, *_median_and_spread(z, table), dict(zip(doses, table, strict=True)))


def _median_and_spread(z: Array, table: Array) -> tuple[Array, Array]:
    """The lognormal through the median that covers every curve above it."""
    log_dose = np.log(np.maximum(table, _NO_KRAD))
    below = int(np.clip(np.searchsorted(z, 0, side="right") - 1, 0, len(z) - 2))
    slope = (log_dose[below + 1] - log_dose[below]) / (z[below + 1] - z[below])
    slope = np.minimum(slope, _WIDEST_SIGMA_LN)
    log_median = log_dose[below] - slope * z[below]
    upper = (log_dose[z > 0] - log_median) / z[z > 0, None]
    sigma_ln = np.minimum(np.vstack([slope, upper]).max(axis=0), _WIDEST_SIGMA_LN)
    return np.where(table[below] > 0, np.exp(log_median), 0.0), sigma_ln


def curve_notices(curves: tuple[DoseCurve, ...], days: float) -> Iterator[Notice]:
    levels = [curve.level for curve in curves]
    for curve in curves:
        yield from cautions(curve)
    if len(curves) > 1 and not 0.5 < days / curves[0].days < 2:
        yield Notice(
            "percentiles_scaled",
            f"Percentile curves for {duration(curves[0].days)} are scaled to another duration "
            "with their spread unchanged, though a longer mission varies less. Import curves for "
            "the mission's own length.",
        )
    if len(curves) == 1 and levels[0] > 0.5:
        yield Notice(
            "percentile_as_median",
            f"{source_name(curves[0])} is a {percent(levels[0])} curve, but alone it is taken as "
            "the median, with the variability on top: that is cautious. Import the 50 % curve "
            "too, or set the variability to 0 to use it as a fixed design dose.",
        )
    elif not min(levels) <= 0.5 <= max(levels):
        yield Notice(
            "median_extrapolated",
            "No imported dose curve is the median, so that is extrapolated as lognormal. Import "
            "the 50 % curve too.",
        )
