"""The power law between latch-up onset and saturated cross-section among past parts."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from rhatui.physics.spectrum import Array

# Beyond e^±600 a prediction would overflow.
_MAX_LOG = 600.0


@dataclass(frozen=True)
class Trend:
    """ln y = intercept + slope · ln x, with `deviation` the scatter of ln y about it."""

    count: int
    intercept: float
    slope: float
    deviation: float
    r_squared: float
    mean_log_x: float
    # Σ(ln x − its mean)²
    spread_log_x: float

    def quantile(self, x: ArrayLike, probability: float) -> Array:
        """The y that a new part at `x` stays below with this probability."""
        from scipy.special import stdtrit

        log_x = np.log(np.asarray(x, dtype=float))
        leverage = 1 / self.count + (log_x - self.mean_log_x) ** 2 / self.spread_log_x
        margin = stdtrit(self.count - 2, probability) * self.deviation * np.sqrt(1 + leverage)
        return np.exp(np.clip(self.intercept + self.slope * log_x + margin, -_MAX_LOG, _MAX_LOG))


def fit_trend(x: ArrayLike, y: ArrayLike) -> Trend:
    """Least squares on the logarithms. It takes three points or more, not all at one `x`."""
    log_x, log_y = np.log(np.asarray(x, dtype=float)), np.log(np.asarray(y, dtype=float))
    across, up = log_x - log_x.mean(), log_y - log_y.mean()
    slope = float(across @ up / (across @ across))
    residual = float(np.sum((up - slope * across) ** 2))
    return Trend(
        count=len(log_x),
        intercept=float(log_y.mean() - slope * log_x.mean()),
        slope=slope,
        deviation=(residual / (len(log_x) - 2)) ** 0.5,
        r_squared=max(1 - residual / float(up @ up), 0.0) if np.ptp(log_y) > 0 else 0.0,
        mean_log_x=float(log_x.mean()),
        spread_log_x=float(across @ across),
    )


def ratio_quantile(ratios: Array, confidence: float) -> float:
    """The quantile of the beta distribution with the mean and variance of ratios in [0, 1]."""
    from scipy.special import betaincinv

    mean, variance = float(ratios.mean()), float(ratios.var())
    # No beta distribution is one value, or only its two ends.
    if not 1e-12 * mean**2 < variance < mean * (1 - mean):
        return float(ratios.max())
    size = mean * (1 - mean) / variance - 1
    return float(betaincinv(mean * size, (1 - mean) * size, confidence))
