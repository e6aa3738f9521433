"""How many of many like units fail."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betaincc, gammaincc, ndtr

from rhatui.physics.dose.failure import MissionDose
from rhatui.physics.dose.families import Curves
from rhatui.physics.spectrum import Array

# Above this variance the exact functions grow slow, and the normal curve with its skew term is
# within 1e-7 of them.
_LARGE_VARIANCE = 1e6


def _nearly_normal(
    count: Array, mean: Array | float, variance: Array | float, skew: Array | float
) -> Array:
    deviation = np.sqrt(np.maximum(variance, _LARGE_VARIANCE))
    z = np.clip((count + 0.5 - mean) / deviation, -40, 40)
    return ndtr(z - (z * z - 1) * skew / (6 * deviation))


def binomial_cdf(count: ArrayLike, units: int, probability: ArrayLike) -> Array:
    """The chance of at most `count` failures."""
    k, p = np.broadcast_arrays(np.asarray(count, dtype=float), np.asarray(probability))
    variance = units * p * (1 - p)
    large = variance > _LARGE_VARIANCE
    exact = betaincc(np.maximum(k, 0) + 1, np.maximum(units - k, 1), np.where(large, 0.0, p))
    cdf = np.where(large, _nearly_normal(k, units * p, variance, 1 - 2 * p), exact)
    return np.where(k < 0, 0.0, np.where(k >= units, 1.0, cdf))


def poisson_cdf(count: ArrayLike, mean: float) -> Array:
    k = np.asarray(count, dtype=float)
    if mean > _LARGE_VARIANCE:
        return _nearly_normal(k, mean, mean, 1.0)
    return np.where(k < 0, 0.0, gammaincc(np.maximum(k, 0) + 1, mean))


def least_count(cdf: Callable[[int], ArrayLike], confidence: float, most: int) -> int:
    """The least count, up to `most`, that is not exceeded at this confidence."""
    short, enough = -1, most
    while enough - short > 1:
        middle = (short + enough) // 2
        if np.all(np.greater_equal(cdf(middle), confidence)):
            enough = middle
        else:
            short = middle
    return enough


def binomial_spares(units: int, probability: float, confidence: float) -> int:
    return least_count(lambda count: binomial_cdf(count, units, probability), confidence, units)


def poisson_spares(mean: float, confidence: float) -> int:
    """This can be more than there are units: the approximation knows of no limit."""
    most = math.ceil(mean + 10 * math.sqrt(mean) + 30)
    return least_count(lambda count: poisson_cdf(count, mean), confidence, most)


def shared_spares(units: int, lot: Curves, dose: MissionDose, confidence: float) -> int:
    """Spares when all units get one uncertain dose, so that a bad mission fails many at once."""
    scores = np.linspace(-7, 7, 1401)
    weights = np.exp(-0.5 * scores**2)
    weights /= weights.sum()
    chances = lot.cdf(dose.krad_at(scores))[0]
    return least_count(
        lambda count: weights @ binomial_cdf(count, units, chances), confidence, units
    )
