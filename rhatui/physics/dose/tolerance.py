"""One-sided tolerance limits, and what passes and failures alone can show."""

import math
from functools import lru_cache

import numpy as np
from scipy.special import betaincinv, nctdtrit, ndtri

from rhatui.physics.dose.fit import Fit, highest_around
from rhatui.physics.spectrum import Array


@lru_cache(maxsize=256)
def tolerance_factor(devices: int, survival: float = 0.9, confidence: float = 0.9) -> float:
    """K, such that mean − K·s of a normal sample lies below that share of its lot."""
    root = math.sqrt(devices)
    return float(nctdtrit(devices - 1, ndtri(survival) * root, confidence)) / root


def lognormal_limit_krad(
    failure_krad: Array, survival: float = 0.9, confidence: float = 0.9
) -> float:
    """exp(mean − K·s) of the logarithms of two or more failure doses."""
    logs = np.log(failure_krad)
    factor = tolerance_factor(logs.size, survival, confidence)
    return math.exp(logs.mean() - factor * logs.std(ddof=1))


def censored_limit_krad(
    lognormal: Fit, count: int, survival: float = 0.9, confidence: float = 0.9
) -> float:
    """The same limit for a censored lot: the lowest quantile on a likelihood contour.

    The contour is the one that gives exactly mean − K·s for a complete sample of `count`
    devices. The usual χ² contour is too tight for lots of this size.
    """
    limit = -tolerance_factor(count, survival, confidence) * math.sqrt(count / (count - 1))
    z = -float(ndtri(survival))
    slope = (limit * z + math.sqrt((limit * z) ** 2 + 4 * (1 + limit**2))) / (2 * (1 + limit**2))
    deviance = count * (slope**2 + (z - slope * limit) ** 2 - 1 - 2 * math.log(slope))
    edge = lognormal.region(deviance).edge
    return math.exp(-highest_around(-(z + edge.offset) / edge.slope))


def cautious_limit_krad(low_krad: Array, high_krad: Array) -> float:
    """The lowest 90/90 lognormal limit that failures anywhere in these intervals could give."""
    if not low_krad.all():
        return 0.0
    # The limit is concave in the logarithms, so its least is where each is at an end: the
    # early ones low and the late ones high.
    order = np.argsort(low_krad * high_krad)
    low, high = np.log(low_krad[order]), np.log(high_krad[order])
    low, high, origin = low - low[0], high - low[0], low[0]
    mean, square = (
        np.cumsum(np.append(at_high.sum(), at_low - at_high)) / low.size
        for at_low, at_high in ((low, high), (low**2, high**2))
    )
    deviation = np.sqrt(np.maximum(square - mean**2, 0) * low.size / (low.size - 1))
    return math.exp(origin + (mean - tolerance_factor(low.size) * deviation).min())


def survival_shown(low_krad: Array, high_krad: Array, krad: Array, confidence: float) -> Array:
    """The lower bound on the share that survives each dose, with no distribution assumed.

    This is Clopper and Pearson's bound. A device that may have failed earlier counts as failed;
    one taken out earlier, still working, is not counted.
    """
    passed = low_krad.size - np.searchsorted(np.sort(low_krad), krad)
    failed = np.searchsorted(np.sort(low_krad[np.isfinite(high_krad)]), krad)
    return np.where(passed > 0, betaincinv(np.maximum(passed, 1), failed + 1, 1 - confidence), 0.0)


def passes_needed(failure: float, confidence: float) -> int:
    """The devices that must all pass to show a chance of failure no more than this."""
    return max(math.ceil(math.log1p(-confidence) / math.log1p(-failure) - 1e-9), 1)
