"""The four-parameter Weibull cross-section."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from rhatui.physics.spectrum import Array

# Beyond e^5 the curve is 1 to the last bit, and a steep one would overflow.
SATURATED_LOG_POWER = 5.0


class Curve(NamedTuple):
    """σ(x) = σsat · (1 − exp(−((x − onset)/width)^shape)), with x a LET or an energy."""

    onset: float
    width: float
    shape: float
    sigma_sat: float

    def sigma(self, x: ArrayLike) -> Array:
        """The cross-section at each `x`; 0 up to the onset."""
        excess = np.maximum(np.asarray(x, dtype=float) - self.onset, 0.0)
        with np.errstate(divide="ignore"):
            log_power = self.shape * np.log(excess / self.width)
        return -self.sigma_sat * np.expm1(-np.exp(np.minimum(log_power, SATURATED_LOG_POWER)))


def step(onset: float, sigma_sat: float) -> Curve:
    """A curve that jumps from 0 to σsat at the onset."""
    return Curve(onset, 1e-6, 1.0, sigma_sat)
