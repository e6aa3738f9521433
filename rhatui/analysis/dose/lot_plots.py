"""What only the plots of a lot need."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from rhatui.analysis.dose.lot import LotResult, region_at
from rhatui.physics.dose.families import Curves
from rhatui.physics.dose.fit import median_ranks
from rhatui.physics.spectrum import Array

CONTOUR_LEVELS = (0.75, 0.80, 0.85, 0.90, 0.95, 0.99)
# A contour is shown this far from the best scale, each way; one that goes farther is `cut`.
_WIDEST_VIEW = 1e3


class LotCdf(NamedTuple):
    """The share of the lot failed by each dose. With no fit there are only the points."""

    krad: Array
    fitted: Mapping[str, Array]
    # The lowest and highest CDF over the region, at each of the levels asked for.
    bands: Mapping[float, tuple[Array, Array]]
    failure_krad: Array
    median_rank: Array


class Contour(NamedTuple):
    """A line of (scale, shape), (median, σ) or (mean, deviation), with NaN where it is cut."""

    confidence: float
    location_krad: Array
    spread: Array
    is_open: bool
    is_cut: bool


def lot_cdf(lot: LotResult, levels: tuple[float, ...] = ()) -> LotCdf:
    """The band is at the lot's confidence, unless `levels` are given."""
    low, high = lot.sample.bounds_krad
    top_krad = max(low.max(), high[np.isfinite(high)].max(initial=0))
    krad = np.linspace(0, 1.4 * top_krad, 141)
    fitted = {name: fit.model.best.cdf(krad)[0] for name, fit in lot.fits.items()}
    bands = {}
    if lot.model:
        for level in levels or (lot.confidence,):
            spanned = region_at(lot.model, level).edge.cdf(krad)
            bands[level] = spanned.min(axis=0), spanned.max(axis=0)
    return LotCdf(krad, fitted, bands, *median_ranks(low, high))


def plotted_parameters(curves: Curves) -> tuple[Array, Array]:
    """The two parameters in which people know the distribution."""
    family = curves.family
    location = family.krad(curves.location) if family.logarithmic else curves.location
    return location, curves.slope if family.name == "weibull" else 1 / curves.slope


def lot_contours(lot: LotResult) -> tuple[Contour, ...]:
    """The likelihood contours of the chosen distribution, from the innermost."""
    if lot.model is None:
        return ()
    best = lot.model.best
    best_krad, best_spread = plotted_parameters(best)
    contours = []
    for level in CONTOUR_LEVELS:
        region = region_at(lot.model, level)
        location, spread = (np.append(each, each[0]) for each in plotted_parameters(region.edge))
        cut = spread / best_spread > _WIDEST_VIEW
        cut |= spread / best_spread < 1 / _WIDEST_VIEW
        if best.family.logarithmic:
            cut |= (location > best_krad * _WIDEST_VIEW) | (location < best_krad / _WIDEST_VIEW)
        location, spread = np.where(cut, np.nan, location), np.where(cut, np.nan, spread)
        contours.append(Contour(level, location, spread, region.is_open, bool(cut.any())))
    return tuple(contours)
