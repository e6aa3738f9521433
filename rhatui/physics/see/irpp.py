"""The heavy-ion rate by the integral rectangular parallelepiped method, with no funnel.

The curve is a spread of thresholds over boxes of one size. A *kernel* holds the daily rate of
1 cm² of boxes whose threshold lies in each bin of `LET_EDGES`. It does not depend on the curve,
so a rate is one dot product.
"""

import math
from functools import lru_cache

import numpy as np

from rhatui.physics.see import chords
from rhatui.physics.see.weibull import Curve
from rhatui.physics.spectrum import Array, Spectrum

LOG_STEP = math.log(10) / 400
_FIRST, _LAST = -2000, 1600
LET_EDGES: Array = np.exp(LOG_STEP * np.arange(_FIRST, _LAST + 1))
LET_CENTRES: Array = LET_EDGES[:-1] * math.exp(LOG_STEP / 2)
# Chords under a thousandth of the box's least side deposit too little to count.
_SHORTEST_CHORD = 1e-3


@lru_cache(maxsize=256)
def kernel(spectrum: Spectrum, zx: float) -> Array:
    """Events per day and cm² of cross-section, for a threshold in each bin."""
    first = math.floor(math.log(_SHORTEST_CHORD / max(zx, 1.0)) / LOG_STEP)
    last = math.ceil(math.log(chords.diagonal(zx) / zx) / LOG_STEP)
    longer = chords.share_longer(zx * np.exp(LOG_STEP * np.arange(first, last + 1)), zx)
    # Chords and thresholds share one log step, so the sum over chords is a convolution.
    flux = spectrum.above(np.exp(LOG_STEP * np.arange(_FIRST - last + 1, _LAST - first)))
    rates = chords.mean_area(zx) * np.convolve(flux, np.maximum(-np.diff(longer), 0.0), "valid")
    rates.flags.writeable = False
    return rates


@lru_cache(maxsize=64)
def thresholds(curve: Curve) -> Array:
    """The cross-section, in cm², whose threshold lies in each bin."""
    sigma = curve.sigma(LET_EDGES)
    sigma[0] = 0.0
    rises = np.maximum(sigma[1:] - sigma[:-1], 0.0)
    rises.flags.writeable = False
    return rises


def ion_rate(curve: Curve, spectrum: Spectrum, zx: float) -> float:
    """Events per day."""
    return float(kernel(spectrum, zx) @ thresholds(curve))


def square_rate(curve: Curve, spectrum: Spectrum) -> float:
    """σsat times the flux above the onset, with no chords, as makers' reports quote it."""
    return curve.sigma_sat * float(spectrum.above(curve.onset))


def share_below(rates: Array, curve: Curve, let: float) -> float:
    """The share of a kernel's rate that comes from thresholds under `let`."""
    total = float(rates @ thresholds(curve))
    whole_bins = int(np.searchsorted(LET_EDGES, let, side="right")) - 1
    if total <= 0 or whole_bins < 0:
        return 0.0
    if whole_bins >= len(rates):
        return 1.0
    below = rates[:whole_bins] @ thresholds(curve)[:whole_bins]
    start, end = curve.sigma([LET_EDGES[whole_bins], let])
    return min(float(below + rates[whole_bins] * (end - start)) / total, 1.0)
